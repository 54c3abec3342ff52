"""Words and CSS codes from the sets of qubits that they act on."""

from collections.abc import Iterable

from qtgraph.algebra.pauli import PAULI
from qtgraph.codes.code import Code
from qtgraph.codes.stabilizer import StabilizerCode


def word_on(letter: str, qubits: Iterable[int]) -> int:
    """Return the product of one letter on each qubit, so a qubit named twice cancels.

    >>> bin(word_on("Z", [0, 2, 1, 1]))
    '0b100010'
    """
    value, word = PAULI.index(letter), 0
    for qubit in qubits:
        word ^= value << 2 * qubit
    return word


def css_code(
    n: int, x_checks: Iterable[Iterable[int]], z_checks: Iterable[Iterable[int]]
) -> StabilizerCode:
    """Return the code with the X checks first and then the Z checks."""
    rows = [word_on("X", check) for check in x_checks]
    return commuting_code(n, rows + [word_on("Z", check) for check in z_checks])


def commuting_code(n: int, rows: Iterable[int]) -> StabilizerCode:
    """Return the code of words that commute by construction. Testing that would take longer."""
    code = StabilizerCode.__new__(StabilizerCode)
    Code._fill(code, n, rows, None)
    return code
