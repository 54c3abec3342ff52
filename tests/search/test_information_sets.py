import random

import numpy as np
import pytest

import qtgraph as qt
from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import as_words
from qtgraph.codes.families.registry import family_code
from qtgraph.codes.problem import Problem
from qtgraph.distances import information_sets
from qtgraph.distances.method import Bounds, Settings
from qtgraph.search.information_sets import InformationSetSearch, Walk
from qtgraph.search.systematic import reduce_on
from tests.random_problems import least_weight, random_problem
from tests.search.problems import code_problems


def test_the_pivots_are_the_earliest_of_each_order():
    rng = random.Random(0)
    rows = [rng.getrandbits(100) & rng.getrandbits(100) for _ in range(30)]
    rows.append(rows[0] ^ rows[1])
    matrix, pivots = as_words(rows, 100), np.full(len(rows), -1)
    for _ in range(20):
        order = rng.sample(range(100), 100)
        reduce_on(matrix, pivots, np.array(order))
        reduced = [int.from_bytes(row.tobytes(), "little") for row in matrix]
        assert gf2.rref(reduced) == gf2.rref(rows)
        columns, basis = gf2.transpose(reduced, 100), gf2.Basis()
        assert {at for at in order if basis.add(columns[at])} == set(pivots) - {-1}
        assert all(columns[at] == 1 << row for row, at in enumerate(pivots) if at >= 0)


@pytest.mark.parametrize("bits", [1, 2])
def test_walks_reach_the_distance_of_small_problems(bits):
    rng = random.Random(bits)
    for seed in range(200):
        problem = random_problem(rng, bits)
        keep = rng.choice([0, 0.5])
        walk = Walk(seed, 2e5, keep, 200, moves=0.3, grown=keep > 0 and seed % 2 == 0)
        word, _ = InformationSetSearch(problem).run(walk)
        assert problem.is_logical(word) or not word
        assert (problem.weight(word) or problem.n + 1) == least_weight(problem)


def test_grown_sets_find_a_word_that_random_sets_miss():
    """The published [[390,82,27]] code has checks of weight 16."""
    a, b = (0, 36, 84, 86, 91, 100, 139, 177), (24, 30, 82, 102, 133, 169, 175, 185)
    sides = ("+".join(f"x^{power}" for power in side) for side in (a, b))
    problem = code_problems(family_code("bicycle:195,1," + ",".join(sides)))[0]
    search = InformationSetSearch(problem)
    words = [
        [search.run(Walk(seed, 5e6, grown=grown))[0] for seed in range(30)]
        for grown in (True, False)
    ]
    assert all(map(problem.is_logical, words[0]))
    grown, plain = (min(map(problem.weight, found)) for found in words)
    assert grown == 27 < plain


def test_a_search_keeps_to_its_positions():
    problem = Problem.from_columns([(0,), (0, 1), (1,), (0, 1)], [1, 0, 0, 1])
    assert InformationSetSearch(problem, [0, 1, 2]).run(Walk(0, 1e5))[0] == 0b111
    assert InformationSetSearch(problem, [0, 1]).run(Walk(0, 1e5))[0] == 0


def test_more_logicals_than_a_limb_holds():
    problem = Problem.from_columns([(0,)] * 100, [1 << bit for bit in range(100)])
    word, _ = InformationSetSearch(problem).run(Walk(0, 1e5))
    assert problem.is_logical(word) and word.bit_count() == 2


def witness(problem, threads, start=0, turns=6):
    bounds = Bounds(problem, Settings())
    if start:
        bounds.offer(start)
    method = information_sets.InformationSets(bounds)
    with qt.limits(threads=threads):
        for _ in range(turns):
            method.advance(2e7)
    return bounds.witness


def test_the_witness_is_light_and_the_same_on_any_threads():
    problem = code_problems(qt.load("bicycle:12,12,x^3+y^2+y^7,y^3+x+x^2"))[0]
    assert witness(problem, 1) == witness(problem, 3)
    assert witness(problem, 1).bit_count() == 18


def test_a_huge_problem_is_improved_region_by_region(monkeypatch):
    monkeypatch.setattr(information_sets, "_LONGEST_ELIMINATION", 0)
    monkeypatch.setattr(information_sets, "_REGION_BITS", 60)
    problem = code_problems(qt.load("surface:11"))[0]
    start = problem.joint.coset_rows[0] ^ gf2.combine(problem.joint.subgroup_rows, 0x5A5A5A5A5A5A)
    assert problem.weight(start) > 20
    assert problem.weight(witness(problem, 1, start, turns=20)) == 11
