"""Writes records. The caller holds the write transaction, so each is there whole or not at all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, select, update

from qtgraph.codes.code import Code
from qtgraph.errors import CatalogError, InputError
from qtgraph.record import Record
from qtgraph.record.codec import from_rows, identity, merged, to_rows
from qtgraph.record.part import Row, Rows
from qtgraph.store import models
from qtgraph.store.database import FIRST_FORMAT, format_of, insert_rows
from qtgraph.store.graphs.sections import EncodedGraph, encode_graph
from qtgraph.store.graphs.writing import insert_graphs
from qtgraph.store.names import default_names, is_shadowed
from qtgraph.store.reading import PART_TABLES, chunks, code_ids, fetch, rows_where
from qtgraph.trellis.packed import PackedTrellis


class Encoded(NamedTuple):
    """A record with its graphs, ready to write. Workers make these, to spare the one writer."""

    rows: Rows
    graphs: Mapping[str, EncodedGraph]


def encode(record: Record, graphs: Mapping[str, PackedTrellis]) -> Encoded:
    return Encoded(to_rows(record), {kind: encode_graph(graph) for kind, graph in graphs.items()})


@dataclass(frozen=True)
class Addition:
    """A code to store. Without `encoded` it is stored already, and only its name may be new."""

    code: Code
    encoded: Encoded | None
    #: A name that the user insists on. Without one, the code's own name is tried first.
    name: str | None = None
    #: Each takes the place of any note that the code has under its key.
    notes: Mapping[str, str] = field(default_factory=dict)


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
    """Store the codes that are new, complete the others, and bind the names, in order.

    The catalog must be in the current format, unless only names are added.
    """
    identities = [identity(addition.code) for addition in additions]
    ids = code_ids(connection, identities)
    firsts: dict[object, int] = {}
    new: dict[int, Encoded] = {}
    for index, (key, addition) in enumerate(zip(identities, additions, strict=True)):
        if key not in ids and firsts.setdefault(key, index) == index:
            if addition.encoded is None:
                raise CatalogError("Another program has just removed a code. Run this again.")
            new[index] = addition.encoded
    insert_dicts(connection, models.CodeRow, [one.rows.code for one in new.values()])
    ids |= code_ids(connection, (identities[index] for index in new))
    stored = {ids[identities[index]]: one for index, one in new.items()}
    for model in PART_TABLES:
        _insert_owned(connection, model, {id: one.rows for id, one in stored.items()})
    _insert_graphs(connection, {id: one.graphs for id, one in stored.items() if one.graphs})
    names = _Names(connection, additions)
    placements = []
    for index, addition in enumerate(additions):
        code_id, is_new = ids[identities[index]], index in new
        completed = not is_new and _complete(connection, addition, code_id)
        for title, value in addition.notes.items():
            connection.execute(delete(models.NoteRow).filter_by(code_id=code_id, key=title))
            insert_rows(connection, "notes", ("code_id", "key", "value"), [(code_id, title, value)])
        name, note = names.bind(addition, code_id)
        placements.append(Placement(code_id, name, is_new, completed, note))
    names.flush()
    return placements


def insert_dicts(connection: Connection, model: Any, rows: Sequence[Row]) -> None:
    """Insert rows that all have the same keys in the same order."""
    if rows:
        values = (tuple(row.values()) for row in rows)
        insert_rows(connection, model.__tablename__, list(rows[0]), values)


def _insert_owned(connection: Connection, model: Any, records: Mapping[int, Rows]) -> None:
    owned = [
        {"code_id": code_id, **row}
        for code_id, rows in records.items()
        for row in rows[model.__tablename__]
    ]
    insert_dicts(connection, model, owned)


def _insert_graphs(
    connection: Connection, graphs: Mapping[int, Mapping[str, EncodedGraph]]
) -> None:
    trellis = models.TrellisRow
    for chunk in chunks(graphs):
        query = select(trellis.id, trellis.code_id, trellis.kind).where(trellis.code_id.in_(chunk))
        found = connection.execute(query.order_by(trellis.id)).all()
        insert_graphs(connection, [(id, graphs[c][k]) for id, c, k in found if k in graphs[c]])


def _complete(connection: Connection, addition: Addition, code_id: int) -> bool:
    """Add what the stored record lacks. Nothing that it has is lost, whoever wrote it."""
    if addition.encoded is None:
        return False
    stored, graphs = fetch(connection, [code_id])[code_id], addition.encoded.graphs
    old, found = (
        from_rows(r, addition.code, span_forms=False) for r in (stored, addition.encoded.rows)
    )
    new = merged(old, found)
    rewrite(connection, stored, new)
    if kinds := [kind for kind in new.graph_kinds if kind not in old.graph_kinds]:
        these = models.TrellisRow.kind.in_(kinds), models.TrellisRow.code_id == code_id
        connection.execute(update(models.TrellisRow).where(*these).values(has_graph=True))
        _insert_graphs(connection, {code_id: {kind: graphs[kind] for kind in kinds}})
    return new != replace(old, omitted=new.omitted)


def rewrite(connection: Connection, stored: Rows, new: Record) -> None:
    """Write that in which a record differs from its rows, apart from its trellises."""
    rows, code_id = to_rows(new), stored.code["id"]
    # An older format lacks some of the columns.
    if changes := {
        k: value for k, value in rows.code.items() if stored.code.get(k, value) != value
    }:
        codes = models.Base.metadata.tables["codes"]
        connection.execute(update(codes).filter_by(id=code_id).values(changes))
    for row in rows["orders"] if format_of(connection) == FIRST_FORMAT else ():
        del row["vertices_after"], row["width_after"]
    for model in PART_TABLES:
        before, after = stored[model.__tablename__], rows[model.__tablename__]
        same = len(before) == len(after) and all({"code_id": code_id} | r in before for r in after)
        if not same and model is not models.TrellisRow:
            connection.execute(delete(model).filter_by(code_id=code_id))
            _insert_owned(connection, model, {code_id: rows})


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
