"""The methods that prove a bound in pieces, with no search for witnesses to hide a lost piece."""

import json
import random
from collections import defaultdict
from dataclasses import replace

import pytest

import qtgraph as qt
from qtgraph.codes.problem import Problem
from qtgraph.distances import brouwer_zimmermann, clusters
from qtgraph.distances.brouwer_zimmermann import BrouwerZimmermann
from qtgraph.distances.clusters import Clusters
from qtgraph.distances.method import Bounds, Settings
from qtgraph.runtime.workers import Workers
from qtgraph.search.brouwer_zimmermann import plan
from qtgraph.search.brouwer_zimmermann.collisions import Collisions
from qtgraph.search.symmetry import find_symmetries
from tests.search.needles import needle
from tests.search.problems import code_problems
from tests.search.test_brouwer_zimmermann import planted

WORKERS = Workers(lambda: 3, lambda run, task, _: run(task), lambda result: result)
SETTINGS = [Settings(), Settings(repeatable=True), Settings(workers=WORKERS)]
METHODS = pytest.mark.parametrize("kind", [Clusters, BrouwerZimmermann])


@pytest.fixture(autouse=True)
def many_pieces(monkeypatch):
    """Let small problems take the routes of large ones."""
    monkeypatch.setattr(clusters, "_TELLING_NANOSECONDS", 1)
    monkeypatch.setattr(clusters, "_SHORTEST_SHARED_NANOSECONDS", 1)
    monkeypatch.setattr(clusters, "_SHORTEST_REMOTE_NANOSECONDS", 0)
    monkeypatch.setattr(brouwer_zimmermann, "_SHORTEST_REMOTE_NANOSECONDS", 0)
    monkeypatch.setattr(brouwer_zimmermann, "_SHARE_NANOSECONDS", 3e3)
    monkeypatch.setattr(plan, "_CACHED_ENTRIES", 2)
    monkeypatch.setattr(plan, "_PIECE_NANOSECONDS", 2e3)
    plan.plan.cache_clear()
    yield
    plan.plan.cache_clear()


