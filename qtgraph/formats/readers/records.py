"""Finds the codes in the nested lists and dictionaries of JSON, .npz, .mat and tables."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from qtgraph.algebra import gf2
from qtgraph.codes.families.supports import word_on
from qtgraph.codes.size import MAX_QUBITS
from qtgraph.errors import InputError
from qtgraph.formats.declarations import role_of
from qtgraph.formats.entry import Declared, Entry, Generators
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers.values import (
    ValueReader,
    is_generator,
    is_list,
    is_sparse_matrix,
    is_word,
    whole,
)
from qtgraph.formats.table import plain_key

#: In order of preference. Any other key that `role_of` knows will do as well.
GENERATOR_KEYS = (
    *("generators", "stabilizers", "stabilisers", "stabilizergenerators", "isotropicgenerators"),
    *("stabs", "paulis", "checkmatrix", "stabilizermatrix", "symplectic", "matrix", "h", "checks"),
)
EXPORT_FORMAT, EXPORT_VERSION = "qtgraph-catalog", 1

_DECLARING_KEYS = (
    ("n", "numqubits", "nqubits", "physicalqubits", "physicalqubitcount"),
    ("k", "numlogicalqubits", "logicalqubits", "logicalqubitcount"),
    ("d", "distance", "codedistance"),
)
_MAX_DEPTH = 3

Record = Mapping[str, Any]


def read_document(document: Any, options: ReadOptions) -> Iterator[Entry]:
    """Yield every code in a document.

    >>> found = read_document({"a": ["XX", "ZZ"], "b": {"hx": [[1, 1]], "hz": []}}, ReadOptions())
    >>> [(entry.place, entry.code().generators) for entry in found]
    [('a', ('XX', 'ZZ')), ('b', ('XX',))]
    """
    exported = isinstance(document, dict) and str(document.get("format")) == EXPORT_FORMAT
    if exported and document.get("version") not in range(1, EXPORT_VERSION + 1):
        raise InputError("This export is from a newer version of qtgraph. Upgrade to read it.")
    empty = True
    for label, record in _records(document.get("codes") if exported else document, "", 0):
        empty = False
        declared = _declared(record)
        read = partial(_generators, record, ValueReader(declared, options))
        entry = Entry.attempt(label, read, declared)
        yield replace(entry, name=label) if exported else entry
    if empty and not exported:
        raise InputError(
            "Found no code. Expected a list of words, a matrix, or an object with the key "
            '"generators", "stabilizers", or "hx" and "hz".'
        )


def _records(value: Any, label: str, depth: int) -> Iterator[tuple[str, Record]]:
    if isinstance(value, dict):
        record = {plain_key(key): item for key, item in value.items()}
        roles = {"any"} if record.keys() & GENERATOR_KEYS else set(_roles(record).values())
        if {"any", "gauge"} & roles or {"x", "z"} <= roles:
            yield label or str(record.get("name") or ""), record
        elif depth and {"n", "k"} <= record.keys():
            # It stands for a code, so its lack of generators is an error to report.
            yield label, record
        elif is_sparse_matrix(value) or (value and all(map(is_word, value.values()))):
            yield label, {"matrix": value}
        elif depth < _MAX_DEPTH:
            for key, item in value.items():
                if isinstance(item, dict) or _is_many(item) or _is_code(item):
                    inner = key if not _is_many(item) or key != "codes" else ""
                    yield from _records(item, f"{label}/{inner}".strip("/"), depth + 1)
    elif _is_many(value):
        for index, item in enumerate(value if depth < _MAX_DEPTH else ()):
            for inner, found in _records(item, "", depth + 1):
                yield f"{label}/{inner or index + 1}".lstrip("/"), found
    elif _is_code(value) or (depth and value is not None) or is_list(value):
        yield label, {"matrix": value}


def _roles(record: Record) -> dict[str, str]:
    """Map each key that holds generators to their role, with the usual keys first."""
    found = dict.fromkeys(filter(record.__contains__, GENERATOR_KEYS), "any")
    for key, value in record.items():
        if (role := role_of(key)) and role != "logical" and not key[-1].isdigit():
            full = is_list(value) or isinstance(value, dict) or hasattr(value, "ndim")
            if full or is_word(value) or (role in "xz" and isinstance(value, list)):
                found[key] = role
    return found or ({"arr0": "x", "arr1": "z"} if {"arr0", "arr1"} <= record.keys() else {})


def _is_many(value: Any) -> bool:
    """Whether this is a list of codes, rather than one code's words, letters or rows."""
    if not is_list(value):
        return getattr(value, "ndim", 0) == 3
    first = value[0]
    if not is_list(first):
        return isinstance(first, dict) and not is_generator(first)
    return is_list(first[0]) or (isinstance(first[0], str) and len(first[0]) > 1)


