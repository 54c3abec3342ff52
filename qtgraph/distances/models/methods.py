"""The two methods that only models have: bounds from reductions, and words from windows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from qtgraph.codes.problem import Problem
from qtgraph.distances.brouwer_zimmermann import BrouwerZimmermann
from qtgraph.distances.method import TRIVIAL, Bounds, Method, Settings
from qtgraph.distances.models.reductions import Coordinates, Reduction, find_reductions
from qtgraph.distances.models.witnesses import lift, search_window
from qtgraph.distances.pruned_trellis import PrunedTrellis
from qtgraph.distances.scheduler import SLICE, Search
from qtgraph.distances.trellis import TrellisSweep
from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.progress import pulse
from qtgraph.search.information_sets import InformationSetSearch, Walk, elimination_work

_SHORTEST_STEP = 5e6
_EXPLORING = 20
# The ordinary information sets serve a model with so few faults.
_FEW_FAULTS = 500
# On more faults these methods take long to set up, once for each reduction, and do not win.
_FOR_FEW_FAULTS = frozenset({TrellisSweep.name, PrunedTrellis.name, BrouwerZimmermann.name})

#: For each problem, its lists of reductions.
ReductionLists = Mapping[Problem, Sequence[Sequence[Reduction]]]


class Reductions(Method):
    """Runs a search of its own on each list of reductions, and lifts the words that it finds."""

    name = "reductions"

    def __init__(self, bounds: Bounds, reductions: ReductionLists) -> None:
        super().__init__(bounds)
        # A reduction that changes nothing would only repeat the search on the problem itself.
        self._lists = [
            parts
            for parts in reductions[self.problem]
            if bounds.settings.only == self.name
            or any(part.problem.check_count < self.problem.check_count for part in parts)
        ]

    @cached_property
    def _searches(self) -> dict[Search, Sequence[Reduction]]:
        searches = {}
        for parts in self._lists:
            settings = replace(self.bounds.settings, only=None)
            if max(part.problem.n for part in parts) > _FEW_FAULTS:
                settings = replace(settings, exclude=settings.exclude | _FOR_FEW_FAULTS)
            searches[Search([part.problem for part in parts], settings)] = parts
        return searches

    def _cost(self, search: Search, lower: int) -> float:
        """A reduction with a lighter word can never prove the bound."""
        search.ceiling = min(search.ceiling, self.bounds.target)
        if search.upper < lower:
            return math.inf
        cost = search.forecast(lower)
        if cost == math.inf:
            return cost
        # A forecast over several weights is rough, so take the cheap steps that sharpen it.
        return min(cost, _preparing(search), _EXPLORING * search.forecast(search.lower + 1))

    def forecast(self, lower: int) -> float:
        return min((self._cost(search, lower) for search in self._searches), default=math.inf)

    def advance(self, work: float) -> float:
        search = min(self._searches, key=lambda one: self._cost(one, self.bounds.lower + 1))
        if _preparing(search) < search.forecast(self.bounds.lower + 1):
            return search.preparation.advance()
        before = search.upper
        done = search.advance(work, persist=True)
        if search.upper < min(before, self.bounds.upper) and search.best.witness:
            part = self._searches[search][search.bounds.index(search.best)]
            word, lifting = lift(part, search.best.witness, 0)
            done += lifting
            if word:
                self.bounds.offer(word)
        self._pass_on(search)
        return done

    def state(self) -> Any:
        return [search.state() for search in self._searches]

    def restore(self, state: Any) -> None:
        for search, saved in zip(self._searches, state, strict=False):
            search.restore(saved)
            self._pass_on(search)

    def _pass_on(self, search: Search) -> None:
        # A part with no logical word reports its length plus one, which is a valid bound too.
        inner = set(search.proved_by.split("+")) - {TRIVIAL}
        self.bounds.prove(search.lower, "+".join([self.name, *sorted(inner)]))


def best_reduction(
    problem: Problem, coordinates: Coordinates, word: int, lower: int, seconds: float
) -> tuple[Search, Sequence[Reduction]]:
    """Return the smallest reductions found that prove `lower`, or else the most, with their search.

    `word` is a logical word of the problem, and the problem counts as one of its reductions.
    """
    itself = Reduction(problem, problem, range(problem.check_count), -1, range(problem.n))
    bounds = Bounds(problem, Settings(only=Reductions.name))
    bounds.offer(word)
    bounds.ceiling = lower
    method = Reductions(bounds, {problem: [*find_reductions(problem, coordinates), [itself]]})
    left = 1e9 * seconds
    while bounds.lower < bounds.target and method.forecast(bounds.lower + 1) < left:
        left -= max(method.advance(SLICE * current_limits().threads), _SHORTEST_STEP)
        pulse()
    return max(
        method._searches.items(),
        key=lambda item: (min(item[0].lower, lower), -sum(part.problem.n for part in item[1])),
    )


def _preparing(search: Search) -> float:
    """Return the forecast at which it pays to look for symmetries, which may cut it many times."""
    return float(search.preparation.forecast() * 4 * 8**search.preparation.stage)


class Windows(Method):
    """Searches windows of a few rounds: among all faults, or those that map to a reduced word."""

    name = "windows"
    proves = False
    _turns = 0

    def __init__(self, bounds: Bounds, reductions: ReductionLists) -> None:
        super().__init__(bounds)
        self._parts = [part for parts in reductions[self.problem] for part in parts]

    def forecast(self, lower: int) -> float:
        return _SHORTEST_STEP if self.problem.n > _FEW_FAULTS else math.inf

    def advance(self, work: float) -> float:
        seed, index = divmod(self._turns, len(self._parts))
        self._turns += 1
        part, reduced, done = self._parts[index], 0, 0.0
        least = elimination_work(part.problem.check_count, part.problem.n)
        if least < _SHORTEST_STEP:
            walk = Walk(seed, 3 * least, keep=0.8, sums=4000, moves=0.2)
            reduced, done = InformationSetSearch(part.problem).run(walk)
            done += 3000 * part.problem.n
        if 0 < reduced.bit_count() < self.bounds.upper:
            word, more = lift(part, reduced, seed)
        else:
            faults = part.pure if seed % 5 < 4 else range(self.problem.n)
            word, more = search_window(self.problem, faults, self._turns)
        if word:
            self.bounds.offer(word)
        return done + more

    def state(self) -> int:
        return self._turns

    def restore(self, state: Any) -> None:
        self._turns = state
