"""Claims about the decoders' exact failure probabilities, for all p from 0 to 3/4."""

import ast
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from flint import fmpq

from qtgraph import noise as noise_models
from qtgraph.algebra.pauli import shorten
from qtgraph.algebra.scalars import parse_scalar
from qtgraph.codes.code import Code
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure.coset_probabilities import undetected_probability
from qtgraph.failure.decisions import Decisions
from qtgraph.failure.decoder_names import DML, NDML, SEPARATE
from qtgraph.failure.failure_probability import FailureProbability, failure_probability
from qtgraph.failure.noise_family import NoiseFamily
from qtgraph.failure.piecewise import Piece
from qtgraph.failure.roots import roots_between, write_polynomial
from qtgraph.noise import IndependentXZ, Noise
from qtgraph.verify.outcome import Answer, Finding, Skip
from qtgraph.verify.registry import claim
from qtgraph.verify.subject import Subject

# A coset costs about as much as an eighth of an edge does in all the claims about graphs.
_COSETS_PER_EDGE = 8
# Among CSS codes, these enumerators belong to [[4,2,2]] and to Steane's code, in any qubit order.
_THE_TWO_CODES = ((1, 0, 0, 0, 3), (1, 0, 0, 0, 21, 0, 42, 0))
_NOISE_MODELS = ("Depolarizing", "PauliChannel", "Biased", "IndependentXZ", "PerQubit", "Erased")


def _decisions(code: Code, noise: NoiseFamily, *decoders: str) -> list[Decisions]:
    """Set several decoders to work on one table of cosets."""
    first = Decisions(code, decoders[0], noise)
    return [first, *(Decisions(code, decoder, noise, first) for decoder in decoders[1:])]


def _curves(code: Code, noise: NoiseFamily, *decoders: str) -> dict[str, Sequence[Piece]]:
    found = _decisions(code, noise, *decoders)
    return {one.decoder: FailureProbability(one, noise).pieces for one in found}


def _equal_rates(n: int) -> NoiseFamily:
    """X and Z each have the rate 2p/3, up to 1/2. The rates r and 1 - r give equal failures."""
    return NoiseFamily((((9, -12, 4), (0, 6, -4), (0, 6, -4), (0, 0, 4)),) * n, "p")


def _margins(dml: Sequence[Piece], other: Sequence[Piece]) -> Iterator[tuple[fmpq, fmpq]]:
    """Yield (p, other - dml) at one p in each stretch on which the difference keeps its sign."""
    for mine, theirs in product(dml, other):
        low, high = max(mine.low, theirs.low), min(mine.high, theirs.high)
        if low < high:
            gap = theirs.flint - mine.flint
            for left, right in pairwise([low, *roots_between(gap.numer(), low, high), high]):
                point = left.before(right)
                yield point, gap(point)


@claim("dml-optimal", expected="holds", about="all codes")
def dml_optimal(subject: Subject) -> Answer:
    """Under depolarizing noise, at no p below 3/4 does DML fail more often than NDML or separate
    decoding. With independent X and Z errors, separate decoding fails just as often as DML:
    as polynomials for equal rates, and at one random pair of rates."""
    code = subject.code
    most = _COSETS_PER_EDGE * subject.graph_limit
    if 4**code.n >> len(code.gauge_rows) > most:
        raise Skip(f"too large: over {most:,} cosets")
    others = (NDML, SEPARATE) if code.is_css else (NDML,)
    curves = _curves(code, NoiseFamily.of(None, code.n), *others, DML)
    for other in others:
        for point, margin in _margins(curves[DML], curves[other]):
            if margin < 0:
                return f"at p = {point}, DML fails more often than {other}, by {-margin}"
    if not code.is_css:
        return True
    curves = _curves(code, _equal_rates(code.n), DML, SEPARATE)
    if curves[DML] != curves[SEPARATE]:
        return "with independent X and Z errors of equal rates, DML and separate decoding differ"
    rng = subject.random()
    noise = IndependentXZ(*(Fraction(rng.randint(1, 99), 100) for _ in "XZ"))
    found = _decisions(code, NoiseFamily.of(noise, code.n), DML, SEPARATE)
    joint, separate = (one.failure_at(Fraction(0)) for one in found)
    return joint == separate or f"under {noise}, DML gives {joint} and separate decoding {separate}"


