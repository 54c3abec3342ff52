"""Conditions and fields in SQL, as far as SQL is exact.

Each expression gives the true value or NULL. It is NULL where the value is unknown, might pass 64
bits, or has no form in SQL. Logic keeps that promise, so only the codes for which a condition is
false are dropped unread.
"""

import operator
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Boolean, and_, case, cast, false, func, literal, or_, select
from sqlalchemy import null as sql_null

from qtgraph.record.numbers import Equivalence
from qtgraph.record.text import UNSTORABLE
from qtgraph.store.database import FIRST_FORMAT, TABLE_FORMATS
from qtgraph.store.models import CodeRow, NameRow, NoteRow, OrderRow, TrellisRow
from qtgraph.store.query.fields import SLACKS
from qtgraph.store.query.language import COMPARISONS, Term
from qtgraph.verify.size_bounds import BOUNDS

UNKNOWN = cast(sql_null(), Boolean)
#: The class of a code, unless another version of the canonical form gave it.
CLASS = case((CodeRow.class_method == Equivalence.METHOD, CodeRow.code_class))

# Larger values are rare in a large catalog, and are left to Python.
_MOST_QUBITS, _MOST_DIGITS, _LONGEST_BOUNDED = 1 << 12, 12, 12
# SQLite's parser has a short stack.
_MOST_STEPS = 12


class _NoSqlError(Exception):
    """A term has no exact form in SQL."""


class _Whole(NamedTuple):
    """An integer in SQL, and a bound on its absolute value."""

    sql: Any
    most: int

    def apply(self, operation: Any, other: "_Whole") -> "_Whole":
        if operation is operator.mul and (self is _ONE or other is _ONE):
            return other if self is _ONE else self
        most = self.most * other.most if operation is operator.mul else self.most + other.most
        return _whole(operation(self.sql, other.sql), most)

    def times(self, other: "_Whole") -> "_Whole":
        return self.apply(operator.mul, other)


def _whole(sql: Any, most: int) -> _Whole:
    if most >> 63:
        raise _NoSqlError
    return _Whole(cast(sql, BigInteger) if isinstance(sql, int) else sql, max(most, 1))


_ONE = _whole(1, 1)
#: A numerator, and a positive denominator.
_Ratio = tuple[_Whole, _Whole]


class Translation:
    """Writes terms as SQL on the table `codes`, for a catalog of one format."""

    def __init__(self, format: str) -> None:
        self._format = format

    def truth(self, term: Term, steps: int = 0) -> Any:
        if steps > _MOST_STEPS or self._format == FIRST_FORMAT or term.is_constant:
            return UNKNOWN
        if term.name == "best.optimal":
            return _owned(OrderRow, "multigoal", OrderRow.optimal)
        if term.name:
            return getattr(CodeRow, term.name)
        if term.signs[0] in ("and", "or", "not"):
            parts = [self.truth(part, steps + 1) for part in term.operands]
            return (
                ~parts[0] if "not" in term.signs else (or_ if "or" in term.signs else and_)(*parts)
            )
        return and_(*(self._compared(*link) for link in term.comparisons))

    def value(self, term: Term) -> Any:
        """Write a numeric field. A text is only there to be tested for NULL."""
        with suppress(_NoSqlError):
            if term.name and self._format != FIRST_FORMAT:
                return CLASS if term.name == "class" else _field(term.name).sql
        return UNKNOWN

    def _compared(self, left: Term, sign: str, right: Term) -> Any:
        holds = COMPARISONS[sign]
        if right.type == "null" and holds is operator.eq:
            return case((self.value(left).is_not(None), false()))
        with suppress(_NoSqlError):
            if left.type == right.type == "number":
                (a, b), (c, d) = _ratio(left, 0), _ratio(right, 0)
                return holds(a.times(d).sql, c.times(b).sql)
            if right.type == "text" and right.is_constant and sign in ("=", "==", "~"):
                return case((self._differs(left.name, sign, right.value(None)[0]), false()))
        return UNKNOWN

    def _differs(self, field: str, sign: str, text: str) -> Any:
        """Be true only where a field cannot match. LIKE may ignore case, so it proves no match."""
        if UNSTORABLE.search(text) or len(text) > 1000 or (sign == "~" and {*text} & {*"[\\"}):
            raise _NoSqlError

        def matches(column: Any) -> Any:
            pattern = text.replace("*", "%").replace("?", "_")
            return column.like(pattern) if sign == "~" else column == text

        if field == "class":
            return ~matches(CLASS)
        if field == "name":
            return CodeRow.id.not_in(select(NameRow.code_id).where(matches(NameRow.name)))
        if field.startswith("note.") and self._format >= TABLE_FORMATS["notes"]:
            these = NoteRow.key == field.removeprefix("note."), matches(NoteRow.value)
            return CodeRow.id.not_in(select(NoteRow.code_id).where(*these))
        raise _NoSqlError


