"""`qtgraph families`."""

import textwrap
from dataclasses import asdict
from typing import Annotated

import typer

from qtgraph.cli.options.common import Json
from qtgraph.cli.output import printing


def command(
    codes: Annotated[
        bool, typer.Option("--codes", help="List every shipped code with its [[n,k,d]].")
    ] = False,
    as_json: Json = False,
) -> None:
    """List the families of codes, and the shipped collection."""
    from qtgraph.codes.families.collection import collection
    from qtgraph.codes.families.registry import FAMILIES

    shipped = collection()
    if as_json:
        keys = ("usage", "parameters", "summary", "example")
        families = [
            {"name": name, **{key: getattr(family, key) for key in keys}}
            for name, family in FAMILIES.items()
        ]
        printing.print_json({"families": families, "codes": list(map(asdict, shipped.values()))})
    elif codes:
        printing.say(f"{len(shipped)} shipped codes", style="bold")
        rows = [(name, f"[[{c.n},{c.k},{c.distance}]]") for name, c in shipped.items()]
        printing.table(("name", "parameters"), rows, "<<")
    else:
        printing.say(f"{len(FAMILIES)} families. Give one as a CODE, as in toric:4.", style="bold")
        cells = [(f.usage, f.parameters or f.example, f.summary) for f in FAMILIES.values()]
        printing.table(("family", "parameters or example", "code"), cells, "<<<")
        names = ", ".join(name for name in shipped if ":" not in name)
        printing.say("\nW is the width of a rectangle; without it the patch is square.")
        printing.say("From files: css:HX,HZ, classical:H[,L], graph:FILE and encoder:FILE.")
        printing.say(textwrap.fill(f"Named codes: {names}.", 96, break_on_hyphens=False))
        printing.say(f"`qtgraph families --codes` lists all {len(shipped)} shipped codes.")
