"""Weight enumerators, beside PlanqTN and a plain Gray-code count."""

import warnings
from functools import partial

import numba
import numpy as np
from planqtn.networks import RotatedSurfaceCodeTN

import qtgraph as qt
from benchmarks.harness import command_row, public_data, row, timed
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
    at_seven, cotengra = min(
        ((timed(partial(planqtn, 7, setting)), setting) for setting in (False, True)),
        key=lambda run: run[0][1],
    )
    for d, (counts, theirs) in {7: at_seven, 9: timed(partial(planqtn, 9, cotengra))}.items():
        found, seconds = timed(partial(ours, surface[d]), 3, warm=True)
        assert found == counts
        yield row(f"A of surface:{d}", seconds, "PlanqTN", theirs)
    for d in (13, 15):
        whole, seconds = timed(partial(ours, surface[d]), 3)
        assert sum(whole) == 2 ** (d * d - 1)
        yield row(f"A of surface:{d}", seconds)
    low, seconds = timed(partial(ours, surface[15], max_weight=15), 3)
    assert low == whole[:16]
    yield row("A of surface:15 up to weight 15", seconds)
    found, line = command_row("enumerate", "surface:17")
    assert sum(found["stabilizer"]) == 2**288
    yield line
    in_little_memory, line = command_row("enumerate", "surface:17", "--max-memory", "16MiB")
    assert in_little_memory == found
    yield line
    if folder := public_data("code-tables"):
        with warnings.catch_warnings(action="ignore"):
            codes = [entry.code().generators for entry in entries([str(folder)], ReadOptions())]
        plain(codes[0]), ours(codes[-1])
        expected, theirs = timed(lambda: list(map(plain, codes)))
        found, seconds = timed(lambda: list(map(ours, codes)), 3)
        assert found == expected
        yield row(f"A of {len(codes)} code-table codes", seconds, "plain Gray code", theirs)
