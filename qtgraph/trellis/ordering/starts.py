"""Starting orders for the annealer, from the graph of a code's light words."""

import math
import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra import gf2
from qtgraph.algebra.light_words import light_generators, round_nanoseconds
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.limits import Cost

#: From this length on, a few starting orders are tried before all.
LONG = 400
_ANGLES = 8
_MODES = 4
_WALKS = 4
_ROUNDS_EACH = 3


def starts_cost(joint: JointCode, rounds: int, few: bool = False) -> Cost:
    """Predict the cost of `starting_orders`, and of profiling each order that it yields."""
    n, rows = joint.n, len(joint.rows)
    orders = 2 if few else _ANGLES * _MODES * (_MODES - 1) // 2 + 2 * _WALKS
    profiling = 60_000 + 2500 * n * joint.bits + 40 * rows**2
    lightening = 40_000 * rows + _ROUNDS_EACH * rounds * round_nanoseconds(rows, n * joint.bits)
    return Cost(64 * n**2, lightening + n**3 // (20 if few else 4) + orders * profiling)


def starting_orders(
    joint: JointCode, rounds: int, rng: random.Random, few: bool = False
) -> Iterator[tuple[int, ...]]:
    """Yield spectral, Cuthill-McKee and greedy orders, after `rounds` of seeking light words."""
    seed = rng.getrandbits(32)
    words = light_generators(joint.subgroup_rows, joint.n, joint.bits, _ROUNDS_EACH * rounds, seed)
    # The redundant words are often products of neighbours, which would blur the graph.
    words = gf2.extend_basis((), words)
    incidence = np.zeros((len(words), joint.n))
    for index, word in enumerate(words):
        incidence[index, [bit // joint.bits for bit in gf2.set_bits(word)]] = 1
    # A long word says little about which of its positions are neighbours.
    adjacency = incidence.T @ (incidence / incidence.sum(axis=1, keepdims=True) ** 2)
    np.fill_diagonal(adjacency, 0)
    if not few:
        yield from _spectral_orders(adjacency)
    for _ in range(1 if few else _WALKS):
        far_end = _cuthill_mckee(adjacency, rng.randrange(joint.n))[-1]
        yield _cuthill_mckee(adjacency, far_end)
        yield _greedy(adjacency, far_end)


def _spectral_orders(adjacency: NDArray[np.float64]) -> Iterator[tuple[int, ...]]:
    """Sort by mixtures of the Laplacian's lowest modes, which may have equal eigenvalues."""
    values, vectors = np.linalg.eigh(np.diag(adjacency.sum(axis=1)) - adjacency)
    modes = vectors[:, values > 1e-9].T[:_MODES]
    for index, first in enumerate(modes):
        for second in modes[index + 1 :]:
            for step in range(_ANGLES):
                angle = math.pi * step / _ANGLES
                heights = math.cos(angle) * first + math.sin(angle) * second
                yield tuple(np.argsort(heights, kind="stable").tolist())


def _cuthill_mckee(adjacency: NDArray[np.float64], root: int) -> tuple[int, ...]:
    """Walk breadth first from a root, taking neighbours of low degree first."""
    by_degree = np.argsort((adjacency > 0).sum(axis=1), kind="stable")
    order, unseen = [root], np.arange(len(adjacency)) != root
    for head in range(len(adjacency)):
        if head == len(order):
            order.append(int(unseen.argmax()))
            unseen[order[-1]] = False
        found = by_degree[(unseen & (adjacency[order[head]] > 0))[by_degree]]
        unseen[found] = False
        order += found.tolist()
    return tuple(order)


def _greedy(adjacency: NDArray[np.float64], root: int) -> tuple[int, ...]:
    """Grow from a root, always by the position that is most tied to those already taken."""
    degrees = adjacency.sum(axis=1) + 1e-12
    order, ties = [root], np.zeros(len(adjacency))
    while len(order) < len(adjacency):
        ties += adjacency[order[-1]] / degrees
        ties[order[-1]] = -np.inf
        order.append(int(ties.argmax()))
    return tuple(order)
