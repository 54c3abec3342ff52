"""The first terms of a polynomial."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class FirstTerms:
    """The first terms of a polynomial. The later ones are unknown.

    Args:
        coefficients: The coefficient of each degree from 0 to `max_degree`. For a model they are
            floats, and so rounded.
        symbol: The name of the variable.

    Examples:
        >>> terms = FirstTerms((Fraction(0), Fraction(0), Fraction(1, 3)))
        >>> terms.expr, terms.max_degree, terms.leading_order
        (p**2/3 + O(p**3), 2, (Fraction(1, 3), 2))
    """

    coefficients: tuple[Fraction | float, ...]
    symbol: str = "p"

    @property
    def max_degree(self) -> int:
        """The highest degree whose coefficient is known."""
        return len(self.coefficients) - 1

    @property
    def leading_order(self) -> tuple[Fraction | float, int] | None:
        """The coefficient and degree of the first term, or None if all known terms are 0."""
        return next(((c, degree) for degree, c in enumerate(self.coefficients) if c), None)

    @property
    def expr(self) -> "sympy.Expr":
        """The terms as a sympy expression that ends in an order term."""
        from sympy import O, Symbol, sympify

        p = Symbol(self.symbol)
        known = sum(sympify(c) * p**degree for degree, c in enumerate(self.coefficients) if c)
        return known + O(p ** len(self.coefficients))

    def __repr__(self) -> str:
        return f"<FirstTerms {self.expr}>"
