"""`qtgraph profile`."""

from itertools import groupby

from qtgraph.cli.options.common import Json, Kind, Reorder, limited
from qtgraph.cli.options.inputs import CodeOrModelArgument, Inputs, reads_codes
from qtgraph.cli.options.orders import found_order
from qtgraph.cli.output import printing
from qtgraph.trellis.profile import Profile, profile_in_order

_MOST_ROWS = 50
_BAR_CELLS = 32


@limited
@reads_codes
def command(
    source: CodeOrModelArgument,
    inputs: Inputs,
    kind: Kind = "multigoal",
    reorder: Reorder = False,
    as_json: Json = False,
) -> None:
    """Print the sizes of the minimal trellis of a code or a Stim model, without building it."""
    document: dict[str, object] = {"kind": kind}
    subject = inputs.subject(source)
    order = found_order(inputs.db, subject, kind).order if reorder else None
    document |= {"order": order} if reorder else {}
    sizes = profile_in_order(subject, kind, order)
    if as_json:
        printing.print_json({**document, "vertices": sizes.vertices, "edges": sizes.edges})
        return
    printing.say(printing.subject_title(subject, source), style="bold")
    printing.say(f"The {kind} trellis, in the order {'found' if reorder else 'given'}:")
    _print_layers(sizes)
    printing.say()
    printing.say(
        f"|V| = {printing.count(sizes.total_vertices)}   "
        f"|E| = {printing.count(sizes.total_edges)}   "
        f"2|E| - |V| = {printing.count(sizes.operations)}   widest layer: 2^{sizes.width}"
    )
    if order is not None:
        printing.say("Order: " + " ".join(map(str, order)))


def _print_layers(sizes: Profile) -> None:
    step = -(-len(sizes.vertex_bits) // _MOST_ROWS)
    rows = []
    for _, group in groupby(range(len(sizes.vertex_bits)), lambda depth: depth // step):
        depths = list(group)
        bits = max(sizes.vertex_bits[depth] for depth in depths)
        edges = [1 << sizes.edge_bits[depth - 1] for depth in depths if depth]
        rows.append(
            (
                f"{depths[0]}-{depths[-1]}" if len(depths) > 1 else depths[0],
                printing.count(1 << bits),
                printing.count(max(edges)) if edges else "",
                "#" * (bits * _BAR_CELLS // max(sizes.width, _BAR_CELLS)),
            )
        )
    printing.table(("depth", "vertices", "edges in", "log2 vertices"), rows, ">>><")
    if step > 1:
        printing.say("Each row shows the largest layer in its range of depths. --json lists all.")
