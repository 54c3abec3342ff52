"""Shows the interval for a distance: while it narrows, and at the end."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from qtgraph.cli.output import printing
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.runtime.limits import current_limits, format_seconds

if TYPE_CHECKING:
    from qtgraph.distances.certificates.write import Certificate
    from qtgraph.distances.scheduler import Search
    from qtgraph.search.interval import DistanceBounds

# A quick search shows nothing. A log gets its first line later than a terminal.
_TERMINAL_PATIENCE_SECONDS, _LOG_PATIENCE_SECONDS = 0.5, 10
_SECONDS_BETWEEN_UPDATES = 0.2
# A forecast beyond this many seconds says nothing that "out of reach" does not.
_FOR_EVER_SECONDS = 1e10
_LONGEST_IN_FULL = 64
_ANSWERS = {True: "proved", False: "refuted", None: "undecided"}


@contextmanager
def live_interval() -> "Iterator[Callable[[Search], None]]":
    """Give a function that shows a search on standard error.

    A terminal has one line that is kept up to date. A log gets a line whenever a bound moves.
    """
    from rich.live import Live

    console, began = printing.error_console, time.monotonic()
    due = _TERMINAL_PATIENCE_SECONDS if console.is_terminal else _LOG_PATIENCE_SECONDS
    live = Live("", console=console, auto_refresh=False, transient=True, redirect_stdout=False)
    logged = None

    def watch(search: "Search") -> None:
        nonlocal due, logged
        elapsed = time.monotonic() - began
        if elapsed < due or search.finished:
            return
        due = elapsed + _SECONDS_BETWEEN_UPDATES
        line = f"Distance between {search.lower} and {search.upper} after {elapsed:.0f} s"
        if console.is_terminal:
            live.start()
            live.update(f"{line}; {_outlook(search)}", refresh=True)
        elif logged != (search.lower, search.upper):
            logged = search.lower, search.upper
            printing.warn(f"{line}.", prefix="")

    try:
        yield watch
    finally:
        live.stop()


def _outlook(search: "Search") -> str:
    seconds = search.forecast(search.target) / 1e9 / current_limits().threads
    if seconds > _FOR_EVER_SECONDS:
        return "closing it is out of reach"
    return f"closing it may take {format_seconds(max(round(seconds), 2))}"


def sizes(subject: object) -> dict[str, Any]:
    """Return the JSON keys that say what was searched."""
    if isinstance(subject, Model):
        return {"detectors": subject.dem.num_detectors, "observables": subject.dem.num_observables}
    assert isinstance(subject, Code | ClassicalCode)
    return {"n": subject.n, "k": subject.k}


def title(subject: object, source: str, distance: int | None = None) -> None:
    if isinstance(subject, Code | ClassicalCode):
        printing.header(subject, distance)
    elif isinstance(subject, Model):
        text = printing.model_title(source, subject.dem.num_errors, *sizes(subject).values())
        printing.say(text, style="bold")


def document(bounds: "DistanceBounds | None", at_least: int | None = None) -> dict[str, Any]:
    """Return the JSON keys of an interval. Where no operator exists, the bounds are None."""
    found = {
        "distance": bounds.upper if bounds and bounds.exact else None,
        "lower": bounds and bounds.lower,
        "upper": bounds and bounds.upper,
        "exact": not bounds or bounds.exact,
        "witness": bounds and bounds.witness,
        "method": bounds and bounds.method,
        "exists": bounds is not None,
    }
    return found | ({"at_least": not bounds or bounds.at_least(at_least)} if at_least else {})


def show(bounds: "DistanceBounds", meaning: str = "", at_least: int | None = None) -> None:
    """Print the interval, the witness and the method."""
    printing.say(f"Distance  {_interval(bounds)}{meaning}")
    if at_least:
        printing.say(f"{f'd >= {at_least}':8}  {_ANSWERS[bounds.at_least(at_least)]}")
    printing.say(f"Witness   {_witness(bounds)}")
    printing.say(f"Method    {bounds.method}")


def show_certificate(proof: "Certificate", file: str) -> None:
    wait = f"; checking takes about {format_seconds(round(proof.seconds))} with numba"
    line = f"{file} proves {proof.lower} <= d <= {proof.upper}{wait * (proof.seconds > 2)}"
    printing.say(f"Proof     {line}")


def show_parts(parts: "Mapping[str, DistanceBounds | None]", at_least: int | None) -> None:
    """Print a row for each letter or observable."""
    rows = []
    for name, bounds in parts.items():
        answer = [_ANSWERS[not bounds or bounds.at_least(at_least)]] if at_least else []
        cells = (_interval(bounds), _witness(bounds)) if bounds else ("none exists", "")
        rows.append((name, cells[0], *answer, cells[1]))
    titles = ("only", "distance", *[f"d >= {at_least}"] * bool(at_least), "witness")
    printing.table(titles, rows, "<" * len(titles))


def _interval(bounds: "DistanceBounds") -> str:
    if bounds.exact:
        return f"{bounds.upper} (exact)"
    return f"between {bounds.lower} and {bounds.upper} (not exact)"


def _witness(bounds: "DistanceBounds") -> str:
    witness = bounds.witness
    if not isinstance(witness, str):
        return "errors " + " ".join(map(str, witness))
    if len(witness) <= _LONGEST_IN_FULL:
        return witness
    if "1" in witness:
        return "bits " + " ".join(str(bit) for bit, value in enumerate(witness) if value == "1")
    return " ".join(f"{letter}{qubit}" for qubit, letter in enumerate(witness) if letter != "I")
