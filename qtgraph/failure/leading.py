"""The first terms in p of the failure and undetected probabilities, on codes of any width."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import lcm
from typing import Any

from flint import fmpz_poly

from qtgraph.algebra import gf2
from qtgraph.codes.code import Code, require_code
from qtgraph.distances.distance import distance
from qtgraph.enumerators.groups import Groups
from qtgraph.enumerators.logicals import list_logicals, logical_trials
from qtgraph.enumerators.low_weight import furthest
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure.failure_probability import failure_probability
from qtgraph.failure.halves import failing_mass
from qtgraph.failure.noise_family import Letters, NoiseFamily
from qtgraph.noise import Noise, require_noise
from qtgraph.search.prepared import prepare
from qtgraph.sweep.count import WEIGHT

# Unasked, this many degrees above the distance are given, as far as this much work allows.
_FURTHER_DEGREES = 4
_FURTHER_NANOSECONDS = 8 * 10**9
_GROUPS = ("normalizer", "gauge")


@dataclass(frozen=True)
class FirstTerms:
    """The first terms of a polynomial. They are exact, and the later ones are unknown.

    Args:
        coefficients: The coefficient of each degree from 0 to `max_degree`.
        symbol: The name of the variable.

    Examples:
        >>> terms = FirstTerms((Fraction(0), Fraction(0), Fraction(1, 3)))
        >>> terms.expr, terms.max_degree, terms.leading_order
        (p**2/3 + O(p**3), 2, (Fraction(1, 3), 2))
    """

    coefficients: tuple[Fraction, ...]
    symbol: str = "p"

    @property
    def max_degree(self) -> int:
        """The highest degree whose coefficient is known."""
        return len(self.coefficients) - 1

    @property
    def leading_order(self) -> tuple[Fraction, int] | None:
        """The coefficient and degree of the first term, or None if all known terms are 0."""
        return next(((c, degree) for degree, c in enumerate(self.coefficients) if c), None)

    @property
    def expr(self) -> Any:
        """The terms as a sympy expression that ends in an order term."""
        from sympy import O, Rational, Symbol

        p = Symbol(self.symbol)
        known = sum(Rational(c) * p**degree for degree, c in enumerate(self.coefficients))
        return known + O(p ** len(self.coefficients))


def leading_failure(
    code: Code, decoder: str = "dml", noise: Noise | None = None
) -> tuple[Fraction, int] | None:
    """Return the exact first term in p of a decoder's failure probability.

    For "dml" under depolarizing, biased or independent X and Z noise, this needs only the lightest
    logical operators, so it reaches large codes. Other cases take the whole polynomial.

    Args:
        code: A stabilizer or subsystem code.
        decoder: "dml", "ndml" or "separate". Ties are averaged, as in `failure_probability`.
        noise: Noise that is a polynomial in one symbol. The default is `Depolarizing(p)`.

    Returns:
        (c, m) such that the failure probability is c p^m + O(p^(m+1)), or None if it is 0 for all
        small p.

    Raises:
        InputError: The decoder is unknown, or the noise does not depend on exactly one symbol.
        TooLargeError: The job does not fit the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> leading_failure(StabilizerCode(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]))
        (Fraction(10, 1), 2)
    """
    family = _symbolic_family(code, noise)
    rates = [_rates(letters) for letters in family.channels]
    known = [found for found in rates if found is not None]
    if decoder == "dml" and len(known) == code.n and len({len(r) == 3 for r in known}) == 1:
        by_letter = {3 * q + a: rate for q, found in enumerate(known) for a, rate in found.items()}
        try:
            return _from_logicals(code, by_letter)
        except TooLargeError:
            with suppress(TooLargeError):
                return _from_polynomial(code, decoder, noise)
            raise
    return _from_polynomial(code, decoder, noise)


def undetected_first_terms(
    code: Code, noise: Noise | None = None, *, max_degree: int | None = None
) -> FirstTerms:
    """Return the first terms in p of the probability of an undetected logical error.

    They need only the words of low weight, so they reach codes that `undetected_probability` does
    not.

    Args:
        code: A stabilizer or subsystem code.
        noise: The same channel on every qubit, as a polynomial in one symbol, with no errors at 0.
            The default is `Depolarizing(p)`.
        max_degree: The highest degree to give. By default the terms go up to the first that is not
            0, and up to four degrees above the distance where that takes only seconds.

    Returns:
        The exact coefficients up to some degree.

    Raises:
        InputError: The noise is not of that kind, or `max_degree` is negative.
        TooLargeError: The job does not fit the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> undetected_first_terms(StabilizerCode(["XXXX", "ZZZZ"]), max_degree=3).expr
        2*p**2 - 28*p**3/9 + O(p**4)
    """
    family = _symbolic_family(code, noise)
    if not has_first_terms(family):
        raise InputError(
            "The first terms of the undetected probability need the same noise on every qubit, "
            f"with no errors at {family.symbol} = 0."
        )
    if max_degree is not None and max_degree < 0:
        raise InputError(f"The maximum degree must be 0 or more, not {max_degree}.")
    by_weight = len(set(family.channels[0][1:])) == 1

    def up_to(degree: int) -> FirstTerms:
        groups = Groups(code, degree)
        found = [
            _as_letters(groups.by_weight(of)) if by_weight else groups.by_letters(of)
            for of in _GROUPS
        ]
        return _series(family, degree, *found)

    if max_degree is not None:
        return up_to(max_degree)
    if not code.k:
        return FirstTerms((Fraction(0),) * (code.n + 1), str(family.symbol))
    least = distance(code)
    groups = Groups(code, least + _FURTHER_DEGREES)
    shifts = WEIGHT if by_weight else groups.letter_shifts
    jobs = [groups.job(groups.joint(of), of, shifts) for of in _GROUPS]
    reached, counts = furthest(jobs, _FURTHER_NANOSECONDS, groups.weight)
    read = _as_letters if by_weight else groups.read_letters
    terms = _series(family, reached, *(read(found[0]) for found in counts))
    if reached < least:
        terms = up_to(least)
    # A Y may be rarer than an X or a Z, and then the first term comes after the distance.
    with suppress(TooLargeError):
        while not terms.leading_order and terms.max_degree < 2 * code.n:
            terms = up_to(terms.max_degree + 1)
    return terms


def has_first_terms(family: NoiseFamily) -> bool:
    """Whether `undetected_first_terms` takes this noise."""
    errors = family.channels[0][1:]
    uniform = family.symbol is not None and len(set(family.channels)) == 1
    return uniform and not any(letter and letter[0] for letter in errors)


def _symbolic_family(code: Code, noise: Noise | None) -> NoiseFamily:
    family = NoiseFamily.of(None if noise is None else require_noise(noise), require_code(code).n)
    if family.symbol is None:
        raise InputError(
            f"A term in p needs noise that depends on a symbol, but {noise} is constant. Give "
            "multiples of p in place of numbers."
        )
    family.end()
    return family


def _rates(letters: Letters) -> dict[int, Fraction] | None:
    """Return the first-order rate of each of X, Z and Y (0, 1 and 2) that occurs at first order.

    The result is None unless all three do, or those that do are independent flips.
    """
    clean, *errors = ([*letter, 0, 0, 0] for letter in letters)
    if any(letter[0] for letter in errors):
        return None
    rates = {a: Fraction(letter[1], clean[0]) for a, letter in enumerate(errors) if letter[1]}
    others = [letter for a, letter in enumerate(errors) if a not in rates]
    if len(rates) == 2:
        first, second = rates.values()
        return rates if Fraction(others[0][2], clean[0]) == first * second else None
    return None if any(map(any, others)) else rates


def _from_logicals(code: Code, rates: Mapping[int, Fraction]) -> tuple[Fraction, int] | None:
    if not code.k:
        return None
    whole = prepare(code)
    prepared = whole.restricted(list(rates)) if len(rates) < 3 * code.n else whole
    problem = prepared.problem
    if not gf2.extend_basis(problem.check_rows, problem.logical_rows):
        return None
    least = distance(whole)
    scale = lcm(*(rate.denominator for rate in rates.values()))
    masses = [int(rate * scale) for rate in rates.values()]
    for order in count((least + 1) // 2):
        trials = logical_trials(prepared, max(least, 2 * order - 1))
        if len(logicals := list_logicals(trials, 2 * order, "logical operators")):
            break
    return Fraction(failing_mass(problem, logicals, order, masses), scale**order), order


def _from_polynomial(code: Code, decoder: str, noise: Noise | None) -> tuple[Fraction, int] | None:
    try:
        order: tuple[Fraction, int] | None = failure_probability(code, decoder, noise).leading_order
    except TooLargeError as error:
        raise TooLargeError(
            "For this decoder and noise, the first term needs the whole failure polynomial, which "
            "is too large. For dml under depolarizing or independent X and Z noise it does not."
        ) from error
    return order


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
