import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.equivalence import decide
from qtgraph.equivalence.classes import class_lists
from tests.equivalence.helpers import disguised
from tests.strategies import codes, random_code, subsystem_codes


def moved_by_hand(code, permutation, letters):
    words = []
    for word in code.generators:
        image = ["I"] * code.n
        for qubit, letter in enumerate(word):
            image[permutation[qubit]] = ("I" + letters[qubit])["IXYZ".index(letter)]
        words.append("".join(image))
    return type(code)(words, n=code.n)


@given(st.one_of(codes(max_n=14), subsystem_codes(max_n=14)), st.integers(0, 999), st.booleans())
def test_a_disguise_is_seen_through(code, seed, only):
    hidden = disguised(code, seed, only)
    found = qt.find_equivalence(code, hidden, permutations_only=only)
    assert found.apply(code) == moved_by_hand(code, found.permutation, found.letters)
    assert found.apply(code).fingerprint == hidden.fingerprint
    assert not only or set(found.letters) == {"XYZ"}


def test_different_classes_are_told_apart():
    *_, found = class_lists(4, least_k=1)
    listed = list(found.codes())
    for first in listed:
        matches = [other for other in listed if qt.find_equivalence(disguised(first), other)]
        assert matches == [first]


@pytest.fixture
def no_complete_lists(monkeypatch):
    """Let every labelling that needs a proof be refused, as for a large dense code."""

    def label(n, rows, colours, budget, lister):
        if lister is decide.essential_words:
            raise qt.TooLargeError("Refused.")
        return real(n, rows, colours, budget, lister)

    real = decide.label_group
    monkeypatch.setattr(decide, "label_group", label)


@pytest.mark.parametrize("name", ["bicycle-30", "residue-13"])
def test_a_map_is_found_without_complete_lists(no_complete_lists, name):
    code = qt.load(name)
    hidden = disguised(code)
    assert qt.find_equivalence(code, hidden).apply(code).fingerprint == hidden.fingerprint


def test_invariants_prove_no_without_complete_lists(no_complete_lists):
    assert "light checks" in decide.compare(qt.load("toric:4"), qt.load("toric:2,8"), False)
    assert "CSS" in decide.compare(qt.load("surface:5"), qt.load("twisted-toric-25"), False)
    split = qt.StabilizerCode(["I" * qubit + "Z" + "I" * (24 - qubit) for qubit in range(24)])
    assert "direct sums" in decide.compare(qt.load("surface:5"), split, False)


def test_the_commands(cli):
    found = cli("equivalent", "surface:3", "xzzx:3", "--json").json
    moved = moved_by_hand(qt.load("surface:3"), found["permutation"], found["letters"])
    assert found["equivalent"] and moved.fingerprint == qt.load("xzzx:3").fingerprint
    run = cli("equivalent", "surface:3", "xzzx:3", "--permutations-only")
    assert run.status == 0 and "not equivalent under qubit permutations." in run.out
    assert "numbers of qubits differ: 7 and 9" in cli("equivalent", "steane", "shor").out
    group = cli("symmetry", "bacon-shor:3", "--json").json
    assert group["size"] == 72
    assert "XYZ -> YXZ on 0" in cli("symmetry", "Z,I").out


def test_undecided_is_status_3(cli, tmp_path):
    for seed in (0, 1):
        rng = random.Random(seed)
        rows = [rng.getrandbits(240) for _ in range(120)]
        code = qt.SubsystemCode.from_rows(120, rows)
        (tmp_path / f"{seed}.txt").write_text("\n".join(code.generators))
    run = cli("equivalent", "0.txt", "1.txt", "--gauge", "--max-seconds", 0.2, "--json")
    assert run.status == 3 and '"equivalent": null' in run.out and "undecided" in run.err


def test_bad_maps_are_refused():
    with pytest.raises(qt.InputError, match="permutation"):
        qt.Equivalence((0, 0), ("XYZ", "XYZ"))
    with pytest.raises(qt.InputError, match="letters"):
        qt.Equivalence((0,), ("XXZ",))
    with pytest.raises(qt.InputError, match="acts on 1 qubits"):
        qt.Equivalence((0,), ("XYZ",)).apply(random_code(random.Random(0), 2, 1))


@pytest.mark.parametrize("only", [False, True])
def test_a_shuffle_of_heavy_checks_needs_no_light_words(monkeypatch, only):
    monkeypatch.delattr(decide, "label_group")
    rng = random.Random(0)
    first, second = ("+".join(f"x^{e}" for e in rng.sample(range(101), 14)) for _ in "ab")
    code = qt.load(f"bicycle:101,1,{first},{second}")
    letters = ["XYZ" if only else "".join(rng.sample("XYZ", 3)) for _ in range(code.n)]
    moved = moved_by_hand(code, rng.sample(range(code.n), code.n), letters)
    shuffled = qt.StabilizerCode(rng.sample(moved.generators, len(moved.rows)))
    found = qt.find_equivalence(code, shuffled, permutations_only=only)
    assert moved_by_hand(code, found.permutation, found.letters).gauge_rows == shuffled.gauge_rows
    assert not only or set(found.letters) == {"XYZ"}
