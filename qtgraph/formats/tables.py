"""Tables whose header row names the columns, which may then come in any order, among others."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from qtgraph.codes.matrices import BitMatrix, require_shape
from qtgraph.errors import InputError
from qtgraph.formats.binary import cell_as_bit
from qtgraph.formats.declarations import declared_in, require_binary_field
from qtgraph.formats.entry import LocatedError
from qtgraph.formats.lines import Line
from qtgraph.formats.matrix import Matrix
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.records import GENERATOR_KEYS, plain_key

_ONE_WORD_KEYS = ("generator", "stabilizer", "stabiliser", "pauli", "word", "operator")

Rows = Iterator[tuple[int, dict[str, str]]]


def parse_table(text: str, head: Sequence[Line], options: ReadOptions) -> Any:
    r"""Read a table with a column of generators, or columns x0, z0, ...; else return None.

    >>> from qtgraph.formats.lines import lines_of
    >>> text = "name;generators\nbell;XX ZZ"
    >>> parse_table(text, list(lines_of(text)), ReadOptions())
    [{'name': 'bell', 'generators': 'XX ZZ'}]
    """
    for index, (line, below) in enumerate(pairwise(head[:6])):
        delimiter = next((sign for sign in "\t;," if sign in line.body), " ")
        cells = re.split(" +" if delimiter == " " else delimiter, line.body)
        keys = [plain_key(cell.strip('" ')) for cell in cells]
        # A line is trimmed, so a tab before the first name leaves no trace of its empty cell.
        if delimiter == "\t" and f"\n{text[:65536]}".count(f"\n\t{line.body}"):
            keys.insert(0, "")
        column = next((key for key in keys if key in GENERATOR_KEYS + _ONE_WORD_KEYS), None)
        if column and delimiter != " " and sum(map(bool, keys)) > 1:
            return _words(_rows(text, line.number, delimiter, keys), column, keys)
        if (columns := _bit_columns(keys)) and not re.search(r"[XYZxyz]_?[0-9]|\[", below.body):
            titles = " ".join(title.text for title in head[:index])
            require_binary_field(titles, options, allow_gf4=True)
            bits, lines = _bits(_rows(text, line.number, delimiter, keys), columns, options)
            return Matrix(bits, lines, "xz", declared=declared_in(titles))
        if {"name", "n", "k"} <= set(keys) and delimiter != " ":
            raise LocatedError(line.number, 'The table has no column "generators".')
    return None


def _rows(text: str, header_line: int, delimiter: str, keys: Sequence[str]) -> Rows:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if reader.line_num > header_line and any(cells) and not re.match("# |#$", cells[0]):
                if any(cells[len(keys) :]):
                    raise csv.Error(f"{len(cells)} cells, but the header has {len(keys)}")
                cells += [""] * len(keys[len(cells) :])
                yield reader.line_num, dict(zip(keys, cells, strict=False))
    except csv.Error as error:
        raise LocatedError(reader.line_num, f"The table's row is malformed ({error}).") from None


def _words(numbered: Rows, column: str, keys: Sequence[str]) -> list[Any]:
    """Return a record for each row if the rows are codes, and else the column's words."""
    rows = [row for _, row in numbered]
    several = any(re.search(r"[A-Za-z_]{2}\W+[A-Za-z_]{2}|[0-9][,;]", row[column]) for row in rows)
    if column not in GENERATOR_KEYS or not (several or "k" in keys):
        return [row[column] for row in rows]
    true = ("1", "true", "yes")
    return [
        row | {"subsystem": True} if row.get("subsystem", "").lower() in true else row
        for row in rows
    ]


def _bit_columns(keys: Sequence[str]) -> list[str]:
    """Return the names of the columns of [X|Z], in order, if the header has each just once."""
    named = [key for key in keys if re.fullmatch("[xz][0-9]{1,9}", key)]
    first = 0 if "x0" in named else 1
    wanted = [f"{side}{first + qubit}" for side in "xz" for qubit in range(len(named) // 2)]
    return wanted if sorted(wanted) == sorted(named) else []


def _bits(
    rows: Rows, columns: Sequence[str], options: ReadOptions
) -> tuple[BitMatrix, tuple[int, ...]]:
    found: dict[int, int] = {}
    for line, row in rows:
        try:
            require_shape(len(found) + 1, len(columns))
            cells = [row[column] or "(empty)" for column in reversed(columns)]
            bits = {cell: cell_as_bit(cell, options) for cell in dict.fromkeys(cells)}
        except InputError as error:
            raise LocatedError(line, error) from None
        found[line] = int("".join(bits[cell] for cell in cells), 2)
    if not found:
        raise InputError("There are no generators.")
    return BitMatrix(len(columns), tuple(found.values())), tuple(found)
