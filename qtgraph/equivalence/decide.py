"""Decides whether two codes are equivalent: by a checked map, or by a proof that there is none."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import partial

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.problem import Problem
from qtgraph.enumerators.weights import weight_enumerator
from qtgraph.equivalence.canonical import point_colours
from qtgraph.equivalence.essential_words import essential_words, sampled_words
from qtgraph.equivalence.fixed_qubits import local_map
from qtgraph.equivalence.labelling import Lister, css_of, label_group, light_words, split
from qtgraph.equivalence.maps import Equivalence, PointMap
from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.limits import Budget, Cost, current_limits, limits
from qtgraph.search.symmetry import find_isomorphism

_FIRST_SECONDS, _ENUMERATOR_SECONDS = 5.0, 60.0


def find_equivalence(
    first: Code, second: Code, *, permutations_only: bool = False, fixed_qubits: bool = False
) -> Equivalence | None:
    """Find a qubit permutation with local Cliffords that takes one code to another.

    The answer depends on the codes' groups, and not on their generators. Signs are ignored.
    Subsystem codes are compared by their gauge groups.

    Args:
        first: A stabilizer or subsystem code.
        second: Another one.
        permutations_only: Allow only permutations of the qubits, and no local Cliffords.
        fixed_qubits: Allow only local Cliffords, and no permutation of the qubits.

    Returns:
        A map that was checked to take `first` to `second`, or None if it is proved that no such
        map exists.

    Raises:
        InputError: If an argument is not a quantum code, or both options are given.
        TooLargeError: If the question cannot be decided within the limits.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> first, second = StabilizerCode(["ZZI"]), StabilizerCode(["IXX"])
        >>> find_equivalence(first, second).apply(first).generators
        ('IXX',)
        >>> find_equivalence(first, second, permutations_only=True) is None
        True
        >>> find_equivalence(first, second, fixed_qubits=True) is None
        True
    """
    found = compare(first, second, permutations_only, fixed_qubits)
    return found if isinstance(found, Equivalence) else None


def compare(
    first: Code, second: Code, permutations_only: bool, fixed_qubits: bool = False
) -> Equivalence | str:
    """Return a checked map, or a sentence that says why there is none. Cheap tests come first."""
    codes = require_code(first), require_code(second)
    if permutations_only and fixed_qubits:
        raise InputError("With permutations only and fixed qubits, no map is left. Choose one.")
    for what, measure in _SIZES.items():
        one, other = map(measure, codes)
        if one != other:
            return f"Their numbers of {what} differ: {one} and {other}."
    if first.gauge_rows == second.gauge_rows:
        return Equivalence._from_points(first.n, {})
    if fixed_qubits:
        if (image := local_map(first, second)) is None:
            return "The linear equations for such a map have no invertible solution."
        return Equivalence._from_points(first.n, image)
    if permutations_only and first.is_css != second.is_css:
        return "Only one of them is CSS."
    if found := _by_given_checks(first, second, permutations_only):
        return found
    colours = point_colours(first.n, permutations_only)
    exactly = partial(_by_labelling, first, second, colours, essential_words)
    different, seconds = "Their canonical forms differ.", current_limits().max_seconds

    def briefly(longest: float) -> AbstractContextManager[None]:
        """The short cuts together take less time than the full search may."""
        return limits(max_seconds=min(longest, seconds / 8))

    with suppress(TooLargeError), briefly(_FIRST_SECONDS):
        return exactly() or different
    with suppress(TooLargeError), briefly(_FIRST_SECONDS):
        budget = Budget()
        for one, other in zip(*(_invariants(c, colours, budget) for c in codes), strict=False):
            if one != other:
                return f"They differ in {one[0]}."
    with suppress(TooLargeError), briefly(math.inf):
        if found := _by_labelling(first, second, colours, sampled_words):
            return found
    with suppress(TooLargeError), briefly(_ENUMERATOR_SECONDS):
        if weight_enumerator(first).counts != weight_enumerator(second).counts:
            return "They differ in their weight enumerators."
    try:
        return exactly() or different
    except TooLargeError as error:
        reason = f"It is undecided whether the codes are equivalent. {error.reason}"
        raise TooLargeError(reason, advice=error.advice) from None


def _by_given_checks(first: Code, second: Code, permutations_only: bool) -> Equivalence | None:
    """Look for a map of one list of generators onto the other, as for a shuffled copy."""
    n, lists = first.n, [set(code.rows) - {0} for code in (first, second)]
    weights, others = (sorted(pauli.weight(row, n) for row in rows) for rows in lists)
    if weights != others or not Cost(1000 * sum(weights), 20_000 * sum(weights)).fits:
        return None
    one, other = (
        Problem.from_rows(n, pauli.PAULI, [pauli.swap_xz(row, n) for row in sorted(rows)], [])
        for rows in lists
    )
    image = find_isomorphism(one, other, permutations_only)
    return _checked(first, second, dict(enumerate(image))) if image else None


def _checked(first: Code, second: Code, image: PointMap) -> Equivalence | None:
    """Return a map as users see it, if it takes the first group to the second."""
    found = Equivalence._from_points(first.n, image)
    moved = found.apply(first)
    is_right = set(moved.rows) == set(second.rows) or moved.gauge_rows == second.gauge_rows
    return found if is_right else None


def _by_labelling(
    first: Code, second: Code, colours: list[int], lister: Lister
) -> Equivalence | None:
    """Match the two canonical orders, and return that map if it takes one group to the other."""
    budget = Budget()
    orders = (label_group(c.n, c.rows, colours, budget, lister).order for c in (first, second))
    return _checked(first, second, dict(zip(*orders, strict=True)))


def _invariants(code: Code, colours: list[int], budget: Budget) -> Iterator[tuple[str, object]]:
    """Yield values that are equal for equivalent codes, for as long as the budget allows."""
    parts, form = split(code.n, code.rows, budget), None
    yield "how they split into direct sums", sorted((len(q), gf2.rank(rows)) for q, rows in parts)
    # The theory of CSS forms holds only for an indecomposable code.
    if len(parts) == 1:
        form = css_of(code.n, code.rows, colours, budget)
        shape = form and (form.ways, sorted(map(gf2.rank, form.parts)))
        yield "whether or how they can be made CSS", shape
    for words in light_words(code.n, code.rows, form, budget, essential_words):
        yield "their numbers of light checks", len(words)


_SIZES: dict[str, Callable[[Code], int]] = {
    "qubits": lambda code: code.n,
    "logical qubits": lambda code: code.k,
    "independent stabilizers": lambda code: len(code.stabilizer_rows),
}
