"""What is known of a code. `codec` lists the parts of a record, each with its own codec."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from qtgraph.algebra import pauli
from qtgraph.codes.code import Code
from qtgraph.trellis.profile import Profile, profile
from qtgraph.trellis.span import SpanForm
from qtgraph.version import __version__

ENUMERATORS = ("stabilizer", "normalizer")


class Verdict(NamedTuple):
    """What one check found: `holds`, `failed` or `skipped`, with a remark or the reason."""

    id: str
    verdict: str
    detail: str


class Omission(NamedTuple):
    """Why a part of a record was left out, and under which limits."""

    reason: str
    max_memory: int
    max_seconds: float

    @property
    def was_tried(self) -> bool:
        """Whether the part was too large. One that was not asked for was given no memory."""
        return self.max_memory > 0


class StoredCertificate(NamedTuple):
    """The text of a certificate, and the bounds on the distance that it proves."""

    lower: int
    upper: int
    document: str

    def __repr__(self) -> str:
        return f"<certificate of {self.lower} <= d <= {self.upper}>"


class BestOrder(NamedTuple):
    """The best qubit order found for one kind of trellis, and the sizes in that order."""

    #: The old qubit at each new position.
    order: tuple[int, ...]
    edges: int
    vertices: int
    #: log2 of the widest layer.
    width: int
    #: Whether it is proved that no order has fewer edges.
    optimal: bool
    #: The edges in the order given.
    edges_before: int

    def to_json(self) -> dict[str, object]:
        sizes = {"edges": self.edges, "vertices": self.vertices, "width": self.width}
        return {"order": list(self.order), **sizes, "optimal": self.optimal}

    @classmethod
    def of(cls, code: Code, kind: str, order: Sequence[int], optimal: bool, before: int) -> Self:
        """Measure a code's trellis in an order."""
        sizes = profile(code.joint(kind).permuted(order))
        totals = sizes.total_edges, sizes.total_vertices
        return cls(tuple(order), *totals, sizes.width, optimal, before)


def parameters(n: int, k: int, lower: int | None, upper: int | None) -> str:
    """Write a code's parameters with what is known of its distance, as in [[288,12,14..18]]."""
    return f"[[{n},{k}{f',{lower}' * bool(lower)}{f'..{upper}' * (lower != upper)}]]"


@dataclass(frozen=True, repr=False)
class Record:
    """What is known of one code. `analyze` and `Catalog.record` return one.

    A part that is not known is None or empty.

    Args:
        code: The code, with the generators of one of its names.
        profiles: The sizes of each kind of trellis, in the qubit order given.
        span_forms: The generators of each kind of trellis, in trellis-oriented form.
        graph_kinds: The kinds whose graphs were built and checked.
        enumerators: All counts by weight of "stabilizer" and "normalizer".
        distance: The exact distance.
        witness: A logical operator whose weight is the exact distance.
        claims: The verdict of each standard check.
        omitted: Why each missing part was left out: it was too large, or not asked for.
        version: The version of qtgraph that computed the record.
        aliases: The code's other names in its catalog.
        orders: The best qubit order found for each kind of trellis. See also `best`.
        distance_lower: A proved lower bound on the distance.
        distance_upper: A proved upper bound on the distance.
        distance_method: The method that proved the lower bound.
        upper_witness: A logical operator of weight `distance_upper`, while the bounds differ.
        code_class: A key that two codes share just when they are equivalent.
        class_method: The version of the canonical form that gave this key.
        automorphisms: The size of the automorphism group.
        first_terms: If `enumerators` is empty, their counts from weight 0 up to some weight.
        notes: The user's notes, by key.
        certificate: A proof that `lower` <= d <= `upper`. Its `document` is the text of the file.

    Examples:
        >>> import qtgraph as qt
        >>> record = qt.analyze(qt.load("steane"))
        >>> record.distance, record.profiles["multigoal"].total_edges
        (3, 292)
    """

    code: Code
    profiles: Mapping[str, Profile]
    span_forms: Mapping[str, SpanForm]
    graph_kinds: tuple[str, ...]
    enumerators: Mapping[str, tuple[int, ...]]
    distance: int | None
    witness: str | None
    claims: tuple[Verdict, ...]
    omitted: Mapping[str, Omission]
    version: str = __version__
    aliases: tuple[str, ...] = ()
    orders: Mapping[str, BestOrder] = field(default_factory=dict)
    distance_lower: int | None = None
    distance_upper: int | None = None
    distance_method: str | None = None
    upper_witness: str | None = None
    code_class: str | None = None
    class_method: str | None = None
    automorphisms: int | None = None
    first_terms: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    certificate: StoredCertificate | None = None

    @property
    def n(self) -> int:
        """The number of qubits."""
        return self.code.n

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        return self.code.k

    @property
    def best(self) -> BestOrder | None:
        """The best qubit order found for the multi-goal trellis, with the sizes in that order."""
        return self.orders.get("multigoal")

    @property
    def check_weights(self) -> tuple[int, ...]:
        """The weight of each generator, as given under the record's name."""
        return tuple(pauli.weight(row, self.code.n) for row in self.code.rows)

    @property
    def name(self) -> str | None:
        """The name of the code."""
        return self.code.name

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        lacking = f" without {', '.join(self.omitted)}" * bool(self.omitted)
        numbers = parameters(self.n, self.k, self.distance_lower, self.distance_upper)
        return f"<Record{name} {numbers}{lacking}>"

    def to_json(self) -> dict[str, object]:
        """Return the record as `qtgraph analyze --json` prints it.

        Returns:
            Plain dictionaries, lists, strings and integers. An unknown value is None.

        Examples:
            >>> import qtgraph as qt
            >>> qt.analyze(qt.load("steane")).to_json()["enumerators"]["stabilizer"]
            [1, 0, 0, 0, 21, 0, 42, 0]
        """
        from qtgraph.record.codec import to_json

        return to_json(self)
