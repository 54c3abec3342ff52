"""The BCJR algorithm: each position's posterior on a single-goal trellis, for many shots."""

import math
from typing import Any

import numpy as np

from qtgraph.algebra.limbs import Words
from qtgraph.runtime.jit import kernel, trailing_zeros
from qtgraph.runtime.limits import Cost
from qtgraph.sweep.lanes import lanes_of, load, store
from qtgraph.sweep.rings import Linear, Logarithmic, Ring, times, times_plus
from qtgraph.sweep.tables import Floats, Integers
from qtgraph.sweep.weighted import (
    Block,
    WeightedTrellis,
    forward_all,
    layer,
    relabelled_weights,
    shot_letter,
    sweep_cost,
)
from qtgraph.trellis.profile import Profile

# Both sweeps start from _ROOT and only shrink, so what underflows is below 2^-1500 of all
# probability. Beside a total above _SAFE_TOTAL, that is less than a float can show.
_ROOT = 2.0**500
_SAFE_TOTAL = 2.0**600
_SMALLEST_LOG_WEIGHT = -700


def _values(profile: Profile) -> int:
    return profile.total_vertices + 2 * max(profile.vertices) + 4


def bcjr_cost(profile: Profile, shots: int) -> Cost:
    """Predict the cost of `posteriors`."""
    return sweep_cost(profile, _values(profile), 3 * shots)


def posteriors(trellis: WeightedTrellis, shots: Words) -> Floats:
    """Return [shot, position, letter], which is NaN for a shot of probability zero."""
    found = np.zeros((len(shots), len(trellis.log_weights), 4))
    if trellis.log_weights[np.isfinite(trellis.log_weights)].min() > _SMALLEST_LOG_WEIGHT:
        found = _sweep(Linear(), trellis, shots)
    doubtful = np.flatnonzero(found[:, 0].sum(axis=1) < _SAFE_TOTAL)
    with np.errstate(invalid="ignore"):
        if len(doubtful):
            logs = _sweep(Logarithmic(), trellis, shots[doubtful])
            found[doubtful] = np.exp(logs - logs.max(axis=2, keepdims=True))
        found /= found.sum(axis=2, keepdims=True)
    return found


def _sweep(ring: Ring, trellis: WeightedTrellis, shots: Words) -> Floats:
    found = np.empty((len(shots), len(trellis.log_weights), 4))
    starts, sizes = trellis.layer_starts(), trellis.profile

    def allocate(lanes: int) -> Any:
        return tuple(layer(s, lanes) for s in (4, 4, sizes.total_vertices, 2 << sizes.width))

    def sweep(block: Block, scratch: Any, start: int, stop: int) -> None:
        weights, letters, ahead, behind = scratch
        _bcjr_blocks(ring, block, starts, found, weights, letters, ahead, behind, start, stop)

    trellis.run(ring, shots, _values(sizes), allocate, sweep)
    return found


@kernel
def _bcjr_blocks(
    ring: Ring,
    block: Block,
    starts: Integers,
    found: Floats,
    weights: Floats,
    letters: Floats,
    forward: Floats,
    backward: Floats,
    start: int,
    stop: int,
) -> None:
    lanes, tables = lanes_of(forward), block.tables
    root = _ROOT if math.isfinite(ring.zero) else 0.0
    flat_letters, flat_backward = letters.reshape(-1), backward.reshape(-1)
    for first in range(start, stop, lanes):
        forward_all(ring, root, block, starts, first, stop, weights, forward)
        later, earlier = 0, len(backward) // 2
        flat_backward[:lanes] = root
        for t in range(len(starts) - 3, -1, -1):
            if block.cancelled[0]:
                return
            relabelled_weights(block, t, first, stop, weights)
            flat_letters[:] = ring.zero
            flat_backward[earlier * lanes : (earlier + starts[t + 1] - starts[t]) * lanes] = (
                ring.zero
            )
            entry = 0
            for state in range(tables.states[t]):
                future = load(backward, (later + state) * lanes)
                for choice in range(tables.fans[t]):
                    edge = entry ^ tables.choices[t, choice]
                    label, source = (edge & 3) * lanes, (earlier + (edge >> 2)) * lanes
                    weight = load(weights, label)
                    past = times(ring, load(forward, (starts[t] + (edge >> 2)) * lanes), weight)
                    store(letters, label, times_plus(ring, past, future, load(letters, label)))
                    store(
                        backward, source, times_plus(ring, weight, future, load(backward, source))
                    )
                entry ^= tables.steps[t, trailing_zeros(state + 1)]
            for shot in range(first, min(first + lanes, stop)):
                moved = shot_letter(block, shot, t)
                for label in range(4):
                    found[shot, t, label ^ moved] = flat_letters[label * lanes + shot - first]
            later, earlier = earlier, later
