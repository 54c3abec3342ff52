"""An exhaustive search for a lightest logical word, which needs sparse checks and no trellis.

No part of a lightest word is itself in C. So the word grows from any of its letters by adding,
again and again, a letter of some violated check. The search tries each such letter in turn, and
bars it from the later branches. `Rules` lists what else cuts the tree down.

References:
    I. Dumer, A. Kovalev and L. Pryadko, "Distance verification for classical and quantum LDPC
    codes", IEEE Transactions on Information Theory 63, 4675 (2017).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from qtgraph.algebra.limbs import as_words
from qtgraph.codes.problem import Problem
from qtgraph.search.cluster_kernel import explore
from qtgraph.search.cluster_state import DEPTH, LETTER, PATH, STOP, Pieces, Tables
from qtgraph.search.lists import Lists, Unsigned
from qtgraph.search.short_lanes import LANES
from qtgraph.search.signed_bound import empty_batch
from qtgraph.search.symmetry import Symmetry, orbits
from qtgraph.search.tree_digest import tree_digest
from qtgraph.sweep.tables import Integers

NANOSECONDS_PER_STEP = 0.9
_NODE_STEPS, _OVERLAP_STEPS = 60, 20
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


class Progress(NamedTuple):
    """What came of searching some pieces for a while."""

    #: A logical word within the weight, or 0.
    word: int
    unfinished: Pieces
    nanoseconds: float


class ClusterSearch:
    """The search tree of one problem. It can be searched in pieces, in any order and anywhere.

    Examples:
        >>> search = ClusterSearch(Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0]))
        >>> [search.run(weight, search.whole(weight), 1e6).word for weight in (2, 3)]
        [0, 7]
    """

    def __init__(
        self, problem: Problem, symmetries: Sequence[Symmetry] = (), rules: Rules | None = None
    ) -> None:
        self.problem, self.symmetries, self.rules = problem, symmetries, rules or Rules()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Send a worker only the sparse problem, as tables are quicker to build than to send."""
        return ClusterSearch, (replace(self.problem), self.symmetries, self.rules)

    def whole(self, weight: int) -> Pieces:
        """Return the whole tree of a weight, as one piece."""
        pieces = np.zeros((1, PATH + weight + 1), np.int32)
        pieces[0, STOP] = len(self.tables.orbits.starts) - 1
        return pieces[: int(pieces[0, STOP] > 0)]

    def run(self, weight: int, pieces: Pieces, nanoseconds: float, sweeps: int = 0) -> Progress:
        """Search pieces in turn for a logical word of at most this weight, for about this long.

        If no piece of `whole` yields a word, there is none. A word that is found need not be a
        lightest one. With `sweeps`, the `signed_bound` is used too. The pieces stay the same.
        """
        t, budget = self.tables, int(nanoseconds / NANOSECONDS_PER_STEP)
        batch = empty_batch(t.checks, self.problem.check_count, sweeps)
        room = np.zeros((LANES + weight * (LANES if sweeps else 1), PATH + weight + 1), np.int32)
        stack = np.concatenate([pieces[::-1], room])
        letters, length, count, steps = explore(t, batch, weight, stack, len(pieces), budget)
        word = self.problem.word_of(letters[:length].tolist())
        return Progress(word, stack[:count][::-1], steps * NANOSECONDS_PER_STEP)

    @cached_property
    def digest(self) -> str:
        """Two searches with the same digest have the same tree, so they can share pieces."""
        parts = (part if isinstance(part, Lists) else [part] for part in self.tables)
        return tree_digest([explore, Tables, empty_batch], chain.from_iterable(parts))

    @cached_property
    def tables(self) -> Tables:
        problem, rules = self.problem, self.rules
        columns, classes = problem.letter_columns, problem.letter_classes
        size, each = len(columns), problem.letters
        checks = Lists.of(columns)
        members = checks.transposed(problem.check_count)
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
        lengths = np.diff(members.starts).astype(np.int64)
        hashes = _hashes(checks, problem.check_count)
        flips = np.diff(np.append(0, np.cumsum(lengths[checks.values]))[checks.starts])
        return Tables(
            checks,
            members,
            Lists.of(overlaps),
            Lists.of(supports),
            Lists.of(sorted(starts, key=len, reverse=True)),
            _elements(self.symmetries if rules.images else (), size),
            as_words(classes, max(classes).bit_length()),
            np.array(shares, np.int64),
            hashes,
            *_sums(hashes, rules.tabled),
            steps=_NODE_STEPS + 2 * flips + _OVERLAP_STEPS * np.array([*map(len, overlaps)]),
            letters_per_position=each,
            most_checks=reach,
            most_members=int(lengths.max(initial=0)),
            break_ties=rules.ties and each == 1,
        )


def deal(pieces: Pieces, count: int) -> list[Pieces]:
    """Deal pieces into at most `count` shares, after cutting up those nearest the root.

    Examples:
        >>> [share.tolist() for share in deal(np.array([[1, 5, 0, 1]], np.int32), 2)]
        [[[1, 3, 0, 1]], [[1, 5, 0, 3]]]
    """
    depths = pieces[:, DEPTH]
    firsts = pieces[np.arange(len(pieces)), PATH + depths]
    widths, parts = pieces[:, STOP] - firsts, np.ones(len(pieces), np.int64)
    highest = np.argsort(depths, kind="stable")[:count]
    parts[highest] = np.minimum(widths[highest], count)
    origin = np.repeat(np.arange(len(pieces)), parts)
    part = np.arange(len(origin)) - (np.cumsum(parts) - parts)[origin]
    first, stop = (firsts[origin] + widths[origin] * at // parts[origin] for at in (part, part + 1))
    cut = pieces[origin]
    cut[np.arange(len(cut)), PATH + depths[origin]], cut[:, STOP] = first, stop
    # In the order of the tree, a share goes from one piece to the next in few steps.
    cut = cut[np.lexsort(cut[:, PATH:].T[::-1])]
    return [cut[share::count] for share in range(min(count, len(cut)))]


def table_size(problem: Problem, tabled: int) -> int:
    """Return how many sums the table of the last `tabled` letters holds."""
    return math.comb(problem.n * problem.letters + tabled, tabled)


def _elements(generators: Sequence[Symmetry], size: int) -> Unsigned:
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


def _hashes(checks: Lists, check_count: int) -> Integers:
    keys = np.random.PCG64(0).random_raw(check_count).view(np.int64)
    running: Integers = np.bitwise_xor.accumulate(np.concatenate([[0], keys[checks.values]]))
    return running[checks.starts[1:]] ^ running[checks.starts[:-1]]


def _sums(hashes: Integers, tabled: int) -> tuple[np.ndarray, Integers]:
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
