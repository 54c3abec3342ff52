"""A listing that is dealt out in parts finds the same words as one that is not."""

import numpy as np
import pytest

import qtgraph as qt
from qtgraph.codes.problem import Problem
from qtgraph.search import listing
from qtgraph.search.symmetry import find_symmetries


@pytest.mark.parametrize(("name", "weight"), [("bicycle-72", 12), ("gross", 14)])
def test_parts_lose_no_word_and_repeat_none(name, weight, monkeypatch):
    """The first case goes wrong if a tie between checks depends on what a part has searched."""
    problem = Problem.from_code(qt.load(name), "IX")
    symmetries = find_symmetries(problem) if name == "gross" else ()

    def words():
        found = listing.ClusterListing(problem, symmetries=symmetries).run(weight)[0]
        return found[np.lexsort(found.T)]

    whole = words()
    monkeypatch.setattr(listing, "_SHORTEST_SPLIT_NANOSECONDS", -1)
    assert np.array_equal(words(), whole)
