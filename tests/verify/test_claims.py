"""Each claim holds on sound codes, and fails on something damaged."""

from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, product

import pytest
from hypothesis import given, settings

from qtgraph.codes.families.registry import family_code
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.enumerators.weights import weight_enumerators
from qtgraph.failure.noise_family import NoiseFamily
from qtgraph.noise import Depolarizing
from qtgraph.trellis.build import build_trellis
from qtgraph.trellis.graph import to_graph
from qtgraph.trellis.profile import Profile, profile
from qtgraph.trellis.span import span_form
from qtgraph.verify.claims import blocks, constructions, decoders
from qtgraph.verify.claims.sweeps import are_dual
from qtgraph.verify.default_checks import standard_checks
from qtgraph.verify.definitions import defined_joints, rank_profile
from qtgraph.verify.generate import block_codes
from qtgraph.verify.reading import read
from qtgraph.verify.registry import claims
from qtgraph.verify.subject import Subject
from tests.reference import REFERENCE, SMALL
from tests.strategies import codes, subsystem_codes
from tests.verify import damage

FOUR, STEANE = StabilizerCode("XXXX,ZZZZ"), family_code("steane")
BUILT_IN = {claim.id: claim for claim in claims() if claim.expected}
ON_CODES = [claim for claim in BUILT_IN.values() if claim.about != "block codes"]


def outcomes(subject):
    return {claim.id: claim.examine(subject) for claim in ON_CODES}


def failed(subject):
    return {id for id, outcome in outcomes(subject).items() if outcome.verdict == "failed"}


@settings(max_examples=25)
@given(codes())
def test_nothing_fails_on_a_stabilizer_code(code):
    assert not failed(Subject(code))


@settings(max_examples=25)
@given(subsystem_codes(max_n=4))
def test_a_subsystem_code_is_skipped_by_the_claims_about_stabilizer_codes(code):
    found = outcomes(Subject(code))
    assert not failed(Subject(code))
    assert found["edge-bound"][1:3] == ("skipped", "a subsystem code")
    assert found["presents"].verdict == found["distance"].verdict == "holds"


@pytest.mark.parametrize("name", SMALL)
def test_the_rank_formula_gives_the_reference_profiles(name):
    sizes = {k: rank_profile(joint) for k, joint in defined_joints(family_code(name)).items()}
    found = {k: {"vertices": list(s.vertices), "edges": list(s.edges)} for k, s in sizes.items()}
    assert found == REFERENCE[name]["profiles"]


def test_the_four_qubit_code_meets_the_bounds_and_steanes_does_not():
    ids = ["state-bound", "wolf-bound", "vertex-bound", "edge-bound", "operation-bound"]
    ids += ["css-state-bound", "css-vertex-bound", "css-edge-bound-corrected"]
    assert all(BUILT_IN[id].examine(Subject(FOUR)).tight for id in ids)
    assert not any(BUILT_IN[id].examine(Subject(STEANE)).tight for id in ids)


# A claim that is false as printed: a counterexample, what is wrong, and a code on which it holds.
FALSE = {
    "odd-length-not-maximal": ("XXXX,ZZZZ,IXYZ", "1, 4, 16, 16, 4", "XII,IXI,IIX"),
    "goal-count-printed": ("XXXX,ZZZZ", "is 2^4, not 2^6", "II"),
    "css-edge-bound-strict": ("XXXX,ZZZZ", "is 22, not below the bound 16", "XIIII,IXIII,IIXII"),
    "css-edge-bound": ("XXI,XIX,ZZZ", "css-z: |E| is 8, above the bound ~7.314", "XXXX,ZZZZ"),
    "css-operation-bound": ("XI,IX", "css-z: 2|E| - |V| is 5, above the bound 4", "XXXX,ZZZZ"),
    "css-gain": ("shor", "211/90, not above ~11.73", "XXXX,ZZZZ"),
    "viterbi-additions": ("XXXX,ZZZZ", "it made 40; |V| is 14 and |E| is 40", "X"),
    "dml-beats-separate": ("steane", "the same function of p", "XXXX,ZZZZ"),
    "unique-minimal-is-rectangular": ("II,IX,XI,XX,XY,YX,YY", "IX×IX and XY×XY", "II,XX"),
}


@pytest.mark.parametrize("id", [id for id, c in BUILT_IN.items() if c.expected == "refuted"])
def test_a_false_claim_is_refuted_by_its_counterexample_alone(id):
    def examine(text):
        if BUILT_IN[id].about == "block codes":
            return BUILT_IN[id].examine(tuple(text.split(",")))
        return BUILT_IN[id].examine(
            Subject((family_code if text.islower() else StabilizerCode)(text))
        )

    against, detail, agreeing = FALSE[id]
    assert examine(against).verdict == "refuted" and detail in examine(against).detail
    assert examine(agreeing).verdict == "holds"


