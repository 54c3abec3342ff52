"""The distance from a min-plus sweep, which wins wherever the trellis is narrow."""

import math

from qtgraph.algebra import pauli
from qtgraph.distances.method import Bounds, Method
from qtgraph.runtime.limits import Cost, current_limits
from qtgraph.sweep.lightest import lightest_cost, lightest_word
from qtgraph.trellis.ordering.starts import LONG, starts_cost
from qtgraph.trellis.profile import Profile

# A search for an order gets at most this part of the job's time, as in `good_order`.
_ORDERING_SHARE = 8
# After each search, a longer one is tried only if the trellis is at most this wide.
_HOPEFUL_WIDTHS = (math.inf, 44, 36, -1)
_EFFORT_GROWTH, _MOST_EFFORT = 6, 20e9
_WIDEST_FRONT, _HEAVIEST_SPARSE = 100, 40


class TrellisSweep(Method):
    """Seeks ever better orders of the positions, and sweeps the single-goal trellis of C."""

    name = "trellis"

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._searches = 0
        self._sweep = self._effort = math.inf

    def forecast(self, lower: int) -> float:
        if self.bounds.width is not None:
            return min(self._sweep, _ORDERING_SHARE * self._effort)
        size = len(self.problem.columns)
        if not Cost(4 * size**2, 0).fits:
            return math.inf
        # A model needs an elimination first, and its trellis is seldom narrow, so it waits longer.
        return 200_000 + 5000 * size + (10 if self.problem.has_joint else 3000) * size**2

    def advance(self, work: float) -> float:
        cost, joint = self.forecast(0), self.problem.joint
        if not joint.coset_rows:
            self.bounds.prove(joint.n + 1, self.name)
        elif self.bounds.width is None:
            self._find_order(0)  # This tries only the given order and the stored ones.
        elif cost < self._sweep:
            cost = self._effort
            if not self._searches and self._is_expander():
                self._effort = math.inf
                return 0
            self._searches += 1
            self._find_order(int(cost))
        else:
            order = self.bounds.order
            back = sorted(range(joint.n), key=order.__getitem__)
            word = pauli.permute([lightest_word(joint.permuted(order))], back, joint.bits)[0]
            self.bounds.offer(word)
            self.bounds.prove(joint.weight(word), self.name)
        return cost

    def _is_expander(self) -> bool:
        """Whether the light checks spread so quickly that no order can give a narrow trellis."""
        bounds = self.bounds
        if (bounds.width or 0) <= _WIDEST_FRONT or bounds.settings.only == self.name:
            return False
        checks, columns = bounds.sparse.check_bits, bounds.sparse.columns
        # A few heavy checks, as in a concatenated code, widen the trellis by only one each.
        usual = sorted(map(len, checks))[len(checks) * 3 // 4]
        unseen = {check for check, bits in enumerate(checks) if len(bits) <= usual}
        front = {min(unseen)}
        while 0 < len(front) <= _WIDEST_FRONT:
            unseen -= front
            bits = {bit for check in front for bit in checks[check]}
            front = unseen.intersection(check for bit in bits for check in columns[bit])
        # Dense checks say nothing, as they may hide sparse ones.
        return bool(front) and usual <= _HEAVIEST_SPARSE

    def _find_order(self, effort: int) -> None:
        joint = self.problem.joint

        def capped(sizes: Profile) -> Cost:
            return Cost(0, min(lightest_cost(sizes, joint).nanoseconds, _ORDERING_SHARE * effort))

        self.bounds.order, sizes = self.bounds.prepared.order(joint.single_goal(), capped)
        self.bounds.width = sizes.width
        cost = lightest_cost(sizes, joint)
        self._sweep = cost.nanoseconds if cost.memory <= current_limits().max_memory else math.inf
        self._effort = math.inf
        if sizes.width <= _HOPEFUL_WIDTHS[self._searches]:
            first = 10e6 + 1.5 * starts_cost(joint.single_goal(), 3, joint.n >= LONG).nanoseconds
            effort = first * _EFFORT_GROWTH**self._searches
            self._effort = effort if effort <= _MOST_EFFORT else math.inf
