"""Counting by listing every word, which wins where a group is no larger than its trellis."""

import threading
from collections.abc import Sequence

import numpy as np

from qtgraph.algebra import pauli
from qtgraph.algebra.limbs import Words, as_words, limb_count
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.jit import kernel, popcount, trailing_zeros
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.count import WEIGHT
from qtgraph.sweep.tables import Integers

_BLOCK_BITS = 9
_NANOSECONDS_PER_COSET = 30_000
_PAIRED_RADIX = 64


def listing_cost(joint: JointCode, shifts: Sequence[int] = WEIGHT) -> Cost:
    """Predict the cost of `list_words`."""
    cells = joint.n * max(shifts) + 1
    limbs = limb_count(joint.n)
    each = (limbs << len(joint.subgroup_rows)) // 2 + _NANOSECONDS_PER_COSET + 4 * cells
    tables = 16 * limbs * ((1 << _BLOCK_BITS) + len(joint.rows)) + 8 * _PAIRED_RADIX**2
    return Cost(8 * cells * (2 * joint.goals + 16) + 16 * tables, joint.goals * each)


def list_words(joint: JointCode, *, shifts: Sequence[int] = WEIGHT, offset: int = 0) -> Integers:
    """Return what `count_paths` does, by visiting each word. I must have the shift 0.

    >>> list_words(JointCode(["XXXX", "ZZZZ"])).tolist()
    [[1, 0, 0, 0, 3]]
    """
    rows = _planes(joint, joint.subgroup_rows)
    inner = min(len(rows), _BLOCK_BITS)
    letter_shifts = np.array(shifts, np.int64)
    cells = joint.n * max(shifts) + 1
    # The histogram is the slow step, so where it is small two words share one increment.
    paired = len(rows) > 2 * _BLOCK_BITS and cells <= _PAIRED_RADIX
    counts = np.zeros((joint.goals, cells), np.int64)
    blocks = 1 << len(rows) - inner
    lock = threading.Lock()

    def count_slice(start: int, stop: int) -> None:
        found = np.zeros(_PAIRED_RADIX**2 if paired else cells, np.int64)
        _list_blocks(rows, inner, first, letter_shifts, paired, found, start, stop)
        if paired:
            square = found.reshape(_PAIRED_RADIX, _PAIRED_RADIX)
            found = (square.sum(axis=0) + square.sum(axis=1))[:cells]
        with lock:
            counts[goal] += found

    with task("Listing words", joint.goals * blocks) as advance:
        for goal in range(joint.goals):
            first = _planes(joint, [offset ^ joint.representative(goal)])[0]
            run_sliced(count_slice, blocks, (rows.shape[2] << inner) / 2, advance=advance)
    return counts


def _planes(joint: JointCode, words: Sequence[int]) -> Words:
    """Lay words out as [word, X or Z part, limb]."""
    parts = (pauli.split(word, joint.n) if joint.bits == 2 else (word, 0) for word in words)
    halves = as_words([half for part in parts for half in part], joint.n)
    return halves.reshape(len(words), 2, limb_count(joint.n))


@kernel
def _list_blocks(
    rows: Words,
    inner: int,
    first: Words,
    shifts: Integers,
    paired: bool,
    found: Integers,
    start: int,
    stop: int,
) -> None:
    """Walk a Gray code over the outer rows, and add each word to a table of the inner ones."""
    limbs, size = rows.shape[2], 1 << inner
    table = np.zeros((2, limbs, size), np.uint64)
    word = np.empty((2, limbs), np.uint64)
    for part in range(2):
        for limb in range(limbs):
            for index in range(1, size):
                earlier = table[part, limb, index & (index - 1)]
                table[part, limb, index] = earlier ^ rows[trailing_zeros(index), part, limb]
            word[part, limb] = first[part, limb]
            for row in range(inner, len(rows)):
                if (start ^ start >> 1) >> (row - inner) & 1:
                    word[part, limb] ^= rows[row, part, limb]
    sums = np.zeros(size, np.uint32)
    by_weight = shifts[1] == shifts[2] == shifts[3] == 1
    for block in range(start, stop):
        for limb in range(limbs):
            x, z = word[0, limb], word[1, limb]
            xs, zs = table[0, limb], table[1, limb]
            if by_weight:
                for index in range(size):
                    sums[index] += np.uint32(popcount((x ^ xs[index]) | (z ^ zs[index])))
            else:
                for index in range(size):
                    a, b = x ^ xs[index], z ^ zs[index]
                    sums[index] += (
                        shifts[1] * np.int64(popcount(a & ~b))
                        + shifts[2] * np.int64(popcount(b & ~a))
                        + shifts[3] * np.int64(popcount(a & b))
                    )
        if paired:
            low, high = sums[: size // 2], sums[size // 2 :]
            for index in range(size // 2):
                found[np.uint32(low[index] * _PAIRED_RADIX + high[index])] += 1
        else:
            for index in range(size):
                found[sums[index]] += 1
        for index in range(size):
            sums[index] = 0
        if block + 1 < stop:
            flipped = inner + np.int64(trailing_zeros(block + 1))
            for limb in range(limbs):
                word[0, limb] ^= rows[flipped, 0, limb]
                word[1, limb] ^= rows[flipped, 1, limb]
