"""The exact probability that a decoder fails, over all syndromes."""

from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, overload

from flint import fmpq_poly

from qtgraph.algebra.scalars import is_symbolic, probability
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.errors import InputError
from qtgraph.failure.decisions import Decisions
from qtgraph.failure.decoder_names import DML, require_decoder, require_optimal
from qtgraph.failure.erasure import ErasureChannel, ErasureDecisions, loss_family
from qtgraph.failure.integer_noise import has_floats, rational
from qtgraph.failure.models import model_failure
from qtgraph.failure.noise_family import START, NoiseFamily, code_noise
from qtgraph.failure.piecewise import Piece, assemble, first_crossing, pieces_json, pieces_latex
from qtgraph.failure.roots import Root
from qtgraph.noise import Noise
from qtgraph.search.prepared import CodeOrModel, prepare

if TYPE_CHECKING:
    import sympy

_ONE = Root.rational(1)
_PIECES_SHOWN = 6


class FailureProbability:
    """A decoder's failure probability as an exact function of p.

    It is a polynomial between its breakpoints. They are found when first needed, so `at` alone
    costs less. If there are too many pieces, `first_piece` and `leading_order` still work, and the
    other attributes raise TooLargeError.

    Args:
        decisions: Internal. Call `failure_probability` to get an instance.
        noise: Internal.

    Attributes:
        pieces: The polynomials, each with its `start`, `end` and `poly`.
        first_piece: The piece that starts at 0.
        breakpoints: Where one piece ends and the next begins.
        leading_order: The coefficient and degree of the first term.
        pseudo_threshold: The least p at which the failure equals p.
        expr: The whole function, as a sympy expression.

    Examples:
        >>> import qtgraph as qt
        >>> failure = qt.failure_probability(qt.load("five-qubit"))
        >>> failure.leading_order, failure.pseudo_threshold
        ((Fraction(10, 1), 2), 3/4 - sqrt(6)/4)
    """

    def __init__(self, decisions: Decisions | ErasureDecisions, noise: NoiseFamily) -> None:
        self._decisions, self._noise = decisions, noise
        self._end = noise.end(_ONE) if isinstance(decisions, ErasureDecisions) else noise.end()

    def at(self, p: float | Fraction | str) -> float | Fraction:
        """Return the value at one p.

        At a breakpoint the ties are averaged, so the value may be that of neither piece.

        Args:
            p: A number from 0 to 1: a float, a Fraction, or text such as "1/10".

        Returns:
            A float for a float, and otherwise an exact Fraction.

        Raises:
            InputError: If the noise is not a channel at this p.

        Examples:
            >>> import qtgraph as qt
            >>> failure = qt.failure_probability(qt.load("five-qubit"))
            >>> failure.at("1/10")
            Fraction(13417, 168750)
        """
        value = probability(p, str(self._noise.symbol))
        if is_symbolic(value):
            raise InputError(f"`at` takes a float or a rational, not {value}. See `expr`.")
        self._noise.check(rational(value))
        failure = self._decisions.failure_at(rational(value))
        return float(failure) if isinstance(value, float) else failure

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """The polynomials up to p = 3/4, or 1 for erasure; each has `start`, `end` and `poly`."""
        steps = [(point, -poly) for point, poly in self._decisions.steps(self._end)]
        return assemble([(START, fmpq_poly([1])), *steps], self._end, self._noise.symbol)

    @cached_property
    def first_piece(self) -> Piece:
        """The piece that starts at 0. It costs far less than all of them."""
        if "pieces" in vars(self):
            return self.pieces[0]
        success, end = self._decisions.first_piece(self._end)
        return Piece(START, end, 1 - success, self._noise.symbol)

    @property
    def breakpoints(self) -> "tuple[sympy.Expr, ...]":
        """Where one polynomial gives way to another, as sympy numbers."""
        return tuple(piece.start for piece in self.pieces[1:])

    @property
    def leading_order(self) -> tuple[Fraction, int] | None:
        """(c, d) such that the failure is c p^d + O(p^(d+1)), or None if it is 0 for small p."""
        return self.first_piece.leading_order

    @cached_property
    def _threshold(self) -> Root | None:
        return first_crossing(self.pieces)

    @property
    def pseudo_threshold(self) -> "sympy.Expr | None":
        """The least p in (0, 3/4) where the failure equals p, as a sympy number, or None."""
        return self._threshold and self._threshold.to_sympy()

    @property
    def expr(self) -> "sympy.Expr":
        """The pieces as one sympy expression. A breakpoint goes with the piece above it."""
        from sympy import Lt, Piecewise

        polys = [piece.poly for piece in self.pieces]
        if len(polys) == 1:
            return polys[0].as_expr()
        limits = [*(Lt(polys[0].gen, at, evaluate=False) for at in self.breakpoints), True]
        return Piecewise(
            *zip((poly.as_expr() for poly in polys), limits, strict=True), evaluate=False
        )

    def to_json(self) -> dict[str, object]:
        """Return the pieces, leading order and pseudo-threshold as `failure --json` prints them."""
        return pieces_json(self.pieces)

    def to_latex(self, most: int | None = None) -> str:
        """Write the pieces, or the first `most`, for math mode with amsmath."""
        return pieces_latex(self.pieces, most)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.to_latex(_PIECES_SHOWN)}$"

    def __repr__(self) -> str:
        first, count = self.first_piece, len(vars(self).get("pieces", ())) or "several"
        rest = f" up to {float(first.high):.6g}, of {count} pieces" * (first.high != self._end)
        return f"<FailureProbability {self._decisions.decoder}: {first}{rest}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FailureProbability) and self.pieces == other.pieces

    def __hash__(self) -> int:
        return hash(self.pieces)


