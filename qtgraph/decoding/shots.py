"""Batches of bit vectors: checked, freed of repeats, and mapped linearly."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qtgraph.algebra.limbs import Words
from qtgraph.errors import InputError
from qtgraph.runtime.jit import kernel, trailing_zeros
from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.tables import Bytes, Floats, Integers
from qtgraph.sweep.viterbi import TIE


class ShotError(InputError):
    """One shot of a batch cannot be decoded. A file's reader turns its index into a line."""

    def __init__(self, shot: int, cause: str) -> None:
        super().__init__(shot, cause)
        self.shot, self.cause = shot, cause

    def __str__(self) -> str:
        return f"shot {self.shot} (counted from 0): {self.cause}"


def checked_bits(batch: ArrayLike, width: int, each: str) -> Bytes:
    """Return a batch as uint8 [shot, bit], or say what is wrong. `each` is what has a bit."""
    try:
        bits = np.asarray(batch)
    except ValueError:
        rows: Any = batch
        shot = next((i for i, row in enumerate(rows) if np.shape(row) != (width,)), 0)
        raise ShotError(shot, f"It must have {width} bits, one for each {each}.") from None
    if bits.shape == (0,):
        bits = bits.reshape(0, width)
    if bits.ndim != 2 or bits.shape[1] != width or bits.dtype.kind not in "biuf":
        raise InputError(
            f"A batch must be an array of bits of shape (shots, {width}), one column for each "
            f"{each}; this one is {bits.dtype} of shape {bits.shape}."
        )
    if bits.size and (bits.dtype.kind == "f" or bits.max() > 1 or bits.min() < 0):
        for shot, bit in np.argwhere((bits != 0) & (bits != 1))[:1].tolist():
            raise ShotError(shot, f"Bit {bit} is {bits[shot, bit]}; it must be 0 or 1.")
    return bits.astype(np.uint8, copy=False)


def distinct(words: Words) -> tuple[Words, Integers]:
    """Return the distinct rows, and for each row its place among them."""
    limbs = words.shape[1]
    keys = words[:, 0] if limbs == 1 else words.view(f"V{8 * limbs}")[:, 0]
    unique, places = np.unique(keys, return_inverse=True)
    return unique.view(np.uint64).reshape(-1, limbs), places


def chunks(count: int, bytes_each: int) -> Iterator[slice]:
    """Cut a batch into pieces whose working arrays take a small part of the memory limit."""
    step = max(1, min(current_limits().max_memory // 8, 256 << 20) // bytes_each)
    return (slice(start, start + step) for start in range(0, count, step))


def refuse_first(bad: NDArray[np.bool_] | np.bool_, cause: str) -> None:
    """Raise for the first shot that is marked."""
    if bad.any():
        raise ShotError(int(bad.argmax()), cause)


def tied_for_best(log_sums: Floats) -> NDArray[np.bool_]:
    """Mark, in [shot, goal], the goals that are likeliest up to rounding."""
    best = log_sums.max(axis=1, keepdims=True)
    tied: NDArray[np.bool_] = log_sums >= best - TIE * (1 - best)
    return tied


def combine(selections: Words, rows: Words) -> Words:
    """Return for each shot the sum of the rows that its bits select."""
    sums = np.zeros((len(selections), rows.shape[1]), np.uint64)
    run_sliced(
        lambda start, stop: _combine(selections, rows, sums, start, stop),
        len(selections),
        5 + rows.size / 4,
    )
    return sums


@kernel
def _combine(selections: Words, rows: Words, sums: Words, start: int, stop: int) -> None:
    for shot in range(start, stop):
        for index in range(selections.shape[1]):
            bits = np.int64(selections[shot, index])
            while bits:
                row = 64 * index + np.int64(trailing_zeros(bits))
                for limb in range(rows.shape[1]):
                    sums[shot, limb] ^= rows[row, limb]
                bits &= bits - 1
