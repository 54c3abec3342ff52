import random
from itertools import permutations

from qtgraph.codes.families.registry import family_code
from qtgraph.codes.problem import Problem
from qtgraph.search.graph_labelling import ColouredGraph
from qtgraph.search.symmetry import (
    apply,
    find_isomorphism,
    find_symmetries,
    is_isomorphism,
    orbits,
    symmetry_nanoseconds,
)
from qtgraph.workflows.load import load
from tests.search.problems import code_problems, logical_words, random_problem


def test_each_symmetry_maps_the_logical_words_onto_themselves():
    seen = 0
    for seed in range(150):
        problem = random_problem(random.Random(seed), 10)
        words = set(logical_words(problem))
        for symmetry in find_symmetries(problem):
            assert {apply(symmetry, problem, word) for word in words} == words
            seen += 1
    assert seen > 150


def test_the_check_accepts_just_the_maps_that_keep_the_logical_words():
    for seed in range(40):
        problem = random_problem(random.Random(seed), 4)
        words = set(logical_words(problem))
        for image in permutations(range(problem.n)) if problem.bits == 1 and problem.n < 6 else ():
            keeps = {apply(image, problem, word) for word in words} == words
            assert is_isomorphism(problem, problem, image) == keeps


def test_a_symmetry_of_the_checks_alone_is_dropped():
    # Two equal rings, of which only the first is logical.
    rings = Problem.from_columns([(0,), (0,), (1,), (1,)], [1, 0, 0, 0])
    assert all({0, 2} - {*orbit} for orbit in orbits(find_symmetries(rings), 4))


def test_a_map_that_takes_a_qubit_apart_is_refused():
    free = Problem.from_rows(2, "IXZY", [], [1, 2, 4, 8])
    assert is_isomorphism(free, free, [4, 3, 5, 0, 1, 2])
    assert not is_isomorphism(free, free, [0, 3, 2, 1, 4, 5])


def test_known_groups():
    five = code_problems(load("five-qubit"))[0]
    assert max(map(len, orbits(find_symmetries(five), 15))) >= 2
    toric = code_problems(family_code("toric:4"))
    assert len(orbits(find_symmetries(toric[0]), 32)) == 1
    assert is_isomorphism(*toric, find_isomorphism(*toric))
    assert find_isomorphism(*code_problems(family_code("toric:3,4"))) is not None
    assert find_isomorphism(*code_problems(family_code("surface:3,5"))) is None


def test_interchangeable_positions_are_forecast_or_passed_over(monkeypatch):
    def parity_check(n):
        return Problem.from_columns([(0,)] * n, [1] * n)

    def ring(n):
        return Problem.from_columns(
            [sorted((i, (i + 1) % n, (i + 30) % n)) for i in range(n)], [1] * n
        )

    assert symmetry_nanoseconds(parity_check(1000)) > 5 * symmetry_nanoseconds(ring(1000))
    monkeypatch.delattr(ColouredGraph, "automorphism_generators")
    assert find_symmetries(parity_check(10_000)) == []
    assert find_isomorphism(parity_check(10_000), parity_check(10_000)) is None


def test_a_map_onto_a_problem_with_fewer_logicals_is_refused():
    both, one = (Problem.from_rows(3, "01", [0b111], rows) for rows in ([1, 2], [1]))
    assert not is_isomorphism(both, one, [0, 1, 2])
    assert not is_isomorphism(one, both, [0, 1, 2])
