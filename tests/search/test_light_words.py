"""Light checks and light stabilizers may change the generators, and never (C, C')."""

import random
from dataclasses import replace

from qtgraph.algebra import gf2
from qtgraph.codes.problem import Problem
from qtgraph.search.light_checks import with_light_checks
from qtgraph.search.light_stabilizers import with_light_stabilizers
from qtgraph.workflows.load import load
from tests.search.problems import code_problems, logical_words, random_problem


def test_the_code_stays_the_same():
    for seed in range(80):
        problem = random_problem(random.Random(seed), 12)
        lighter = with_light_checks(problem, 5, seed)
        assert gf2.rref(lighter.check_rows) == gf2.rref(problem.check_rows)
        assert gf2.rref(lighter.stabilizers) == gf2.rref(problem.stabilizers)
        assert logical_words(lighter) == logical_words(problem)


def test_all_the_checks_of_a_bicycle_code_come_back_from_its_echelon_form():
    code = load("gross")
    hidden = code_problems(code.from_rows(code.n, code.gauge_rows))[0]
    assert max(map(hidden.weight, hidden.check_rows)) > 20
    found, given = with_light_checks(hidden, 96), code_problems(code)[0]
    assert set(found.check_rows) == set(given.check_rows)
    assert set(found.stabilizers) == set(given.stabilizers)


def test_the_triangles_and_squares_of_a_graph_are_its_stabilizers():
    # A square with a roof, and a second triangle that flips the observable.
    edges = [(0, 1), (1, 2), (2, 3), (0, 3), (2, 4), (3, 4), (0, 5), (1, 5)]
    problem = Problem.from_columns(edges, [0] * 7 + [1])
    assert with_light_stabilizers(problem).stabilizers == [0b110100, 0b1111]


def test_light_stabilizers_are_words_of_the_subgroup():
    seen = 0
    for seed in range(80):
        given = random_problem(random.Random(seed))
        found = with_light_stabilizers(replace(given, stabilizers=())).stabilizers
        assert all(given.joint.goal_of(word) == 0 for word in found)
        seen += len(found)
    assert seen > 20
