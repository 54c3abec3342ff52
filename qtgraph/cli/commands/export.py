"""`qtgraph export`."""

from pathlib import Path
from typing import Annotated

import typer

from qtgraph.cli.options.catalog import Columns, Distinct, Sort, Where, seconds_for_each_part
from qtgraph.cli.options.common import Db, Json, limited
from qtgraph.cli.output import printing
from qtgraph.errors import InputError
from qtgraph.store.location import DEFAULT_DB

_FORMATS = ["json", "csv", "latex", "board", "certificate"]


@limited
def command(
    context: typer.Context,
    file: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="Write to this .json, .csv or .tex file instead of printing."
        ),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(_FORMATS),
            help="The format. By default it follows the file's ending, or is json.",
            autocompletion=lambda: _FORMATS,
        ),
    ] = None,
    where: Where = None,
    sort: Sort = None,
    columns: Columns = None,
    distinct: Distinct = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Write the catalog as JSON for `qtgraph import`, or as a CSV or LaTeX table.

    The formats `board` (the JSON of the qldpc-challenge board) and `certificate` have one file for
    each code. Choose a code with --where "name = 'gross'", or pass an existing folder to -o.
    """
    from qtgraph.workflows.export import FORMATS, chosen_format, export_catalog

    if as_json and not file and format not in (None, "json"):
        raise InputError(f"--json and --format {format} cannot both be printed. Pass -o FILE.")
    format = chosen_format(format, file, FORMATS)
    codes = export_catalog(
        db,
        file,
        format=format,
        where=where,
        sort=sort,
        columns=columns,
        distinct=distinct,
        max_seconds=seconds_for_each_part(context),
    )
    if file and as_json:
        printing.print_json({"file": str(file), "format": format, "codes": codes})
    elif file:
        printing.say(f"Wrote {codes:,} code{'s' * (codes != 1)} to {file}.")
