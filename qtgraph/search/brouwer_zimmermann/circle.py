"""The positions of a problem on a circle, and where a light word's letters can lie on it.

Cut the circle into m blocks, and take a word of weight at most w. By the cycle lemma there is a
block, the word's *start*, from which the first t blocks hold at most t w / m letters, for every t.
So the search tries each start, and from there it lists only the words whose letters come that late.
If a symmetry turns the circle by some blocks, the starts that it relates need only one search.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import Words
from qtgraph.codes.problem import Problem
from qtgraph.search.fixed_words import cycles_of, random_element
from qtgraph.search.symmetry import Symmetry, is_isomorphism
from qtgraph.search.systematic import check_matrix, class_matrix, reduce_on, tanner_graph
from qtgraph.sweep.tables import Integers

_RANDOM_SYMMETRIES = 40


class Form(NamedTuple):
    """The checks and classes from one start, with the pivots as far from it as they can be."""

    #: The problem's columns, in order from the start.
    columns: list[int]
    matrix: Words
    pivots: Integers

    def free_after(self, bits: int) -> tuple[int, ...]:
        """For each t, the dimension of the words of C that vanish on the first t positions."""
        free = np.ones(len(self.columns) + 1, np.int64)
        free[self.pivots] = free[-1] = 0
        return tuple(np.cumsum(free[::-1])[::-1][::bits].tolist())


@dataclass(frozen=True)
class Circle:
    """An order of the positions that a lightest logical word can use."""

    problem: Problem
    order: tuple[int, ...]
    #: A turn by 1 / period of the circle is a symmetry.
    period: int = 1
    #: Whether X -> Z -> Y on every position is a symmetry, so that a first letter can be X.
    is_linear: bool = False

    @classmethod
    def of(cls, problem: Problem, symmetries: Sequence[Symmetry] = ()) -> Self:
        """Arrange a problem. The symmetries must be checked ones; a cyclic shift is tried too."""
        rng, each, size = random.Random(0), problem.letters, problem.n * problem.letters
        shift = [(letter + each) % size for letter in range(size)]
        if is_isomorphism(problem, problem, shift):
            symmetries = [*symmetries, shift]
        moves = [[letter // each for letter in symmetry[::each]] for symmetry in symmetries]
        useful = set(range(problem.n)) - _idle_positions(problem)
        cycles = [[at] for at in sorted(useful)]
        for _ in range(_RANDOM_SYMMETRIES if moves and useful else 0):
            found = [c for c in cycles_of(random_element(moves, rng)) if c[0] in useful]
            if len({len(cycle) for cycle in found}) == 1 and len(found) < len(cycles):
                cycles = found
        rng.shuffle(cycles)
        turned = [np.roll(cycle, rng.randrange(len(cycle))).tolist() for cycle in cycles]
        order = tuple(at for block in zip(*turned, strict=True) for at in block)
        scaling = [letter - letter % 3 + (letter + 1) % 3 for letter in range(size)]
        is_linear = problem.bits == 2 and is_isomorphism(problem, problem, scaling)
        return cls(problem, order, len(cycles[0]) if cycles else 1, is_linear)

    def block_counts(self, weight: int) -> list[int]:
        """Return good numbers of blocks for a weight. Each is a multiple of the period."""
        usual = -(-(weight + 1) // self.period)
        near = (usual - 1, usual, usual + 1) if self.period > 1 else (usual,)
        return [count * self.period for count in near if count]

    def earliest(self, weight: int, blocks: int) -> tuple[int, ...]:
        """Return how near to its start each letter of a word can be, and then the length.

        Examples:
            >>> Circle(Problem.from_columns([()] * 12, [1] * 12), tuple(range(12))).earliest(3, 4)
            (3, 6, 9, 12)
        """
        n = len(self.order)
        firsts = (-(-letter * blocks // weight) - 1 for letter in range(1, weight + 1))
        return (*(block * n // blocks for block in firsts), n)

    def form(self, start: int, blocks: int) -> Form:
        """Return the systematic form from the block `start`."""
        offset = self.problem.bits * (start * len(self.order) // blocks)
        columns = self._columns[offset:] + self._columns[:offset]
        checks = check_matrix(tanner_graph(self.problem, columns))
        matrix = np.concatenate([checks, class_matrix(self.problem, columns)])
        pivots = np.full(len(checks), -1)
        reduce_on(matrix, pivots, np.arange(len(columns))[::-1].copy())
        return Form(columns, matrix, pivots)

    @cached_property
    def _columns(self) -> list[int]:
        bits = self.problem.bits
        return [bits * at + bit for at in self.order for bit in range(bits)]


def _idle_positions(problem: Problem) -> set[int]:
    """Return the positions at which each letter that occurs in C is by itself a word of C'.

    Tables of codes add such qubits to lengthen a code. A lightest logical word avoids them.
    """
    idle, checks = set(), None
    for at in range(problem.n):
        letters = [letter << problem.bits * at for letter in range(1, problem.letters + 1)]
        first = at * problem.letters
        others = [
            letter
            for index, letter in enumerate(letters, first)
            if problem.letter_columns[index] or problem.letter_classes[index]
        ]
        if len(others) < len(letters):
            checks = checks or gf2.Basis(problem.check_rows)
            local = [row for row in letters if row in checks]
            if all(any((row & letter).bit_count() % 2 for row in local) for letter in others):
                idle.add(at)
    return idle
