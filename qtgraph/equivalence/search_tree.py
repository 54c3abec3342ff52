"""The canonical labelling of a set of Pauli words, by individualisation and refinement.

A node of the tree is a refined partition. Its children single out each point of its largest cell
in turn. The leaf with the least sequence of hashes is the canonical order of the points. A node
that has the hashes of an earlier one may be its image under an automorphism, and is then skipped.

The hashes only guide the search. The result is exact provided that every generator found is an
automorphism, and the callers check that.

References:
    B. McKay and A. Piperno, "Practical graph isomorphism, II", arXiv:1301.1493.
"""

from typing import NamedTuple

import numpy as np

from qtgraph.equivalence.refinement import (
    NO_CUT,
    Integers,
    Partition,
    guess_map,
    hash_words,
    largest_cell,
    mix,
    refine,
    single_out,
    split_cells,
)
from qtgraph.runtime.jit import inlined, kernel

_LESS, _EQUAL, _GREATER = -1, 0, 1
_FIRST, _LEAST = 0, 1


class _Leaves(NamedTuple):
    """The two leaves that the search remembers. Each array has the rows _FIRST and _LEAST."""

    order: Integers
    #: By depth on the way to it: the point singled out (-1 at the leaf), and the node's hash.
    path: Integers
    hashes: Integers
    #: By depth: how the hashes on the way to the present node compare with these.
    comparison: Integers


@kernel
def label_points(
    colours: Integers, starts: Integers, points: Integers, rounds: Integers
) -> tuple[Integers, Integers, Integers]:
    """Label the words `points[starts[i]:starts[i + 1]]`, with maps that keep the points' colours.

    Returns the points in canonical order, generators of the automorphism group as [generator,
    point], and factors whose product is the group's size. The order is empty if the search gave
    up. It does so when `rounds[0]` passes `rounds[1]`, which another thread may set to 0.
    """
    size = len(colours)
    rows, pairs = np.zeros((10, size), np.int64), np.zeros((4, 2, size), np.int64)
    order, cut_depth, values, signatures = rows[0], rows[1], rows[2], rows[3]
    partition = Partition(starts, points, order, cut_depth, values, signatures)
    leaves = _Leaves(pairs[0], pairs[1], pairs[2], pairs[3])
    comparison = leaves.comparison
    # By depth: the point singled out, the node's hash, the cell to split, and that point's orbit.
    path, hashes, cells, orbit_sizes = rows[4], rows[5], rows[6], rows[7]
    # For each point, the least in its orbit: under all generators, and under those that fix a node.
    orbits, node_orbits = rows[8], rows[9]
    # A plain 0 would make numba compile each function that receives it once more, for that value.
    generators, found = np.zeros((8, size), np.int64), int(np.int64(0))

    for point in range(size):
        order[point] = orbits[point] = point
        cut_depth[point], values[point], signatures[point] = NO_CUT, mix(point), colours[point]
    depth = cut_depth[0] = int(np.int64(0))
    split_cells(partition, depth)
    unmoved = hash_words(partition)
    # The path leaves that of the first leaf below this depth. It is -1 until there is a leaf.
    fork = first_depth = -1

    while True:
        hashes[depth], path[depth] = refine(partition, depth, rounds), -1
        if rounds[0] > rounds[1]:
            return order[:0], generators[:0], orbit_sizes[:0]
        cells[depth] = largest_cell(partition)
        is_leaf = cells[depth] < 0
        resume = depth - 1 if is_leaf else depth

        # A node that is the image of an earlier one needs no search, nor does the branch it is on.
        for leaf in range(2):
            comparison[leaf, depth] = _compare(leaves, leaf, hashes, depth) if fork >= 0 else _LESS
            if comparison[leaf, depth] != _EQUAL:
                continue
            if found == len(generators):
                generators = _doubled(generators)
            image = generators[found]
            guess_map(leaves.order[leaf], partition, image)
            if _maps_onto(image, leaves.path[leaf], path, depth, partition, unmoved):
                _join_orbits(orbits, image)
                found, comparison[_LEAST, depth] = found + 1, _EQUAL
                resume = _shared_depth(leaves.path[leaf], path)
                break
            if is_leaf or leaves.path[leaf, depth] < 0:
                # Two different leaves have one hash, which has a chance of 2^-64.
                return order[:0], generators[:0], orbit_sizes[:0]

        if comparison[_FIRST, depth] != _EQUAL and comparison[_LEAST, depth] == _GREATER:
            # Below this node is neither an image of the first leaf, nor a leaf less than the least.
            resume = depth - 1
        elif is_leaf and comparison[_LEAST, depth] == _LESS:
            for leaf in range(_FIRST if fork < 0 else _LEAST, 2):
                _remember(leaves, leaf, order, path, hashes, depth)
            if fork < 0:
                fork = first_depth = depth

        # Go to the next child of the node at depth `resume`, or of the nearest node above it.
        # Of the children in one orbit, only the least is tried.
        depth = resume
        while depth >= 0:
            fork = min(fork, depth)
            if depth != fork:
                _orbits_at_node(generators, found, path, depth, node_orbits)
            known = orbits if depth == fork else node_orbits
            place = _next_child(partition, cells[depth], depth, known, path[depth])
            if place >= 0:
                path[depth] = single_out(partition, depth, cells[depth], place)
                break
            if depth == fork:
                for point in range(size):
                    orbit_sizes[depth] += orbits[point] == leaves.path[_FIRST, depth]
            depth -= 1
        if depth < 0:
            return leaves.order[_LEAST], generators[:found], orbit_sizes[:first_depth]
        depth += 1


