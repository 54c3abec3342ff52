"""Viterbi's algorithm: the likeliest path of a single-goal trellis, for many shots."""

import math
from typing import Any

import numpy as np

from qtgraph.algebra.limbs import Words
from qtgraph.runtime.jit import kernel, next_uniform
from qtgraph.runtime.limits import Cost
from qtgraph.sweep.lanes import lanes_of
from qtgraph.sweep.rings import MaxPlus
from qtgraph.sweep.tables import Floats, Integers, first_entry
from qtgraph.sweep.weighted import (
    Block,
    WeightedTrellis,
    forward_all,
    layer,
    shot_letter,
    sweep_cost,
)
from qtgraph.trellis.profile import Profile

#: Log probabilities that differ by less than this share of their size are tied.
TIE = 1e-12
# A vertex has its value, and three entries for the walk back.
_VALUES_PER_VERTEX = 4


def viterbi_cost(profile: Profile, shots: int) -> Cost:
    """Predict the cost of `likeliest_paths`."""
    return sweep_cost(profile, _VALUES_PER_VERTEX * profile.total_vertices, shots)


def likeliest_paths(
    trellis: WeightedTrellis, shots: Words, seeds: Words | None = None
) -> tuple[Words, Floats]:
    """Return for each shot the likeliest of its word's multiples, and its log probability.

    Ties go to the first edge; with a seed for each shot, to any of the tied paths with equal odds.
    """
    words, scores = np.zeros_like(shots), np.empty(len(shots))
    starts, vertices = trellis.layer_starts(), trellis.profile.total_vertices
    chosen = np.zeros(0, np.uint64) if seeds is None else seeds

    def allocate(lanes: int) -> Any:
        walk = np.zeros(vertices), np.zeros(vertices, np.int64), np.zeros(vertices, np.int64)
        return layer(4, lanes), layer(vertices, lanes), *walk

    def sweep(block: Block, scratch: Any, start: int, stop: int) -> None:
        weights, values, odds, links, met = scratch
        _viterbi_blocks(
            block, starts, chosen, words, scores, weights, values, odds, links, met, start, stop
        )

    trellis.run(MaxPlus(), shots, _VALUES_PER_VERTEX * vertices, allocate, sweep)
    return words, scores


@kernel
def _viterbi_blocks(
    block: Block,
    starts: Integers,
    seeds: Words,
    words: Words,
    scores: Floats,
    weights: Floats,
    values: Floats,
    odds: Floats,
    links: Integers,
    met: Integers,
    start: int,
    stop: int,
) -> None:
    """Walk back over the edges of the best paths. Each vertex met keeps one way on to the goal,
    drawn by the number of best paths that go that way, so the root's way is a fair draw."""
    lanes, flat, tables = lanes_of(values), values.reshape(-1), block.tables
    n, bits = len(starts) - 2, block.bits
    random_state = np.zeros(1, np.uint64)
    for shot in range(start, stop):
        lane = (shot - start) % lanes
        if lane == 0:
            forward_all(MaxPlus(-math.inf), 0.0, block, starts, shot, stop, weights, values)
        if block.cancelled[0]:
            return
        scores[shot] = flat[starts[n] * lanes + lane]
        if scores[shot] == -math.inf:
            continue
        slack = TIE * (1 - scores[shot])
        random_state[0] = seeds[shot] if len(seeds) else 0
        met[0], odds[starts[n]], done, count = starts[n], 1.0, 0, 1
        for t in range(n - 1, -1, -1):
            letter = shot_letter(block, shot, t)
            total, end = 0.0, count
            for index in range(done, end):
                total += odds[met[index]]
            for index in range(done, end):
                vertex = met[index]
                share, odds[vertex] = max(odds[vertex] / total, 1e-300), 0.0
                entry = first_entry(tables.steps[t], vertex - starts[t + 1])
                for choice in range(tables.fans[t]):
                    edge = entry ^ tables.choices[t, choice]
                    source, label = starts[t] + (edge >> 2), edge & 3 ^ letter
                    score = flat[source * lanes + lane] + block.weights[t, label]
                    if score >= flat[vertex * lanes + lane] - slack:
                        if odds[source] == 0:
                            met[count] = source
                            count += 1
                        odds[source] += share
                        if next_uniform(random_state) * odds[source] <= share:
                            links[source] = vertex << 2 | label
                        if not len(seeds):
                            break
            done = end
        odds[0], vertex = 0.0, 0
        for t in range(n):
            words[shot, t * bits >> 6] |= np.uint64((links[vertex] & 3) << (t * bits & 63))
            vertex = links[vertex] >> 2
