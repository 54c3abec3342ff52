"""Enumerators of classical codes and of models."""

import random
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.algebra import gf2
from qtgraph.codes.classical import ClassicalCode
from qtgraph.enumerators import binary, groups
from qtgraph.enumerators.binary import groups_of
from qtgraph.errors import InputError


def zero_on(rows, words):
    return [word for word in words if not any((word & row).bit_count() & 1 for row in rows)]


def by_weight(words, top):
    return tuple(sum(word.bit_count() == weight for word in words) for weight in range(top + 1))


@given(st.integers(0, 2**32).map(random.Random), st.none() | st.integers(0, 5), st.booleans())
def test_classical_codes_against_brute_force(rng, max_weight, search):
    n = rng.randint(1, 10)
    checks = [rng.getrandbits(n) for _ in range(rng.randint(0, n))]
    logicals = rng.choice([None, [rng.getrandbits(n) for _ in range(rng.randint(0, 3))]])
    code, words = ClassicalCode.from_rows(n, checks, logicals), zero_on(checks, range(1 << n))
    harmless = zero_on(logicals or (), words)
    expected = {None: words, "dual": set(gf2.span(checks))}
    if logicals is not None:
        expected |= {"harmless": harmless, "logical": set(words) - set(harmless)}
    top = n if max_weight is None else min(n, max_weight)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(groups, "_QUICK_NANOSECONDS", 0 if search else 10**9)
        for of, members in expected.items():
            found = qt.weight_enumerator(code, of, max_weight=max_weight)
            assert (found.counts, found.size) == (by_weight(members, top), len(members))
    jobs = groups_of(code)
    for of in set(jobs.names) - {"logical"}:
        job = jobs.job(jobs.joint(of), of)
        for trial in [*job.search_trials(), job.sweep_trial(range(n))]:
            found = [*trial.finish(top)[0], *[0] * top][: top + 1]
            assert tuple(found) == by_weight(expected.get(of, words), top)
    error = rng.getrandbits(n)
    syndrome = [(row & error).bit_count() & 1 for row in checks]
    cosets = qt.coset_enumerators(code, syndrome, max_weight=max_weight)
    assert len(cosets) * len(harmless) == len(words)
    for word, found in cosets.items():
        assert list(code.syndrome(word)) == syndrome
        assert found.counts == by_weight([int(word[::-1], 2) ^ each for each in harmless], top)


def test_the_golay_code(cli):
    found = cli("enumerate", "classical:golay24", "--json").json
    assert found["code"][::4] == found["dual"][::4] == [1, 0, 759, 2576, 759, 0, 1]
    cut = cli("enumerate", "classical:golay24", "--max-weight", 8).out
    assert "W(z) = 1 + 759 z^8 + O(z^9)" in cut
    refused = cli("enumerate", "classical:golay24", "--shadow")
    assert refused.status == 2 and "--shadow is for quantum codes" in refused.err
    with pytest.raises(InputError, match="Choose from code, dual"):
        qt.weight_enumerator(ClassicalCode([[1, 1]]), "stabilizer")


def test_a_model_counts_its_sets_of_faults(cli):
    pytest.importorskip("stim")
    Path("m.dem").write_text("error(.1) D0 L0\nerror(.1) D0 D1\nerror(.1) D1\nerror(.2) D0\n")
    assert cli("enumerate", "m.dem", "--json").json == {
        "undetected": [1, 0, 1, 2, 0],
        "harmless": [1, 0, 0, 1, 0],
        "logical": [0, 0, 1, 1, 0],
        "max_weight": 4,
    }
    assert "not for circuits" in cli("enumerate", "m.dem", "--cosets").err


def test_a_circuit_whole_and_cut_agrees_with_the_count_of_its_lightest_failures(monkeypatch):
    stim = pytest.importorskip("stim")
    circuit = stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=3, rounds=2, after_clifford_depolarization=0.01
    )
    whole, cut = (qt.weight_enumerator(circuit, "logical", max_weight=w) for w in (None, 4))
    assert whole.whole and not cut.whole and "cut at weight 4" in repr(cut)
    assert whole.counts[:5] == cut.counts
    monkeypatch.setattr(binary, "_MOST_ELIMINATED", 0)
    for of, top in product(("undetected", "logical"), (3, 20)):
        sparse = qt.weight_enumerator(circuit, of, max_weight=top)
        assert sparse.counts == qt.weight_enumerator(circuit, of).counts[: top + 1]
    assert cut.counts[:4] == (0, 0, 0, qt.distance_count(circuit).count)
