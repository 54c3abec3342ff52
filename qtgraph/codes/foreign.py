"""Generators from other packages' objects, and back.

An object is recognised by the package that its class comes from, so nothing is imported to read it.
"""

import math
import warnings
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.matrices import bit_matrix, to_array
from qtgraph.codes.signs import sign_doubts
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError, InputWarning


def _is(value: object, package: str, name: str) -> bool:
    return any(
        kind.__name__ == name and kind.__module__.partition(".")[0] == package
        for kind in type(value).__mro__
    )


def is_subsystem(value: Any) -> bool:
    """Whether another package's code says that its generators are gauge generators."""
    return _is(value, "qldpc", "QuditCode") and bool(value.is_subsystem_code)


def read_generators(value: Any, n: int | None = None) -> tuple[int, tuple[int, ...]]:
    """Return n and the integer words of whatever the constructor of a code takes.

    >>> read_generators("XI, -iz") == read_generators([[1, 0, 0, 0], [0, 0, 0, 1]])
    True
    """
    if isinstance(value, str):
        value = value.replace(",", " ").split()
    elif _is(value, "qldpc", "QuditCode"):
        value = value.matrix
    elif _is(value, "qecsim", "StabilizerCode"):
        value = value.stabilizers.reshape(-1, value.stabilizers.shape[-1])
    elif _is(value, "stim", "PauliString"):
        value = [value]
    elif hasattr(value, "generators"):
        value, n = value.generators, n or value.n
    if not _is_matrix(value):
        if not isinstance(value, Iterable) or isinstance(value, bytes | dict):
            raise InputError(
                "Expected Pauli words, an [X|Z] matrix or a quantum code of qLDPC or qecsim, not "
                f"{type(value).__name__}."
            )
        value = list(value)
        if not value or isinstance(value[0], str) or not _is_row(value[0]):
            return _read_words(value, n)
    length, rows = bit_matrix(value).words()
    if n not in (None, length):
        raise InputError(f"The matrix has {2 * length} columns, but the code has {n} qubits.")
    return length, rows


def _is_matrix(value: Any) -> bool:
    return len(getattr(value, "shape", ())) == 2


def _is_row(value: object) -> bool:
    return isinstance(value, list | tuple) or len(getattr(value, "shape", ())) == 1


def _read_words(items: Sequence[object], n: int | None) -> tuple[int, tuple[int, ...]]:
    if items and _is_matrix(items[0]):
        raise InputError("For the X checks and the Z checks, use StabilizerCode.from_css(hx, hz).")
    words = [read_word(item, f"generator {index}") for index, item in enumerate(items, 1)]
    if not (words or n):
        raise InputError("There are no generators. For the code with k = n, give n.")
    if words and not any(isinstance(item, str) for item in items):
        # Stim ends a string that was written sparsely at its last letter.
        n = n or max(map(len, words))
        require_size(n)
        words = [word.ljust(n, "I") for word in words]
    length = n or len(words[0])
    rows = []
    for index, word in enumerate(words):
        try:
            rows.append(pauli.parse(word))
        except InputError as error:
            raise InputError(f"generator {index + 1}: {error}") from None
        if len(word) != length:
            raise InputError(
                f"generator {index + 1}: {pauli.shorten(word)} has {len(word)} letters, "
                f"but the code has {length} qubits."
            )
    for doubt in sign_doubts([str(item).strip() for item in items], rows, length):
        warnings.warn(doubt, InputWarning, stacklevel=4)
    return length, tuple(rows)


def read_word(word: object, role: str) -> str:
    """Return text or a stim.PauliString as a plain word. `role` names it in a message."""
    if not (isinstance(word, str) or _is(word, "stim", "PauliString")):
        shown = pauli.shorten(str(word))
        raise InputError(f"{role}: expected a Pauli word such as 'XXZI', not {shown}.")
    return plain_word(str(word).strip())


def plain_word(text: str) -> str:
    """Drop the phase, and write the letters in capitals with I for the identity.

    A small i is a phase only after a sign and before capitals.

    >>> plain_word("+iX_Z"), plain_word("-ix.z")
    ('XIZ', 'IXIZ')
    """
    if text[:2] in ("+i", "-i") and text[2:] and text[2:] == text[2:].upper():
        text = text[2:]
    return text.lstrip("+-").translate(_CAPITALS)


_CAPITALS = str.maketrans("ixyz_.", "IXYZII")


def _optional(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"This conversion needs {package}: pip install {package}") from error


def symplectic_matrix(n: int, rows: Iterable[int], sparse: bool = False) -> Any:
    parts = (pauli.split(row, n) for row in rows)
    return to_array([x_part | z_part << n for x_part, z_part in parts], 2 * n, sparse)


def css_matrices(n: int, rows: Sequence[int], sparse: bool = False) -> tuple[Any, Any]:
    """Return the X parts and the Z parts that are not zero. In a CSS group each is a member."""
    parts = [pauli.split(row, n) for row in rows]
    hx, hz = (to_array([pair[side] for pair in parts if pair[side]], n, sparse) for side in (0, 1))
    return hx, hz


def stim_strings(n: int, rows: Sequence[int], commuting: bool) -> list[Any]:
    """Give each word the sign +, but a product of earlier commuting words that product's sign."""
    kind, basis = _optional("stim").PauliString, gf2.Basis()
    strings: list[Any] = []
    for index, row in enumerate(rows):
        factors, rest = divmod(basis.reduce(row), 4**n)
        if rest or not commuting:
            basis.add(row | 1 << 2 * n + index)
            strings.append(kind(pauli.spell(row, n)))
        else:
            strings.append(math.prod((strings[i] for i in gf2.set_bits(factors)), start=kind(n)))
    return strings


def qldpc_code(n: int, rows: Sequence[int], css: bool) -> Any:
    codes = _optional("qldpc.codes")
    if css:
        return codes.CSSCode(*(half.astype(int) for half in css_matrices(n, rows)))
    return codes.QuditCode(symplectic_matrix(n, rows).astype(int))


def qecsim_code(
    n: int, stabilizers: Sequence[str], logicals: Sequence[tuple[str, str]], label: str | None
) -> Any:
    xs, zs = (tuple(pair[side] for pair in logicals) for side in (0, 1))
    basic = _optional("qecsim.models.basic")
    return basic.BasicCode(tuple(stabilizers), xs, zs, (n, len(logicals), None), label)
