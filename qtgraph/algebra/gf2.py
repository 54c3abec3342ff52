"""Linear algebra over GF(2). A vector is a Python integer, and bit j is its column j."""

import re
from collections.abc import Iterable, Iterator, Sequence

# An elimination moves to the kernel once it has taken this long, at the price of each addition.
_LONGEST_NANOSECONDS, _NANOSECONDS_PER_ADDITION, _BITS_PER_NANOSECOND = 20_000_000, 250, 8
_FEW_ROWS = 128
_MIRRORED_BYTES = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def lowest_bit(vector: int) -> int:
    """Return the first column in which a non-zero vector is 1."""
    return (vector & -vector).bit_length() - 1


def set_bits(vector: int) -> Iterator[int]:
    """Yield the columns in which a vector is 1, in order.

    >>> list(set_bits(0b1010))
    [1, 3]
    """
    if vector.bit_length() > 2000 and vector.bit_count() > 100:
        return (one.start() for one in re.finditer("1", bin(vector)[::-1]))
    columns = []
    while vector:
        columns.append(last := vector.bit_length() - 1)
        vector ^= 1 << last
    return reversed(columns)


def mirrored(vector: int, width: int) -> int:
    """Put the columns in the opposite order.

    >>> bin(mirrored(0b0011, 5))
    '0b11000'
    """
    raw = vector.to_bytes((width + 7) // 8, "little").translate(_MIRRORED_BYTES)
    return int.from_bytes(raw, "big") >> -width % 8


def combine(rows: Sequence[int], selection: int) -> int:
    """Return the sum of the rows whose bit is set in `selection`."""
    total = 0
    for index in set_bits(selection):
        total ^= rows[index]
    return total


def span(rows: Iterable[int]) -> list[int]:
    """List every sum of rows; entry i is `combine(rows, i)`.

    >>> span([1, 6])
    [0, 1, 6, 7]
    """
    sums = [0]
    for row in rows:
        sums += [row ^ other for other in sums]
    return sums


class Basis:
    """A growing basis in echelon form: no two rows begin in the same column."""

    def __init__(self, rows: Iterable[int] = ()) -> None:
        self.pivots: dict[int, int] = {}
        self.extend([*rows])

    def extend(self, rows: Sequence[int]) -> list[int]:
        """Do `add` for each vector. Where that takes long, the whole basis becomes reduced."""
        if len(rows) < _FEW_ROWS:
            return [self.add(row) for row in rows]
        pivots, added = self.pivots, list[int]()
        allowed = _affordable_additions(rows)
        for vector in rows:
            while vector and (row := pivots.get((vector & -vector).bit_length() - 1)):
                vector, allowed = vector ^ row, allowed - 1
            if allowed < 0:
                return added + self._reduce_with(rows[len(added) :])
            added.append(self.add(vector))
        return added

    def _reduce_with(self, rows: Sequence[int]) -> list[int]:
        from qtgraph.algebra.elimination import eliminated

        reduced = eliminated([*self.pivots.values(), *rows])
        self.pivots = {lowest_bit(row): row for row in reduced if row}
        return reduced[len(reduced) - len(rows) :]

    def __len__(self) -> int:
        return len(self.pivots)

    def __contains__(self, vector: int) -> bool:
        return not self.reduce(vector)

    def reduce(self, vector: int) -> int:
        """Add rows to the vector until it is zero or begins where no row does."""
        while vector and (row := self.pivots.get((vector & -vector).bit_length() - 1)):
            vector ^= row
        return vector

    def add(self, vector: int) -> int:
        """Take the vector in, and return the new row, or 0 if it was in the span."""
        if vector := self.reduce(vector):
            self.pivots[lowest_bit(vector)] = vector
        return vector


def _affordable_additions(rows: Iterable[int]) -> int:
    width = max(row.bit_length() for row in rows)
    return _LONGEST_NANOSECONDS // (_NANOSECONDS_PER_ADDITION + width // _BITS_PER_NANOSECOND)


def rank(rows: Iterable[int]) -> int:
    return len(Basis(rows))


def extend_basis(base: Iterable[int], candidates: Iterable[int]) -> list[int]:
    """Return those candidates, unchanged, that are independent of `base` and of earlier ones."""
    rows = [*candidates]
    return [row for row, new in zip(rows, Basis(base).extend(rows), strict=True) if new]


def rref(rows: Iterable[int]) -> list[int]:
    """Return the reduced row echelon form, which depends on the span alone.

    >>> rref([0b011, 0b110, 0b101])
    [5, 6]
    """
    basis = Basis(rows)
    if len(basis) >= _FEW_ROWS:
        mask = sum(1 << column for column in basis.pivots)
        additions = sum((row & mask).bit_count() - 1 for row in basis.pivots.values())
        if additions > 4 * _affordable_additions(basis.pivots.values()):
            basis._reduce_with([])
    pivots, later = basis.pivots, 0
    for column in sorted(pivots, reverse=True):
        for other in set_bits(pivots[column] & later):
            pivots[column] ^= pivots[other]
        later |= 1 << column
    return [pivots[column] for column in sorted(pivots)]


def transpose(rows: Sequence[int], width: int) -> list[int]:
    """Return the `width` columns of a matrix; bit i of a column is its entry in row i."""
    if not rows or not width:
        return [0] * width
    entries = len(rows) * width
    if (200 + width // 8) * sum(row.bit_count() for row in rows) < entries:
        columns = [0] * width
        for index, row in enumerate(rows):
            for column in set_bits(row):
                columns[column] |= 1 << index
        return columns
    if entries > 1 << 20:
        from qtgraph.algebra.limbs import as_integers, as_words, transposed

        return as_integers(transposed(as_words(rows, width))[:width])
    # Slicing one long string keeps the work for each entry out of the interpreter.
    text = "".join(format(row, f"0{width}b") for row in reversed(rows))
    return [int(text[width - 1 - column :: width], 2) for column in range(width)]


def nullspace(rows: Iterable[int], width: int) -> list[int]:
    """Return a basis, fixed by the rows' span, of the vectors orthogonal to every row.

    >>> nullspace([0b011, 0b110], 3)
    [7]
    """
    square, free = [0] * width, set(range(width))
    for row in rref(rows):
        pivot = lowest_bit(row)
        square[pivot] = row ^ 1 << pivot
        free.remove(pivot)
    columns = transpose(square, width)
    return [columns[column] | 1 << column for column in sorted(free)]


def solve_all(rows: Sequence[int], width: int) -> tuple[list[int], list[int]]:
    """Prepare to solve `row_i · x = b_i` for any right-hand side b.

    Returns (solutions, relations). A relation selects rows that sum to zero, and b can be met
    just when it is orthogonal to every relation. Then `combine(solutions, b)` meets it.
    """
    selections = [0] * width
    relations = []
    for row in rref(row | 1 << (width + index) for index, row in enumerate(rows)):
        if (pivot := lowest_bit(row)) < width:
            selections[pivot] = row >> width
        else:
            relations.append(row >> width)
    return transpose(selections, len(rows)), relations
