from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given

import qtgraph as qt
from qtgraph.codes.families.registry import family_code
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import InputError
from qtgraph.record.codec import merged
from qtgraph.record.numbers import Distance
from qtgraph.runtime.limits import current_limits, limits
from qtgraph.store.query.fields import FIELDS
from qtgraph.trellis.profile import profile
from qtgraph.workflows import analyze as analysis
from qtgraph.workflows.analyze import Analysis, Effort, analyze, examine
from tests import brute
from tests.reference import REFERENCE, SMALL
from tests.strategies import codes, subsystem_codes


@pytest.mark.parametrize("name", SMALL)
def test_standard_codes(name):
    known = REFERENCE[name]
    found = analyze(StabilizerCode(known["generators"]), graph_limit=300).to_json()
    assert found["profiles"] == known["profiles"]
    assert found["distance"] == known["distance"]
    for of in ("stabilizer", "normalizer"):
        assert found["enumerators"][of] == known[f"{of}_enumerator"]
    small = [kind for kind, sizes in known["profiles"].items() if sum(sizes["edges"]) <= 300]
    assert found["graphs"] == small
    assert not found["omitted"]
    assert "failed" not in {claim["verdict"] for claim in found["claims"]}


@given(codes(max_n=4) | subsystem_codes(max_n=4))
def test_against_brute_force(code):
    record = analyze(code)
    normalizer = brute.normalizer(code.stabilizers, code.n)
    harmless = brute.group(code.generators, code.n)
    assert record.enumerators["normalizer"] == brute.weights(normalizer, code.n)
    centre = brute.normalizer(code.generators, code.n) & harmless
    assert record.enumerators["stabilizer"] == brute.weights(centre, code.n)
    targets = (normalizer - harmless) or (harmless - {"I" * code.n})
    assert record.witness in targets
    assert record.distance == min(map(brute.weight, targets))
    assert record.claims[0][:2] == ("biproper", "holds")
    assert record.distance_lower == record.distance_upper == record.distance
    assert record.check_weights == tuple(map(brute.weight, code.generators))
    least = min(profile(code.permuted(order)).total_edges for order in permutations(range(code.n)))
    sizes = profile(code.permuted(record.best.order))
    assert record.best[1:5] == (least, sizes.total_vertices, sizes.width, True)


def test_what_is_too_large_is_left_out_and_added_later():
    code = family_code("surface:5")
    partial = analyze(code, graph_limit=0, max_seconds=1e-9)
    assert (partial.distance, partial.enumerators) == (None, {})
    assert set(partial.omitted) == {"enumerators", "distance", "class"}
    assert partial.omitted["distance"].reason.endswith("the limit is 1e-09 seconds).")
    assert partial.profiles["multigoal"].total_edges == 4292
    assert (
        partial.distance_lower < 5 <= partial.distance_upper == brute.weight(partial.upper_witness)
    )
    assert not Effort(0, 1e-9).to_try(partial)
    assert Effort(0, 1).to_try(partial)
    assert Effort(5000, 1e-9).to_try(partial)
    whole, _ = examine(code, Effort(0), partial)
    assert list(whole.enumerators["stabilizer"]) == REFERENCE["surface:5"]["stabilizer_enumerator"]
    for of, counts in analyze(code, graph_limit=0, max_seconds=2e-4).first_terms.items():
        assert counts == whole.enumerators[of][: len(counts)] != whole.enumerators[of]
    assert partial.first_terms["normalizer"][0] == 1
    assert (whole.distance, whole.omitted, whole.first_terms, whole.upper_witness) == (
        5,
        {},
        {},
        None,
    )


def test_a_graph_that_does_not_fit_in_memory_is_left_out():
    with limits(max_memory="100KB"):
        record = analyze(family_code("steane"))
        assert not Effort().to_try(record)
    assert "complete graph" in record.omitted
    assert "complete" not in record.graph_kinds
    assert Effort().to_try(record)


@pytest.mark.parametrize("options", [{"graph_limit": -1}, {"max_seconds": 0}])
def test_bad_limits(options):
    with pytest.raises(InputError, match="limit must be"):
        analyze(family_code("steane"), **options)


def test_an_interval_only_narrows():
    partial = analyze(family_code("steane"), graph_limit=0, max_seconds=1e-9)

    def interval(lower, witness):
        return replace(partial, **Distance.of(lower, witness, f"method {lower}"))

    proved, shown = interval(2, "XXXXXXX"), interval(1, "IIIIXXX")
    for pair in ((proved, shown), (shown, proved)):
        assert merged(*pair) == interval(2, "IIIIXXX")
    closed = merged(shown, interval(3, "XXXXXXX"))
    assert (closed.distance, closed.witness, "distance" in closed.omitted) == (3, "IIIIXXX", False)
    assert merged(closed, proved) == closed


def test_the_fields_of_a_code_that_is_not_stored_are_computed_when_asked_for(monkeypatch):
    for part in ("enumerators", "class"):
        monkeypatch.setitem(analysis._STEPS, part, None)
    summary = Analysis(family_code("reed-muller-15"))
    values = [FIELDS[name].value(summary) for name in ("edges", "best.edges", "distance")]
    assert values == [8868, 3492, 3]


def test_a_classical_code_or_a_model_is_refused_by_name():
    stim = pytest.importorskip("stim")
    for other, cause in (
        (qt.ClassicalCode([[1, 1]]), "classical"),
        (stim.Circuit("X 0"), "circuit"),
    ):
        with qt.Catalog() as catalog:
            for function in (analyze, catalog.add, qt.run_survey, qt.run_claims):
                with pytest.raises(InputError, match=f"needs a quantum code.*{cause}"):
                    function(other)


def test_all_parts_share_one_prepared_problem_and_one_budget(monkeypatch):
    seen = []

    def use_all_that_is_left(job, found):
        seen.append((job.prepared, current_limits().nanoseconds_left))
        job.prepared.budget.spent += seen[-1][1]

    for part in analysis._STEPS:
        monkeypatch.setitem(analysis._STEPS, part, use_all_that_is_left)
    analyze(family_code("steane"), max_seconds=1)
    problems, allowed = zip(*seen, strict=True)
    assert len(set(problems)) == 1 and allowed[0] == 1e9 < sum(allowed) < 2e9


@pytest.mark.slow
def test_a_record_with_open_parts_is_the_same_in_any_process():
    codes = [family_code(name) for name in ("bicycle-72", "surface:7", "golay")]
    for jobs in (1, 2):
        with pytest.warns(qt.InputWarning, match="left out"):
            qt.run_survey(codes, f"{jobs}.db", max_seconds=0.002, jobs=jobs)
        qt.export_catalog(f"{jobs}.db", f"{jobs}.json")
    assert Path("1.json").read_text() == Path("2.json").read_text()