def test_uniqueness_agrees_with_a_search_of_all_trellises():
    sides = [side for size in (1, 2, 3) for side in combinations("IXY", size)]
    rectangles = [frozenset(map("".join, product(a, b))) for a in sides for b in sides]
    for words in (code for code in block_codes() if len(code[0]) == 2):
        inside = [rectangle for rectangle in rectangles if rectangle <= set(words)]
        covers = (
            [c for c in combinations(inside, size) if set().union(*c) == set(words)]
            for size in (1, 2, 3)
        )
        unique = len(next(filter(None, covers))) == 1
        assert (blocks.unique_minimal_is_rectangular.examine(words).verdict != "skipped") == unique


GRAPH_DAMAGE = [
    (damage.split_vertex, "normalizer", {"biproper", "minimal", "profile", "constructions-agree"}),
    (damage.split_vertex, "multigoal", {"operation-count", "css-product"}),
    (damage.relabel_edge, "multigoal", {"presents", "total-probability"}),
    (damage.split_and_prune, "multigoal", {"presents", "rectangular"}),
    (damage.relabel_edge, "normalizer", {"macwilliams", "coset-relabelling"}),
    (damage.delete_edge, "stabilizer", {"presents", "enumerators", "shannon-product"}),
    (damage.delete_edge, "complete", {"presents", "total-probability"}),
    (damage.delete_edge, "css-x", {"presents", "profile", "css-product"}),
    (damage.merge_goals, "multigoal", {"presents", "profile", "constructions-agree"}),
    (damage.swap_goal_names, "multigoal", {"presents", "constructions-agree"}),
    (damage.dangle_edge, "complete", {"presents", "biproper", "rectangular", "profile"}),
]


@pytest.mark.parametrize(("harm", "kind", "ids"), GRAPH_DAMAGE)
def test_a_damaged_graph_fails(harm, kind, ids):
    assert failed(Subject(STEANE, graphs={kind: harm(build_trellis(STEANE, kind))})) >= ids


def test_a_split_vertex_still_presents_a_rectangular_code():
    graph = damage.split_vertex(build_trellis(STEANE))
    assert not failed(Subject(STEANE, graphs={"multigoal": graph})) & {"presents", "rectangular"}


def _widened(kind):
    sizes = profile(FOUR, kind)
    return Profile(*(tuple(b + 1 for b in bits) for bits in (sizes.vertex_bits, sizes.edge_bits)))


def _spans(change):
    form = span_form(FOUR.joint())
    return {"span_forms": {"multigoal": replace(form, spans=tuple(change(list(form.spans))))}}


_A, _B = (e.counts for e in weight_enumerators(FOUR))
_OTHERS = [e.counts for e in weight_enumerators(StabilizerCode("XXII,IIZZ"))]
_BOUNDS = {"state-bound", "wolf-bound", "vertex-bound", "edge-bound", "operation-bound"}
_CSS_BOUNDS = {"css-state-bound", "css-vertex-bound", "css-edge-bound-corrected"}
_CSS_BOUNDS |= {"css-total-bound", "css-operation-bound-balanced"}
WRONG_NUMBERS = [
    ({"profiles": {"multigoal": _widened("multigoal")}}, {"profile", *_BOUNDS}),
    ({"profiles": {k: _widened(k) for k in ("css-x", "css-z")}}, {"profile", *_CSS_BOUNDS}),
    ({"enumerators": ((1, 0, 0, 1, 2), _B)}, {"macwilliams", "enumerators"}),
    ({"enumerators": (_A, (1, 0, 18, 25, 20))}, {"macwilliams", "enumerators"}),
    ({"enumerators": (_A, _B[:4])}, {"macwilliams", "enumerators"}),
    ({"enumerators": _OTHERS}, {"enumerators", "distance"}),
    ({"distance": 3, "witness": "XXII"}, {"distance"}),
    ({"distance": 3, "witness": "XYZI"}, {"distance"}),
    ({"distance": 1, "witness": "XIII"}, {"distance"}),
    ({"distance": 4, "witness": "XXXX"}, {"distance"}),
    ({"distance": 2, "witness": "XXI?"}, {"distance"}),
    (_spans(lambda spans: spans[1:]), {"span-form"}),
    (_spans(lambda spans: spans[::-1]), {"span-form"}),
    (_spans(lambda spans: [spans[0]._replace(last=2), *spans[1:]]), {"span-form"}),
    (_spans(lambda spans: [*spans[:-1], spans[-1]._replace(goal=99)]), {"span-form"}),
    (_spans(lambda spans: [spans[0]._replace(word=1), *spans[1:]]), {"span-form"}),
    ({"defects": ["k is stored as 3"]}, {"record"}),
]


