"""A saved search belongs to one problem, and a file of the first format is not trusted blindly."""

import json
import shutil
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.distances.scheduler import Search
from qtgraph.runtime.checkpoint_file import digest
from qtgraph.search.prepared import prepare

RELEASED = Path(__file__).parent.parent / "release" / "0002"


def chains(short_cut=False):
    """Two chains of five faults. The short cut makes the second a logical error of three."""
    lines = []
    for chain in (0, 1):
        ends = [f"L{chain}", *(f"D{4 * chain + step}" for step in range(4)), ""]
        lines += [f"error(0.1) {ends[step]} {ends[step + 1]}" for step in range(5)]
    text = "\n".join(lines + ["error(0.1) D4 D7"] * short_cut)
    return pytest.importorskip("stim").DetectorErrorModel(text)


def test_a_model_that_differs_in_its_second_sector_is_refused():
    assert qt.distance_bounds(chains(), checkpoint="saved").lower == 5
    with pytest.raises(qt.InputError, match="another code or model"):
        qt.distance_bounds(chains(short_cut=True), checkpoint="saved")
    assert qt.distance(chains(short_cut=True)) == 3


@pytest.mark.parametrize(
    ("name", "saved", "other"),
    [("surface:3,5", "Z", "X"), ("surface:3,5", "Z", None), ("five-qubit", "Y", None)],
)
def test_another_restriction_is_refused(name, saved, other):
    qt.distance_bounds(qt.load(name), only=saved, checkpoint="saved")
    assert qt.distance_bounds(qt.load(name), only=saved, checkpoint="saved", seconds=0).exact
    with pytest.raises(qt.InputError, match="another --only"):
        qt.distance_bounds(qt.load(name), only=other, checkpoint="saved")


def test_other_logicals_of_a_classical_code_are_refused():
    checks = [[1, 1, 0, 0], [0, 1, 1, 0]]
    assert qt.distance_bounds(qt.ClassicalCode(checks, [[1, 0, 0, 0]]), checkpoint="c").lower == 3
    with pytest.raises(qt.InputError, match="another code"):
        qt.distance_bounds(qt.ClassicalCode(checks, [[0, 0, 0, 1]]), checkpoint="c")


def test_other_generators_keep_the_bounds_but_no_unfinished_work():
    code = qt.load("gross")
    first = Search(prepare(code).parts)
    first.ceiling = 8
    first.run(1e10)
    second = Search(prepare(qt.StabilizerCode(code.generators[::-1])).parts)
    second.restore(first.state(), same_code=True)
    assert first.state()["methods"]["information-sets 0"] > 0
    assert (second.lower, second.state()["methods"]["information-sets 0"]) == (8, 0)


def test_a_released_file_keeps_its_bounds():
    shutil.copy(RELEASED / "checkpoint-gross.json", "saved")
    with pytest.warns(qt.InputWarning, match="earlier version.*bounds are kept"):
        found = qt.distance_bounds(qt.load("gross"), checkpoint="saved", seconds=0)
    assert (found.lower, found.upper) == (8, 12)
    assert "checkpoint 2" in Path("saved").read_text()


def test_a_released_file_that_resumed_brouwer_zimmermann_keeps_only_its_witness():
    document = json.loads((RELEASED / "checkpoint-gross.json").read_text())
    document["search"]["methods"]["brouwer-zimmermann 0"] = {"done": [1, 2]}
    document["checksum"] = digest(document["search"])
    Path("saved").write_text(json.dumps(document))
    with pytest.warns(qt.InputWarning, match="only its witness"):
        found = qt.distance_bounds(qt.load("gross"), checkpoint="saved", seconds=0)
    assert (found.lower, found.upper) == (1, 12)


def test_a_released_file_with_the_bound_of_another_model_is_not_believed():
    """That release wrote it for the long chains, and then accepted it for the short cut."""
    shutil.copy(RELEASED / "checkpoint-of-two-models.json", "saved")
    with pytest.raises(qt.InputError, match="another code or model"):
        qt.distance_bounds(chains(), checkpoint="saved")
    with pytest.warns(qt.InputWarning, match="only its witness"):
        found = qt.distance_bounds(chains(short_cut=True), checkpoint="saved")
    assert (found.lower, found.upper) == (3, 3)
