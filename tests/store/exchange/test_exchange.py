"""Export and import."""

import csv
import gzip
import json
import shutil
import subprocess
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.codes.families.registry import family_code
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.distances.certificates.write import certify
from qtgraph.errors import InputError
from qtgraph.store.exchange import stream
from qtgraph.store.exchange.parse import read_export
from qtgraph.store.existing import keep_certificate
from qtgraph.store.models import Base
from qtgraph.store.searches import save_search
from qtgraph.trellis.order import find_order
from qtgraph.workflows.catalog import Catalog
from tests.catalogs import sql

AWKWARD = '=1+1, "a" \\input{x} & 100% _^~#$ <b>|\né 码'


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path, shor = tmp_path_factory.mktemp("exchange") / "source.db", family_code("shor")
    with Catalog(path) as catalog:
        catalog.add(shor, graph_limit=100, notes={"source": AWKWARD})
        bounds = qt.distance_bounds(shor)
        keep_certificate(path, shor, certify(shor, bounds), bounds)
        catalog.add(SubsystemCode("XXII,IIXX,ZIZI,IZIZ"), "[gauge]", graph_limit=20)
        catalog.add(StabilizerCode([], n=2), AWKWARD)
        catalog.add(family_code("surface:5"), graph_limit=0, max_seconds=1e-9)
        catalog.add(StabilizerCode(shor.generators[::-1]), "reversed", graph_limit=0)
        catalog.save_order(shor, "css-x", find_order(shor, "css-x"))
        catalog.save_failure(shor, "dml", "depolarizing", {"pieces": [{"from": "0"}]})
        catalog.save_run({"claims": []}, "0.0.9", 2**70)
    counts = {"candidates": 2**40, "undecided": 1, "found": 2}
    save_search(path, "key", statement="All codes.", complete=False, state="{}", **counts)
    sql(path, "UPDATE codes SET version = '0.0.9'")
    return path


def test_an_export_imports_again_whole(cli, source, db):
    assert cli("export", "--db", source, "-o", "all.json").status == 0
    assert cli("import", "all.json", "--json").json == {"added": 4, "already_stored": 0, "runs": 2}
    for table in Base.metadata.tables.values():
        everything = f"SELECT * FROM {table} ORDER BY {', '.join(table.primary_key.columns.keys())}"
        if table.name not in ("sections", "section_blocks", "layers"):
            assert sql(db, everything) == sql(source, everything)
    for view in ("vertices", "edges"):
        everything = f"SELECT * FROM {view} ORDER BY 1, 2, 3, 4"
        assert sql(db, everything) == sql(source, everything) != []
    Path("all.gz").write_bytes(gzip.compress(Path("all.json").read_bytes()))
    assert cli("import", "all.gz", "--json").json == {"added": 0, "already_stored": 4, "runs": 0}
    assert cli("export").out == Path("all.json").read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_export_is_read_piece_by_piece_in_any_layout(cli, source, monkeypatch, encoding):
    cli("export", "--db", source, "-o", "all.json")
    whole = list(read_export("all.json"))
    text = json.dumps(json.loads(Path("all.json").read_text()), indent=1, sort_keys=True)
    monkeypatch.setattr(stream, "_CHUNK", 7)
    Path("all.json").write_text(text, encoding)
    assert list(read_export("all.json")) == whole
    for broken in (text[:-1], text + "]", text.replace('"runs":', '"runs"')):
        Path("all.json").write_text(broken, encoding)
        pieces = read_export("all.json")
        assert next(pieces) == whole[0]
        with pytest.raises(InputError, match="not a complete JSON"):
            list(pieces)


def test_an_export_is_a_source_too(cli, source):
    cli("export", "--db", source, "--where", "n < 10", "--sort", "n", "-o", "some.json")
    assert json.loads(Path("some.json").read_text())["runs"] == []
    assert cli("survey", "some.json", "--graph-limit", 0, "--json").json["added"] == 3
    assert [code["n"] for code in cli("list", "--json").json] == [2, 4, 9]


