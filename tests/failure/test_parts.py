"""Sums over only what the noise can produce, against brute force and the sum over everything."""

import itertools
import math
import random
from collections import defaultdict
from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtgraph.algebra.symbol import p
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import InputError
from qtgraph.failure import decisions, success
from qtgraph.failure.coherent_information import coherent_information
from qtgraph.failure.coset_probabilities import coset_probabilities, undetected_probability
from qtgraph.failure.decisions import Decisions
from qtgraph.failure.erasure import ErasureChannel
from qtgraph.failure.failure_probability import FailureProbability, failure_probability
from qtgraph.failure.leading import leading_failure, undetected_first_terms
from qtgraph.failure.noise_family import NoiseFamily
from qtgraph.noise import Depolarizing, Erased, IndependentXZ, PauliChannel, PerQubit
from qtgraph.workflows.load import load
from tests import brute
from tests.failure import oracle
from tests.strategies import codes, random_code, subsystem_codes

small_codes = codes(max_n=4) | subsystem_codes(max_n=4)
# No noise, one letter, two independent letters, a loss, half a loss, a certain error, and others.
CHANNELS = [
    (0, 0, 0),
    ("1/5", 0, 0),
    (0, "1/5", 0),
    (0, 0, "2/3"),
    IndependentXZ("1/5", "1/3"),
    ("4/25", "4/25", "1/25"),
    ("1/4", "1/4", "1/4"),
    (0, "1/2", 0),
    IndependentXZ("1/2", "1/5"),
    (1, 0, 0),
    ("1/2", 0, "1/2"),
    "1/5",
]


def decoders(code):
    return ("dml", "ndml", "separate")[: 2 + code.is_css]


@st.composite
def noisy_codes(draw):
    code = draw(small_codes)
    kinds = draw(st.lists(st.sampled_from(CHANNELS), min_size=1, max_size=3))
    return code, PerQubit([draw(st.sampled_from(kinds)) for _ in range(code.n)])


def coset_sums(code, noise):
    channels, words = oracle.letters(noise, code.n), set(brute.all_words(code.n))
    return [
        [sum(brute.probability(word, channels) for word in coset) for coset in cosets]
        for cosets in oracle._cosets(code, words)
    ]


@settings(max_examples=60)
@given(noisy_codes())
def test_special_channels_agree_with_brute_force(case):
    code, noise = case
    for decoder in decoders(code):
        assert failure_probability(code, decoder, noise) == oracle.failure(code, decoder, noise)
    silent = coset_probabilities(code, [0] * len(code.stabilizers), noise)
    assert undetected_probability(code, noise) == sum(silent.values()) - silent["I" * code.n]
    entropy = -sum(x * math.log2(x / sum(row)) for row in coset_sums(code, noise) for x in row if x)
    found = coherent_information(code, noise)
    assert abs(found.value - (code.k - entropy)) < found.precision <= 1e-12


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "noise",
    [
        PauliChannel(p, 0, 0),
        PauliChannel(0, p, 0),
        IndependentXZ(p, p / 2),
        Erased(IndependentXZ(p), [1]),
    ],
)
def test_pieces_agree_with_the_sum_over_all_cosets(seed, noise):
    code = random_code(random.Random(seed), 6, 1 + seed % 2, css=seed < 3)
    family = NoiseFamily.of(noise, code.n)
    for decoder in decoders(code):
        whole = FailureProbability(Decisions(code, decoder, family), family).pieces
        assert failure_probability(code, decoder, noise).first_piece == whole[0]
        assert failure_probability(code, decoder, noise).pieces == whole


@pytest.mark.parametrize("name", ["reed-muller-15", "surface:3,4", "shor"])
def test_the_first_piece_alone(name):
    for noise in (None, PauliChannel(0, 0, p)):
        first, whole = (failure_probability(load(name), noise=noise) for _ in range(2))
        assert first.first_piece == whole.pieces[0]
        assert "pieces" not in vars(first)


