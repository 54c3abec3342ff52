from itertools import combinations, product

import pytest
from hypothesis import given

from qtgraph import InputError, JointCode, StabilizerCode
from tests import brute
from tests.strategies import codes, subsystem_codes


@given(codes(max_n=4) | subsystem_codes(max_n=4))
def test_groups_and_logical_operators(code):
    gauge = brute.group(code.generators, code.n)
    stabilizer = gauge & brute.normalizer(code.generators, code.n)
    normalizer = brute.normalizer(stabilizer, code.n)
    assert brute.group(code.stabilizers, code.n) == stabilizer
    assert brute.group(code.normalizer, code.n) == normalizer
    assert 2 ** len(code.normalizer) == len(normalizer) == 4**code.k * len(gauge)
    logicals = [word for pair in code.logical_operators for word in pair]
    assert len(logicals) == 2 * code.k
    assert set(logicals) <= brute.normalizer(code.generators, code.n)
    for a, b in combinations(logicals, 2):
        assert brute.anticommute(a, b) == ((a, b) in code.logical_operators)
    pure = [word for word in gauge if set(word) <= {"I", "X"} or set(word) <= {"I", "Z"}]
    assert code.is_css == (brute.group(pure, code.n) == gauge)


@given(codes(max_n=4))
def test_every_syndrome_has_a_representative_or_an_error(code):
    possible = {brute.syndrome(code.generators, word) for word in brute.all_words(code.n)}
    for syndrome in product((0, 1), repeat=len(code.generators)):
        if syndrome in possible:
            error = code.coset_representative(syndrome)
            assert code.syndrome(error) == brute.syndrome(code.generators, error) == syndrome
        else:
            with pytest.raises(InputError, match=r"(multiply to|is) the identity"):
                code.coset_representative(syndrome)


@given(codes())
def test_the_group_alone_fixes_fingerprint_and_logicals(code):
    same = StabilizerCode(sorted(brute.group(code.generators, code.n), reverse=True))
    assert (same.fingerprint, same.logical_operators) == (code.fingerprint, code.logical_operators)
    assert StabilizerCode([w + "I" for w in same.generators]).fingerprint != code.fingerprint


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: StabilizerCode(["XXIZ", "IIXI", "ZIII"]),
            "generators 1 and 3: XXIZ and ZIII anti",
        ),
        (lambda: StabilizerCode(["XX", "ZZZ"]), "generator 2: ZZZ has 3 letters"),
        (lambda: StabilizerCode(["XX", "ZQ"]), "generator 2: 'Q'"),
        (lambda: StabilizerCode([]), "give n"),
        (lambda: StabilizerCode(["XX"]).joint("minimal"), "Choose from"),
        (lambda: StabilizerCode(["XZ"]).joint("css-x"), "not CSS"),
        (lambda: StabilizerCode(["XX"]).permuted([0, 0]), "each of 0 to 1 once"),
        (lambda: StabilizerCode(["XX"]).coset_representative("01"), "has 2 bits"),
        (lambda: StabilizerCode(["XX"]).coset_representative([2]), "must be 0 or 1"),
        (lambda: JointCode(["XX"], ["ZZ"]), "not in the group"),
        (lambda: JointCode(["XX", "X"]), "one positive length"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_joint_code_says_that_it_takes_no_matrix():
    import numpy as np
    from scipy.sparse import csr_array

    for matrix in (np.eye(2, dtype=int), [[1, 0], [0, 1]], csr_array(np.eye(2)), 5):
        with pytest.raises(InputError, match=r"words as text.*ClassicalCode"):
            JointCode(matrix, alphabet="01")
    assert JointCode("XXI, IXX") == JointCode(["XXI", "IXX"])
