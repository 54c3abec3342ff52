"""An ordered partition of the points, and its refinement by a set of Pauli words.

A point is one letter on one qubit: points 3q, 3q + 1 and 3q + 2 are X, Z and Y on qubit q.
Refinement splits each cell by a hash of the words and qubits that its points lie in.

Class keys are stored in catalogs, so a change in a hash or in a choice, here or in `search_tree`,
needs a new catalog format. tests/equivalence/test_canonical.py holds some keys fixed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.runtime.jit import inlined

Integers = NDArray[np.int64]

NO_CUT = 1 << 40


class Partition(NamedTuple):
    """The points in order, cut into cells. Word i is `points[starts[i]:starts[i + 1]]`."""

    starts: Integers
    points: Integers
    order: Integers
    #: For each place in the order, the depth of the search at which a cell began there, or NO_CUT.
    cut_depth: Integers
    #: For each point: what `hash_words` reads, and what it writes.
    values: Integers
    signatures: Integers


@inlined
def mix(value: int) -> int:
    """Scramble 64 bits, with the constants of SplitMix64."""
    mixed = np.uint64(value) + np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed ^ mixed >> np.uint64(31))  # type: ignore[return-value]


@inlined
def hash_words(partition: Partition) -> int:
    """Hash the qubits and words from their points' values. Each point sums those that it is in."""
    starts, points, _, _, values, signatures = partition
    total = 0
    for point in range(0, len(values), 3):
        mixed = mix(values[point] + values[point + 1] + values[point + 2] + 1)
        signatures[point] = signatures[point + 1] = signatures[point + 2] = mixed
        total += mixed
    for word in range(len(starts) - 1):
        mixed = 0
        for entry in range(starts[word], starts[word + 1]):
            mixed += values[points[entry]]
        mixed = mix(mixed)
        for entry in range(starts[word], starts[word + 1]):
            signatures[points[entry]] += mixed
        total += mixed
    return total


@inlined
def split_cells(partition: Partition, depth: int) -> bool:
    """Sort each cell by signature, and cut it where that changes. Return whether any was cut."""
    _, _, order, cut_depth, _, signatures = partition
    was_cut, start = False, 0
    for stop in range(1, len(order) + 1):
        if stop < len(order) and cut_depth[stop] == NO_CUT:
            continue
        gap = stop - start
        while gap > 1:  # Shell's sort
            gap = gap * 5 // 11 if gap > 12 else 1
            for place in range(start + gap, stop):
                point, hole = order[place], place
                while hole - gap >= start and signatures[order[hole - gap]] > signatures[point]:
                    order[hole] = order[hole - gap]
                    hole -= gap
                order[hole] = point
        for place in range(start + 1, stop):
            if signatures[order[place]] != signatures[order[place - 1]]:
                cut_depth[place], was_cut = depth, True
        start = stop
    return was_cut


@inlined
def refine(partition: Partition, depth: int, rounds: Integers) -> int:
    """Split cells until none splits, and return a hash of all that was seen.

    `rounds` holds the number of rounds so far, and the number after which to give up.
    """
    hashed, was_cut = 0, True
    while was_cut and rounds[0] <= rounds[1]:
        value = 0
        for place in range(len(partition.order)):
            value = value if partition.cut_depth[place] == NO_CUT else mix(place)
            partition.values[partition.order[place]] = value
        hashed = mix(hashed + hash_words(partition))
        was_cut = split_cells(partition, depth)
        rounds[0] += 1
    return hashed


@inlined
def largest_cell(partition: Partition) -> int:
    """Return where the first of the largest cells begins, or -1 if each has only one point."""
    size, found, start, largest = len(partition.order), -1, 0, 1
    for stop in range(1, size + 1):
        if stop == size or partition.cut_depth[stop] != NO_CUT:
            if stop - start > largest:
                found, largest = start, stop - start
            start = stop
    return found


@inlined
def single_out(partition: Partition, depth: int, cell: int, place: int) -> int:
    """Undo the cuts below a depth, give the point at `place` a cell of its own, and return it."""
    _, _, order, cut_depth, _, _ = partition
    for other in range(len(order)):
        cut_depth[other] = NO_CUT if cut_depth[other] > depth else cut_depth[other]
    point = order[place]
    order[place], order[cell], cut_depth[cell + 1] = order[cell], point, depth + 1
    return point  # type: ignore[no-any-return]


@inlined
def guess_map(source: Integers, partition: Partition, image: Integers) -> None:
    """Map the order `source` onto the partition, cell by cell. Fix as many points as possible."""
    _, _, order, cut_depth, _, _ = partition
    size, start, free = len(order), 0, 0
    # Until a point is mapped, its entry holds its cell in the partition, plus `size`.
    for place in range(size):
        start = start if cut_depth[place] == NO_CUT else place
        image[order[place]] = size + start
    for place in range(size):
        start = start if cut_depth[place] == NO_CUT else place
        if image[source[place]] == size + start:
            image[source[place]] = source[place]
    for place in range(size):
        if image[source[place]] >= size:
            while image[order[free]] == order[free]:
                free += 1
            image[source[place]] = order[free]
            free += 1