def test_too_many_pieces_leave_the_first_and_say_so(cli, monkeypatch):
    whole = cli("failure", "reed-muller-15", "--json").json
    monkeypatch.setattr(success, "_NANOSECONDS_PER_TERM", 10**20)
    found = cli("failure", "reed-muller-15", "--json").json
    assert found["pieces"] == whole["pieces"][:1]
    assert found["first_piece_only"] and "first_piece_only" not in whole
    assert "only the first piece" in cli("failure", "reed-muller-15").out


@pytest.mark.parametrize("name", ["toric:2", "steane", "surface:3"])
def test_symmetries_of_one_part(name, monkeypatch):
    noises = IndependentXZ(p), PauliChannel(0, p, 0), Erased(PauliChannel(p, 0, 0), [0])
    plain = [failure_probability(load(name), noise=noise) for noise in noises]
    monkeypatch.setattr(decisions, "_SYMMETRY_FROM_BITS", 1)
    assert [failure_probability(load(name), noise=noise) for noise in noises] == plain


def test_independent_blocks_are_taken_one_at_a_time():
    rows = load("steane").generators
    copies = StabilizerCode(["I" * 7 * i + r + "I" * 7 * (9 - i) for i in range(10) for r in rows])
    for decoder in decoders(copies):
        one = failure_probability(load("steane"), decoder).at("0.1")
        assert failure_probability(copies, decoder).at("0.1") == 1 - (1 - one) ** 10


def test_known_losses_alone_cost_one_rank(cli):
    code = load("surface:7")
    line = next(word for word in code.logical_operators[0] if word.count("I") == 42)
    qubits = [q for q, letter in enumerate(line) if letter != "I"]
    for decoder, (lost, value) in itertools.product(
        decoders(code), [(qubits[:6], "0"), (qubits, "1/2"), (range(49), "3/4")]
    ):
        options = "--p", 0, "--erased", ",".join(map(str, lost)), "--decoder", decoder
        assert cli("failure", "surface:7", *options, "--json").json["value"] == value


@settings(max_examples=25)
@given(noisy_codes(), st.sampled_from([0, Fraction(1, 10**9), Fraction(1, 10**20)]))
def test_the_exact_value_from_floats_and_remainders(case, nudge):
    code, noise = case
    # A nudge turns a tie into a call that floats cannot make.
    x, y, z = (noise.channels(code.n)[0][letter] * (1 - nudge) for letter in (1, 3, 2))
    noise = PerQubit([(x, y, z), *noise.qubits[1:]])
    with mock.patch.object(decisions, "_FLOATS_FROM_BITS", 0):
        assert failure_probability(code, noise=noise) == oracle.failure(code, "dml", noise)


@pytest.mark.parametrize("point", ["1/10", "1/1000", "0.123456789"])
def test_that_value_against_the_polynomial(point, monkeypatch):
    monkeypatch.setattr(decisions, "_FLOATS_FROM_BITS", 0)
    for name, noise in (("surface:3,4", Depolarizing), ("surface:4,6", IndependentXZ)):
        whole = failure_probability(load(name), noise=noise(p))
        with mock.patch.object(decisions, "optimal_success", return_value=None):
            expected = whole.at(point)
        with mock.patch.object(decisions, "dml_steps", side_effect=AssertionError):
            assert failure_probability(load(name), noise=noise(point)) == expected


def test_bit_flips_on_the_surface_code():
    found = failure_probability(load("surface:5"), noise=PauliChannel(0.1, 0, 0))
    assert found == pytest.approx(0.12389746238, abs=1e-11)


@given(small_codes)
@settings(max_examples=15)
def test_erasure_agrees_with_brute_force(code):
    q, total = Fraction(2, 7), 0
    for size in range(code.n + 1):
        for lost in itertools.combinations(range(code.n), size):
            failure = oracle.failure(code, "dml", Erased(Depolarizing(0), lost))
            total += failure * q**size * (1 - q) ** (code.n - size)
    assert failure_probability(code, noise=ErasureChannel(q)) == total
    assert failure_probability(code, noise=ErasureChannel(p / 2)).at(2 * q) == total


