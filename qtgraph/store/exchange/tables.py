"""A listing as CSV or as a LaTeX table. A name stays text in both."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qtgraph.record import ENUMERATORS
from qtgraph.record.text import write_integer, write_integers
from qtgraph.store.query.fields import BASIC_FIELDS, Interval, Summary, value_of
from qtgraph.store.query.language import Number, Term

Document = Mapping[str, Any]
Plain = int | float | str | None
LATEX_COLUMNS = "name,parameters,k*d^2/n,max_check_weight,best.width"

# A spreadsheet runs a cell that begins with one of these.
_FORMULA_STARTS = tuple("=+-@\t\r")
# These work in the default font encoding too, where a bare < or | prints as something else.
_TEX = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
_TEX_TO = r"\mbox{--}"
_TITLES = {
    "name": "Code",
    "parameters": "$[[n,k,d]]$",
    "max_check_weight": "Check weight",
    "best.width": "Best width",
}
_LONGEST_NUMBER = 10**15
# Programs may count the columns, so these follow the ones of the first release.
_LATER = (
    *("distance_lower", "distance_upper", "distance_method", "class", "automorphisms"),
    *("check_weights", "max_check_weight"),
)
_BEST = ("order", "edges", "vertices", "width", "optimal")


def csv_lines(codes: Iterable[Document], notes: Sequence[str]) -> Iterator[str]:
    """Yield a header and a row for each code, with these notes. An unknown cell is empty."""
    whole, first = (
        [f"{of}_{what}" for of in ENUMERATORS] for what in ("enumerator", "first_terms")
    )
    best = [f"best.{key}" for key in _BEST]
    noted = [f"note.{key}" for key in notes]
    yield csv_line([*BASIC_FIELDS, *whole, "aliases", *_LATER, *best, *first, *noted])
    for code in codes:
        cells = [*(code[field] for field in BASIC_FIELDS), *code["enumerators"].values()]
        cells += ["; ".join(code["aliases"]), *(code[field] for field in _LATER)]
        cells += map((code["best"] or {}).get, _BEST)
        cells += map((code["first_terms"] or {}).get, ENUMERATORS)
        yield csv_line(map(csv_cell, [*cells, *map(code["notes"].get, notes)]))


def csv_cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return write_integer(value)
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, list | tuple):
        return write_integers(value)
    text = str(value or "")
    return "'" * text.startswith(_FORMULA_STARTS) + text


def csv_line(cells: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()


def plain_row(columns: Mapping[str, Term], code: Summary) -> dict[str, Plain]:
    """Evaluate columns for JSON. What no JSON number can say exactly gets a second key."""
    row: dict[str, Plain] = {}
    for title, term in columns.items():
        value = value_of(term, code)
        if isinstance(value, Fraction | Interval):
            fits = isinstance(value, Fraction) and abs(value) < 1e308
            row |= {title: float(value) if fits else None, f"{title}_exact": _exact(value)}  # type: ignore[arg-type]
        else:
            row[title] = value
    return row


def _exact(value: Number | Interval) -> str:
    if isinstance(value, Interval):
        return "..".join(map(_exact, value))
    return "/".join(map(write_integer, value.as_integer_ratio())).removesuffix("/1")


def column_lines(columns: Mapping[str, Term], codes: Iterable[Summary]) -> Iterator[str]:
    """Yield a CSV file of chosen columns. A fraction is a decimal, and an interval is 24..34."""
    yield csv_line(map(csv_cell, columns))
    for row in (plain_row(columns, code) for code in codes):
        cells = (row.get(f"{one}_exact") if row[one] is None else row[one] for one in columns)
        yield csv_line(map(csv_cell, cells))


def spelled(value: Number | Interval, whole: Callable[[int], str], about: str, to: str) -> str:
    """Write a number for people, to two places. An interval is rounded outwards.

    >>> third = Fraction(20, 3)
    >>> [spelled(v, str, "~", "..") for v in (Fraction(9, 2), -third, Interval(third, 7))]
    ['4.5', '~-6.67', '6.66..7']
    """

    def rounded(number: Number, rounding: Callable[[Number], int]) -> str:
        units, cents = divmod(abs(rounding(100 * number)), 100)
        decimals = f".{cents:02}".rstrip("0.") * (units < _LONGEST_NUMBER)
        return "-" * (number < 0) + whole(units) + decimals

    if isinstance(value, Interval):
        return rounded(value.lower, math.floor) + to + rounded(value.upper, math.ceil)
    return about * bool(100 * value % 1) + rounded(value, round)


def latex_lines(columns: Mapping[str, Term], codes: Iterable[Summary]) -> Iterator[str]:
    """Yield a `tabular` that needs no package."""
    sides = "".join("r" if term.type == "number" else "l" for term in columns.values())
    yield f"\\begin{{tabular}}{{{sides}}}\n\\hline\n"
    yield " & ".join(_tex_title(*column) for column in columns.items()) + " \\\\\n\\hline\n"
    for code in codes:
        yield " & ".join(_tex_cell(term, code) for term in columns.values()) + " \\\\\n"
    yield "\\hline\n\\end{tabular}\n"


def _tex_title(title: str, term: Term) -> str:
    title = title.replace("**", "^")
    if not re.fullmatch(r"(\b[nkd]\b|[-+*/() \d]|\^\d+(?![\d ]*\^))+", title):
        return _TITLES.get(term.name) or tex_text(title)
    formula = re.sub(r"\^(\d+)", r"^{\1}", title)
    formula = formula if re.search(r"/.*\*", title) else re.sub(r"\* *(?=[nkd(])", "", formula)
    return "$" + formula.replace("*", " \\cdot ") + "$"


def _tex_cell(term: Term, code: Summary) -> str:
    value = value_of(term, code)
    if value is None or isinstance(value, bool):
        return {None: "--", True: "yes", False: "no"}[value]
    if isinstance(value, str):
        if term.name != "parameters":
            return tex_text(value)
        return "$" + value.replace("..", _TEX_TO).replace("]]", "]]$")
    # A size in an order that is not proved best may still be improved.
    found = term.name.startswith("best.") and code.best and not code.best.optimal
    digits = spelled(value, lambda number: tex_number(number).strip("$"), "\\approx ", _TEX_TO)
    return "$" + "\\le " * bool(found) + digits + "$"


def tex_text(text: str) -> str:
    r"""Escape text. What pdfLaTeX may lack is spelled out, so that the table always compiles.

    >>> print(tex_text("a_1 & é 码"))
    a\_1 \& é U+7801
    """
    return "".join(
        _TEX.get(sign) or (sign if _is_latin(sign) else f"U+{ord(sign):04X}") for sign in text
    )


def _is_latin(sign: str) -> bool:
    return " " <= sign <= "~" or ("À" <= sign <= "ÿ" and sign not in "ÐðÞþ")


def tex_number(number: int) -> str:
    r"""Write a size in full, or a long one as a power of two or marked as rounded.

    >>> print(tex_number(8868), tex_number(1 << 80), tex_number(3 << 80))
    $8868$ $2^{80}$ $\approx 3.63 \cdot 10^{24}$
    """
    if number < _LONGEST_NUMBER:
        return f"${number}$"
    if number.bit_count() == 1:
        return f"$2^{{{number.bit_length() - 1}}}$"
    mantissa, exponent = f"{Decimal(number):.2e}".split("e+")
    return f"$\\approx {mantissa} \\cdot 10^{{{exponent}}}$"
