"""Writes a catalog's codes: whole, as a table, or as one file for each code."""

import json
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from qtgraph.errors import InputError, InputWarning
from qtgraph.record import Record
from qtgraph.runtime.output import File, output_file, require_writable
from qtgraph.store import reading
from qtgraph.store.database import Database
from qtgraph.store.exchange import tables
from qtgraph.store.exchange.export import export_json
from qtgraph.store.location import Db
from qtgraph.store.query.fields import Summary
from qtgraph.store.query.listing import Expressions, Query, summary_documents
from qtgraph.workflows.analyze import MAX_SECONDS, Effort
from qtgraph.workflows.board import board_text
from qtgraph.workflows.catalog import Catalog, opened

_ENDINGS = {".json": "json", ".csv": "csv", ".tex": "latex"}
#: The formats with a file for each code, and the ending of that file.
_ONE_CODE = {"board": ".json", "certificate": ".proof.json"}
FORMATS = (*_ENDINGS.values(), *_ONE_CODE)


def export_catalog(
    db: Catalog | Db | None,
    file: File | None,
    *,
    format: str | None = None,
    where: str | None = None,
    sort: Expressions | None = None,
    columns: Expressions | None = None,
    distinct: bool = False,
    max_seconds: float = MAX_SECONDS,
) -> int:
    """Write a catalog as JSON for `import_catalog`, as a table, or as a file for each code.

    Args:
        db: The catalog, or its file or URL. None means QTGRAPH_DB.
        file: The file to write, or None to print. For "board" and "certificate" it may be a folder.
        format: "json", "csv", "latex", "board" (the JSON of the qldpc-challenge board) or
            "certificate". By default it follows the file's ending.
        where: A condition that the codes must meet, such as "n<=9 and d>=3".
        sort: Expressions to sort by, such as "-k*d^2/n".
        columns: The expressions that a table shows, in a list or joined by commas.
        distinct: Keep only the first code of each equivalence class.
        max_seconds: For "board", the predicted time of the search for each side's distance.

    Returns:
        The number of codes written.

    Raises:
        InputError: If an expression cannot be read, or the file cannot be written.
        CatalogError: If the catalog does not exist or is damaged.

    Examples:
        >>> import qtgraph as qt
        >>> _ = qt.run_survey(["steane", "four-qubit"], "codes.db")
        >>> export_catalog("codes.db", "best.csv", where="d >= 3", columns="name,k*d^2/n")
        1
    """
    format = chosen_format(format, file, FORMATS)
    if columns is not None and format in _ONE_CODE:
        raise InputError(f"The format {format} has no columns. Leave --columns out.")
    columns = tables.LATEX_COLUMNS if columns is None and format == "latex" else columns
    query = Query(where, sort, distinct, columns)
    with opened(db) as catalog:
        database = catalog._database
        codes = query.run(database)
        if format in _ONE_CODE:
            board = partial(board_text, seconds=Effort(0, max_seconds).seconds)
            text_of = board if format == "board" else _certificate_text
            return _write_each(database, codes, text_of, file, _ONE_CODE[format])
        if format == "latex":
            text = tables.latex_lines(query.columns, codes)
        elif format == "csv" and query.columns:
            text = tables.column_lines(query.columns, codes)
        elif format == "csv":
            notes = sorted({key for code in codes for key in code.notes})
            text = tables.csv_lines(summary_documents(database, codes), notes)
        elif query.columns:
            text = iter([json.dumps([tables.plain_row(query.columns, c) for c in codes]), "\n"])
        else:
            ids = [code.id for code in codes]
            text = export_json(database, ids, with_runs=where is None and not distinct)
        _write(file, text)
    return len(codes)


def chosen_format(format: str | None, file: File | None, known: Sequence[str] = FORMATS[:3]) -> str:
    """Return the format that is named, or that the ending of the file asks for."""
    ending = Path(file).suffix.lower() if file else ".json"
    if format is None and ending not in _ENDINGS:
        raise InputError(f"{file}: end the name in {', '.join(_ENDINGS)}, or pass --format.")
    chosen = (format or ending[1:]).lower()
    if (chosen := _ENDINGS.get(f".{chosen}", chosen)) not in known:
        raise InputError(f"Unknown export format {format!r}. Choose one of {', '.join(known)}.")
    return chosen


def _write(file: File | None, text: Iterable[str]) -> None:
    if file:
        with output_file(file) as stream:
            stream.writelines(text)
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.writelines(part.encode() for part in text)
    else:
        sys.stdout.writelines(text)


def _write_each(
    database: Database,
    codes: list[Summary],
    text_of: Callable[[Record], str],
    file: File | None,
    ending: str,
) -> int:
    """Write one code to a file, or any number to a folder. There, a refusal only warns."""
    records = (
        reading.record_of(database, rows)
        for rows in reading.stream(database, [code.id for code in codes])
    )
    if not (file and Path(file).is_dir()):
        if len(codes) != 1:
            raise InputError(
                f"This format holds one code, and {len(codes):,} are chosen. Choose one with "
                "--where \"name = 'NAME'\", or pass an existing folder to -o."
            )
        if file:
            require_writable(file)
        _write(file, list(map(text_of, records)))
        return 1
    stems: set[str] = set()
    for record in records:
        try:
            text = text_of(record)
        except InputError as error:
            warnings.warn(str(error), InputWarning, stacklevel=3)
            continue
        stem = re.sub(r"[^A-Za-z0-9]+", "-", str(record.name))[:100].strip("-").lower()
        if not stem or stem in stems:
            stem += f"_{record.code.fingerprint[:8]}"
        stems.add(stem)
        _write(Path(file, stem + ending), [text])
    return len(stems)


def _certificate_text(record: Record) -> str:
    if record.certificate is None:
        raise InputError(f"{record.name} has no certificate. `distance --certificate` stores one.")
    return record.certificate.document
