"""The distance of a circuit, against brute force over the outcomes of its channels."""

import random
from itertools import product

import pytest

import qtgraph as qt
from qtgraph.codes.circuits import as_model
from qtgraph.distances.method import NoLogicalError
from qtgraph.distances.models.channels import circuit_faults
from qtgraph.distances.models.exclusive import for_circuit
from qtgraph.distances.models.explain import explain_faults
from qtgraph.distances.models.job import model_job
from qtgraph.distances.scheduler import Search
from qtgraph.search.interval import DistanceBounds

stim = pytest.importorskip("stim")
pytestmark = pytest.mark.filterwarnings("ignore::qtgraph.InputWarning")

CHAIN = "".join(f"DETECTOR rec[-{at}] rec[-{at + 1}]\n" for at in range(1, 6))
EXCLUSIVE = f"""
    E(0.01) X0 X1 X2
    ELSE_CORRELATED_ERROR(0.01) X3 X4 X5
    X_ERROR(0.001) 0 1 2 3 4 5
    M 0 1 2 3 4 5
    {CHAIN}OBSERVABLE_INCLUDE(0) rec[-6]
"""
GAUGE = f"MX 0\nX_ERROR(0.01) 0 1 2 3 4 5\nM 0 1 2 3 4 5\n{CHAIN}OBSERVABLE_INCLUDE(0) rec[-1]"


def model_bounds(job):
    """Return the bounds of the model, which need not hold for the circuit."""
    search = Search(job.problems, extra_methods=job.methods)
    for bounds, word in zip(search.bounds, job.words, strict=True):
        bounds.offer(word)
    search.run(1e10)
    witness = job.spell(search.best.problem, search.best.witness)
    return DistanceBounds(search.lower, search.upper, witness, search.proved_by)


def circuit_bounds(circuit, observable=None, seconds=None):
    model = as_model(circuit)
    found = model_bounds(model_job(model, observable))
    return for_circuit(model, observable, found.lower, found.witness, seconds)


def random_channel(rng, n):
    """Return a channel's text, its outcomes as Paulis by qubit, and whether it has a herald."""
    a, b = rng.sample(range(n), 2)
    kind = rng.choice("EEE112HPD")
    if kind == "E":
        outcomes = [
            {at: rng.choice("XXYZ") for at in rng.sample(range(n), rng.randint(1, n))}
            for _ in range(rng.randint(1, 7))
        ]
        words = [" ".join(f"{letter}{at}" for at, letter in o.items()) for o in outcomes]
        return "E(0.1) " + "\nELSE_CORRELATED_ERROR(0.1) ".join(words), outcomes, False
    if kind in "HD":
        name = "HERALDED_ERASE" if kind == "H" else "DEPOLARIZE1"
        return f"{name}(0.1) {a}", [{a: letter} for letter in "IXYZ"], kind == "H"
    name, qubits, words = {
        "1": ("PAULI_CHANNEL_1", [a], "XYZ"),
        "2": ("PAULI_CHANNEL_2", [a, b], list(product("IXYZ", repeat=2))[1:]),
        "P": ("HERALDED_PAULI_CHANNEL_1", [a], "IXYZ"),
    }[kind]
    chances = [rng.choice([0, 0.01]) for _ in words]
    outcomes = [dict(zip(qubits, w, strict=True)) for w, p in zip(words, chances, strict=True) if p]
    text = f"{name}({', '.join(map(str, chances))}) {' '.join(map(str, qubits))}"
    return text, outcomes, kind == "P"


