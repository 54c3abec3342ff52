import json
import re
from pathlib import Path

import pytest

from qtgraph.codes.families.registry import family_code
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.trellis.profile import profile
from tests.catalogs import sql
from tests.reference import REFERENCE


def test_analyze_a_file_and_read_it_back(cli):
    known = REFERENCE["steane"]
    Path("code.txt").write_text("\n".join(known["generators"]))
    found = cli("analyze", "code.txt", "--json").json
    assert [found[key] for key in ("name", "n", "k", "distance", "css")] == ["code", 7, 1, 3, True]
    assert found["profiles"] == known["profiles"]
    assert {claim["verdict"] for claim in found["claims"]} == {"holds"}
    assert cli("analyze", "code.txt", "--json").json == found == cli("show", "code", "--json").json
    (listed,) = cli("list", "--json").json
    assert listed["enumerators"]["normalizer"] == known["normalizer_enumerator"]
    assert (listed["name"], listed["edges"], listed["edge_slack"]) == ("code", 292, 384)


def test_what_people_read(cli):
    lines = [" ".join(line.split()) for line in cli("analyze", "steane").out.splitlines()]
    assert lines[0] == "steane [[7,1,3]] CSS"
    assert "multigoal 64 185 292 399 stored" in lines
    assert "stabilizer A(z) = 1 + 21 z^4 + 42 z^6" in lines
    assert "edge-bound holds |E| = 292 <= 676" in lines
    assert lines[-1] == "Stored in qtgraph.db, as steane."
    cli("analyze", "steane", "--name", "[bold]color")
    listed = " ".join(cli("list", "--sort", "css-x.edges").out.split())
    assert listed.endswith(
        "css-x.edges also named steane 7 1 3 yes 64 185 292 399 292 42 [bold]color 1 code"
    )
    assert cli("remove", "steane").out == "Removed steane; its code stays as [bold]color.\n"


def test_a_wide_code_says_what_was_left_out_and_why(cli):
    run = cli("analyze", "surface:5", "--max-seconds", 1e-9, "--graph-limit", 0)
    assert run.status == 0
    assert run.out.startswith("surface:5  [[25,1]] CSS")
    assert "enumerators: The stabilizer trellis has 2^" in run.out
    assert "more edges than --graph-limit" in run.out
    assert cli("list", "--json").json[0]["enumerators"]["stabilizer"] is None
    found = cli("analyze", "surface:5", "--graph-limit", 0, "--json").json
    assert (found["distance"], found["omitted"]) == (5, {})


def test_a_time_limit_above_the_default_is_used(cli):
    cli("analyze", "surface:5", "--max-memory=1", "--max-seconds=86400", "--graph-limit=0")
    assert set(sql("qtgraph.db", "SELECT max_memory, max_seconds FROM omissions")) == {(1, 86400)}


def test_reorder_reports_the_best_order_and_keeps_it_beside_the_given_one(cli):
    found = cli("analyze", "reed-muller-15", "--reorder", "--graph-limit", 0, "--json").json
    moved = StabilizerCode(found["generators"]).permuted(found["order"])
    assert sum(found["profiles"]["multigoal"]["edges"]) == profile(moved).total_edges == 3492
    shown = cli("show", "reed-muller-15", "--json").json
    assert shown["profiles"] == REFERENCE["reed-muller-15"]["profiles"]
    assert shown["orders"]["multigoal"]["order"] == found["order"]
    assert re.search(r"best order .* 3,492 .*\(optimal\)", cli("show", "reed-muller-15").out)


def test_an_edited_file_keeps_both_codes(cli):
    Path("code.txt").write_text("XX\nZZ")
    cli("analyze", "code.txt")
    Path("code.txt").write_text("XXXX\nZZZZ")
    run = cli("analyze", "code.txt", "--json")
    assert f"so this one is '{run.json['name']}'" in run.err
    assert [cli("show", name, "--json").json["n"] for name in ("code", run.json["name"])] == [2, 4]


def test_the_name_of_an_inline_code_is_a_code_again(cli):
    name = cli("analyze", "XXXX,ZZZZ", "--json").json["name"]
    assert cli("profile", name, "--json").json["vertices"] == [1, 4, 16, 64, 16]


def test_a_failed_check_is_status_1(cli):
    cli("analyze", "XX,ZZ")
    sql("qtgraph.db", "UPDATE verdicts SET verdict = 'failed' WHERE claim = 'edge-bound'")
    assert cli("analyze", "XX,ZZ").status == 1


@pytest.mark.parametrize(
    "arguments",
    [
        ("analyze", "XX,ZI"),
        ("analyze", "XX,ZZZ"),
        ("analyze", "absent.txt"),
        ("analyze", "steane", "--name", ""),
        ("analyze", "steane", "--graph-limit", -1),
        ("analyze", "steane", "--max-seconds", 0),
        ("show", "steane"),
        ("list",),
        ("export",),
        ("import", "absent.json"),
        ("remove", "steane"),
        ("db", "check"),
        ("db", "upgrade"),
    ],
    ids=str,
)
def test_bad_input_creates_no_catalog(cli, arguments):
    run = cli(*arguments)
    assert (run.status, run.out, bool(run.err)) == (2, "", True)
    assert not list(Path().iterdir())


def test_equivalent_codes_are_named_and_listed_once(cli):
    # The five-qubit code, with two qubits exchanged and the letters of another permuted.
    disguised = "ZXZYI,XIZXX,IXXXZ,XZIYZ"
    assert "Equivalent to the shipped code five-qubit" in cli("analyze", disguised, "--name=a").out
    assert "Equivalent to the stored code a\n" in cli("analyze", "five-qubit").out
    cli("analyze", "XZZXI,IXZZX,XIXZZ,XXXXX", "--name=other")
    assert cli("show", "other", "--json").json["equivalent_to"] == {"stored": [], "shipped": []}
    for command in ("list", "export"):
        found = cli(command, "--distinct", "--sort=-name", "--json").json
        found = found["codes"] if command == "export" else found
        assert [code["name"] for code in found] == ["other", "five-qubit"]
        assert (found[1]["automorphisms"], found[1]["best"]["edges"]) == (360, 164)


def test_a_key_from_another_canonical_form_is_computed_again(cli):
    cli("survey", "XX,ZZ", "XZ,ZX")
    sql("qtgraph.db", "UPDATE codes SET class = 'old', class_method = 'another' WHERE id = 1")
    assert [code["class"] is None for code in cli("list", "--json").json] == [True, False]
    assert len(cli("list", "--distinct", "--json").json) == 1
    assert cli("survey", "--stored", "--json").json["completed"] == 1
    assert len({code["class"] for code in cli("list", "--json").json}) == 1


@pytest.mark.parametrize(("declared", "is_reported"), [(2, False), (30, True)])
def test_an_open_interval_is_shown_and_held_against_the_declared_distance(
    cli, declared, is_reported
):
    code = {"d": declared, "generators": family_code("surface:5").generators}
    Path("code.json").write_text(json.dumps(code))
    run = cli("analyze", "code.json", "--max-seconds", 1e-9, "--graph-limit", 0)
    assert ("declares d" in run.err) == is_reported
    assert re.search(r"distance +at least \d, and at most", run.out)
    assert "(first terms only)" in run.out
    assert sql("qtgraph.db", "SELECT distance, witness FROM codes") == [(None, None)]
    assert sql("qtgraph.db", "SELECT * FROM enumerators") == []
    assert re.search(r" \d\.\.\d+ ", cli("list").out)
