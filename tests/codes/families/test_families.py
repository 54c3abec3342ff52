import tracemalloc

import pytest

from qtgraph.codes.families.collection import collection
from qtgraph.codes.families.registry import FAMILIES, family_code, member_length
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.distances.distance import distance
from qtgraph.enumerators.weights import weight_enumerator
from qtgraph.errors import InputError
from qtgraph.formats.sources import entries
from qtgraph.trellis.profile import profile
from tests import brute
from tests.reference import REFERENCE, SMALL


@pytest.mark.parametrize("name", SMALL)
def test_reference_generators(name):
    assert family_code(name).generators == tuple(REFERENCE[name]["generators"])


@pytest.mark.parametrize("name", ["surface:5", "surface:7", "surface:9"])
def test_surface_codes_are_row_by_row(name):
    assert sum(profile(family_code(name)).edges) == REFERENCE[name]["multigoal_edges_row_by_row"]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (shipped.n > 25))
        for name, shipped in collection().items()
        if shipped.surveyed
    ],
)
def test_each_shipped_code_has_its_known_parameters(name):
    code, shipped = family_code(name), collection()[name]
    assert type(code).from_rows(code.n, code.rows) == code
    assert (code.n, code.k, distance(code)) == (shipped.n, shipped.k, shipped.distance)


def test_the_collection_is_large_and_holds_no_group_twice():
    codes = [entry.code() for entry in entries()]
    assert len({code.fingerprint for code in codes}) == len(codes) >= 150
    assert [(c.name, c.n, c.k) for c in codes] == [
        (c.name, c.n, c.k) for c in collection().values() if c.surveyed
    ]
    used = {shipped.definition.partition(":")[0] for shipped in collection().values()}
    assert used > {*FAMILIES} - {"two-block", "lifted"}


@pytest.mark.parametrize(("n", "k"), [(90, 8), (108, 8), (144, 12), (288, 12), (360, 12)])
def test_the_large_bicycle_codes(n, k):
    code, shipped = family_code(f"bicycle-{n}"), collection()[f"bicycle-{n}"]
    assert (code.n, code.k) == (shipped.n, shipped.k) == (n, k)
    assert {brute.weight(check) for check in code.generators} == {6}
    assert (code == family_code("gross")) == (n == 144)


def test_codes_that_are_known_to_be_the_same():
    def same(first, second):
        return family_code(first).fingerprint == family_code(second).fingerprint

    assert family_code("shor:3") == family_code("shor")
    assert same("reed-muller:4", "reed-muller-15")
    assert same("cyclic:5,XZZX", "five-qubit")
    assert same("color-488:5", "colour-488:5")
    for first, second in (
        ("xzzx:5", "surface:5"),
        ("hypergraph:ring3", "toric:3"),
        ("hypergraph:line4", "planar:4"),
        ("colour-666:3", "steane"),
    ):
        counts = [weight_enumerator(family_code(name)).counts for name in (first, second)]
        assert counts[0] == counts[1]


def test_colour_codes_have_the_faces_of_their_tilings():
    for name, weights in (("colour-666:11", {4, 6}), ("colour-488:11", {4, 8})):
        checks = family_code(name).generators
        assert {brute.weight(check) for check in checks} == weights
        assert max(column.count("X") for column in zip(*checks, strict=True)) == 3


def test_bacon_shor_has_its_gauge_qubits():
    code = family_code("bacon-shor:4,3")
    assert (code.k, code.gauge_qubits, len(code.stabilizers)) == (1, 3 * 2, 3 + 2)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("surface:", "number of arguments"),
        ("surface:3,3,3", "number of arguments"),
        ("surface:-3", "not a whole number of at least 2"),
        ("iceberg:5", "not an even number"),
        ("colour-666:4", "not an odd number"),
        ("reed-muller:4,3", "R must be at most M - 2"),
        ("concatenated:steane,four-qubit", "k = 1"),
        ("concatenated:steane,nothing", "'nothing' is not a shipped code"),
        ("bicycle:3,3,1+z,x", "'z' is no monomial"),
        ("hypergraph:11/1", "is no classical code"),
        ("cyclic:3,XZ", "anticommute"),
    ],
)
def test_bad_arguments(spec, message):
    with pytest.raises(InputError, match=f"{message}.* Write {spec.partition(':')[0]}:"):
        family_code(spec)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_huge_member_allocates_nothing(name):
    family = FAMILIES[name]
    assert family_code(family.example).k > 0
    _, *others = family.example.split(",")
    first = {"concatenated": "surface:", "hypergraph": "ring", "two-block": "D"}.get(name, "")
    size = 10**9 + name.startswith("colour")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="at most 10,000 qubits"):
            family_code(",".join([f"{name}:{first}{size}", *others]))
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()


def test_a_concatenation_is_measured_before_its_parts_are_built(monkeypatch):
    for name, shipped in collection().items():
        assert member_length(name) == shipped.n
    monkeypatch.setattr(StabilizerCode, "_fill", None)
    for parts in ("surface:99,surface:99", "reed-muller:13,repetition:2"):
        with pytest.raises(InputError, match="at most 10,000 qubits"):
            family_code(f"concatenated:{parts}")


def test_the_families_command(cli):
    listed = cli("families", "--json").json
    assert {family["name"] for family in listed["families"]} == set(FAMILIES)
    assert {"name": "golay", "n": 23, "k": 1, "distance": 7}.items() < next(
        code for code in listed["codes"] if code["name"] == "golay"
    ).items()
    assert "toric:D[,W]" in cli("families").out
    assert ["toric:4", "[[32,2,4]]"] in map(str.split, cli("families", "--codes").out.splitlines())
