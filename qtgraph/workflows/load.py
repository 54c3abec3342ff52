"""From whatever names a code to the code. This adds a catalog's names to what files give."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.foreign import is_subsystem
from qtgraph.codes.matrices import bit_matrix
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError
from qtgraph.formats.classical import classical_code
from qtgraph.formats.entry import Entry
from qtgraph.formats.models import is_model_file, load_model
from qtgraph.formats.options import DETECT, ReadOptions
from qtgraph.formats.sources import Source as Source
from qtgraph.formats.sources import entries, single_entry
from qtgraph.store.existing import existing_catalog
from qtgraph.store.location import Db


@dataclass(frozen=True)
class _StoredNames:
    db: Db | None

    def code(self, name: str) -> Code | None:
        with existing_catalog(self.db) as catalog:
            return catalog.code(name) if catalog is not None and name in catalog else None

    def names(self) -> list[str]:
        with existing_catalog(self.db) as catalog:
            return [] if catalog is None else catalog.names()


def load(
    code: object,
    *,
    format: str | None = None,
    layout: str | None = None,
    first_qubit: int | None = None,
    qubits: int | None = None,
    gauge: bool = False,
    mod2: bool = False,
    reading: str | None = None,
    db: Db | None = None,
) -> Code | ClassicalCode:
    """Return a code from a name, a family, a file, inline words, or another package's object.

    Args:
        code: Text or a path, which means what a CODE means on the command line. Any other object
            goes to `StabilizerCode`, or to `SubsystemCode` if it is a subsystem code.
        format: The file's format, such as "words" or "mtx". By default it is detected.
        layout: The order of a matrix's columns: "xz", "zx" or "interleaved".
        first_qubit: The number, 0 or 1, that sparse words give the leftmost qubit.
        qubits: The number of qubits, if the file does not determine it.
        gauge: Whether the words generate the gauge group of a subsystem code.
        mod2: Whether to reduce a matrix modulo 2, even if the file names another field.
        reading: How to read an ambiguous file. The error about that file names the choices.
        db: The catalog in which to look for a stored name.

    Returns:
        A `StabilizerCode` or a `SubsystemCode`, or for `classical:` a `ClassicalCode`.

    Raises:
        InputError: There is no such code, or the file is wrong or ambiguous. A doubt about a file
            that could be read is an `InputWarning`.

    Examples:
        >>> load("surface:5"), load("X0 X1, Z0 Z1")
        (<StabilizerCode 'surface:5' [[25,1]]>, <StabilizerCode [[2,0]]>)
        >>> load(["XXI", "IZZ"], gauge=True)
        <SubsystemCode [[3,2]]>
        >>> load("classical:hamming3")
        <ClassicalCode 'hamming3' [7,4]>
    """
    options = ReadOptions(format, layout, first_qubit, qubits, gauge, mod2, reading)
    if isinstance(code, str | os.PathLike):
        if _is_classical(spec := os.fspath(code)):
            return classical_code(spec, options)
        return load_entry(code, options, db).code()
    if isinstance(code, ClassicalCode):
        return code
    if isinstance(code, Code):
        return SubsystemCode(code, name=code.name) if gauge else code
    return _from_object(code, options)


def _from_object(value: Any, options: ReadOptions) -> Code:
    kind = SubsystemCode if options.gauge or is_subsystem(value) else StabilizerCode
    if options.layout or options.mod2:
        value = kind.from_rows(*bit_matrix(value, options.mod2).words(options.layout or "xz"))
    return kind(value, n=options.qubits)


def _is_classical(spec: str) -> bool:
    return spec.startswith("classical:") and not os.path.exists(spec)


class Loaded(NamedTuple):
    """What an argument names. Only a quantum code has an entry, with what its file declares."""

    subject: Code | ClassicalCode | Model
    entry: Entry | None = None


def load_any(spec: str, options: ReadOptions = DETECT, db: Db | None = None) -> Loaded:
    """Return the quantum code, classical code or model that an argument names."""
    if is_model_file(spec):
        return Loaded(load_model(spec, options.add_noise))
    if _is_classical(spec):
        _refuse_added_noise(options)
        return Loaded(classical_code(spec, options))
    entry = load_entry(spec, options, db)
    return Loaded(entry.code(), entry)


def _refuse_added_noise(options: ReadOptions) -> None:
    if options.add_noise is not None:
        raise InputError("--add-noise applies to a Stim circuit, not to a code. Leave it out.")


def load_entry(
    spec: str | os.PathLike[str], options: ReadOptions = DETECT, db: Db | None = None
) -> Entry:
    """Return the one code that a CODE names, with what its file declares."""
    _refuse_added_noise(options)
    return single_entry(os.fspath(spec), options, _StoredNames(db))


def load_entries(
    sources: Iterable[Source] = (), options: ReadOptions = DETECT, db: Db | None = None
) -> Iterator[Entry]:
    """Yield the codes of any SOURCEs, stored names included."""
    _refuse_added_noise(options)
    return entries(sources, options, _StoredNames(db))
