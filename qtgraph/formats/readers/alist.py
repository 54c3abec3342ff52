"""MacKay's alist format for sparse binary matrices, and its extension to Pauli letters."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice

from qtgraph.codes.matrices import BitMatrix, require_shape
from qtgraph.errors import InputError
from qtgraph.formats.entry import LocatedError
from qtgraph.formats.matrix import Matrix
from qtgraph.formats.tokens import numbered_lines, split_comment, whole_numbers


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines from the first that begins with a number, without their comments."""
    lines = ((number, split_comment(line)[0].strip()) for number, line in numbered_lines(text))
    return dropwhile(lambda line: not line[1][:1].isdigit(), (line for line in lines if line[1]))


def is_alist(text: str) -> bool:
    """Whether the first lines are two sizes, the two largest weights, and lists of weights."""
    if not re.search(r"(?m)^[ \t]*+[0-9]++[ \t]++[0-9]", text[:4096]):
        return False
    rows = [line.split() for _, line in islice(_lines(text), 4)]
    return (
        len(rows) == 4
        and len(rows[0]) == len(rows[1]) == 2
        and all(token.isdigit() for row in rows for token in row)
        and any(token.strip("01") for row in rows[:2] for token in row)
        and (rows[0][0] == str(len(rows[2])) or len(rows[2]) != 2)
    )


def read_matrix(text: str) -> Matrix:
    r"""Read a matrix whose first line gives its columns and then its rows.

    >>> read_matrix("3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3").bits
    BitMatrix(width=3, rows=(3, 6))
    """
    lines = _lines(text)
    first = next(lines, None)
    if first is None:
        raise InputError("An alist file begins with its numbers of columns and rows.")
    width, height = whole_numbers(*first, 2)
    try:
        require_shape(height, width)
    except InputError as error:
        raise LocatedError(first[0], error) from None
    numbers = ((line[0], n) for line in lines for n in whole_numbers(*line))
    _, column_weights, row_weights = (_take(numbers, count) for count in (2, width, height))
    # Zeros only pad the lists to one length, and some writers leave them out.
    indices = (item for item in numbers if item[1])
    columns = _supports(indices, column_weights, height)
    rows = _supports(indices, row_weights, width)
    by_rows = [(row, column) for row, support in enumerate(rows) for column in support]
    by_columns = [(row, column) for column, support in enumerate(columns) for row in support]
    # A quaternary file goes on with the values of the rows, and then those of the columns.
    values = list(islice(indices, 2 * len(by_rows) + 1))
    if values and (len(values) != 2 * len(by_rows) or max(value for _, value in values) > 3):
        cause = "There are more indices than the weights announce, and they are not values 1 to 3."
        raise LocatedError(values[0][0], cause)
    letters = [value for _, value in values] or [1] * (len(by_rows) + len(by_columns))
    entries = dict(zip(by_rows, letters, strict=False))
    if (
        set(by_rows) != set(by_columns)
        or [*map(entries.get, by_columns)] != letters[len(by_rows) :]
    ):
        raise InputError("The lists of the columns and those of the rows give different matrices.")
    step, bits = 1 + bool(values), [0] * height
    require_shape(height, step * width)
    for (row, column), letter in entries.items():
        bits[row] |= letter << step * column
    matrix = BitMatrix(step * width, tuple(bits))
    return (
        Matrix(matrix, layout="interleaved") if values else Matrix(matrix, may_be_transposed=True)
    )


def _take(numbers: Iterator[tuple[int, int]], count: int) -> list[tuple[int, int]]:
    taken = [item for _, item in zip(range(count), numbers, strict=False)]
    if len(taken) < count:
        raise InputError("The alist file ends before the lists that its weights announce.")
    return taken


def _supports(
    indices: Iterator[tuple[int, int]], weights: Sequence[tuple[int, int]], size: int
) -> list[list[int]]:
    supports = []
    for _, weight in weights:
        support: dict[int, None] = {}
        for line, index in _take(indices, weight):
            if index > size or index - 1 in support:
                raise LocatedError(line, f"The index {index} is above {size}, or is repeated.")
            support[index - 1] = None
        supports.append(list(support))
    return supports
