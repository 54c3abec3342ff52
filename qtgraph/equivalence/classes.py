"""Every stabilizer code on n qubits, one of each class, certified by the mass formula.

The codes with one more generator come from those before. Each code is extended by one logical
operator from each orbit of its automorphism group, and equal canonical forms are kept once.

References:
    A. Cross and D. Vandeth, "Small binary stabilizer subsystem codes", arXiv:2501.17447.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.equivalence.labelling import label_small
from qtgraph.equivalence.mass import labelled_codes, map_count
from qtgraph.equivalence.refinement import Integers
from qtgraph.equivalence.small_groups import (
    MOST_QUBITS,
    all_words,
    essential_words,
    label_small_group,
    moved,
    reduced,
    weight,
)
from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.jit import kernel, popcount, trailing_zeros
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced

_X_BITS = 0x5555555555555555


@dataclass(frozen=True, eq=False)
class ClassList:
    """The [[n,k]] codes, one of each class, as canonical forms in a fixed order.

    With `css` they are the CSS codes, and a class is taken under qubit permutations alone.
    """

    n: int
    k: int
    css: bool
    #: The generators as integer words, [class, generator].
    rows: Integers
    #: The size of each class's automorphism group.
    automorphisms: Integers

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def complete(self) -> bool:
        """Whether the sizes of the classes add up to the number of all [[n,k]] codes."""
        maps, sizes = map_count(self.n, self.css), Counter(self.automorphisms.tolist())
        mass = sum(count * (maps // size) for size, count in sizes.items())
        return mass == labelled_codes(self.n, self.k, self.css)

    @cached_property
    def distances(self) -> Integers:
        """Each class's distance, from the MacWilliams identity. For k = 0, the least weight."""
        n = self.n
        krawtchouk = np.ones((n + 1, 1), np.int64)
        for factor in range(n):
            slope = np.where(np.arange(n + 1) > factor, -1, 3)[:, None]
            krawtchouk = np.pad(krawtchouk, ((0, 0), (0, 1)))
            krawtchouk[:, 1:] += slope * krawtchouk[:, :-1]
        found = []
        for start in range(0, len(self), 1024):
            rows = self.rows[start : start + 1024]
            words = np.zeros((len(rows), 1), np.int64)
            for row in rows.T:
                words = np.hstack([words, words ^ row[:, None]])
            weights = np.bitwise_count((words | words >> 1) & _X_BITS)
            counts = np.stack([(weights == level).sum(axis=1) for level in range(n + 1)], axis=1)
            if self.k:
                counts = (counts @ krawtchouk >> n - self.k) - counts
            found.append(1 + (counts[:, 1:] > 0).argmax(axis=1))
        return np.concatenate(found)

    def codes(self, min_distance: int = 1) -> Iterator[StabilizerCode]:
        """Yield the codes, with names such as `n5-k1-d2-3`: the third class of [[5,1,2]] codes."""
        serials = Counter[int]()
        for rows, distance in zip(self.rows, self.distances.tolist(), strict=True):
            if distance >= min_distance:
                serials[distance] += 1
                name = f"{'css-' * self.css}n{self.n}-k{self.k}-d{distance}-{serials[distance]}"
                yield StabilizerCode.from_rows(self.n, rows.tolist(), name)


