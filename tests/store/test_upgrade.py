import json
import shutil
import socket
import sqlite3
from contextlib import closing
from pathlib import Path

import networkx as nx
import pytest
from alembic.autogenerate import compare_metadata
from alembic.config import main as alembic
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Column, Table, Text
from sqlalchemy.dialects.postgresql.base import PGDialect
from sqlalchemy.dialects.sqlite.pysqlite import SQLiteDialect_pysqlite

from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import CatalogError, InputWarning
from qtgraph.runtime.resources import resource_folder
from qtgraph.store import upgrade
from qtgraph.store.database import Database
from qtgraph.store.location import locate
from qtgraph.store.models import Base
from qtgraph.trellis.graph import expand
from qtgraph.workflows.analyze import analyze
from qtgraph.workflows.catalog import Catalog
from tests.catalogs import copy_as_first_format, make_read_only, sql

BELL = StabilizerCode("XX,ZZ")


def migrate(db):
    options = ["-c", str(resource_folder("migrations").parent / "alembic.ini"), "-x", f"db={db}"]
    alembic([*options, "upgrade", "head"])


def test_the_migrations_give_the_models(db):
    migrate(db)
    with upgrade.open_database(db, create=True) as database, database.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
    scripts = ScriptDirectory(str(resource_folder("migrations")))
    assert [script.revision for script in scripts.walk_revisions()] == upgrade.revisions()[::-1]


def test_the_migrations_give_the_keys_and_layout_of_the_models():
    """Alembic's comparison passes over these."""

    def layout(db):
        tables = "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'al%'"
        return {
            name: (
                [(row[1], row[5]) for row in sql(db, f"PRAGMA table_info({name})")],
                [word in text for word in ("WITHOUT ROWID", "AUTOINCREMENT", "ON DELETE CASCADE")],
            )
            for name, text in sql(db, tables)
        }

    migrate("migrated.db")
    Catalog("created.db").close()
    assert layout("migrated.db") == layout("created.db")
    for query in ("name, sql FROM sqlite_master WHERE type = 'view'", "* FROM alembic_version"):
        assert sql("migrated.db", f"SELECT {query}") == sql("created.db", f"SELECT {query}")


def test_the_alembic_command_checks_and_writes_revisions():
    folder = resource_folder("migrations")
    shutil.copytree(folder, "migrations")
    shutil.copy(folder.parent / "alembic.ini", ".")
    alembic(["check"])
    table = Table("remarks", Base.metadata, Column("note", Text))
    try:
        with pytest.raises(SystemExit):
            alembic(["check"])
        alembic(["revision", "--autogenerate", "-m", "add notes"])
    finally:
        Base.metadata.remove(table)
    written = Path(f"migrations/versions/{len(upgrade.revisions()) + 1:04}_add_notes.py")
    assert "create_table('remarks'" in written.read_text()
    assert not list(Path().glob("*.db"))


@pytest.mark.parametrize("upgraded", [False, True])
@pytest.mark.parametrize("revision", upgrade.revisions())
def test_a_frozen_catalog_of_each_format_opens_whole(cli, revision, upgraded):
    frozen(revision)
    if upgraded:
        run = cli("db", "upgrade")
        assert (run.status, "could miscount" in run.err) == (0, revision == "0002")
    assert (
        cli("db", "check").status
        == cli("verify", "--claim", "record,presents,certificate").status
        == 0
    )
    with Catalog("qtgraph.db", create=False) as catalog:
        assert catalog.names() == ["four", "four-y", "gauge", "unfinished"]
        four = catalog.record("four")
        assert (four.distance, four.aliases, four.version) == (2, ("four-y",), "0.1.0")
        assert four.enumerators["normalizer"] == (1, 0, 18, 24, 21)
        assert four.profiles["multigoal"].vertices == (1, 4, 16, 64, 16)
        assert four.graph_kinds == ("stabilizer", "css-x", "css-z")
        assert nx.utils.graphs_equal(
            catalog.trellis("four", "css-x"), expand(four.code.joint("css-x"))
        )
        assert catalog.code("four-y").generators == ("XXXX", "YYYY")
        assert catalog.code("gauge").gauge_qubits == 1
        assert catalog.orders(four.code)["multigoal"].optimal
        assert catalog.failures(four.code)[0].decoder == "dml"
        assert [run.seed for run in catalog.runs()][:1] == [5]
        unfinished = catalog.record("unfinished")
        assert set(unfinished.omitted) >= {"enumerators", "distance"}
        if revision != "0001":
            fresh = analyze(four.code)
            assert (four.code_class, four.automorphisms) == (fresh.code_class, 144)
            assert (four.best.edges, four.best.vertices, four.best.width) == (148, 101, 6)
            assert unfinished.distance_lower < 3 <= unfinished.distance_upper
            assert unfinished.first_terms["stabilizer"][0] == 1
        if revision >= "0003":
            assert (four.notes, four.certificate[:2]) == ({"source": "a textbook"}, (2, 2))
            assert [search.candidates for search in catalog.searches()] == [7]
        assert catalog.add(unfinished.code).distance == 3
    assert cli("db", "check").status == 0
    assert cli("verify").status == 0


