"""Goes through the syndromes in blocks, so that the cosets need not all be in memory at once."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qtgraph.codes.joint import JointCode
from qtgraph.failure.coset_table import CosetTable
from qtgraph.failure.grouping import Groups
from qtgraph.failure.hadamard import HadamardTables
from qtgraph.failure.noise_family import NoiseFamily
from qtgraph.failure.orbits import SyndromeOrbits
from qtgraph.failure.swept_tables import SweptTables
from qtgraph.runtime.limits import Cost, cheapest
from qtgraph.runtime.progress import task

#: A block has at most 2^BLOCK_BITS cosets, unless there would be more than 2^8 blocks.
BLOCK_BITS = 20
_MOST_BLOCKS_BITS = 8
_HOPELESS_BITS = 40
# A transform that is this quick needs no rival.
_BRIEF_NANOSECONDS = 50_000_000
_ADVICE = (
    "Try `qtgraph failure --leading` or `--undetected` for the first terms in p, or "
    "`qtgraph simulate` for an estimate."
)


class SyndromeBlock(NamedTuple):
    """The cosets of some syndromes. `first_goal` is the number of the block's first coset."""

    table: CosetTable
    groups: Groups
    first_goal: int


class SyndromeBlocks:
    """All cosets of a joint code whose group is all words, by the cheapest method that fits.

    The lowest `class_bits` of a goal are its logical class, and the others its syndrome. With
    `errors`, a table also tells which single errors are the likeliest. With `whole`, there is one
    block.
    """

    def __init__(
        self,
        joint: JointCode,
        noise: NoiseFamily,
        class_bits: int,
        *,
        errors: bool = False,
        whole: bool = False,
    ) -> None:
        self._class_bits, self._goal_bits = class_bits, len(joint.coset_rows)
        #: Linear maps of the syndromes that leave the probabilities of their cosets as they are.
        self.symmetries: Sequence[Sequence[int]] = ()
        self._whole: SyndromeBlock | None = None
        least_bits = self._goal_bits if whole else class_bits
        self._method, self._bits, self._cost = _plan(joint, noise, least_bits, errors)
        self._require()

    def _require(self) -> None:
        subject = f"The failure probability sums over 2^{self._goal_bits} cosets"
        self._cost.require(subject, _ADVICE)

    def __len__(self) -> int:
        return 1 << self._goal_bits - self._bits

    def __iter__(self) -> Iterator[SyndromeBlock]:
        """A single block is kept. Several are computed again on each pass."""
        if self._whole:
            yield self._whole
            return
        self._require()
        classes, orbits = 1 << self._class_bits, self._orbits()
        with task("Summing over syndromes", len(self)) as advance:
            for index in range(len(self)):
                kept = sizes = None
                if orbits:
                    sizes = orbits.next_sizes(1 << self._bits - self._class_bits)
                    least = np.flatnonzero(sizes)
                    kept, sizes = (least[:, None] * classes + range(classes)).ravel(), sizes[least]
                if kept is None or len(kept):
                    table = self._method.table(self._bits, index, kept)
                    groups = Groups.of(table.numbers.reshape(-1, classes), sizes)
                    block = SyndromeBlock(table, groups, index << self._bits)
                    self._whole = block if len(self) == 1 else None
                    yield block
                advance(1)

    def _orbits(self) -> SyndromeOrbits | None:
        bits = self._goal_bits - self._class_bits
        cost = SyndromeOrbits.cost(len(self.symmetries), bits)
        fits = bits < 32 and Cost(cost.memory + self._cost.memory, cost.nanoseconds).fits
        return SyndromeOrbits(self.symmetries, bits) if self.symmetries and fits else None


def require_cosets(bits: int) -> None:
    """Refuse, before any table is planned, a number of cosets that no method can go through."""
    if bits > _HOPELESS_BITS:
        Cost(0, 100 << bits).require(f"The failure probability sums over 2^{bits} cosets", _ADVICE)


def _plan(
    joint: JointCode, noise: NoiseFamily, least_bits: int, errors: bool
) -> tuple[HadamardTables | SweptTables, int, Cost]:
    """Return the method, the log2 of the goals in a block, and the cost of all blocks."""
    goal_bits = len(joint.coset_rows)
    largest = max(min(goal_bits, BLOCK_BITS), goal_bits - _MOST_BLOCKS_BITS, least_bits)
    choices = range(largest, max(largest - _MOST_BLOCKS_BITS, least_bits) - 1, -1)
    plans: list[tuple[HadamardTables | SweptTables, int, Cost]] = []
    if (hadamard := HadamardTables(joint, noise)).applies:
        bits = next((bits for bits in choices if hadamard.cost(bits).fits), choices[-1])
        plans.append((hadamard, bits, cost := hadamard.cost(bits)))
        if cost.fits and cost.nanoseconds < _BRIEF_NANOSECONDS and hadamard.length < 100:
            return plans[0]
    swept = SweptTables(joint, noise, errors)
    if not (least := swept.least_cost(choices[-1])).fits:
        plans.append((swept, choices[-1], least))
    else:
        bits = next((bits for bits in choices if swept.cost(bits).fits), largest)
        # A search for a qubit order is worth its time only if the sweep may then be chosen.
        needed = not plans or cheapest([plans[0][2], least]) is least
        plans.append((swept, bits, swept.cost(bits, reordered=needed)))
    return cheapest(plans, key=lambda plan: plan[2])
