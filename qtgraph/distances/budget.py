"""Runs a search until it is finished, its budget is spent, or it is seen to be hopeless."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from qtgraph.distances.scheduler import SLICE, Search
from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.progress import Advance, reporting
from qtgraph.runtime.workers import Workers

# A hopeless search still does the steps that end within the second of these amounts of work, and
# goes on for at least the first. A forecast near the limit earns more patience, as it may be wrong.
_LEAST_EFFORT, _PATIENCE, _PATIENCE_NEAR_THE_LIMIT = 1.5e9, 6e9, 60e9
_NEAR = 30
_REMOTE_SLICE = 2e9


class _DeadlineError(Exception):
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
            raise _DeadlineError

    with suppress(_DeadlineError), _ticking(check):
        while True:
            check()
            left = 1e9 * (end - time.monotonic())
            cores, turn = _capacity(search.bounds[0].settings.workers)
            if not search.advance(cores * min(turn, left), cores * left, persist=True):
                return


def run_to_the_end(search: Search, tick: Callable[[], None]) -> None:
    """Go on until the interval closes, unless that is predicted to pass the limit on time."""
    workers = search.bounds[0].settings.workers
    with _ticking(tick):
        while True:
            cores, turn = _capacity(workers)
            left = current_limits().nanoseconds_left * (cores if workers else 1) - search.spent
            if search.spent > _LEAST_EFFORT and _is_hopeless(search, left):
                return
            if not search.advance(min(cores * turn, left), min(left, 1e30)):
                return
            tick()


def _is_hopeless(search: Search, left: float) -> bool:
    closing = search.forecast(search.target)
    if closing <= left and closing < math.inf:
        return False
    patience = _PATIENCE_NEAR_THE_LIMIT if closing < _NEAR * left else _PATIENCE
    return search.spent + search.forecast(search.lower + 1) > patience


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
