"""First terms, against whole polynomials."""

import random
from fractions import Fraction
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qtgraph.algebra.symbol import p
from qtgraph.distances import code_job
from qtgraph.enumerators.groups import Groups
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure import confusions, halves, leading, ties
from qtgraph.failure.coset_probabilities import undetected_probability
from qtgraph.failure.failure_probability import failure_probability
from qtgraph.failure.leading import leading_failure, undetected_first_terms
from qtgraph.noise import Biased, Depolarizing, Erased, IndependentXZ, PauliChannel, PerQubit
from qtgraph.runtime.limits import limits
from qtgraph.workflows.load import load
from tests.enumerators.symmetric import GROSS, relettered, symmetric_codes
from tests.strategies import codes, random_code, subsystem_codes

NOISES = [
    None,
    IndependentXZ(p),
    IndependentXZ(p, p / 3),
    IndependentXZ(0, p),
    Biased(p, 10),
    PauliChannel(0, p, 0),
]
small_codes = codes(6) | subsystem_codes(5) | symmetric_codes(6)


def agree(code, noise):
    """Hold each decoder's first term, by the logical operators alone, against its polynomial."""
    for decoder in ("dml", "ndml", "separate")[: 2 + code.is_css]:
        whole = failure_probability(code, decoder, noise).pieces[0].leading_order
        with mock.patch.object(leading, "failure_probability", side_effect=AssertionError):
            assert leading_failure(code, decoder, noise) == whole, decoder


@given(small_codes, st.sampled_from(NOISES))
def test_leading_term_against_the_whole_polynomial(code, noise):
    agree(code, noise)


@pytest.mark.parametrize("name", ["surface:3", "surface:2,3", "steane", "iceberg:6"])
def test_ties_that_only_later_terms_break(name):
    code = load(name)
    rates = [p, p / 2, p / 4, p / 2 + p**2]
    agree(code, PerQubit([rates[q % 4] if q < 4 else p for q in range(code.n)]))


@pytest.mark.parametrize("seed", range(6))
def test_separate_decoding_of_random_css_codes(seed):
    code = random_code(random.Random(seed), 8, 1, css=True)
    for noise in (None, PauliChannel(p, 0, p), PauliChannel(p / 2, p, 0)):
        whole = failure_probability(code, "separate", noise).pieces[0].leading_order
        with mock.patch.object(leading, "failure_probability", side_effect=AssertionError):
            assert leading_failure(code, "separate", noise) == whole


@pytest.mark.parametrize("name", ["surface:4", "surface:5", "iceberg:6"])
def test_ties_by_symmetry_and_light_words_agree_with_whole_sums(name, monkeypatch):
    found = leading_failure(load(name), "separate")

    def by_whole_sums(self, errors):
        sums = [self._sum(tuple(error)) for error in errors]
        return [value == max(sums) for value in sums]

    monkeypatch.setattr(ties.Ties, "winners", by_whole_sums)
    assert leading_failure(load(name), "separate") == found


def test_the_lightest_error_decoder_on_a_code_of_43_qubits(cli):
    file = Path(__file__).with_name("lightest-decoder.txt")
    assert "47/3 p^2 + O(p^3)" in cli("failure", file, "--leading", "--decoder", "ndml").out


def test_the_distance_is_found_once():
    with mock.patch.object(code_job, "code_job", wraps=code_job.code_job) as job:
        assert leading_failure(load("bicycle-72"))[1] == 3
    assert job.call_count == 1


@pytest.mark.parametrize("name", ["surface:19", "surface:31"])
def test_a_hopeless_code_is_refused_before_any_list(name):
    with (
        mock.patch.object(confusions, "list_logicals", side_effect=AssertionError),
        pytest.raises(TooLargeError, match="halves"),
    ):
        leading_failure(load(name))


@pytest.mark.parametrize(
    "name",
    ["steane", "shor", "five-qubit", "surface:3,4", "bacon-shor:3", "gottesman:3", "toric:2"],
)
def test_leading_term_of_named_codes(name):
    for code in (load(name), relettered(load(name), random.Random(0))):
        for noise in NOISES[:2]:
            agree(code, noise)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["surface:4", "xzzx:4", "residue-13", "colour-488:5", "shor:4"])
def test_leading_term_at_distances_four_and_five(name):
    for noise in NOISES[:2]:
        agree(load(name), noise)


