from hypothesis import given, settings
from hypothesis import strategies as st

from qtgraph.algebra.pauli import parse, spell
from qtgraph.trellis.constructions.tof import greedy_tof, restricted_tof
from tests import brute
from tests.strategies import codes


def has_left_property(words):
    starts = [(len(word) - len(word.lstrip("I")), word.lstrip("I")[0]) for word in words]
    indices = [index for index, _ in starts]
    return len(set(starts)) == len(starts) and all(indices.count(i) <= 2 for i in indices)


def is_tof(words):
    return has_left_property(words) and has_left_property([word[::-1] for word in words])


@settings(max_examples=200)
@given(st.sampled_from(["IXZY", "IX"]), st.data())
def test_the_greedy_algorithm_ends_in_tof_with_the_same_group(alphabet, data):
    words = data.draw(st.lists(st.text(alphabet, min_size=5, max_size=5), max_size=8))
    rows = greedy_tof([parse(word, alphabet) for word in words], 5, len(alphabet) // 2)
    found = [spell(row, 5, alphabet) for row in rows]
    assert is_tof(found)
    assert brute.group(found, 5) == brute.group(words, 5)
    assert 2 ** len(found) == len(brute.group(words, 5))


@given(codes())
def test_restricted_tof(code):
    joint = restricted_tof(code.joint())
    subgroup, every = ([*map(joint.spell, rows)] for rows in (joint.subgroup_rows, joint.rows))
    assert is_tof(subgroup) and has_left_property(every)
    assert brute.group(subgroup, code.n) == brute.group(code.generators, code.n)
    assert brute.group(every, code.n) == brute.normalizer(code.generators, code.n)
