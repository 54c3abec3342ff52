"""Runs independent repeats, in a fixed order, until their spread is small enough."""

import math
import pickle
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from qtgraph.decoding.exact_rates import first_term
from qtgraph.decoding.rare.estimate import PLAIN, RareSimulation, combined
from qtgraph.decoding.rare.judge import Judge, OutOfTimeError
from qtgraph.decoding.rare.plans import FEWEST_REPEATS, Plan, choose_plan
from qtgraph.decoding.sampling import Counts, Failures, Point, batch_size, drawn_seed, sampler_of
from qtgraph.errors import InputError
from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import reporting, task
from qtgraph.sweep.tables import Floats

DEFAULT_PRECISION = 0.1
# With fewer degrees of freedom, one or two repeats make up most of the spread. And if the logs of
# the latest repeats spread more than this, the mean lies in a tail that may not have shown yet.
_LEAST_FREEDOM, _WIDEST_SPREAD = 5, 1.2
# The repeats double in size after so many of them, which thins the tail of their distribution.
_DOUBLING, _LARGEST_GROWTH = 24, 32
_SHOTS_WITHOUT_FAILURES = 10_000

_NO_FAILURE = "No error was seen even at the highest noise, so the rate may be 0."
_DISAGREE = "The repeats disagree too much for their spread to give an interval. Run for longer."


class Goal(NamedTuple):
    """When a run ends, and where it runs."""

    precision: float | None = None
    seconds: float | None = None
    jobs: int | None = 1
    scheduler: str | None = None
    #: The predicted time that the exact first term may take.
    exact_seconds: float = 1


class InterruptedRun(KeyboardInterrupt):
    """Ctrl-C, with the estimate so far."""

    def __init__(self, found: RareSimulation) -> None:
        super().__init__(f"So far: {found!r}")
        self.found = found


class _Task(NamedTuple):
    point: Point
    plan: Plan | None
    seed: int
    #: For plain sampling, the first shot and the shots. Else the task's number and its growth.
    place: int
    size: int
    deadline: float


def estimate_points(
    points: Sequence[Point], seed: int | None, goal: Goal
) -> Iterator[RareSimulation]:
    """Check every point now, and then yield their estimates in order. They share the time."""
    if goal.precision is not None and not 0 < goal.precision < 1:
        raise InputError(
            f"The precision is a share of the rate, such as 0.1, not {goal.precision}."
        )
    if goal.seconds is not None and not goal.seconds > 0:
        raise InputError(f"The time must be above 0 seconds, not {goal.seconds}.")
    end, drawn = time.time() + (goal.seconds or current_limits().max_seconds), drawn_seed(seed)
    for point in points:
        point.check()
    if goal.jobs != 1 or goal.scheduler:
        try:
            pickle.dumps([point.decoder for point in points])
        except (TypeError, AttributeError, pickle.PicklingError):
            raise InputError(
                "This decoder cannot be pickled, and so cannot go to other processes. Use jobs=1, "
                'or give the name of one of sinter\'s decoders, such as "pymatching".'
            ) from None
    return (
        _Run(point, drawn, goal, (end - time.time()) / (len(points) - done)).finish()
        for done, point in enumerate(points)
    )


