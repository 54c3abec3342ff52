"""The sum-product sweep on the likeliest states only.

A state is what the positions so far have done to the open checks and to the logical class. Its
*mass* is the total probability of the errors that lead to it, and its *score* adds the estimated
odds that later positions clear its checks. Both are logarithms. A state stays if its score is near
the best, so the final mass of a class is a lower bound on its true probability.

The likeliest value of a position leaves every state where it is. So a position costs one vectorised
scan of the scores, and only the few *children* that it can afford are built. States are told apart
by a 64-bit hash.
"""

import math
from queue import Empty, SimpleQueue
from typing import NamedTuple, Self

import numpy as np

from qtgraph.algebra.limbs import Words
from qtgraph.runtime.jit import inlined, kernel
from qtgraph.runtime.limits import Cost, current_limits, limits
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.beliefs import Beliefs, Singles, estimate_odds
from qtgraph.sweep.check_graph import Layout
from qtgraph.sweep.lane_math import spread
from qtgraph.sweep.lanes import LANES, store
from qtgraph.sweep.pruned_layer import (
    DEAD,
    Layer,
    add_children,
    apply_tests,
    clear_closed,
    merge,
    parity,
    raise_cut,
    reset,
    score_children,
)
from qtgraph.sweep.tables import Bytes, Floats, Integers


class Survivors(NamedTuple):
    """The likeliest classes that a sweep found, for each shot."""

    #: [shot, rank]: the log mass, -inf where there is no class; its hash; and its answer.
    masses: Floats
    keys: Words
    answers: Words
    #: The log mass of all the classes found.
    totals: Floats
    #: How near the best class came to being dropped, in score; inf if no state was dropped.
    margins: Floats

    @classmethod
    def allocate(cls, shots: int, classes: int, limbs: int) -> Self:
        return cls(
            np.full((shots, classes), DEAD),
            np.zeros((shots, classes), np.uint64),
            np.zeros((shots, classes, limbs), np.uint64),
            np.full(shots, DEAD),
            np.full(shots, math.inf),
        )

    def taken(self, shots: slice | Integers) -> Self:
        return type(self)._make(column[shots] for column in self)


def pruned_cost(layout: Layout, keep: int, limbs: int) -> Cost:
    """Predict the memory of one thread, and the time of a shot that uses half of its states."""
    positions, letters = layout.log_odds.shape
    links, words = len(layout.biases), int(layout.slots.max(initial=0)) // 32 + 1
    state = 32 + (1 + letters) * (24 + 4 * (words + letters) + 8 * limbs)
    memory = keep * state + 4 * LANES * (links + 3 * len(layout.slots)) + 12 * positions
    return Cost(memory, 20 * links + keep * (positions * letters + 20 * len(layout.slots)))


