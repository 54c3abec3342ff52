import csv
import re
from pathlib import Path

import pytest

from tests.reference import REFERENCE


def test_the_papers_comparison(cli):
    options = "--p 0.05 0.1 --decoder dml separate --shots 40000 --seed 1 --confidence 0.999 -j 1"
    files = "--csv r.csv --plot r.svg --json"
    rows = cli("simulate", "four-qubit", "steane", *options.split(), *files.split()).json
    assert len(rows) == 8
    for row in rows:
        assert row["low"] < row["exact_decimal"] < row["high"]
        if row["p"] == 0.1:
            assert row["exact"] == REFERENCE[row["code"]]["failure_at_one_tenth"][row["decoder"]]
    written = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    assert [int(line["errors"]) for line in written] == [row["errors"] for row in rows]
    assert "lines: exact" in Path("r.svg").read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        "steane --p 0.01 0.02 1/20 --decoder dml ndml",
        "steane --p 0.01,0.02,0.05 --decoder dml,ndml",
        "steane --p 0.01 --p 2e-2 --p .05 --decoder dml --decoder ndml",
        "--decoder dml ndml --p 0.01, 0.02, 0.05 steane",
    ],
)
def test_lists_in_every_spelling(cli, arguments):
    rows = cli("simulate", *arguments.split(), "--shots", "1e1", "--json").json
    assert [(row["code"], row["decoder"], row["p"], row["shots"]) for row in rows] == [
        ("steane", decoder, p, 10) for decoder in ("dml", "ndml") for p in (0.01, 0.02, 0.05)
    ]


def test_an_unseeded_run_shows_how_to_repeat_it(cli):
    first = cli("simulate", "steane", "--p", "0.1").out
    assert (
        cli("simulate", "steane", "--p", "0.1", *re.findall(r"(--seed) (\d+)", first)[0]).out
        == first
    )


def test_exact_rates_are_left_out_where_they_are_dear(cli):
    (row,) = cli("simulate", "surface:5", "--p", "0.1", "--max-errors", "5", "--json").json
    assert (row["errors"], row["exact"]) == (5, None)
    assert "exact" not in cli("simulate", "steane", "--p", "0.1", "--exact-seconds", "0").out


def test_noise_without_p(cli):
    (row,) = cli("simulate", "ZZI,IZZ", "--px", "0.1", "--json").json
    assert (row["code"], row["p"], row["exact"]) == ("ZZI,IZZ", None, "7/250")


def test_a_name_stays_text_in_a_spreadsheet(cli):
    Path("=1+1.txt").write_text("XXXX\nZZZZ\n")
    assert cli("simulate", "=1+1.txt", "--p", "0", "--csv", "r.csv").status == 0
    (line,) = csv.DictReader(Path("r.csv").read_text().splitlines())
    assert (line["code"][:5], line["p"], line["errors"]) == ("'=1+1", "0.0", "0")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("steane", "--p 0.01"),
        ("--p 0.1 0.2", "Give a code"),
        ("steane --p 0.1 --keep 4", "only for the pruned"),
        ("steane --p p", "takes numbers"),
        ("steane --p 0.1 2", "--p is 2"),
        ("steane --px 0.08 0.1", "--px takes one value, but 0.1 follows"),
        ("steane --p 0.1 --eta 1 0.5", "--eta takes one value, but 0.5 follows"),
        ("steane --p 0.1 --shots=10 20", "--shots takes one value"),
        ("steane --scale 0.1", "use --p"),
        ("steane --p 0.1 --decoder pymatching", "Unknown decoder"),
        ("steane --p 0.1 --shots 0", "--shots"),
        ("steane --p 0.1 --shots nan", "--shots"),
        ("steane --p 0.1 --confidence 95", "confidence"),
        ("steane five-qubit --p 0.1 --decoder separate", "CSS"),
        ("steane --p 0.1 --plot r.txt", ".svg"),
        ("steane --p 0.1 --plot absent/r.svg", "no folder"),
        ("steane --px 0.1 --plot r.svg", "values of --p"),
        ("kept.csv --p 0.1", "is an input"),
    ],
)
def test_bad_options_lose_nothing(cli, arguments, message):
    Path("kept.csv").write_text("XX\nZZ\n")
    run = cli("simulate", *arguments.split(), "--csv", "kept.csv")
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert Path("kept.csv").read_text() == "XX\nZZ\n"


def test_pruned_rows_are_marked(cli):
    run = ("simulate", "four-qubit", "surface:7", "--p", "0.1", "--decoder", "dml", "pruned")
    run += ("--keep", 64, "--shots", 500, "--seed", 1)
    rows = cli(*run, "--json", "--plot", "r.svg").json
    assert [(row["approximate"], row["keep"]) for row in rows] == [
        (False, None),
        (False, 64),
        (False, None),
        (True, 64),
    ]
    assert rows[0] | {"decoder": "pruned", "keep": 64} == rows[1]
    assert "pruned (approximate)" in Path("r.svg").read_text()
    assert cli(*run).out.count("pruned (approximate)") == 1


def test_a_circuit(cli):
    pytest.importorskip("stim")
    Path("c.txt").write_text("X_ERROR(0.25) 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]\n")
    (row,) = cli("simulate", "c.txt", "--seed", 1, "--confidence", 0.9999, "--json").json
    assert (row["code"], row["p"], row["noise"]) == ("c.txt", None, None)
    assert row["low"] < 0.25 < row["high"]
    assert "its own noise" in cli("simulate", "c.txt", "--p", "0.1").err
