"""The largest code that a file, a matrix or a family may describe."""

from qtgraph.errors import InputError

MAX_QUBITS = 10_000
MAX_ROWS = 20_000


def require_size(qubits: int, rows: int = 0) -> None:
    """Refuse a claimed size before anything of that size is allocated.

    >>> require_size(10**9)
    Traceback (most recent call last):
    qtgraph.errors.InputError: A code may have at most 10,000 qubits, not 1,000,000,000.
    """
    for size, limit, unit in ((qubits, MAX_QUBITS, "qubits"), (rows, MAX_ROWS, "generators")):
        if size > limit:
            claimed = f"{size:,}" if size < 10**18 else f"2^{size.bit_length() - 1} or more"
            raise InputError(f"A code may have at most {limit:,} {unit}, not {claimed}.")
