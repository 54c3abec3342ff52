"""Gaussian elimination of a large binary matrix, eight columns at a time (the four Russians)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.limbs import Words, as_integers, as_words
from qtgraph.runtime.jit import inlined, kernel, trailing_zeros


def eliminated(rows: Sequence[int]) -> list[int]:
    """Return the reduced echelon form, each row in its place. A sum of earlier rows becomes 0.

    >>> eliminated([0b011, 0b110, 0b101])
    [5, 6, 0]
    """
    matrix = as_words(rows, max(row.bit_length() for row in rows))
    is_pivot, sums = np.zeros(len(rows), np.bool_), np.zeros((256, matrix.shape[1]), np.uint64)
    for limb in range(matrix.shape[1]):
        if not is_pivot.all():
            _clear_limb(matrix, limb, matrix[:, limb].copy(), is_pivot, sums, np.zeros(8, np.int64))
    return as_integers(matrix)


@kernel
def _clear_limb(
    matrix: Words,
    limb: int,
    column: Words,
    is_pivot: NDArray[np.bool_],
    sums: Words,
    pivots: NDArray[np.int64],
) -> None:
    """Eliminate the 64 columns of one limb. `column` is a copy of it, which is quicker to scan."""
    for shift in range(0, 64, 8):
        mask = _choose_pivots(matrix, limb, shift, column, is_pivot, pivots)
        # sums[byte] is the sum of the pivot rows that clears these bits of a byte.
        byte = mask & -mask
        while byte:
            rest, pivot = byte & byte - 1, matrix[pivots[trailing_zeros(byte)], limb:]
            total, earlier = sums[byte, limb:], sums[rest, limb:]
            for at in range(len(pivot)):
                total[at] = earlier[at] ^ pivot[at]
            byte = byte - mask & mask
        for row in range(len(matrix) if mask else 0):
            byte = int(np.int64(column[row] >> np.uint64(shift))) & mask
            if byte and pivots[trailing_zeros(byte)] != row:
                _add(matrix[row, limb:], sums[byte, limb:])
                column[row] = matrix[row, limb]


@inlined
def _choose_pivots(
    matrix: Words,
    limb: int,
    shift: int,
    column: Words,
    is_pivot: NDArray[np.bool_],
    pivots: NDArray[np.int64],
) -> int:
    """Take the first rows that are independent on eight columns, and return their pivots' bits."""
    mask = 0
    for row in range(len(matrix)):
        given = byte = np.int64(column[row] >> np.uint64(shift)) & 255
        if is_pivot[row] or not byte:
            continue
        for bit in range(8):
            if (given & mask) >> bit & 1:
                byte ^= np.int64(column[pivots[bit]] >> np.uint64(shift)) & 255
        if not byte:
            continue
        new = int(np.int64(trailing_zeros(byte)))
        for bit in range(8):
            if (given & mask) >> bit & 1:
                _add(matrix[row, limb:], matrix[pivots[bit], limb:])
        for bit in range(8):
            if mask >> bit & 1 and column[pivots[bit]] >> np.uint64(shift + new) & np.uint64(1):
                _add(matrix[pivots[bit], limb:], matrix[row, limb:])
                column[pivots[bit]] = matrix[pivots[bit], limb]
        column[row], is_pivot[row], pivots[new] = matrix[row, limb], True, row
        mask |= 1 << new
        if mask == 255:
            break
    return mask


@inlined
def _add(target: Words, source: Words) -> None:
    for at in range(len(target)):
        target[at] ^= source[at]
