"""Guesses at which detectors of a model to keep and which to add together.

A *map* gives each detector a new number, or -1 to drop it. Every map gives a valid lower bound, so
a wrong guess here costs only time.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import count, groupby, pairwise
from operator import or_

from qtgraph.codes.problem import Problem
from qtgraph.search.shortest_cycle import is_graphlike

# Independent groups of observables are bundled into at most this many problems.
_MOST_PARTS = 4
# A fault that meets more groups of detectors than this is not tried in every split.
_MOST_PIECES = 6
# Time is also wrapped around after these numbers of rounds.
_PERIODS = (2, 3, 4, 6)


class _Partition:
    """Disjoint groups of numbers. `label` names each number's group."""

    def __init__(self, size: int, joined: Iterable[Iterable[int]] = ()) -> None:
        self.label = list(range(size))
        self._members = [[number] for number in range(size)]
        for numbers in joined:
            self.join(numbers)

    def join(self, numbers: Iterable[int]) -> None:
        labels = {self.label[number] for number in numbers}
        if len(labels) > 1:
            largest = max(labels, key=lambda label: len(self._members[label]))
            for label in labels - {largest}:
                for number in self._members[label]:
                    self.label[number] = largest
                self._members[largest] += self._members[label]
                self._members[label] = []


def _numbered(labels: Iterable[Hashable]) -> list[int]:
    """Number the distinct labels in order. None becomes -1."""
    numbers: dict[Hashable, int] = {None: -1}
    return [numbers.setdefault(label, len(numbers) - 1) for label in labels]


def basis_maps(problem: Problem) -> list[tuple[list[int], int]]:
    """Return maps of the detectors, each with the observables that it serves.

    A Y fault is the product of an X fault and a Z fault. So join the detectors of every fault that
    is not the product of two others, smallest first: what stays apart are the bases. If the noise
    lacks some factors, large faults join everything, and the groups before that are used.
    """
    effects = set(zip(problem.columns, problem.classes, strict=True))
    classes_of: dict[tuple[int, ...], list[int]] = {}
    for column, flipped in effects:
        classes_of.setdefault(column, []).append(flipped)
    bases = _Partition(problem.check_count)
    label = bases.label

    def is_product(column: tuple[int, ...], flipped: int, pieces: list[int]) -> bool:
        for choice in range(1, 1 << min(len(pieces), _MOST_PIECES) - 1):
            chosen = [piece for bit, piece in enumerate(pieces) if choice >> bit & 1]
            first = tuple([at for at in column if label[at] in chosen])
            second = tuple([at for at in column if label[at] not in chosen])
            for part in classes_of.get(first, ()):
                if (second, part ^ flipped) in effects:
                    return True
        return False

    def largest_group() -> int:
        return max(Counter(label).values(), default=0)

    faults = sorted(zip(problem.columns, problem.classes, strict=True), key=lambda f: len(f[0]))
    apart = list(label)
    for _, same_size in groupby(faults, key=lambda fault: len(fault[0])):
        for column, flipped in same_size:
            pieces = list({label[at] for at in column})
            if len(pieces) > 1 and not is_product(column, flipped, pieces):
                bases.join(column)
        if largest_group() == problem.check_count:
            # Two bases are two large groups. Many small groups mean that there is only one basis.
            sizes = sorted(Counter(apart).values())[-2:]
            return _serving(problem, apart if 4 * min(sizes, default=0) > len(apart) else label)
        apart = list(label)
    return _serving(problem, label)


def _serving(problem: Problem, label: Sequence[int]) -> list[tuple[list[int], int]]:
    """Give each observable the groups of detectors in which a fault flips it."""
    seen = [0] * problem.check_count
    everything = reduce(or_, problem.classes)
    faults = [fault for fault in zip(problem.columns, problem.classes, strict=True) if fault[1]]
    for column, flipped in faults:
        if len({label[at] for at in column}) == 1:
            seen[label[column[0]]] |= flipped
    unseen = everything & ~reduce(or_, seen, 0)
    for column, flipped in faults if unseen else ():
        for at in column:
            seen[label[at]] |= flipped & unseen
    masks: list[int] = []
    for mask in filter(None, dict.fromkeys(seen)):
        overlapping = [other for other in masks if other & mask]
        masks = [other for other in masks if not other & mask] + [reduce(or_, overlapping, mask)]
    masks = [reduce(or_, masks[at::_MOST_PARTS]) for at in range(min(len(masks), _MOST_PARTS))]
    # An observable that only faults without detectors flip can go anywhere.
    masks = [everything & ~reduce(or_, masks[1:], 0), *masks[1:]]
    return [
        (_numbered(at if seen[group] & mask else None for at, group in enumerate(label)), mask)
        for mask in masks
    ]


def time_maps(problem: Problem, points: Sequence[Sequence[float]]) -> list[list[int]]:
    """Return a fixed number of maps that add up detectors of one check. Some may change nothing.

    The first maps add up all the rounds. That makes wrong measurements free, and so can lose a
    little of the distance. The others add up only the rounds that are a few apart. `points` has
    the coordinates of each detector.
    """
    unchanged = list(range(problem.check_count))
    maps = [unchanged] * 3 if is_graphlike(problem) else list(_checks(problem, points))

    def is_plausible(checks: list[int]) -> bool:
        """A fault is seen by a check in at most two rounds."""
        large = (column for column in problem.columns if len(column) > 2)
        return all(max(Counter(checks[at] for at in column).values()) <= 2 for column in large)

    by_size = sorted((checks for checks in maps if checks != unchanged), key=max)
    checks = next(filter(is_plausible, by_size), unchanged)
    counters: dict[int, Iterator[int]] = defaultdict(count)
    rounds = [next(counters[check]) for check in checks]
    for period in _PERIODS:
        wrapped = _numbered(zip(checks, (at % period for at in rounds), strict=True))
        maps.append(wrapped if max(rounds, default=0) + 1 >= 2 * period else unchanged)
    return maps


def _checks(problem: Problem, points: Sequence[Sequence[float]]) -> Iterator[list[int]]:
    """Yield three guesses at which check each detector belongs to."""
    # A wrong measurement flips two detectors of one check, and no observable.
    size, faults = problem.check_count, zip(problem.columns, problem.classes, strict=True)
    pairs = [column for column, flipped in faults if len(column) == 2 and not flipped]
    yield _numbered(_Partition(size, pairs).label)

    # Other faults may flip two detectors too. Those in time usually have the commonest gap.
    gaps = Counter(second - first for first, second in pairs)
    period = max(gaps, key=gaps.__getitem__, default=0)
    yield _numbered(_Partition(size, (p for p in pairs if p[1] - p[0] == period)).label)

    # Time is the coordinate that decreases least often from one detector to the next.
    axes = [a for a, values in enumerate(zip(*points, strict=False)) if len(set(values)) > 1]
    time = min(axes, key=lambda a: sum(p[a] > q[a] for p, q in pairwise(points)), default=None)
    yield _numbered(range(size) if time is None else ((*p[:time], *p[time + 1 :]) for p in points))
