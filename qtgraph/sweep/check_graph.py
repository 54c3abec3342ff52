"""Independent errors and the checks that they flip, laid out for a pruned sweep.

A *position* is a qubit or a fault. It has its likeliest value, which flips nothing here, and one
or three other *letters*; the third is the product of the first two. A *link* joins a position to a
check, and its mask has a bit for each letter that flips the check. A check is *open* from its first
position to its last. The time and memory taken here are nearly linear in the number of links.
"""

import heapq
import random
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import Words, pack
from qtgraph.codes.problem import Problem
from qtgraph.sweep.tables import Bytes, Floats, Integers

Indices = NDArray[np.uint32]

# Greedy orders are tried until they have visited this many links, but at most so many times.
_GREEDY_LINKS, _GREEDY_TRIES = 200_000, 24
# An order is worth using if it has at most this factor more open checks than the best.
_NEARLY_BEST = 1.1


class Links(NamedTuple):
    """A sparse table. Row r has the entries from `starts[r]` up to `starts[r + 1]`."""

    starts: Indices
    targets: Indices
    masks: Bytes

    @classmethod
    def of_lists(cls, rows: Sequence[Sequence[int]]) -> Self:
        """Build from each row's targets, for positions that have one letter."""
        starts = np.cumsum([0, *map(len, rows)], dtype=np.uint32)
        targets = np.fromiter(chain.from_iterable(rows), np.uint32, int(starts[-1]))
        return cls(starts, targets, np.ones(len(targets), np.uint8))

    def rows(self) -> Integers:
        """Return the row of each entry."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def total(self, rows: Integers, width: int) -> Words:
        """Return the sum of some rows, as one packed vector."""
        return pack((np.bincount(self.taken(rows).targets, minlength=width) & 1).astype("u1")[None])

    def taken(self, rows: Integers) -> "Links":
        """Return the table of these rows, in this order."""
        counts = np.diff(self.starts)[rows]
        starts = np.append(0, np.cumsum(counts, dtype=np.int64))
        entries = np.arange(starts[-1]) + np.repeat(self.starts[rows] - starts[:-1], counts)
        return Links(starts.astype(np.uint32), self.targets[entries], self.masks[entries])


class CheckGraph(NamedTuple):
    """What is swept, in any order."""

    checks: int
    #: [position, letter]: the log of its probability over that of the likeliest value.
    log_odds: Floats
    to_checks: Links
    #: To the bits that tell the logical classes apart.
    to_classes: Links
    #: To the bits of the answer, which each state carries along.
    to_answers: Links

    @classmethod
    def of(cls, problem: Problem, log_channels: Floats, answers: Sequence[Sequence[int]]) -> Self:
        """Build from log probabilities [position, value], and the answer's bits for each bit."""
        ranked = np.argsort(-log_channels, axis=1, kind="stable")
        # The likeliest value, and the two that come next, give all four.
        letters = ranked[:, 1:3] ^ ranked[:, :1]
        if problem.bits == 2:
            letters = np.column_stack([letters, letters[:, 0] ^ letters[:, 1]])
        log_odds = np.take_along_axis(log_channels, letters ^ ranked[:, :1], axis=1)
        log_odds -= log_channels.max(axis=1, keepdims=True)
        # A qubit with one possible error has only its first letter, and one with none has none.
        possible = np.array([0, 1, 7, 7])[np.isfinite(log_odds).sum(axis=1)]
        holds_bit = letters[:, None] >> np.arange(problem.bits)[:, None] & 1
        bit_masks = (holds_bit @ (1, 2, 4)[: problem.letters] & possible[:, None]).ravel()

        def links(columns: Sequence[Sequence[int]]) -> Links:
            table = Links.of_lists(columns)
            bits = table.rows()
            pairs = bits // problem.bits << 32 | table.targets
            keys, places = np.unique(pairs, return_inverse=True)
            masks = np.zeros(len(keys), np.uint8)
            np.bitwise_xor.at(masks, places, bit_masks[bits].astype(np.uint8))
            keys, masks = keys[masks > 0], masks[masks > 0]
            starts = np.searchsorted(keys >> 32, np.arange(problem.n + 1))
            return Links(starts.astype(np.uint32), keys.astype(np.uint32), masks)

        classes = [[*gf2.set_bits(value)] for value in problem.classes]
        return cls(problem.check_count, log_odds, *map(links, (problem.columns, classes, answers)))

    def taken(self, positions: Integers) -> "CheckGraph":
        tables = (links.taken(positions) for links in self[2:])
        return CheckGraph(self.checks, self.log_odds[positions], *tables)