def case(kind, seed):
    """Return a problem, its symmetries and its distance. It takes the method several turns."""
    if kind is Clusters:
        return needle(seed)[:3]
    period = 1 + (seed % 4 == 1)
    return *planted(random.Random(seed), 1, 100, 9, 36 // period, period), 9


def started(kind, problem, symmetries, distance, settings=SETTINGS[1], state=None):
    """Set a method to the one weight that matters. If it misses the words, it proves too much."""
    bounds = Bounds(problem, settings)
    bounds.prepared.symmetries, bounds.ceiling = symmetries, distance + 1
    bounds.prove(distance, "brute force")
    method = kind(bounds)
    if state:
        method.restore(json.loads(json.dumps(state)))
    return method


def finished(method, work=1e9):
    while method.bounds.lower < method.bounds.target:
        method.advance(work)
    return method.bounds.lower


def states_before_the_word(method, work):
    states = []
    while not method.bounds.witness:
        states.append(method.state())
        method.advance(work)
    return [state for state in states if state and "level" in state]


def reordered(problem, rng):
    """Return the same code, with its checks in another order."""
    checks = rng.sample(problem.check_rows, len(problem.check_rows))
    return Problem.from_rows(problem.n, problem.alphabet, checks, problem.logical_rows)


@pytest.mark.parametrize(
    ("kind", "count"),
    [
        (Clusters, 60),
        (BrouwerZimmermann, 12),
        pytest.param(Clusters, 300, marks=pytest.mark.slow),
        pytest.param(BrouwerZimmermann, 150, marks=pytest.mark.slow),
    ],
)
def test_no_share_of_a_weight_is_lost(kind, count):
    for seed in range(count):
        given = case(kind, seed)
        method = started(kind, *given, SETTINGS[seed % 3])
        if kind is Clusters:
            method.advance(1)
            method._sweeps = seed % 2 * 9
        assert finished(method, random.Random(seed).choice([1, 3e4, 1e9])) == given[-1], seed


@METHODS
def test_a_search_goes_on_from_its_state_and_not_from_that_of_reordered_checks(kind):
    resumed = 0
    for seed in range(30 if kind is Clusters else 14):
        problem, symmetries, distance = given = case(kind, seed)
        for state in states_before_the_word(started(kind, *given), 1)[-1:]:
            method = started(kind, *given, state=state)
            assert json.dumps(method.state()) == json.dumps(state)
            assert finished(method) == distance, seed
            other = reordered(problem, random.Random(seed))
            assert finished(started(kind, other, symmetries, distance, state=state)) == distance
            resumed += 1
    assert resumed >= 8


@METHODS
def test_a_state_is_bound_to_all_that_its_pieces_depend_on(kind):
    problem, symmetries, distance = next(
        given
        for given in (case(kind, seed) for seed in range(1, 100, 2))
        if given[1]
        and len(given[0].logical_rows) > 1
        and states_before_the_word(started(kind, *given), 1)
    )
    state = states_before_the_word(started(kind, problem, symmetries, distance), 1)[-1]

    def is_taken(problem, symmetries, state):
        return "level" in (started(kind, problem, symmetries, distance, state=state).state() or ())

    assert is_taken(problem, symmetries, state)
    assert not is_taken(problem, (), state)
    assert not is_taken(reordered(problem, random.Random(0)), symmetries, state)
    assert not is_taken(
        replace(problem, classes=[c & 1 for c in problem.classes]), symmetries, state
    )
    unbound = {key: value for key, value in state.items() if key not in ("tree", "pieces")}
    assert not is_taken(problem, symmetries, unbound)


def test_pieces_that_were_searched_below_a_lost_witness_are_not_trusted():
    problem, _, distance = case(BrouwerZimmermann, 0)
    word = min(problem.joint.coset_rows, key=problem.weight)
    method, again = (started(BrouwerZimmermann, problem, (), distance - 1) for _ in range(2))
    method.bounds.offer(word)
    while not (state := method.state()):
        method.advance(1)
    again.restore(state)
    assert not again.state()
    again.bounds.offer(word)
    again.restore(state)
    assert again.state() == state


class Receipt:
    """Stands for True. Its pieces count as searched only once the method has looked at it."""

    def __init__(self, searched, pieces):
        self.searched, self.pieces = searched, pieces

    def __bool__(self):
        self.searched += self.pieces
        return True


@pytest.mark.parametrize("seed", range(6))
def test_brouwer_zimmermann_runs_each_piece_of_each_pass_from_each_start(seed, monkeypatch):
    """A word is often met from several starts, so here the pieces themselves are counted."""
    ran, layouts = defaultdict(list), set()

    class Counted(Collisions):
        def __init__(self, circle, weight, blocks, start, one):
            super().__init__(circle, weight, blocks, start, one)
            self.ran = ran[start, one]
            layouts.add(blocks // circle.period)

        def run(self, start, stop, below):
            outcome = super().run(start, stop, below)
            assert outcome.complete
            return outcome._replace(complete=Receipt(self.ran, range(start, stop)))

    monkeypatch.setattr(brouwer_zimmermann, "Collisions", Counted)
    brouwer_zimmermann._received.cache_clear()
    problem, symmetries, distance = case(BrouwerZimmermann, seed)
    method = started(BrouwerZimmermann, problem, symmetries, distance - 1, SETTINGS[seed % 3])
    assert finished(method, 1e9 if seed % 2 else 1) == distance
    brouwer_zimmermann._received.cache_clear()
    [starts] = layouts
    assert all(sorted(pieces) == list(range(one.pieces)) for (_, one), pieces in ran.items())
    assert max(one.pieces for _, one in ran) > 2
    for start in range(starts):
        *first, last = (one for at, one in ran if at == start)
        assert [one.left for one in first] == [last.left - 1] * bool(
            last.left
        ) and not last.allow_shorter


def test_the_signed_bound_is_taken_up_where_it_wins_and_kept_in_the_state():
    problem = code_problems(qt.load("bicycle-360"))[0]
    given = problem, find_symmetries(problem), 12
    method = started(Clusters, *given)
    method.bounds.ceiling = 20
    assert finished(method) == 20 and method._sweeps
    assert started(Clusters, *given, state=method.state())._sweeps
