"""From the text of JSON, JSON Lines or a table with named columns to lists and dictionaries."""

import csv
import io
import json
import re
from collections.abc import Sequence
from typing import Any

from qtgraph.algebra.pauli import shorten
from qtgraph.errors import InputError
from qtgraph.formats.entry import LocatedError
from qtgraph.formats.lines import Line
from qtgraph.formats.records import GENERATOR_KEYS, plain_key

_SPACE = re.compile(r"\s*+")
_ONE_WORD_KEYS = ("generator", "stabilizer", "stabiliser", "pauli", "word", "operator")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = next(
            key for (key, _), kept in zip(pairs, [*members, None], strict=False) if key != kept
        )
        raise InputError(f"The key {shorten(key)!r} occurs twice in one object.")
    return members


def parse_json(text: str) -> Any:
    r"""Return the document, or the list of them if several objects follow each other.

    >>> parse_json('{"n": 1}\n{"n": 2}')
    [{'n': 1}, {'n': 2}]
    """
    decoder, position = json.JSONDecoder(object_pairs_hook=_object), 0
    documents: list[Any] = []
    text = text.rstrip()
    try:
        while position < len(text) or not documents:
            start = position + len(next(_SPACE.finditer(text, position))[0])
            if documents and text[start] != "{":
                raise json.JSONDecodeError("Extra data", text, start)
            document, position = decoder.raw_decode(text, start)
            documents.append(document)
    except json.JSONDecodeError as error:
        cause = f"This is not valid JSON ({error.msg}, at column {error.colno})."
        raise LocatedError(error.lineno, cause) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or has a number too long.") from None
    return documents if len(documents) > 1 else documents[0]


def parse_table(text: str, head: Sequence[Line]) -> Any:
    r"""Read a table that has other columns beside one of generators; return None for other text.

    If that column has several words in a cell, each row is a code. Otherwise all are one code.

    >>> from qtgraph.formats.lines import lines_of
    >>> text = "name;generators\nbell;XX ZZ"
    >>> parse_table(text, list(lines_of(text)))
    [{'name': 'bell', 'generators': 'XX ZZ'}]
    """
    for line in head[:5]:
        delimiter = max(",;\t", key=line.body.count)
        keys = [plain_key(cell.strip('" ')) for cell in line.body.split(delimiter)]
        column = next((key for key in keys if key in GENERATOR_KEYS + _ONE_WORD_KEYS), None)
        if column and sum(map(bool, keys)) > 1:
            break
    else:
        return None
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            if reader.line_num > line.number and any(cells) and not cells[0].startswith("#"):
                if any(cells[len(keys) :]) or len(cells) <= keys.index(column):
                    raise csv.Error(f"{len(cells)} cells, but the header has {len(keys)}")
                rows.append(dict(zip(keys, map(str.strip, cells), strict=False)))
    except csv.Error as error:
        raise LocatedError(reader.line_num, f"The table's row is malformed ({error}).") from None
    several = any(re.search(r"[A-Za-z_]{2}\W+[A-Za-z_]{2}|[0-9][,;]", row[column]) for row in rows)
    if column in GENERATOR_KEYS and (several or "k" in keys):
        return [{**row, "subsystem": True} if _true(row) else row for row in rows]
    return [row[column] for row in rows]


def _true(row: dict[str, str]) -> bool:
    return row.get("subsystem", "").lower() in ("1", "true", "yes")
