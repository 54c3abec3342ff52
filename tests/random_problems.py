"""Small random problems, and their distances by brute force."""

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.problem import Problem


def random_problem(rng, bits, most_bits=22):
    """Dense or sparse, with repeated, empty and redundant columns and checks left in."""
    n = rng.randint(2, most_bits // bits)
    density = rng.choice([0.15, 0.3, 0.5, 0.5])

    def rows(count):
        return [
            sum((rng.random() < density) << bit for bit in range(n * bits)) for _ in range(count)
        ]

    checks = rows(rng.randint(max(0, n * bits - 12), n * bits))
    return Problem.from_rows(n, "IXZY" if bits == 2 else "01", checks, rows(rng.randint(1, 3)))


def logical_weights(problem):
    """Return the weights of all the logical words, by listing C."""
    words = np.zeros(1, np.uint64)
    for row in gf2.nullspace(problem.check_rows, len(problem.columns)):
        words = np.concatenate([words, words ^ np.uint64(row)])
    logical = np.zeros(len(words), bool)
    for row in problem.logical_rows:
        logical |= np.bitwise_count(words & np.uint64(row)) % 2 == 1
    if problem.bits == 2:
        words = (words | words >> np.uint64(1)) & np.uint64(0x5555555555555555)
    return np.bitwise_count(words[logical])


def least_weight(problem):
    """Return the distance, or n + 1 if there is no logical word."""
    return int(logical_weights(problem).min(initial=problem.n + 1))
