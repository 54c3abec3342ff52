"""The fields that a listing can be filtered and sorted by. All are exact."""

import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from qtgraph.codes.code import KINDS
from qtgraph.errors import InputError
from qtgraph.record import BestOrder, parameters
from qtgraph.store.query.language import Number, Term
from qtgraph.trellis.profile import Profile
from qtgraph.verify.size_bounds import BOUNDS


class Sizes(NamedTuple):
    """A trellis's measures; `width` is log2 of its widest layer."""

    width: int
    vertices: int
    edges: int
    operations: int

    @classmethod
    def of(cls, sizes: Profile) -> Self:
        return cls(sizes.width, sizes.total_vertices, sizes.total_edges, sizes.operations)


@dataclass(frozen=True, slots=True)
class Summary:
    """A stored code's parameters and measures, under all its names, oldest first."""

    id: int
    names: tuple[str, ...]
    n: int
    k: int
    css: bool
    subsystem: bool
    #: Only the kinds that were asked for.
    sizes: Mapping[str, Sizes]
    # The rest are as in a Record.
    distance: int | None
    distance_lower: int | None
    distance_upper: int | None
    distance_method: str | None
    code_class: str | None
    automorphisms: int | None
    check_weights: tuple[int, ...]
    first_terms: Mapping[str, tuple[int, ...]]
    best: BestOrder | None
    notes: Mapping[str, str]


class Interval(NamedTuple):
    """The least and greatest value of an expression, over the distances that a code may have."""

    lower: Number
    upper: Number


Value = Number | Interval | str | None


class _WithDistance:
    def __init__(self, code: object, distance: int) -> None:
        self._code, self.distance = code, distance

    def __getattr__(self, attribute: str) -> object:
        return getattr(self._code, attribute)


def cases(code: Any) -> list[Any]:
    """Return the code with each distance that it may have, from the least on, if that is open."""
    if code.distance or not code.distance_lower:
        return []
    return [
        _WithDistance(code, d)
        for d in range(code.distance_lower, min(code.distance_upper, code.n) + 1)
    ]


def value_of(term: Term, code: Summary) -> Value:
    """Evaluate a column. A name is the oldest one, and an open distance may give an Interval."""
    value: Value | tuple[str, ...] = term.value(code)
    if isinstance(value, tuple):
        return next(iter(value), None)
    if value is None and (values := set(map(term.value, cases(code)))) and None not in values:
        return values.pop() if len(values) == 1 else Interval(min(values), max(values))
    return value


_MEASURES: dict[str, Callable[[Sizes], int]] = {
    "width": lambda sizes: sizes.width,
    "widest": lambda sizes: 1 << sizes.width,
    "vertices": lambda sizes: sizes.vertices,
    "edges": lambda sizes: sizes.edges,
    "operations": lambda sizes: sizes.operations,
}


def _measure(kind: str, name: str) -> Term:
    measure = _MEASURES[name]
    return Term("number", lambda code: measure(code.sizes[kind]) if kind in code.sizes else None)


def _slack(bound: str, name: str) -> Term:
    def slack(code: Summary) -> int | None:
        if code.subsystem:
            return None
        return BOUNDS[bound].largest(code.n, code.k) - _MEASURES[name](code.sizes["multigoal"])

    return Term("number", slack)


def _best(name: str) -> Term:
    def measure(code: Summary) -> int | None:
        if (best := code.best) is None:
            return None
        operations = 2 * best.edges - best.vertices
        return _MEASURES[name](Sizes(best.width, best.vertices, best.edges, operations))

    return Term("number", measure)


def _text(value: Callable[[Summary], str | None]) -> Term:
    return Term("text", lambda code: None if (text := value(code)) is None else (text,))


def _parameters(code: Summary) -> str:
    numbers = parameters(code.n, code.k, code.distance_lower, code.distance_upper)
    return numbers + " subsystem" * code.subsystem


#: Each slack's bound, and the measure that it bounds.
SLACKS = {
    "state_slack": ("state", "widest"),
    "wolf_slack": ("wolf", "widest"),
    "vertex_slack": ("vertex", "vertices"),
    "edge_slack": ("edge", "edges"),
    "operation_slack": ("operation", "operations"),
}
#: The fields that `list --json` and a CSV file give first, in this order.
BASIC_FIELDS = {
    "name": Term("text", lambda code: code.names),
    "n": Term("number", lambda code: code.n),
    "k": Term("number", lambda code: code.k),
    "distance": Term("number", lambda code: code.distance),
    "css": Term("truth", lambda code: code.css),
    "subsystem": Term("truth", lambda code: code.subsystem),
    **{name: _measure("multigoal", name) for name in _MEASURES},
    **{name: _slack(*sides) for name, sides in SLACKS.items()},
}
FIELDS = BASIC_FIELDS | {
    "distance_lower": Term("number", lambda code: code.distance_lower),
    "distance_upper": Term("number", lambda code: code.distance_upper),
    "distance_method": _text(lambda code: code.distance_method),
    "class": _text(lambda code: code.code_class),
    "automorphisms": Term("number", lambda code: code.automorphisms),
    "max_check_weight": Term("number", lambda code: max(code.check_weights, default=0)),
    "first_terms.max_weight": Term(
        "number", lambda code: len(code.first_terms["stabilizer"]) - 1 if code.first_terms else None
    ),
    **{f"best.{name}": _best(name) for name in _MEASURES},
    "best.optimal": Term("truth", lambda code: code.best and code.best.optimal),
    "best.order": _text(lambda code: code.best and " ".join(map(str, code.best.order))),
    "parameters": _text(_parameters),
}
_OTHER_NAMES = {
    "d": "distance",
    "weight": "max_check_weight",
    "check_weight": "max_check_weight",
    "check_weights": "max_check_weight",
    "first_terms": "first_terms.max_weight",
}


def look_up(name: str) -> tuple[str, Term]:
    """Return a field's usual name, and the field."""
    usual = _OTHER_NAMES.get(name.lower(), name.lower())
    if usual in FIELDS:
        return usual, FIELDS[usual]
    kind, _, measure = usual.rpartition(".")
    kind = kind.replace("_", "-")
    if kind == "note":
        return usual, Term("text", lambda c: (c.notes[measure],) if measure in c.notes else ())
    if kind in KINDS and measure in _MEASURES:
        return f"{kind}.{measure}", _measure(kind, measure)
    near = "".join(
        f"Did you mean {one}? " for one in difflib.get_close_matches(usual, FIELDS, 1, 0.7)
    )
    raise InputError(
        f"Unknown field {name[:40]!r}. {near}The fields are {', '.join(FIELDS)} and note.KEY. For "
        "another trellis, put its kind before a size, as in normalizer.edges. Text goes in quotes, "
        "as in name = 'steane'."
    )
