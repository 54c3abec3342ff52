"""Which of some errors or cosets is the likeliest for small p, where their first terms tie."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import count
from math import lcm

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.problem import as_word
from qtgraph.failure.noise_family import Letters
from qtgraph.runtime.limits import Cost
from qtgraph.search.letters import letter_table, linear_image, weights_of
from qtgraph.search.listing import ClusterListing
from qtgraph.search.prepared import Prepared
from qtgraph.sweep.objects import objects_cost, sweep_objects
from qtgraph.trellis.order import Order
from qtgraph.trellis.profile import Profile

#: A letter's probability over that of no error, as two polynomials.
Odds = tuple[tuple[int, ...], tuple[int, ...]]
#: The positions of a binary error.
Error = tuple[int, ...]

# Listing a coset's light words is given up when one more weight takes this long.
_LONGEST_LISTING = 10**9


class Ties:
    """Compares the cosets of a binary problem exactly, for small p.

    Under the same noise on every bit, cosets that a symmetry exchanges are equal, and others mostly
    differ in their light words. Only the rest are summed in full.
    """

    def __init__(self, prepared: Prepared, channels: Sequence[Letters]) -> None:
        self._prepared, self._channels = prepared, channels
        self._uniform = len(set(channels)) == 1
        problem = prepared.problem
        self._effects = [
            as_word(column) | flipped << problem.check_count
            for column, flipped in zip(problem.columns, problem.classes, strict=True)
        ]
        self._orbits: dict[int, Error] = {}
        self._light, self._sum = cache(self._count_light_words), cache(self._sum_in_full)

    def winners(self, errors: Sequence[Sequence[int]]) -> list[bool]:
        """Say for each error whether its coset is among the likeliest of these."""
        orbits = [self._orbit(tuple(error)) for error in errors]
        leaders = set(orbits)
        for weight in count(len(errors[0]) + 1) if self._uniform else ():
            if len(leaders) == 1 or weight > len(self._channels):
                break
            counts, works = zip(*(self._light(error, weight) for error in leaders), strict=True)
            leaders = {e for e, found in zip(leaders, counts, strict=True) if found == max(counts)}
            if 4 * max(works) > min(self._sweep[1].nanoseconds, _LONGEST_LISTING):
                break
        if len(leaders) > 1:
            best = max(map(self._sum, leaders))
            leaders = {error for error in leaders if self._sum(error) == best}
        return [orbit in leaders for orbit in orbits]

    def _orbit(self, error: Error) -> Error:
        """Return one error that stands for all cosets to which symmetries take this error's."""
        symmetries = self._prepared.find_symmetries() if self._uniform else ()
        pending, own = [error], gf2.combine(self._effects, as_word(error))
        while pending:
            some = pending.pop()
            if (coset := gf2.combine(self._effects, as_word(some))) not in self._orbits:
                self._orbits[coset] = error
                pending += [tuple(image[t] for t in some) for image in symmetries]
        return self._orbits[own]

    def _count_light_words(self, error: Error, weight: int) -> tuple[int, int]:
        """Return the number of words of one weight in an error's coset, and the work."""
        problem = self._prepared.lighten()
        words, cost = ClusterListing(problem, offset=as_word(error)).run(weight)
        table = letter_table(problem.classes, 1)
        own = linear_image(table, words) == linear_image(table, np.array([error], np.int32))
        return int((own.all(axis=1) & (weights_of(words) == weight)).sum()), cost.nanoseconds

    @cached_property
    def _weights(self) -> list[list[int]]:
        """For each position, whole numbers in the ratio of no flip to a flip, at a small p."""
        n = len(self._channels)
        if self._uniform:
            return [[1 << n, 1]] * n
        small = _small_point([(flip, clean) for clean, flip in self._channels], n)
        return [whole_numbers([_value(w, small) for w in pair])[0] for pair in self._channels]

    @cached_property
    def _sweep(self) -> tuple[Order, Cost]:
        size = sum(max(pair).bit_length() for pair in self._weights) // 7

        def cost(sizes: Profile) -> Cost:
            return objects_cost(sizes, 64 + size, 200 + size)

        order, sizes = self._prepared.order(self._prepared.problem.joint.subgroup_code(), cost)
        return order, cost(sizes)

    def _sum_in_full(self, error: Error) -> int:
        order, cost = self._sweep
        with self._prepared.budget.remainder():
            cost.require("A tie between two cosets needs their whole sums", "")
        self._prepared.budget.spent += cost.nanoseconds
        moved = [self._weights[t][:: -1 if t in error else 1] for t in order]
        harmless = self._prepared.problem.joint.subgroup_code()
        return int(sweep_objects(harmless.permuted(order), moved)[0])


def preferences(odds: Sequence[Odds], order: int) -> list[int]:
    """Give each letter a number, so that products of `order` compare as the odds do for small p."""
    small = _small_point(odds, 2 * order)
    values = {one: _value(one[0], small) / _value(one[1], small) for one in set(odds)}
    return whole_numbers([values[one] / values[odds[0]] for one in odds])[0]


def whole_numbers(values: Sequence[Fraction]) -> tuple[list[int], int]:
    """Return the numerators of some fractions over one denominator, and that denominator."""
    scale = lcm(*(value.denominator for value in set(values)))
    return [value.numerator * (scale // value.denominator) for value in values], scale


def _small_point(odds: Sequence[Odds], factors: int) -> Fraction:
    """Return a p below the positive roots of any difference of sums of products of these parts.

    By Cauchy's bound, an integer polynomial has none below 1 / (1 + its largest coefficient).
    """
    largest = max(sum(map(abs, (*above, *below))) for above, below in set(odds))
    return Fraction(1, 2 * largest**factors + 2)


def _value(coefficients: Sequence[int], point: Fraction) -> Fraction:
    return Fraction(sum(c * point**power for power, c in enumerate(coefficients)))
