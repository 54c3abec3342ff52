"""Reads codes' rows, a few hundred codes to a transaction so that writers are not held up."""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, TypeVar

from sqlalchemy import Connection, select

from qtgraph.codes.code import Code, require_code
from qtgraph.errors import InputError
from qtgraph.record import Record
from qtgraph.record.codec import Identity, decode_code, from_rows, identity
from qtgraph.record.part import Row, Rows
from qtgraph.runtime.pool import batched
from qtgraph.store import models
from qtgraph.store.database import SQLITE_PARAMETERS, DamagedError, Database, has_table
from qtgraph.store.names import is_storable

_T = TypeVar("_T")
_CHUNK = SQLITE_PARAMETERS // 2
#: The tables that hold the parts of a record, beside `codes`.
PART_TABLES: tuple[Any, ...] = (
    models.EnumeratorRow,
    models.TrellisRow,
    models.VerdictRow,
    models.OmissionRow,
    models.OrderRow,
    models.NoteRow,
    models.CertificateRow,
)
_TABLES = (models.NameRow, *PART_TABLES)


def chunks(items: Iterable[_T], size: int = _CHUNK) -> Iterator[list[_T]]:
    return batched(items, size)


def rows_where(connection: Connection, column: Any, values: Iterable[object]) -> Iterator[Row]:
    """Yield the whole rows whose `column` has one of the values, by key for each value.

    They have the columns of the catalog's own format, and values as the driver gives them.
    """
    table = column.class_.__table__
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    order = ", ".join(key.name for key in table.primary_key)
    query = f"SELECT * FROM {table.name} WHERE {column.name} IN ({{}}) ORDER BY {order}"
    for chunk in chunks(values):
        # SQLAlchemy would take longer to bind so many values than the database takes to answer.
        with closing(connection.connection.cursor()) as cursor:
            cursor.execute(query.format(",".join([mark] * len(chunk))), chunk)
            keys, rows = [described[0] for described in cursor.description], cursor.fetchall()
        yield from (dict(zip(keys, row, strict=True)) for row in rows)


def code_ids(connection: Connection, identities: Iterable[Identity]) -> dict[Identity, int]:
    """Find stored codes. A fingerprint's namesake of the other class may be among them."""
    found = rows_where(connection, models.CodeRow.fingerprint, {one[0] for one in identities})
    return {(row["fingerprint"], bool(row["subsystem"])): row["id"] for row in found}


def find_name(connection: Connection, name: object) -> Row | None:
    return next(rows_where(connection, models.NameRow.name, [name] * is_storable(name)), None)


def name_row(connection: Connection, name: str, shown: str) -> Row:
    """Return the row of a stored name, or say which names are like it."""
    if row := find_name(connection, name):
        return row
    names = map(str, connection.scalars(select(models.NameRow.name).limit(2000)))
    near = difflib.get_close_matches(str(name), list(names), 1)
    hint = f"Did you mean {near[0]!r}? " if near else ""
    raise InputError(f"{shown} has no code named {name!r}. {hint}`qtgraph list` shows the names.")


def fetch(
    connection: Connection,
    ids: Iterable[int],
    tables: Sequence[Any] = _TABLES,
) -> dict[int, Rows]:
    """Read those of the codes that are stored, without their graphs."""
    found = {row["id"]: Rows(row) for row in rows_where(connection, models.CodeRow.id, set(ids))}
    for model in (one for one in tables if found and has_table(connection, one.__tablename__)):
        for row in rows_where(connection, model.code_id, found):
            found[row["code_id"]][model.__tablename__].append(row)
    return found


def code_id(connection: Connection, code: Code) -> int | None:
    key = identity(require_code(code))
    return code_ids(connection, [key]).get(key)


def fetch_code(connection: Connection, code: Code) -> Rows | None:
    return next(iter(fetch(connection, filter(None, [code_id(connection, code)])).values()), None)


def all_ids(database: Database) -> list[int]:
    with database.transaction() as connection:
        return list(connection.scalars(select(models.CodeRow.id).order_by(models.CodeRow.id)))


def stream(
    database: Database, ids: Iterable[int], tables: Sequence[Any] = _TABLES
) -> Iterator[Rows]:
    """Yield the codes' rows in this order. No transaction is open while the caller works."""
    for chunk in chunks(ids):
        with database.transaction() as connection:
            found = fetch(connection, chunk, tables)
        yield from (found[id] for id in chunk if id in found)


@contextmanager
def decoding(database: Database, label: str) -> Iterator[None]:
    """Report the ValueError of a damaged record as a CatalogError."""
    try:
        yield
    except ValueError as error:
        raise DamagedError(
            f"{database.location.shown}: the record of {label} is damaged: "
            f"{str(error).rstrip('.')}. `qtgraph db check` lists the damaged records. "
            "Remove each one, and analyze it again."
        ) from None


def code_of(database: Database, rows: Rows, name: Row | None = None) -> Code:
    """Decode a code under one of its names, by default the oldest."""
    with decoding(database, rows.label):
        if not rows["names"]:
            raise ValueError("it has no name")
        return decode_code(rows.code, name or rows["names"][0])


def record_of(database: Database, rows: Rows, name: Row | None = None) -> Record:
    """Decode a record under one of its names, by default the oldest."""
    code = code_of(database, rows, name)
    with decoding(database, rows.label):
        return from_rows(rows, code)
