"""The probability of every coset of a part under numeric noise, in one array of floats.

The table starts from no error, and takes in one position after another. No term is negative, so
each position adds a relative error of a few roundings to each entry. The same steps on whole
numbers, with a modulus that keeps them below 2^53, are exact.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from qtgraph.algebra import gf2
from qtgraph.failure.grouping import Integers
from qtgraph.failure.parts import Part, Weights
from qtgraph.runtime.jit import inlined, kernel
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced

Floats = NDArray[np.float64]

_ENTRIES_AT_ONCE = 1 << 17
_MOST_MODULI, _MOST_CLOSE_CALLS = 64, 1 << 21


def table_cost(part: Part, times: int = 1) -> Cost:
    """Predict the cost of making a part's table so many times."""
    bits = len(part.logicals) + len(part.checks)
    full_passes = len(part.columns) - bits + 2
    return Cost(9 << bits, times * (full_passes + 10) << bits)


def require_table(part: Part, advice: str, times: int = 1) -> None:
    bits = len(part.logicals) + len(part.checks)
    table_cost(part, times).require(f"The sum runs over 2^{bits} cosets", advice)


def coset_floats(part: Part, channels: Sequence[Weights], modulus: int = 0) -> Iterator[Floats]:
    """Yield arrays [syndrome, logical class] for these weights, modulo a number if one is given."""
    bits, classes = part.bits, 1 << len(part.logicals)
    columns = gf2.transpose(part.rows, len(part.columns))
    table, reached = np.zeros(1 << len(part.rows)), 0
    table[0] = 1
    with task("Summing over cosets", len(channels)) as advance:
        for position, channel in enumerate(channels):
            own = columns[bits * position : bits * (position + 1)]
            # The checks are in echelon form, so the syndromes that are reached grow bit by bit.
            reached = max(reached, *(column.bit_length() for column in own))
            echelon = gf2.rref(_mirrored(column, reached) for column in own)
            basis = [_mirrored(row, reached) for row in echelon]
            factors = np.array([0, 0, 0, 0, modulus, 1 / modulus if modulus else 0], float)
            np.add.at(factors, [gf2.span(basis).index(move) for move in gf2.span(own)], channel)
            mix = partial(
                _mix_two if len(basis) == 1 else _mix_four, table, np.array(basis), factors
            )
            run_sliced(mix, 1 << reached - len(basis), 2 << len(basis))
            advance(1)
    step = max(_ENTRIES_AT_ONCE, classes)
    for start in range(0, len(table), step):
        yield table[start : start + step].reshape(-1, classes)


def normalized(channels: Sequence[Sequence[int]]) -> list[list[float]]:
    return [[weight / sum(channel) for weight in channel] for channel in channels]


def optimal_success(part: Part, channels: Sequence[Sequence[int]]) -> fmpq | None:
    """Return the exact sum of each syndrome's likeliest coset; or None if this way does not serve.

    Floats choose the cosets, and remainders give their sum, and decide the close calls.
    """
    denominator, moduli = math.prod(map(sum, channels)), [1]
    size = min(max((1 << 50) // max(map(sum, channels)), 1 << 24), 1 << 44)
    while math.prod(moduli) <= denominator:
        size -= 1
        moduli += [size] * (math.gcd(size, math.prod(moduli)) == 1)
    if len(moduli) > _MOST_MODULI or not table_cost(part, len(moduli)).fits:
        return None
    winners, close_calls = [], []
    for cosets in coset_floats(part, normalized(channels)):
        best = np.take_along_axis(cosets, cosets.argmax(axis=1)[:, None], axis=1)
        near = cosets >= best * (1 - 1e-14 * len(channels)) - 1e-280
        close_calls.append(np.flatnonzero(near @ np.ones(near.shape[1], np.float32) > 1))
        near[close_calls[-1]] = False
        winners.append(near)
    if sum(map(len, close_calls)) << len(part.logicals) > _MOST_CLOSE_CALLS:
        return None
    product, clear, close = math.prod(moduli), 0, np.zeros(1, object)
    for modulus in moduli[1:]:
        unit = product // modulus * pow(product // modulus, -1, modulus)
        tables = [*coset_floats(part, [[w % modulus for w in one] for one in channels], modulus)]
        for cosets, won in zip(tables, winners, strict=True):
            clear += unit * int(cosets.ravel().compress(won.ravel()).astype(np.int64).sum())
        rows = np.concatenate([t[c] for t, c in zip(tables, close_calls, strict=True)])
        close = close + unit * rows.astype(np.int64).astype(object)
        del tables, cosets
    return fmpq(clear % product + int((close % product).max(axis=1).sum()), denominator)


def _mirrored(word: int, width: int) -> int:
    return int(f"{word:0{width}b}"[::-1], 2)


@inlined
def _reduced(value: float, modulus: float, inverse: float) -> float:
    return value - float(np.floor(value * inverse)) * modulus


@kernel
def _mix_two(table: Floats, moves: Integers, factors: Floats, start: int, stop: int) -> None:
    """Mix each pair of entries that differ by one move. Its first lacks the move's top bit."""
    move = moves[0]
    below, stay, flip = (1 << int(np.log2(move))) - 1, factors[0], factors[1]
    modulus, inverse = factors[4], factors[5]
    for index in range(start, stop):
        first = np.uint64(index + (index & ~below))
        second = first ^ np.uint64(move)
        a, b = table[first], table[second]
        table[first] = _reduced(stay * a + flip * b, modulus, inverse)
        table[second] = _reduced(flip * a + stay * b, modulus, inverse)


@kernel
def _mix_four(table: Floats, moves: Integers, factors: Floats, start: int, stop: int) -> None:
    """The same for two moves, of which the first has the higher top bit."""
    high, low = moves
    below_high, below_low = (1 << int(np.log2(high))) - 1, (1 << int(np.log2(low))) - 1
    w, x, y, z, modulus, inverse = factors
    for index in range(start, stop):
        spread = index + (index & ~below_low)
        first = np.uint64(spread + (spread & ~below_high))
        second, third = first ^ np.uint64(high), first ^ np.uint64(low)
        fourth = second ^ np.uint64(low)
        a, b, c, d = table[first], table[second], table[third], table[fourth]
        table[first] = _reduced(w * a + x * b + y * c + z * d, modulus, inverse)
        table[second] = _reduced(x * a + w * b + z * c + y * d, modulus, inverse)
        table[third] = _reduced(y * a + z * b + w * c + x * d, modulus, inverse)
        table[fourth] = _reduced(z * a + y * b + x * c + w * d, modulus, inverse)
