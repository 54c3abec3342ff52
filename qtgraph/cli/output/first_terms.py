"""The first terms of a failure or undetected probability, as text, LaTeX and JSON."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from qtgraph.algebra.scalars import write_scalar
from qtgraph.cli.output import printing
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.noise import Depolarizing, Noise

if TYPE_CHECKING:
    from qtgraph.failure.erasure import ErasureChannel
    from qtgraph.failure.first_terms import FirstTerms
    from qtgraph.search.prepared import Prepared

_UNKNOWN_KEYS = (
    *("pieces", "leading_order", "pseudo_threshold", "pseudo_threshold_exact"),
    *("undetected", "at", "value", "value_decimal"),
)


@dataclass(frozen=True)
class FirstTermsReport:
    """What `qtgraph failure` found without the whole polynomial."""

    code: Code | ClassicalCode
    noise: "Noise | ErasureChannel"
    symbol: str
    #: None for the probability of an undetected logical error.
    decoder: str | None
    #: None if the failure probability is 0 for all small p.
    terms: "FirstTerms | None"
    #: Whether only the first term was asked for.
    leading: bool

    @classmethod
    def of(
        cls,
        prepared: "Prepared",
        noise: "Noise | ErasureChannel",
        symbol: str,
        decoder: str | None,
        leading: bool,
        max_degree: int | None,
    ) -> "FirstTermsReport":
        """Compute the terms."""
        from qtgraph.failure.first_terms import FirstTerms
        from qtgraph.failure.leading import leading_failure, undetected_first_terms

        code = prepared.subject
        assert isinstance(code, Code | ClassicalCode)
        if decoder is None:
            assert isinstance(noise, Noise)
            terms = undetected_first_terms(prepared, noise, max_degree=max_degree)
            if not leading or not (order := terms.leading_order):
                return cls(code, noise, symbol, decoder, terms, leading)
        elif not (order := leading_failure(prepared, decoder, noise)):
            return cls(code, noise, symbol, decoder, None, leading)
        first = FirstTerms((*[Fraction(0)] * order[1], order[0]), symbol)
        return cls(code, noise, symbol, decoder, first, leading)

    @property
    def document(self) -> dict[str, Any]:
        from qtgraph.failure.roots import write_polynomial

        code, known = self.code, self.terms.coefficients if self.terms else ()
        terms = term_list(self.terms) if self.terms else []
        found: dict[str, Any] = {"name": code.name, "n": code.n, "k": code.k}
        found |= {"decoder": self.decoder, "noise": str(self.noise), **dict.fromkeys(_UNKNOWN_KEYS)}
        if self.leading and terms:
            found["leading_order"] = terms[0]
        if self.decoder is None:
            rest = f" + O({self.symbol}**{len(known)})"
            found["undetected"] = write_polynomial(known, self.symbol) + rest
            found |= {"undetected_terms": terms, "undetected_max_degree": len(known) - 1}
        return found

    def print_text(self) -> None:
        printing.header(self.code)
        subject = f"{self.decoder} failure" if self.decoder else "Undetected logical errors"
        amount = "term" if self.leading else "terms"
        printing.say(
            f"{subject} under {noise_name(self.code, self.noise)}: only the first {amount}\n"
        )
        text = write_terms(self.terms) if self.terms else f"0 for all small {self.symbol}"
        printing.say(f"{'leading order' if self.decoder else 'undetected error'}  {text}")

    def print_latex(self) -> None:
        from sympy import Symbol, latex

        name = "fail" if self.decoder else "undetected"
        value = latex(self.terms.expr) if self.terms else "0"
        line = rf"P_{{\mathrm{{{name}}}}}({latex(Symbol(self.symbol))}) &= {value}"
        printing.say(f"\\begin{{align*}}\n{line}\n\\end{{align*}}")


def term_list(terms: "FirstTerms") -> list[dict[str, object]]:
    """Return the terms for JSON: an exact coefficient as text, and a model's as a number."""
    return [
        {"coefficient": c if isinstance(c, float) else str(c), "degree": degree}
        for degree, c in enumerate(terms.coefficients)
        if c
    ]


def write_terms(terms: "FirstTerms") -> str:
    shown = [f"{c:.10g}" if c and isinstance(c, float) else c for c in terms.coefficients]
    return f"{printing.polynomial(shown, terms.symbol)} + O({terms.symbol}^{len(shown)})"


def noise_name(code: Code | ClassicalCode, noise: object) -> str:
    """Name the noise for a heading."""
    if isinstance(code, ClassicalCode) and isinstance(noise, Depolarizing):
        return f"bit flips with probability {write_scalar(noise.p)}"
    return text if len(text := str(noise)) <= 80 else f"{text[:72]}…"
