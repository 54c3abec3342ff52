import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qtgraph.codes.fault_model import FaultModel
from qtgraph.decoding.dem import DemDecoder, sinter_decoders
from qtgraph.decoding.model_problem import ModelProblem
from qtgraph.decoding.pruned import PrunedSweeps
from qtgraph.decoding.simulate import simulate
from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.limits import limits
from qtgraph.trellis.profile import model_profile, profile
from tests.decoding.test_pruned import unpruned

stim = pytest.importorskip("stim")


def memory(distance=3, rounds=3, task="surface_code:rotated_memory_z", p=0.005):
    return stim.Circuit.generated(
        task,
        distance=distance,
        rounds=rounds,
        after_clifford_depolarization=p,
        after_reset_flip_probability=p,
        before_measure_flip_probability=p,
        before_round_data_depolarization=p,
    )


def outcomes(dem):
    """Convolve the faults one by one, on Stim's own unrolling: {(detectors, observables): Pr}."""
    table = {(0, 0): 1.0}
    for item in dem.flattened():
        if item.type == "error":
            p, flips = item.args_copy()[0], {"D": 0, "L": 0}
            for target in map(str, item.targets_copy()):
                if target != "^":
                    flips[target[0]] ^= 1 << int(target[1:])
            grown = defaultdict(float)
            for (detectors, observables), value in table.items():
                grown[detectors, observables] += value * (1 - p)
                grown[detectors ^ flips["D"], observables ^ flips["L"]] += value * p
            table = grown
    return table


_parts = st.lists(st.sampled_from(["D0", "D1", "D2", "L0", "L1", "L2"]), min_size=1, max_size=3)
_errors = st.builds(
    lambda p, parts: f"error({p}) " + " ^ ".join(map(" ".join, parts)),
    st.sampled_from([0, 0.01, 0.1, 0.3, 0.5, 0.8, 1]),
    st.lists(_parts, min_size=1, max_size=2),
)
_blocks = st.lists(_errors, max_size=4).map("\n".join)
_models = st.builds(
    "{}\nshift_detectors(1) {}\nrepeat {} {{\n{}\nshift_detectors 1\n}}\n{}".format,
    _blocks,
    st.integers(0, 1),
    st.integers(1, 3),
    _blocks,
    _blocks,
)


@given(_models)
def test_any_model_against_direct_convolution(text):
    dem = stim.DetectorErrorModel(text)
    decoder, table = DemDecoder(dem), np.zeros((2**dem.num_detectors, 2**dem.num_observables))
    for place, value in outcomes(dem).items():
        table[place] = value
    events = np.arange(len(table))[:, None] >> np.arange(dem.num_detectors) & 1
    possible = table.sum(axis=1) > 0
    expected = table[possible] / table[possible].sum(axis=1, keepdims=True)
    assert decoder.probabilities_batch(events[possible]) == pytest.approx(expected, abs=1e-12)
    chosen = decoder.decode_batch(events[possible]) @ (1 << np.arange(dem.num_observables))
    assert expected[np.arange(len(chosen)), chosen] == pytest.approx(expected.max(axis=1))
    assert decoder.failure_probability() == pytest.approx(1 - table.max(axis=1).sum(), abs=1e-12)
    for row in events[~possible][:3]:
        with pytest.raises(InputError, match=r"shot 1 .*No set of the model's faults"):
            decoder.decode_batch([events[possible][0], row])
    model = FaultModel.of(dem)
    assert model_profile(model) == profile(model.joint())


@given(_models, st.sampled_from([None, 1, 3]))
def test_pruned_sweeps_of_any_model_against_direct_convolution(text, keep):
    dem = stim.DetectorErrorModel(text)
    table, problem = outcomes(dem), ModelProblem(FaultModel.of(dem), 20)
    sweeps = PrunedSweeps(problem, keep) if keep else unpruned(problem)
    found = sweeps.classes(np.arange(2**dem.num_detectors, dtype=np.uint64)[:, None], 8)
    assert keep or not found.approximate.any()
    for events, (masses, answers, total, approximate) in enumerate(zip(*found, strict=True)):
        exact = np.array([table.get((events, pattern), 0) for pattern in range(8)])
        # A model never loses a shot.
        assert found.impossible[events] == np.isinf(total) == (not exact.any())
        swept = np.bincount(answers[:, 0].astype(int), np.exp(masses), 8)
        assert (swept <= exact + 1e-12).all()
        assert approximate or swept == pytest.approx(exact, abs=1e-12)


def test_pruned_decodes_a_model_too_wide_for_dml():
    circuit = memory(5, 5)
    events, flips = circuit.compile_detector_sampler(seed=1).sample(600, separate_observables=True)
    decoder = DemDecoder(circuit.detector_error_model(), "pruned")
    found = decoder.decide_batch(events)
    wrong = (found.predictions != flips).any(axis=1)
    assert decoder.approximate and found.approximate.all()
    assert wrong.sum() < 15 and found.confidence[~wrong].mean() > 0.98
    assert np.array_equal(
        decoder.probabilities_batch(events).argmax(axis=1), found.predictions[:, 0]
    )
    with pytest.raises(InputError, match="no exact failure rate"):
        decoder.failure_probability()


