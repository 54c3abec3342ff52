"""Estimates of small rates, against exact ones. QTGRAPH_TEST_SEEDS=200 gives the full test."""

import math
import os
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import binom, chisquare

import qtgraph as qt
from qtgraph.decoding.rare import moves, plans, run
from qtgraph.sweep.check_graph import Links

SEEDS = int(os.environ.get("QTGRAPH_TEST_SEEDS", 3))


def model(text):
    return pytest.importorskip("stim").DetectorErrorModel(text)


def chain(length, p, more=""):
    """A repetition code, as a model."""
    lines = [f"error({p}) D{i - 1} D{i}" for i in range(1, length - 1)]
    return model("\n".join([f"error({p}) D0 L0", *lines, f"error({p}) D{length - 2}", more]))


def hidden():
    """Two rare faults cause 97% of the failures, but fewer than 1e-7 of those at high noise."""
    return chain(9, 1e-4, "error(4e-17) D20 L0\nerror(5e-17) D20")


def memory(p):
    noise = {"after_clifford_depolarization": p, "before_measure_flip_probability": p}
    generated = pytest.importorskip("stim").Circuit.generated
    return generated("repetition_code:memory", distance=4, rounds=3, **noise)


def on_code(name, noise, decoder):
    code = qt.load(name)
    return (code, noise, decoder), float(qt.failure_probability(code, decoder, noise))


def on_model(dem, as_object):
    """As an object, the optimal decoder is a black box."""
    decoder = qt.DemDecoder(dem)
    return (dem, None, decoder if as_object else "dml"), decoder.failure_probability()


CASES = {
    "odd": lambda: on_code("surface:3", qt.Depolarizing("1e-9"), "dml"),
    "even": lambda: on_code("surface:4", qt.Depolarizing("0.01"), "dml"),
    "biased": lambda: on_code("shor", qt.Biased("1e-5", 1000), "dml"),
    "logicals": lambda: on_code("toric:2", qt.Depolarizing("1e-6"), "dml"),
    "circuit": lambda: on_model(memory(1e-6), False),
    "hidden": lambda: on_model(hidden(), False),
    "odd, cooled": lambda: on_code("steane", qt.Depolarizing("1e-9"), "separate"),
    "even, cooled": lambda: on_code("surface:4", qt.Biased("1e-4", 100), "ndml"),
    "logicals, cooled": lambda: on_code("toric:2", qt.IndependentXZ("1e-7"), "ndml"),
    "circuit, cooled": lambda: on_model(memory(1e-5), True),
    "hidden, cooled": lambda: on_model(hidden(), True),
    "plain": lambda: on_code("five-qubit", qt.Depolarizing("0.01"), "ndml"),
}


@cache
def case(name):
    return CASES[name]()


def require_honest(name):
    arguments, exact = case(name)
    runs = [qt.simulate(*arguments, rare=True, seed=seed, precision=0.2) for seed in range(SEEDS)]
    missed = sum(not low <= exact <= high for low, high in (one.interval() for one in runs))
    ratios = np.array([one.rate for one in runs]) / exact
    error = math.hypot(*(one.standard_error / exact for one in runs)) / SEEDS
    print(f"{name}: {missed} of {SEEDS} missed; mean ratio {ratios.mean():.4f} +- {error:.4f}")
    assert missed <= min(binom.isf(1e-3, SEEDS, 0.05), max(SEEDS / 10, 2))
    assert abs(ratios.mean() - 1) < 4 * error
    assert all(one.doubt is None and one.standard_error <= 0.21 * one.rate for one in runs)
    return {one.method for one in runs}


@pytest.mark.parametrize("name", CASES)
def test_intervals_hold_the_exact_rate(name):
    method = "splitting" if "cooled" in name else "plain" if name == "plain" else "importance"
    assert require_honest(name) == {method}


@pytest.fixture
def no_light_words(monkeypatch):
    monkeypatch.setattr(plans.LightWords, "of", lambda *_: None)


@pytest.mark.parametrize("name", ["odd, cooled", "even, cooled", "circuit, cooled"])
def test_cooling_is_honest_by_itself(name, no_light_words):
    require_honest(name)


def test_the_first_term_exposes_a_population_that_lost_the_light_failures(no_light_words):
    # The qubits 0 to 4 are a repetition code, and the last has no check.
    code = qt.StabilizerCode(["ZZIIII", "IZZIII", "IIZZII", "IIIZZI"])
    noise = qt.PerQubit([(1e-7, 0, 0)] * 5 + [(1e-15, 0, 0)])
    found = qt.simulate(code, noise, "ndml", rare=True, seed=1)
    assert found.rate < 1e-19
    assert "at least 1e-15" in found.doubt


