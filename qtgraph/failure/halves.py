"""The lightest errors on which the maximum-likelihood decoder fails, from the logical operators.

Let m be half the distance, rounded up. Two errors of weight at most m that have one syndrome and
lie in different cosets multiply to a logical operator of weight 2m - 1 or 2m. So splitting those
operators in every way gives each such error, and these are then grouped by syndrome and by coset.

If a coset has an error of weight m - 1, the decoder takes it. Otherwise it takes a coset whose
errors of weight m have the most probability. Heavier errors may decide between two such cosets, but
either choice leaves the same first term.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.algebra.limbs import Words
from qtgraph.codes.problem import Problem, as_word
from qtgraph.runtime.limits import Cost, current_limits
from qtgraph.runtime.progress import task
from qtgraph.search.letters import LetterRows, letter_table, linear_image, weights_of

_BLOCK_BYTES = 1 << 29
_HALVES_AT_ONCE = 1 << 22
_MOST_BLOCKS = 1 << 16
_NANOSECONDS_PER_HALF = 500


def failing_mass(problem: Problem, logicals: LetterRows, order: int, masses: Sequence[int]) -> int:
    """Sum, over the failing errors of weight `order`, the product of the masses of their letters.

    `logicals` are all logical words up to weight 2 `order`, and none is lighter than 2 `order` - 1.

    >>> repetition = Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0])
    >>> failing_mass(repetition, np.array([[0, 1, 2]], np.int32), 2, [1, 1, 1])
    3
    """
    syndromes = letter_table([as_word(column) for column in problem.columns], problem.bits)
    classes = letter_table(problem.classes, problem.bits)
    weights = weights_of(logicals)
    groups = {w: logicals[weights == w, :w] for w in np.unique(weights).tolist()}
    splits = {w: _split_count(w, order, problem.bits) for w in groups}
    total = sum(len(words) * splits[w] for w, words in groups.items())
    each = 12 * order + 24 * (syndromes.shape[1] + classes.shape[1]) + 80
    room = min(_BLOCK_BYTES, current_limits().max_memory // 2)
    blocks = min(1 << (total * each // max(room, 1)).bit_length(), _MOST_BLOCKS)
    Cost(
        total * each // blocks + sum(splits.values()) * 24 * order,
        total * (_NANOSECONDS_PER_HALF + blocks * order),
    ).require(f"The lightest logical operators have about {total:.0e} halves to compare", "")

    # A linear function of the syndrome names the block, so equal syndromes meet in one block.
    rng = random.Random(0)
    by_check = np.array([rng.randrange(blocks) for _ in range(problem.check_count)], np.uint16)
    labels = np.array(
        [*(np.bitwise_xor.reduce(by_check[list(c)]) for c in problem.letter_columns), 0], np.uint16
    )
    exact = np.int64 if max(masses) ** order * total < 1 << 63 else object
    table = np.array([*masses, 1], exact)
    parts = [
        (_with_other_letters(words, problem.bits), _splits(w, order, problem.bits))
        for w, words in groups.items()
    ]
    failing = 0
    with task("Splitting the logical operators", blocks) as advance:
        for block in range(blocks):
            halves = [found for part in parts for found in _halves(*part, labels, block)]
            errors, _ = distinct_rows(np.concatenate(halves))
            failing += _failing(errors, syndromes, classes, table)
            advance(1)
    return failing


def _split_count(weight: int, order: int, bits: int) -> int:
    if weight == 2 * order:
        return comb(weight, order)
    return comb(weight, order) * (2 + 2 * order * (bits == 2))


def _splits(weight: int, order: int, bits: int) -> NDArray[np.int16]:
    """Return the halves of a word as [place in the half, half]; see `_with_other_letters`."""

    def subsets(size: int) -> NDArray[np.int16]:
        rows = combinations(range(weight), size)
        return (
            np.fromiter(rows, np.dtype((np.int16, (size,)))) if size else np.zeros((1, 0), np.int16)
        )

    found = [subsets(order)]
    if weight < 2 * order:
        found.append(np.pad(subsets(order - 1), [(0, 0), (0, 1)], constant_values=-1))
        # The two halves may also share a qubit, on which each has one of the other two letters.
        for place in range(order * (bits == 2)):
            for other in (1, 2):
                found.append(found[0].copy())
                found[-1][:, place] += other * weight
    return np.concatenate(found).T.copy()


def _with_other_letters(words: LetterRows, bits: int) -> LetterRows:
    """Append to each Pauli word the two other letters of each of its qubits; and then -1."""
    others = [words - words % 3 + (words + step) % 3 for step in (1, 2) if bits == 2]
    return np.hstack([words, *others, np.full((len(words), 1), -1, np.int32)])


def _halves(
    words: LetterRows, splits: NDArray[np.int16], labels: NDArray[np.uint16], block: int
) -> Iterator[LetterRows]:
    """Yield the halves that belong to one block."""
    step = 1 + _HALVES_AT_ONCE // splits.shape[1]
    for start in range(0, len(words), step):
        some = words[start : start + step]
        by_place = np.ascontiguousarray(labels[some].T)
        sums = by_place[splits[0]]
        for places in splits[1:]:
            sums ^= by_place[places]
        split, word = np.divmod(np.flatnonzero(sums == block), len(some))
        yield some[word[:, None], splits.T[split]]


def _failing(errors: LetterRows, syndromes: Words, classes: Words, masses: NDArray[Any]) -> int:
    """Return the mass of the errors outside the coset that the decoder takes for their syndrome."""
    distinct, syndrome = distinct_rows(linear_image(syndromes, errors))
    cosets, coset = distinct_rows(
        np.column_stack([syndrome.view(np.uint64), linear_image(classes, errors)])
    )
    lighter = errors[:, -1] < 0
    mass = np.zeros(len(cosets), masses.dtype)
    np.add.at(mass, coset[~lighter], masses[errors[~lighter]].prod(axis=1))
    taken = np.zeros(len(distinct), masses.dtype)
    np.maximum.at(taken, cosets[:, 0].view(np.int64), mass)
    taken[syndrome[lighter]] = mass[coset[lighter]]
    return int(mass.sum() - taken.sum())
