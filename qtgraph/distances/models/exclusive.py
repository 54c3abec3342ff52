"""From the distance of a model to that of its circuit, where a channel has one outcome at a time.

The model's distance is a lower bound. If some faults of its witness cannot happen together, each
true witness lacks one of them. So the models that lack one of them are searched in turn.
"""

import heapq
import math
from collections.abc import Iterable, Sequence

from qtgraph.codes.circuits import Model
from qtgraph.distances.method import NoLogicalError
from qtgraph.distances.models.channels import CircuitFaults, circuit_faults
from qtgraph.distances.models.job import faults_job
from qtgraph.distances.scheduler import Search
from qtgraph.errors import TooLargeError

_SECONDS = 10
_NANOSECONDS_PER_SEARCH, _NANOSECONDS_PER_FAULT = 3e6, 50e3


def for_circuit(
    model: Model, observable: int | None, lower: int, witness: Sequence[int], seconds: float | None
) -> tuple[int, tuple[int, ...]]:
    """Turn a lower bound and a witness of a model into ones that hold for its circuit.

    Raises:
        NoLogicalError: The circuit has no undetectable logical error, although its model has.
        TooLargeError: No witness was found.
    """
    if model.circuit is None or (lower == len(witness) and not circuit_faults(model).channels):
        return lower, tuple(witness)
    branching = _Branching(circuit_faults(model, observable))
    lower = branching.run(lower, witness, 1e9 * (_SECONDS if seconds is None else seconds))
    if branching.best:
        return lower, branching.faults.witness(branching.best)
    raise TooLargeError(
        f"The distance is at least {lower}, and no witness is known: every undetected logical "
        "error that was found needs two outcomes of one channel. Allow more seconds for the search."
    )


class _Branching:
    """A best-first search over the sets of faults to leave out."""

    def __init__(self, faults: CircuitFaults) -> None:
        self.faults, self.spent = faults, 0.0
        #: The fewest faults found that can happen together.
        self.best: list[int] = []
        self._fault_of = {i: at for at, some in enumerate(faults.model.instructions) for i in some}
        self._free = {
            fault[1:]: at for at, fault in enumerate(faults.model.faults) if not faults.sources(at)
        }

    def run(self, lower: int, witness: Sequence[int], work: float) -> int:
        """Search for about this long, or longer while there is no witness. Return a lower bound."""
        found = self._offer(witness)
        if self.best:
            return lower
        most = max(work, 1e9 * _SECONDS)
        self._search(self._rivals(found), len(found), max(work / 4, 1e8))
        queue: list[tuple[int, list[int], list[int]]] = [(lower, [], found)]
        seen, closed = set[tuple[int, ...]](), math.inf
        while queue and min(queue[0][0], closed) < (len(self.best) or math.inf):
            if self.spent > (work if self.best else most) or (self.best and closed <= queue[0][0]):
                break
            lower, left_out, found = heapq.heappop(queue)
            if not (conflict := self.faults.conflict(found)):
                closed = min(closed, lower)
            for fault in conflict:
                if (key := tuple(sorted([*left_out, fault]))) not in seen:
                    seen.add(key)
                    bound, word = self._search(key, len(self.best), max(work / 8, 1e8))
                    if word:
                        heapq.heappush(queue, (max(lower, bound), list(key), word))
        if not (queue or self.best):
            raise NoLogicalError(
                "The circuit has no undetectable logical error, so it has no finite distance. "
                "Those of its model need two outcomes of one channel."
            )
        return int(min(closed, len(self.best) or math.inf, queue[0][0] if queue else math.inf))

    def _rivals(self, preferred: list[int]) -> list[int]:
        """Return faults to leave out, so that all the others can happen together."""
        taken, rivals = set[int](), []
        for fault in dict.fromkeys([*preferred, *range(len(self.faults.model.faults))]):
            sources = self.faults.sources(fault).keys()
            if unused := sources - taken:
                taken.add(min(unused))
            elif sources:
                rivals.append(fault)
        return rivals

    def _search(self, left_out: Iterable[int], enough: int, work: float) -> tuple[int, list[int]]:
        """Return a lower bound without these faults, and a witness or [] if there is none."""
        faults = self.faults.without(left_out)
        self.spent += _NANOSECONDS_PER_SEARCH + _NANOSECONDS_PER_FAULT * len(faults.model.faults)
        try:
            job = faults_job(faults, {})
        except NoLogicalError:
            return 0, []
        search = Search(job.problems, extra_methods=job.methods)
        search.ceiling = enough or search.ceiling
        for bounds, word in zip(search.bounds, job.words, strict=True):
            bounds.offer(word)
        search.run(work)
        self.spent += search.spent
        witness = job.spell(search.best.problem, search.best.witness)
        return search.lower, self._offer([int(index) for index in witness])

    def _offer(self, witness: Sequence[int]) -> list[int]:
        """Return a witness as faults, and keep it if it is the best that can happen.

        Two faults are replaced by their product if no exclusive channel is needed for that. Then no
        two of them are outcomes of one of the other channels.
        """
        effects, kept = self.faults.model.faults, list[int]()
        pending = [self._fault_of[index] for index in witness]
        while pending:
            fault = pending.pop()
            for other in kept if effects[fault][1:] in self._free else ():
                pairs = zip(effects[fault][1:], effects[other][1:], strict=True)
                first, second = (tuple(sorted({*a} ^ {*b})) for a, b in pairs)
                if other == fault or (first, second) in self._free:
                    kept.remove(other)
                    pending += [] if other == fault else [self._free[first, second]]
                    break
            else:
                kept.append(fault)
        if (not self.best or len(kept) < len(self.best)) and not self.faults.conflict(kept):
            self.best = kept
        return kept
