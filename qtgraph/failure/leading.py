"""The first terms in p of the failure and undetected probabilities, on codes of any width."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, cast

from flint import fmpz_poly

from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.enumerators.groups import Groups
from qtgraph.enumerators.logicals import list_logicals, logical_trials
from qtgraph.enumerators.low_weight import furthest
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure.confusions import Term, first_term, least_weight, separate_first_term
from qtgraph.failure.decoder_names import DML, NDML, SEPARATE, require_decoder, require_optimal
from qtgraph.failure.erasure import ErasureChannel, erasure_first_term, loss_family
from qtgraph.failure.failure_probability import FailureProbability, failure_probability
from qtgraph.failure.first_terms import FirstTerms as FirstTerms
from qtgraph.failure.models import model_first_term, post_selection_terms
from qtgraph.failure.noise_family import NoiseFamily, code_noise
from qtgraph.failure.parts import ANY_PAIR, independent_flips
from qtgraph.failure.roots import to_fraction
from qtgraph.failure.ties import Odds
from qtgraph.noise import Noise
from qtgraph.search.letters import weights_of
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.sweep.count import WEIGHT

# Unasked, this many degrees above the distance are given, as far as this much work allows.
_FURTHER_DEGREES = 4
_FURTHER_NANOSECONDS = 8 * 10**9
_GROUPS = ("normalizer", "gauge")


def leading_failure(
    code: CodeOrModel, decoder: str = DML, noise: Noise | ErasureChannel | None = None
) -> tuple[Fraction | float, int] | None:
    """Return the first term in p of a decoder's failure probability.

    Under depolarizing, biased or independent X and Z noise, and under erasure, this needs only the
    lightest logical operators, so it reaches large codes. Other noise takes the whole polynomial.

    Args:
        code: A code; or a circuit or model, for which p multiplies each fault's probability.
        decoder: "dml", "ndml" or "separate". Ties are averaged, as in `failure_probability`.
        noise: Noise that is a polynomial in one symbol. The default is `Depolarizing(p)`. A model
            takes none, and only "dml".

    Returns:
        (c, m) such that the failure probability is c p^m + O(p^(m+1)), or None if it is 0 for all
        small p. For a code c is exact, and for a model it is a float.

    Raises:
        InputError: The decoder is unknown, or the noise does not depend on exactly one symbol.
        TooLargeError: The job does not fit the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> leading_failure(StabilizerCode(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]))
        (Fraction(10, 1), 2)
    """
    prepared = prepare(code)
    if isinstance(prepared.subject, Model):
        require_optimal(decoder, noise)
        return model_first_term(prepared)
    require_decoder(prepared.subject, decoder)
    if isinstance(noise, ErasureChannel):
        family, loss = loss_family(noise)
    else:
        family = code_noise(prepared, noise)[1]
    _require_symbol(family, noise)
    if isinstance(prepared.subject, Code) and not prepared.subject.k:
        return None
    refusal = TooLargeError(
        "Under this noise the first term needs the whole failure polynomial, which is too large.",
        advice="Under depolarizing, biased or independent X and Z noise it does not.",
    )
    try:
        if isinstance(noise, ErasureChannel):
            if not loss[0] and loss[1]:
                term = erasure_first_term(prepared)
                return term and (term[0] * to_fraction(loss[1]) ** term[1], term[1])
        elif decoder == SEPARATE:
            flips = (family.marginal(side).channels for side in (0, 1))
            if all(not flip or _is_linear(flip) for some in flips for _, flip in set(some)):
                return separate_first_term(prepared, family)
        elif (odds := _letter_odds(family)) is not None:
            return _from_logicals(prepared, odds, decoder)
    except TooLargeError as error:
        refusal = error
    with suppress(TooLargeError):
        return cast(FailureProbability, failure_probability(prepared, decoder, noise)).leading_order
    raise refusal


def undetected_first_terms(
    code: CodeOrModel, noise: Noise | None = None, *, max_degree: int | None = None
) -> FirstTerms:
    """Return the first terms in p of the probability of an undetected logical error.

    They need only the words of low weight, so they reach codes that `undetected_probability` does
    not.

    Args:
        code: A code; or a circuit or model, as in `post_selection`.
        noise: The same channel on every qubit, as a polynomial in one symbol, with no errors at 0.
            The default is `Depolarizing(p)`.
        max_degree: The highest degree to give. By default the terms go up to the first that is not
            0, and up to four degrees above the distance where that takes only seconds.

    Returns:
        The coefficients up to some degree, which are exact for a code.

    Raises:
        InputError: The noise is not of that kind, or `max_degree` is negative.
        TooLargeError: The job does not fit the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> undetected_first_terms(StabilizerCode(["XXXX", "ZZZZ"]), max_degree=3).expr
        2*p**2 - 28*p**3/9 + O(p**4)
    """
    prepared = prepare(code)
    if max_degree is not None and max_degree < 0:
        raise InputError(f"The maximum degree must be 0 or more, not {max_degree}.")
    if isinstance(prepared.subject, Model):
        require_optimal(DML, noise)
        return cast(FirstTerms, post_selection_terms(prepared, max_degree).undetected)
    subject, family = code_noise(prepared, noise)
    _require_symbol(family, noise)
    if not has_first_terms(family):
        raise InputError(
            "The first terms of the undetected probability need the same noise on every qubit, "
            f"with no errors at {family.symbol} = 0."
        )
    by_weight = len(set(family.channels[0][1:])) == 1

    def up_to(degree: int) -> FirstTerms:
        if isinstance(subject, ClassicalCode):
            return _series(family, degree, _counted_words(prepared, degree), {})
        groups = Groups(prepared, degree)
        found = [
            _as_letters(groups.by_weight(of)) if by_weight else groups.by_letters(of)
            for of in _GROUPS
        ]
        return _series(family, degree, *found)

    if max_degree is not None:
        return up_to(max_degree)
    if not subject.k or not (least := least_weight(prepared)):
        return FirstTerms((Fraction(0),) * (subject.n + 1), str(family.symbol))
    reached = 0
    if isinstance(subject, Code):
        groups = Groups(prepared, least + _FURTHER_DEGREES)
        shifts = WEIGHT if by_weight else groups.letter_shifts
        jobs = [groups.job(groups.joint(of), of, shifts) for of in _GROUPS]
        reached, counts = furthest(jobs, _FURTHER_NANOSECONDS, groups.weight)
        read = _as_letters if by_weight else groups.read_letters
        terms = _series(family, reached, *(read(found[0]) for found in counts))
    if reached < least:
        terms = up_to(least)
    # A Y may be rarer than an X or a Z, and then the first term comes after the distance.
    with suppress(TooLargeError):
        while not terms.leading_order and terms.max_degree < 2 * subject.n:
            terms = up_to(terms.max_degree + 1)
    return terms


def has_first_terms(family: NoiseFamily) -> bool:
    """Whether `undetected_first_terms` takes this noise."""
    errors = family.channels[0][1:]
    uniform = family.symbol is not None and len(set(family.channels)) == 1
    return uniform and not any(letter and letter[0] for letter in errors)


def _require_symbol(family: NoiseFamily, noise: object) -> None:
    if family.symbol is None:
        raise InputError(
            f"A term in p needs noise that depends on a symbol, but {noise} is constant. Give "
            "multiples of p in place of numbers."
        )
    family.end()


def _is_linear(coefficients: Sequence[int]) -> bool:
    """Whether a polynomial's first term has degree 1."""
    return len(coefficients) > 1 and not coefficients[0] and bool(coefficients[1])


