"""The coherent information of a code under Pauli noise, and the noise at which it is zero."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.failure.float_tables import coset_floats, normalized, require_table
from qtgraph.failure.noise_family import NoiseFamily, code_noise
from qtgraph.failure.parts import Part, split
from qtgraph.noise import Noise
from qtgraph.search.prepared import Prepared, prepare

_GRID = 12
_EVALUATIONS = _GRID + 12
_ZERO_PRECISION = 1e-10


@dataclass(frozen=True)
class CoherentInformation:
    """What `coherent_information` finds. These are decimals, and not exact.

    Args:
        value: Under numeric noise, k - H(logical class | syndrome) in bits. Otherwise None.
        zero_at: Under noise in one symbol, the value of it at which the coherent information falls
            to zero. None if it does not, or if the noise is numeric.
        precision: The true number is within this distance of the one given.

    Examples:
        >>> CoherentInformation(0.5, None, 1e-12).value
        0.5
    """

    value: float | None
    zero_at: float | None
    precision: float


def coherent_information(
    code: Code | ClassicalCode | Prepared, noise: Noise | None = None
) -> CoherentInformation:
    """Find k - H(logical class | syndrome) for the block, or the p at which it is zero.

    The zero is the first that 12 equal steps of p pass, from 0 to 3/4 or to where the noise stops
    being a channel. Under depolarizing noise there is only one.

    Args:
        code: A stabilizer, subsystem or classical code. The cost is that of its 2^(n+k) cosets, or
            of fewer if the noise cannot produce them all.
        noise: Numeric noise gives the value, and noise in one symbol the zero. The default is
            `Depolarizing(p)`.

    Returns:
        The number, with its precision.

    Raises:
        InputError: The noise does not fit the code, or has several symbols.
        TooLargeError: The cosets are too many for the `limits`.

    Examples:
        >>> import qtgraph as qt
        >>> round(coherent_information(qt.load("repetition:5")).zero_at, 9)
        0.190356088
        >>> round(coherent_information(qt.load("steane"), qt.Depolarizing(0.1)).value, 4)
        0.5807
    """
    prepared = prepare(code)
    subject, family = code_noise(prepared, noise)
    # A relative error e in each probability moves the entropy H by less than 2e (H + 1).
    rounding = 10.0 ** math.ceil(math.log10(2**-52 * (12 * subject.n + 60) * (2 * subject.k + 1)))
    if family.symbol is None:
        return CoherentInformation(subject.k - _entropy(prepared, family, 0, 1), None, rounding)

    @cache
    def information(p: float) -> float:
        return subject.k - _entropy(prepared, family, p, _EVALUATIONS)

    # The noise must be a channel at every step, so the last one is rounded down.
    low, end = None, math.nextafter(float(family.end()), 0)
    for high in np.linspace(0, end, _GRID + 1).tolist():
        if information(high) > rounding:
            low = high
        elif low is not None and information(high) < -rounding:
            break
    else:
        # Under flips of one kind the information only touches zero, where they are all random.
        found = split(prepared, family.at(Fraction(1, 2))) if end > 0.5 and subject.k else None
        touches = found and found.random_logicals == subject.k
        is_zero = touches and found and not any(part.logicals for part in found.parts)
        return CoherentInformation(None, 0.5 if is_zero and low else None, _ZERO_PRECISION)

    from scipy.optimize import brentq

    zero, precision = float(brentq(information, low, high, xtol=1e-12)), _ZERO_PRECISION
    while not (
        information(max(zero - precision, low)) > rounding
        and information(min(zero + precision, high)) < -rounding
    ):
        precision = float(f"{10 * precision:.0e}")
    return CoherentInformation(None, zero, precision)


def _entropy(prepared: Prepared, family: NoiseFamily, p: float, times: int) -> float:
    """Return H(logical class | syndrome) in bits. It adds over the independent parts."""
    found = split(prepared, family.at(Fraction(p)))
    parts = [part for part in found.parts if part.logicals]
    for part in parts:
        require_table(part, "", times)
    return found.random_logicals + math.fsum(map(_part_entropy, parts))


def _part_entropy(part: Part) -> float:
    from scipy.special import xlogy

    sums = []
    for cosets in coset_floats(part, normalized(part.channels)):
        syndromes = np.maximum(cosets.sum(axis=1, keepdims=True), np.finfo(float).tiny)
        sums.append(xlogy(cosets, cosets / syndromes).sum())
    return -math.fsum(sums) / math.log(2)