@pytest.mark.parametrize("graph_limit", [0, 1000])
@pytest.mark.parametrize(("stored", "ids"), WRONG_NUMBERS)
def test_a_wrong_number_fails_with_or_without_graphs(stored, ids, graph_limit):
    assert failed(Subject(FOUR, graph_limit=graph_limit, **stored)) == ids


def _harming(function, harm):
    return lambda *arguments: harm(function(*arguments))


def _splitting(function):
    return lambda *arguments: read(damage.split_vertex(to_graph(function(*arguments))))


def _with_decoders_swapped(function):
    def swapped(code, decoder, *rest):
        found = function(code, {"dml": "separate", "separate": "dml"}.get(decoder, decoder), *rest)
        found.steps = partial(type(found).steps, copy(found))
        found.decoder = decoder
        return found

    return swapped


BROKEN_ALGORITHMS = [
    ("any-check-matrix", constructions, "bcjr_wolf", _splitting),
    ("trellis-oriented-form", constructions, "greedy_tof", lambda f: lambda rows, n: rows),
    ("trellis-oriented-form", constructions, "greedy_tof", lambda f: _harming(f, lambda r: r[1:])),
    ("trellis-oriented-form", constructions, "restricted_tof", lambda f: lambda joint: joint),
    ("shannon-product", constructions, "product", lambda f: lambda a, b: a),
    ("coset-relabelling", constructions, "relabelled", lambda f: lambda trellis, word: trellis),
    ("dml-optimal", decoders, "Decisions", _with_decoders_swapped),
    ("dml-optimal", decoders, "IndependentXZ", lambda f: lambda *_: Depolarizing(Fraction(1, 9))),
    ("dml-optimal", decoders, "_equal_rates", lambda f: lambda n: NoiseFamily.of(None, n)),
    ("biproper-iff-rectangular", blocks, "merged", lambda f: lambda trellis: trellis),
    ("rectangular-is-unique-minimal", blocks, "find_missing_word", lambda f: lambda words: None),
]


@pytest.mark.parametrize(("id", "module", "name", "breaking"), BROKEN_ALGORITHMS)
def test_a_broken_algorithm_fails(monkeypatch, id, module, name, breaking):
    def results():
        subjects = (
            [("II", "IX"), ("II", "IX", "XI")]
            if module is blocks
            else [Subject(family_code("shor"))]
        )
        return [BUILT_IN[id].examine(subject) for subject in subjects]

    assert "failed" not in [outcome.verdict for outcome in results()]
    monkeypatch.setattr(module, name, breaking(getattr(module, name)))
    assert any(o.verdict == "failed" and "raised" not in o.detail for o in results())


def test_every_true_claim_has_been_made_to_fail():
    covered = {id for *_, ids in GRAPH_DAMAGE + WRONG_NUMBERS for id in ids}
    covered |= {id for id, *_ in BROKEN_ALGORITHMS}
    covered |= {"class", "first-terms", "failure-probability"}  # In test_records.py.
    covered |= {"certificate"}  # In store/test_attachments.py.
    assert covered == {id for id, claim in BUILT_IN.items() if claim.expected == "holds"}


def test_duality_is_exact_for_large_counts():
    a = REFERENCE["surface:9"]["stabilizer_enumerator"]
    b = list(weight_enumerators(family_code("surface:9"))[1].counts)
    assert are_dual(a, b)
    b[60:62] = b[60] + 1, b[61] - 1
    assert not are_dual(a, b)


def test_what_is_too_large_is_skipped_or_marked_and_never_passed_silently():
    found = outcomes(Subject(STEANE, graph_limit=100))
    assert found["operation-count"][1:3] == ("skipped", "too large: over 100 edges")
    assert found["presents"].partial and "multigoal" in found["presents"].detail
    assert found["edge-bound"].verdict == "holds" and not found["edge-bound"].partial


def test_the_standard_checks_examine_only_the_graphs_given():
    split = damage.split_vertex(build_trellis(STEANE))
    verdicts = {
        o.id: o.verdict for o in standard_checks(Subject(STEANE, graphs={"multigoal": split}))
    }
    assert (verdicts["biproper"], verdicts["rectangular"]) == ("failed", "holds")
    assert standard_checks(Subject(STEANE))[0].verdict == "skipped"
    assert {o.verdict for o in standard_checks(Subject(SubsystemCode("XX,ZI")))} == {"skipped"}
