"""Sparse Pauli words, such as `X0 Z3`, `X0*Z3` and `X0Z3`, and checks that list their qubits."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any

from qtgraph.algebra.pauli import PAULI, shorten, split
from qtgraph.codes.signs import sign_doubts
from qtgraph.codes.size import MAX_QUBITS, require_size
from qtgraph.errors import InputError
from qtgraph.formats import rows as grouping
from qtgraph.formats.blocks import Block
from qtgraph.formats.entry import Declared, Generators, LocatedError
from qtgraph.formats.matrix import Reading, choose
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers.words import where
from qtgraph.formats.rows import COMMA, NEWLINE, SEMICOLON, SPACE, Row
from qtgraph.formats.spelling import ROW_BREAK, respelled
from qtgraph.formats.tokens import PHASE, Segment, split_atoms

_FACTOR = re.compile(r"([IXYZixyz])[_^]?(?:0(?=[0-9]))*+([0-9]{1,30}+)[0-9]*+")
_INDEXED = re.compile(r"([IXYZixyz])_?([0-9]{1,9}+(?:_[0-9]{1,9}+)*+)(?![0-9])")
_ONLY_FACTORS = re.compile("(?:[IXYZ][0-9]++[ *]?)*+")
_INDEX = re.compile("0|[1-9][0-9]{0,29}")
_VALUES = {letter: PAULI.index(letter.upper()) for letter in PAULI + PAULI.lower()}


def is_sparse(word: str) -> bool:
    return bool(re.search(r"[IXYZixyz][_^]?[({\[]?[0-9]", word))


def read_block(block: Block, options: ReadOptions) -> Generators:
    """Read the rows of one code."""
    block.require_no_lost_row(_may_be_word)
    segments = block.rows

    def read(rows: list[Row]) -> Generators:
        return read_words(
            [(line, " ".join(cells)) for line, cells in rows], options, block.declared
        )

    ends = _row_ends(segments)
    joined = _cut(segments, ends)
    products = any(not grouping.separators(gap) for gap in grouping.inner_gaps(segments))
    compact = products or any(re.search("[0-9][IXYZixyz]", " ".join(cells)) for _, cells in joined)
    if not compact or len(spaced := _cut(segments, ends | SPACE)) <= len(joined):
        return read(joined)
    # Spaces separate the words of `X0X1 Z0Z1`, but a paste from a PDF also leaves stray ones.
    qubits = [[qubit for _, qubit in _FACTOR.findall("".join(cells))] for _, cells in joined]
    if not options.reading and (len(joined) == 1 or any(len({*q}) < len(q) for q in qubits)):
        return read(spaced)
    readings = [
        Reading("words that contain spaces", "--reading joined", read(joined)),
        Reading("words with spaces between them", "--reading separate", read(spaced)),
    ]
    return choose(readings, block.declared, options)


def _cut(segments: Sequence[Segment], ends: int) -> list[Row]:
    """Cut at these separators, and at the signs between the terms of a sum."""
    rows = []
    for line, cells in grouping.cut(segments, ends):
        terms = (
            [cells]
            if not {"+", "-"} & {*cells}
            else [[*g] for _, g in groupby(cells, "+-".__contains__)]
        )
        rows += [(line, term) for term in terms if not all(map(PHASE.fullmatch, term))]
    return rows


def _row_ends(segments: Sequence[Segment]) -> int:
    """Return the separators that end a word. In a table, each cell is one factor of a word."""
    ends = grouping.LINES | SEMICOLON | COMMA
    if any(ROW_BREAK in segment.lead for segment in segments[1:]):
        ends &= ~NEWLINE
    listed = grouping.is_bracketed(segments) and not grouping.marks_rows(segments)
    cells = (
        _cut(segments, ends)
        if re.search("[,;&\"']", "".join(grouping.inner_gaps(segments)))
        else []
    )
    if cells and not listed and all(len(_FACTOR.findall("".join(row))) == 1 for _, row in cells):
        for finer in (COMMA | SEMICOLON, COMMA):
            if len(_cut(segments, ends & ~finer)) > 1:
                return ends & ~finer
    return ends


def _may_be_word(atoms: list[str]) -> object:
    text = " ".join(atoms)
    factors = len(re.findall("[IXYZ]_?[0-9]", text))
    strays = not re.search("[a-z]{2}", text) or not text[0].isalpha()
    return factors > 1 or (factors and strays) or re.fullmatch(r"(?:[A-Z?]_?[0-9]++ ?)++", text)


def read_words(
    words: Sequence[tuple[int, str]], options: ReadOptions, declared: Declared
) -> Generators:
    """Read words, each given with its line, or with 0 where the source has no lines.

    >>> bin(read_words([(1, "X0 Z2")], ReadOptions(), Declared()).rows[0])
    '0b100001'
    """
    require_size(0, len(words))
    lines = tuple(line for line, _ in words)
    rows, used, notes = [], 0, list[str]()
    texts = _with_single_indices([word for _, word in words], options.first_qubit or 0)
    for index, word in enumerate(texts):
        try:
            row, qubits, count = _product(word, options.first_qubit or 0)
        except InputError as error:
            raise LocatedError(where(lines, index), error) from None
        if qubits.bit_count() < count and not notes:
            notes.append(f"{shorten(word)} names a qubit twice; its factors are multiplied.")
        rows.append(row)
        used |= qubits
    notes += sign_doubts(texts, rows, used.bit_length())
    found = Generators(0, tuple(rows), lines if all(lines) else (), notes=tuple(notes))
    return _with_length(found, used, options, declared)


def _with_single_indices(words: list[str], first: int) -> list[str]:
    """Number the qubits of factors such as X_{1,2} row by row.

    >>> _with_single_indices(["X_{1,2}X_{2,1}", "Z_{1,10}"], 0)
    ['X0 X2 ', 'Z1 ']
    """
    if not any("_" in word and re.search("[0-9][_,] ?[0-9]", word) for word in words):
        return words
    plain = [respelled(word)[0] for word in words]

    def place(factor: re.Match[str]) -> tuple[int, ...]:
        return tuple(map(int, factor[2].split("_")))

    places = sorted({place(factor) for word in plain for factor in _INDEXED.finditer(word)})
    if len(set(map(len, places))) > 1:
        raise InputError("Some qubits have more indices than others. Write them all alike.")
    numbers = {found: number for number, found in enumerate(places, first)}
    return [_INDEXED.sub(lambda m: f"{m[1]}{numbers[place(m)]} ", word) for word in plain]


def _with_length(
    found: Generators, used: int, options: ReadOptions, declared: Declared
) -> Generators:
    """Set n from the qubits that are used. If qubit 0 is not, they may be counted from 1."""
    needed, told = max(used.bit_length(), 1), options.qubits or declared.n or 0
    require_size(n := max(needed, told))
    found = Generators(n, found.rows, found.lines, found.x_checks, notes=found.notes)
    if not used or used & 1 or options.first_qubit is not None or told >= needed:
        return found
    if told == needed - 1 or (not told and declared.k == found.k - 1):
        return replace(found, n=n - 1, rows=tuple(row >> 2 for row in found.rows))
    if not told and declared.k == found.k:
        return found
    note = (
        f"qubit 0 never occurs, and is read as idle, so n = {needed}. If the qubits are counted "
        "from 1, pass --first-qubit 1; --first-qubit 0 confirms this reading."
    )
    return replace(found, notes=(*found.notes, note))


def _product(word: str, first: int) -> tuple[int, int, int]:
    """Return a word as an integer, the set of its qubits as another, and its number of factors."""
    if not _ONLY_FACTORS.fullmatch(word):
        atoms = split_atoms(respelled(word)[0])[0]
        word = " ".join(atom for atom in atoms if not PHASE.fullmatch(atom))
        word = re.sub(r"^[+-]?i?(?=[IXYZ])|^[+-]|\.$", "", word)
        if stray := _FACTOR.sub("", word).replace(" ", "").removeprefix("I"):
            cause = f"{shorten(stray)!r} in {shorten(word)} is not a factor such as X0, Y1 or Z2."
            raise InputError(cause)
    row = qubits = 0
    for letter, digits in (factors := _FACTOR.findall(word)):
        if not 0 <= (qubit := int(digits) - first) < MAX_QUBITS:
            require_size(qubit + 1)
            raise InputError(f"{shorten(word)} acts on qubit 0, but --first-qubit is 1.")
        row ^= _VALUES[letter] << 2 * qubit
        qubits |= 1 << qubit
    return row, qubits, len(factors)


def is_supports(checks: Sequence[Sequence[object]]) -> bool:
    """Whether these rows list distinct qubits, and cannot be the rows of a binary matrix."""
    texts = [list(map(str, check[:99])) for check in checks[:20]]
    return all(
        len(set(check)) == len(check) and all(map(_INDEX.fullmatch, check)) for check in texts
    ) and any(qubit.strip("01") for check in texts for qubit in check)


def from_supports(
    x_checks: Sequence[Any], z_checks: Sequence[Any], options: ReadOptions, declared: Declared
) -> Generators:
    """Read X checks and Z checks that list their qubits."""
    require_size(0, len(x_checks) + len(z_checks))
    first, halves = options.first_qubit or 0, []
    for index, check in enumerate([*x_checks, *z_checks], 1):
        if set(map(type, check)) != {int}:
            check = [
                int(float(q)) if re.fullmatch(r"[0-9]{1,30}(?:\.0)?", str(q)) else -1 for q in check
            ]
        if len(set(check)) < len(check) or min(check, default=1) < first:
            cause = f"The checks must be lists of distinct qubits, counted from {first}."
            raise LocatedError(f"check {index}", cause)
        require_size(max(check, default=0) + 1 - first)
        halves.append(sum(1 << 2 * qubit for qubit in check) >> 2 * first)
    rows = tuple(half << (index >= len(x_checks)) for index, half in enumerate(halves))
    used = reduce(or_, halves, 0)
    used = split(used, (used.bit_length() + 2) // 2)[0]
    return _with_length(Generators(0, rows, x_checks=len(x_checks)), used, options, declared)
