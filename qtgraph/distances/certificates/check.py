"""Runs the checker inside qtgraph, with its loops compiled and cached, and gives out its text."""

import json
from collections.abc import Callable
from functools import cache
from importlib.resources import files

import numpy as np

from qtgraph.algebra import pauli
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.distances.certificates import checker
from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.jit import kernel
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task

_compiled = cache(kernel)


def checker_source() -> str:
    """Return the text of the checker: a program that needs only Python.

    Returns:
        What `qtgraph checker` writes. Run it as `python check.py FILE [CODE.txt]`.

    Examples:
        >>> checker_source().count("\\n") <= 500
        True
    """
    return files(__package__).joinpath("checker.py").read_text(encoding="utf-8")


def compiled_engine(report: Callable[[int], object]) -> checker.Engine:
    """Return the checker's fast way to run, which calls `report` with the steps that it takes."""
    return checker.Engine(_compiled, np.array, report)


def code_lines(code: Code | ClassicalCode) -> list[str]:
    """Return a code as the checker reads it."""
    if isinstance(code, Code):
        return list(code.generators) or ["I" * code.n]
    logicals = (f"L{pauli.spell(row, code.n, '01')}" for row in code.given_logicals or ())
    return [*(code.checks or ["0" * code.n]), *logicals]


def check_certificate(
    text: str | bytes, code: Code | ClassicalCode | None = None
) -> tuple[int, int]:
    """Check a certificate of distance, as the program from `checker_source` does.

    Args:
        text: The contents of the file.
        code: If given, the certificate must be about the whole distance of this code. Its
            generators may differ, but not its order of qubits.

    Returns:
        The lower and the upper bound that it proves.

    Raises:
        InputError: The certificate is damaged, false, or about something else.
        TooLargeError: By its own forecast, checking would pass the limit on time.

    Examples:
        >>> import qtgraph as qt
        >>> from qtgraph.distances.certificates.write import certify
        >>> code = qt.load("steane")
        >>> check_certificate(certify(code, qt.distance_bounds(code)).text, code)
        (3, 3)
    """
    try:
        certificate = json.loads(text)
        Cost(0, int(1e9 * certificate["seconds"])).require("Checking the certificate", "")
        whole = code is None or certificate["only"] is None
        checker.require(whole, "it is about one letter only")
        with task("Checking the certificate", None) as advance:
            lines = None if code is None else code_lines(code)
            checker.check(certificate, lines, compiled_engine(lambda _: advance(0)))
    except checker.RejectedError as error:
        raise InputError(f"The certificate proves nothing: {error}.") from None
    except TooLargeError:
        raise
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(f"The certificate is damaged: {error!r}.") from None
    return certificate["lower"], certificate["upper"]
