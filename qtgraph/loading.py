"""From whatever names a code to the code."""

import os
from collections.abc import Iterable, Iterator

from qtgraph.codes.code import Code
from qtgraph.formats.entry import Entry
from qtgraph.formats.options import DETECT, ReadOptions
from qtgraph.formats.sources import entries

Source = str | os.PathLike[str] | Code


def load(spec: Source, *, format: str | None = None, db: str | None = None) -> Code:
    """Return the code that a CODE names."""
    return load_entry(spec, ReadOptions(format), db).code()


def load_entry(spec: Source, options: ReadOptions = DETECT, db: str | None = None) -> Entry:
    """Return the one code that a CODE names, with what its file declares."""
    return next(load_entries([spec], options, db))


def load_entries(
    sources: Iterable[Source] = (), options: ReadOptions = DETECT, db: str | None = None
) -> Iterator[Entry]:
    """Yield the codes of any SOURCEs, stored names included."""
    return entries(sources, options)
