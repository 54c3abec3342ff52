"""`qtgraph import`."""

from dataclasses import asdict
from typing import Annotated

import typer

from qtgraph.cli.options.common import Db, Jobs, Json, limited
from qtgraph.cli.output import printing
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
    """Add a JSON export to the catalog: records, names, notes, certificates and runs."""
    from qtgraph.workflows.import_ import import_catalog

    found = import_catalog(db, file, jobs=jobs)
    if as_json:
        printing.print_json(asdict(found))
    else:
        runs = f"; runs and searches added: {found.runs:,}" * bool(found.runs)
        printing.say(
            f"{locate(db).shown}: {found.added:,} added, {found.already_stored:,} already "
            f"stored{runs}"
        )
