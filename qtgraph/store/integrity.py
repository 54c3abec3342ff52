"""Checks that a catalog is whole. Whether what it says is true is the verifier's question."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from sqlalchemy import Connection, func, inspect, select

from qtgraph.record import Record
from qtgraph.record.codec import code_columns, decode_code, noting, salvage
from qtgraph.record.part import Rows
from qtgraph.runtime.progress import task
from qtgraph.store import models, reading, results
from qtgraph.store.database import FIRST_FORMAT, DamagedError, Database, format_of, has_table
from qtgraph.store.graphs.reading import Graphs, StoredGraph, read_graphs
from qtgraph.store.location import Db, EmptyCatalogError
from qtgraph.store.searches import read_searches
from qtgraph.store.upgrade import open_database
from qtgraph.trellis.packed import PackedTrellis
from qtgraph.verify.outcome import Outcome
from qtgraph.verify.subject import Subject, Unreadable

_Bound = tuple[int, str]
_CODES_AT_ONCE = 100
#: The tables of the first format. Their columns are the first so many of today's.
_FIRST_COLUMNS = {"codes": 9, "orders": 6} | dict.fromkeys(
    ("names", "enumerators", "trellises", "verdicts", "omissions", "failures", "runs")
)
_GRAPH_COLUMNS = {
    "vertices": ["trellis_id", "vertex", "depth", "coset"],
    "edges": ["trellis_id", "source", "target", "parallel", "label"],
}


@dataclass(frozen=True)
class Health:
    codes: int
    problems: tuple[str, ...]
    #: Whether some rows belong to nothing.
    has_strays: bool = False


def check_catalog(db: Db) -> Health:
    """Check the file, the tables, and that no record lacks a part or contradicts itself."""
    problems: list[str] = []
    ids: list[int] = []
    strays: list[str] = []
    try:
        with open_database(db, create=False) as database:
            with database.transaction() as connection:
                problems += _file_problems(connection) or _table_problems(connection)
            if not problems:
                problems += (strays := list(_stray_rows(database)))
                ids = reading.all_ids(database)
                problems += _record_problems(database, ids)
    except (DamagedError, EmptyCatalogError) as error:
        problems.append(str(error))
    return Health(len(ids), tuple(problems), bool(strays))


def _file_problems(connection: Connection) -> list[str]:
    if connection.dialect.name != "sqlite":
        return []
    lines = connection.exec_driver_sql("PRAGMA integrity_check").scalars().all()
    return [] if lines == ["ok"] else [f"the file is damaged: {line}" for line in lines]


def _tables(connection: Connection) -> dict[str, list[str]]:
    """Return the columns of each table and view that the catalog's format has."""
    tables = {name: table.columns.keys() for name, table in models.Base.metadata.tables.items()}
    if format_of(connection) == FIRST_FORMAT:
        tables = {name: tables[name][:count] for name, count in _FIRST_COLUMNS.items()}
    return {name: tables[name] for name in tables if has_table(connection, name)} | _GRAPH_COLUMNS


def _table_problems(connection: Connection) -> list[str]:
    inspector, problems = inspect(connection), []
    tables = _tables(connection)
    for name, columns in tables.items():
        if not inspector.has_table(name):
            problems.append(f"the table {name} is missing")
        # A view cannot be inspected without its tables.
        elif not (problems and name in _GRAPH_COLUMNS):
            present = {column["name"] for column in inspector.get_columns(name)}
            problems += [f"the column {name}.{c} is missing" for c in columns if c not in present]
    return problems


def _stray_rows(database: Database) -> Iterator[str]:
    with database.transaction() as connection:
        inspector = inspect(connection)
        names = set(_tables(connection)).intersection(inspector.get_table_names())
        keys = [(name, key) for name in sorted(names) for key in inspector.get_foreign_keys(name)]
    for name, key in keys:
        column, owner = key["constrained_columns"][0], key["referred_table"]
        strays = f"FROM {name} t WHERE NOT EXISTS (SELECT 1 FROM {owner} o WHERE o.id = t.{column})"
        with database.transaction() as connection:
            count = connection.exec_driver_sql(f"SELECT count(*) {strays}").scalar()
        if count:
            yield f"{count:,} rows of {name} belong to no row of {owner}"


def _record_problems(database: Database, ids: list[int]) -> Iterator[str]:
    classes = _Classes(database)
    with task("Checking", len(ids)) as advance:
        for subject in read_subjects(database, ids):
            if isinstance(subject, Unreadable):
                yield f"{subject.name}: {subject.defect}"
            else:
                defects = subject.stored.defects or classes.contradictions(subject.stored.record)
                yield from (f"{subject.code.name}: {one}" for one in defects)
            advance(1)
    with database.transaction() as connection:
        damage: list[str] = []
        for row in results.run_rows(connection):
            with noting(damage, f"verification run {row['id']}"):
                results.decode_run(row)
        with noting(damage, "a search"):
            read_searches(connection)
    yield from damage


