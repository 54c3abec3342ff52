import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qtgraph.algebra import pauli
from qtgraph.algebra.limbs import as_words
from qtgraph.sweep.semiring import sweep_trellis
from qtgraph.sweep.sums import log_sums
from qtgraph.sweep.weighted import WeightedTrellis
from qtgraph.trellis.graph import expand
from qtgraph.trellis.operations import relabel
from tests.strategies import codes


@given(codes(), st.data())
def test_the_kernel_equals_the_sweep_on_the_graph(code, data):
    joint = code.joint(data.draw(st.sampled_from(code.kinds)))
    rng = np.random.default_rng(data.draw(st.integers(0, 99)))
    weights = rng.dirichlet([1] * len(joint.alphabet), code.n)
    shot = int(rng.integers(1 << code.n * joint.bits))
    found = log_sums(WeightedTrellis.of(joint, np.log(weights)), as_words([shot], 2 * code.n))[0]
    graph = relabel(expand(joint), joint.spell(shot))
    sums = sweep_trellis(graph, lambda t, letter: weights[t, joint.alphabet.index(letter)])
    for vertex, expected in sums.items():
        goal = joint.goal_of(shot ^ pauli.parse(graph.nodes[vertex]["coset"], joint.alphabet))
        assert np.exp(found[goal]) == pytest.approx(expected, rel=1e-12)