class Layout(NamedTuple):
    """A graph in one order, as the kernels read it."""

    log_odds: Floats
    to_checks: Links
    to_answers: Links
    #: [position, letter]: a random linear hash of the checks and class bits that it flips.
    keys: Words
    #: For each link, 1 - 2 Pr(the position flips the check), under the noise alone.
    biases: NDArray[np.float32]
    #: For each check: its first and last position, and its bit in a state while it is open.
    firsts: Integers
    lasts: Integers
    slots: Indices
    #: Sets of checks whose sum is settled: rows 2t and 2t + 1 by position t. A row may be empty.
    settled: Links
    #: Sets of checks whose sum is always zero.
    relations: Links


def good_orders(graph: CheckGraph) -> list[Integers]:
    """Return two or more orders of the positions in which few checks are open, the best first."""
    natural = np.arange(graph.checks)
    orders = [_by_checks(graph, ranks) for ranks in (natural, natural[::-1])]
    orders += [_by_checks(graph, ranks) for ranks in _greedy_ranks(graph)]
    given = np.arange(len(graph.log_odds))
    orders += [given, given[::-1]]
    rows, scores = graph.to_checks.rows(), []
    for order in orders:
        firsts, lasts = _ranges(graph.to_checks.targets, np.argsort(order)[rows], graph.checks)
        scores.append(np.maximum(lasts - firsts, 0).sum())
    ranked = np.argsort(scores, kind="stable")
    good = sum(score <= _NEARLY_BEST * min(scores) for score in scores)
    return [orders[index] for index in ranked[: max(good, 2)]]


def lay_out(graph: CheckGraph, order: Integers) -> Layout:
    """Put the positions into an order, and find when each check opens and closes."""
    graph = graph.taken(order)
    links, letters = graph.to_checks, np.arange(graph.log_odds.shape[1])
    rows = links.rows()
    keys = np.zeros(graph.log_odds.shape, np.uint64)
    for seed, table in enumerate((links, graph.to_classes)):
        # One seed for all orders, so that a logical class has the same hash in each.
        hashes = np.random.PCG64(seed).random_raw(int(table.targets.max(initial=0)) + 1)
        flips = (table.masks[:, None] >> letters & 1).astype(np.uint64)
        np.bitwise_xor.at(keys, table.rows(), hashes[table.targets, None] * flips)
    odds = np.exp(graph.log_odds)
    flipped = (odds[rows] * (links.masks[:, None] >> letters & 1)).sum(axis=1)
    biases = 1 - 2 * flipped / (1 + odds.sum(axis=1))[rows]
    firsts, lasts = _ranges(links.targets, rows, graph.checks)
    return Layout(
        graph.log_odds,
        links,
        graph.to_answers,
        keys,
        biases.astype(np.float32),
        firsts,
        lasts,
        _slots(firsts, lasts),
        *_settled_sums(graph),
    )


def _ranges(groups: NDArray[np.integer], values: Integers, count: int) -> tuple[Integers, Integers]:
    """Return the least and the largest value of each group; for an empty one, 2^62 and -1."""
    least, largest = np.full(count, 1 << 62), np.full(count, -1)
    np.minimum.at(least, groups, values)
    np.maximum.at(largest, groups, values)
    return least, largest


