"""One function over many items: here, in worker processes, or on a Dask cluster."""

import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from qtgraph.errors import InputError, InputWarning
from qtgraph.runtime.cluster import cluster_workers
from qtgraph.runtime.limits import Limits, current_limits, limits
from qtgraph.runtime.machine import available_memory
from qtgraph.runtime.workers import Workers, local_workers

Item = TypeVar("Item")
Result = TypeVar("Result")

# About what it takes to start workers: a job that ends sooner is better off without them.
_PATIENCE_SECONDS = 1.5
_TASKS_FOR_EACH_WORKER = 4
# Python and the libraries take about 0.25 GiB, and the memory limit leaves a quarter for them.
_BYTES_FOR_EACH_WORKER = 1 << 30


def batched(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    """Yield lists of `size` items, lazily. The last may be shorter."""
    waiting = iter(items)
    while batch := list(islice(waiting, size)):
        yield batch


def parallel_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Generator[Result, None, None]:
    """Yield `function(item)` for each item, in order, reading only a few items ahead.

    With `scheduler` the calls run on that Dask cluster, and with `jobs` in that many processes.
    With neither they begin here, and move to one process a core if the work lasts. A worker runs
    under the caller's limits with one thread, and large jobs take turns for the memory. Warnings
    and errors are raised here. A call should take some milliseconds at least, and may be repeated
    if a cluster loses a worker. Closing the iterator ends the workers.

    >>> list(parallel_map(abs, [-1, 2, -3]))
    [1, 2, 3]
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"The number of jobs must be at least 1, not {jobs}.")
    waiting = iter(items)
    if scheduler is not None:
        yield from _map_on(cluster_workers(scheduler), function, waiting)
        return
    if jobs is None:
        jobs = min(current_limits().threads, available_memory() // _BYTES_FOR_EACH_WORKER) or 1
        began = time.monotonic()
        for item in waiting:
            yield function(item)
            if time.monotonic() - began > _PATIENCE_SECONDS:
                break
    ahead = list(islice(waiting, jobs))
    if len(ahead) < 2:
        yield from map(function, chain(ahead, waiting))
    else:
        yield from _map_on(local_workers(len(ahead)), function, chain(ahead, waiting))


def _map_on(
    opened: AbstractContextManager[Workers],
    function: Callable[[Item], Result],
    items: Iterator[Item],
) -> Iterator[Result]:
    allowed = current_limits()
    call = partial(_call, function, allowed)
    with opened as workers:
        pending: deque[Any] = deque()
        while True:
            room = max(_TASKS_FOR_EACH_WORKER * workers.count() - len(pending), 0)
            pending.extend(
                workers.submit(call, item, allowed.max_memory) for item in islice(items, room)
            )
            if not pending:
                return
            result, caught = workers.result(pending.popleft())
            for warning in caught:
                warnings.warn(warning, stacklevel=2)
            yield result


_listener = threading.local()


def _call(
    function: Callable[[Item], Result], allowed: Limits, item: Item
) -> tuple[Result, list[Warning]]:
    """Run one task in a worker, and return its warnings with its result."""
    # Exact counts may have more digits than Python converts by default.
    sys.set_int_max_str_digits(0)
    # `catch_warnings` would mix up the tasks of a Dask worker's threads.
    if getattr(warnings.showwarning, "func", None) is not _route_warning:
        warnings.showwarning = partial(_route_warning, warnings.showwarning)
        warnings.simplefilter("always", InputWarning)
    _listener.caught = []
    try:
        with limits(max_memory=allowed.max_memory, max_seconds=allowed.max_seconds, threads=1):
            return function(item), _listener.caught
    finally:
        del _listener.caught


def _route_warning(show: Callable[..., None], warning: Warning, *where: Any, **named: Any) -> None:
    if hasattr(_listener, "caught"):
        _listener.caught.append(warning)
    else:
        show(warning, *where, **named)
