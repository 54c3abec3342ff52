"""The exact-counting sweep: a polynomial for each state, in machine words modulo several moduli."""

from collections.abc import Sequence
from functools import partial
from math import comb, gcd, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra import pauli
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.jit import kernel, trailing_zeros
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import Advance, task
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.lanes import LANES, add_modulo, load, store
from qtgraph.sweep.tables import Bytes, Integers, Tables, build_tables, first_entry, goal_states
from qtgraph.trellis.profile import Profile
from qtgraph.trellis.span import span_form

#: What each of I, X, Z and Y adds to a word's exponent, when the exponent is the weight.
WEIGHT = (0, 1, 1, 1)

_NANOSECONDS_PER_VECTOR = 3
_NANOSECONDS_PER_SECTION = 25_000
_BYTES_PER_SECTION = 2000
_BYTES_PER_BIG_COUNT = 200
# Shorter polynomials take a vector or two either way, so halving them gains nothing.
_SHORTEST_HALVED = 2 * LANES


class _Layout:
    """How one job lays out its [state, coefficient] arrays."""

    def __init__(self, joint: JointCode, shifts: Sequence[int], length: int | None) -> None:
        self.shifts = tuple(shifts)[: len(joint.alphabet)]
        self.by_weight = self.shifts == WEIGHT[: len(self.shifts)]
        #: Zeros before each polynomial, so that a shifted read needs no test.
        self.pad = max(self.shifts)
        self.length = joint.n * self.pad + 1 if length is None else length
        bound = 1 << len(joint.subgroup_rows)
        if self.by_weight and self.length <= joint.n:
            letters = len(self.shifts) - 1
            bound = min(bound, max(comb(joint.n, w) * letters**w for w in range(self.length)))
        self.dtype = np.dtype(np.uint32 if bound < 1 << 32 else np.uint64)
        self.moduli = [1 << 8 * self.dtype.itemsize]
        candidate = (1 << 63) - 1
        while (product := prod(self.moduli)) <= bound:
            if gcd(candidate, product) == 1:
                self.moduli.append(candidate)
            candidate -= 2

    def vectors(self, depth: int, halve: int = 0) -> int:
        """Return how many vectors hold the coefficients that can be non-zero at a depth."""
        return (min(self.length - 1, depth * self.pad) >> halve) // LANES + 1


def count_cost(
    profile: Profile, joint: JointCode, length: int | None = None, shifts: Sequence[int] = WEIGHT
) -> Cost:
    """Predict the cost of `count_paths` on a joint code that has been given this profile."""
    layout = _Layout(joint, shifts, length)
    row = (layout.pad + layout.vectors(joint.n) * LANES) * layout.dtype.itemsize + 1
    layers = sum(max(profile.vertices[side::2]) for side in (0, 1))
    each = layout.dtype.itemsize if len(layout.moduli) == 1 else _BYTES_PER_BIG_COUNT
    result = joint.goals * (layout.length * each * len(layout.moduli) + 16)
    vectors = sum(edges * layout.vectors(depth) for depth, edges in enumerate(profile.edges, 1))
    return Cost(
        layers * row + result + joint.n * _BYTES_PER_SECTION,
        len(layout.moduli)
        * (vectors * _NANOSECONDS_PER_VECTOR + joint.n * _NANOSECONDS_PER_SECTION),
    )


def count_paths(
    joint: JointCode, *, shifts: Sequence[int] = WEIGHT, length: int | None = None, offset: int = 0
) -> NDArray[Any]:
    """Count the words of each coset, times the word `offset`, by the sum of their letters' shifts.

    Returns an array [goal, sum] for the sums below `length`: unsigned integers, or Python
    integers where 64 bits might not do. Nothing is refused here; see `count_cost`.

    >>> count_paths(JointCode(["XXXX", "ZZZZ"])).tolist()
    [[1, 0, 0, 0, 3]]
    """
    layout = _Layout(joint, shifts, length)
    halve = int(
        layout.by_weight and not offset and layout.length > _SHORTEST_HALVED and is_even(joint)
    )
    form = span_form(joint)
    tables, goals = build_tables(form), goal_states(form)
    letters = range(len(layout.shifts))
    by_offset = [[layout.shifts[letter ^ moved] for letter in letters] for moved in letters]
    moves = [(offset >> joint.bits * depth) & letters[-1] for depth in range(joint.n)]
    section_shifts = np.array(by_offset, np.int64)[moves]
    work = sum(s * layout.vectors(d, halve) for d, s in enumerate(tables.states.tolist(), 1))
    with task("Counting", work * len(layout.moduli)) as advance:
        residues = [
            _count_modulo(tables, section_shifts, layout, halve, modulus, goals, advance)
            for modulus in layout.moduli
        ]
    if len(residues) == 1:
        return residues[0]
    product = prod(layout.moduli)
    total = np.zeros(residues[0].shape, object)
    for residue, modulus in zip(residues, layout.moduli, strict=True):
        others = product // modulus
        total += residue.astype(object) * (others * pow(others, -1, modulus))
    return total % product


