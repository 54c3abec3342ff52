"""Simulation results as a table, JSON rows and CSV."""

import csv
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qtgraph.algebra.pauli import shorten
from qtgraph.cli.output import printing
from qtgraph.decoding.registry import DEFAULT_KEEP, PRUNED
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import DML
from qtgraph.runtime.output import output_file, require_writable

if TYPE_CHECKING:
    from qtgraph.decoding.rare.estimate import RareSimulation
    from qtgraph.decoding.sampling import Point
    from qtgraph.decoding.simulate import Simulation

Row = dict[str, Any]

_PLOT_ENDINGS = (".svg", ".pdf", ".png")
_RARE_KEYS = ("method", "standard_error", "rigorous", "repeats", "first_term", "doubt")


def check_files(csv_file: Path | None, plot: Path | None) -> None:
    """Refuse before the work if one of its files could not be written."""
    if plot and plot.suffix.lower() not in _PLOT_ENDINGS:
        raise InputError(f"{plot}: the name of a plot must end in .svg, .pdf or .png.")
    if csv_file and plot and os.path.realpath(csv_file) == os.path.realpath(plot):
        raise InputError(f"--csv and --plot both name {plot}. Give each its own file.")
    for file in filter(None, (csv_file, plot)):
        require_writable(file)


def result_row(
    name: str,
    point: "Point",
    p: Fraction | None,
    found: "Simulation | RareSimulation",
    confidence: float,
    exact: Fraction | None,
) -> Row:
    low, high = found.interval(confidence)
    row: Row = {
        "code": name,
        "decoder": point.decoder,
        "p": None if p is None else float(p),
        "shots": found.shots,
        "errors": found.errors,
        "rate": found.rate,
        "low": low,
        "high": high,
        "confidence": confidence,
        "exact_decimal": None if exact is None else float(exact),
        "noise": None if point.noise is None else str(point.noise),
        "seed": found.seed,
        "exact": None if exact is None else str(exact),
        "approximate": found.approximate,
        "keep": (point.keep or DEFAULT_KEEP) if point.decoder == PRUNED else None,
        "lost": found.lost,
        "scale": getattr(point.code, "scale", None),
    }
    row |= {key: getattr(found, key) for key in _RARE_KEYS if hasattr(found, key)}
    # JSON has no NaN and no infinity.
    return row | {key: None for key in ("rate", "standard_error") if not row.get(key, 0) < math.inf}


def copied_to_csv(rows: Iterable[Row], file: Path) -> Iterator[Row]:
    """Write the file again after each row, so that an interrupted run keeps its finished points."""
    from qtgraph.store.exchange.tables import csv_cell

    lines = []
    for row in rows:
        # A spreadsheet would take the exact fraction for a date.
        lines.append(
            {key: row[key] for key in row if key != "exact"} | {"code": csv_cell(row["code"])}
        )
        with output_file(file) as stream:
            writer = csv.DictWriter(stream, list(lines[0]))
            writer.writeheader()
            writer.writerows(lines)
        yield row


def print_table(rows: Sequence[Row]) -> None:
    first = rows[0]
    printing.say(f"Simulated logical error rates, with --seed {first['seed']}", style="bold")
    lines = [_cells(row) for row in rows]
    titles = [title for title in lines[0] if any(line[title] != "-" for line in lines)]
    if all(row["scale"] == 1 for row in rows):
        titles.remove("scale")
    printing.table(titles, ([line[title] for title in titles] for line in lines), "<<<")
    if "method" in first:
        _print_trust(rows)
    elif not all(row["errors"] for row in rows):
        printing.say("\nWhere no error was seen, --rare can estimate the rate, however small.")
    pruned = [row for row in rows if row["keep"]]
    if any(row["approximate"] for row in pruned):
        printing.say(
            f"\nThe approximate decoder kept at most {pruned[0]['keep']:,} states. The optimal one "
            "may fail less often."
        )
    if not all(row["approximate"] for row in pruned):
        printing.say(f"\nA {PRUNED} row that is not marked had no state pruned, and equals {DML}.")
    if lost := sum(row["lost"] for row in rows):
        printing.say(f"Every state was lost in {lost:,} of the shots. They are counted as errors.")


def _cells(row: Row) -> dict[str, str]:
    cells = {
        "code": shorten(row["code"]),
        "decoder": row["decoder"] + " (approximate)" * row["approximate"],
        "p": "-" if row["p"] is None else f"{row['p']:g}",
        "scale": "-" if row["scale"] is None else f"{row['scale']:g}",
    }
    if "method" in row:
        cells["method"], cells["rate"] = row["method"], _rounded(row["rate"])
        share = row["rate"] and row["standard_error"] and row["standard_error"] / row["rate"]
        cells["standard error"] = "in doubt" if row["doubt"] else f"{share:.1%}" if share else "-"
    else:
        cells |= {
            "shots": f"{row['shots']:,}",
            "errors": f"{row['errors']:,}",
            "rate": _rounded(row["rate"]),
        }
    interval = f"{_rounded(row['low'])} to {_rounded(row['high'])}"
    return cells | {
        f"{100 * row['confidence']:g}% interval": interval,
        "exact, rounded": _rounded(row["exact_decimal"]),
        "first term of dml": _rounded(row.get("first_term")),
    }


def _print_trust(rows: Sequence[Row]) -> None:
    """Say what kind each interval is, and which are in doubt."""
    printing.say()
    if any(row["rigorous"] for row in rows):
        printing.say("The intervals of plain sampling are rigorous.")
    if names := sorted({row["method"] for row in rows if row["repeats"]}):
        printing.say(
            f"The intervals of {' and '.join(names)} are from the spread of independent repeats, "
            "and are not rigorous."
        )
    for number, row in enumerate(rows, 1):
        if row["doubt"]:
            printing.say(f"Row {number} is in doubt. {row['doubt']}")


def _rounded(rate: float | None) -> str:
    return "-" if rate is None else f"{rate:#.4g}" if rate else "0"
