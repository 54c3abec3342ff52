"""`qtgraph equivalent`."""

from typing import Annotated

import typer

from qtgraph.cli.options.common import Json, PermutationsOnly, limited
from qtgraph.cli.options.inputs import CodeArgument, Inputs, reads_codes
from qtgraph.cli.output import printing
from qtgraph.errors import TooLargeError


@limited
@reads_codes
def command(
    first: CodeArgument,
    second: Annotated[
        str, typer.Argument(metavar="CODE", show_default=False, help="The code to compare it with.")
    ],
    inputs: Inputs,
    permutations_only: PermutationsOnly = False,
    fixed_qubits: Annotated[
        bool, typer.Option("--fixed-qubits", help="Allow local Cliffords, but move no qubit.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Decide whether two codes are the same up to qubit permutations and local Cliffords.

    A "yes" comes with a checked map, and a "no" is proved. Both have exit status 0. If the limits
    allow neither, the status is 3.
    """
    from qtgraph.equivalence.decide import compare

    codes = inputs.code(first), inputs.code(second)
    try:
        found = compare(*codes, permutations_only, fixed_qubits)
    except TooLargeError as error:
        if as_json:
            printing.print_json({"equivalent": None, "reason": str(error)})
        raise
    if as_json:
        details = {"reason": found} if isinstance(found, str) else found.to_json()
        printing.print_json({"equivalent": not isinstance(found, str), **details})
        return
    for code in codes:
        printing.header(code)
    printing.say()
    maps = "qubit permutations" + " and local Cliffords" * (not permutations_only)
    maps = "local Cliffords alone" if fixed_qubits else maps
    if isinstance(found, str):
        printing.say(f"The codes are not equivalent under {maps}. {found}")
        return
    printing.say(f"The codes are equivalent under {maps}. This map was checked:")
    rows = zip(range(codes[0].n), found.permutation, found.letters, strict=True)
    printing.table(("qubit of the first", "qubit of the second", "XYZ become"), rows)
