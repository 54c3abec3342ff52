"""Each stored number is checked: a sound catalog passes, and an altered value names its code."""

import json
import shutil
from dataclasses import replace
from itertools import product

import pytest

import qtgraph as qt
from qtgraph.cli.main import main
from qtgraph.search.interval import DistanceBounds
from qtgraph.verify.claims import numbers
from qtgraph.verify.subject import Subject
from tests.catalogs import sql, write_codes

IDS = "record,class,first-terms,distance,failure-probability"
STEANE = qt.load("steane")


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    with qt.Catalog(folder / "sound.db") as catalog:
        for name in ("steane", "five-qubit"):
            catalog.add(qt.load(name))
    for options in (
        "--at 0.1",
        "--decoder ndml --p 1/7",
        "--decoder separate --px p --py 0 --pz p/2 ",
    ):
        with pytest.raises(SystemExit) as stop:
            main(["failure", "steane", *options.split(), "--db", str(folder / "sound.db")])
        assert not stop.value.code
    return folder / "sound.db"


def failures(cli):
    run = cli("verify", "--claim", IDS, "--json", "--jobs", 1)
    found = {t["id"]: t["failed_names"] for t in json.loads(run.out)["claims"] if t["failures"]}
    assert run.status == bool(found)
    return found


def in_failure(decoder, path, value):
    change = f"document = json_set(document, '$.{path}', {value})"
    return f"UPDATE failures SET {change} WHERE decoder = '{decoder}'", "failure-probability"


@pytest.mark.parametrize(
    ("statement", "id"),
    [
        ("SELECT 1", None),
        ("UPDATE codes SET automorphisms = '168' WHERE n = 7", "class"),
        ("UPDATE codes SET class = (SELECT class FROM codes WHERE n = 5)", "class"),
        ("UPDATE orders SET width_after = 2 WHERE code_id = 1", "record"),
        ("DELETE FROM verdicts WHERE code_id = 1 AND position = 10", "record"),
        in_failure("dml", "pieces[0].polynomial", "'p**2'"),
        in_failure("dml", "leading_order.coefficient", "'7'"),
        in_failure("dml", "at", "'1/5'"),
        in_failure("dml", "at", "json('[]')"),
        in_failure("ndml", "value", "'1/2'"),
        in_failure("separate", "undetected", "'0'"),
        ("UPDATE failures SET noise = '__import__(\"os\")'", "failure-probability"),
        ("UPDATE failures SET document = '[]'", "failure-probability"),
    ],
    ids=lambda text: str(text)[-40:],
)
def test_an_altered_value_fails_for_its_code(cli, template, statement, id):
    sql(shutil.copy(template, "qtgraph.db"), statement)
    assert failures(cli) == ({id: ["steane"]} if id else {})


def test_a_new_standard_check_needs_no_migration(cli, template, monkeypatch):
    from qtgraph.verify import default_checks
    from qtgraph.verify.claims import records

    shutil.copy(template, "qtgraph.db")
    for module in (default_checks, records):
        monkeypatch.setattr(module, "STANDARD_CHECKS", (*module.STANDARD_CHECKS, "presents"))
    with qt.Catalog("qtgraph.db") as catalog:
        catalog.add(qt.load("shor"))
        assert [catalog.record(n).claims[-1].id == "presents" for n in ("steane", "shor")] == [0, 1]
    assert failures(cli) == {}
    sql("qtgraph.db", "UPDATE verdicts SET verdict = 'failed' WHERE claim = 'presents'")
    assert failures(cli) == {"record": ["shor"]}


def test_every_code_that_a_damaged_section_touches_is_named(cli):
    # The codes begin alike, so their graphs share the first sections.
    tails = product("XYZ", repeat=3)
    codes = [qt.StabilizerCode(["XXIII", "ZZIII", "II" + "".join(tail)]) for tail in tails]
    assert cli("survey", write_codes("codes.json", codes), "--jobs", 1).status == 0
    shared = "SELECT section_id FROM layers WHERE depth = 1 ORDER BY trellis_id LIMIT 1"
    sql("qtgraph.db", f"DELETE FROM section_blocks WHERE section_id = ({shared})")
    run = cli("verify", "--claim", "presents", "--jobs", 1)
    named = run.out.partition("Failures")[2].replace(",", " ").replace("(", " ").replace(")", " ")
    assert run.status == 1 and {f"c{index}" for index in range(27)} <= set(named.split())


def examined(id, **changes):
    record = replace(qt.analyze(STEANE), **changes)
    given = {"distance": record.distance, "witness": record.witness, "graph_limit": 0}
    enumerators = tuple(record.enumerators.values()) or None
    return qt.claims(id)[0].examine(
        Subject(STEANE, record=record, enumerators=enumerators, **given)
    )


def test_first_terms_are_counted_again():
    terms = {"stabilizer": (1, 0, 0, 0, 21), "normalizer": (1, 0, 0, 21, 21)}
    assert examined("first-terms", first_terms=terms).verdict == "holds"
    wrong = terms | {"normalizer": (1, 0, 0, 21, 22)}
    assert examined("first-terms", first_terms=wrong).verdict == "failed"


@pytest.mark.parametrize(("lower", "verdict"), [(2, "holds"), (3, "holds"), (4, "failed")])
def test_the_lower_end_of_an_interval_is_proved_again(lower, verdict):
    interval = {"distance_lower": lower, "distance_upper": 7, "upper_witness": "X" * 7}
    found = examined("distance", enumerators={}, distance=None, witness=None, **interval)
    assert (found.verdict, found.partial) == (verdict, False)


@pytest.mark.parametrize("method", ["enumerators", "clusters", "clusters+trellis"])
def test_a_distance_is_checked_by_another_method(monkeypatch, method):
    used, narrow = [], numbers.narrow

    def watched(*arguments, **options):
        used.append(narrow(*arguments, **options))
        return used[-1]

    monkeypatch.setattr(numbers, "narrow", watched)
    changes = {} if method == "enumerators" else {"enumerators": {}}
    assert examined("distance", distance_method=method, **changes)[1:] == (
        "holds",
        "",
        None,
        False,
        None,
    )
    assert used[-1].lower == 3 and not set(used[-1].method.split("+")) & set(method.split("+"))


def test_a_method_that_proves_too_much_is_caught_by_another(monkeypatch):
    monkeypatch.setattr(numbers, "_by_enumerators", lambda subject: 7)
    found = examined("distance", distance=7, distance_lower=7, distance_upper=7, witness="X" * 7)
    assert found.verdict == "failed" and "has the weight 3" in found.detail


def test_a_distance_that_no_other_method_reaches_is_marked(monkeypatch):
    monkeypatch.setattr(numbers, "narrow", lambda code, known, **_: DistanceBounds(**vars(known)))
    found = examined("distance")
    assert (found.verdict, found.detail) == ("holds", "not examined: a proof by another method")
