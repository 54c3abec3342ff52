"""The ways to list the light words that satisfy some checks, as trials."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.joint import JointCode
from qtgraph.codes.problem import Problem
from qtgraph.enumerators.trials import Trial
from qtgraph.runtime.limits import Cost
from qtgraph.search.css_split import css_letters, restricted
from qtgraph.search.letters import LetterRows, from_limbs, letter_table, linear_image
from qtgraph.search.light_checks import round_nanoseconds, with_light_checks
from qtgraph.search.listing import ClusterListing
from qtgraph.search.pairing import pair_words
from qtgraph.search.symmetry import find_symmetries, symmetry_nanoseconds
from qtgraph.sweep.count import WEIGHT
from qtgraph.sweep.pruned_count import NANOSECONDS_PER_POSITION, PrunedSweep

#: Words in blocks, each with the work that it took. They can be read once.
Blocks = Iterable[tuple[LetterRows, Cost]]

_LIGHT_CHECKS_NANOSECONDS = 20_000_000


def lightened(problem: Problem) -> Problem:
    """Return the same problem with light checks, if its generators hide some."""
    rounds = _LIGHT_CHECKS_NANOSECONDS // round_nanoseconds(problem)
    return with_light_checks(problem, min(max(rounds, 8), 40))


def split_checks(n: int, checks: Iterable[int]) -> list[int]:
    """Replace each Pauli check by its X part and its Z part, if they generate the same group."""
    rows, mask = list(checks), pauli.x_mask(n)
    parts = [part for row in rows for part in (row & mask, row & ~mask) if part]
    return parts if len(parts) == len(rows) or gf2.rank(parts) == gf2.rank(rows) else rows


class WordLists:
    """Lists the light words of a problem, or of the coset of `offset`, and remembers the lists.

    If `distance` is given, only logical words are listed; it must be at most their least weight.
    """

    def __init__(self, problem: Problem, offset: int = 0, distance: int | None = None) -> None:
        self.problem, self._offset, self._distance = problem, offset, distance
        self._runs = [cache(run) for run in (self._search, self._search_orbits, self._sweep)]

    def trials(self) -> list[Trial[LetterRows]]:
        """Return the search, the search from one letter of each orbit, and the pruned sweep."""
        search, by_orbits, sweep = self._runs
        return [
            Trial(search),
            Trial(by_orbits, setup=symmetry_nanoseconds(self.problem) // 4),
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
        if self._offset or not (symmetries := find_symmetries(self.problem)):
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

    def __init__(self, n: int) -> None:
        self._n = n
        self._lists: dict[tuple[object, ...], WordLists] = {}
        self._problems: dict[tuple[object, ...], Problem] = {}

    def trials(
        self,
        alphabet: str,
        checks: Sequence[int],
        offset: int,
        read: Callable[[Blocks, int], tuple[dict[int, list[int]], Cost]],
    ) -> list[Trial[dict[int, list[int]]]]:
        """Return trials that list words, and give them with their greatest weight to `read`."""
        problem = self._problem(alphabet, checks)
        letters = css_letters(problem) if problem.bits == 2 else None
        sources: list[tuple[Callable[[int], Blocks], Sequence[Trial[LetterRows]]]]
        if letters:
            offsets = [_part(problem, offset, other) for other in letters[::-1]]
            halves = [
                self._word_lists(restricted(problem, half), part).trials()
                for half, part in zip(letters, offsets, strict=True)
            ]
            sources = [
                (partial(_paired, pair, letters), pair) for pair in zip(*halves, strict=True)
            ]
        else:
            whole = self._word_lists(problem, offset).trials()
            sources = [(partial(_single, trial), [trial]) for trial in whole]

        def run(blocks: Callable[[int], Blocks], weight: int) -> tuple[dict[int, list[int]], Cost]:
            return read(blocks(weight), weight)

        return [Trial.built_on(parts, partial(run, blocks)) for blocks, parts in sources]

    def _problem(self, alphabet: str, checks: Sequence[int]) -> Problem:
        if (key := (alphabet, *checks)) not in self._problems:
            self._problems[key] = sparse_problem(self._n, alphabet, checks, [])
        return self._problems[key]

    def _word_lists(self, problem: Problem, offset: int) -> WordLists:
        key = problem.bits, offset, frozenset(problem.check_rows)
        return self._lists.setdefault(key, WordLists(problem, offset))


def sparse_problem(
    n: int, alphabet: str, checks: Sequence[int], logicals: Sequence[int]
) -> Problem:
    """Return a problem with light checks. Where the checks given split as for CSS, these do."""
    pauli_checks = alphabet == pauli.PAULI
    given = Problem.from_rows(
        n, alphabet, split_checks(n, checks) if pauli_checks else checks, logicals
    )
    if not pauli_checks or not (letters := css_letters(given)):
        return lightened(given)
    rows = []
    for other, half in (letters, letters[::-1]):
        # A check of this half is, on each qubit, the dual of the letter that it must not see.
        duals = [pauli.swap_xz(given.word_of([letter]), n) for letter in other]
        rows += [gf2.combine(duals, row) for row in lightened(restricted(given, half)).check_rows]
    return Problem.from_rows(n, alphabet, rows, logicals)


def _part(problem: Problem, word: int, other: Sequence[int]) -> int:
    """Return one half of a word: the qubits where it is neither I nor the other half's letter."""
    return sum(1 << a // 3 for a in problem.letters_of(word) if a != other[a // 3])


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
