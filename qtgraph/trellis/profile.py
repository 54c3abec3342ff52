"""The sizes of a minimal trellis, by rank arithmetic."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.circuits import fault_model, is_model
from qtgraph.codes.fault_model import FaultModel
from qtgraph.codes.joint import JointCode
from qtgraph.codes.kinds import HasTrellis, as_joint, require_multigoal
from qtgraph.runtime.notebook import exact, html_table
from qtgraph.trellis.span import SpanForm


@dataclass(frozen=True)
class Profile:
    """The size of each layer and section of a trellis. `profile` returns one.

    Args:
        vertex_bits: log2 of the vertices at each depth, from 0 to n.
        edge_bits: log2 of the edges in each of the n sections.

    Attributes:
        vertices: The number of vertices at each depth.
        edges: The number of edges in each section.
        total_vertices: |V|.
        total_edges: |E|.
        operations: 2|E| - |V|.
        width: log2 of the widest layer.

    Examples:
        >>> sizes = Profile((0, 2, 0), (2, 2))
        >>> sizes.vertices, sizes.total_edges, sizes.width
        ((1, 4, 1), 8, 2)
    """

    vertex_bits: tuple[int, ...]
    edge_bits: tuple[int, ...]

    @classmethod
    def from_ends(cls, n: int, firsts: Iterable[int], lasts: Iterable[int]) -> Self:
        """Count the generators active at each depth, from the sections where they begin and end."""
        begun, ended = [0] * n, [0] * (n + 1)
        for first in firsts:
            begun[first] += 1
        for last in lasts:
            ended[last] += 1
        vertex_bits, edge_bits = [0], []
        for depth in range(n):
            edge_bits.append(vertex_bits[-1] + begun[depth])
            vertex_bits.append(edge_bits[-1] - ended[depth])
        return cls(tuple(vertex_bits), tuple(edge_bits))

    @classmethod
    def of(cls, form: SpanForm) -> Self:
        return cls.from_ends(form.n, (s.first for s in form.spans), (s.last for s in form.spans))

    @property
    def vertices(self) -> tuple[int, ...]:
        """|V_t| for t = 0 to n."""
        return tuple(1 << bits for bits in self.vertex_bits)

    @property
    def edges(self) -> tuple[int, ...]:
        """|E_t| for t = 1 to n."""
        return tuple(1 << bits for bits in self.edge_bits)

    @property
    def total_vertices(self) -> int:
        return sum(self.vertices)

    @property
    def total_edges(self) -> int:
        return sum(self.edges)

    @property
    def operations(self) -> int:
        """2|E| - |V|, the paper's measure of a sum-product sweep."""
        return 2 * self.total_edges - self.total_vertices

    @property
    def width(self) -> int:
        """log2 of the widest layer."""
        return max(self.vertex_bits)

    def _repr_html_(self) -> str:
        def row(depth: int) -> tuple[int, str, str]:
            edges = exact(1 << self.edge_bits[depth - 1]) if depth else ""
            return depth, exact(1 << self.vertex_bits[depth]), edges

        caption = (
            f"{exact(self.total_vertices)} vertices, {exact(self.total_edges)} edges, "
            f"widest layer 2^{self.width}"
        )
        return html_table(caption, ("depth", "vertices", "edges"), len(self.vertex_bits), row)


def profile(code: HasTrellis, kind: str = "multigoal") -> Profile:
    """Return the sizes of a code's minimal trellis, in the order given, without building it.

    The cost is one Gaussian elimination, however wide the trellis is.

    Args:
        code: A quantum or classical code, a JointCode, or a Stim circuit or model.
        kind: "stabilizer", "normalizer", "multigoal" or "complete"; for a CSS code also "css-x" or
            "css-z". It is ignored for a JointCode.

    Returns:
        The sizes of each layer and section, and their totals.

    Raises:
        InputError: If the code has no trellis of that kind.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> profile(StabilizerCode(["XXXX", "ZZZZ"])).vertices
        (1, 4, 16, 64, 16)
    """
    return profile_in_order(code, kind, None)


def profile_in_order(code: HasTrellis, kind: str, order: Sequence[int] | None) -> Profile:
    if is_model(code):
        require_multigoal(kind)
        model = fault_model(code)
        return model_profile(model.permuted(order) if order else model)
    joint = as_joint(code, kind)
    joint = joint.permuted(order) if order else joint
    return Profile.from_ends(joint.n, *_ends(joint))


# A job prices several methods on one trellis.
@lru_cache(2)
def _ends(joint: JointCode) -> tuple[list[int], list[int]]:
    """Return the positions where a basis of C begins, and those where a basis of C' ends."""
    n, bits = joint.n, joint.bits

    def pivots(rows: Sequence[int]) -> list[int]:
        return [1 << column for column in gf2.Basis(rows).pivots]

    def firsts(rows: Sequence[int]) -> list[int]:
        found = (bits == 2 and pauli.by_halves(pivots, rows, n)) or pivots(rows)
        return [(word.bit_length() - 1) // bits for word in found]

    mirrored = [gf2.mirrored(row, n * bits) for row in joint.subgroup_rows]
    return firsts(joint.rows), [n - 1 - position for position in firsts(mirrored)]


def model_profile(model: FaultModel) -> Profile:
    """Return the sizes of a model's trellis, from its dual code, which has far fewer generators.

    A generator begins where no generator of the dual ends, and ends where none begins.
    """
    begins, ends = map(set, _ends(model.dual()))
    positions = set(range(len(model.faults)))
    return Profile.from_ends(len(model.faults), positions - ends, positions - begins)
