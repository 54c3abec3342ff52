"""The codes of a file, of a pair of files and of a folder, with their names and places."""

import os
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from qtgraph.errors import InputError
from qtgraph.formats.detect import read_codes, read_matrix, with_options
from qtgraph.formats.doubts import other_matrices
from qtgraph.formats.entry import NOTHING, Entry, placed
from qtgraph.formats.files import place_of, read_bytes
from qtgraph.formats.folders import css_partner, holds_logicals, is_passed_over, stem
from qtgraph.formats.matrix import Matrix, css_pair
from qtgraph.formats.models import is_model_file
from qtgraph.formats.options import ReadOptions


def file_entries(path: str, options: ReadOptions, name: str | None = None) -> Iterator[Entry]:
    """Yield a file's codes. Where it has several, each is named `NAME#LABEL`."""
    name, place = name or ("stdin" if path == "-" else stem(path)), place_of(path)
    found = labelled_entries(path, options)
    head = list(islice(found, 2))
    for label, entry in chain(head, found):
        suffix = f"#{label}" if len(head) > 1 and label else ""
        yield replace(entry, name=entry.name or name + suffix, place=place + suffix)


def labelled_entries(path: str, options: ReadOptions) -> Iterator[tuple[str, Entry]]:
    """Yield a file's codes with distinct labels, and an error of the whole file with none."""
    seen: Counter[str] = Counter()
    try:
        if is_model_file(path):
            raise InputError(
                "This is a Stim circuit or detector error model, not a code. It is taken by "
                "distance, profile, enumerate, decode, failure and simulate. For the code that a "
                "circuit encodes, write encoder:FILE."
            )
        for position, entry in enumerate(read_codes(read_bytes(path), options), 1):
            label = entry.place or str(position)
            while label in seen:
                seen[label] += 1
                label = f"{label}~{seen[label]}"
            seen[label] = 1
            yield label, _with_doubts(entry, path)
    except InputError as error:
        yield "", Entry("", "", error.with_traceback(None))


def _with_doubts(entry: Entry, path: str) -> Entry:
    found = entry.content
    if isinstance(found, InputError) or not found.unmarked:
        return entry
    doubts = other_matrices(found, f"{stem(path)} {entry.place} {found.label}", entry.declared)
    return replace(entry, content=replace(found, notes=(*found.notes, *doubts), unmarked=None))


def _half(path: str, options: ReadOptions) -> Matrix | None:
    """Return a file's matrix, unless it holds something else or shows that it is a whole code."""
    try:
        matrix = read_matrix(read_bytes(path), options)
    except InputError as error:
        raise placed(place_of(path), error) from None
    return matrix if matrix and not matrix.layout else None


def pair_entry(paths: tuple[str, str], options: ReadOptions, folder: str = "") -> Entry | None:
    """Read the X checks and the Z checks from two files; None if they are no such matrices."""
    name, place = folder + "+".join(map(stem, paths)), "css:" + ",".join(paths)
    try:
        x_checks, z_checks = (_half(path, options) for path in paths)
    except InputError as error:
        # The message already names the one file that is wrong.
        return Entry(name, "", error.with_traceback(None))
    if not (x_checks and z_checks):
        return None
    declared = z_checks.declared if x_checks.declared == NOTHING else x_checks.declared
    entry = Entry.attempt(place, lambda: css_pair(x_checks, z_checks), declared)
    return with_options(replace(entry, name=name), options)


def lone_file_entries(path: str, options: ReadOptions, beside: Container[str]) -> Iterator[Entry]:
    """Yield a file's codes, but refuse one half of a pair, which may happen to read as a code."""
    if not options.layout and (paths := css_partner(path, beside)):
        half = None
        with suppress(InputError):
            half = _half(path, options)
        if half:
            cause = (
                f"This looks like one half of a CSS code. Write css:{','.join(paths)}, or pass "
                "--layout if it is a whole code."
            )
            return iter([Entry(stem(path), path, InputError(cause))])
    return file_entries(path, options)


def paired_entries(
    paths: Iterable[str],
    options: ReadOptions,
    alone: Callable[[str], Iterator[Entry]],
    folder: str = "",
) -> Iterator[Entry]:
    """Yield one code for each CSS pair among the paths, and for any other path `alone(path)`."""
    paths = list(paths)
    waiting = set(paths)
    paired: set[str] = set()
    for path in paths:
        if path in paired:
            continue
        waiting.discard(path)
        pair = css_partner(path, waiting)
        if pair and all(map(os.path.isfile, pair)) and (entry := pair_entry(pair, options, folder)):
            paired.update(pair)
            waiting.difference_update(pair)
            yield entry
        else:
            yield from alone(path)


def folder_entries(
    folder: str, options: ReadOptions, prefix: str = "", above: tuple[str, ...] = ()
) -> Iterator[Entry]:
    """Yield the codes in a folder and below it, named by their paths within it."""
    real = os.path.realpath(folder)
    if real in above:
        return
    try:
        listed = {os.path.join(folder, name) for name in os.listdir(folder)}
    except OSError as error:
        yield Entry(prefix or folder, folder, InputError(f"{error.strerror}."))
        return
    paths = sorted(p for p in listed if not (is_passed_over(p) or holds_logicals(p, listed)))
    stems = Counter(map(stem, paths))

    def alone(path: str) -> Iterator[Entry]:
        full = prefix + os.path.basename(path)
        if os.path.isdir(path):
            return folder_entries(path, options, f"{full}/", (*above, real))
        return file_entries(path, options, full if stems[stem(path)] > 1 else prefix + stem(path))

    yield from paired_entries(paths, options, alone, prefix)
