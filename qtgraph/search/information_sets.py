"""Light logical words from random information sets. Nothing here proves a word lightest.

A word is fixed by its letters outside the pivots of a systematic check matrix. One round finds the
words with one or two such letters and, by Stern's collision step, many with three or four. A walk
changes a few pivots from round to round. A descending walk also keeps most of its present word
among the pivots, so it finds the lighter words that overlap that one. Where checks are sparse, a
light word misses many of them altogether. A *grown* information set is made of whole checks. The
last position of each then needs no luck to be zero, so a round is far likelier to succeed.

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
from qtgraph.runtime.jit import inlined, kernel
from qtgraph.search.systematic import (
    TannerGraph,
    check_matrix,
    class_matrix,
    letter_count,
    reduce_on,
    tanner_graph,
)
from qtgraph.sweep.tables import Integers

# Stern's step compares each sum with this many neighbours, a tile of sums at a time.
_NEIGHBOURS, _TILE = 32, 128
# What one bit of a check counts in `_grow`, and the key of a check that it has taken.
_BIT, _TAKEN = 256, 1 << 62
_ONE = np.uint64(1)

Items = tuple[int, int, int, int]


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
    #: Whether the information sets are grown. A descending walk grows only its first.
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
        self._graph = tanner_graph(problem, self._columns)
        checks = check_matrix(self._graph)
        self._matrix = np.concatenate([checks, class_matrix(problem, self._columns, most=64)])
        self.checks, self.width = len(checks), len(self._columns)
        #: Whether the checks are sparse enough for a grown set to mean anything.
        self.is_sparse = 4 * len(self._graph[0].values) < self.checks * self.width

    def run(self, walk: Walk) -> tuple[int, float]:
        """Return the lightest logical word that a walk finds (0 if none), and the work done."""
        word = np.zeros(self.width, np.uint8)
        if walk.start:
            word[np.isin(self._columns, list(gf2.set_bits(walk.start)))] = 1
        rng = np.random.default_rng(walk.seed)
        order = rng.permutation(self.width // self.bits)
        state = rng.integers(1 << 63, size=1, dtype=np.uint64)
        noise = int(_BIT * 8 ** rng.random()) if walk.grown else 0
        work = 50_000 + _walk(
            self._matrix.copy(), self._graph, self.bits, order, word, state,
            float(walk.work), float(walk.keep), walk.sums, walk.moves, noise,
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
def _grow(graph: TannerGraph, bits: int, order: Integers, state: Words, noise: int) -> float:
    """Fill `order` from its end, each time with the check that has the fewest bits still outside.

    A random amount up to `noise` is added to each count. Returns the work done.
    """
    members, checks = graph
    count, place = len(members.starts) - 1, len(order)
    # The low half of a key is the number of its check, so that one minimum finds both.
    keys, is_placed = np.empty(count, np.int64), np.zeros(len(order), np.uint8)
    for check in range(count):
        size = np.int64(members.starts[check + 1]) - np.int64(members.starts[check])
        keys[check] = size * _BIT + _below(state, noise) << 32 | check
    for _ in range(count):
        least = _TAKEN
        for check in range(count):
            least = min(least, keys[check])
        check = least & 0xFFFFFFFF
        keys[check] = _TAKEN
        for entry in range(members.starts[check], members.starts[check + 1]):
            at = members.values[entry] >> bits - 1
            if not is_placed[at]:
                is_placed[at], place = 1, place - 1
                order[place] = at
                for other in range(checks.starts[bits * at], checks.starts[bits * at + bits]):
                    keys[checks.values[other]] -= _BIT << 32
    for at in range(len(order)):
        if not is_placed[at]:
            place -= 1
            order[place] = at
    return 3 * len(checks.values) + count * (20 + count / 8)


@kernel
def _walk(
    matrix: Words,
    graph: TannerGraph,
    bits: int,
    order: Integers,
    best: NDArray[np.uint8],
    state: Words,
    allowed: float,
    keep: float,
    sums: int,
    moves: float,
    noise: int,
) -> float:
    """Walk from the word in `best`, and leave the lightest word there. Return the work done."""
    n, width, checks = len(order), len(best), len(graph[0].starts) - 1
    pivots = np.full(checks, -1)
    row_of = np.empty(width, np.int64)
    columns = np.empty(width, np.int64)
    slots = np.empty(bits * min(checks, n), np.int64)
    items = np.empty((3 * n, 2), np.int64)
    word, least, work = best.copy(), n + 1, 0.0
    while True:
        if noise and not (keep and work):
            work += _grow(graph, bits, order, state, noise)
        front = 0
        for place in range(n):
            at = order[place]
            is_in_word = word[bits * at] or word[bits * at + bits - 1]
            if is_in_word and _below(state, n) < n * keep:
                order[front], order[place] = at, order[front]
                front += 1
        for column in range(width):
            columns[column] = bits * order[column >> bits - 1] + (column & bits - 1)
            row_of[column] = -1
        work += reduce_on(matrix, pivots, columns) * (4 + 0.25 * matrix.shape[1]) + 30 * width
        rank = 0
        for row in range(checks):
            if pivots[row] >= 0:
                row_of[pivots[row]], rank = row, rank + 1
        # The pivots of one position get neighbouring slots. An item is a letter with no pivot.
        # Stern's step matches the first slots. The last pivots of a grown set are too seldom 1.
        used = count = 0
        boundary = rank // bits if noise else n
        for place in range(boundary - 1, boundary - 1 - n, -1):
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
        chosen, steps = _lightest_sum(table, bits, sums, least)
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
def _item_columns(matrix: Words, checks: int, slots: Integers, items: Integers) -> Words:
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
def _lightest_sum(table: Words, bits: int, sums: int, best: int) -> tuple[Items, float]:
    """Return four items, some empty, whose sum is a light logical word, and the work done.

    Two sums of `_sorted_sums` are added up only if they are neighbours, and so share their first
    bits, and if their first limbs differ little enough for a word of the weight `best`.
    """
    empty, limbs = len(table) - 1, table.shape[1] - 1
    chosen, least = (empty, empty, empty, empty), int(np.int64(1 << 30))
    for item in range(empty):
        weight = _weight(table, bits, (item, empty, empty, empty), least)
        if weight < least:
            chosen, least = (item, empty, empty, empty), weight
    if chosen[0] == empty or not sums:
        return chosen, 0.0
    heads, pairs = _sorted_sums(table, sums)
    # About one random pair in a thousand passes the first of these limits.
    most = min(15 if bits == 1 else 12, 3 + min(least, best) // limbs)
    work = 7.0 * len(heads)
    for start in range(0, len(heads), _TILE):
        passed, tile = 0, heads[start : start + _TILE]
        for shift in range(start + 1, min(start + 1 + _NEIGHBOURS, len(heads))):
            others, closest = heads[shift : shift + _TILE], 64
            for at in range(len(others)):
                closest = min(closest, letter_count(tile[at] ^ others[at], bits))
            work += 20 if closest > most else 150
            for at in range(len(others) if closest <= most else 0):
                if letter_count(tile[at] ^ others[at], bits) <= most:
                    first, second = start + at, shift + at
                    items = pairs[first, 0], pairs[first, 1], pairs[second, 0], pairs[second, 1]
                    passed += 1
                    weight = _weight(table, bits, items, least)
                    if weight < least:
                        chosen, least = items, weight
            # Sparse columns are too often close.
            if passed > _TILE:
                break
        work += 10 * passed
    return chosen, work


@kernel
def _sorted_sums(table: Words, sums: int) -> tuple[Words, Integers]:
    """List single items, and about `sums` pairs within groups of items, sorted by their low bits.

    Returns the first limb of each sum, and its two items.
    """
    empty = len(table) - 1
    group, buckets = max(1, min(2 * sums // empty, (empty + 1) // 2)), 2
    while 4 * buckets < empty * (group + 1):
        buckets *= 2
    ends, mask = np.zeros(buckets, np.uint64), np.uint64(buckets - 1)
    for first in range(empty):
        for other in range(first - first % group, first + 1):
            ends[(table[first, 0] ^ table[empty if other == first else other, 0]) & mask] += _ONE
    for bucket in range(1, buckets):
        ends[bucket] += ends[bucket - 1]
    heads, pairs = np.empty(ends[-1], np.uint64), np.empty((ends[-1], 2), np.int64)
    for first in range(empty):
        for other in range(first - first % group, first + 1):
            second = empty if other == first else other
            head = table[first, 0] ^ table[second, 0]
            at = ends[head & mask] = ends[head & mask] - _ONE
            heads[at], pairs[at, 0], pairs[at, 1] = head, first, second
    return heads, pairs


@inlined
def _weight(table: Words, bits: int, items: Items, limit: int) -> int:
    """Return the weight of a sum of items, or `limit` if it is that heavy or is not logical."""
    a, b, c, d = items
    empty, limbs = len(table) - 1, table.shape[1] - 1
    weight = 1 + (b != empty) + (c != empty) + (d != empty)
    for limb in range(limbs):
        weight += letter_count(
            table[a, limb] ^ table[b, limb] ^ table[c, limb] ^ table[d, limb], bits
        )
        if weight >= limit:
            return limit
    return (
        weight if table[a, limbs] ^ table[b, limbs] ^ table[c, limbs] ^ table[d, limbs] else limit
    )
