"""Files with a channel for each qubit, one a line."""

import csv
import re
from pathlib import Path

from qtgraph.errors import InputError
from qtgraph.formats.comments import uncommented
from qtgraph.formats.files import read_text

COLUMNS = ("px", "py", "pz")

Line = tuple[str, tuple[str, ...]]

_DECIMAL_COMMA = re.compile(r"^(\d+),(?=\d)")
_TITLE = re.compile(r'[\s"]*(?:[^\W\d]{4}|sep=)')


def read_noise_lines(path: Path) -> tuple[Line, ...]:
    """Return the place and the fields of each line, in the order px, py, pz."""
    lines: list[Line] = []
    titles: list[str] = []
    text = read_text(path).splitlines()
    # Only a header below tells a title from a first channel with a slip in it.
    header = next((n for n, line in enumerate(text, 1) if sorted(_words(line)) == [*COLUMNS]), 0)
    for number, line in enumerate(text, 1):
        place, words = f"{path}, line {number}", _words(line)
        if number < header and not lines and _TITLE.match(line):
            continue
        if number == header and not lines:
            titles = words
            continue
        cells = _cells(uncommented(line), place)
        fields = [_DECIMAL_COMMA.sub(r"\1.", cell) for cell in cells if cell]
        if not fields:
            continue
        if not lines and set(COLUMNS) < set(words) and not line.lstrip().startswith("#"):
            raise InputError(f"{place}: Keep only the columns px, py and pz, with qubit 0 first.")
        if len(fields) < 3 and (titles or len(cells) > 2):
            raise InputError(
                f"{place}: A cell is empty. Give all of px, py and pz, with 0 for none."
            )
        if len(fields) != 3 and re.search(r"(?<![.\d])0,\d", line) and "." not in "".join(fields):
            raise InputError(f"{place}: A comma separates values here. Write 0,1 as 0.1.")
        if titles and len(fields) == 3:
            fields = [fields[titles.index(column)] for column in COLUMNS]
        lines.append((place, tuple(fields)))
    if not lines:
        raise InputError(f"{path}: there is no channel. Give a line for each qubit: px py pz.")
    return tuple(lines)


def _words(line: str) -> list[str]:
    # NumPy writes a header as a comment.
    return re.findall(r'[^\s,;"]+', uncommented(line.lstrip("# ")).lower())


def _cells(text: str, place: str) -> list[str]:
    """Split a line by one kind of separator, so that empty cells and decimal commas survive."""
    spaced = text.split()
    separator = ";" if ";" in text else ","
    is_spaced = len(spaced) == 3 and all(word == word.strip(",") for word in spaced)
    if separator not in text or (separator == "," and is_spaced):
        return [cell.strip(' "') for cell in (text.split("\t") if len(spaced) == 1 else spaced)]
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{place}: This is no row of probabilities ({error}).") from None
    return [cell.strip() for cell in cells]
