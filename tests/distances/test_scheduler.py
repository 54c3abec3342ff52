"""Each method on its own and all together, and searches that are cut short and taken up again."""

import json
import random

import pytest

from qtgraph.codes.problem import Problem
from qtgraph.distances.method import ContradictionError, Settings
from qtgraph.distances.registry import DISTANCE_METHODS
from qtgraph.distances.scheduler import Search
from qtgraph.workflows.load import load
from tests.search.problems import code_problems, random_bicycle, random_problem, true_distance

GENERAL = ["clusters", "trellis", "pruned-trellis", "enumerators"]


@pytest.mark.parametrize("only", [None, *GENERAL])
def test_a_method_without_a_first_witness_against_brute_force(only):
    for seed in range(25):
        rng = random.Random(seed)
        problem = random_problem(rng, 16) if seed % 2 else random_bicycle(rng, 9)
        distance = true_distance(problem)
        # Without the methods that find words, no witness can hide a bound that is too high.
        finders = frozenset(name for name, kind in DISTANCE_METHODS.items() if not kind.proves)
        search = Search([problem], Settings(only, finders))
        search.run(1e10)
        assert search.lower == distance, seed
        assert search.upper in (distance, problem.n + 1)


def test_a_problem_without_a_logical_word_ends():
    search = Search([Problem.from_columns([(0,), (0,), (1,)], [1, 1, 1])])
    search.run(1e10)
    assert search.finished
    assert not search.best.witness


def test_words_and_bounds_are_checked():
    (bounds,) = Search([Problem.from_columns([(0,), (0,), (0,)], [1, 0, 0])]).bounds
    for word in (0b001, 0b110):
        with pytest.raises(AssertionError, match="not a logical operator"):
            bounds.offer(word)
    bounds.offer(0b011)
    with pytest.raises(ContradictionError, match="weight 2 contradicts the lower bound 3"):
        bounds.prove(3, "clusters")


def test_one_half_serves_from_the_start_only_if_checks_and_gauge_are_the_same():
    lopsided = load("XXXX,ZZZZ,XXII,ZIZI", gauge=True)
    for code, needed in ((load("colour-666:5"), 1), (load("surface:3"), 2), (lopsided, 2)):
        assert len(Search(code_problems(code)).preparation.needed) == needed


def test_one_half_serves_for_both_only_if_they_are_isomorphic():
    for name, needed in (("gross", 1), ("surface:3,5", 2), ("reed-muller-15", 2)):
        search = Search(code_problems(load(name)))
        search.preparation.advance()
        assert len(search.preparation.needed) == needed


def test_a_search_that_is_saved_after_every_turn_loses_no_work():
    settings = Settings("clusters", frozenset(["information-sets"]), repeatable=True)
    problems = code_problems(load("bicycle-360"))

    def start():
        search = Search(problems, settings)
        search.ceiling = 20
        search.preparation.advance()
        return search

    whole = start()
    whole.run(1e10)
    search, spent, unfinished = start(), 0, 0
    for _ in range(60):
        spent += search.advance(3e6) + search.advance(3e6)
        state = json.loads(json.dumps(search.state()))
        unfinished += "level" in state["methods"]["clusters 0"]
        search = start()
        search.restore(state)
        if search.finished:
            break
    assert (search.lower, whole.lower) == (20, 20)
    assert unfinished >= 2
    assert spent < 1.5 * whole.spent


def test_a_state_of_another_problem_is_ignored():
    first, second = (Search(code_problems(load(name))) for name in ("golay", "steane"))
    first.run(1e10)
    second.restore(first.state())
    assert (first.lower, second.lower) == (7, 1)
