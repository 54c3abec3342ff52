"""The sum-product sweep on the span form, for values that no machine word holds."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.trellis.profile import Profile
from qtgraph.trellis.span import span_form

_BLOCK_BITS = 10


def objects_cost(sizes: Profile, value_bytes: int, nanoseconds_each: int) -> Cost:
    """Predict the cost of `sweep_objects`, from the size of one value and the time of one edge."""
    states = max(map(sum, zip(sizes.vertices, sizes.vertices[1:], strict=False)))
    block = 3 << min(sizes.width, _BLOCK_BITS)
    return Cost((states + block) * (value_bytes + 24), sizes.total_edges * nanoseconds_each)


def sweep_objects(joint: JointCode, weights: Sequence[Sequence[Any]], one: Any = 1) -> NDArray[Any]:
    """Return, in goal order, the sum over each coset of the product of its letters' weights.

    `weights[position][letter]` goes by the letter's value. Values need only + and *: integers,
    floats or flint polynomials.

    >>> sweep_objects(JointCode(["11", "10"], ["11"], alphabet="01"), [(2, 3), (5, 7)]).tolist()
    [31, 29]
    """
    form = span_form(joint)
    kind = float if isinstance(one, float) else object
    values = _array([one], kind)
    with task("Summing over cosets", Profile.of(form).total_edges) as advance:
        for section, letters in zip(form.sections(), weights, strict=True):
            factors = _array(letters, kind)
            low = np.array(gf2.span(section.kept[:_BLOCK_BITS]))
            choices = gf2.span(section.ended)
            blocks = []
            for high in gf2.span(section.kept[_BLOCK_BITS:]):
                edges = (low ^ (high ^ choice) for choice in choices)
                terms = (values[edge >> 2] * factors[edge & 3] for edge in edges)
                blocks.append(sum(terms, next(terms)))
                advance(len(low) * len(choices))
            values = np.concatenate(blocks)
    by_goal = np.empty_like(values)
    columns = form.goal_columns()
    goals = np.bitwise_xor.outer(gf2.span(columns[_BLOCK_BITS:]), gf2.span(columns[:_BLOCK_BITS]))
    by_goal[goals.ravel()] = values
    return by_goal


def _array(items: Sequence[Any], kind: type) -> NDArray[Any]:
    # `np.array` would take a polynomial for the sequence of its coefficients.
    return np.fromiter(items, dtype=kind, count=len(items))
