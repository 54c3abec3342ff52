import gzip
import json
import re
import shutil
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.codes.families.registry import family_code
from qtgraph.errors import CatalogError, InputError, InputWarning
from qtgraph.formats.read_ahead import read_ahead
from qtgraph.formats.sources import entries
from qtgraph.runtime.progress import reporting
from qtgraph.workflows import survey_worker
from qtgraph.workflows.analyze import Effort, analyze
from qtgraph.workflows.catalog import Catalog
from qtgraph.workflows.survey import Survey, run_survey, survey_entries
from qtgraph.workflows.survey_worker import Request
from tests.catalogs import distinct_codes, sql, start, stored_count, wait_until, write_codes
from tests.cluster import cluster


def test_records_are_those_of_analyze_and_a_rerun_computes_nothing(monkeypatch):
    codes = distinct_codes(30)
    assert run_survey(iter(codes), graph_limit=50) == Survey(added=30)
    with Catalog() as catalog:
        assert list(catalog.records()) == [analyze(code, graph_limit=50) for code in codes]
    before = Path("qtgraph.db").read_bytes()
    monkeypatch.setattr(survey_worker, "Analysis", None)
    assert run_survey(codes, graph_limit=50) == Survey(already_stored=30)
    assert Path("qtgraph.db").read_bytes() == before


def test_progress_reaches_the_total_that_reading_ahead_gives():
    tasks = {}

    def reporter(label, total):
        return nullcontext(tasks.setdefault((label, total), []).append)

    with reporting(reporter):
        found, total = read_ahead(entries(["XX,ZZ", "XX,ZI", "XX,ZZ", "ZZ"]))
        survey_entries(found, "qtgraph.db", Request(Effort(0)), total=total)
    assert sum(tasks["Surveying", 4]) == 4


def test_reading_ahead_is_bounded_and_loses_nothing():
    source = entries(["XX", "YY", "ZZ"])
    found, total = read_ahead(source, max_bytes=1)
    assert (total, next(source).code().generators) == (None, ("YY",))
    assert [entry.code().generators for entry in found] == [("XX",), ("ZZ",)]


def test_what_is_no_source_or_no_file_is_refused():
    with pytest.raises(InputError, match="Expected a code, not list"):
        run_survey([["XX", "ZZ"]])
    with pytest.raises(CatalogError, match="cannot be kept in memory"):
        run_survey("steane", ":memory:")
    assert not list(Path().iterdir())


def test_no_codes_are_not_the_shipped_collection():
    assert run_survey([]) == Survey()
    assert not Path("qtgraph.db").exists()


def test_a_bad_code_is_reported_and_the_rest_go_on(cli):
    Path("codes").mkdir()
    for name, text in (("a", "XX\nZZ"), ("b", "XX\nZI"), ("c", ""), ("d", "XXXX\nZZZZ")):
        Path(f"codes/{name}.txt").write_text(text)
    run = cli("survey", "codes", "--json")
    found = json.loads(run.out)
    assert (run.status, found["added"], found["failed"]) == (1, 2, 2)
    assert "b.txt, lines 1 and 2" in found["errors"][0]
    assert found["errors"][1] in run.err


def test_a_mistyped_source_creates_no_catalog(cli):
    run = cli("survey", "no-such-folder")
    assert (run.status, "no-such-folder" in run.err) == (2, True)
    assert not Path("qtgraph.db").exists()


def test_a_wide_code_is_stored_in_part_and_tried_again_only_under_larger_limits(monkeypatch):
    code = family_code("surface:5")
    with pytest.warns(InputWarning, match="left out"):
        assert run_survey(code, graph_limit=0, max_seconds=1e-9) == Survey(added=1, incomplete=1)
    with monkeypatch.context() as patch, pytest.warns(InputWarning, match="left out"):
        patch.setattr(survey_worker, "Analysis", None)
        assert run_survey(code, graph_limit=0, max_seconds=1e-9).already_stored == 1
    assert run_survey(code, graph_limit=0) == Survey(already_stored=1, completed=1)
    with Catalog() as catalog:
        found, fresh = catalog.record("surface:5"), analyze(code, graph_limit=0)
    assert found == replace(fresh, witness=found.witness)


def test_a_wrong_declared_distance_is_told(cli):
    codes = [{"name": "wishful", "n": 4, "k": 2, "distance": 3, "generators": ["XXXX", "ZZZZ"]}]
    Path("a.json").write_text(
        json.dumps({"format": "qtgraph-catalog", "version": 1, "codes": codes})
    )
    run = cli("survey", "a.json")
    assert (run.status, "declares d = 3" in run.err, "1 not as their" in run.out) == (0, True, True)
    assert "declares d = 3" in cli("analyze", "a.json").err


