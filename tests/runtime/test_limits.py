import tracemalloc

import numpy as np
import pytest

import qtgraph as qt
from qtgraph.enumerators.counting import plan_count
from qtgraph.runtime.limits import Cost, parse_bytes
from qtgraph.sweep.lightest import lightest_cost, lightest_word


@pytest.mark.parametrize("text", ["", "0", "-1", "4 GiBs", "lots", "1e9"])
def test_bad_sizes(text):
    with pytest.raises(qt.InputError, match="as a memory size"):
        parse_bytes(text)


def test_refusals_say_what_is_needed():
    with qt.limits(max_memory="12GiB", max_seconds=60):
        Cost(12 << 30, 60 * 10**9).require("It is large")
        with pytest.raises(qt.TooLargeError, match=r"\(16 TiB; the limit is 12 GiB\)"):
            Cost(16 << 40, 0).require("It is large")
        with pytest.raises(
            qt.TooLargeError, match=r"about \de\+\d+ years; the limit is 60 seconds"
        ):
            Cost(0, 2**5000).require("It is long")


def _lightest_word(code):
    joint = code.joint("css-z")
    lightest_cost(qt.profile(joint.single_goal()), joint).require("The trellis is too wide")
    lightest_word(joint)


def _decode(method):
    syndromes = np.random.default_rng(0).integers(0, 2, (20, 168))
    return lambda code: qt.Decoder(code, qt.Depolarizing(0.1), method).decode_batch(syndromes)


@pytest.mark.parametrize(
    ("name", "job"),
    [
        ("surface:11", qt.weight_enumerator),
        ("surface:9", qt.coset_enumerators),
        ("surface:21", _lightest_word),
        ("surface:13", _decode("dml")),
        ("surface:13", _decode("ndml")),
    ],
)
def test_a_job_stays_within_the_smallest_limit_that_admits_it(name, job, monkeypatch):
    monkeypatch.setattr("qtgraph.trellis.order._Search.run", lambda *_: None)
    # A count in pieces is admitted under any limit; the next test covers it.
    monkeypatch.setattr("qtgraph.enumerators.counting._Job._wants_pieces", lambda *_: False)
    code = qt.load(name)

    def admitted(limit):
        try:
            with qt.limits(max_memory=limit):
                job(code)
        except qt.TooLargeError:
            return False
        return True

    limit = next(filter(admitted, (int(2**20 * 1.1**step) for step in range(80))))
    tracemalloc.start()
    try:
        assert admitted(limit)
        assert limit / 4 < tracemalloc.get_traced_memory()[1] <= limit
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", ["stabilizer", "multigoal"])
def test_a_count_in_pieces_stays_within_a_limit_that_one_sweep_would_pass(kind):
    joint = qt.load("surface:11").joint(kind)
    expected = plan_count(joint, kind).run()
    with qt.limits(max_memory="2500KiB"):
        plan = plan_count(joint, kind)
        assert not plan.is_direct
        assert plan.run() == expected
        tracemalloc.start()
        try:
            plan.run()
            assert tracemalloc.get_traced_memory()[1] <= 2500 << 10
        finally:
            tracemalloc.stop()