@claim("dml-beats-separate", expected="refuted")
def dml_beats_separate(subject: Subject) -> Answer:
    """On the [[4,2,2]] code and on Steane's code, DML fails less often than separate decoding
    under depolarizing noise."""
    candidate = (subject.n, subject.k) in ((4, 2), (7, 1)) and subject.code.is_css
    if not (candidate and subject.enumerators[0] in _THE_TWO_CODES):
        raise Skip("not [[4,2,2]] or Steane's")
    dml, separate = _curves(subject.code, NoiseFamily.of(None, subject.n), DML, SEPARATE).values()
    if dml == separate:
        return "the two failure probabilities are the same function of p"
    point = next((point for point, margin in _margins(dml, separate) if margin <= 0), None)
    return point is None or f"at p = {point}, separate decoding is as good"


@claim("failure-probability", expected="holds", about="all codes")
def failure_probability_claim(subject: Subject) -> Answer:
    """Each stored failure probability is what computing it again gives: its pieces, leading
    order, pseudo-threshold and value, and the probability of an undetected error."""
    if not subject.stored.failures:
        raise Skip("not stored")
    omitted = []
    for held in subject.stored.failures:
        title = f"the {held.decoder} failure probability under {shorten(held.noise)}"
        try:
            if not isinstance(held.document, dict):
                raise InputError("It is not a JSON object.")
            due = _recomputed(subject.code, held.decoder, held.noise, held.document.get("at"))
        except TooLargeError:
            omitted.append(title)
        except InputError as error:
            return f"{title} cannot be read. {error}"
        else:
            if wrong := [key for key in due if held.document.get(key) != due[key]]:
                return f"{title} is stored with wrong values for {', '.join(wrong)}"
    if len(omitted) == len(subject.stored.failures):
        raise Skip("too large for the time or memory limit")
    return Finding(omitted=", ".join(omitted))


def _recomputed(code: Code, decoder: str, text: str, at: str | Fraction | None) -> dict[str, Any]:
    """Return the numbers that `qtgraph failure --json` prints."""
    noise = _read_noise(text)
    failure, undetected = (
        failure_probability(code, decoder, noise),
        undetected_probability(code, noise),
    )
    value: Any
    if isinstance(failure, Fraction | float):
        value, curve = (
            failure,
            dict.fromkeys(
                ("pieces", "leading_order", "pseudo_threshold", "pseudo_threshold_exact")
            ),
        )
    else:
        value, curve = None if at is None else failure.at(at), failure.to_json()
    terms = (
        [undetected] if isinstance(undetected, Fraction | float) else undetected.all_coeffs()[::-1]
    )
    symbol = str(NoiseFamily.of(noise, code.n).symbol)
    return curve | {
        "n": code.n,
        "k": code.k,
        "decoder": decoder,
        "noise": text,
        "undetected": write_polynomial([Fraction(term) for term in terms], symbol),
        "value": None if value is None else str(value),
        "value_decimal": None if value is None else float(value),
    }


def _read_noise(text: str) -> Noise:
    """Read a noise model as it prints itself. The text is parsed, and never run."""

    def build(node: ast.expr) -> Any:
        match node:
            case ast.Call(ast.Name(name), arguments, []) if name in _NOISE_MODELS:
                return getattr(noise_models, name)(*map(build, arguments))
            case ast.List(items):
                return list(map(build, items))
            case ast.Constant(int(number)):
                return number
            case ast.Name("inf"):
                return math.inf
        return parse_scalar(ast.unparse(node), "A probability")

    try:
        return noise_models.require_noise(build(ast.parse(text, mode="eval").body))
    except (SyntaxError, TypeError, ValueError, RecursionError):
        raise InputError("Its noise model is not one that qtgraph writes.") from None
