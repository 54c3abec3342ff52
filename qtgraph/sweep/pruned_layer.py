"""One layer of a pruned sweep, and the steps that take it past a position."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.limbs import Words
from qtgraph.runtime.jit import inlined, popcount
from qtgraph.sweep.beliefs import Singles
from qtgraph.sweep.check_graph import Indices, Layout, Links
from qtgraph.sweep.lane_math import at_least, largest, spread, where_set
from qtgraph.sweep.lanes import LANES, aligned_zeros, load, store
from qtgraph.sweep.tables import Bytes, Floats

_BUCKETS = 128
#: The score and the mass of a state that cannot occur.
DEAD = -math.inf


class Layer(NamedTuple):
    """The working arrays of one thread: the states, and behind them the children being added."""

    #: [word, state]: the flips of the open checks.
    bits: Indices
    #: [0, state] for the state itself, and [1 + letter, state] for its children.
    scores: Singles
    masses: Floats
    keys: Words
    answers: Words
    margins: Singles
    #: A hash table of state numbers plus one.
    table: Indices
    #: For each slot, the log odds that the scores now hold for it.
    slot_odds: Singles
    #: For each link of the position: its word's offset and its bit; its odds and their change.
    places: Indices
    changes: Singles
    test: Indices
    histogram: NDArray[np.int64]

    @classmethod
    def allocate(cls, layout: Layout, keep: int, limbs: int) -> Self:
        words, letters = int(layout.slots.max(initial=0)) // 32 + 1, layout.log_odds.shape[1]
        room = ((1 + letters) * keep // LANES + 3) * LANES
        degree = int(np.diff(layout.to_checks.starts).max(initial=0))
        return cls(
            aligned_zeros((words, room), np.uint32),
            aligned_zeros((1 + letters, room), np.float32),
            np.zeros(room),
            np.zeros(room, np.uint64),
            np.zeros((room, limbs), np.uint64),
            np.zeros(room, np.float32),
            np.zeros(max(64, 8 * keep), np.uint32),
            np.zeros(32 * words, np.float32),
            np.zeros((degree, 2), np.uint32),
            np.zeros((degree, 2), np.float32),
            np.zeros(words, np.uint32),
            np.zeros(_BUCKETS + 1, np.int64),
        )


@inlined
def reset(layer: Layer, margin: float) -> None:
    """Leave only the root, in a table of 64 places."""
    for word in range(len(layer.bits)):
        layer.bits[word, 0] = 0
    for limb in range(layer.answers.shape[1]):
        layer.answers[0, limb] = 0
    for slot in range(len(layer.slot_odds)):
        layer.slot_odds[slot] = 0
    for place in range(64):
        layer.table[place] = place == 0
    store(layer.scores, 0, spread(DEAD))
    layer.scores[0, 0], layer.masses[0], layer.keys[0], layer.margins[0] = 0, 0, 0, margin


@inlined
def score_children(
    layout: Layout, t: int, odds: Singles, lane: int, layer: Layer, count: int
) -> tuple[float, float, bool]:
    """Move the scores past position t. Return the best, the best child's, and if a check closes."""
    starts, checks, masks = layout.to_checks
    first, room, closing = np.uint64(starts[t]), layer.scores.shape[1], False
    degree = np.uint64(starts[t + 1] - first)
    for index in range(degree):
        check = checks[first + index]
        slot, later = layout.slots[check], odds[first + index, np.uint64(lane)]
        if layout.lasts[check] == t:
            later, closing = np.float32(0), True
        layer.places[index, 0], layer.places[index, 1] = (slot >> 5) * room, 1 << (slot & 31)
        layer.changes[index, 0], layer.changes[index, 1] = later, later - layer.slot_odds[slot]
        layer.slot_odds[slot] = later
    best, best_child = spread(DEAD), spread(DEAD)
    letters = layout.log_odds.shape[1]
    for letter in range(letters):
        for state in range(0, count, LANES):
            score, lost = load(layer.scores, state), spread(0)
            gain = np.float32(layout.log_odds[t, letter])
            for index in range(degree):
                words, bit = (
                    load(layer.bits, layer.places[index, 0] + state),
                    layer.places[index, 1],
                )
                if letter == 0:
                    score = score + where_set(words, bit, layer.changes[index, 1])
                if masks[first + index] >> letter & 1:
                    gain += layer.changes[index, 0]
                    lost = lost + where_set(words, bit, layer.changes[index, 0])
            child = score + gain - (lost + lost)
            store(layer.scores, state, score)
            store(layer.scores, (1 + letter) * room + state, child)
            best, best_child = at_least(best, score), at_least(best_child, child)
    return largest(at_least(best, best_child)), largest(best_child), closing


@inlined
def parity(sums: Links, row: int, syndrome: Bytes) -> int:
    parity = 0
    for entry in range(sums.starts[row], sums.starts[row + 1]):
        parity ^= syndrome[sums.targets[entry]]
    return parity


