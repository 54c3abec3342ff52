"""Sweeps of a graph in exact integers: enumerators, probability polynomials and operations."""

from collections import Counter
from collections.abc import Callable, Sequence

from qtgraph.sweep.semiring import Semiring, sweep_trellis
from qtgraph.trellis.graph import Trellis


def digit_bits(n: int) -> int:
    """Return b such that two polynomials of n qubits are equal if they are equal at 2^b.

    No coefficient of an enumerator, its transform or a probability passes 16^n in size, so at
    that point each is a digit of its own, and a polynomial is one integer.
    """
    return 4 * n + 2


def swept_enumerator(trellis: Trellis, n: int) -> tuple[int, ...]:
    """Count the paths of a trellis by weight."""
    bits = digit_bits(n)
    total = sum(
        sweep_trellis(trellis, lambda _, letter: 1 if letter == "I" else 1 << bits).values()
    )
    return tuple(total >> bits * weight & (1 << bits) - 1 for weight in range(n + 1))


def are_dual(first: Sequence[int], second: Sequence[int]) -> bool:
    """Test MacWilliams' identity A(1 + 3z, 1 - z) = |S| B(1, z), at a point that decides it.

    >>> are_dual([1, 0, 0, 0, 3], [1, 0, 18, 24, 21]), are_dual([1, 1], [1, 3])
    (True, False)
    """
    n = len(first) - 1
    if len(second) != n + 1 or not all(0 <= count <= 4**n for count in (*first, *second)):
        return False
    if not 0 < sum(first) <= 4**n:
        return False
    # At z = 2^bits, a shift multiplies by z.
    bits, left, power = digit_bits(n), 0, 1
    for count in first:
        left, power = left + (3 * left << bits) + count * power, power - (power << bits)
    return left == sum(first) * sum(c << bits * w for w, c in enumerate(second))


def count_operations(trellis: Trellis, semiring: Semiring[int]) -> tuple[int, int]:
    """Run a sweep, and return how often it called the semiring's `multiply` and its `add`."""
    calls: Counter[str] = Counter()

    def counting(name: str, operation: Callable[[int, int], int]) -> Callable[[int, int], int]:
        def counted(first: int, second: int) -> int:
            calls[name] += 1
            return operation(first, second)

        return counted

    add, multiply = counting("add", semiring.add), counting("multiply", semiring.multiply)
    sweep_trellis(
        trellis, lambda _, letter: int(letter != "I"), Semiring(add, multiply, semiring.one)
    )
    return calls["multiply"], calls["add"]
