"""The stored code that is least in a field, for each n, k and distance."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import Text, cast, func, literal_column, select

from qtgraph.equivalence.mass import labelled_codes, map_count
from qtgraph.errors import InputError, InputWarning
from qtgraph.store import reading
from qtgraph.store.class_counts import Parameters, read_class_counts, stored_classes
from qtgraph.store.database import Database, format_of
from qtgraph.store.location import Db, default_db
from qtgraph.store.models import CodeRow, NameRow
from qtgraph.store.query.fields import Summary
from qtgraph.store.query.listing import Query, warn_of_unknown
from qtgraph.store.query.sql import CLASS, Translation
from qtgraph.store.upgrade import open_database

DEFAULT_FIELD = "best.edges"

# The fields that are the same for all members of a class.
_INVARIANTS = {
    *("n", "k", "distance", "distance_lower", "distance_upper"),
    *("class", "automorphisms", "subsystem"),
}
# The trellises whose sizes local Cliffords leave alone, by the first part of a field's name.
_KINDS = {"": "multigoal", "best": "multigoal"} | {
    kind: kind for kind in ("multigoal", "stabilizer", "normalizer", "complete")
}
_MEASURES = ("edges", "vertices", "operations", "width", "widest")
_MOST_QUBITS = 12


@dataclass(frozen=True)
class TableEntry:
    """The stored [[n,k,d]] code that is least in some field. `table` returns a list of these.

    Args:
        n: The number of qubits.
        k: The number of logical qubits.
        distance: The exact distance.
        codes: How many stored codes have these parameters and meet the condition.
        least: The least value of the field among them, or None if none has a value.
        name: The name of the oldest code with that value.
        complete: Whether the catalog has every class of stabilizer codes with these parameters.
        proved: Whether it is proved that no such stabilizer code, in any order of its qubits, meets
            the condition and has a smaller value.

    Examples:
        >>> TableEntry(4, 2, 2, codes=1, least=148, name="four", complete=True, proved=True).least
        148
    """

    n: int
    k: int
    distance: int
    codes: int
    least: int | None
    name: str | None
    complete: bool
    proved: bool


def table(
    db: Db | None = None, *, least: str = DEFAULT_FIELD, where: str | None = None
) -> list[TableEntry]:
    """Find the stored code that is least in a field, for each n, k and distance.

    Codes whose distance is not known exactly are left out, with a warning.

    Args:
        db: The catalog. The default is QTGRAPH_DB, or else `qtgraph.db`.
        least: Any numeric field of the query language.
        where: A condition that the codes must meet, as in "k >= 1".

    Returns:
        The entries, in order of n, k and distance.

    Raises:
        InputError: If the field or the condition cannot be read.
        CatalogError: If the catalog does not exist or cannot be read.

    Examples:
        >>> from qtgraph.workflows.classify import classify
        >>> _ = classify(4, 2, min_distance=2, db="small.db")
        >>> [(entry.name, entry.least, entry.proved) for entry in table("small.db")]
        [('n4-k2-d2-1', 148, True)]
    """
    request = TableRequest(least, where)
    with open_database(default_db() if db is None else db, create=False) as database:
        return request.entries(database)


class _Group(NamedTuple):
    """Stored codes that agree in all that the table needs. The oldest stands for them all."""

    first: Summary
    ids: Sequence[int]


class TableRequest:
    """A field to minimise and a condition, both checked before a catalog is opened."""

    def __init__(self, least: str = DEFAULT_FIELD, where: str | None = None) -> None:
        self.query = Query(where)
        self.conditions = set(self.query.fields)
        self.term = self.query.field(least)
        self.field = self.term.name
        if self.term.type != "number":
            raise InputError(
                f"The field {self.field!r} is not a number, so no code is least in it."
            )
        self.value: Callable[[Summary], int | None] = self.term.value

    def entries(self, database: Database) -> list[TableEntry]:
        """Make the table. An entry is proved by the whole catalog, whatever the condition keeps."""
        cells, everything = (defaultdict[Parameters, list[_Group]](list) for _ in range(2))
        doubtful = unknown = 0
        for group in self._groups(database):
            code, verdict = group.first, self.query.keeps(group.first)
            doubtful += len(group.ids) * (verdict is None)
            unknown += len(group.ids) * bool(verdict and code.distance is None)
            if code.distance:
                everything[code.n, code.k, code.distance] += [group] * (not code.subsystem)
                cells[code.n, code.k, code.distance] += [group] * bool(verdict)
        warn_of_unknown(doubtful)
        if unknown:
            message = f"Codes left out because their exact distance is unknown: {unknown:,}."
            warnings.warn(message, InputWarning, stacklevel=3)
        complete, entries = _complete_cells(database), []
        for cell in sorted(filter(cells.get, cells)):
            valued = [code for code, _ in cells[cell] if self.value(code) is not None]
            best = min(valued, key=lambda code: (self.value(code), code.subsystem), default=None)
            least, name = (self.value(best), best.names[0]) if best else (None, None)
            proved = bool(
                best
                and cell in complete
                and not best.subsystem
                and least == self._lower_bound(database, self._rivals(database, everything[cell]))
            )
            codes = sum(len(group.ids) for group in cells[cell])
            entries.append(TableEntry(*cell, codes, least, name, cell in complete, proved))
        return entries

    def _groups(self, database: Database) -> list[_Group]:
        """Let SQL collect the codes that it knows to be alike, so that few need to be read."""
        with database.transaction() as connection:
            sql = Translation(format_of(connection))
            terms = [self.query.condition, self.query.field("best.optimal")]
            values = [sql.value(self.term), *(sql.truth(term) for term in terms if term)]
            keys = (CodeRow.n, CodeRow.k, CodeRow.distance, CodeRow.subsystem, *values)
            ids_as_text = func.aggregate_strings(cast(CodeRow.id, Text), ",")
            places = (literal_column(str(place), Text) for place in range(2, len(keys) + 2))
            found = connection.execute(select(ids_as_text, *keys).group_by(*places)).all()
        members: dict[int, Sequence[int]] = {}
        for joined, *key in found:
            ids = list(map(int, joined.split(",")))
            members |= {one: [one] for one in ids} if None in key else {min(ids): ids}
        firsts = self.query.summaries(database, sorted(members))
        return [_Group(first, members[first.id]) for first in firsts]

    def _rivals(self, database: Database, groups: list[_Group]) -> list[_Group]:
        """Drop the classes of which no member can meet the condition."""
        settled = set(_INVARIANTS)
        if all(code.best and code.best.optimal for code, _ in groups):
            settled |= {"best.edges", "best.optimal"}
        if self.conditions - settled == {"css"} and _shows_css(database, groups[0].first):
            settled.add("css")
        if self.conditions <= settled:
            return [group for group in groups if self.query.keeps(group.first)]
        return groups

    def _lower_bound(self, database: Database, rivals: list[_Group]) -> int | None:
        """Return the least value over these classes in all qubit orders, if that can be found."""
        optimal = all(code.best and code.best.optimal for code, _ in rivals)
        if self.field in _INVARIANTS or (self.field == DEFAULT_FIELD and optimal):
            values = (self.value(code) for code, _ in rivals)
            return min((value for value in values if value is not None), default=None)
        kind, _, measure = self.field.rpartition(".")
        if not rivals or kind not in _KINDS or measure not in _MEASURES:
            return None
        from qtgraph.trellis.ordering.subsets import least_size

        ids = sorted(id for group in rivals for id in group.ids)
        joints = (
            reading.code_of(database, rows).joint(_KINDS[kind])
            for rows in reading.stream(database, ids, [NameRow])
        )
        return min(least_size(batch, measure) for batch in reading.chunks(joints))


def _shows_css(database: Database, like: Summary) -> bool:
    """Whether each class with these parameters that has a CSS member is stored as a CSS code."""
    if like.n > 9:
        return False
    stored = select(CLASS, CodeRow.css).filter_by(n=like.n, k=like.k, distance=like.distance)
    with database.transaction() as connection:
        found = connection.execute(stored.where(~CodeRow.subsystem)).all()
    return not {key for key, _ in found} & _css_classes(like.n) - {key for key, css in found if css}


@lru_cache(1)
def _css_classes(n: int) -> set[str]:
    from qtgraph.equivalence.canonical import class_key
    from qtgraph.equivalence.classes import css_members

    return {class_key(n, rows) for rows in css_members(n)}


def _complete_cells(database: Database) -> set[Parameters]:
    """Return the parameters of which no class is missing."""
    classes, mass = Counter[Parameters](), Counter[tuple[int, int]]()
    for (n, k, distance), automorphisms, count in stored_classes(database, _MOST_QUBITS):
        classes[n, k, distance] += count
        mass[n, k] += count * (map_count(n) // automorphisms)
    known = read_class_counts(database)
    return {
        cell
        for cell, count in classes.items()
        if mass[cell[:2]] == labelled_codes(*cell[:2]) or known.get(cell) == count
    }
