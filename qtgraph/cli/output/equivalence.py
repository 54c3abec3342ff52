"""Prints maps between codes, and writes them as circuits."""

from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

from qtgraph.cli.output import printing
from qtgraph.codes.code import Code
from qtgraph.errors import InputError
from qtgraph.runtime.output import write_output

if TYPE_CHECKING:
    from qtgraph.equivalence.canonical import AutomorphismGroup
    from qtgraph.equivalence.maps import Equivalence


def print_group(group: "AutomorphismGroup", maps: str) -> None:
    """Print a group's size and generators, with their logical gates if it has them."""
    from qtgraph.equivalence.logical import LogicalAction

    printing.say(f"\nAutomorphisms under {maps}: {group.size:,}")
    actions = [""] * len(group.generators)
    if isinstance(group, LogicalAction):
        printing.say(f"Logical gates that they give, up to Paulis: {group.logical_size:,}")
        k = len(group.logical_operators) // 2
        names = [f"{letter}{qubit}" for letter in "XZ" for qubit in range(k)]
        for name, word in zip(names, group.logical_operators, strict=True):
            printing.say(f"  {name:{len(names[-1])}} = {word}")
        for index, matrix in enumerate(group.matrices):
            images = (" ".join(compress(names, row)) for row in matrix)
            changes = ", ".join(f"{a} -> {b}" for a, b in zip(names, images, strict=True) if a != b)
            gate = f"  ({group.gates[index]})" if changes and group.gates else ""
            actions[index] = f"\n    logical: {changes or 'identity'}{gate}"
    if group.generators:
        printing.say("Generators (qubits are counted from 0; letters change before qubits move):")
    for generator, action in zip(group.generators, actions, strict=True):
        printing.say(f"  {describe_map(generator)}{action}")


def write_circuits(code: Code, group: "AutomorphismGroup", folder: Path) -> None:
    """Write generator-0.stim, generator-1.stim and so on. The names sort in that order."""
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder for the circuits.")
    folder.mkdir(parents=True, exist_ok=True)
    others, digits = set(folder.glob("generator-*.stim")), len(str(len(group.generators) - 1))
    for index, generator in enumerate(group.generators):
        path = folder / f"generator-{index:0{digits}}.stim"
        write_output(path, generator.circuit(code), durable=False)
        others.discard(path)
    if others:
        printing.warn(f"{min(others)} is left from another run. It is not one of these generators.")


def describe_map(found: "Equivalence") -> str:
    """Write a map as the cycles of its permutation, and the qubits whose letters change.

    >>> from qtgraph.equivalence.maps import Equivalence
    >>> describe_map(Equivalence((1, 0, 2), ("ZYX", "XYZ", "ZYX")))
    'XYZ -> ZYX on 0 2; permute (0 1)'
    """
    parts = []
    for letters in sorted(set(found.letters) - {"XYZ"}):
        qubits = [str(qubit) for qubit, own in enumerate(found.letters) if own == letters]
        where = "all qubits" if len(qubits) == len(found.letters) > 1 else " ".join(qubits)
        parts.append(f"XYZ -> {letters} on {where}")
    cycles, images = "", dict(enumerate(found.permutation))
    for qubit in range(len(images)):
        cycle = []
        while qubit in images:
            cycle.append(str(qubit))
            qubit = images.pop(qubit)
        cycles += f"({' '.join(cycle)})" * (len(cycle) > 1)
    return "; ".join(parts + [f"permute {cycles}"] * bool(cycles))
