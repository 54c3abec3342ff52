"""Whether local Cliffords can make an indecomposable group CSS, and in how many ways.

Take a 2 x 2 matrix over GF(2) for each qubit. Those that together map the group into itself form an
algebra, which linear equations give. A CSS form is a member e that projects each qubit onto one
letter: the X checks are then the image of e, and the Z checks its kernel.

If a member's trace is the same on all qubits, then so is its determinant, or else the group would
be a direct sum. So for two forms e and f, one of e + f and 1 + e + f is invertible. It is an
automorphism that takes the one form to the other, perhaps with X and Z exchanged.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from itertools import product, starmap
from typing import NamedTuple

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.elimination import eliminated
from qtgraph.equivalence.maps import PointMap, dual_rows, preserves

#: A word's X part and Z part.
Parts = tuple[int, int]


class CssForm(NamedTuple):
    """One way to see a group as CSS."""

    #: Generators of the two parts. Each part uses one letter on each qubit.
    parts: tuple[list[int], list[int]]
    #: On each qubit, the point that neither part uses.
    unused: set[int]
    #: The number of such forms, and automorphisms that lead from this one to all the others.
    ways: int
    generators: list[PointMap]


class Matrices(NamedTuple):
    """On qubit q, x' = a x + b z and z' = c x + d z, where a, b, c, d are bit q of these."""

    a: int
    b: int
    c: int
    d: int

    @classmethod
    def unpack(cls, n: int, vector: int) -> "Matrices":
        """Read a, b and c, and then one bit for the trace."""
        ones = (1 << n) - 1
        a = vector & ones
        return cls(a, vector >> n & ones, vector >> 2 * n & ones, a ^ ones * (vector >> 3 * n))

    def apply(self, word: int, n: int) -> int:
        x, z = pauli.split(word, n)
        return pauli.join(self.a & x ^ self.b & z, self.c & x ^ self.d & z)

    def letter_images(self, qubit: int) -> tuple[int, int, int]:
        a, b, c, d = (entry >> qubit & 1 for entry in self)
        return a + 2 * c, b + 2 * d, (a ^ b) + 2 * (c ^ d)

    def as_map(self, n: int) -> PointMap | None:
        """Return the map of the points, or None if some matrix has no inverse."""
        if self.a & self.d ^ self.b & self.c != (1 << n) - 1:
            return None
        return {
            3 * qubit + letter: 3 * qubit + image - 1
            for qubit in gf2.set_bits(self.b | self.c)
            for letter, image in enumerate(self.letter_images(qubit))
        }


def css_form(n: int, rows: Sequence[int], colours: Sequence[int]) -> CssForm | None:
    """Find a CSS form that respects the colours: a letter with a colour of its own is X or Z."""
    group, identity = gf2.Basis(rows), (1 << n) - 1
    solutions = _solutions(n, list(group.pivots.values()), colours)
    while True:
        # The members that vanish on qubit 0 square to zero.
        lifts, nilpotent = split_at(n, 0, next(solutions))
        forms = [e for e in gf2.span(lifts) if e >> 3 * n and not e >> n & e >> 2 * n & 1]
        if not forms:
            return None
        projections = (Matrices.unpack(n, e) for e in (forms[0], forms[0] ^ identity))
        first, second = ([e.apply(row, n) for row in rows] for e in projections)
        units = [member ^ identity for member in nilpotent]
        for other in forms:
            unit = forms[0] ^ other
            invertible = (unit ^ unit >> n & unit >> 2 * n) & 1
            units.append(unit if invertible else unit ^ identity)
        maps = [Matrices.unpack(n, unit).as_map(n) for unit in units]
        # The equations were only a sample, so their solutions are checked.
        if all(row in group for row in first) and all(
            found is not None and preserves(found, rows, n, group) for found in maps
        ):
            chosen = Matrices.unpack(n, forms[0])
            unused = {
                3 * qubit + letter
                for qubit in range(n)
                for letter, image in enumerate(chosen.letter_images(qubit))
                if image not in (0, letter + 1)
            }
            count = len(forms) << len(nilpotent) >> 1
            distinct = [m for index, m in enumerate(maps) if m and m not in maps[:index]]
            parts = [row for row in first if row], [row for row in second if row]
            return CssForm(parts, unused, count, distinct)


def split_at(n: int, qubit: int, members: Sequence[int]) -> tuple[list[int], list[int]]:
    """Change a basis into members that are independent on a qubit, and members that are 0 there."""
    lifts, rest = list[int](), list[int]()
    corner = (1 | 1 << n | 1 << 2 * n | 1 << 3 * n) << qubit
    for member in members:
        for lift in lifts if member & corner else ():
            member ^= lift if member & corner & lift & -(lift & corner) else 0
        (lifts if member & corner else rest).append(member)
    return lifts, rest


def _solutions(n: int, basis: list[int], colours: Sequence[int]) -> Iterator[list[int]]:
    """Yield bases of ever smaller spaces that hold the members with one trace on all qubits."""

    def equation(word: Parts, dual: Parts) -> int:
        (x, z), (dual_x, dual_z) = word, dual
        row = x & dual_z ^ z & dual_x | (z & dual_z) << n | (x & dual_x) << 2 * n
        return row | ((z & dual_x).bit_count() & 1) << 3 * n

    kept = []
    for qubit in range(n):
        shades = list(colours[3 * qubit : 3 * qubit + 3])
        own = sorted((c, i + 1) for i, c in enumerate(shades) if shades.count(c) == 1)
        kept += [((letter & 1) << qubit, letter >> 1 << qubit) for _, letter in own[:2]]
    known = [equation(letter, letter) for letter in kept]
    return sampled_solutions(n, basis, dual_rows(n, basis), equation, 3 * n + 1, known)


def sampled_solutions(
    n: int,
    rows: Sequence[int],
    duals: Sequence[int],
    equation: Callable[[Parts, Parts], int],
    unknowns: int,
    known: Sequence[int] = (),
) -> Iterator[list[int]]:
    """Solve ever more `equation`s, each of which makes a word's image commute with a dual word.

    There are n^2 of them, but a random few more than the unknowns nearly always say the same.
    """
    rng, equations = random.Random(0), [*known]

    def sample(words: Sequence[int], others: Sequence[int]) -> list[Parts]:
        count = unknowns // max(1, min(len(others), math.isqrt(unknowns))) + 6
        if len(words) * len(others) > 2 * unknowns:
            words = [
                gf2.combine(words, rng.getrandbits(len(words)))
                for _ in range(min(count, len(words) + 6))
            ]
        return [pauli.split(word, n) for word in words]

    while True:
        equations += starmap(equation, product(sample(rows, duals), sample(duals, rows)))
        equations = (
            [row for row in eliminated(equations) if row]
            if len(equations) > 150
            else gf2.rref(equations)
        )
        yield gf2.nullspace(equations, unknowns)
