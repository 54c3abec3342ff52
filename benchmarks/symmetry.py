"""Logical gates, equivalence on fixed qubits, long codes, and the two ways to list light checks."""

import random
from contextlib import suppress
from functools import partial

import qtgraph as qt
from benchmarks.harness import row, timed
from qtgraph.codes.families.collection import collection
from qtgraph.equivalence import essential_words
from qtgraph.equivalence.logical import logical_action
from qtgraph.runtime.limits import Budget


def graph_state(rng, n):
    rows = [1 << 2 * qubit for qubit in range(n)]
    for one, other in ((a, b) for a in range(n) for b in range(a) if rng.random() < 0.5):
        rows[one] ^= 2 << 2 * other
        rows[other] ^= 2 << 2 * one
    return qt.StabilizerCode.from_rows(n, rows)


def listed(code, by_clusters):
    """List the essential checks, by sums on information sets alone or by clusters alone."""
    group = essential_words.Group(code.n, 2, code.rows, Budget())
    search, lists = essential_words._Search(group, group), []
    clusters, search.by_clusters = (
        partial(essential_words._Search.by_clusters, search),
        lambda *_: None,
    )
    while len(search.lighter) < len(group.basis):
        weight = len(lists) + 1
        lists.append(clusters(weight, 10**12) if by_clusters else search.words_of(weight))
        if lists[-1]:
            search.add(lists[-1])
    return lists


def within_five_seconds(job, *names):
    with suppress(qt.TooLargeError), qt.limits(max_seconds=5):
        job(*map(qt.load, names))
        return "answered"
    return "refused"


def rows():
    rng = random.Random(0)
    bicycles = [qt.load(name) for name in collection() if name.startswith("bicycle-")]
    times = {code.name: timed(partial(logical_action, code), warm=True)[1] for code in bicycles}
    yield row("Logical gates of [[144,12,12]]", times["bicycle-144"])
    yield row("Logical gates of the slowest shipped bicycle code", max(times.values()))

    state = graph_state(rng, 200)
    letters = tuple("".join(rng.sample("XYZ", 3)) for _ in range(200))
    others = {"yes": qt.Equivalence(tuple(range(200)), letters).apply(state)}
    for answer, other in (others | {"no": graph_state(rng, 200)}).items():
        found, seconds = timed(partial(qt.find_equivalence, state, other, fixed_qubits=True))
        assert (found is not None) == (answer == "yes")
        yield row(f"`--fixed-qubits` on random graph states of 200 qubits: {answer}", seconds)

    for name, job, *codes in (
        ("equivalent", qt.find_equivalence, "surface:100", "xzzx:100"),
        ("symmetry", qt.automorphisms, "surface:100"),
        ("symmetry", qt.automorphisms, "surface:55"),
    ):
        outcome, seconds = timed(partial(within_five_seconds, job, *codes))
        yield row(f"`{name} {' '.join(codes)} --max-seconds 5`: {outcome}", seconds)

    dense = graph_state(rng, 22)
    (ours, seconds), (theirs, slow) = (
        timed(partial(listed, dense, by_clusters), warm=True) for by_clusters in (False, True)
    )
    assert ours == theirs
    yield row("Light checks of a dense code on 22 qubits, by sums", seconds, "by clusters", slow)
