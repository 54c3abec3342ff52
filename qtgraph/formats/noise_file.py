"""Files with a channel for each qubit, one on each line."""

import re
from pathlib import Path

from qtgraph.errors import InputError
from qtgraph.formats.entry import LocatedError, placed
from qtgraph.formats.files import read_text
from qtgraph.formats.rows import Row
from qtgraph.formats.table import Header, counts, find_header, table_rows
from qtgraph.formats.tokens import MISSING

COLUMNS = ("px", "py", "pz")

Line = tuple[str, tuple[str, ...]]

_INDEX = ("", "qubit", "qubits", "q", "index", "id", "qubitindex", "qubitid")
_TITLE = re.compile(r'[\s"]*(?:[^\W\d]{4}|sep=|[#%]|//|[\W]*$)')


def read_noise_lines(path: Path) -> tuple[Line, ...]:
    """Return the place and the fields of each line, in the order px, py, pz and by qubit."""
    text = read_text(path)
    try:
        if percent := re.search(r"(?m)^[^#%\n]*[0-9] ?%", text):
            line = text.count("\n", 0, percent.end()) + 1
            raise LocatedError(line, "Write probabilities as numbers, such as 0.01 for 1%.")
        # Only a header below tells a title from a first channel with a mistake in it.
        header = find_header(text, _columns)
        if header and not all(map(_TITLE.match, text.split("\n", header.line)[: header.line - 1])):
            header = None
        if not header and (partial := find_header(text, _is_partial)):
            missing = [name for name in COLUMNS if name not in _names(partial)]
            cause = f"The column {missing[0]} is missing" if missing else "A column is named twice"
            raise LocatedError(partial.line, f"{cause}. Give px, py and pz, with 0 for none.")
        rows = _named_rows(text, header) if header else list(map(_plain_row, table_rows(text)))
        if not rows:
            raise InputError("There are no channels. Give a line for each qubit: px py pz.")
    except InputError as error:
        raise placed(str(path), error) from None
    return tuple(
        (f"{path}, line {line}", tuple(re.sub(r"^(\d+),(?=\d)", r"\1.", cell) for cell in cells))
        for line, cells in rows
    )


def _names(header: Header) -> list[str]:
    return [re.sub("^(?:prob(?:ability)?|error|rate)?(?=[xyz]$)", "p", n) for n in header.names]


def _is_partial(header: Header) -> bool:
    """Tell a header with only some of the columns from a line of symbols, such as `px 0 pz`."""
    names = _names(header)
    if not set(names) & set(COLUMNS) or _columns(header) or re.search(r"\b[0-9]", header.text):
        return False
    if header.is_comment:
        return set(names) <= {*COLUMNS, *_INDEX}
    return bool(re.search("[0-9]", header.below)) and not re.search(r"\bp[xyz]?\b", header.below)


def _columns(header: Header) -> list[int]:
    """Return the places of px, py and pz, or that of p beside a column of qubits."""
    names = _names(header)
    if all(names.count(name) == 1 for name in COLUMNS) and "and" not in names:
        return [names.index(name) for name in COLUMNS]
    single = [i for i, name in enumerate(names) if name in ("p", "probability", "errorrate")]
    indexed = len(names) == 2 and set(names) & set(_INDEX) and (names[-1] or single != [0])
    return single if indexed and header.names != ["q", "p"] else []


def _named_rows(text: str, header: Header) -> list[Row]:
    rows, columns = table_rows(text, header), _columns(header)
    for line, cells in rows:
        for cell in (cells[place] for place in columns):
            if not cell or MISSING.fullmatch(cell):
                cause = f"{cell!r} is not a number" if cell else "A cell is empty"
                raise LocatedError(line, f"{cause}. Give every probability, with 0 for none.")
    named = [i for name in (*_INDEX[1:], "") for i, own in enumerate(header.names) if own == name]
    if index := [place for place in named if any(cells[place] for _, cells in rows)][:1]:
        numbers = {line: _qubit(cells[index[0]]) for line, cells in rows}
        rows.sort(key=lambda row: numbers[row[0]])
        if not counts([f"{numbers[line]:g}" for line, _ in rows]):
            cause = "The column of qubits must hold each of 0, 1, 2, ... (or 1, 2, 3, ...) once."
            raise LocatedError(header.line, cause)
    return [(line, [cells[place] for place in columns]) for line, cells in rows]


def _qubit(cell: str) -> float:
    """Read `3`, `q3` or `3.0e+00`; anything else gives -1."""
    match = re.fullmatch(r"[A-Za-z_ ]*([0-9]+(?:\.[0-9]*)?(?:e\+[0-9]{2})?)", cell)
    return float(match[1]) if match else -1


def _plain_row(row: Row) -> Row:
    line, cells = row
    fields = [cell for cell in cells if cell]
    if len(fields) < 3 and len(cells) > 2:
        raise LocatedError(line, "A cell is empty. Give all of px, py and pz, with 0 for none.")
    if len(fields) % 2 == 0 and fields[0] == "0" and all(map(str.isdigit, fields)):
        raise LocatedError(line, "A comma separates values here. Write 0,1 as 0.1.")
    return line, fields
