"""The ways to list the light words that satisfy some checks, as trials."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode
from qtgraph.codes.problem import Problem
from qtgraph.enumerators.trials import Trial
from qtgraph.runtime.limits import Cost
from qtgraph.search.letters import LetterRows, from_limbs, letter_table, linear_image
from qtgraph.search.listing import ClusterListing
from qtgraph.search.pairing import pair_words
from qtgraph.search.prepared import Prepared, prepare
from qtgraph.sweep.count import WEIGHT
from qtgraph.sweep.pruned_count import NANOSECONDS_PER_POSITION, PrunedSweep

#: Words in blocks, each with the work that it took. They can be read once.
Blocks = Iterable[tuple[LetterRows, Cost]]


class WordLists:
    """Lists the light words of a problem, or of the coset of `offset`, and remembers the lists.

    If `distance` is given, only logical words are listed; it must be at most their least weight.
    """

    def __init__(
        self, source: Prepared | Problem, offset: int = 0, distance: int | None = None
    ) -> None:
        self._prepared = prepare(source)
        self.problem = source if isinstance(source, Problem) else source.lighten()
        self._offset, self._distance = offset, distance
        self._runs = [cache(run) for run in (self._search, self._search_orbits, self._sweep)]

    def trials(self) -> list[Trial[LetterRows]]:
        """Return the search, the search from one letter of each orbit, and the pruned sweep."""
        search, by_orbits, sweep = self._runs
        return [
            Trial(search),
            Trial(by_orbits, setup=self._prepared.symmetry_nanoseconds() // 4),
            Trial(sweep, step=2, overhead=self.problem.n * NANOSECONDS_PER_POSITION),
        ]

    def _search(self, weight: int) -> tuple[LetterRows, Cost]:
        return self._plain.run(weight)

    def _search_orbits(self, weight: int) -> tuple[LetterRows, Cost]:
        return self._symmetric.run(weight) if self._symmetric else self._runs[0](weight)

    @cached_property
    def _plain(self) -> ClusterListing:
        return ClusterListing(self.problem, offset=self._offset, distance=self._distance)

    @cached_property
    def _symmetric(self) -> ClusterListing | None:
        if self._offset or not (symmetries := self._prepared.find_symmetries()):
            return None
        return ClusterListing(self.problem, symmetries=symmetries, distance=self._distance)

    @cached_property
    def _pruned(self) -> PrunedSweep:
        problem = self.problem
        dual = JointCode.from_rows(problem.n, problem.alphabet, gf2.rref(problem.check_rows))
        whole_word = [1 << bit for bit in range(len(problem.columns))]
        return PrunedSweep(dual, whole_word, WEIGHT, self._offset)

    def _sweep(self, weight: int) -> tuple[LetterRows, Cost]:
        problem = self.problem
        found, cost = self._pruned.run(weight)
        words = from_limbs(found.rows[:, :-1], problem.n, problem.bits, weight)
        if self._distance is not None:
            classes = linear_image(letter_table(problem.classes, problem.bits), words)
            words = words[classes.any(axis=1)]
        return words, cost


class LightWords:
    """The light words of one code's groups. Groups with the same checks share their lists."""

    def __init__(self) -> None:
        self._lists: dict[tuple[object, ...], WordLists] = {}

    def trials(
        self,
        source: Prepared,
        offset: int,
        read: Callable[[Blocks, int], tuple[dict[int, list[int]], Cost]],
    ) -> list[Trial[dict[int, list[int]]]]:
        """Return trials that list words, and give them with their greatest weight to `read`."""
        halves = source.parts[::-1]
        offsets = [half.part_of(offset) for half in halves] if halves[1:] else [offset]
        each = list(map(self._word_lists, halves, offsets))
        letters = [half.letters or () for half in halves]
        sources = [
            (partial(_paired, trials, letters) if trials[1:] else partial(_single, *trials), trials)
            for trials in zip(*(lists.trials() for lists in each), strict=True)
        ]

        def run(blocks: Callable[[int], Blocks], weight: int) -> tuple[dict[int, list[int]], Cost]:
            return read(blocks(weight), weight)

        return [Trial.built_on(parts, partial(run, blocks)) for blocks, parts in sources]

    def _word_lists(self, source: Prepared, offset: int) -> WordLists:
        key = source.problem.bits, offset, frozenset(source.problem.check_rows)
        if key not in self._lists:
            self._lists[key] = WordLists(source, offset)
        return self._lists[key]


def _single(trial: Trial[LetterRows], weight: int) -> Blocks:
    return [trial.run(weight)]


def _paired(
    halves: Sequence[Trial[LetterRows]], letters: Sequence[Sequence[int]], weight: int
) -> Iterator[tuple[LetterRows, Cost]]:
    (x_words, x_cost), (z_words, z_cost) = (half.run(weight) for half in halves)
    yield x_words[:0], Cost(x_cost.memory + z_cost.memory, x_cost.nanoseconds + z_cost.nanoseconds)
    xs, zs = np.array(letters, np.int32)
    products = 3 * (xs // 3) + 3 - xs % 3 - zs % 3
    renamed = np.append(np.stack([xs, zs, products], axis=1), -1).astype(np.int32)
    for block, work in pair_words(x_words, z_words, len(xs), weight):
        yield renamed.take(block), Cost(0, work)