def random_circuit(rng):
    """Return a circuit on halves of Bell pairs, each channel's effects, and those of the gauge.

    An effect is a bit vector: two observables, then the detectors.
    """
    n = rng.randint(2, 4)
    pairs = " ".join(f"{at} {at + n}" for at in range(n))
    lines = [f"H {' '.join(map(str, range(n)))}", f"CX {pairs}"]
    channels, heralds = [], 0
    for _ in range(rng.randint(3, 7)):
        text, outcomes, heralded = random_channel(rng, n)
        lines.append(text)
        channels.append((outcomes, heralds if heralded else None))
        heralds += heralded
    # The results are the heralds, then ZZ and XX of each pair, and a random one.
    lines += [f"MZZ {pairs}", f"MXX {pairs}", f"MX {2 * n}"]
    count = heralds + 2 * n + 1
    rows = [rng.getrandbits(count - 1) for _ in range(2)]
    rows += [rng.getrandbits(count - (rng.random() < 0.9)) for _ in range(2 * n)]
    rows += [1 << at for at in range(heralds) if rng.random() < 0.4]
    for index, row in enumerate(rows):
        results = " ".join(f"rec[{at - count}]" for at in range(count) if row >> at & 1)
        lines.append(
            f"OBSERVABLE_INCLUDE({index}) {results}" if index < 2 else f"DETECTOR {results}"
        )

    def effect(flipped):
        return sum(((row & flipped).bit_count() & 1) << at for at, row in enumerate(rows))

    def flips(outcome, herald):
        bits = sum((a in "XY") << at | (a in "YZ") << n + at for at, a in outcome.items())
        return bits << heralds | (herald is not None and 1 << herald)

    effects = [[effect(flips(o, herald)) for o in outcomes] for outcomes, herald in channels]
    return stim.Circuit("\n".join(lines)), effects, effect(1 << count - 1)


def random_chains(rng):
    """The same for a repetition code, with a few chains of many outcomes."""
    chains = [[rng.randrange(1, 63) for _ in range(rng.randint(3, 9))] for _ in range(2)]
    chains += [[1 << at] for at in range(6) if rng.random() < 0.6]
    lines = [
        "E(0.1) "
        + "\nELSE_CORRELATED_ERROR(0.1) ".join(
            " ".join(f"X{at}" for at in range(6) if word >> at & 1) for word in chain
        )
        for chain in chains
    ]
    lines += ["M 0 1 2 3 4 5", CHAIN, "OBSERVABLE_INCLUDE(0) rec[-6]", "OBSERVABLE_INCLUDE(1)"]
    effects = [[word & 1 | ((word ^ word >> 1) & 31) << 2 for word in chain] for chain in chains]
    return stim.Circuit("\n".join(lines)), effects, 0


def fewest_channels(effects, gauge, observables):
    fewest = {0: 0, gauge: 0}
    for outcomes in effects:
        for (before, count), outcome in product(list(fewest.items()), outcomes):
            fewest[before ^ outcome] = min(fewest.get(before ^ outcome, 99), count + 1)
    return min(
        (n for effect, n in fewest.items() if effect < 4 and effect & observables), default=0
    )


@pytest.mark.parametrize("count", [100, pytest.param(400, marks=pytest.mark.slow)])
def test_random_circuits_agree_with_brute_force(count):
    rng, raised = random.Random(count), 0
    for _ in range(count):
        circuit, effects, gauge = rng.choice([random_circuit, random_chains])(rng)
        observable = rng.choice([None, 0, 1])
        truth = fewest_channels(effects, gauge, 3 if observable is None else 1 << observable)
        if not truth:
            with pytest.raises(qt.InputError, match=r"no (finite )?distance"):
                circuit_bounds(circuit, observable)
            continue
        lower, witness = circuit_bounds(circuit, observable)
        assert lower == len(witness) == truth, circuit
        assert all(fault.place for fault in explain_faults(circuit, witness))
        raised += model_bounds(model_job(circuit, observable)).lower < truth
    assert raised > count / 40


def test_two_outcomes_of_one_chain_are_no_witness():
    circuit = stim.Circuit(EXCLUSIVE)
    lower, witness = circuit_bounds(circuit)
    assert lower == len(witness) == 4
    lower, witness = circuit_bounds(circuit, seconds=0)
    assert 2 <= lower <= 4 == len(witness)
    with pytest.raises(qt.InputError, match="outcomes of one channel"):
        explain_faults(circuit, model_bounds(model_job(circuit)).witness)


def test_the_same_effect_in_another_pass_is_another_channel():
    noise = "REPEAT 2 {\nE(0.01) X0 X1 X2\nELSE_CORRELATED_ERROR(0.01) X3 X4 X5\n}\n"
    circuit = stim.Circuit(noise + EXCLUSIVE[EXCLUSIVE.index("X_ERROR") :])
    lower, witness = circuit_bounds(circuit)
    assert lower == 2
    assert {fault.place.passes for fault in explain_faults(circuit, witness)} == {(0,), (1,)}


