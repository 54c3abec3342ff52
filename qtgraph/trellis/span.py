"""The span form: generators in restricted trellis-oriented form, with their spans."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.joint import JointCode


class Span(NamedTuple):
    """A generator that is active in sections `first` to `last`, counted from 0.

    One outside the subgroup never ends: its `last` is n, and `goal` is the number of its coset.
    """

    first: int
    last: int
    word: int
    goal: int


class Section(NamedTuple):
    """One section, as a linear map from an edge's index to its source and label.

    An edge is a target state together with a choice among the generators that end here. Each of
    those bits adds `source << 2 | label` by XOR: `kept[i]` for bit i of the target, and
    `ended[j]` for the generator `ending[j]`.
    """

    kept: tuple[int, ...]
    ended: tuple[int, ...]
    ending: tuple[Span, ...]


@dataclass(frozen=True)
class SpanForm:
    """A minimal trellis without its edges. A state is the bit vector of the active generators.

    The generator that began last is bit 0, so that neighbouring states share their sources.
    """

    n: int
    alphabet: str
    #: In the order in which they begin.
    spans: tuple[Span, ...]

    def sections(self) -> Iterator[Section]:
        bits = pauli.letter_bits(self.alphabet)
        mask = len(self.alphabet) - 1
        waiting = list(reversed(self.spans))
        active: list[Span] = []
        for depth in range(self.n):
            entries = [(span, 4 << bit) for bit, span in enumerate(active)]
            while waiting and waiting[-1].first == depth:
                entries.insert(0, (waiting.pop(), 0))
            kept, ended, ending, active = [], [], [], []
            for span, source in entries:
                entry = source | (span.word >> bits * depth) & mask
                if span.last == depth:
                    ended.append(entry)
                    ending.append(span)
                else:
                    kept.append(entry)
                    active.append(span)
            yield Section(tuple(kept), tuple(ended), tuple(ending))

    def goal_columns(self) -> list[int]:
        """Return, for each bit of a final state, what it adds by XOR to the goal's number."""
        return [span.goal for span in reversed(self.spans) if span.last == self.n]


def span_form(joint: JointCode) -> SpanForm:
    """Bring a joint code into restricted trellis-oriented form, by Gaussian elimination.

    No two generators begin at the same bit, and no two of the subgroup end at the same bit.
    The cost is at most (dim C)² additions of words.

    >>> form = span_form(JointCode(["XXXX", "XXII", "XIXI"]))
    >>> [(span.first, span.last) for span in form.spans]
    [(0, 1), (1, 2), (2, 3)]
    """
    n, bits = joint.n, joint.bits
    basis = gf2.Basis(joint.subgroup_rows)
    by_end: dict[int, int] = {}
    # Only a row that begins later is ever added, so the beginnings stay where they are.
    for start in sorted(basis.pivots, reverse=True):
        row = basis.pivots[start]
        while other := by_end.get(row.bit_length()):
            row ^= other
        basis.pivots[start] = by_end[row.bit_length()] = row
    for row in joint.extended_rows()[len(joint.subgroup_rows) :]:
        basis.add(row)
    spans = []
    for start, row in sorted(basis.pivots.items()):
        goal = row >> n * bits
        if goal:
            spans.append(Span(start // bits, n, row ^ goal << n * bits, goal))
        else:
            spans.append(Span(start // bits, (row.bit_length() - 1) // bits, row, 0))
    return SpanForm(n, joint.alphabet, tuple(spans))
