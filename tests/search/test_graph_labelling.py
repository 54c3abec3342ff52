import subprocess
import sys

import pytest

from qtgraph.search.graph_labelling import ColouredGraph


def test_colours_restrict_the_automorphisms():
    square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    assert len(ColouredGraph([0, 0, 0, 0], square).automorphism_generators()) == 2
    assert ColouredGraph([1, 0, 0, 0], square).automorphism_generators() == [[0, 3, 2, 1]]


def test_matplotlib_is_not_loaded_and_igraph_still_imports_afterwards():
    script = """
import sys
from qtgraph.search.graph_labelling import ColouredGraph
assert ColouredGraph([0, 0], [(0, 1)]).automorphism_generators() == [[1, 0]]
assert "matplotlib" not in sys.modules
sys.modules["matplotlib"] = None
import igraph
assert igraph.Graph.Ring(5).count_automorphisms() == 10
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("version", ["0.10.15", None])
def test_ctrl_c_in_a_search_is_a_keyboard_interrupt(version):
    script = f"""
import os, signal
from qtgraph.search import graph_labelling
graph_type, own = graph_labelling._igraph()
graph_labelling._igraph = lambda: (graph_type, {version!r} or own)
star = graph_labelling.ColouredGraph([0] * 601, [(leaf, 600) for leaf in range(600)])
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGVTALRM, lambda *_: os.kill(os.getpid(), signal.SIGINT))
signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
try:
    while True:
        star.automorphism_generators()
except KeyboardInterrupt:
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert graph_labelling.ColouredGraph([0, 0], []).automorphism_generators() == [[1, 0]]
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_the_public_igraph_serves_if_its_core_changes():
    script = """
import sys
from qtgraph.search import graph_labelling
sys.modules["matplotlib"] = None
graph_labelling._CORE = "igraph._moved_elsewhere"
assert graph_labelling.ColouredGraph([0, 0], []).automorphism_generators() == [[1, 0]]
assert graph_labelling._igraph()[0] is sys.modules["igraph"].Graph
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_interchangeable_vertices_are_forecast():
    size = 4000
    star = ColouredGraph([0] * size, [(leaf, 0) for leaf in range(1, size)])
    torus = [(v, (v + step) % size) for v in range(size) for step in (1, 63)]
    assert star.swap_nanoseconds > 300 * size**2
    assert ColouredGraph([0] * size, torus).swap_nanoseconds == 0
