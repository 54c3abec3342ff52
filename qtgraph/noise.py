"""Pauli noise that is independent from qubit to qubit."""

import math
import operator
import sys
from collections.abc import Iterable
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from qtgraph.algebra.scalars import Scalar, is_symbolic, probability, scalar, write_scalar
from qtgraph.errors import InputError

if TYPE_CHECKING:
    import sympy

#: A probability as a user gives it. Text is read exactly.
Value: TypeAlias = "float | Fraction | str | sympy.Expr"
#: The probabilities of I, X, Z and Y on one qubit: a letter's value is its index.
Channel = tuple[Scalar, Scalar, Scalar, Scalar]

_ROUNDING = 4 * sys.float_info.epsilon


class Noise:
    """The base class of the noise models.

    A probability may be a float, an exact rational (an int, a Fraction, or text such as "1/10") or
    a sympy expression. Results that are computed from the noise are of the same kind.

    Examples:
        >>> isinstance(Depolarizing(0.1), Noise)
        True
    """

    def channels(self, n: int) -> tuple[Channel, ...]:
        """List the channel on each qubit.

        Args:
            n: The number of qubits.

        Returns:
            For each qubit, the probabilities of I, X, Z and Y, in that order.

        Raises:
            InputError: The noise was given for other qubits than these.

        Examples:
            >>> PauliChannel(0.25, 0.125, 0.5).channels(1)
            ((0.125, 0.25, 0.5, 0.125),)
        """
        raise NotImplementedError

    @property
    def is_symbolic(self) -> bool:
        """Whether some probability is a sympy expression."""
        raise NotImplementedError


@dataclass(frozen=True)
class _Uniform(Noise):
    """Noise with the same channel on every qubit."""

    def _channel(self) -> Channel:
        raise NotImplementedError

    def _values(self) -> list[Scalar]:
        return [getattr(self, field.name) for field in fields(self)]

    def _check(self, *names: str) -> None:
        vars(self).update({name: probability(getattr(self, name), name) for name in names})

    def channels(self, n: int) -> tuple[Channel, ...]:
        return (self._channel(),) * n

    @property
    def is_symbolic(self) -> bool:
        return any(map(is_symbolic, self._channel()))

    def __str__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(write_scalar, self._values()))})"


@dataclass(frozen=True)
class Depolarizing(_Uniform):
    """X, Y and Z each have probability p/3.

    Args:
        p: The probability of an error on each qubit.

    Raises:
        InputError: p is not a probability.

    Examples:
        >>> [str(value) for value in Depolarizing("1/10").channels(1)[0]]
        ['9/10', '1/30', '1/30', '1/30']
    """

    p: Value

    def __post_init__(self) -> None:
        self._check("p")

    def _channel(self) -> Channel:
        (p,) = self._values()
        return 1 - p, p / 3, p / 3, p / 3


@dataclass(frozen=True)
class PauliChannel(_Uniform):
    """X, Y and Z have the probabilities px, py and pz.

    Args:
        px: The probability of X on each qubit.
        py: The probability of Y.
        pz: The probability of Z.

    Raises:
        InputError: One of them is not a probability, or their sum is above 1.

    Examples:
        >>> PauliChannel(0.25, 0, 0.5).channels(1)
        ((0.25, 0.25, 0.5, Fraction(0, 1)),)
    """

    px: Value
    py: Value
    pz: Value

    def __post_init__(self) -> None:
        self._check("px", "py", "pz")
        known = sum(value for value in self._values() if not is_symbolic(value))
        if known > 1 + (_ROUNDING if isinstance(known, float) else 0):
            raise InputError(
                f"px + py + pz is at least {write_scalar(known)}, but cannot exceed 1."
            )

    def _channel(self) -> Channel:
        x, y, z = self._values()
        rest = 1 - (x + y + z)
        # Floats such as 0.7, 0.2 and 0.1 are meant to leave nothing.
        if isinstance(rest, float) and abs(rest) <= _ROUNDING:
            rest = 0.0
        return rest, x, z, y


@dataclass(frozen=True)
class Biased(_Uniform):
    """An error has probability p, with px = py and the bias eta = pz / (px + py).

    A bias of 1/2 is depolarizing noise, and `math.inf` is pure dephasing.

    Args:
        p: The probability of an error on each qubit.
        eta: The bias.

    Raises:
        InputError: p is not a probability, or the bias is negative.

    Examples:
        >>> [str(value) for value in Biased("0.1", eta=9).channels(1)[0]]
        ['9/10', '1/200', '9/100', '1/200']
    """

    p: Value
    eta: Value

    def __post_init__(self) -> None:
        self._check("p")
        eta = math.inf if str(self.eta).lower() in ("inf", "oo") else scalar(self.eta, "eta")
        if not getattr(eta, "free_symbols", None) and not eta >= 0:
            raise InputError(f"The bias eta is {write_scalar(eta)}; it must be 0 or more, or inf.")
        vars(self).update(eta=eta)

    def _channel(self) -> Channel:
        p, eta = self._values()
        if eta == math.inf:
            return 1 - p, 0 * p, p, 0 * p
        rare = p / (2 * (1 + eta))
        return 1 - p, rare, p * eta / (1 + eta), rare