def test_an_import_takes_no_name_from_another_code(cli, source):
    cli("analyze", "XX,ZZ", "--name", "reversed")
    cli("export", "--db", source, "-o", "all.json")
    assert "'reversed' names another code" in cli("import", "all.json").err
    assert cli("show", "reversed", "--json").json["n"] == 2


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("generators", ["XIIIIIIII", "ZIIIIIIII"], "anticommute"),
        ("generators", ["XIIIIIIII"], "not those of its record"),
        ("n", 10**9, "at most"),
        ("distance", 4, "does not show the distance 4"),
        ("witness", "XZXIIIIII", "does not show the distance 3"),
        ("enumerators", {"stabilizer": [256] + [0] * 9, "normalizer": [1]}, "cannot be those"),
        ("distance_lower", 2, "does not show"),
        ("automorphisms", 11, "has 11 automorphisms"),
        ("enumerators", {}, "either given or"),
        (
            "orders",
            {
                "css-x": {
                    "order": [*range(9)],
                    "edges_before": 1,
                    "edges_after": 1,
                    "optimal": False,
                }
            },
            "edges",
        ),
        ("name", "a\0", "must be text"),
    ],
)
def test_a_faulty_export_creates_nothing(cli, source, key, value, cause):
    document = cli("export", "--db", source, "--sort", "-n").json
    document["codes"][1][key] = value
    Path("all.json").write_text(json.dumps(document))
    run = cli("import", "all.json")
    assert (run.status, "all.json, code 2: " in run.err, cause in run.err) == (2, True, True)
    assert not Path("qtgraph.db").exists()


def test_no_value_under_any_key_gives_a_traceback(cli, source):
    document = cli("export", "--db", source).json
    document["codes"] = [document["codes"][0]]
    refused = 0
    for item in (document, document["codes"][0], document["runs"][0]):
        for key, kept in list(item.items()):
            for item[key] in (None, -1, "\udc80", [[]], {"x": 1}, float("nan")):
                Path("all.json").write_text(json.dumps(document))
                try:
                    list(read_export("all.json"))
                except InputError:
                    refused += 1
            item[key] = kept
    assert refused > 100


@pytest.mark.parametrize(
    "content", ["", "XXXX", '{"format": "qtgraph-catalog", "codes": [', "[" * 9999], ids=len
)
def test_other_files_are_not_imported(cli, content):
    Path("other").write_text(content)
    run = cli("import", "other")
    assert (run.status, "not a complete JSON" in run.err) == (2, True)


def test_csv(cli, source):
    cli("export", "--db", source, "-o", "all.csv")
    with open("all.csv", newline="", encoding="utf-8") as file:
        shor, gauge, awkward, surface = csv.DictReader(file)
    assert (shor["distance"], shor["edges"], shor["aliases"]) == ("3", "148", "reversed")
    assert json.loads(shor["stabilizer_enumerator"]) == [1, 0, 9, 0, 27, 0, 75, 0, 144, 0]
    assert (gauge["subsystem"], gauge["edge_slack"]) == ("true", "")
    assert awkward["name"] == "'" + AWKWARD
    assert (surface["distance"], surface["normalizer_enumerator"]) == ("", "")
    assert (surface["distance_lower"], surface["stabilizer_first_terms"][:2]) == ("1", "[1")
    assert (shor["best.edges"], shor["best.optimal"], shor["max_check_weight"]) == (
        "148",
        "true",
        "6",
    )
    assert int(surface["edge_slack"]) == 4 * (2**27 - 5) // 3 - 4292


def test_latex(cli, source):
    table = cli("export", "--db", source, "--format", "latex").out
    assert "shor & $[[9,1,3]]$ & $1$ & $6$ & $4$ \\\\" in table
    assert "& $[[4,1,2]]$ subsystem & $1$ & $2$ &" in table and "$kd^{2}/n$" in table
    assert "surface:5 & $[[25,1,1\\mbox{--}5]]$ & $0.04\\mbox{--}1$ & $4$ & $\\le 8$" in table
    columns = "note.source,n/7,2*(n-k)^10,edges/2*n,css"
    table += cli("export", "--db", source, "--format", "latex", "--columns", columns).out
    assert "$n/7$ & $2(n-k)^{10}$" in table and "& $\\approx 1.29$ & $2147483648$ &" in table
    assert "\\input" not in table
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex to compile the table")
    page = f"\\documentclass{{article}}\\begin{{document}}{table}\\end{{document}}"
    Path("page.tex").write_text(page, encoding="utf-8")
    subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], check=True, capture_output=True)


def test_an_export_that_fails_spares_the_last_one(cli, source):
    shutil.copy(source, "qtgraph.db")
    Path("all.json").write_text("earlier")
    sql("qtgraph.db", "UPDATE enumerators SET counts = 'x' WHERE code_id = 3")
    assert cli("export", "-o", "all.json").status == 2
    assert Path("all.json").read_text() == "earlier"
    assert sorted(file.name for file in Path().iterdir()) == ["all.json", "qtgraph.db"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o all.xls", "end the name in"),
        ("--format xls", "Unknown export format"),
        ("-o no/all.csv", "no folder"),
        ("-o qtgraph.db --format csv", "is a catalog"),
    ],
)
def test_bad_options(cli, source, options, cause):
    shutil.copy(source, "qtgraph.db")
    run = cli("export", *options.split())
    assert (run.status, cause in run.err) == (2, True)
