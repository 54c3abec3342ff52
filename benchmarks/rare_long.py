"""Small error rates that take minutes. Each run is stopped at twice the time that is aimed at."""

import stim

import qtgraph as qt
from benchmarks.harness import benchmark_files, row
from benchmarks.rare import estimate, memory, warm_up


def rows():
    warm_up()
    for p in (0.01, 0.001):
        work = f"`gross`, `pruned`, p = {p}", qt.load("gross"), qt.Depolarizing(p), "pruned"
        yield row(*estimate(*work, precision=0.1, seconds=600))
    for d, p, decoder, seconds in ((7, 1e-4, "pruned", 600), (11, 5e-4, "pymatching", 1200)):
        work = f"d = {d} memory, p = {p}, `{decoder}`", memory(d, p), None, decoder
        yield row(*estimate(*work, precision=0.1, seconds=seconds))
    if folder := benchmark_files():
        circuit = stim.Circuit.from_file(folder / "circuits" / "bicycle-72.stim")
        work = "Circuit of [[72,12,6]], at a hundredth of its noise", circuit, None, "pruned"
        yield row(*estimate(*work, scale=0.01, precision=0.2, seconds=2400))
