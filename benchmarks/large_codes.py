"""Distances of codes with up to 3,000 qubits, with all preparation and no hints.

If QTGRAPH_EARLIER names a checkout of another version, that is timed on the same generators.
"""

import json
import os
import subprocess
import sys
from functools import partial

import qtgraph as qt
from benchmarks.harness import benchmark_files, row, timed
from qtgraph.distances.distance import narrow

# It runs in a new process for either version, and compiles its kernels on smaller codes first.
PROGRAM = """import sys, time, qtgraph as qt
with qt.limits(threads=1):
    for name in ("golay", "bicycle-288"):
        qt.distance(qt.load(name))
    code = qt.StabilizerCode(sys.stdin.read().split())
    start = time.perf_counter()
    found = qt.distance_bounds(code, seconds=240)
    print(found.lower, found.upper, time.perf_counter() - start)"""
BICYCLE = "bicycle:21,18,x^3+y^10+y^17,y^5+x^3+x^19"


def one_thread(code, checkout=None):
    """Return the interval and the seconds. `python -c` imports from its working folder first."""
    command, words = [sys.executable, "-c", PROGRAM], " ".join(code.generators)
    run = subprocess.run(
        command, input=words, cwd=checkout, stdout=subprocess.PIPE, text=True, check=True
    )
    lower, upper, seconds = run.stdout.split()
    return int(lower), int(upper), float(seconds)


def lifted_row(entry):
    code = qt.load(f"lifted:{entry['lift']},{entry['base']}")
    lower, upper, seconds = one_thread(code)
    assert lower == upper == entry["d"]
    work = f"Distance of [[{code.n},{code.k},{lower}]], one thread"
    if not (checkout := os.environ.get("QTGRAPH_EARLIER")):
        return row(work, seconds)
    lower, upper, theirs = one_thread(code, checkout)
    unfinished = f" ({lower} ≤ d ≤ {upper})" * (lower < upper)
    return row(work, seconds, f"the earlier version{unfinished}", theirs)


def rows():
    if folder := benchmark_files():
        yield from map(lifted_row, json.loads((folder / "lifted.json").read_text()))
    for least in (30, 34):
        found, seconds = timed(partial(narrow, qt.load(BICYCLE), at_least=least, seconds=1200))
        assert found.lower == least
        yield row(f"Proof that [[756,16,34]] has d ≥ {least}", seconds)
