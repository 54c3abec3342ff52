import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from qtgraph.noise import Biased, Depolarizing, Erased, IndependentXZ, PauliChannel, PerQubit
from qtgraph.workflows.catalog import Catalog
from qtgraph.workflows.load import load
from tests.failure import oracle
from tests.reference import REFERENCE


def test_json(cli):
    found, known = cli("failure", "steane", "--at", "0.1", "--json").json, REFERENCE["steane"]
    (piece,) = found["pieces"]
    assert (piece["from"], piece["to"]) == ("0", "3/4")
    assert piece["polynomial"] == known["dml_failure_near_zero"]
    assert found["value"] == known["failure_at_one_tenth"]["dml"]
    assert found["pseudo_threshold"] == pytest.approx(known["pseudo_threshold"])
    assert sympy.sympify(found["undetected"]).subs("p", 1) == sympy.Rational(45, 3**7)
    assert not list(Path().iterdir())


def test_text_marks_what_is_rounded(cli):
    out = cli("failure", "reed-muller-15", "--at", "1/10").out
    assert "for 0 < p < ~0.397" in out
    assert "leading order       35 p^2" in out
    assert f"= {REFERENCE['reed-muller-15']['failure_at_one_tenth']['dml']}" in out


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(cli):
    body = cli("failure", "reed-muller-15", "--latex", "--at", "0.1").out
    body += cli("failure", "steane", "--latex", "--p", "0.1").out
    assert r"0.39709736\ldots" in body
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    Path("a.tex").write_text(start + body + r"\end{document}")
    run = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True, input=b"")
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(
    ("options", "noise"),
    [
        ("--p 1e-1", Depolarizing("0.1")),
        ("--at 0.1 --eta 10", Biased("0.1", 10)),
        ("--p 0.1 --noise biased --eta inf", PauliChannel(0, 0, "0.1")),
        ("--at 0.1 --noise independent", IndependentXZ("0.1")),
        ("--noise independent --px 0.1 --pz 0.2", IndependentXZ("0.1", "0.2")),
        ("--px 0.1 --py 1/5", PauliChannel("0.1", "0.2", 0)),
        ("--px p/2 --pz 2*p --p 0.1", PauliChannel("0.05", 0, "0.2")),
        ("--px q --at 0.1", PauliChannel("0.1", 0, 0)),
        ("--p 0.1 --erased 0,2 --erased 3", Erased(Depolarizing("0.1"), [0, 2, 3])),
        ("--noise-file n.csv --at 0.3", PerQubit([("0.2", 0, "0.1"), "0.3", "0.15", (0, 1, 0)])),
    ],
)
def test_every_noise_model(cli, options, noise):
    text = "pz;px;py\r\n0.1;0.2;0\r\n\r\np/3 p/3 p/3 # the second\r\np/6;p/6;p/6\r\n0,0,1\r\n"
    Path("n.csv").write_text(text, "utf-16")
    found = cli("failure", "XXXI,ZZIZ,IZZZ", "--decoder", "ndml", "--json", *options.split()).json
    assert Fraction(found["value"]) == oracle.failure(load("XXXI,ZZIZ,IZZZ"), "ndml", noise)


def test_undetected_errors_reach_large_codes(cli):
    assert cli("failure", "surface:7").status == 3
    found = cli("failure", "surface:7", "--undetected", "--at", "3/4", "--json").json
    assert Fraction(found["value"]) == Fraction(3 * 2**48, 4**49)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("", "in p, add --leading."),
        ("--p 0.1", "in p, leave out --p, and add --leading."),
        ("--at 0.1", "in p, leave out --at, and add --leading."),
        ("--px 0.1", "in p, write the noise as multiples of p, as in --px p, and add --leading."),
        ("--erasure", "in p, add --leading."),
    ],
)
def test_a_refusal_names_only_the_options_that_were_given(cli, options, advice):
    run = cli("failure", "surface:11", *options.split())
    assert run.status == 3 and advice in run.err


def test_a_threshold_is_a_decimal_and_a_short_polynomial(cli):
    out = cli("failure", "steane").out
    assert "~0.08108189623, a root of 81 - 1161 p + " in out and "CRootOf" not in out
    assert "a root of a polynomial of degree" in cli("failure", "reed-muller-15").out
    assert "CRootOf" in cli("failure", "steane", "--json").json["pseudo_threshold_exact"]


def test_the_result_is_kept_only_for_a_stored_code(cli):
    assert cli("analyze", "four-qubit").status == 0
    printed = cli("failure", "four-qubit", "--decoder", "separate", "--json").json
    assert cli("failure", "steane").status == 0
    with Catalog("qtgraph.db") as catalog:
        (kept,) = catalog.failures(load("four-qubit"))
        assert (kept.decoder, kept.noise, kept.document) == ("separate", "Depolarizing(p)", printed)
        assert catalog.find(load("steane")) is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--at 1.5", "--at is 1.5"),
        ("--at p", "takes a number"),
        ("--at 0.1 --p 0.1", "symbol"),
        ("--p nan", "--p is 'nan'"),
        ("--px 0.6 --pz 0.6", "is at least 1.2"),
        ("--px p --pz p --at 0.6", "negative"),
        ("--px 0.1 --p 0.1", "no effect"),
        ("--noise biased", "--eta"),
        ("--noise pauli", "--px"),
        ("--noise loud", "Unknown noise model"),
        ("--noise depolarizing --px 0.1", "give --p instead"),
        ("--noise independent --py 0.1", "both flips"),
        ("--erased 7", "0 to 6"),
        ("--erased one", "counted from 0"),
        ("--noise-file absent.txt", "absent.txt"),
        ("--noise-file short.txt", "the code has 7"),
        ("--noise-file bad.txt", "bad.txt, line 3: There are 2"),
        ("--noise-file empty.txt", "no channel"),
        ("--noise-file short.txt --eta 1", "Leave out"),
        ("--decoder best", "Unknown decoder"),
        ("--latex --json", "one of them"),
        ("--leading --px 0.1", "so write the noise as multiples of p"),
        ("--leading --p 0.1", "so leave out --p."),
        ("--leading --at 0.1", "--at and --leading do not go together"),
        ("--erasure --px p", "--erasure is all the noise"),
        ("--erasure --undetected", "do not go together"),
        ("--coherent-information --decoder ndml", "do not go together"),
    ],
)
def test_bad_options(cli, options, message):
    for name, text in {"short": "0.1\n", "bad": "0.1\n\n0.1 0.2\n", "empty": "# none\n"}.items():
        Path(f"{name}.txt").write_text(text)
    run = cli("failure", "steane", *options.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err
