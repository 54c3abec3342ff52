"""Light logical words among those that a symmetry fixes.

Such a word is a union of the symmetry's cycles. So it is a word of a code that is several times
shorter, in which information sets find light words far sooner. Many long quasi-cyclic codes have
their lightest known words there.
"""

import math
import random
from collections.abc import Sequence
from functools import reduce
from operator import xor

from qtgraph.algebra import gf2
from qtgraph.codes.fault_model import odd_ones
from qtgraph.codes.problem import Problem, as_word
from qtgraph.search.information_sets import InformationSetSearch, Walk
from qtgraph.search.symmetry import Symmetry

_FACTORS = 12


def fixed_word(problem: Problem, symmetries: Sequence[Symmetry], walk: Walk) -> tuple[int, float]:
    """Search a binary problem under a random symmetry. Return a logical word or 0, and the work.

    Examples:
        >>> ring = Problem.from_columns([(0, 1), (1, 2), (0, 2)], [1, 0, 0])
        >>> bin(fixed_word(ring, [(1, 2, 0)], Walk(seed=0, work=0))[0])
        '0b111'
    """
    rng = random.Random(walk.seed)
    whole = cycles_of(random_element(symmetries, rng))
    # A power of the symmetry has shorter cycles, and fixes more words.
    order = math.lcm(*map(len, whole))
    length = rng.choice([size for size in range(2, problem.n + 1) if order % size == 0] or [order])
    parts = [math.gcd(order // length, len(cycle)) for cycle in whole]
    cycles = [
        cycle[at::step] for cycle, step in zip(whole, parts, strict=True) for at in range(step)
    ]
    columns = [
        odd_ones([check for at in cycle for check in problem.columns[at]]) for cycle in cycles
    ]
    classes = [reduce(xor, (problem.classes[at] for at in cycle)) for cycle in cycles]
    folded = Problem.from_columns(columns, classes, problem.check_count)
    word, work = InformationSetSearch(folded).run(walk._replace(work=walk.work * 2 / length))
    found = as_word([at for cycle in gf2.set_bits(word) for at in cycles[cycle]])
    return found, work + 3000 * problem.n


def random_element(generators: Sequence[Sequence[int]], rng: random.Random) -> list[int]:
    """Return a random product of some permutations."""
    product = list(rng.choice(generators))
    for factor in rng.choices(generators, k=rng.randrange(_FACTORS)):
        product = [factor[at] for at in product]
    return product


def cycles_of(permutation: Sequence[int]) -> list[list[int]]:
    """Return the cycles of a permutation.

    Examples:
        >>> cycles_of([2, 1, 3, 0])
        [[0, 2, 3], [1]]
    """
    cycles: list[list[int]] = []
    seen: set[int] = set()
    for first in range(len(permutation)):
        if first not in seen:
            cycle = [first]
            while permutation[cycle[-1]] != first:
                cycle.append(permutation[cycle[-1]])
            seen.update(cycle)
            cycles.append(cycle)
    return cycles
