"""The candidates and their kernel, against the general search and against plain enumeration."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.store.query.listing import class_key
from qtgraph.workflows.screening.kernel import dimensions, narrow_distances
from qtgraph.workflows.screening.spaces import spaces

SPACES = [
    *spaces("bicycle", [18, 30, 48, 72], 6, ()),
    *spaces("bicycle", [24, 70], 5, ()),
    *spaces("bicycle", [28], 8, ()),
    *spaces("two-block", [], 6, ["A4", "C7:C3@2", "D6", "S3xC3"]),
    *spaces("two-block", [], 7, ["S4", "D7"]),
    *spaces("lifted", [39, 91], 5, ()),
    *spaces("lifted", [72], 6, ()),
]


@settings(max_examples=120)
@given(st.sampled_from(SPACES), st.integers(0, 2**32))
def test_dimensions_and_distances(space, seed):
    candidates = space.draw(np.random.default_rng(seed), 30)
    ks = dimensions(space.pattern, candidates)
    assert qt.load(space.name(candidates[0])).k == ks[0]
    for candidate, k in list(zip(candidates[ks > 0], ks[ks > 0], strict=True))[:1]:
        code = qt.load(space.name(candidate))
        d = qt.distance(code)
        assert (code.n, code.k) == (space.n, k)

        def bounds(nodes, sets, wanted=(1, code.n), candidate=candidate):
            found = narrow_distances(
                space.pattern, candidate[None], np.array([wanted]), nodes, sets
            )
            return found[0].tolist()

        # With no information sets, a missed branch would show as too high a distance.
        assert bounds(10**8, 0) == bounds(10**8, 99) == [d, d]
        assert bounds(10**8, 99, (d + 1, 99))[1] == d
        for nodes in (1, 2, 3, 10, 50, 300, 5000):
            lower, upper = bounds(nodes, 99)
            assert lower <= d <= upper


@pytest.mark.parametrize(
    "space", [s for s in SPACES if s.family != "lifted" and s.n <= 48], ids=repr
)
def test_a_representative_is_equivalent(space):
    for candidate in space.draw(np.random.default_rng(0), 4):
        codes = (qt.load(space.name(one)) for one in (candidate, space.representative(candidate)))
        assert class_key(next(codes)) == class_key(next(codes))


@pytest.mark.parametrize(
    ("family", "n", "weight", "groups"),
    [("bicycle", 18, 6, ()), ("bicycle", 24, 5, ()), ("two-block", 0, 6, ["S3", "D4", "A4"])],
)
def test_the_batches_hold_every_representative(family, n, weight, groups):
    for space in spaces(family, [n] * bool(n), weight, groups):
        others = range(1, space.group.order)
        sets = ([(0, *rest) for rest in combinations(others, t - 1)] for t in space.shape)
        every = {space.representative(np.array(a + b)) for a, b in product(*sets)}
        listed = [
            space.representative(one)
            for index in range(space.batches)
            for one in space.batch(index)
        ]
        assert set(listed) == every and len(listed) < 2 * len(every)


@pytest.mark.parametrize(("group", "count"), [("C12", 4), ("C6xC6", 288), ("D4", 8), ("A4", 24)])
def test_the_number_of_automorphisms(group, count):
    assert len(spaces("two-block", [], 6, [group])[0].automorphisms) == count


def test_a_draw_is_uniform_over_distinct_terms():
    (space,) = spaces("bicycle", [10], 6, ())
    drawn = space.draw(np.random.default_rng(0), 30_000)[:, 3:]
    rows, counts = np.unique(drawn, axis=0, return_counts=True)
    assert list(map(tuple, rows)) == list(permutations(range(5), 3))
    assert 400 < counts.min() < counts.max() < 600


def test_all_base_matrices_are_listed():
    (space,) = spaces("lifted", [13 * 17], 5, ())
    names = [space.name(one) for index in range(space.batches) for one in space.batch(index)]
    assert sorted(names) == sorted(
        f"lifted:17,0.0.0/0.{a}.{b}" for a in range(17) for b in range(17)
    )
