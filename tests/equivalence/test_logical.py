import math
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.algebra import gf2, pauli
from qtgraph.equivalence import stabilizer_chain
from qtgraph.equivalence.gates import gate_names
from qtgraph.equivalence.logical import logical_action
from tests.equivalence.helpers import disguised
from tests.strategies import codes, subsystem_codes

any_code = st.one_of(codes(max_n=6), subsystem_codes(max_n=5))
CUBE = "XXXXXXXX,ZZZZZZZZ,ZZZZIIII,ZZIIZZII,ZIZIZIZI"


def listed(matrices, size, most=3000):
    """Multiply the matrices until nothing new appears, or there are too many."""
    found = [np.eye(size, dtype=int)]
    seen = {found[0].tobytes()}
    for member in found:
        for matrix in matrices:
            if (
                new := member @ np.reshape(matrix, (size, size)).astype(int) % 2
            ).tobytes() not in seen:
                seen.add(new.tobytes())
                found.append(new)
        if len(found) > most:
            return None
    return len(found)


@given(any_code, st.booleans())
def test_the_matrices_and_their_group_against_brute_force(code, only):
    action = logical_action(code, permutations_only=only)
    basis = [pauli.parse(word) for word in action.logical_operators]
    stabilizers = gf2.Basis(code.stabilizer_rows)
    for found, matrix in zip(action.generators, action.matrices, strict=True):
        for word, row in zip(action.logical_operators, matrix, strict=True):
            expected = gf2.combine(basis, sum(bit << place for place, bit in enumerate(row)))
            assert pauli.parse(found.apply(word)) ^ expected in stabilizers
    size = listed(action.matrices, 2 * code.k, 500)
    assert action.logical_size == size if size else action.logical_size > 500


@pytest.mark.parametrize("name", ["shor", "four-qubit", "iceberg:6", "toric:3", CUBE])
def test_the_size_is_proved_even_if_the_random_maps_mislead(monkeypatch, name):
    code, real = qt.load(name), stabilizer_chain._random_maps

    def identities_first(generators):
        yield from [np.arange(3 * code.n)] * 20
        yield from real(generators)

    expected = logical_action(code).logical_size
    monkeypatch.setattr(stabilizer_chain, "_random_maps", identities_first)
    assert logical_action(code).logical_size == expected


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("steane", 6),
        ("five-qubit", 6),
        ("bicycle-72", 864),
        ("gross", 144),
        ("hamming:5", 9_999_360 * 6),
        ("iceberg:20", 6 * math.factorial(20)),
        ("repetition:200", 2),
        ("concatenated:iceberg:6,steane", 6 * math.factorial(6)),
    ],
)
def test_known_numbers_of_gates(name, size):
    assert logical_action(qt.load(name)).logical_size == size
    if size < 1000:
        assert logical_action(disguised(qt.load(name))).logical_size == size


@given(any_code, st.integers(0, 99))
def test_a_circuit_does_its_map_and_keeps_the_code_space(code, seed):
    stim = pytest.importorskip("stim")
    group, rng = qt.automorphisms(code), random.Random(seed)
    found = qt.Equivalence(tuple(range(code.n)), ("XYZ",) * code.n)
    for generator in rng.choices(group.generators, k=4) if group.generators else ():
        found = found.then(generator)
    tableau = stim.Tableau.from_circuit(stim.Circuit(found.circuit(code)))
    for qubit, letter in product(range(code.n), "XZ"):
        word = "I" * qubit + letter + "I" * (code.n - qubit - 1)
        assert str(tableau(stim.PauliString(word)))[1:].replace("_", "I") == found.apply(word)
    signed = qt.StabilizerCode.from_rows(code.n, code.check_rows).to_stim()
    members = {str(stim.PauliString(code.n))}
    for generator in signed:
        members |= {str(stim.PauliString(member) * generator) for member in members}
    assert all(str(tableau(generator)) in members for generator in signed)