@given(codes(max_n=9) | subsystem_codes(max_n=6))
def test_the_first_term_of_erasure(code):
    noise = ErasureChannel(p / 3)
    assert (
        leading_failure(code, noise=noise) == failure_probability(code, noise=noise).leading_order
    )


def test_erasure_of_steane(cli):
    (piece,) = failure_probability(load("steane"), noise=ErasureChannel(p)).pieces
    sums = map(Fraction, ["0", "0", "0", "21/4", "21", "63/4", "21/4", "3/4"])
    expected = sum(c * p**size * (1 - p) ** (7 - size) for size, c in enumerate(sums))
    assert piece.poly.as_expr() == expected.expand()
    found = cli("failure", "steane", "--erasure", "--at", "1", "--json").json
    assert (found["pieces"][0]["to"], found["value"], found["undetected"]) == ("1", "3/4", None)
    assert "21/4 p^3 + O(p^4)" in cli("failure", "steane", "--erasure", "--leading").out


def test_the_zero_of_the_coherent_information(cli):
    found = cli("failure", "repetition:5", "--coherent-information", "--json").json
    assert found["zero_at"] == pytest.approx(0.190356088, abs=1e-9)
    assert (found["coherent_information"], found["precision"]) == (None, 1e-10)
    # One bare qubit gives the hashing bound.
    assert coherent_information(StabilizerCode([], n=1)).zero_at == pytest.approx(0.1892896249)
    assert coherent_information(load("steane"), PauliChannel(p, 0, 0)).zero_at == 0.5
    assert coherent_information(load("steane"), Depolarizing(p / 100)).zero_at is None
    assert coherent_information(StabilizerCode("XX,ZZ")).zero_at is None
    halves = coherent_information(load("colour-488:7"), IndependentXZ(0.1)).value
    one = coherent_information(load("colour-488:7"), PauliChannel(0.1, 0, 0)).value
    assert halves == pytest.approx(2 * one - 1)
    out = cli("failure", "steane", "--coherent-information", "--p", "3/4").out
    assert "~-1.000000000000" in out and "to within" in out


@st.composite
def classical_codes(draw):
    n = draw(st.integers(1, 7))
    rows = st.lists(st.integers(0, 2**n - 1), max_size=5)
    return ClassicalCode.from_rows(n, draw(rows), draw(st.none() | rows))


@given(classical_codes())
def test_classical_codes_agree_with_brute_force(code):
    q, cosets = Fraction(1, 5), defaultdict(lambda: defaultdict(list))
    for e in range(2**code.n):
        syndrome, *flips = (
            tuple((row & e).bit_count() % 2 for row in rows)
            for rows in (code.rows, code.given_logicals or ())
        )
        chance = q ** e.bit_count() * (1 - q) ** (code.n - e.bit_count())
        cosets[syndrome][flips[0] if code.has_logicals else e].append(chance)
    best = sum(max(map(sum, classes.values())) for classes in cosets.values())
    assert failure_probability(code, noise=Depolarizing(q)) == 1 - best
    _, *wrong = silent = [*map(sum, cosets[(0,) * len(code.rows)].values())]
    assert undetected_probability(code, Depolarizing(q)) == sum(wrong)
    found = coset_probabilities(code, [0] * len(code.rows), Depolarizing(q))
    assert sorted(found.values()) == sorted(silent)
    for decoder, noise in (("dml", None), ("ndml", None), ("dml", ErasureChannel(p))):
        whole = failure_probability(code, decoder, noise).pieces[0]
        assert leading_failure(code, decoder, noise) == whole.leading_order
    whole = undetected_probability(code).all_coeffs()[::-1] + [0] * 9
    assert list(undetected_first_terms(code, max_degree=5).coefficients) == whole[:6]


def test_a_perfect_classical_code(cli):
    out = cli("failure", "classical:hamming3").out
    assert "under bit flips with probability p" in out and "leading order     21 p^2" in out
    with pytest.raises(InputError, match="CSS"):
        failure_probability(ClassicalCode([[1, 1]]), "separate")
