"""The lightest errors that a decoder can confuse, as the halves of the logical operators.

Let m be half the distance, rounded up. Two errors of weight at most m that have one syndrome and
lie in different cosets multiply to a logical operator of weight 2m - 1 or 2m. So splitting those
operators in every way gives each such error, and these are then grouped by syndrome and by coset.

There may be billions of halves, so they are never held at once. A linear function of the syndrome,
the label, sorts them into small slices. A model's fault sets come in long runs whose letters have
the same labels, place by place; then each way to split a run is sorted as one item.
"""

import random
from collections.abc import Callable, Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple, TypeVar

import numpy as np

from qtgraph.algebra.limbs import Words
from qtgraph.codes.problem import Problem, as_word
from qtgraph.failure.grouping import Integers
from qtgraph.runtime.jit import inlined, kernel
from qtgraph.runtime.limits import Cost, current_limits
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.letters import letter_table

Result = TypeVar("Result")

_BLOCK_BYTES = 1 << 29
_HALVES_AT_ONCE = 1 << 21
_HALVES_IN_A_SLICE = 1 << 15
_LABEL_BITS, _ITEM_BITS = 23, 40
_BYTES_PER_ITEM, _NANOSECONDS_PER_ITEM, _NANOSECONDS_PER_HALF = 40, 100, 40


class Errors(NamedTuple):
    """Distinct errors, among them all the halves that have one of their syndromes."""

    #: [error, place]. An error of weight m - 1 ends in -1.
    letters: Integers
    #: For each error, a number for its syndrome, and one for its coset. Both are below `size`.
    syndromes: Integers
    cosets: Integers
    size: int

    def taken(self, chosen: Integers) -> "Errors":
        return Errors(self.letters[chosen], self.syndromes[chosen], self.cosets[chosen], self.size)


