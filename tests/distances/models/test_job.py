import random

import pytest

import qtgraph as qt
from qtgraph.codes.fault_model import FaultModel, error_instructions
from qtgraph.distances.models.explain import explain_faults
from tests.distances.models.test_reductions import random_model
from tests.random_problems import least_weight

stim = pytest.importorskip("stim")


def flattened_errors(dem):
    """Return each error's probability and targets, as Stim itself reports them."""
    errors = []
    for item in dem.flattened():
        if item.type == "error":
            targets = set()
            for target in item.targets_copy():
                targets ^= {str(target)} - {"^"}
            errors.append((item.args_copy()[0], targets))
    return errors


def assert_witness(dem, bounds):
    errors, flipped = flattened_errors(dem), set()
    for index in bounds.witness:
        assert errors[index][0] > 0
        flipped ^= errors[index][1]
    assert len(set(bounds.witness)) == bounds.upper
    assert flipped and all(name.startswith("L") for name in flipped)


def test_the_text_of_a_model_is_read_as_stim_reads_it():
    dem = stim.DetectorErrorModel("""
        error[a) L7 D9 ^ repeat {](0.1234567890123456789) D1 D0 ^ D1 L2 ^ L0
        error(1e-300) D3
        error(0.25)
        repeat[x] 3 {
            detector(1, 2) D0
            repeat 2 {
                error(0) D0 L1 L1
                error(1) D2 D0
                shift_detectors[y](0, 1.5) 1
            }
            repeat 5 {
            }
            shift_detectors 2
        }
        logical_observable L4
        error(0.3333333333333333) L11 D10
    """)
    read = [
        (p, {f"D{at}" for at in detectors} | {f"L{at}" for at in observables})
        for p, detectors, observables in error_instructions(dem)
    ]
    assert read == flattened_errors(dem)


def test_merged_faults_remember_their_instructions():
    dem = stim.DetectorErrorModel("error(0) D0\nerror(0.5) D1\nerror(0.1) D0\nerror(0.2) D0")
    model = FaultModel.of(dem)
    assert model.instructions == ([1], [2, 3])
    assert model.faults[1].probability == pytest.approx(0.26)


@pytest.mark.parametrize("count", [60, pytest.param(1500, marks=pytest.mark.slow)])
def test_random_models_agree_with_brute_force(count):
    rng = random.Random(count)
    for _ in range(count):
        problem, lines = random_model(rng), ["logical_observable L0"]
        for column, flipped in zip(problem.columns, problem.classes, strict=True):
            names = [f"D{at}" for at in column] + [f"L{at}" for at in range(6) if flipped >> at & 1]
            lines += [f"error({p}) {' '.join(names)}" for p in (0, 0.1, 0.2)[rng.randrange(3) :]]
            lines += ["error(0) L0"] * rng.randrange(2)
        dem, truth = stim.DetectorErrorModel("\n".join(lines)), least_weight(problem)
        if truth > problem.n:
            with pytest.raises(qt.InputError, match="no undetectable logical error"):
                qt.distance_bounds(dem)
            continue
        assert qt.distance_bounds(dem).lower == truth
        bounds = qt.distance_bounds(dem, method="reductions")
        assert bounds.lower <= truth <= bounds.upper
        assert_witness(dem, bounds)


@pytest.mark.parametrize(
    ("task", "size", "expected"),
    [
        ("repetition_code:memory", 9, 9),
        ("surface_code:rotated_memory_z", 7, 7),
        ("surface_code:unrotated_memory_x", 4, 4),
        ("color_code:memory_xyz", 5, 3),
    ],
)
def test_stims_circuits(task, size, expected):
    circuit = stim.Circuit.generated(
        task, distance=size, rounds=5, after_clifford_depolarization=0.01,
        before_measure_flip_probability=0.01,
    )  # fmt: skip
    bounds = qt.distance_bounds(circuit)
    assert (bounds.lower, bounds.upper) == (expected, expected)
    assert_witness(circuit.detector_error_model(), bounds)
    assert all(fault.place for fault in explain_faults(circuit, bounds.witness))


def test_the_explained_faults_break_the_circuit():
    noisy = stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=3, rounds=4, after_clifford_depolarization=0.01
    )
    flat, broken = noisy.flattened(), stim.Circuit()
    places = [fault.place for fault in explain_faults(flat, qt.distance_bounds(flat).witness)]
    for index, instruction in enumerate(flat):
        for place in places:
            if place.path == (index,):
                broken += stim.Circuit(f"E(1) {place.pauli.replace('*', ' ')}")
        if not instruction.name.startswith("DEPOLARIZE"):
            broken.append(instruction)
    detectors, observables = broken.compile_detector_sampler().sample(1, separate_observables=True)
    assert len(places) == 3 and observables.all() and not detectors.any()


def test_a_place_in_a_loop():
    circuit = stim.Circuit(
        "R 0 1\nREPEAT 4 {\nTICK\nMPP(0.01) Z0*Z1\n}\nOBSERVABLE_INCLUDE(0) rec[-2]"
    )
    [fault] = explain_faults(circuit, qt.distance_bounds(circuit).witness)
    assert str(fault) == "error 0 (L0): flip of measurement 2 in MPP(0.01) Z0*Z1, after 3 ticks"
    assert (fault.place.path, fault.place.passes) == ((1, 1), (2,))


def test_a_gauge_detector_is_not_in_the_witness():
    circuit = stim.Circuit("""
        RX 1
        X_ERROR(0.1) 0
        M 0 1
        DETECTOR rec[-1] rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-2]
    """)
    with pytest.warns(qt.InputWarning, match="gauge"):
        faults = explain_faults(circuit, qt.distance_bounds(circuit).witness)
    assert [fault.place.pauli for fault in faults] == ["X0"]


@pytest.mark.parametrize("witness", [[], [0], [0, 0], [0, 2], [-1, 0]])
def test_a_false_witness_is_not_explained(witness):
    with pytest.raises(qt.InputError):
        explain_faults(stim.DetectorErrorModel("error(0.1) D0 L0\nerror(0.1) D0"), witness)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("error(0.1) D0", "no logical observable"),
        ("error(0) L0", "Add noise"),
        ("error(0.1) D0\nlogical_observable L0", "no undetectable"),
        ("repeat 3000 {\nerror(0.1) D0 D1 L0\nshift_detectors 1\n}", "no undetectable"),
    ],
)
def test_models_without_a_distance(text, message):
    with pytest.raises(qt.InputError, match=message):
        qt.distance_bounds(stim.DetectorErrorModel(text))
