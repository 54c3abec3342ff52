"""`qtgraph analyze`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from qtgraph.cli.options.catalog import GraphLimit, Notes, Parts, read_notes, seconds_for_each_part
from qtgraph.cli.options.common import Json, Reorder, limited
from qtgraph.cli.options.inputs import CodeArgument, Inputs, reads_codes
from qtgraph.cli.output import printing
from qtgraph.cli.output.record import print_record
from qtgraph.record import Record
from qtgraph.record.codec import blank
from qtgraph.store.names import require_name
from qtgraph.workflows.analyze import GRAPH_LIMIT, Effort, mismatches, with_trellises

if TYPE_CHECKING:
    from qtgraph.workflows.catalog import Catalog


@limited
@reads_codes
def command(
    context: typer.Context,
    source: CodeArgument,
    inputs: Inputs,
    name: Annotated[
        str | None, typer.Option(help="Store the code under this name. The default is the file's.")
    ] = None,
    graph_limit: GraphLimit = GRAPH_LIMIT,
    parts: Parts = None,
    note: Notes = None,
    reorder: Reorder = False,
    as_json: Json = False,
) -> None:
    """Compute a code's trellises, enumerators, distance and class. Store them and print them.

    Each part may take about 20 seconds, or --max-seconds. The output names any that needs more.
    """
    entry = inputs.entry(source)
    code, seconds = entry.code(), seconds_for_each_part(context)
    notes = read_notes(note)
    Effort.of(graph_limit, seconds, parts)
    if name is not None:
        require_name(name)
    from qtgraph.workflows.catalog import Catalog

    with Catalog(inputs.db) as catalog:
        was_stored = catalog.find(code) is not None
        stored = catalog.add(
            code, name, graph_limit=graph_limit, max_seconds=seconds, parts=parts, notes=notes
        )
        for mismatch in mismatches(entry, stored):
            printing.warn(mismatch)
        record, order = _reordered(catalog, stored, graph_limit) if reorder else (stored, None)
        print_record(catalog, record, as_json, order)
        if not as_json:
            printing.say()
            printing.say(
                f"{'Already in' if was_stored else 'Stored in'} {catalog}, as {record.name}."
            )
    if any(claim.verdict == "failed" for claim in stored.claims + record.claims):
        raise typer.Exit(1)


def _reordered(
    catalog: "Catalog", record: Record, graph_limit: int
) -> tuple[Record, tuple[int, ...]]:
    """Keep a good order beside the record, and return the trellises and checks of that order."""
    from qtgraph.trellis.order import improve_order

    code = record.code
    found = improve_order(code, "multigoal", [kept.order for kept in record.orders.values()])
    catalog.save_order(code, "multigoal", found)
    moved, _ = with_trellises(blank(code.permuted(found.order)), Effort(graph_limit))
    shown = replace(
        catalog.record(str(code.name)),
        profiles=moved.profiles,
        graph_kinds=moved.graph_kinds,
        claims=moved.claims,
    )
    return shown, found.order