def _letter_odds(family: NoiseFamily) -> dict[int, Odds] | None:
    """Return the odds of each letter that occurs, by its number as a Pauli letter.

    The result is None unless all letters have a linear first term, and either every qubit has all
    three or every qubit has independent flips.
    """
    odds: dict[int, Odds] = {}
    kinds = set()
    for qubit, channel in enumerate(family.polynomials()):
        for values, weights in independent_flips(channel, ANY_PAIR):
            clean, *errors = (tuple(map(int, weight.coeffs())) for weight in weights)
            if any(errors):
                kinds.add(len(values))
                if not all(map(_is_linear, errors)):
                    return None
                first = 3 * qubit + values[0] - 1
                odds |= {first + step: (error, clean) for step, error in enumerate(errors)}
    mixed = 2 in kinds and (1 in kinds or len(odds) < 3 * len(family.channels))
    return None if mixed else odds


def _from_logicals(prepared: Prepared, odds: Mapping[int, Odds], decoder: str) -> Term | None:
    """Add the first terms of the independent halves, or take the problem as a whole."""
    problem = prepared.problem
    step = 3 // problem.letters
    letters = [letter // step for letter in sorted(odds)]
    if len(letters) == problem.n * problem.letters:
        parts = [prepared]
    elif len(halves := prepared.parts) == 2 and {*letters} == {
        letter for half in halves for letter in half.letters or ()
    }:
        parts = [*halves]
    else:
        parts = [prepared.restricted(letters)] if letters else []
    orders = {part: (least + 1) // 2 for part in parts if (least := least_weight(part))}
    if not orders:
        return None
    order = min(orders.values())
    terms = (
        first_term(part, [odds[step * a] for a in part.letters or letters], decoder == NDML)
        for part in orders
        if orders[part] == order
    )
    return Fraction(sum(terms)), order


def _counted_words(prepared: Prepared, weight: int) -> dict[tuple[int, int, int], int]:
    """Count the logical words of a classical code up to a weight, as words of X."""
    if not (least := least_weight(prepared)) or weight < least:
        return {}
    words = list_logicals(logical_trials(prepared, least), min(weight, prepared.problem.n), "words")
    return {(w, 0, 0): count for w, count in Counter(weights_of(words).tolist()).items()}


def _as_letters(by_weight: Any) -> dict[tuple[int, int, int], int]:
    """Call every letter an X, which does for noise in which the three are equally likely."""
    return {(weight, 0, 0): number for weight, number in enumerate(by_weight)}


def _series(
    family: NoiseFamily,
    degree: int,
    *groups: Mapping[tuple[int, int, int], int],
) -> FirstTerms:
    """Sum the probabilities of the normalizer's words that are not in the gauge group."""
    silent, harmless = groups
    clean, x, z, y = (fmpz_poly(list(letter)) for letter in family.channels[0])
    by_weight: dict[int, Any] = {}
    for (xs, ys, zs), number in silent.items():
        term = (number - harmless.get((xs, ys, zs), 0)) * x**xs * y**ys * z**zs
        by_weight[xs + ys + zs] = by_weight.get(xs + ys + zs, 0) + term
    n, scale = len(family.channels), family.denominator
    total = sum((term * clean ** (n - w) for w, term in by_weight.items()), fmpz_poly())
    coefficients = (Fraction(int(total[power]), scale) for power in range(degree + 1))
    return FirstTerms(tuple(coefficients), str(family.symbol))