@inlined
def _compare(leaves: _Leaves, leaf: int, hashes: Integers, depth: int) -> int:
    """Compare the hashes on the way to the present node with a leaf's, as words in a dictionary."""
    if depth and leaves.comparison[leaf, depth - 1] != _EQUAL:
        return leaves.comparison[leaf, depth - 1]  # type: ignore[no-any-return]
    if hashes[depth] == leaves.hashes[leaf, depth]:
        return _EQUAL
    return _LESS if hashes[depth] < leaves.hashes[leaf, depth] else _GREATER


@inlined
def _maps_onto(
    image: Integers, old: Integers, path: Integers, depth: int, partition: Partition, unmoved: int
) -> bool:
    """Whether a map takes an old path to the present one, and keeps the hash of the words."""
    for above in range(depth):
        if image[old[above]] != path[above]:
            return False
    for point in range(len(image)):
        partition.values[point] = mix(image[point])
    return hash_words(partition) == unmoved


@inlined
def _shared_depth(old: Integers, path: Integers) -> int:
    """Return the depth of the last node that two paths have in common."""
    depth = 0
    while old[depth] == path[depth] and path[depth] >= 0:
        depth += 1
    return depth


@inlined
def _remember(
    leaves: _Leaves, leaf: int, order: Integers, path: Integers, hashes: Integers, depth: int
) -> None:
    for place in range(len(order)):
        leaves.order[leaf, place] = order[place]
    for above in range(depth + 1):
        leaves.path[leaf, above], leaves.hashes[leaf, above] = path[above], hashes[above]
        leaves.comparison[leaf, above] = _EQUAL


@inlined
def _next_child(partition: Partition, cell: int, depth: int, orbits: Integers, last: int) -> int:
    """Return the place of the cell's least point after `last` that is the least of its orbit."""
    order, place, chosen = partition.order, cell, -1
    while place == cell or (place < len(order) and partition.cut_depth[place] > depth):
        point = order[place]
        if orbits[point] == point and point > last and (chosen < 0 or point < order[chosen]):
            chosen = place
        place += 1
    return chosen


@inlined
def _orbits_at_node(
    generators: Integers, found: int, path: Integers, depth: int, orbits: Integers
) -> None:
    """Find the orbits under the generators that fix a node. Its first child needs none."""
    for point in range(len(orbits)):
        orbits[point] = point
    for index in range(found if path[depth] >= 0 else 0):
        above = 0
        while above < depth and generators[index, path[above]] == path[above]:
            above += 1
        if above == depth:
            _join_orbits(orbits, generators[index])


@inlined
def _join_orbits(least: Integers, image: Integers) -> None:
    """Update the least point of each point's orbit, for one more generator."""
    for point in range(len(least)):
        one, other = point, image[point]
        while least[one] != one:
            one = least[one]
        while least[other] != other:
            other = least[other]
        least[max(one, other)] = min(one, other)
    for point in range(len(least)):
        least[point] = least[least[point]]


@kernel
def _doubled(generators: Integers) -> Integers:
    count, size = generators.shape
    longer = np.zeros((2 * count, size), np.int64)
    for index in range(count):
        for point in range(size):
            longer[index, point] = generators[index, point]
    return longer
