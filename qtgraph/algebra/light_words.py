"""Light generators of a group, from random information sets. Nothing proves them the lightest.

Dense generators may hide sparse ones, and a list of independent generators leaves out the redundant
ones, without which the symmetries do not show. This brings both back.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import compress, groupby

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import Words, as_integers, as_words, limb_count
from qtgraph.runtime.jit import kernel, next_uniform, popcount
from qtgraph.runtime.progress import task

_EVEN_BITS = 0x5555555555555555
_BATCH_NANOSECONDS = 50_000_000


def round_nanoseconds(rows: int, width: int) -> int:
    """Predict the time of one round of `light_generators`."""
    return 10_000 + 2 * rows**2 * (2 + limb_count(width))


def light_generators(
    rows: Sequence[int], n: int, bits: int, rounds: int, seed: int = 0
) -> list[int]:
    """Return light words that generate the same group, the lightest first. Some are redundant.

    >>> sorted(light_generators([0b11111, 0b01111, 0b00111], 5, 1, 3))
    [7, 8, 16]
    """
    weight = int.bit_count if bits == 1 else partial(pauli.weight, length=n)
    best = _needed(rows, weight, len(rows))
    if not best:
        return []
    matrix = as_words(gf2.extend_basis((), best), n * bits)
    found = np.empty((16 * len(matrix) + 64, matrix.shape[1]), np.uint64)
    state = np.array([2 * seed + 1], np.uint64)
    longest = max(1, _BATCH_NANOSECONDS // round_nanoseconds(len(matrix), n * bits))
    done = 0
    with task("Looking for light checks", rounds) as advance:
        while done < rounds:
            # The first batches are short, as the weight to beat falls quickly at first.
            batch = min(3 * done + 1, longest, rounds - done)
            most = weight(best[-1])
            count = _sample(matrix, n, bits, most, batch, state, found)
            words = set(as_integers(np.concatenate([found[:count], matrix])))
            if fresh := [word for word in sorted(words.difference(best)) if weight(word) <= most]:
                best = _needed([*best, *fresh], weight, len(matrix))
            done += batch
            advance(batch)
    return best


def _needed(words: Iterable[int], weight: Callable[[int], int], rank: int) -> list[int]:
    """Keep the words that are not sums of lighter ones. That choice respects every symmetry."""
    basis = gf2.Basis()
    kept: list[int] = []
    for _, group in groupby(sorted(words, key=weight), weight):
        new = [word for word in group if word not in basis]
        independent = list(compress(new, basis.extend(new)))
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
