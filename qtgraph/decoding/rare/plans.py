"""Chooses a method from a pilot run. Its shots enter no estimate, which so stays unbiased."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from qtgraph.decoding.code_problem import CodeProblem
from qtgraph.decoding.exact import LikeliestCoset
from qtgraph.decoding.outside import OutsideDecoder
from qtgraph.decoding.rare.cooling import Cooling
from qtgraph.decoding.rare.judge import Judge
from qtgraph.decoding.rare.light import LightWords, light_logicals, lightest_fault_sets
from qtgraph.decoding.rare.pairs import Pairs
from qtgraph.decoding.sampling import ExperimentSampler
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Cost
from qtgraph.search.prepared import prepare
from qtgraph.sweep.sums import sums_cost
from qtgraph.sweep.tables import Floats

#: The least number of repeats whose spread is taken for the standard error.
FEWEST_REPEATS = 16

_DRAWS, _POPULATION = 256, 64
# Above this rate, plain sampling is cheaper than three sweeps for each draw.
_COMMON = 0.03
# One population tells about as much as this many independent failures would.
_WORTH = 3
_LISTING_SECONDS = 4


class Plan(Protocol):
    """One method, with all its settings."""

    name: str
    #: The number of repeats that one task makes.
    count: int

    def run(self, judge: Judge, growth: int) -> Floats:
        """Return `count` independent and unbiased estimates, with `growth` times the least work.

        Each is the sum of a row. Its first entry is the part that may have a long tail.
        """


@dataclass
class OnTrellis:
    pairs: Pairs
    count: int
    name: str = "importance"

    def run(self, judge: Judge, growth: int) -> Floats:
        runs = [self.pairs.run(judge, self.count, _DRAWS) for _ in range(growth)]
        return np.asarray(np.mean(runs, axis=0)[:, None])


@dataclass
class Splitting:
    """Cooling, and draws near the light words. Each failure is shared between the two.

    The draws take all of a failure that they meet often, since cooling may never meet it. Of any
    other they take a share in proportion to their density, which bounds their weights. This is
    multiple importance sampling, as in E. Veach and L. J. Guibas, SIGGRAPH 1995.
    """

    cooling: Cooling
    count: int
    light: LightWords | None
    #: For each repeat, the draws near the light words.
    draws: int
    #: The density of those draws from which on they take all.
    cutoff: float
    name: str = "splitting"

    def run(self, judge: Judge, growth: int) -> Floats:
        weights, rows = self.cooling.run(judge, self.count, _POPULATION * growth)
        if not self.light:
            return np.asarray(weights.sum(axis=1, keepdims=True))
        weights *= np.maximum(1 - self.light.density(rows) / self.cutoff, 0).reshape(weights.shape)
        near = [
            self.light.estimate(judge, self.draws, self.cutoff) for _ in range(self.count * growth)
        ]
        return np.column_stack(
            [weights.sum(axis=1), np.reshape(near, (self.count, -1)).mean(axis=1)]
        )


def choose_plan(judge: Judge, precision: float, seconds: float) -> tuple[Plan | None, float]:
    """Return a plan, or None for plain sampling; and a rough rate, which is 0 if nothing fails."""
    noisy, method = judge.sampler.problem, judge.sampler.method
    if type(method) is LikeliestCoset:
        whole = (
            noisy.trellis("multigoal", sums_cost)
            if isinstance(noisy, CodeProblem)
            else noisy.multigoal
        )
        trellis, _ = whole.prepared(8 * _DRAWS)
        sizes = trellis.profile
        if Cost(100 * sizes.total_vertices + 64 * _DRAWS * sizes.vertices[-1], 0).fits:
            if not (pairs := Pairs.plan(trellis)):
                return None, 0
            plan = OnTrellis(
                pairs, _side_by_side(10**7, sizes.total_edges + 100 * sizes.vertices[-1])
            )
            rate = _in_range(plan.run(judge, 1).mean())
            return (None if rate > _COMMON else plan), rate
    if not (cooling := Cooling.plan(judge)):
        return None, 0
    if len(cooling.heats) == 1:
        return None, cooling.hot_rate
    # Another program's decoder is usually fast, so it gets large batches and no long list.
    is_fast, odds = isinstance(method, OutsideDecoder), judge.letters.odds
    effort = int(1e9 * min(_LISTING_SECONDS / (8 if is_fast else 1), seconds / 16))
    prepared = prepare(noisy.code if isinstance(noisy, CodeProblem) else noisy.problem)
    lists = light_logicals(prepared, odds, effort)
    if isinstance(judge.sampler, ExperimentSampler) and not len(lists[0]):
        lists += lightest_fault_sets(judge.sampler.dem, effort)
    light = LightWords.of(lists, judge)
    (weights,), rows = cooling.run(judge, 1, _POPULATION)
    rate = _in_range(max(weights.sum(), light.estimate(judge, _DRAWS, 0) if light else 0))
    shots = cooling.shots(_POPULATION)
    if 1 / rate < 2 * shots * max(FEWEST_REPEATS * precision**2, 1 / _WORTH):
        return None, rate
    # The more of the failures lie near the light words, the more of the work goes there.
    covered = (
        np.average(light.density(rows) * rate > 0.01, weights=weights + 1e-300) if light else 0
    )
    draws, count = (
        _DRAWS + int(covered * shots / 4),
        _side_by_side(2048 * (16 if is_fast else 1), odds.size),
    )
    return Splitting(cooling, count, light, draws, _WORTH / draws / rate), rate


def _side_by_side(room: int, size: int) -> int:
    """Small problems make several repeats in one task, so that the decoder gets large batches."""
    return min(max(room // size, 1), 8)


def _in_range(rate: float) -> float:
    if not rate > 1e-280:
        raise InputError(
            "The rate is below 1e-280. Its first term will do: `qtgraph failure --leading`."
        )
    return float(rate)
