"""Selects and sorts stored codes. SQL drops what it can prove unwanted, and the rest is read."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sqlalchemy import select

from qtgraph.codes.code import Code
from qtgraph.errors import InputWarning, TooLargeError
from qtgraph.record import ENUMERATORS, text
from qtgraph.record.attachments import Notes
from qtgraph.record.codec import decode_code
from qtgraph.record.numbers import (
    Distance,
    Enumerators,
    Equivalence,
    PartialEnumerators,
    first_terms_json,
)
from qtgraph.record.part import Rows
from qtgraph.record.trellises import read_order
from qtgraph.runtime.limits import current_limits, limits
from qtgraph.store import reading
from qtgraph.store.database import Database, format_of
from qtgraph.store.models import CodeRow, EnumeratorRow, NameRow, NoteRow, OrderRow, TrellisRow
from qtgraph.store.query.fields import BASIC_FIELDS, FIELDS, Sizes, Summary, cases, look_up
from qtgraph.store.query.language import Term, parse, parse_expression, split_list
from qtgraph.store.query.sql import Translation

#: Expressions, in a list or joined by commas.
Expressions = str | Sequence[str]

_SECONDS_FOR_A_CLASS = 20


class Query:
    """A condition, expressions to sort by such as "-k*d^2/n,edges", and expressions to show.

    A minus sorts downwards, an open distance counts as its lower bound, and an unknown value comes
    last. Without `sort` the oldest comes first. `distinct` keeps the first code of each class.
    """

    def __init__(
        self,
        where: str | None = None,
        sort: Expressions | None = None,
        distinct: bool = False,
        columns: Expressions | None = None,
    ) -> None:
        self._distinct = distinct
        #: The fields that it names, in their usual spelling.
        self.fields: list[str] = []
        self.condition = None if where is None else parse(where, self.field, cases=cases)
        #: The keys of `sort` that are more than a field, as written.
        self.formulas: list[str] = []
        self._order = [self._key(key) for key in (split_list(sort) if sort is not None else ())]
        self.columns = {} if columns is None else self.terms(columns)

    def field(self, name: str) -> Term:
        name, term = look_up(name)
        self.fields += [name] * (name not in self.fields)
        return replace(term, name=name)

    def terms(self, texts: Expressions, option: str = "--columns") -> dict[str, Term]:
        return {one: parse_expression(one, self.field, option, cases) for one in split_list(texts)}

    def _key(self, key: str) -> tuple[Callable[[Summary], Any], bool]:
        plain = key.removeprefix("-")
        term, downwards = parse_expression(plain, self.field, "--sort", cases), plain != key
        if downwards and term.type == "number" and {"+", "-"} & {*term.signs}:
            # The minus of -k + n belongs to k alone.
            term, plain, downwards = parse_expression(key, self.field, "--sort"), key, False
        self.formulas += [plain] * (not term.name)

        def place(code: Summary) -> Any:
            possible = cases(code) if term.value(code) is None else ()
            ends = [term.value(one) for one in (possible or [code])]
            return None if None in ends or () in ends else (ends[0], ends[-1])

        return place, downwards

    def run(self, database: Database) -> list[Summary]:
        with database.transaction() as connection:
            candidates = select(CodeRow.id).order_by(CodeRow.id)
            if self.condition:
                translation, whole = Translation(format_of(connection)), self.condition
                # The database tests separate conditions only until one of them fails.
                for part in whole.operands if "and" in whole.signs else [whole]:
                    candidates = candidates.where(translation.truth(part).is_not(False))
            ids = connection.scalars(candidates).all()
        found, unknown = [], 0
        for code in self.summaries(database, ids):
            verdict = self.keeps(code)
            found += [code] if verdict else []
            unknown += verdict is None
        warn_of_unknown(unknown)
        for place, downwards in reversed(self._order):
            places = {code.id: place(code) for code in found}
            known = [code for code in found if places[code.id] is not None]
            known.sort(key=lambda code: places[code.id], reverse=downwards)
            found = known + [code for code in found if places[code.id] is None]
        return _first_of_each_class(database, found) if self._distinct else found

    def keeps(self, code: object) -> bool | None:
        """Whether a code meets the condition. None means that what is stored does not decide."""
        return self.condition.value(code) if self.condition else True

    def summaries(self, database: Database, ids: Iterable[int]) -> Iterator[Summary]:
        """Read what the query's fields need of some codes."""
        kinds = {"multigoal", *(name.partition(".")[0] for name in self.fields if "." in name)}
        for chunk in reading.chunks(ids):
            yield from _summaries(database, chunk, kinds)


def warn_of_unknown(codes: int) -> None:
    if codes:
        message = (
            f"Codes left out because it is unknown whether they meet the condition: {codes:,}."
        )
        warnings.warn(message, InputWarning, stacklevel=4)


