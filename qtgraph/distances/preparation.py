"""Decides when a search looks for light checks, light stabilizers and symmetries."""

import math
from collections.abc import Sequence

from qtgraph.distances.method import Bounds
from qtgraph.search.light_stabilizers import light_stabilizers_nanoseconds, with_light_stabilizers

# The rounds that each stage spends on the light checks of a code. A model has only the first stage.
_ROUNDS = (0, 12, 96, 768)
# A longer search for symmetries could not be interrupted in time.
_LONGEST_SYMMETRY_NANOSECONDS = 3e9


def _are_the_same(bounds: Sequence[Bounds]) -> bool:
    """Whether there are two problems with the same checks and the same C', as in Steane's code."""
    if len(bounds) != 2:
        return False
    first, second = (one.problem for one in bounds)
    if not (first.has_joint and second.has_joint and first.bits == second.bits):
        return False
    return first.columns == second.columns and (
        first.joint.subgroup_rows == second.joint.subgroup_rows
    )


class Preparation:
    """Improves the prepared problems of a search, in ever longer stages."""

    def __init__(self, bounds: Sequence[Bounds]) -> None:
        #: The problems that must be searched. Of two that are isomorphic, only one stays.
        self.needed = list(bounds)
        if _are_the_same(bounds):
            bounds[0].prepared.maps[self.needed.pop().prepared] = range(bounds[0].problem.n)
        #: How many stages are done.
        self.stage = 0
        self.is_of_model = bounds[0].problem.alphabet == "01" and not bounds[0].problem.has_joint
        self._stages = 1 if self.is_of_model else len(_ROUNDS)
        self._work: float | None = None

    def forecast(self) -> float:
        """Predict the work of the next stage."""
        if self.stage >= self._stages:
            return math.inf
        if self._work is None:
            self._work = sum(
                bounds.prepared.lightening_nanoseconds(_ROUNDS[self.stage])
                + light_stabilizers_nanoseconds(bounds.sparse) * self.is_of_model
                + bounds.prepared.symmetry_nanoseconds() * self._is_small(bounds)
                for bounds in self.needed
            )
        return self._work

    def advance(self) -> float:
        """Do the next stage, and return its work."""
        work = self.forecast()
        for bounds in self.needed:
            bounds.prepared.lighten(_ROUNDS[self.stage])
            if self.is_of_model:
                bounds.prepared.sparse = with_light_stabilizers(bounds.sparse)
        small = [bounds for bounds in self.needed if self._is_small(bounds)]
        if len(small) == 2 and small[0].prepared.find_map(small[1].prepared):
            small[0].prove(small[1].lower, small[1].proved_by)
            self.needed.remove(small.pop())
        for bounds in small:
            bounds.prepared.find_symmetries()
        self.stage, self._work = self.stage + 1, None
        return max(work, 1)

    def _is_small(self, bounds: Bounds) -> bool:
        return bounds.prepared.symmetry_nanoseconds() < _LONGEST_SYMMETRY_NANOSECONDS
