import csv
from itertools import count, islice
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.store.query.language import Term
from qtgraph.store.query.listing import class_key
from qtgraph.workflows.screening import batches, condition, search
from qtgraph.workflows.screening.condition import Condition, judge
from qtgraph.workflows.screening.screen import screen
from qtgraph.workflows.screening.search import SearchStopped, search_codes

GREATEST = {
    30: {4: 6, 8: 4, 20: 2},
    42: {4: 6, 6: 6, 10: 4, 12: 2, 18: 2, 28: 2},
    54: {4: 8, 8: 6, 12: 4, 24: 2, 36: 2},
    144: {8: 12, 12: 12, 16: 8, 24: 6, 32: 4, 48: 2, 64: 2, 96: 2},
}


def bicycles(**options):
    return search_codes("bicycle", **{"weight": 6, "jobs": 1} | options)


@pytest.mark.parametrize("n", [30, 42, 54, pytest.param(144, marks=pytest.mark.slow)])
def test_the_greatest_distance_for_each_k(n):
    result = bicycles(n=n, best="d", where="k >= 8" if n > 99 else None)
    assert {(one.code.k, one.distance) for one in result.codes} == GREATEST[n].items()
    assert result.complete and result.statement.startswith(f"All bicycle codes with n = {n}")
    assert len({one.code_class for one in result.codes}) == len(result.codes)


@pytest.mark.parametrize("nodes", [1, batches.NODES])
def test_a_condition_keeps_just_what_it_should(monkeypatch, nodes):
    every = bicycles(n=[30, 36]).codes
    assert all(qt.distance(qt.load(one.code.name)) == one.distance for one in every)
    monkeypatch.setattr(batches, "NODES", nodes)
    for where, best, test in [
        ("d = 2 or d > 5", None, lambda k, d: d != 4),
        ("k*d^2/n >= 3 and k != 8", None, lambda k, d: (k, d) == (4, 6)),
        ("k = 4 and d > 2", "-d", lambda k, d: (k, d) == (4, 4)),
    ]:
        found = bicycles(n=[30, 36], where=where, best=best).codes
        expected = {one.code_class for one in every if test(one.code.k, one.distance)}
        assert {one.code_class for one in found} == expected != set()


def test_a_candidate_without_time_is_undecided_and_not_dropped():
    rushed = bicycles(n=72, where="k = 12 and d >= 6", max_seconds=1e-7)
    assert rushed.undecided and not rushed.complete
    kept = {class_key(one.code) for one in rushed.codes + rushed.undecided}
    assert class_key(qt.load("bicycle-72")) in kept


@pytest.mark.slow
def test_a_seed_repeats_for_any_number_of_jobs():
    options = {"n": [42, 54], "where": "d >= 6", "best": "d", "candidates": 20_000, "seed": 3}
    result = bicycles(**options)
    assert result == bicycles(**options, jobs=2)
    assert (result.candidates, result.complete) == (20_000, False) and result.codes


def test_a_search_goes_on_where_it_stopped(monkeypatch):
    options, calls = {"n": 42, "best": "d"}, []

    def counted(question, batch):
        calls.append(batch.number)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return batches.examine(question, batch)

    whole = bicycles(**options)
    monkeypatch.setattr(search, "examine", counted)
    with pytest.raises(SearchStopped) as stop:
        bicycles(**options, db="a.db")
    assert not stop.value.result.complete and stop.value.result.statement.startswith("Only some")
    assert bicycles(**options, db="a.db") == whole
    assert calls[:7] == [0, 1, 2, 3, 4, 4, 5]
    again = bicycles(**options, db="a.db")
    assert [one.stored for one in again.codes] == [(one.code.name,) for one in whole.codes]


@pytest.mark.parametrize(("family", "n", "weight"), [("two-block", 42, 6), ("lifted", 91, 5)])
def test_the_other_families(family, n, weight):
    result = search_codes(family, n=n, weight=weight, best="d", candidates=300, jobs=1)
    for one in result.codes[:3]:
        assert (one.code.n, qt.distance(qt.load(one.code.name))) == (n, one.distance)
    assert result.codes


def test_screen_is_lazy_and_gives_one_of_each_class():
    codes = (qt.load(f"{kind}:{size}") for size in count(2) for kind in ("surface", "xzzx"))
    finds = screen(codes, "d >= 3 and d != 4", jobs=1)
    assert [(one.code.name, one.distance) for one in islice(finds, 2)] == [
        ("surface:3", 3),
        ("surface:5", 5),
    ]
    assert finds.candidates == 7


def test_screen_keeps_the_undecided():
    finds = screen(["steane", "bicycle-360"], "n = 7 or d >= 24", max_seconds=0.01, jobs=1)
    with pytest.warns(qt.InputWarning, match="Undecided"):
        assert [one.code.name for one in finds] == ["steane"]
    assert [one.lower < 24 <= one.upper for one in finds.undecided] == [True]


def test_only_the_needed_work_is_done(monkeypatch):
    assert judge(qt.load("bicycle-360"), Condition("d >= 6"), 99).lower < 24
    monkeypatch.setattr(condition, "narrow", None)
    other = {"other_field": lambda _: Term("number", None)}
    for where, passes in [
        ("k >= 8 or d > 9", True),
        ("d > 9 and weight > 6", False),
        ("edges < 9 and n < 9", False),
        ("not edges < 9", None),
        ("edges != null", None),
    ]:
        assert judge(qt.load("gross"), Condition(where, **other), 1).passes is passes


@pytest.mark.slow
def test_the_manuals_table():
    with (Path(qt.__file__).parent.parent / "docs" / "bicycle-codes.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row["n"]) <= 72]
    finds = bicycles(n=range(6, 73), where="k >= 6", best="d").codes
    for n in range(6, 73):
        merits = [one.code.k * one.distance**2 for one in finds if one.code.n == n]
        listed = [qt.load(row["name"]) for row in rows if int(row["n"]) == n]
        assert [code.k * qt.distance(code) ** 2 for code in listed] == sorted(merits)[-1:]