def class_key(code: Code) -> str | None:
    """Compute the class of a code that has none on record, unless that takes too long."""
    from qtgraph.equivalence.canonical import code_class

    seconds = min(_SECONDS_FOR_A_CLASS, current_limits().max_seconds)
    with suppress(TooLargeError), limits(max_seconds=seconds):
        return code_class(code).key
    return None


def unrecorded_classes(database: Database, ids: Iterable[int]) -> dict[int, str | None]:
    """Compute the classes of stored codes, as an older catalog needs, if they were never tried."""
    keys = {}
    for rows in reading.stream(database, ids):
        if not any(row["part"] == Equivalence.name for row in rows["omissions"]):
            keys[rows.code["id"]] = class_key(reading.code_of(database, rows))
    return keys


def _first_of_each_class(database: Database, codes: list[Summary]) -> list[Summary]:
    computed = unrecorded_classes(database, [code.id for code in codes if not code.code_class])
    firsts: dict[str | int, Summary] = {}
    for code in codes:
        firsts.setdefault(code.code_class or computed.get(code.id) or code.id, code)
    if unknown := sum(isinstance(key, int) for key in firsts):
        message = f"Codes whose class is unknown are all kept, and may be equivalent: {unknown:,}."
        warnings.warn(message, InputWarning, stacklevel=3)
    return list(firsts.values())


def _summaries(database: Database, ids: Sequence[int], kinds: Iterable[str]) -> Iterator[Summary]:
    counts = (TrellisRow.vertex_count, TrellisRow.edge_count, TrellisRow.operation_count)
    query = select(TrellisRow.code_id, TrellisRow.kind, TrellisRow.width, *counts)
    query = query.where(TrellisRow.code_id.in_(ids), TrellisRow.kind.in_(sorted(kinds)))
    trellises = defaultdict(list)
    with database.transaction() as connection:
        found = reading.fetch(connection, ids, (NameRow, OrderRow, NoteRow))
        for code_id, *row in connection.execute(query):
            trellises[code_id].append(row)
    for id in filter(found.__contains__, ids):
        with reading.decoding(database, found[id].label):
            summary = _summary(found[id], trellises[id])
        yield summary


_SMALL_PARTS = (Distance(), Equivalence(), PartialEnumerators(), Notes())


def _summary(rows: Rows, trellises: Iterable[Sequence[Any]]) -> Summary:
    code, names = rows.code, tuple(str(row["name"]) for row in rows["names"])
    sizes = {kind: Sizes(width, *map(text.read_integer, rest)) for kind, width, *rest in trellises}
    if not names or "multigoal" not in sizes:
        raise ValueError("its name or its multigoal trellis is missing")
    # Each is used as an exponent, so a wild one must not get through.
    small = (code["n"], code["k"], *(one.width for one in sizes.values()))
    if not all(isinstance(number, int) and 0 <= number < 2**20 for number in small):
        raise ValueError("its parameters are unreadable")
    best = None
    for row in (row for row in rows["orders"] if row["kind"] == "multigoal"):
        measured = row.get("width_after") is not None
        best = read_order(row, None if measured else decode_code(code, rows["names"][0]))
    values = {k: v for part in _SMALL_PARTS for k, v in part.from_rows(rows, None).items()}
    del values["witness"], values["upper_witness"], values["class_method"]
    words = filter(None, text.get(rows["names"][0], "generators", str).split(","))
    values["check_weights"] = tuple([len(word) - word.count("I") for word in words])
    flags = bool(code["css"]), bool(code["subsystem"])
    return Summary(code["id"], names, code["n"], code["k"], *flags, sizes, best=best, **values)


def summary_documents(database: Database, codes: Iterable[Summary]) -> Iterator[dict[str, Any]]:
    """Yield each code's fields with its other names and its enumerators, for JSON or a table."""
    for chunk in reading.chunks(codes):
        stored: dict[int, Rows] = defaultdict(lambda: Rows({}))
        with database.transaction() as connection:
            for row in reading.rows_where(connection, EnumeratorRow.code_id, [c.id for c in chunk]):
                stored[row["code_id"]]["enumerators"].append(row)
        for code in chunk:
            with reading.decoding(database, code.names[0]):
                known = Enumerators().from_rows(stored[code.id], None)["enumerators"]
            yield {name: term.value(code) for name, term in BASIC_FIELDS.items()} | {
                "name": code.names[0],
                "aliases": list(code.names[1:]),
                "enumerators": {of: known.get(of) for of in ENUMERATORS},
                "first_terms": first_terms_json(code.first_terms),
                "distance_lower": code.distance_lower,
                "distance_upper": code.distance_upper,
                "distance_method": code.distance_method,
                "class": code.code_class,
                "automorphisms": code.automorphisms,
                "check_weights": code.check_weights,
                "max_check_weight": FIELDS["max_check_weight"].value(code),
                "best": code.best and code.best.to_json(),
                "notes": code.notes,
            }
