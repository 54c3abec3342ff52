"""From CODE and SOURCE arguments to entries: what each argument means, and in which order."""

import os
import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain, groupby, islice
from typing import Protocol

from qtgraph.algebra.pauli import shorten
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.families.collection import collection
from qtgraph.codes.families.registry import FAMILIES, arguments_of, family_code, is_known
from qtgraph.errors import InputError
from qtgraph.formats.constructions import ArgumentFiles, encoded_code, graph_state
from qtgraph.formats.detect import with_options
from qtgraph.formats.entry import Declared, Entry
from qtgraph.formats.file_codes import (
    folder_entries,
    labelled_entries,
    lone_file_entries,
    pair_entry,
    paired_entries,
)
from qtgraph.formats.files import peek_text, place_of, read_text
from qtgraph.formats.folders import OnDisk, stem
from qtgraph.formats.options import DETECT, ReadOptions
from qtgraph.formats.readers.records import read_document
from qtgraph.formats.spelling import respelled
from qtgraph.formats.tokens import looks_like, numbered_lines, split_atoms

Source = str | os.PathLike[str] | Code

_PREFIXES = ("css:", "graph:", "encoder:", "stored:")


class Stored(Protocol):
    """The names in a catalog. It is asked only about an argument that nothing else explains."""

    def code(self, name: str) -> Code | None: ...

    def names(self) -> Iterable[str]: ...


def entries(
    sources: Iterable[Source] = (), options: ReadOptions = DETECT, stored: Stored | None = None
) -> Iterator[Entry]:
    """Yield the codes of each source, lazily; with no source, the shipped collection.

    A bad source gives an entry whose `code` raises, and the others follow.

    >>> [entry.name for entry in entries(["steane", "toric:3", "XXXX,ZZZZ"])]
    ['steane', 'toric:3', '']
    """
    given = list(sources)
    for source in given:
        if not isinstance(source, str | os.PathLike):
            require_code(source)
    if not given:
        yield from (_known(name) for name, code in collection().items() if code.surveyed)
    for is_code, group in groupby(given, lambda source: isinstance(source, Code)):
        if is_code:
            yield from (Entry.of(source) for source in group if isinstance(source, Code))
        else:
            # The shell turns `*.mtx` into many arguments, among which pairs are still pairs.
            specs = [os.fspath(source) for source in group if not isinstance(source, Code)]
            yield from paired_entries(specs, options, lambda spec: _source(spec, options, stored))


def single_entry(spec: str, options: ReadOptions = DETECT, stored: Stored | None = None) -> Entry:
    """Return the one code that a CODE names."""
    found = _code_or_file(spec, options, stored)
    first, second = next(found, None), next(found, None)
    if first is None:
        raise InputError(f"{spec}: The file holds no code.")
    if second is None:
        return first
    pick = f"Pick one, as in {shlex.quote(first.place)} or {shlex.quote(second.place)}"
    raise InputError(
        f"{place_of(spec)} holds {2 + sum(1 for _ in found):,} codes. "
        f"{'Save it to a file and pick one with FILE#LABEL' if spec == '-' else pick}, "
        "or take all with `qtgraph survey`."
    )


def _source(spec: str, options: ReadOptions, stored: Stored | None) -> Iterator[Entry]:
    if not os.path.isdir(spec):
        return _code_or_file(spec, options, stored)
    found = folder_entries(spec, options)
    first = next(found, None) or Entry(spec, spec, InputError("The folder holds no code files."))
    return chain([first], found)


def _code_or_file(
    spec: str, options: ReadOptions, stored: Stored | None, listed: bool = False
) -> Iterator[Entry]:
    if spec == "-" or (os.path.lexists(spec) and not os.path.isdir(spec)):
        if not listed and (options.format == "codes" or (not options.format and _is_list(spec))):
            return _listed_codes(spec, replace(options, format=None), stored)
        return lone_file_entries(spec, options, OnDisk())
    try:
        return iter([_named(spec, options, stored)])
    except InputError as error:
        return iter([Entry(spec, "", error.with_traceback(None))])