@inlined
def apply_tests(layout: Layout, t: int, syndrome: Bytes, layer: Layer, count: int) -> float:
    """Kill what contradicts a sum of checks that position t settles. Return the best score left."""
    sums, links, scores, test = layout.settled, layout.to_checks, layer.scores, layer.test
    for row in range(2 * t, 2 * t + 2):
        if sums.starts[row] == sums.starts[row + 1]:
            continue
        for word in range(len(test)):
            test[word] = 0
        for entry in range(sums.starts[row], sums.starts[row + 1]):
            check = sums.targets[entry]
            if layout.firsts[check] <= t:
                test[layout.slots[check] >> 5] |= 1 << (layout.slots[check] & 31)
        # Bit 0 of `wrong` is for the state itself, and the others are for its children.
        wrong = 15 * parity(sums, row, syndrome)
        for link in range(links.starts[t], links.starts[t + 1]):
            slot = layout.slots[links.targets[link]]
            wrong ^= (test[slot >> 5] >> (slot & 31) & 1) * (links.masks[link] << 1)
        for state in range(count):
            flips = 0
            for word in range(len(test)):
                flips ^= layer.bits[word, state] & test[word]
            killed = wrong ^ 15 * (popcount(flips) & 1)
            for letter in range(len(scores)):
                scores[letter, state] = DEAD if killed >> letter & 1 else scores[letter, state]
    best = spread(DEAD)
    for letter in range(len(scores)):
        for state in range(0, count, LANES):
            best = at_least(best, load(scores, letter * scores.shape[1] + state))
    return float(largest(best))


@inlined
def raise_cut(layer: Layer, count: int, best: float, reach: float, room: int) -> float:
    """Return the score that leaves just `room` states and children, and kill any tied excess."""
    scores, histogram, scale = layer.scores, layer.histogram, _BUCKETS / reach
    for bucket in range(_BUCKETS + 1):
        histogram[bucket] = 0
    for letter in range(len(scores)):
        for state in range(count):
            histogram[int(min((best - scores[letter, state]) * scale, _BUCKETS))] += 1
    last = 0
    while last < _BUCKETS and histogram[last] < room:
        room -= histogram[last]
        last += 1
    for letter in range(len(scores)):
        for state in range(count):
            bucket = int(min((best - scores[letter, state]) * scale, _BUCKETS))
            if bucket == last and scores[letter, state] >= best - reach:
                room -= 1
                if room < 0:
                    scores[letter, state] = DEAD
            elif bucket > last:
                scores[letter, state] = DEAD
    return best - min((last + 1) / scale, reach)


@inlined
def add_children(layout: Layout, t: int, layer: Layer, count: int, cut: float) -> int:
    """Write the children that reach the cut behind the states, and return where they end."""
    links, outputs, end = layout.to_checks, layout.to_answers, count
    for letter in range(layout.log_odds.shape[1]):
        begin = end
        for state in range(count):
            if layer.scores[1 + letter, state] >= cut:
                _copy(layer, state, end)
                layer.scores[0, end] = layer.scores[1 + letter, state]
                layer.masses[end] += layout.log_odds[t, letter]
                layer.keys[end] ^= layout.keys[t, letter]
                end += 1
        for link in range(links.starts[t], links.starts[t + 1]):
            slot = layout.slots[links.targets[link]]
            flip = (links.masks[link] >> letter & 1) << (slot & 31)
            for child in range(begin, end):
                layer.bits[slot >> 5, np.uint64(child)] ^= flip
        for link in range(outputs.starts[t], outputs.starts[t + 1]):
            bit = outputs.targets[link]
            change = np.uint64((outputs.masks[link] >> letter & 1) << (bit & 63))
            for child in range(begin, end):
                layer.answers[np.uint64(child), bit >> 6] ^= change
    return end


@inlined
def _copy(layer: Layer, source: int, target: int) -> None:
    old, new = np.uint64(source), np.uint64(target)
    for word in range(len(layer.bits)):
        layer.bits[word, new] = layer.bits[word, old]
    for limb in range(layer.answers.shape[1]):
        layer.answers[new, limb] = layer.answers[old, limb]
    layer.scores[0, new], layer.masses[new] = layer.scores[0, old], layer.masses[old]
    layer.keys[new], layer.margins[new] = layer.keys[old], layer.margins[old]


@inlined
def merge(layer: Layer, start: int, end: int, size: int, cut: float, shift: float) -> int:
    """Enter states into the table, and add up equal ones. Return the new number of states."""
    count, scores, mask = start, layer.scores, np.uint64(size - 1)
    for state in range(start, end):
        if scores[0, state] < cut:
            continue
        if start == 0:
            layer.margins[state] = min(layer.margins[state], scores[0, state] - cut)
        scores[0, state] -= shift
        place = layer.keys[state] & mask
        while layer.table[place] and layer.keys[layer.table[place] - 1] != layer.keys[state]:
            place = place + np.uint64(1) & mask
        if not layer.table[place]:
            _copy(layer, state, count)
            count += 1
            layer.table[place] = count
            continue
        # The heavier of the two gives its answer and its margin.
        twin = layer.table[place] - 1
        lead = layer.masses[state] - layer.masses[twin]
        if lead > 0:
            _copy(layer, state, int(np.int64(twin)))
        gain = math.log1p(math.exp(-abs(lead)))
        layer.masses[twin] += gain
        scores[0, twin] += gain
    return count


@inlined
def clear_closed(layout: Layout, t: int, layer: Layer, count: int) -> None:
    """Free the slots of the checks that end at position t."""
    links = layout.to_checks
    for link in range(links.starts[t], links.starts[t + 1]):
        if layout.lasts[links.targets[link]] == t:
            slot = layout.slots[links.targets[link]]
            for state in range(count):
                layer.bits[slot >> 5, state] &= ~(1 << (slot & 31))
