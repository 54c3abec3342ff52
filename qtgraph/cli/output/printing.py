"""What commands print: headers, tables, polynomials and JSON. Users' text is never markup."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.text import Text

from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.subsystem import SubsystemCode

console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
error_console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _printable(text: str) -> str:
    """Escape control characters, and what the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    shown = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "", style: str | None = None) -> None:
    """Print a line of the result."""
    if style and console.is_terminal:
        console.print(_printable(text), style=style)
    else:
        print(_printable(text))


def warn(text: str, prefix: str = "warning: ") -> None:
    """Print a line on standard error."""
    style = "bold red" if prefix.startswith("error") else "yellow"
    error_console.print(Text.assemble((prefix, style), _printable(text)))


def print_json(document: object, spell: Callable[[Any], str] | None = None) -> None:
    """Print a document. `spell` writes the values for which JSON has no type."""
    print(json.dumps(document, allow_nan=False, default=spell))


def parameters(code: Code | ClassicalCode, distance: int | None = None) -> str:
    """Write a code's parameters and class, as in `[[7,1,3]] CSS`."""
    numbers = ",".join(str(number) for number in (code.n, code.k, distance) if number is not None)
    if isinstance(code, ClassicalCode):
        return f"[{numbers}] classical" + ", with logicals" * code.has_logicals
    words = [f"[[{numbers}]]", "CSS" if code.is_css else "non-CSS"]
    if isinstance(code, SubsystemCode):
        words.append(f"subsystem code, gauge qubits: {code.gauge_qubits}")
    return " ".join(words)


def title(code: Code | ClassicalCode, distance: int | None = None) -> str:
    return f"{code.name}  " * bool(code.name) + parameters(code, distance)


def model_title(name: str, faults: int, detectors: int, observables: int) -> str:
    return f"{name}  faults: {faults:,}, detectors: {detectors:,}, observables: {observables:,}"


def subject_title(subject: Code | ClassicalCode | Model, source: str) -> str:
    """Name a code, or a model by the file that it came from."""
    if not isinstance(subject, Model):
        return title(subject)
    faults = subject.faults
    return model_title(source, len(faults.faults), faults.detectors, faults.observables)


def header(code: Code | ClassicalCode, distance: int | None = None) -> None:
    """Print the first line of a result about one code."""
    say(title(code, distance), style="bold")


def table(titles: Sequence[str], rows: Iterable[Sequence[object]], align: str = "") -> None:
    """Print aligned columns after a blank line. A cell is never cut or wrapped.

    `align` has `<` or `>` for each column; columns beyond it are aligned right.
    """
    cells = [list(titles), *([str(cell) for cell in row] for row in rows)]
    widths = [max(len(row[column]) for row in cells) for column in range(len(titles))]
    sides = align.ljust(len(titles), ">")
    say()
    for index, row in enumerate(cells):
        padded = (f"{c:{side}{width}}" for c, side, width in zip(row, sides, widths, strict=True))
        say("  ".join(padded).rstrip(), style=None if index else "bold")


def count(number: int) -> str:
    """Write a size: in full up to 15 digits, and else as a power of two or marked as rounded.

    >>> count(8868), count(1 << 80), count(3 << 80)
    ('8,868', '2^80', '~3.63e+24')
    """
    if number < 10**15:
        return f"{number:,}"
    if number.bit_count() == 1:
        return f"2^{number.bit_length() - 1}"
    from decimal import Decimal

    return f"~{Decimal(number):.2e}"


def polynomial(coefficients: Iterable[object], variable: str = "z") -> str:
    """Write a polynomial from its coefficients, lowest degree first.

    >>> polynomial([1, 0, -1, 21])
    '1 - z^2 + 21 z^3'
    """
    return sum_of_terms((((degree,), c) for degree, c in enumerate(coefficients)), [variable])


def sum_of_terms(
    monomials: Iterable[tuple[Sequence[int], object]], variables: Sequence[object]
) -> str:
    """Write a polynomial from the exponents and the coefficient of each term.

    >>> sum_of_terms([((1, 0), -1), ((1, 2), "2/3")], "ab")
    '-a + 2/3 a b^2'
    """
    terms = []
    for exponents, coefficient in monomials:
        if coefficient != 0:
            size = str(coefficient).lstrip("-")
            factors = zip(variables, exponents, strict=True)
            power = " ".join(f"{name}" + f"^{e}" * (e > 1) for name, e in factors if e)
            sign = "-" if str(coefficient).startswith("-") else "+"
            terms.append(f"{sign} {power if size == '1' and power else f'{size} {power}'.strip()}")
    text = " ".join(terms) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]
