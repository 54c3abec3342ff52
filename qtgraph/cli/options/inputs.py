"""The CODE argument, and the options that say how to read it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from qtgraph.cli.options.common import Db, option_group
from qtgraph.codes.code import Code
from qtgraph.formats.entry import Entry
from qtgraph.formats.options import FORMATS, LAYOUTS, READINGS, SYNDROME_FORMATS, ReadOptions
from qtgraph.store.location import DEFAULT_DB

if TYPE_CHECKING:
    from qtgraph.codes.circuits import Model
    from qtgraph.codes.classical import ClassicalCode
    from qtgraph.workflows.load import Loaded

CodeArgument = Annotated[
    str,
    typer.Argument(
        metavar="CODE",
        show_default=False,
        help="The code: a name (steane), a family member (surface:7), a name in the catalog, a "
        "file, - for standard input, Pauli operators (XXXX,ZZZZ), css:HX.mtx,HZ.mtx, "
        "graph:FILE or encoder:FILE.",
    ),
]

CodeOrModelArgument = Annotated[
    str,
    typer.Argument(
        metavar="CODE|MODEL",
        show_default=False,
        help="A code (a name, a family, generators or a file), a classical code (classical:H or "
        "classical:H,L), or a Stim circuit or model.",
    ),
]

_PANEL = "Reading files"

SyndromeFormat = Annotated[
    str | None,
    typer.Option(
        "--syndrome-format",
        metavar="FORMAT",
        help=f"Format of the --syndromes file: {', '.join(SYNDROME_FORMATS)}. By default it is "
        "detected.",
        autocompletion=lambda: SYNDROME_FORMATS,
        rich_help_panel=_PANEL,
    ),
]


@dataclass(frozen=True)
class Inputs:
    """Turns a command's arguments into codes."""

    db: str
    options: ReadOptions

    def subject(self, argument: str) -> "Code | ClassicalCode | Model":
        """Return the quantum code, classical code or model that an argument names."""
        return self.read(argument).subject

    def read(self, argument: str) -> "Loaded":
        """Return that, with what its file declares."""
        from qtgraph.workflows.load import load_any

        return load_any(argument, self.options, self.db)

    def code(self, argument: str) -> Code:
        """Return the quantum code that one CODE names, and refuse anything else."""
        return self.entry(argument).code()

    def entry(self, argument: str) -> Entry:
        """Return that code with what its file declares."""
        from qtgraph.workflows.load import load_entry

        return load_entry(argument, self.options, self.db)

    def entries(self, arguments: Iterable[str] | None) -> Iterator[Entry]:
        """Yield the codes of any SOURCEs, lazily; with none, the shipped collection."""
        from qtgraph.workflows.load import load_entries

        return load_entries(arguments or (), self.options, self.db)


@contextmanager
def _input_options(
    db: Db = DEFAULT_DB,
    input_format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help=f"Format of the file: {', '.join(FORMATS)}. By default it is detected.",
            autocompletion=lambda: FORMATS,
            rich_help_panel=_PANEL,
        ),
    ] = None,
    layout: Annotated[
        str | None,
        typer.Option(
            "--layout",
            metavar="LAYOUT",
            help=f"Order of the columns of a binary matrix: {', '.join(LAYOUTS)}.",
            autocompletion=lambda: LAYOUTS,
            rich_help_panel=_PANEL,
        ),
    ] = None,
    first_qubit: Annotated[
        int | None,
        typer.Option(
            metavar="0|1",
            help="Number of the first qubit in sparse words such as X1 Z2.",
            rich_help_panel=_PANEL,
        ),
    ] = None,
    input_qubits: Annotated[
        int | None,
        typer.Option(
            "--qubits",
            metavar="N",
            help="Number of qubits, if the file does not determine it.",
            rich_help_panel=_PANEL,
        ),
    ] = None,
    input_gauge: Annotated[
        bool,
        typer.Option(
            "--gauge",
            help="Read the operators as the gauge generators of a subsystem code.",
            rich_help_panel=_PANEL,
        ),
    ] = False,
    mod2: Annotated[
        bool,
        typer.Option(
            "--mod2",
            help="Reduce the entries of a matrix modulo 2, even if the file names another field.",
            rich_help_panel=_PANEL,
        ),
    ] = False,
    reading: Annotated[
        str | None,
        typer.Option(
            "--reading",
            metavar="NAME",
            help="How to read a file that can be read in several ways. The message about the "
            "file names the choices.",
            autocompletion=lambda: READINGS,
            rich_help_panel=_PANEL,
        ),
    ] = None,
    add_noise: Annotated[
        float | None,
        typer.Option(
            metavar="P",
            help="Put noise P in a circuit: after each gate and reset, and on each measurement.",
            rich_help_panel=_PANEL,
        ),
    ] = None,
) -> Iterator[Inputs]:
    options = ReadOptions(
        input_format, layout, first_qubit, input_qubits, input_gauge, mod2, reading, add_noise
    )
    yield Inputs(db, options)


#: Adds --db and the reading options; the command takes them as its parameter `inputs`.
reads_codes = option_group(_input_options, into="inputs")
