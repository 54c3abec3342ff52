"""What each search for codes has covered, and the state from which it goes on."""

from dataclasses import asdict, dataclass, field, fields

from sqlalchemy import Connection, delete, insert, select

from qtgraph.record import text
from qtgraph.record.part import Row
from qtgraph.store.database import has_table
from qtgraph.store.location import Db, MissingCatalogError, default_db
from qtgraph.store.models import SearchRow
from qtgraph.store.reading import decoding, rows_where
from qtgraph.store.results import now
from qtgraph.store.upgrade import make_current, open_database
from qtgraph.version import __version__


@dataclass(frozen=True)
class StoredSearch:
    """A search. `key` is a digest of its question, and `statement` says what it has covered."""

    key: str
    started: str
    updated: str
    version: str
    statement: str
    complete: bool
    candidates: int
    undecided: int
    found: int
    state: str = field(repr=False)


def decode_search(item: Row) -> StoredSearch:
    """Read a search from a row or from an export, or raise ValueError."""
    values = {one.name: text.get(item, one.name, one.type) for one in fields(StoredSearch)}  # type: ignore[arg-type]
    if len(values["key"]) > 200 or any(isinstance(v, int) and v >> 63 for v in values.values()):
        raise ValueError("its key or a count is out of range")
    return StoredSearch(**values)


def read_searches(connection: Connection, key: str | None = None) -> list[StoredSearch]:
    """Return all searches, oldest first, or the one with this key."""
    if not has_table(connection, "searches"):
        return []
    keys = [key] if key else connection.scalars(select(SearchRow.key)).all()
    rows = rows_where(connection, SearchRow.key, keys)
    found = [decode_search(row | {"complete": bool(row["complete"])}) for row in rows]
    return sorted(found, key=lambda search: search.started)


def write_search(connection: Connection, search: StoredSearch) -> None:
    connection.execute(delete(SearchRow).filter_by(key=search.key))
    connection.execute(insert(SearchRow).values(asdict(search)))


def save_search(
    db: Db | None,
    key: str,
    *,
    statement: str,
    complete: bool,
    candidates: int,
    undecided: int,
    found: int,
    state: str,
) -> None:
    """Keep a search's progress, in place of what its key had. This creates the catalog."""
    with open_database(default_db() if db is None else db, create=True) as database:
        make_current(database)
        with database.transaction(write=True) as connection:
            started = connection.scalar(select(SearchRow.started).filter_by(key=key)) or now()
            stamp, counts = (key, started, now(), __version__), (candidates, undecided, found)
            write_search(connection, StoredSearch(*stamp, statement, complete, *counts, state))


def search_state(db: Db | None, key: str) -> str | None:
    """Return the state that `save_search` last kept, or None if there is none or no catalog."""
    try:
        database = open_database(default_db() if db is None else db, create=False)
    except MissingCatalogError:
        return None
    with database, database.transaction() as connection, decoding(database, "a search"):
        return next((search.state for search in read_searches(connection, key)), None)
