"""The enumerators that follow from a group's weights by a linear transform.

References:
    E. M. Rains, "Quantum weight enumerators", IEEE Transactions on Information Theory 44 (1998).
    E. M. Rains, "Quantum shadow enumerators", IEEE Transactions on Information Theory 45 (1999).
"""

from collections.abc import Sequence
from fractions import Fraction
from math import comb


def macwilliams(
    counts: Sequence[int], letters: int = 4, length: int | None = None
) -> tuple[int, ...]:
    """Return the weights of the dual of a group, or the first `length`, from all of its own.

    >>> macwilliams([1, 0, 0, 0, 3])
    (1, 0, 18, 24, 21)
    """
    return krawtchouk(counts, letters, sum(counts), length)


def shadow(counts: Sequence[int]) -> tuple[int, ...]:
    """Return the weights of the shadow of a stabilizer group, from all of its own.

    >>> shadow([1, 1])
    (0, 2)
    """
    return krawtchouk([-c if weight % 2 else c for weight, c in enumerate(counts)], 4, sum(counts))


def unitary(counts: Sequence[int], n: int) -> tuple[Fraction, ...]:
    """Return the summed purities of the sets of j qubits, from the stabilizers up to weight j.

    The purity of a set is the number of stabilizers inside it, divided by 2^j.

    >>> [str(value) for value in unitary([1, 0, 3], 2)]
    ['1', '1', '1']
    """
    return tuple(
        Fraction(sum(counts[w] * comb(n - w, j - w) for w in range(j + 1) if counts[w]), 1 << j)
        for j in range(len(counts))
    )


def contradiction(counts: Sequence[int], rank: int, letters: int, commutes: bool) -> str | None:
    """Name a rule that the weights of a group of 2^rank words must obey, and that these break.

    >>> contradiction([1, 0, 0, 0, 3], 2, 4, True), contradiction([1, 0, 0, 1, 2], 2, 4, True)
    (None, 'the shadow')
    """
    if counts[0] != 1 or sum(counts) != 1 << rank or min(counts) < 0:
        return "the size of the group"
    signed = [-count if weight % 2 else count for weight, count in enumerate(counts)]
    # The dual holds a group whose words commute.
    rules = [("the MacWilliams identity", counts, counts if commutes else [0] * len(counts))]
    for name, given, least in rules + [("the shadow", signed, [0] * len(counts))] * commutes:
        pairs = zip(krawtchouk(given, letters, 1), least, strict=True)
        if any(value % (1 << rank) or value >> rank < bound for value, bound in pairs):
            return name
    return None


def krawtchouk(
    counts: Sequence[int], letters: int, size: int, length: int | None = None
) -> tuple[int, ...]:
    """Return the MacWilliams transform of any counts, divided by `size` and rounded down."""
    # Horner's rule for the sum of counts[w] (1 - z)^w (1 + (letters - 1) z)^(n - w).
    total, power = [counts[0]], [1]
    for count in counts[1:]:
        power = [a - b for a, b in zip([*power, 0], [0, *power], strict=True)]
        total = [
            a + (letters - 1) * b + count * c
            for a, b, c in zip([*total, 0], [0, *total], power, strict=True)
        ]
        total, power = total[:length], power[:length]
    return tuple(value // size for value in total)
