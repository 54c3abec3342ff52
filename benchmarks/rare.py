"""Small error rates: the time to a given standard error. `rare_long` has the slow rows."""

import contextlib
import io
import re
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import stim

import qtgraph as qt
from benchmarks.harness import benchmark_files, row, timed

NOISE = (
    "after_clifford_depolarization",
    "after_reset_flip_probability",
    "before_measure_flip_probability",
    "before_round_data_depolarization",
)


def memory(d, p):
    noise = dict.fromkeys(NOISE, p)
    return stim.Circuit.generated("surface_code:rotated_memory_z", distance=d, rounds=d, **noise)


def estimate(work, *arguments, jobs=None, **options):
    """Return the work with its result, and the time."""
    found, seconds = timed(lambda: qt.simulate(*arguments, rare=True, seed=1, jobs=jobs, **options))
    error = found.standard_error / found.rate
    return f"{work}: {found.rate:.3g} ± {error:.1%}{' (in doubt)' * bool(found.doubt)}", seconds


def warm_up():
    qt.simulate(qt.load("surface:3"), qt.Depolarizing(1e-4), rare=True)
    qt.simulate(memory(3, 1e-5), decoder="pruned", keep=64, rare=True, seconds=2)


def beside_splitting(folder):
    """The baseline's time is scaled to 5%, from the spread of its populations."""
    command = [sys.executable, folder / "baselines" / "splitting.py", "7", "0.003", "0.0001", "24"]
    output, seconds = timed(lambda: subprocess.check_output(command, text=True))
    percent = int(re.search(r"standard error (\d+)%", output)[1])
    with qt.limits(threads=1):
        name, circuit = "d = 7 memory, p = 0.0001, PyMatching, one thread", memory(7, 1e-4)
        ours = estimate(name, circuit, decoder="pymatching", precision=0.05, jobs=1)
    return row(*ours, "plain splitting, to 5%", seconds * (percent / 5) ** 2)


def beside_scaler(d=5, p=5e-4, seconds=20):
    """ScaLER adds noise of its own to a circuit, so we take the circuit with that noise."""
    from scalerqec.QEC.noisemodel import SIDNoiseModel
    from scalerqec.Stratified import Scaler

    scaler = Scaler(error_rate=p, time_budget=seconds)
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        memory(d, 0).to_file(path := str(Path(folder) / "memory.stim"))
        rate, theirs = timed(lambda: scaler.calculate_LER_from_file(path, p, d))
    circuit = SIDNoiseModel(p).inject_noise(scaler._cliffordcircuit.stimcircuit)
    name = f"d = {d} memory with ScaLER's noise {p}, PyMatching"
    ours = estimate(name, circuit, decoder="pymatching", precision=0.05)
    return row(*ours, f"ScaLER, {rate:.3g} from a fit", theirs)


def rows():
    warm_up()
    for p in (1e-3, 1e-6):
        code, noise = qt.load("surface:11"), qt.Depolarizing(p)
        yield row(*estimate(f"`surface:11`, `dml`, p = {p}", code, noise, precision=0.02))
    if folder := benchmark_files():
        yield beside_splitting(folder)
    if find_spec("scalerqec"):
        yield beside_scaler()
