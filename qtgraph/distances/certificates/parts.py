"""The hints for one part of a certificate, and a forecast of how long the checker needs for it."""

import math
import random
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

from qtgraph.algebra import gf2
from qtgraph.codes.fault_model import odd_ones
from qtgraph.codes.problem import Problem
from qtgraph.distances.certificates import checker
from qtgraph.distances.certificates.check import compiled_engine
from qtgraph.runtime.progress import pulse
from qtgraph.search.forecast import predicted_work
from qtgraph.search.shortest_cycle import is_graphlike
from qtgraph.search.symmetry import Symmetry

Hints = dict[str, Any]

# The time of one of the compiled checker's steps.
_SECONDS_PER_STEP = 2.5e-9
# The checker is tried for about this many steps at one weight. Its time beyond is extrapolated.
_TRIAL_STEPS = 100_000_000
_MOST_SETS = 12
# On more letters, the checker's table of symmetries would be too large.
_LONGEST_SYMMETRIC = 20_000


class _TooLongError(Exception):
    """Ends a trial."""


class Part:
    """A binary problem whose distance is known to be no less than the certificate will claim.

    `preimages` has, for each of its columns, the letters of the whole problem that act as it.
    """

    def __init__(
        self,
        problem: Problem,
        preimages: Sequence[Sequence[int]],
        size: int,
        symmetries: Sequence[Symmetry] = (),
    ) -> None:
        self._source = problem
        self.rows = {
            key: [sorted(a for column in row for a in preimages[column]) for row in rows]
            for key, rows in (
                ("checks", problem.check_bits),
                ("logicals", map(gf2.set_bits, problem.logical_rows)),
            )
        }
        self.problem = checker.merged(size, self.rows["checks"], self.rows["logicals"])
        # The checker numbers the distinct effects by their first letters.
        effects = list(zip(problem.columns, problem.classes, strict=True))
        by_first = sorted(range(problem.n), key=lambda column: min(preimages[column]))
        distinct = dict.fromkeys(effects[column] for column in by_first if any(effects[column]))
        numbers = {effect: number for number, effect in enumerate(distinct)}
        self._letters = [numbers.get(effect, -1) for effect in effects]
        usable = symmetries if problem.n <= _LONGEST_SYMMETRIC else ()
        self._symmetries = [self.map_onto(self, image) for image in usable]
        self._even = checker.spans(self.problem.checks, [(1 << self.problem.size) - 1])
        #: The steps of the cluster search, for each weight that was tried.
        self._measured: dict[int, float] = {}

    def map_onto(self, other: "Part", image: Symmetry) -> list[int]:
        """Write a map of columns in the checker's numbers."""
        pairs = {a: other._letters[image[column]] for column, a in enumerate(self._letters)}
        return [pairs[letter] for letter in range(self.problem.size)]

    def plan(self, lower: int, clusters: bool = True) -> tuple[float, Hints]:
        """Return the checker's quickest way to this lower bound, and its seconds when compiled."""
        most = lower - 1 - (self._even and lower % 2 == 0)
        if is_graphlike(self._source):
            return 0, {"search": "graph", "symmetries": []}
        steps, hints = self._information_sets(most)
        if clusters and (found := self._cluster_steps(most, steps)) < steps:
            steps, hints = found, self.cluster_hints
        return steps * _SECONDS_PER_STEP, hints

    @cached_property
    def cluster_hints(self) -> Hints:
        supports = []
        for word in self._source.stabilizers:
            letters = (self._letters[column] for column in gf2.set_bits(word))
            supports.append(odd_ones([letter for letter in letters if letter >= 0]))
        stabilizers = [list(support) for support in dict.fromkeys(supports) if support]
        return {"search": "clusters", "symmetries": self._symmetries, "stabilizers": stabilizers}

    def _cluster_steps(self, most: int, rival: float) -> float:
        """Measure the search if it is short, and else extrapolate from smaller weights."""
        if most and not self._measured and not self._try(most, min(rival, _TRIAL_STEPS)):
            for weight in range(2 + most % 2, most, 2):
                if not self._try(weight, min(rival, 8 * _TRIAL_STEPS)):
                    break
                if self._measured[weight] > _TRIAL_STEPS / 5:
                    break
        if known := [steps for weight, steps in self._measured.items() if weight >= most]:
            return min(known)
        return predicted_work(self._measured, [most]) if self._measured else most and math.inf

    def _try(self, most: int, allowed: float) -> bool:
        spent = 1.0

        def report(steps: int) -> None:
            nonlocal spent
            pulse()
            if (spent := spent + steps) > allowed:
                raise _TooLongError

        with suppress(_TooLongError):
            checker.search_clusters(self.problem, most, self.cluster_hints, compiled_engine(report))
            self._measured[most] = spent
        return most in self._measured

    def _information_sets(self, most: int) -> tuple[float, Hints]:
        """Choose how many of the sets to use, and how many letters to allow in each."""
        size, best = self.problem.size, (math.inf, Hints())
        if _sums(self._dimension, most * self._dimension // size // 2) > 1e15:
            return best
        for count, (_, cover) in enumerate(self._sets, 1):
            few, extra = divmod(math.floor(sum(cover[:most])) + 1, count)
            limits = [few - (at >= extra) for at in range(count)]
            sets = [[order, t] for (order, _), t in zip(self._sets, limits, strict=False)]
            steps = min(sum(3 * _sums(self._dimension, t) for t in limits), 10**40)
            if few and steps < best[0]:
                hints = {"symmetries": self._symmetries, "information_sets": sets}
                best = steps, {"search": "information sets", **hints}
        return best

    @cached_property
    def _dimension(self) -> int:
        return self.problem.size - len(gf2.extend_basis((), self.problem.checks))

    @cached_property
    def _sets(self) -> list[tuple[list[int], list[Fraction]]]:
        """Orders whose information sets cover the letters evenly, each with the cover so far."""
        size, rng = self.problem.size, random.Random(0)
        orbits = checker.orbits(size, self._symmetries)
        cover, found = [Fraction(0)] * size, []
        for _ in range(min(size // max(self._dimension, 1) + 2, _MOST_SETS)):
            ranks = {
                letter: float(cover[letter]) + (rank + rng.random()) / len(orbit)
                for orbit in orbits
                for rank, letter in enumerate(rng.sample(orbit, len(orbit)))
            }
            # The last letters of an order are the likeliest to be in its information set.
            order = sorted(ranks, key=ranks.__getitem__, reverse=True)
            basis = checker.kernel(self.problem.checks, order, size)
            checker.add_cover(cover, {order[word.bit_length() - 1] for word in basis}, orbits)
            found.append((order, sorted(cover, reverse=True)))
        return found


def _sums(rows: int, most: int) -> int:
    return sum(math.comb(rows, count) for count in range(most + 1))
