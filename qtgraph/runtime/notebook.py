"""Tables and polynomials for notebooks. Both are cut short, and say so, where they are long."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from html import escape

_MAX_ROWS = 40
_MAX_TERMS = 24
_TERMS_IN_A_LINE = 6


def exact(number: int) -> str:
    """Write an integer of any length in full, which `str` refuses past 4,300 digits.

    >>> exact(8868)
    '8,868'
    """
    return f"{Decimal(number):,}"


def html_table(
    caption: str, titles: Sequence[str], length: int, row: Callable[[int], Sequence[object]]
) -> str:
    """Write a table of `length` rows, asking `row` only for those that are shown."""
    shown = range(min(length, _MAX_ROWS))
    lines = [_html_row("th", titles), *(_html_row("td", row(index)) for index in shown)]
    if length > len(shown):
        lines.append(f'<tr><td colspan="{len(titles)}">and {length - len(shown):,} more</td></tr>')
    return (
        f"<p><b>{escape(caption)}</b></p>"
        f'<table style="font-family:monospace">{"".join(lines)}</table>'
    )


def _html_row(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"


def latex_counts(counts: Sequence[int], whole: bool = True) -> str:
    r"""Write counts as a polynomial in z. It ends in dots if it is long or not `whole`.

    >>> print(latex_counts([1, 0, 18], whole=False))
    $\displaystyle 1 + 18 z^{2} + \cdots$
    """
    powers = [power for power, count in enumerate(counts) if count]
    terms = []
    for power in powers[:_MAX_TERMS]:
        factor = "" if counts[power] == 1 and power else str(Decimal(counts[power]))
        terms.append(f"{factor} {('', 'z', f'z^{{{power}}}')[min(power, 2)]}".strip())
    if not whole or len(terms) < len(powers):
        terms.append(r"\cdots")
    starts = range(0, len(terms), _TERMS_IN_A_LINE)
    lines = [" + ".join(terms[start : start + _TERMS_IN_A_LINE]) for start in starts] or ["0"]
    if len(lines) == 1:
        return rf"$\displaystyle {lines[0]}$"
    return r"$\displaystyle \begin{aligned} & " + r" \\ & + ".join(lines) + r" \end{aligned}$"
