"""Weight enumerators, beside PlanqTN and a plain Gray-code count."""

import json
import warnings
from functools import partial

import numba
import numpy as np
from planqtn.networks import RotatedSurfaceCodeTN

import qtgraph as qt
from benchmarks.harness import duration, public_data, row, run_program, timed
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.sources import entries
from qtgraph.runtime.jit import popcount, trailing_zeros


def ours(generators, **options):
    return qt.weight_enumerator(qt.StabilizerCode(generators), **options).counts


def planqtn(d, cotengra):
    found = RotatedSurfaceCodeTN(d).stabilizer_enumerator_polynomial(cotengra=cotengra).dict
    return tuple(int(found.get(weight, 0)) for weight in range(d * d + 1))


@numba.njit
def gray_count(xs, zs, n):
    counts = np.zeros(n + 1, np.int64)
    counts[0] = 1
    x = z = np.uint64(0)
    for index in range(1, 1 << len(xs)):
        x ^= xs[trailing_zeros(index)]
        z ^= zs[trailing_zeros(index)]
        counts[popcount(x | z)] += 1
    return counts


def plain(generators):
    xs, zs = (
        np.array([sum((a in part) << q for q, a in enumerate(w)) for w in generators], np.uint64)
        for part in ("XY", "ZY")
    )
    return tuple(gray_count(xs, zs, len(generators[0])).tolist())


def rows():
    surface = {d: qt.load(f"surface:{d}").generators for d in (7, 9, 13, 15)}
    planqtn(3, False), planqtn(3, True)
    # Both settings are tried at d = 7, and the faster is used.
    (_, at_seven), cotengra = min(
        ((timed(partial(planqtn, 7, setting)), setting) for setting in (False, True)),
        key=lambda run: run[0][1],
    )
    counts, at_nine = timed(partial(planqtn, 9, cotengra))
    assert counts == ours(surface[9])
    for d, peer_d, theirs, target in (
        (9, 9, at_nine, 1000),
        (13, 7, at_seven, 1),
        (15, 9, at_nine, 1),
    ):
        whole, seconds = timed(partial(ours, surface[d]), 3)
        assert sum(whole) == 2 ** (d * d - 1)
        yield row(f"A of surface:{d}", seconds, f"PlanqTN, d = {peer_d}", theirs, target)
    low, short = timed(partial(ours, surface[15], max_weight=15), 3)
    assert low == whole[:16]
    yield row("A of surface:15 up to weight 15", short, "all weights", seconds, 1)
    (output, peak), seconds = timed(lambda: run_program("enumerate", "surface:17", "--json"))
    assert sum(json.loads(output)["stabilizer"]) == 2**288
    yield "`enumerate surface:17`", f"{duration(seconds)}, {peak / 2**30:.2f} GiB", "", "", "8 GiB"
    if folder := public_data("code-tables"):
        with warnings.catch_warnings(action="ignore"):
            codes = [entry.code().generators for entry in entries([str(folder)], ReadOptions())]
        plain(codes[0]), ours(codes[-1])
        expected, theirs = timed(lambda: list(map(plain, codes)))
        found, seconds = timed(lambda: list(map(ours, codes)), 3)
        assert found == expected
        yield row(f"A of {len(codes)} code-table codes", seconds, "plain Gray code", theirs, 3)
