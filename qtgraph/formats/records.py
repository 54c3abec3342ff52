"""Codes within nested lists and dictionaries, as JSON, .npz files and tables give them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from qtgraph.algebra.pauli import shorten
from qtgraph.codes.matrices import BitMatrix, bit_matrix
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError
from qtgraph.formats import sparse, words
from qtgraph.formats.entry import Declared, Entry, Generators, LocatedError
from qtgraph.formats.matrix import Matrix, css_pair, whole_code
from qtgraph.formats.options import ReadOptions

# Keys are compared in lower case, without underscores and spaces.
GENERATOR_KEYS = (
    *("generators", "stabilizers", "stabilisers", "stabilizergenerators", "isotropicgenerators"),
    *("stabs", "paulis", "checkmatrix", "stabilizermatrix", "symplectic", "matrix", "h", "checks"),
)
_GAUGE_KEYS = ("gaugegenerators", "gaugeoperators", "gaugeops", "gauges", "gauge")
_PAIR_KEYS = (("hx", "hz"), ("xchecks", "zchecks"), ("gx", "gz"), ("x", "z"), ("arr0", "arr1"))
EXPORT_FORMAT, EXPORT_VERSION = "qtgraph-catalog", 1
_MAX_DEPTH = 3


def plain_key(key: str) -> str:
    return key.lower().replace("_", "").replace(" ", "")


def read_document(document: Any, options: ReadOptions) -> Iterator[Entry]:
    """Yield every code in a document.

    >>> found = read_document({"a": ["XX", "ZZ"], "b": {"hx": [[1, 1]], "hz": []}}, ReadOptions())
    >>> [(entry.place, entry.code().generators) for entry in found]
    [('a', ('XX', 'ZZ')), ('b', ('XX',))]
    """
    exported = isinstance(document, dict) and str(document.get("format")) == EXPORT_FORMAT
    if exported and document.get("version") != EXPORT_VERSION:
        raise InputError("This export is from a newer version of qtgraph. Upgrade to read it.")
    empty = True
    for label, record in _records(document.get("codes") if exported else document, "", 0):
        empty = False
        declared = _declared(record)
        entry = Entry.attempt(label, partial(_generators, record, declared, options), declared)
        yield replace(entry, name=label) if exported else entry
    if empty and not exported:
        raise InputError(
            "Found no code. Expected a list of words, a matrix, or an object with the key "
            '"generators", "stabilizers", or "hx" and "hz".'
        )


def _records(value: Any, label: str, depth: int) -> Iterator[tuple[str, dict[str, Any]]]:
    if isinstance(value, dict):
        record = {plain_key(key): item for key, item in value.items()}
        if _pair(record) or any(key in record for key in GENERATOR_KEYS + _GAUGE_KEYS):
            yield label or str(record.get("name") or ""), record
        elif depth and {"n", "k"} <= record.keys():
            # It stands for a code, so its lack of generators is a fault to report.
            yield label, record
        elif depth < _MAX_DEPTH:
            for key, item in value.items():
                if isinstance(item, dict) or _is_many(item) or _is_code(item):
                    inner = key if not _is_many(item) or key != "codes" else ""
                    yield from _records(item, f"{label}/{inner}".strip("/"), depth + 1)
    elif _is_many(value):
        for index, item in enumerate(value if depth < _MAX_DEPTH else ()):
            for inner, record in _records(item, "", depth + 1):
                yield f"{label}/{inner or index + 1}".lstrip("/"), record
    elif _is_code(value) or (depth and value is not None) or _is_list(value):
        yield label, {"generators": value}


def _is_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value)


def _is_many(value: Any) -> bool:
    """Whether this is a list of codes, rather than one code's words, letters or rows."""
    if not _is_list(value):
        return getattr(value, "ndim", 0) == 3
    first = value[0]
    if not _is_list(first):
        return isinstance(first, dict)
    return _is_list(first[0]) or (isinstance(first[0], str) and len(first[0]) > 1)


def _is_code(value: Any) -> bool:
    if not _is_list(value):
        return getattr(value, "ndim", 0) == 2
    first = value[0]
    return _is_list(first) or (
        isinstance(first, str) and (words.is_row(first) or sparse.is_row(first))
    )


def _pair(record: Mapping[str, Any]) -> tuple[str, str] | None:
    return next((keys for keys in _PAIR_KEYS if keys[0] in record and keys[1] in record), None)