@pytest.mark.parametrize(
    "damage", ["UPDATE verdicts SET verdict = 'failed'", "UPDATE trellises SET edge_bits = ''"]
)
def test_a_failed_check_or_a_damaged_record_fails_that_code_alone(damage):
    run_survey("XX,ZZ")
    sql("qtgraph.db", damage)
    found = run_survey(["XX,ZZ", "XXXX,ZZZZ"])
    assert (found.added, found.already_stored, found.failed) == (1, 0, 1)


@pytest.mark.slow
def test_processes_and_a_cluster_that_loses_a_worker_give_the_same_catalog(cli):
    command = (
        "survey",
        write_codes("many.json", distinct_codes(1500)),
        "--graph-limit=30",
        "--json",
    )
    expected = cli(*command, "--jobs", 2, "--db", "local.db").json
    with cluster() as dask, start(*command, "--scheduler", dask.address) as process:
        wait_until(lambda: stored_count("qtgraph.db") or process.poll())
        dask.workers[0].kill()
        assert stored_count("qtgraph.db") < 1500
        out, errors = process.communicate()
    assert json.loads(out) == expected, errors
    assert cli("export").out == cli("export", "--db", "local.db").out


@pytest.mark.slow
def test_public_codes_have_their_own_enumerators_and_distances(cli, data):
    files = sorted((data / "small-codes").glob("codes_n_[1-7]_*.json"))
    Path("some").mkdir()
    for file in files:
        shutil.copy(file, "some")
    large = json.loads(gzip.decompress((data / "small-codes/codes_n_9_k_5.json.gz").read_bytes()))
    Path("some/n9.json").write_text(json.dumps(dict(list(large.items())[::20])))
    declared = [
        code for file in Path("some").iterdir() for code in json.loads(file.read_text()).values()
    ]
    found = cli("survey", "some", "--graph-limit", 0, "--json").json
    assert (found["added"], found["failed"]) == (len(declared), 0)
    # The files with k = n declare the parameters of another code.
    expected = [
        (code["weight_enumerator"], code["d"]) for code in declared if code["k"] < code["n"]
    ]
    listed = cli("list", "--where", "k < n", "--json").json
    assert sorted((c["enumerators"]["stabilizer"], c["distance"]) for c in listed) == sorted(
        expected
    )


@pytest.mark.slow
def test_best_known_codes_have_their_own_parameters(cli, data):
    tables = data / "code-tables/QECC_32.txt"
    found = cli("survey", tables, "--graph-limit", 0, "--json").json
    assert (found["added"], found["incomplete"], found["mismatched"]) == (464, 0, 0)
    headers = re.findall(r"^\d+,\d+,\d+", tables.read_text(), re.MULTILINE)
    # This block repeats the one of [[27,14,4]].
    headers.remove("27,15,4")
    assert [f"{c['n']},{c['k']},{c['distance']}" for c in cli("list", "--json").json] == headers


def test_only_the_parts_asked_for_are_computed_and_a_later_run_adds_the_rest(cli):
    run = cli("survey", "steane", "shor", "--parts", "distance,class", "--jobs", 1, "--json")
    assert (run.json["added"], run.json["incomplete"], run.err) == (2, 0, "")
    with Catalog() as catalog:
        record, whole = catalog.record("steane"), qt.analyze(qt.load("steane"))
        assert (record.distance, record.code_class) == (3, whole.code_class)
        assert (record.enumerators, record.best, record.graph_kinds) == ({}, None, ())
        assert repr(record) == "<Record 'steane' [[7,1,3]] without best order, enumerators>"
        assert cli("db", "check").status == 0
        assert cli("survey", "steane", "--parts", "class", "--json").json["completed"] == 0
        assert cli("survey", "--stored", "--jobs", 1, "--json").json["completed"] == 2
        assert catalog.record("steane") == whole
    assert "Unknown part 'd'" in cli("survey", "steane", "--parts", "d").err


def test_only_the_codes_that_pass_are_stored(cli):
    sources = ["steane", "four-qubit", "five-qubit", "surface:5"]
    found = qt.run_survey(sources, where="d >= 3 and edges < 1000 and css", jobs=1)
    assert (found.added, found.rejected, found.undecided) == (1, 3, 0)
    with pytest.warns(qt.InputWarning, match="surface:7: not stored"):
        found = qt.run_survey(["surface:7", "steane"], where="n > 7 and d >= 7", max_seconds=1e-9)
    assert (found.added, found.already_stored, found.rejected, found.undecided) == (0, 0, 1, 1)
    assert [code["name"] for code in cli("list", "--json").json] == ["steane"]
    assert cli("survey", "shor", "--where", "d >").status == 2