@pytest.fixture
def next_format(monkeypatch):
    """Give the function that turns this version into one with a further revision."""

    def release(*statements):
        folder = shutil.copytree(resource_folder("migrations"), Path("100% new").absolute())
        (folder / "versions" / "9000_later.py").write_text(
            "import sqlalchemy as sa\nfrom alembic import op\n"
            f"revision, down_revision = '9000', {upgrade.revisions()[-1]!r}\n"
            "def upgrade():\n" + "".join(f"    {statement}\n" for statement in statements)
        )
        monkeypatch.setattr(upgrade, "resource_folder", lambda _: folder)

    return release


def test_an_upgrade_backs_up_first_and_loses_nothing(db, next_format, cli):
    with Catalog(db) as catalog:
        before, old = catalog.add(BELL, "bell"), upgrade.revisions()[-1]
    # On SQLite this copies the table and drops the old one, which must not take the others along.
    next_format(
        "with op.batch_alter_table('codes') as codes:",
        "    codes.alter_column('k', existing_type=sa.Integer, nullable=True)",
    )
    run = cli("db", "upgrade", "--json")
    assert run.json == {"format": "9000"}
    backup = run.err.split()[-1].rstrip(".")
    place, prefix = (backup, "") if db == "codes.db" else (db, f"{backup}.")
    assert sql(place, f"SELECT version_num FROM {prefix}alembic_version") == [(old,)]
    assert sql(place, f"SELECT name FROM {prefix}names") == [("bell",)]
    with Catalog(db) as catalog:
        assert catalog.record("bell") == before
    assert cli("db", "check").status == 0


def test_an_upgrade_that_fails_changes_nothing(db, next_format):
    with Catalog(db) as catalog:
        catalog.add(BELL, "bell")
    before = sql(db, "SELECT * FROM alembic_version")
    next_format("op.drop_table('verdicts')", "op.execute('SELECT * FROM absent')")
    with pytest.raises(CatalogError), Catalog(db) as catalog:
        catalog.add(StabilizerCode("Z"))
    assert not list(Path().glob("*.bak"))
    assert sql(db, "SELECT * FROM alembic_version") == before
    assert sql(db, "SELECT * FROM verdicts")


def test_a_newer_catalog_is_refused(db, cli):
    Catalog(db).close()
    sql(db, "UPDATE alembic_version SET version_num = '9999'")
    run = cli("analyze", "steane")
    assert (run.status, "newer qtgraph" in run.err) == (2, True)
    assert sql(db, "SELECT * FROM codes") == []


@pytest.mark.parametrize("table", ["codes", "alembic_version"])
def test_the_database_of_another_program_is_refused(db, table):
    sql(db, f"CREATE TABLE {table} (version_num TEXT)")
    with pytest.raises(CatalogError, match="is not a qtgraph catalog"):
        Catalog(db)
    with pytest.raises(Exception, match="names"):
        sql(db, "SELECT * FROM names")


@pytest.mark.parametrize("content", [b"\n", b"XXXX\nZZZZ\n", b"thesis " * 999])
@pytest.mark.parametrize("command", ["analyze steane", "survey steane", "list", "db check"])
def test_another_file_is_refused_untouched(cli, content, command):
    Path("qtgraph.db").write_bytes(content)
    run = cli(*command.split())
    assert (run.status, "is not a qtgraph catalog" in run.err) == (2, True)
    assert [file.read_bytes() for file in Path().iterdir()] == [content]


@pytest.mark.parametrize(
    ("place", "cause"),
    [(".", "is not a file"), ("no/such.db", "folder exists"), ("", "no usable name")],
)
def test_places_where_no_catalog_can_be(cli, place, cause):
    run = cli("analyze", "steane", "--db", place)
    assert (run.status, cause in run.err) == (2, True)


