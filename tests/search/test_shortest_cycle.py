import random

import qtgraph as qt
from qtgraph.codes.problem import Problem
from qtgraph.distances.method import Bounds, Settings
from qtgraph.distances.shortest_paths import ShortestPaths
from tests.random_problems import least_weight


def random_graph(rng):
    checks = rng.randint(2, 14)
    sizes = rng.choice([[2], [1, 2, 2, 2], [0] + [1, 2, 2] * 9])
    count = rng.randint(1, checks + 5)
    columns = [tuple(sorted(rng.sample(range(checks), rng.choice(sizes)))) for _ in range(count)]
    classes = [rng.choice([0, 0, 0, 1, 1 << 70, 1 << 70 | 2]) for _ in columns]
    return Problem.from_columns(columns, classes, checks)


def test_shortest_paths_agree_with_brute_force():
    rng = random.Random(0)
    for _ in range(1000):
        problem = random_graph(rng)
        bounds = Bounds(problem, Settings())
        bounds.ceiling = rng.choice([problem.n + 1, rng.randint(1, problem.n + 1)])
        method = ShortestPaths(bounds)
        while bounds.lower < bounds.target:
            method.advance(rng.choice([1, 1e9]))
        assert bounds.lower == min(least_weight(problem), bounds.ceiling)
        assert bounds.lower in (bounds.upper, bounds.ceiling)


def test_lattice_codes():
    for name, expected in (("surface:21", 21), ("toric:14", 14)):
        bounds = qt.distance_bounds(qt.load(name), method="shortest-paths")
        assert (bounds.lower, bounds.upper) == (expected, expected)
