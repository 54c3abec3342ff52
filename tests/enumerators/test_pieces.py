"""The counts that come in pieces, against the direct sweep and the listing."""

import json
import random
import tracemalloc
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qtgraph as qt
from qtgraph.algebra import gf2, pauli
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators import counting, groups, points, punctured
from qtgraph.enumerators.counting import WrongCountError, plan_count
from qtgraph.enumerators.points import Grid, PointCount
from qtgraph.enumerators.punctured import PuncturedCount
from qtgraph.enumerators.slices import SlicedCount
from qtgraph.enumerators.transforms import contradiction
from qtgraph.errors import InputError, InputWarning
from qtgraph.runtime import pieces
from qtgraph.runtime.limits import limits
from qtgraph.search.prepared import prepare
from qtgraph.sweep.count import count_paths
from tests.cluster import cluster
from tests.reference import REFERENCE
from tests.strategies import random_code

seeds = st.integers(0, 2**32).map(random.Random)


def in_two_parts(method, rng):
    run, total, _ = method.pieces()
    sums, cut = Counter(), rng.randint(0, total)
    for part in (run(0, cut), run(cut, total)):
        sums.update(part)
    return method.finish(sums)


def dense_css(n, rank):
    rng = random.Random(n)
    xs = [rng.getrandbits(n) for _ in range(rank)]
    others = gf2.nullspace(xs, n)
    zs = [gf2.combine(others, rng.getrandbits(len(others))) for _ in range(rank)]
    rows = [pauli.join(x, 0) for x in xs] + [pauli.join(0, z) for z in zs]
    return qt.StabilizerCode.from_rows(n, rows)


