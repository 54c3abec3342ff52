import random
from types import SimpleNamespace

import pytest
from scipy.stats import binomtest

from qtgraph.algebra.symbol import p
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.decoding.sampling import Point, _unrounded
from qtgraph.decoding.simulate import Simulation, simulate, simulate_points
from qtgraph.errors import InputError, InputWarning, TooLargeError
from qtgraph.failure.failure_probability import failure_probability
from qtgraph.noise import Biased, Depolarizing, Erased, IndependentXZ, PauliChannel
from qtgraph.workflows.load import load
from tests.failure import oracle

NOISE = Depolarizing("0.1")


@pytest.mark.parametrize("decoder", ["dml", "ndml", "separate"])
@pytest.mark.parametrize(
    ("name", "noise"),
    [
        ("four-qubit", NOISE),
        ("surface:3", NOISE),
        ("surface:3", Depolarizing(0.9)),
        ("shor", Biased(0.2, 10)),
        ("steane", Erased(IndependentXZ(0.05), [0, 3])),
        ("steane", oracle.random_noise(random.Random(2), 7)),
        ("steane", PauliChannel(0.7, 0.2, 0.1)),
        ("bacon-shor:3", NOISE),
    ],
)
def test_rates_lie_within_their_intervals_of_the_exact_ones(name, noise, decoder):
    code = load(name)
    low, high = simulate(code, noise, decoder, shots=60_000, seed=3).interval(0.9999)
    assert low <= failure_probability(code, decoder, noise) <= high


def test_codes_without_checks_or_without_logical_qubits():
    assert simulate(StabilizerCode([], n=1), Depolarizing("3/4"), shots=4000, seed=1).errors > 2800
    assert simulate(StabilizerCode("XX,ZZ"), Depolarizing(0.5), shots=1000, seed=1).errors == 0


def test_max_errors_stops_at_that_very_shot():
    code = load("five-qubit")
    stopped = simulate(code, NOISE, shots=10**12, seed=5, max_errors=300)
    # This code's decoder meets no tie, so a shorter run is the longer one's beginning.
    counts = [simulate(code, NOISE, shots=stopped.shots - less, seed=5).errors for less in (0, 1)]
    assert [stopped.errors, *counts] == [300, 300, 299]
    assert simulate(code, NOISE, shots=100, seed=5, max_errors=300).shots == 100


def test_a_drawn_seed_repeats_the_run():
    first, second = (simulate(load("steane"), NOISE, shots=5000) for _ in range(2))
    assert first.seed != second.seed
    assert simulate(load("steane"), Depolarizing(0.1), shots=5000, seed=first.seed) == first


def several(**how):
    code = load("surface:3")
    points = [Point(code, Depolarizing(x), d) for d in ("dml", "ndml") for x in ("0.01", "0.2")]
    return list(simulate_points(points, 6000, 7, 500, **{"jobs": None, "scheduler": None} | how))


def test_counts_do_not_depend_on_the_jobs_or_the_other_points():
    alone = several(jobs=1)
    assert several(jobs=2) == alone
    last = simulate(
        load("surface:3"), Depolarizing("0.2"), "ndml", shots=6000, seed=7, max_errors=500
    )
    assert alone[-1] == last


@pytest.mark.slow
def test_counts_are_the_same_on_a_scheduler():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 2, "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        assert several(scheduler=cluster.scheduler_address) == several(jobs=1)


@pytest.mark.parametrize("errors", [0, 7, 50])
def test_intervals_agree_with_scipy(errors):
    expected = binomtest(errors, 50).proportion_ci(0.9, "exact")
    assert Simulation(50, errors, 0).interval(0.9) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shots": 0}, "shots"),
        ({"shots": 1.5}, "shots"),
        ({"seed": -1}, "seed"),
        ({"max_errors": 0}, "errors"),
        ({"noise": Depolarizing(p)}, "numbers"),
        ({"decoder": "separate"}, "CSS"),
    ],
)
def test_bad_arguments(changes, message):
    with pytest.raises(InputError, match=message):
        simulate(load("five-qubit"), **{"noise": NOISE, "shots": 10} | changes)


def test_endless_runs_are_refused():
    with pytest.raises(TooLargeError, match="max-errors"):
        simulate(load("steane"), NOISE, shots=10**15)


def test_a_circuit_is_sampled_with_all_its_digits():
    stim = pytest.importorskip("stim")
    # Rounded to six digits, the three probabilities add up to more than 1.
    circuit = stim.Circuit("""
        REPEAT 2 {
            X_ERROR[a (tag)](0.123456789012) 1
            MPP(1e-9) !Z1*Z2
        }
        PAULI_CHANNEL_1(0.3333336, 0.3333336, 0.3333327) 0
        M 0
        OBSERVABLE_INCLUDE(0) rec[-1]""")
    with pytest.warns(InputWarning, match="exclude each other"):
        low, high = simulate(circuit, shots=2000, seed=1).interval(0.9999)
    assert min(abs(rate - (low + high) / 2) for rate in (1 / 3, 2 / 3)) < 0.05
    again = stim.Circuit(_unrounded(circuit)).flattened()
    assert [(one.name, one.gate_args_copy(), one.targets_copy()) for one in again] == [
        (one.name, one.gate_args_copy(), one.targets_copy()) for one in circuit.flattened()
    ]


def test_outside_decoders_get_the_same_shots():
    stim, pymatching = pytest.importorskip("stim"), pytest.importorskip("pymatching")
    pytest.importorskip("sinter")
    circuit = stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=3, rounds=2, after_clifford_depolarization=0.01
    )
    matching = pymatching.Matching(circuit.detector_error_model(decompose_errors=True))
    named, given, best = (
        simulate(circuit, decoder=one, shots=20_000, seed=1).errors
        for one in ("pymatching", matching, "dml")
    )
    assert named == given > best > 0
    with pytest.raises(InputError, match="one of sinter's"):
        simulate(circuit, decoder="matching", shots=1)
    with pytest.raises(InputError, match="with decode_batch, not int"):
        simulate(circuit, decoder=3, shots=1)
    with pytest.raises(InputError, match="returned the shape"):
        simulate(circuit, decoder=SimpleNamespace(decode_batch=lambda shots: shots), shots=1)


def test_a_factor_on_the_noise_of_a_model():
    dem = pytest.importorskip("stim").DetectorErrorModel("repeat 1 {\nerror[tag](0.4) L0\n}")
    low, high = simulate(dem, shots=5000, seed=1, scale=0.25).interval(0.9999)
    assert low < 0.1 < high
    for scale, message in ((3, "the probability 1.2"), (0, "above 0")):
        with pytest.raises(InputError, match=message):
            simulate(dem, shots=1, scale=scale)
