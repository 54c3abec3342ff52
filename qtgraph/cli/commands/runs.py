"""`qtgraph runs`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qtgraph.cli.options.common import Db, Json
from qtgraph.cli.output import printing
from qtgraph.cli.output.verification import describe_sources, print_run
from qtgraph.errors import CatalogError
from qtgraph.store.location import DEFAULT_DB

if TYPE_CHECKING:
    from qtgraph.store.results import StoredRun


def command(
    run_id: Annotated[
        int | None,
        typer.Argument(metavar="[ID]", help="The number of the run to show.", show_default=False),
    ] = None,
    searches: Annotated[
        bool, typer.Option("--searches", help="List only the searches. With --json, print those.")
    ] = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """List the stored verification runs and searches, or show a run as `verify` printed it."""
    from qtgraph.workflows.catalog import Catalog

    with Catalog(db, create=False) as catalog:
        runs = catalog.runs() if run_id is None else [catalog.run(run_id)]
        found = catalog.searches()
    if run_id is not None:
        _show(runs[0], as_json)
        return
    if as_json:
        covered = [{key: v for key, v in vars(one).items() if key != "state"} for one in found]
        printing.print_json(covered if searches else [_summary(run) for run in runs])
        return
    if found or searches:
        printing.say(f"Searches in {catalog}: {len(found):,}", style="bold")
    for one in found:
        printing.say(f"\n{one.updated}, qtgraph {one.version}\n{one.statement}")
    if searches or (found and not runs):
        return
    if not runs:
        printing.say(f"{catalog} has no verification runs. Run `qtgraph verify` to make one.")
    else:
        printing.say(f"{chr(10) * bool(found)}Verification runs in {catalog}", style="bold")
        titles = ("run", "when", "version", "seed", "codes", "failed", "from")
        printing.table(titles, map(_row, runs), align="><<>>><")


def _stamp(run: "StoredRun") -> dict[str, Any]:
    return {"id": run.id, "created": run.created, "version": run.version, "seed": run.seed}


def _summary(run: "StoredRun") -> dict[str, Any]:
    with _reading(run):
        failed = [tally["id"] for tally in run.document["claims"] if tally["verdict"] == "failed"]
        kept = {key: run.document[key] for key in ("sources", "codes", "block_codes")}
        return _stamp(run) | kept | {"failed": failed}


def _row(run: "StoredRun") -> tuple[object, ...]:
    with _reading(run):
        summary = _summary(run)
        sizes = f"{summary['codes']:,}", len(summary["failed"])
        return run.id, run.created, run.version, run.seed, *sizes, describe_sources(summary, 50)


def _show(run: "StoredRun", as_json: bool) -> None:
    with _reading(run):
        if as_json:
            printing.print_json(run.document | _stamp(run))
        else:
            printing.say(f"Run {run.id}: {run.created}, qtgraph {run.version}, seed {run.seed}")
            print_run(run.document)


@contextmanager
def _reading(run: "StoredRun") -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError):
        raise CatalogError(f"Run {run.id} is damaged: its stored result cannot be read.") from None