def is_even(joint: JointCode, offset: int = 0) -> bool:
    """Whether all paths into a state have weights of one parity.

    Two such paths differ by a word of C'. Weight modulo 2 is additive on commuting words, so it
    is enough that the generators of C' have even weight and commute with C and `offset`.
    """
    if any(joint.weight(row) & 1 for row in joint.subgroup_rows):
        return False
    if joint.bits == 1:
        return True
    rows = pauli.commutation_rows([*joint.rows, offset], joint.n)
    return not any(rows[: len(joint.subgroup_rows)])


def _count_modulo(
    tables: Tables,
    shifts: Integers,
    layout: _Layout,
    halve: int,
    modulus: int,
    goals: Integers,
    advance: Advance,
) -> NDArray[Any]:
    n, pad = len(tables.states), layout.pad
    sizes = [1, *tables.states.tolist()]
    stride = pad + layout.vectors(n, halve) * LANES
    # Polynomials only grow, so what an earlier layer left beyond the live part is zero.
    layers = [np.zeros((max(sizes[side::2]), stride), layout.dtype) for side in (0, 1)]
    parities = [np.zeros(len(layer), np.uint8) for layer in layers]
    layers[0][0, pad] = 1
    moduli = np.full((1, LANES), modulus % layout.moduli[0], layout.dtype)
    for t in range(n):
        vectors = layout.vectors(t + 1, halve)
        fan = int(tables.fans[t])
        section = (tables.steps[t], tables.choices[t], fan, shifts[t], vectors, pad, halve, moduli)
        arrays = (layers[0], layers[1], parities[0], parities[1])
        run_sliced(
            partial(_count_section, *section, *arrays),
            sizes[t + 1],
            vectors * fan * _NANOSECONDS_PER_VECTOR,
        )
        advance(sizes[t + 1] * vectors)
        layers.reverse()
        parities.reverse()
    del layers[1]
    if not halve:
        found = layers[0][goals, pad : pad + layout.length]
        missing = layout.length - found.shape[1]
        return np.pad(found, [(0, 0), (0, missing)]) if missing else found
    counts = np.zeros((len(goals), layout.length), layout.dtype)
    for weight in range(min(layout.length, n + 1)):
        matches = parities[0][goals] == weight % 2
        counts[:, weight] = layers[0][goals, pad + weight // 2] * matches
    return counts


@kernel
def _count_section(
    steps: Integers,
    choices: Integers,
    fan: int,
    shifts: Integers,
    vectors: int,
    pad: int,
    halve: int,
    moduli: NDArray[Any],
    source: NDArray[Any],
    target: NDArray[Any],
    source_parity: Bytes,
    target_parity: Bytes,
    start: int,
    stop: int,
) -> None:
    """With `halve`, a state of parity q keeps the count for weight 2j + q at index j."""
    stride = source.shape[1]
    modulus = load(moduli, 0)

    def shift_of(edge: int) -> int:
        shift: int = shifts[edge & 3]
        return shift + source_parity[edge >> 2] if halve else shift

    def origin(edge: int) -> int:
        place: int = (edge >> 2) * stride + pad - (shift_of(edge) >> halve)
        return place

    entry = first_entry(steps, start)
    for state in range(start, stop):
        if halve:
            target_parity[state] = shift_of(entry) & 1
        first, second = origin(entry), origin(entry ^ choices[1])
        third = fourth = 0
        if fan == 4:
            third, fourth = origin(entry ^ choices[2]), origin(entry ^ choices[3])
        for at in range(0, vectors * LANES, LANES):
            total = load(source, first + at)
            if fan >= 2:
                total = add_modulo(total, load(source, second + at), modulus)
            if fan == 4:
                total = add_modulo(total, load(source, third + at), modulus)
                total = add_modulo(total, load(source, fourth + at), modulus)
            store(target, state * stride + pad + at, total)
        entry ^= steps[trailing_zeros(state + 1)]
