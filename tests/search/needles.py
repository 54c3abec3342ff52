"""Problems with very few lightest logical words, all known from a listing of the whole of C.

In most codes a search that loses a branch still finds another lightest word. Here it does not.
"""

from functools import cache
from random import Random
from typing import NamedTuple

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.problem import Problem
from tests.search.problems import shifts


class Needle(NamedTuple):
    problem: Problem
    symmetries: list
    distance: int
    #: Every lightest logical word.
    words: list


@cache
def needle(seed):
    """Return a quasi-cyclic problem. Some lightest words are moved into C', an orbit at a time."""
    rng = Random(seed)
    while True:
        bits, n, period, checks, stabilizers = rng.choice([_two_block, _quasi_cyclic])(rng)
        basis = gf2.nullspace(checks, n * bits)
        if not 3 <= len(basis) <= 17:
            continue
        turns = rng.choice([period, period, period, 1])
        words, weights = _all_words(basis, bits)
        harmless = gf2.Basis(stabilizers)
        moved = list(stabilizers)
        for word in words[: rng.choice([0, 10, 60, 200])].tolist():
            orbit = shifts([word], n, bits, period)[:turns]
            if word not in harmless and len(gf2.rref([*moved, *orbit])) < len(basis):
                moved += orbit
                harmless = gf2.Basis(moved)
        logicals = gf2.extend_basis(checks, gf2.nullspace(moved, n * bits))
        logical = np.zeros(len(words), bool)
        for row in logicals:
            logical |= np.bitwise_count(words & np.uint64(row)) % 2 == 1
        if logicals and 4 <= (distance := int(weights[logical][0])) <= 12 // bits + bits - 1:
            alphabet, each = ("01", 1) if bits == 1 else (pauli.PAULI, 3)
            problem = Problem.from_rows(n, alphabet, checks, logicals, moved)
            turn = [t - t % period + (t + 1) % period for t in range(n)]
            symmetry = [each * t + letter for t in turn for letter in range(each)]
            lightest = words[logical & (weights == distance)].tolist()
            return Needle(problem, [symmetry] * (turns > 1), distance, lightest)


def _all_words(basis, bits):
    """Return the words of a span but zero, and their weights, lightest first."""
    words = np.zeros(1, np.uint64)
    for row in basis:
        words = np.concatenate([words, words ^ np.uint64(row)])
    supports = (words | words >> np.uint64(1)) & np.uint64(pauli.x_mask(32)) if bits == 2 else words
    weights = np.bitwise_count(supports)
    order = np.argsort(weights, kind="stable")[1:]
    return words[order], weights[order]


def _two_block(rng):
    period = rng.randint(7, 15)
    a, b = (rng.sample(range(period), rng.randint(2, 4)) for _ in range(2))
    rows = [
        sum(1 << sign * i % period for i in left)
        | sum(1 << period + sign * i % period for i in right)
        for left, right, sign in ((a, b, 1), (b, a, -1))
    ]
    return 1, 2 * period, period, *(shifts([row], 2 * period, 1, period) for row in rows)


def _quasi_cyclic(rng):
    bits, blocks = rng.choice([(1, 2), (1, 2), (1, 3), (1, 4), (2, 2)])
    period = rng.randint(7, 15) if bits == 1 else rng.randint(5, 8)
    n = blocks * period
    supports = [rng.sample(range(n), rng.randint(4, 8)) for _ in range(bits * (blocks - 1))]
    rows = [sum(rng.randrange(1, 1 << bits) << bits * t for t in places) for places in supports]
    return bits, n, period, shifts(rows, n, bits, period), []
