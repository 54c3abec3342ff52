"""Rates of circuits and models, against sums over every set of faults."""

import itertools
import math
import random
from collections import defaultdict
from pathlib import Path

import pytest

from qtgraph.codes.circuits import fault_model
from qtgraph.distances.fault_sets import FaultSets
from qtgraph.errors import InputError, InputWarning
from qtgraph.failure import halves, models
from qtgraph.failure.coset_probabilities import undetected_probability
from qtgraph.failure.failure_probability import failure_probability
from qtgraph.failure.leading import leading_failure, undetected_first_terms
from qtgraph.failure.models import post_selection
from qtgraph.noise import Depolarizing
from qtgraph.runtime.limits import Cost
from qtgraph.search.listing import ClusterListing
from qtgraph.search.prepared import prepare

stim = pytest.importorskip("stim")


def memory(distance, rounds, kind="surface_code:rotated_memory_z"):
    noise = dict.fromkeys(
        (
            "after_clifford_depolarization",
            "before_round_data_depolarization",
            "before_measure_flip_probability",
            "after_reset_flip_probability",
        ),
        0.001,
    )
    return stim.Circuit.generated(kind, distance=distance, rounds=rounds, **noise)


def random_model(seed):
    rng = random.Random(seed)
    detectors, lines = rng.randint(1, 9), ["logical_observable L0"]
    for _ in range(rng.randint(0, 12)):
        targets = [f"D{d}" for d in range(detectors) if rng.random() < 0.35]
        targets += [f"L{i}" for i in range(1 + seed % 3) if rng.random() < 0.4]
        lines.append(f"error({rng.choice([0.1, 0.5, rng.random()])}) {' '.join(targets)}")
    return stim.DetectorErrorModel("\n".join(lines))


def fault_sets(model, sizes):
    """Yield the detectors, observables and faults of each set of these sizes."""
    faults = fault_model(model).faults
    effects = [(sum(1 << d for d in f[1]), sum(1 << o for o in f[2]), f[0]) for f in faults]
    for size in sizes:
        for chosen in itertools.combinations(effects, size):
            fired = flipped = 0
            for detectors, observables, _ in chosen:
                fired, flipped = fired ^ detectors, flipped ^ observables
            yield fired, flipped, [p for *_, p in chosen]


def first_term(model, most):
    masses = defaultdict(lambda: defaultdict(lambda: [0.0] * (most + 1)))
    for fired, flipped, ps in fault_sets(model, range(most + 1)):
        masses[fired][flipped][len(ps)] += math.prod(ps)
    losers = [mass for classes in masses.values() for mass in sorted(classes.values())[:-1]]
    terms = enumerate(map(sum, zip(*losers, strict=True)))
    return next(((pytest.approx(c), degree) for degree, c in terms if c), None)


@pytest.mark.parametrize("seed", range(40))
def test_random_models_agree_with_brute_force(seed):
    model = random_model(seed)
    ps = [fault.probability for fault in fault_model(model).faults]
    cosets, accepted, undetected = defaultdict(lambda: defaultdict(float)), [0] * 14, [0] * 14
    for fired, flipped, chosen in fault_sets(model, range(len(ps) + 1)):
        cosets[fired][flipped] += math.prod(1 - p for p in ps) * math.prod(
            p / (1 - p) for p in chosen
        )
        if not fired:
            others, size, mass = sum(ps) - sum(chosen), len(chosen), math.prod(chosen)
            for series in (accepted, undetected)[: 1 + bool(flipped)]:
                series[size] += mass
                series[size + 1] -= mass * others
    failure = 1 - sum(max(classes.values()) for classes in cosets.values())
    assert failure_probability(model) == pytest.approx(failure, abs=1e-12)
    found = post_selection(model)
    assert found.accepted == pytest.approx(sum(cosets[0].values()))
    assert found.undetected == pytest.approx(found.accepted - cosets[0][0], abs=1e-12)
    assert undetected_probability(model) == found.undetected
    assert leading_failure(model) == first_term(model, 6)

    terms = undetected_first_terms(model)
    assert terms.coefficients == pytest.approx(undetected[: terms.max_degree + 1])
    assert terms.max_degree == (terms.leading_order[1] + 1 if any(undetected) else len(ps))
    # Of the second order, the sets above lack only the pairs of faults that do not happen.
    pairs = sum(a * b for a, b in itertools.combinations(ps, 2))
    alone = sum(f.probability for f in fault_model(model).faults if not f.detectors)
    expected = (1, alone - sum(ps), accepted[2] + pairs)
    assert post_selection(model, max_degree=0).accepted.coefficients == pytest.approx(expected)


def test_first_terms_of_memories(monkeypatch):
    assert leading_failure(memory(3, 3)) == (pytest.approx(0.00061387965635, rel=1e-10), 2)
    assert leading_failure(memory(5, 1)) == (pytest.approx(2.0657754898e-05, rel=1e-10), 3)
    monkeypatch.setattr(halves, "_BLOCK_BYTES", 10_000)
    monkeypatch.setattr(halves, "_HALVES_IN_A_SLICE", 100)
    monkeypatch.setattr(halves, "_HALVES_AT_ONCE", 300)
    assert leading_failure(memory(3, 3)) == (pytest.approx(0.00061387965635, rel=1e-10), 2)


