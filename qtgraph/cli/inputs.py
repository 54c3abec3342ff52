"""The CODE argument, and the options that say how to read it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

import typer

from qtgraph.cli.options import DEFAULT_DB, Db, option_group
from qtgraph.codes.code import Code

CodeArgument = Annotated[
    str,
    typer.Argument(
        metavar="CODE",
        show_default=False,
        help="A name (steane), a family (surface:7), a stored name, a file, - for standard "
        "input, words (XXXX,ZZZZ) or css:HX.mtx,HZ.mtx.",
    ),
]


@dataclass(frozen=True)
class Inputs:
    """Turns a command's arguments into codes."""

    db: str

    def code(self, argument: str) -> Code:
        from qtgraph.codes.stabilizer import StabilizerCode

        return StabilizerCode(argument)


@contextmanager
def _input_options(db: Db = DEFAULT_DB) -> Iterator[Inputs]:
    yield Inputs(db)


#: Adds --db and the reading options; the command takes them as its parameter `inputs`.
reads_codes = option_group(_input_options, into="inputs")
