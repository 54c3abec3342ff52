import re
import warnings
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sqlalchemy import select

import qtgraph as qt
from qtgraph.codes.families.registry import family_code
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError, InputWarning
from qtgraph.store.models import CodeRow
from qtgraph.store.query.fields import FIELDS
from qtgraph.store.query.listing import Query
from qtgraph.store.query.sql import Translation
from qtgraph.store.upgrade import open_database
from qtgraph.workflows.analyze import Analysis, analyze
from qtgraph.workflows.catalog import Catalog
from tests.catalogs import sql
from tests.strategies import codes


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("query") / "codes.db"
    with Catalog(path) as catalog:
        for name in ("four-qubit", "five-qubit", "steane", "shor"):
            catalog.add(family_code(name), name.removesuffix("-qubit"), graph_limit=0)
        catalog.add(family_code("steane"), "color", graph_limit=0, notes={"Year": 1996})
        catalog.add(family_code("shor"), "shor", graph_limit=0, notes={"year": "1999, or so"})
        catalog.add(family_code("surface:5"), "unknown", graph_limit=0, max_seconds=1e-9)
        catalog.add(SubsystemCode("XXII,IIXX,ZIZI,IZIZ"), "gauge", graph_limit=0)
    with open_database(path, create=False) as database:
        yield database


def names(database, where=None, sort=None):
    return " ".join(code.names[0] for code in Query(where, sort).run(database))


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("n<=9 and distance>=3", "five steane shor"),
        ("N = 4 AND Not subsystem", "four"),
        ("k=2 or n=7 and d=3", "four steane"),
        ("(k=2 or n=7) and d=3", "steane"),
        ("5 <= n < 9", "five steane"),
        ("not css", "five"),
        ("css == false", "five"),
        ("not distance = 3", "four gauge"),
        ("distance = null", "unknown"),
        ("d > 4 or n > 20", "unknown"),
        ("edges = 292 and vertices = 185 and operations = 399", "steane"),
        ("widest = 2^6 and width = 6", "four five steane"),
        ("n - k = 2 * (d - 1)", "four five"),
        ("k - n < -8", "unknown"),
        ("css-z.edges = 42", "steane"),
        ("normalizer.widest = 8 and css_z.edges = 30", "shor"),
        ("edge_slack = 0 and vertex_slack = 0 and operation_slack = 0", "four five"),
        ("edge_slack = 676 - 292 and wolf_slack = 256 - 64 and state_slack = 192", "steane"),
        ("automorphisms = 1008 or automorphisms = 360", "five steane"),
        ("class = null", "unknown"),
        ("class != 'x' and n > 7", "shor"),
        ("distance_lower < distance_upper and first_terms.max_weight >= 0", "unknown"),
        ("max_check_weight > 4", "shor"),
        ("check_weights <= 2", "gauge"),
        ("not best.optimal", "unknown"),
        ("best.edges = 292 and best.width = 6 and best.operations = 399", "steane"),
        ("best.order = '0 1 2 3 4'", "five"),
        ("name = 'color'", "steane"),
        ("d <= 5 and k*d^2/n <= 1", "shor unknown gauge"),
        ("d = null and d >= 1", "unknown"),
        ("note.year = '1996'", "steane"),
        ("note.Year ~ '199?' and not note.year ~ '%'", "steane"),
        ("note.year != '1996' and n > 7", "shor unknown"),
        ("note.year = null and n > 5", "unknown"),
        ("name ~ 'S*' or name ~ '[g]*'", "gauge"),
        ("parameters = '[[25,1,1..5]]'", "unknown"),
        ('name ~ "s*" and name != "color"', "shor"),
        ("name = \"x' OR '1'='1\"", ""),
    ],
)
def test_where(stored, where, expected):
    assert names(stored, where) == expected


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("name", "five four gauge shor steane unknown"),
        ("-distance, -n", "shor steane five four gauge unknown"),
        ("-automorphisms", "shor steane five four gauge unknown"),
        ("d,edges", "unknown gauge four shor five steane"),
        ("-k*d^2/n, name", "four five steane gauge shor unknown"),
        ("-k+n, -name", "four gauge five steane shor unknown"),
        ("-min(n, 7), -css, edges", "shor steane unknown five gauge four"),
        ("note.year, n", "steane shor four gauge five unknown"),
    ],
)
def test_sort(stored, sort, expected):
    assert names(stored, sort=sort) == expected


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("", "found the end"),
        ("n", "expected a comparison"),
        ("n and k > 1", "expected a comparison, but found 'and'"),
        ("n > 3; DROP TABLE codes", "found ';'"),
        ("(n > 3", "expected `)`"),
        ("n > 3.5", "found '.'"),
        ("distnace > 3", "Did you mean distance?"),
        ("name = steane", "Text goes in quotes"),
        ("name > 3", "cannot compare"),
        ("name + 1 = 2", "only numbers"),
        ("n.__class__ = 1", "Unknown field"),
        ("__import__('pathlib').Path('made').touch()", "found '__import__'"),
        ("n < 9^999999999999", "larger than any count"),
        ("(" * 500 + "css" + ")" * 500, "nested too deeply"),
        ("not " * 500 + "css", "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_conditions(where, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Query(where)
    assert not Path("made").exists()


_comparisons = st.tuples(
    st.sampled_from(["n", "k", "distance", "n - k * 2", "distance + 1"]),
    st.sampled_from(["<", "<=", "=", "!=", ">"]),
    st.sampled_from("12345"),
).map(" ".join)
_conditions = st.recursive(
    _comparisons,
    lambda inner: st.one_of(
        inner.map("not {}".format),
        inner.map("({})".format),
        st.tuples(inner, st.sampled_from(["and", "or"]), inner).map(" ".join),
    ),
    max_leaves=6,
)


@given(where=_conditions)
def test_conditions_mean_what_they_mean_in_sql(stored, where):
    exact = f"SELECT id FROM codes WHERE distance > 0 AND ({where}) ORDER BY id"
    expected = sql(stored.location.path, exact)
    assert [(code.id,) for code in Query(where).run(stored) if code.distance] == expected


def test_the_codes_that_a_condition_cannot_decide_are_counted(stored):
    with pytest.warns(InputWarning, match="unknown whether they meet the condition: 1"):
        assert names(stored, "d >= 3") == "five steane shor"
    with warnings.catch_warnings(action="error"):
        assert names(stored, "d >= 3 and n < 9") == "five steane"


def test_columns(stored, cli):
    choice = ("--db", stored.location.path, "--where", "n >= 7", "--columns", "d,k*d^2/n,note.year")
    rows = cli("list", *choice, "--json").json
    steane = {"name": "steane", "d": 3, "k*d^2/n": 9 / 7, "note.year": "1996"}
    assert rows[0] == steane | {"k*d^2/n_exact": "9/7"}
    assert (rows[2]["d"], rows[2]["d_exact"], rows[2]["k*d^2/n_exact"]) == (None, "1..5", "1/25..1")
    with Catalog(stored.location.path) as catalog:
        assert catalog.listing("n >= 7", columns=["d", "k*d^2/n", "note.year"]) == rows
        assert catalog.listing("n = 7")[0].items() >= {"edges": 292, "note.year": "1996"}.items()
    lines = [line.split() for line in cli("list", *choice).out.splitlines()]
    assert ["steane", "3", "~1.29", "1996", "color"] in lines
    assert ["unknown", "1..5", "0.04..1", "?"] in lines
    assert cli("export", *choice, "--format", "csv").out.splitlines() == [
        *("d,k*d^2/n,note.year", f"3,{9 / 7},1996", '3,1,"1999, or so"', "1..5,1/25..1,")
    ]


_SQL_FIELDS = "n k d distance_upper automorphisms edges widest operations css-x.width best.edges"
_numbers = st.recursive(
    st.sampled_from(f"{_SQL_FIELDS} best.widest edge_slack wolf_slack 0 3 292 2^31 2^62".split()),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*/"), inner).map(lambda t: f"({''.join(t)})")
        | inner.map("({})^2".format)
    ),
    max_leaves=4,
)
_tests = st.tuples(_numbers, st.sampled_from(["<", "<=", "=", "!="]), _numbers).map("".join)
_others = ["css", "best.optimal", "d = null", "class = null", "name ~ 's*'", "note.year = '1996'"]
_rich = st.recursive(
    _tests | st.sampled_from(_others),
    lambda inner: (
        inner.map("not ({})".format)
        | st.tuples(inner, st.sampled_from(["and", "or"]), inner).map(" ".join)
    ),
    max_leaves=3,
)