def bell_memory():
    """Steane's code beside a noiseless partner, so that X and Z errors each flip an observable."""
    checks = [
        "*".join(f"{letter}{q}" for q in range(7) if (q + 1) >> bit & 1)
        for letter in "XZ"
        for bit in range(3)
    ]
    pairs = " ".join("*".join(f"{letter}{q}" for q in range(8)) for letter in "XZ")
    again = "".join(f"DETECTOR rec[-{i}] rec[-{i + 6}]\n" for i in range(1, 7))
    noisy = f"DEPOLARIZE1(0.01) 0 1 2 3 4 5 6\nMPP(0.02) {' '.join(checks)}\n{again}"
    text = (
        f"MPP {pairs} {' '.join(checks)}\n{noisy * 2}MPP {' '.join(checks)}\n{again}MPP {pairs}\n"
    )
    ends = "".join(f"OBSERVABLE_INCLUDE({i}) rec[-{i + 1}] rec[-{i + 27}]\n" for i in (0, 1))
    return stim.Circuit(text + ends)


@pytest.mark.parametrize(
    "make", [bell_memory, lambda: memory(3, 2), lambda: memory(3, 4, "repetition_code:memory")]
)
def test_sets_with_one_more_fault_against_a_search_of_the_whole_model(make):
    circuit = make()
    sets = FaultSets(circuit, 3, one_more=True)
    found = [sorted(row) for block in sets.blocks() for row in sets.faults[block].tolist()]
    words = ClusterListing(prepare(circuit).problem, distance=3).run(4)[0].tolist()
    assert sorted(found) == sorted([letter for letter in row if letter >= 0] for row in words)
    assert leading_failure(circuit) == first_term(circuit, 2)


def test_post_selection_on_the_command_line(cli):
    file = Path(__file__).with_name("postselect.stim")
    found = cli("failure", file, "--undetected", "--json").json
    assert found["undetected_decimal"] == pytest.approx(0.00029206, abs=1e-8)
    assert found["accepted"] == pytest.approx(0.94177612, abs=1e-8)
    assert not found["approximate_model"]
    assert cli("failure", file, "--json").json["value_decimal"] > found["undetected_decimal"]
    assert cli("failure", file, "--leading", "--json").json["leading_order"]["degree"] == 1


def test_a_wide_model_gives_first_terms_and_says_so(cli, monkeypatch):
    memory(3, 3).to_file("memory.stim")
    assert cli("failure", "memory.stim", "--undetected", "--json").json["accepted"]
    monkeypatch.setattr(models, "objects_cost", lambda *_: Cost(1 << 50, 0))
    run = "failure", "memory.stim", "--undetected"
    found = cli(*run, "--json").json
    assert (found["accepted"], found["undetected_decimal"]) == (None, None)
    assert (found["leading_order"]["degree"], found["undetected_max_degree"]) == (3, 4)
    assert "only the first terms" in cli(*run).out and "O(s^4)" in cli(*run, "--leading").out
    refused = cli("failure", "memory.stim", "--max-memory", "2MiB")
    assert refused.status == 3 and "--leading" in refused.err


def test_a_model_that_only_approximates_its_circuit(cli):
    Path("a.stim").write_text(
        "R 0 1\nPAULI_CHANNEL_2(0.1,0,0,0.2,0,0,0,0,0,0,0,0,0,0,0) 0 1\nM 0 1\n"
        "DETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]"
    )
    assert "only approximates the circuit" in cli("failure", "a.stim").out
    found = cli("failure", "a.stim", "--leading", "--json").json
    assert found["approximate_model"]
    assert found["leading_order"] == {"coefficient": pytest.approx(0.1), "degree": 1}


def test_a_count_holds_for_the_circuit_and_not_only_for_its_model(cli):
    checks = "".join(f"DETECTOR rec[-{i}] rec[-{i + 1}]\n" for i in range(1, 4))
    start = "R 0 1 2 3\nE(0.01) X0 X1\nELSE_CORRELATED_ERROR(0.01) X2 X3\n"
    end = f"M 0 1 2 3\n{checks}OBSERVABLE_INCLUDE(0) rec[-1]"
    # The model has two sets of two faults, but one of them takes both outcomes of the channel.
    Path("a.stim").write_text(f"{start}E(0.01) X0 X2\nE(0.01) X1 X3\n{end}")
    assert cli("distance", "a.stim", "--count", "--json").json["count"] == 1
    Path("b.stim").write_text(f"{start}X_ERROR(0.01) 0 1 2 3\n{end}")
    refused = cli("distance", "b.stim", "--count")
    assert refused.status == 3 and "two outcomes of one channel" in refused.err


def test_a_random_detector_tells_nothing_and_fires_half_the_time():
    text = "R 0 1 2\nX_ERROR(0.1) 0 1\nH 2\nM 0 1 2\nDETECTOR rec[-2] rec[-3]\nDETECTOR rec[-1]\n"
    with pytest.warns(InputWarning):
        prepared = prepare(stim.Circuit(text + "OBSERVABLE_INCLUDE(0) rec[-2]"))
    assert failure_probability(prepared) == pytest.approx(0.1)
    assert leading_failure(prepared) == (pytest.approx(0.1), 1)
    assert post_selection(prepared).accepted == pytest.approx(0.82 / 2)
    assert undetected_first_terms(prepared).leading_order == (pytest.approx(0.01 / 2), 2)


def test_what_a_model_does_not_take():
    model = stim.DetectorErrorModel("error(0.1) D0 L0\nerror(0.1) D0")
    with pytest.raises(InputError, match="own noise"):
        failure_probability(model, noise=Depolarizing(0.1))
    with pytest.raises(InputError, match="optimal decoding"):
        leading_failure(model, "ndml")
    with pytest.raises(InputError, match="at most 3"):
        post_selection(model, max_degree=4)
    with pytest.raises(InputError, match="no logical observable"):
        failure_probability(stim.DetectorErrorModel("error(0.1) D0"))