def test_a_single_rare_fault_that_a_decoder_gets_wrong():
    dem = chain(7, 1e-5, "error(1e-15) D10")
    best = qt.DemDecoder(dem)
    faulty = SimpleNamespace(decode_batch=lambda shots: best.decode_batch(shots) ^ shots[:, 10:])
    low, high = qt.simulate(dem, decoder=faulty, rare=True, seed=1).interval(0.9999)
    assert 0.8e-15 < low < 1e-15 < high


def test_the_moves_keep_the_distribution_of_the_noise():
    odds = np.array([[0.3, 0.1, 0.0], [1.0, 0.2, 0.5], [0.05, 0.4, 0.1]])
    columns = [(0,), (1,), (0, 1), (0, 2), (1,), (0, 1, 2), (2,), (), (2,)]
    near, random = moves.Neighbours.of(Links.of_lists(columns), 3, odds), np.ones(1, np.uint64)
    channel, rows = moves.Channel.of(odds, 2), np.full((20_000, 3), -1, np.int32)
    moves.draw_errors(channel, rows, random)
    for _ in range(40):
        changed = moves.propose(channel, near, rows, moved := np.empty_like(rows), random)
        rows[changed] = moved[: len(changed)]
    seen = Counter(map(frozenset, rows.tolist()))
    every = np.array([*product([-1, 0, 1], [-1, 3, 4, 5], [-1, 6, 7, 8])], np.int32)
    expected = len(rows) * np.exp(channel.log_probabilities(every))
    assert chisquare([seen[frozenset(row)] for row in every.tolist()], expected).pvalue > 1e-4


@pytest.mark.parametrize("decoder", ["dml", "ndml"])
def test_noise_that_cannot_fail_ends(decoder):
    for code, p in (("steane", 0), ("XX,ZZ", 0.01)):
        found = qt.simulate(qt.load(code), qt.Depolarizing(p), decoder, rare=True, seed=1)
        assert (found.rate, found.rigorous, "may be 0" in found.doubt) == (0, True, True)


@pytest.mark.slow
def test_a_seed_gives_one_result_for_any_jobs():
    for name in ("even", "odd, cooled", "plain"):
        one, two = (qt.simulate(*case(name)[0], rare=True, seed=3, jobs=jobs) for jobs in (1, 2))
        assert one == two


@pytest.mark.parametrize("rates", [[1] * 15 + [1000], np.geomspace(1e-4, 1, 8).tolist() * 4])
def test_repeats_that_disagree_are_in_doubt(monkeypatch, rates):
    def given(one):
        if one.place:
            raise run.OutOfTimeError
        return 1, (1e-9 * np.array(rates)[:, None], run.Counts(1, 1))

    monkeypatch.setattr(run, "_run_task", given)
    arguments = qt.load("steane"), qt.Depolarizing(1e-9)
    assert "disagree" in qt.simulate(*arguments, rare=True, precision=0.99).doubt


def test_the_command(cli):
    words = ["simulate", "five-qubit", "--rare", "--p", 0.1, 1e-6, "--seed", 1, "-j", 1]
    common, rare = cli(*words, "--json", "--plot", "r.svg", "--csv", "r.csv").json
    assert [(row["method"], row["rigorous"]) for row in (common, rare)] == [
        ("plain", True),
        ("importance", False),
    ]
    assert abs(rare["rate"] - rare["exact_decimal"]) < 4 * rare["standard_error"]
    assert rare["first_term"] / 1e-11 == pytest.approx(1)
    assert "exact first term" in Path("r.svg").read_text()
    assert "independent repeats" in cli(*words).out
    assert "--rare" in cli("simulate", "five-qubit", "--p", 1e-6, "--seed", 1).out
    (late,) = cli(*words[:5], "--seconds", 1e-9, "--json").json
    assert (late["rate"], late["low"], late["high"]) == (None, 0, 1)
    for wrong, message in (("--shots=9", "ends by"), ("--precision=10", "such as 0.1")):
        assert message in cli(*words, wrong).err
    assert "need --rare" in cli("simulate", "steane", "--p", 0.1, "--seconds", 1).err


def test_ctrl_c_prints_what_is_known(cli, monkeypatch):
    whole = run._run_task

    def interrupted(one):
        if one.place:
            raise KeyboardInterrupt
        return whole(one)

    monkeypatch.setattr(run, "_run_task", interrupted)
    ended = cli("simulate", "five-qubit", "--rare", "--p", 1e-6, 1e-7, "-j", 1)
    assert ended.status == 130
    assert "e-1" in ended.out
    assert "Row 1 is in doubt" in ended.out
