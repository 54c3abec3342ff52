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
from qtgraph.search.systematic import letter_count, reduce_on
from qtgraph.search.tree_digest import tree_digest
from qtgraph.sweep.tables import Integers

# The first position of the empty sum, which comes after those of any circle.
_NEVER = 30_001
# A piece is given up after this many nanoseconds, or at this size of its table. That happens only
# if the keys are far from random, as they are for some very sparse checks.
_LONGEST_PIECE, _LARGEST_TABLE = 0.8e9, 1 << 23
_BATCH, _ONE, _EMPTY = 1024, np.uint64(1), np.zeros(1, np.int32)

Items = NDArray[np.int32]


class Sums(NamedTuple):
    """Sums of items, by falling first position within each bucket."""

    keys: NDArray[np.uint32]
    #: The first 64 bits of the word outside the arc.
    outside: Words
    first_positions: NDArray[np.int16]
    last_positions: NDArray[np.int16]
    #: [sum, place]: the numbers of its items, filled up with the empty item 0.
    items: Items
    #: Where each bucket begins, and then the end. A bucket is a value of a key's lowest bits.
    buckets: Integers


class Half(NamedTuple):
    """A half is a head, and a tail that begins after the head ends."""

    heads: Sums
    tails: Sums


class Lists(NamedTuple):
    left: Half
    right: Half
    #: [item, limb]: the item's word in the first `word_limbs` limbs, and then its class.
    words: Words
    word_limbs: int
    bits: int
    #: A pair of halves is added up in full only if it has at most so many letters outside the arc.
    most_outside: int
    #: As in `Pass`. The lowest bits of a key give its piece, and the next ones its slot.
    split_bits: int
    slices: int
    table_bits: int


class Table(NamedTuple):
    """The right halves of one piece, by falling first position within each slot."""

    #: For each slot: where it begins, and the latest first position in it.
    starts: NDArray[np.uint32]
    latest: NDArray[np.int16]
    outside: Words
    first_positions: NDArray[np.int16]
    head_and_tail: NDArray[np.uint32]


