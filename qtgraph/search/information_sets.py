"""Light logical words from random information sets. Nothing here proves a word lightest.

A word is fixed by its letters outside the pivots of a systematic check matrix. One round finds the
words with one or two such letters and, by Stern's collision step, many with three or four. A walk
changes a few pivots from round to round. A descending walk also keeps most of its present word
among the pivots, so it finds the lighter words that overlap that one. Where checks are sparse, a
light word lies in a region of the Tanner graph with many shared checks. So a walk can grow such a
region and take its first pivots there.

References:
    J. Stern, A method for finding codewords of small weight (1989).
    A. Canteaut and F. Chabaud, A new algorithm for finding minimum-weight words in a linear
    code (1998).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import Words
from qtgraph.codes.problem import Problem, as_word
from qtgraph.runtime.jit import inlined, kernel, trailing_zeros
from qtgraph.search.systematic import Indices, check_matrix, class_matrix, letter_count, reduce_on

# Sparse columns collide too often. Each sum is compared with only this many earlier ones.
_LONGEST_CHAIN = 4


class Walk(NamedTuple):
    """The choices for one walk over information sets."""

    seed: int
    #: The walk ends after about this many nanoseconds, but makes at least one round.
    work: float
    #: The share of the present word that stays among the pivots; 0 for a plain random walk.
    keep: float = 0.0
    #: The number of sums of two columns in Stern's step; 0 for none.
    sums: int = 0
    #: The first word of a descending walk, or 0.
    start: int = 0
    #: The share of the positions that move in a round.
    moves: float = 0.05
    #: Whether the first pivots come from a grown region, and not from random positions.
    grown: bool = False


class InformationSetSearch:
    """Looks for light logical words of a problem, or for those within some of its positions.

    Examples:
        >>> problem = Problem.from_columns([(0,), (0, 1), (1,), (0, 1)], [1, 0, 0, 1])
        >>> bin(InformationSetSearch(problem).run(Walk(seed=0, work=1e5))[0])
        '0b1010'
    """

    def __init__(self, problem: Problem, positions: Sequence[int] | None = None) -> None:
        self.problem, self.bits = problem, problem.bits
        positions = range(problem.n) if positions is None else positions
        self._columns = [self.bits * at + bit for at in positions for bit in range(self.bits)]
        checks = check_matrix(problem, self._columns)
        self._matrix = np.concatenate([checks, class_matrix(problem, self._columns, most=64)])
        self.checks, self.width = len(checks), len(self._columns)
        #: Whether the checks are sparse enough for a grown region to mean anything.
        self.is_sparse = 4 * int(np.bitwise_count(checks).sum()) < self.checks * self.width

    def run(self, walk: Walk) -> tuple[int, float]:
        """Return the lightest logical word that a walk finds (0 if none), and the work done."""
        word = np.zeros(self.width, np.uint8)
        if walk.start:
            word[np.isin(self._columns, list(gf2.set_bits(walk.start)))] = 1
        rng = np.random.default_rng(walk.seed)
        order, work = rng.permutation(self.width // self.bits), 50_000.0
        if walk.grown:
            noise = rng.random(len(order)) * rng.uniform(0.1, 0.6)
            work += _grow(self._matrix[: self.checks], self.bits, order, noise)
        state = rng.integers(1 << 63, size=1, dtype=np.uint64)
        work += _walk(
            self._matrix.copy(), self.checks, self.bits, order, word, state,
            float(walk.work), float(walk.keep), walk.sums, walk.moves,
        )  # fmt: skip
        return as_word([self._columns[index] for index in np.flatnonzero(word)]), work


def elimination_work(checks: int, width: int) -> float:
    """Predict the nanoseconds of a walk's first round, if the matrix fills in."""
    return 20_000 + 100 * width + min(checks, width) * checks * (3 + width / 640)


