"""Lower bounds from a trellis too wide to sweep, on only the states that light words reach."""

import math

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.joint import JointCode
from qtgraph.distances.method import Bounds, Method
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import current_limits, limits
from qtgraph.search.forecast import predicted_work
from qtgraph.sweep.pruned_count import NANOSECONDS_PER_POSITION, PrunedSweep

# In a wider trellis few paths meet, so that the cluster search does the same work faster.
_WIDEST = 48
_MOST_BYTES = 2 << 30
# The first runs only measure the growth. They are made if the other methods take this much longer.
_CAUTION = 16


class PrunedTrellis(Method):
    """Sweeps from both ends, and drops each state that is more than half a word from its end.

    This gives lower bounds and at last the distance, but no word.
    """

    name = "pruned-trellis"

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._work: dict[int, float] = {}
        self._memory: dict[int, float] = {}
        self._is_over = False

    def forecast(self, lower: int) -> float:
        bounds, each = self.bounds, NANOSECONDS_PER_POSITION * self.problem.n
        narrow = bounds.width is not None and bounds.width <= _WIDEST
        if self._is_over or not (narrow or bounds.settings.only == self.name):
            return math.inf
        if len(self._work) < 2:
            return _CAUTION * each
        if predicted_work(self._memory, [lower - 1]) > self._memory_limit():
            return math.inf
        weights = range(bounds.lower, lower)
        return each * len(weights) + predicted_work(self._work, weights)

    def advance(self, work: float) -> float:
        problem, order = self.problem, self.bounds.order
        weight = self.bounds.lower if len(self._work) >= 2 else 2 + 2 * len(self._work)
        checks = pauli.permute(gf2.extend_basis((), problem.check_rows), order, problem.bits)
        tags = [
            problem.classes[problem.bits * t + bit] for t in order for bit in range(problem.bits)
        ]
        shifts = (0, 1, 1, 1)[: len(problem.alphabet)]
        sweep = PrunedSweep(JointCode.from_rows(problem.n, problem.alphabet, checks), tags, shifts)
        try:
            with limits(max_memory=self._memory_limit()):
                found, cost = sweep.run(weight)
        except TooLargeError:
            self._is_over = True
            return work
        logical = found.rows[found.rows[:, :-1].any(axis=1), -1].tolist()
        self.bounds.prove(min(logical, default=weight + 1), self.name)
        self._is_over = bool(logical)
        self._work[weight], self._memory[weight] = cost.nanoseconds + 1, cost.memory + 1
        return NANOSECONDS_PER_POSITION * problem.n + cost.nanoseconds

    def _memory_limit(self) -> int:
        return min(current_limits().max_memory, _MOST_BYTES)