def _arguments(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines of a list of CODEs. A # within a word picks a code, and is no comment."""
    for number, line in numbered_lines(text):
        if argument := re.sub(r"(?:^|\s)#.*", "", line).strip(' \t",;'):
            yield number, argument


def _is_list(path: str) -> bool:
    """Whether most of a file's first lines name a shipped code, a construction or a file."""
    with suppress(InputError):
        lines = [line for _, line in islice(_arguments(peek_text(path)), 100)]
        named = [x for x in lines if is_known(x) or x.startswith(_PREFIXES) or os.path.isfile(x)]
        return 2 * sum(": " not in line and line[-1] != ":" for line in named) > len(lines)
    return False


def _listed_codes(path: str, options: ReadOptions, stored: Stored | None) -> Iterator[Entry]:
    try:
        lines = list(_arguments(read_text(path)))
    except InputError as error:
        yield Entry(path, "", error.with_traceback(None))
        return
    for number, argument in lines:
        for entry in _code_or_file(argument, options, stored, listed=True):
            yield replace(entry, place=entry.place or f"{place_of(path)}, line {number}")


def _named(spec: str, options: ReadOptions, stored: Stored | None) -> Entry:
    kind, colon, path = spec.partition(":")
    if spec.startswith("css:"):
        return _pair(spec, options)
    if spec.startswith("classical:"):
        raise InputError(
            f"{shorten(spec)} is a classical code, but this needs a quantum code. It is taken by "
            "profile, trellis, order, enumerate, distance, decode, failure and simulate."
        )
    if colon and (build := {"graph": graph_state, "encoder": encoded_code}.get(kind)):
        if not path:
            raise InputError(f"Name a file after the colon: {kind}:FILE.")
        return with_options(Entry(stem(path), spec, build(path, options)), options)
    for mark in re.finditer("#", spec):
        if os.path.isfile(path := spec[: mark.start()]):
            return _picked(path, spec[mark.end() :], options)
    if is_known(spec):
        return _known(spec, options)
    # The family xzzx is spelled like a word.
    inline = None if spec in FAMILIES else _inline(spec, options)
    # One word may as well be a name that the user chose, such as XZZX.
    if inline and "," in spec and not isinstance(inline.content, InputError):
        return inline
    name = spec.removeprefix("stored:")
    if stored and (code := stored.code(name)):
        return Entry.of(code)
    if inline:
        return inline
    raise InputError(_unknown(spec, list(stored.names()) if stored else []))


def _known(spec: str, options: ReadOptions = DETECT) -> Entry:
    if shipped := collection().get(spec):
        return Entry.of(family_code(spec), Declared(shipped.n, shipped.k, shipped.distance))
    files = ArgumentFiles(options, lambda path: _level(path, options))
    code = family_code(spec, files)
    if files.used:
        # The name of a family's member would promise the same code after its files have changed.
        parts = (stem(text) if text in files.used else text for text in arguments_of(spec))
        code = code.renamed("-".join([spec.partition(":")[0], *parts]))
    return Entry.of(code)


def _level(path: str, options: ReadOptions) -> Code:
    first, *others = islice(_code_or_file(path, options, None, listed=True), 2)
    if others:
        raise InputError(f"{path} holds several codes. Pick one with FILE#LABEL.")
    return first.code()


def _pair(spec: str, options: ReadOptions) -> Entry:
    rest = spec.removeprefix("css:")
    # A path may itself hold a comma, and the shell leaves a ~ within a word as it is.
    splits = [
        (os.path.expanduser(rest[: comma.start()]), os.path.expanduser(rest[comma.end() :]))
        for comma in re.finditer(",", rest)
    ]
    paths = max(splits, key=lambda pair: sum(map(os.path.exists, pair)), default=("", ""))
    if not all(paths):
        raise InputError(f"{spec}: Give two files, the X checks and the Z checks: css:HX,HZ.")
    if entry := pair_entry(paths, options):
        return entry
    raise InputError(
        f"{spec}: Each file must hold one binary matrix, with a column for each qubit."
    )


def _picked(path: str, wanted: str, options: ReadOptions) -> Entry:
    labels = []
    for label, entry in labelled_entries(path, options):
        if label in (wanted, ""):
            suffix = f"#{label}" * bool(label)
            return replace(entry, name=entry.name or stem(path) + suffix, place=path + suffix)
        labels.append(label)
    close = sorted(labels, key=lambda label: not label.startswith(wanted[:-1]))[:3]
    raise InputError(
        f"{path} has no code labelled {wanted!r}. "
        f"Its {len(labels):,} labels include {_listed(close)}."
    )


def _inline(spec: str, options: ReadOptions) -> Entry | None:
    """Read the argument as words, unless it looks more like a name or a path."""
    if re.search(r"[/\\:#]|\w\.(?![IXYZ._]*+(?!\w))[A-Za-z]|^\W*$", spec):
        return None
    atoms = split_atoms(respelled(spec)[0])[0]
    parts = [[atom] for atom in atoms] if "," in spec else [atoms]
    if not any(looks_like(name, part) for name in ("words", "sparse") for part in parts):
        return None
    entry = next(read_document({"generators": spec}, options))
    return with_options(replace(entry, place=""), options)


def _unknown(spec: str, stored: Sequence[str]) -> str:
    if os.path.isdir(spec):
        return f"{spec} is a folder. Name one file in it, or take all with `qtgraph survey`."
    if spec in FAMILIES:
        return f"{spec} is a family. Write {FAMILIES[spec].usage}, as in {FAMILIES[spec].example}."
    head, colon, tail = spec.partition(":")
    folder = os.path.dirname(spec)
    names = [*collection(), *stored, *(f"{family}:{tail}" for family in FAMILIES if colon)]
    with suppress(OSError, ValueError):
        names += [os.path.join(folder, name) for name in os.listdir(folder or ".")]
    names = list(dict.fromkeys(names))
    close = get_close_matches(spec.lower() if spec.lower() in names else spec[:200], names, 3, 0.7)
    if head == "stored" and colon:
        close, what = get_close_matches(tail, stored), f"No code is stored as {tail!r}."
    elif folder or re.search(r"\.[A-Za-z]\w*$", spec):
        what = f"{spec}: No such file."
    else:
        what = f"{shorten(spec)!r} is not a file, a shipped code, a family or a stored name."
    if close:
        return f"{what} Did you mean {_listed(close, 'or')}?"
    return what if folder else f"{what} See `qtgraph families` and `qtgraph list`."


def _listed(names: Sequence[str], last: str = "and") -> str:
    *others, final = [repr(name) for name in names] or ["none"]
    return f"{', '.join(others)} {last} {final}" if others else final
