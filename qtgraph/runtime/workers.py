"""Worker processes on this machine, which end with their parent."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from qtgraph.errors import TooLargeError
from qtgraph.runtime.memory_shares import MemoryShares

_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # Compiled kernels make a worker grow once, which loky would take for a leak.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}


@dataclass(frozen=True)
class Workers:
    """Where tasks run: how many can run at once, how to start one, and how to wait for it."""

    count: Callable[[], int]
    #: Takes a function, its argument, and the bytes that the tasks on one machine may use together.
    submit: Callable[[Callable[[Any], Any], Any, int], Any]
    result: Callable[[Any], Any]


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Start processes, and end them on leaving, whatever they are doing."""
    # Unlike multiprocessing, loky does not run the caller's script again in each worker, and it
    # can send a function that was defined in that script or in a notebook.
    import loky

    shares = MemoryShares.create(count, loky.backend.get_context())
    executor = loky.ProcessPoolExecutor(
        count, initializer=_start_worker, initargs=(os.getpid(), shares), env=_ENVIRONMENT
    )

    def submit(*call: Any) -> Any:
        with _interrupts_held():
            return executor.submit(_run, *call)

    try:
        yield Workers(lambda: count, submit, lambda future: future.result())
    except loky.process_executor.TerminatedWorkerError:
        raise TooLargeError(
            "A worker process was killed. If you did not end it, it most likely ran out of "
            "memory: pass fewer --jobs, or a smaller --max-memory."
        ) from None
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C. A worker that starts meanwhile inherits this, and so starts undisturbed."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


_shares: MemoryShares


def _start_worker(parent: int, shares: MemoryShares) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it is gone."""
    global _shares
    _shares = shares
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    # os.getppid() would not do: on Windows it keeps its value after the parent has ended.
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)


def _run(function: Callable[[Any], Any], item: Any, memory: int) -> Any:
    with _shares.task(memory):
        return function(item)
