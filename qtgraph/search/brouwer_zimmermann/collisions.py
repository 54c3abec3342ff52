"""Runs one pass: lists the two halves of the words on an arc, and matches their syndromes.

An *item* is one letter at one position. It stands for the word of C that has the same bits on the
information set. Its *key* says which checks inside the arc it violates. So if some letters on the
arc belong to a word of C, their keys cancel, and their items add up to that word, apart from an
*offset*: a word of C that vanishes on the arc.
"""

import random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.limbs import Words, limb_count, pack, unpack
from qtgraph.codes.problem import as_word
from qtgraph.runtime.jit import inlined, kernel
from qtgraph.search.brouwer_zimmermann.circle import Circle
from qtgraph.search.brouwer_zimmermann.plan import ENTRY, HEAD, PAIR, PROBE, VISIT, WORD, Pass
from qtgraph.search.systematic import Indices, letter_count, reduce_on
from qtgraph.search.tree_digest import tree_digest

#: The most positions on a circle. The empty sum begins after all of them.
MOST_POSITIONS = 30_000
_NEVER = MOST_POSITIONS + 1
# A piece is given up after this many nanoseconds, or at this size of its table. That happens only
# if the keys are far from random, as they are for some very sparse checks.
_LONGEST_PIECE, _LARGEST_TABLE = 0.8e9, 1 << 23
_BATCH = 1024


class Sums(NamedTuple):
    """Sums of items, by falling first position within each bucket."""

    keys: NDArray[np.uint32]
    #: The first 64 bits of the word past the arc.
    rests: Words
    firsts: NDArray[np.int16]
    lasts: NDArray[np.int16]
    #: [sum, place]: the numbers of its items, filled up with the empty item 0.
    items: NDArray[np.int32]
    #: Where each bucket begins, and then the end. A bucket is a value of a key's lowest bits.
    buckets: Indices


class Outcome(NamedTuple):
    #: The lightest logical word found, or 0.
    word: int
    nanoseconds: float
    #: False if a piece was given up. The pass then proves nothing.
    complete: bool


def digest(circle: Circle) -> str:
    """Name all that decides which words lie in which piece of a pass.

    The keys depend on the checks as they are written, and not only on the code that they define.
    """
    layout = circle.problem.digest, circle.problem.bits, circle.order, circle.period
    return tree_digest([Circle, Pass, Collisions, reduce_on], [repr((*layout, circle.is_linear))])


