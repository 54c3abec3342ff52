"""The independent parts of a decoding problem, over only the errors that the noise can produce.

A channel that is two independent flips becomes two binary positions. A flip that never happens is
left out. A flip of probability 1/2 is a known loss: the checks and logicals that it touches are
random, so only the sums that avoid it are kept. What remains may fall into parts that share no
position, and a decoder succeeds just when it does on each of them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from qtgraph.algebra import gf2
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
from qtgraph.search.prepared import Prepared

#: Multiples of the probabilities of a position's letters, by their values: numbers or polynomials.
Weights = Sequence[Any]

Pairs = Sequence[tuple[int, int]]

_X, _Z, _Y = 1, 2, 3
X_AND_Z = ((_X, _Z),)
ANY_PAIR = (*X_AND_Z, (_X, _Y), (_Z, _Y))


@dataclass(frozen=True)
class Part:
    """Independent checks and logicals, on positions that all have two letters or all have four."""

    checks: Sequence[int]
    logicals: Sequence[int]
    channels: Sequence[Weights]
    #: For each bit of a position: its column in the rows, and its letter in the whole; or -1.
    columns: Sequence[int]
    letters: Sequence[int]

    @cached_property
    def rows(self) -> tuple[int, ...]:
        """The logicals and then the checks, with a column for each bit of the part."""
        rows = [*self.logicals, *self.checks]
        columns = [*gf2.transpose(rows, max(self.columns) + 1), 0]
        return tuple(gf2.transpose([columns[column] for column in self.columns], len(rows)))

    @property
    def bits(self) -> int:
        """Bits in a letter."""
        return len(self.channels[0]) // 2


class Split(NamedTuple):
    parts: list[Part]
    #: How many independent checks the known losses make random, and how many logicals.
    random_checks: int
    random_logicals: int


def split(prepared: Prepared, channels: Sequence[Weights], pairs: Pairs = ANY_PAIR) -> Split:
    """Split a code or a model. Each channel has I, X, Z and Y; a binary problem has only X errors.

    `pairs` are the letters that may become two independent flips.
    """
    problem = prepared.problem
    lost: list[int] = []
    positions: list[tuple[list[int], Weights]] = []
    for qubit, channel in enumerate(channels):
        for values, weights in independent_flips(channel, pairs):
            letters = [qubit * problem.letters + value - 1 for value in values]
            if len(values) == 1 and weights[0] == weights[1]:
                lost += letters
            elif any(weights[1:]):
                positions.append((letters, weights))
    letters = [letter for some, _ in positions for letter in some]
    seen = problem.restricted([*lost, *letters])
    is_state = isinstance(prepared.subject, Code) and not prepared.subject.k
    bases = (
        gf2.rref(seen.check_rows),
        gf2.rref(seen.check_rows + seen.logical_rows * (not is_state)),
    )
    # The losses come first, so the rows that avoid them are those that begin later.
    checks, both = (
        [row >> len(lost) for row in basis if gf2.lowest_bit(row) >= len(lost)] for basis in bases
    )
    random_checks = len(bases[0]) - len(checks)

    starts = [0, *accumulate(len(some) for some, _ in positions)]
    joined = ((1 << stop) - (1 << start) for start, stop in pairwise(starts))
    roots = _components([*joined, *checks, *both], len(letters))
    members: dict[int, tuple[list[int], list[int], list[int]]] = {}
    for index in range(len(positions)):
        members.setdefault(roots[starts[index]], ([], [], []))[0].append(index)
    for kind, rows in ((1, checks), (2, both)):
        for row in rows:
            members[roots[gf2.lowest_bit(row)]][kind].append(row)
    parts = []
    for indices, own_checks, own_rows in members.values():
        has_pairs = any(len(positions[index][0]) == 2 for index in indices)
        columns: list[int] = []
        weights_here = []
        for index in indices:
            (some, weights), start = positions[index], starts[index]
            if len(some) == 2 or not has_pairs:
                columns += range(start, start + len(some))
            elif some[0] % 3 + 1 == _Z:
                columns += -1, start
                weights = weights[0], 0 * weights[0], weights[1], 0 * weights[0]
            else:
                columns += start, -1
                weights = *weights, 0 * weights[0], 0 * weights[0]
            weights_here.append(weights)
        own_letters = [letters[column] if column >= 0 else -1 for column in columns]
        logicals = gf2.extend_basis(own_checks, own_rows)
        parts.append(Part(own_checks, logicals, weights_here, columns, own_letters))
    return Split(parts, random_checks, len(bases[1]) - len(both) - random_checks)


def all_words(rows: Sequence[int], n: int, bits: int) -> JointCode:
    """Return the joint code of all words in which bit j of a goal is the parity with row j."""
    harmless, goals = gf2.nullspace(rows, n * bits), gf2.solve_all(rows, n * bits)[0]
    return JointCode.from_rows(n, "IXZY" if bits == 2 else "01", harmless, goals)


def independent_flips(channel: Weights, pairs: Pairs) -> list[tuple[tuple[int, ...], Weights]]:
    """Write a channel as two independent flips if it is, and else as one position of two bits."""
    for a, b in pairs:
        clean, both = channel[0], channel[a ^ b]
        if clean * both == channel[a] * channel[b]:
            return [((u,), (clean + channel[v], channel[u] + both)) for u, v in ((a, b), (b, a))]
    return [((_X, _Z), channel)]


def _components(rows: Iterable[int], width: int) -> list[int]:
    """Give two columns the same number just when a chain of rows joins them."""
    parents, masks = list(range(width)), dict[int, int]()

    def root(column: int) -> int:
        while parents[column] != column:
            parents[column] = column = parents[parents[column]]
        return column

    for row in rows:
        first, joined = root(gf2.lowest_bit(row)), 0
        while rest := row & ~joined:
            other = root(gf2.lowest_bit(rest))
            joined |= masks.pop(other, 1 << other)
            parents[other] = first
        masks[first] = joined
    return list(map(root, range(width)))