def test_an_erasure_fires_its_herald():
    circuit = stim.Circuit("""
        HERALDED_ERASE(0.3) 0 1
        DETECTOR rec[-1]
        DETECTOR rec[-2]
        M 0 1
        DETECTOR rec[-1] rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]
    """)
    with pytest.raises(NoLogicalError):
        qt.distance_bounds(circuit)


def test_a_gauge_is_not_a_fault():
    bounds = qt.distance_bounds(stim.Circuit(GAUGE))
    assert (bounds.lower, bounds.upper) == (5, 5)


def test_an_outcome_that_stim_writes_as_a_product_is_one_fault():
    for chances in ([p * (1 - p), p * p, p * (1 - p)] for p in (at / 64 for at in range(1, 32))):
        circuit = stim.Circuit("MXX 0 1\nMZZ 0 1")
        circuit.append("PAULI_CHANNEL_1", [0], chances)
        circuit += stim.Circuit("MXX 0 1\nMZZ 0 1\nDETECTOR rec[-1] rec[-2] rec[-3] rec[-4]")
        circuit += stim.Circuit("OBSERVABLE_INCLUDE(0) rec[-1] rec[-3]")
        if circuit_faults(as_model(circuit)).unlisted:
            lower, witness = circuit_bounds(circuit)
            [fault] = explain_faults(circuit, witness)
            assert (lower, fault.place.pauli) == (1, "Y0")
            return
    pytest.skip("This version of Stim lists every outcome.")


def test_a_heavy_witness_has_no_two_outcomes_of_one_depolarizing_channel():
    model = as_model(stim.Circuit("""
        DEPOLARIZE2(0.1) 0 1
        M 0 1
        DETECTOR rec[-1] rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]
    """))  # fmt: skip
    pair = [at for at, fault in enumerate(model.faults.faults) if fault.detectors]
    assert len(pair) == 2
    assert len(for_circuit(model, None, 1, pair, 0)[1]) == 1


def test_each_observable_has_its_own_distance():
    dem = stim.DetectorErrorModel("""
        error(0.1) D0 L0
        error(0.1) D0
        error(0.1) D1 L1
        error(0.1) D1 D2
        error(0.1) D2
        error(0.1) D3 L2
    """)
    assert [circuit_bounds(dem, observable)[0] for observable in (0, 1)] == [2, 3]
    with pytest.raises(NoLogicalError):
        model_job(dem, 2)
    with pytest.raises(qt.InputError, match=r"no observable L3. The model has L0 to L2"):
        model_job(dem, 3)


def test_a_search_that_ends_without_a_witness_says_so(monkeypatch):
    circuit = stim.Circuit(EXCLUSIVE.replace("X_ERROR(0.001) 0 1 2 3 4 5", "X_ERROR(0.001) 2"))
    with pytest.raises(qt.InputError, match="Those of its model need two outcomes"):
        qt.distance_bounds(circuit)
    monkeypatch.setattr("qtgraph.distances.models.exclusive._SECONDS", 0)
    with pytest.raises(qt.TooLargeError, match="at least 2, and no witness is known"):
        qt.distance_bounds(circuit)


def test_a_count_leaves_out_what_cannot_happen():
    circuit = stim.Circuit("""
        E(0.1) X0
        ELSE_CORRELATED_ERROR(0.1) X1
        X_ERROR(0.1) 2 3
        E(0.1) X1 X2
        M 0 1 2 3
        DETECTOR rec[-4] rec[-3]
        DETECTOR rec[-2] rec[-1]
        OBSERVABLE_INCLUDE(0) rec[-4] rec[-2]
    """)
    assert (
        qt.distance_count(circuit.detector_error_model(approximate_disjoint_errors=True)).count == 2
    )
    assert qt.distance_count(circuit) == qt.DistanceCount(2, 1)
    with pytest.raises(qt.TooLargeError, match="two outcomes of one channel"):
        qt.distance_count(stim.Circuit(EXCLUSIVE))