class Collisions:
    """The lists of one pass from one start. Its pieces can run in any order, and at once."""

    def __init__(self, circle: Circle, weight: int, blocks: int, start: int, plan: Pass) -> None:
        self._plan, self._weight, self._bits = plan, weight, circle.problem.bits
        self._earliest, self._is_linear = circle.earliest(weight, blocks), circle.is_linear
        self._columns, matrix, pivots = circle.form(start, blocks)
        self._make_items(unpack(matrix, len(self._columns)), pivots)
        left, right, split = plan.left, plan.right, plan.split_bits
        right_tails = self._sums(left + plan.right_head, left + right, plan.length, True)
        self._lists = (
            self._heads(self._sums(0, plan.left_head, plan.reach, plan.fewer)),
            _bucketed(self._sums(plan.left_head, left, plan.reach, plan.fewer), split),
            self._heads(self._sums(left, left + plan.right_head, plan.length, True)),
            _bucketed(self._with_offsets(right_tails), split),
        )

    def run(self, start: int, stop: int, below: int) -> Outcome:
        """Search a range of the pieces for logical words lighter than `below`."""
        plan, width = self._plan, len(self._columns)
        best = np.zeros((1, self._words.shape[1]), np.uint64)
        budget = self._weight - (0 if plan.fewer else plan.left)
        heads, tails, right_heads, right_tails = self._lists
        work = 20_000.0
        for piece in range(start, stop):
            value, part = divmod(piece, plan.slices)
            table = _fill(right_heads, right_tails, value, plan.split_bits, plan.table_bits)
            starts, latest, rests, firsts, origins = table
            if starts[-1] > _LARGEST_TABLE:
                return Outcome(0, work, False)
            below, done = _probe(
                heads, tails, right_heads, right_tails, starts, latest, rests, firsts, origins,
                value, plan.split_bits, part, plan.slices,
                self._words, limb_count(width), self._bits, budget, below, best[0],
            )  # fmt: skip
            work += done + ENTRY * len(rests) + 2 * HEAD * len(right_heads.keys) + 30_000
            if done > _LONGEST_PIECE:
                return Outcome(0, work, False)
        bits = np.flatnonzero(unpack(best, width)[0])
        return Outcome(as_word([self._columns[bit] for bit in bits]), work, True)

    def _make_items(self, matrix: NDArray[np.uint8], pivots: Indices) -> None:
        """Number the items: the empty one, the letters on the arc in order, and the offsets."""
        width, end = matrix.shape[1], self._bits * self._plan.length
        rows = np.flatnonzero(pivots >= 0)
        words = np.eye(width, dtype=np.uint8)
        words[:, pivots[rows]] ^= matrix[rows].T
        inside, rng = rows[pivots[rows] < end], random.Random(0)
        # Any linear map of the syndrome is a valid key. This one mixes, and loses the fewest bits.
        mixing = [
            rng.getrandbits(min(bit, 32)) | 1 << bit & 0xFFFFFFFF for bit in range(len(inside))
        ]
        keys = np.bitwise_xor.reduce(matrix[inside].T * np.array(mixing, np.uint64), axis=1)
        rests, classes = pack(words[:, end : end + 64]), pack(matrix[len(pivots) :].T)
        table = np.hstack([keys[:, None], rests[:, :1], pack(words), classes])
        letters, offsets = table[:end], np.zeros((1, table.shape[1]), np.uint64)
        if self._bits == 2:
            x, z = letters[::2], letters[1::2]
            letters = np.stack([x, z, x ^ z], axis=1).reshape(-1, table.shape[1])
        for column in np.setdiff1d(np.arange(end, width), pivots):
            offsets = np.concatenate([offsets, offsets ^ table[column]])
        table = np.concatenate([offsets[:1], letters, offsets])
        self._keys, self._rests = table[:, 0].astype(np.uint32), table[:, 1].copy()
        self._words = table[:, 2:].copy()
        self._offsets = np.arange(1 + len(letters), len(table), dtype=np.int32)

    def _sums(self, first: int, stop: int, end: int, fewer: bool) -> Sums:
        """List the choices for a word's letters `first` to `stop`, on the positions before `end`.

        With `fewer`, the choice may stop after any letter.
        """
        each = (1 << self._bits) - 1
        empty = Sums(
            self._keys[:1], self._rests[:1], np.array([_NEVER], np.int16), np.array([-1], np.int16),
            np.zeros((1, 0), np.int32), np.array([0, 1]),
        )  # fmt: skip
        sums = empty
        for letter in reversed(range(first, stop)):
            step = each if self._is_linear and letter == 0 else 1
            numbers = np.arange(each * self._earliest[letter], each * end, step, dtype=np.int32)[
                ::-1
            ]
            places = (numbers // each).astype(np.int16)
            counts = np.searchsorted(-sums.firsts, -places)
            item, place = np.repeat(numbers + 1, counts), np.repeat(places, counts)
            later = np.arange(len(item)) - np.repeat(np.cumsum(counts) - counts, counts)
            if fewer:
                item, later = np.insert(item, 0, 0), np.insert(later, 0, 0)
                place = np.insert(place, 0, _NEVER)
            sums = Sums(
                self._keys[item] ^ sums.keys[later],
                self._rests[item] ^ sums.rests[later],
                place,
                np.where(item > 0, np.maximum(place, sums.lasts[later]), empty.lasts),
                np.column_stack([item, sums.items.take(later, axis=0)]),
                np.array([0, len(item)]),
            )
        return sums

    @staticmethod
    def _heads(sums: Sums) -> Sums:
        """Let only the empty tail follow a head that stops early."""
        sums.lasts[(sums.items[:, -1:] == 0).any(axis=1)] = _NEVER - 1
        return sums

    def _with_offsets(self, sums: Sums) -> Sums:
        index = np.repeat(np.arange(len(sums.keys)), len(self._offsets))
        offset = np.tile(self._offsets, len(sums.keys))
        return Sums(
            sums.keys[index],
            sums.rests[index] ^ self._rests[offset],
            sums.firsts[index],
            sums.lasts[index],
            np.column_stack([offset, sums.items.take(index, axis=0)]),
            np.array([0, len(index)]),
        )


def _bucketed(sums: Sums, bits: int) -> Sums:
    bucket = (sums.keys & np.uint32((1 << bits) - 1)).astype(np.min_scalar_type((1 << bits) - 1))
    order = np.argsort(bucket, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(bucket, minlength=1 << bits)))
    keys, rests, firsts, lasts, items, _ = sums
    return Sums(
        keys[order], rests[order], firsts[order], lasts[order], items.take(order, 0), starts
    )


Table = tuple[NDArray[np.uint32], NDArray[np.int16], Words, NDArray[np.int16], NDArray[np.uint32]]


