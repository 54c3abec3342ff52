"""Transactions on SQLite and PostgreSQL, with each database error turned into ours."""

import logging
import sqlite3
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, Self

from sqlalchemy import Connection, Engine, Table, create_engine
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import QueuePool

from qtgraph.errors import CatalogError
from qtgraph.store.location import Location

#: Well within the 999 parameters that any SQLite takes in one statement.
SQLITE_PARAMETERS = 900
_WAIT_SECONDS = 300
_NOTICE_SECONDS = 5
# Any number will do that all writers of a PostgreSQL catalog agree on: "qtgraph" in ASCII.
_WRITER_LOCK = 0x71746772617068

_DAMAGED = "is damaged. Restore a backup, or survey the sources into a new catalog"
_FULL = "cannot grow: the disk is full. What was stored is safe; make room and run this again"
_SQLITE_CAUSES = {
    sqlite3.SQLITE_NOTADB: "is no qtgraph catalog, and was left as it is. Pass another --db",
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_IOERR: (
        "met a disk error, as when a disk or a quota is full. What was stored is safe; make "
        "room and run this again"
    ),
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that its folder exists and is open to you",
    sqlite3.SQLITE_BUSY: "is locked by another program. End that, and run this again",
}
_POSTGRES_CAUSES = {"53100": _FULL}
_POSTGRES_READ_ONLY = ("25006", "42501")


class ReadOnlyError(CatalogError):
    """The catalog may be read but not written."""


class DamagedError(CatalogError):
    """The file, or a record in it, is not as it was written."""


class Database:
    """An open database. Writers take turns, and a reader sees one state throughout.

    SQLite keeps its rollback journal: unlike a write-ahead log, that works on network disks and
    in read-only folders. A reader then holds writers up, so no transaction may last long.
    """

    def __init__(self, location: Location) -> None:
        self.location = location
        self._driver_error: type[Exception] = sqlite3.Error
        self._engine = self._sqlite() if location.path else self._postgres()

    def _sqlite(self) -> Engine:
        def connect() -> sqlite3.Connection:
            connection = sqlite3.connect(
                str(self.location.path), isolation_level=None, check_same_thread=False
            )
            connection.text_factory = lambda raw: raw.decode(errors="replace")
            return connection

        return create_engine("sqlite://", creator=connect, poolclass=QueuePool)

    def _postgres(self) -> Engine:
        try:
            import psycopg
        except ImportError:
            raise CatalogError(
                'A PostgreSQL catalog needs psycopg: pip install "psycopg[binary]"'
            ) from None
        self._driver_error = psycopg.Error
        # The driver's own message would quote the URL, password and all.
        malformed = CatalogError(
            "The catalog's URL is malformed. Write postgresql://USER:PASSWORD@HOST:PORT/DATABASE, "
            "with each of @ / ? % and space in a password percent-encoded."
        )
        try:
            options: dict[str, Any] = psycopg.conninfo.conninfo_to_dict(self.location.url)
        except (psycopg.Error, UnicodeError):
            raise malformed from None
        if any("@" in options.get(part, "") for part in ("host", "port", "dbname")):
            raise malformed
        options.setdefault("connect_timeout", 10)
        return create_engine(
            "postgresql+psycopg://", creator=lambda: psycopg.connect(**options), pool_pre_ping=True
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def transaction(self, *, write: bool = False, cascade: bool = True) -> Iterator[Connection]:
        """Commit all that a `with` block did, or on any exception none of it.

        SQLite alters a table by dropping it, so an upgrade must pass `cascade=False`.
        """
        try:
            with self._engine.connect() as connection:
                if self.location.path:
                    self._begin_sqlite(connection, write, cascade)
                elif write:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})")
                else:
                    connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
                yield connection
                connection.commit()
        except DBAPIError as error:
            raise self._explained(error.orig) from None
        except self._driver_error as error:
            raise self._explained(error) from None

    def _begin_sqlite(self, connection: Connection, write: bool, cascade: bool) -> None:
        driver: Any = connection.connection.driver_connection
        connection.begin()
        driver.execute(f"PRAGMA foreign_keys = {int(cascade)}")
        # SQLite's own waiting is deaf to Ctrl-C, so it is done in short spells.
        driver.execute("PRAGMA busy_timeout = 100")
        began, told = time.monotonic(), False
        while True:
            try:
                driver.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                driver.execute("SELECT count(*) FROM sqlite_master").fetchall()
                break
            except sqlite3.OperationalError as error:
                driver.rollback()
                waited = time.monotonic() - began
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or waited > _WAIT_SECONDS:
                    raise
                if waited > _NOTICE_SECONDS and not told:
                    told = True
                    logging.getLogger("qtgraph").info(
                        "Waiting for another program to release %s.", self.location.shown
                    )
        driver.execute(f"PRAGMA busy_timeout = {_WAIT_SECONDS * 1000}")

    def _explained(self, error: BaseException | None) -> CatalogError:
        shown = self.location.shown
        number = getattr(error, "sqlite_errorcode", 0) & 0xFF
        state = getattr(error, "sqlstate", None) or ""
        said = str(error).strip().partition("\n")[0].rstrip(".")
        if number == sqlite3.SQLITE_READONLY or state in _POSTGRES_READ_ONLY:
            return ReadOnlyError(f"{shown} is read-only ({said}). To write, pass another --db.")
        if number == sqlite3.SQLITE_CORRUPT or state == "XX001":
            return DamagedError(f"{shown} {_DAMAGED}.")
        if cause := _SQLITE_CAUSES.get(number) or _POSTGRES_CAUSES.get(state):
            return CatalogError(f"{shown} {cause}.")
        advice = "Try `qtgraph db check`." if number or state else "Check the URL and the server."
        return CatalogError(f"{shown} cannot be used: {said}. {advice}")


def insert_rows(
    connection: Connection, table: Table, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Insert many rows through the driver, several times as fast as through SQLAlchemy."""
    target = f"{table.name} ({', '.join(columns)})"
    cursor: Any = connection.connection.cursor()
    if connection.dialect.name == "sqlite":
        # Many rows to a statement go in twice as fast. The last few go one by one, so that only
        # two statements are ever compiled.
        one, size = f"({','.join('?' * len(columns))})", SQLITE_PARAMETERS // len(columns)
        many, waiting = f"INSERT INTO {target} VALUES {','.join([one] * size)}", iter(rows)
        while len(chunk := list(islice(waiting, size))) == size:
            cursor.execute(many, list(chain.from_iterable(chunk)))
        cursor.executemany(f"INSERT INTO {target} VALUES {one}", chunk)
    else:
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    cursor.close()
