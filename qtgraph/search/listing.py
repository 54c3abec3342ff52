"""Lists every word of low weight, each exactly once, by growing it along its violated checks.

A word that extends the letters chosen so far must have a further letter in each violated check.
The search picks one such check, tries its letters in turn, and bars each letter once it has been
tried. When no check is violated it has a word, and any free letter may begin a further part of it.
So the branches divide the words among them, and none is found twice.

A search for the distance may drop a word when an equivalent one is as light. That would change
the counts, so the only branches cut here are those that cannot end within the weight.

References:
    I. Dumer, A. A. Kovalev and L. P. Pryadko, "Distance verification for classical and quantum
    LDPC codes", IEEE Transactions on Information Theory 63 (2017).
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.problem import Problem
from qtgraph.runtime.limits import Cost, current_limits
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.letters import LetterRows, letter_table, weights_of
from qtgraph.search.listing_kernel import TOO_LONG, Indices, grow_words
from qtgraph.search.symmetry import Symmetry, orbits

_NANOSECONDS_PER_LETTER = 15
# A list is copied when it grows, when its parts are joined, and when it is sorted.
_COPIES = 4
_SHORTEST_SPLIT_NANOSECONDS = 2_000_000
_PARTS = 128
_SHORT_NANOSECONDS, _ENDLESS = 20_000_000, 1 << 62


class ClusterListing:
    """Lists the light words of C, or of the coset of C that holds the word `offset`.

    `symmetries` are permutations of the letters that preserve C and C'; a coset takes none. If
    `distance` is given, only logical words are listed, and it must be at most their least weight.

    >>> chain = Problem.from_columns([(0,), (0, 1), (1,), ()], [0, 0, 0, 0])
    >>> sorted(ClusterListing(chain).run(3)[0].tolist())
    [[-1, -1, -1], [0, 1, 2], [3, -1, -1]]
    """

    def __init__(
        self,
        problem: Problem,
        *,
        offset: int = 0,
        symmetries: Sequence[Symmetry] = (),
        distance: int | None = None,
    ) -> None:
        columns, self._stride = problem.letter_columns, problem.letters
        self._syndrome = np.array(_violated(problem.columns, offset), np.uint32)
        members: list[list[int]] = [[] for _ in range(problem.check_count)]
        for letter, column in enumerate(columns):
            for check in column:
                members[check].append(letter)
        self._graph = (*_packed(columns), *_packed(members))
        self._classes = letter_table(problem.classes, problem.bits)
        self._distance, self._letters = distance, len(columns)
        self._even = not len(self._syndrome) and _is_even(problem)
        self._symmetries = [np.array([*image, -1], np.int32) for image in symmetries]
        self._orbits, self._roots = np.zeros(len(columns), np.int32), np.array([-1], np.int32)
        if not len(self._syndrome):
            found = orbits(symmetries, len(columns))
            self._roots = np.array([orbit[0] for orbit in found], np.int32)
            for number, orbit in enumerate(found):
                self._orbits[orbit] = number
        #: No word of C but the identity is lighter than this.
        self._lightest = 1
        self._last: tuple[int, LetterRows, Cost] | None = None

    def run(self, weight: int) -> tuple[LetterRows, Cost]:
        """Return the words up to a weight, and the work that they took."""
        weight -= weight % 2 * self._even
        if self._last is None or self._last[0] != weight:
            self._last = weight, *self._list(weight)
        return self._last[1:]

    def indivisible(self, nanoseconds: int) -> tuple[LetterRows | None, int]:
        """List the logical words up to `distance` that hold no lighter word of C, and some others.

        Here `distance` may be any weight. Returns the words and the work; the words are None if
        they would take more than about `nanoseconds`.
        """
        weight = self._lightest = self._distance or 1
        # Threads only slow a short search down, so it is first tried without.
        found, work = self._search(weight, 0, min(nanoseconds, _SHORT_NANOSECONDS))
        if found is None and nanoseconds > _SHORT_NANOSECONDS:
            found, more = self._search(weight, nanoseconds, nanoseconds)
            work += more
        return found, work

    def _list(self, weight: int) -> tuple[LetterRows, Cost]:
        width = max(weight, 1)
        has_identity = self._distance is None and not len(self._syndrome)
        blocks = [np.full((int(has_identity), width), -1, np.int32)]
        expected = 16 * self._last[2].nanoseconds if self._last else 0
        found, work = self._search(weight, expected, _ENDLESS) if weight else (blocks[0][:0], 0)
        assert found is not None
        for block in self._images(found) if self._symmetries else [found]:
            blocks.append(block)
        words = np.concatenate(blocks)
        words.view(np.uint32).sort(axis=1)
        if has_identity:
            self._lightest = int(weights_of(words[1:]).min(initial=weight + 1))
        return words, Cost(_COPIES * words.nbytes, work + _NANOSECONDS_PER_LETTER * words.size)

    def _search(self, weight: int, expected: int, longest: int) -> tuple[LetterRows | None, int]:
        """Return the words that hold the root of their first orbit, and the work.

        The search gives up after `longest` nanoseconds, or if one item takes 8 times its share.
        """
        parts = -(-_PARTS // len(self._roots)) if expected > _SHORTEST_SPLIT_NANOSECONDS else 1
        items = parts * len(self._roots)
        room = current_limits().max_memory // (4 * _COPIES * weight)
        rules = weight, self._stride, self._lightest, self._distance or 0, parts, room
        each_longest = min(8 * longest // items, longest) + 1000
        arrays = self._classes, self._orbits, self._roots, self._syndrome
        cancelled = np.zeros(1, np.uint8)
        results: dict[int, tuple[LetterRows, int]] = {}
        sizes, works = list[int](), list[int]()

        def search_slice(start: int, stop: int) -> None:
            results[start] = grow_words(
                *self._graph, *arrays, *rules, each_longest, cancelled, start, stop
            )
            sizes.append(len(results[start][0]))
            works.append(results[start][1])
            if sum(sizes) > room or sum(works) > longest:
                cancelled.fill(TOO_LONG)

        with task(f"Listing the words up to weight {weight}", items) as advance:
            each = expected / items
            run_sliced(search_slice, items, each, advance=advance, cancel=lambda: cancelled.fill(1))
        _require_room(sum(sizes), weight)
        if cancelled[0]:
            # What other threads had done by then varies, so the whole time is counted.
            return None, longest
        return np.concatenate([results[start][0] for start in sorted(results)]), sum(works)

    def _images(self, found: LetterRows) -> Iterator[LetterRows]:
        """Yield the images of the words found, each image once.

        A word is kept in the image where the root goes to its least letter in that orbit.
        """
        numbers = np.append(self._orbits, len(self._roots))[found]
        first, total = numbers.min(axis=1), 0
        for orbit in np.unique(first):
            words, inside = found[first == orbit], numbers[first == orbit] == orbit
            root = int(self._roots[orbit])
            seen, pending = {root}, [np.append(np.arange(self._letters, dtype=np.int32), -1)]
            while pending:
                image = pending.pop().astype(np.int32)
                moved = image[words]
                kept = moved[~(inside & (moved < image[root])).any(axis=1)]
                _require_room(total := total + len(kept), found.shape[1])
                yield kept
                for symmetry in self._symmetries:
                    if (point := int(symmetry[image[root]])) not in seen:
                        seen.add(point)
                        pending.append(symmetry[image])


def _require_room(words: int, weight: int) -> None:
    if not (cost := Cost(4 * _COPIES * weight * words, 0)).fits:
        cost.require(f"There are too many words up to weight {weight} to list them", "")


def _violated(columns: Sequence[tuple[int, ...]], word: int) -> list[int]:
    checks: set[int] = set()
    for bit in gf2.set_bits(word):
        checks.symmetric_difference_update(columns[bit])
    return sorted(checks)


def _is_even(problem: Problem) -> bool:
    """Whether the checks sum to the word of all ones, so that every word has even weight."""
    return problem.bits == 1 and all(len(column) % 2 for column in problem.columns)


def _packed(lists: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """Return where each list starts, and their entries end to end."""
    starts = np.cumsum([0, *map(len, lists)]).astype(np.uint32)
    return starts, np.fromiter(chain.from_iterable(lists), np.uint32)
