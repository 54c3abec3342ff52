"""From a code to its record. No step reads a clock, so a record is the same on any machine."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from qtgraph.codes.code import Code, require_code
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError, TooLargeError
from qtgraph.record import ENUMERATORS, BestOrder, Omission, Record, Verdict
from qtgraph.record.codec import PARTS, blank, graph_part, merged
from qtgraph.record.numbers import Distance, Equivalence
from qtgraph.record.part import Values
from qtgraph.runtime.limits import current_limits, limits
from qtgraph.store.query.fields import Sizes
from qtgraph.store.query.language import split_list
from qtgraph.trellis.layered import describe_size
from qtgraph.trellis.packed import PackedTrellis, pack, packed_cost
from qtgraph.trellis.profile import Profile, profile
from qtgraph.trellis.span import span_form
from qtgraph.version import __version__

if TYPE_CHECKING:
    from qtgraph.formats.entry import Entry

GRAPH_LIMIT = 10_000
MAX_SECONDS = 20.0
#: What `parts` may name, and what the record calls it. The profiles are always computed.
PART_NAMES = {"order": "best order"} | {
    n: n for n in ("enumerators", "distance", "class", "graphs")
}
# First terms can use up any budget, and each further weight costs many times the one before.
_SHARE_FOR_FIRST_TERMS = 0.1
# What earlier parts have used beyond this share of the limit is taken from the later ones.
_FREE_SHARE = 0.6
_NOT_ASKED = Omission("It was not asked for.", 0, math.inf)


@dataclass(frozen=True)
class Effort:
    """How far an analysis goes: the edges of one graph, the time of one part, and which parts."""

    graph_limit: int = GRAPH_LIMIT
    max_seconds: float = MAX_SECONDS
    parts: tuple[str, ...] = tuple(PART_NAMES.values())

    def __post_init__(self) -> None:
        if not self.graph_limit >= 0:
            raise InputError(f"The graph limit must be 0 or more edges, not {self.graph_limit}.")
        if not self.max_seconds > 0:
            raise InputError(f"The time limit must be above 0 seconds, not {self.max_seconds}.")

    @classmethod
    def of(cls, graph_limit: int, max_seconds: float, parts: str | Sequence[str] | None) -> Self:
        """Read the parts as a user names them. None means all."""
        names = [name.lower() for name in split_list(PART_NAMES if parts is None else parts)]
        if unknown := [name for name in names if name not in PART_NAMES]:
            raise InputError(f"Unknown part {unknown[0]!r}. The parts are {', '.join(PART_NAMES)}.")
        return cls(graph_limit, max_seconds, tuple(PART_NAMES[name] for name in names))

    @property
    def seconds(self) -> float:
        return min(self.max_seconds, current_limits().max_seconds)

    def graph_kinds(self, profiles: Mapping[str, Profile]) -> list[str]:
        limit = self.graph_limit * ("graphs" in self.parts)
        return [kind for kind, sizes in profiles.items() if limit and sizes.total_edges <= limit]

    def to_try(self, record: Record) -> list[str]:
        """List the parts that a record lacks, unless limits as large as these were too small."""
        kinds = [k for k in self.graph_kinds(record.profiles) if k not in record.graph_kinds]
        lacking = [one for one in _STEPS if one in self.parts and not _PARTS[one].is_known(record)]
        # A record of format 0001 has nothing in place of a part that was too large.
        partial = {"enumerators": record.first_terms, "distance": record.distance_lower}
        parts = [
            part
            for part in (*lacking, *map(graph_part, kinds))
            if not (tried := record.omitted.get(part))
            or not partial.get(part, True)
            or tried.max_memory < current_limits().max_memory
            or tried.max_seconds < self.seconds
        ]
        # Limits that were too small for those parts may have cut the search for an order short.
        again = record.best and not record.best.optimal and "best order" in self.parts
        return (
            ["best order", *parts]
            if again and {*parts} & {*_STEPS} & {*too_large(record)}
            else parts
        )


def too_large(record: Record) -> dict[str, Omission]:
    """Return the parts that were tried and left out."""
    return {part: why for part, why in record.omitted.items() if why.was_tried}


def analyze(
    code: Code,
    *,
    graph_limit: int = GRAPH_LIMIT,
    max_seconds: float = MAX_SECONDS,
    parts: str | Sequence[str] | None = None,
) -> Record:
    """Compute a code's record without storing it.

    The record has the code's trellises, enumerators, distance, class and best qubit order. A part
    that is too large is left out and named in `omitted`. The record then has the first terms of
    the enumerators, or a proved interval for the distance.

    Args:
        code: A stabilizer code or a subsystem code.
        graph_limit: Build and check each graph that has at most this many edges.
        max_seconds: The predicted time that each part may take on one core; all together take
            at most twice that. The `limits` in force apply too.
        parts: Compute only these of "distance", "class", "enumerators", "order" and "graphs".

    Returns:
        The record.

    Raises:
        InputError: If `code` is not a quantum code, a part is unknown, or a limit is out of range.

    Examples:
        >>> import qtgraph as qt
        >>> record = qt.analyze(qt.StabilizerCode("XXXX,ZZZZ"))
        >>> record.distance, record.enumerators["stabilizer"]
        (2, (1, 0, 0, 0, 3))
    """
    return examine(require_code(code), Effort.of(graph_limit, max_seconds, parts))[0]


def examine(
    code: Code, effort: Effort, known: Record | None = None
) -> tuple[Record, dict[str, PackedTrellis]]:
    """Return a code's record and its new graphs. What `known` has is kept; the rest is tried."""
    return Analysis(code, known, effort).finish()


