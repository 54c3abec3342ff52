"""Noise whose probabilities are polynomials in one symbol, or constants."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any, Self

from flint import fmpq, fmpz_poly

from qtgraph.algebra.pauli import shorten
from qtgraph.algebra.scalars import write_scalar
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.errors import InputError
from qtgraph.failure.integer_noise import integer_noise
from qtgraph.failure.roots import Root, roots_between
from qtgraph.noise import Noise, bit_flips, require_noise
from qtgraph.search.prepared import Prepared

#: For each letter, by its value, the integer coefficients of a multiple of its probability.
#: The letters sum to a constant, which is that multiple.
Letters = tuple[tuple[int, ...], ...]

START = Root.rational(0)
_END = Root.rational(Fraction(3, 4))


@dataclass(frozen=True)
class NoiseFamily:
    """A channel for each position, over four letters or two."""

    channels: tuple[Letters, ...]
    #: The sympy symbol, or "p" for the default one, or None if the noise is constant.
    symbol: Any

    @classmethod
    def of(cls, noise: Noise | None, n: int) -> Self:
        """Convert a noise model; None is depolarizing noise in p, which needs no sympy."""
        if noise is None:
            return cls((((3, -3), (0, 1), (0, 1), (0, 1)),) * n, "p")
        form = integer_noise(noise, n)
        if len(form.generators) > 1 or not all(part.is_Symbol for part in form.generators):
            raise InputError(
                "A failure probability needs noise that is rational, or a polynomial in one "
                f"symbol, and {shorten(str(noise))} is neither. Give numbers, or multiples of p."
            )
        distinct = {id(letters): letters for letters in form.weights}
        read = {key: tuple(map(_coefficients, letters)) for key, letters in distinct.items()}
        channels = tuple(read[id(letters)] for letters in form.weights)
        # Erasures may have hidden the symbol, and the result is still a function of it.
        hidden = "p" if noise.is_symbolic else None
        return cls(channels, form.generators[0] if form.generators else hidden)

    @classmethod
    def from_polynomials(cls, channels: Iterable[Sequence[fmpz_poly]], symbol: Any) -> Self:
        """Invert `polynomials`, and cancel the common factor of each channel."""
        exact = (tuple(tuple(map(int, poly.coeffs())) for poly in polys) for polys in channels)
        return cls(tuple(map(_cancelled, exact)), symbol)

    def polynomials(self) -> list[tuple[fmpz_poly, ...]]:
        distinct = {one: tuple(fmpz_poly(list(w)) for w in one) for one in set(self.channels)}
        return [distinct[letters] for letters in self.channels]

    def at(self, point: Fraction) -> list[tuple[int, ...]]:
        """Return whole numbers in the ratio of each position's letters, at one point."""
        value, found = fmpq(point.numerator, point.denominator), {}
        for letters in set(self.channels):
            scale = point.denominator ** (max(map(len, letters)) - 1)
            found[letters] = tuple(int((fmpz_poly(list(w))(value) * scale).p) for w in letters)
        return [found[letters] for letters in self.channels]

    @property
    def denominator(self) -> int:
        """What a product of one weight from each position is to be divided by."""
        return math.prod(
            sum(letter[0] for letter in letters if letter) for letters in self.channels
        )

    def marginal(self, part: int) -> Self:
        """Return the binary noise of the X parts (0) or the Z parts (1) of the errors."""
        return type(self)(tuple(_marginal(letters, part) for letters in self.channels), self.symbol)

    def end(self, limit: Root = _END) -> Root:
        """Return 3/4 or the limit, or the earlier point beyond which a probability is negative."""
        end = min(_end(letters, limit) for letters in set(self.channels))
        if end == START:
            raise InputError(f"The noise has a negative probability for small {self.symbol} > 0.")
        return end

    def check(self, point: Fraction) -> None:
        """Raise InputError unless the noise is a channel at this point."""
        value = fmpq(point.numerator, point.denominator)
        if any(fmpz_poly(list(w))(value) < 0 for letters in set(self.channels) for w in letters):
            raise InputError(
                f"At {self.symbol} = {write_scalar(point)} the noise has a negative probability."
            )


def code_noise(prepared: Prepared, noise: Noise | None) -> tuple[Code | ClassicalCode, NoiseFamily]:
    """Return the code, and the noise on it. On a classical code that is bit flips."""
    if not isinstance(code := prepared.subject, ClassicalCode):
        code = prepared.code
        return code, NoiseFamily.of(None if noise is None else require_noise(noise), code.n)
    if noise is None:
        return code, NoiseFamily((((1, -1), (0, 1), (), ()),) * code.n, "p")
    return code, NoiseFamily.of(bit_flips(noise, code.n), code.n)


def _coefficients(weight: Any) -> tuple[int, ...]:
    if isinstance(weight, int):
        return (weight,) if weight else ()
    terms = {int(power): int(value) for (power,), value in weight.terms()}
    return tuple(terms.get(power, 0) for power in range(max(terms, default=-1) + 1))


@lru_cache(maxsize=256)
def _cancelled(letters: Letters) -> Letters:
    common = math.gcd(*(value for letter in letters for value in letter))
    return tuple(tuple(value // common for value in letter) for letter in letters)


@lru_cache(maxsize=256)
def _marginal(letters: Letters, part: int) -> Letters:
    clean, x, z, y = (fmpz_poly(list(letter)) for letter in letters)
    halves = (clean + x, z + y) if part else (clean + z, x + y)
    return tuple(tuple(map(int, half.coeffs())) for half in halves)


@lru_cache(maxsize=256)
def _end(letters: Letters, limit: Root) -> Root:
    end = limit
    for poly in (fmpz_poly(list(letter)) for letter in letters):
        stretches = pairwise([START, *roots_between(poly, START, limit), limit])
        end = min([end, *(low for low, high in stretches if poly(low.before(high)) < 0)])
    return end
