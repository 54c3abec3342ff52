"""Simulation results as a table, JSON rows and CSV."""

import csv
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
    from qtgraph.decoding.sampling import Point
    from qtgraph.decoding.simulate import Simulation

Row = dict[str, Any]

_PLOT_ENDINGS = (".svg", ".pdf", ".png")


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
    found: "Simulation",
    confidence: float,
    exact: Fraction | None,
) -> Row:
    low, high = found.interval(confidence)
    return {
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
    }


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
    titles = ["code", "decoder", "p", "shots", "errors", "rate"]
    titles += [f"{100 * first['confidence']:g}% interval", "exact, rounded"]
    lines = [
        [
            shorten(row["code"]),
            row["decoder"] + " (approximate)" * row["approximate"],
            "-" if row["p"] is None else f"{row['p']:g}",
            f"{row['shots']:,}",
            f"{row['errors']:,}",
            _rounded(row["rate"]),
            f"{_rounded(row['low'])} to {_rounded(row['high'])}",
            "-" if row["exact"] is None else _rounded(row["exact_decimal"]),
        ]
        for row in rows
    ]
    shown = len(titles) - all(row["exact"] is None for row in rows)
    printing.table(titles[:shown], (line[:shown] for line in lines), "<<<")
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


def _rounded(rate: float) -> str:
    return f"{rate:#.4g}" if rate else "0"
