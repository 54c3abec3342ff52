"""The weights of a CSS group, at a cost of about (3/2)^n over its symmetry, whatever its width.

A(z) is the sum, over the X words x, of z^|x| times the enumerator of the Z words punctured on x.
Of that code and its dual the smaller is listed. Only the least x of each orbit is visited.
"""

import random
import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import comb

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.transforms import krawtchouk
from qtgraph.runtime.jit import kernel, popcount, trailing_zeros
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.pieces import Pieces
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.prepared import Prepared
from qtgraph.sweep.tables import Integers, first_entry

# The generators of the Z words, and the checks on them, must each fit in a machine word.
_MOST_ROWS = 62
_BLOCK_BITS = 8
_LARGEST_GROUP = 2048
# Blocks are taken in steps of this odd number, since the least words of the orbits crowd in front.
_STRIDE = 0x9E3779B97F4A7C15 >> 2 | 1
_NANOSECONDS_PER_X, _NANOSECONDS_PER_ORBIT, _WORDS_PER_NANOSECOND = 8, 1500, 2
_SETUP_NANOSECONDS = 50_000_000
_SAMPLES = 64


def punctured_count(
    joint: JointCode, prepared: Prepared, rivals: Iterable[Cost]
) -> "PuncturedCount | None":
    """Plan the count of a group of this code, if it has halves and no rival is quick."""
    if joint.bits == 1 or joint.n > 2 * _MOST_ROWS:
        return None
    if any(rival.fits and rival.nanoseconds < 2 * _SETUP_NANOSECONDS for rival in rivals):
        return None
    if len(halves := prepared.parts) == 1:
        return None
    xs, zs = sorted((gf2.rref(map(half.part_of, joint.rows)) for half in halves), key=len)
    if len(xs) + len(zs) > len(joint.rows) or max(len(zs), joint.n - len(zs)) > _MOST_ROWS:
        return None
    halves[0].lighten()
    return PuncturedCount(joint.n, xs, zs, halves[0].find_symmetries())


