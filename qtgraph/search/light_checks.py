"""Finds the light checks of a problem, whatever generators it was given by.

Dense generators may hide sparse checks, and a list of independent checks leaves out the redundant
ones, without which the symmetries do not show. Random information sets bring both back.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import Words, as_words, limb_count
from qtgraph.codes.problem import Problem
from qtgraph.runtime.jit import kernel, next_uniform, popcount
from qtgraph.runtime.progress import task

_EVEN_BITS = 0x5555555555555555
_BATCH_NANOSECONDS = 50_000_000


def round_nanoseconds(problem: Problem) -> int:
    """Predict the time of one round of `with_light_checks`."""
    rows = problem.check_count**2 + len(problem.stabilizers) ** 2
    return 20_000 + 2 * rows * (2 + limb_count(len(problem.columns)))


def light_checks_nanoseconds(problem: Problem, rounds: int) -> int:
    """Predict the time of `with_light_checks`."""
    sorting = 150_000 * (problem.check_count + len(problem.stabilizers))
    return rounds and sorting + rounds * round_nanoseconds(problem)


def with_light_checks(problem: Problem, rounds: int, seed: int = 0) -> Problem:
    """Return the same (C, C') with the lightest checks and stabilizers that the rounds find.

    If they find nothing new, the result is the problem itself.

    Examples:
        >>> dense = Problem.from_rows(4, "01", [0b1111, 0b0011, 0b1001], [0b0001])
        >>> sorted(with_light_checks(dense, 20).check_bits)
        [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]
    """
    checks, stabilizers = (
        _light_generators(rows, problem, rounds, seed)
        for rows in (problem.check_rows, problem.stabilizers)
    )
    if {*checks} == {*problem.check_rows} and {*stabilizers} == {*problem.stabilizers}:
        return problem
    lighter = Problem.from_rows(
        problem.n, problem.alphabet, checks, problem.logical_rows, stabilizers
    )
    return lighter.with_joint(problem.joint) if problem.has_joint else lighter


def _light_generators(rows: Sequence[int], problem: Problem, rounds: int, seed: int) -> list[int]:
    best = _needed(rows, problem, len(rows))
    if not best:
        return []
    matrix = as_words(gf2.extend_basis((), best), len(problem.columns))
    found = np.empty((16 * len(matrix) + 64, matrix.shape[1]), np.uint64)
    state = np.array([2 * seed + 1], np.uint64)
    longest = max(1, _BATCH_NANOSECONDS // round_nanoseconds(problem))
    done = 0
    with task("Looking for light checks", rounds) as advance:
        while done < rounds:
            # The first batches are short, as the weight to beat falls quickly at first.
            batch = min(3 * done + 1, longest, rounds - done)
            most = problem.weight(best[-1])
            count = _sample(matrix, problem.n, problem.bits, most, batch, state, found)
            sampled = np.concatenate([found[:count], matrix]).astype("<u8")
            words = {int.from_bytes(row.tobytes(), "little") for row in sampled}
            if fresh := [w for w in sorted(words.difference(best)) if problem.weight(w) <= most]:
                best = _needed([*best, *fresh], problem, len(matrix))
            done += batch
            advance(batch)
    return best


def _needed(words: Iterable[int], problem: Problem, rank: int) -> list[int]:
    """Keep the words that are not sums of lighter ones. That choice respects every symmetry."""
    basis = gf2.Basis()
    kept: list[int] = []
    for _, group in groupby(sorted(words, key=problem.weight), problem.weight):
        new = [word for word in group if word not in basis]
        independent = [word for word in new if basis.add(word)]
        # Many redundant checks would slow each step of a search more than they shorten it.
        kept += new if len(new) <= 3 * len(independent) + 8 else independent
        if len(basis) == rank:
            break
    return kept


@kernel
def _sample(
    matrix: Words, n: int, bits: int, most: int, rounds: int, state: Words, found: Words
) -> int:
    """Reduce the matrix on random positions, and collect the lightest sums of one or two rows."""
    rows, limbs = matrix.shape
    mask = np.uint64(_EVEN_BITS) if bits == 2 else ~np.uint64(0)
    fold = np.uint64(bits - 1)
    order = np.arange(n)
    seen = np.zeros(8 * len(found) + 1, np.uint64)
    weights = np.zeros(len(found), np.int64)
    count = 0
    for _ in range(rounds):
        rank = 0
        for index in range(n):
            other = index + int(next_uniform(state) * (n - index))
            order[index], order[other] = order[other], order[index]
            for column in range(bits * order[index], bits * order[index] + bits):
                at, bit = column >> 6, np.uint64(1) << np.uint64(column & 63)
                pivot = rank
                while pivot < rows and not matrix[pivot, at] & bit:
                    pivot += 1
                if pivot < rows:
                    for limb in range(limbs):
                        held = matrix[pivot, limb]
                        matrix[pivot, limb], matrix[rank, limb] = matrix[rank, limb], held
                    for row in range(rows):
                        if row != rank and matrix[row, at] & bit:
                            for limb in range(limbs):
                                matrix[row, limb] ^= matrix[rank, limb]
                    rank += 1
        for first in range(rows):
            for second in range(first + 1):
                both = np.uint64(0) if second == first else ~np.uint64(0)
                weight, limb = 0, 0
                while limb < limbs and weight <= most:
                    word = matrix[first, limb] ^ matrix[second, limb] & both
                    weight += popcount(np.int64((word | word >> fold) & mask))
                    limb += 1
                if weight <= most:
                    key = np.uint64(1)
                    for limb in range(limbs):
                        found[count, limb] = matrix[first, limb] ^ matrix[second, limb] & both
                        key = (key ^ key >> np.uint64(29)) * np.uint64(_EVEN_BITS + 2**40)
                        key += found[count, limb]
                    slot = key % np.uint64(len(seen))
                    weights[count] = weight
                    count += seen[slot] != key
                    seen[slot] = key
                while count == len(found):
                    most, count = most - 1, 0
                    for index in range(len(found)):
                        weights[count] = weights[index]
                        for limb in range(limbs):
                            found[count, limb] = found[index, limb]
                        count += weights[index] <= most
    return count