def _ratio(term: Term, steps: int) -> _Ratio:
    if term.name:
        return _field(term.name), _ONE
    if term.is_constant and (value := term.value(None)) is not None:
        top, bottom = Fraction(value).as_integer_ratio()
        return _whole(top, abs(top)), _ONE if bottom == 1 else _whole(bottom, bottom)
    if (steps := steps + len(term.signs)) > _MOST_STEPS or term.is_constant:
        raise _NoSqlError
    a, b = _ratio(term.operands[0], steps)
    for sign, operand in zip(term.signs, term.operands[1:], strict=True):
        c, d = _ratio(operand, steps)
        if sign in ("+", "-"):
            operation = operator.add if sign == "+" else operator.sub
            a, b = a.times(d).apply(operation, c.times(b)), b.times(d)
        elif sign == "*":
            a, b = a.times(c), b.times(d)
        elif sign == "/":
            a, b = a.times(d), b.times(c._replace(sql=case((c.sql > 0, c.sql))))
        elif sign == "^" and operand.is_constant and (power := operand.value(None)) in (1, 2, 3, 4):
            a, b = (reduce(_Whole.times, [one] * power) for one in (a, b))
        else:
            raise _NoSqlError
    return a, b


def _field(name: str) -> _Whole:
    if name in ("n", "k", "distance", "distance_lower", "distance_upper"):
        return _Whole(_small(getattr(CodeRow, name), _MOST_QUBITS), _MOST_QUBITS)
    if name == "automorphisms":
        return _Whole(case((CLASS.is_not(None), _count(CodeRow.automorphisms))), 10**_MOST_DIGITS)
    if name in SLACKS:
        bound, measure = SLACKS[name]
        short = [(n, k) for n in range(_LONGEST_BOUNDED, 0, -1) for k in range(n + 1)]
        largest = {n * n + k: BOUNDS[bound].largest(n, k) for n, k in short}
        lookup = case(largest, value=CodeRow.n * _small(CodeRow.n, _MOST_QUBITS) + CodeRow.k)
        most = _Whole(case((~CodeRow.subsystem, lookup)), max(largest.values()))
        return most.apply(operator.sub, _field(measure))
    kind, _, measure = name.rpartition(".")
    model: Any = OrderRow if kind == "best" else TrellisRow
    width, vertices, edges = (
        (model.width_after, model.vertices_after, model.edges_after)
        if kind == "best"
        else (model.width, model.vertex_count, model.edge_count)
    )
    sizes = {
        "width": (_small(width, _MOST_QUBITS), _MOST_QUBITS),
        "widest": (cast(literal(1), BigInteger).bitwise_lshift(case((width < 40, width))), 1 << 40),
        "vertices": (_count(vertices), 10**_MOST_DIGITS),
        "edges": (_count(edges), 10**_MOST_DIGITS),
        "operations": (2 * _count(edges) - _count(vertices), 2 * 10**_MOST_DIGITS),
    }
    if measure not in sizes:
        raise _NoSqlError
    sql, most_size = sizes[measure]
    return _Whole(_owned(model, "multigoal" if kind in ("", "best") else kind, sql), most_size)


def _owned(model: Any, kind: str, value: Any) -> Any:
    return select(value).where(model.code_id == CodeRow.id, model.kind == kind).scalar_subquery()


def _small(column: Any, most: int) -> Any:
    return case((column <= most, cast(column, BigInteger)))


def _count(column: Any) -> Any:
    return case((func.length(column) <= _MOST_DIGITS, cast(column, BigInteger)))
