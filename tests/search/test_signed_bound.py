"""The bound is held to its definition, and to the lightest completion found by brute force."""

import random

import numpy as np
import pytest

from qtgraph.codes.problem import Problem
from qtgraph.search.clusters import ClusterSearch
from qtgraph.search.short_lanes import LANES
from qtgraph.search.signed_bound import UNIT, empty_batch, find_bounds


def bounded(columns, check_count, clusters, sweeps):
    """Return the batch of some clusters, each given by its free letters and violated checks."""
    checks = ClusterSearch(Problem.from_columns(columns, [1] * len(columns), check_count)).tables[0]
    batch = empty_batch(checks, check_count, sweeps)
    for lane, (free, violated) in enumerate(clusters):
        batch.free[free] |= np.uint32(1 << lane)
        batch.violated[violated] |= np.uint32(1 << lane)
    if batch.sweeps:
        find_bounds(checks, batch)
    return batch, checks


def random_clusters(rng, size, check_count, degrees):
    """Each cluster can be completed, as its syndrome is that of some free letters."""
    columns = [
        tuple(sorted(rng.sample(range(check_count), rng.choice(degrees)))) for _ in range(size)
    ]
    clusters, share = [], rng.choice([0.3, 0.8, 1])
    for _ in range(LANES):
        free, violated = [a for a in range(size) if rng.random() < share], set()
        for letter in rng.sample(free, rng.randint(0, len(free))):
            violated ^= {*columns[letter]}
        clusters.append((free, sorted(violated)))
    return columns, clusters


def test_no_completion_is_lighter_than_the_bound():
    tight = 0
    for seed in range(60):
        rng = random.Random(seed)
        count = rng.randint(5, 18)
        columns, clusters = random_clusters(rng, 12, count, rng.choice([[2, 3], range(6)]))
        batch, _ = bounded(columns, count, clusters, rng.choice([1, 9, 30]))
        for lane, (free, violated) in enumerate(clusters):
            sums = np.zeros(1, np.int64)
            for letter in free:
                sums = np.append(sums, sums ^ sum(1 << check for check in columns[letter]))
            least = np.bitwise_count(np.flatnonzero(sums == sum(1 << c for c in violated))).min()
            assert batch.bounds[0, lane] <= UNIT * int(least), seed
            tight += least > 2 and batch.bounds[0, lane] > UNIT * (int(least) - 1)
    assert tight > 300


@pytest.mark.parametrize("degrees", [[1, 2], [3, 5], [2, 16], [16]])
@pytest.mark.parametrize("check_count", [40, 3000])
def test_the_charges_add_up_and_prove_the_bound_in_exact_integers(degrees, check_count):
    """With many checks most have one letter, which gives the largest charges and sums."""
    columns, clusters = random_clusters(random.Random(0), 400, check_count, degrees)
    batch, checks = bounded(columns, check_count, clusters, 9)
    letters = np.repeat(np.arange(400), np.diff(checks.starts))
    for lane, (free, violated) in enumerate(clusters):
        used = np.isin(letters, free)
        charges, of_check = batch.charges[used, lane].astype(int), checks.values[used]
        assert (np.bincount(letters[used], charges, 400)[free] == UNIT).all()
        assert np.abs(charges).max() <= 53 * UNIT
        odd = np.bincount([*of_check[charges < 0], *violated], minlength=check_count) % 2
        smallest = np.full(check_count, 8 * UNIT)
        np.minimum.at(smallest, of_check, np.abs(charges))
        assert batch.bounds[0, lane] == charges[charges < 0].sum() + smallest @ odd


def test_a_letter_with_too_many_checks_switches_the_bound_off():
    assert [bounded([tuple(range(n))], n, [], 9)[0].sweeps for n in (16, 17)] == [9, 0]