@dataclass(frozen=True)
class IndependentXZ(_Uniform):
    """Independent X and Z flips. A Y is both flips on one qubit.

    Args:
        px: The probability of an X flip on each qubit.
        pz: The probability of a Z flip. By default it equals px.

    Raises:
        InputError: One of them is not a probability.

    Examples:
        >>> IndependentXZ(0.5, 0.25).channels(1)
        ((0.375, 0.375, 0.125, 0.125),)
    """

    px: Value
    pz: "Value | None" = None

    def __post_init__(self) -> None:
        if self.pz is None:
            vars(self).update(pz=self.px)
        self._check("px", "pz")

    def _channel(self) -> Channel:
        x, z = self._values()
        return (1 - x) * (1 - z), x * (1 - z), (1 - x) * z, x * z


@dataclass(frozen=True, init=False)
class PerQubit(Noise):
    """Noise with a channel of its own for each qubit.

    Args:
        qubits: One entry for each qubit, in order: a noise model such as `Biased`, a depolarizing
            probability, or (px, py, pz).

    Raises:
        InputError: An entry is none of these. The message names its qubit.

    Examples:
        >>> print(PerQubit([0.1, (0, 0, "1/3"), IndependentXZ(0.2)]))
        PerQubit([Depolarizing(0.1), PauliChannel(0, 0, 1/3), IndependentXZ(0.2, 0.2)])
    """

    qubits: tuple[Noise, ...]

    def __init__(self, qubits: Iterable[object]) -> None:
        if isinstance(qubits, str) or not isinstance(qubits, Iterable):
            raise InputError("PerQubit takes a list with one channel for each qubit.")
        models = []
        for index, item in enumerate(qubits):
            try:
                models.append(one_qubit_noise(item))
            except InputError as error:
                raise InputError(f"qubit {index}: {error}") from None
        vars(self).update(qubits=tuple(models))

    def channels(self, n: int) -> tuple[Channel, ...]:
        if n != len(self.qubits):
            raise InputError(
                f"The noise gives a channel for {len(self.qubits)} qubits, but the code has {n}."
            )
        return tuple(model.channels(1)[0] for model in self.qubits)

    @property
    def is_symbolic(self) -> bool:
        return any(model.is_symbolic for model in self.qubits)

    def __str__(self) -> str:
        return f"PerQubit([{', '.join(map(str, self.qubits))}])"


@dataclass(frozen=True, init=False)
class Erased(Noise):
    """Noise with known erasures. On an erased qubit, I, X, Y and Z are equally likely.

    Args:
        noise: The noise on the other qubits.
        qubits: The erased qubits, counted from 0.

    Raises:
        InputError: `noise` is not a noise model, or a qubit is not a whole number.

    Examples:
        >>> Erased(Depolarizing(0), [1]).channels(2)[1][0]
        Fraction(1, 4)
    """

    noise: Noise
    qubits: tuple[int, ...]

    def __init__(self, noise: Noise, qubits: Iterable[int]) -> None:
        try:
            lost = tuple(sorted({operator.index(qubit) for qubit in qubits}))
        except TypeError:
            raise InputError("The erased qubits must be a list of whole numbers.") from None
        vars(self).update(noise=require_noise(noise), qubits=lost)

    def channels(self, n: int) -> tuple[Channel, ...]:
        channels = list(self.noise.channels(n))
        for qubit in self.qubits:
            if not 0 <= qubit < n:
                raise InputError(f"Qubit {qubit} is erased, but the qubits are 0 to {n - 1}.")
            channels[qubit] = (Fraction(1, 4),) * 4
        return tuple(channels)

    @property
    def is_symbolic(self) -> bool:
        return self.noise.is_symbolic

    def __str__(self) -> str:
        return f"Erased({self.noise}, {list(self.qubits)})"


def one_qubit_noise(item: object) -> Noise:
    """Read one entry of `PerQubit`."""
    if isinstance(item, _Uniform):
        return item
    if isinstance(item, str) or not isinstance(item, Iterable):
        return Depolarizing(item)
    values = list(item)
    if len(values) not in (1, 3):
        raise InputError(
            f"There are {len(values)} probabilities. Give one, for depolarizing noise, or the "
            "three px, py, pz."
        )
    return PauliChannel(*values) if len(values) == 3 else Depolarizing(values[0])


def bit_flips(noise: Noise, n: int) -> Noise:
    """Return the noise on a classical code of length n, as a channel that has X errors alone.

    One probability p, which for qubits means depolarizing noise, flips a bit with probability p.

    >>> print(bit_flips(Erased(Depolarizing("0.1"), [1]), 2))
    PerQubit([PauliChannel(0.1, 0, 0), PauliChannel(0.5, 0, 0)])
    """
    channels = require_noise(noise).channels(n)
    if isinstance(noise, Depolarizing):
        return PauliChannel(noise.p, 0, 0)
    if isinstance(noise, PerQubit):
        return PerQubit([bit_flips(one, 1) for one in noise.qubits])
    if isinstance(noise, Erased):
        flips = [channel[1] for channel in bit_flips(noise.noise, n).channels(n)]
        return PerQubit([("1/2" if t in noise.qubits else flips[t], 0, 0) for t in range(n)])
    if any(value != 0 for value in channels[0][2:]):
        raise InputError(
            f"A classical code has only bit flips, but {noise} has Y or Z errors. Give the "
            "probability of a flip with --p, or as PauliChannel(p, 0, 0) in Python."
        )
    return noise


def require_noise(noise: object) -> Noise:
    """Return the argument if it is a noise model, and else say how to make one."""
    if not isinstance(noise, Noise):
        raise InputError(
            f"Expected a noise model, such as qtgraph.Depolarizing(0.1), not "
            f"{type(noise).__name__}."
        )
    return noise