class _Classes:
    """What the records so far say of each class that has several."""

    def __init__(self, database: Database) -> None:
        key = models.CodeRow.code_class
        with database.transaction() as connection:
            query = select(key).where(key.is_not(None)).group_by(key).having(func.count() > 1)
            shared = () if format_of(connection) == FIRST_FORMAT else connection.scalars(query)
            #: For each invariant, the highest lower and the lowest upper bound, with their codes.
            self._bounds: dict[object, dict[str, tuple[_Bound, _Bound]]] = {k: {} for k in shared}

    def contradictions(self, record: Record) -> list[str]:
        """Hold a record against the earlier ones of its class, and return the first conflict."""
        if (known := self._bounds.get(record.code_class)) is None:
            return []
        narrowed = {}
        for what, least, most in _invariants(record):
            own = (least, str(record.name)), (most, str(record.name))
            lower, upper = known.get(what, own)
            if least > upper[0] or most < lower[0]:
                other = upper[1] if least > upper[0] else lower[1]
                return [f"it is stored in the class of {other}, but they differ in {what}"]
            narrowed[what] = max(lower, own[0]), min(upper, own[1])
        known.update(narrowed)
        return []


def _invariants(record: Record) -> Iterator[tuple[str, int, int]]:
    """Yield each number that equivalent codes share, with the bounds that a record gives it."""
    code = record.code
    exact = {"n": code.n, "k": code.k, "their gauge qubits": len(code.gauge_rows)}
    exact["their automorphisms"] = record.automorphisms or 0
    for of, counts in (record.enumerators or record.first_terms).items():
        exact |= {f"their {of} words of weight {w}": count for w, count in enumerate(counts)}
    yield from ((what, value, value) for what, value in exact.items())
    yield "their distance", record.distance_lower or 1, record.distance_upper or code.n
    for kind, best in record.orders.items():
        if not kind.startswith("css"):
            yield f"their least {kind} trellis", best.edges * best.optimal, best.edges


def read_subjects(database: Database, ids: Iterable[int]) -> Iterator[Subject | Unreadable]:
    """Yield stored records as they stand. What is damaged or contradictory becomes a defect."""
    for chunk in reading.chunks(ids, _CODES_AT_ONCE):
        with database.transaction() as connection:
            found = reading.fetch(connection, chunk)
            graphs = read_graphs(connection, [t for r in found.values() for t in r["trellises"]])
            for row in reading.rows_where(connection, models.FailureRow.code_id, found):
                found[row["code_id"]]["failures"].append(row)
        yield from (_subject(found[id], graphs) for id in chunk if id in found)


def _subject(rows: Rows, graphs: Mapping[int, StoredGraph]) -> Subject | Unreadable:
    defects: list[str] = []
    codes, failures = [], []
    for name in rows["names"]:
        with noting(defects, f"the generators of {name['name']!r}"):
            codes.append(decode_code(rows.code, name))
    if not codes:
        return Unreadable(rows.label, defects[0] if defects else "it has no name")
    defects += [
        f"{column} is stored as {rows.code[column]!r}, but the generators of {code.name!r} give "
        f"{value!r}"
        for code in codes
        for column, value in code_columns(code).items()
        if rows.code[column] != value
    ]
    record = salvage(rows, codes[0], defects)
    for row in rows["failures"]:
        with noting(defects, f"the {row['decoder']} failure probability"):
            failures.append(results.decode_failure(row))
    trellises = [row for row in rows["trellises"] if row["kind"] in record.code.kinds]
    own = {row["kind"]: graphs[row["id"]] for row in trellises if row["id"] in graphs}
    for kind, (graph, defect) in own.items():
        if isinstance(graph, PackedTrellis) and (sizes := record.profiles.get(kind)):
            fits = (graph.vertices, graph.edges) == (sizes.vertices, sizes.edges)
            defect = "" if fits else "does not have the sizes of its profile"
        defects += [f"the {kind} graph {defect}"] * bool(defect)
    return Subject(
        record.code,
        graphs=Graphs(own),
        profiles=record.profiles,
        span_forms=record.span_forms,
        enumerators=tuple(record.enumerators.values()) or None,
        distance=record.distance,
        witness=record.witness,
        verdicts=[Outcome(*claim) for claim in record.claims],
        record=record,
        failures=failures,
        defects=defects,
    )
