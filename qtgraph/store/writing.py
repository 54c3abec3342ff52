"""Writes records. The caller holds the write transaction, so each is there whole or not at all."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

from sqlalchemy import Connection, delete, select, update

from qtgraph.codes.code import Code
from qtgraph.errors import CatalogError, InputError
from qtgraph.store import models
from qtgraph.store.database import insert_rows
from qtgraph.store.names import default_names, is_shadowed
from qtgraph.store.reading import chunks, code_ids, fetch, rows_where
from qtgraph.store.rows import EDGE_COLUMNS, VERTEX_COLUMNS, GraphRows, Row, Rows, identity


@dataclass(frozen=True)
class Addition:
    """A code to store. Without `rows` it is stored already, and only its name may be new."""

    code: Code
    rows: Rows | None
    #: A name that the user insists on. Without one, the code's own name is tried first.
    name: str | None = None


@dataclass(frozen=True)
class Placement:
    """Where an addition went."""

    code_id: int
    name: str
    is_new: bool
    #: Whether a record that was there gained a part.
    completed: bool
    #: What the user should be told about the name.
    note: str | None


def write(connection: Connection, additions: Sequence[Addition]) -> list[Placement]:
    """Store the codes that are new, complete the others, and bind the names, in order."""
    identities = [identity(addition.code) for addition in additions]
    ids = code_ids(connection, identities)
    firsts: dict[object, int] = {}
    new: dict[int, Rows] = {}
    for index, (key, addition) in enumerate(zip(identities, additions, strict=True)):
        if key not in ids and firsts.setdefault(key, index) == index:
            if addition.rows is None:
                raise CatalogError("Another program has just removed a code. Run this again.")
            new[index] = addition.rows
    insert_dicts(connection, models.CodeRow, [rows.code for rows in new.values()])
    ids |= code_ids(connection, (identities[index] for index in new))
    _insert_parts(connection, {ids[identities[index]]: rows for index, rows in new.items()})
    names = _Names(connection, additions)
    placements = []
    for index, addition in enumerate(additions):
        code_id, is_new = ids[identities[index]], index in new
        completed = bool(
            not is_new and addition.rows and _complete(connection, code_id, addition.rows)
        )
        name, note = names.bind(addition, code_id)
        placements.append(Placement(code_id, name, is_new, completed, note))
    names.flush()
    return placements


def insert_dicts(connection: Connection, model: Any, rows: Sequence[Row]) -> None:
    """Insert rows that all have the same keys in the same order."""
    if rows:
        values = (tuple(row.values()) for row in rows)
        insert_rows(connection, model.__table__, list(rows[0]), values)


def _insert_owned(connection: Connection, model: Any, records: Mapping[int, Rows]) -> None:
    owned = [
        {"code_id": code_id, **row}
        for code_id, rows in records.items()
        for row in getattr(rows, model.__tablename__)
    ]
    insert_dicts(connection, model, owned)


def _insert_parts(connection: Connection, records: Mapping[int, Rows]) -> None:
    for model in (models.EnumeratorRow, models.TrellisRow, models.VerdictRow, models.OmissionRow):
        _insert_owned(connection, model, records)
    trellis = models.TrellisRow
    for chunk in chunks(code_id for code_id, rows in records.items() if rows.graphs):
        query = select(trellis.id, trellis.code_id, trellis.kind).where(trellis.code_id.in_(chunk))
        found = connection.execute(query.where(trellis.has_graph).order_by(trellis.id)).all()
        _insert_graphs(connection, [(id, records[code].graphs[kind]) for id, code, kind in found])


def _insert_graphs(connection: Connection, graphs: Sequence[tuple[int, GraphRows]]) -> None:
    tables: Iterable[tuple[Any, Sequence[str]]] = (
        (models.VertexRow, VERTEX_COLUMNS),
        (models.EdgeRow, EDGE_COLUMNS),
    )
    for model, columns in tables:
        rows = (
            row
            for trellis_id, graph in graphs
            for row in zip(repeat(trellis_id), *getattr(graph, model.__tablename__))
        )
        insert_rows(connection, model.__table__, ("trellis_id", *columns), rows)


def _complete(connection: Connection, code_id: int, rows: Rows) -> bool:
    """Add what the stored record lacks. Nothing that it has is lost, whoever wrote it."""
    stored = fetch(connection, [code_id])[code_id]
    this_code = update(models.CodeRow).where(models.CodeRow.id == code_id)
    gained = False
    if rows.enumerators and not stored.enumerators:
        gained = True
        _insert_owned(connection, models.EnumeratorRow, {code_id: rows})
    if rows.code["witness"] and not stored.code["witness"]:
        gained = True
        connection.execute(this_code.values({k: rows.code[k] for k in ("distance", "witness")}))
    held: dict[str, object] = {"enumerators": rows.enumerators or stored.enumerators}
    held["distance"] = rows.code["witness"] or stored.code["witness"]
    new_graphs = False
    for trellis in stored.trellises:
        graph = rows.graphs.get(trellis["kind"])
        held[f"{trellis['kind']} graph"] = graph or trellis["has_graph"]
        if graph and not trellis["has_graph"]:
            gained = new_graphs = True
            _insert_graphs(connection, [(trellis["id"], graph)])
            this = update(models.TrellisRow).where(models.TrellisRow.id == trellis["id"])
            connection.execute(this.values(has_graph=True))
    if gained:
        connection.execute(this_code.values(version=rows.code["version"]))
    # Only a graph changes a verdict, and rows without graphs would forget those that are stored.
    if new_graphs:
        connection.execute(delete(models.VerdictRow).where(models.VerdictRow.code_id == code_id))
        _insert_owned(connection, models.VerdictRow, {code_id: rows})
    connection.execute(delete(models.OmissionRow).where(models.OmissionRow.code_id == code_id))
    lacking = [row for row in rows.omissions if not held.get(row["part"])]
    _insert_owned(connection, models.OmissionRow, {code_id: Rows({}, omissions=lacking)})
    return gained


def name_taken(name: str) -> InputError:
    return InputError(
        f"The name {name!r} belongs to another code. Choose another --name, or free this one "
        "with `qtgraph remove`."
    )


class _Names:
    """Binds names to codes. A name that is bound is never bound again."""

    def __init__(self, connection: Connection, additions: Sequence[Addition]) -> None:
        self._connection = connection
        self._bound: dict[str, Row | None] = {}
        self._new: list[Row] = []
        self._look_up([one.name or default_names(one.code)[0] for one in additions])

    def _look_up(self, names: Sequence[str]) -> None:
        unknown = [name for name in names if name not in self._bound]
        self._bound.update(dict.fromkeys(unknown))
        for row in rows_where(self._connection, models.NameRow.name, unknown):
            self._bound[row["name"]] = row

    def bind(self, addition: Addition, code_id: int) -> tuple[str, str | None]:
        """Return the name that the code now has, and what is to be said about it."""
        generators = ",".join(addition.code.generators)
        candidates = [addition.name] if addition.name else default_names(addition.code)
        for name in candidates:
            self._look_up([name])
            row = self._bound[name]
            if row is None:
                row = {"name": name, "code_id": code_id, "generators": generators}
                self._bound[name] = row
                self._new.append(row)
                if is_shadowed(name, addition.code):
                    return name, (
                        f"As a CODE, {name!r} means the shipped code, which is not this one. "
                        f"Write stored:{name} for this one."
                    )
            if row["code_id"] != code_id:
                continue
            if row["generators"] != generators:
                return name, (
                    f"{name!r} is stored with other generators of the same group, and keeps them, "
                    "since they fix its syndrome bits. To keep these too, analyze them with --name."
                )
            if name != candidates[0]:
                return name, f"{candidates[0]!r} names another code, so this one is {name!r}."
            return name, None
        raise name_taken(candidates[0])

    def flush(self) -> None:
        insert_dicts(self._connection, models.NameRow, self._new)
