"""The codes of the qldpc-challenge board, for a fixed time each. The whole board takes 15 minutes.

    python -m benchmarks.board [SECONDS [EVERY]]

The files' own witnesses are not used. With EVERY, only each EVERY-th code is run.
QTGRAPH_BENCHMARKS must be set.
"""

import csv
import sys
from functools import partial

import qtgraph as qt
from benchmarks.harness import benchmark_files, timed


def main(seconds=20, every=1):
    folder = (benchmark_files() or sys.exit(1)) / "board"
    with (folder / "baseline.tsv").open() as table:
        entries = list(csv.DictReader(table, delimiter="\t"))[:: int(every)]
    for name in ("bicycle-288", "bicycle-72", "golay"):
        qt.distance(qt.load(name))
    exact = baseline_exact = weaker = heavier = 0
    print("code\tclaimed\tbaseline\tlower\tupper\tseconds\tmethod")
    for entry in entries:
        name, claimed = entry["code"], int(entry["claimed"])
        baseline = int(entry["baseline_lower_bound"])
        code = qt.load(str(folder / f"{name}.json.gz"))
        found, spent = timed(partial(qt.distance_bounds, code, seconds=seconds))
        # Each claim comes with a witness, so a higher lower bound would be wrong.
        assert found.lower <= claimed, name
        cells = name, claimed, baseline, found.lower, found.upper, f"{spent:.2f}", found.method
        print(*cells, sep="\t", flush=True)
        if found.upper < claimed:
            letters = (f"{a}{qubit}" for qubit, a in enumerate(found.witness) if a != "I")
            print("# The claim is too high:", *letters)
        exact += found.exact
        baseline_exact += baseline == claimed
        weaker += found.lower < baseline
        heavier += found.upper > claimed
    print(
        f"# Exact: {exact} of {len(entries)}; the baseline: {baseline_exact}. "
        f"Lower bounds under the baseline's: {weaker}. Witnesses over the claim: {heavier}."
    )


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
