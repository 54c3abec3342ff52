"""Noise as integers, or integer polynomials, over a denominator: the form that sweeps take."""

import math
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from flint import fmpz_mpoly_ctx

from qtgraph.algebra.scalars import Scalar, is_symbolic
from qtgraph.noise import Channel, Erased, Noise, PauliChannel, PerQubit


@dataclass(frozen=True)
class IntegerNoise:
    """On qubit q, a letter has the probability `weights[q][letter] / denominators[q]`."""

    #: Integers, or flint polynomials in `generators`.
    weights: tuple[tuple[Any, ...], ...]
    denominators: tuple[int, ...]
    #: The symbols, and any other parts that are not rational, such as 1/(eta + 1).
    generators: tuple[Any, ...]


def integer_noise(noise: Noise, n: int) -> IntegerNoise:
    """Clear the denominators. A float counts as the decimal that it prints as.

    >>> from qtgraph.noise import Depolarizing
    >>> integer_noise(Depolarizing(0.1), 1)
    IntegerNoise(weights=((27, 1, 1, 1),), denominators=(30,), generators=())
    """
    channels = _rational_model(noise).channels(n)
    # Qubits mostly share one channel object, and fractions are slow to hash.
    by_identity = {id(channel): channel for channel in channels}
    distinct = {key: _rational_channel(channel) for key, channel in by_identity.items()}
    entries = [entry for channel in distinct.values() for entry in channel]
    generators: tuple[Any, ...] = ()
    terms: list[dict[Any, Any]] = [{(): entry} for entry in entries]
    if any(map(is_symbolic, entries)):
        from sympy import parallel_poly_from_expr

        polys, options = parallel_poly_from_expr(entries, domain="QQ")
        generators, terms = options.gens, [poly.as_dict() for poly in polys]
    cleared = {
        key: _cleared(terms[4 * index : 4 * index + 4], len(generators))
        for index, key in enumerate(distinct)
    }
    weights, denominators = zip(*(cleared[id(channel)] for channel in channels), strict=True)
    return IntegerNoise(weights, denominators, generators)


def has_floats(noise: Noise, n: int) -> bool:
    """Whether results under this noise are floats."""
    entries = [entry for channel in noise.channels(n) for entry in channel]
    return not any(map(is_symbolic, entries)) and any(isinstance(e, float) for e in entries)


def rational(value: Scalar) -> Scalar:
    """Replace each finite float by the decimal that it prints as, so that 0.1 is 1/10."""
    if isinstance(value, float):
        return Fraction(repr(float(value))) if math.isfinite(value) else value
    if is_symbolic(value):
        from sympy import Float, Rational

        return value.xreplace({x: Rational(repr(float(x))) for x in value.atoms(Float)})
    return value


def _rational_model(noise: Any) -> Any:
    """Make the parameters exact before they are multiplied: rounding would break ties."""
    if isinstance(noise, PerQubit):
        return PerQubit(map(_rational_model, noise.qubits))
    if isinstance(noise, Erased):
        return Erased(_rational_model(noise.noise), noise.qubits)
    if type(noise).__module__ != Noise.__module__:
        return noise
    values = {field.name: rational(getattr(noise, field.name)) for field in fields(noise)}
    if isinstance(noise, PauliChannel) and not noise.is_symbolic and not noise.channels(1)[0][0]:
        total = sum(values.values())
        values = {name: value / total for name, value in values.items()}
    return replace(noise, **values)


def _rational_channel(channel: Channel) -> list[Scalar]:
    errors = [rational(entry) for entry in channel[1:]]
    return [1 - sum(errors), *errors]


def _cleared(letters: list[dict[Any, Any]], variables: int) -> tuple[tuple[Any, ...], int]:
    scale = math.lcm(*(value.denominator for terms in letters for value in terms.values()))
    whole = [{power: int(value * scale) for power, value in terms.items()} for terms in letters]
    if not variables:
        return tuple(terms[()] for terms in whole), scale
    ring = fmpz_mpoly_ctx.get(("x", variables), "lex")
    return tuple(ring.from_dict(terms) for terms in whole), scale
