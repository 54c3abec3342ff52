"""The canonical labelling of any group of Pauli words, whatever its generators.

A small group is labelled in one compiled step. A large one is split into parts where it can be, and
is then labelled through its light words. Each choice below depends on the group's class alone, so
that equivalent groups take the same route.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import as_words, unpack
from qtgraph.equivalence import decompositions
from qtgraph.equivalence.css_forms import CssForm, css_form
from qtgraph.equivalence.essential_words import essential_words, interruptibly
from qtgraph.equivalence.maps import Labelling, PointMap, dual_rows, move_words, preserves
from qtgraph.equivalence.search_tree import label_points
from qtgraph.equivalence.small_groups import MOST_QUBITS, canonical_image, label_small_group
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import Cost, current_limits

_COLLISION = "Two different labellings of the code have the same hash, so the search gave up."


#: `essential_words`, or a stand-in for it.
Lister = Callable[[int, Sequence[int], Sequence[int]], Iterator[list[int]]]


def label_group(
    n: int,
    rows: Sequence[int],
    colours: Sequence[int],
    lister: Lister = essential_words,
    depth: int = 6,
) -> Labelling:
    """Label the group that these rows generate, under maps that keep the points' colours.

    At most `depth` levels of concatenation are taken apart, and only in an abelian group.
    """
    if n <= MOST_QUBITS:
        _, image, generators, size = label_small(n, gf2.rref(rows), colours)
        return Labelling(np.argsort(image).tolist(), size, _point_maps(generators))
    summands = decompositions.direct_summands(n, rows)
    if len(summands) > 1:
        return decompositions.label_sum(
            summands, colours, partial(label_group, lister=lister, depth=depth)
        )
    Cost(64 * n**2, 1500 * n**2 + n**3 // 2).require(
        f"A code on {n:,} qubits is too long to bring to canonical form", "Raise the limits."
    )
    depth = 0 if any(pauli.commutation_rows(rows, n)) else depth
    if depth:
        blocks = decompositions.repetition_blocks(n, rows)
        if len(blocks) < n:
            shorter = partial(label_group, lister=lister, depth=depth - 1)
            return decompositions.label_outer_code(n, rows, colours, blocks, shorter)
    return _label_by_light_words(n, rows, colours, lister, depth)


def label_small(
    n: int, rows: Sequence[int], colours: Sequence[int]
) -> tuple[list[int], Any, Any, int]:
    """From independent rows, return the canonical rows, the map to them, the automorphism group's
    generators and its size."""
    given = np.array(rows, np.int64)
    listed = given if len(rows) <= n else np.array(dual_rows(n, rows), np.int64)
    form = np.zeros(len(rows), np.int64)
    image, generators, size = label_small_group(given, listed, np.array(colours, np.int64), form)
    if not size:
        raise TooLargeError(_COLLISION)
    return form.tolist(), image, generators, size


def _point_maps(images: Any) -> list[PointMap]:
    moved = [np.flatnonzero(image != np.arange(len(image))) for image in images]
    return [
        dict(zip(points.tolist(), image[points].tolist(), strict=True))
        for points, image in zip(moved, images, strict=True)
    ]


def light_words(
    n: int, rows: Sequence[int], css: CssForm | None, lister: Lister
) -> Iterator[list[int]]:
    """Yield words of weight 1, 2, ... that fix the group. A CSS group's are of one type each."""
    if css:
        first, second = css.parts
        lists = lister(n, first, second), lister(n, second, first)
        return ([*one, *other] for one, other in zip_longest(*lists, fillvalue=()))
    rank = gf2.rank(rows)
    if 2 * n - rank < min(rank, 25):
        return lister(n, dual_rows(n, rows), rows)
    return lister(n, rows, rows)


def _label_by_light_words(
    n: int, rows: Sequence[int], colours: Sequence[int], lister: Lister, depth: int
) -> Labelling:
    """Take ever heavier words, until every symmetry of those taken is one of the whole group."""
    group, css = gf2.Basis(rows), css_form(n, rows, colours)
    shades = [2 * c + bool(css and point in css.unused) for point, c in enumerate(colours)]
    words, covered = list[int](), 0
    for found in filter(None, light_words(n, rows, css, lister)):
        words += found
        for word in found:
            covered |= word
        if pauli.weight(covered, n) < n:
            continue
        labelling = label_by_words(n, words, shades)
        strangers = (g for g in labelling.generators if not preserves(g, rows, n, group))
        stranger = next(strangers, None)
        if stranger is None:
            order, size, generators = labelling
            if not css:
                return labelling
            return Labelling(order, size * css.ways, generators + css.generators)
        if set(move_words(words, n, stranger)) != set(words):
            break
        longer = partial(label_group, lister=lister, depth=0)
        if depth and (
            whole := decompositions.label_with_logical_qubits(n, rows, colours, words, longer)
        ):
            return whole
    raise TooLargeError(_COLLISION)


def label_by_words(n: int, words: Sequence[int], colours: Sequence[int]) -> Labelling:
    """Label a set of words. The generators are not yet checked."""
    bits = unpack(as_words(words, 2 * n), 2 * n)
    letters = bits[:, ::2] + 2 * bits[:, 1::2]
    word, qubit = np.nonzero(letters)
    points = 3 * qubit + letters[word, qubit] - 1
    starts = np.searchsorted(word, np.arange(len(words) + 1))
    seconds = current_limits().max_seconds
    rounds_a_second = 10**9 / (4 * len(points) + 100 * n)
    search = partial(label_points, np.array(colours, np.int64), starts, points)
    order, generators, factors = search(np.array([0, int(min(seconds, 0.05) * rounds_a_second)]))
    if not len(order):
        allowed = np.array([0, int(min(seconds, 1e9) * rounds_a_second)])
        order, generators, factors = interruptibly(
            "Searching for symmetries", partial(search, allowed), lambda: allowed.put(1, 0)
        )
    if not len(order):
        raise TooLargeError(
            f"The search for the code's symmetries did not end within {seconds:g} seconds. "
            "Raise the limit with --max-seconds."
        )
    image = canonical_image(order)
    size = math.prod(factors.tolist())
    return Labelling(np.argsort(image).tolist(), size, _point_maps(generators))
