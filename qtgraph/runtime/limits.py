"""The limits on a job, and its refusal before it allocates."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import TypeVar, cast

from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.machine import available_cores, available_memory

Plan = TypeVar("Plan")

_UNITS = ("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")
_NANOSECONDS = 10**9


@dataclass(frozen=True)
class Limits:
    """What one job may use. `max_seconds` bounds the predicted time; no clock is read."""

    max_memory: int
    max_seconds: float
    threads: int
    #: What earlier steps of the running job have used of `max_seconds`.
    budget: "Budget | None" = None

    @property
    def nanoseconds_left(self) -> float:
        return max(self.max_seconds * _NANOSECONDS - (self.budget.spent if self.budget else 0), 1)


@dataclass(frozen=True)
class Cost:
    """A job's predicted peak memory in bytes and one-core time, as integers of any size."""

    memory: int
    nanoseconds: int

    @property
    def excess(self) -> int:
        """How many times over the tighter limit the job is, rounded up; at most 1 if it fits."""
        allowed = current_limits()
        over = -(-self.memory // allowed.max_memory)
        if math.isinf(allowed.max_seconds):
            return over
        return max(over, -(-self.nanoseconds // math.ceil(allowed.nanoseconds_left)))

    @property
    def fits(self) -> bool:
        return self.excess <= 1

    def require(self, subject: str, advice: str = "`qtgraph profile` still works.") -> None:
        """Raise TooLargeError unless the job fits. `subject` is the message's first clause.

        In a worker, a large job also waits here until the other workers leave it the memory.
        """
        if self.fits:
            if reserve := reserve_memory.get():
                reserve(self.memory)
            return
        allowed = current_limits()
        if self.memory > allowed.max_memory:
            need, limit = format_bytes(self.memory), format_bytes(allowed.max_memory)
        else:
            need = "about " + format_seconds(Decimal(self.nanoseconds) / _NANOSECONDS)
            limit = format_seconds(allowed.max_seconds)
            if self.nanoseconds <= allowed.max_seconds * _NANOSECONDS:
                limit += ", and earlier steps have used the rest"
        raise TooLargeError(f"{subject} ({need}; the limit is {limit}).", advice=advice)


def cheapest(plans: Iterable[Plan], key: Callable[[Plan], Cost] | None = None) -> Plan:
    """Return the quickest plan that fits the limits, or else the one that comes closest.

    `key` gives a plan's cost, and is left out if the plans are costs. The first wins a tie.

    >>> cheapest([Cost(1 << 80, 1), Cost(8, 500), Cost(8, 20)])
    Cost(memory=8, nanoseconds=20)
    """

    def rank(plan: Plan) -> tuple[int, int]:
        cost = key(plan) if key else cast(Cost, plan)
        return max(cost.excess, 1), cost.nanoseconds

    return min(plans, key=rank)


_current: ContextVar[Limits | None] = ContextVar("limits", default=None)
#: In a worker, the function that waits until a number of bytes is free.
reserve_memory: ContextVar[Callable[[int], None] | None] = ContextVar("reserve", default=None)


def current_limits() -> Limits:
    return _current.get() or _default_limits()


@contextmanager
def limits(
    *,
    max_memory: int | str | None = None,
    max_seconds: float | None = None,
    threads: int | None = None,
) -> Iterator[None]:
    """Set the limits for the jobs started inside a `with` block.

    A job that is predicted to pass a limit raises TooLargeError before it starts.

    Args:
        max_memory: Bytes, or a size such as "4GiB". The default is 12 GiB, or 3/4 of the memory
            that the machine, the cgroup or SLURM allows. Worker processes share it.
        max_seconds: The longest predicted time on one core. The default is one day.
        threads: The number of cores to use. The default is all that the process may use.

    Returns:
        A context manager.

    Raises:
        InputError: If a limit is not positive, or a size cannot be read.

    Examples:
        >>> with limits(max_memory="4GiB"):
        ...     current_limits().max_memory == 4 << 30
        True
    """
    chosen = current_limits()
    if max_memory is not None:
        chosen = replace(chosen, max_memory=parse_bytes(str(max_memory)))
    if max_seconds is not None:
        if not max_seconds > 0:
            raise InputError(f"The time limit must be above 0 seconds, not {max_seconds}.")
        chosen = replace(chosen, max_seconds=max_seconds, budget=None)
    if threads is not None:
        if threads < 1:
            raise InputError(f"The number of threads must be at least 1, not {threads}.")
        chosen = replace(chosen, threads=threads)
    with _in_force(chosen):
        yield


@contextmanager
def _in_force(chosen: Limits) -> Iterator[None]:
    token = _current.set(chosen)
    try:
        yield
    finally:
        _current.reset(token)


@dataclass
class Budget:
    """The predicted work that one job has done, so that all its steps share one `max_seconds`.

    >>> with limits(max_seconds=3), Budget(spent=2e9).remainder():
    ...     Cost(0, 2 * 10**9).fits
    False
    """

    spent: float = 0

    @property
    def left(self) -> float:
        """The nanoseconds that are left."""
        return max(current_limits().max_seconds * _NANOSECONDS - self.spent, 0)

    def remainder(self) -> AbstractContextManager[None]:
        """Hold the steps inside a `with` block to the time that is left, and count their work."""
        return _in_force(replace(current_limits(), budget=self))


def spend(nanoseconds: float) -> None:
    """Count work against the budget of the running job, if there is one."""
    if budget := current_limits().budget:
        budget.spent += nanoseconds


def parse_bytes(text: str) -> int:
    """Read a size. K, M, G and T alone are binary, as KiB is; KB is 1000 bytes.

    >>> parse_bytes("1.5 KiB"), parse_bytes("2MB")
    (1536, 2000000)
    """
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(ib|b)?|b)?\s*", text.lower())
    if match:
        base = 1000 if match[3] == "b" else 1024
        size = int(Decimal(match[1]) * base ** " kmgt".index(match[2] or " "))
        if size > 0:
            return size
    raise InputError(
        f"Cannot read {text!r} as a memory size. Write 4GiB, 500MB or a number of bytes."
    )


def format_bytes(size: int) -> str:
    """Write a size for people.

    >>> format_bytes(12 << 30), format_bytes(1 << 200)
    ('12 GiB', '2^200 bytes')
    """
    power = max(size.bit_length() - 1, 0) // 10
    if power >= len(_UNITS):
        return f"2^{size.bit_length() - 1} bytes"
    return f"{round(size / 1024**power, 1):g} {_UNITS[power]}"


def format_seconds(seconds: Decimal | float) -> str:
    """Write a time for people."""
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            count = seconds / length
            return f"{count:.0f} {unit}" if count < 1000 else f"{count:.0e} {unit}"
    return f"{float(seconds):.3g} seconds"


@cache
def _default_limits() -> Limits:
    memory = min(available_memory(), 16 << 30) * 3 // 4
    return Limits(max_memory=memory, max_seconds=86_400, threads=available_cores())
