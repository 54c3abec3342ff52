"""The cheapest way to list the words from one start of the circle."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

#: Nanoseconds: to prepare a pass or one sum of its lists, and for the steps of the kernel.
PASS, SUM, HEAD, ENTRY, PROBE, VISIT, PAIR, WORD = 1.2e6, 90, 10, 11, 2.0, 14, 1.4, 70
BYTES_PER_SUM = 120

_MOST_FREE_BITS = 14
_MOST_LETTERS = 32
_KEY_BITS = 32
# A table of this many entries fits the processor's second cache. Larger ones are slower.
_CACHED_ENTRIES, _MOST_ENTRIES = 1 << 15, 1 << 20
_PIECE_NANOSECONDS = 10e6


class Pass(NamedTuple):
    """A search for the words with few letters on the first `length` positions from a start.

    The *left* half is a word's first `left` letters, which lie on the first `reach` positions. The
    *right* half is the rest of its letters on the arc: at most `right`. Each half is made of a
    *head* of so many letters and a *tail*, which are listed in advance.
    """

    length: int
    reach: int
    left: int
    right: int
    #: Whether the left half may have fewer letters. Then `right` is 0.
    allow_shorter: bool
    left_head: int = 0
    right_head: int = 0
    #: The pieces: one for each value of this many bits of the syndrome, and each slice of heads.
    split_bits: int = 0
    slices: int = 1
    #: The further bits of the syndrome that are looked up in a piece's table.
    table_bits: int = 0
    #: Predicted nanoseconds, to prepare the lists and to run all the pieces.
    preparation: float = 0.0
    work: float = math.inf

    @property
    def pieces(self) -> int:
        return self.slices << self.split_bits


class Shape(NamedTuple):
    """All that a plan depends on."""

    bits: int
    is_linear: bool
    #: `Circle.earliest` and `Form.free_after`.
    earliest: tuple[int, ...]
    free: tuple[int, ...]
    #: The longest list of heads or tails that memory allows.
    most_sums: int

    def choices(self, first: int, size: int, stop: int, shorter: bool) -> float:
        """Count the choices of `size` letters before `stop`, from a word's letter `first` on."""
        total = _counts(self.earliest[first:], (1 << self.bits) - 1)[int(shorter), size, stop]
        return float(total / 3 if self.is_linear and size and not first else total)


@lru_cache(64)
def _counts(earliest: tuple[int, ...], letters: int) -> NDArray[np.float64]:
    """Return [exactly or at most, size, stop]: the numbers of choices for the next letters."""
    ways = np.zeros((min(len(earliest), _MOST_LETTERS + 1), earliest[-1] + 1))
    ways[0] = 1
    for size, first in enumerate(earliest[: len(ways) - 1], 1):
        ways[size, first + 1 :] = letters * np.cumsum(ways[size - 1, first:-1])
    return np.array([ways, np.cumsum(ways, axis=0)])


def total_work(passes: Sequence[Pass]) -> float:
    """Predict the nanoseconds of a plan. An empty plan stands for one that cannot be run."""
    return sum(one.preparation + one.work for one in passes) if passes else math.inf


@lru_cache(256)
def plan(shape: Shape) -> tuple[Pass, ...]:
    """Return passes that together find every word from one start, or none if all are too large.

    The first pass takes the words with fewer than `left` letters within `reach`. The second takes
    the others, on an arc that ends just before the earliest place of one more letter.
    """
    return min(_plans(shape), key=total_work, default=())


def _plans(shape: Shape) -> Iterator[tuple[Pass, ...]]:
    sizes = [size for size, at in enumerate(shape.earliest) if shape.free[at] <= _MOST_FREE_BITS]
    for size in (size for size in sizes[:7] if size <= _MOST_LETTERS):
        length = shape.earliest[size]
        most_free = min(shape.free[length] + 2, _MOST_FREE_BITS)
        reach = next(at for at, free in enumerate(shape.free) if free <= most_free)
        for left in range(max(0, (size - 2) // 2), min(size, size // 2 + 1) + 1):
            wanted = [Pass(reach, reach, left - 1, 0, True)] if left else []
            wanted.append(Pass(length, reach, left, size - left, False))
            if total_work(passes := [_tuned(shape, p) for p in wanted]) < math.inf:
                yield tuple(passes)


def _tuned(shape: Shape, wanted: Pass) -> Pass:
    """Choose a pass's heads, pieces and table, and predict its time."""
    length, reach, left, right, shorter = wanted[:5]
    offsets = 1 << shape.free[length]
    key_bits = min(shape.bits * length - shape.free[0] + shape.free[length], _KEY_BITS)
    probes = shape.choices(0, left, reach, shorter)
    entries = offsets * shape.choices(left, right, length, True)
    pairs = offsets * shape.choices(0, left + right, length, True)
    lefts = [
        (
            head,
            shape.choices(0, head, reach, shorter),
            shape.choices(head, left - head, reach, shorter),
        )
        for head in range(min(left, 1), left + 1)
    ]
    rights = [
        (
            head,
            shape.choices(left, head, length, True),
            offsets * shape.choices(left + head, right - head, length, True),
        )
        for head in range(right + 1)
    ]
    lefts, rights = ([o for o in some if max(o[1:]) <= shape.most_sums] for some in (lefts, rights))
    passing = _light_share(shape, length, len(shape.earliest) - 1 - (0 if shorter else left))
    fitting = min(key_bits, max(0, math.ceil(math.log2(entries / _CACHED_ENTRIES))))
    best = wanted
    for split_bits in range(max(0, fitting - 3), fitting + 1) if lefts and rights else ():
        if (table := entries / 2**split_bits) > _MOST_ENTRIES:
            continue
        table_bits = min(key_bits - split_bits, math.ceil(math.log2(table)) + 1)
        slowdown = max(1.0, table / _CACHED_ENTRIES) ** 0.4
        each_head = HEAD * 2**split_bits + SUM
        chosen = [
            min(some, key=lambda o: o[1] * each_head + o[2] * SUM) for some in (lefts, rights)
        ]
        (left_head, left_heads, left_tails), (right_head, right_heads, right_tails) = chosen
        matched = pairs / 2 ** (split_bits + table_bits)
        filling = ENTRY * entries * slowdown + 2 * HEAD * right_heads * 2**split_bits
        probing = (PROBE * probes + VISIT * min(probes / 2, matched)) * slowdown
        probing += HEAD * left_heads * 2**split_bits + matched * (PAIR + WORD * passing)
        slices = math.ceil(probing / max(_PIECE_NANOSECONDS * 2**split_bits, 4 * filling))
        preparation = PASS + SUM * (left_heads + left_tails + right_heads + right_tails)
        work = probing + max(1, slices) * filling
        if slices <= left_heads + 1 and preparation + work < total_work([best]):
            best = Pass(
                *wanted[:5], left_head, right_head, split_bits, max(1, slices), table_bits,
                preparation, work,
            )  # fmt: skip
    return best


def _light_share(shape: Shape, length: int, most: int) -> float:
    """Return how often 64 random bits past the arc hold at most so many letters."""
    size, letters = min(64 // shape.bits, shape.earliest[-1] - length), (1 << shape.bits) - 1
    light = sum(math.comb(size, weight) * letters**weight for weight in range(min(most, size) + 1))
    return float(light / (letters + 1) ** size)
