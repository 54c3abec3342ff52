"""Probabilities as floats, fractions or sympy expressions, and how typed ones are read."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, TypeAlias

from qtgraph.algebra.pauli import shorten
from qtgraph.errors import InputError

#: A float, a Fraction or a sympy expression.
Scalar: TypeAlias = Any

# The digits are bounded, since 1e-999999999 would take minutes to write as a fraction.
_NUMBER = r"(?:\d{1,400}\.?\d{0,400}|\.\d{1,400})(?:[eE][-+]?\d{1,3})?"
# sympy reads each of these names back as a symbol, which is not so for `beta` or `N`.
_NAME = r"[a-z][xyz]?(?:_?\d{1,6})?"
_TERM = re.compile(
    rf"(?:(?P<number>[-+]?{_NUMBER})|(?:(?P<factor>{_NUMBER})\*)?(?P<name>{_NAME}))"
    rf"(?:/(?P<divisor>{_NUMBER}))?",
    re.ASCII,
)


def is_symbolic(value: Scalar) -> bool:
    return not isinstance(value, (float, Fraction, int))


def parse_scalar(text: str, what: str, p: Scalar | None = None) -> Scalar:
    """Read a number exactly, or a multiple of a symbol. Nothing is evaluated.

    If `p` is given, it takes the place of the symbol of that name.

    >>> parse_scalar("1e-3", "--p"), parse_scalar("2*q/3", "--p")
    (Fraction(1, 1000), 2*q/3)
    >>> parse_scalar("p/3", "--px", p=Fraction(1, 10))
    Fraction(1, 30)
    """
    match = _TERM.fullmatch(re.sub(r"\s*([*/])\s*", r"\1", text.strip()))
    if not match:
        raise InputError(
            f"{what} is {shorten(text)!r}. Write a number as 0.1, 1e-3 or 1/10, or a symbol as "
            "p, px or 2*p/3."
        )
    if not (divisor := Fraction(match["divisor"] or 1)):
        raise InputError(f"{what} is {shorten(text)!r}, which divides by zero.")
    factor = Fraction(match["number"] or match["factor"] or 1) / divisor
    if not match["name"]:
        return factor
    if match["name"] == "p" and p is not None:
        return factor * p
    from sympy import Symbol

    return scalar(factor * Symbol(match["name"]), what)


def scalar(value: object, what: str) -> Scalar:
    """Keep a float or a sympy expression, and turn any exact rational into a Fraction."""
    if isinstance(value, str):
        return parse_scalar(value, what)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() else float(value)
    if isinstance(value, Real):
        return float(value)
    if type(value).__module__.startswith("sympy."):
        expression: Any = value
        if hasattr(expression, "as_expr") and (expression.free_symbols or expression.is_real):
            return expression.as_expr()
    raise InputError(f"{what} must be a number or a sympy expression, not {shorten(repr(value))}.")


def probability(value: object, what: str) -> Scalar:
    """Return `scalar(value)`, having checked that a number lies between 0 and 1.

    >>> probability("3/2", "p")
    Traceback (most recent call last):
    qtgraph.errors.InputError: p is 1.5, but a probability lies between 0 and 1.
    """
    number = scalar(value, what)
    if not getattr(number, "free_symbols", None) and not 0 <= number <= 1:
        raise InputError(
            f"{what} is {shorten(write_scalar(number))}, but a probability lies between 0 and 1."
        )
    return number


def write_scalar(value: Scalar) -> str:
    """Write a value without rounding: a fraction as a decimal if it has a short one.

    >>> write_scalar(Fraction(1, 20)), write_scalar(Fraction(1, 3))
    ('0.05', '1/3')
    """
    if isinstance(value, Fraction) and 1e-300 < abs(value) < 1e15 and value.denominator > 1:
        decimal = repr(float(value))
        if Fraction(decimal) == value:
            return decimal
    return str(value)
