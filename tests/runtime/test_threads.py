import threading

import pytest

from qtgraph.runtime.limits import limits
from qtgraph.runtime.threads import run_sliced


@pytest.mark.parametrize(("total", "each"), [(0, 1e9), (1, 1e9), (7, 1), (1000, 1e5), (13, 1e9)])
def test_slices_cover_the_range_once(total, each):
    seen, told = [], []
    with limits(threads=3):
        run_sliced(lambda a, b: seen.extend(range(a, b)), total, each, advance=told.append)
    assert sorted(seen) == list(range(total))
    assert sum(told) == total


def test_ctrl_c_cancels_the_running_calls_and_starts_no_more():
    cancelled, started = threading.Event(), []

    def work(start, stop):
        started.append(start)
        if start:
            assert cancelled.wait(60)

    def interrupt(_):
        raise KeyboardInterrupt

    with limits(threads=2), pytest.raises(KeyboardInterrupt):
        run_sliced(work, 1000, 1e9, advance=interrupt, cancel=cancelled.set)
    assert cancelled.is_set()
    assert len(started) < 20
