"""Belief propagation, to estimate how likely the rest of a sweep is to clear each open check.

The estimates only rank the states of a pruned sweep, and enter no probability that it returns. So
single precision and a rough logarithm are enough. Each lane holds one shot. A *bias* is
1 - 2 Pr(a check is flipped), so that the biases of independent flips multiply.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtgraph.runtime.jit import inlined
from qtgraph.sweep.check_graph import Layout
from qtgraph.sweep.lane_math import (
    at_least,
    at_most,
    away_from_zero,
    rough_log_ratio,
    spread,
    square_root,
)
from qtgraph.sweep.lanes import LANES, aligned_zeros, load, store
from qtgraph.sweep.tables import Bytes

Singles = NDArray[np.float32]

# Short cycles make the beliefs too sure of themselves. So each message from a check is
# raised to the power 3/4, and the result is mixed with the odds under the noise alone.
_BELIEF_POWER, _PRIOR_POWER = 0.8, 0.15
_SURE = 1 - 1e-6
# A bias is divided by, and odds are multiplied together, within single precision.
_LEAST_BIAS, _TINY, _HUGE = 1e-3, 1e-30, 1e30


class Beliefs(NamedTuple):
    """The working arrays of one thread. Each row has a value for each lane."""

    #: For each check, -1 if its syndrome bit is set, and else 1.
    signs: Singles
    #: For each link, its bias. In the end, the log odds for the check's bit in the next layer.
    links: Singles
    #: For each check, a product of its sign and of biases: from the beliefs, and from the noise.
    products: Singles
    priors: Singles
    #: For each link of the current position, the message from its check.
    messages: Singles

    @classmethod
    def allocate(cls, layout: Layout) -> Self:
        checks, degree = len(layout.slots), int(np.diff(layout.to_checks.starts).max(initial=0))
        sizes = (checks, len(layout.biases), checks, checks, degree)
        return cls(*(aligned_zeros((size + 1, LANES), np.float32) for size in sizes))


@inlined
def estimate_odds(
    layout: Layout, odds: Singles, syndromes: Bytes, rounds: int, work: Beliefs
) -> None:
    """Fill `work.links` for up to LANES syndromes. `odds` is [position, 3]."""
    signs, links, products, priors, _ = work
    checks, biases = layout.to_checks.targets, layout.biases
    for check in range(syndromes.shape[1]):
        for lane in range(LANES):
            signs[check, lane] = -1 if syndromes[min(lane, len(syndromes) - 1), check] else 1
        store(products, check * LANES, load(signs, check * LANES))
    for link in range(len(checks)):
        bias, at = away_from_zero(biases[link], _LEAST_BIAS), checks[link] * LANES
        store(links, link * LANES, bias)
        store(products, at, away_from_zero(load(products, at) * bias, _TINY))
    for turn in range(rounds):
        for step in range(len(odds)):
            _update(layout, odds, step if turn & 1 else len(odds) - 1 - step, work)
    for check in range(syndromes.shape[1]):
        store(products, check * LANES, load(signs, check * LANES) * _SURE)
        store(priors, check * LANES, load(signs, check * LANES) * _SURE)
    for link in range(len(checks) - 1, -1, -1):
        at, bias = checks[link] * LANES, load(links, link * LANES)
        belief, prior = load(products, at), load(priors, at)
        mixed = _log_odds(belief) * _BELIEF_POWER + _log_odds(prior) * _PRIOR_POWER
        store(links, link * LANES, mixed)
        store(products, at, away_from_zero(belief * bias, _TINY))
        store(priors, at, away_from_zero(prior * biases[link], _TINY))


@inlined
def _log_odds(bias: Any) -> Any:
    return rough_log_ratio(1 - bias, 1 + bias)


@inlined
def _update(layout: Layout, odds: Singles, t: int, work: Beliefs) -> None:
    """Pass the messages of position t: from each of its checks, and back."""
    starts, checks, masks = layout.to_checks
    first, stop = np.int64(starts[t]), np.int64(starts[t + 1])
    one, two, three = spread(odds[t, 0]), spread(odds[t, 1]), spread(odds[t, 2])
    for link in range(first, stop):
        at, mask = checks[np.uint64(link)] * LANES, masks[np.uint64(link)]
        others = load(work.products, at) / load(work.links, link * LANES)
        others = at_most(at_least(others, -_SURE), _SURE)
        root = square_root((1 - others) / (1 + others))
        message = root * square_root(root)
        store(work.products, at, others)
        store(work.messages, (link - first) * LANES, message)
        if mask & 1:
            one = at_most(one * message, _HUGE)
        if mask & 2:
            two = at_most(two * message, _HUGE)
        if mask & 4:
            three = at_most(three * message, _HUGE)
    for link in range(first, stop):
        at, mask = checks[np.uint64(link)] * LANES, masks[np.uint64(link)]
        if mask == 1:
            odd, even = one, spread(1)
        elif mask == 3:
            odd, even = one + two, three + 1
        elif mask == 5:
            odd, even = one + three, two + 1
        else:
            odd, even = two + three, one + 1
        even = even * load(work.messages, (link - first) * LANES)
        bias = away_from_zero((even - odd) / (even + odd), _LEAST_BIAS)
        store(work.links, link * LANES, bias)
        store(work.products, at, away_from_zero(load(work.products, at) * bias, _TINY))