@overload
def failure_probability(
    code: Code | ClassicalCode, decoder: str = DML, noise: None = None
) -> FailureProbability: ...
@overload
def failure_probability(
    code: CodeOrModel, decoder: str = DML, noise: Noise | ErasureChannel | None = None
) -> FailureProbability | Fraction | float: ...
def failure_probability(
    code: CodeOrModel, decoder: str = DML, noise: Noise | ErasureChannel | None = None
) -> FailureProbability | Fraction | float:
    """Return the probability that the decoder's correction is not in the error's coset.

    Ties are averaged: among the tied cosets for "dml" and for each half of "separate", and among
    the tied errors for "ndml". The time grows as the number of cosets that the noise can produce
    in one independent part, which is at most 2^(n+k).

    Args:
        code: A stabilizer, subsystem or classical code, or a Stim circuit or model.
        decoder: "dml", "ndml", or for a CSS code "separate".
        noise: Numeric noise, or noise that is a polynomial in one symbol. The default is
            `Depolarizing(p)`, which flips a bit of a classical code with probability p. A model
            takes none, and only "dml".

    Returns:
        A `FailureProbability` for noise with a symbol, a Fraction for rational noise, and a float
        for floats and for a model.

    Raises:
        InputError: If the decoder does not suit the code, or the noise has several symbols.
        TooLargeError: If the cosets are too many for the `limits`.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> failure = failure_probability(StabilizerCode(["XXXX", "ZZZZ"]))
        >>> failure.expr, failure.at("1/10")
        (8*p**3/9 - 3*p**2 + 3*p, Fraction(1219, 4500))
    """
    prepared = prepare(code)
    if isinstance(prepared.subject, Model):
        require_optimal(decoder, noise)
        return model_failure(prepared)
    require_decoder(prepared.subject, decoder)
    decisions: Decisions | ErasureDecisions
    if isinstance(noise, ErasureChannel):
        (family, loss), floats = loss_family(noise), isinstance(noise.p, float)
        decisions = ErasureDecisions(prepared, decoder, loss)
    else:
        subject, family = code_noise(prepared, noise)
        floats = noise is not None and has_floats(noise, subject.n)
        family.end()  # Refuses a family that is no channel, before the work.
        decisions = Decisions(prepared, decoder, family, factor=True)
    if family.symbol is not None:
        return FailureProbability(decisions, family)
    value = decisions.failure_at(Fraction(0))
    return float(value) if floats else value
