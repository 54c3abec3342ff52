"""The essential words of a group: those that are no product of lighter words.

They generate the group and do not depend on its generators. They are listed one weight at a time,
and each list is proved complete: by the cluster listing where the group has sparse checks, or by
Brouwer and Zimmermann's bound.

References:
    M. Grassl, "Searching for linear codes with large minimum distance" (2006).
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import Words, as_integers, as_words, limb_count
from qtgraph.codes.problem import Problem
from qtgraph.equivalence import row_sums
from qtgraph.equivalence.row_sums import COUNT, STOP, WEIGHT, InformationSet, LightestWords
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import Budget, Cost, current_limits
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.letters import letter_table, linear_image, weights_of
from qtgraph.search.listing import ClusterListing
from qtgraph.search.prepared import Prepared

Result = TypeVar("Result")

_SECOND = 10**9
_MOST_WORDS, _HEAVIEST_USEFUL_CHECK = 1 << 20, 32
# What a step may cost although the whole list looks hopeless: a lighter word may yet turn up.
_TRIAL_NANOSECONDS = _SECOND // 8
ADVICE = "Raise the limits with --max-seconds or --max-memory."


def spend(budget: Budget, cost: Cost, subject: str) -> None:
    """Count a step against the job's budget, or refuse it."""
    with budget.remainder():
        cost.require(subject, ADVICE)
    budget.spent += cost.nanoseconds


class Group:
    """A group of Pauli words (2 bits a position) or of binary words, and the budget for it."""

    def __init__(self, n: int, bits: int, rows: Sequence[int], budget: Budget) -> None:
        self.n, self.bits, self.budget = n, bits, budget
        self.alphabet = pauli.PAULI if bits == 2 else "IX"
        self.weight = partial(pauli.weight, length=n) if bits == 2 else int.bit_count
        #: The lightest generators that are known, lightest first.
        self.rows = sorted(set(rows) - {0}, key=lambda row: (self.weight(row), row))
        self.basis = gf2.extend_basis((), self.rows)
        # One round tells whether dense generators hide anything light.
        is_dense = self.entries > _HEAVIEST_USEFUL_CHECK * len(self.rows)
        self._searches = [1] * is_dense + [8, 30, 100]

    @cached_property
    def _prepared(self) -> Prepared:
        return Prepared(Problem.from_rows(self.n, self.alphabet, self.rows, []))

    def lighten(self, nanoseconds: float) -> None:
        """Look for lighter generators, in ever longer searches, for as long as that pays."""
        while self._searches and 4 * len(self.rows) < self.entries < nanoseconds / 1000:
            if (cost := self._prepared.lightening_nanoseconds(self._searches[0])) > nanoseconds:
                return
            before, rounds = self.rows, self._searches.pop(0)
            self.rows = sorted(self._prepared.lighten(rounds).check_rows, key=self.weight)
            self.budget.spent += cost
            if {*self.rows} <= {*before} or self.weight(self.rows[0]) > _HEAVIEST_USEFUL_CHECK:
                self._searches = []

    @property
    def entries(self) -> int:
        return sum(map(self.weight, self.rows))

    def duals(self, rows: Sequence[int]) -> list[int]:
        """Turn words into the checks that they measure, or back."""
        return [pauli.swap_xz(row, self.n) for row in rows] if self.bits == 2 else [*rows]


def essential_words(group: Group, partner: Group) -> Iterator[list[int]]:
    """Yield the essential words of weight 1, then of weight 2, and so on up to the heaviest.

    `partner` may commute with the group and have sparse generators, which then serve as checks.
    Raises TooLargeError when the next list cannot be proved complete within the limits.

    >>> group = Group(3, 2, [0b1, 0b10101], Budget())
    >>> [[pauli.spell(word, 3) for word in words] for words in essential_words(group, group)]
    [['XII'], ['IXX']]
    """
    search, weight = _Search(group, partner), 0
    while len(search.lighter) < len(group.basis):
        weight += 1
        yield (words := search.words_of(weight))
        if words:
            search.add(words)