class _Run:
    """The estimate of one point."""

    def __init__(self, point: Point, seed: int, goal: Goal, seconds: float) -> None:
        self.point, self.seed, self.goal = point, seed, goal
        self.seconds, self.deadline = seconds, time.time() + seconds
        self.precision = goal.precision or (1e-9 if goal.seconds else DEFAULT_PRECISION)
        self.enough_errors = max(math.ceil(self.precision**-2), 10)
        self.plan: Plan | None = None
        self.rough_rate, self.counts = math.nan, Counts()
        self.repeats: list[Floats] = []
        self.sizes: list[int] = []
        self.first_term: float | None = None
        self.floor = 0.0

    def finish(self) -> RareSimulation:
        sampler = sampler_of(self.point, current_limits())
        try:
            with suppress(OutOfTimeError):
                with task("Choosing a method", None), reporting(None):
                    pilot = Judge(sampler, sampler.generator(self.seed, 0, 0), self.deadline)
                    self.plan, self.rough_rate = choose_plan(pilot, self.precision, self.seconds)
                    if self.plan:
                        allowed = min(self.goal.exact_seconds, self.seconds / 8)
                        self.first_term = first_term(self.point, allowed)
                # The errors of the first term alone make any decoder fail at least this often.
                clean = math.exp(sampler.problem.log_channels[:, 0].sum())
                self.floor = (self.first_term or 0) * clean
                self._repeat()
        except KeyboardInterrupt:
            raise InterruptedRun(self.result()) from None
        return self.result()

    def _tasks(self) -> Iterator[_Task]:
        start = 0
        for index in count():
            if self.plan:
                place, size = index, min(1 << index * self.plan.count // _DOUBLING, _LARGEST_GROWTH)
            elif self.rough_rate or start < _SHOTS_WITHOUT_FAILURES:
                place, size = start, batch_size(start, self.point)
                start += size
            else:
                return
            yield _Task(self.point, self.plan, self.seed, place, size, self.deadline)

    def _repeat(self) -> None:
        results = parallel_map(
            _run_task, self._tasks(), jobs=self.goal.jobs, scheduler=self.goal.scheduler
        )
        shown = 0.0
        with task("Estimating", 1) as advance, closing(results):
            for size, outcome in results:
                if isinstance(outcome, Failures):
                    self.counts.add_batch(outcome, size, self.enough_errors)
                    done = self.counts.errors / self.enough_errors
                else:
                    self.counts.add(outcome[1])
                    self.repeats += [*outcome[0]]
                    self.sizes += [size] * len(outcome[0])
                    rate, error, _, agree = self._statistics()
                    done = min(
                        (self.precision * rate / error) ** 2, len(self.sizes) / FEWEST_REPEATS
                    )
                    done = done if agree else min(done, 0.9)
                if done >= 1:
                    return
                done = max(done, 1 - (self.deadline - time.time()) / self.seconds, shown)
                advance(done - shown)
                shown = done

    def _statistics(self) -> tuple[float, float, float, bool]:
        """Return the rate, its standard error, the degrees of freedom, and if the repeats agree."""
        parts, sizes = np.array(self.repeats), np.array(self.sizes)
        rate, error, freedom = combined(parts.sum(axis=1), sizes)
        spread = np.log(np.maximum(parts[-FEWEST_REPEATS:, 0], 1e-300)).std()
        is_minor = parts.shape[1] > 1 and np.average(parts[:, 0], weights=sizes) < 3 * error
        is_narrow = bool(spread <= _WIDEST_SPREAD or is_minor)
        return rate, error, freedom, freedom >= _LEAST_FREEDOM and is_narrow

    def result(self) -> RareSimulation:
        counts, doubt = self.counts, None
        if not counts.shots:
            doubt = "The run ended before its first repeat; any rate shown is the pilot's guess."
            name, rate = self.plan.name if self.plan else "none", self.rough_rate or math.nan
            return RareSimulation(rate, math.inf, name, 0, 0, self.seed, doubt=doubt)
        if not self.plan:
            # The shot that ends a run is always an error. Leaving it out makes the ratio unbiased.
            ended = counts.errors == self.enough_errors
            rate = (counts.errors - ended) / (counts.shots - ended)
            error = math.sqrt(rate * (1 - rate) / counts.shots)
            doubt = None if self.rough_rate or counts.errors else _NO_FAILURE
            return RareSimulation(rate, error, PLAIN, seed=self.seed, doubt=doubt, **asdict(counts))
        rate, error, freedom, agree = self._statistics()
        found = RareSimulation(
            rate, error, self.plan.name, seed=self.seed, repeats=len(self.repeats),
            degrees_of_freedom=freedom, first_term=self.first_term, **asdict(counts),
        )  # fmt: skip
        if len(self.repeats) < FEWEST_REPEATS:
            doubt = f"An interval needs at least {FEWEST_REPEATS} repeats. Run for longer."
        elif found.interval(0.9999)[1] < self.floor:
            doubt = (
                f"The exact first term shows that the rate is at least {self.floor:.3g}, so some "
                "light failures were missed."
            )
        elif not agree:
            doubt = _DISAGREE
        return replace(found, doubt=doubt)


def _run_task(one: _Task) -> tuple[int, Failures | tuple[Floats, Counts]]:
    with reporting(None):
        sampler = sampler_of(one.point, current_limits())
        if one.plan:
            judge = Judge(sampler, sampler.generator(one.seed, 1, one.place), one.deadline)
            return one.size, (one.plan.run(judge, one.size), judge.counts)
        if time.time() > one.deadline:
            raise OutOfTimeError
        return one.size, sampler.run(sampler.generator(one.seed, one.place), one.size)
