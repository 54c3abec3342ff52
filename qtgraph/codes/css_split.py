"""Splits a CSS code into its two binary halves, also if each qubit's letters are renamed."""

from collections.abc import Sequence
from typing import NamedTuple

from qtgraph.algebra import pauli
from qtgraph.codes.code import Code


class CssForm(NamedTuple):
    """A CSS code, and for each qubit the letter of the given code that acts as X, and as Z."""

    code: Code
    xs: Sequence[int]
    zs: Sequence[int]


def css_form(code: Code) -> CssForm | None:
    """Return the code as a CSS code, if its generators show that it is one, as for XZZX.

    Renaming the letters of a qubit changes no weight. Letters are numbered as in `Problem`.

    >>> form = css_form(Code.from_rows(2, [pauli.parse("XZ"), pauli.parse("ZX")]))
    >>> form.code.generators, form.xs, form.zs
    (('ZZ', 'XX'), [1, 3], [0, 4])
    """
    n = code.n
    if code.is_css:
        return CssForm(code, range(0, 3 * n, 3), range(1, 3 * n, 3))
    if not (letters := _css_letters(n, code.rows)):
        return None
    xs, zs = map(pauli.word_of, letters)
    return CssForm(code.relabelled(_renamed(row, xs, zs, n) for row in code.rows), *letters)


def _css_letters(n: int, rows: Sequence[int]) -> tuple[list[int], list[int]] | None:
    """Colour the generators X and Z, so that on each qubit each colour has a letter of its own."""
    spelt = [pauli.letters_of(row) for row in rows]
    on_qubit: list[list[tuple[int, int]]] = [[] for _ in range(n)]
    for index, letters in enumerate(spelt):
        for letter in letters:
            on_qubit[letter // 3].append((index, letter))
    colours: dict[int, int] = {}
    chosen: dict[int, list[int]] = {}
    for first in range(len(rows)):
        pending = [first] * (first not in colours)
        colours.setdefault(first, 1)
        for index in pending:
            for letter in spelt[index]:
                if (qubit := letter // 3) in chosen:
                    continue
                others = {other for _, other in on_qubit[qubit]} - {letter}
                if len(others) > 1:
                    return None
                partner = others.pop() if others else 3 * qubit + (letter % 3 == 0)
                chosen[qubit] = [partner, letter] if colours[index] else [letter, partner]
                for neighbour, its_letter in on_qubit[qubit]:
                    pending += [neighbour] * (neighbour not in colours)
                    colour = chosen[qubit].index(its_letter)
                    if colours.setdefault(neighbour, colour) != colour:
                        return None
    pairs = [chosen.get(qubit, [3 * qubit, 3 * qubit + 1]) for qubit in range(n)]
    return [x for x, _ in pairs], [z for _, z in pairs]


def _renamed(word: int, xs: int, zs: int, n: int) -> int:
    """A letter has an X part if it anticommutes with the new Z, and a Z part if with the new X."""
    x, z = (word & pauli.swap_xz(letters, n) for letters in (zs, xs))
    mask = pauli.x_mask(n)
    return (x ^ x >> 1) & mask | ((z ^ z >> 1) & mask) << 1
