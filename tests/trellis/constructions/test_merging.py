import random
from itertools import combinations, pairwise, product

import networkx as nx
import pytest

from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.limits import limits
from qtgraph.trellis.constructions.merging import merge_twins
from qtgraph.trellis.constructions.product import atomic_trellis, shannon_product
from qtgraph.trellis.constructions.trivial import trivial_trellis
from tests.presented import fewest_vertices, is_biproper, is_rectangular, presented, widths


def random_trellis(rng):
    """A reduced trellis with any edges, so that many paths may spell one word."""
    sizes = [1, *(rng.randint(1, 4) for _ in range(rng.randint(1, 3))), rng.randint(1, 2)]
    found = [[(depth, row) for row in range(size)] for depth, size in enumerate(sizes)]
    graph = nx.MultiDiGraph()
    for layer in found:
        graph.add_nodes_from((v, {"depth": v[0], "coset": str(v[1])}) for v in layer)
    for left, right in pairwise(found):
        pairs = [(u, rng.choice(right)) for u in left] + [(rng.choice(left), v) for v in right]
        graph.add_edges_from((u, v, {"label": rng.choice("ab")}) for u, v in pairs)
    return graph


def twin_pairs(trellis):
    n = len(widths(trellis)) - 1
    for edges in (trellis.edges(data="label"), trellis.reverse().edges(data="label")):
        for (u, v, a), (w, x, b) in combinations(edges, 2):
            if (u, a) == (w, b) and v != x and trellis.nodes[v]["depth"] < n:
                yield v, x


def check(trellis):
    """Return whether the code is rectangular, having checked all that merging promises."""
    code = presented(trellis)
    result = merge_twins(trellis)
    assert presented(result) == code == presented(trellis)
    for u, v in twin_pairs(result):
        assert presented(nx.contracted_nodes(result, u, v)) != code
    disjoint = sum(map(len, code.values())) == len(set().union(*code.values()))
    rectangular = disjoint and is_rectangular(code)
    assert is_biproper(result) == rectangular
    if rectangular:
        assert widths(result) == fewest_vertices(code)
    return rectangular


def test_every_binary_code_of_length_three():
    words = ["".join(bits) for bits in product("01", repeat=3)]
    every = [chosen for size in range(1, 9) for chosen in combinations(words, size)]
    assert {check(trivial_trellis(chosen)) for chosen in every} == {True, False}


def test_trellises_that_no_construction_makes():
    rng = random.Random(5)
    assert {check(random_trellis(rng)) for _ in range(500)} == {True, False}


def test_a_product_of_dependent_words_loses_its_repeated_paths():
    twice = shannon_product(atomic_trellis("XIZ"), atomic_trellis("XIZ"))
    assert nx.utils.graphs_equal(merge_twins(twice), atomic_trellis("XIZ"))
    twice = shannon_product(atomic_trellis("X"), atomic_trellis("X"))
    assert merge_twins(twice).number_of_edges() == 2


def test_dead_ends_are_dropped():
    trellis = atomic_trellis("XX")
    trellis.add_nodes_from(["dead", "unreached"], depth=1)
    trellis.add_edges_from([(0, "dead"), ("unreached", 3)], label="Z")
    assert nx.utils.graphs_equal(merge_twins(trellis), atomic_trellis("XX"))
    trellis.clear_edges()
    with pytest.raises(InputError, match="no path"):
        merge_twins(trellis)


def test_a_search_for_harmless_twins_that_cannot_fit_is_refused():
    rng = random.Random(1)
    trellis = trivial_trellis("".join(rng.choices("01", k=12)) for _ in range(200))
    with limits(max_memory="10KiB"), pytest.raises(TooLargeError, match="search for twins"):
        merge_twins(trellis)