def _by_checks(graph: CheckGraph, ranks: Integers) -> Integers:
    """Order the positions so that the checks close in the order of their ranks."""
    links = graph.to_checks
    return np.lexsort(_ranges(links.rows(), ranks[links.targets], len(graph.log_odds))[::-1])


def _by_check(graph: CheckGraph) -> tuple[Integers, list[int]]:
    """Return the links sorted by their check, and where each check's links begin."""
    targets = graph.to_checks.targets
    starts = np.cumsum(np.bincount(targets, minlength=graph.checks)).tolist()
    return np.argsort(targets, kind="stable"), [0, *starts]


def _greedy_ranks(graph: CheckGraph) -> Iterator[Integers]:
    """Yield orders of the checks that always close one with the fewest positions left."""
    links, rng = graph.to_checks, random.Random(0)
    entries, starts = _by_check(graph)
    members, targets, ends = (
        links.rows()[entries].tolist(),
        links.targets.tolist(),
        links.starts.tolist(),
    )
    for _ in range(min(1 + _GREEDY_LINKS // (len(targets) + graph.checks + 1), _GREEDY_TRIES)):
        left = [stop - start + rng.random() / 2 for start, stop in pairwise(starts)]
        queue = sorted((count, check) for check, count in enumerate(left))
        ranks: dict[int, int] = {}
        taken = [False] * len(graph.log_odds)
        while queue:
            if (check := heapq.heappop(queue)[1]) in ranks:
                continue
            ranks[check], touched = len(ranks), []
            for position in members[starts[check] : starts[check + 1]]:
                if not taken[position]:
                    taken[position] = True
                    touched += targets[ends[position] : ends[position + 1]]
            for other in touched:
                left[other] -= 1
            for other in set(touched):
                heapq.heappush(queue, (left[other], other))
        yield np.argsort(np.array(list(ranks), np.int64))


def _slots(firsts: Integers, lasts: Integers) -> Indices:
    """Give each check a bit of the state, which no other check has while it is open."""
    slots = np.zeros(len(firsts), np.uint32)
    held: list[tuple[int, int]] = []
    for check in np.argsort(firsts)[: np.count_nonzero(lasts >= 0)].tolist():
        slot = heapq.heappop(held)[1] if held and held[0][0] < firsts[check] else len(held)
        heapq.heappush(held, (int(lasts[check]), slot))
        slots[check] = slot
    return slots


def _settled_sums(graph: CheckGraph) -> tuple[Links, Links]:
    """Bring the checks to echelon form from the right, and return the sum that ends in each column.

    A state that passes these tests can always be completed, just as in a minimal trellis. Testing
    only the checks as given would fill the sweep with states that are bound to fail later.
    """
    entries, starts = _by_check(graph)
    links = graph.to_checks
    # Position t has the columns 2t and 2t + 1, for its first two letters.
    present = links.masks[entries, None] >> np.arange(2) & 1 > 0
    columns = (2 * links.rows()[entries, None] + (0, 1))[present].tolist()
    bounds = np.append(0, np.cumsum(present.sum(axis=1)))[starts].tolist()
    # Bit i of a row is its entry i columns before its last, so a short row is a small number.
    pivots: dict[int, tuple[int, set[int]]] = {}
    relations = []
    for check, (start, stop) in enumerate(pairwise(bounds)):
        last = columns[stop - 1] if stop > start else 0
        row, summed = sum(1 << last - column for column in columns[start:stop]), {check}
        while row and last in pivots:
            other = pivots[last]
            # The shorter row stays, which keeps later sums short.
            if row.bit_length() < other[0].bit_length():
                pivots[last] = row, summed
            row, summed = row ^ other[0], summed ^ other[1]
            if row:
                shift = gf2.lowest_bit(row)
                row, last = row >> shift, last - shift
        if row:
            pivots[last] = row, summed
        else:
            relations.append(list(summed))
    sums: list[Sequence[int]] = [()] * (2 * len(graph.log_odds))
    for last, (_, summed) in pivots.items():
        sums[last] = list(summed)
    return Links.of_lists(sums), Links.of_lists(relations)
