"""`qtgraph report`."""

from pathlib import Path
from typing import Annotated

import typer

from qtgraph.cli.options.catalog import Where
from qtgraph.cli.options.common import Db, Jobs, Json
from qtgraph.cli.output import printing
from qtgraph.store.location import DEFAULT_DB


def command(
    folder: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Folder to write to. Other files in it are kept."
        ),
    ],
    where: Where = None,
    jobs: Jobs = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Write the catalog as a web site that works offline."""
    from qtgraph.render.report import write_report
    from qtgraph.render.site_folder import INDEX

    codes = write_report(db, folder, where=where, jobs=jobs)
    if as_json:
        printing.print_json({"codes": codes, "index": str(folder / INDEX)})
    else:
        plural = "s" * (codes != 1)
        printing.say(
            f"Wrote a report of {printing.count(codes)} code{plural}. Open {folder / INDEX}"
        )
