"""The pruned decoder: narrow sweeps first, and wider ones for the shots that stay in doubt.

Each sweep gives a lower bound on the probability of each class that it finds, so sweeps in several
orders are combined by taking the largest. A shot is settled once its best class has stayed well
clear of the pruning threshold. No step depends on the other shots of a batch.

References:
    A. Leverrier and R. Urbanke, the Frontier decoder, arXiv:2606.20513.
"""

import math
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.algebra.limbs import Words, limb_count, unpack
from qtgraph.decoding.pipeline import Choices, Method, NoisyProblem, combine
from qtgraph.decoding.registry import DEFAULT_KEEP
from qtgraph.errors import TooLargeError
from qtgraph.failure.decoder_names import DML
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.sweep.check_graph import CheckGraph, Layout, Links, good_orders, lay_out
from qtgraph.sweep.pruned import Survivors, pruned_cost, sweep_pruned
from qtgraph.sweep.tables import Bytes, Floats, Integers

# Each sweep keeps this many times more states than the one before, from about `_NARROWEST`.
_WIDENING, _NARROWEST = 4, 16
# A shot that has lost every state gets so many more sweeps, beyond `keep`.
_RETRIES = 2
# Of belief propagation. A first sweep that others can follow takes half as many.
_ROUNDS = 4
# Two sweeps agree if their log probabilities of the best class differ by less than this.
_AGREEMENT = 0.3
# After the first and the second sweep, a lead this small over the next class leaves doubt.
_CLOSE_CALLS = (2.0, 0.4)
# The thresholds were chosen for errors of about this negative log probability, or less.
_USUAL_COST = 7.0
# With at most this many positions a sweep is cheap, so twice the margin is asked for.
_SHORT = 1000
# A shot is suspect if the noise seldom gives so heavy an error as its best, and if that has so many
# more letters than its checks call for. It gets narrow sweeps that reach some letters deep.
_SPARE_LETTERS = 2
_DEEP_SWEEPS, _DEEP_KEEP, _DEEP_LETTERS = 4, 64, 7
_CHUNK_BYTES = 1 << 24


class Classes(NamedTuple):
    """The likeliest logical classes of each syndrome, as far as the sweeps found them."""

    #: [syndrome, rank]: a lower bound on the log probability, or -inf; and an answer of the class.
    masses: Floats
    answers: Words
    #: The log probability of the syndrome, with an estimate for the classes that were dropped.
    totals: Floats
    approximate: NDArray[np.bool_]

    @property
    def impossible(self) -> NDArray[np.bool_]:
        """A sweep that dropped nothing and found nothing proves that there is nothing."""
        return np.isinf(self.totals) & ~self.approximate


def pruned_method(problem: NoisyProblem, keep: int = DEFAULT_KEEP) -> Method:
    """Return the pruned decoder. Where a whole trellis fits in `keep` states, it is exact."""
    sweeps = PrunedSweeps(problem, keep)
    order, width = sweeps.orders[0], keep.bit_length() - 1
    if problem.is_narrow(order, sweeps.layout(0), width):
        problem.orders.append(tuple(order.tolist()))
        with suppress(TooLargeError):
            return problem.method(DML)
    sweeps.cost(keep).require(f"The pruned decoder is to keep {keep:,} states", "Lower --keep.")
    return sweeps