@inlined
def _below(state: Words, bound: int) -> int:
    """Draw a random integer from range(bound)."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64((state[0] >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32)))


@kernel
def _grow(checks: Words, bits: int, order: Indices, score: NDArray[np.float64]) -> float:
    """Rearrange `order` so that each position shares many checks with those before it.

    `score` starts as the noise that breaks ties. Returns the work done.
    """
    n, work = len(order), 0.0
    degree = np.zeros(n)
    for row in range(len(checks)):
        for limb in range(checks.shape[1]):
            members = np.int64(checks[row, limb])
            while members:
                degree[64 * limb + np.int64(trailing_zeros(members)) >> bits - 1] += 1
                members &= members - 1
    for place in range(min(n - 1, 2 * len(checks))):
        column = bits * order[place]
        for row in range(len(checks)):
            if checks[row, column >> 6] >> np.uint64(column & 63) & np.uint64(2 * bits - 1):
                for limb in range(checks.shape[1]):
                    members = np.int64(checks[row, limb])
                    work += 2
                    while members:
                        at = 64 * limb + np.int64(trailing_zeros(members)) >> bits - 1
                        score[at] += 1 / degree[at]
                        members &= members - 1
                        work += 3
        best, highest = place + 1, -1.0
        for later in range(place + 1, n):
            if score[order[later]] > highest:
                best, highest = later, score[order[later]]
        order[place + 1], order[best] = order[best], order[place + 1]
        work += len(checks) + n - place
    return work


@kernel
def _walk(
    matrix: Words,
    checks: int,
    bits: int,
    order: Indices,
    best: NDArray[np.uint8],
    state: Words,
    allowed: float,
    keep: float,
    sums: int,
    moves: float,
) -> float:
    """Walk from the word in `best`, and leave the lightest word there. Return the work done."""
    n, width = len(order), len(best)
    pivots = np.full(checks, -1)
    row_of = np.empty(width, np.int64)
    columns = np.empty(width, np.int64)
    slots = np.empty(bits * min(checks, n), np.int64)
    items = np.empty((3 * n, 2), np.int64)
    word, least, work = best.copy(), n + 1, 0.0
    while True:
        front = 0
        for place in range(n):
            at = order[place]
            if (word[bits * at] or word[bits * at + bits - 1]) and _below(
                state, 1024
            ) < 1024 * keep:
                order[front], order[place] = at, order[front]
                front += 1
        for column in range(width):
            columns[column] = bits * order[column >> bits - 1] + (column & bits - 1)
            row_of[column] = -1
        work += reduce_on(matrix, pivots, columns) * (4 + 0.25 * matrix.shape[1]) + 30 * width
        for row in range(checks):
            if pivots[row] >= 0:
                row_of[pivots[row]] = row
        # The pivots of one position get neighbouring slots. An item is a letter with no pivot.
        used = count = 0
        for place in range(n - 1, -1, -1):
            low = bits * order[place]
            high = low + bits - 1
            if row_of[low] >= 0 or row_of[high] >= 0:
                slots[used], slots[used + bits - 1] = row_of[low], row_of[high]
                used += bits
            for letter in range(1, 1 << bits):
                if not (letter & 1 and row_of[low] >= 0) and not (letter & 2 and row_of[high] >= 0):
                    items[count, 0] = low if letter & 1 else width
                    items[count, 1] = high if letter & 2 else width
                    count += 1
        table = _item_columns(matrix, checks, slots[:used], items[:count])
        chosen, steps = _lightest_sum(table, bits, sums)
        work += 1000 + 8 * table.size + steps
        word[:] = 0
        for item in chosen:
            if item < count:
                for column in items[item]:
                    if column < width:
                        word[column] ^= 1
                for slot in range(used):
                    if table[item, slot >> 6] >> np.uint64(slot & 63) & np.uint64(1):
                        word[pivots[slots[slot]]] ^= 1
        weight = 0
        for at in range(n):
            weight += int(np.int64(word[bits * at] | word[bits * at + bits - 1]))
        if weight <= least:
            least = weight
            for column in range(width):
                best[column] = word[column]
        if not weight or work >= allowed:
            return float(work)
        for _ in range(1 + int(moves * n)):
            first, second = _below(state, n), _below(state, n)
            order[first], order[second] = order[second], order[first]


@kernel
def _item_columns(matrix: Words, checks: int, slots: Indices, items: Indices) -> Words:
    """Return [item, limb]: the bits of each item in the rows `slots`, and then its class.

    An item is the sum of two columns, where a column past the matrix's width is zero. A last, empty
    item is added.
    """
    limbs = max(1, (len(slots) + 63) >> 6)
    columns = np.zeros((64 * matrix.shape[1] + 1, limbs + 1), np.uint64)
    block = np.empty(64, np.uint64)
    for limb in range(limbs + 1):
        for part in range(matrix.shape[1]):
            for bit in range(64):
                slot = 64 * limb + bit
                row = slots[slot] if slot < len(slots) else checks + bit if limb == limbs else -1
                block[bit] = matrix[row, part] if 0 <= row < len(matrix) else np.uint64(0)
            # Transpose the block by exchanging ever smaller squares.
            mask = np.uint64(0xFFFFFFFF)
            for step in (32, 16, 8, 4, 2, 1):
                for base in range(0, 64, 2 * step):
                    for low in range(base, base + step):
                        top, bottom = np.uint64(low), np.uint64(low + step)
                        moved = (block[top] >> np.uint64(step) ^ block[bottom]) & mask
                        block[top] ^= moved << np.uint64(step)
                        block[bottom] ^= moved
                mask ^= mask << np.uint64(step >> 1)
            for bit in range(64):
                columns[64 * part + bit, limb] = block[bit]
    table = np.zeros((len(items) + 1, limbs + 1), np.uint64)
    for item in range(len(items)):
        for limb in range(limbs + 1):
            table[item, limb] = columns[items[item, 0], limb] ^ columns[items[item, 1], limb]
    return table


@kernel
def _lightest_sum(table: Words, bits: int, sums: int) -> tuple[tuple[int, int, int, int], float]:
    """Return four items, some empty, whose sum is a light logical word, and the work done.

    Single items, and pairs within groups of items, are matched where their first bits agree.
    """
    empty, limbs = len(table) - 1, table.shape[1] - 1
    chosen, least = (empty, empty, empty, empty), 1 << 30
    for item in range(empty):
        if table[item, limbs]:
            weight = 1
            for limb in range(limbs):
                weight += letter_count(table[item, limb], bits)
            if weight < least:
                chosen, least = (item, empty, empty, empty), weight
    if chosen[0] == empty:
        return chosen, 0.0
    group = max(1, min(2 * sums // empty, (empty + 1) // 2))
    size = empty * (group + 1) // 2 + group * group
    buckets = 2
    while buckets < size:
        buckets *= 2
    newest = np.zeros(buckets, np.uint32)
    earlier = np.empty(size + 1, np.uint32)
    heads = np.empty(size + 1, np.uint64)
    pairs = np.empty((size + 1, 2), np.int32)
    count, work = np.uint32(0), 0.0
    for first in range(empty):
        for other in range(first - first % group, first + 1):
            second = empty if other == first else other
            head = table[first, 0] ^ table[second, 0]
            bucket = head & np.uint64(buckets - 1)
            entry = newest[bucket]
            count += np.uint32(1)
            newest[bucket], earlier[count], heads[count] = count, entry, head
            pairs[count, 0], pairs[count, 1] = first, second
            for _ in range(_LONGEST_CHAIN):
                if not entry:
                    break
                weight = letter_count(head ^ heads[entry], bits)
                work += 5
                # A light word is unlikely to have over twice its share in the first limb.
                if (weight - 3) * limbs < 2 * least:
                    third, fourth = pairs[entry, 0], pairs[entry, 1]
                    weight += 2 + (second != empty) + (fourth != empty)
                    work += 5
                    if weight < least and (
                        table[first, limbs] ^ table[second, limbs]
                        != table[third, limbs] ^ table[fourth, limbs]
                    ):
                        for limb in range(1, limbs):
                            left = table[first, limb] ^ table[second, limb]
                            weight += letter_count(
                                left ^ table[third, limb] ^ table[fourth, limb], bits
                            )
                            work += 1
                            if weight >= least:
                                break
                        if weight < least:
                            chosen, least = (first, second, int(third), int(fourth)), weight
                entry = earlier[entry]
    return chosen, work + 8.0 * count
