"""`qtgraph profile`."""

from qtgraph.cli import output
from qtgraph.cli.inputs import CodeArgument, Inputs, reads_codes
from qtgraph.cli.options import Json, Kind, limited
from qtgraph.trellis.profile import profile


@limited
@reads_codes
def command(
    source: CodeArgument, inputs: Inputs, kind: Kind = "multigoal", as_json: Json = False
) -> None:
    """Print the sizes of a minimal trellis, without building it."""
    sizes = profile(inputs.code(source), kind)
    output.print_json({"vertices": sizes.vertices, "edges": sizes.edges})
