"""Trades memory for time: fix a few generators, and sum over their values one at a time.

Each value gives a coset of the other generators' code, whose trellis is narrower wherever a fixed
generator was active. On a torus this is the tail-biting trellis.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from numpy.typing import NDArray

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.pieces import Pieces
from qtgraph.trellis.span import Span

_MOST_FIXED = 24


def narrowed(
    spans: Sequence[Span], too_wide: Callable[[Sequence[Span]], Mapping[int, int]]
) -> tuple[list[Span], list[int]]:
    """Fix generators until the rest fit. Return the rest, and the words of the fixed ones.

    `too_wide` gives the states of layers by their depth, or nothing if the trellis fits.
    """
    kept, fixed = list(spans), list[int]()
    while len(fixed) < _MOST_FIXED and (layers := too_wide(kept)):
        before = [0, *accumulate(layers.get(t + 1, 0) for t in range(max(s.last for s in spans)))]
        gains = {span: before[span.last] - before[span.first] for span in kept if not span.goal}
        if not any(gains.values()):
            break
        kept.remove(best := max(gains, key=gains.__getitem__))
        fixed.append(best.word)
    return kept, fixed


@dataclass(frozen=True)
class SlicedCount:
    """Runs `count` on a joint code, times `offset` and each product of the `fixed` words."""

    count: Callable[..., NDArray[Any]]
    joint: JointCode
    fixed: Sequence[int]
    offset: int
    shifts: Sequence[int]
    length: int
    cost: Cost

    def pieces(self) -> Pieces:
        words = [[*map(hex, part)] for part in (self.joint.rows, self.fixed, [self.offset])]
        return Pieces(self._run, 1 << len(self.fixed), ("slices", words, self.shifts, self.length))

    def finish(self, sums: Mapping[int, int]) -> list[list[int]]:
        starts = range(0, self.joint.goals * self.length, self.length)
        return [[sums.get(start + at, 0) for at in range(self.length)] for start in starts]

    def slice(self, index: int) -> NDArray[Any]:
        offset = self.offset ^ gf2.combine(self.fixed, index)
        return self.count(self.joint, shifts=self.shifts, offset=offset)[:, : self.length]

    def _run(self, start: int, stop: int) -> Counter[int]:
        sums = Counter[int]()
        for found in map(self.slice, range(start, stop)):
            goals, exponents = used = found.nonzero()
            places = goals * self.length + exponents
            sums.update(dict(zip(places.tolist(), found[used].tolist(), strict=True)))
        return sums
