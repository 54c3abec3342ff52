"""Lists the logical operators whose weight is the distance, or one more."""

from collections.abc import Iterator, Sequence
from functools import partial

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import as_words
from qtgraph.codes.problem import as_word
from qtgraph.enumerators.trials import Trial, race, require_affordable
from qtgraph.enumerators.word_lists import WordLists
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.search.letters import LetterRows, from_limbs
from qtgraph.search.prepared import Prepared

_NANOSECONDS_PER_LETTER = 3000
_NANOSECONDS_PER_WORD = 5000
_BYTES_PER_WORD = 200


def logical_trials(prepared: Prepared, distance: int) -> list[Trial[LetterRows]]:
    """Return the ways to list the logical words up to weight `distance` + 1.

    No logical word may be lighter than `distance`.
    """
    each = [WordLists(part, distance=distance).trials() for part in prepared.parts]
    if len(each) == 1:
        return each[0]
    return [
        Trial.built_on(pair, partial(_with_partners, prepared.parts, pair))
        for pair in zip(*each, strict=True)
    ]


def list_logicals(trials: Sequence[Trial[LetterRows]], weight: int, noun: str) -> LetterRows:
    """List the words up to a weight by the cheapest of the trials, or refuse."""
    leader = race(trials, weight)
    require_affordable(leader.cost(weight), f"The {noun} of weight {weight} cannot be listed", "")
    return leader.finish(weight)


def _with_partners(
    halves: Sequence[Prepared], trials: Sequence[Trial[LetterRows]], weight: int
) -> tuple[LetterRows, Cost]:
    """Multiply each logical X word by every Z word that keeps it light, and the reverse.

    Such a Z word has at most one qubit outside the X word, so elimination finds it.
    """
    first, cost = trials[0].run(weight)
    supports = [[[qubit for qubit in row if qubit >= 0] for row in first.tolist()]]
    if image := halves[0].maps.get(halves[1]):
        supports.append([[image[qubit] for qubit in support] for support in supports[0]])
    else:
        second, more = trials[1].run(weight)
        supports.append([[qubit for qubit in row if qubit >= 0] for row in second.tolist()])
        cost = Cost(cost.memory + more.memory, cost.nanoseconds + more.nanoseconds)
    n, checks = halves[0].problem.n, max(half.problem.check_count for half in halves)
    # Each letter is one integer: its syndrome, and then the letter as a word.
    tagged = [
        [
            as_word(column) | half.lift(1 << q) << checks
            for q, column in enumerate(half.problem.columns)
        ]
        for half in halves
    ]
    words: set[int] = set()
    with task("Adding the other half of each logical operator", sum(map(len, supports))) as advance:
        for half, found, others in zip(halves, supports, tagged[::-1], strict=True):
            for qubits in found:
                own = pauli.word_of((half.letters or ())[qubit] for qubit in qubits)
                partners = _partners(others, qubits, checks, len(qubits) < weight, len(words))
                words.update(own ^ partner >> checks for partner in partners)
                advance(1)
    letters = weight * sum(map(len, supports))
    work = letters * _NANOSECONDS_PER_LETTER + len(words) * _NANOSECONDS_PER_WORD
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
