"""A lower bound on the letters that a cluster still needs, for 32 clusters at once.

Split the cost 1 of each free letter into *charges*, one for each of its checks. A charge may be
negative. A completion of the cluster then costs the sum of what it pays at each check, where it
takes an odd number of letters if the check is violated, and else an even number. So it costs at
least the sum, over the checks, of the cheapest such choice. That holds for any charges, and they
are integers, so nothing is lost to rounding. A few sweeps over the letters find good ones. The best
would give the bound of linear programming.

References:
    P. Vontobel and R. Koetter, "Towards low-complexity linear-programming decoding" (2006).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.runtime.jit import inlined, kernel
from qtgraph.search import short_lanes
from qtgraph.search.lists import Lists, Unsigned
from qtgraph.search.short_lanes import LANES, add, load, maximum, minimum, store, subtract, where
from qtgraph.sweep.lanes import aligned_zeros

#: The cost of a letter. No check counts more than `_LARGEST`, which a barred letter is charged.
UNIT = 240
_LARGEST = 8 * UNIT
# With at most 16 checks, a letter's charges stay within 53 `UNIT`. So 16 bits hold every step, and
# 32 bits the sum of this many charges. A larger problem goes without the bound.
_MOST_CHECKS, _MOST_CHARGES = 16, 1 << 17
_INVERSES = (32767 / np.arange(_MOST_CHECKS + 1).clip(1)).round().astype(np.int16)
_STEPS_PER_CHARGE = 4


class Batch(NamedTuple):
    """Some clusters, one in each lane."""

    #: For each letter the lanes in which it is free, and for each check those where it is violated.
    free: Unsigned
    violated: Unsigned
    #: [check of a letter, lane]: its charge, and the `_combined` charges of the later letters.
    charges: NDArray[np.int16]
    later: NDArray[np.int16]
    #: [check, lane]: the combined charges of the letters that a sweep has passed.
    passed: NDArray[np.int16]
    #: [0, lane]: the result, in which a letter counts `UNIT`.
    bounds: NDArray[np.int32]
    #: 0 switches the bound off.
    sweeps: int


def empty_batch(checks: Lists, check_count: int, sweeps: int) -> Batch:
    size = len(checks.values)
    if not sweeps or size > _MOST_CHARGES or np.diff(checks.starts).max() > _MOST_CHECKS:
        return _batch(0, 0, 0, 0)
    return _batch(len(checks.starts) - 1, check_count, size, sweeps)


def _batch(letters: int, checks: int, charges: int, sweeps: int) -> Batch:
    rows = aligned_zeros((2 * charges + checks, LANES), np.int16)
    free, violated = np.zeros(letters, np.uint32), np.zeros(checks, np.uint32)
    parts = rows[:charges], rows[charges : 2 * charges], rows[2 * charges :]
    return Batch(free, violated, *parts, np.zeros((1, LANES), np.int32), sweeps)


@kernel
def find_bounds(checks: Lists, batch: Batch) -> int:
    """Set `batch.bounds`, and return the steps taken."""
    used = 0
    for letter in range(len(batch.free)):
        first, end = _entries(checks, batch, letter)
        for entry in range(first, end):
            even_share = UNIT // (end - first)
            store(batch.charges, entry, where(batch.free[letter], even_share, _LARGEST))
        used += end - first
    for _ in range(batch.sweeps):
        _combine_backwards(checks, batch)
        batch.passed[:] = _LARGEST
        for letter in range(len(batch.free)):
            _improve_charges(checks, batch, letter)
    _combine_backwards(checks, batch)
    # The cheapest choice takes every negative charge, and pays more if that has the wrong parity.
    total = short_lanes.add_to_total(0, add(0, 0))
    for letter in range(len(batch.free)):
        first, end = _entries(checks, batch, letter)
        for entry in range(first, end):
            total = short_lanes.add_to_total(total, minimum(load(batch.charges, entry), 0))
    for check in range(len(batch.passed)):
        total = short_lanes.add_to_total(total, maximum(subtract(0, load(batch.passed, check)), 0))
    store(batch.bounds, 0, total)
    return (batch.sweeps + 1) * (_STEPS_PER_CHARGE * used + 2 * len(batch.free))


@inlined
def _combine_backwards(checks: Lists, batch: Batch) -> None:
    """Combine each check's parity with its charges, from the last letter to the first."""
    for check in range(len(batch.passed)):
        store(batch.passed, check, where(batch.violated[check], -_LARGEST, _LARGEST))
    for letter in range(len(batch.free) - 1, -1, -1):
        first, end = _entries(checks, batch, letter)
        for entry in range(first, end):
            check, charge = checks.values[np.uint64(entry)], load(batch.charges, entry)
            later = load(batch.passed, check)
            store(batch.later, entry, later)
            store(batch.passed, check, _combined(later, charge))


@inlined
def _improve_charges(checks: Lists, batch: Batch, letter: int) -> None:
    """It would be best to make the letter equally dear at all its checks. Go 1.5 times as far."""
    first, end = _entries(checks, batch, letter)
    total = unspent = add(UNIT, 0)
    for entry in range(first, end):
        others = _combined(
            load(batch.passed, checks.values[np.uint64(entry)]), load(batch.later, entry)
        )
        store(batch.later, entry, others)
        total = add(total, others)
    mean = short_lanes.scaled(total, _INVERSES[np.uint64(end - first)])
    for entry in range(first, end):
        check, best = checks.values[np.uint64(entry)], subtract(mean, load(batch.later, entry))
        charge = add(best, short_lanes.shift_right(subtract(best, load(batch.charges, entry)), 1))
        # The last charge takes what is left, so that they add up to the cost exactly.
        charge = where(batch.free[letter], unspent if entry == end - 1 else charge, _LARGEST)
        unspent = subtract(unspent, charge)
        store(batch.charges, entry, charge)
        store(batch.passed, check, _combined(load(batch.passed, check), charge))


@inlined
def _combined(first: Any, second: Any) -> Any:
    """Return the product of the signs times the smaller size: the price of a change of parity."""
    return maximum(minimum(first, second), subtract(0, maximum(first, second)))


@inlined
def _entries(checks: Lists, batch: Batch, letter: int) -> tuple[int, int]:
    """Return the range of a letter's charges. It is empty if the letter is barred in all lanes."""
    first, end = checks.starts[np.uint64(letter)], checks.starts[np.uint64(letter + 1)]
    return int(np.int64(first)), int(np.int64(end if batch.free[np.uint64(letter)] else first))
