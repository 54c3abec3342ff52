"""Lifted products, and their special cases: two-block, bicycle and hypergraph product codes."""

import re
from functools import cache
from typing import NamedTuple, Self

from qtgraph.algebra import gf2
from qtgraph.algebra.pauli import shorten
from qtgraph.codes.families.groups import Group, cyclic_group, direct_product, named_group
from qtgraph.codes.families.supports import css_code
from qtgraph.codes.matrices import BitMatrix
from qtgraph.codes.size import require_size
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import InputError


class BaseMatrix(NamedTuple):
    """A matrix whose entries are sums of group elements."""

    height: int
    width: int
    #: The row, the column and the element of each term.
    terms: list[tuple[int, int, int]]

    @classmethod
    def of_bits(cls, matrix: BitMatrix) -> Self:
        ones = [(r, c, 0) for r, row in enumerate(matrix.rows) for c in gf2.set_bits(row)]
        return cls(len(matrix.rows), matrix.width, ones)

    def conjugate(self, group: Group) -> Self:
        """Return A*, the transpose with each element inverted."""
        terms = [(column, row, group.inverses[g]) for row, column, g in self.terms]
        return type(self)(self.width, self.height, terms)


class Term(NamedTuple):
    """An element in one row of blocks of checks, and in one block of qubits."""

    row: int
    block: int
    element: int
    from_right: bool


def check_terms(a: BaseMatrix, b: BaseMatrix) -> tuple[list[Term], list[Term]]:
    """Return the terms of [A⊗I | I⊗B] and of [I⊗B* | A*⊗I]. The second are still to be inverted."""
    start = a.width * b.height
    x_terms, z_terms = [], []
    for r, c, g in a.terms:
        x_terms += [Term(r * b.height + i, c * b.height + i, g, False) for i in range(b.height)]
        z_terms += [
            Term(c * b.width + i, start + r * b.width + i, g, False) for i in range(b.width)
        ]
    for r, c, g in b.terms:
        x_terms += [
            Term(i * b.height + r, start + i * b.width + c, g, True) for i in range(a.height)
        ]
        z_terms += [Term(i * b.width + c, i * b.height + r, g, True) for i in range(a.width)]
    return x_terms, z_terms


def lifted_product(group: Group, a: BaseMatrix, b: BaseMatrix) -> StabilizerCode:
    """Return Panteleev and Kalachev's LP(A, B).

    The elements of A multiply from the left, and those of B from the right. The qubits and the
    checks come in blocks, with one for each element of the group.
    """
    size, inverses = group.order, group.inverses
    n = size * (a.width * b.height + a.height * b.width)
    heights = size * a.height * b.height, size * a.width * b.width
    require_size(n, sum(heights))

    @cache
    def images(element: int, from_right: bool) -> list[int]:
        if not from_right:
            return group.multiples(element)
        inverted = group.multiples(inverses[element])
        return [inverses[inverted[inverse]] for inverse in inverses]

    halves: list[list[list[int]]] = [[[] for _ in range(height)] for height in heights]
    for is_z, terms in enumerate(check_terms(a, b)):
        for row, block, g, from_right in terms:
            for check, image in enumerate(
                images(inverses[g] if is_z else g, from_right), row * size
            ):
                halves[is_z][check].append(block * size + image)
    return css_code(n, *halves)


def hypergraph_product(first: BitMatrix, second: BitMatrix | None = None) -> StabilizerCode:
    """Return Tillich and Zémor's product: the pairs of bits come first, then the pairs of checks.

    >>> hypergraph_product(BitMatrix(3, (0b011, 0b110)))
    <StabilizerCode [[13,1]]>
    """
    second, trivial = second or first, cyclic_group(1)
    require_size(first.width * second.width + len(first.rows) * len(second.rows))
    a, b = BaseMatrix.of_bits(first), BaseMatrix.of_bits(second)
    return lifted_product(trivial, a, b.conjugate(trivial))


def two_block(group: Group, a: str, b: str) -> StabilizerCode:
    """Return the code with X checks [A|B] and Z checks [B^T|A^T], for two sums of elements."""
    one, other = (BaseMatrix(1, 1, [(0, 0, g) for g in group.polynomial(p)]) for p in (a, b))
    return lifted_product(group, one, other)


def bivariate_bicycle(rows: int, columns: int, a: str, b: str) -> StabilizerCode:
    """Return the two-block code of the group with x^rows = y^columns = 1 and xy = yx.

    >>> bivariate_bicycle(6, 6, "x^3+y+y^2", "y^3+x+x^2")
    <StabilizerCode [[72,12]]>
    """
    require_size(2 * rows * columns)
    return two_block(direct_product(cyclic_group(rows), cyclic_group(columns)), a, b)


def lifted(lift: str, a: str, b: str | None = None) -> StabilizerCode:
    """Return LP(A, B), or LP(A, A*), for a lift size and exponents, or a group and polynomials.

    >>> lifted("5", "0.0.0/0.1.3") == lifted("C5", "[[1,1,1],[1,x,x^3]]")
    True
    """
    exponents = bool(re.fullmatch("[1-9][0-9]*", lift))
    group = named_group("C" * exponents + lift)
    first = _base_matrix(a, group, exponents)
    second = first.conjugate(group) if b is None else _base_matrix(b, group, exponents)
    return lifted_product(group, first, second)


def _base_matrix(text: str, group: Group, exponents: bool) -> BaseMatrix:
    rows = [
        row.split("," if "," in text else ".") for row in re.split(r"[/;]|\],?\[", text.strip("[]"))
    ]
    require_size(len(rows) * len(rows[0]) // 10)
    terms = []
    for r, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"Row {r + 1} has {len(row)} entries, but row 1 has {len(rows[0])}.")
        for c, entry in enumerate(row):
            if entry == "-" or (exponents and entry == "-1"):
                continue
            if exponents and not re.fullmatch(r"[0-9]{1,9}(?:\+[0-9]{1,9})*", entry):
                raise InputError(
                    f"{shorten(entry)!r} in row {r + 1} is no exponent such as 4, 0+4, or - for "
                    "a block of zeros."
                )
            polynomial = re.sub("[0-9]+", r"x^\g<0>", entry) if exponents else entry
            terms += [(r, c, g) for g in group.polynomial(polynomial)]
    return BaseMatrix(len(rows), len(rows[0]), terms)
