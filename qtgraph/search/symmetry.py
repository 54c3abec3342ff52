"""Symmetries of a problem: permutations of its letters that preserve both C and C'.

Candidates come from the graph of the checks, so they show only if the checks are symmetric as a
set (see `light_checks`). Each candidate is then checked by linear algebra, and dropped if it fails.
"""

from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.problem import Problem
from qtgraph.search.graph_labelling import ColouredGraph

#: The image of each letter, numbered as in `Problem.letters`.
Symmetry = Sequence[int]

# A group with more generators than this comes from interchangeable positions, and gains little.
_MOST_GENERATORS = 40
# The longest time for checking further generators, and for BLISS on interchangeable positions.
_LONGEST_CHECKS_NANOSECONDS, _LONGEST_SWAPS_NANOSECONDS = 500_000_000, 1_000_000_000
_LETTER, _CHECK, _STABILIZER, _WHOLE, _QUBIT, _KEPT_LETTER = range(6)

_forecasts: WeakKeyDictionary[Problem, int] = WeakKeyDictionary()
_spans: WeakKeyDictionary[Problem, gf2.Basis] = WeakKeyDictionary()


def symmetry_nanoseconds(problem: Problem) -> int:
    """Predict the time of `find_symmetries` or `find_isomorphism`."""
    if problem not in _forecasts:
        usual = _usual_nanoseconds(problem)
        # A small graph is always quick. Beside a huge one, the longest swaps do not matter.
        matters = problem.n > 200 and usual < 4 * _LONGEST_SWAPS_NANOSECONDS
        swaps = _graph([problem], False).swap_nanoseconds if matters else 0
        _forecasts[problem] = usual + swaps * (swaps < _LONGEST_SWAPS_NANOSECONDS)
    return _forecasts[problem]


def _usual_nanoseconds(problem: Problem) -> int:
    entries = sum(map(len, problem.columns)) + len(problem.columns)
    logicals = max(problem.classes, default=0).bit_length()
    products = problem.check_count * (problem.check_count + 4 * logicals) if logicals else 0
    return 500_000 + 10_000 * entries + products * len(problem.columns) // 500


def find_symmetries(problem: Problem) -> list[Symmetry]:
    """Return generators of a group of symmetries. It may be smaller than the whole group.

    Examples:
        >>> ring = Problem.from_columns([(0, 1), (1, 2), (0, 2)], [1, 0, 0])
        >>> orbits(find_symmetries(ring), 3)
        [[0, 1, 2]]
    """
    size = problem.n * problem.letters
    most = min(_MOST_GENERATORS, 6 + 4 * _LONGEST_CHECKS_NANOSECONDS // _usual_nanoseconds(problem))
    found: dict[tuple[int, ...], bool] = {tuple(range(size)): False}
    for with_stabilizers in (False, True)[: 1 + bool(problem.stabilizers)]:
        generators = _candidates(_graph([problem], with_stabilizers))
        moving = [image for g in generators if (image := tuple(g[:size])) not in found]
        found |= {g: is_isomorphism(problem, problem, g) for g in moving[-most:]}
        if all(found.get(image) for image in moving):
            break
    return [image for image, valid in found.items() if valid]


def find_isomorphism(
    first: Problem, second: Problem, keep_letters: bool = False
) -> Symmetry | None:
    """Look for a map of one problem onto another, such as an exchange of X and Z in a CSS code.

    With `keep_letters`, the map only moves positions.
    """
    size = first.n * first.letters
    if sorted(map(len, first.letter_columns)) != sorted(map(len, second.letter_columns)):
        return None
    for with_stabilizers in (False, True)[: 1 + bool(first.stabilizers)]:
        for generator in _candidates(_graph([first, second], with_stabilizers, keep_letters)):
            image = [letter - size for letter in generator[:size]]
            if image[0] >= 0 and is_isomorphism(first, second, image):
                return image
    return None


def is_isomorphism(first: Problem, second: Problem, image: Symmetry) -> bool:
    """Whether a map of letters keeps weights, and takes the first (C, C') onto the second."""
    each, size = first.letters, first.n * first.letters
    if (first.n, each) != (second.n, second.letters) or sorted(image) != list(range(size)):
        return False
    if any(
        image[letter] // each != image[letter - letter % each] // each for letter in range(size)
    ):
        return False
    moved = [image[t * each + bit] for t in range(first.n) for bit in range(first.bits)]
    pulled_back = Problem(
        first.alphabet,
        [second.letter_columns[letter] for letter in moved],
        [second.letter_classes[letter] for letter in moved],
        second.check_count,
    )
    same_checks = sorted(pulled_back.check_bits) == sorted(first.check_bits)
    if not same_checks and gf2.rref(pulled_back.check_rows) != gf2.rref(first.check_rows):
        return False
    if not any(first.classes) and not any(second.classes):
        return True
    ours, theirs = _span(first), _span(second)
    return len(ours) == len(theirs) and all(row in ours for row in pulled_back.logical_rows)


def _span(problem: Problem) -> gf2.Basis:
    """Return the rows that no word of C' violates. Many maps are checked against them."""
    if problem not in _spans:
        _spans[problem] = gf2.Basis([*problem.check_rows, *problem.logical_rows])
    return _spans[problem]


def apply(symmetry: Symmetry, problem: Problem, word: int) -> int:
    """Return the image of a word."""
    return problem.word_of(symmetry[letter] for letter in problem.letters_of(word))


def orbits(symmetries: Sequence[Symmetry], size: int) -> list[list[int]]:
    """Return the orbits of the letters, in the order of their first letters."""
    seen: set[int] = set()
    found = []
    for first in range(size):
        if first not in seen:
            orbit = [first]
            seen.add(first)
            for letter in orbit:
                fresh = {symmetry[letter] for symmetry in symmetries} - seen
                seen |= fresh
                orbit += fresh
            found.append(sorted(orbit))
    return found


def _candidates(graph: ColouredGraph) -> list[list[int]]:
    """Return the graph's generators, or none if it has too many interchangeable vertices."""
    is_quick = graph.swap_nanoseconds < _LONGEST_SWAPS_NANOSECONDS
    return graph.automorphism_generators() if is_quick else []


def _graph(
    problems: Sequence[Problem], with_stabilizers: bool, keep_letters: bool = False
) -> ColouredGraph:
    """Join each check to its letters. The first vertices are the letters of all the problems."""
    size = problems[0].n * problems[0].letters
    shades = [_KEPT_LETTER + a if keep_letters else _LETTER for a in range(problems[0].letters)]
    colours = shades * (problems[0].n * len(problems))
    edges: list[tuple[int, int]] = []

    def add(colour: int, supports: Iterable[Iterable[int]], offset: int) -> None:
        # Repeated checks would add symmetries that move no letter.
        for letters in dict.fromkeys(map(tuple, supports)):
            if letters:
                edges.extend((offset + letter, len(colours)) for letter in letters)
                colours.append(colour)

    for offset, problem in zip(range(0, len(colours), size), problems, strict=True):
        add(_WHOLE, [range(size)], offset)
        if problem.bits == 1:
            add(_CHECK, problem.check_bits, offset)
        else:
            # On each qubit, a check is named by the one letter that does not violate it.
            words = (pauli.swap_xz(row, problem.n) for row in problem.check_rows)
            add(_CHECK, map(problem.letters_of, words), offset)
            add(_QUBIT, (range(x, x + 3) for x in range(0, size, 3)), offset)
        if with_stabilizers:
            add(_STABILIZER, map(problem.letters_of, problem.stabilizers), offset)
    return ColouredGraph(colours, edges)
