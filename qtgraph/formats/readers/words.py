"""Pauli words written in full, such as `XZZXI`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from statistics import mode

from qtgraph.algebra import pauli
from qtgraph.codes.foreign import plain_word
from qtgraph.codes.signs import sign_doubts
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError
from qtgraph.formats import rows as grouping
from qtgraph.formats.blocks import Block
from qtgraph.formats.entry import Generators, LocatedError
from qtgraph.formats.matrix import Reading, choose
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.rows import Row
from qtgraph.formats.tokens import PHASE, Segment

# The Greek and Cyrillic letters that print as I, X, Y and Z.
_LOOKALIKES = "\u0399\u03a7\u03a5\u0396\u0406\u0425\u0423"


def read_block(block: Block, options: ReadOptions) -> Generators:
    """Read the rows of one code."""
    segments = block.rows
    plain = all(len(row.atoms) == 1 and row.atoms[0].isalpha() for row in segments)
    if plain and not any(row.label or row.lead.strip() for row in segments):
        generators = read_words([(row.line, row.atoms[0]) for row in segments])
    else:
        generators = _grouped(block, options)
    block.require_no_lost_row(partial(_may_be_word, generators.n))
    return generators


def _grouped(block: Block, options: ReadOptions) -> Generators:
    segments, n = block.rows, options.qubits or block.declared.n
    gaps = grouping.inner_gaps(segments)
    atoms = set[str]().union(*(segment.atoms for segment in segments))
    letters = all(
        len(atom.lstrip("+-").rstrip(".")) <= 1 or PHASE.fullmatch(atom) for atom in atoms
    )
    whole = not letters or not all(map(grouping.separators, gaps))
    if not whole and (grid := grouping.with_blanks(segments, "I")):
        return replace(_words(grid), notes=("its empty cells are read as I.",))
    found = _best_cut(segments, whole, block, options)
    if len(found.rows) == 1 and not whole and n and found.n % n == 0:
        flat = (segments[0].line, list(pauli.spell(found.rows[0], found.n)))
        return _words(grouping.folded([flat], n))
    return found


def _best_cut(
    segments: Sequence[Segment], whole: bool, block: Block, options: ReadOptions
) -> Generators:
    """Take the natural cut, unless spaces may as well group the letters, as in `XXX XXX III`."""
    candidates = grouping.row_ends(segments, whole)
    cuts = grouping.even_cuts(segments, candidates, _length)
    first = _words(next(cuts))
    if not whole or not any(len(segment.atoms) > 1 for segment in segments):
        return first
    n = options.qubits or block.declared.n
    joined = grouping.cut(segments, candidates[0] & ~grouping.SPACE)
    lengths = {_length(cells) for _, cells in joined}
    asked = n in lengths or options.reading == "joined"
    if len(lengths) > 1 or first.n in lengths or not (len(joined) > 1 or asked):
        return first
    readings = [
        Reading(f"words of {found.n} letters", f"--qubits {found.n}", found)
        for found in (_words(joined), first)
    ]
    if options.reading in ("joined", "separate"):
        return readings[options.reading == "separate"].generators
    # A mistake in the longer words must not make their pieces the code.
    if not (n or options.gauge) and first.commute() and not readings[0].generators.commute():
        note = f"spaces are read as separating words; --qubits {first.n} confirms this reading."
        return replace(first, notes=(note,))
    return choose(readings, block.declared, options)


def _spelled(cells: list[str]) -> str:
    """Join a row's cells, without the signs and coefficients before and after them."""
    inner = cells[1:-1]
    ends = [cell if not PHASE.fullmatch(cell) else "" for cell in (cells[0], *cells[1:][-1:])]
    if len(cells) > 2 and len(cells[-1]) == len(cells[-2]) == 1:
        ends[1] = cells[-1]
    if inner and not ends[0] and PHASE.fullmatch(inner[0]):
        inner = inner[1:]
    letters = "".join([ends[0], *inner, *ends[1:]])
    signed = letters and not ends[0] and re.fullmatch(r"[+-](?:1(?:\.0*)?)?", cells[0])
    return cells[0][0] + letters if signed and letters[0] not in "+-i" else letters


def _length(cells: list[str]) -> int:
    return len(plain_word(_spelled(cells)))


def _words(rows: Sequence[Row]) -> Generators:
    words = [(line, word) for line, cells in rows if (word := _spelled(cells))]
    text = " ".join(word for _, word in islice(words, 200))
    # Where I is the identity, a dot after every word ends a sentence.
    if "I" in text and len(words) > 1 and all(word.find(".") == len(word) - 1 for _, word in words):
        words = [(line, word[:-1]) for line, word in words]
    return read_words(words)


def _may_be_word(n: int, atoms: list[str]) -> bool:
    """Whether a title may be a word of n letters with a mistake in it."""
    if len(atoms) == 1:
        letters = sum(map(atoms[0].count, "IXYZ_"))
        capitals = re.fullmatch(rf"(?=.*\D)[A-Z0-9?_{_LOOKALIKES}]{{{n}}}", atoms[0])
        return bool(capitals) or (n > 1 and letters in (n - 1, n) and not atoms[0].istitle())
    words = [word for atom in atoms for word in re.findall(r"\b[IXYZ_]+\b", atom)]
    singles = sum(len(word) == 1 for word in words)
    return any(len(word) == n > 1 for word in words) or singles >= max(n // 2, min(n - 1, 3), 2)


def read_words(words: Sequence[tuple[int, str]]) -> Generators:
    """Read words, each given with its line, or with 0 where the source has no lines.

    >>> read_words([(1, "XXXX"), (3, "ZZZ")])
    Traceback (most recent call last):
    qtgraph.formats.entry.LocatedError: line 3: ZZZ has 3 letters, but the word of line 1 has 4.
    """
    if not words:
        raise InputError("There are no generators.")
    plain = [plain_word(word) for _, word in words]
    require_size(max(map(len, plain)), len(plain))
    lines = tuple(line for line, _ in words)
    rows = []
    for index, word in enumerate(plain):
        try:
            rows.append(pauli.parse(word))
        except InputError as error:
            raise LocatedError(where(lines, index), error) from None
    # The word of an unusual length is the likelier mistake, even if it comes first.
    lengths = [len(word) for word in plain]
    n = mode(lengths)
    for index, word in enumerate(plain):
        if len(word) != n:
            usual = lengths.index(n)
            other = where(lines, usual)
            raise LocatedError(
                where(lines, index),
                f"{pauli.shorten(word)} has {len(word)} letters, but "
                f"{'the word of ' * other.startswith('line')}{other} has {n}.",
            )
    notes = sign_doubts([word for _, word in words], rows, n)
    return Generators(n, tuple(rows), lines if all(lines) else (), notes=notes)


def where(lines: Sequence[int], index: int) -> str:
    """Name a word by its line, by its number, or by both if its line has several."""
    line, number = lines[index], f"generator {index + 1}"
    return number if not line else f"line {line}" + f", {number}" * (lines.count(line) > 1)