class Analysis:
    """A record as it grows. All its parts share one prepared problem.

    It is also the code as the query fields read it: each part is then computed when a field first
    needs it. A part that is too large is unknown.

    >>> from qtgraph.codes.stabilizer import StabilizerCode
    >>> from qtgraph.store.query.fields import look_up
    >>> look_up("d")[1].value(Analysis(StabilizerCode("XXXX,ZZZZ")))
    2
    """

    def __init__(
        self, code: Code, known: Record | None = None, effort: Effort | None = None
    ) -> None:
        from qtgraph.search.prepared import prepare

        self._known, self._effort, self._spent = known, effort or Effort(), 0.0
        self.record = replace(known, version=__version__) if known else blank(code)
        self.prepared = prepare(code)
        self.prepared.orders += [best.order for best in self.record.orders.values()]
        #: Logical operators that the code's source gives.
        self.witnesses: Sequence[str] = ()
        self.names = (code.name or "", *self.record.aliases)
        self.subsystem, self.notes = isinstance(code, SubsystemCode), self.record.notes

    def finish(self) -> tuple[Record, dict[str, PackedTrellis]]:
        """Compute the parts that are asked for. Return the record and its new graphs."""
        parts, graphs = self._effort.to_try(self.record), dict[str, PackedTrellis]()
        if not self._known or set(parts) - set(_STEPS):
            self.record, graphs = with_trellises(self.record, self._effort)
        for part in filter(parts.__contains__, _STEPS):
            self._compute(part)
        if self._known:
            return merged(self._known, self.record), graphs
        skipped = {part: _NOT_ASKED for part in _STEPS if not _PARTS[part].is_known(self.record)}
        return replace(self.record, omitted=skipped | dict(self.record.omitted)), graphs

    def _compute(self, part: str) -> None:
        omitted = {other: why for other, why in self.record.omitted.items() if other != part}
        values: Values = {}
        seconds, budget = self._effort.seconds, self.prepared.budget
        budget.spent = charged = max(self._spent - _FREE_SHARE * seconds * 1e9, 0)
        with limits(max_seconds=seconds), budget.remainder(), _unless_too_large(part, omitted):
            _STEPS[part](self, values)
        self._spent += min(budget.spent - charged, seconds * 1e9)
        self.record = replace(self.record, **values, omitted=omitted)

    @cached_property
    def sizes(self) -> Mapping[str, Sizes]:
        code = self.record.code
        profiles = self.record.profiles or {kind: profile(code, kind) for kind in code.kinds}
        return {kind: Sizes.of(sizes) for kind, sizes in profiles.items()}

    @property
    def css(self) -> bool:
        return self.record.code.is_css

    def __getattr__(self, attribute: str) -> Any:
        whole = "enumerators" if attribute == "first_terms" else attribute
        for part in (name for name in _STEPS if whole in _PARTS[name].attributes):
            if part in replace(self._effort, parts=(part,)).to_try(self.record):
                self._compute(part)
        return getattr(self.record, attribute)


def _enumerators(job: Analysis, found: Values) -> None:
    from qtgraph.enumerators.weights import first_terms, weight_enumerators

    refusal = None
    try:
        pair = weight_enumerators(job.prepared)
    except TooLargeError as error:
        seconds = min(current_limits().max_seconds, 1e9) * _SHARE_FOR_FIRST_TERMS
        pair, refusal = first_terms(job.prepared, int(seconds * 1e9)), error
    counts = {of: one.counts for of, one in zip(ENUMERATORS, pair, strict=True)}
    if refusal and len(pair[0].counts) <= job.record.n:
        found["first_terms"] = counts
        raise refusal
    found.update(enumerators=counts, first_terms={})


