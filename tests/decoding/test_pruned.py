import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.algebra.limbs import pack, unpack
from qtgraph.decoding import pruned
from qtgraph.decoding.code_problem import CodeProblem
from qtgraph.decoding.cosets import spell_errors
from qtgraph.decoding.pruned import PrunedSweeps
from qtgraph.runtime.limits import limits
from tests import brute
from tests.decoding.test_decoder import as_batch, errors_by_syndrome, random_noise, rngs
from tests.strategies import codes, disguised, subsystem_codes

NOISE = qt.Depolarizing(0.1)


def unpruned(problem):
    """The sparse sweep, with room for every state and a threshold that none falls under."""
    sweeps = PrunedSweeps(problem, 1024)
    sweeps._widths, sweeps._scale = [1024], 100
    return sweeps


def sample(code, p, shots):
    letters = np.random.default_rng(1).choice(4, (shots, code.n), p=[1 - p, *[p / 3] * 3])
    errors = np.hstack([letters & 1, letters >> 1]).astype(np.uint8)
    return errors, commutators(errors, code.stabilizers)


def commutators(errors, words):
    matrix = qt.SubsystemCode(words).to_matrix()
    return np.roll(errors, errors.shape[1] // 2, axis=1) @ matrix.T & 1


def failures(code, errors, corrections):
    assert not commutators(errors ^ corrections, code.stabilizers).any()
    return commutators(errors ^ corrections, code.normalizer).any(axis=1)


@given(codes(max_n=4) | subsystem_codes(max_n=4), rngs, st.sampled_from([None, 1, 2, 5, 64]))
def test_masses_are_lower_bounds_and_exact_unless_marked(code, rng, keep):
    channels, noise = random_noise(rng, code.n)
    table, gauge = errors_by_syndrome(code, channels), brute.group(code.generators, code.n)
    syndromes = sorted({brute.syndrome(code.stabilizers, w) for w in brute.all_words(code.n)})
    problem = CodeProblem(code, noise)
    sweeps = PrunedSweeps(problem, keep) if keep else unpruned(problem)
    found = sweeps.classes(pack(as_batch(syndromes, code)), 4**code.k)
    assert keep or not found.approximate.any()
    for shot, syndrome in enumerate(syndromes):
        if syndrome not in table:
            assert found.totals[shot] == -math.inf
            continue
        assert not found.impossible[shot]
        errors, masses = table[syndrome], np.exp(found.masses[shot])
        words = spell_errors(unpack(found.answers[shot][masses > 0], 2 * code.n))
        assert all(errors[word] > 0 for word in words)
        cosets = [frozenset(brute.coset(word, gauge)) for word in words]
        assert len(set(cosets)) == len(cosets)
        exact = np.array([float(sum(errors[e] for e in coset)) for coset in cosets])
        assert (masses[: len(exact)] <= exact * (1 + 1e-12)).all()
        if not found.approximate[shot]:
            assert masses[: len(exact)] == pytest.approx(exact, rel=1e-12, abs=0)
            assert math.exp(found.totals[shot]) == pytest.approx(sum(errors.values()), rel=1e-12)


def test_with_room_for_the_whole_trellis_it_is_dml_and_says_so():
    code = qt.load("surface:5")
    _, syndromes = sample(code, 0.1, 200)
    decoder = qt.Decoder(code, NOISE, "pruned")
    ours, exact = (d.decide_batch(syndromes) for d in (decoder, qt.Decoder(code, NOISE)))
    assert not decoder.approximate and not ours.approximate.any()
    assert np.array_equal(ours.predictions, exact.predictions)
    assert ours.confidence == pytest.approx(exact.confidence)


def test_a_quarter_of_the_states_nearly_always_gives_the_coset_of_dml():
    code = qt.load("surface:7")
    _, syndromes = sample(code, 0.1, 1000)
    decoder = qt.Decoder(code, NOISE, "pruned", keep=64)
    ours, exact = (d.decide_batch(syndromes) for d in (decoder, qt.Decoder(code, NOISE)))
    assert decoder.approximate and ours.approximate.all() and not ours.lost.any()
    assert failures(code, exact.predictions, ours.predictions).sum() <= 3
    assert np.abs(ours.confidence - exact.confidence).mean() < 0.01
    cosets, true = decoder.cosets(syndromes[0]), qt.Decoder(code, NOISE).cosets(syndromes[0])
    assert cosets.approximate and not true.approximate
    for word, value in cosets.log_probabilities.items():
        assert value <= true.log_probabilities[word] + 1e-9


def test_a_shot_decodes_alike_in_any_batch_and_on_any_threads():
    code = qt.load("toric:8")
    _, syndromes = sample(code, 0.14, 60)
    decoder = qt.Decoder(code, qt.Depolarizing(0.14), "pruned", keep=256)
    whole = decoder.decide_batch(syndromes)
    with limits(threads=1):
        part = decoder.decide_batch(syndromes[::-3])
    assert np.array_equal(part.predictions, whole.predictions[::-3])
    assert np.array_equal(part.confidence, whole.confidence[::-3])
    assert decoder.decode_batch([]).shape == (0, 2 * code.n)


@pytest.mark.parametrize("hidden", [False, True])
def test_a_code_too_wide_for_dml(hidden):
    code = qt.load("gross")
    code = disguised(code, random.Random(1)) if hidden else code
    errors, syndromes = sample(code, 0.06, 200)
    decoder = qt.Decoder(code, qt.Depolarizing(0.06), "pruned")
    assert failures(code, errors, decoder.decode_batch(syndromes)).sum() <= 2
    error = "XIIYIIZ".ljust(code.n, "I")
    assert decoder.decode(code.syndrome(error)) == error


@pytest.mark.parametrize("p", [1e-3, 1e-12])
def test_rare_errors_up_to_half_the_distance_are_corrected(p):
    code, rng = qt.load("toric:7"), np.random.default_rng(0)
    errors = np.zeros((300, 2 * code.n), np.uint8)
    for row in errors:
        qubits, letters = rng.choice(code.n, 3, replace=False), rng.integers(1, 4, 3)
        row[qubits], row[code.n + qubits] = letters & 1, letters >> 1
    decoder = qt.Decoder(code, qt.Depolarizing(p), "pruned", keep=256)
    assert not failures(
        code, errors, decoder.decode_batch(commutators(errors, code.stabilizers))
    ).any()


def test_erasures_alone_are_never_lost():
    code = qt.load("gross")
    noise = qt.Erased(qt.Depolarizing(0), random.Random(0).sample(range(code.n), 40))
    run = qt.simulate(code, noise, "pruned", shots=100, seed=1, keep=64)
    assert (run.errors, run.lost) == (0, 0)


def test_a_lost_shot_is_swept_wider_and_else_counted_as_an_error(monkeypatch):
    # With no Y, a state can meet every check and still have no error that completes it.
    code, noise = qt.load("toric:6"), qt.PauliChannel(0.3, 0, 0.3)
    retried = qt.simulate(code, noise, "pruned", shots=100, seed=1, keep=1)
    monkeypatch.setattr(pruned, "_RETRIES", 0)
    once = qt.simulate(code, noise, "pruned", shots=100, seed=1, keep=1)
    assert once.errors >= once.lost > retried.lost and once.shots == 100
    letters = np.random.default_rng(0).choice(3, (50, code.n), p=[0.4, 0.3, 0.3])
    errors = np.hstack([letters & 1, letters >> 1]).astype(np.uint8)
    decoder, syndromes = (
        qt.Decoder(code, noise, "pruned", keep=1),
        commutators(errors, code.stabilizers),
    )
    found = decoder.decide_batch(syndromes)
    assert found.lost.any() and not found.confidence[found.lost].any()
    with pytest.warns(RuntimeWarning, match="lost every state"):
        assert np.array_equal(
            commutators(decoder.decode_batch(syndromes), code.stabilizers), syndromes
        )


def test_refusals():
    code = qt.load("toric:8")
    with pytest.raises(qt.InputError, match="keeps every state"):
        qt.Decoder(code, NOISE, keep=10)
    with pytest.raises(qt.InputError, match="at least 1"):
        qt.Decoder(code, NOISE, "pruned", keep=0)
    with pytest.raises(qt.TooLargeError, match="Lower --keep"), limits(max_memory="100KiB"):
        qt.Decoder(code, NOISE, "pruned")
    for method in ("dml", "ndml", "separate"):
        with pytest.raises(qt.TooLargeError, match="--decoder pruned"), limits(max_memory="1KiB"):
            qt.Decoder(qt.load("steane"), NOISE, method)
    with pytest.raises(qt.InputError, match=r"shot 1 .*probability zero"):
        errors = np.zeros((2, 2 * code.n), np.uint8)
        errors[1, 0] = 1
        decoder = qt.Decoder(code, qt.PauliChannel(0, 0, 0.1), "pruned", keep=16)
        decoder.decode_batch(commutators(errors, code.stabilizers))


@pytest.mark.parametrize("p", [0.01, 0.001, 1e-6])
def test_light_errors_that_mislead_belief_propagation(p):
    code = qt.load("gross")
    # Letter 3q + a is X, Z or Y on qubit q. A search for rare failures found these.
    rows = [[1, 67, 70, 115], [75, 84, 102, 120], [1, 67, 115, 163], [1, 16, 115, 166]]
    errors = np.zeros((len(rows), 2 * code.n), np.uint8)
    for error, row in zip(errors, rows, strict=True):
        error[[letter // 3 + code.n * (letter % 3) for letter in row]] = 1
    decoder = qt.Decoder(code, qt.Depolarizing(p), "pruned")
    corrections = decoder.decode_batch(commutators(errors, code.stabilizers))
    assert not failures(code, errors, corrections).any()
