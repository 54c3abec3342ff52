"""Runs a kernel on all cores, in slices short enough for Ctrl-C and a progress bar."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache

from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.progress import Advance

_LONGEST_SLICE_NANOSECONDS = 30_000_000
# Below this, waking a thread costs more than it saves.
_SHORTEST_SLICE_NANOSECONDS = 150_000


def run_sliced(
    function: Callable[[int, int], object],
    total: int,
    nanoseconds_each: float,
    *,
    advance: Advance | None = None,
    cancel: Callable[[], object] | None = None,
) -> None:
    """Call `function(start, stop)` on slices that cover `range(total)`, several at once.

    `advance` is told the length of each finished slice. Where a single item can take long, pass
    `cancel`: it is called on Ctrl-C or an error, and must make the running calls return.
    """
    threads = current_limits().threads
    whole = total * nanoseconds_each
    if whole < 2 * _SHORTEST_SLICE_NANOSECONDS:
        function(0, total)
        if advance:
            advance(total)
        return
    wanted = max(
        whole / _LONGEST_SLICE_NANOSECONDS, min(4 * threads, whole / _SHORTEST_SLICE_NANOSECONDS)
    )
    slices = min(total, -(-int(wanted) // threads) * threads)
    pool = _pool(threads, os.getpid())
    running: deque[tuple[Future[object], int]] = deque()

    def finish_oldest() -> None:
        future, length = running[0]
        future.result()
        running.popleft()
        if advance:
            advance(length)

    try:
        for index in range(slices):
            start, stop = total * index // slices, total * (index + 1) // slices
            running.append((pool.submit(function, start, stop), stop - start))
            if len(running) > 4 * threads:
                finish_oldest()
        while running:
            finish_oldest()
    except BaseException:
        if cancel:
            cancel()
        wait([future for future, _ in running if not future.cancel()])
        raise


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """A forked child inherits no threads, so each process has a pool of its own."""
    return ThreadPoolExecutor(threads, thread_name_prefix=f"qtgraph-{process}")
