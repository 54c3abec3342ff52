"""A missed word would give a wrong lower bound, so most problems here have one lightest word."""

import json
import random
from itertools import combinations

import pytest

import qtgraph as qt
from qtgraph.algebra import gf2, pauli
from qtgraph.codes.problem import Problem
from qtgraph.distances.brouwer_zimmermann import BrouwerZimmermann
from qtgraph.distances.method import Bounds, Settings
from qtgraph.runtime.workers import Workers
from qtgraph.search.brouwer_zimmermann import collisions
from qtgraph.search.brouwer_zimmermann.circle import Circle
from qtgraph.search.brouwer_zimmermann.plan import Pass
from qtgraph.search.symmetry import is_isomorphism
from qtgraph.sweep.lightest import lightest_word
from tests.random_problems import least_weight, random_problem
from tests.search.problems import code_problems
from tests.strategies import random_code


def sizes(quick, thorough):
    return pytest.mark.parametrize("count", [quick, pytest.param(thorough, marks=pytest.mark.slow)])


def planted(rng, bits, n, weight, rows, period=1, linear=False):
    """Return a problem with a word of this weight, and a checked symmetry of this period."""

    def turned(word):
        step = bits * n // period
        return (word << step | word >> bits * n - step) & (1 << bits * n) - 1

    def scaled(word):
        x, z = pauli.split(word, n)
        return pauli.join(z, x ^ z)

    light = sum(rng.randrange(1, 1 << bits) << bits * at for at in rng.sample(range(n), weight))
    words = []
    for word in [light] + [rng.getrandbits(bits * n) for _ in range(rows)]:
        for _ in range(period):
            words += [word, scaled(word)] if linear else [word]
            word = turned(word)
    checks, units = gf2.nullspace(words, bits * n), [1 << bit for bit in range(bits * n)]
    problem = Problem.from_rows(n, "IXZY" if bits == 2 else "01", checks, units)
    size = n * problem.letters
    turn = [(letter + size // period) % size for letter in range(size)]
    assert is_isomorphism(problem, problem, turn)
    return problem, [turn]


def any_passes(rng, circle, weight, blocks, start):
    """Return a valid plan with every choice made at random."""
    earliest = circle.earliest(weight, blocks)
    free = circle.form(start, blocks).free_after(circle.problem.bits)
    size = rng.choice([size for size, at in enumerate(earliest) if free[at] <= 5][:3])
    reach = rng.choice([at for at in range(earliest[size] + 1) if free[at] <= 5])
    left = rng.randint(max(0, size - 3), min(size, 3))
    passes = [(earliest[size], reach, left, size - left, False)]
    passes += [(reach, reach, left - 1, 0, True)] if left else []
    return [
        Pass(
            *p, rng.randint(0, p[2]), rng.randint(0, p[3]), *map(rng.randint, (0, 1, 0), (3, 2, 8))
        )
        for p in passes
    ]


def lightest_found(rng, circle, weight):
    problem, least = circle.problem, circle.problem.n + 1
    blocks = rng.choice([*circle.block_counts(weight), circle.period * rng.randint(1, 3)])
    for start in range(blocks // circle.period):
        for one in any_passes(rng, circle, weight, blocks, start):
            # A pass whose table is far too small gives up, and says so.
            for tried in (one, one._replace(table_bits=16)):
                lists = collisions.Collisions(circle, weight, blocks, start, tried)
                word, _, complete = lists.run(0, one.pieces, problem.n + 1)
                if complete:
                    break
            assert complete and (not word or problem.is_logical(word))
            least = min(least, problem.weight(word) or least)
    return least


def solve(problem, symmetries=(), settings=None, resumed=False):
    bounds = Bounds(problem, settings or Settings())
    bounds.prepared.symmetries = symmetries
    method = BrouwerZimmermann(bounds)
    while bounds.lower < bounds.target:
        assert method.forecast(bounds.lower + 1) < 1e12
        method.advance(1 if resumed else 1e9)
        if resumed and (state := method.state()):
            method = BrouwerZimmermann(bounds)
            method.restore(json.loads(json.dumps(state)))
    return bounds


def test_every_support_has_a_start():
    for n, weight, blocks in [(11, 4, 5), (12, 4, 4), (12, 5, 3), (10, 3, 10), (7, 6, 9)]:
        earliest = Circle(None, tuple(range(n))).earliest(weight, blocks)
        starts = [block * n // blocks for block in range(blocks)]
        for size in (weight - 1, weight):
            for support in combinations(range(n), size):
                seen = (sorted((at - start) % n for at in support) for start in starts)
                assert any(all(map(int.__ge__, letters, earliest)) for letters in seen)


@sizes(60, 1000)
def test_any_plan_finds_a_planted_word(count):
    rng = random.Random(count)
    for _ in range(count):
        bits, period, weight = rng.choice([1, 2]), rng.choice([1, 1, 2, 3, 6]), rng.randint(1, 6)
        linear, n = bits == 2 and rng.random() < 0.3, rng.choice([18, 24, 30]) * (3 - bits)
        rows = rng.randint(0, n * bits // 4) // period // (1 + linear)
        problem, symmetries = planted(rng, bits, n, weight, rows, period, linear)
        circle = Circle.of(problem, symmetries)
        assert circle.period >= period and circle.is_linear >= linear
        assert lightest_found(rng, circle, weight) <= weight


@sizes(60, 1000)
def test_any_plan_agrees_with_brute_force(count):
    rng = random.Random(count)
    for _ in range(count):
        problem = random_problem(rng, rng.choice([1, 2]))
        if (truth := least_weight(problem)) <= 6:
            assert (
                lightest_found(rng, Circle.of(problem), min(6, truth + rng.randrange(2))) == truth
            )


@sizes(30, 200)
def test_the_method_agrees_with_brute_force(count):
    rng = random.Random(count)
    for _ in range(count):
        problem = random_problem(rng, rng.choice([1, 2]))
        bounds = solve(problem)
        assert bounds.lower == bounds.upper == least_weight(problem)


@sizes(10, 60)
def test_the_method_agrees_with_the_trellis(count):
    rng = random.Random(count)
    for _ in range(count):
        n = rng.randint(8, 18)
        problem = code_problems(random_code(rng, n, rng.randint(0, 3), css=rng.random() < 0.3))[0]
        assert solve(problem).lower == problem.weight(lightest_word(problem.joint))


@sizes(2, 6)
def test_a_word_in_a_large_code_is_found_after_each_piece_is_resumed(count):
    rng = random.Random(count)
    for turn in range(count):
        shape = (2, 70, 11, 66) if turn % 2 else (1, 150, 13, 70)
        assert solve(planted(rng, *shape)[0], resumed=True).lower <= shape[2]


def test_pieces_on_workers(monkeypatch):
    monkeypatch.setattr("qtgraph.distances.brouwer_zimmermann._SHORTEST_REMOTE_NANOSECONDS", 0)
    sent = []
    workers = Workers(lambda: 2, lambda run, task, _: sent.append(task) or run(task), lambda r: r)
    problem, _ = planted(random.Random(1), 1, 150, 12, 70)
    assert solve(problem, settings=Settings(workers=workers)).lower == 12 and sent


def test_a_piece_that_is_given_up_proves_nothing(monkeypatch):
    monkeypatch.setattr(collisions, "_LONGEST_PIECE", -1)
    bounds = Bounds(code_problems(qt.load("steane"))[0], Settings())
    method = BrouwerZimmermann(bounds)
    while method.forecast(2) < float("inf"):
        method.advance(1e9)
    assert bounds.lower == 1


def test_idle_qubits_are_left_off_the_circle():
    five = [word + "II" for word in qt.load("five-qubit").generators]
    [problem] = code_problems(qt.StabilizerCode([*five, "IIIIIYI", "IIIIIIZ"]))
    assert sorted(Circle.of(problem).order) == [0, 1, 2, 3, 4]
    assert solve(problem).lower == 3
