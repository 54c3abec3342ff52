import csv
import json
from itertools import permutations
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.equivalence.classes import class_lists
from qtgraph.trellis.ordering.subsets import least_size
from tests.equivalence.helpers import disguised

MANUAL = Path(__file__).parents[2] / "docs" / "least-trellises.csv"


def in_every_order(code, kind="multigoal"):
    return [qt.profile(code.permuted(order), kind) for order in permutations(range(code.n))]


def test_the_codes_are_css_where_possible_and_in_a_best_order():
    codes = qt.classify(4)
    css = {qt.canonical_form(c) for found in class_lists(4, css=True) for c in found.codes()}
    assert len({qt.canonical_form(code) for code in codes}) == len(codes) == 35
    for code in codes:
        assert code.is_css == (qt.canonical_form(code) in css)
        assert qt.profile(code).total_edges == min(p.total_edges for p in in_every_order(code))
        assert code.name.startswith(f"n4-k{code.k}-d{qt.distance(code)}-")
    assert [code.is_css for code in qt.classify(5, 1, min_distance=3)] == [False]


@pytest.mark.parametrize("kind", ["multigoal", "normalizer"])
def test_least_sizes_against_every_order(kind):
    codes = qt.classify(4, 1)[-5:]
    profiles = [found for code in codes for found in in_every_order(code, kind)]
    joints = [code.joint(kind) for code in codes]
    for measure in ("edges", "vertices", "operations", "width"):
        name = f"total_{measure}" if measure in ("edges", "vertices") else measure
        assert least_size(joints, measure) == min(getattr(found, name) for found in profiles)


def test_the_command_narrows_and_stores_only_when_asked(cli, tmp_path):
    levels = cli("classify", 5, "--min-distance", 3, "--json").json
    assert [(one["k"], one["classes"]) for one in levels[:3]] == [(0, 1), (1, 1), (2, 0)]
    assert all(one["complete"] for one in levels) and not list(tmp_path.iterdir())
    assert "11 classes" in cli("classify", 4, "--k", 2, "-o", "codes.json").out
    assert cli("survey", "codes.json", "--json").json["added"] == 11
    assert "24 added, 11 already stored" in cli("classify", 4, "--db", "qtgraph.db").out
    for wrong in (["0"], ["3", "--k", "4"], ["3", "--min-distance", "0"]):
        assert cli("classify", *wrong).status == 2
    assert cli("classify", 12).status == 3


def test_the_mass_formula_proves_a_surveyed_catalog_until_a_class_is_missing():
    codes = [disguised(code).renamed(code.name) for code in qt.classify(4, 1)]
    qt.run_survey(codes, "a.db", graph_limit=0)
    entries = qt.table("a.db")
    for entry in entries:
        rivals = [code for code in codes if qt.distance(code) == entry.distance]
        assert entry.least == min(p.total_edges for code in rivals for p in in_every_order(code))
        assert (entry.codes, entry.proved) == (len(rivals), True)
    # In the shuffled orders, an entry is proved only if it happens to reach the least size.
    given = qt.table("a.db", least="edges")
    assert [e.proved for e in given] == [
        one.least == other.least for one, other in zip(given, entries, strict=True)
    ]
    with qt.Catalog("a.db") as catalog:
        catalog.remove(codes[3].name)
    assert not any(entry.proved or entry.complete for entry in qt.table("a.db"))


def test_stored_counts_prove_a_narrowed_classification():
    names = [code.name for code in qt.classify(5, 1, min_distance=2, db="a.db")]
    assert [(e.distance, e.proved) for e in qt.table("a.db")] == [(2, True), (3, True)]
    assert all(entry.proved for entry in qt.table("a.db", where="css or automorphisms > 99"))
    best = qt.table("a.db")[0]
    # Another member of the excluded class would meet this condition.
    assert not qt.table("a.db", least="automorphisms", where="name = 'n5-k1-d2-1'")[0].proved
    with qt.Catalog("a.db") as catalog:
        catalog.remove(next(name for name in names if name != best.name))
    assert [entry.proved for entry in qt.table("a.db")] == [False, True]


def test_formats_keep_names_as_text(cli):
    qt.run_survey([qt.load("four-qubit").renamed("=a_&b")], "qtgraph.db")
    (entry,) = cli("table", "--json").json
    assert (entry["least"], entry["name"], entry["proved"]) == (148, "=a_&b", False)
    assert cli("table", "-o", "t.json").status == 0
    assert json.loads(Path("t.json").read_text()) == [entry]
    (row,) = csv.DictReader(cli("table", "--format", "csv").out.splitlines())
    assert (row["least"], row["name"]) == ("148", "'=a_&b")
    assert r"$[[4,2,2]]$ & $1$ & $148$ & no & =a\_\&b" in cli("table", "--format", "latex").out
    assert "Proved least: 0 of 1." in cli("table").out
    assert cli("table", "--where", "n > 9", "--json").json == []
    for field in ("name", "nonsense"):
        assert cli("table", "--least", field).status == 2


def test_the_table_in_the_manual():
    rows = list(csv.reader(MANUAL.read_text().splitlines()))[1:]
    assert sum(int(row[3]) for row in rows if row[0] == "9") == 721_967
    printed = {tuple(map(int, row[:3])): row[3:] for row in rows if int(row[0]) <= 6}
    for n in range(1, 7):
        qt.classify(n, db="small.db", graph_limit=0, jobs=1)
    columns = [
        qt.table("small.db", least=f"best.{size}") for size in ("edges", "vertices", "width")
    ]
    assert all(entry.proved for column in columns for entry in column)
    with qt.Catalog("small.db") as catalog:
        assert printed == {
            (one.n, one.k, one.distance): [
                *map(str, (one.codes, one.least, vertices.least, width.least)),
                " ".join(catalog.code(one.name).generators),
            ]
            for one, vertices, width in zip(*columns, strict=True)
        }
