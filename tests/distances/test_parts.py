"""Restrictions to one letter or observable, and classical codes, against brute force."""

import random
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.distances.distance import narrow
from qtgraph.distances.method import NoLogicalError, Settings
from qtgraph.distances.registry import DISTANCE_METHODS
from qtgraph.distances.scheduler import Search
from qtgraph.search.prepared import prepare
from tests import brute
from tests.strategies import codes, subsystem_codes

FINDERS = frozenset(name for name, kind in DISTANCE_METHODS.items() if not kind.proves)


def proved_without_witnesses(prepared):
    search = Search(prepared.parts, Settings(exclude=FINDERS))
    search.run(1e10)
    return search.lower


def lightest(words, blank):
    least = min((len(word) - word.count(blank) for word in words), default=None)
    return least, sorted(word for word in words if len(word) - word.count(blank) == least)


def check_restriction(code, only, words, blank):
    least, expected = lightest(words, blank)
    if least is None:
        with pytest.raises(qt.InputError, match=r"No "):
            qt.distance(code, only=only)
        return None
    assert qt.distance(code, only=only) == least
    assert proved_without_witnesses(prepare(code).only(only)) == least
    assert qt.distance_witness(code, only=only) in expected
    assert qt.distance_witnesses(code, only=only) == expected
    assert qt.distance_count(code, only=only).count == len(expected)
    return least


@given(codes(max_n=7) | subsystem_codes())
def test_each_letter(code):
    harmless = brute.group(code.generators if code.k else (), code.n)
    expected = {}
    for letter in "XYZ":
        words = map("".join, product(f"I{letter}", repeat=code.n))
        silent = {word for word in words if not any(brute.syndrome(code.stabilizers, word))}
        expected[letter] = check_restriction(code, letter, silent - harmless, "I")
    found = {name: part and part.lower for name, part in qt.distance_parts(code).items()}
    assert found == {name: expected[name] for name in ("XZ" if code.is_css else "XYZ")}


@given(st.integers(0, 2**32))
def test_a_classical_code_and_each_of_its_logicals(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 9)
    checks, logicals = (
        [[rng.randint(0, 1) for _ in range(n)] for _ in range(rng.randint(1, most))]
        for most in (n, 3)
    )

    def flips(rows, word):
        return any(sum(a * b for a, b in zip(row, word, strict=True)) % 2 for row in rows)

    def spelt(test):
        words = (word for word in product((0, 1), repeat=n) if not flips(checks, word))
        return ["".join(map(str, word)) for word in words if test(word)]

    plain, code = qt.ClassicalCode(checks), qt.ClassicalCode(checks, logicals)
    assert 2**plain.k == len(spelt(any)) + 1
    check_restriction(plain, None, spelt(any), "0")
    check_restriction(code, None, spelt(lambda word: flips(logicals, word)), "0")
    for index, row in enumerate(logicals):
        check_restriction(code, f"L{index}", spelt(lambda word, row=row: flips([row], word)), "0")


def test_the_second_half_starts_from_the_first_only_if_they_are_isomorphic(monkeypatch):
    def search(part, _seconds):
        starts.append(part.distance)
        part.find_symmetries()
        return narrow(part)

    from qtgraph.distances.parts import narrow_parts

    for name, distances, copied in (("gross", [12, 12], True), ("reed-muller-15", [7, 3], False)):
        starts, code = [], qt.load(name)
        parts = narrow_parts(prepare(code), None, search)
        assert [part.lower for part in parts.values()] == distances
        assert (starts[1] is not None) == copied
        assert set(parts["Z"].witness) == {"I", "Z"}
        assert not any(code.syndrome(parts["Z"].witness))


@pytest.mark.parametrize(("bound", "answer"), [(1, True), (9, True), (12, True), (13, False)])
def test_at_least_stops_once_it_is_decided(cli, bound, answer):
    found = cli("distance", "gross", "--at-least", bound, "--json").json
    assert found["at_least"] is answer
    assert found["lower"] <= min(12, bound + 1) <= found["upper"]
    assert found["exact"] == (bound == 12)


def test_at_least_is_open_if_the_time_runs_out(cli):
    assert (
        cli("distance", "gross", "--at-least", 9, "--seconds", 0, "--json").json["at_least"] is None
    )


def test_the_command_says_where_no_operator_exists(cli):
    parts = cli("distance", "XXI,IXX,XII", "--each", "--json").json["parts"]
    assert (parts["X"]["distance"], parts["Z"]["exists"], parts["Z"]["upper"]) == (1, False, None)
    assert "No stabilizer is made of Z alone" in cli("distance", "XX,XI", "--only", "Z").out
    assert "Choose X, Y or Z" in cli("distance", "steane", "--only", "L0").err
    assert "no logical is declared" in cli("distance", "classical:110/011", "--only", "L0").err
    with pytest.raises(NoLogicalError):
        qt.distance(qt.ClassicalCode([[1]]))


def test_the_three_dimensional_toric_code():
    size, cells = 4, list(product(range(4), repeat=3))

    def edges(*pairs):
        places = {3 * cells.index(tuple(c % size for c in cell)) + axis for cell, axis in pairs}
        return [int(place in places) for place in range(3 * size**3)]

    def step(cell, axis, by):
        return [c + by * (index == axis) for index, c in enumerate(cell)]

    stars = [edges(*((step(c, a, by), a) for a in range(3) for by in (0, -1))) for c in cells]
    faces = [
        edges((c, a), (c, b), (step(c, a, 1), b), (step(c, b, 1), a))
        for c in cells
        for a, b in ((0, 1), (0, 2), (1, 2))
    ]
    parts = qt.distance_parts(qt.StabilizerCode.from_css(stars, faces))
    assert [(part.lower, part.upper) for part in parts.values()] == [(16, 16), (4, 4)]
