import random
from itertools import islice

import pytest

from qtgraph.algebra import gf2
from qtgraph.errors import InputError
from qtgraph.verify.generate import RandomCodes, all_codes, block_codes, count_groups, scrambled
from tests import brute, presented


@pytest.mark.parametrize(("n", "count"), [(1, 4), (2, 31), (3, 514), (4, 19_381)])
def test_every_group_comes_once(n, count):
    groups = [code.gauge_rows for code in all_codes(n)]
    assert len(groups) == len(set(groups)) == count_groups(n) == count


def test_the_groups_on_two_qubits_are_those_of_all_commuting_pairs():
    words = brute.all_words(2)
    pairs = [(a, b) for a in words for b in words if not brute.anticommute(a, b)]
    assert {frozenset(brute.group(code.generators, 2)) for code in all_codes(2)} == {
        frozenset(brute.group(pair, 2)) for pair in pairs
    }


def test_random_codes_repeat_and_fill_their_ranges():
    codes = list(RandomCodes(200, seed=5, n=(2, 6), k=(1, 3)))
    assert codes[:50] == list(RandomCodes(50, 5, (2, 6), (1, 3)))
    assert codes[:50] != list(RandomCodes(50, 6, (2, 6), (1, 3)))
    assert {(c.n, c.k) for c in codes} == {(n, k) for n in range(2, 7) for k in (1, 2, 3) if k <= n}
    assert {code.is_css for code in codes if code.n == 6} == {True, False}


@pytest.mark.parametrize(
    "ranges",
    [((0, 3), None), ((5, 4), None), ((1, 9999), None), ((2, 3), (4, 5)), ((2, 9), (3, 1))],
)
def test_impossible_ranges_are_refused(ranges):
    with pytest.raises(InputError, match="range of"):
        RandomCodes(1, 0, *ranges)


def test_scrambling_keeps_the_group_and_changes_the_rows():
    rows = [1, 2, 4, 8, 16, 3]
    mixed = scrambled(rows, random.Random(0))
    assert gf2.rref(mixed) == gf2.rref(rows) and len(mixed) == 6 and set(mixed) != set(rows)


def test_longer_block_codes_are_rectangular_and_not():
    longer = [code for code in islice(block_codes(), 511 + 255, None) if len(code) <= 12]
    assert {presented.is_rectangular({"": code}) for code in longer} == {True, False}
    assert all(len(set(code)) == len(code) for code in block_codes())
