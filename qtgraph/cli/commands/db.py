"""`qtgraph db`."""

import typer

from qtgraph.cli import output
from qtgraph.cli.options import Db, Json
from qtgraph.store.location import DEFAULT_DB, locate

_SHOWN = 50

command = typer.Typer(help="Check or upgrade the catalog.", no_args_is_help=True)


@command.command()
def check(db: Db = DEFAULT_DB, as_json: Json = False) -> None:
    """Check that the catalog is sound and each record whole. `verify` checks the mathematics."""
    from qtgraph.store.integrity import check_catalog

    health, shown = check_catalog(db), locate(db).shown
    problems = health.problems
    if as_json:
        output.print_json({"ok": not problems, "codes": health.codes, "problems": problems})
    elif not problems:
        output.say(f"{shown} is sound. Whole records: {health.codes:,}.")
    else:
        for problem in problems[:_SHOWN]:
            output.say(problem)
        more = f" (--json lists those after the first {_SHOWN})" * (len(problems) > _SHOWN)
        output.say(f"Problems in {shown}: {len(problems):,}{more}.", style="bold")
        if health.codes:
            output.say("To mend a record, `qtgraph remove` each of its names and analyze it again.")
            output.say("Rows that belong to nothing do no harm; `export` and `import` drop them.")
    if problems:
        raise typer.Exit(1)


@command.command()
def upgrade(db: Db = DEFAULT_DB, as_json: Json = False) -> None:
    """Bring an older catalog to the current format, after a backup. Any command would do so."""
    from qtgraph.store.upgrade import open_database, revisions

    open_database(db, create=False).close()
    if as_json:
        output.print_json({"format": revisions()[-1]})
    else:
        output.say(f"{locate(db).shown} is in the current format, {revisions()[-1]}.")