def class_lists(
    n: int,
    *,
    css: bool = False,
    least_k: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Iterator[ClassList]:
    """Yield the classes of [[n,k]] codes for k = n, n - 1, ..., `least_k`.

    >>> [len(found) for found in class_lists(3)]
    [1, 3, 5, 3]
    """
    _require_classifiable(n, least_k, css)
    found = ClassList(n, n, css, np.zeros((1, 0), np.int64), np.array([map_count(n, css)]))
    yield found
    for k in range(n - 1, least_k - 1, -1):
        # A batch tries about 100,000 logical operators, which takes well under a second.
        step = max(1, min(100_000 >> 2 * found.k, 2000))
        batches = [found.rows[start : start + step] for start in range(0, len(found), step)]
        # Starting workers takes longer than a short list does.
        workers = 1 if len(batches) < 40 else jobs
        results = parallel_map(partial(_extend, n, css), batches, jobs=workers, scheduler=scheduler)
        table, pending = np.zeros((0, n - k + 1), np.int64), []
        with task(f"Classifying the [[{n},{k}]] codes", len(batches)) as advance:
            for children in results:
                pending.append(children)
                if sum(map(len, pending)) > max(len(table), 100_000):
                    table, pending = _distinct(np.vstack([table, *pending])), []
                advance(1)
        table = _distinct(np.vstack([table, *pending]))
        found = ClassList(n, k, css, np.ascontiguousarray(table[:, :-1]), table[:, -1])
        yield found


@lru_cache(1)
def css_members(n: int, least_k: int = 0) -> dict[tuple[int, ...], list[int]]:
    """For each class that has a CSS member, map the canonical form's rows to that member's."""
    members: dict[tuple[int, ...], list[int]] = {}
    for found in class_lists(n, css=True, least_k=least_k, jobs=1):
        for rows in found.rows.tolist():
            members.setdefault(tuple(label_small(n, rows, [0] * 3 * n)[0]), rows)
    return members


def _require_classifiable(n: int, least_k: int, css: bool) -> None:
    """Refuse a classification that is wrongly asked for, or that cannot end within the limits."""
    if n < 1:
        raise InputError(f"The number of qubits must be at least 1, not {n}.")
    if not 0 <= least_k <= n:
        raise InputError(f"A code on {n} qubits has k between 0 and {n}, not k = {least_k}.")
    if n > MOST_QUBITS:
        raise TooLargeError(f"Codes can be classified on at most {MOST_QUBITS} qubits, not {n}.")
    # The mass formula gives a lower bound on the classes. Symmetric codes add a few times as many.
    classes = 4 * sum(labelled_codes(n, k, css) // map_count(n, css) for k in range(least_k, n))
    Cost(32 * n * classes + (9 << 2 * n), 200_000 * classes).require(
        f"There are too many classes of codes on {n} qubits",
        "Ask for fewer qubits or a larger k, or raise the limits.",
    )


def _distinct(table: Integers) -> Integers:
    table = table[np.lexsort(table.T[::-1])]
    is_new = np.ones(len(table), bool)
    is_new[1:] = (table[1:] != table[:-1]).any(axis=1)
    return table[is_new]


def _extend(n: int, css: bool, parents: Integers) -> Integers:
    """Return the distinct extensions of these codes: the rows of each, then its automorphisms."""
    colours = np.arange(3 * n) % 3 * css
    parents = np.array(parents)  # A worker may be sent an array that is read-only.
    stop, children = np.zeros(1, np.int64), list[Integers]()

    def extend_all(_start: int, _stop: int) -> None:
        children.extend(_children(rows, colours, css, stop).copy() for rows in parents)

    # Up to eight qubits a batch is so short that it needs no thread for Ctrl-C to work.
    run_sliced(extend_all, 1, 10**9 * (n > 8), cancel=lambda: stop.fill(1))
    return _distinct(np.vstack(children))


@kernel
def _children(parent: Integers, colours: Integers, css: bool, stop: Integers) -> Integers:
    n, rank = len(colours) // 3, len(parent)
    child, form = np.zeros(rank + 1, np.int64), np.zeros(rank + 1, np.int64)
    generators = label_small_group(parent, parent, colours, form)[1]
    stabilizers = all_words(parent)
    starts = essential_words(parent, n)[0]
    heaviest = starts[-1] - starts[-2] if rank else 0

    # A basis of the logical operators, reduced so that a word's pivot bits are its coordinates.
    logicals, count = np.zeros(2 * n, np.int64), int(np.int64(0))
    for bit in range(2 * n):
        word = 1 << bit
        for index in range(rank):
            if parent[index] >> (bit ^ 1) & 1:
                pivot = parent[index] & -parent[index]
                word ^= (pivot & _X_BITS) << 1 | pivot >> 1 & _X_BITS
        word = reduced(reduced(word, parent, rank), logicals, count)
        if word:
            for other in range(count):
                if logicals[other] & word & -word:
                    logicals[other] ^= word
            logicals[count] = word
            count += 1

    seen, queue = np.zeros(1 << count, np.int8), np.empty(1 << count, np.int64)
    children, found = np.empty((1 << count, rank + 2), np.int64), 0
    word = 0
    for step in range(1, 1 << count):
        word ^= logicals[trailing_zeros(step)]
        if seen[step ^ step >> 1] or (css and word & _X_BITS and word & ~_X_BITS):
            continue
        # Every code has a lightest basis, so the new generator can be taken to be its heaviest.
        lightest = n
        for stabilizer in stabilizers:
            lightest = min(lightest, weight(word ^ stabilizer))
        if lightest < heaviest:
            continue
        seen[step ^ step >> 1], queue[0], waiting = 1, word, 1
        while waiting and not stop[0]:
            waiting -= 1
            member = queue[waiting]
            for generator in range(len(generators)):
                image, place = reduced(moved(member, generators[generator]), parent, rank), 0
                for index in range(count):
                    place |= popcount(image & logicals[index] & -logicals[index]) << index
                if not seen[place]:
                    seen[place], queue[waiting] = 1, image
                    waiting += 1
        if stop[0]:
            break
        for index in range(rank):
            child[index] = parent[index]
        child[rank] = word
        children[found, rank + 1] = label_small_group(child, child, colours, children[found])[2]
        found += 1
    return children[:found]
