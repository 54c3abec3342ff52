"""Files with a channel for each qubit, one a line."""

import re
from pathlib import Path

from qtgraph.errors import InputError
from qtgraph.formats.files import read_text

COLUMNS = ("px", "py", "pz")

Line = tuple[str, tuple[str, ...]]


def read_noise_lines(path: Path) -> tuple[Line, ...]:
    """Return the place and the fields of each line, in the order px, py, pz."""
    lines = [
        (f"{path}, line {number}", fields)
        for number, line in enumerate(read_text(path).splitlines(), 1)
        if (fields := _fields(line))
    ]
    if lines and sorted(titles := [field.lower() for field in lines[0][1]]) == list(COLUMNS):
        lines = [
            (place, tuple(row[titles.index(c)] for c in COLUMNS) if len(row) == 3 else row)
            for place, row in lines[1:]
        ]
    if not lines:
        raise InputError(f"{path}: there is no channel. Give a line for each qubit: px py pz.")
    return tuple(lines)


def _fields(line: str) -> tuple[str, ...]:
    return tuple(re.findall(r'[^\s,;"]+', line.partition("#")[0]))
