"""Counts a stream of entries by reading ahead, since a pipe cannot be read twice."""

from collections.abc import Iterator
from itertools import chain

from qtgraph.formats.entry import Entry, Generators
from qtgraph.runtime.progress import task

_BYTES_AN_ENTRY, _BYTES_A_ROW = 700, 40


def read_ahead(
    entries: Iterator[Entry], max_bytes: int = 64 << 20
) -> tuple[Iterator[Entry], int | None]:
    """Return the same entries, and their number unless they take over `max_bytes` to hold."""
    held, size = [], 0
    with task("Reading", None) as advance:
        for entry in entries:
            held.append(entry)
            size += _BYTES_AN_ENTRY
            if isinstance(entry.content, Generators):
                size += len(entry.content.rows) * (_BYTES_A_ROW + entry.content.n // 4)
            if size > max_bytes:
                return chain(held, entries), None
            advance(1)
    return iter(held), len(held)
