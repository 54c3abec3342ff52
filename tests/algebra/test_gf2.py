import random
from functools import reduce
from operator import and_

from hypothesis import given
from hypothesis import strategies as st

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.elimination import eliminated
from qtgraph.workflows.load import load

WIDTH = 6
matrices = st.lists(st.integers(0, 2**WIDTH - 1), max_size=7)


def products(rows, vector):
    return sum((row & vector).bit_count() % 2 << index for index, row in enumerate(rows))


@given(matrices, st.randoms(use_true_random=False))
def test_the_reduced_form_depends_on_the_span_alone(rows, rng):
    words = gf2.span(rows)
    reduced = gf2.rref(rows)
    assert sorted(gf2.span(reduced)) == sorted(set(words))
    assert gf2.rref(rng.sample(words, len(words))) == reduced


@given(matrices)
def test_nullspace(rows):
    orthogonal = [vector for vector in range(2**WIDTH) if not products(rows, vector)]
    assert sorted(gf2.span(gf2.nullspace(rows, WIDTH))) == orthogonal


@given(matrices)
def test_transpose(rows):
    assert gf2.transpose(rows, WIDTH) == [products(rows, 1 << column) for column in range(WIDTH)]


@given(matrices)
def test_every_right_hand_side_is_solved_or_ruled_out(rows):
    solutions, relations = gf2.solve_all(rows, WIDTH)
    reachable = {products(rows, vector) for vector in range(2**WIDTH)}
    for side in range(2 ** len(rows)):
        assert (side in reachable) == (not products(relations, side))
        assert (side in reachable) == (products(rows, gf2.combine(solutions, side)) == side)


def plain_echelon(rows):
    """Return each row in its place in the reduced echelon form, one pivot at a time."""
    rows = list(rows)
    for index in range(len(rows)):
        pivot = rows[index] & -rows[index]
        rows = [r ^ rows[index] if r & pivot and at != index else r for at, r in enumerate(rows)]
    return rows


@given(st.integers(0, 2**32), st.integers(1, 90), st.integers(1, 200), st.integers(1, 5))
def test_the_kernel_eliminates_as_the_plain_method_does(seed, height, width, sparseness):
    rng = random.Random(seed)
    rows = [
        reduce(and_, (rng.getrandbits(width) for _ in range(sparseness))) for _ in range(height)
    ]
    rows += [rng.choice(rows) ^ rng.choice(rows) for _ in range(5)]
    rng.shuffle(rows)
    found, expected = eliminated(rows), plain_echelon(rows)
    assert sorted(found) == sorted(expected)
    assert [*map(bool, found)] == [*map(bool, expected)]


def test_large_matrices_give_the_same_by_every_route(monkeypatch):
    rng = random.Random(1)
    rows = [rng.getrandbits(1300) for _ in range(850)]
    rows[5:5] = [rows[800] ^ rows[2], 0]

    def results():
        return gf2.rref(rows), gf2.extend_basis(rows[:3], rows), gf2.nullspace(rows, 1300)

    found = results()
    monkeypatch.setattr(gf2, "_FEW_ROWS", 10**6)
    assert found == results()
    assert (len(found[0]), len(found[1]), len(found[2])) == (850, 847, 450)
    assert not any((row & word).bit_count() & 1 for row in rows[::9] for word in found[2])
    columns = gf2.transpose(rows, 1300)
    assert all(columns[j] >> i & 1 == rows[i] >> j & 1 for i in (0, 77, 851) for j in range(1300))
    assert gf2.transpose(columns, len(rows)) == rows


def test_long_words_split_and_join_as_short_ones_do(monkeypatch):
    rng = random.Random(2)
    word, code = rng.getrandbits(6002), load("surface:23,24")
    halves, rows = pauli.split(word, 3001), (code.gauge_rows, code.logical_rows)
    assert pauli.join(*halves) == word
    assert [*gf2.set_bits(word)] == [bit for bit in range(6002) if word >> bit & 1]
    monkeypatch.setattr(pauli, "_LONG", 10**6)
    code = load("surface:23,24")
    assert (pauli.split(word, 3001), (code.gauge_rows, code.logical_rows)) == (halves, rows)
