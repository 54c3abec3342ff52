"""`qtgraph order`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from qtgraph.cli.options.common import Json, Kind, limited
from qtgraph.cli.options.inputs import CodeOrModelArgument, Inputs, reads_codes
from qtgraph.cli.options.orders import found_order
from qtgraph.cli.output import printing
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.matrices import to_array
from qtgraph.errors import CatalogError, InputError
from qtgraph.runtime.output import require_writable, write_output
from qtgraph.trellis.profile import profile_in_order


@limited
@reads_codes
def command(
    source: CodeOrModelArgument,
    inputs: Inputs,
    kind: Kind = "multigoal",
    seconds: Annotated[float, typer.Option(metavar="S", help="Search for this many seconds.")] = 5,
    seed: Annotated[int, typer.Option(help="Random seed of the search.")] = 0,
    file: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the reordered generators here.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Find a qubit order in which the trellis has fewer edges.

    If the code is in the catalog, the best order found is stored with it.
    """
    from qtgraph.store.existing import existing_catalog

    code = inputs.subject(source)
    if file and isinstance(code, Model):
        raise InputError("--output writes a code's generators. For a model, use --json.")
    if file:
        require_writable(file)
    found = found_order(inputs.db, code, kind, seconds, seed)
    if file and not isinstance(code, Model):
        write_output(file, _text(code.permuted(found.order)))
    kept = False
    try:
        if isinstance(code, Code):
            with existing_catalog(inputs.db) as catalog:
                kept = catalog is not None and catalog.save_order(code, kind, found)
    except CatalogError as error:
        printing.warn(f"The order was not kept. {error}")
    if as_json:
        printing.print_json({"kind": kind, **asdict(found)})
        return
    printing.say(printing.subject_title(code, source), style="bold")
    before, after = (profile_in_order(code, kind, order) for order in (None, found.order))
    rows = [
        (
            name,
            printing.count(sizes.total_vertices),
            printing.count(sizes.total_edges),
            f"2^{sizes.width}",
        )
        for name, sizes in (("as given", before), ("reordered", after))
    ]
    printing.table((kind, "vertices", "edges", "widest"), rows, "<")
    printing.say()
    unit = "qubit" if isinstance(code, Code) else "fault" if isinstance(code, Model) else "bit"
    printing.say(f"Order (the old {unit} at each new position): " + " ".join(map(str, found.order)))
    printing.say(
        "No order has fewer edges." if found.optimal else "This order is not proved optimal."
    )
    if kept:
        printing.say("The order is stored in the catalog.")


def _text(code: Code | ClassicalCode) -> str:
    """Write a code's generators. Checks with logicals become one JSON object."""
    if isinstance(code, Code):
        return "".join(f"{word}\n" for word in code.generators or ["I" * code.n])
    if code.given_logicals is None:
        return "".join(f"{word}\n" for word in code.checks or ["0" * code.n])
    matrices = {"checks": code.rows, "logicals": code.given_logicals}
    return (
        json.dumps({key: to_array(rows, code.n).tolist() for key, rows in matrices.items()}) + "\n"
    )
