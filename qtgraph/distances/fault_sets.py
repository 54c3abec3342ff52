"""Counts and lists the lightest fault sets of a model that flip an observable and no detector.

Suppose that a reduction of the model has the same distance d. Then each of these fault sets maps
onto a logical word of the reduction with d distinct letters. So it is enough to list those words,
in a far smaller problem, and to find what lies above each.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from qtgraph.codes.circuits import as_model
from qtgraph.codes.problem import Problem, as_word
from qtgraph.distances.models.reductions import Reduction, find_reductions
from qtgraph.enumerators.trials import Trial, race, require_affordable
from qtgraph.enumerators.word_lists import WordLists
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import Cost
from qtgraph.search.letters import LetterRows, weights_of
from qtgraph.search.preimages import Preimages
from qtgraph.search.prepared import CodeOrModel, prepare

# The pruned sweep keeps whole words, which is too slow on a longer problem.
_LONGEST_SWEPT = 1000

Listed = list[tuple[Reduction, LetterRows]]


class FaultSets:
    """The lightest fault sets of a Stim circuit or model, whose distance is known."""

    def __init__(self, subject: CodeOrModel, distance: int) -> None:
        prepared = prepare(subject)
        self._model, self._problem = prepared.faults, (problem := prepared.problem)
        coordinates = as_model(prepared.subject).dem.get_detector_coordinates()
        reductions = find_reductions(problem, coordinates)
        self._bases = {part.observables: part for part in reductions[0]}
        itself = Reduction(problem, problem, range(problem.check_count), -1, range(problem.n))
        trials = [trial for parts in [*reductions, [itself]] for trial in _trials(parts, distance)]
        while True:
            leader = race(trials, distance)
            refusal = f"The fault sets of weight {distance} cannot be counted"
            require_affordable(leader.cost(distance), refusal, "")
            try:
                self._listed = leader.finish(distance)
                return
            except _LighterWord:
                trials = [trial for trial in trials if trial is not leader]

    def count(self) -> int:
        return sum(preimages.count(words) for preimages, words in self._last_steps())

    def instructions(self) -> list[tuple[int, ...]]:
        """Return each set as indices into the flattened `error` instructions, in order."""
        first = np.array([indices[0] for indices in self._model.instructions])
        faults = np.concatenate([preimages.words(words) for preimages, words in self._last_steps()])
        return sorted(map(tuple, np.sort(first[faults], axis=1).tolist()))

    def _last_steps(self) -> Iterator[tuple[Preimages, LetterRows]]:
        """Yield, for each group of observables, words that are one step below the model's."""
        earlier = 0
        for part, words in self._listed:
            basis = self._bases.get(part.observables, part)
            if basis is not part:
                # Two short steps try far fewer choices than one long step.
                images = np.full(basis.problem.n + 1, -1)
                images[list(basis.images)] = part.images
                words = Preimages(_effects(basis.problem, 0), images[:-1].tolist()).words(words)
            yield Preimages(_effects(self._problem, earlier), basis.images), words
            earlier |= part.observables


class _LighterWord(TooLargeError):
    """A reduction has a smaller distance than the model, and so is of no use here."""


def _effects(problem: Problem, observables: int) -> list[int]:
    """Return each column's checks. Sets that flip one of these observables are counted already."""
    return [
        as_word(column) | (flipped & observables) << problem.check_count
        for column, flipped in zip(problem.columns, problem.classes, strict=True)
    ]


def _trials(parts: Sequence[Reduction], distance: int) -> Iterator[Trial[Listed]]:
    """Yield each way to list the logical words of all the parts."""
    each = [WordLists(part.problem, distance=distance).trials() for part in parts]
    for trials in zip(*each, strict=True):
        if not trials[0].overhead or max(part.problem.n for part in parts) <= _LONGEST_SWEPT:
            yield Trial.built_on(trials, partial(_list, parts, trials, distance))


def _list(
    parts: Sequence[Reduction], trials: Sequence[Trial[LetterRows]], distance: int, weight: int
) -> tuple[Listed, Cost]:
    # The listing finds a lightest logical word even if `distance` is too high for this problem.
    found, costs = zip(*(trial.run(weight) for trial in trials), strict=True)
    if any((weights_of(words) < distance).any() for words in found):
        raise _LighterWord
    cost = Cost(sum(cost.memory for cost in costs), sum(cost.nanoseconds for cost in costs))
    return [pair for pair in zip(parts, found, strict=True) if len(pair[1])], cost
