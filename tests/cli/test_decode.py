import re
import warnings
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from qtgraph.workflows.load import load
from tests import brute
from tests.reference import REFERENCE

GENERATORS = REFERENCE["steane"]["generators"]
DECODE = ("decode", "steane", "--json")


def coset_sum(word, p):
    channels = [{"I": 1 - p, "X": p / 3, "Y": p / 3, "Z": p / 3}] * 7
    members = brute.coset(word, brute.group(GENERATORS, 7))
    return sum(brute.probability(member, channels) for member in members)


@pytest.mark.parametrize("decoder", ["dml", "ndml", "separate"])
def test_floats_rationals_and_polynomials(cli, decoder):
    run = (*DECODE, "--syndrome", "000010", "--decoder", decoder, "--p")
    floats, exact, symbolic = (cli(*run, *p).json for p in (["0.1"], ["1/10", "--exact"], ["p"]))
    assert floats["correction"] == exact["correction"] == symbolic["correction"] == "IIIIIIX"
    assert floats["confidence"] == pytest.approx(float(Fraction(exact["confidence"])))
    for a, b, c in zip(floats["cosets"], exact["cosets"], symbolic["cosets"], strict=True):
        assert Fraction(b["probability"]) == coset_sum(b["representative"], Fraction(1, 10))
        assert a["probability"] == pytest.approx(coset_sum(a["representative"], 0.1))
        expected = coset_sum(c["representative"], sympy.Symbol("p"))
        assert sympy.expand(sympy.sympify(c["probability"]) - expected) == 0


@pytest.mark.parametrize(
    "noise", ["--p 1/10 --exact", "--p p", "--px px --pz pz", "--p p --eta e", "--px p"]
)
def test_the_text_has_the_values_of_the_json(cli, noise):
    run = ("decode", "ZZ", "--syndrome", "1", *noise.split())
    lines = cli(*run).out.splitlines()
    for coset in cli(*run, "--json").json["cosets"]:
        (line,) = (line for line in lines if line[3:].startswith(coset["representative"] + " "))
        shown = re.sub(r"(?<=\w) (?=\w)", "*", re.split("  +", line[3:])[1])
        assert sympy.simplify(sympy.sympify(shown) - sympy.sympify(coset["probability"])) == 0


def test_exact_values_settle_what_floats_cannot(cli):
    Path("noise.txt").write_text("0.1 0 0\n0.100000000000000000001 0 0\n")
    run = cli("decode", "ZZ", "--syndrome", 1, "--noise-file", "noise.txt", "--exact", "--json")
    assert run.json["correction"] in ("IX", "ZY")


def test_a_probability_below_the_range_of_floats(cli):
    run = ("decode", "repetition:101", "--syndrome", "0" * 100, "--px", "1e-9")
    assert "~1.00000e-909" in cli(*run).out
    logs = [coset["log10_probability"] for coset in cli(*run, "--json").json["cosets"]]
    assert sorted(filter(None, logs))[0] == pytest.approx(-909)


def test_a_file_of_syndromes(cli):
    Path("s.csv").write_text("\ufeffs0;s1;s2;s3;s4;s5\r\n0;0;0;0;1;0\r\n;;;;;\r\n1;0;0;0;0;0\r\n")
    run = ("decode", "steane", "--syndromes", "s.csv", "--p")
    assert cli(*run, "0.1").out.split() == ["IIIIIIX", "ZIIIIII"]
    shots = cli(*run, "0.1", "--json", "--posteriors").json
    assert [shot["correction"] for shot in shots] == ["IIIIIIX", "ZIIIIII"]
    assert max(shots[1]["posteriors"][0]) == shots[1]["posteriors"][0][3]
    assert "s.csv, line 2, shot 0" in cli(*run, "0").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("steane --p 0.1", "either --syndrome"),
        ("steane --p 0.1 --syndrome 01", "has 2 bits, but it needs 6"),
        ("steane --p 0.1 --syndrome 0100x1", "'x' is not a bit"),
        ("steane --syndrome 000000", "--p"),
        ("steane --p 0 --syndrome 100000 --exact", "probability zero"),
        ("steane --p p --syndrome 100000 --posteriors", "needs numbers"),
        ("XX,ZZ,YY --p 0.1 --syndrome 100", "multiply to the identity"),
        ("XX,II --p 0.1 --syndrome 01", "bit 1 (counted from 0) is the identity"),
        ("five-qubit --p 0.1 --syndrome 0000 --decoder separate", "not CSS"),
        ("steane --p 0.1 --syndrome 000000 --keep 4", "keeps every state"),
        ("steane --p p --syndrome 000000 --decoder pruned", "floating point"),
        ("steane --p 0.1 --syndromes bad.txt", "bad.txt, line 3: The syndrome has 5 bits"),
    ],
)
def test_bad_input(cli, arguments, message):
    Path("bad.txt").write_text("000000\n\n00000\n")
    run = cli("decode", *arguments.split())
    assert run.status == 2
    assert message in run.err