class Findings(NamedTuple):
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
        self._plan, self._bits = plan, circle.problem.bits
        self._earliest, self._is_linear = circle.earliest(weight, blocks), circle.is_linear
        self._columns, matrix, pivots = circle.form(start, blocks)
        words = self._make_items(unpack(matrix, len(self._columns)), pivots)
        left = self._half(0, plan.left_head, plan.left, plan.reach, plan.allow_shorter)
        middle, stop = plan.left + plan.right_head, plan.left + plan.right
        right = self._half(plan.left, middle, stop, plan.length, True, self._offsets)
        most_outside = weight - (0 if plan.allow_shorter else plan.left)
        sizes = self._bits, most_outside, plan.split_bits, plan.slices, plan.table_bits
        self._lists = Lists(left, right, words, limb_count(len(self._columns)), *sizes)

    def run(self, start: int, stop: int, below: int) -> Findings:
        """Search a range of the pieces for logical words lighter than `below`."""
        lists, work = self._lists, 20_000.0
        best = np.zeros((1, lists.words.shape[1]), np.uint64)
        for piece in range(start, stop):
            below, done = _search_piece(lists, piece, below, best[0])
            if done > _LONGEST_PIECE:
                return Findings(0, work + min(done, _LONGEST_PIECE), False)
            work += done + 2 * HEAD * len(lists.right.heads.keys) + 30_000
        bits = np.flatnonzero(unpack(best, len(self._columns))[0])
        return Findings(as_word([self._columns[bit] for bit in bits]), work, True)

    def _make_items(self, matrix: NDArray[np.uint8], pivots: Integers) -> Words:
        """List the items' words: the empty one, the letters on the arc, and the offsets."""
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
        outside, classes = pack(words[:, end : end + 64]), pack(matrix[len(pivots) :].T)
        table = np.hstack([keys[:, None], outside[:, :1], pack(words), classes])
        letters, offsets = table[:end], np.zeros((1, table.shape[1]), np.uint64)
        if self._bits == 2:
            x, z = letters[::2], letters[1::2]
            letters = np.stack([x, z, x ^ z], axis=1).reshape(-1, table.shape[1])
        for column in np.setdiff1d(np.arange(end, width), pivots):
            offsets = np.concatenate([offsets, offsets ^ table[column]])
        table = np.concatenate([offsets[:1], letters, offsets])
        self._keys, self._outside = table[:, 0].astype(np.uint32), table[:, 1].copy()
        self._offsets = np.arange(1 + len(letters), len(table), dtype=np.int32)
        return table[:, 2:].copy()

    def _half(
        self, first: int, middle: int, stop: int, end: int, shorter: bool, offsets: Items = _EMPTY
    ) -> Half:
        """List a word's letters `first` to `stop`, on the positions before `end`, and an offset."""
        heads = self._sums(first, middle, end, shorter)
        tails = self._sums(middle, stop, end, shorter)
        # Only the empty tail may follow a head that stops early.
        heads.last_positions[(heads.items[:, -1:] == 0).any(axis=1)] = _NEVER - 1
        buckets = 1 << self._plan.split_bits
        bucket = (tails.keys & np.uint32(buckets - 1)).astype(np.min_scalar_type(buckets - 1))
        order = np.repeat(np.argsort(bucket, kind="stable"), len(offsets))
        tails = self._extended(tails, order, np.tile(offsets, len(bucket)))
        sizes = len(offsets) * np.bincount(bucket, minlength=buckets)
        return Half(heads, tails._replace(buckets=np.append(0, np.cumsum(sizes))))

    def _sums(self, first: int, stop: int, end: int, allow_shorter: bool) -> Sums:
        """List the choices for some letters, by putting each before those that come after it."""
        each = (1 << self._bits) - 1
        never, none = np.array([[_NEVER], [-1]], np.int16)
        sums = Sums(self._keys[:1], self._outside[:1], never, none, _EMPTY[None, :0], np.arange(0))
        for letter in reversed(range(first, stop)):
            step = each if self._is_linear and letter == 0 else 1
            numbers = range(each * self._earliest[letter], each * end, step)
            items = np.array(numbers[::-1], np.int32) + 1
            positions = ((items - 1) // each).astype(np.int16)
            counts = np.searchsorted(-sums.first_positions, -positions)
            if allow_shorter:
                items, positions = np.append(_EMPTY, items), np.append(never, positions)
                counts = np.append(1, counts)
            item, position = np.repeat(items, counts), np.repeat(positions, counts)
            later = np.arange(len(item)) - np.repeat(np.cumsum(counts) - counts, counts)
            sums = self._extended(sums, later, item)
            last = np.where(item > 0, np.maximum(position, sums.last_positions), none)
            sums = sums._replace(first_positions=position, last_positions=last)
        return sums

    def _extended(self, sums: Sums, index: Integers, item: Items) -> Sums:
        """Return these sums, each with one more item, and with their old positions."""
        return Sums(
            sums.keys[index] ^ self._keys[item],
            sums.outside[index] ^ self._outside[item],
            sums.first_positions[index],
            sums.last_positions[index],
            np.column_stack([item, sums.items.take(index, axis=0)]),
            sums.buckets,
        )


@kernel
def _search_piece(lists: Lists, piece: int, below: int, best: Words) -> tuple[int, float]:
    """Keep the lightest logical word in `best`. Return the weight to beat, and the work done."""
    starts = np.zeros((1 << lists.table_bits) + 1, np.uint32)
    size = _count_halves(lists, piece // lists.slices, starts)
    if size > _LARGEST_TABLE:
        return below, np.inf
    latest, firsts = np.full(len(starts) - 1, -1, np.int16), np.empty(size, np.int16)
    table = Table(starts, latest, np.empty(size, np.uint64), firsts, np.empty((size, 2), np.uint32))
    _fill(lists, piece // lists.slices, table)
    return _probe(lists, table, piece, np.empty(_BATCH, np.uint64), below, best)


@inlined
def _count_halves(lists: Lists, low_bits: int, ends: NDArray[np.uint32]) -> int:
    """Find where each slot of the table ends, and return the number of right halves."""
    (heads, tails), size = lists.right, 0
    for head in range(len(heads.keys)):
        key, last = heads.keys[head], heads.last_positions[head]
        tail, end = _bucket(lists, tails, key ^ low_bits)
        while tail < end and tails.first_positions[tail] > last:
            ends[_slot(lists, key ^ tails.keys[tail])] += _ONE
            tail, size = tail + _ONE, size + 1
    for slot in range(1, len(ends)):
        ends[slot] += ends[slot - 1]
    return size


@inlined
def _fill(lists: Lists, low_bits: int, table: Table) -> None:
    """Each slot is filled from its end, so the halves are made by rising first position."""
    heads, tails = lists.right
    for head in range(len(heads.keys) - 1, -1, -1):
        key, outside, first = heads.keys[head], heads.outside[head], heads.first_positions[head]
        begin, end = _bucket(lists, tails, key ^ low_bits)
        tail = begin
        while tail < end and tails.first_positions[tail] > heads.last_positions[head]:
            tail += _ONE
        while tail > begin:
            tail -= _ONE
            slot = _slot(lists, key ^ tails.keys[tail])
            table.starts[slot] = entry = table.starts[slot] - _ONE
            table.outside[entry] = outside ^ tails.outside[tail]
            table.first_positions[entry] = min(first, tails.first_positions[tail])
            table.latest[slot] = table.first_positions[entry]
            table.head_and_tail[entry, 0], table.head_and_tail[entry, 1] = head, tail


@inlined
def _probe(
    lists: Lists, table: Table, piece: int, candidates: Words, below: int, best: Words
) -> tuple[int, float]:
    """Pair the left halves with the right ones that have the same key and begin after them."""
    (heads, tails), work = lists.left, float(ENTRY * len(table.outside))
    low_bits, first_head = divmod(piece, lists.slices)
    for head in range(first_head, len(heads.keys), lists.slices):
        key, head_last = heads.keys[head], heads.last_positions[head]
        tail, end = _bucket(lists, tails, key ^ low_bits)
        work += HEAD
        while tail < end and tails.first_positions[tail] > head_last:
            # Most halves meet nothing. They are sifted out first, without a branch.
            begin, stop, count = tail, min(end, tail + np.uint64(_BATCH)), np.uint64(0)
            while tail < stop and tails.first_positions[tail] > head_last:
                latest = table.latest[_slot(lists, key ^ tails.keys[tail])]
                candidates[count] = tail
                count += np.uint64(latest > max(head_last, tails.last_positions[tail]))
                tail += _ONE
            work += PROBE * (tail - begin) + VISIT * count
            for index in range(count):
                below, done = _visit_slot(lists, table, head, candidates[index], below, best)
                if (work := work + done) > _LONGEST_PIECE:
                    return below, work
    return below, work


@inlined
def _visit_slot(
    lists: Lists, table: Table, head: int, tail: int, below: int, best: Words
) -> tuple[int, float]:
    """Pair one left half with the entries of its slot."""
    (heads, tails), work = lists.left, 0.0
    slot = _slot(lists, heads.keys[head] ^ tails.keys[tail])
    outside = heads.outside[head] ^ tails.outside[tail]
    last = max(heads.last_positions[head], tails.last_positions[tail])
    entry, end = np.uint64(table.starts[slot]), np.uint64(table.starts[slot + _ONE])
    while entry < end and table.first_positions[entry] > last:
        if letter_count(outside ^ table.outside[entry], lists.bits) <= lists.most_outside:
            right_head = lists.right.heads.items[table.head_and_tail[entry, 0]]
            right_tail = lists.right.tails.items[table.head_and_tail[entry, 1]]
            pair = heads.items[head], tails.items[tail], right_head, right_tail
            below, work = _keep_if_lighter(lists, pair, below, best), work + WORD
        entry += _ONE
    return below, work + PAIR * (entry - table.starts[slot])


@inlined
def _keep_if_lighter(lists: Lists, pair: tuple[Items, ...], below: int, best: Words) -> int:
    weight, found_class = 0, np.uint64(0)
    for limb in range(len(best)):
        if limb >= lists.word_limbs:
            found_class |= _limb(lists, pair, limb)
        elif (weight := weight + letter_count(_limb(lists, pair, limb), lists.bits)) >= below:
            return below
    for limb in range(len(best) if found_class else 0):
        best[limb] = _limb(lists, pair, limb)
    return weight if found_class else below


@inlined
def _limb(lists: Lists, pair: tuple[Items, ...], limb: int) -> np.uint64:
    total = np.uint64(0)
    for items in pair:
        for item in items:
            total ^= lists.words[item, limb]
    return total


@inlined
def _bucket(lists: Lists, tails: Sums, key: int) -> tuple[np.uint64, np.uint64]:
    bucket = np.uint64(key & (1 << lists.split_bits) - 1)
    return np.uint64(tails.buckets[bucket]), np.uint64(tails.buckets[bucket + _ONE])


@inlined
def _slot(lists: Lists, key: int) -> np.uint64:
    return np.uint64(np.int64(key) >> lists.split_bits & (1 << lists.table_bits) - 1)
