import pytest
from hypothesis import given

from qtgraph import load, profile
from tests import brute
from tests.reference import REFERENCE, SMALL
from tests.strategies import codes, subsystem_codes


@pytest.mark.parametrize("name", SMALL)
def test_reference(name):
    code = load(name)
    assert set(code.kinds) == set(REFERENCE[name]["profiles"])
    for kind, expected in REFERENCE[name]["profiles"].items():
        sizes = profile(code, kind)
        assert {"vertices": list(sizes.vertices), "edges": list(sizes.edges)} == expected


@pytest.mark.parametrize("name", ["surface:5", "surface:7", "surface:9"])
def test_surface_codes_row_by_row(name):
    assert profile(load(name)).total_edges == REFERENCE[name]["multigoal_edges_row_by_row"]


@given(codes(max_n=4) | subsystem_codes(max_n=4))
def test_a_layer_has_a_vertex_for_each_distinct_future(code):
    gauge = brute.group(code.generators, code.n)
    tagged = [(w, min(brute.coset(w, gauge))) for w in brute.group(code.normalizer, code.n)]
    for depth, vertices in enumerate(profile(code).vertices):
        futures = {}
        for word, coset in tagged:
            futures.setdefault(word[:depth], set()).add((word[depth:], coset))
        assert len(set(map(frozenset, futures.values()))) == vertices
