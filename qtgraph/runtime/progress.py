"""Progress of long work, told to whoever listens. The library itself prints nothing."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[float], None]
Reporter = Callable[[str, float | None], AbstractContextManager[Advance]]

_reporter: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


def task(label: str, total: float | None) -> AbstractContextManager[Advance]:
    """Open a task of `total` units, or of unknown size. Call the value with each amount done."""
    reporter = _reporter.get()
    return reporter(label, total) if reporter else nullcontext(lambda _: None)


def pulse() -> None:
    """Report that we are alive and waiting. A listener with a deadline may raise here."""
    with task("", None) as advance:
        advance(0)


@contextmanager
def reporting(reporter: Reporter | None) -> Iterator[None]:
    """Send the tasks opened inside a `with` block to `reporter`, or nowhere."""
    token = _reporter.set(reporter)
    try:
        yield
    finally:
        _reporter.reset(token)
