"""The canonical labelling of any group of Pauli words, whatever its generators.

A small group is labelled in one compiled step. A large one is split into parts where it can be, and
is then labelled through its light words. Each choice below depends on the group's class alone, so
that equivalent groups take the same route.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import zip_longest
from operator import or_

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import as_words, unpack
from qtgraph.equivalence import decompositions
from qtgraph.equivalence.css_forms import CssForm, css_form
from qtgraph.equivalence.essential_words import ADVICE, Group, essential_words, interruptibly, spend
from qtgraph.equivalence.maps import Labelling, PointMap, dual_rows, move_words, preserves
from qtgraph.equivalence.refinement import Integers
from qtgraph.equivalence.search_tree import label_points
from qtgraph.equivalence.small_groups import MOST_QUBITS, canonical_image, label_small_group
from qtgraph.errors import TooLargeError
from qtgraph.runtime.compiler import run_tiny
from qtgraph.runtime.limits import Budget, Cost, current_limits

_TINY_QUBITS = 9
_COLLISION = "Two different labellings of the code have the same hash, so the search gave up."


#: `essential_words`, or a stand-in for it.
Lister = Callable[[Group, Group], Iterator[list[int]]]


def label_group(
    n: int,
    rows: Sequence[int],
    colours: Sequence[int],
    budget: Budget,
    lister: Lister = essential_words,
    depth: int = 6,
) -> Labelling:
    """Label the group that these rows generate, under maps that keep the points' colours.

    At most `depth` levels of concatenation are taken apart, and only in an abelian group.
    """
    if n <= MOST_QUBITS:
        _, image, generators, size = label_small(n, gf2.rref(rows), colours)
        return Labelling(np.argsort(image).tolist(), size, _point_maps(generators))
    label = partial(label_group, budget=budget, lister=lister)
    if len(summands := split(n, rows, budget)) > 1:
        return decompositions.label_sum(summands, colours, partial(label, depth=depth))
    spend(budget, Cost(4 * n**2, 20 * n**2), _too_long(n))
    depth = 0 if any(pauli.commutation_rows(rows, n)) else depth
    if depth:
        blocks = decompositions.repetition_blocks(n, rows)
        if len(blocks) < n:
            shorter = partial(label, depth=depth - 1)
            return decompositions.label_outer_code(n, rows, colours, blocks, shorter)
    return _label_by_light_words(n, rows, colours, budget, lister, depth)


def split(n: int, rows: Sequence[int], budget: Budget) -> list[tuple[list[int], list[int]]]:
    """Return the direct summands, within the budget."""
    spend(budget, Cost(n**2, 5000 * n + n**2 * len(rows) // 1000), _too_long(n))
    return decompositions.direct_summands(n, rows)


def css_of(n: int, rows: Sequence[int], colours: Sequence[int], budget: Budget) -> CssForm | None:
    """Return the CSS form of an indecomposable group, within the budget."""
    spend(budget, Cost(64 * n**2, 150 * n**2 + n**3 // 50), _too_long(n))
    return css_form(n, rows, colours)


def _too_long(n: int) -> str:
    return f"A code on {n:,} qubits is too long to bring to canonical form"


def label_small(
    n: int, rows: Sequence[int], colours: Sequence[int]
) -> tuple[list[int], Integers, Integers, int]:
    """From independent rows, return the canonical rows, the map to them, the automorphism group's
    generators and its size."""
    given = np.array(rows, np.int64)
    listed = given if len(rows) <= n else np.array(dual_rows(n, rows), np.int64)
    form = np.zeros(len(rows), np.int64)
    arguments = given, listed, np.array(colours, np.int64), form
    image, generators, size = (
        run_tiny(label_small_group, *arguments)
        if n <= _TINY_QUBITS
        else label_small_group(*arguments)
    )
    if not size:
        raise TooLargeError(_COLLISION)
    return form.tolist(), image, generators, int(size)


def _point_maps(images: Integers) -> list[PointMap]:
    moved = [np.flatnonzero(image != np.arange(len(image))) for image in images]
    return [
        dict(zip(points.tolist(), image[points].tolist(), strict=True))
        for points, image in zip(moved, images, strict=True)
    ]


def light_words(
    n: int, rows: Sequence[int], css: CssForm | None, budget: Budget, lister: Lister
) -> Iterator[list[int]]:
    """Yield words of weight 1, 2, ... that fix the group. A CSS group's are of one type each."""
    if css:
        # Each part has one letter on each qubit, so it is a binary code.
        letters = [reduce(or_, part, 0) for part in css.parts]
        first, second = (
            Group(n, 1, [or_(*pauli.split(row, n)) for row in part], budget) for part in css.parts
        )
        lists = zip_longest(lister(first, second), lister(second, first), fillvalue=())
        return (
            [
                pauli.join(w, w) & own
                for own, words in zip(letters, pair, strict=True)
                for w in words
            ]
            for pair in lists
        )
    group = Group(n, 2, rows, budget)
    if 2 * n - len(group.basis) < min(len(group.basis), 25):
        return lister(Group(n, 2, dual_rows(n, rows), budget), group)
    return lister(group, group)


