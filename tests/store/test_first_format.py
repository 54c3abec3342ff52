"""A catalog of format 0001 is read as it is, and upgraded whole when a record is written."""

import json
import signal
import sqlite3
from pathlib import Path

import pytest

from qtgraph.store.graphs import writing
from qtgraph.store.integrity import check_catalog
from qtgraph.store.upgrade import revisions
from qtgraph.workflows.analyze import analyze
from qtgraph.workflows.catalog import Catalog
from qtgraph.workflows.survey import run_survey
from tests.catalogs import (
    copy_as_first_format,
    distinct_codes,
    make_read_only,
    sql,
    start,
    wait_until,
)

GRAPHS = ("SELECT * FROM vertices ORDER BY 1, 2", "SELECT * FROM edges ORDER BY 1, 2, 3, 4")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("first") / "source.db"
    run_survey(["steane", "hamming:3", "five-qubit", "bacon-shor:2", "XXXX,ZZZZ"], path)
    run_survey("XZXZ,ZXZX", path, graph_limit=0)
    sql(path, "DELETE FROM orders WHERE code_id > 1")
    return path


@pytest.fixture
def old(source, db):
    return copy_as_first_format(source, db)


def format_of(db):
    return sql(db, "SELECT version_num FROM alembic_version")[0][0]


def test_an_upgrade_keeps_every_row_and_a_survey_fills_in_the_new_fields(cli, old):
    before, graphs = cli("export").json, [sql(old, query) for query in GRAPHS]
    size = old == "codes.db" and Path(old).stat().st_size
    assert {code["class"] for code in before["codes"]} == {None}
    assert cli("db", "upgrade", "--json").json == {"format": revisions()[-1]}
    assert not size or Path(old).stat().st_size < size
    assert [sql(old, query) for query in GRAPHS] == graphs
    assert cli("export").json == before
    found = cli("survey", "--stored", "--graph-limit", 0, "--json").json
    assert (found["added"], found["completed"]) == (0, len(before["codes"]))
    with Catalog(old) as catalog:
        for record in catalog.records():
            fresh = analyze(record.code, graph_limit=0)
            assert (record.code_class, record.best) == (fresh.code_class, fresh.best)
    assert check_catalog(old).problems == ()
    assert cli("survey", "--stored", "--graph-limit", 0, "--json").json["completed"] == 0


def test_a_survey_of_the_shipped_codes_also_fills_in_the_others(cli, source, monkeypatch):
    copy_as_first_format(source, "qtgraph.db")
    monkeypatch.setitem(run_survey.__globals__, "load_entries", lambda *_: iter(()))
    run_survey(graph_limit=0)
    lacking = cli("list", "--where", "class = null", "--json").json
    assert [code["name"] for code in lacking] == [
        "steane",
        "hamming:3",
        "five-qubit",
        "bacon-shor:2",
    ]


def test_only_writing_a_record_upgrades(cli, old):
    for command in (
        *("list", "show steane", "export", "db check", "runs", "distance stored:steane"),
        *("order five-qubit", "failure five-qubit", "verify --claim record", "remove bacon-shor:2"),
    ):
        assert cli(*command.split()).status == 0, command
    assert format_of(old) == "0001"
    five = cli("show", "five-qubit", "--json").json
    assert (five["best"]["edges"], len(five["failures"])) == (164, 1)
    assert "Upgraded" in cli("analyze", "XX,ZZ").err
    assert format_of(old) == revisions()[-1]
    assert cli("list", "--where", "best.vertices = 105", "--json").json[0]["name"] == "five-qubit"


def test_a_read_only_catalog_is_listed_shown_exported_and_verified(cli, old):
    db = make_read_only(old)
    assert len(cli("list", "--db", db, "--json").json) == 6
    assert len(cli("list", "--distinct", "--db", db, "--json").json) == 4
    assert cli("show", "steane", "--db", db, "--json").json["best"]["edges"] == 292
    assert len(cli("export", "--db", db).json["codes"]) == 6
    run = cli("verify", "--claim", "record,presents", "--db", db, "--json")
    assert [claim["checked"] for claim in run.json["claims"]][:1] == [6]
    run = cli("analyze", "steane", "--db", db, "--json")
    assert (run.json["equivalent_to"]["stored"], "not kept" in run.err) == (["hamming:3"], True)
    assert "is read-only" in cli("db", "upgrade", "--db", db).err
    assert (format_of(old), list(Path().glob("*.bak*"))) == ("0001", [])


