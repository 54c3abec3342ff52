import random

from hypothesis import given
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.algebra import gf2, pauli
from qtgraph.equivalence import essential_words as listing
from qtgraph.equivalence.maps import dual_rows
from qtgraph.equivalence.row_sums import InformationSet
from qtgraph.runtime.limits import Budget


@st.composite
def groups(draw):
    """Sparse or dense, binary or over one letter or three."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    n, bits = rng.randint(2, 12), rng.choice([1, 2, 2])
    letters = rng.choice(["IX", "IIIY", "IXYZ", "IIIIIXYZ"] if bits == 2 else ["IX", "IIIX"])
    words = ("".join(rng.choices(letters, k=n)) for _ in range(rng.randint(1, 10)))
    rows = [pauli.parse(word, "IXZY"[: 2 * bits]) for word in words]
    return listing.Group(n, bits, gf2.rref([1, *rows][rng.random() < 0.8 :]) or [1], Budget())


def by_brute_force(group):
    lists, lighter, words = [], gf2.Basis(), gf2.span(group.basis)
    while len(lighter) < len(group.basis):
        weight = len(lists) + 1
        lists.append(sorted(w for w in words if group.weight(w) == weight and w not in lighter))
        lighter = gf2.Basis([*lighter.pivots.values(), *lists[-1]])
    return lists


@given(groups())
def test_information_sets_against_brute_force(monkeypatch, group):
    def all_sets(search):
        unused = list(range(group.n))
        search.sets = [InformationSet(group.n, group.bits, group.basis, unused) for _ in range(4)]
        search.done = [0] * 4

    with monkeypatch.context() as patch:
        patch.setattr(listing._Search, "make_sets", all_sets)
        assert list(listing.essential_words(group, group)) == by_brute_force(group)


@given(groups(), st.integers(0, 4), st.booleans())
def test_clusters_against_brute_force(group, left_out, commuting):
    """The partner lacks some checks, so that there are logical words, or it does not commute."""
    n = group.n
    dual = dual_rows(n, group.basis) if group.bits == 2 else gf2.nullspace(group.basis, n)
    partner = listing.Group(n, group.bits, dual[left_out:] + [1] * (not commuting), Budget())
    search = listing._Search(group, partner)
    for weight, words in enumerate(by_brute_force(group), 1):
        assert search.by_clusters(weight, 10**10) == words
        search.add(words)


def test_a_check_that_is_the_product_of_two_logical_operators_is_listed():
    group = listing.Group(4, 1, [0b1111], Budget())
    search = listing._Search(group, listing.Group(4, 1, [0b0011, 0b1100], Budget()))
    assert search.by_clusters(4, 10**10) == [0b1111]


def test_clusters_give_up_and_count_the_time():
    code = qt.load("bicycle-288")
    group = listing.Group(code.n, 2, code.rows, Budget())
    assert listing._Search(group, group).by_clusters(30, 50_000_000) is None
    assert 50_000_000 <= group.budget.spent < 100_000_000
