"""Codes from repetition, from Boolean functions and from cyclic shifts."""

from functools import reduce
from itertools import combinations
from operator import and_

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.families.supports import commuting_code, css_code, word_on
from qtgraph.codes.size import require_size
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import InputError


def repetition(n: int) -> StabilizerCode:
    """Return the bit-flip code.

    >>> repetition(3).generators
    ('ZZI', 'IZZ')
    """
    return shor(1, n)


def shor(blocks: int, size: int | None = None) -> StabilizerCode:
    """Return Shor's code on blocks of qubits, with the Z checks first.

    >>> shor(2).generators
    ('ZZII', 'IIZZ', 'XXXX')
    """
    size = size or blocks
    require_size(n := blocks * size)
    rows = [word_on("Z", (qubit, qubit + 1)) for qubit in range(n) if (qubit + 1) % size]
    rows += [word_on("X", range(start, start + 2 * size)) for start in range(0, n - size, size)]
    return StabilizerCode.from_rows(n, rows)


def iceberg(n: int) -> StabilizerCode:
    """Return the [[n,n-2,2]] code, for even n."""
    require_size(n)
    return css_code(n, [range(n)], [range(n)])


def power_of_two(exponent: int) -> int:
    """Return 2^exponent, if a code may have that many qubits."""
    require_size(size := 1 << min(exponent, 64))
    return size


def _boolean_code(m: int, x_degrees: range, z_degrees: range, first: int) -> StabilizerCode:
    """Return the code with a check for each monomial in m bits, on the points from `first` on."""
    n = (1 << m) - first
    variables = [pauli.join(column, 0) for column in gf2.transpose(range(first, 1 << m), m)]
    rows = (
        reduce(and_, factors, pauli.x_mask(n)) << is_z
        for is_z, degrees in enumerate((x_degrees, z_degrees))
        for degree in degrees
        for factors in combinations(variables, degree)
    )
    return commuting_code(n, rows)


def hamming(m: int) -> StabilizerCode:
    """Return the CSS code of the Hamming code with m checks.

    >>> hamming(4)
    <StabilizerCode [[15,7]]>
    """
    power_of_two(m)
    return _boolean_code(m, range(1, 2), range(1, 2), 1)


def reed_muller(m: int, degree: int = 1) -> StabilizerCode:
    """Return the punctured Reed-Muller code whose X checks have at most this degree.

    >>> reed_muller(4)
    <StabilizerCode [[15,1]]>
    """
    power_of_two(m)
    if degree > m - 2:
        raise InputError("R must be at most M - 2.")
    return _boolean_code(m, range(1, degree + 1), range(1, m - degree), 1)


def hypercube(m: int, x_degree: int, z_degree: int) -> StabilizerCode:
    """Return the Reed-Muller code on all 2^m points, with checks of at most these degrees.

    >>> hypercube(3, 0, 1)
    <StabilizerCode [[8,3]]>
    """
    power_of_two(m)
    if x_degree + z_degree > m - 2:
        raise InputError("R + S must be at most M - 2.")
    return _boolean_code(m, range(x_degree + 1), range(z_degree + 1), 0)


def gottesman(j: int) -> StabilizerCode:
    """Return Gottesman's [[2^j, 2^j-j-2, 3]] code.

    >>> gottesman(3)
    <StabilizerCode [[8,3]]>
    """
    n = power_of_two(j)
    # Multiplying by x and by x + 1 are both invertible modulo x^j + x + 1, so the syndromes of
    # all X, Z and Y errors on one qubit differ.
    times_x = [qubit << 1 ^ (n | 3 if qubit >> (j - 1) else 0) for qubit in range(n)]
    x_parts, z_parts = gf2.transpose(range(n), j), gf2.transpose(times_x, j)
    rows = [word_on("X", range(n)), word_on("Z", range(n)), *map(pauli.join, x_parts, z_parts)]
    return StabilizerCode.from_rows(n, rows)


def cyclic(n: int, *words: str) -> StabilizerCode:
    """Return the code of the words' cyclic shifts, without those that are redundant.

    >>> cyclic(5, "XZZX").generators
    ('XZZXI', 'IXZZX', 'XIXZZ', 'ZXIXZ')
    """
    require_size(n)
    if any(len(word) > n for word in words):
        raise InputError(f"A word is longer than {n} letters.")
    everything, basis, rows = (1 << 2 * n) - 1, gf2.Basis(), []
    for row in map(pauli.parse, words):
        # Once a shift is redundant, so are all the later ones.
        while basis.add(row):
            rows.append(row)
            row = (row << 2 | row >> 2 * (n - 1)) & everything
    return StabilizerCode.from_rows(n, rows)