class PuncturedCount:
    """Counts the products of two binary codes' words. A piece is a block of X words.

    Both are in reduced echelon form, and a word of X is named by its bits at the pivots. The
    `symmetries` are permutations of the positions; those that do not keep both codes are ignored.
    """

    #: A list with more generators than this is shared out between the threads.
    most_rows = 24

    def __init__(
        self, n: int, xs: list[int], zs: list[int], symmetries: Iterable[Sequence[int]]
    ) -> None:
        self.n, self.xs, self.zs = n, xs, zs
        self._columns = np.array([gf2.transpose(rows, n) for rows in (xs, zs)], np.int64)
        kept = [
            image
            for image in symmetries
            if all(gf2.rref(pauli.permute(rows, image, 1)) == rows for rows in (xs, zs))
            and pauli.permute(xs, image, 1) != xs
        ]
        # An element acts on X words by the columns that it brings to the pivots.
        moved = np.array(_group(n, kept))[:, [*map(gf2.lowest_bit, xs)]]
        self.group = sorted(set(map(tuple, self._columns[0][moved].tolist())))
        self.low = min(len(self.xs), _BLOCK_BITS)
        self.blocks = 1 << len(self.xs) - self.low
        #: Sums are kept by the qubits that x leaves, the rank listed or -1 for a dual, and weight.
        self.shape = n + 1, len(self.zs) + 2, n + 1
        work = (_NANOSECONDS_PER_X + _NANOSECONDS_PER_ORBIT // len(self.group)) << len(self.xs)
        work += self._words() // len(self.group) // _WORDS_PER_NANOSECOND
        memory = len(self.group) * (16 * len(xs) ** 2 + (16 << self.low)) + 64 * n * n * (
            len(zs) + 2
        )
        self.cost = Cost(memory, _SETUP_NANOSECONDS + work)

    def _words(self) -> int:
        """Predict the words listed for all x: as in random codes, times the excess of a sample."""
        n, rank, rng = self.n, len(self.zs), random.Random(0)

        def usual(left: int) -> int:
            return min(rank, max(left - rank, 0))

        excess = 0
        for _ in range(_SAMPLES):
            x = gf2.combine(self.xs, rng.getrandbits(len(self.xs)))
            left, found = n - x.bit_count(), gf2.rank(z & ~x for z in self.zs)
            excess += 1 << max(min(found, left - found) - usual(left), 0)
        typical = sum(comb(n, left) << usual(left) for left in range(n + 1)) << len(self.xs) >> n
        return typical * excess // _SAMPLES + (len(self.group) << min(rank, n - rank))

    def pieces(self) -> Pieces:
        return Pieces(self._run, self.blocks, ("punctured", self.xs, self.zs, self.group))

    def finish(self, sums: Mapping[int, int]) -> list[list[int]]:
        n, rank = self.n, len(self.zs)
        table = np.zeros(self.shape, object)
        table.flat[list(sums)] = np.array(list(sums.values()), object)
        counts = np.zeros(n + 1, object)
        for left, rows in enumerate(table):
            duals = [count << rank for count in rows[-1, : left + 1]]
            counts[n - left :] += np.array(krawtchouk(duals, 2, 1 << left), object)
            for listed, row in enumerate(rows[:-1]):
                counts[n - left :] += row[: left + 1] << rank - listed
        return [counts.tolist()]

    def _run(self, first: int, last: int) -> Counter[int]:
        columns, moved, places = (
            self._columns,
            np.array(self.group, np.int64),
            np.arange(len(self.xs)),
        )
        # images[g, i] names the image of generator i.
        images = ((moved[:, None] >> places[:, None] & 1) << places).sum(axis=2)
        lows = np.zeros((len(images), 1), np.int64)
        for bit in range(self.low):
            lows = np.hstack([lows, lows ^ images[:, bit, None]])
        total, lock, long = np.zeros(self.shape, np.int64), threading.Lock(), []

        def count_blocks(start: int, stop: int) -> None:
            table = np.zeros(self.shape, np.int64)
            blocks = first + start, first + stop
            found = _count_blocks(columns, images, lows, self.most_rows, table, *blocks)
            with lock:
                total[:] += table
                long.extend(found)

        def list_part(start: int, stop: int) -> None:
            found = np.zeros(self.n + 1, np.int64)
            _list(rows[:dimension], np.zeros(1 << _BLOCK_BITS, np.int64), orbit, found, start, stop)
            with lock:
                total[left, listed] += found

        run_sliced(count_blocks, last - first, self.cost.nanoseconds / self.blocks)
        for x, orbit in long:  # noqa: B007
            rows = np.zeros(64, np.int64)
            left, listed, dimension = _puncture(columns, x, rows, np.zeros((3, 64), np.int64))
            run_sliced(list_part, 1 << max(dimension - _BLOCK_BITS, 0), 1 << _BLOCK_BITS)
        used = np.flatnonzero(total)
        return Counter(dict(zip(used.tolist(), total.flat[used].tolist(), strict=True)))


def _group(n: int, generators: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """List the group of those generators that, one after another, keep it small."""
    group, taken = [tuple(range(n))], list[Sequence[int]]()
    for generator in generators:
        larger, seen = list(group), set(group)
        for element in larger:
            for other in (*taken, generator):
                if len(larger) <= _LARGEST_GROUP:
                    product = tuple([element[place] for place in other])
                    larger += [product] * (product not in seen)
                    seen.add(product)
        if len(group) < len(larger) <= _LARGEST_GROUP:
            group, taken = larger, [*taken, generator]
    return group


@kernel
def _count_blocks(
    columns: Integers,
    images: Integers,
    lows: Integers,
    most_rows: int,
    table: Integers,
    start: int,
    stop: int,
) -> list[tuple[int, int]]:
    """Add the lists of the least words of their orbits. Return those whose list is too long."""
    size, long = lows.shape[1], []
    low_bits = np.int64(trailing_zeros(size))
    least, fixing = np.zeros(size, np.int64), np.zeros(size, np.int64)
    rows, work = np.zeros(64, np.int64), np.zeros((3, 64), np.int64)
    sums = np.zeros(1 << _BLOCK_BITS, np.int64)
    for block in range(start, stop):
        high = (block * _STRIDE << low_bits) & (1 << images.shape[1]) - 1
        count = size
        for low in range(size):
            least[low], fixing[low] = low, 0
        for element in range(len(images)):
            moved, bits, kept = 0, high, 0
            while bits:
                moved ^= images[element, trailing_zeros(bits)]
                bits &= bits - 1
            for index in range(count):
                low = least[index]
                image = moved ^ lows[element, np.uint64(low)]
                least[np.uint64(kept)] = low
                kept += image >= high + low
                if image == high + low:
                    fixing[low] += 1
            if not (count := kept):
                break
        for index in range(count):
            x, orbit = high + least[index], len(images) // fixing[least[index]]
            left, listed, dimension = _puncture(columns, x, rows, work)
            if dimension > most_rows:
                long.append((x, orbit))
            else:
                steps = 1 << max(dimension - _BLOCK_BITS, 0)
                _list(rows[:dimension], sums, orbit, table[left, listed], 0, steps)
    return long


@kernel
def _puncture(columns: Integers, x: int, rows: Integers, work: Integers) -> tuple[int, int, int]:
    """Fill `rows` with the part P of a generator matrix [I | P] of the punctured code or its dual.

    Return the code's length, its rank or else -1 for the dual, and the number of rows.
    """
    pivots, sums, dependent = work[0], work[1], work[2]
    pivots[:] = 0
    rank = nullity = 0
    for qubit in range(columns.shape[1]):
        if popcount(x & columns[0, qubit]) & 1:
            continue
        column, used = columns[1, qubit], 0
        while column and pivots[trailing_zeros(column)]:
            used ^= sums[trailing_zeros(column)]
            column ^= pivots[trailing_zeros(column)]
        if column:
            pivots[trailing_zeros(column)], sums[trailing_zeros(column)] = column, used | 1 << rank
            rank += 1
        else:
            rows[nullity] = dependent[nullity] = used
            nullity += 1
    if nullity <= rank:
        return rank + nullity, -1, nullity
    for row in range(rank):
        rows[row] = 0
        for index in range(nullity):
            rows[row] |= (dependent[index] >> row & 1) << index
    return rank + nullity, rank, rank


@kernel
def _list(
    rows: Integers, sums: Integers, each: int, found: Integers, start: int, stop: int
) -> None:
    """Add `each` at the weight of every word of [I | rows] in some blocks."""
    inner = min(len(rows), _BLOCK_BITS)
    for index in range(1, 1 << inner):
        sums[index] = sums[index & index - 1] ^ rows[trailing_zeros(index)]
    for block in range(start, stop):
        word, counts = first_entry(rows[inner:], block), found[popcount(block ^ block >> 1) :]
        for index in range(1 << inner):
            counts[np.uint64(popcount(index) + popcount(word ^ sums[index]))] += each