def test_stim_files(cli):
    pytest.importorskip("stim")
    Path("m.dem").write_text("error(0.1) D0 L0\nerror(0.2) D0 D1\nerror(0.3) D1\n")
    found = cli("decode", "m.dem", "--syndrome", "10", "--json").json
    assert (found["observables"], found["confidence"]) == ("1", pytest.approx(56 / 110))
    assert cli("profile", "m.dem", "--json").json["vertices"] == [1, 2, 2, 2]
    assert cli("decode", "m.dem", "--syndrome", "10", "--p", "0.1").status == 2
    circuit = "M 0\nOBSERVABLE_INCLUDE(0) rec[-1]\nDETECTOR rec[-1]\n"
    Path("c.stim").write_text("X_ERROR(0.1) 0\n" + circuit)
    assert cli("decode", "c.stim", "--syndrome", "1", "--json").json["observables"] == "1"
    Path("c.stim").write_text("HERALDED_ERASE(0.1) 0\n" + circuit)
    assert "approximates" in cli("profile", "c.stim").err
    Path("c.stim").write_text("NOT_A_GATE 0\n")
    assert "c.stim: Stim cannot read it" in cli("profile", "c.stim").err
    Path("m.dem").write_text("\n")
    assert "m.dem: The file is empty" in cli("profile", "m.dem").err


def test_dml_reaches_further_than_the_likeliest_error(cli):
    code = load("surface:11")
    error = "I" * 60 + "Y" + "I" * 60
    bits = "".join(map(str, code.syndrome(error)))
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        run = cli("decode", code.name, "--syndrome", bits, "--p", 0.1, "--max-memory=2M", "--json")
    assert "may not be its likeliest error" in run.err
    left = brute.times(run.json["correction"], error)
    assert not any(brute.syndrome(code.normalizer, left))


def test_too_many_cosets_point_to_ndml(cli):
    run = ("decode", "iceberg:40", "--syndrome", "01", "--p", "0.1", "--json")
    refused = cli(*run)
    assert refused.status == 3
    assert "2^76 goals" in refused.err and "ndml" in refused.err
    assert brute.weight(cli(*run, "--decoder", "ndml").json["correction"]) == 1


def test_posteriors_as_text(cli):
    lines = cli("decode", "ZZ", "--syndrome", 1, "--p", "0.1", "--posteriors").out.splitlines()
    # Either qubit is as likely to have the X or Y; on the other, I is 27 times as likely as Z.
    assert list(map(float, lines[-1].replace("~", "").split())) == pytest.approx(
        [1, 27 / 56, 1 / 4, 1 / 4, 1 / 56], rel=1e-5
    )


def test_a_model_as_text(cli):
    pytest.importorskip("stim")
    Path("m.dem").write_text("error(0.1) D0 L0\nerror(0.4) D0\n")
    lines = cli("decode", "m.dem", "--syndrome", 1).out.splitlines()
    assert lines[0] == "Observables flipped  0"
    assert [line.split() for line in lines[-2:]] == [["0", "~0.857143"], ["1", "~0.142857"]]
    assert cli("decode", "m.dem", "--syndrome", 1, "--max-seconds", "1e-9").status == 3


def test_pruned_says_whether_it_pruned(cli):
    run = ("decode", "steane", "--syndrome", "000010", "--p", "0.1", "--decoder")
    whole, exact = (cli(*run, name, "--json").json for name in ("pruned", "dml"))
    assert whole == exact | {"decoder": "pruned"} and whole["approximate"] is False
    assert "No state was pruned" in cli(*run, "pruned").out
    narrow = cli(*run, "pruned", "--keep", 8, "--json").json
    assert (narrow["approximate"], narrow["coset"]) == (True, exact["coset"])
    assert 0 < narrow["confidence"] < 1
    assert "Approximate" in cli(*run, "pruned", "--keep", 8).out
    Path("s.txt").write_text("000010\n100000\n")
    lines = cli("decode", "steane", "--syndromes", "s.txt", *run[4:], "pruned", "--keep", 8)
    assert lines.out.split() == ["IIIIIIX", "ZIIIIII"] and "approximate" in lines.err


def test_pruned_on_a_model_under_any_name(cli):
    pytest.importorskip("stim")
    Path("m.txt").write_text("error(0.1) D0 L0\nerror(0.2) D0 D1\nerror(0.3) D1\n")
    run = ("decode", "m.txt", "--syndrome", "10", "--decoder")
    whole, narrow = (cli(*run, "pruned", "--json", "--keep", keep).json for keep in (64, 1))
    assert (whole["approximate"], whole["confidence"]) == (False, pytest.approx(56 / 110))
    assert narrow["approximate"] and narrow["confidence"] < 0.7
    assert "takes only CSS codes" in cli(*run, "separate").err
