"""`qtgraph table`."""

import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict, astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qtgraph.cli.options.catalog import Where
from qtgraph.cli.options.common import Db, Json
from qtgraph.cli.output import printing
from qtgraph.errors import InputError
from qtgraph.runtime.output import require_writable, write_output
from qtgraph.store.location import DEFAULT_DB

if TYPE_CHECKING:
    from qtgraph.workflows.table import TableEntry

_COLUMNS = ("n", "k", "distance", "codes", "least", "name", "complete", "proved")


def command(
    least: Annotated[
        str, typer.Option(metavar="FIELD", help="The numeric field to minimise, as in best.width.")
    ] = "best.edges",
    where: Where = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="text|json|csv|latex",
            help="The default follows the ending of --output, or else is text.",
            autocompletion=lambda: ["text", "json", "csv", "latex"],
        ),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write to this .json, .csv or .tex file."),
    ] = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Show the stored code with the smallest trellis for each n, k and distance.

    An entry is proved least if the catalog holds every class with its parameters (see `classify`)
    and no order of the qubits of any of them does better.
    """
    from qtgraph.store.query.fields import look_up
    from qtgraph.workflows.export import chosen_format
    from qtgraph.workflows.table import table

    if file or format not in (None, "text"):
        if file and format == "text":
            raise InputError("--output takes JSON, CSV or LaTeX. To keep the text, use > FILE.")
        format = chosen_format(format, file)
    if as_json and not file and format not in (None, "json"):
        raise InputError(f"--json and --format {format} both use standard output. Pass -o FILE.")
    if file:
        require_writable(file)
    entries, field = table(db, least=least, where=where), look_up(least)[0]
    documents = [asdict(entry) for entry in entries]
    if format in ("csv", "latex"):
        text = "".join(_csv_lines(entries) if format == "csv" else _latex_lines(entries, field))
    else:
        text = json.dumps(documents) + "\n"
    if file:
        write_output(file, text.encode())
    if as_json:
        printing.print_json(documents)
    elif file:
        printing.say(f"Wrote the table to {file}.")
    elif format in (None, "text"):
        _print(entries, field)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())


def _print(entries: "Sequence[TableEntry]", field: str) -> None:
    if not entries:
        printing.say("No stored code with a known distance meets the condition.")
        return
    printing.say(f"The least {field} for each n, k and distance", "bold")
    rows = [
        (
            *(entry.n, entry.k, entry.distance, f"{entry.codes:,}"),
            "?" if entry.least is None else printing.count(entry.least),
            "yes" if entry.proved else "no",
            entry.name or "",
        )
        for entry in entries
    ]
    printing.table(("n", "k", "distance", "codes", field, "proved", "name"), rows, ">>>>>><")
    printing.say()
    printing.say(f"Proved least: {sum(entry.proved for entry in entries):,} of {len(entries):,}.")
    if any(entry.least is None for entry in entries):
        printing.say("A ? means that no code has this field. `qtgraph survey` may fill it in.")
    if not all(entry.complete for entry in entries):
        printing.say("A proof needs every class to be stored: run `qtgraph classify N --db DB`.")
    if any(entry.complete and not entry.proved for entry in entries):
        printing.say("Some entries have every class, but another member of a class may do better.")


def _csv_lines(entries: "Sequence[TableEntry]") -> Iterator[str]:
    from qtgraph.store.exchange.tables import csv_cell, csv_line

    yield csv_line(_COLUMNS)
    for entry in entries:
        yield csv_line(map(csv_cell, astuple(entry)))


def _latex_lines(entries: "Sequence[TableEntry]", field: str) -> Iterator[str]:
    from qtgraph.store.exchange.tables import tex_number, tex_text

    yield "\\begin{tabular}{lrrll}\n\\hline\n"
    yield f"$[[n,k,d]]$ & Codes & Least {tex_text(field)} & Proved & Code \\\\\n\\hline\n"
    for entry in entries:
        cells = (
            f"$[[{entry.n},{entry.k},{entry.distance}]]$",
            f"${entry.codes}$",
            "?" if entry.least is None else tex_number(entry.least),
            "yes" if entry.proved else "no",
            tex_text(entry.name or ""),
        )
        yield " & ".join(cells) + " \\\\\n"
    yield "\\hline\n\\end{tabular}\n"
