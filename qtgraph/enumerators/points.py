"""Counting in little memory: evaluate an enumerator at points modulo primes, and interpolate.

A point is a pair of small integers: the factor of I, and the factor of every other letter. Small
factors leave most bits of a double to the prime.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count, islice
from math import gcd, isqrt, prod

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.slices import narrowed
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.pieces import Pieces
from qtgraph.sweep.count import is_even
from qtgraph.sweep.lanes import LANES, aligned_zeros
from qtgraph.sweep.residues import NANOSECONDS_PER_EDGE, ResidueSweep, plan_runs
from qtgraph.trellis.profile import Profile
from qtgraph.trellis.span import Span, span_form

_SETUP_NANOSECONDS = 200_000_000
_BYTES_PER_SECTION, _BYTES_PER_ENTRY, _BYTES_PER_RESIDUE = 2000, 30, 200
# How much faster a sweep is on one lane than on all.
_SCALAR_SPEED = 1.6


class Grid:
    """The points and primes that fix the counts of each coset of a joint code."""

    def __init__(self, joint: JointCode, offset: int) -> None:
        self.n, self.goals = joint.n, joint.goals
        #: 2 if all weights in a coset have one parity, so that half of the points are enough.
        self.step = 1 + is_even(joint, offset)
        self.size = self.n // self.step + 1
        # The coprime pairs up to this are more than enough.
        self._largest = isqrt(5 * self.size // 3) + 3
        self._prime_bits = 53 - (3 * self._largest).bit_length()
        # The primes are so close to a power of two that together they lose less than a bit.
        self.prime_count = (len(joint.subgroup_rows) + 1) // self._prime_bits + 1
        self.vectors = -(-self.size * self.prime_count // LANES)

    @cached_property
    def points(self) -> list[tuple[int, int]]:
        """Their ratios differ, and none is 1. So the sum of the counts is a test of the result."""
        factors = range(1, self._largest + 1)
        return [(a, b) for a in factors for b in factors if a != b and gcd(a, b) == 1][: self.size]

    @cached_property
    def primes(self) -> list[int]:
        from flint import fmpz

        odd: Iterator[int] = count((1 << self._prime_bits) - 1, -2)
        return list(islice((p for p in odd if fmpz(p).is_prime()), self.prime_count))

    @property
    def overhead(self) -> Cost:
        """The cost of all but the sweeps."""
        residues, entries = self.goals * self.vectors * LANES, self.size**2
        return Cost(
            self.n * _BYTES_PER_SECTION
            + entries * _BYTES_PER_ENTRY
            + residues * _BYTES_PER_RESIDUE,
            _SETUP_NANOSECONDS
            + self.prime_count * entries * (100 + self.size // 2 + self.goals)
            + 3000 * residues,
        )

    def estimate(self, sizes: Profile) -> Cost:
        """Predict the cost from a profile of all cosets, as if memory were plenty."""
        edges = sizes.total_edges * self.vectors * int(10 * NANOSECONDS_PER_EDGE) // 10
        return Cost(self.overhead.memory, self.overhead.nanoseconds + edges)

    def interpolate(self, values: Mapping[int, int], parities: Sequence[int]) -> list[list[int]]:
        """Return the counts of each goal, from the values of `PointCount`."""
        from flint import nmod_mat

        size, goals, whole = self.size, range(self.goals), prod(self.primes)
        found = np.zeros((size, self.goals), object)
        for index, p in enumerate(self.primes):
            powers, scaled = nmod_mat(size, size, p), nmod_mat(size, self.goals, p)
            for row, (identity, other) in enumerate(self.points):
                z, power = other * pow(identity, -1, p) % p, 1
                for column in range(size):
                    powers[row, column], power = power, power * z**self.step % p
                for goal in goals:
                    value = values.get((index * size + row) * self.goals + goal, 0)
                    scale = pow(identity, -self.n, p) * pow(z, -parities[goal], p)
                    scaled[row, goal] = value * scale % p
            solved = np.array([*map(int, powers.solve(scaled).entries())], object)
            found += solved.reshape(found.shape) * (whole // p * pow(whole // p, -1, p))
        counts = np.zeros((self.goals, self.n + 2), object)
        for goal in goals:
            counts[goal, parities[goal] :: self.step][:size] = found[:, goal] % whole
        return list(counts[:, :-1].tolist())


class PointCount:
    """The sweeps of one count. A piece is one vector of points, one goal and one slice."""

    def __init__(self, joint: JointCode, offset: int, grid: Grid, lanes: int, memory: int) -> None:
        self.joint, self.offset, self.grid, self.lanes = joint, offset, grid, lanes
        room = memory - grid.overhead.memory
        # The small trellises of a few threads, with two layers each, take at most a quarter of it.
        cache_bits = min(max((room // (256 * lanes)).bit_length() - 1, 2), 8)
        small = 4 * 16 * lanes << cache_bits

        def too_wide(spans: Sequence[Span]) -> dict[int, int]:
            layers = {run.stop: 1 << run.bits[1] for run in plan_runs(joint.n, spans, cache_bits)}
            return {t: size for t, size in layers.items() if 8 * lanes * size + small > room}

        spans, self.fixed = narrowed(span_form(joint.subgroup_code()).spans, too_wide)
        self.runs = plan_runs(joint.n, spans, cache_bits)
        self.total = grid.vectors * joint.goals << len(self.fixed)
        each = sum(run.nanoseconds for run in self.runs)
        each = each if lanes == LANES else int(each * LANES / _SCALAR_SPEED)
        self.cost = Cost(
            grid.overhead.memory + small + (8 * lanes << max(run.bits[1] for run in self.runs)),
            grid.overhead.nanoseconds + each * self.total,
        )

    def pieces(self) -> Pieces:
        grid, joint = self.grid, self.joint
        words = [*joint.rows, self.offset, *self.fixed]
        others = [span.word for run in self.runs for span in run.inner] * bool(self.fixed)
        identity = "points", grid.points, grid.primes, [*map(hex, words)], [*map(hex, others)]
        return Pieces(self._run, self.total, identity)

    def finish(self, values: Mapping[int, int]) -> list[list[int]]:
        joint = self.joint
        weights = (joint.weight(self.offset ^ joint.representative(g)) for g in range(joint.goals))
        return self.grid.interpolate(values, [weight % self.grid.step for weight in weights])

    def _run(self, start: int, stop: int) -> Counter[int]:
        grid, joint, sums = self.grid, self.joint, Counter[int]()
        sweep = ResidueSweep(joint.alphabet, self.runs)
        shape = (LANES,) if self.lanes == LANES else ()
        layer, constants = aligned_zeros((sweep.states, *shape)), aligned_zeros((6, *shape))
        for piece in range(start, stop):
            vector, goal = divmod(piece >> len(self.fixed), joint.goals)
            value = piece % (1 << len(self.fixed))
            offset = self.offset ^ joint.representative(goal) ^ gf2.combine(self.fixed, value)
            for first in range(vector * LANES, (vector + 1) * LANES, self.lanes):
                places = range(first, first + self.lanes)
                for lane, place in enumerate(places):
                    index, point = divmod(place, grid.size)
                    (a, b), p = grid.points[point], grid.primes[index % grid.prime_count]
                    constants.reshape(6, -1)[:, lane] = a, b, b, b, p, -1 / p
                for place, total in zip(places, sweep.total(offset, constants, layer), strict=True):
                    sums[place * joint.goals + goal] += int(total)
        return sums
