"""A wrong lower bound shows in no witness, so each rule is held to answers found without it."""

import pickle
import random
from dataclasses import replace
from functools import reduce
from operator import xor

import numpy as np
import pytest

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.families.registry import family_code
from qtgraph.codes.problem import Problem
from qtgraph.search.cluster_kernel import explore
from qtgraph.search.cluster_state import DEPTH, PATH, STOP
from qtgraph.search.clusters import ClusterSearch, Rules, deal
from qtgraph.search.short_lanes import LANES
from qtgraph.search.signed_bound import empty_batch
from qtgraph.search.symmetry import find_symmetries
from tests.search.needles import Needle, needle
from tests.search.problems import (
    code_problems,
    random_bicycle,
    random_problem,
    random_quasi_cyclic,
    true_distance,
)

NONE = Rules(shares=False, halves=False, ties=False, images=False, tabled=0)
ALONE = [
    replace(NONE, shares=True),
    replace(NONE, halves=True),
    replace(NONE, halves=True, ties=True),
    replace(NONE, images=True),
    replace(NONE, tabled=3),
]


def lightest(search, weight, sweeps=0):
    word, unfinished = 0, search.whole(weight)
    while not word and len(unfinished):
        word, unfinished, _ = search.run(weight, unfinished, 1e12, sweeps)
    return word


def check_rules(seed, choices):
    rng = random.Random(seed)
    problem = (random_problem, random_bicycle, random_quasi_cyclic)[seed % 3](rng)
    distance, symmetries = true_distance(problem), find_symmetries(problem)
    if distance * problem.bits > 10:
        return
    for rules, group in choices(rng, symmetries):
        search = ClusterSearch(problem, group, rules)
        word = lightest(search, distance)
        assert problem.is_logical(word), (seed, rules, bool(group))
        assert problem.weight(word) == distance
        assert problem.is_logical(lightest(search, min(distance + 1, problem.n)))
        assert distance == 1 or not lightest(search, distance - 1)
    assert problem.parity in (None, distance % 2)


def test_the_rules_together_and_one_alone():
    def choices(rng, group):
        return [(Rules(tabled=2), group), (Rules(), ()), (rng.choice(ALONE), group)]

    for seed in range(600):
        check_rules(seed, choices)


@pytest.mark.slow
def test_each_rule_alone_and_all_together_with_and_without_symmetry():
    def choices(_, symmetries):
        groups = [symmetries, ()] if symmetries else [()]
        return [(rules, group) for rules in (NONE, *ALONE, Rules(tabled=3)) for group in groups]

    for seed in range(600, 4600):
        check_rules(seed, choices)


def letters_to(search, weight, branches):
    """Return the letters that these branches choose, one at each depth."""
    pieces = np.zeros((1 + LANES, PATH + weight + 1), np.int32)
    pieces[0, DEPTH], pieces[0, STOP] = len(branches) - 1, branches[-1] + 1
    pieces[0, PATH : PATH + len(branches)] = branches
    batch = empty_batch(search.tables.checks, search.problem.check_count, 0)
    return set(explore(search.tables, batch, weight, pieces, 1, 0)[0][: len(branches)].tolist())


def shuffled(found, rng):
    """Renumber the positions and the checks, which gives another tree."""
    problem, each = found.problem, found.problem.letters
    order = rng.sample(range(problem.n), problem.n)
    checks, logicals, stabilizers, words = (
        pauli.permute(rows, order, problem.bits)
        for rows in (problem.check_rows, problem.logical_rows, problem.stabilizers, found.words)
    )
    old = [each * t + letter for t in order for letter in range(each)]
    symmetries = [np.argsort(old)[np.take(one, old)].tolist() for one in found.symmetries]
    rng.shuffle(checks)
    problem = Problem.from_rows(problem.n, problem.alphabet, checks, logicals, stabilizers)
    return Needle(problem, symmetries, found.distance, words)


