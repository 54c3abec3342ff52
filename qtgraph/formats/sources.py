"""From CODE and SOURCE arguments to entries."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from qtgraph.codes.code import Code
from qtgraph.codes.collection import collection
from qtgraph.codes.families import family_code, is_known
from qtgraph.errors import InputError
from qtgraph.formats.detect import read_content
from qtgraph.formats.entry import NOTHING, Declared, Entry
from qtgraph.formats.files import place_of, read_bytes
from qtgraph.formats.options import DETECT, ReadOptions


def entries(
    sources: Iterable[str | os.PathLike[str] | Code] = (), options: ReadOptions = DETECT
) -> Iterator[Entry]:
    """Yield the codes of each source, lazily; with no source, the shipped collection."""
    for source in list(sources) or collection():
        if isinstance(source, Code):
            yield Entry.of(source)
            continue
        spec = os.fspath(source)
        try:
            if os.path.isdir(spec):
                yield from entries(sorted(Path(spec).iterdir()), options)
            elif spec == "-" or os.path.exists(spec):
                for entry in read_content(read_bytes(spec), options):
                    yield replace(entry, name=Path(spec).stem, place=place_of(spec))
            elif is_known(spec):
                known = collection().get(spec)
                declared = Declared(known.n, known.k, known.distance) if known else NOTHING
                yield Entry.of(family_code(spec), declared)
            else:
                yield from read_content(spec.encode(), options)
        except InputError as error:
            yield Entry(spec, spec, error)
