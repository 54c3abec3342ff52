"""Logical words of a large model: a first one, those in a window of time, and lifted ones."""

import random
from collections.abc import Iterable

from qtgraph.algebra import gf2
from qtgraph.codes.problem import Problem, as_word
from qtgraph.distances.models.reductions import Reduction
from qtgraph.search.information_sets import InformationSetSearch, Walk

# A window holds from the first to the last of these numbers of faults.
_WINDOW_SIZES = (1000, 2000, 4000, 1000, 2000, 8000)
_WALK_NANOSECONDS = 4e6
_NANOSECONDS_TO_LOAD_A_FAULT = 3000


def first_word(problem: Problem, faults: Iterable[int]) -> int:
    """Return some logical word on these faults, or 0 if there is none.

    The elimination takes faults in the order of their last detector, and pivots on the first. So
    a sum never reaches outside a few rounds, and the time is linear in the number of rounds.
    """
    # For each pivot: the detectors counted from it, the class, the fault, and the pivots added.
    kept: dict[int, tuple[int, int, int, list[int]]] = {}
    for fault in sorted(faults, key=lambda fault: problem.columns[fault][-1:]):
        column, flipped, added = problem.columns[fault], problem.classes[fault], []
        pivot = column[0] if column else 0
        effect = sum(1 << at - pivot for at in column)
        while effect and (row := kept.get(pivot)):
            added.append(pivot)
            effect, flipped = effect ^ row[0], flipped ^ row[1]
            if effect:
                step = gf2.lowest_bit(effect)
                effect, pivot = effect >> step, pivot + step
        if effect:
            kept[pivot] = effect, flipped, fault, added
        elif flipped:
            word, needed = [fault], set(added)
            for pivot, (_, _, member, earlier) in reversed(kept.items()):
                if pivot in needed:
                    word.append(member)
                    needed.symmetric_difference_update(earlier)
            return as_word(word)
    return 0


def lift(reduction: Reduction, word: int, seed: int) -> tuple[int, float]:
    """Look for a light logical word that maps to this one. Return it or 0, and the work done."""
    model, choices = reduction.source, [reduction.preimages[at] for at in gf2.set_bits(word)]
    plain = as_word([min(some, key=lambda fault: len(model.columns[fault])) for some in choices])
    if model.is_logical(plain):
        return plain, 2000.0 * len(choices)
    faults = set(reduction.preimages[-1]).union(*choices)
    if seed % 4 < 3:
        faults.intersection_update(reduction.pure)
    found, work = search_window(model, faults, seed)
    return found, work + 100 * model.n


def search_window(model: Problem, faults: Iterable[int], seed: int) -> tuple[int, float]:
    """Search these faults in a random window of time. Return a logical word or 0, and the work."""
    ordered = sorted(faults, key=model.columns.__getitem__)
    size = _WINDOW_SIZES[seed % len(_WINDOW_SIZES)]
    # The first and the last rounds differ from the rest, so they are drawn more often.
    start = min(random.Random(seed).randint(-size, len(ordered)), len(ordered) - size)
    window = ordered[max(start, 0) :][:size]
    if not window:
        return 0, 1000.0
    walk = Walk(seed, _WALK_NANOSECONDS, keep=0.8, sums=4000, moves=0.2, grown=seed % 2 == 1)
    word, work = InformationSetSearch(model, window).run(walk)
    return word, work + _NANOSECONDS_TO_LOAD_A_FAULT * len(window) + 300 * len(ordered)
