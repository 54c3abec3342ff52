"""Importance sampling near the light logical operators, which high noise may hide.

A cooled population holds only kinds of failure that are common at high noise. So the light logical
operators are listed, with the single letters that the decoder gets wrong. A draw takes one of these
words, puts each of its letters in or leaves it out with even odds, and has true noise elsewhere.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from qtgraph.decoding.exact_rates import if_quick
from qtgraph.decoding.rare.judge import Judge
from qtgraph.decoding.rare.moves import Channel
from qtgraph.distances.distance import distance
from qtgraph.distances.fault_sets import FaultSets
from qtgraph.distances.method import NoLogicalError
from qtgraph.enumerators.word_lists import WordLists
from qtgraph.runtime.jit import kernel
from qtgraph.search.letters import LetterRows, weights_of
from qtgraph.search.prepared import Prepared, prepare
from qtgraph.sweep.tables import Floats, Integers

if TYPE_CHECKING:
    import stim

# The list grows by one weight at a time until it has this many words. Then the likeliest are kept.
_ENOUGH_WORDS, _MOST_WORDS = 5000, 50_000


def light_logicals(prepared: Prepared, odds: Floats, nanoseconds: int) -> list[LetterRows]:
    """List the logical words of the letters that can occur, as far as some counted work allows."""
    possible = np.flatnonzero(odds).tolist()
    parts = prepared.parts
    if odds.shape[1] > 1 and np.count_nonzero(odds, axis=1).max() == 1:
        parts = [prepared.restricted(possible)]
    lists = []
    for part in parts:
        trials, left = WordLists(part, distance=1).trials(), nanoseconds // len(parts)
        weight, words = 1, np.empty((0, 1), np.int32)
        while weight <= part.problem.n and len(words) < _ENOUGH_WORDS:
            trial = min(trials, key=lambda one: one.estimate(weight).nanoseconds)
            if not trial.estimate(weight).fits or trial.estimate(weight).nanoseconds > left:
                break
            left -= trial.advance(trial.next_weight(weight))
            if trial.reached == weight:
                weight, words = weight + 1, trial.result
        lists.append(
            words if part.letters is None else np.array([*part.letters, -1], np.int32)[words]
        )
    return lists


def lightest_fault_sets(dem: "stim.DetectorErrorModel", nanoseconds: int) -> list[LetterRows]:
    """List a model's lightest logical words, if they are few. Its reductions reach much further."""
    with if_quick(nanoseconds / 1e9), suppress(NoLogicalError):
        sets = FaultSets(prepared := prepare(dem), distance(prepared))
        if sets.forecast()[0] <= _MOST_WORDS:
            return [sets.faults[block].astype(np.int32) for block in sets.blocks()]
    return []


@dataclass(frozen=True)
class LightWords:
    """The words to draw near, and the density of the draws."""

    words: LetterRows
    #: The probability with which each word is taken.
    shares: Floats
    #: For each word, its share times the density of its draws over the noise's, at the empty row.
    densities: Floats
    #: The words whose density a letter changes, from `starts[letter]` on, and the factor for each.
    starts: Integers
    owners: Integers
    factors: Floats

    @classmethod
    def of(cls, lists: list[LetterRows], judge: Judge) -> Self | None:
        odds = judge.letters.odds
        singles = np.flatnonzero(odds).astype(np.int32)[:, None]
        lists = [*lists, singles[judge.fails(singles)]]
        width = max(one.shape[1] for one in lists)
        words = np.vstack(
            [np.pad(one, ((0, 0), (0, width - one.shape[1])), constant_values=-1) for one in lists]
        )
        words = words[np.append(odds, 1)[words].all(axis=1)]
        if not len(words):
            return None
        masses = _log_masses(words, odds)
        kept = np.argsort(-masses, kind="stable")[:_MOST_WORDS]
        words, shares = words[kept], np.exp(masses[kept] - np.logaddexp.reduce(masses[kept]))
        owners, letters, chances = _chances(words, odds)
        clean = (1 - chances.sum(axis=1)) * (1 + odds.ravel()[letters].sum(axis=1))
        densities = shares * np.exp(np.bincount(owners, np.log(clean), len(words)))
        place, column = np.nonzero(chances)
        factors = (
            chances[place, column]
            / (1 - chances.sum(axis=1))[place]
            / odds.ravel()[letters[place, column]]
        )
        order = np.argsort(letters[place, column], kind="stable")
        starts = np.searchsorted(letters[place, column][order], np.arange(odds.size + 1))
        return cls(words, shares, densities, starts, owners[place][order], factors[order])

    def estimate(self, judge: Judge, shots: int, cutoff: float) -> float:
        """Estimate the rate, in which a failure of density h counts as min(1, h / cutoff)."""
        rows = self._draw(judge, shots)
        densities = self.density(rows[judge.fails(rows)])
        return float((1 / np.maximum(densities, cutoff)).sum() / shots)

    def _draw(self, judge: Judge, shots: int) -> LetterRows:
        odds, rng = judge.letters.odds, judge.rng
        words = self.words[rng.choice(len(self.words), shots, p=self.shares)]
        _, letters, chances = _chances(words, odds)
        choices = (chances.cumsum(axis=1) < rng.random((len(letters), 1))).sum(axis=1)
        near, others = words.copy(), judge.draw(Channel.of(odds), shots)
        near[words >= 0] = np.where(choices < odds.shape[1], letters[:, 0] + choices, -1)
        for column in words.T:
            others[others // odds.shape[1] == column[:, None] // odds.shape[1]] = -1
        return np.sort(np.hstack([near, others]), axis=1)[:, ::-1].copy()

    def density(self, rows: LetterRows) -> Floats:
        """Return the probability with which each error is drawn, over that under the noise."""
        return _density(rows, self.densities, self.starts, self.owners, self.factors)


def _log_masses(words: LetterRows, odds: Floats) -> Floats:
    """Estimate how often each word causes a failure: by its most even split, times their number."""
    halves = np.zeros((len(words), 2))
    for costs in np.sort(-np.log(np.append(odds, 1)[words]), axis=1).T[::-1]:
        halves[np.arange(len(words)), halves.argmin(axis=1)] += costs
    return np.asarray(weights_of(words) * np.log(2) - halves.max(axis=1))


def _chances(words: LetterRows, odds: Floats) -> tuple[Integers, Integers, Floats]:
    """For each place of each word: the word, the letters of that position, and their chances.

    About one position of a word gets a letter that is not the word's.
    """
    owners, own, each = np.nonzero(words >= 0)[0], words[words >= 0][:, None], odds.shape[1]
    letters = own - own % each + np.arange(each)
    stray = (odds.ravel()[letters] > 0) / weights_of(words)[owners, None]
    chances = np.where(letters == own, 1, stray)
    return owners, letters, chances / (1 + chances.sum(axis=1, keepdims=True))


@kernel
def _density(
    rows: LetterRows, densities: Floats, starts: Integers, owners: Integers, factors: Floats
) -> Floats:
    found = np.empty(len(rows))
    for shot in range(len(rows)):
        by_word = densities.copy()
        for letter in rows[shot]:
            if letter >= 0:
                for entry in range(starts[letter], starts[letter + 1]):
                    by_word[owners[entry]] *= factors[entry]
        found[shot] = by_word.sum()
    return found
