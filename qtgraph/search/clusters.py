"""An exhaustive search for a lightest logical word, which needs sparse checks and no trellis.

No part of a lightest word is itself in C. So the word grows from any of its letters by adding,
again and again, a letter of some violated check. The search tries each such letter in turn, and
bars it from the later branches. `Rules` lists what else cuts the tree down.

References:
    I. Dumer, A. Kovalev and L. Pryadko, "Distance verification for classical and quantum LDPC
    codes", IEEE Transactions on Information Theory 63, 4675 (2017).
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from qtgraph.algebra.limbs import as_words
from qtgraph.codes.problem import Problem
from qtgraph.search.cluster_kernel import FOUND, LETTER, PAUSED, Indices, Numbers, Tables, explore
from qtgraph.search.symmetry import Symmetry, orbits
from qtgraph.search.tree_digest import tree_digest

NANOSECONDS_PER_STEP = 0.9
_MOST_IMAGES = 1 << 23


@dataclass(frozen=True)
class Rules:
    """The pruning rules. Each is right alone and with any others, and tests hold them to that."""

    #: A violated check costs at least 1/h letters, if none of its letters clears more than h.
    shares: bool = True
    #: A lightest word covers at most half of a stabilizer, or their product would be lighter.
    halves: bool = True
    #: If it covers exactly half, the product is as light. That is ruled out when the product would
    #: contain a letter which was barred before the word met the stabilizer.
    ties: bool = True
    #: When the branches that begin with some letters are finished, so are all their images under
    #: the symmetries. Without this, only the orbits of the first letter are used.
    images: bool = True
    #: The last letters, up to this many, must have a syndrome that occurs in a table of such sums.
    tabled: int = 1


class Piece(NamedTuple):
    """A part of the search tree: for each depth, the first branch and the end of the branches."""

    cursor: tuple[int, ...]
    stops: tuple[int, ...]


class Outcome(NamedTuple):
    """What came of searching some pieces for a while."""

    #: A logical word within the weight, or 0.
    word: int
    unfinished: list[Piece]
    nanoseconds: float


class ClusterSearch:
    """The search tree of one problem. It can be searched in pieces, in any order and anywhere.

    Examples:
        >>> search = ClusterSearch(Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0]))
        >>> [search.run(weight, [search.whole], 1e6).word for weight in (2, 3)]
        [0, 7]
    """

    def __init__(
        self, problem: Problem, symmetries: Sequence[Symmetry] = (), rules: Rules | None = None
    ) -> None:
        self.problem, self.symmetries, self.rules = problem, symmetries, rules or Rules()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Send a worker only the sparse problem, as tables are quicker to build than to send."""
        return ClusterSearch, (replace(self.problem), self.symmetries, self.rules)

    @property
    def whole(self) -> Piece:
        return Piece((0,), (len(self.tables.orbits_at) - 1,))

    def run(self, weight: int, pieces: Sequence[Piece], nanoseconds: float) -> Outcome:
        """Search pieces in turn for a logical word of at most this weight, for about this long.

        If no piece of `whole` yields a word, there is none. A word that is found need not be a
        lightest one.
        """
        cursor, stops = np.zeros((2, weight + 1), np.int64)
        path = np.zeros(weight + 1, np.uint32)
        budget, spent = int(nanoseconds / NANOSECONDS_PER_STEP), 0
        word, pending = 0, list(reversed(pieces))
        while pending and not word and spent <= budget:
            piece = pending.pop()
            given = len(piece.cursor)
            cursor[:given], stops[:given] = piece
            end, length, steps = explore(
                self.tables, weight, cursor, stops, given, budget - spent, path
            )
            spent += steps
            if end == FOUND:
                word = self.problem.word_of(path[:length].tolist())
            elif end == PAUSED:
                pending.append(Piece(*(tuple(row[:length].tolist()) for row in (cursor, stops))))
        return Outcome(word, pending[::-1], spent * NANOSECONDS_PER_STEP)

    @cached_property
    def digest(self) -> str:
        """Two searches with the same digest have the same tree, so they can share pieces."""
        return tree_digest([explore], self.tables)

    @cached_property
    def tables(self) -> Tables:
        problem, rules = self.problem, self.rules
        columns, classes = problem.letter_columns, problem.letter_classes
        size, each = len(columns), problem.letters
        members: list[list[int]] = [[] for _ in range(problem.check_count)]
        for letter, column in enumerate(columns):
            for check in column:
                members[check].append(letter)
        supports = [problem.letters_of(word) for word in problem.stabilizers if rules.halves]
        overlaps: list[list[int]] = [[] for _ in range(size)]
        for index, support in enumerate(supports):
            for letter in support:
                for other in range(letter - letter % each, letter - letter % each + each):
                    overlaps[other].append(2 * index + (other == letter))
        # A logical word has a letter that changes the class, so only their orbits need a start.
        starts = [o for o in orbits(self.symmetries, size) if any(classes[a] for a in o)]
        reach = max(map(len, columns))
        shares = [(size + 1) * LETTER, *(LETTER // h * rules.shares for h in range(1, reach + 1))]
        checks, checks_at = _flat(columns)
        hashes = _hashes(checks, checks_at, problem.check_count)
        return Tables(
            checks,
            checks_at,
            *_flat(members),
            *_flat(overlaps),
            *_flat(supports),
            *_flat(sorted(starts, key=len, reverse=True)),
            _elements(self.symmetries if rules.images else (), size),
            as_words(classes, max(classes).bit_length()),
            np.array(shares, np.int64),
            hashes,
            *_sums(hashes, rules.tabled),
            letters_per_position=each,
            reach=reach,
            longest=max(map(len, members), default=0),
            break_ties=rules.ties and each == 1,
        )


def split(pieces: Iterable[Piece], count: int) -> list[Piece]:
    """Halve the pieces that fork nearest the root, until there are `count` or none can be halved.

    Examples:
        >>> split([Piece((0, 1), (1, 5))], 2)
        [Piece(cursor=(0, 1), stops=(1, 3)), Piece(cursor=(0, 3), stops=(1, 5))]
    """

    def ranked(piece: Piece) -> tuple[float, int, Piece]:
        gaps = enumerate(stop - first for first, stop in zip(*piece, strict=True))
        depth, gap = next((item for item in gaps if item[1] > 1), (math.inf, 0))
        return depth, -gap, piece

    heap = sorted(map(ranked, pieces))
    while heap and len(heap) < count and heap[0][0] < math.inf:
        fork, _, (cursor, stops) = heapq.heappop(heap)
        depth = int(fork)
        middle = (cursor[depth] + stops[depth]) // 2
        heapq.heappush(heap, ranked(Piece(cursor, (*stops[:depth], middle, *stops[depth + 1 :]))))
        heapq.heappush(heap, ranked(Piece((*cursor[:depth], middle), stops[: depth + 1])))
    return sorted(piece for _, _, piece in heap)


def table_size(problem: Problem, tabled: int) -> int:
    """Return how many sums the table of the last `tabled` letters holds."""
    return math.comb(problem.n * problem.letters + tabled, tabled)


def _flat(lists: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    starts = np.fromiter(accumulate(map(len, lists), initial=0), np.uint32)
    return np.fromiter(chain.from_iterable(lists), np.uint32), starts


def _elements(generators: Sequence[Symmetry], size: int) -> Indices:
    """List the group as [letter, element], without the identity, or as much of it as is of use."""
    most = min(4 * size, _MOST_IMAGES // size)
    found = [np.arange(size, dtype=np.uint32)]
    seen = {hash(found[0].tobytes())}
    moves = [np.array(generator, np.uint32) for generator in generators]
    for element in found:
        for move in moves if len(found) <= most else ():
            if (key := hash((product := move[element]).tobytes())) not in seen:
                seen.add(key)
                found.append(product)
    return np.array(found)[1:].T.copy()


def _hashes(checks: Indices, checks_at: Indices, check_count: int) -> Numbers:
    keys = np.random.PCG64(0).random_raw(check_count).view(np.int64)
    running: Numbers = np.bitwise_xor.accumulate(np.concatenate([[0], keys[checks]]))
    return running[checks_at[1:]] ^ running[checks_at[:-1]]


def _sums(hashes: Numbers, tabled: int) -> tuple[np.ndarray, Numbers]:
    """Mark the hashes of all sums of at most 1, 2, ... `tabled` letters."""
    counts = [math.comb(len(hashes) + length, length) for length in range(1, tabled + 1)]
    masks = np.array([(8 << count.bit_length()) - 1 for count in counts], np.int64)
    table = np.zeros((tabled, int(masks.max(initial=0)) // 8 + 1), np.uint8)
    # Sums are listed by their last letter, so those of the first i letters are `sums[:ends[i]]`.
    sums, ends = np.zeros(1, np.int64), [1] * len(hashes)
    for row, mask in zip(table, masks, strict=True):
        parts = [sums[:1], *(sums[:end] ^ key for end, key in zip(ends, hashes, strict=True))]
        sums, ends = np.concatenate(parts), list(accumulate(map(len, parts)))[:-1]
        marked = np.zeros(mask + 1, np.bool_)
        marked[sums & mask] = True
        row[: (mask + 1) // 8] = np.packbits(marked, bitorder="little")
    return table, masks