@pytest.mark.parametrize("count", [600, pytest.param(2400, marks=pytest.mark.slow)])
def test_no_branch_that_leads_to_a_lightest_word_is_left(count):
    """This is far sharper than finding some word, as the first such branch must give one."""
    for seed in range(count):
        rng = random.Random(seed)
        problem, symmetries, weight, words = shuffled(needle(seed // 4), rng)
        search = ClusterSearch(problem, symmetries, rng.choice([Rules(), Rules(), *ALONE[1:]]))
        word, (last, *_), _ = search.run(weight, search.whole(weight), 1e12)
        assert word in words, seed
        path = last[PATH:].tolist()
        supports = [set(problem.letters_of(word)) for word in words]
        for depth in range(weight):
            for earlier in range(path[depth]):
                letters = letters_to(search, weight, [*path[:depth], earlier])
                assert not any(letters <= support for support in supports), seed


@pytest.mark.parametrize("count", [300, pytest.param(2400, marks=pytest.mark.slow)])
def test_the_signed_bound_alone_and_with_the_rules(count):
    for seed in range(count):
        rng = random.Random(seed)
        problem, symmetries, weight, words = shuffled(needle(seed // 4), rng)
        search = ClusterSearch(problem, symmetries, rng.choice([NONE, Rules(), Rules(), *ALONE]))
        assert lightest(search, weight, rng.choice([1, 9])) in words, seed


def test_no_lane_of_a_full_batch_is_lost():
    """One word is planted among dense columns, so the tree is wide and the bound cuts little."""
    for seed in range(120):
        rng = random.Random(seed)
        columns = [sum(1 << check for check in rng.sample(range(36), 5)) for _ in range(70)]
        planted = reduce(xor, rng.sample(columns, 6))
        if planted.bit_count() <= 16:
            columns = [tuple(gf2.set_bits(column)) for column in (planted, *columns)]
            problem = Problem.from_columns(columns, [1] + [0] * 70, 36)
            assert problem.is_logical(lightest(ClusterSearch(problem, (), NONE), 7, 1)), seed


def test_the_signed_bound_shortens_a_long_search():
    problem = code_problems(family_code("bicycle:12,12,x^3+y^2+y^7,y^3+x+x^2"))[0]
    search = ClusterSearch(problem, find_symmetries(problem))
    quick, slow = (search.run(16, search.whole(16), 1e12, sweeps) for sweeps in (9, 0))
    assert not len(quick.unfinished) and 2 * quick.nanoseconds < slow.nanoseconds


@pytest.mark.parametrize("rules", [rules for rules in ALONE if rules.halves == rules.ties])
def test_each_rule_shortens_the_search(rules):
    problem = code_problems(family_code("bicycle:12,6,x^3+y+y^2,y^3+x+x^2"))[0]
    symmetries = find_symmetries(problem)
    searches = [ClusterSearch(problem, symmetries, chosen) for chosen in (rules, NONE)]
    quick, slow = (search.run(11, search.whole(11), 1e12).nanoseconds for search in searches)
    assert quick < slow


def test_pieces_cover_the_tree_however_they_are_cut_and_ordered():
    for seed in range(150):
        rng = random.Random(seed)
        problem = random_bicycle(rng)
        # With one logical row and no symmetry, few lightest words are left to be found.
        if seed % 2:
            rows = problem.check_rows, problem.logical_rows[:1], problem.stabilizers
            problem = Problem.from_rows(problem.n, "01", *rows)
        search = ClusterSearch(problem, find_symmetries(problem))
        search = pickle.loads(pickle.dumps(search))
        distance = true_distance(problem)
        pieces, words = search.whole(distance), set()
        while len(pieces):
            shares = deal(pieces, rng.randint(1, 6))
            word, rest, _ = search.run(distance, shares.pop(rng.randrange(len(shares))), 0)
            if word:
                words.add(word)
                rest[0, PATH + rest[0, DEPTH]] += 1
                rest = rest[int(rest[0, PATH + rest[0, DEPTH]] == rest[0, STOP]) :]
            pieces = np.concatenate([*shares, rest])
        assert lightest(search, distance) in words - {0}, seed


def test_more_logical_qubits_than_a_limb_holds():
    pairs = [0b11 << 3 * i + shift for i in range(70) for shift in (0, 1)]
    logicals = [1 << 3 * i for i in range(71)]
    problem = Problem.from_rows(212, "01", [*pairs, 0b11 << 210], logicals)
    assert lightest(ClusterSearch(problem), 2) == 0b11 << 210
