"""Transactions on SQLite and PostgreSQL, with each database error turned into ours."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, Self

from sqlalchemy import Connection, Dialect, Engine, create_engine
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import QueuePool

from qtgraph.errors import CatalogError
from qtgraph.store.location import Location

#: Well within the 999 parameters that any SQLite takes in one statement.
SQLITE_PARAMETERS = 900
#: The oldest format. It can be read as it is, but has no room for a new record.
FIRST_FORMAT = "0001"
#: The tables that came after the second format, each with the format that brought it.
TABLE_FORMATS = dict.fromkeys(("notes", "certificates", "searches"), "0003")
# The first versions with window functions in SQLite, and with the setting `jit` in PostgreSQL.
_LEAST_VERSIONS = {"sqlite": ("SQLite", (3, 25)), "postgresql": ("PostgreSQL", (11,))}
_MANY_CODES = 500
_WAIT_SECONDS = 300
_NOTICE_SECONDS = 2
# Any number will do that all writers of a PostgreSQL catalog agree on: "qtgraph" in ASCII.
_WRITER_LOCK = 0x71746772617068

_DAMAGED = "is damaged. Restore a backup, or survey the sources into a new catalog"
_FULL = "cannot grow: the disk is full. What was stored is safe; make room and run this again"
_SQLITE_CAUSES = {
    sqlite3.SQLITE_NOTADB: "is not a qtgraph catalog, and was left as it is. Pass another --db",
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_IOERR: (
        "could not be read or written. The disk or your quota may be full. What was stored is "
        "safe; make room and run this again"
    ),
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that its folder exists and is writable",
    sqlite3.SQLITE_BUSY: "is locked by another program. Close that program, and run this again",
}
_POSTGRES_CAUSES = {
    "53100": _FULL,
    "22P05": "has an encoding that lacks a character of a name. Use a UTF8 database",
}
_POSTGRES_READ_ONLY = ("25006", "42501")


class ReadOnlyError(CatalogError):
    """The catalog may be read but not written."""


class DamagedError(CatalogError):
    """The file, or a record in it, is not as it was written."""


class Database:
    """An open database. Writers take turns, and a reader sees one state throughout.

    SQLite keeps its rollback journal: unlike a write-ahead log, that works in read-only folders.
    A reader then holds writers up, so no transaction may last long.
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
            # Python acts on Ctrl-C only while it runs, so a long statement must call it.
            connection.set_progress_handler(lambda: None, 100_000)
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
        options["client_encoding"] = "UTF8"
        # A prepared statement would fail after another process has upgraded the catalog.
        options["prepare_threshold"] = None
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
        with self._connection() as connection:
            driver: Any = connection.connection.driver_connection
            if not self.location.path:
                self._begin_postgres(connection, write)
                yield connection
            else:
                connection.begin()
                driver.execute(f"PRAGMA foreign_keys = {int(cascade)}")
                self._patiently(driver, lambda: _begin_sqlite(driver, write))
                yield connection
                self._patiently(driver, driver.commit)
            connection.commit()

    def update_statistics(self, added: int) -> None:
        """After many codes were added, help the database to plan users' queries on the views."""
        if added >= _MANY_CODES:
            with self.transaction(write=True) as connection:
                for table in ("names", "trellises", "layers", "vertex_numbers", "edge_slots"):
                    connection.exec_driver_sql(f"ANALYZE {table}")

    def shrink(self) -> None:
        """Give the free pages of a SQLite file back to the disk, if there are many."""
        with self._connection() as connection:
            driver: Any = connection.connection.driver_connection

            def vacuum() -> None:
                pragmas = ("freelist_count", "page_count")
                free, pages = (driver.execute(f"PRAGMA {name}").fetchone()[0] for name in pragmas)
                if free * 20 > pages:
                    driver.execute("VACUUM")

            if self.location.path:
                self._patiently(driver, vacuum)

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                self._require_version(connection.dialect)
                yield connection
        except (DBAPIError, self._driver_error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if getattr(cause, "sqlite_errorcode", 0) == sqlite3.SQLITE_INTERRUPT:
                raise KeyboardInterrupt from None
            raise self._explained(cause) from None

    def _require_version(self, dialect: Dialect) -> None:
        name, least = _LEAST_VERSIONS[dialect.name]
        if (found := dialect.server_version_info or least) < least:
            needed, has = (".".join(map(str, version)) for version in (least, found))
            advice = "Use a Python with a newer SQLite" if self.location.path else "Upgrade it"
            raise CatalogError(
                f"{self.location.shown} needs {name} {needed} or later, and this is {name} {has}. "
                f"{advice}."
            )

    def _begin_postgres(self, connection: Connection, write: bool) -> None:
        # A writer must see what the one before it wrote, whatever the server's default is.
        level = "READ COMMITTED" if write else "REPEATABLE READ"
        connection.exec_driver_sql(f"SET TRANSACTION ISOLATION LEVEL {level}")
        # Compiling a query on the views would take a hundred times as long as running it.
        connection.exec_driver_sql("SET LOCAL jit = off")
        if write:
            notice = threading.Timer(_NOTICE_SECONDS, self._say_waiting)
            notice.start()
            try:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})")
            finally:
                notice.cancel()

    def _patiently(self, driver: sqlite3.Connection, step: Callable[[], object]) -> None:
        """Repeat a step while the file is locked. SQLite's own waiting would ignore Ctrl-C."""
        driver.execute("PRAGMA busy_timeout = 100")
        began, told = time.monotonic(), False
        while True:
            try:
                step()
                break
            except sqlite3.OperationalError as error:
                waited = time.monotonic() - began
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or waited > _WAIT_SECONDS:
                    raise
                if waited > _NOTICE_SECONDS and not told:
                    told = True
                    self._say_waiting()
                time.sleep(0.005)
        # While a reader is there, a writer now keeps its pages in memory, and does not wait.
        driver.execute("PRAGMA busy_timeout = 0")

    def _say_waiting(self) -> None:
        logging.getLogger("qtgraph").info(
            "Waiting for another program to release %s. Press Ctrl-C to stop.", self.location.shown
        )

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


def _begin_sqlite(driver: sqlite3.Connection, write: bool) -> None:
    # A try that failed may have left its transaction open.
    driver.rollback()
    driver.execute("BEGIN IMMEDIATE" if write else "BEGIN")
    driver.execute("SELECT count(*) FROM sqlite_master").fetchall()


def format_of(connection: Connection) -> str:
    """Return the catalog's format. Another process may upgrade it between two transactions."""
    return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())


def has_table(connection: Connection, table: str) -> bool:
    """Whether the catalog's format has a table, if that is one of `TABLE_FORMATS`."""
    return table not in TABLE_FORMATS or format_of(connection) >= TABLE_FORMATS[table]


def insert_rows(
    connection: Connection, table: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Insert many rows through the driver, several times as fast as through SQLAlchemy."""
    target = f"{table} ({', '.join(columns)})"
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
