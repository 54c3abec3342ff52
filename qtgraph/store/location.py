"""Where a catalog is: a file, or a PostgreSQL URL whose password is never shown."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from qtgraph.errors import CatalogError

Db = str | os.PathLike[str]

_POSTGRES = re.compile(r"postgres(?:ql)?(?:\+\w+)?://", re.IGNORECASE)
_SQLITE = "sqlite:///"
DEFAULT_DB = "qtgraph.db"


class MissingCatalogError(CatalogError):
    """There is no catalog yet, and none was to be created."""


class EmptyCatalogError(MissingCatalogError):
    """The file is there, but holds nothing."""


@dataclass(frozen=True)
class Location:
    """A SQLite file's `path` or a server's `url`; `shown` names either in messages."""

    shown: str
    path: Path | None = None
    url: str = field(default="", repr=False)


def default_db() -> str:
    return os.environ.get("QTGRAPH_DB") or DEFAULT_DB


def locate(db: Db) -> Location:
    """Read the value of --db.

    >>> locate("postgresql://me:secret@localhost/codes?sslmode=require").shown
    'postgresql://localhost/codes'
    """
    if not isinstance(db, str | os.PathLike):
        raise CatalogError(f"Expected a catalog's file or URL, not {type(db).__name__}.")
    text = os.fspath(db)
    if scheme := _POSTGRES.match(text):
        rest = text[scheme.end() :]
        # A password may hide among the options too, and may itself hold an @.
        server = re.split(r"[?&]\w*password=", rest)[0].rpartition("@")[2].partition("?")[0]
        return Location(f"postgresql://{server}", url=f"postgresql://{rest}")
    text = text.removeprefix(_SQLITE)
    if other := re.match(r"[\w+]{2,}://", text):
        raise CatalogError(f"A catalog is a file or a postgresql:// URL, not a {other[0]} URL.")
    if text == ":memory:":
        raise CatalogError("A catalog cannot be kept in memory. Give it a temporary file.")
    if not text.strip() or "\0" in text:
        raise CatalogError("The catalog has no usable name. Pass --db with a file or a URL.")
    return Location(text, path=Path(os.path.expanduser(text)).absolute())