def sampled_words(group: Group, partner: Group) -> Iterator[list[int]]:
    """Yield what `essential_words` very likely would, from random information sets.

    Nothing is proved, so the lists can only suggest a map, which must then be checked.
    """
    search, rng, n, reached = _Search(group, partner), random.Random(0), group.n, 0
    budget, reducing = group.budget, 300 * n * len(group.basis)
    stop, subject = budget.spent + min(budget.left, 60 * _SECOND), "Sampling takes too long"
    while len(search.lighter) < len(group.basis):
        found, seen, hits, weight = search.found, set[int](), 0, n
        trial = budget.spent + 4 * _TRIAL_NANOSECONDS
        # A word is hardly missed once the others have each turned up many times.
        while not seen or hits < len(seen) * (8 + math.log(len(seen))):
            spend(budget, Cost(0, reducing), subject)
            form = InformationSet(n, group.bits, group.basis, rng.sample(range(n), n))
            most = max(1, sum(cost <= 4 * reducing for cost in form.costs[1:]))
            search.sum_rows(form, 0, most)
            if found.state[WEIGHT] < weight:
                seen, hits, weight = set(), 0, int(found.state[WEIGHT])
            seen.update(words := _words(found))
            hits, found.state[COUNT] = hits + len(words), 0
            # The chance that a word of this weight has so few letters on the information set.
            size = min(form.teams, n)
            ways = (
                math.comb(size, t) * math.comb(n - size, weight - t)
                for t in range(min(most, weight) + 1)
            )
            chance = sum(ways) / math.comb(n, weight)
            is_hopeless = 8 * reducing > chance * (stop - budget.spent)
            if budget.spent > (trial if is_hopeless else stop):
                raise TooLargeError("The code's lightest checks are too hard to find.")
        yield from [[]] * (weight - reached - 1)
        yield sorted(seen)
        reached = weight
        search.add([*seen])