def _label_by_light_words(
    n: int, rows: Sequence[int], colours: Sequence[int], budget: Budget, lister: Lister, depth: int
) -> Labelling:
    """Take ever heavier words, until every symmetry of those taken is one of the whole group."""
    group, css = gf2.Basis(rows), css_of(n, rows, colours, budget)
    shades = [2 * c + bool(css and point in css.unused) for point, c in enumerate(colours)]
    words, covered = list[int](), 0
    for found in filter(None, light_words(n, rows, css, budget, lister)):
        words += found
        for word in found:
            covered |= word
        if pauli.weight(covered, n) < n:
            continue
        labelling = label_by_words(n, words, shades, budget)
        checking = sum(map(len, labelling.generators)) * len(rows) * 10
        spend(budget, Cost(0, checking), "Checking the code's symmetries takes too long")
        strangers = (g for g in labelling.generators if not preserves(g, rows, n, group))
        stranger = next(strangers, None)
        if stranger is None:
            order, size, generators = labelling
            if not css:
                return labelling
            return Labelling(order, size * css.ways, generators + css.generators)
        if set(move_words(words, n, stranger)) != set(words):
            break
        longer = partial(label_group, budget=budget, lister=lister, depth=0)
        if depth and (
            whole := decompositions.label_with_logical_qubits(n, rows, colours, words, longer)
        ):
            return whole
    raise TooLargeError(_COLLISION)


def label_by_words(
    n: int, words: Sequence[int], colours: Sequence[int], budget: Budget
) -> Labelling:
    """Label a set of words. The generators are not yet checked."""
    bits = unpack(as_words(words, 2 * n), 2 * n)
    letters = bits[:, ::2] + 2 * bits[:, 1::2]
    word, qubit = np.nonzero(letters)
    points = 3 * qubit + letters[word, qubit] - 1
    starts = np.searchsorted(word, np.arange(len(words) + 1))
    each = 4 * len(points) + 100 * n
    most = int(min(budget.left, 1e18) / each)
    rounds = np.array([0, min(most, 50_000_000 // each)])
    search = partial(label_points, np.array(colours, np.int64), starts, points, rounds)
    order, generators, factors = search()
    if not len(order) and rounds[0] < most:
        rounds[1] = most
        order, generators, factors = interruptibly(
            "Searching for symmetries", search, lambda: rounds.put(1, 0)
        )
    budget.spent += each * int(rounds[0]) + 10 * n * len(words)
    if not len(order):
        seconds = current_limits().max_seconds
        raise TooLargeError(
            f"The search for the code's symmetries did not end within {seconds:g} seconds.",
            advice=ADVICE,
        )
    image = canonical_image(order)
    size = math.prod(factors.tolist())
    return Labelling(np.argsort(image).tolist(), size, _point_maps(generators))