def random_joint(rng):
    n = rng.randint(1, 9)
    if rng.random() < 0.5:
        return random_code(rng, n, rng.randint(0, min(n, 1)), rng.random() < 0.5).joint("multigoal")
    alphabet = rng.choice(["01", "IXZY"])
    rows = gf2.extend_basis((), [rng.getrandbits(n * len(alphabet) // 2) for _ in range(n)])
    cut = max(len(rows) - rng.randint(0, 2), 0)
    return JointCode.from_rows(n, alphabet, rows[:cut], rows[cut:])


@settings(max_examples=40)
@given(seeds, st.sampled_from([1, 8]), st.sampled_from([16, 64, 10**6]))
def test_points_and_slices_agree_with_the_sweep(rng, lanes, states):
    joint = random_joint(rng)
    offset = rng.choice([0, rng.getrandbits(joint.n * joint.bits)])
    grid = Grid(joint, offset)
    method = PointCount(
        joint, offset, grid, lanes, grid.overhead.memory + 8 * lanes * (32 + states)
    )
    assert in_two_parts(method, rng) == count_paths(joint, offset=offset).tolist()


def test_points_with_many_primes_and_the_largest_sums():
    # Four edges meet in each state of this trellis, and its counts need five primes.
    rng, n = random.Random(1), 100
    rows = [rng.getrandbits(8) << 2 * t & 4**n - 1 for t in range(n) for _ in range(3)]
    joint = JointCode.from_rows(n, "IXZY", gf2.rref(rows))
    method = PointCount(joint, 0, Grid(joint, 0), 8, 1 << 30)
    assert len(method.grid.primes) == 5
    assert in_two_parts(method, rng) == count_paths(joint).tolist()


def test_there_are_enough_points_for_any_length():
    for n in [*range(1, 300), 2000, 20_000]:
        grid = Grid(JointCode.from_rows(n, "01", [1]), 0)
        assert len(grid.points) == n + 1
    assert 3 * max(map(max, grid.points)) * grid.primes[0] < 2**53


@given(seeds, st.sampled_from([1, 3, 24]))
def test_punctured_codes_agree_with_the_sweep(rng, most_rows):
    period, blocks = rng.randint(1, 7), rng.randint(1, 3)
    n = period * blocks
    shift = [place - place % period + (place + 1) % period for place in range(n)]

    def cyclic():
        rows = [rng.getrandbits(n) for _ in range(rng.randint(0, 2))]
        for index in range(len(rows) * (period - 1)):
            rows += pauli.permute([rows[index]], shift, 1)
        return gf2.rref(rows)

    xs, zs = cyclic(), cyclic()
    method = PuncturedCount(n, xs, zs, [shift, rng.sample(range(n), n)])
    method.most_rows = most_rows
    rows = [pauli.join(x, 0) for x in xs] + [pauli.join(0, z) for z in zs]
    assert in_two_parts(method, rng) == count_paths(JointCode.from_rows(n, "IXZY", rows)).tolist()


def test_a_dense_css_code_is_counted_by_its_halves_also_with_renamed_letters():
    code = dense_css(34, 16)
    swapped = [word[:9].translate(str.maketrans("XY", "YX")) + word[9:] for word in code.generators]
    found = []
    for each in (code, qt.StabilizerCode(swapped)):
        plan = plan_count(each.joint("stabilizer"), "stabilizer", prepared=prepare(each))
        assert isinstance(plan.method, PuncturedCount)
        found.append(qt.weight_enumerator(each))
    assert found[0] == found[1]
    assert found[0].counts[:9] == qt.weight_enumerator(code, max_weight=8).counts


@pytest.mark.parametrize("name", ["surface:9", "toric:4"])
def test_a_small_memory_limit_holds_and_changes_nothing(name):
    code, limit = qt.load(name), 350_000 if name == "surface:9" else 120_000
    joint = code.joint("stabilizer")
    with limits(max_memory=limit, threads=1):
        plan = plan_count(joint, "stabilizer")
        assert not plan.is_direct
        assert plan.run() == count_paths(joint).tolist()
        tracemalloc.start()
        plan.run()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < limit


@given(seeds)
def test_slices_of_the_sweep_keep_the_cosets_and_the_letters(rng):
    joint = random_joint(rng)
    shifts, offset = (0, 3, 1, 2), rng.getrandbits(joint.n * joint.bits)
    expected = count_paths(joint, shifts=shifts, offset=offset, length=3 * joint.n + 1).tolist()
    job = counting._Job(joint, shifts, 3 * joint.n + 1, offset, None, False)
    order = rng.sample(range(joint.n), joint.n)
    sizes = qt.profile(joint.permuted(order))
    with limits(max_memory=job.sweep_cost(sizes).memory - rng.randint(1, 200)):
        (method,) = job.sweeps(order, sizes)
    assert in_two_parts(method, rng) == expected


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(pieces, "_STEP_NANOSECONDS", 1)
    monkeypatch.setattr(counting, "_LONGEST_PIECE_NANOSECONDS", 0)
    monkeypatch.setattr(counting, "_LISTED_ROWS_IN_A_PIECE", 16)


def spy(monkeypatch, method, stop_after=None):
    """Record the pieces that a method runs, and press Ctrl-C after some."""
    starts, run = [], method._run

    def watched(self, start, stop):
        if len(starts) == stop_after:
            starts.append(None)
            raise KeyboardInterrupt
        starts.append(start)
        return run(self, start, stop)

    monkeypatch.setattr(method, "_run", watched)
    return starts


@pytest.mark.parametrize(
    ("method", "make"),
    [
        (PointCount, lambda: qt.load("surface:7")),
        (PuncturedCount, lambda: dense_css(34, 14)),
        (SlicedCount, lambda: random_code(random.Random(3), 21, 2)),
    ],
)
def test_a_count_goes_on_from_its_checkpoint(small_pieces, monkeypatch, method, make):
    code = make()
    expected = qt.weight_enumerator(code)
    monkeypatch.setattr(points, "_SETUP_NANOSECONDS", 0 if method is PointCount else 10**12)
    monkeypatch.setattr(punctured, "_SETUP_NANOSECONDS", 0 if method is PuncturedCount else 10**15)
    starts = spy(monkeypatch, method, stop_after=3)
    with pytest.raises(KeyboardInterrupt):
        qt.weight_enumerator(code, checkpoint="count.json")
    for _ in range(2):
        assert qt.weight_enumerator(code, checkpoint="count.json") == expected
    assert starts == [0, 1, 2, None, *range(3, len(starts) - 1)]


def test_a_checkpoint_serves_only_the_count_that_wrote_it(small_pieces, monkeypatch):
    code, file = qt.load("surface:9"), Path("count.json")
    starts = spy(monkeypatch, PointCount, stop_after=2)
    with pytest.raises(KeyboardInterrupt):
        qt.weight_enumerator(code, checkpoint=file)
    saved = file.read_text()
    with pytest.raises(InputError, match="another code"):
        qt.weight_enumerator(qt.load("xzzx:9"), checkpoint=file)
    assert file.read_text() == saved
    other = code.from_rows(code.n, code.rows[::-1])
    assert qt.weight_enumerator(other, checkpoint=file).counts == tuple(
        REFERENCE["surface:9"]["stabilizer_enumerator"]
    )
    assert starts[:4] == [0, 1, None, 2]

    damaged = json.loads(saved)
    next(iter(damaged["content"]["counts"].values()))[0] += 1
    for text, cause in ((json.dumps(damaged), "damaged"), (saved[:99], "damaged"), ("XX", "not a")):
        file.write_text(text)
        with pytest.raises(InputError, match=cause):
            qt.weight_enumerator(code, checkpoint=file)
        assert file.read_text() == text
    with pytest.raises(InputError, match="whole enumerators"):
        qt.weight_enumerator(code, checkpoint="other", max_weight=3)


def test_other_slices_start_again_and_say_so(small_pieces, monkeypatch):
    code = qt.load("toric:4")
    monkeypatch.setattr(punctured, "_SETUP_NANOSECONDS", 10**15)
    monkeypatch.setattr(points, "_SETUP_NANOSECONDS", 0)
    spy(monkeypatch, PointCount, stop_after=2)
    with pytest.raises(KeyboardInterrupt):
        qt.weight_enumerator(code, checkpoint="count.json")
    with limits(max_memory=100_000), pytest.warns(InputWarning, match="from the beginning"):
        found = qt.weight_enumerator(code, checkpoint="count.json")
    assert found == qt.weight_enumerator(code)


def test_one_wrong_residue_is_caught(small_pieces, monkeypatch):
    run = PointCount._run
    monkeypatch.setattr(PointCount, "_run", lambda *at: {**run(*at), 5: 1} if at[1] else run(*at))
    with pytest.raises(WrongCountError, match="size"):
        qt.weight_enumerator(qt.load("surface:9"), checkpoint="count.json")


def test_the_counts_of_another_code_are_caught_by_the_first_terms(small_pieces, monkeypatch):
    others = qt.weight_enumerator(qt.load("repetition:81")).counts
    monkeypatch.setattr(PointCount, "finish", lambda *_: [list(others)])
    with pytest.raises(WrongCountError, match="first terms"):
        qt.weight_enumerator(qt.load("surface:9"), checkpoint="count.json")
    monkeypatch.setattr(groups, "contradiction", lambda *_: "a rule")
    with pytest.raises(WrongCountError, match="a rule"):
        qt.weight_enumerator(qt.load("surface:9"), checkpoint="count.json")


def test_moved_words_break_the_macwilliams_identity():
    counts = list(REFERENCE["surface:5"]["stabilizer_enumerator"])
    assert contradiction(counts, 24, 4, True) is None
    counts[12:15] = counts[12] - 1, 0, counts[14] + 1
    assert contradiction(counts, 24, 4, True) == "the MacWilliams identity"


@pytest.mark.slow
def test_a_cluster_shares_a_count(small_pieces, monkeypatch):
    monkeypatch.setattr(points, "_SETUP_NANOSECONDS", 0)
    with cluster(workers=1) as dask:
        for code in (qt.load("surface:9"), dense_css(34, 15)):
            assert qt.weight_enumerator(code, scheduler=dask.address) == qt.weight_enumerator(code)
