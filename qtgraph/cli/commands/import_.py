"""`qtgraph import`."""

from dataclasses import asdict
from typing import Annotated

import typer

from qtgraph.cli import output
from qtgraph.cli.options import Db, Jobs, Json, limited
from qtgraph.store.location import DEFAULT_DB, locate


@limited
def command(
    file: Annotated[
        str, typer.Argument(help="The JSON of `qtgraph export`, or -.", show_default=False)
    ],
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Add a JSON export to the catalog: records, names, orders, failure rates and runs."""
    from qtgraph.store.importing import import_json

    found = import_json(file, db, jobs)
    if as_json:
        output.print_json(asdict(found))
    else:
        runs = f"; verification runs added: {found.runs:,}" * bool(found.runs)
        output.say(
            f"{locate(db).shown}: {found.added:,} added, {found.already_stored:,} already "
            f"stored{runs}"
        )
