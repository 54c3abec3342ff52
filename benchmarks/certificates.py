"""Certificates of distance: their sizes, and the times to write and to check them.

python -m benchmarks.certificates                        the table, in about 2 minutes
python -m benchmarks.certificates SECONDS [EVERY [MOST]]  the board of the qldpc-challenge

On the board, a search gives up as soon as it is forecast to pass SECONDS. With EVERY, only each
EVERY-th code is run. With MOST, a certificate is checked only if that is forecast to take at most
MOST seconds. QTGRAPH_BENCHMARKS must be set.
"""

import csv
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import qtgraph as qt
from benchmarks.harness import benchmark_files, row, timed
from qtgraph.distances.certificates.write import certify
from qtgraph.formats.models import load_model
from qtgraph.runtime.limits import current_limits
from qtgraph.search.prepared import prepare


def certified(subject, seconds=None):
    prepared = prepare(subject)
    with qt.limits(max_seconds=seconds and seconds * current_limits().threads):
        bounds = qt.distance_bounds(prepared)
    return certify(prepared, bounds) if bounds.exact else None


def checking_seconds(certificate, compiled):
    """Run the checker as a reader would. Without `compiled`, it sees only the standard library."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "check.py").write_text(qt.checker_source())
        Path(folder, "proof").write_text(certificate.text)
        command = [sys.executable, *([] if compiled else ["-I", "-S"]), "check.py", "proof"]
        output, seconds = timed(partial(subprocess.check_output, command, cwd=folder, text=True))
    assert output.endswith(f"proved: {certificate.lower} <= d <= {certificate.upper}\n")
    return seconds


def rows():
    cases = [(name, qt.load(name), False) for name in ("gross", "bicycle-288")]
    cases.append(("bicycle-360", qt.load("bicycle-360"), True))
    if folder := benchmark_files():
        name = "bicycle-144.stim"
        cases.append((name, load_model(str(folder / "circuits" / name)), True))
    for name, subject, compiled in cases:
        found = certified(subject)
        assert found.lower == found.upper
        how = "with numba" if compiled else "with Python alone"
        work = f"Checking the certificate of `{name}`, {len(found.text) / 1000:,.0f} kB, {how}"
        yield row(work, checking_seconds(found, compiled))


def board(seconds, every=1, most=float("inf")):
    folder = (benchmark_files() or sys.exit(1)) / "board"
    with (folder / "baseline.tsv").open() as table:
        entries = list(csv.DictReader(table, delimiter="\t"))[:: int(every)]
    for name in ("bicycle-288", "golay"):
        certified(qt.load(name))
    exact = checked = 0
    print("code\tlower\tupper\tseconds\tbytes\tforecast\tchecking")
    for entry in entries:
        code = qt.load(str(folder / f"{entry['code']}.json.gz"))
        found, spent = timed(partial(certified, code, seconds))
        if not found:
            print(entry["code"], "", "", f"{spent:.2f}", sep="\t", flush=True)
            continue
        assert found.lower <= int(entry["claimed"])
        checking = ""
        if found.seconds <= most:
            proved, checking = timed(partial(qt.check_certificate, found.text, code))
            assert proved == (found.lower, found.upper)
        closed = found.lower == found.upper and spent <= seconds
        exact, checked = exact + closed, checked + (closed and checking != "")
        cells = found.lower, found.upper, f"{spent:.2f}", len(found.text), f"{found.seconds:.3g}"
        print(entry["code"], *cells, checking and f"{checking:.2f}", sep="\t", flush=True)
    print(f"# Certified exact: {exact} of {len(entries)}. Of those, checked here: {checked}.")


if __name__ == "__main__":
    if sys.argv[1:]:
        board(*map(float, sys.argv[1:]))
    else:
        print(*(" | ".join(cells[:2]) for cells in rows()), sep="\n")
