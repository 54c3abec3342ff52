import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from qtgraph.equivalence.small_groups import label_small_group
from qtgraph.runtime.compiler import interpreted
from tests.strategies import codes

KERNELS = """
from qtgraph.runtime.jit import inlined, kernel

@inlined
def double(value):
    return 2 * value

@kernel
def early(value):
    return double(value) + 1

@kernel
def late(value):
    return early(value) + 1

def rehearse():
    late(1)

def fail():
    raise RuntimeError
"""


def run(script):
    Path("kernels.py").write_text(KERNELS)
    start = "import qtgraph as qt; from kernels import *; from qtgraph.runtime.compiler import *\n"
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(Path("cache").absolute())}
    command = [sys.executable, "-c", start + script]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rehearsal", "threads", "hits"), [("rehearse", 2, 1), ("rehearse", 1, 0), ("fail", 2, 0)]
)
def test_a_second_process_compiles_ahead(rehearsal, threads, hits):
    script = f"""
compile_ahead("late", {rehearsal})
with qt.limits(threads={threads}):
    print(early(3), late(3), double(3), sum(late.stats.cache_hits.values()))
"""
    done = run(script)
    assert (done.stdout.split(), done.stderr) == (["7", "8", "6", str(hits)], "")


def test_tiny_calls_are_compiled_only_if_they_are_many():
    script = """
print(run_tiny(late, 1), len(late.overloads), {run_tiny(late, 2) for _ in range(9)})
print(len(late.overloads), len(early.overloads))
"""
    assert run(script).stdout.split() == ["4", "0", "{6}", "1", "0"]


@settings(max_examples=25)
@given(codes(max_n=6))
def test_an_interpreted_labelling_is_the_compiled_one(code):
    def labelled(label):
        rows = np.array(code.gauge_rows, np.int64)
        form = np.zeros_like(rows)
        image, generators, size = label(rows, rows, np.zeros(3 * code.n, np.int64), form)
        return form.tolist(), image.tolist(), generators.tolist(), size

    with np.errstate(over="ignore"):
        assert labelled(interpreted(label_small_group)) == labelled(label_small_group)
