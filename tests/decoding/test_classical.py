"""Classical codes, and the likeliest faults of a model, against brute force."""

import math
import random
from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.codes.classical import ClassicalCode


def by_syndrome(checks, logicals, ps):
    """Map each syndrome to each class's error probabilities. Without logicals, a word is one."""
    table = defaultdict(lambda: defaultdict(list))
    for error in product((0, 1), repeat=len(ps)):
        chance = math.prod(p if bit else 1 - p for p, bit in zip(ps, error, strict=True))
        table[tuple(checks @ error & 1)][class_of(logicals, error)].append(chance)
    return table


def class_of(logicals, error):
    return tuple(error if logicals is None else logicals @ error & 1)


def random_case(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 6
    checks, logicals = (rng.integers(0, 2, (rng.integers(1, most), n)) for most in (n + 1, 3))
    return checks, logicals, rng.uniform(0.01, 0.7, n).tolist()


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from(["dml", "ndml", "pruned"]))
def test_decoders_choose_the_likeliest(seed, has_logicals, method):
    checks, logicals, ps = random_case(seed)
    logicals = logicals if has_logicals else None
    decoder = qt.Decoder(ClassicalCode(checks, logicals), qt.PerQubit(ps), method)
    table, measure = by_syndrome(checks, logicals, ps), max if method == "ndml" else sum
    errors = decoder.decode_batch(list(table), likeliest=True)
    for (syndrome, classes), error in zip(table.items(), errors, strict=True):
        assert tuple(checks @ error & 1) == syndrome
        chosen = classes[class_of(logicals, error)]
        assert measure(chosen) == pytest.approx(max(map(measure, classes.values())))
        sums = decoder.cosets(syndrome).probabilities.values()
        assert sorted(sums) == pytest.approx(sorted(map(sum, classes.values())))


@pytest.mark.parametrize("keep", [None, 4096])
def test_the_golay_code_corrects_three_flips(keep):
    code = qt.load("classical:golay24")
    decoder = qt.Decoder(code, qt.Depolarizing(0.01), "pruned" if keep else "dml", keep=keep)
    for seed in range(20):
        flipped = random.Random(seed).sample(range(24), 3)
        error = "".join("01"[bit in flipped] for bit in range(24))
        assert decoder.decode(code.syndrome(error)) == error


def test_simulating_the_hamming_code():
    run = qt.simulate(qt.load("classical:hamming3"), qt.Depolarizing(0.1), shots=20_000, seed=1)
    low, high = run.interval(0.9999)
    assert low < 1 - 0.9**7 - 0.7 * 0.9**6 < high


def test_what_a_classical_code_does_not_take():
    code = ClassicalCode([[1, 1]])
    with pytest.raises(qt.InputError, match="only bit flips"):
        qt.Decoder(code, qt.Biased(0.1, 10))
    with pytest.raises(qt.InputError, match="For a classical code, choose dml, ndml or pruned"):
        qt.Decoder(code, qt.Depolarizing(0.1), "separate")


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_likeliest_faults_of_a_model(seed):
    stim = pytest.importorskip("stim")
    checks, logicals, ps = random_case(seed)
    # Faults with the same effect would be merged, and one with none left out.
    effects = np.unique(np.vstack([checks, logicals]), axis=1)[:, ::-1]
    effects = effects[:, effects.any(axis=0)]
    checks, logicals, ps = effects[: len(checks)], effects[len(checks) :], ps[: effects.shape[1]]
    names = np.array(
        [f"D{i}" for i in range(len(checks))] + [f"L{i}" for i in range(len(logicals))]
    )
    lines = [f"error({p}) {' '.join(names[one > 0])}" for p, one in zip(ps, effects.T, strict=True)]
    lines += [f"detector {names[len(checks) - 1]}", f"logical_observable {names[-1]}"]
    decoder = qt.DemDecoder(stim.DetectorErrorModel("\n".join(lines)), "ndml")
    table = by_syndrome(checks, None, ps) if ps else {(0,) * len(checks): {(): [1]}}
    found = zip(decoder.likeliest_faults([*table]), decoder.decode_batch([*table]), strict=True)
    for sets, (faults, flips) in zip(table.values(), found, strict=True):
        error = np.array([fault in faults for fault in range(len(ps))], int)
        assert sets[tuple(error)] == pytest.approx(max(sets.values()))
        assert tuple(flips) == tuple(logicals @ error & 1)


def test_the_commands(cli, tmp_path):
    shot = cli("decode", "classical:110/011,100", "--p", 0.1, "--syndrome", 10, "--json").json
    assert (shot["correction"], shot["confidence"]) == ("100", pytest.approx(0.9))
    shot = cli("decode", "classical:hamming3", "--p", 0.1, "--syndrome", 101, "--json").json
    assert (shot["correction"], shot["cosets"]) == ("0000100", None)
    words = "classical:110/011,100", "--p", "1/10", "--json"
    assert cli("decode", *words, "--syndrome", 10, "--exact").json["confidence"] == "9/10"
    assert cli("simulate", *words, "--shots", 10).json[0]["exact"] == "7/250"
    (row,) = cli("simulate", words[0], "--p", 1e-6, "--rare", "--seed", 1, "--json").json
    assert [1e12 * row[key] for key in ("first_term", "rate")] == pytest.approx([3, 3], rel=0.2)
    pytest.importorskip("stim")
    faults = ["0.02) D0 L0", "0.1) D0 D1", "0.1) D1 D2", "0.05) D2", "0.01) D1 D3", "0.2) D3"]
    (model := tmp_path / "m.dem").write_text("".join(f"error({line}\n" for line in faults))
    shot = cli("decode", model, "--decoder", "ndml", "--syndrome", 1011, "--json").json
    assert (shot["faults"], shot["observables"]) == ([1, 2, 5], "0")