@pytest.mark.parametrize("place", ["what? 100% #1.db", "a:memory:", "file:x", "sqlite:///url.db"])
def test_any_file_name_will_do(place):
    Catalog(place).close()
    assert [file.name for file in Path().iterdir()] == [place.removeprefix("sqlite:///")]


@pytest.mark.parametrize("statement", ["SELECT 1", "VACUUM"])
def test_an_empty_file_is_not_a_sound_catalog_but_can_become_one(cli, statement):
    sql("qtgraph.db", statement)
    before = Path("qtgraph.db").read_bytes()
    for command, status in (("db check", 1), ("list", 2), ("export", 2)):
        run = cli(*command.split())
        assert (run.status, "is empty" in run.out + run.err) == (status, True)
    assert Path("qtgraph.db").read_bytes() == before
    assert cli("analyze", "XX,ZZ").status == cli("db", "check").status == 0


def test_a_read_only_catalog_can_be_read(db, cli):
    cli("analyze", "steane")
    db = make_read_only(db)
    for command in ("list", "show steane", "analyze steane", "survey steane", "export", "db check"):
        assert json.loads((run := cli(*command.split(), "--db", db, "--json")).out), run.err
    for command in ("analyze shor", "survey shor", "remove steane"):
        run = cli(*command.split(), "--db", db)
        assert (run.status, "is read-only" in run.err) == (2, True)
    with Catalog(db) as catalog, pytest.warns(InputWarning, match="not kept"):
        assert not catalog.save_failure(catalog.code("steane"), "dml", "depolarizing", {})


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hunter2@{server}/codes",
        "postgres://me@{server}/codes?password=hunter2",
        "postgresql+psycopg://me:hunter2%zz@{server}/codes",
        "postgresql://me:x@hunter2@{server}/codes",
        "postgresql://me:hunter2/x@{server}/codes",
        "postgresql://me:hunter2?x@{server}/codes",
        "mysql://me:hunter2@{server}/codes",
    ],
)
def test_a_password_is_never_shown(cli, url):
    pytest.importorskip("psycopg")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = url.format(server=f"127.0.0.1:{deaf.getsockname()[1]}")
        run = cli("list", "--db", url)
    assert run.status == 2
    assert "hunter2" not in run.out + run.err
    assert url.startswith("mysql") or "hunter2" not in repr(locate(url))


def frozen(revision):
    with closing(sqlite3.connect("qtgraph.db")) as connection:
        connection.executescript(Path(__file__).with_name(f"format_{revision}.sql").read_text())


@pytest.mark.parametrize("committed", [False, True])
def test_the_backup_stays_just_if_the_commit_went_through(cli, monkeypatch, committed):
    frozen("0001")
    patiently = Database._patiently

    def fail_at_the_commit(self, driver, step):
        if step != driver.commit or not Path("qtgraph.db.format-0001.bak").exists():
            return patiently(self, driver, step)
        monkeypatch.setattr(Database, "_patiently", patiently)
        if committed:
            step()
        raise KeyboardInterrupt if committed else sqlite3.OperationalError("disk is full")

    monkeypatch.setattr(Database, "_patiently", fail_at_the_commit)
    assert cli("db", "upgrade").status == (130 if committed else 2)
    assert len(list(Path().iterdir())) == 1 + committed
    assert (sql("qtgraph.db", "SELECT * FROM alembic_version") != [("0001",)]) == committed


def test_a_database_that_is_too_old_is_refused(cli, db, monkeypatch):
    for dialect, version in ((SQLiteDialect_pysqlite, (3, 24, 0)), (PGDialect, (10, 23))):
        monkeypatch.setattr(dialect, "_get_server_version_info", lambda *_, v=version: v)
    run = cli("analyze", "steane")
    needed = "SQLite 3.25" if db == "codes.db" else "PostgreSQL 11"
    assert (run.status, f"needs {needed} or later" in run.err) == (2, True)


@pytest.mark.parametrize("revision", ["0001", "0002"])
def test_a_note_upgrades_each_older_format_on_each_database(cli, db, revision):
    frozen("0001")
    copy_as_first_format("qtgraph.db", db, then=revision)
    before = cli("export").json["codes"]
    assert sql(db, "SELECT * FROM alembic_version") == [(revision,)]
    assert cli("list", "--where", "note.a = 'b' or k = 2", "--json").json[0]["notes"] == {}
    assert cli("runs", "--searches", "--json").json == []
    assert "Upgraded" in cli("survey", "four", "--parts", "distance", "--note", "a=b").err
    assert cli("export").json["codes"] == [before[0] | {"notes": {"a": "b"}}, *before[1:]]
    assert cli("db", "check").status == 0
