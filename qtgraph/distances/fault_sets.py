"""Counts and lists the lightest fault sets of a model that flip an observable and no detector.

Suppose that a reduction of the model has the same distance d. Then each of these fault sets maps
onto a logical word of the reduction with d distinct letters. So it is enough to list those words,
in a far smaller problem, and to find what lies above each.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.limbs import as_words
from qtgraph.codes.circuits import as_model
from qtgraph.codes.problem import Problem, as_word
from qtgraph.distances.models.channels import circuit_faults
from qtgraph.distances.models.reductions import Reduction, find_reductions
from qtgraph.enumerators.trials import Trial, race, require_affordable
from qtgraph.enumerators.word_lists import WordLists
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import reporting, task
from qtgraph.search.letters import LetterRows, weights_of
from qtgraph.search.preimages import Preimages
from qtgraph.search.prepared import CodeOrModel, prepare

# The pruned sweep keeps whole words, which is too slow on a longer problem.
_LONGEST_SWEPT = 1000
_SAMPLES, _WORDS_AT_ONCE = 1000, 8000

Listed = list[tuple[Reduction, LetterRows]]


class FaultSets:
    """The lightest fault sets of a Stim circuit or model, whose distance is known.

    With `one_more`, also the sets that have one fault more.
    """

    def __init__(self, subject: CodeOrModel, distance: int, one_more: bool = False) -> None:
        prepared = prepare(subject)
        source = as_model(prepared.subject)
        self._usable = circuit_faults(source, prepared.observable)
        self._weights = range(distance, distance + one_more + 1)
        problem, weight = Problem.from_model(self._usable.model), self._weights[-1]
        reductions = find_reductions(problem, source.dem.get_detector_coordinates())
        itself = Reduction(problem, problem, range(problem.check_count), -1, range(problem.n))
        trials = [trial for parts in [*reductions, [itself]] for trial in _trials(parts, distance)]
        refusal = f"The fault sets of weight {weight} cannot be counted"
        cause = "The model may have lighter ones, which need two outcomes of one channel."
        cause *= bool(self._usable.channels)
        while trials:
            leader = race(trials, weight)
            require_affordable(leader.cost(weight), refusal, cause)
            try:
                listed = leader.finish(weight)
                break
            except _LighterWord:
                trials = [trial for trial in trials if trial is not leader]
        else:
            raise TooLargeError(f"{refusal}.", advice=cause)
        bases = {part.observables: part for part in reductions[0]}
        first = bases.get(listed[0][0].observables, itself) if len(listed) == 1 else itself
        #: The sets come in runs whose faults agree, place by place, on these sums of detectors.
        self.groups = first.groups
        #: The faults in the order of their letters, and the problem that has those letters.
        self.faults = np.argsort(np.array(first.images) % (problem.n + 1), kind="stable")
        self.problem = Problem.from_columns(
            [problem.columns[fault] for fault in self.faults],
            [problem.classes[fault] for fault in self.faults],
            problem.check_count,
        )
        # For each group of observables and each weight: words one step below the model's.
        self._last_steps: list[tuple[Preimages, LetterRows]] = []
        earlier = 0
        for part, words in listed:
            basis = bases.get(part.observables, part)
            found = [words[weights_of(words) == w, :w].reshape(-1, w) for w in self._weights]
            if basis is not part:
                # Two short steps try far fewer choices than one long step.
                images = np.full(basis.problem.n + 1, -1)
                images[list(basis.images)] = part.images
                preimages, small = _step(_effects(basis.problem, 0), images[:-1], found)
                found = [preimages.words(some) for some in small]
            images = np.array(basis.images)[self.faults]
            preimages, small = _step(_effects(self.problem, earlier), images, found)
            self._last_steps += [(preimages, some) for some in small]
            earlier |= part.observables

    def count(self) -> int:
        if self._usable.channels:
            return len(self.instructions())
        return sum(preimages.count(words) for preimages, words in self._last_steps)

    def instructions(self) -> list[tuple[int, ...]]:
        """Return each set as indices into the flattened `error` instructions, in order."""
        letters = np.concatenate([preimages.words(words) for preimages, words in self._last_steps])
        usable, faults = self._usable, self.faults[letters]
        if usable.channels:
            return sorted(
                usable.witness(row) for row in faults.tolist() if not usable.conflict(row)
            )
        first = np.array([indices[0] for indices in usable.model.instructions])
        return sorted(map(tuple, np.sort(first[faults], axis=1).tolist()))

    def forecast(self) -> tuple[int, int]:
        """Estimate the number of sets from a sample, and bound the number of their runs."""
        total = runs = 0
        for preimages, words in self._last_steps:
            stride = len(words) // _SAMPLES + 1
            total += stride * preimages.count(np.ascontiguousarray(words[::stride]))
            runs += len(words)
        return total, min(runs, total)

    def blocks(self) -> Iterator[LetterRows]:
        """Yield the sets as words of `problem`, some of one weight at a time."""
        with task("Listing the fault sets", sum(len(w) for _, w in self._last_steps)) as advance:
            for preimages, words in self._last_steps:
                for start in range(0, len(words), _WORDS_AT_ONCE):
                    some = words[start : start + _WORDS_AT_ONCE]
                    with reporting(None):
                        found = preimages.words(some)
                    yield found
                    advance(len(some))


def _step(
    effects: Sequence[int], images: NDArray[np.int64], words: Sequence[LetterRows]
) -> tuple[Preimages, list[LetterRows]]:
    """Prepare to find what lies above the words of weight d, and of d + 1 if they are given.

    A set of weight d + 1 may also lie above a word of weight d, with one fault that has no image.
    Each such fault gets a small letter of its own. It joins the words that can undo its checks.
    """
    if len(words) == 1:
        return Preimages(effects, images.tolist()), [*words]
    table, letters = as_words(effects, max(effects).bit_length()), images.max() + 1
    reach = np.zeros((letters + 1, table.shape[1]), np.uint64)
    np.bitwise_or.at(reach, images, table)
    vanishing, longer = table[images < 0], [words[1]]
    Cost(0, len(words[0]) * vanishing.size).require("There are too many fault sets to list", "")
    step = 1 + (1 << 22) // (vanishing.size + 1)
    for start in range(0, len(words[0]), step):
        some = words[0][start : start + step]
        unreached = ~np.bitwise_or.reduce(reach[some], axis=1)
        word, fault = np.nonzero(~(unreached[:, None] & vanishing).any(axis=2))
        longer.append(np.column_stack([some[word], letters + fault]).astype(np.int32))
    own = np.where(images < 0, letters + np.cumsum(images < 0) - 1, images)
    return Preimages(effects, own.tolist()), [words[0], np.concatenate(longer)]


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
