"""Reads a JSON export, and refuses one whose numbers cannot be those of its codes."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from qtgraph.codes.code import Code
from qtgraph.codes.size import require_size
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError
from qtgraph.formats.files import place_of
from qtgraph.formats.readers.records import EXPORT_FORMAT, EXPORT_VERSION
from qtgraph.record import Record
from qtgraph.record.codec import from_export
from qtgraph.record.text import get, listed, optional
from qtgraph.store.exchange.stream import NotJsonError, members
from qtgraph.store.names import require_name
from qtgraph.store.results import StoredFailure, StoredRun, write_document
from qtgraph.store.searches import StoredSearch, decode_search


@dataclass(frozen=True)
class ExportedCode:
    """What an export says of one code that is too costly, or impossible, to compute again."""

    record: Record
    aliases: list[Code]
    failures: list[StoredFailure]


def read_export(path: str | os.PathLike[str]) -> Iterator[ExportedCode | StoredRun | StoredSearch]:
    """Yield an export's codes, runs and searches. Any mistake raises InputError before the end."""
    place, mistake = place_of(path), None
    header: dict[str, Any] = {}
    try:
        for key, value in members(path):
            header[key] = [] if isinstance(value, Iterator) else value
            if key not in _READERS or not isinstance(value, Iterator):
                continue
            for index, item in enumerate(() if mistake else value, 1):
                try:
                    with _at(f"{place}, {'search' if key == 'searches' else key[:-1]} {index}"):
                        found = _READERS[key](item)
                except InputError as error:
                    # A file of another kind or version should be called that, so read on to see.
                    if (
                        header.get("format") == EXPORT_FORMAT
                        and header.get("version") == EXPORT_VERSION
                    ):
                        raise
                    mistake = error
                    break
                yield found
    except NotJsonError:
        header.clear()
    except OSError as error:
        raise InputError(f"{place}: {error.strerror or error}.") from None
    if header.get("format") != EXPORT_FORMAT:
        raise InputError(
            f"{place} is not a complete JSON file from `qtgraph export`. To add the codes of "
            "another file, use `qtgraph survey`."
        )
    with _at(place):
        if get(header, "version", int) > EXPORT_VERSION:
            raise ValueError("it comes from a newer version of qtgraph. Upgrade qtgraph")
        for key in _READERS:
            get({"runs": [], "searches": []} | header, key, list)
    if mistake:
        raise mistake


def _run(item: Any) -> StoredRun:
    created, version = get(item, "created", str), get(item, "version", str)
    return StoredRun(0, created, version, optional(item, "seed", int), _document(item))


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError) as error:
        raise InputError(f"{place}: {str(error).rstrip('.')}. Nothing was imported.") from None


def _document(item: dict[str, Any]) -> Any:
    # Writing it now finds a NaN, which JSON readers let through, before anything is stored.
    write_document(item.get("document"))
    return item.get("document")


def _exported_code(item: Any) -> ExportedCode:
    code = _code(item, get(item, "name", str), listed(item, "generators", str))
    if "fingerprint" not in item:
        raise ValueError("it has no record; `qtgraph survey` reads such a file")
    others = get(item, "alias_generators", dict)
    aliases = [_code(item, name, listed(others, name, str)) for name in others]
    for named in (code, *aliases):
        if named.fingerprint != item["fingerprint"]:
            raise ValueError(f"the generators of {named.name!r} are not those of its record")
    failures = [
        StoredFailure(
            get(f, "decoder", str), get(f, "noise", str), _document(f), get(f, "version", str)
        )
        for f in listed(item, "failures", dict)
    ]
    return ExportedCode(from_export(item, code), aliases, failures)


def _code(item: dict[str, Any], name: str, generators: tuple[str, ...]) -> Code:
    require_name(name)
    n = get(item, "n", int)
    require_size(n, len(generators))
    kind = SubsystemCode if optional(item, "subsystem", bool) else StabilizerCode
    return kind(generators, name=name, n=n)


_READERS: dict[str, Callable[[Any], ExportedCode | StoredRun | StoredSearch]] = {
    "codes": _exported_code,
    "runs": _run,
    "searches": decode_search,
}