@kernel
def _fill(heads: Sums, tails: Sums, value: int, split_bits: int, table_bits: int) -> Table:
    """Sort into slots the right halves whose keys end in `value`, by falling first position.

    Returns where each slot begins and its latest first position; and for each half its rest, its
    first position, and its head and tail. A table that is too large is only counted.
    """
    low, mask = np.uint64((1 << split_bits) - 1), np.uint64((1 << table_bits) - 1)
    shift, one = np.uint64(split_bits), np.uint32(1)
    starts = np.zeros((1 << table_bits) + 1, np.uint32)
    latest = np.full(1 << table_bits, -1, np.int16)
    size = 0
    for filling in (False, True):
        rests, firsts = np.empty(size, np.uint64), np.empty(size, np.int16)
        origins = np.empty((size, 2), np.uint32)
        # Each slot is filled from its end, so the halves are made by rising first position.
        for head in range(len(heads.keys) - 1, -1, -1):
            key, last, first = heads.keys[head], heads.lasts[head], heads.firsts[head]
            bucket = (np.uint64(key) ^ np.uint64(value)) & low
            begin, end = np.uint64(tails.buckets[bucket]), np.uint64(tails.buckets[bucket + one])
            stop = begin
            while stop < end and tails.firsts[stop] > last:
                if not filling:
                    starts[np.uint64(key ^ tails.keys[stop]) >> shift & mask] += one
                stop += one
            if not filling:
                size += int(np.int64(stop - begin))
                continue
            while stop > begin:
                stop -= one
                slot = np.uint64(key ^ tails.keys[stop]) >> shift & mask
                starts[slot] -= one
                at = starts[slot]
                rests[at] = heads.rests[head] ^ tails.rests[stop]
                firsts[at] = latest[slot] = min(first, tails.firsts[stop])
                origins[at, 0], origins[at, 1] = head, stop
        if size > _LARGEST_TABLE:
            starts[-1] = _LARGEST_TABLE + 1
            break
        if not filling:
            for index in range(1, len(starts)):
                starts[index] += starts[index - 1]
    return starts, latest, rests, firsts, origins


@kernel
def _probe(
    heads: Sums,
    tails: Sums,
    right_heads: Sums,
    right_tails: Sums,
    starts: NDArray[np.uint32],
    latest: NDArray[np.int16],
    rests: Words,
    firsts: NDArray[np.int16],
    origins: NDArray[np.uint32],
    value: int,
    split_bits: int,
    part: int,
    slices: int,
    words: Words,
    limbs: int,
    bits: int,
    budget: int,
    below: int,
    best: Words,
) -> tuple[int, float]:
    """Match a slice of the left halves with the table. Keep the lightest logical word in `best`.

    A pair is added up in full only if its rest has at most `budget` letters. Returns the weight to
    beat, and the work done.
    """
    low, mask = np.uint64((1 << split_bits) - 1), np.uint64(len(latest) - 1)
    shift, one = np.uint64(split_bits), np.uint64(1)
    waiting, word = np.empty(_BATCH, np.uint64), np.empty(len(best), np.uint64)
    work = 0.0
    for head in range(part, len(heads.keys), slices):
        key, rest, head_last = heads.keys[head], heads.rests[head], heads.lasts[head]
        bucket = (np.uint64(key) ^ np.uint64(value)) & low
        tail, end = np.uint64(tails.buckets[bucket]), np.uint64(tails.buckets[bucket + one])
        work += HEAD
        while tail < end and tails.firsts[tail] > head_last:
            # Most halves meet nothing. They are sifted out first, without a branch.
            begin, stop, count = tail, min(end, tail + np.uint64(_BATCH)), np.uint64(0)
            while tail < stop and tails.firsts[tail] > head_last:
                slot = np.uint64(key ^ tails.keys[tail]) >> shift & mask
                waiting[count] = tail
                count += np.uint64(latest[slot] > max(head_last, tails.lasts[tail]))
                tail += one
            work += PROBE * (tail - begin) + VISIT * count
            for index in range(count):
                own = waiting[index]
                slot = np.uint64(key ^ tails.keys[own]) >> shift & mask
                half, last = rest ^ tails.rests[own], max(head_last, tails.lasts[own])
                entry, slot_end = np.uint64(starts[slot]), np.uint64(starts[slot + one])
                while entry < slot_end and firsts[entry] > last:
                    if letter_count(half ^ rests[entry], bits) <= budget:
                        work += WORD
                        word[:] = 0
                        _add(word, words, heads.items, head)
                        _add(word, words, tails.items, np.int64(own))
                        _add(word, words, right_heads.items, np.int64(origins[entry, 0]))
                        _add(word, words, right_tails.items, np.int64(origins[entry, 1]))
                        weight, is_logical = 0, False
                        for limb in range(limbs):
                            weight += letter_count(word[limb], bits)
                        for limb in range(limbs, len(word)):
                            is_logical |= word[limb] != 0
                        if is_logical and weight < below:
                            below = weight
                            for limb in range(len(word)):
                                best[limb] = word[limb]
                    entry += one
                work += PAIR * (entry - starts[slot])
                if work > _LONGEST_PIECE:
                    return below, work
    return below, work


@inlined
def _add(word: Words, words: Words, items: NDArray[np.int32], row: int | np.int64) -> None:
    for place in range(items.shape[1]):
        for limb in range(len(word)):
            word[limb] ^= words[items[row, place], limb]
