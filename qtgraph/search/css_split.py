"""Splits Pauli checks into two binary sets, for a CSS code or one with its letters renamed."""

from collections.abc import Sequence

from qtgraph.algebra import pauli
from qtgraph.codes.problem import Problem, as_word


def css_letters(problem: Problem) -> tuple[list[int], list[int]] | None:
    """Return a letter of each qubit to act as X, and one to act as Z, such that no check sees both.

    The checks get two colours. Two checks on a qubit must have the same colour just when they have
    the same letter there. If no colouring does that, the result is None.

    >>> xzzx = Problem.from_rows(2, "IXZY", [0b1001, 0b0110], [])
    >>> css_letters(xzzx)
    ([0, 4], [1, 3])
    """
    rows, columns = problem.check_rows, problem.letter_columns
    colours: dict[int, int] = {}
    # For each qubit, the letter that the checks of each colour do not see, from 1 to 3.
    unseen: dict[int, list[int]] = {}
    for first in range(len(rows)):
        pending = [(first, 1)] * (first not in colours)
        while pending:
            check, colour = pending.pop()
            if check in colours:
                if colours[check] != colour:
                    return None
                continue
            colours[check] = colour
            for letter in problem.letters_of(pauli.swap_xz(rows[check], problem.n)):
                qubit = letter // 3
                unseen.setdefault(qubit, [0, 0])[colour] = letter % 3 + 1
                around = {*columns[3 * qubit], *columns[3 * qubit + 1]}
                pending += [(other, colour ^ (other in columns[letter])) for other in around]
    xs, zs = [], []
    for qubit in range(problem.n):
        x, z = unseen.get(qubit, (1, 2))
        x = x or (2 if z == 1 else 1)
        xs.append(3 * qubit + x - 1)
        zs.append(3 * qubit + (z or (1 if x == 2 else 2)) - 1)
    return xs, zs


def restricted(problem: Problem, letters: Sequence[int]) -> Problem:
    """Return the binary problem whose positions are these letters."""
    columns = [problem.letter_columns[letter] for letter in letters]
    used = {check: index for index, check in enumerate(sorted(set().union(*columns)))}
    places = {letter: place for place, letter in enumerate(letters)}
    spelt = map(problem.letters_of, problem.stabilizers)
    return Problem(
        "01",
        [tuple(used[check] for check in column) for column in columns],
        [problem.letter_classes[letter] for letter in letters],
        len(used),
        [as_word([places[a] for a in word]) for word in spelt if all(a in places for a in word)],
    )