def _distance(job: Analysis, found: Values) -> None:
    from qtgraph.distances.distance import narrow
    from qtgraph.search.interval import DistanceBounds

    record, known = job.record, None
    if record.distance_lower and record.distance_upper and record.upper_witness:
        interval = record.distance_lower, record.distance_upper
        known = DistanceBounds(*interval, record.upper_witness, record.distance_method or "")
    bounds = narrow(
        job.prepared,
        work_seconds=current_limits().nanoseconds_left / 1e9,
        known=known,
        witnesses=job.witnesses,
        enumerators=list(record.enumerators.values()) or None,
    )
    found.update(Distance.of(bounds.lower, str(bounds.witness), bounds.method))
    if not bounds.exact:
        raise TooLargeError(
            f"It is between {bounds.lower} and {bounds.upper} (a proof needs more time or memory; "
            f"the limit is {current_limits().max_seconds:g} seconds)."
        )


def _best_order(job: Analysis, found: Values) -> None:
    from qtgraph.trellis.order import best_known_order

    joint = job.record.code.joint("multigoal")
    order, sizes, optimal = best_known_order(joint, job.prepared.orders)
    given = job.record.profiles.get("multigoal") or profile(joint)
    if given.total_edges <= sizes.total_edges:
        order, sizes = tuple(range(joint.n)), given
    else:
        job.prepared.orders.append(order)
    totals = sizes.total_edges, sizes.total_vertices, sizes.width
    best = BestOrder(order, *totals, optimal, given.total_edges)
    found["orders"] = {**job.record.orders, "multigoal": best}


def _class(job: Analysis, found: Values) -> None:
    from qtgraph.equivalence.canonical import code_class

    own = code_class(job.record.code)
    found.update(code_class=own.key, class_method=Equivalence.METHOD)
    found.update(automorphisms=own.automorphisms)


#: How each part is computed. A step adds attributes to `found`. If the part is too large, it adds
#: what it did learn, and then raises TooLargeError. Later steps use what earlier ones found.
_STEPS: dict[str, Callable[[Analysis, Values], None]] = {
    "best order": _best_order,
    "enumerators": _enumerators,
    "distance": _distance,
    "class": _class,
}
_PARTS = {part.name: part for part in PARTS}


def with_trellises(record: Record, effort: Effort) -> tuple[Record, dict[str, PackedTrellis]]:
    """Build and check a record's trellises, with the graphs of its `graph_kinds` at least."""
    from qtgraph.verify.default_checks import standard_checks
    from qtgraph.verify.subject import Subject

    code = record.code
    joints = {kind: code.joint(kind) for kind in code.kinds}
    forms = {kind: span_form(joint) for kind, joint in joints.items()}
    profiles = {kind: Profile.of(form) for kind, form in forms.items()}
    wanted = {*record.graph_kinds, *effort.graph_kinds(profiles)}
    graphs, omitted = {}, dict(record.omitted)
    for kind in filter(wanted.__contains__, code.kinds):
        if (cost := packed_cost(profiles[kind])).fits:
            graphs[kind] = pack(joints[kind], forms[kind])
            omitted.pop(graph_part(kind), None)
        else:
            with _unless_too_large(graph_part(kind), omitted):
                cost.require(f"It would have {describe_size(profiles[kind].total_edges)} edges")
    outcomes = standard_checks(Subject(code, graphs=graphs, profiles=profiles))
    claims = tuple(Verdict(found.id, found.verdict, found.detail) for found in outcomes)
    trellises: Values = {"profiles": profiles, "span_forms": forms, "graph_kinds": tuple(graphs)}
    return replace(record, **trellises, claims=claims, omitted=omitted), graphs


@contextmanager
def _unless_too_large(part: str, omitted: dict[str, Omission]) -> Iterator[None]:
    try:
        yield
    except TooLargeError as error:
        allowed = current_limits()
        omitted[part] = Omission(error.reason, allowed.max_memory, float(allowed.max_seconds))


def mismatches(entry: "Entry", record: Record) -> list[str]:
    """Say where a record contradicts what the code's source declares."""
    counts = (record.enumerators or record.first_terms).get("stabilizer")
    lower, upper = record.distance_lower, record.distance_upper
    found = entry.interval_mismatches(lower, upper) if lower and upper else []
    return found + entry.mismatches(record.code, None, counts)
