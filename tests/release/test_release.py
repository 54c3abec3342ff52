"""Programs written against a release keep working. These tests are never loosened."""

import json
import sqlite3
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import pytest

import qtgraph as qt
from tests.release import interface

PATHS = """
    WITH RECURSIVE path(trellis_id, vertex, word) AS (
        SELECT t.id, 0, '' FROM trellises t JOIN names USING (code_id)
        WHERE name = 'iceberg' AND kind = 'stabilizer'
      UNION ALL
        SELECT e.trellis_id, e.target, p.word || e.label
        FROM path p JOIN edges e ON e.trellis_id = p.trellis_id AND e.source = p.vertex
    )
    SELECT word FROM path WHERE length(word) = 4 ORDER BY word
"""
LIGHTEST = """
    WITH RECURSIVE walk(trellis_id, vertex, weight) AS (
        SELECT t.id, 0, 0 FROM trellises t JOIN names USING (code_id)
        WHERE name = 'steane' AND kind = 'multigoal'
      UNION
        SELECT e.trellis_id, e.target, w.weight + CASE e.label WHEN 'I' THEN 0 ELSE 1 END
        FROM walk w JOIN edges e ON e.trellis_id = w.trellis_id AND e.source = w.vertex
    )
    SELECT coset, min(weight) FROM walk JOIN vertices USING (trellis_id, vertex)
    WHERE coset IS NOT NULL GROUP BY vertex, coset ORDER BY vertex
"""


@pytest.fixture(params=["0001", "0002"])
def release(request):
    return Path(__file__).parent / request.param


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_python_names_still_take_their_arguments(release):
    now = interface.python_names()
    for name, before in read(release / "python.json").items():
        assert name in now
        if before is None:
            continue
        current = {argument: (kind, optional) for argument, kind, optional in now[name]}
        positional = [argument for argument, kind, _ in before if kind.startswith("POSITIONAL")]
        assert list(current)[: len(positional)] == positional, name
        for argument, kind, optional in before:
            assert argument in current, (name, argument)
            new_kind, new_optional = current.pop(argument)
            assert new_kind in (kind, "POSITIONAL_OR_KEYWORD"), (name, argument)
            assert new_optional >= optional, (name, argument)
        assert all(optional or "VAR" in kind for kind, optional in current.values()), name


def test_flags_are_still_there(release):
    now = interface.flags()
    for command, before in read(release / "flags.json").items():
        assert before.items() <= now[command].items(), command


def test_json_keys_keep_their_types(cli, release):
    """The commands run in the order of the file, in one folder."""
    Path("model.dem").write_text(interface.MODEL)
    for command, before in read(release / "json_keys.json").items():
        if "model.dem" in command and not find_spec("stim"):
            continue
        run = cli(*command.split(), "--json")
        assert run.status in (0, 1), (command, run.err)
        assert set(before) - interface.json_keys(json.loads(run.out)) == set(), command


def test_an_export_imports_and_exports_whole(cli, release):
    assert cli("import", release / "export.json", "--jobs", 1).status == 0
    assert cli("export", "-o", "again.json").status == 0
    before, after = read(release / "export.json"), json.loads(Path("again.json").read_text())
    assert interface.json_keys(before) <= interface.json_keys(after)
    kept = ("name", "generators", "distance", "witness", "enumerators", "profiles", "failures")
    for old, new in zip(before["codes"], after["codes"], strict=True):
        assert {key: new[key] for key in kept} == {key: old[key] for key in kept}
    assert after["runs"] == before["runs"]


@pytest.fixture
def database():
    with qt.Catalog("qtgraph.db") as catalog:
        catalog.add(qt.StabilizerCode("XXXX,ZZZZ"), name="iceberg")
        catalog.add(qt.load("steane"))
    with closing(sqlite3.connect("qtgraph.db")) as connection:
        yield connection


def test_the_documented_sql_keeps_its_answers(database, release):
    for table, columns in read(release / "columns.json").items():
        query = database.execute(f"SELECT {', '.join(columns)} FROM {table}")
        assert [column[0] for column in query.description] == columns
    assert database.execute(PATHS).fetchall() == [("IIII",), ("XXXX",), ("YYYY",), ("ZZZZ",)]
    lightest = database.execute(LIGHTEST).fetchall()
    assert lightest[0] == ("IIIIIII", 0)
    assert [weight for _, weight in lightest] == [0, 3, 3, 3]
