"""Opens or creates a catalog, and upgrades an older one after a backup."""

import logging
import os
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from sqlalchemy import Connection, inspect

from qtgraph.errors import CatalogError, InputWarning
from qtgraph.runtime.resources import resource_folder
from qtgraph.store.database import Database, format_of
from qtgraph.store.graphs.views import create_views
from qtgraph.store.location import Db, EmptyCatalogError, Location, MissingCatalogError, locate
from qtgraph.store.models import Base

_SQLITE_HEADER = b"SQLite format 3\0"


def revisions() -> list[str]:
    """List the formats that this version knows, oldest first, without importing Alembic."""
    files = (resource_folder("migrations") / "versions").glob("[0-9]*.py")
    return sorted(file.name.partition("_")[0] for file in files)


def open_database(db: Db, *, create: bool) -> Database:
    """Open a catalog of any known format, without changing it. `create` allows a new one."""
    location = locate(db)
    if location.path:
        _check_file(location, location.path, create)
    database = Database(location)
    try:
        with database.transaction() as connection:
            found = _revision(connection, location)
        # An empty file is what a kill leaves of a catalog that was being created.
        if found is None and not create:
            raise _empty(location) if location.path else _missing(location)
        if found is None:
            _create(database)
    except BaseException:
        database.close()
        raise
    return database


def make_current(database: Database) -> None:
    """Upgrade an older catalog. Call this before a record is written to it."""
    with database.transaction() as connection:
        found = _revision(connection, database.location)
    if found != revisions()[-1]:
        _upgrade(database)


def _check_file(location: Location, path: Path, create: bool) -> None:
    if not os.path.exists(path):
        if not create:
            raise _missing(location)
    elif not path.is_file():
        raise CatalogError(f"{location.shown} is not a file. Pass --db with a file's name.")
    elif 0 < path.stat().st_size < len(_SQLITE_HEADER):
        # SQLite takes a file of one byte for an empty database, and overwrites it.
        raise _foreign(location)


def _missing(location: Location) -> MissingCatalogError:
    return MissingCatalogError(
        f"There is no catalog at {location.shown}. `qtgraph analyze` and `qtgraph survey` create "
        "one, and --db names another."
    )


def _empty(location: Location) -> EmptyCatalogError:
    return EmptyCatalogError(
        f"{location.shown} is empty, so there is no catalog in it. If it held one, restore a "
        "backup. `qtgraph analyze` and `qtgraph survey` create a new one."
    )


def _foreign(location: Location) -> CatalogError:
    advice = "Pass another --db" if location.path else "Use an empty database or schema"
    return CatalogError(
        f"{location.shown} is not a qtgraph catalog, and was left as it is. {advice}."
    )


def _revision(connection: Connection, location: Location) -> str | None:
    """Return the catalog's format, or None for an empty database."""
    inspector = inspect(connection)
    tables = {*inspector.get_table_names(), *inspector.get_view_names()}
    if not tables:
        return None
    # Other programs have an alembic_version too. Every format must keep these tables.
    if not {"alembic_version", "codes", "trellises"} <= tables:
        raise _foreign(location)
    found = format_of(connection)
    if found not in revisions():
        raise CatalogError(
            f"{location.shown} is in format {found}, from a newer qtgraph, and was left as it is. "
            f"This version reads formats up to {revisions()[-1]}: upgrade qtgraph."
        )
    return found


def _create(database: Database) -> None:
    """Create what the revisions would give, without the time that importing Alembic takes."""
    with database.transaction(write=True) as connection:
        if _revision(connection, database.location) is None:
            Base.metadata.create_all(connection, checkfirst=False)
            create_views(connection)
            connection.exec_driver_sql(
                "CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL, "
                "CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num))"
            )
            connection.exec_driver_sql(f"INSERT INTO alembic_version VALUES ('{revisions()[-1]}')")