@pytest.mark.parametrize("k", [1, 2])
def test_every_name_is_stims_gate(k):
    stim = pytest.importorskip("stim")
    assert len(gate_names(k)) == (6, 720)[k - 1]
    for rows, name in gate_names(k).items():
        gates = [gate + " 0" * (k == 1) for gate in name.split(", ") if gate != "identity"]
        tableau = stim.Tableau.from_circuit(stim.Circuit("\n".join([f"I {k - 1}", *gates])))
        images = [out(qubit) for qubit in range(k) for out in (tableau.x_output, tableau.z_output)]
        assert rows == tuple(pauli.parse(str(image)[1:].replace("_", "I")) for image in images)


def test_names_follow_the_basis():
    code = qt.load("four-qubit")
    pairs = [("XXII", "ZIZI"), ("XIXI", "ZZII")]
    action = logical_action(code, permutations_only=True, logical_operators=pairs)
    assert action.logical_operators == ("XXII", "XIXI", "ZIZI", "ZZII")
    swapped = {
        found.permutation: gate for found, gate in zip(action.generators, action.gates, strict=True)
    }
    expected = {(0, 2, 1, 3): "SWAP 0 1", (0, 1, 3, 2): "CX 1 0", (1, 0, 2, 3): "CX 1 0"}
    assert swapped == expected


@given(any_code, st.integers(0, 99))
def test_maps_compose_and_invert(code, seed):
    second, third = disguised(code, seed), disguised(code, seed + 1)
    one, other = qt.find_equivalence(code, second), qt.find_equivalence(second, third)
    assert one.then(other).apply(code) == other.apply(one.apply(code))
    assert one.inverse().apply(one.apply(code)) == code
    assert tuple(map(one.apply, code.generators)) == one.apply(code).generators


@pytest.mark.parametrize(
    ("basis", "message"),
    [
        (["XXII", "ZIZI"], "needs 4 logical operators, not 2"),
        (["XXII", "XIXI", "ZIZI", "ZZI"], "Z1 has 3 letters"),
        (["XXII", "XIXI", "ZZII", "ZIZI"], r"X0 \(XXII\) must commute with Z1"),
        (["XXXX", "XIXI", "ZIZI", "ZZII"], "must anticommute with Z0"),
        (["XIII", "XIXI", "ZIZI", "ZZII"], "commute with generator 2 of the code"),
    ],
)
def test_a_wrong_basis_is_refused(basis, message):
    with pytest.raises(qt.InputError, match=message):
        logical_action(qt.StabilizerCode(["XXXX", "ZZZZ"]), logical_operators=basis)


def test_wrong_uses_of_a_map_are_refused():
    swap = qt.Equivalence((1, 0), ("XYZ", "XYZ"))
    with pytest.raises(qt.InputError, match="the operator has 3"):
        swap.apply("XXX")
    with pytest.raises(qt.InputError, match="the other has 1"):
        swap.then(qt.Equivalence((0,), ("XYZ",)))
    with pytest.raises(qt.InputError, match="to itself"):
        swap.circuit(qt.StabilizerCode(["XZ"]))


def test_the_command(cli, tmp_path):
    found = cli("symmetry", CUBE, "--permutations-only", "--logical", "--json", "-o", "gates").json
    assert (found["size"], found["logical_size"], len(found["logical_operators"])) == (1344, 168, 6)
    assert listed([generator["logical"] for generator in found["generators"]], 6) == 168
    assert len(list((tmp_path / "gates").iterdir())) == len(found["generators"])
    run = cli("symmetry", "ZZI,IZZ", "--permutations-only", "-o", "gates")
    assert "generator-2.stim is left from another run" in run.err
    run = cli("symmetry", "steane", "--logical-operators", "XXXXXXX,ZZZZZZZ")
    assert "X0 = XXXXXXX" in run.out and "up to Paulis: 6" in run.out
    assert "is a file" in cli("symmetry", "steane", "-o", "gates/generator-0.stim").err
