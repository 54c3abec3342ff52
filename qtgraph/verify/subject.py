"""The code that a claim examines, with whatever was stored about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Any, TypeVar, cast

from qtgraph.codes.code import Code, require_code
from qtgraph.codes.joint import JointCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError
from qtgraph.trellis.layered import Layered, require_edges
from qtgraph.trellis.packed import PackedTrellis, pack
from qtgraph.trellis.profile import Profile, profile
from qtgraph.trellis.span import SpanForm, span_form
from qtgraph.verify.definitions import defined_joints, rank_profile
from qtgraph.verify.outcome import Outcome, Skip
from qtgraph.verify.reading import read

if TYPE_CHECKING:
    from qtgraph.trellis.graph import Trellis

Counts = tuple[int, ...]
_T = TypeVar("_T")


@dataclass(frozen=True)
class Unreadable:
    """A stored record so damaged that it gives no code."""

    name: str
    defect: str


@dataclass(frozen=True)
class Stored:
    """What was handed to a subject, as opposed to what it computes."""

    _: KW_ONLY
    graphs: Mapping[str, "Trellis | PackedTrellis"] = field(default_factory=dict)
    profiles: Mapping[str, Profile] = field(default_factory=dict)
    span_forms: Mapping[str, SpanForm] = field(default_factory=dict)
    enumerators: tuple[Sequence[int], Sequence[int]] | None = None
    distance: int | None = None
    witness: str | None = None
    verdicts: Sequence[Outcome] | None = None
    #: "classes" or "css_codes" if the code stands for all the orders of its qubits.
    listed_in: str | None = None
    #: The whole record, for its class, best order and other parts that have no keyword here.
    record: Any = None
    #: Stored failure probabilities, each with its `decoder`, `noise` and `document`.
    failures: Sequence[Any] = ()
    #: What the reader of a stored record found wrong with it; None if it was never stored.
    defects: Sequence[str] | None = None


class Subject:
    """A code under examination, as a claim gets it.

    What is given is used as it is, and the rest is computed once. A claim may use `code`, `n`,
    `k`, `distance`, `witness`, `enumerators`, `joint`, `profile`, `trellis` and `random`. The other
    members serve the built-in claims, and may change.

    Args:
        code: A stabilizer or subsystem code.
        graph_limit: A graph that is not given is built only if it has at most this many edges.
        **stored: What to examine in place of computed values: `graphs`, `profiles` and
            `span_forms` (each a mapping from the kind of trellis), `enumerators` (the counts of A
            and of B), `distance` and `witness`.

    Raises:
        InputError: `code` is not a code, or it has no trellis of a kind in `graphs`.

    Examples:
        >>> import qtgraph as qt
        >>> subject = qt.Subject(qt.StabilizerCode("XXXX,ZZZZ"))
        >>> subject.n, subject.k, subject.distance, subject.profile("multigoal").total_edges
        (4, 2, 2, 148)
    """

    def __init__(self, code: Code, *, graph_limit: int = 10_000, **stored: object) -> None:
        self.code = require_code(code)
        self.n, self.k = code.n, code.k
        self.is_subsystem = isinstance(code, SubsystemCode)
        self.graph_limit = graph_limit
        self.stored = Stored(**cast("dict[str, Any]", stored))
        for kind in self.stored.graphs:
            if kind not in code.kinds:
                raise InputError(f"The code has no trellis of the kind {kind!r}.")
        self._results: dict[object, Any] = {}

    def __repr__(self) -> str:
        return f"<Subject of {self.code!r}>"

    def with_graph_limit(self, edges: int) -> "Subject":
        """Return a subject that is given the same, and has computed nothing yet."""
        return Subject(self.code, graph_limit=edges, **vars(self.stored))

    @cached_property
    def enumerators(self) -> tuple[Counts, Counts]:
        """The counts by weight of S and of N."""
        from qtgraph.enumerators.weights import weight_enumerators

        a, b = self.stored.enumerators or (e.counts for e in weight_enumerators(self.code))
        return tuple(a), tuple(b)

    @cached_property
    def witness(self) -> str:
        """A logical operator of the least weight."""
        from qtgraph.distances.distance import distance_witness

        return distance_witness(self.code) if self.stored.witness is None else self.stored.witness

    @property
    def distance(self) -> int:
        """The distance: the one given, or else the weight of the witness."""
        if self.stored.distance is not None:
            return self.stored.distance
        return len(self.witness) - self.witness.count("I")

    def once(self, key: object, compute: Callable[[], _T]) -> _T:
        """Compute a value the first time that its key is asked for, so that claims share work."""
        if key not in self._results:
            self._results[key] = compute()
        result: _T = self._results[key]
        return result

    def joint(self, kind: str = "multigoal") -> JointCode:
        """Return the joint code of one kind of trellis.

        Args:
            kind: The kind of trellis, as in `build_trellis`.

        Returns:
            The group and its subgroup.

        Raises:
            Skip: The kind is a CSS kind, and the code is not CSS.
            InputError: The kind is unknown.

        Examples:
            >>> import qtgraph as qt
            >>> qt.Subject(qt.load("four-qubit")).joint().goals
            16
        """
        if kind.startswith("css") and not self.code.is_css:
            raise Skip("not CSS")
        return self.once(("joint", kind), lambda: self.code.joint(kind))

    def profile(self, kind: str = "multigoal") -> Profile:
        """Return the sizes of one trellis.

        Args:
            kind: The kind of trellis, as in `build_trellis`.

        Returns:
            The profile that was given, or else the computed one.

        Raises:
            Skip: The kind is a CSS kind, and the code is not CSS.
            InputError: The kind is unknown.

        Examples:
            >>> import qtgraph as qt
            >>> qt.Subject(qt.load("four-qubit")).profile().vertices
            (1, 4, 16, 64, 16)
        """
        if kind in self.stored.profiles:
            return self.stored.profiles[kind]
        return self.once(("profile", kind), lambda: profile(self.joint(kind)))

    def defined_joint(self, kind: str) -> JointCode:
        """Return the joint code as the definitions give it, which is what a trellis is held to."""
        self.joint(kind)
        return self.once("defined joints", lambda: defined_joints(self.code))[kind]

    def rank_profile(self, kind: str) -> Profile:
        """Return the sizes by the rank formula. Decisions on cost must not trust a record."""
        return self.once(("ranks", kind), lambda: rank_profile(self.defined_joint(kind)))

    def random(self) -> Random:
        """Return random numbers for a claim, so that what it finds can be repeated.

        Returns:
            A new generator, whose seed depends only on the code's group.

        Examples:
            >>> import qtgraph as qt
            >>> subject = qt.Subject(qt.load("four-qubit"))
            >>> subject.random().random() == subject.random().random()
            True
        """
        return Random(self.code.fingerprint)

    def has_graph(self, kind: str) -> bool:
        """Whether `trellis` gives this kind, rather than skip."""
        return kind in self.stored.graphs or self.rank_profile(kind).total_edges <= self.graph_limit

    def require_edges(self, edges: int) -> None:
        """Skip the claim rather than build a graph of more than `graph_limit` edges."""
        if edges > self.graph_limit:
            raise Skip(f"too large: over {self.graph_limit:,} edges")
        require_edges(edges, "The graph")

    def trellis(self, kind: str = "multigoal") -> "Trellis":
        """Return the graph of one trellis.

        Args:
            kind: The kind of trellis, as in `build_trellis`.

        Returns:
            The networkx graph that was given, or else the minimal trellis.

        Raises:
            Skip: The graph has over `graph_limit` edges, or the code has no trellis of this kind.
            InputError: The kind is unknown.

        Examples:
            >>> import qtgraph as qt
            >>> qt.Subject(qt.load("four-qubit")).trellis()
            <trellis of 101 vertices and 148 edges>
        """
        graph = self._graph(kind)
        if isinstance(graph, PackedTrellis):
            return self.once(("trellis", kind), graph.to_graph)
        return graph

    def layered(self, kind: str = "multigoal") -> Layered:
        """Return the same graph as lists, which is how the built-in claims examine it."""
        return self.once(("layered", kind), lambda: read(self._graph(kind)))

    def _graph(self, kind: str) -> "Trellis | PackedTrellis":
        if kind in self.stored.graphs:
            return self.once(("graph", kind), lambda: self.stored.graphs[kind])
        if not self.graph_limit:
            raise Skip("no graph")
        sizes, joint = self.rank_profile(kind), self.joint(kind)
        self.require_edges(sizes.total_edges)
        return self.once(("graph", kind), lambda: pack(joint, span_form(joint)))
