"""`qtgraph survey`."""

from dataclasses import asdict
from typing import Annotated

import typer

from qtgraph.cli.options.catalog import (
    GraphLimit,
    Notes,
    Parts,
    Where,
    read_notes,
    seconds_for_each_part,
)
from qtgraph.cli.options.common import Jobs, Json, Scheduler, limited
from qtgraph.cli.options.inputs import Inputs, reads_codes
from qtgraph.cli.output import printing
from qtgraph.store.location import locate
from qtgraph.workflows.analyze import GRAPH_LIMIT, Effort


@limited
@reads_codes
def command(
    context: typer.Context,
    inputs: Inputs,
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SOURCE]...",
            help="Codes, files or folders. The default is the shipped collection.",
            show_default=False,
        ),
    ] = None,
    stored: Annotated[
        bool,
        typer.Option("--stored", help="Complete the records in the catalog, as after an upgrade."),
    ] = False,
    where: Where = None,
    parts: Parts = None,
    note: Notes = None,
    graph_limit: GraphLimit = GRAPH_LIMIT,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Analyze and store many codes. A rerun skips what is stored.

    Each part of a record may take about 20 seconds, or --max-seconds. A warning names any part
    that needs more.
    """
    from qtgraph.formats.read_ahead import read_ahead
    from qtgraph.workflows.survey import survey_entries, with_stored
    from qtgraph.workflows.survey_worker import Request

    effort = Effort.of(graph_limit, seconds_for_each_part(context), parts)
    request = Request(effort, where, read_notes(note))
    try:
        entries = with_stored(inputs.entries(sources), inputs.db, bool(sources), stored)
        total = None
        if printing.error_console.is_terminal:
            entries, total = read_ahead(entries)
        found = survey_entries(entries, inputs.db, request, jobs, scheduler, total)
    except KeyboardInterrupt:
        printing.warn("Stopped. What was stored is kept. Run the same command to continue.", "")
        raise
    if as_json:
        printing.print_json(asdict(found))
    else:
        printing.say(
            f"{locate(inputs.db).shown}: {found.added:,} added, {found.already_stored:,} already "
            f"stored, {found.failed:,} failed"
        )
        remarks = (
            (found.rejected, "rejected by --where"),
            (found.undecided, "undecided, and not stored; a larger --max-seconds may decide them"),
            (found.completed, "already stored, and now more complete"),
            (found.incomplete, "stored without some part that was too large"),
            (found.mismatched, "not as their files declare"),
        )
        for count, remark in remarks:
            if count:
                printing.say(f"  {count:,} {remark}")
    if found.failed:
        raise typer.Exit(1)
