"""`qtgraph db`."""

from contextlib import suppress

import typer

from qtgraph.cli.options.common import Db, Json
from qtgraph.cli.output import printing
from qtgraph.store.location import DEFAULT_DB, locate

_SHOWN = 50

command = typer.Typer(help="Check or upgrade the catalog.", no_args_is_help=True)


@command.command()
def check(db: Db = DEFAULT_DB, as_json: Json = False) -> None:
    """Look for damage, and for records that contradict themselves. `verify` recomputes them."""
    from qtgraph.store.integrity import check_catalog

    health, shown = check_catalog(db), locate(db).shown
    problems = health.problems
    if as_json:
        printing.print_json({"ok": not problems, "codes": health.codes, "problems": problems})
    elif not problems:
        printing.say(f"{shown} is sound. Whole records: {health.codes:,}.")
    else:
        for problem in problems[:_SHOWN]:
            printing.say(problem)
        more = f" (--json lists those after the first {_SHOWN})" * (len(problems) > _SHOWN)
        printing.say(f"Problems in {shown}: {len(problems):,}{more}.", style="bold")
        if health.codes:
            printing.say(
                "To repair a record, `qtgraph remove` each of its names and analyze it again."
            )
        if health.has_strays:
            printing.say("Rows that belong to nothing do no harm; `export` and `import` drop them.")
    if problems:
        raise typer.Exit(1)


@command.command()
def upgrade(db: Db = DEFAULT_DB, as_json: Json = False) -> None:
    """Back up an older catalog and bring it to the current format. Give unused space back."""
    from qtgraph.store.database import ReadOnlyError
    from qtgraph.store.upgrade import make_current, open_database, revisions

    with open_database(db, create=False) as database:
        make_current(database)
        with suppress(ReadOnlyError):
            database.shrink()
    if as_json:
        printing.print_json({"format": revisions()[-1]})
    else:
        printing.say(f"{locate(db).shown} is in the current format, {revisions()[-1]}.")
