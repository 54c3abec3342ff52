"""Timing, and the rows of the table."""

import os
import subprocess
import sys
import time
from pathlib import Path


def timed(work, repeats=1, warm=False):
    """Return the result, and the median time of `repeats` runs, after one more if `warm`."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, sorted(times)[repeats // 2]


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size or unit == "µs":
            return f"{seconds / size:.3g} {unit}"
    raise AssertionError


def row(work, ours, peer, theirs, target):
    """A row that says how many times faster we are than a peer, beside the least we aim for."""
    ratio = theirs / ours
    shown = f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2f}"
    aim = f"{target:,}" + " (missed)" * (ratio < target)
    return work, duration(ours), f"{peer}: {duration(theirs)}", shown, aim


def run_program(*arguments, folder=None):
    """Run qtgraph in a new process. Return its output and its peak memory in bytes."""
    command = [sys.executable, "-m", "qtgraph", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=folder, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return output, usage.ru_maxrss * 1024


def public_data(name):
    if not (folder := os.environ.get("QTGRAPH_TEST_DATA")):
        print(f"Passing over {name}: QTGRAPH_TEST_DATA is not set.", file=sys.stderr)
    return folder and Path(folder) / name
