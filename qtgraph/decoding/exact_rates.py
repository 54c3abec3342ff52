"""The exact rates that go beside a simulation, as far as they are cheap."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.decoding.sampling import Experiment, Point
from qtgraph.errors import TooLargeError
from qtgraph.failure.decoder_names import DML
from qtgraph.failure.failure_probability import failure_probability
from qtgraph.noise import Noise, PauliChannel, PerQubit, require_noise
from qtgraph.runtime.limits import current_limits, limits

_CURVE_STEPS = 60


class ExactRates:
    """One decoder's failure probability, under noise that is numeric or in one symbol.

    A step that is predicted to take more than `seconds` is left out, and gives no value.

    >>> from qtgraph.workflows.load import load
    >>> from qtgraph.noise import Depolarizing
    >>> ExactRates(load("four-qubit"), "dml", Depolarizing("p"), 5).at(Fraction(1, 10))
    Fraction(1219, 4500)
    >>> print(ExactRates(load("surface:9"), "dml", Depolarizing("p"), 5).at(Fraction(1, 10)))
    None
    """

    def __init__(
        self, code: Code | ClassicalCode, decoder: str, noise: Noise, seconds: float
    ) -> None:
        self._seconds = seconds
        self._failure: Any = None
        if seconds > 0:
            with if_quick(seconds):
                self._failure = failure_probability(code, decoder, noise)

    def at(self, p: Fraction | None, share: float = 1) -> Fraction | None:
        """Return the rate, if this share of the time is enough. Numeric noise takes no p."""
        if self._failure is None or isinstance(self._failure, Fraction):
            return self._failure
        with if_quick(self._seconds * share):
            return Fraction(self._failure.at(p))
        return None

    def curve(self, ps: Sequence[Fraction]) -> list[tuple[float, float]]:
        """Return points to draw a line through: at `ps`, and between them if time allows."""
        low, high = min(ps), max(ps)
        shares = dict.fromkeys(ps, 1.0)
        for step in range(1, _CURVE_STEPS):
            t = step / _CURVE_STEPS
            between = float(low) ** (1 - t) * float(high) ** t if low else float(high) * t
            # Short decimals keep the exact arithmetic small.
            if low < (p := Fraction(f"{between:.4g}")) < high:
                shares.setdefault(p, 4 / _CURVE_STEPS)
        values = ((p, self.at(p, share)) for p, share in sorted(shares.items()))
        return [(float(p), float(value)) for p, value in values if value is not None]


def first_term(point: Point, seconds: float) -> float | None:
    """Return the first term of the optimal decoder's rate, if every error were s times as likely.

    It is given at s = 1, and left out if it is predicted to take more than `seconds`.
    """
    if isinstance(point.code, Experiment):
        # A gauge detector's random outcome would be scaled like a fault.
        if "error(0.5)" in point.code.dem:
            return None
        size, found = point.code.scale, _leading(point.code._replace(scale=1), (), seconds)
    else:
        channels = require_noise(point.noise).channels(point.code.n)
        errors = [(Fraction(x), Fraction(y), Fraction(z)) for _, x, z, y in channels]
        # All the values of p then share one result.
        size = float(largest := max(x + y + z for x, y, z in errors))
        shape = tuple(tuple(value / largest for value in qubit) for qubit in errors)
        found = _leading(point.code, shape, seconds)
    return found and float(found[0] * size ** found[1])


@lru_cache(maxsize=2)
def _leading(
    code: Code | ClassicalCode | Experiment, shape: tuple[tuple[Fraction, ...], ...], seconds: float
) -> tuple[Fraction | float, int] | None:
    from qtgraph.algebra.symbol import p
    from qtgraph.failure.leading import leading_failure

    if seconds > 0:
        with if_quick(seconds):
            if isinstance(code, Experiment):
                return leading_failure(code.model())
            channels = {qubit: PauliChannel(*(value * p for value in qubit)) for qubit in {*shape}}
            return leading_failure(code, DML, PerQubit(map(channels.get, shape)))
    return None


@contextmanager
def if_quick(seconds: float) -> Iterator[None]:
    with suppress(TooLargeError), limits(max_seconds=min(seconds, current_limits().max_seconds)):
        yield
