"""Methods that count up to a weight, with the cost of their runs at lower weights."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import Cost, cheapest, current_limits, spend
from qtgraph.search.forecast import choose, predicted_work

Result = TypeVar("Result")

#: The cost of a method that has not been measured yet, or that ran out of memory.
UNKNOWN = Cost(1 << 1000, 1 << 1000)

# A run this short is always made.
_SHORT_RUN = 10_000_000
_FOR_EVER = 1e60
# Added to each measurement, so that the ratio of two tiny ones means nothing.
_SMALLEST = Cost(1000, 2000)


@dataclass(eq=False)
class Trial(Generic[Result]):
    """A method, with the cost of its runs so far. `run(weight)` returns a result and its cost."""

    run: Callable[[int], tuple[Result, Cost]]
    #: How much the weight rises from one trial run to the next.
    step: int = 1
    #: Nanoseconds that `run` leaves out of its cost: in each run, and only in the first.
    overhead: int = 0
    setup: int = 0
    #: The greatest weight that has been run, and the result of that run.
    reached: int = -1
    result: Result = field(init=False)
    _work: dict[int, int] = field(default_factory=dict)
    _memory: dict[int, int] = field(default_factory=dict)
    _failed: bool = False

    @classmethod
    def built_on(
        cls, parts: Sequence["Trial[Any]"], run: Callable[[int], tuple[Result, Cost]]
    ) -> "Trial[Result]":
        """Return a method whose `run` calls those of some others, which are all of one kind."""
        overhead, setup = sum(p.overhead for p in parts), sum(p.setup for p in parts)
        return cls(run, parts[0].step, overhead, setup)

    def next_weight(self, weight: int) -> int:
        """Return the weight of the next trial run on the way to `weight`."""
        least = max(self.reached, 0) + 1
        return min(weight, least + (weight - least) % self.step)

    def estimate(self, weight: int) -> Cost:
        """Predict the cost of a run from those so far."""
        if self._failed:
            return UNKNOWN
        if not self._work:
            return Cost(0, self.setup + self.overhead)
        memory, work = (predicted_work(found, [weight]) for found in (self._memory, self._work))
        return Cost(int(memory), int(work) + self.overhead)

    def cost(self, weight: int) -> Cost:
        """Return what is still to be paid for a weight, if the runs so far can tell."""
        if self.reached == weight:
            return Cost(0, 0)
        return self.estimate(weight) if self.reached - 2 in self._work else UNKNOWN

    def advance(self, weight: int) -> int:
        """Make a trial run, and return its nanoseconds. A refusal ends this method."""
        try:
            self.result, cost = self.run(weight)
        except TooLargeError:
            self._failed = True
            return 0
        spent = cost.nanoseconds + self.overhead + self.setup * (not self._work)
        self.reached = weight
        self._memory[weight] = cost.memory + _SMALLEST.memory
        self._work[weight] = cost.nanoseconds + _SMALLEST.nanoseconds
        spend(spent)
        return spent

    def finish(self, weight: int) -> Result:
        """Return the result for a weight."""
        if self.reached == weight:
            return self.result
        result, cost = self.run(weight)
        spend(cost.nanoseconds)
        return result


def race(
    trials: Sequence[Trial[Result]], weight: int, rival: Cost = UNKNOWN, longest: int | None = None
) -> Trial[Result]:
    """Make the trial runs that are cheap beside the best method, and return the cheapest trial.

    `rival` is the cost of the best other method. No trial run takes over `longest` nanoseconds.

    >>> slow, quick = (Trial(lambda w, g=g: (g, Cost(0, 1000 * g**w))) for g in (9, 3))
    >>> race([slow, quick], 20).finish(20)
    3
    """
    spent = 0
    while (leader := cheapest(trials, key=lambda trial: trial.cost(weight))).reached < weight:
        steps = {trial: _time(trial.estimate(trial.next_weight(weight))) for trial in trials}
        finish = min(_time(leader.cost(weight)), _time(rival))
        left = current_limits().nanoseconds_left
        choice = choose(steps, {leader: finish}, spent, left)
        probe = min(steps, key=steps.__getitem__)
        if steps[probe] > min(longest or _FOR_EVER, left if finish <= left else left / 4):
            break
        if steps[probe] > _SHORT_RUN and (choice.is_final or choice.is_hopeless(spent, left)):
            break
        spent += probe.advance(probe.next_weight(weight))
    return leader


def _time(cost: Cost) -> float:
    """A method that needs too much memory never ends."""
    return min(cost.nanoseconds, _FOR_EVER) if Cost(cost.memory, 0).fits else math.inf


def require_affordable(cost: Cost, subject: str, advice: str) -> None:
    """Refuse a job that does not fit, and give no size for one whose cost is unknown."""
    if cost.nanoseconds >= UNKNOWN.nanoseconds:
        raise TooLargeError(f"{subject} within the limits on memory and time. {advice}".strip())
    cost.require(subject, advice)
