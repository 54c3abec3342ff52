"""Damage done by SQL is found, by `db check` or by `verify`, and crashes nothing."""

import json
import shutil
from pathlib import Path

import pytest

from qtgraph.codes.families.registry import family_code
from qtgraph.store.integrity import check_catalog
from qtgraph.store.models import Base
from qtgraph.trellis.order import find_order
from qtgraph.workflows.catalog import Catalog
from tests.catalogs import damage as apply
from tests.catalogs import sql

MULTIGOAL = "trellis_id = (SELECT id FROM trellises WHERE kind = 'multigoal')"
HALF_THERE = [
    f"DELETE FROM edges WHERE {MULTIGOAL} AND source = 3",
    f"DELETE FROM vertices WHERE {MULTIGOAL} AND vertex = 3",
    "DELETE FROM trellises WHERE kind = 'complete'",
    "DELETE FROM enumerators WHERE kind = 'normalizer'",
    "DELETE FROM enumerators",
    "DELETE FROM verdicts",
    "DELETE FROM verdicts WHERE claim = 'rectangular'",
    "UPDATE orders SET edges_after = '147'",
    "UPDATE orders SET edges_before = '149'",
    "UPDATE codes SET distance = NULL",
    "UPDATE codes SET distance = 3",
    "UPDATE codes SET distance = 1, distance_lower = 1, distance_upper = 1",
    "UPDATE codes SET distance_lower = 1",
    "UPDATE codes SET witness = 'XZII'",
    "UPDATE codes SET witness = 'XXI'",
    "UPDATE codes SET distance = 3, distance_lower = 3, distance_upper = 3, witness = 'XYZI'",
    "UPDATE enumerators SET counts = '[1,0,1,0,2]' WHERE kind = 'stabilizer'",
    "UPDATE codes SET automorphisms = '143'",
    "UPDATE codes SET class = NULL",
    "UPDATE codes SET stabilizer_first_terms = '[1]', normalizer_first_terms = '[1]'",
    "UPDATE orders SET width_after = 4",
    "UPDATE codes SET k = 1",
    "UPDATE codes SET n = 1000000000",
    "UPDATE names SET generators = 'XXXX,ZIII'",
    "UPDATE names SET generators = 'XXXX,ZZII'",
    "UPDATE trellises SET edge_count = '147' WHERE kind = 'multigoal'",
    "UPDATE trellises SET width = 5 WHERE kind = 'multigoal'",
    "UPDATE trellises SET vertex_bits = '[0,2,4,99999999999,4]'",
    "UPDATE trellises SET spans = '[[0]]'",
    "UPDATE enumerators SET counts = '__import__(\"os\")'",
]
UNTRUE = [
    f"UPDATE edges SET label = 'I' WHERE {MULTIGOAL} AND source = 0",
    f"UPDATE edges SET target = 999 WHERE {MULTIGOAL} AND source = 0 AND label = 'X'",
    f"UPDATE vertices SET coset = 'IIII' WHERE {MULTIGOAL} AND depth = 4",
    "UPDATE trellises SET spans = replace(spans, 'XXXX', 'XXXZ')",
    "UPDATE verdicts SET verdict = 'failed' WHERE claim = 'biproper'",
    "UPDATE verdicts SET verdict = 'skipped' WHERE claim = 'edge-bound'",
    "UPDATE verdicts SET detail = '' WHERE claim = 'edge-bound'",
    "UPDATE verdicts SET claim = 'minimal' WHERE claim = 'biproper'",
    "DELETE FROM verdicts WHERE claim = 'css-total-bound'",
]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    path, code = tmp_path_factory.mktemp("sound") / "qtgraph.db", family_code("four-qubit")
    with Catalog(path) as catalog:
        catalog.add(code)
        catalog.save_order(code, "multigoal", find_order(code))
        catalog.save_failure(code, "dml", "depolarizing", {})
        catalog.save_run({}, "0.1.0", 0)
    return path


@pytest.fixture
def file(sound):
    return shutil.copy(sound, "qtgraph.db")


@pytest.mark.parametrize("damage", HALF_THERE)
def test_check_names_a_record_that_is_not_whole(file, damage):
    apply(file, damage)
    assert check_catalog(file).problems[-1].startswith("four-qubit: ")


def test_a_damaged_record_is_mended_by_removing_it(cli, db):
    cli("analyze", "four-qubit")
    sql(db, "DELETE FROM enumerators WHERE kind = 'normalizer'")
    sql(db, "UPDATE section_blocks SET packed = packed || '0'")
    assert [cli(*command).status for command in (("db", "check"), ("verify",))] == [1, 1]
    assert "record of four-qubit is damaged" in cli("show", "four-qubit").err
    assert cli("remove", "four-qubit").status == 0
    assert cli("analyze", "four-qubit").status == 0
    assert cli("db", "check").status == 0


