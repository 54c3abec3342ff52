"""Piecewise polynomials with rational coefficients and algebraic breakpoints."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Context
from fractions import Fraction
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any

from flint import fmpq_poly

from qtgraph.failure.roots import Root, roots_between, to_fraction, write_polynomial

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class Piece:
    """A polynomial that holds strictly between `start` and `end`."""

    low: Root
    high: Root
    flint: fmpq_poly = field(hash=False)
    symbol: Any = field(compare=False)

    @property
    def coefficients(self) -> tuple[Fraction, ...]:
        """The coefficients, lowest degree first, without trailing zeros."""
        return tuple(map(to_fraction, self.flint.coeffs()))

    @property
    def leading_order(self) -> tuple[Fraction, int] | None:
        """The coefficient and degree of the lowest term, or None if the polynomial is 0."""
        return next(((c, degree) for degree, c in enumerate(self.coefficients) if c), None)

    @property
    def start(self) -> "sympy.Expr":
        """The lower end, as a sympy number."""
        return self.low.to_sympy()

    @property
    def end(self) -> "sympy.Expr":
        """The upper end, as a sympy number."""
        return self.high.to_sympy()

    @property
    def poly(self) -> "sympy.Poly":
        """The polynomial, as a sympy `Poly` over QQ."""
        from sympy import QQ, Poly, Symbol

        symbol = Symbol(self.symbol) if isinstance(self.symbol, str) else self.symbol
        return Poly(
            [QQ(c.numerator, c.denominator) for c in self.coefficients[::-1]], symbol, domain=QQ
        )

    def __str__(self) -> str:
        return write_polynomial(self.flint.coeffs(), str(self.symbol))

    def __repr__(self) -> str:
        return f"<Piece from {float(self.low):.6g} to {float(self.high):.6g}: {self}>"


def assemble(steps: Iterable[tuple[Root, fmpq_poly]], end: Root, symbol: Any) -> tuple[Piece, ...]:
    """Add up polynomials that each begin at a point. Where the sum stays, no piece begins."""
    starts: list[tuple[Root, fmpq_poly]] = []
    total = fmpq_poly()
    # Correct rounding keeps the order, and floats are much quicker to compare.
    ordered = sorted(steps, key=lambda step: (float(step[0]), step[0]))
    for point, changes in groupby(ordered, lambda step: step[0]):
        change = sum((poly for _, poly in changes), fmpq_poly())
        if change != 0 or not starts:
            total = total + change
            starts.append((point, total))
    return tuple(
        Piece(low, high, poly, symbol)
        for (low, poly), (high, _) in pairwise([*starts, (end, total)])
    )


def multiplied(
    first: Iterable[tuple[Root, fmpq_poly]], second: Iterable[tuple[Root, fmpq_poly]]
) -> list[tuple[Root, fmpq_poly]]:
    """Multiply two functions, each given by polynomials that are added from a point on."""
    changes = [(*step, side) for side, steps in enumerate((first, second)) for step in steps]
    factors, product = [fmpq_poly(), fmpq_poly()], []
    for point, change, side in sorted(changes, key=lambda step: (float(step[0]), step[0])):
        product.append((point, change * factors[1 - side]))
        factors[side] = factors[side] + change
    return product


def first_crossing(pieces: Sequence[Piece]) -> Root | None:
    """Return the least point inside the pieces' range where they meet f(x) = x, or jump over it.

    There is none if the first piece is x itself.
    """
    was_above = None
    for piece in pieces:
        gap = (piece.flint - fmpq_poly([0, 1])).numer()
        if gap == 0:
            return None if piece is pieces[0] else piece.low
        roots = roots_between(gap, piece.low, piece.high)
        above = gap(piece.low.before(roots[0] if roots else piece.high)) > 0
        if was_above is not None and (above != was_above or gap % piece.low.factor == 0):
            return piece.low
        if roots:
            return roots[0]
        was_above = above
    return None


def pieces_json(pieces: Sequence[Piece]) -> dict[str, object]:
    """Return some pieces from 0 on, their first term, and the pseudo-threshold if they hold it."""
    points = [piece.low for piece in pieces] + [pieces[-1].high]
    ends = [(str(point), float(point)) for point in points]
    order, threshold = pieces[0].leading_order, first_crossing(pieces)
    return {
        "pieces": [
            {
                "from": low[0],
                "to": high[0],
                "from_decimal": low[1],
                "to_decimal": high[1],
                "polynomial": str(piece),
            }
            for piece, low, high in zip(pieces, ends, ends[1:], strict=False)
        ],
        "leading_order": order and {"coefficient": str(order[0]), "degree": order[1]},
        "pseudo_threshold": threshold and float(threshold),
        "pseudo_threshold_exact": threshold and str(threshold),
    }


def pieces_latex(pieces: Sequence[Piece], most: int | None = None) -> str:
    """Write some pieces, or the first `most`, for math mode with amsmath."""
    from sympy import latex

    lines = []
    for piece in pieces[:most]:
        poly = piece.poly
        low, high = (_latex_point(point) for point in (piece.low, piece.high))
        terms = latex(poly.as_expr(), order="rev-lex")
        lines.append(f"{terms}, & {low} < {latex(poly.gen)} < {high}")
    if len(lines) < len(pieces):
        lines.append(rf"\text{{and {len(pieces) - len(lines)} more pieces}}")
    return "\\begin{cases}\n" + " \\\\\n".join(lines) + "\n\\end{cases}"


def _latex_point(point: Root) -> str:
    if point.fraction is None:
        return f"{Context(8, ROUND_DOWN).create_decimal(float(point)):f}\\ldots"
    return str(point)