def test_pruned_takes_hundreds_of_observables_and_of_open_detectors():
    rng = np.random.default_rng(0)
    checks = [rng.choice(400, 5, replace=False) for _ in range(800)]
    lines = (
        f"error(0.01) L{i % 200} " + " ".join(f"D{d}" for d in c) for i, c in enumerate(checks)
    )
    dem = stim.DetectorErrorModel("\n".join(lines))
    events, flips, _ = dem.compile_sampler(seed=1).sample(40)
    assert np.array_equal(DemDecoder(dem, "pruned").decode_batch(events), flips)


@pytest.mark.parametrize(
    "source", [memory(), memory().detector_error_model()], ids=["circuit", "model"]
)
def test_simulations_of_circuits_and_models(source):
    exact = simulate(source, shots=8000, seed=1)
    low, high = exact.interval(0.9999)
    assert low < 0.0144427 < high and not exact.approximate
    assert simulate(source, decoder="pruned", shots=8000, seed=1) == exact
    narrow = simulate(source, decoder="pruned", keep=64, shots=8000, seed=1)
    assert narrow.approximate and abs(narrow.errors - exact.errors) <= 6
    with pytest.raises(InputError, match="its own noise"):
        simulate(source, "pruned", shots=10)
    with pytest.raises(InputError, match="takes only CSS codes"):
        simulate(source, decoder="separate", shots=10)


def test_sinter_gets_the_pruned_decoder():
    pytest.importorskip("sinter")
    circuit = memory(5, 5, p=0.001)
    sampler = circuit.compile_detector_sampler(seed=1)
    events, flips = sampler.sample(100, separate_observables=True, bit_packed=True)
    decoder = sinter_decoders()["qtgraph-pruned"]
    compiled = decoder.compile_decoder_for_dem(dem=circuit.detector_error_model())
    found = compiled.decode_shots_bit_packed(bit_packed_detection_event_data=events)
    assert flips.any() and np.array_equal(found, flips)


def test_surface_code_memory():
    dem = memory().detector_error_model()
    assert model_profile(FaultModel.of(dem)).width == 12
    events, flips = (
        memory().compile_detector_sampler(seed=1).sample(20_000, separate_observables=True)
    )
    wrong = (DemDecoder(dem).decode_batch(events) != flips).any(axis=1).mean()
    assert wrong == pytest.approx(0.0144427, abs=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("decomposed", [False, True])
def test_surface_code_memory_exactly(decomposed):
    decoder = DemDecoder(memory().detector_error_model(decompose_errors=decomposed))
    assert decoder.failure_probability() == pytest.approx(0.0144427, abs=5e-8)


def test_many_rounds_do_not_underflow():
    circuit = memory(3, 1500, "repetition_code:memory", p=0.02)
    events = circuit.compile_detector_sampler(seed=1).sample(9)
    found = DemDecoder(circuit.detector_error_model()).probabilities_batch(events)
    assert found == pytest.approx(np.full((9, 2), 0.5), abs=0.01)


def test_slow_shots_and_slow_batches_are_refused():
    with pytest.raises(TooLargeError, match=r"2\^\d\d states"):
        DemDecoder(memory(5, 5).detector_error_model())
    circuit = memory()
    with pytest.raises(TooLargeError, match="slow for each shot"):
        DemDecoder(circuit.detector_error_model(), seconds_per_shot=1e-6)
    decoder = DemDecoder(circuit.detector_error_model())
    events = circuit.compile_detector_sampler(seed=1).sample(10_000)
    with limits(max_seconds=0.001), pytest.raises(TooLargeError, match="distinct shots"):
        decoder.decode_batch(events)


def test_refusals():
    with pytest.raises(TooLargeError, match=r"2\^\d\d states.*pruned"):
        DemDecoder(memory(7, 7).detector_error_model())
    with pytest.raises(TooLargeError, match="1,000,000,000,000 faults"):
        DemDecoder(stim.DetectorErrorModel("repeat 1000000000000 {\nerror(0.1) D0\n}"))
    with pytest.raises(InputError, match="Expected a stim"):
        DemDecoder("error(0.1) D0")


@pytest.mark.slow
def test_sinter_collects_with_several_workers():
    sinter = pytest.importorskip("sinter")
    (stats,) = sinter.collect(
        num_workers=2,
        tasks=[sinter.Task(circuit=memory())],
        decoders=["qtgraph"],
        custom_decoders=sinter_decoders(),
        max_shots=10_000,
    )
    assert stats.shots == 10_000
    assert 90 < stats.errors < 205
    memory().to_file("memory.stim")
    command = (
        "sinter collect --circuits memory.stim --decoders qtgraph --max_shots 2000 --processes 2 "
        "--custom_decoders_module_function qtgraph:sinter_decoders --save_resume_filepath out.csv"
    )
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(command.split(), check=True, env={**os.environ, "PATH": path})
    assert sinter.read_stats_from_csv_files("out.csv")[0].shots == 2000
