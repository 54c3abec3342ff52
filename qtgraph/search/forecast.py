"""Forecasts a method that goes one weight at a time, and chooses among such methods.

No formula says how many states a pruned sweep keeps, or how many branches a search visits. Both
grow steadily with the weight, so a few cheap steps predict the long one. Work is counted in
nanoseconds of one core and never timed, so a job always takes the same route.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Generic, NamedTuple, TypeVar

Method = TypeVar("Method")

_FIRST_GUESS = 5.0
_LEAST_GROWTH = 1.05
# Any more nanoseconds than this are as hopeless, and might overflow.
_FOR_EVER = 1e40
# Before the method that would finish starts, others may take steps for this part of its time.
_STEPWISE_SHARE = 1 / 8
# A job that is so many times over its limit takes steps for this long, as growth often slows down.
_PATIENCE = ((30, 20e9), (math.inf, 0.8e9))


def predicted_work(measured: Mapping[int, float], weights: Iterable[int]) -> float:
    """Extrapolate the work measured at some weights to others, and add it up.

    Odd and even weights often differ greatly. So the growth is taken over at least two steps, and
    each weight is predicted from one of its own parity, as far as the measurements allow.

    Examples:
        >>> predicted_work({4: 10.0, 5: 20.0, 6: 90.0}, [7, 8])
        990.0
    """
    last = max(measured)
    earlier = max((weight for weight in measured if weight < last - 1), default=min(measured))
    growth = _FIRST_GUESS
    if earlier < last:
        growth = max((measured[last] / measured[earlier]) ** (1 / (last - earlier)), _LEAST_GROWTH)
    total = 0.0
    for weight in weights:
        base = last - 1 if (weight - last) % 2 and last - 1 in measured else last
        total += measured[base] * growth ** min(weight - base, math.log(_FOR_EVER, growth))
        if total > _FOR_EVER:
            break
    return total


class Choice(NamedTuple, Generic[Method]):
    """The method to run, the work of its next step, and the least work that would finish."""

    method: Method
    step: float
    finish: float
    #: Whether the method was chosen to finish the job, and not for its cheap step.
    is_final: bool

    def is_hopeless(self, spent: float, left: float, least_patience: float = 0) -> bool:
        """Whether the job cannot finish, and one more step would take too long to show that."""
        if self.finish <= left and self.finish < math.inf:
            return False
        excess = self.finish / max(left, 1) if self.finish < math.inf else math.inf
        patience = next(work for factor, work in _PATIENCE if excess <= factor)
        return spent + self.step > max(patience, least_patience) or self.step > left


def choose(
    steps: Mapping[Method, float], finishes: Mapping[Method, float], spent: float, left: float
) -> Choice[Method]:
    """Choose by the work of each method's next step, and by the work in which it would finish.

    Cheap steps come first: they give an early answer, and test the forecasts.

    Examples:
        >>> choose({"a": 1, "b": 50}, {"a": 900, "b": 80}, spent=0, left=100).method
        'a'
        >>> choose({"a": 9, "b": 50}, {"a": 900, "b": 80}, spent=4, left=100).method
        'b'
    """
    stepper, finisher = (min(work, key=work.__getitem__) for work in (steps, finishes))
    finish = finishes[finisher]
    if finish > left or spent + steps[stepper] <= _STEPWISE_SHARE * finish:
        return Choice(stepper, steps[stepper], finish, False)
    return Choice(finisher, steps[finisher], finish, True)