def _is_code(value: Any) -> bool:
    if not is_list(value):
        return getattr(value, "ndim", 0) == 2
    return is_list(value[0]) or is_word(value[0]) or value[0] in ("I", "X", "Y", "Z")


def _declared(record: Record) -> Declared:
    n, k, d = (
        record.get(next(filter(record.__contains__, keys), keys[0])) for keys in _DECLARING_KEYS
    )
    bound, witnesses = False, []
    if isinstance(d, dict):
        sides = {key: side for key, side in d.items() if isinstance(side, dict)}
        bound = any(side.get("confidence") == "upper_bound" for side in sides.values())
        d, witnesses = d.get("d"), [_witness(key, s.get("witness")) for key, s in sides.items()]
    both = record.get("enumerators")
    listed = both.get("stabilizer") if isinstance(both, dict) else record.get("weightenumerator")
    counts = [whole(count) for count in listed] if is_list(listed) else [None]
    enumerator = None if None in counts else tuple(count or 0 for count in counts)
    return Declared(whole(n), whole(k), whole(d), enumerator, bound, tuple(filter(None, witnesses)))


def _witness(letter: str, qubits: Any) -> int:
    """Read the qubits of one letter, or an object with those of each letter. 0 is no witness."""
    word = 0
    for key, part in (qubits if isinstance(qubits, dict) else {letter: qubits}).items():
        if key in ("X", "Y", "Z") and is_list(part):
            word ^= word_on(key, (q for q in part if type(q) is int and 0 <= q < MAX_QUBITS))
    return word


def _generators(record: Record, reader: ValueReader) -> Generators:
    """Read a record's generators, and report any other key that holds different ones."""
    roles = {key: role for key, role in _roles(record).items() if record[key] is not None}
    first = {role: key for key, role in reversed(roles.items())}
    gauges = [key for key, role in roles.items() if role == "gauge"]
    paired = "x" in first and "z" in first and first.get("any") not in GENERATOR_KEYS
    keys = [first["x"], first["z"]] if paired else [first["any"]] if "any" in first else []
    values = (
        [{"hx": record[keys[0]], "hz": record[keys[1]]}] if paired else [record[k] for k in keys]
    )
    if len(gauges) == 2 and all(re.search("[xz]", key) for key in gauges):
        values.append({"hz" if "z" in key else "hx": record[key] for key in gauges})
    else:
        values += [record[key] for key in gauges]
    if not values:
        raise InputError('The code has no key "generators".')
    found = reader.joined(values)
    notes = ["its two unnamed arrays are read as the X checks and the Z checks."] * ("arr0" in keys)
    for key in roles.keys() - {*keys, *gauges}:
        with suppress(InputError):
            sided = roles[key] != "any"
            other = reader.read({f"h{roles[key]}": record[key]} if sided else record[key])
            if other.n == found.n and gf2.extend_basis(found.rows, other.rows):
                notes.append(f"the key {key!r} holds other generators, which are left out.")
    gauge = bool(gauges) or record.get("subsystem") is True
    if notes or gauge or found.unmarked:
        label = " ".join(keys + gauges)
        return replace(found, gauge=gauge, notes=found.notes or tuple(sorted(notes)), label=label)
    return found
