"""The `qtgraph` program: its commands, and the exit status of each error."""

import atexit
import gc
import logging
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from qtgraph.cli.output.printing import warn
from qtgraph.cli.output.progress import ProgressBars
from qtgraph.errors import InputError, QtgraphError, TooLargeError
from qtgraph.runtime.output import protecting_inputs
from qtgraph.runtime.progress import reporting
from qtgraph.version import __version__

# The module `qtgraph.cli.commands.NAME` holds each one as `command`, and may have a `Parser`.
_COMMANDS = {
    "Learn about a code": ("analyze", "distance", "checker", "enumerate", "symmetry", "equivalent"),
    "See its trellis": ("profile", "trellis", "order"),
    "Decode, and find error rates": ("decode", "failure", "simulate"),
    "Find codes": ("families", "search", "classify"),
    "Keep and publish a catalog": (
        *("survey", "list", "show", "table"),
        *("export", "import_", "report", "remove", "db"),
    ),
    "Test the theory": ("verify", "runs"),
}
_HELP = ["-h", "--help"]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"qtgraph {__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Minimal trellises of quantum stabilizer codes: exact enumerators, optimal decoders and a
    verified catalog. Start with: qtgraph analyze steane"""


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_program,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": _HELP},
    )
    for panel, names in _COMMANDS.items():
        for name in names:
            module = import_module(f"qtgraph.cli.commands.{name}")
            command, parser = module.command, getattr(module, "Parser", None)
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name, rich_help_panel=panel)
            else:
                app.command(name.removesuffix("_"), cls=parser, rich_help_panel=panel)(command)
    return app


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage(), prefix="")


def _require_command_first(arguments: list[str]) -> None:
    """Say where an option belongs, which `No such option` would not."""
    commands = {name.removesuffix("_") for names in _COMMANDS.values() for name in names}
    option, *rest = [*arguments, ""]
    command = next((word for word in rest if word in commands), None)
    if command and option.startswith("-") and option not in (*_HELP, "--version", "--"):
        raise InputError(f"Options follow the command: qtgraph {command} ... {option}")


@contextmanager
def _delivering() -> Iterator[None]:
    """Raise a failure to write the output, which typer would give the status of a failed check."""
    try:
        yield
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None
        raise
    finally:
        try:
            sys.stdout.flush()
        except OSError:
            # What is left in the buffer would fail once more at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run one command and exit with its status."""
    # Exact counts may have more digits than Python converts by default.
    sys.set_int_max_str_digits(0)
    # A last search for garbage among the libraries' objects would delay the exit by 0.2 s.
    atexit.register(gc.freeze)
    # A stream that the shell has closed is None.
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    logger = logging.getLogger("qtgraph")
    logger.handlers = [_Notices()]
    logger.setLevel(logging.INFO)
    try:
        _require_command_first(sys.argv[1:] if arguments is None else arguments)
        with (
            _delivering(),
            warnings.catch_warnings(),
            reporting(ProgressBars()),
            protecting_inputs(),
        ):
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            build_app()(arguments, prog_name="qtgraph")
    except TooLargeError as error:
        _fail(str(error), 3)
    except MemoryError:
        _fail("The machine ran out of memory. Set --max-memory to the amount that is free.", 3)
    except QtgraphError as error:
        _fail(str(error), 2)
    except BrokenPipeError:
        # The reader has seen enough, as in `| head`. This is the status that SIGPIPE gives.
        sys.exit(141)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error), 2)
    sys.exit(0)


def _fail(message: str, status: int) -> NoReturn:
    warn(message, prefix="error: ")
    sys.exit(status)
