"""Each route to the light words, against the whole enumerators."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.enumerators.groups import GROUPS, Groups
from qtgraph.enumerators.weights import (
    complete_enumerator,
    coset_enumerators,
    first_terms,
    weight_enumerator,
    weight_enumerators,
)
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import limits
from qtgraph.sweep.count import WEIGHT, count_paths
from qtgraph.workflows.load import load
from tests import brute
from tests.enumerators.symmetric import GROSS, relettered, symmetric_codes
from tests.reference import REFERENCE
from tests.strategies import codes, disguised, subsystem_codes


def assert_all_routes_agree(code, rng):
    of = rng.choice([*GROUPS[: 7 if code.is_css else 3], "multigoal", "multigoal", "normalizer"])
    groups, weight = Groups(code), rng.randint(0, min(code.n, 7))
    joint = code.joint(of) if of == "multigoal" else groups.joint(of)
    offset = rng.getrandbits(code.n * joint.bits) * rng.randrange(2)
    shifts, length = WEIGHT, weight + 1
    if joint.bits == 2 and rng.randrange(2):
        shifts, length = (0, length**2 + length, length**2, length**2 + 1), length**3
    whole = count_paths(joint, shifts=shifts, length=length, offset=offset).tolist()
    expected = {goal: row for goal, row in enumerate(whole) if any(row)}
    job = groups.job(joint, of, shifts, offset)
    for trial in [*job.search_trials(), job.sweep_trial(rng.sample(range(code.n), code.n))]:
        # A lower weight first, as in a race: what it teaches must not spoil the next run.
        trial.advance(rng.randint(0, weight))
        found = trial.finish(weight)
        assert {goal: row + [0] * (length - len(row)) for goal, row in found.items()} == expected


@given(codes(7) | subsystem_codes(6) | symmetric_codes(), st.integers(0, 2**32))
def test_every_route_against_the_trellis(code, seed):
    rng = random.Random(seed)
    for _ in range(3):
        assert_all_routes_agree(code, rng)


@pytest.mark.parametrize("name", ["toric:3", "xzzx:4", "bacon-shor:3", "colour-488:5"])
def test_every_route_on_lattice_codes(name):
    rng = random.Random(name)
    for code in (load(name), relettered(load(name), rng)) * 2:
        assert_all_routes_agree(code, rng)


def test_every_route_on_a_search_long_enough_to_be_split():
    code = load("toric:5")
    expected = weight_enumerator(code, "normalizer-x").counts[:13]
    groups = Groups(code)
    for trial in groups.job(groups.joint("normalizer-x"), "normalizer-x").search_trials():
        trial.advance(10)
        assert tuple(trial.finish(12)[0]) == expected


def test_bicycle_72():
    code = load("bicycle-72")
    a, b = weight_enumerators(code, max_weight=8)
    assert (a.counts, b.counts) == ((1, 0, 0, 0, 0, 0, 72, 0, 0), (1, 0, 0, 0, 0, 0, 252, 0, 1980))
    assert weight_enumerator(code, "normalizer-x", max_weight=8).counts[6:] == (36 + 84, 0, 990)
    assert complete_enumerator(code, max_weight=6) == {(0, 0, 0): 1, (6, 0, 0): 36, (0, 0, 6): 36}


def test_gross_code_however_it_is_written():
    rng = random.Random(0)
    for code in (load(GROSS), relettered(load(GROSS), rng)):
        a, b = weight_enumerators(code, max_weight=12)
        assert a.counts == (1, 0, 0, 0, 0, 0, 144, 0, 0, 0, 1512, 0, 9072)
        assert b.counts == (*a.counts[:12], 12852)


def test_dense_generators_of_a_sparse_code():
    code = disguised(load("bicycle-72"), random.Random(0))
    assert weight_enumerator(code, "normalizer", max_weight=6).counts == (1, 0, 0, 0, 0, 0, 252)


def test_only_the_cosets_with_a_light_word_are_listed_if_there_are_many():
    code = load("bicycle-72")
    cosets = coset_enumerators(code, max_weight=6)
    assert cosets["I" * 72].counts == (1, 0, 0, 0, 0, 0, 72)
    assert sum(found.counts[6] for found in cosets.values()) == 252
    assert all(any(found.counts) for found in cosets.values())
    error = "IY" + "I" * 70
    ((word, found),) = coset_enumerators(code, code.syndrome(error), max_weight=3).items()
    assert found.counts == (0, 1, 0, 0)
    assert StabilizerCode([*code.generators, brute.times(word, error)]).k == code.k
    assert len(coset_enumerators(load("steane"), max_weight=1)) == 4


def test_pruned_sweep_counts_beyond_64_bits():
    code = StabilizerCode(["I" * i + "ZZ" + "I" * (158 - i) for i in range(159)])
    groups = Groups(code)
    found = groups.job(groups.joint("z"), "z").sweep_trial(range(160)).finish(60)
    assert tuple(found[0]) == weight_enumerator(code, "z").counts[:61]
    assert found[0][30] > 2**100


def test_a_wide_lattice_is_counted_in_little_memory():
    with limits(max_memory="2MiB"):
        with pytest.raises(TooLargeError, match="--max-weight"), limits(max_seconds=0.1):
            weight_enumerator(load("surface:13"))
        assert weight_enumerator(load("surface:13"), max_weight=4).counts == (1, 0, 24, 0, 512)


def test_refusal_says_what_to_do():
    with limits(max_seconds=0.01), pytest.raises(TooLargeError, match=r"weight 30.*lower weight"):
        weight_enumerator(load(GROSS), max_weight=30)


def test_first_terms_grow_with_the_budget_and_repeat():
    code, whole = load("surface:7"), REFERENCE["surface:7"]["stabilizer_enumerator"]
    none, few, more, again = (first_terms(code, ns) for ns in (0, 10**6, 10**8, 10**8))
    assert none[0].counts == none[1].counts == (1, 0)
    assert 2 < len(few[0].counts) < len(more[0].counts) == len(more[1].counts)
    assert list(more[0].counts) == whole[: len(more[0].counts)]
    assert more == again
    assert more[1] == weight_enumerator(code, "normalizer", max_weight=len(more[1].counts) - 1)
    assert first_terms(load("steane")) == weight_enumerators(load("steane"))
