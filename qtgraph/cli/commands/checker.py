"""`qtgraph checker`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write it here, such as check.py."),
    ] = None,
) -> None:
    """Write the program that checks a certificate of distance. It needs only Python."""
    from qtgraph.distances.certificates.check import checker_source
    from qtgraph.runtime.output import write_output

    if output is None:
        sys.stdout.write(checker_source())
    else:
        write_output(output, checker_source())
