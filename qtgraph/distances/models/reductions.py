"""Smaller problems that bound the distance of a model from below.

Drop some detectors, and add others together. A set of faults that flips no detector still flips
none of the new ones. Faults that now have the same effect merge, and those with no effect vanish.
So each logical word maps to one that is no heavier, and the smaller problem's distance is a lower
bound. That holds for any choice of detectors. Good choices are guessed in `detector_maps`.
"""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import chain
from operator import or_

import numpy as np
from numpy.typing import NDArray

from qtgraph.codes.fault_model import odd_ones
from qtgraph.codes.problem import Problem
from qtgraph.distances.models.detector_maps import basis_maps, time_maps

#: The coordinates of each detector that has some.
Coordinates = Mapping[int, Sequence[float]]


@dataclass(frozen=True, eq=False)
class Reduction:
    """A binary problem, and the smaller problem that a map of its detectors gives.

    Examples:
        >>> chain = Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0])
        >>> summed = Reduction.of(chain, [0, 0], observables=1)
        >>> summed.problem.columns, summed.images
        ([(0,), (0,)], [0, -1, 1])
    """

    source: Problem
    problem: Problem
    #: For each detector of the source, the new detector that it is added to, or -1.
    groups: Sequence[int]
    #: The observables that are kept, as a bit vector.
    observables: int
    #: For each column of the source, its column in the smaller problem, or -1.
    images: Sequence[int]

    @staticmethod
    def of(source: Problem, groups: Sequence[int], observables: int) -> "Reduction":
        """Apply a map of the detectors, in linear time."""
        numbers: dict[tuple[tuple[int, ...], int], int] = {((), 0): -1}
        images = []
        for column, flipped in zip(source.columns, source.classes, strict=True):
            detectors = odd_ones([group for at in column if (group := groups[at]) >= 0])
            images.append(numbers.setdefault((detectors, flipped & observables), len(numbers) - 1))
        effects = list(numbers)[1:]
        columns, classes = [effect[0] for effect in effects], [effect[1] for effect in effects]
        problem = Problem.from_columns(columns, classes, max(groups, default=-1) + 1)
        return Reduction(source, problem, groups, observables, images)

    def then(self, groups: Sequence[int]) -> "Reduction":
        """Follow this reduction by a map of the smaller problem's detectors."""
        step = Reduction.of(self.problem, groups, self.observables)
        # Index -1 takes the -1 that is appended.
        detectors, columns = [*groups, -1], [*step.images, -1]
        composed = [detectors[group] for group in self.groups]
        images = [columns[image] for image in self.images]
        return Reduction(self.source, step.problem, composed, self.observables, images)

    def moved(self, coordinates: Coordinates) -> Coordinates:
        """Give each new detector the coordinates of one of the old ones."""
        return {new: coordinates.get(old, ()) for old, new in enumerate(self.groups) if new >= 0}

    @cached_property
    def pure(self) -> list[int]:
        """The source's columns that meet no dropped detector."""
        dropped = {at for at, group in enumerate(self.groups) if group < 0}
        return [at for at, column in enumerate(self.source.columns) if dropped.isdisjoint(column)]

    @cached_property
    def preimages(self) -> list[list[int]]:
        """For each new column, the source's columns. The last list has those that vanish."""
        found: list[list[int]] = [[] for _ in range(self.problem.n + 1)]
        for column, image in enumerate(self.images):
            found[image].append(column)
        return found


def require_valid(parts: Sequence[Reduction]) -> None:
    """Check that the least distance of these reductions is a lower bound for their source.

    Each observable must be kept in some part. Each new detector must be the sum of its group, which
    is tested on 64 random sums of the new detectors at once.
    """
    source, rng = parts[0].source, random.Random(0)
    valid = not reduce(or_, source.classes, 0) & ~reduce(or_, (p.observables for p in parts))
    for part in parts:
        tags = [rng.getrandbits(64) for _ in range(part.problem.check_count)]
        new = np.array([*tags, 0], np.uint64)
        after = np.append(_column_sums(part.problem, new), np.uint64(0))[list(part.images)]
        valid &= np.array_equal(_column_sums(source, new[list(part.groups)]), after)
        classes = [*part.problem.classes, 0]
        pairs = zip(source.classes, part.images, strict=True)
        valid &= all(flipped & part.observables == classes[image] for flipped, image in pairs)
    if not valid:
        raise AssertionError("A reduction of the model does not give a valid lower bound.")


def _column_sums(problem: Problem, values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Return, for each column, the XOR of the values of its checks."""
    entries = values[np.fromiter(chain.from_iterable(problem.columns), np.int64)]
    running = np.bitwise_xor.accumulate(np.append(np.uint64(0), entries))
    ends: NDArray[np.uint64] = running[np.cumsum([0, *map(len, problem.columns)])]
    return ends[1:] ^ ends[:-1]


def own_bases(problem: Problem) -> list[Reduction]:
    """Keep, for each group of observables, the detectors of its basis. That may be all of them.

    The problem must have a column with a class.
    """
    parts = [Reduction.of(problem, *choice) for choice in basis_maps(problem)]
    require_valid(parts)
    return parts


def summed_over_time(parts: Sequence[Reduction], coordinates: Coordinates) -> list[list[Reduction]]:
    """Return checked lists of further reductions of these parts, one list for each guess."""
    guesses = [time_maps(part.problem, list(part.moved(coordinates).values())) for part in parts]
    found, seen = [], [tuple(list(range(part.problem.check_count)) for part in parts)]
    for maps in zip(*guesses, strict=True):
        if maps not in seen:
            seen.append(maps)
            found.append([part.then(groups) for part, groups in zip(parts, maps, strict=True)])
            require_valid(found[-1])
    return found


def find_reductions(problem: Problem, coordinates: Coordinates) -> list[list[Reduction]]:
    """Return `own_bases`, and then its sums. The least distance in each list is a lower bound."""
    bases = own_bases(problem)
    return [bases, *summed_over_time(bases, coordinates)]