def test_surface_5_in_many_blocks(monkeypatch):
    assert leading_failure(load("surface:5")) == (Fraction(2464, 27), 3)
    monkeypatch.setattr(halves, "_BLOCK_BYTES", 100_000)
    monkeypatch.setattr(halves, "_HALVES_IN_A_SLICE", 500)
    monkeypatch.setattr(halves, "_HALVES_AT_ONCE", 3000)
    assert leading_failure(load("surface:5")) == (Fraction(2464, 27), 3)


def test_noise_of_each_qubit_with_rates_beyond_64_bits():
    code = load("steane")
    noise = PerQubit([(p / (10**6 + q), p / 7, p / (q + 2)) for q in range(3)] + [p] * 4)
    assert (
        leading_failure(code, noise=noise) == failure_probability(code, noise=noise).leading_order
    )


@pytest.mark.parametrize(
    ("decoder", "noise"),
    [("ndml", PauliChannel(p, 0, p)), ("dml", Erased(Depolarizing(p), [0]))],
)
def test_other_cases_take_the_whole_polynomial(decoder, noise):
    whole = failure_probability(load("steane"), decoder, noise)
    assert leading_failure(load("steane"), decoder, noise) == whole.leading_order
    with pytest.raises(TooLargeError, match="needs the whole failure polynomial"):
        leading_failure(load(GROSS), decoder, noise)


def test_too_many_halves_are_refused():
    with limits(max_seconds=5), pytest.raises(TooLargeError, match="halves"):
        leading_failure(load("repetition:41"), noise=IndependentXZ(p, 0))


@given(small_codes, st.sampled_from([*NOISES, PauliChannel(p, 0, p**2)]), st.integers(-3, 7))
def test_undetected_terms_against_the_whole_polynomial(code, noise, degree):
    whole = [Fraction(c.p, c.q) for c in reversed(undetected_probability(code, noise).all_coeffs())]
    terms = undetected_first_terms(code, noise, max_degree=None if degree < 0 else degree)
    assert list(terms.coefficients) == (whole + [0] * 20)[: terms.max_degree + 1]
    assert terms.max_degree == degree or bool(terms.leading_order) == any(whole)


def test_undetected_terms_of_a_wide_code():
    terms = undetected_first_terms(load("bicycle-72"), max_degree=7)
    first = Fraction(252 - 72, 3**6)
    assert terms.coefficients == (0,) * 6 + (first, -66 * first)
    assert str(terms.expr).endswith("O(p**8)")


def test_bad_noise():
    with pytest.raises(InputError, match="depends on a symbol"):
        leading_failure(load("steane"), noise=Depolarizing(0.1))
    with pytest.raises(InputError, match="same noise on every qubit"):
        undetected_first_terms(load("steane"), Erased(Depolarizing(p), [0]))


def test_leading_on_the_command_line(cli):
    found = cli("failure", "surface:5", "--leading", "--json").json
    assert found["leading_order"] == {"coefficient": "2464/27", "degree": 3}
    assert (found["decoder"], found["pieces"], found["undetected"]) == ("dml", None, None)
    assert set(found) == set(cli("failure", "steane", "--json").json)
    assert "42 p^2 + O(p^3)" in cli("failure", "steane", "--leading", "--noise", "independent").out
    assert (
        r"10 p^{2} + O\left(p^{3}\right)"
        in cli("failure", "five-qubit", "--leading", "--latex").out
    )
    assert "0 for all small p" in cli("failure", "iceberg:2", "--leading").out
    assert cli("failure", "steane", "--leading", "--p", "0.1").status == 2
    assert cli("failure", "steane", "--max-degree", "3").status == 2


def test_a_refusal_points_to_the_first_terms(cli):
    run = cli("failure", "surface:7", "--max-memory", "1MiB")
    assert run.status == 3
    assert "--leading" in run.err and "--undetected" in run.err


def test_undetected_gives_first_terms_where_the_whole_is_too_large(cli):
    whole = cli("failure", "surface:7", "--undetected", "--json").json
    assert "O(" not in whole["undetected"] and "undetected_max_degree" not in whole
    with mock.patch.object(Groups, "by_weight", side_effect=TooLargeError("It is too wide.")):
        found = cli("failure", "surface:7", "--undetected", "--json").json
    assert found["undetected"].endswith(f" + O(p**{found['undetected_max_degree'] + 1})")
    assert found["undetected_terms"][0] == {"coefficient": "896/2187", "degree": 7}
    assert whole["undetected"].endswith(" + 896*p**7/2187")
    assert "7/9 p^3 + O(p^4)" in cli("failure", "steane", "--undetected", "--leading").out
    assert "- 28/9 p^4 + O(p^5)" in cli("failure", "steane", "--undetected", "--max-degree", 4).out
