"""A check matrix in systematic form, on an information set of the caller's choice.

A matrix is an array [row, limb] of 64-bit limbs. Its first rows are checks. The rows after them
give the class of a word: they are reduced along with the checks, but hold no pivot.
"""

import random
from collections.abc import Sequence

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import Words, as_words, limb_count
from qtgraph.codes.problem import Problem
from qtgraph.runtime.jit import inlined, kernel, popcount
from qtgraph.search.lists import Lists
from qtgraph.sweep.tables import Integers

#: The columns of each check, and the checks of each column.
TannerGraph = tuple[Lists, Lists]

_EVEN_BITS = 0x5555555555555555


def tanner_graph(problem: Problem, columns: Sequence[int]) -> TannerGraph:
    """Return these columns of the checks, without the checks that are zero on all of them."""
    checks = Lists.of([problem.columns[column] for column in columns])
    used, numbers = np.unique(checks.values, return_inverse=True)
    checks = checks._replace(values=numbers.astype(np.uint32))
    return checks.transposed(len(used)), checks


def check_matrix(graph: TannerGraph) -> Words:
    members, checks = graph
    matrix = np.zeros((len(members.starts) - 1, limb_count(len(checks.starts) - 1)), np.uint64)
    column = checks.owners()
    np.bitwise_or.at(matrix, (checks.values, column >> 6), np.uint64(1) << (column & 63))
    return matrix


def class_matrix(problem: Problem, columns: Sequence[int], most: int | None = None) -> Words:
    """Return these columns of the classes.

    With `most`, more rows than that are replaced by random sums of them. A logical word then has
    class zero with probability 2^-most, so a search that proves a bound must not pass `most`.
    """
    classes = [problem.classes[column] for column in columns]
    rows = gf2.transpose(classes, max(classes, default=0).bit_length())
    if most is not None and len(rows) > most:
        rng = random.Random(0)
        rows = [gf2.combine(rows, rng.getrandbits(len(rows))) for _ in range(most)]
    return as_words(rows, len(classes))


@inlined
def letter_count(limb: np.uint64, bits: int) -> int:
    """Count the letters in a limb that are not the identity."""
    folded = (limb | limb >> np.uint64(1)) & np.uint64(_EVEN_BITS)
    return int(np.int64(popcount(folded if bits == 2 else limb)))


@kernel
def reduce_on(matrix: Words, pivots: Integers, order: Integers) -> int:
    """Reduce a matrix in place, so that its pivots are the earliest possible columns of `order`.

    `order` lists every column. `pivots` has the present pivot column of each check row, or -1, and
    is updated. A pivot that can stay costs nothing, so a small change of the order is cheap.
    Returns the number of rows that were added to others.
    """
    limbs = matrix.shape[1]
    row_of = np.full(len(order), -1)
    # The rows that still need a pivot. Those whose old pivot comes last are taken first.
    waiting = np.empty(len(pivots), np.int64)
    count = additions = 0
    for row in range(len(pivots)):
        if pivots[row] >= 0:
            row_of[pivots[row]] = row
        else:
            waiting[count] = row
            count += 1
    for place in range(len(order) - 1, -1, -1):
        if row_of[order[place]] >= 0:
            waiting[count] = row_of[order[place]]
            count += 1
    hit = np.empty(len(matrix), np.uint64)
    source = np.empty(limbs, np.uint64)
    for column in order:
        if not count:
            break
        if pivots[waiting[count - 1]] == column:
            count -= 1
            continue
        limb, shift = np.uint64(column >> 6), np.uint64(column & 63)
        at = 0
        while at < count and not matrix[waiting[at], limb] >> shift & np.uint64(1):
            at += 1
        if at == count:
            continue
        row = waiting[at]
        count -= 1
        for later in range(at, count):
            waiting[later] = waiting[later + 1]
        pivots[row] = column
        for part in range(limbs):
            source[part] = matrix[row, part]
        matrix[row, limb] ^= np.uint64(1) << shift
        hits = np.uint64(0)
        for other in range(len(matrix)):
            hit[hits] = other
            hits += matrix[other, limb] >> shift & np.uint64(1)
        matrix[row, limb] ^= np.uint64(1) << shift
        for index in range(hits):
            target = hit[index]
            for part in range(limbs):
                matrix[target, part] ^= source[part]
        additions += int(np.int64(hits))
    return additions
