"""The span form as the small XOR tables that kernels read.

An *entry* is `source << 2 | label` for one edge. Counting from state s to s + 1 flips the bits up
to the lowest one set in s + 1, so the entry of its first edge changes by one of the `steps`. The
other edges into the state differ from that one by the `choices`.
"""

from itertools import accumulate
from operator import xor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra import gf2
from qtgraph.runtime.jit import kernel, trailing_zeros
from qtgraph.trellis.span import SpanForm

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]


class Tables(NamedTuple):
    """One row for each section."""

    #: (n, width + 1)
    steps: Integers
    #: (n, 4), of which the first `fans[t]` count.
    choices: Integers
    #: (n,): the edges into each state: 1, 2 or 4.
    fans: Integers
    #: (n,): the states that the section leads to.
    states: Integers


def build_tables(form: SpanForm) -> Tables:
    sections = list(form.sections())
    width = max(len(section.kept) for section in sections)
    steps = [[*accumulate(s.kept, xor), *[0] * (width + 1 - len(s.kept))] for s in sections]
    choices = [(gf2.span(section.ended) * 4)[:4] for section in sections]
    fans = [1 << len(section.ended) for section in sections]
    states = [1 << len(section.kept) for section in sections]
    return Tables(*(np.array(table, np.int64) for table in (steps, choices, fans, states)))


def goal_states(form: SpanForm) -> Integers:
    """Return the final state of each goal, by the goal's number."""
    columns = form.goal_columns()
    inverse, _ = gf2.solve_all(gf2.transpose(columns, len(columns)), len(columns))
    states = np.zeros(1 << len(columns), np.int64)
    for bit, state in enumerate(inverse):
        states[1 << bit : 2 << bit] = states[: 1 << bit] ^ state
    return states


@kernel
def first_entry(steps: Integers, state: int) -> int:
    """Return the entry of the first edge into a state, from its section's steps."""
    entry = 0
    flips = state ^ (state >> 1)
    while flips:
        entry ^= steps[trailing_zeros(flips)]
        flips &= flips - 1
    return entry
