"""Decides equivalence under local Cliffords alone, in polynomial time, for any group.

Take a 2 x 2 matrix over GF(2) for each qubit. Those that together map the first group into the
second form a linear space. The groups are equivalent just if a member is invertible on every qubit.

If so, a member that is invertible on some qubits agrees there with one that is invertible on all.
That is because the space is then a copy of a finite ring, and a unit of a quotient of a finite ring
lifts to a unit. So the matrices are chosen one qubit at a time, and no choice is ever taken back.
"""

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.equivalence.css_forms import Matrices, Parts, sampled_solutions, split_at
from qtgraph.equivalence.essential_words import spend
from qtgraph.equivalence.maps import PointMap, dual_rows
from qtgraph.runtime.limits import Budget, Cost


def local_map(first: Code, second: Code) -> PointMap | None:
    """Return a map that moves no qubit, or None if there is none. The groups have one size."""
    n, budget = first.n, Budget()
    subject = f"Codes on {n:,} qubits are too long to compare"
    cost = Cost(16 * n**2, 400 * n**2 + n**3 // 20)
    spend(budget, cost, subject)
    words = [pauli.split(row, n) for row in first.gauge_rows]
    group = gf2.Basis(x | z << n for x, z in (pauli.split(row, n) for row in second.gauge_rows))

    def equation(word: Parts, dual: Parts) -> int:
        (x, z), (dual_x, dual_z) = word, dual
        return x & dual_z | (z & dual_z) << n | (x & dual_x) << 2 * n | (z & dual_x) << 3 * n

    def matrices(member: int) -> Matrices:
        return Matrices(*(member >> part * n & (1 << n) - 1 for part in range(4)))

    def maps_into(member: int) -> bool:
        a, b, c, d = matrices(member)
        images = {a & x ^ b & z | (c & x ^ d & z) << n for x, z in words}
        return all(image in group for image in images)

    spaces = sampled_solutions(n, first.gauge_rows, dual_rows(n, second.rows), equation, 4 * n)
    while True:
        # The equations are only a sample. So a "yes" checks its map, and a "no" the whole space.
        members = next(spaces)
        spend(budget, Cost(0, len(members) * n * (500 + n // 2)), subject)
        chosen = _invertible(n, members)
        if all(map(maps_into, [chosen] if chosen else members)):
            return matrices(chosen).as_map(n) if chosen else None
        spend(budget, cost, subject)


def _invertible(n: int, members: list[int]) -> int:
    """Return a sum of members that is invertible on every qubit, or 0."""
    chosen = 0
    for qubit in range(n):
        changes, members = split_at(n, qubit, members)
        for change in gf2.span(changes):
            a, b, c, d = ((chosen ^ change) >> qubit + part * n & 1 for part in range(4))
            if a & d ^ b & c:
                chosen ^= change
                break
        else:
            return 0
    return chosen
