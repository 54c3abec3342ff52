"""Sequential Monte Carlo: cools populations of failures from high noise down to the true one.

Failures are sampled where the noise is so high that they are common. Then the noise falls in small
steps. At each, a population's mean likelihood ratio estimates the ratio of the two rates. The
population is drawn again by those ratios, and stirred with moves that keep every member failing.
The product of the ratios is unbiased, since the steps are fixed before the run.

References:
    P. Del Moral, A. Doucet and A. Jasra, "Sequential Monte Carlo samplers", Journal of the Royal
    Statistical Society B 68 (2006). S. Bravyi and A. Vargo, arXiv:1308.6270.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from qtgraph.decoding.rare.judge import Judge
from qtgraph.decoding.rare.moves import Channel, propose
from qtgraph.search.letters import LetterRows
from qtgraph.sweep.tables import Floats, Integers

# Cooling starts at the first heat at which so many of so many shots fail.
_SHOTS, _FAILURES = 512, 8
# A step changes the log of the likelihood ratios by about this standard deviation.
_STEP, _LONGEST_STEP = 0.4, 2
_MOVES = 12


@dataclass(frozen=True)
class Cooling:
    """The factors on the noise, from the highest down to 1."""

    heats: list[float]
    #: The share of the shots that fail at the first of them.
    hot_rate: float

    @classmethod
    def plan(cls, judge: Judge) -> Self | None:
        """Return None if the decoder does not fail even when all errors are equally likely."""
        odds, heat = judge.letters.odds, 1.0

        def mean(heat: float) -> float:
            """The mean number of letters, among those that more heat makes likelier."""
            return float(odds[odds * heat < 1].sum() * heat)

        while (failed := judge.fails(judge.draw(Channel.of(odds, heat), _SHOTS)).sum()) < _FAILURES:
            if not (now := mean(heat)):
                return None
            heat *= max(1 + 0.7 / math.sqrt(now + 1), 0.05 / now)
        heats = [heat]
        while heats[-1] > 1:
            # The number of letters varies with the noise around a failure, and with its own size.
            now = mean(heats[-1] * 0.999)
            step = min(_STEP / math.sqrt(0.6 * now + 2 * min(now, 1) + 1e-9), _LONGEST_STEP)
            heats.append(max(heats[-1] * math.exp(-step), 1))
        return cls(heats, failed / _SHOTS)

    def shots(self, size: int) -> int:
        """Predict the decoder's work on one population."""
        return int(size * (1 / self.hot_rate + _MOVES * len(self.heats)))

    def run(self, judge: Judge, count: int, size: int) -> tuple[Floats, LetterRows]:
        """Cool `count` independent populations of `size`, side by side.

        Return [population, member] weights, and the last members. The sum of one population's
        weights estimates the rate.
        """
        channels = [Channel.of(judge.letters.odds, heat) for heat in self.heats]
        rows, weights = (
            np.full((count * size, channels[0].room()), -1, np.int32),
            np.zeros((count, size)),
        )
        for population, members in enumerate(np.split(rows, count)):
            drawn = judge.draw(channels[0], shots := int(size / self.hot_rate))
            if len(failed := drawn[judge.fails(drawn)]):
                members[:] = failed[_resampled(np.ones((1, len(failed))), size, judge.rng)]
                weights[population] = len(failed) / shots / size
        for before, channel in pairwise(channels):
            ratios = np.exp(channel.log_probabilities(rows) - before.log_probabilities(rows))
            ratios = ratios.reshape(count, size)
            if channel is channels[-1]:
                return weights * ratios, rows
            rows = rows[_resampled(ratios, size, judge.rng)]
            weights *= ratios.mean(axis=1, keepdims=True)
            moved = np.empty_like(rows)
            for _ in range(_MOVES):
                changed = propose(channel, judge.letters.neighbours, rows, moved, judge.random)
                taken = np.flatnonzero(judge.fails(moved[: len(changed)]))
                rows[changed[taken]] = moved[taken]
        return weights, rows


def _resampled(weights: Floats, size: int, rng: np.random.Generator) -> Integers:
    """Choose `size` members of each row by their weights, evenly spaced. Return flat indices."""
    shares = np.cumsum(weights / weights.sum(axis=1, keepdims=True))
    marks = (np.arange(size) + rng.random((len(weights), 1))) / size + np.arange(len(weights))[
        :, None
    ]
    return np.searchsorted(shares, marks.ravel()).clip(max=weights.size - 1)
