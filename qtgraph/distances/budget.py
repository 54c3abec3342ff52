"""Runs a search until it is finished, its budget is spent, or it is seen to be hopeless."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from qtgraph.distances.scheduler import SLICE, Search
from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.progress import Advance, reporting
from qtgraph.runtime.workers import Workers
from qtgraph.search.forecast import Choice

# A hopeless search goes on for at least the first of these amounts of work. It may reach the second
# while its witness is still getting lighter, as the forecast falls with it.
_LEAST_EFFORT, _PATIENCE_FOR_WITNESSES = 1.5e9, 6e9
_REMOTE_SLICE = 2e9


class DeadlineError(Exception):
    """Leaves a long step when the time is up."""


def run_for_work(search: Search, nanoseconds: float, tick: Callable[[], None]) -> None:
    """Spend at most this much predicted work. No clock is read."""
    with _ticking(tick):
        while search.advance(min(SLICE, nanoseconds - search.spent), nanoseconds - search.spent):
            tick()


def run_until(search: Search, end: float, tick: Callable[[], None]) -> None:
    """Go on until `time.monotonic()` reaches `end`."""

    def check() -> None:
        tick()
        if time.monotonic() >= end:
            raise DeadlineError

    with suppress(DeadlineError), _ticking(check):
        while True:
            check()
            left = 1e9 * (end - time.monotonic())
            cores, turn = _capacity(search.bounds[0].settings.workers)
            if not search.advance(cores * min(turn, left), cores * left, persist=True):
                return


def deadline(end: float) -> AbstractContextManager[None]:
    """Raise DeadlineError inside a `with` block, once `time.monotonic()` has reached `end`."""

    def check() -> None:
        if time.monotonic() >= end:
            raise DeadlineError

    return _ticking(check)


def run_to_the_end(search: Search, tick: Callable[[], None]) -> None:
    """Go on until the interval closes, unless that is predicted to pass the limit on time."""
    workers = search.bounds[0].settings.workers
    upper, improved = search.upper, 0.0
    with _ticking(tick):
        while True:
            if search.upper < upper:
                upper, improved = search.upper, search.spent
            cores, turn = _capacity(workers)
            left = current_limits().nanoseconds_left * (cores if workers else 1) - search.spent
            if search.spent > _LEAST_EFFORT and _is_hopeless(search, left, improved):
                return
            if not search.advance(min(cores * turn, left), min(left, 1e30)):
                return
            tick()


def _is_hopeless(search: Search, left: float, improved: float) -> bool:
    outlook = Choice(None, search.forecast(search.lower + 1), search.forecast(search.target), False)
    patience = min(_LEAST_EFFORT + 3 * improved, _PATIENCE_FOR_WITNESSES)
    return outlook.is_hopeless(search.spent, left, patience)


def _capacity(workers: Workers | None) -> tuple[int, float]:
    """Return how many cores there are, and the work of one turn on each."""
    return (workers.count(), _REMOTE_SLICE) if workers else (current_limits().threads, SLICE)


@contextmanager
def _ticking(tick: Callable[[], None]) -> Iterator[None]:
    """Call `tick` whenever a long step reports progress, in place of showing a bar for it."""

    @contextmanager
    def reporter(_label: str, _total: float | None) -> Iterator[Advance]:
        yield lambda _: tick()

    with reporting(reporter):
        yield
