import json
from pathlib import Path

import pytest

from qtgraph.cli.output import distance as output
from qtgraph.distances import clusters, code_job
from qtgraph.distances.scheduler import Search
from qtgraph.workflows.load import load
from tests import brute
from tests.cluster import cluster


def interrupt_at(lower, monkeypatch):
    advance = Search.advance

    def interrupted(search, *arguments, **options):
        if search.lower >= lower:
            raise KeyboardInterrupt
        return advance(search, *arguments, **options)

    monkeypatch.setattr(Search, "advance", interrupted)


def test_an_open_interval_says_so(cli):
    found = cli("distance", "gross", "--seconds", 0, "--json").json
    assert (found["distance"], found["exact"], found["lower"]) == (None, False, 1)
    assert found["upper"] == brute.weight(found["witness"]) >= 12
    assert "(not exact)" in cli("distance", "gross", "--seconds", 0).out
    assert cli("distance", "gross", "--seconds", 600, "--json").json["distance"] == 12


def test_a_hopeless_job_ends_with_its_interval(cli):
    run = cli("distance", "bicycle-360", "--max-seconds", 0.05)
    assert (run.status, run.out) == (3, "")
    assert "The distance is between" in run.err
    assert cli("distance", "gross", "--method", "shortest-paths", "--max-seconds", 0.1).status == 3


def test_a_log_shows_each_bound_once(cli, monkeypatch):
    monkeypatch.setattr(output, "_LOG_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(output, "_SECONDS_BETWEEN_UPDATES", 0)
    run = cli("distance", "gross", "--json")
    assert run.json["distance"] == 12
    assert run.err.count("Distance between 10 and 12 after") == 1


def test_ctrl_c_prints_the_interval_and_the_checkpoint_goes_on(cli, monkeypatch):
    with monkeypatch.context() as patch:
        interrupt_at(8, patch)
        run = cli("distance", "gross", "--json", "--checkpoint", "saved")
    found = json.loads(run.out)
    assert (run.status, found["lower"], found["distance"]) == (130, 8, None)
    assert cli("distance", "gross", "--checkpoint", "saved", "--seconds", 0, "--json").json == found
    assert cli("distance", "gross", "--checkpoint", "saved", "--json").json["distance"] == 12
    assert "12 (exact)" in cli("distance", "gross", "--checkpoint", "saved", "--seconds", 0).out
    assert [path.name for path in Path().iterdir()] == ["saved"]


def test_ctrl_c_during_the_preparation_still_prints_an_interval(cli, monkeypatch):
    prepare = code_job.code_job

    def interrupted_once(prepared):
        monkeypatch.setattr(code_job, "code_job", prepare)
        raise KeyboardInterrupt

    monkeypatch.setattr(code_job, "code_job", interrupted_once)
    run = cli("distance", "gross")
    assert run.status == 130
    assert "between 1 and" in run.out


def test_a_file_that_is_not_this_checkpoint_is_left_alone(cli):
    assert cli("distance", "golay", "--checkpoint", "saved").status == 0
    saved = Path("saved").read_text()
    for name, text, message in [
        ("steane", saved, "another code or model"),
        ("golay", saved.replace("[7, ", "[6, "), "damaged"),
        ("golay", saved[:100], "damaged"),
        ("golay", "XXXX\nZZZZ\n", "not a checkpoint"),
    ]:
        Path("saved").write_text(text)
        run = cli("distance", name, "--checkpoint", "saved")
        assert (run.status, Path("saved").read_text()) == (2, text)
        assert message in run.err
    assert cli("distance", "golay", "--checkpoint", "missing/saved").status == 2


@pytest.mark.parametrize(("declared", "is_reported"), [(5, True), (12, False), (140, True)])
def test_a_declared_distance_outside_the_interval(cli, monkeypatch, declared, is_reported):
    rows = ["".join(map(str, row)) for row in load("gross").to_matrix()]
    Path("code.txt").write_text("\n".join([f"144,12,{declared}", *rows]))
    interrupt_at(8, monkeypatch)
    run = cli("distance", "code.txt")
    assert (f"declares d = {declared}, but its generators give 8 <= d" in run.err) == is_reported


def test_a_circuit(cli):
    stim = pytest.importorskip("stim")
    noise = {"after_clifford_depolarization": 0.01}
    circuit = stim.Circuit.generated("surface_code:rotated_memory_x", distance=3, rounds=3, **noise)
    circuit.to_file("memory.stim")
    found = cli("distance", "memory.stim", "--json").json
    assert found["distance"] == len(circuit.shortest_graphlike_error()) == 3
    assert [fault["index"] for fault in found["faults"]] == found["witness"]
    assert cli("distance", "memory.stim").out.count("in DEPOLARIZE") == 3


@pytest.mark.slow
def test_a_search_split_over_dask(cli, monkeypatch):
    monkeypatch.setattr(clusters, "_SHORTEST_REMOTE_NANOSECONDS", 0)
    with cluster() as dask:
        found = cli("distance", "bicycle-360", "--scheduler", dask.address, "--json").json
        with pytest.importorskip("distributed").Client(dask.address) as client:
            tasks = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert found["distance"] == 24
    assert all(tasks.values())
