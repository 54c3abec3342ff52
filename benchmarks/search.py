"""The search for bicycle codes, beside a plain loop over `load` and `distance`."""

import random
from functools import partial

import qtgraph as qt
from benchmarks.harness import command_row, row, timed

LENGTHS = range(144, 201, 2)
WHERE = "k >= 8 and d >= 10"


def plain_loop(count):
    """Use only what the second release has, so that this can be timed on that release too."""
    rng = random.Random(0)
    groups = [(n // 2 // m, m) for n in LENGTHS for m in range(1, 11) if n // 2 % (m * m) == 0]
    found = 0
    for rows, columns in (rng.choice(groups) for _ in range(count)):
        a, b = (
            "+".join(
                f"x^{g // columns}y^{g % columns}" for g in rng.sample(range(rows * columns), 3)
            )
            for _ in range(2)
        )
        code = qt.load(f"bicycle:{rows},{columns},{a},{b}")
        found += code.k >= 8 and qt.distance(code) >= 10
    return found


def rows():
    search = partial(qt.search_codes, "bicycle", n=LENGTHS, weight=6, where=WHERE, jobs=1)
    with qt.limits(threads=1):
        _, loop = timed(partial(plain_loop, 2000), warm=True)
        search(candidates=2000, seed=1)
        _, ours = timed(partial(search, candidates=500_000))
    work = f"A random weight-6 bicycle code on 144 to 200 qubits, `{WHERE}`, one thread"
    yield row(work, ours / 500_000, "a loop over `load` and `distance`", loop / 2000)
    arguments = "search", "bicycle", "--weight", "6", "--best", "d", "--all", "--n"
    found, line = command_row(*arguments, "144", "--where", "k>=8")
    best = {code["k"]: code["distance"] for code in found["codes"]}
    assert best == {8: 12, 12: 12, 16: 8, 24: 6, 32: 4, 48: 2, 64: 2, 96: 2}
    yield line
    found, line = command_row(*arguments, "6-200", "--where", "k>=6")
    assert found["complete"]
    yield line
