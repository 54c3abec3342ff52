"""The workers of a Dask cluster. Its scheduler repeats the tasks of a worker that is lost."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.memory_shares import MemoryShares
from qtgraph.runtime.progress import pulse
from qtgraph.runtime.workers import Workers

_CONNECT_SECONDS = 5
_POLL_SECONDS = 0.25


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """Connect to a scheduler. Leaving cancels our tasks, and leaves the cluster running."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    advice = "Pass the address that `dask scheduler` printed, as in tcp://HOST:8786."
    # Without an address Dask would start a cluster of its own.
    if not address.strip():
        raise InputError(f"The scheduler's address is empty. {advice}")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(f"No Dask scheduler answers at {address}. {advice}") from None
    lost = InputError(f"The Dask scheduler at {address} was lost. Start it, and run this again.")

    def ask(question: Any, *arguments: Any) -> Any:
        if client.status != "running":
            raise lost
        try:
            return question(*arguments)
        except (CancelledError, distributed.comm.CommClosedError, ConnectionError):
            raise lost from None
        except distributed.KilledWorker:
            raise TooLargeError(
                "One task killed several Dask workers in turn, most likely for lack of memory. "
                "Set --max-memory to the memory of one worker."
            ) from None
        except ModuleNotFoundError as error:
            raise InputError(
                f"A Dask worker lacks the module {error.name}. Install it there as it is here."
            ) from None

    had_workers = True

    def count() -> int:
        nonlocal had_workers
        threads: int = sum(ask(client.nthreads).values())
        if had_workers and not threads:
            logging.getLogger("qtgraph").info("Waiting for a worker to join %s.", address)
        had_workers = threads > 0
        return threads or 1

    def result(future: Any) -> Any:
        patience = _POLL_SECONDS
        while True:
            try:
                return ask(future.result, patience)
            except TimeoutError:
                if future.status == "error":
                    return ask(future.result)
            # A large result may be ready, and take long to arrive.
            patience = 2 * patience if future.status == "finished" else _POLL_SECONDS
            count()
            pulse()

    def is_connected(_: logging.LogRecord) -> bool:
        """Dask logs tracebacks when it loses its scheduler, and `lost` says all that they do."""
        return bool(client.status == "running")

    logging.getLogger("distributed.client").addFilter(is_connected)
    try:
        count()
        yield Workers(count, partial(ask, partial(_submit, client)), result)
    finally:
        client.close()
        logging.getLogger("distributed.client").removeFilter(is_connected)


def _submit(client: Any, function: Any, item: Any, memory: int) -> Any:
    # Dask would search a list or tuple among the arguments for tasks, and rebuild it.
    return client.submit(_run, _Task(function, item, memory), pure=False)


class _Task:
    def __init__(self, function: Any, item: Any, memory: int) -> None:
        self.function, self.item, self.memory = function, item, memory


_shares: dict[str, MemoryShares] = {}


def _run(task: _Task) -> Any:
    """The threads of a Dask worker share its memory, which may be less than the job's limit."""
    import distributed

    worker = distributed.get_worker()
    shares = _shares.setdefault(worker.id, MemoryShares.create(worker.state.nthreads, threading))
    own = worker.memory_manager.memory_limit
    with shares.task(min(task.memory, own * 3 // 4) if own else task.memory):
        return task.function(task.item)
