"""Finds the lightest words of C' in a problem that was given by its columns alone.

In a fault model, two neighbouring faults often have the effect of one other, or of two others.
The cluster search then needs to try only one of the two ways.
"""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.problem import Problem, as_word

_MOST_PAIRS = 4_000_000
_MOST_BYTES = 128 << 20
# More words than this for each position would slow each step of a search too much.
_MOST_PER_POSITION = 8


def light_stabilizers_nanoseconds(problem: Problem) -> int:
    """Predict the time of `with_light_stabilizers`. It is 0 if that would do nothing."""
    if problem.stabilizers or problem.alphabet != "01":
        return 0
    pairs = sum(len(bits) ** 2 for bits in problem.check_bits) // 2
    if not 0 < pairs <= _MOST_PAIRS or _MOST_PER_POSITION * problem.n**2 // 8 > _MOST_BYTES:
        return 0
    return 300 * pairs + 80_000 * problem.n


def with_light_stabilizers(problem: Problem) -> Problem:
    """Return the same problem, with words of C' of weight 3 and 4 as its stabilizers.

    Examples:
        >>> problem = Problem.from_columns([(0,), (0, 1), (1,), (1,)], [0, 0, 0, 1])
        >>> with_light_stabilizers(problem).stabilizers
        [7]
    """
    if not light_stabilizers_nanoseconds(problem):
        return problem
    n, hashes = problem.n, _hashes(problem)
    rows = (np.array(bits, np.int64) for bits in problem.check_bits)
    pairs = np.unique(np.concatenate([(r[:, None] * n + r)[r[:, None] < r] for r in rows]))
    first, second = np.divmod(pairs, n)
    sums = hashes[first] ^ hashes[second]
    by_hash = np.argsort(hashes, kind="stable")
    third = by_hash[np.searchsorted(hashes[by_hash], sums) % n]
    single = hashes[third] == sums
    triples = np.stack([first, second, third], axis=1)[single]
    rest = np.flatnonzero(~single)
    rest = rest[np.argsort(sums[rest], kind="stable")]
    equal = np.flatnonzero(sums[rest[1:]] == sums[rest[:-1]])
    left, right = rest[equal], rest[equal + 1]
    quadruples = np.stack([first[left], second[left], first[right], second[right]], axis=1)
    words: list[int] = []
    for found in (triples, quadruples):
        supports = np.unique(np.sort(found), axis=0)
        if len(words) + len(supports) <= _MOST_PER_POSITION * n:
            words += [as_word(s) for s in supports.tolist() if all(a < b for a, b in pairwise(s))]
    # Equal hashes are only a hint.
    words = [word for word in words if problem.class_of(word) == 0]
    return replace(problem, stabilizers=words) if words else problem


def _hashes(problem: Problem) -> np.ndarray:
    """Return a linear hash of each column's checks and class."""
    rng = random.Random(0)
    of_check = [rng.getrandbits(63) for _ in range(problem.check_count)]
    of_class = [rng.getrandbits(63) for _ in range(max(problem.classes).bit_length())]
    hashes = [gf2.combine(of_class, found) for found in problem.classes]
    for key, bits in zip(of_check, problem.check_bits, strict=True):
        for bit in bits:
            hashes[bit] ^= key
    return np.array(hashes, np.int64)
