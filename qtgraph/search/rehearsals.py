"""Tiny calls of the kernels that a search needs late, so that a second core can compile them."""

import numpy as np

from qtgraph.codes.joint import JointCode
from qtgraph.codes.problem import Problem
from qtgraph.runtime.compiler import compile_ahead

_CHAIN = Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0])


def expect_clusters() -> None:
    """Say that a proof of the distance may follow the search for a witness."""
    compile_ahead("explore", _explore)


def expect_count() -> None:
    """Say that the lightest logical operators will be counted, once the distance is known."""
    for name, rehearsal in (("_slide", _anneal), ("_pair", _pair), ("grow_words", _list)):
        compile_ahead(name, rehearsal)


def _explore() -> None:
    from qtgraph.search.clusters import ClusterSearch

    search = ClusterSearch(_CHAIN)
    search.run(3, search.whole(3), 1e6)


def _list() -> None:
    from qtgraph.search.listing import ClusterListing

    ClusterListing(_CHAIN).run(3)


def _pair() -> None:
    from qtgraph.search.pairing import pair_words

    words = np.array([[0, 1], [-1, -1]], np.int32)
    list(pair_words(words, words, 2, 2))


def _anneal() -> None:
    from qtgraph.trellis.ordering.anneal import anneal

    anneal(JointCode.from_rows(4, "01", [0b0101, 0b1010]), range(4), 100, 1.0, 0)
