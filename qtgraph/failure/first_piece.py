"""The optimal decoder's success for small p, where there are too many pieces to find them all.

The range of p ends at the least breakpoint found so far. It soon becomes short, and then a test in
floating point, with room for its rounding, shows for nearly every syndrome that one coset leads
throughout. The other syndromes are examined exactly.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from flint import fmpq, fmpq_poly

from qtgraph.failure.coset_table import CosetTable
from qtgraph.failure.grouping import Batch, Integers
from qtgraph.failure.noise_family import START
from qtgraph.failure.roots import Envelopes, Root
from qtgraph.failure.success import Basis, basis_key, batches, bernstein_matrix
from qtgraph.failure.syndrome_blocks import SyndromeBlock

_GRID = 1 << 24


def dml_first_piece(blocks: Iterable[SyndromeBlock], end: Root) -> tuple[fmpq_poly, Root]:
    """Return the first polynomial of the probability of success, and the point where it ends."""
    success = fmpq_poly()
    for table, groups, _ in blocks:
        for batch in batches(groups, table):
            chosen, earlier = _leaders(table, batch, end)
            while earlier:
                chosen, earlier = _leaders(table, batch, end := earlier)
            success += table.total(batch.members[chosen], batch.sizes[chosen], np.ones_like(chosen))
    return success, end


def _leaders(table: CosetTable, batch: Batch, end: Root) -> tuple[Integers, Root | None]:
    """Return the entry that leads each group up to `end`, or else an earlier breakpoint."""
    high = fmpq(int(float(end) * _GRID) + 2, _GRID)
    matrix, rounding = _float_matrices(basis_key(table), high, table.degree)
    rows = table.rows[batch.members]
    rows = rows if rows.dtype == object else rows.astype(np.int64)
    # Integers beyond the range of floats are not tested in floats.
    huge = rows.dtype == object and abs(rows).max() > 1 << 900
    # The first column gives the value at the end of the range.
    scores = (rows * (not huge)).astype(float) @ matrix[:, 0]
    best = (scores == batch.over_group(np.maximum, scores)) * np.arange(len(rows))
    favourite = batch.over_group(np.maximum, best)
    rivals = np.flatnonzero(favourite != np.arange(len(rows)))
    gaps = ((rows[rivals] - rows[favourite[rivals]]) * (not huge)).astype(float)
    doubtful = (gaps @ matrix + abs(gaps) @ rounding > 0).any(axis=1) | huge
    chosen, envelopes = favourite[batch.starts], Envelopes(START, end)
    bounds = np.append(batch.starts, len(rows))
    for group in np.unique(batch.owners[rivals[doubtful]]):
        own = rows[bounds[group] : bounds[group + 1]]
        polys = [table.polynomial(row) for row in own - rows[chosen[group]]]
        (_, leader), *later = envelopes.of(polys)
        if later:
            return chosen, later[0][0]
        chosen[group] = bounds[group] + polys.index(leader)
    return chosen, None


@lru_cache(maxsize=4)
def _float_matrices(basis: Basis, high: fmpq, degree: int) -> tuple[Integers, Integers]:
    """Return `bernstein_matrix` in floats, and a bound on the error that each entry can cause."""
    exact = bernstein_matrix(basis, high, degree)
    matrix = (exact / np.maximum(abs(exact).max(axis=0), 1)).astype(float)
    return matrix, abs(matrix) * len(basis) * 1e-15 + (exact != 0) * 1e-280
