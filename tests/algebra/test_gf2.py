from hypothesis import given
from hypothesis import strategies as st

from qtgraph.algebra import gf2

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
