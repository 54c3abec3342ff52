import random
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtgraph.codes.families.registry import family_code
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Cost
from qtgraph.trellis.order import best_known_order, find_order, good_order, improve_order
from qtgraph.trellis.ordering.anneal import anneal
from qtgraph.trellis.profile import profile
from qtgraph.workflows.load import load
from tests.reference import REFERENCE, SMALL
from tests.strategies import codes, disguised


@pytest.mark.parametrize("name", SMALL)
def test_reference_optima(name):
    code = load(name)
    found = find_order(code)
    assert found.optimal
    assert found.edges_before == sum(REFERENCE[name]["profiles"]["multigoal"]["edges"])
    assert found.edges_after == REFERENCE[name]["fewest_multigoal_edges_over_all_orders"]
    assert profile(code.permuted(found.order)).total_edges == found.edges_after


@settings(max_examples=25)
@given(codes(), st.data())
def test_both_searches_against_every_order(code, data):
    joint = code.joint(data.draw(st.sampled_from(code.kinds)))
    fewest = min(profile(joint.permuted(o)).total_edges for o in permutations(range(code.n)))
    assert find_order(joint).edges_after == fewest
    annealed = anneal(joint, range(code.n), 20_000, 4, seed=0)
    assert profile(joint.permuted(annealed)).total_edges == fewest


@pytest.mark.parametrize("name", ["surface:9", "toric:6", "colour-666:9", "colour-488:9"])
def test_a_disguised_lattice_comes_back(name):
    code = family_code(name)
    hidden = disguised(code, random.Random(4))
    # A job of fixed cost buys a fixed amount of search, however slow this machine is.
    order, sizes = good_order(hidden.joint(), lambda _: Cost(0, 8 * 10**9))
    assert profile(hidden.permuted(order)) == sizes
    assert sizes.total_edges <= 4 * profile(code).total_edges


def test_an_order_that_fits_is_not_given_up_for_fewer_edges():
    joint = load("reed-muller-15").joint()
    given = profile(joint)
    assert good_order(joint, lambda _: Cost(0, 10**9))[1].total_edges < given.total_edges
    _, sizes = good_order(joint, lambda sizes: Cost(0 if sizes == given else 1 << 60, 10**9))
    assert sizes == given


def test_a_known_order_is_used_without_a_search():
    code = family_code("surface:7")
    shuffle = random.Random(5).sample(range(49), 49)
    known = [[shuffle.index(qubit) for qubit in range(49)], [1, 0]]
    found = improve_order(code.permuted(shuffle), "multigoal", known, seconds=0)
    assert (found.edges_after, found.optimal) == (39364, False)


@pytest.mark.parametrize("seconds", [-1, float("nan"), float("inf")])
def test_bad_budget(seconds):
    with pytest.raises(InputError, match="must be finite"):
        find_order(load("steane"), seconds=seconds)


@pytest.mark.parametrize("name", ["five-qubit", "reed-muller-15"])
def test_a_record_gets_the_optimum_of_a_small_code(name):
    code = load(name)
    order, sizes, optimal = best_known_order(code.joint())
    assert optimal and sizes == profile(code.permuted(order))
    assert sizes.total_edges == find_order(code).edges_after


def test_a_record_gets_a_narrow_order_of_the_gross_code():
    code = load("gross")
    order, sizes, optimal = best_known_order(code.joint())
    assert not optimal and sizes == profile(code.permuted(order))
    assert sizes.width <= 72
