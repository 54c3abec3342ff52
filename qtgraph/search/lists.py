"""Lists of small numbers, in two arrays that a kernel can read."""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Unsigned = NDArray[np.uint32]


class Lists(NamedTuple):
    """List i is `values[starts[i] : starts[i + 1]]`.

    Examples:
        >>> [part.tolist() for part in Lists.of([(0, 1), (1,)]).transposed(2)]
        [[0, 0, 1], [0, 1, 3]]
    """

    values: Unsigned
    starts: Unsigned

    @staticmethod
    def of(lists: Sequence[Sequence[int]]) -> "Lists":
        starts = np.fromiter(accumulate(map(len, lists), initial=0), np.uint32)
        return Lists(np.fromiter(chain.from_iterable(lists), np.uint32), starts)

    def owners(self) -> Unsigned:
        """Return the number of each value's list."""
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.uint32), np.diff(self.starts))

    def transposed(self, count: int) -> "Lists":
        """Return, for each number below `count`, the lists that hold it."""
        starts = np.append(0, np.cumsum(np.bincount(self.values, minlength=count)))
        return Lists(
            self.owners()[np.argsort(self.values, kind="stable")], starts.astype(np.uint32)
        )