def _whole(value: Any) -> int | None:
    if isinstance(value, str) and re.fullmatch(r" *[0-9]{1,30} *", value):
        return int(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if type(value) is int and value >= 0 and value.bit_length() < 14_000 else None


def _declared(record: Mapping[str, Any]) -> Declared:
    d, bound = record.get("d", record.get("distance")), False
    if isinstance(d, dict):
        sides = [side for side in d.values() if isinstance(side, dict)]
        d, bound = d.get("d"), any(side.get("confidence") == "upper_bound" for side in sides)
    both = record.get("enumerators")
    listed = both.get("stabilizer") if isinstance(both, dict) else record.get("weightenumerator")
    counts = [_whole(count) for count in listed] if listed and _is_list(listed) else [None]
    enumerator = None if None in counts else tuple(count or 0 for count in counts)
    return Declared(_whole(record.get("n")), _whole(record.get("k")), _whole(d), enumerator, bound)


def _generators(record: Mapping[str, Any], declared: Declared, options: ReadOptions) -> Generators:
    value = next((record[key] for key in GENERATOR_KEYS if key in record), None)
    gauge = next((record[key] for key in _GAUGE_KEYS if _is_list(record.get(key))), None)
    if gauge:
        value = value + gauge if isinstance(value, list) else gauge
    if isinstance(value, dict):
        generators = _from_supports({plain_key(k): v for k, v in value.items()}, declared)
    elif value is not None:
        generators = _from_rows(value, declared, options)
    elif keys := _pair(record):
        generators = css_pair(*(Matrix(bit_matrix(record[key], options.mod2)) for key in keys))
        if keys[0] == "arr0":
            note = "its two unnamed arrays are read as the X checks and the Z checks."
            generators = replace(generators, notes=(note,))
    else:
        raise InputError('It has no "generators".')
    return replace(generators, gauge=bool(gauge) or record.get("subsystem") is True)


def _from_rows(value: Any, declared: Declared, options: ReadOptions) -> Generators:
    if isinstance(value, str):
        spaced = sparse.is_sparse(value)
        value = sparse.cells(value) if spaced else re.findall(r"""[^\s,;"'\[\]]+""", value)
    if isinstance(value, list):
        if not value:
            return no_generators(declared)
        require_size(0, len(value))
        if all(_is_list(row) and all(isinstance(x, str) for x in row) for row in value):
            value = ["".join(row) for row in value]
        if isinstance(value[0], str):
            return _from_words(value, declared, options)
    return whole_code(Matrix(bit_matrix(value, options.mod2)), options)


def _from_words(items: list[Any], declared: Declared, options: ReadOptions) -> Generators:
    for index, item in enumerate(items):
        if not isinstance(item, str):
            cause = f"Expected a Pauli word, not {shorten(str(item))}."
            raise LocatedError(f"generator {index + 1}", cause)
    if any(sparse.is_sparse(item) and sparse.is_row(item) for item in items):
        return sparse.read_words([(0, item) for item in items], options, declared.n)
    items = ["".join(item.split()) for item in items]
    if all(re.fullmatch(r"[01]+\|?[01]+", item) for item in items):
        rows = [[int(bit) for bit in item.replace("|", "")] for item in items]
        return whole_code(Matrix(bit_matrix(rows)), options)
    return words.read_words([(0, item) for item in items])


def no_generators(declared: Declared) -> Generators:
    """Return the code with k = n, if that is what a source without generators declares."""
    if not declared.n or declared.k not in (None, declared.n):
        raise InputError("There are no generators.")
    require_size(declared.n)
    return Generators(declared.n, ())


def _from_supports(checks: Mapping[str, Any], declared: Declared) -> Generators:
    """Read X and Z checks that list their qubits, counted from 0."""
    halves = []
    for side in "xz":
        listed = checks.get(side)
        listed = list(map(_support, listed if isinstance(listed, list) else [None]))
        require_size(
            1 + max((qubit for check in listed for qubit in check), default=0), len(listed)
        )
        halves.append(tuple(sum(1 << qubit for qubit in check) for check in listed))
    n = max([declared.n or 0, *(row.bit_length() for half in halves for row in half)])
    return css_pair(*(Matrix(BitMatrix(n, half)) for half in halves))


def _support(check: Any) -> set[int]:
    if isinstance(check, list):
        qubits = {qubit for qubit in map(_whole, check) if qubit is not None}
        if len(qubits) == len(check):
            return qubits
    raise InputError('The checks must be lists "X" and "Z" of lists of distinct qubits.')
