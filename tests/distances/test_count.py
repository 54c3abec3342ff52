"""The lightest logical operators and fault sets, against brute force."""

import random
from functools import reduce
from itertools import combinations
from operator import xor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qtgraph.codes.fault_model import FaultModel
from qtgraph.codes.problem import Problem
from qtgraph.distances.count import DistanceCount, distance_count, distance_witnesses, list_at
from qtgraph.distances.distance import distance
from qtgraph.enumerators.logicals import logical_trials
from qtgraph.enumerators.weights import weight_enumerator
from qtgraph.errors import InputError
from qtgraph.search.listing import ClusterListing
from qtgraph.search.prepared import prepare
from qtgraph.workflows.load import load
from tests import brute
from tests.enumerators.symmetric import GROSS, relettered, symmetric_codes
from tests.strategies import codes, subsystem_codes


def logical_operators(code):
    gauge = brute.group(code.generators, code.n)
    if not code.k:
        return gauge - {"I" * code.n}
    stabilizer = gauge & brute.normalizer(code.generators, code.n)
    assert brute.group(code.stabilizers, code.n) == stabilizer
    return brute.normalizer(code.stabilizers, code.n) - gauge


@given(codes(5) | subsystem_codes(4) | symmetric_codes(5))
def test_codes_against_brute_force(code):
    logicals = logical_operators(code)
    least = min(map(brute.weight, logicals))
    words = sorted(word for word in logicals if brute.weight(word) == least)
    pure = [sum(set(word) <= {"I", a} for word in words) for a in "XZ" if code.is_css]
    expected = DistanceCount(least, len(words), *pure)
    assert distance_count(code) == expected
    assert list_at(code, least) == (expected, words)


@given(codes(10, min_k=1) | symmetric_codes(12).filter(lambda code: code.k))
def test_every_listing_at_one_more_than_the_distance(code):
    least = distance(code)
    b, g = (weight_enumerator(code, of).counts[: least + 2] for of in ("normalizer", "gauge"))
    prepared = prepare(code)
    problem = prepared.problem
    for trial in logical_trials(prepared, least):
        words = [
            problem.word_of(a for a in row if a >= 0) for row in trial.finish(least + 1).tolist()
        ]
        assert len(words) == len(set(words)) == sum(b) - sum(g)
        assert all(map(problem.is_logical, words))


def test_wide_codes():
    assert distance_count(load("bicycle-72")) == DistanceCount(6, 180, 84, 84)
    assert distance_count(load(GROSS)) == DistanceCount(12, 3780, 1884, 1884)
    assert distance_count(relettered(load(GROSS), random.Random(0))) == DistanceCount(12, 3780)


def test_a_count_need_not_list():
    # A lightest X operator has one qubit in each of the 9 rows, and a Z operator likewise.
    found = distance_count(load("bacon-shor:9"))
    assert found.count_x == found.count_z == 9**9


@pytest.mark.slow
def test_bicycle_288():
    found = distance_count(load("bicycle:12,12,x^3+y^2+y^7,y^3+x+x^2"))
    assert found == DistanceCount(18, 672, 336, 336)


@given(st.integers(0, 2**32))
def test_random_models_against_brute_force(seed):
    stim, rng = pytest.importorskip("stim"), random.Random(seed)
    # Two bases of four detectors, an observable for each, and some products of their faults.
    bases = [
        [(sum(1 << d for d in rng.sample(range(4), rng.randint(1, 3))) | rng.randrange(2) << 4) << s
         for _ in range(6)]
        for s in (0, 5)
    ]  # fmt: skip
    effects = [*bases[0], *bases[1], *(xor(*map(rng.choice, bases)) for _ in range(5))]
    names = ["D0", "D1", "D2", "D3", "L0", "D4", "D5", "D6", "D7", "L1"]
    targets = (" ".join(n for bit, n in enumerate(names) if e >> bit & 1) for e in effects)
    dem = stim.DetectorErrorModel("\n".join(f"error(0.1) {line}" for line in targets))
    firsts = [index for index, effect in enumerate(effects) if effects.index(effect) == index]
    for size in range(1, 10):
        sets = [
            chosen
            for chosen in combinations(firsts, size)
            if reduce(xor, (effects[i] for i in chosen)) in (1 << 4, 1 << 9, 1 << 4 | 1 << 9)
        ]
        if sets:
            assert distance_witnesses(dem) == sets
            assert distance_count(dem) == DistanceCount(size, len(sets))
            return
    with pytest.raises(InputError, match=r"no (undetectable logical error|logical observable)"):
        distance_count(dem)


@pytest.mark.parametrize(
    ("task", "size"), [("surface_code:rotated_memory_z", 3), ("color_code:memory_xyz", 5)]
)
def test_each_reduction_of_a_circuit_against_a_search_of_the_whole(task, size, monkeypatch):
    stim = pytest.importorskip("stim")
    from qtgraph.distances import fault_sets

    circuit = stim.Circuit.generated(
        task, distance=size, rounds=2, after_clifford_depolarization=0.01,
        before_measure_flip_probability=0.01,
    )  # fmt: skip
    dem = circuit.detector_error_model()
    found = distance_count(dem)
    problem = Problem.from_model(FaultModel.of(dem))
    assert found.count == len(ClusterListing(problem, distance=1).run(found.distance)[0])
    for place in range(4):
        monkeypatch.setattr(
            fault_sets,
            "race",
            lambda trials, weight, at=place: _forced(trials[3 * at % len(trials)]),
        )
        assert fault_sets.FaultSets(dem, found.distance).count() == found.count


def _forced(trial):
    trial.cost = lambda weight: trial.estimate(weight)
    return trial


def test_command(cli, tmp_path):
    found = cli("distance", "steane", "--count", "--json").json
    assert (found["distance"], found["count"], found["count_x"], found["count_z"]) == (3, 21, 7, 7)
    assert "count_x" not in cli("distance", "five-qubit", "--count", "--json").json
    run = cli("distance", "steane", "-o", tmp_path / "words.txt")
    assert "21 logical operators of weight 3" in run.out
    assert (tmp_path / "words.txt").read_text().split() == distance_witnesses(load("steane"))


def test_command_on_a_model(cli, tmp_path):
    pytest.importorskip("stim")
    (tmp_path / "m.dem").write_text("error(0.1) D0 L0\nerror(0.1) D0\nerror(0.1) D0 L1\n")
    assert cli("distance", "m.dem", "--count", "-o", "sets.txt", "--json").json["count"] == 3
    assert (tmp_path / "sets.txt").read_text() == "0 1\n0 2\n1 2\n"
