import random
from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.algebra import gf2
from qtgraph.equivalence import fixed_qubits
from tests.equivalence.helpers import disguised

LETTERS = ["".join(images) for images in permutations("XYZ")]


def by_brute_force(first, second):
    maps = (qt.Equivalence(tuple(range(first.n)), c) for c in product(LETTERS, repeat=first.n))
    return any(found.apply(first).gauge_rows == second.gauge_rows for found in maps)


def renamed(code, rng):
    return qt.Equivalence(tuple(range(code.n)), tuple(rng.choices(LETTERS, k=code.n))).apply(code)


def graph_state(n, edges):
    rows = [1 << 2 * qubit for qubit in range(n)]
    for one, other in edges:
        rows[one] ^= 2 << 2 * other
        rows[other] ^= 2 << 2 * one
    return qt.StabilizerCode.from_rows(n, rows)


def any_group(rng, n):
    """Often disconnected, and seldom abelian."""
    letters = rng.choice(["IXYZ", "IIXZ", "IIIZ", "IIIIXYZ"])
    return qt.SubsystemCode(
        ["".join(rng.choices(letters, k=n)) for _ in range(rng.randint(1, n + 2))]
    )


@given(st.integers(0, 2**32))
def test_against_brute_force(seed):
    rng = random.Random(seed)
    first = any_group(rng, rng.choice([2, 3, 3, 3, 4]))
    second = disguised(first, seed)
    found = qt.find_equivalence(first, second, fixed_qubits=True)
    assert (found is not None) == by_brute_force(first, second)
    if found:
        assert found.permutation == tuple(range(first.n))
        assert found.apply(first).gauge_rows == second.gauge_rows


@given(st.integers(0, 2**32))
def test_no_choice_has_to_be_taken_back(seed):
    rng = random.Random(seed)
    first = any_group(rng, rng.randint(5, 16))
    second = renamed(first, rng)
    assert (
        qt.find_equivalence(first, second, fixed_qubits=True).apply(first).gauge_rows
        == second.gauge_rows
    )


def test_the_graph_states_on_four_qubits_form_18_orbits():
    pairs, orbits = [(a, b) for a in range(4) for b in range(a)], []
    for chosen in range(64):
        state = graph_state(4, [pairs[index] for index in gf2.set_bits(chosen)])
        if not any(qt.find_equivalence(state, other, fixed_qubits=True) for other in orbits):
            orbits.append(state)
    assert len(orbits) == 18


@pytest.mark.parametrize("seed", range(6))
def test_too_few_equations_do_not_change_the_answer(monkeypatch, seed):
    real = fixed_qubits.sampled_solutions

    def with_a_false_member(n, *arguments):
        spaces = real(n, *arguments)
        # This matrix is invertible on qubit 0 alone, and would lead the choice astray.
        yield [1 | 1 << 3 * n, *next(spaces)]
        yield from spaces

    monkeypatch.setattr(fixed_qubits, "sampled_solutions", with_a_false_member)
    first = qt.load("five-qubit")
    second = renamed(first, random.Random(seed))
    assert (
        qt.find_equivalence(first, second, fixed_qubits=True).apply(first).gauge_rows
        == second.gauge_rows
    )


def test_a_star_and_a_complete_graph_on_200_qubits():
    star = graph_state(200, [(7, qubit) for qubit in range(200) if qubit != 7])
    complete = graph_state(200, [(a, b) for a in range(200) for b in range(a)])
    path = graph_state(200, [(qubit, qubit + 1) for qubit in range(199)])
    assert qt.find_equivalence(star, complete, fixed_qubits=True)
    assert not qt.find_equivalence(star, path, fixed_qubits=True)


def test_the_command(cli):
    paths = "XZIII,ZXZII,IZXZI,IIZXZ,IIIZX", "XIZII,IXZZI,ZZXII,IZIXZ,IIIZX"
    assert cli("equivalent", *paths, "--json").json["equivalent"]
    assert (
        "not equivalent under local Cliffords alone"
        in cli("equivalent", *paths, "--fixed-qubits").out
    )
    with pytest.raises(qt.InputError, match="Choose one"):
        qt.find_equivalence(*map(qt.load, paths), fixed_qubits=True, permutations_only=True)
