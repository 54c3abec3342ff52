"""A whole record as rows and as JSON, and back. Damage raises ValueError.

To add a part, write its class and list it in `PARTS`. Once a revision has added its columns,
the catalog, `db check`, `show --json`, `export` and `import` then handle it.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from qtgraph.codes.code import Code
from qtgraph.codes.size import MAX_QUBITS
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.record import Omission, Record, text
from qtgraph.record.attachments import Certificate, Notes
from qtgraph.record.numbers import Distance, Enumerators, Equivalence, PartialEnumerators
from qtgraph.record.part import Json, Part, Row, Rows, Values
from qtgraph.record.trellises import Orders, SpanForms, Trellises, Verdicts

#: A fingerprint, and whether the code is a subsystem code.
Identity = tuple[str, bool]


def identity(code: Code) -> Identity:
    return code.fingerprint, isinstance(code, SubsystemCode)


class _Code(Part):
    """The code itself, its names, and the version of qtgraph that computed the record."""

    def to_rows(self, record: Record, rows: Rows) -> None:
        rows.code.update(code_columns(record.code), version=record.version)

    def from_rows(self, rows: Rows, code: Code) -> Values:
        names = (str(row["name"]) for row in rows["names"] if row["name"] != code.name)
        return {"version": str(rows.code["version"]), "aliases": tuple(names)}

    def to_json(self, record: Record) -> Json:
        names = {"name": record.name, "aliases": list(record.aliases)}
        rest = {"generators": list(record.code.generators), "version": record.version}
        return (
            names | code_columns(record.code) | rest | {"check_weights": list(record.check_weights)}
        )

    def from_json(self, item: Json, code: Code) -> Values:
        return {"version": text.get(item, "version", str)}


def code_columns(code: Code) -> Row:
    fingerprint, subsystem = identity(code)
    sizes = {"n": code.n, "k": code.k, "css": code.is_css}
    return sizes | {"subsystem": subsystem, "fingerprint": fingerprint}


def decode_code(code: Row, name: Row) -> Code:
    """Return a stored code, with the generators of one of its names."""
    n, generators = text.get(code, "n", int), text.get(name, "generators", str)
    # With no generator to compare it with, a damaged length could claim any amount of memory.
    if n < 1 or (not generators and n > MAX_QUBITS):
        raise ValueError(f"its length is {n}")
    kind = SubsystemCode if code["subsystem"] else StabilizerCode
    return kind(generators, name=str(name["name"]), n=n)


class _Omissions(Part):
    """The parts that were too large, each with the limits under which it was tried."""

    def to_rows(self, record: Record, rows: Rows) -> None:
        rows["omissions"].extend(
            {"part": part, **omission._asdict(), "max_memory": min(omission.max_memory, 2**63 - 1)}
            for part, omission in record.omitted.items()
        )

    def from_rows(self, rows: Rows, code: Code) -> Values:
        return {"omitted": {str(r["part"]): _omission(r, r["reason"]) for r in rows["omissions"]}}

    def to_json(self, record: Record) -> Json:
        return {"omitted": {part: omission.reason for part, omission in record.omitted.items()}}

    def to_export(self, record: Record) -> Json:
        under = {
            part: {"max_memory": memory, "max_seconds": None if math.isinf(time) else time}
            for part, (_, memory, time) in record.omitted.items()
        }
        return self.to_json(record) | {"omitted_under": under}

    def from_json(self, item: Json, code: Code) -> Values:
        reasons, omitted = text.get(item, "omitted", dict), {}
        for part in reasons:
            if len(part) > 100 or text.UNSTORABLE.search(part):
                raise ValueError(f"{text.quoted(part)} is not a part of a record")
            under = text.get(text.get(item, "omitted_under", dict), part, dict)
            omitted[part] = _omission(under, text.get(reasons, part, str))
        return {"omitted": omitted}

    def check(self, record: Record) -> None:
        for part in PARTS:
            if part.required and part.is_known(record) == (part.name in record.omitted):
                raise ValueError(f"{part.name!r} must be either given or 'omitted'")


def _omission(limits: Row, reason: object) -> Omission:
    seconds = limits.get("max_seconds") or math.inf
    if not (isinstance(seconds, int | float) and seconds > 0):
        raise ValueError("'max_seconds' must be a positive number or null")
    return Omission(str(reason), max(text.get(limits, "max_memory", int), 0), float(seconds))


PARTS = (
    *(_Code(), Distance(), Trellises(), SpanForms(), Enumerators(), PartialEnumerators()),
    *(Equivalence(), Verdicts(), Orders(), Notes(), Certificate(), _Omissions()),
)


def graph_part(kind: str) -> str:
    """Return the name under which a graph is omitted."""
    return f"{kind} graph"


def blank(code: Code) -> Record:
    """Return the record of a code of which nothing is known."""
    return Record(code, {}, {}, (), {}, None, None, (), {})


def _from_parts(code: Code, parts: Iterable[Values]) -> Record:
    return replace(blank(code), **{key: value for part in parts for key, value in part.items()})


def to_rows(record: Record) -> Rows:
    """Write a record as rows, without ids, names and graphs."""
    rows = Rows({})
    for part in PARTS:
        part.to_rows(record, rows)
    return rows


def from_rows(rows: Rows, code: Code, *, span_forms: bool = True) -> Record:
    """Read the record of `code`. Its span forms take most of the time, and may be left out."""
    parts = (part for part in PARTS if span_forms or not isinstance(part, SpanForms))
    return _from_parts(code, (part.from_rows(rows, code) for part in parts))


def to_json(record: Record) -> Json:
    return {key: value for part in PARTS for key, value in part.to_json(record).items()}


def to_export(record: Record) -> Json:
    return {key: value for part in PARTS for key, value in part.to_export(record).items()}


def from_export(item: Json, code: Code) -> Record:
    """Read and check an exported record. It has no trellises and no verdicts yet."""
    record = _from_parts(code, (part.from_json(item, code) for part in PARTS))
    for part in PARTS:
        part.check(record)
    return record


@contextmanager
def noting(defects: list[str], what: str = "") -> Iterator[None]:
    """Note the ValueError of a damaged value as a defect, and go on."""
    try:
        yield
    except ValueError as error:
        defects.append(f"{what}: " * bool(what) + str(error).rstrip("."))


def salvage(rows: Rows, code: Code, defects: list[str]) -> Record:
    """Read the parts that can be read. Note the others, or else all contradictions, as defects."""
    values, before = [], len(defects)
    for part in PARTS:
        with noting(defects):
            values.append(part.from_rows(rows, code))
    record = _from_parts(code, values)
    for part in PARTS if len(defects) == before else ():
        with noting(defects):
            part.check(record)
    return record


def merged(old: Record, new: Record) -> Record:
    """Add to a record what another record of the same code knows better. Nothing is lost."""
    gains = {key: value for part in PARTS for key, value in part.gain(old, new).items()}
    record = replace(old, **gains, version=new.version) if gains else old
    known = [part.name for part in PARTS if part.name and part.is_known(record)]
    known += map(graph_part, record.graph_kinds)
    tried = {**old.omitted, **new.omitted}
    return replace(record, omitted={part: tried[part] for part in tried if part not in known})
