"""Canonical forms of groups on a few qubits, in one compiled step. A word is one 64-bit integer."""

import numpy as np

from qtgraph.equivalence.refinement import Integers
from qtgraph.equivalence.search_tree import label_points
from qtgraph.runtime.jit import kernel, popcount, trailing_zeros

#: Up to here a group or its dual has at most 4096 words, and n! 6^n fits in 64 bits.
MOST_QUBITS = 12


@kernel
def weight(word: int) -> int:
    return popcount((word | word >> 1) & 0x5555555555555555)  # type: ignore[no-any-return]


@kernel
def moved(word: int, image: Integers) -> int:
    """Apply a map of the points to a word."""
    result = 0
    for qubit in range(len(image) // 3):
        letter = word >> 2 * qubit & 3
        if letter:
            point = image[3 * qubit + letter - 1]
            result |= (point % 3 + 1) << 2 * (point // 3)
    return result


@kernel
def reduced(word: int, basis: Integers, rank: int) -> int:
    """Reduce a word by `basis[:rank]`, in which no row has the lowest bit of an earlier one."""
    for index in range(rank):
        if word & basis[index] & -basis[index]:
            word ^= basis[index]
    return word


@kernel
def all_words(rows: Integers) -> Integers:
    words = np.zeros(1 << len(rows), np.int64)
    for index in range(1, len(words)):
        words[index] = words[index - 1] ^ rows[trailing_zeros(index)]
    return words


@kernel
def essential_words(rows: Integers, n: int) -> tuple[Integers, Integers]:
    """List the words that are no product of lighter words, as `label_points` takes them."""
    words, basis = all_words(rows), np.zeros(len(rows), np.int64)
    starts, points = np.zeros(len(words), np.int64), np.empty(n * len(words), np.int64)
    rank, count, entries = int(np.int64(0)), 0, 0
    for level in range(1, n + 1):
        lighter = rank
        for word in words:
            if weight(word) == level and reduced(word, basis, lighter) != 0:
                rest = reduced(word, basis, rank)
                if rest:
                    basis[rank] = rest
                    rank += 1
                for qubit in range(n):
                    letter = word >> 2 * qubit & 3
                    if letter:
                        points[entries] = 3 * qubit + letter - 1
                        entries += 1
                count += 1
                starts[count] = entries
        if rank == len(rows):
            break
    return starts[: count + 1], points


@kernel
def label_small_group(
    rows: Integers, listed: Integers, colours: Integers, form: Integers
) -> tuple[Integers, Integers, int]:
    """Label the group with the independent `rows`, through `listed`: those rows, or the dual's.

    Writes the canonical form's reduced echelon rows to `form`. Returns each point's image in that
    form, checked generators of the automorphism group, and the group's size (0 on failure).
    """
    n, rank = len(colours) // 3, len(rows)
    starts, points = essential_words(listed, n)
    rounds = np.zeros(2, np.int64)
    rounds[1] = 1 << 60
    order, generators, factors = label_points(colours, starts, points, rounds)
    size = 1 if len(order) else 0
    for factor in factors:
        size *= factor
    for index in range(rank):
        form[index] = reduced(rows[index], form, index)
    for generator in range(len(generators)):
        for row in rows:
            if reduced(moved(row, generators[generator]), form, rank):
                size = 0
    image = canonical_image(order)
    for index in range(rank if size else 0):
        row = reduced(moved(rows[index], image), form, index)
        for other in range(index):
            if form[other] & row & -row:
                form[other] ^= row
        while index and form[index - 1] & -form[index - 1] > row & -row:
            form[index] = form[index - 1]
            index -= 1
        form[index] = row
    return image, generators, size


@kernel
def canonical_image(order: Integers) -> Integers:
    """Turn an order of the points into a map: qubits and their letters go in order of arrival."""
    image, following = np.zeros(len(order), np.int64), np.zeros(len(order) // 3, np.int64)
    placed = 0
    for point in order:
        if not following[point // 3]:
            following[point // 3] = placed
            placed += 3
        image[point] = following[point // 3]
        following[point // 3] += 1
    return image
