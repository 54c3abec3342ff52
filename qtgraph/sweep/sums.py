"""The sum-product sweep: the probability of every coset, for many shots.

Rescaling a layer by its largest value is not enough to keep it in range, since the path that wins
may for a while be 1e-900 of another. So a sweep also checks its smallest non-zero value, often
enough that none can have underflowed, and a shot that fails the check is swept again on logarithms.
"""

import math

import numpy as np

from qtgraph.algebra.limbs import Words
from qtgraph.runtime.jit import kernel
from qtgraph.runtime.limits import Cost
from qtgraph.sweep.lanes import LANES, lanes_of, load, store
from qtgraph.sweep.rings import Linear, Logarithmic, Ring, larger, smaller_positive, times
from qtgraph.sweep.tables import Bytes, Floats, Integers
from qtgraph.sweep.weighted import (
    Block,
    WeightedTrellis,
    forward_section,
    layer,
    relabelled_weights,
    sweep_cost,
)
from qtgraph.trellis.profile import Profile

# A check leaves the values between 2^_BOTTOM and 2^_TOP, and they fall by at most 2^_FALL before
# the next. Their sum never grows, because the weights leaving a state are probabilities.
_TOP, _BOTTOM, _FALL = 900, -300, 700
_LN2 = math.log(2)
# A goal has a table entry, and a result that is copied and compared a few times.
_VALUES_PER_GOAL = 6


def _values(profile: Profile) -> int:
    return 2 * max(profile.vertices) + _VALUES_PER_GOAL * profile.vertices[-1]


def sums_cost(profile: Profile, shots: int) -> Cost:
    """Predict the cost of `log_sums`, with the results of one shot."""
    return sweep_cost(profile, _values(profile), shots)


def log_sums(trellis: WeightedTrellis, shots: Words) -> Floats:
    """Return [shot, goal]: the log of the total probability of the coset times the shot's word."""
    possible = np.where(np.isfinite(trellis.log_weights), trellis.log_weights, 0)
    falls = (-possible.min(axis=1) / _LN2).tolist()
    checks = np.zeros(len(falls), np.uint8)
    if max(falls) > _FALL:
        return _sweep(Logarithmic(), trellis, shots, checks)
    room = float(_TOP - _BOTTOM + _FALL)
    for t, fall in enumerate(falls):
        if fall > room:
            checks[t], room = 1, _FALL
        room -= fall
    sums = _sweep(Linear(), trellis, shots, checks)
    doubtful = np.flatnonzero(np.isnan(sums[:, 0]))
    if len(doubtful):
        sums[doubtful] = _sweep(Logarithmic(), trellis, shots[doubtful], np.zeros_like(checks))
    return sums


def _sweep(ring: Ring, trellis: WeightedTrellis, shots: Words, checks: Bytes) -> Floats:
    sums = np.empty((len(shots), len(trellis.goal_states)))
    widest = 1 << trellis.profile.width
    trellis.run(
        ring,
        shots,
        _values(trellis.profile),
        lambda lanes: (layer(4, lanes), layer(2 * widest, lanes)),
        lambda block, scratch, start, stop: _sum_blocks(
            ring, block, checks, trellis.goal_states, sums, *scratch, start, stop
        ),
    )
    return sums


@kernel
def _sum_blocks(
    ring: Ring,
    block: Block,
    checks: Bytes,
    goals: Integers,
    sums: Floats,
    weights: Floats,
    values: Floats,
    start: int,
    stop: int,
) -> None:
    lanes, flat, linear = lanes_of(values), values.reshape(-1), ring.zero == 0
    exponents = np.empty(LANES)
    for first in range(start, stop, lanes):
        for lane in range(lanes):
            flat[lane], exponents[lane] = (2.0**_TOP if linear else 0.0), -_TOP
        source, target = 0, len(values) // 2
        for t in range(len(checks)):
            if block.cancelled[0]:
                return
            if checks[t]:
                _rescale(values, source, block.tables.states[t - 1], weights, exponents)
            relabelled_weights(block, t, first, stop, weights)
            forward_section(ring, block.tables, t, weights, values, source, target)
            source, target = target, source
        for lane in range(min(lanes, stop - first)):
            for goal in range(len(goals)):
                value = flat[(source + goals[goal]) * lanes + lane]
                if linear:
                    # Adding the exponents first keeps the digits that a difference would lose.
                    mantissa, exponent = math.frexp(value)
                    value = np.log(mantissa) + (exponent + exponents[lane]) * _LN2
                sums[first + lane, goal] = value


@kernel
def _rescale(values: Floats, source: int, states: int, spare: Floats, exponents: Floats) -> None:
    """Bring each lane's largest value to 2^_TOP. A lane spread too far gets the exponent NaN."""
    lanes, flat = lanes_of(values), spare.reshape(-1)
    for lane in range(lanes):
        flat[lane], flat[lanes + lane] = 0.0, math.inf
    high, low = load(spare, 0), load(spare, lanes)
    for state in range(source, source + states):
        value = load(values, state * lanes)
        high, low = larger(value, high), smaller_positive(value, low)
    store(spare, 0, high)
    store(spare, lanes, low)
    for lane in range(lanes):
        shift = min(_TOP - math.frexp(flat[lane])[1], 1000)
        flat[lane] = math.ldexp(1.0, shift)
        exponents[lane] -= shift
        if flat[lanes + lane] * flat[lane] < 2.0**_BOTTOM:
            exponents[lane] = math.nan
    factor = load(spare, 0)
    for state in range(source, source + states):
        store(values, state * lanes, times(Linear(0.0), load(values, state * lanes), factor))
