"""Matrix Market files, with QDistRnd's conventions for fields and for (X, Z) pairs.

SciPy's reader is not used: it allocates what the header claims, and names no line.
"""

import re
from collections.abc import Iterator
from itertools import islice

from qtgraph.algebra.gf2 import set_bits
from qtgraph.algebra.pauli import shorten
from qtgraph.codes.matrices import BitMatrix, require_shape
from qtgraph.errors import InputError
from qtgraph.formats.declarations import declared_in, field_order
from qtgraph.formats.entry import LocatedError
from qtgraph.formats.matrix import Matrix
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers.binary import cell_as_bit
from qtgraph.formats.tokens import numbered_lines, split_comment, whole_numbers

BANNER = re.compile(r"^[ \t]*+%+ ?MatrixMarket", re.IGNORECASE | re.MULTILINE)
_KIND = re.compile(
    r"%+ ?MatrixMarket\s+matrix\s+(coordinate|array)\s+"
    r"((?:unsigned-)?integer|real|complex|pattern)\s+(general|symmetric)\b",
    re.IGNORECASE,
)


def read_matrix(text: str, options: ReadOptions) -> Matrix:
    r"""Read one matrix. Integers count modulo 2, and a complex entry is an X part and a Z part.

    >>> text = "%%MatrixMarket matrix coordinate complex general\n1 2 2\n1 1 1 0\n1 2 0 -1"
    >>> read_matrix(text, ReadOptions()).bits
    BitMatrix(width=4, rows=(9,))
    """
    lines = ((number, line.strip()) for number, line in numbered_lines(text))
    number, banner = next((line for line in islice(lines, 20) if BANNER.match(line[1])), (1, ""))
    if not (kind := _KIND.match(banner)):
        raise LocatedError(
            number,
            "Expected `%%MatrixMarket matrix`, then coordinate or array, then integer, real, "
            "complex or pattern, then general or symmetric.",
        )
    storage, field, symmetry = (word.lower() for word in kind.groups())
    comments = []
    for number, line in lines:
        if not line.startswith(("%", "#")):
            break
        if re.search(r"(?i)\bfield:|\]\]_", line):
            try:
                field_order(line, options)
            except InputError as error:
                raise LocatedError(number, error) from None
        comments.append(line)
    else:
        raise InputError("The file ends before the line with the matrix's size.")
    height, width, *count = whole_numbers(number, line, 3 if storage == "coordinate" else 2)
    parts = {"complex": 2, "pattern": 0}.get(field, 1)
    step, mirrored = max(parts, 1), symmetry == "symmetric"
    try:
        require_shape(height, width * step)
        if mirrored and height != width:
            raise InputError("A symmetric matrix must be square.")
    except InputError as error:
        raise LocatedError(number, error) from None
    total = count[0] if count else height * (height + 1) // 2 if mirrored else height * width
    cells = ((r, c) for c in range(width) for r in range(c * mirrored, height))
    rows, seen, large = [0] * height, [0] * height, False
    for number, row, column, values in _entries(lines, total, None if count else cells, parts):
        if not (0 <= row < height and 0 <= column < width):
            raise LocatedError(
                number, f"The entry lies outside rows 1 to {height} and columns 1 to {width}."
            )
        if seen[row] >> column & 1 and not options.mod2:
            cause = f"Entry ({row + 1}, {column + 1}) is given twice. To add them, pass --mod2."
            raise LocatedError(number, cause)
        seen[row] |= 1 << column
        try:
            bits = 1 if values in ([], ["1"]) else _bits(values)
        except InputError as error:
            raise LocatedError(number, error) from None
        large = large or (values != ["1"] and any(abs(float(value)) > 1 for value in values))
        rows[row] ^= bits << column * step
    if mirrored:
        rows = _mirrored(rows, step)
    remarks = " ".join(comments)
    paired = parts == 2 or re.search("(?i)intercalated|interleaved", remarks)
    note = "entries other than 0, 1 and -1 are read modulo 2; --mod2 confirms this reading."
    return Matrix(
        BitMatrix(width * step, tuple(rows)),
        layout="interleaved" if paired else "xz" if re.search(r"X ?\| ?Z", remarks) else None,
        usual_layouts=("interleaved", "xz"),
        declared=declared_in(remarks),
        notes=(note,) * (large and not options.mod2),
    )


def _mirrored(rows: list[int], step: int) -> list[int]:
    """Copy each entry, of `step` bits, across the diagonal. It may be given on both sides."""
    full = list(rows)
    for row, bits in enumerate(rows):
        for place in set_bits(bits):
            full[place // step] |= 1 << row * step + place % step
    return full


def _bits(values: list[str]) -> int:
    if not all(value[-1].isdigit() or value[0].isdigit() for value in values):
        raise InputError(f"Expected numbers, not {shorten(' '.join(values))!r}.")
    return int("".join(cell_as_bit(value, mod2=True) for value in reversed(values)), 2)


def _entries(
    lines: Iterator[tuple[int, str]],
    total: int,
    cells: Iterator[tuple[int, int]] | None,
    parts: int,
) -> Iterator[tuple[int, int, int, list[str]]]:
    """Yield each entry's line, row, column and values. An array's entries go to `cells` in turn."""
    found, indices = 0, 0 if cells else 2
    for number, line in lines:
        if not (tokens := split_comment(line)[0].split()):
            continue
        if (found := found + 1) > total:
            raise LocatedError(number, f"The header announces only {total:,} entries.")
        if len(tokens) != indices + parts:
            raise LocatedError(number, f"Expected {indices + parts} numbers, not {len(tokens)}.")
        if cells:
            row, column = next(cells)
        else:
            row, column = (index - 1 for index in whole_numbers(number, " ".join(tokens[:2]), 2))
        yield number, row, column, tokens[indices:]
    if found < total:
        raise InputError(f"The header announces {total:,} entries, but the file has {found:,}.")
