"""Importance sampling of syndromes on a whole trellis, for the optimal decoder.

Give each error the weight r(e) = Pr(e)^t. Draw two errors that differ by a logical operator, in
proportion to the product of their weights. One sweep gives the probability of drawing their
syndrome: the sum over pairs of different cosets. Another gives the probability of that syndrome
and a failure. With t = 1/2 their ratio is bounded, so no kind of failure can hide. But at low noise
those pairs are seldom equally likely, so most draws use a smaller t.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from qtgraph.algebra.limbs import pack
from qtgraph.decoding.rare.judge import Judge
from qtgraph.decoding.sampling import Counts
from qtgraph.sweep.sums import log_sums
from qtgraph.sweep.tables import Floats, Integers, Tables
from qtgraph.sweep.weighted import WeightedTrellis

# The smaller t puts this many more letters into an error, beside those of the logical operator.
_MORE_LETTERS = 0.4
# The shares of the draws with t = 1/2, and with the smaller t.
_SHARES = (0.125, 0.875)
_PRODUCTS = np.arange(4)[:, None] ^ np.arange(4)


@dataclass(frozen=True)
class _Tilt:
    """One value of t. All numbers are logarithms."""

    #: With the weights r.
    trellis: WeightedTrellis
    #: [position, the operator's letter, the error's letter]
    pairs: Floats
    #: For each layer and state, the sum over the paths to it. The trivial goal has none.
    layers: list[Floats]

    @classmethod
    def of(cls, trellis: WeightedTrellis, power: float) -> Self:
        weights = power * trellis.log_weights
        weights -= np.logaddexp.reduce(weights, axis=1, keepdims=True)
        pairs, layers = weights[:, None, :] + weights[:, _PRODUCTS], [np.zeros(1)]
        for t, by_letter in enumerate(np.logaddexp.reduce(pairs, axis=2)):
            edges = _edges(trellis.tables, t)
            layers.append(np.logaddexp.reduce(layers[t][edges >> 2] + by_letter[edges & 3], axis=1))
        layers[-1][trellis.goal_states[0]] = -np.inf
        return cls(replace(trellis, log_weights=weights), pairs, layers)

    def draw(self, shots: int, rng: np.random.Generator) -> Integers:
        """Walk back along logical operators, and return one error [shot, position] of each pair."""

        def chosen(logs: Floats) -> Integers:
            sums = np.exp(logs - logs.max(axis=1, keepdims=True)).cumsum(axis=1)
            return np.asarray((sums < rng.random((shots, 1)) * sums[:, -1:]).sum(axis=1))

        last, errors = self.layers[-1], np.empty((shots, len(self.pairs)), np.int64)
        states = rng.choice(len(last), shots, p=np.exp(last - np.logaddexp.reduce(last)))
        for t in reversed(range(len(self.pairs))):
            edges = _edges(self.trellis.tables, t)[states]
            logs = self.layers[t][edges >> 2, None] + self.pairs[t][edges & 3]
            choice, errors[:, t] = np.divmod(chosen(logs.reshape(shots, -1)), 4)
            states = edges[np.arange(shots), choice] >> 2
        return errors


def _edges(tables: Tables, t: int) -> Integers:
    """Return the entries [state, edge] of section t."""
    firsts, before = np.zeros(1, np.int64), 0
    for step in tables.steps[t, : int(tables.states[t]).bit_length() - 1]:
        firsts, before = np.append(firsts, firsts ^ step ^ before), step
    return firsts[:, None] ^ tables.choices[t, : tables.fans[t]]


@dataclass(frozen=True)
class Pairs:
    """A trellis under the true noise, and the ways to draw on it."""

    trellis: WeightedTrellis
    tilts: list[_Tilt]

    @classmethod
    def plan(cls, trellis: WeightedTrellis) -> Self | None:
        """Return None if no two possible errors differ by a logical operator."""
        logs = np.sort(trellis.log_weights, axis=1)
        powers = np.geomspace(0.5, 0.002, 100)
        means = np.array([np.exp(2 * t * (logs[:, :-1] - logs[:, -1:])).sum() for t in powers])
        smaller = powers[means <= means[0] + _MORE_LETTERS][-1]
        tilts = [_Tilt.of(trellis, power) for power in (0.5, smaller)]
        return cls(trellis, tilts) if np.isfinite(tilts[0].layers[-1]).any() else None

    def run(self, judge: Judge, count: int, size: int) -> Floats:
        """Return `count` independent estimates of the rate, each from `size` draws."""
        judge.check_clock()
        drawn = [
            tilt.draw(count * int(size * share), judge.rng).reshape(count, -1, len(tilt.pairs))
            for tilt, share in zip(self.tilts, _SHARES, strict=True)
        ]
        letters = np.concatenate(drawn, axis=1).astype(np.uint8).reshape(count * size, -1, 1)
        bits = np.unpackbits(letters, 2, self.trellis.bits, "little")
        words, densities = pack(bits.reshape(count * size, -1)), []
        for tilt, share in zip(self.tilts, _SHARES, strict=True):
            sums = log_sums(tilt.trellis, words)
            pairs = sums[:, 1:] + np.logaddexp.accumulate(sums, axis=1)[:, :-1]
            total = np.logaddexp.reduce(tilt.layers[-1])
            densities.append(np.logaddexp.reduce(pairs, axis=1) + np.log(2 * share) - total)
        sums = log_sums(self.trellis, words)
        judge.counts.add(Counts(len(words), int(np.count_nonzero(sums.argmax(axis=1)))))
        failures = np.logaddexp.reduce(np.sort(sums, axis=1)[:, :-1], axis=1)
        return np.asarray(
            np.exp(failures - np.logaddexp(*densities)).reshape(count, size).mean(axis=1)
        )