class PrunedSweeps:
    """Sum-product sweeps on at most `keep` states. Ties always break the same way."""

    approximate = True

    def __init__(self, problem: NoisyProblem, keep: int) -> None:
        self.problem, self.keep = problem, keep
        light, self._to_checks = problem.lightened()
        self.graph = CheckGraph.of(light, problem.log_channels, problem.answer_columns)
        # The graph is relative to the likeliest error of all.
        usual = problem.usual_bits()
        self._syndrome = Links.of_lists(light.columns).total(usual, light.check_count)
        self._answer = Links.of_lists(problem.answer_columns).total(usual, problem.answer_bits)
        self._log_usual = float(problem.log_channels.max(axis=1).sum())
        self.orders = good_orders(self.graph)
        self._layouts: dict[int, Layout] = {}
        self._limbs = limb_count(problem.answer_bits)
        self._widths = [keep]
        while self._widths[0] >= _WIDENING * _NARROWEST:
            self._widths.insert(0, self._widths[0] // _WIDENING)
        # The rarer the errors, the further a score can be off.
        costs = -self.graph.log_odds[:, 0]
        costs = costs[np.isfinite(costs)]
        self._scale = max(1.0, float(np.median(costs)) / _USUAL_COST) if len(costs) else 1.0

    def layout(self, level: int) -> Layout:
        """Return the layout for a shot's sweep number `level`. The orders take turns."""
        turn = level % len(self.orders)
        if turn not in self._layouts:
            self._layouts[turn] = lay_out(self.graph, self.orders[turn])
        return self._layouts[turn]

    def cost(self, keep: int) -> Cost:
        return pruned_cost(self.layout(0), keep, self._limbs)

    def choose(self, syndromes: Words, rng: np.random.Generator | None) -> Choices:
        distinct, places = distinct_rows(syndromes)
        masses, answers, totals, approximate = found = self.classes(distinct, 1)
        none = np.isinf(masses[:, 0])
        confidence = np.exp(masses[:, 0] - np.where(none, 0, totals))
        if (lost := none & approximate).any():
            answers[lost, 0] = self.problem.guesses(distinct[lost])
        columns = answers[:, 0], found.impossible, confidence, approximate, lost
        return Choices._make(column[places] for column in columns)

    def classes(self, syndromes: Words, most: int) -> Classes:
        """Return up to `most` classes for each syndrome."""
        count, ranks = len(syndromes), max(most, 2)
        result = Classes(
            np.empty((count, most)),
            np.empty((count, most, self._limbs), np.uint64),
            np.empty(count),
            np.empty(count, bool),
        )
        step = _CHUNK_BYTES // (self.graph.checks + 64 * ranks * (2 + self._limbs)) + 1
        with task("Decoding", count) as advance:
            for start in range(0, count, step):
                chunk = slice(start, start + step)
                given = syndromes[chunk]
                packed = given if self._to_checks is None else combine(given, self._to_checks)
                found = self._widen(unpack(packed ^ self._syndrome, self.graph.checks), ranks)
                # The odds of a dropped class, as measured against the margin of the best one.
                unseen = found.masses[:, 0] - 0.5 - found.margins / self._scale
                result.masses[chunk] = found.masses[:, :most] + self._log_usual
                result.answers[chunk] = found.answers[:, :most] ^ self._answer
                result.totals[chunk] = np.logaddexp(found.totals, unseen) + self._log_usual
                result.approximate[chunk] = np.isfinite(found.margins)
                advance(len(given))
        return result

    def _widen(self, syndromes: Bytes, ranks: int) -> Survivors:
        found = Survivors.allocate(len(syndromes), ranks, self._limbs)
        found.margins[:] = 0
        waiting = np.arange(len(syndromes))
        enough = self._scale * max(3, 0.42 * math.log(self.keep))
        enough *= 2 if len(self.graph.log_odds) <= _SHORT else 1
        retries = [max(self.keep, 64) * _WIDENING ** (1 + turn) for turn in range(_RETRIES)]
        for level, keep in enumerate(self._widths + retries):
            depth = self._scale * (6 + math.log2(max(keep, _NARROWEST)))
            if level >= len(self._widths):
                waiting, depth = waiting[np.isinf(found.totals[waiting])], 4 * depth
            if not len(waiting) or not self.cost(keep).fits:
                break
            rounds = _ROUNDS // 2 if keep == self._widths[0] < self.keep else _ROUNDS
            both = self._sweep(found, syndromes, waiting, level, keep, depth, rounds)
            lead = _CLOSE_CALLS[level] if level < len(_CLOSE_CALLS) else 0
            doubt = (both.margins < enough) | (both.masses[:, 1] + lead > both.masses[:, 0])
            waiting = waiting[doubt & np.isfinite(both.margins)]
        # At low noise, belief propagation can be sure of a wrong and far heavier error.
        letter, check, unusual = self._usual_costs
        plausible = np.maximum(check * syndromes.sum(axis=1) + _SPARE_LETTERS * letter, unusual)
        keep, depth = min(self.keep, _DEEP_KEEP), _DEEP_LETTERS * letter
        for turn in range(min(_DEEP_SWEEPS, len(self.orders))):
            suspect = (-found.masses[:, 0] > plausible) & np.isfinite(found.margins)
            if suspect.any():
                self._sweep(found, syndromes, np.flatnonzero(suspect), turn, keep, depth, _ROUNDS)
        return found

    def _sweep(
        self,
        found: Survivors,
        syndromes: Bytes,
        shots: Integers,
        level: int,
        keep: int,
        depth: float,
        rounds: int,
    ) -> Survivors:
        """Sweep some shots once more, and add the result to what was found for them."""
        layout, ranks = self.layout(level), found.masses.shape[1]
        new = sweep_pruned(layout, syndromes[shots], keep, depth, rounds, ranks, self._limbs)
        both = _combined(found.taken(shots), new)
        for column, values in zip(found, both, strict=True):
            column[shots] = values
        return both

    @cached_property
    def _usual_costs(self) -> tuple[float, float, float]:
        """Minus the log odds: of a letter, for each check it flips, and of an unusual error."""
        odds, links = np.exp(self.graph.log_odds), self.graph.to_checks
        chances, costs = odds / (1 + odds.sum(axis=1, keepdims=True)), -np.log(odds + (odds == 0))
        flips = chances[links.rows()] * (links.masks[:, None] >> np.arange(odds.shape[1]) & 1)
        mean, spread = (chances * costs).sum(), math.sqrt((chances * costs**2).sum())
        return mean / (chances.sum() or 1), mean / (flips.sum() or 1), mean + 3 * spread


def _combined(old: Survivors, new: Survivors) -> Survivors:
    """Give each class the larger of its two masses. The margins of sweeps that agree add up."""
    masses, keys, answers = (
        np.concatenate(pair, axis=1) for pair in zip(old[:3], new[:3], strict=True)
    )
    shots = np.arange(len(masses))[:, None]
    by_key = np.lexsort((-masses, keys))
    repeated = keys[shots, by_key[:, 1:]] == keys[shots, by_key[:, :-1]]
    masses[shots, by_key[:, 1:]] = np.where(repeated, -math.inf, masses[shots, by_key[:, 1:]])
    best = shots, np.argsort(-masses, axis=1, kind="stable")[:, : old.masses.shape[1]]
    old_margins, new_margins = (
        np.where(np.isfinite(one.totals) & (one.keys[:, 0] == keys[best][:, 0]), one.margins, -1)
        for one in (old, new)
    )
    agree = (np.minimum(old_margins, new_margins) >= 0) & np.isclose(
        old.masses[:, 0], new.masses[:, 0], rtol=0, atol=_AGREEMENT
    )
    margins = np.where(agree, old_margins + new_margins + 1, np.maximum(old_margins, new_margins))
    totals = np.maximum(
        np.maximum(old.totals, new.totals), np.logaddexp.reduce(masses[best], axis=1)
    )
    margins = np.where(np.isinf(new.margins), math.inf, np.maximum(margins, 0))
    return Survivors(masses[best], keys[best], answers[best], totals, margins)