@pytest.mark.parametrize("damage", HALF_THERE + UNTRUE)
def test_verify_names_the_code(cli, file, damage):
    apply(file, damage)
    run = cli("verify", "four-qubit", "--json")
    failed = [claim for claim in json.loads(run.out)["claims"] if claim["verdict"] == "failed"]
    assert run.status == 1
    assert "four-qubit" in json.dumps(failed)


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        ("DELETE FROM codes", "1 rows of names belong to no row of codes"),
        ("DELETE FROM names", "the code with id 1: it has no name"),
        ("DROP VIEW edges", "the table edges is missing"),
        ("UPDATE orders SET qubits = '[0,0,1,2]'", "not an order of 4 qubits"),
        ("UPDATE failures SET document = '{'", "the dml failure probability"),
        ("UPDATE runs SET seed = 'x'", "verification run 1"),
    ],
)
def test_check_finds_other_damage(cli, file, damage, problem):
    apply(file, damage)
    run = cli("db", "check")
    assert (run.status, problem in run.out) == (1, True)


def test_a_verdict_on_a_graph_that_was_never_built(cli, db):
    cli("analyze", "four-qubit", "--graph-limit", "0")
    assert cli("verify", "--claim", "record").status == 0
    sql(db, "UPDATE verdicts SET verdict = 'holds'")
    run = cli("verify", "--claim", "record")
    assert (run.status, "biproper is stored as 'holds'" in run.out) == (1, True)


def test_an_order_that_is_falsely_called_optimal(cli, db):
    cli("analyze", "XIXI,IXIX,ZIZI,IZIZ", "--reorder")
    assert cli("verify", "--claim", "record").status == 0
    sql(db, "UPDATE orders SET qubits = '[0,1,2,3]', edges_after = edges_before")
    sql(db, "UPDATE orders SET vertices_after = NULL, width_after = NULL")
    run = cli("verify", "--claim", "record")
    assert (run.status, "but another has 16 edges" in run.out) == (1, True)


def test_a_record_that_lost_its_name_gets_one_again(cli, file):
    sql(file, "DELETE FROM names")
    assert cli("analyze", "four-qubit").status == 0
    assert check_catalog(file).problems == ()


def test_a_file_that_is_cut_short(cli, file):
    Path(file).write_bytes(Path(file).read_bytes()[:20_000])
    for command, status in (("db check", 1), ("list", 2)):
        run = cli(*command.split())
        assert (run.status, "is damaged" in run.out + run.err) == (status, True)


@pytest.mark.slow
@pytest.mark.parametrize("table", Base.metadata.tables.values(), ids=str)
def test_no_value_in_any_column_gives_a_traceback(cli, sound, table):
    commands = ("db check", "list --json", "show four-qubit", "export", "survey four-qubit")
    for column in table.columns:
        if column.name == "id" or (column.primary_key and table.name != "orders"):
            continue
        for value in ("x'ff00'", "-7", "'text'"):
            shutil.copy(sound, "qtgraph.db")
            sql("qtgraph.db", f"UPDATE OR IGNORE {table.name} SET {column.name} = {value}")
            for command in commands:
                assert cli(*command.split()).status in (0, 1, 2)


ONE_CLASS = "UPDATE codes SET class = (SELECT class FROM codes WHERE id = 1)"
SAME_SYMMETRY = ONE_CLASS + ", automorphisms = '2'"


@pytest.mark.parametrize(
    ("codes", "damage", "difference"),
    [
        ("XXXX,ZZZZ XXXX,ZZZZ,XXII", SAME_SYMMETRY, "in k"),
        ("XX,ZZ XXI,ZZZ,IXX", SAME_SYMMETRY, "in n"),
        ("XXXX,ZZZZ XXXI,ZZIZ", SAME_SYMMETRY, "stabilizer words of weight 3"),
        ("XX,ZZ XZ,ZX", "UPDATE codes SET automorphisms = '6' WHERE id = 2", "automorphisms"),
        (
            "XIXI,IXIX,ZIZI,IZIZ XXII,ZZII,IIXX,IIZZ",
            "UPDATE orders SET qubits = '[0,1,2,3]', edges_after = edges_before, "
            "vertices_after = NULL, width_after = NULL",
            "least multigoal trellis",
        ),
    ],
)
def test_codes_of_one_class_must_agree(cli, db, codes, damage, difference):
    cli("survey", *codes.split(), "--graph-limit", 0, "--jobs", 1)
    assert check_catalog(db).problems == ()
    sql(db, damage)
    (problem,) = check_catalog(db).problems
    assert "in the class of" in problem and difference in problem
