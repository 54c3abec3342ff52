"""Prepares a group for the two searches for its light words."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import accumulate
from operator import or_

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import as_words, limb_count
from qtgraph.codes.problem import Problem
from qtgraph.equivalence.maps import word_points
from qtgraph.equivalence.refinement import Integers
from qtgraph.search.light_checks import round_nanoseconds, with_light_checks

ClusterTables = tuple[Integers, Integers, Integers, Integers, Integers]

_MOST_ROUNDS = 100


def as_limbs(words: Sequence[int], width: int) -> Integers:
    return as_words(words, width).view(np.int64)


class InformationSet:
    """A basis reduced on some qubits, with the rows in teams of one or two for each qubit.

    A sum over t teams has t letters there, less one for each `spare` team that has no qubit.
    """

    def __init__(self, n: int, basis: Sequence[int], unused: list[int]) -> None:
        pending, done, sizes = list(basis), list[int](), []
        # Qubits with two pivots go first, so that more qubits are left for the next set.
        for wanted in (2, 1):
            for qubit in list(unused):
                letters = {row >> 2 * qubit & 3 for row in pending} - {0}
                if min(len(letters), 2) < wanted:
                    continue
                unused.remove(qubit)
                sizes.append(min(len(letters), 2))
                for mask in (1 << 2 * qubit, 2 << 2 * qubit):
                    if pivot := next((row for row in pending if row & mask), 0):
                        pending.remove(pivot)
                        pending = [row ^ pivot if row & mask else row for row in pending]
                        done = [row ^ pivot if row & mask else row for row in done] + [pivot]
        self.spare = (len(pending) + 1) // 2
        sizes += [2] * (len(pending) // 2) + [1] * (len(pending) % 2)
        self.rows, self.sizes = done + pending, sizes
        teams = [
            gf2.span(self.rows[stop - size : stop])[1:]
            for size, stop in zip(sizes, accumulate(sizes), strict=True)
        ]
        self.terms = as_limbs([term for team in teams for term in team], 2 * n)
        lengths = [len(team) for team in teams]
        self.following = np.repeat(np.cumsum(lengths), lengths)
        counts = [1]
        for length in lengths:
            counts = [a + length * b for a, b in zip([*counts, 0], [0, *counts], strict=True)]
        #: The predicted nanoseconds for all sums over at most t teams.
        self.costs = [total * (2 + limb_count(2 * n)) for total in accumulate(counts)]


@lru_cache(2)
def sparsified(n: int, rows: frozenset[int], nanoseconds: int) -> list[int]:
    """Return light generators of a group, lightest first, from a short seeded search."""
    problem = Problem.from_rows(n, pauli.PAULI, sorted(rows), [])
    rounds = min(nanoseconds // round_nanoseconds(problem) + 1, _MOST_ROUNDS)
    return sorted(with_light_checks(problem, rounds).check_rows, key=problem.weight)


def cluster_tables(n: int, rows: Sequence[int], checks: Sequence[int]) -> ClusterTables:
    """Lay out checks that define the group with these rows, as `grow_clusters` takes them."""
    used = gf2.transpose(rows, 2 * n)
    # A letter that no word of the group has is never tried.
    absent = {
        3 * qubit + letter
        for qubit, (x, z) in enumerate(zip(used[::2], used[1::2], strict=True))
        for letter, occurs in enumerate((x and x != z, z and z != x, x and z))
        if not occurs
    }
    members = [
        [point - point % 3 + (point + turn) % 3 for point in points for turn in (1, 2)]
        for points in (word_points(check, n) for check in checks)
    ]
    members = [kept for points in members if (kept := [p for p in points if p not in absent])]
    syndromes, by_qubit = [0] * (3 * n), [0] * n
    for index, points in enumerate(members):
        for point in points:
            syndromes[point] |= 1 << index
            by_qubit[point // 3] |= 1 << index
    neighbours = [reduce(or_, (by_qubit[point // 3] for point in points)) for points in members]
    return (
        np.array([point in absent for point in range(3 * n)], np.int64),
        as_limbs(syndromes, len(members)),
        np.array([0, *accumulate(map(len, members))]),
        np.array([point for points in members for point in points], np.int64),
        as_limbs(neighbours, len(members)),
    )
