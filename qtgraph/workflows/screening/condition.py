"""A condition on codes, and the least work that decides it for one code."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple, Self

from qtgraph.algebra import pauli
from qtgraph.codes.code import Code
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.distances.distance import narrow
from qtgraph.errors import InputError, TooLargeError
from qtgraph.search.prepared import Prepared, prepare
from qtgraph.store.query.language import Term, parse, parse_expression

Value = int | Fraction

#: The share of the time limit that a find's exact distance gets, where no condition needs it.
CLOSING_SHARE = 0.1


class Facts(NamedTuple):
    """What a condition may ask about. Only the distance takes long to find."""

    n: int
    k: int
    weight: int
    css: bool = True
    subsystem: bool = False
    d: int = 0

    @classmethod
    def of(cls, code: Code) -> Self:
        weight = max((pauli.weight(row, code.n) for row in code.rows), default=0)
        return cls(code.n, code.k, weight, code.is_css, isinstance(code, SubsystemCode))


_FIELDS = {
    **{name: Term("number", attrgetter(name)) for name in ("n", "k", "d", "weight")},
    **{name: Term("truth", attrgetter(name)) for name in ("css", "subsystem")},
    "distance": Term("number", attrgetter("d")),
}


@dataclass(frozen=True)
class Condition:
    """The texts of --where and --best. It is tried at each whole d, so any expression will do."""

    where: str | None = None
    best: str | None = None
    #: Looks up further fields, whose values count as unknown.
    other_field: Callable[[str], Term] | None = None

    def __post_init__(self) -> None:
        _parsed(self)

    def value(self, facts: Facts) -> Value | None:
        """Return the value of --best, or 0 without it."""
        found: Value | None = _parsed(self)[1].value(facts)
        return found

    def verdicts(self, facts: Facts, least: Value | None = None) -> tuple[bool | None, ...]:
        """For each d from 0 to n, whether such a code passes, with a value of at least `least`."""
        return _verdicts(self, facts, least)


@lru_cache(16)
def _parsed(condition: Condition) -> tuple[Term, Term, list[str]]:
    """Return the two terms, and the fields in them whose values are unknown."""
    unknown = []

    def field(name: str) -> Term:
        if name.lower() in _FIELDS:
            return _FIELDS[name.lower()]
        if not condition.other_field:
            raise InputError(f"A search has no field {name!r}. Choose from {', '.join(_FIELDS)}.")
        unknown.append(name)
        return Term(condition.other_field(name).type, lambda _: None)

    where = parse("true" if condition.where is None else condition.where, field)
    best = parse_expression("0" if condition.best is None else condition.best, field, "--best")
    if best.type != "number":
        raise InputError(f"--best takes a number, such as d or k*d^2/n, not {condition.best!r}.")
    return where, best, unknown


@lru_cache(1 << 12)
def _verdicts(condition: Condition, facts: Facts, least: Value | None) -> tuple[bool | None, ...]:
    where, best, unknown = _parsed(condition)
    if unknown and "null" in str(condition.where).lower():
        # A field that is not yet computed would pass for one that is missing.
        return (False, *[None] * facts.n)

    def verdict(full: Facts) -> bool | None:
        passes: bool | None = where.value(full)
        if passes is not True:
            return passes if unknown else False
        value = best.value(full)
        return value is not None and (least is None or value >= least)

    return (False, *(verdict(facts._replace(d=d)) for d in range(1, facts.n + 1)))


class Verdict(NamedTuple):
    """Whether a code is proved to pass or to fail, or None; and a proved interval for d."""

    passes: bool | None
    lower: int
    upper: int


def judge(code: Code | Prepared, condition: Condition, seconds: float) -> Verdict:
    """Decide a condition, with at most about `seconds` of predicted work on the distance.

    >>> import qtgraph as qt
    >>> judge(qt.load("gross"), Condition("k > 12 and d > 9"), 1)
    Verdict(passes=False, lower=1, upper=144)
    """
    prepared = prepare(code)
    verdicts = condition.verdicts(Facts.of(prepared.code))
    return decide(prepared, verdicts, Verdict(None, 1, prepared.code.n), seconds)


def decide(
    prepared: Prepared,
    verdicts: tuple[bool | None, ...],
    known: Verdict,
    seconds: float,
    closing_seconds: float = 0,
) -> Verdict:
    """Narrow the interval until it has one verdict. If that is yes, try to close it."""
    _, lower, upper = known
    stuck = False
    while True:
        goal = next((d for d in range(lower, upper + 1) if verdicts[d] != verdicts[lower]), None)
        if stuck or (goal is None and not (closing_seconds and verdicts[lower] and lower < upper)):
            return Verdict(verdicts[lower] if goal is None else None, lower, upper)
        try:
            bounds = narrow(
                prepared, at_least=goal, work_seconds=seconds if goal else closing_seconds
            )
        except TooLargeError:
            stuck = True
            continue
        lower, upper = max(lower, bounds.lower), min(upper, bounds.upper)
        stuck = goal is None or lower < goal <= upper
