"""Sparse Pauli words, such as `X0 Z3`, `X0*Z3` and `X0Z3`."""

import re
from collections.abc import Sequence

from qtgraph.algebra.pauli import PAULI, shorten
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError
from qtgraph.formats.blocks import Block
from qtgraph.formats.entry import Generators, LocatedError
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.words import ROW_NAME, where

_FACTOR = re.compile(r"([IXYZixyz])_?(?:([0-9]++)|[{(\[]([0-9]++)[})\]])")
_FILLER = re.compile(r"\\otimes|^[\s(\[{<⟨]*+[+-] ?(?:i|1)?|[\s*·⊗+()\[\]{}<>⟨⟩]")
_SEPARATOR = re.compile(r"""[,;"']""")


def is_row(text: str) -> bool:
    """Whether a line is mostly factors, perhaps with a stray one.

    >>> [is_row(text) for text in ("X0*Z3", "X0 Q1", "I", "XZZXI", "My code X1")]
    [True, True, True, False, False]
    """
    text = ROW_NAME.sub("", text[:2000].replace("\\otimes", ""))
    rest, factors = _FACTOR.subn("", text)
    strays = len(re.findall(r"[^\W\d_]", rest))
    return strays <= factors if factors else text.strip("+-\"', ") == "I"


def is_sparse(word: str) -> bool:
    return bool(_FACTOR.search(word))


def read_block(block: Block, options: ReadOptions) -> Generators:
    """Read the rows of one code."""
    block.require_no_lost_row(r"[XYZ]_?[0-9]+[\s*]?[XYZ]_?[0-9]|^(?:[A-Z][0-9]+[\s*]?)+$")
    split = [(line, cells(line.body)) for line in block.rows]
    # In a table, each cell has one factor and each line is a word.
    table = len(split) > 1 and all(len(_FACTOR.findall(c)) == 1 for _, row in split for c in row)
    words = [
        (line.number, word)
        for line, row in split
        for word in ([" ".join(row)] if table and row else row)
    ]
    return read_words(words, options, block.declared.n)


def cells(text: str) -> list[str]:
    """Split a line into its words."""
    found: list[str] = []
    for cell in _SEPARATOR.split(ROW_NAME.sub("", text)):
        tokens = cell.split()
        # Spaces part the words of `X0X1 Z0Z1`, and the factors of `X0 X1`.
        compact = "*" not in tokens and any(len(_FACTOR.findall(token)) > 1 for token in tokens)
        found += tokens if compact else [cell.strip()]
    return [cell for cell in found if re.search(r"\w", cell)]


def read_words(
    words: Sequence[tuple[int, str]], options: ReadOptions, declared_n: int | None
) -> Generators:
    """Read words, each given with its line, or with 0 where the source has no lines.

    >>> read_words([(1, "X0 Z2")], ReadOptions(), None)
    Generators(n=3, rows=(33,), lines=(1,), x_checks=None, gauge=False, notes=(), advice='')
    """
    require_size(0, len(words))
    lines = tuple(line for line, _ in words)
    first = options.first_qubit or 0
    rows, used = [], set()
    notes: list[str] = []
    for index, (_, word) in enumerate(words):
        try:
            factors = _factors(word, first)
        except InputError as error:
            raise LocatedError(where(lines, index), error) from None
        row, qubits = 0, {qubit for _, qubit in factors}
        for value, qubit in factors:
            row ^= value << 2 * qubit
        if len(qubits) < len(factors) and not notes:
            notes.append(f"{shorten(word)} names a qubit twice; its factors are multiplied.")
        rows.append(row)
        used |= qubits
    needed = max(used, default=0) + 1
    told = options.qubits or declared_n or 0
    if used and 0 not in used and options.first_qubit is None and told < needed:
        notes.append(
            f"qubit 0 never occurs, and is read as idle, so n = {needed}. If the qubits are "
            "counted from 1, pass --first-qubit 1; --first-qubit 0 confirms this reading."
        )
    require_size(n := max(needed, told))
    return Generators(n, tuple(rows), lines if all(lines) else (), notes=tuple(notes))


def _factors(word: str, first: int) -> list[tuple[int, int]]:
    if stray := _FILLER.sub("", _FACTOR.sub("", word)).removeprefix("I"):
        raise InputError(
            f"{shorten(stray)!r} in {shorten(word)} is no factor such as X0, Y1 or Z2."
        )
    factors = []
    for letter, plain, bracketed in _FACTOR.findall(word):
        # Thirty digits are enough to be refused.
        qubit = int((plain or bracketed).lstrip("0")[:30] or "0") - first
        if qubit < 0:
            raise InputError(f"{shorten(word)} acts on qubit 0, but --first-qubit is 1.")
        require_size(qubit + 1)
        factors.append((PAULI.index(letter.upper()), qubit))
    return factors