DAMAGE = [
    "DELETE FROM edges WHERE trellis_id = 1 AND source = 3",
    "DELETE FROM vertices WHERE trellis_id = 2 AND vertex = 5",
    "UPDATE edges SET label = 'Q' WHERE trellis_id = 3 AND source = 7",
    "UPDATE edges SET parallel = 7 WHERE trellis_id = 4 AND source = 0",
    "UPDATE edges SET source = -5 WHERE trellis_id = 5 AND source = 1",
    "UPDATE edges SET target = target + 1000000 WHERE trellis_id = 6 AND source = 2",
    "UPDATE vertices SET coset = 'long name' WHERE trellis_id = 7 AND depth = 7",
    "UPDATE vertices SET vertex = 2000000000 WHERE trellis_id = 8 AND vertex = 9",
    "INSERT INTO edges SELECT 9, 0, vertex, 5, 'X' FROM vertices WHERE trellis_id = 9",
    "DELETE FROM vertices WHERE trellis_id = 10",
    "UPDATE edges SET label = 'I' WHERE trellis_id = 11",
    "UPDATE trellises SET has_graph = false WHERE id = 12",
]
SQLITE_DAMAGE = [
    "UPDATE edges SET source = 0.5 WHERE trellis_id = 13 AND source = 1",
    "UPDATE vertices SET vertex = 'x', coset = x'ff' WHERE trellis_id = 14 AND vertex = 1",
    "UPDATE edges SET target = 'far' WHERE trellis_id = 15 AND source = 0 AND label = 'X'",
    "INSERT INTO edges VALUES (999, 0, 1, 0, 'X')",
]


def test_damaged_graphs_are_carried_over_as_they_are(cli, old):
    for statement in DAMAGE + SQLITE_DAMAGE * (old == "codes.db"):
        sql(old, statement)

    def findings():
        run = cli("verify", "--claim", "presents,biproper", "--graph-limit", 0, "--json")
        return [sql(old, query) for query in GRAPHS], json.loads(run.out)["claims"]

    before = findings()
    assert {"steane", "hamming:3"} <= {found["name"] for found in before[1][0]["failures"]}
    assert cli("db", "upgrade").status == 0
    assert findings() == before


def test_a_full_disk_leaves_the_old_catalog(cli, source, monkeypatch):
    db = copy_as_first_format(source, "qtgraph.db")
    before, connect = cli("export").out, sqlite3.connect
    ((pages,),) = sql(db, "PRAGMA page_count")
    for room in (pages // 2, pages + 12):

        def connect_to_a_small_disk(*arguments, room=room, **options):
            connection = connect(*arguments, **options)
            connection.execute(f"PRAGMA max_page_count = {room}")
            return connection

        with monkeypatch.context() as patch:
            patch.setattr(sqlite3, "connect", connect_to_a_small_disk)
            run = cli("db", "upgrade")
        assert (run.status, "room" in run.err) == (2, True)
        assert (cli("export").out, [file.name for file in Path().iterdir()]) == (before, [db])
    assert cli("db", "upgrade").status == 0


def test_ctrl_c_leaves_the_old_catalog(cli, old, monkeypatch):
    monkeypatch.setattr(writing, "add_numbers", lambda *_: signal.default_int_handler(2, None))
    assert cli("db", "upgrade").status == 130
    assert (format_of(old), check_catalog(old).problems) == ("0001", ())


@pytest.mark.slow
def test_a_kill_leaves_the_old_catalog():
    run_survey(distinct_codes(150, lengths=(7,)), "source.db")
    db = copy_as_first_format("source.db", "qtgraph.db")
    with start("db", "upgrade") as process:
        wait_until(lambda: Path("qtgraph.db-journal").exists() or process.poll() is not None)
        process.kill()
    assert (format_of(db), check_catalog(db).codes, check_catalog(db).problems) == ("0001", 150, ())
    with start("db", "upgrade") as process:
        assert process.wait() == 0
    assert [file.name for file in Path().glob("qtgraph.db?*")] == ["qtgraph.db.format-0001.bak"]


def test_the_rights_of_other_roles_survive(cli, source, postgres):
    copy_as_first_format(source, postgres)
    sql(
        postgres, "GRANT SELECT, INSERT ON edges TO pg_monitor; GRANT SELECT ON codes TO pg_monitor"
    )
    assert cli("db", "upgrade", "--db", postgres).status == 0
    for table, right in (
        ("edges", "SELECT"),
        ("notes", "SELECT"),
        ("searches", "DELETE"),
        ("layers", "INSERT"),
        ("sections", "DELETE"),
    ):
        query = f"SELECT has_table_privilege('pg_monitor', '{table}', '{right}')"
        assert sql(postgres, query) == [(right != "DELETE",)]