def _upgrade(database: Database) -> None:
    from alembic import command
    from alembic.config import Config

    with upgrading(database) as connection:
        config = Config(attributes={"connection": connection})
        folder = str(resource_folder("migrations"))
        config.set_main_option("script_location", folder.replace("%", "%%"))
        command.upgrade(config, "head")


@contextmanager
def upgrading(database: Database) -> Iterator[Connection]:
    """Give the transaction in which revisions run. An older catalog is backed up first."""
    location, path, backup = database.location, database.location.path, None
    try:
        with database.transaction(write=True, cascade=False) as connection:
            # Another process may have upgraded it while this one waited for its turn.
            found = _revision(connection, location)
            if not found or found == revisions()[-1]:
                yield connection
                return
            codes = connection.exec_driver_sql("SELECT count(*) FROM codes").scalar_one()
            counted = "SELECT count(stabilizer_first_terms) FROM codes"
            doubtful = found == "0002" and connection.exec_driver_sql(counted).scalar()
            if not path:
                backup = _copy_schema(connection, found)
                yield connection
            else:
                # Overwriting the old tables would put all of them into the journal first.
                connection.exec_driver_sql("PRAGMA secure_delete = OFF")
                with _copy_of_file(path, found) as name:
                    backup = name
                    yield connection
    except BaseException:
        # The copy may be what has filled the disk. It stays only if the commit went through.
        if path and backup:
            with suppress(CatalogError, OSError), database.transaction() as connection:
                if format_of(connection) == found:
                    os.unlink(backup)
        raise
    if backup:
        logging.getLogger("qtgraph").info(
            "Upgraded %s. `qtgraph survey --stored` computes the new fields of its records. The "
            "old catalog is kept as %s.",
            location.shown,
            backup,
        )
        if doubtful:
            message = (
                f"Records with first terms: {doubtful:,}. The version that stored them could "
                "miscount. `qtgraph verify --claim first-terms` counts them again; remove each "
                "code that fails, and analyze it again."
            )
            warnings.warn(message, InputWarning, stacklevel=2)
        try:
            database.shrink()
            database.update_statistics(codes)
        except CatalogError as error:
            message = f"The file has not shrunk yet; `qtgraph db upgrade` does that. {error}"
            warnings.warn(message, InputWarning, stacklevel=2)


@contextmanager
def _copy_of_file(path: Path, revision: str) -> Iterator[str]:
    """Back a SQLite catalog up. The copy gets its name only when the `with` block has ended.

    Until then it has a fixed name, so the next attempt replaces whatever a kill has left.
    """
    names = (f"{path}.format-{revision}{f'-{i}' if i > 1 else ''}.bak" for i in count(1))
    backup = next(name for name in names if not os.path.exists(name))
    partial = Path(f"{path}.format-{revision}.bak.part")
    try:
        partial.unlink(missing_ok=True)
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(partial)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            # The callback lets Ctrl-C through.
            source.backup(copy, pages=4096, progress=lambda *_: None)
        yield backup
        partial.replace(backup)
    except (OSError, sqlite3.OperationalError) as error:
        if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_INTERRUPT:
            raise
        raise CatalogError(
            f"{path} was not upgraded ({error}). Check that its folder is writable and has room "
            "for a backup and a quarter more, and run this again."
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _copy_schema(connection: Connection, revision: str) -> str:
    """Back a PostgreSQL catalog up, into a schema beside its own."""
    inspector = inspect(connection)
    quote = connection.dialect.identifier_preparer.quote_identifier
    stem = f"{str(inspector.default_schema_name)[:40]}_format_{revision}"
    names = (stem + (f"_{i}" if i > 1 else "") for i in count(1))
    schema = next(name for name in names if not inspector.has_schema(name))
    connection.exec_driver_sql(f"CREATE SCHEMA {quote(schema)}")
    for table in map(quote, inspector.get_table_names()):
        connection.exec_driver_sql(f"CREATE TABLE {quote(schema)}.{table} AS TABLE {table}")
    return f"the schema {schema}"
