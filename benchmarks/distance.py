"""Exact distances, beside qLDPC."""

import json
from functools import partial

import numpy as np
import qldpc

import qtgraph as qt
from benchmarks.harness import public_data, row, timed


def ours(generators):
    return qt.distance(qt.StabilizerCode(generators))


def theirs(generators):
    x, z = (
        np.array([[letter == part for letter in w] for w in generators if part in w], int)
        for part in "XZ"
    )
    return qldpc.codes.CSSCode(x, z).get_distance_exact()


def rows():
    theirs(qt.load("surface:5").generators)
    found, slow = timed(partial(theirs, qt.load("surface:9").generators), 3)
    assert found == 9
    for d, target in ((9, 20), (25, 1)):
        found, seconds = timed(partial(ours, qt.load(f"surface:{d}").generators), 3, warm=True)
        assert found == d
        yield row(f"Distance of surface:{d}", seconds, "qLDPC, d = 9", slow, target)
    if folder := public_data("qldpc-board"):
        times = {}
        for path in sorted(folder.glob("*.json")):
            found, times[path.stem] = timed(partial(ours, qt.load(str(path)).generators))
            assert found == json.loads(path.read_text())["distance"]["d"], path.name
        yield row("Distance of [[144,12,12]]", times.pop("144-12-12"), "a minute", 60, 1)
        slowest = max(times, key=times.get)
        work = f"Slowest distance of {len(times)} LDPC codes, [[{slowest.replace('-', ',')}]]"
        yield row(work, times[slowest], "a minute", 60, 1)
