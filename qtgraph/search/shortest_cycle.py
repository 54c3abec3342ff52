"""The lightest logical word of a graphlike problem, by breadth-first search.

If every column meets at most two checks, the columns are the edges of a graph on the checks and
one boundary vertex. The words of C are then unions of cycles, and a lightest logical word is a
shortest cycle whose class is not zero.
"""

from collections.abc import Sequence
from functools import reduce
from operator import xor

import numpy as np

from qtgraph.algebra.limbs import Words, as_words
from qtgraph.codes.problem import Problem
from qtgraph.runtime.jit import kernel
from qtgraph.sweep.tables import Integers


def is_graphlike(problem: Problem) -> bool:
    """Whether a problem is binary, and each of its columns meets at most two checks."""
    return problem.bits == 1 and all(len(column) <= 2 for column in problem.columns)


class CycleSearch:
    """Finds the shortest logical cycle through each of some vertices, the *sources*.

    Every edge with a class meets a source, so every logical cycle does.

    Examples:
        >>> search = CycleSearch(Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0]))
        >>> bin(search.run(0, search.sources, 4)[0])
        '0b111'
    """

    def __init__(self, problem: Problem) -> None:
        # Vertex 0 is the boundary. Edge e has the halves 2e and 2e + 1, one at each end.
        ends = np.array([(-1, -1, *column)[-2:] for column in problem.columns], np.int64) + 1
        self._ends = ends.reshape(-1)
        self._halves = np.argsort(self._ends, kind="stable")
        self._starts = np.searchsorted(self._ends[self._halves], np.arange(problem.check_count + 2))
        self._classes = as_words(problem.classes, max(problem.classes, default=0).bit_length())
        self._sources = np.unique(ends.reshape(-1, 2)[self._classes.any(axis=1), 0])
        self.sources = len(self._sources)

    def run(self, start: int, stop: int, below: int) -> tuple[int, float]:
        """Search from some sources. Return a word lighter than `below` or 0, and the work.

        The word is at most as heavy as any logical cycle whose first source is in the range.
        """
        walk, work = _shortest(
            self._starts, self._halves, self._ends, self._classes, self._sources, start, stop, below
        )
        edges: Sequence[int] = walk.tolist()
        return reduce(xor, (1 << edge for edge in edges), 0), work


@kernel
def _shortest(
    starts: Integers,
    halves: Integers,
    ends: Integers,
    classes: Words,
    sources: Integers,
    start: int,
    stop: int,
    below: int,
) -> tuple[Integers, float]:
    """Return the edges of a shortest closed walk with a class, and the work done.

    Each vertex is labelled with the class of its path from the source. An edge that does not agree
    with the labels at its ends closes a walk with a class.
    """
    vertices, limbs = len(starts) - 1, classes.shape[1]
    # A vertex is reached from this source, or was an earlier source and is now removed.
    reached = np.full(vertices, -1)
    removed = len(sources)
    depth, arrival = np.empty(vertices, np.int64), np.empty(vertices, np.int64)
    queue, label = np.empty(vertices, np.int64), np.zeros((vertices, limbs), np.uint64)
    walk, length, work = np.empty(2 * vertices, np.int64), 0, 2.0 * vertices
    for turn in range(start):
        reached[sources[turn]] = removed
    for turn in range(start, stop):
        source = sources[turn]
        queue[0], reached[source], depth[source] = source, turn, 0
        head, tail = 0, 1
        while head < tail and 2 * depth[queue[head]] + 1 < below:
            vertex = queue[head]
            head += 1
            work += (starts[vertex + 1] - starts[vertex]) * (4 + limbs)
            for place in range(starts[vertex], starts[vertex + 1]):
                half = halves[place]
                other, edge = ends[half ^ 1], half >> 1
                if reached[other] < turn:
                    reached[other], depth[other], arrival[other] = turn, depth[vertex] + 1, half
                    for limb in range(limbs):
                        label[other, limb] = label[vertex, limb] ^ classes[edge, limb]
                    queue[tail] = other
                    tail += 1
                elif reached[other] == turn and depth[vertex] + depth[other] + 1 < below:
                    differs = False
                    for limb in range(limbs):
                        differs |= label[other, limb] != label[vertex, limb] ^ classes[edge, limb]
                    if differs:
                        walk[0], length = edge, 1
                        for end in (vertex, other):
                            while end != source:
                                walk[length], end = arrival[end] >> 1, ends[arrival[end]]
                                length += 1
                        below = length
        reached[source] = removed
    return walk[:length], work
