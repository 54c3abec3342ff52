"""`qtgraph symmetry`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from qtgraph.cli.options.common import Json, PermutationsOnly, limited
from qtgraph.cli.options.inputs import CodeArgument, Inputs, reads_codes
from qtgraph.cli.output import printing
from qtgraph.cli.output.equivalence import print_group, write_circuits


@limited
@reads_codes
def command(
    source: CodeArgument,
    inputs: Inputs,
    permutations_only: PermutationsOnly = False,
    logical: Annotated[
        bool, typer.Option("--logical", help="Also show the gates on the logical qubits.")
    ] = False,
    logical_operators: Annotated[
        str | None,
        typer.Option(
            metavar="OPERATORS",
            help="Your own basis for --logical: X of each logical qubit, then Z of each. Give a "
            "file, Pauli operators, or css:LX,LZ.",
        ),
    ] = None,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FOLDER", help="Write each generator as a Stim circuit."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Find the qubit permutations with local Cliffords that take a code to itself.

    Prints the exact size of this automorphism group, and its generators. Signs are ignored.
    """
    from qtgraph.equivalence.canonical import automorphisms
    from qtgraph.equivalence.logical import logical_action

    code, basis = inputs.code(source), None
    if logical_operators is not None:
        # Gauge generators are the one kind of input that need not commute.
        reader = replace(inputs, options=replace(inputs.options, gauge=True))
        basis = reader.code(logical_operators).generators
    group = (
        logical_action(code, permutations_only=permutations_only, logical_operators=basis)
        if logical or basis is not None
        else automorphisms(code, permutations_only=permutations_only)
    )
    if folder:
        write_circuits(code, group, folder)
    if as_json:
        printing.print_json(group.to_json())
        return
    printing.header(code)
    print_group(group, "qubit permutations" + " and local Cliffords" * (not permutations_only))
    if folder:
        printing.say(f"\nCircuits written to {folder}: {len(group.generators)}")
