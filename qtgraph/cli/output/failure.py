"""An exact failure probability as text, LaTeX and JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qtgraph.algebra.scalars import write_scalar
from qtgraph.cli.output import printing
from qtgraph.cli.output.first_terms import noise_name
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.noise import Noise

if TYPE_CHECKING:
    from qtgraph.failure.erasure import ErasureChannel
    from qtgraph.failure.failure_probability import FailureProbability
    from qtgraph.failure.piecewise import Piece
    from qtgraph.failure.roots import Root

_PIECES_SHOWN = 8
_LONGEST_POLYNOMIAL = 70
_CURVE_KEYS = ("pieces", "leading_order", "pseudo_threshold", "pseudo_threshold_exact")


@dataclass(frozen=True)
class FailureReport:
    """What `qtgraph failure` found."""

    code: Code | ClassicalCode
    noise: "Noise | ErasureChannel"
    symbol: str
    decoder: str
    #: A Fraction under numeric noise, and None if only undetected errors were asked for.
    failure: "FailureProbability | Fraction | None"
    #: The coefficients of the probability of an undetected logical error, lowest degree first.
    #: Erasure has none.
    undetected: tuple[Fraction, ...]
    point: Fraction | None
    pieces: "Sequence[Piece]" = ()
    #: Whether the pieces were too many, so that only the first is there.
    first_only: bool = False

    @cached_property
    def _value(self) -> Fraction | None:
        """The number that was asked for, if any."""
        if isinstance(self.failure, Fraction):
            return self.failure
        if self.point is None:
            return None if self.noise.is_symbolic else self.undetected[0]
        if self.failure:
            return Fraction(self.failure.at(self.point))
        return Fraction(sum(c * self.point**degree for degree, c in enumerate(self.undetected)))

    @cached_property
    def document(self) -> dict[str, Any]:
        from qtgraph.failure.piecewise import pieces_json
        from qtgraph.failure.roots import write_polynomial

        value = self._value
        return {
            "name": self.code.name,
            "n": self.code.n,
            "k": self.code.k,
            "decoder": None if self.failure is None else self.decoder,
            "noise": str(self.noise),
            **(pieces_json(self.pieces) if self.pieces else dict.fromkeys(_CURVE_KEYS)),
            **({"first_piece_only": True} if self.first_only else {}),
            "undetected": write_polynomial(self.undetected, self.symbol)
            if self.undetected
            else None,
            "at": None if self.point is None else str(self.point),
            "value": None if value is None else str(value),
            "value_decimal": None if value is None else float(value),
        }

    def print_text(self) -> None:
        from qtgraph.failure.piecewise import first_crossing

        p, facts = self.symbol, []
        if self.pieces:
            order = self.pieces[0].leading_order
            terms = [0] * order[1] + [order[0]] if order else []
            facts.append(("leading order", printing.polynomial(terms, p)))
            crossing = self.document["pseudo_threshold"] and first_crossing(self.pieces)
            absent = "none in this piece" if self.first_only else "none"
            facts.append(("pseudo-threshold", _root(crossing, p) if crossing else absent))
        if self.undetected and self.noise.is_symbolic:
            facts.append(("undetected error", printing.polynomial(self.undetected, p)))
        elif self.undetected:
            facts.append(("undetected error", _number(self.undetected[0])))
        if self._value is not None and (self.point is not None or self.failure is not None):
            where = "" if self.point is None else f" at {p} = {write_scalar(self.point)}"
            what = "undetected" if self.failure is None else "failure"
            facts.append((what + where, _number(self._value)))

        printing.header(self.code)
        subject = "Undetected logical errors" if self.failure is None else f"{self.decoder} failure"
        printing.say(f"{subject} under {noise_name(self.code, self.noise)}")
        self._print_pieces()
        printing.say()
        width = max(len(label) for label, _ in facts)
        for label, text in facts:
            printing.say(f"{label:<{width}}  {text}")

    def _print_pieces(self) -> None:
        for piece in self.pieces[:_PIECES_SHOWN]:
            low, high = (
                f"~{float(end):.10g}" if end.fraction is None else str(end)
                for end in (piece.low, piece.high)
            )
            printing.say(f"\nfor {low} < {self.symbol} < {high}", style="bold")
            printing.say(f"  {printing.polynomial(piece.coefficients, self.symbol)}")
        if len(self.pieces) > _PIECES_SHOWN:
            more = len(self.pieces) - _PIECES_SHOWN
            printing.say(f"\nand {more:,} more pieces; --json has them all, with exact ends")
        if self.first_only:
            printing.say("\nThis is only the first piece. --all-pieces tries for the others.")

    def print_latex(self) -> None:
        from sympy import Rational, Symbol, latex

        from qtgraph.failure.piecewise import pieces_latex

        p, lines = Symbol(self.symbol), []
        fail, silent = r"P_{\mathrm{fail}}", r"P_{\mathrm{undetected}}"
        argument = f"({latex(p)})" if self.noise.is_symbolic else ""
        if self.pieces:
            lines.append(f"{fail}{argument} &= {pieces_latex(self.pieces)}")
            if order := self.pieces[0].leading_order:
                first = latex(Rational(order[0]) * p ** order[1])
                lines.append(f"&= {first} + O({latex(p ** (order[1] + 1))})")
            if (threshold := self.document["pseudo_threshold"]) is not None:
                lines.append(rf"{latex(p)}^{{*}} &\approx {Decimal(f'{threshold:.10g}'):f}")
        polynomial = sum(Rational(c) * p**degree for degree, c in enumerate(self.undetected))
        if self.undetected:
            lines.append(f"{silent}{argument} &= {latex(polynomial, order='rev-lex')}")
        if self._value is not None and (self.point is not None or self.failure is not None):
            where = "" if self.point is None else f"({self.point})"
            name = silent if self.failure is None else fail
            lines.append(f"{name}{where} &= {latex(Rational(self._value))}")
        printing.say("\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}")


def _number(value: Fraction) -> str:
    """Write a fraction, and its decimal; a rounded one is marked.

    >>> _number(Fraction(1, 3)), _number(Fraction(1, 4)), _number(Fraction(0))
    ('~0.3333333333 = 1/3', '0.25 = 1/4', '0')
    """
    if value.denominator == 1:
        return str(value)
    decimal = Context(prec=10).divide(value.numerator, value.denominator)
    return f"{'~' * (Fraction(decimal) != value)}{decimal:g} = {value}"


def _root(root: "Root", symbol: str) -> str:
    """Write an algebraic number as a decimal, with its formula or polynomial if that is short."""
    if root.fraction is not None:
        return _number(root.fraction)
    decimal, degree = f"~{float(root):.10g}", root.factor.degree()
    if degree == 2:
        return f"{decimal} = {root}"
    sign = 1 if root.factor[0] > 0 else -1
    text = printing.polynomial([sign * c for c in root.factor.coeffs()], symbol)
    if len(text) > _LONGEST_POLYNOMIAL:
        text = f"a polynomial of degree {degree}, which --json has"
    return f"{decimal}, a root of {text}"