def sweep_pruned(
    layout: Layout, syndromes: Bytes, keep: int, depth: float, rounds: int, classes: int, limbs: int
) -> Survivors:
    """Sweep bits [shot, check] on all threads, and return the best `classes` of each shot.

    A layer has at most `keep` states, whose scores are within `depth` of the best. The
    scores come from `rounds` of belief propagation.
    """
    found, cancelled = Survivors.allocate(len(syndromes), classes, limbs), np.zeros(1, np.uint8)
    odds = np.zeros((len(layout.log_odds), 3), np.float32)
    odds[:, : layout.log_odds.shape[1]] = np.exp(np.maximum(layout.log_odds, -40))
    cost, allowed = pruned_cost(layout, keep, limbs), current_limits()
    threads = max(1, min(allowed.threads, allowed.max_memory // (2 * cost.memory + 1)))
    # A few hard shots are better spread over the threads than over the lanes.
    size = min(LANES, len(syndromes) // (2 * threads) + 1) if threads > 1 else LANES
    blocks = -(-len(syndromes) // size)
    idle: SimpleQueue[tuple[Beliefs, Layer]] = SimpleQueue()

    def sweep_slice(start: int, stop: int) -> None:
        try:
            work = idle.get_nowait()
        except Empty:
            work = Beliefs.allocate(layout), Layer.allocate(layout, keep, limbs)
        shots = slice(start * size, stop * size)
        part = found.taken(shots)
        _sweep_blocks(
            layout, odds, syndromes[shots], size, keep, depth, rounds, *work, part, cancelled
        )
        idle.put(work)

    with task(f"Decoding on {keep:,} states", blocks) as advance, limits(threads=threads):
        each = size * cost.nanoseconds
        run_sliced(sweep_slice, blocks, each, advance=advance, cancel=lambda: cancelled.fill(1))
    return found


@kernel
def _sweep_blocks(
    layout: Layout,
    odds: Singles,
    syndromes: Bytes,
    size: int,
    keep: int,
    depth: float,
    rounds: int,
    beliefs: Beliefs,
    layer: Layer,
    found: Survivors,
    cancelled: Bytes,
) -> None:
    for shot in range(len(syndromes)):
        if cancelled[0]:
            return
        syndrome, lane, possible = syndromes[shot], shot % size, True
        if lane == 0:
            estimate_odds(layout, odds, syndromes[shot : shot + size], rounds, beliefs)
        for row in range(len(layout.relations.starts) - 1):
            possible &= not parity(layout.relations, row, syndrome)
        if possible:
            count, dropped = _sweep(
                layout, syndrome, beliefs.links, lane, keep, depth, layer, cancelled
            )
            _report(layer, count, dropped, found, shot)


@inlined
def _report(layer: Layer, count: int, dropped: bool, found: Survivors, shot: int) -> None:
    """Write down the heaviest final states. The table is free now, and is used to sort them."""
    masses = layer.masses
    found.margins[shot] = 0 if dropped else math.inf
    for state in range(count):
        found.totals[shot] = np.logaddexp(found.totals[shot], masses[state])
        rank = min(state, found.masses.shape[1])
        while rank and masses[layer.table[rank - 1]] < masses[state]:
            layer.table[rank] = layer.table[rank - 1]
            rank -= 1
        layer.table[rank] = state
    for rank in range(min(count, found.masses.shape[1])):
        state = layer.table[rank]
        found.masses[shot, rank], found.keys[shot, rank] = masses[state], layer.keys[state]
        for limb in range(layer.answers.shape[1]):
            found.answers[shot, rank, limb] = layer.answers[state, limb]
    if dropped and count:
        found.margins[shot] = layer.margins[layer.table[0]]


@inlined
def _sweep(
    layout: Layout,
    syndrome: Bytes,
    odds: Singles,
    lane: int,
    keep: int,
    depth: float,
    layer: Layer,
    cancelled: Bytes,
) -> tuple[int, bool]:
    """Return the number of final states, and whether any state was dropped on the way."""
    scores, settled = layer.scores, layout.settled.starts
    reset(layer, depth)
    # A plain 1 would be typed as a constant, and each step would be compiled once more for it.
    count, size, reach, dropped = int(np.int64(1)), int(np.int64(64)), depth, False
    for t in range(len(layout.log_odds)):
        best, best_child, closing = score_children(layout, t, odds, lane, layer, count)
        if settled[2 * t] != settled[2 * t + 2]:
            best = apply_tests(layout, t, syndrome, layer, count)
            reach, closing = min(depth, reach + 1), True
        if best == DEAD or cancelled[0]:
            return 0, dropped
        cut = best - reach
        if not closing and best_child < cut:
            dropped |= best_child > DEAD
            continue
        staying, wanted, live = 0, 0, 0
        for letter in range(len(scores)):
            for state in range(count):
                wanted += scores[letter, state] >= cut
                live += scores[letter, state] > DEAD
            staying = staying if letter else wanted
        # Old states are dropped only now and then, since the table has to be built again.
        rebuild = closing or count + wanted - staying > min(keep, size // 2)
        room = keep - keep // 3
        if rebuild and wanted > room:
            cut = raise_cut(layer, count, best, reach, room)
            reach, wanted = max(best - cut, 1.0), room
        dropped |= wanted < live
        end = add_children(layout, t, layer, count, cut)
        if rebuild:
            size = int(np.int64(64))
            while size < 4 * wanted:
                size *= 2
            for place in range(size):
                layer.table[place] = 0
        count = merge(layer, count * (not rebuild), end, size, cut, best * rebuild)
        if closing:
            clear_closed(layout, t, layer, count)
        store(scores, count, spread(DEAD))
    return count, dropped
