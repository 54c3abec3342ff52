"""The plot of simulated error rates, with the exact curves through them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from qtgraph.decoding.registry import DECODERS
from qtgraph.runtime.output import output_file
from qtgraph.trellis.drawing.layout import printable

# Okabe and Ito's colours. Markers and dashes tell the decoders apart in black and white too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_STYLES = (("o", "-"), ("^", ":"), ("s", "--"), ("D", "-."))


@dataclass(frozen=True)
class Series:
    """The results of one decoder on one code."""

    code: str
    decoder: str
    #: Each is p, the rate, and the two ends of its interval.
    points: Sequence[tuple[float, float, float, float]]
    #: Each is p and the exact rate; empty where that is not known.
    curve: Sequence[tuple[float, float]]
    approximate: bool = False
    #: Each is p and the first term of the optimal decoder's rate.
    first_terms: Sequence[tuple[float, float]] = ()


def rates_figure(series: Sequence[Series], confidence: float, scaled: bool = False) -> Figure:
    """Plot rates against p or a factor on the noise, on logarithmic axes unless some p is 0."""
    figure = Figure(figsize=(7.5, 4.5), layout="constrained")
    across = "factor on the noise" if scaled else "physical error probability p"
    axes = figure.add_subplot(xlabel=across, ylabel="logical error rate")
    ps = [point[0] for one in series for point in one.points]
    logarithmic = min(ps, default=0) > 0
    handles = [
        _draw(axes, one, colour, logarithmic) for one, colour in zip(series, cycle(_COLOURS))
    ]
    if logarithmic:
        axes.set(xscale="log", yscale="log")
        _label_plainly(axes)
    axes.grid(which="both", color="0.92", linewidth=0.6)
    notes = [f"points: simulated, with {100 * confidence:g}% intervals"]
    if any(one.curve for one in series):
        notes.append("lines: exact")
    if any(one.first_terms for one in series):
        notes.append("wide lines: exact first term of dml")
    if logarithmic and any(not point[1] for one in series for point in one.points):
        notes.append("arrows: no error seen")
    axes.set_title("; ".join(notes), fontsize="small")
    names = [
        printable(f"{one.code}, {one.decoder}" + " (approximate)" * one.approximate)
        for one in series
    ]
    legend = figure.legend(handles, [""] * len(names), loc="outside right upper", frameon=False)
    # Set afterwards, since matplotlib hides a label that begins with _ and reads $ as TeX.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)
    return figure


def _draw(axes: Axes, series: Series, colour: str, logarithmic: bool) -> Line2D:
    marker, dashes = dict(zip(DECODERS, cycle(_STYLES))).get(series.decoder, ("v", "-"))
    if terms := series.first_terms:
        mark = "_" if len(terms) == 1 else ""
        axes.plot(*zip(*terms, strict=True), color=colour, alpha=0.25, lw=4, marker=mark, ms=24)
    if series.curve:
        axes.plot(*zip(*series.curve, strict=True), color=colour, linestyle=dashes, linewidth=1.2)
    for p, rate, low, high in series.points:
        if rate or not logarithmic:
            bar = [[max(rate - low, 0)], [high - rate]]
            axes.errorbar(p, rate, bar, fmt=marker, color=colour, mfc="none", ms=5, lw=1, capsize=2)
        else:
            axes.errorbar(p, high, high / 3, uplims=True, color=colour, lw=1)
    line: Any = dashes if series.curve else ""
    return Line2D([], [], color=colour, marker=marker, linestyle=line, mfc="none", ms=5, lw=1.2)


def _label_plainly(axes: Axes) -> None:
    """Label a short logarithmic axis 0.01, 0.02, 0.05, which powers of ten would leave bare."""
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        if high < 300 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


# Journals refuse Type 3 fonts; without dates and random ids, a seed gives the same file.
@rc_context({"pdf.fonttype": 42, "text.usetex": False, "svg.hashsalt": "qtgraph"})
def save_rates(
    series: Sequence[Series], confidence: float, file: Path, scaled: bool = False
) -> None:
    """Write the plot as SVG, PDF or PNG, by the file's ending."""
    form = file.suffix.lower()[1:]
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(form)
    with output_file(file, binary=True) as stream:
        rates_figure(series, confidence, scaled).savefig(
            stream, format=form, dpi=200, metadata=undated
        )
