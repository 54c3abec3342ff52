"""Codes that are built from what a file holds: graph states, encoders, and a family's seeds."""

import os
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.codes.foreign import read_generators
from qtgraph.codes.matrices import BitMatrix
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError, InputWarning
from qtgraph.formats.classical import file_of, one_matrix
from qtgraph.formats.entry import Generators, placed
from qtgraph.formats.files import read_text
from qtgraph.formats.models import read_stim, require_extra
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.tokens import numbered_lines, split_comment

Content = TypeVar("Content")

_DECIMAL = re.compile(r"[0-9]++(?:\.[0-9]*+(?:[eE][+-][0-9]++)?|[eE][+-][0-9]++)")
_RESETS = {"R": "z_output", "RX": "x_output", "RY": "y_output"}


@dataclass(frozen=True)
class ArgumentFiles:
    """Reads the files among a family's arguments."""

    options: ReadOptions
    read_code: Callable[[str], Code]
    used: set[str] = field(default_factory=set)

    def holds(self, path: str) -> bool:
        return file_of(re.sub("^(?:graph|encoder):", "", path)) is not None

    def code(self, path: str) -> Code:
        self.used.add(path)
        return self.read_code(os.path.expanduser(path))

    def matrix(self, path: str) -> BitMatrix:
        self.used.add(path)
        return one_matrix(path, self.options)

    def line(self, path: str) -> str:
        """Join a file's lines by `/`, and the entries of a line by commas."""
        self.used.add(path)
        lines = numbered_lines(read_text(os.path.expanduser(path)))
        rows = [row for _, line in lines if (row := split_comment(line)[0].strip(" \t,;"))]
        if not rows:
            raise InputError(f"{path}: The file is empty.")
        rows = [_DECIMAL.sub(_whole, row) for row in rows]
        text = "/".join(rows)
        if re.match(r"\[[\s/]*[\[(]", text):
            # In a nested list, a line may end anywhere.
            text = re.sub(r"\][\s,]*\[", "/", " ".join(rows).replace(") (", "),("))
        elif not text.startswith("["):
            text = text.replace(";", ",")
        # Elsewhere, spaces only pad a separator, a bracket or the sign of a sum.
        text = re.sub(r"(?<=[\w-])\s+(?=[\w-])", ",", text.replace('"', ""))
        return re.sub(r"\),\s*\(", ")/(", text).strip("[] ")


def _whole(number: re.Match[str]) -> str:
    if not float(number[0]).is_integer():
        raise InputError(f"The entry {pauli.shorten(number[0])} is no whole number.")
    return str(int(float(number[0])))


def graph_state(path: str, options: ReadOptions) -> Generators:
    """Return a generator for each vertex: X on it, and Z on its neighbours."""
    return _named(path, _graph_generators, one_matrix(path, options))


def _named(path: str, build: Callable[[Content], Generators], content: Content) -> Generators:
    try:
        return build(content)
    except InputError as error:
        raise placed(path, error) from None


def _graph_generators(matrix: BitMatrix) -> Generators:
    n, rows, columns = matrix.width, matrix.rows, matrix.transposed().rows
    if len(rows) != n:
        raise InputError(f"An adjacency matrix is square, but this one is {len(rows)} by {n}.")
    require_size(n)
    for vertex, (row, column) in enumerate(zip(rows, columns, strict=True), 1):
        if row >> vertex - 1 & 1:
            raise InputError(f"Entry ({vertex}, {vertex}) is 1, but a graph state has no loops.")
        if other := gf2.lowest_bit(row ^ column) + 1:
            raise InputError(
                f"Entries ({vertex}, {other}) and ({other}, {vertex}) differ, but an adjacency "
                "matrix is symmetric."
            )
    return Generators(n, tuple(pauli.join(1 << vertex, row) for vertex, row in enumerate(rows)))


def encoded_code(path: str, options: ReadOptions) -> Generators:
    """Return the images of the operators that fix the qubits which a Stim circuit resets."""
    return _named(path, partial(_encoder_generators, path), read_stim(os.path.expanduser(path)))


def _encoder_generators(path: str, circuit: Any) -> Generators:
    stim = require_extra("stim")
    if not isinstance(circuit, stim.Circuit):
        raise InputError("This is a detector error model, but an encoder is a circuit.")
    require_size(n := circuit.num_qubits)
    gates, resets, used = stim.Circuit(f"I {max(n - 1, 0)}"), {}, set[int]()
    for step in circuit.without_noise():
        if step.name not in _RESETS:
            gates.append(step)
            used.update(_qubits_acted_on(step, stim))
            continue
        for target in step.targets_copy():
            if target.value in used:
                raise InputError(f"Qubit {target.value} is reset after a gate has acted on it.")
            resets[target.value] = _RESETS[step.name]
    if not resets:
        raise InputError("The circuit resets no qubit. Begin it with R on those that hold no data.")
    if idle := set(range(n)) - used - resets.keys():
        note = f"{path}: qubit {min(idle)} is neither reset nor acted on, so it is not protected."
        warnings.warn(note, InputWarning, stacklevel=2)
    tableau = stim.Tableau.from_circuit(gates)
    images = [getattr(tableau, output)(qubit) for qubit, output in sorted(resets.items())]
    return Generators(*read_generators(images, n))


def _qubits_acted_on(step: Any, stim: Any) -> Iterator[int]:
    if isinstance(step, stim.CircuitRepeatBlock):
        for inner in step.body_copy():
            yield from _qubits_acted_on(inner, stim)
    elif step.name not in ("TICK", "QUBIT_COORDS", "SHIFT_COORDS"):
        targets = [target.qubit_value for target in step.targets_copy() if not target.is_combiner]
        if None in targets or not stim.gate_data(step.name).is_unitary:
            raise InputError(
                f"An encoder has resets and then unitary gates, not {pauli.shorten(str(step))}."
            )
        yield from targets
