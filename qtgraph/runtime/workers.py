"""Worker processes on this machine, which end with their parent."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from qtgraph.errors import TooLargeError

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
    submit: Callable[..., Any]
    result: Callable[[Any], Any]


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Start processes, and end them on leaving, whatever they are doing."""
    # Unlike multiprocessing, loky does not run the caller's script again in each worker, and it
    # can send a function that was defined in that script or in a notebook.
    import loky

    executor = loky.ProcessPoolExecutor(
        count, initializer=_follow, initargs=(os.getpid(),), env=_ENVIRONMENT
    )

    def submit(*call: Any) -> Any:
        with _interrupts_held():
            return executor.submit(*call)

    try:
        yield Workers(lambda: count, submit, lambda future: future.result())
    except loky.process_executor.TerminatedWorkerError:
        raise TooLargeError(
            "A worker process was killed, most likely for lack of memory. Pass fewer --jobs, or "
            "--max-memory with what one job may use."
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


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