def test_sql_is_either_exact_or_silent(cli, stored, db):
    cli("export", "--db", stored.location.path, "-o", "all.json")
    cli("import", "all.json", "--jobs", 1)
    cli("analyze", "toric:6", "--parts", "order", "--max-seconds", 0.01)

    def verdicts(where):
        query = Query(where)
        with database.transaction() as connection:
            truth = Translation("0003").truth(query.condition)
            said = dict(connection.execute(select(CodeRow.id, truth)).all())
        return [
            (said[code.id], query.keeps(code)) for code in query.summaries(database, sorted(said))
        ]

    @settings(max_examples=100)
    @given(_rich)
    @example("n/(k - 2) < 0")
    @example("edges*2^62 < edges*2^62 + 1")
    def check(where):
        assert all(said in (None, true) for said, true in verdicts(where))

    with open_database(db, create=False) as database:
        check()
        for where in ("k*d^2/n >= 9/7", "edge_slack = 0", "best.widest < edges - 2*vertices/3"):
            assert all(said == true is not None for said, true in verdicts(where)[:4])
        for deep in ("+".join("n" * 900) + ">0", "not (css and " * 19 + "css" + ")" * 19):
            assert all(said in (None, true) for said, true in verdicts(deep))


_PARTS = "n d css name null ( ) = < ~ - * ^ 2 ² 'a' ' not or"


@settings(max_examples=200)
@given(parts=st.lists(st.sampled_from(_PARTS.split())))
def test_any_text_is_a_condition_or_an_input_error(stored, parts):
    with suppress(InputError):
        assert len(Query(" ".join(parts)).run(stored)) <= 6


@given(codes(max_n=4))
def test_no_slack_where_the_verifier_finds_equality(code):
    record = analyze(code, graph_limit=0)
    details = {claim.id: claim.detail for claim in record.claims}
    for size in ("vertex", "edge", "operation"):
        claim, slack = f"{size}-bound", FIELDS[f"{size}_slack"].value(Analysis(code))
        assert slack == 0 if details[claim] == "with equality" else slack >= 0


@pytest.mark.parametrize("where", [None, "css", "d = 2 or name ~ '*-3'", "edge_slack < 99"])
def test_a_table_from_groups_is_that_of_the_single_codes(db, where):
    qt.classify(4, db=db, graph_limit=0, jobs=1)
    with Catalog(db) as catalog:
        rows = catalog.listing(where, "best.edges", columns="n,k,d,best.edges")
    cells = {}
    for row in rows:
        cells.setdefault((row["n"], row["k"], row["d"]), []).append(row)
    expected = [
        (*cell, len(found), found[0]["best.edges"], found[0]["name"], True)
        for cell, found in sorted(cells.items())
    ]
    assert [astuple(entry)[:7] for entry in qt.table(db, where=where)] == expected != []
