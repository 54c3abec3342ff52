"""What a prepared problem keeps, and the one budget of a job."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.codes.css_split import css_form
from qtgraph.distances import distance as distances
from qtgraph.distances.count import count_at
from qtgraph.search import symmetry
from qtgraph.search.prepared import prepare
from tests import brute
from tests.strategies import codes


@given(codes(max_n=5, css=True), st.integers(0, 2**32))
def test_a_css_code_with_renamed_letters_splits(code, seed):
    rng = random.Random(seed)
    names = [dict(zip("IXYZ", ["I", *rng.sample("XYZ", 3)], strict=True)) for _ in range(code.n)]
    pure = qt.StabilizerCode.from_css(*code.to_css()).generators or ["I" * code.n]
    renamed = qt.StabilizerCode(["".join(map(dict.get, names, word)) for word in pure])
    assert css_form(renamed).code.is_css
    halves = prepare(renamed).parts
    words = [half.lift(row) for half in halves for row in half.problem.joint.rows]
    spelt = [renamed.joint().spell(word) for word in words]
    assert brute.group(spelt, code.n) == brute.normalizer(renamed.generators, code.n)
    for half in halves:
        assert all(half.part_of(half.lift(row)) == row for row in half.problem.joint.rows)


def test_the_five_qubit_code_has_one_part():
    prepared = prepare(qt.load("five-qubit"))
    assert prepared.parts == [prepared]


def test_a_job_searches_once_for_the_distance_and_for_the_symmetries(monkeypatch):
    prepared, searched = prepare(qt.load("bicycle-288")), []
    find = symmetry.find_symmetries
    monkeypatch.setattr(
        symmetry, "find_symmetries", lambda *a, **k: searched.append(a[0]) or find(*a, **k)
    )
    half = prepared.only("X")
    assert half is prepared.parts[1]
    assert half.find_symmetries() is half.find_symmetries()
    assert searched == [half.problem]
    assert qt.distance(half) == 18
    monkeypatch.setattr(distances, "Search", None)
    assert qt.distance(half) == 18


def test_the_steps_of_a_job_share_one_budget():
    prepared = prepare(qt.load("gross"))
    with qt.limits(max_seconds=20):
        assert count_at(prepared, qt.distance(prepared)).count == 3780
        assert 1e7 < prepared.budget.spent < 20e9
        prepared.budget.spent = 20e9
        with pytest.raises(qt.TooLargeError):
            count_at(prepared, 12)
        assert qt.distance_count(qt.load("gross")).count == 3780


def test_a_classical_code_has_the_trellises_of_the_literature(cli):
    golay = qt.load("classical:golay24")
    order = qt.find_order(golay).order
    sizes = qt.profile(golay.permuted(order))
    assert (sizes.total_vertices, sizes.total_edges) == (2686, 3580)
    graph = qt.build_trellis(golay.permuted(order))
    assert (len(graph), graph.number_of_edges()) == (2686, 3580)
    assert qt.profile(golay, "stabilizer") == qt.profile(golay, "normalizer")


@pytest.mark.parametrize("spec", ["classical:1010/0101", "classical:1010/0101,1000"])
def test_a_reordered_classical_code_is_read_back(cli, spec):
    found = cli("order", spec, "-o", "moved.txt", "--json").json
    assert qt.load("classical:moved.txt") == qt.load(spec).permuted(found["order"])
    assert (
        sum(cli("profile", "classical:moved.txt", "--json").json["edges"]) == found["edges_after"]
    )


def test_the_trellis_of_a_classical_syndrome(cli):
    code = qt.ClassicalCode([[1, 1, 0], [0, 1, 1]])
    graph = qt.relabel(qt.build_trellis(code), code.coset_representative("10"))
    assert sorted(*brute.path_words(graph).values()) == ["011", "100"]
    assert cli("trellis", "classical:110/011", "--syndrome", "10").status == 0
    assert "css-x" in cli("profile", "classical:110/011", "--kind", "css-x").err


def test_a_circuit_has_a_profile_an_order_and_a_graph():
    stim = pytest.importorskip("stim")
    noise = {"distance": 3, "rounds": 2, "before_measure_flip_probability": 0.01}
    circuit = stim.Circuit.generated("repetition_code:memory", **noise)
    sizes, found = qt.profile(circuit), qt.find_order(circuit)
    assert qt.build_trellis(circuit).number_of_edges() == sizes.total_edges == found.edges_before
    assert found.edges_after <= found.edges_before
    assert qt.distance(circuit) == 3
