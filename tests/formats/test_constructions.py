"""Classical codes, graph states, encoders, added noise and lists of CODEs."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from qtgraph import InputError, InputWarning, StabilizerCode, load
from qtgraph.codes.added_noise import add_noise
from qtgraph.codes.classical import ClassicalCode
from qtgraph.formats.models import read_stim
from qtgraph.workflows.load import load_any, load_entries, load_entry

pytestmark = pytest.mark.filterwarnings("error::qtgraph.errors.InputWarning")

H = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]
L = [[1, 1, 1, 0, 0, 0, 0]]


def written(text, name="a"):
    Path(name).write_text(text)
    return name


def test_checks_in_any_format():
    np.savetxt("a,b.txt", H, "%d")
    np.save("a.npy", H)
    scipy.sparse.save_npz("a.npz", scipy.sparse.csr_array(H))
    scipy.io.mmwrite("a.mtx", scipy.sparse.coo_array(H))
    scipy.io.savemat("a.mat", {"H": H, "note": "Hamming"})
    written("1101|100\n1011|010\n0111|001", "bar")
    written(json.dumps({"pcm": H, "n": 7}), "a.json")
    for name in ("a,b.txt", "a.npy", "a.npz", "a.mtx", "a.mat", "bar", "a.json"):
        assert load(f"classical:{name}") == ClassicalCode(H), name


def test_checks_with_logicals():
    np.savez("one.npz", hx=H, lx=L[0])
    np.savez("four.npz", hx=H, hz=H, lx=L, lz=L)
    scipy.io.savemat("a.mat", {"L": L, "H": scipy.sparse.csc_array(H)})
    written(json.dumps({"check_matrix": H, "observables_matrix": L, "priors": [0.1] * 7}), "a.json")
    written(f"H = {H}\nL = {L}", "both")
    written(f"lx = {L}", "l")
    written(str(H), "h")
    for spec in (
        "one.npz",
        "a.mat",
        "a.json",
        "both",
        "h,l",
        "four.npz#hz,four.npz#lz",
        "h,1110000",
    ):
        assert load(f"classical:{spec}") == ClassicalCode(H, L), spec
    with pytest.raises(InputError, match=r"as in four\.npz#hx,four\.npz#lx"):
        load("classical:four.npz")
    np.savez("other.npz", H=H, G=L)
    with pytest.warns(InputWarning, match="G is left out"):
        assert load("classical:other.npz") == ClassicalCode(H)


def test_the_golay_code_has_its_weights():
    rows = np.array([list(map(int, row)) for row in load("classical:golay24").checks])
    words = (np.arange(4096)[:, None] >> np.arange(12) & 1) @ rows % 2
    assert np.bincount(words.sum(axis=1))[::4].tolist() == [1, 0, 759, 2576, 759, 0, 1]


@pytest.mark.parametrize(
    ("spec", "text", "message"),
    [
        ("classical:a", "XX\nZZ", "Expected a binary matrix"),
        ("classical:a,11", "111", "3 columns and the logicals 2"),
        ("classical:a,b.txt", "111", "b.txt: No such file"),
        ("classical:a#hx", "111", "no matrix 'hx'"),
        ("classical:a,", "111", "Give the checks"),
        ("classical:a", "Hx = [[1,1]]\nHz = [[1,1]]", "several matrices"),
        ("hypergraph:a", "H = [[1,1]]\nL = [[1,0]]", "two matrices"),
        ("graph:a", "011\n101", "is 2 by 3"),
        ("graph:a", "011\n101\n100", r"\(2, 3\) and \(3, 2\) differ"),
        ("graph:a", "01\n11", "no loops"),
        ("graph:b", "", "^b: No such file"),
    ],
)
def test_refusals(spec, text, message):
    written(text)
    with pytest.raises(InputError, match=message):
        load(spec)


def test_only_some_commands_take_a_classical_code_or_noise(cli):
    assert "needs a quantum code" in " ".join(cli("analyze", "classical:golay23").err.split())
    assert "applies to a Stim circuit" in cli("symmetry", "steane", "--add-noise", "0.1").err


def test_a_file_does_not_stand_for_a_number_or_a_polynomial():
    specs = ["surface:3", "bicycle:3,3,1,x", "lifted:3,0.1"]
    before = [repr(load(spec)) for spec in specs]
    for name in "13x":
        written("2", name)
    assert [repr(load(spec)) for spec in specs] == before


def test_a_graph_state_and_a_seed():
    assert load("graph:" + written("010\n101\n010")).generators == ("XZI", "ZXZ", "IZX")
    assert load(f"hypergraph:{written('1 1 0;0 1 1')},ring3") == load("hypergraph:line3,ring3")


@given(st.integers(2, 6), st.randoms())
def test_an_encoder_gives_the_stabilizers_of_its_states(n, random):
    stim = pytest.importorskip("stim")
    resets = random.sample(range(n), random.randrange(1, n))
    lines = [f"{random.choice(['R', 'RX', 'RY'])} {qubit}" for qubit in resets]
    lines += [f"I {qubit}" for qubit in range(n)]
    for _ in range(12):
        one, other = random.sample(range(n), 2)
        lines += [f"{random.choice('HS')} {one}", "TICK", f"REPEAT 3 {{\nCX {one} {other}\n}}"]
    code = load("encoder:" + written("\n".join(lines)))
    state = stim.TableauSimulator()
    for qubit in range(n):
        state.do(stim.Circuit(f"H {qubit}\nCX {qubit} {qubit + n}"))
    state.do(stim.Circuit("\n".join(lines)))
    assert (code.n, code.k) == (n, n - len(resets))
    assert all(state.peek_observable_expectation(word) for word in code.to_stim())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H 0\nCX 0 1", "resets no qubit"),
        ("R 0\nCX 0 1\nR 1", "Qubit 1 is reset after"),
        ("R 0\nCX 0 1\nM 1", "not M 1"),
        ("R 0\nCX sweep[0] 1", "not CX sweep"),
        ("R 0\nREPEAT 2 {\nR 1\n}", "not R 1"),
        ("R 0\nH 99999", "at most 10,000"),
    ],
)
def test_a_circuit_that_is_no_encoder(text, message):
    pytest.importorskip("stim")
    with pytest.raises(InputError, match=message):
        load("encoder:" + written(text))


@pytest.mark.parametrize("task", ["surface_code:rotated_memory_x", "color_code:memory_xyz"])
def test_added_noise_is_that_of_stims_own_circuits(task):
    stim = pytest.importorskip("stim")
    size, p = {"distance": 3, "rounds": 4}, 0.00123456789
    theirs = stim.Circuit.generated(
        task,
        **size,
        after_clifford_depolarization=p,
        after_reset_flip_probability=p,
        before_measure_flip_probability=p,
    )
    ours = add_noise(stim.Circuit.generated(task, **size), p)
    models = [circuit.flattened().detector_error_model() for circuit in (ours, theirs)]
    assert models[0].approx_equals(models[1], atol=1e-14)


def test_noise_comes_between_the_gates_of_one_instruction():
    stim = pytest.importorskip("stim")
    noisy = add_noise(stim.Circuit("CX 0 1 1 2\nMPP(0.25) X0*Z1\nCX rec[-1] 0\nSPP X0*Y1"), 0.25)
    assert str(noisy).replace("\n", ";") == (
        "CX 0 1;DEPOLARIZE2(0.25) 0 1;CX 1 2;DEPOLARIZE2(0.25) 1 2;MPP(0.375) X0*Z1;CX rec[-1] 0;"
        "SPP X0*Y1;DEPOLARIZE2(0.25) 0 1"
    )
    for circuit, p in ((noisy, 0), (noisy, float("nan")), (noisy.detector_error_model(), 0.1)):
        with pytest.raises(InputError, match=r"[Nn]oise"):
            add_noise(circuit, p)


def test_a_circuit_without_noise_gets_a_hint():
    pytest.importorskip("stim")
    written("M 0\nOBSERVABLE_INCLUDE(0) rec[-1]")
    with pytest.warns(InputWarning, match="--add-noise"):
        load_any("a")


def test_links_to_crumble():
    stim = pytest.importorskip("stim")
    circuit = stim.Circuit.generated("color_code:memory_xyz", distance=3, rounds=3)
    circuit += stim.Circuit("S_DAG 1\nPAULI_CHANNEL_1(0.1,0.2,0.3) 0\nMPP X0*Z1 !Y2\nE(0.1) X0 Y1")
    link = circuit.to_crumble_url()
    for text in (link, link.replace("{", "%7B") + ";MARKX(0)1;POLYGON(0,0,1,0.25)0_1_2\n"):
        assert read_stim(written(text)) == circuit


def test_a_file_with_one_code_on_each_line():
    written("XXXX\nZZZZ", "four")
    written("# mine\nsteane\n\nbicycle:3,3,1+x+y,1+x^2+y^2  # small\nfour\nsteen\nXX,ZZ\ntoric:2\n")
    entries = list(load_entries(["a"]))
    with pytest.raises(InputError, match="a, line 6: 'steen' is not"):
        entries.pop(3).code()
    assert [entry.code().n for entry in entries] == [7, 18, 4, 2, 8]
    assert load(written("steane\nXXXX, ZZZZ")) == StabilizerCode("XXXX,ZZZZ")
    with pytest.raises(InputError, match="holds 2 codes"):
        load(written("XX,ZZ\nXXXX,ZZZZ"), format="codes")
    with pytest.raises(InputError):
        load(written("loop", "loop"))


def test_the_witnesses_of_a_file_are_kept():
    sides = {"d": 2, "X": {"witness": [0, 1]}, "Z": {"witness": [0, 2]}}
    entry = load_entry(written(json.dumps({"generators": ["XXXX", "ZZZZ"], "distance": sides})))
    assert entry.witnesses(entry.code()) == ["XXII", "ZIZI"]
