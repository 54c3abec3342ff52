"""The paper's greedy algorithm for the trellis-oriented form (TOF)."""

from collections.abc import Iterable

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode


def ends(row: int, bits: int) -> tuple[int, int]:
    """Return the left and the right index of a word other than the identity, counted from 0."""
    return gf2.lowest_bit(row) // bits, (row.bit_length() - 1) // bits


def greedy_tof(rows: Iterable[int], n: int, bits: int = 2) -> list[int]:
    """Bring integer words of n letters, of `bits` bits each, into TOF, by their left indices.

    While two or three rows share a left or a right index and their letters there multiply to I,
    the one of longest span is replaced by their product. Each step shortens a span, and a
    redundant row shrinks to nothing.

    >>> from qtgraph.algebra.pauli import parse, spell
    >>> [spell(row, 3) for row in greedy_tof(map(parse, ["XXX", "XXI", "IXX"]), 3)]
    ['XII', 'IXI', 'IIX']
    """
    # The rows accepted so far, which are in TOF, by their left and by their right index.
    accepted: list[list[list[int]]] = [[[] for _ in range(n)] for _ in range(2)]
    waiting = list(rows)[::-1]
    while waiting:
        row = waiting.pop()
        if not row:
            continue
        sides = list(zip(accepted, ends(row, bits), strict=True))
        for by_index, index in sides:
            if others := _cancelling(row, by_index[index], (1 << bits) - 1 << index * bits):
                longest = max([row, *others], key=lambda word: _span_length(word, bits))
                waiting.append(row ^ gf2.span(others)[-1])
                if longest != row:
                    waiting.append(row)
                    for side, end in zip(accepted, ends(longest, bits), strict=True):
                        side[end].remove(longest)
                break
        else:
            for by_index, index in sides:
                by_index[index].append(row)
    return [row for sharing in accepted[0] for row in sharing]


def _span_length(row: int, bits: int) -> int:
    left, right = ends(row, bits)
    return right - left + 1


def _cancelling(row: int, sharing: list[int], letter: int) -> list[int]:
    """Return the rows that meet the paper's condition (a) or (b) with `row`, under a mask."""
    for other in sharing:
        if not (row ^ other) & letter:
            return [other]
    return list(sharing) if len(sharing) == 2 else []


def restricted_tof(joint: JointCode) -> JointCode:
    """Return the joint code with its rows in restricted TOF. The goals are numbered anew.

    The subgroup's rows are in TOF, and all the rows together have the L-property.

    >>> joint = restricted_tof(JointCode(["XXXX", "XXII"], ["XXXX"]))
    >>> [joint.spell(row) for row in joint.rows]
    ['XXXX', 'IIXX']
    """
    # A tail makes a row outside the subgroup the longer one in every step that mixes the two.
    rows = greedy_tof(joint.extended_rows(), joint.n + len(joint.coset_rows), joint.bits)
    tail = 1 << joint.n * joint.bits
    subgroup = [row for row in rows if row < tail]
    cosets = [row % tail for row in rows if row >= tail]
    return JointCode.from_rows(joint.n, joint.alphabet, subgroup, cosets)