class _Search:
    """Lists the lightest words outside the subgroup `lighter`, by the cheaper of two methods."""

    def __init__(self, group: Group, partner: Group) -> None:
        self.group, self.partner, self.budget = group, partner, group.budget
        self.width, self.lighter = group.n * group.bits, gf2.Basis()
        self.size = group.n * len(group.basis)
        self.sets: list[InformationSet] = []
        #: The least weight of a word that satisfies the partner's checks but is not in the group.
        self.logical_weight = math.inf
        self.add([])

    def add(self, words: Sequence[int]) -> None:
        """Take words into the subgroup, and start again."""
        self.lighter.extend(words)
        if len(self.lighter) == len(self.group.basis) > 0:
            return
        spend(self.budget, Cost(0, 20 * self.size), "The code has too many weights of checks")
        self.classes = _classes([*self.lighter.pivots.values()], self.width)
        memory = current_limits().max_memory
        room = int(min(_MOST_WORDS, memory // (64 * self.group.n), self.budget.left / 10**5))
        table = np.empty((room + 1, limb_count(self.width)), np.uint64)
        state = np.array([self.group.n, 0, 0])
        self.found = LightestWords(as_words(self.classes, self.width), table, state)
        #: How many teams of each information set have been summed.
        self.done = [0] * len(self.sets)

    def words_of(self, weight: int) -> list[int]:
        """Return the words of a weight outside the subgroup. None may be lighter."""
        group, budget, state = self.group, self.budget, self.found.state
        if not self.sets:
            # On a long sparse code, the information sets would cost more than all the clusters.
            setup = 600 * self.size
            if setup > _SECOND // 50 and (words := self.by_clusters(weight, setup)) is not None:
                return words
            spend(budget, Cost(0, setup), "The code's checks are too many to list")
            self.make_sets()
        upper, cost, whole, goal = self.forecast(weight)
        if cost > 100 * self.size and whole > 2000 * self.size:
            for one in (group, self.partner):
                one.lighten(min(budget.left / 20, max(_TRIAL_NANOSECONDS, 4000 * self.size)))
            upper, cost, whole, goal = self.forecast(weight)
        # A near miss gets a closer look.
        trial = min(
            budget.left / 20, _TRIAL_NANOSECONDS * (40 if whole // 1000 < budget.left else 1)
        )
        if cost > _SECOND // 100:
            longest = max(trial, min(budget.left, 1e18) / 8 ** min(upper - weight, 20))
            if (words := self.by_clusters(weight, min(cost // 4, longest))) is not None:
                return words
        if cost > trial:
            with budget.remainder():
                subject = f"Listing all the code's checks up to weight {upper} takes too long"
                Cost(0, whole).require(subject, ADVICE)
        for form, first, last in zip(self.sets, self.done, goal, strict=True):
            self.sum_rows(form, first, last)
        self.done = goal
        return _words(self.found) if state[WEIGHT] == weight else []

    def make_sets(self) -> None:
        group, unused, rank = self.group, list(range(self.group.n)), len(self.group.basis)
        while not self.sets or (16 < rank < 4 * len(unused) and 4 * self.sets[-1].spare < rank):
            self.sets.append(InformationSet(group.n, group.bits, group.basis, unused))
        self.done = [0] * len(self.sets)

    def forecast(self, weight: int) -> tuple[int, int, int, list[int]]:
        """Return the least known weight, the cost up to `weight` and up to that, and the plan."""
        state = self.found.state
        known = self.group.weight(next(row for row in self.group.rows if row not in self.lighter))
        if known < state[WEIGHT]:
            state[WEIGHT], state[COUNT] = known, 0
        upper = int(state[WEIGHT])
        cost, goal = row_sums.plan(self.sets, self.done, weight)
        return upper, cost, row_sums.plan(self.sets, self.done, upper)[0], goal

    def sum_rows(self, form: InformationSet, first: int, last: int) -> None:
        """Try the sums over more than `first` teams and at most `last`."""
        found, bits = self.found, self.group.bits
        self.budget.spent += form.costs[last] - form.costs[first]
        for teams in range(first + 1, last + 1):
            step = partial(row_sums.try_sums, form.terms, form.following, teams, bits, found)
            if form.costs[teams] < _SECOND // 10:
                step()
            else:
                label = f"Listing the checks up to weight {found.state[WEIGHT]}"
                interruptibly(label, step, lambda: found.state.put(STOP, 1))

    def by_clusters(self, weight: int, nanoseconds: float) -> list[int] | None:
        """List the words by growing them along checks, or return None if that takes too long.

        An essential word has no part that is in the group. Nor has it a logical part, if those all
        weigh over half as much. Then the heavy checks that exclude logical words can be left out.
        """
        group, checks = self.group, self.checks()
        if 2 * self.logical_weight <= weight:
            checks = checks + gf2.extend_basis(checks, gf2.nullspace(group.basis, self.width))
        setup = 1000 * (self.width + sum(row.bit_count() for row in checks))
        if (nanoseconds := min(nanoseconds, self.budget.left) - setup) <= 0:
            return None
        sparse = Problem.from_rows(group.n, group.alphabet, checks, [])
        problem = Problem(group.alphabet, sparse.columns, self.classes, sparse.check_count)
        found, work = ClusterListing(problem, distance=weight).indivisible(int(nanoseconds))
        self.budget.spent += setup + work
        if found is None:
            return None
        is_logical = linear_image(self.own_classes, found).any(axis=1)
        lightest = weights_of(found[is_logical]).min(initial=weight + 1)
        if 2 * lightest <= weight:
            self.logical_weight = int(lightest)
            return self.by_clusters(weight, nanoseconds)
        found = found[~is_logical]
        _require_room(self.found, len(found), weight)
        return sorted(map(problem.word_of, found.tolist()))

    def checks(self) -> list[int]:
        """Return light checks that every word of the group satisfies."""
        group = self.group
        if not self.commutes:
            dual = group.duals(gf2.nullspace(group.basis, self.width))
            self.partner, self.commutes = Group(group.n, group.bits, dual, self.budget), True
        # Dense generators may hide sparse ones.
        if self.partner.rows and self.partner.weight(self.partner.rows[-1]) > 12:
            self.partner.lighten(min(self.budget.left / 20, 4000 * self.size))
        return group.duals(self.partner.rows)

    @cached_property
    def commutes(self) -> bool:
        columns = gf2.transpose(self.group.basis, self.width)
        return not any(gf2.combine(columns, row) for row in self.group.duals(self.partner.basis))

    @cached_property
    def own_classes(self) -> Words:
        return letter_table(_classes(self.group.basis, self.width), self.group.bits)


def _classes(rows: Sequence[int], width: int) -> list[int]:
    """Return what each bit adds to a word's remainder modulo these rows."""
    classes = [1 << bit for bit in range(width)]
    for row in gf2.rref(rows):
        classes[gf2.lowest_bit(row)] ^= row
    return classes


def _words(found: LightestWords) -> list[int]:
    weight, count = found.state[:2].tolist()
    _require_room(found, count, weight)
    return sorted(set(as_integers(found.words[:count])))


def _require_room(found: LightestWords, count: int, weight: int) -> None:
    if count > (room := len(found.words)):
        raise TooLargeError(
            f"The code has too many checks of weight {weight} to label (over {room - 1:,})."
        )


def interruptibly(label: str, step: Callable[[], Result], stop: Callable[[], object]) -> Result:
    """Run a kernel in another thread, so that Ctrl-C can call `stop`."""
    results = []
    with task(label, None):
        run_sliced(lambda *_: results.append(step()), 1, _SECOND, cancel=stop)
    return results[0]
