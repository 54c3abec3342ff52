"""The budget of an analysis, the cost of storing a code, and queries on a large catalog.

The queries run on the catalog in QTGRAPH_LARGE_CATALOG, as from `qtgraph classify 9 --db FILE`.
"""

import os
import random
import tempfile
import time
import warnings
from itertools import islice, product
from pathlib import Path

import qtgraph as qt
from benchmarks.harness import command_row, row, timed

QUERIES = (
    ("table",),
    ("show", "n9-k3-d3-1"),
    ("list", "--where", "k = 3 and d >= 3"),
    ("list", "--where", "k*d^2/n >= 3 and best.edges < 3000"),
    ("list", "--where", "edges < 30"),
)


def bicycle_codes(rng):
    """Yield the names of random weight-6 bicycle codes on 144 qubits, with k >= 4."""
    terms = [f"x^{a}*y^{b}" for a, b in product(range(12), range(6))]
    while True:
        name = "bicycle:12,6," + ",".join("+".join(rng.sample(terms, 3)) for _ in range(2))
        if qt.load(name).k >= 4:
            yield name


def rows():
    warnings.simplefilter("ignore", qt.InputWarning)
    qt.analyze(qt.load("bicycle-108"), max_seconds=0.05)
    for name, seconds in (("gross", 0.05), ("bicycle-360", 2), ("surface:31", 2)):
        code, began = qt.load(name), time.process_time()
        qt.analyze(code, max_seconds=seconds)
        used = time.process_time() - began
        yield row(
            f"CPU of `analyze {name} --max-seconds {seconds}`", used, "2S + 1", 2 * seconds + 1
        )

    codes = list(islice(bicycle_codes(random.Random(0)), 400))
    with tempfile.TemporaryDirectory() as folder:
        for jobs in (1, 2):

            def survey(some, jobs=jobs):
                db = Path(folder, f"{jobs}.db")
                return qt.run_survey(some, db, parts="distance,class", jobs=jobs)

            survey(codes[:20])
            found, seconds = timed(lambda survey=survey: survey(codes[20:]))
            assert not found.failed
            work = f"Distance and class of a 144-qubit code, stored, `--jobs {jobs}`"
            yield row(work, seconds / len(codes[20:]))

    if large := os.environ.get("QTGRAPH_LARGE_CATALOG"):
        os.environ["QTGRAPH_DB"] = large
        for query in QUERIES:
            yield command_row(*query)[1]
