"""Lists the logical operators whose weight is the distance, or one more."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import as_words
from qtgraph.codes.code import Code
from qtgraph.codes.problem import Problem, as_word
from qtgraph.enumerators.trials import Trial, race, require_affordable
from qtgraph.enumerators.word_lists import WordLists, sparse_problem
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.search.css_split import css_letters, restricted
from qtgraph.search.letters import LetterRows, from_limbs

_NANOSECONDS_PER_LETTER = 3000
_NANOSECONDS_PER_WORD = 5000
_BYTES_PER_WORD = 200


def logical_problem(code: Code) -> Problem:
    """Return the Pauli problem of a code, with light checks."""
    given = Problem.from_code(code)
    problem = sparse_problem(code.n, pauli.PAULI, given.check_rows, given.logical_rows)
    if code.k and code.gauge_rows == code.stabilizer_rows:
        return replace(problem, stabilizers=[pauli.swap_xz(r, code.n) for r in problem.check_rows])
    return replace(problem, stabilizers=given.stabilizers)


def logical_trials(problem: Problem, distance: int) -> list[Trial[LetterRows]]:
    """Return the ways to list the logical words up to weight `distance` + 1.

    No logical word may be lighter than `distance`.
    """
    letters = css_letters(problem) if problem.bits == 2 else None
    if not letters:
        return WordLists(problem, distance=distance).trials()
    # One binary problem holds both halves, so that a symmetry may exchange them.
    both = restricted(problem, [*letters[0], *letters[1]])
    return [
        Trial.built_on([trial], partial(_with_partners, problem, letters, trial))
        for trial in WordLists(both, distance=distance).trials()
    ]


def list_logicals(trials: Sequence[Trial[LetterRows]], weight: int, noun: str) -> LetterRows:
    """List the words up to a weight by the cheapest of the trials, or refuse."""
    leader = race(trials, weight)
    require_affordable(leader.cost(weight), f"The {noun} of weight {weight} cannot be listed", "")
    return leader.finish(weight)


def _with_partners(
    problem: Problem, letters: Sequence[Sequence[int]], halves: Trial[LetterRows], weight: int
) -> tuple[LetterRows, Cost]:
    """Multiply each logical X word by every Z word that keeps it light, and the reverse.

    Such a Z word has at most one qubit outside the X word, so elimination finds it.
    """
    found, cost = halves.run(weight)
    n, checks = problem.n, problem.check_count
    # Each letter is one integer: its syndrome, then the letter as a word, then its class.
    tagged = [
        as_word(problem.letter_columns[a])
        | problem.word_of([a]) << checks
        | problem.letter_classes[a] << checks + 2 * n
        for a in (*letters[0], *letters[1])
    ]
    words: set[int] = set()
    with task("Adding the other half of each logical operator", len(found)) as advance:
        for row in found.tolist():
            support = [place for place in row if place >= 0]
            if support[0] // n == support[-1] // n:
                own = gf2.combine(tagged, as_word(support))
                others = tagged[n:] if support[0] < n else tagged[:n]
                qubits = [place % n for place in support]
                for partner in _partners(others, qubits, checks, len(support) < weight, len(words)):
                    logical, word = divmod((own ^ partner) >> checks, 1 << 2 * n)
                    if logical:
                        words.add(word)
            advance(1)
    work = found.size * _NANOSECONDS_PER_LETTER + len(words) * _NANOSECONDS_PER_WORD
    rows = from_limbs(as_words(sorted(words), 2 * n), n, 2, weight)
    return rows, Cost(cost.memory + len(words) * (_BYTES_PER_WORD + n), cost.nanoseconds + work)


def _partners(
    tagged: Sequence[int], qubits: Sequence[int], checks: int, one_more: bool, held: int
) -> Iterator[int]:
    """Yield the sums with no syndrome of the letters on some qubits, and on at most one more."""
    mask = (1 << checks) - 1
    basis = gf2.Basis(tagged[qubit] for qubit in qubits)
    inside = [row for row in basis.pivots.values() if not row & mask]
    starts = [0]
    if one_more:
        untouched = mask
        for qubit in qubits:
            untouched &= ~tagged[qubit]
        near = (row for q, row in enumerate(tagged) if not row & untouched and q not in qubits)
        starts += [row for row in map(basis.reduce, near) if not row & mask]
    if (count := held + (len(starts) << len(inside))) > 1 << 16:
        cost = Cost(count * (_BYTES_PER_WORD + len(tagged)), count * _NANOSECONDS_PER_WORD)
        if not cost.fits:
            cost.require("There are too many light logical operators to list them", "")
    for word in gf2.span(inside):
        yield from (word ^ start for start in starts)
