"""The README's examples on a new machine, where no kernel is compiled yet."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.harness import row, timed

COMMANDS = (
    "analyze XZZXI,IXZZX,XIXZZ,ZXIXZ",
    "failure XZZXI,IXZZX,XIXZZ,ZXIXZ",
    "distance bicycle-288 --count",
    "enumerate gross --max-weight 12",
    "failure gross --leading",
)
SCRIPT = """import qtgraph as qt
code = qt.load("surface:9")
qt.distance(code), qt.automorphisms(qt.load("steane")), qt.weight_enumerator(code)
qt.Decoder(code, qt.Depolarizing(0.1)).decode(code.syndrome("I" * 40 + "Y" + "I" * 40))"""


def rows():
    jobs = {f"`qtgraph {command}`": ["-m", "qtgraph", *command.split()] for command in COMMANDS}
    total = 0
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "NUMBA_CACHE_DIR": folder}
        run = partial(subprocess.run, cwd=folder, env=environment, capture_output=True, check=True)
        for name, arguments in (jobs | {"The Python examples": ["-c", SCRIPT]}).items():
            _, seconds = timed(partial(run, [sys.executable, *arguments]))
            total += seconds
            yield row(f"{name}, with compilation", seconds)
    yield row("All of them", total)