def require_halves(words: int, order: int, runs: int | None = None) -> int:
    """Refuse to split so many words of weight 2 `order`, or return the number of blocks to take."""
    splits = comb(2 * order, order)
    items = splits * (words if runs is None else runs)
    room = min(_BLOCK_BYTES, current_limits().max_memory // 2)
    blocks = 1 << min((items * _BYTES_PER_ITEM // room).bit_length(), 16)
    Cost(
        items * _BYTES_PER_ITEM // blocks + (splits + words // 4) * 24 * order,
        words * splits * _NANOSECONDS_PER_HALF + items * (_NANOSECONDS_PER_ITEM + blocks * order),
    ).require(f"The lightest logical operators have about {words * splits:.0e} halves", "")
    return blocks


def read_halves(
    problem: Problem,
    words: Integers,
    read: Callable[[Errors], Result],
    groups: Sequence[int] | None = None,
) -> list[Result]:
    """Apply `read` to the halves of some words, one slice at a time and on all cores.

    `words` are all logical words of weight 2m - 1 and 2m, as rows of 2m letters. The label depends
    only on the sums of checks that `groups` names, as in a `Reduction`.

    >>> repetition = Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0])
    >>> read_halves(repetition, np.array([[0, 1, 2, -1]], np.int32), lambda found: found.size)
    [6]
    """
    order = words.shape[1] // 2
    if problem.bits == 2:
        words = _with_shared_qubits(words)
    rng, groups = random.Random(0), groups or range(problem.check_count)
    by_group = [*(rng.getrandbits(_LABEL_BITS) for _ in range(problem.check_count)), 0]
    by_check = np.array([by_group[group] for group in groups], np.uint32)
    by_letter = (np.bitwise_xor.reduce(by_check[list(c)]) for c in problem.letter_columns)
    labels = np.array([*by_letter, 0], np.uint32)
    starts = _run_starts(words, labels)
    blocks = require_halves(len(words), order, len(starts) - 1)
    splits = np.fromiter(combinations(range(2 * order), order), np.dtype((np.int16, (order,))))
    syndromes = letter_table([as_word(column) for column in problem.columns], problem.bits)
    classes = letter_table(problem.classes, problem.bits)
    results: dict[tuple[int, int], Result] = {}

    def read_slices(start: int, stop: int) -> None:
        for index in range(start, stop):
            some = items[cuts[index] : cuts[index + 1]]
            found = Errors(*_distinct_halves(words, starts, splits, some, syndromes, classes))
            if problem.bits == 2:
                whole = (np.diff(found.letters // 3, axis=1) != 0).all(axis=1)
                found = found.taken(whole)
            results[block, index] = read(found)

    with task("Splitting the logical operators", blocks) as advance:
        for block in range(blocks):
            keys = _sorted_items(labels[words[starts[:-1]]], splits, block, blocks)
            items = keys & (1 << _ITEM_BITS) - 1
            before = np.append(0, np.cumsum(np.diff(starts)[items // len(splits)]))
            middles = before.searchsorted(range(0, before[-1], _HALVES_IN_A_SLICE), "right") - 1
            cuts = np.append(
                np.unique(keys.searchsorted(keys[middles] - items[middles])), len(keys)
            )
            largest = int(np.diff(before[cuts]).max(initial=0)) * current_limits().threads
            each = 100 + 16 * order + 8 * (syndromes.shape[1] + classes.shape[1])
            Cost(largest * each, 0).require("Too many light errors have one syndrome", "")
            count, work = len(cuts) - 1, _HALVES_IN_A_SLICE * _NANOSECONDS_PER_HALF
            share = 1 / max(count, 1)
            run_sliced(read_slices, count, work, advance=lambda done: advance(done * share))  # noqa: B023
    return [results[key] for key in sorted(results)]


def _with_shared_qubits(words: Integers) -> Integers:
    """Two halves of a word of weight 2m - 1 may share a qubit, with its two other letters.

    So add each such word with one letter written as those two.
    """
    light, found = words[words[:, -1] < 0, :-1], [words]
    for place, letters in enumerate(light.T):
        others = np.sort([letters - letters % 3 + (letters + step) % 3 for step in (1, 2)], axis=0)
        found.append(np.hstack([light[:, :place], others.T, light[:, place + 1 :]]))
    return np.concatenate(found)


def _run_starts(words: Integers, labels: Integers) -> Integers:
    """Return where each run of words with the same labels begins, and where the last one ends."""
    starts, step = [np.zeros(1, np.int64)], _HALVES_AT_ONCE // words.shape[1]
    for start in range(0, len(words), step):
        some = labels.take(words[start : start + step + 1])
        starts.append(start + 1 + np.flatnonzero((some[1:] != some[:-1]).any(axis=1)))
    return np.append(np.concatenate(starts), len(words))


def _sorted_items(labels: Integers, splits: Integers, block: int, blocks: int) -> Integers:
    """Return the pairs of a run and a split that belong to one block, each below its label."""
    found, step = [], 1 + _HALVES_AT_ONCE // len(splits)
    for start in range(0, len(labels), step):
        by_place = np.ascontiguousarray(labels[start : start + step].T)
        sums = by_place[splits[:, 0]]
        for places in splits.T[1:]:
            sums ^= by_place[places]
        chosen = np.flatnonzero(sums & blocks - 1 == block)
        split, run = np.divmod(chosen, by_place.shape[1])
        label = sums.ravel()[chosen].astype(np.int64)
        found.append(label << _ITEM_BITS | (start + run) * len(splits) + split)
    return np.sort(np.concatenate(found))


@kernel
def _distinct_halves(
    words: Integers,
    starts: Integers,
    splits: Integers,
    items: Integers,
    syndromes: Words,
    classes: Words,
) -> tuple[Integers, Integers, Integers, int]:
    """Return the fields of `Errors` for the halves that some items stand for."""
    order, total, size = splits.shape[1], 1, 2
    for item in items:
        total += starts[item // len(splits) + 1] - starts[item // len(splits)]
    while size < 2 * total:
        size *= 2
    # An error is its own key, with as many letters to a limb as fit.
    width = 8 * words.itemsize
    per_limb, mask = 64 // width, (1 << width) - 1
    keys, slots = np.empty((total, -(-order // per_limb)), np.uint64), np.zeros(size, np.int32)
    letters, count = np.empty((total, order), np.int32), 0
    for item in items:
        run, places = item // len(splits), splits[item % len(splits)]
        for word in range(starts[run], starts[run + 1]):
            for limb in range(keys.shape[1]):
                key = 0
                for place in range(limb * per_limb, min(order, (limb + 1) * per_limb)):
                    letters[count, place] = letter = words[word, np.uint64(places[place])]
                    key = key << width | letter & mask
                keys[count, limb] = key
            count += _row_number(keys, count, slots) == count

    syndrome_of, coset_of = np.empty(count, np.int64), np.empty(count, np.int64)
    while size > 4 * count + 4:
        size //= 2
    syndrome_rows = np.empty((count, syndromes.shape[1]), np.uint64)
    coset_rows = np.empty((count, classes.shape[1] + 1), np.uint64)
    syndrome_slots, coset_slots = np.zeros(size, np.int32), np.zeros(size, np.int32)
    syndrome_count = coset_count = 0
    for error in range(count):
        _add_up(syndromes, letters, error, syndrome_rows, syndrome_count)
        syndrome_of[error] = _row_number(syndrome_rows, syndrome_count, syndrome_slots)
        syndrome_count += syndrome_of[error] == syndrome_count
        _add_up(classes, letters, error, coset_rows, coset_count)
        coset_rows[coset_count, -1] = syndrome_of[error]
        coset_of[error] = _row_number(coset_rows, coset_count, coset_slots)
        coset_count += coset_of[error] == coset_count
    return letters[:count], syndrome_of, coset_of, count


@inlined
def _add_up(table: Words, letters: Integers, error: int, rows: Words, row: int) -> None:
    for limb in range(table.shape[1]):
        total = np.uint64(0)
        for place in range(letters.shape[1]):
            total ^= table[letters[error, place], limb]
        rows[row, limb] = total


@inlined
def _row_number(rows: Words, row: int, slots: Integers) -> int:
    """Return the earlier row that equals this one, or else enter this one in the hash table."""
    mixed = np.uint64(0)
    for column in range(rows.shape[1]):
        mixed = (mixed ^ rows[row, column]) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    slot, mask = mixed * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32), np.uint64(len(slots) - 1)
    while slots[slot & mask]:
        other, difference = slots[slot & mask] - 1, np.uint64(0)
        for column in range(rows.shape[1]):
            difference |= rows[row, column] ^ rows[other, column]
        if not difference:
            return int(other)
        slot += np.uint64(1)
    slots[slot & mask] = row + 1
    return row
