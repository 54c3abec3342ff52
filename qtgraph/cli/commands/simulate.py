"""`qtgraph simulate`."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from qtgraph.algebra.pauli import shorten
from qtgraph.algebra.scalars import is_symbolic, parse_scalar, probability
from qtgraph.cli.options.catalog import seconds_for_each_part
from qtgraph.cli.options.common import Jobs, Json, Scheduler, limited
from qtgraph.cli.options.inputs import Inputs, reads_codes
from qtgraph.cli.options.noise import Keep, NoiseOptions, split_values, takes_noise
from qtgraph.cli.options.orders import with_kept_orders
from qtgraph.cli.output import printing, simulation
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.decoding.registry import DECODER_HELP, DECODERS, PRUNED, SINTER_NAMES
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import DML, EXACT_DECODERS


class Parser(TyperCommand):
    """Lets an option that may be repeated take several values at once, as in `--p 0.1 0.2`."""

    def parse_args(self, context: Any, words: list[str]) -> list[str]:
        valued = {name: o for o in self.params if not getattr(o, "is_flag", 1) for name in o.opts}
        spread, option, has_value = [], "", True
        for word in words:
            if not has_value:
                has_value = True
            elif word.startswith("-"):
                option = word.partition("=")[0]
                has_value = word not in valued
            elif option not in valued or not _is_value(word, option):
                option = ""
            elif valued[option].multiple:
                spread.append(option)
            else:
                raise InputError(
                    f"{option} takes one value, but {word} follows it. Only --p, --scale and "
                    "--decoder take lists. To vary a channel, write it in p: --px p --p 0.08 0.1"
                )
            spread.append(word)
        return super().parse_args(context, spread)


def _is_value(word: str, option: str) -> bool:
    """Tell a further value of an option from a code."""
    parts = split_values([word])
    if option == "--decoder":
        return bool(parts) and set(parts) <= {*DECODERS, *SINTER_NAMES}
    return bool(parts) and all(map(_is_number, parts)) and not os.path.exists(word)


@limited
@reads_codes
@takes_noise
def command(
    context: typer.Context,
    inputs: Inputs,
    noise_options: NoiseOptions,
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="CODE|MODEL...",
            show_default=False,
            help="Codes (names, families or files), or Stim circuits or models.",
        ),
    ] = None,
    ps: Annotated[
        list[str] | None,
        typer.Option("--p", metavar="P...", help="Error probabilities, such as 0.01 0.02 1/20."),
    ] = None,
    decoders: Annotated[
        list[str] | None,
        typer.Option(
            "--decoder",
            metavar="NAME...",
            help=f"One or more decoders (default {DML}). {DECODER_HELP} A circuit or a model "
            "also takes sinter's names, such as pymatching.",
            autocompletion=lambda: DECODERS,
        ),
    ] = None,
    scales: Annotated[
        list[str] | None,
        typer.Option(
            "--scale", metavar="S...", help="For a circuit or a model: factors on its noise."
        ),
    ] = None,
    keep: Keep = None,
    shots: Annotated[
        str | None,
        typer.Option(
            metavar="N", help="Number of shots for each row, such as 1e6 (default 10000)."
        ),
    ] = None,
    rare: Annotated[
        bool, typer.Option("--rare", help="Estimate rates of any size, such as 1e-12.")
    ] = False,
    precision: Annotated[
        float | None,
        typer.Option(help="With --rare: the standard error to reach, as a share (default 0.1)."),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(help="With --rare: stop after this time, for all rows together.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(help="Random seed. By default one is drawn and printed.")
    ] = None,
    max_errors: Annotated[
        int | None, typer.Option(metavar="N", help="Stop each row early, at this many errors.")
    ] = None,
    confidence: Annotated[float, typer.Option(help="Confidence level of the intervals.")] = 0.95,
    exact_seconds: Annotated[
        float,
        typer.Option(
            min=0, help="Also give the exact rates if they take at most this many seconds."
        ),
    ] = 5,
    csv_file: Annotated[
        Path | None, typer.Option("--csv", metavar="FILE", help="Write the results to a CSV file.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Plot the rates against p, in an .svg, .pdf or .png file."
        ),
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Estimate logical error rates of codes or circuits by sampling."""
    from qtgraph.decoding.exact_rates import ExactRates
    from qtgraph.decoding.intervals import require_confidence
    from qtgraph.decoding.rare.estimate import RareSimulation
    from qtgraph.decoding.rare.run import Goal, InterruptedRun, estimate_points
    from qtgraph.decoding.sampling import Point
    from qtgraph.decoding.simulate import Simulation, require_one_kind, simulate_points

    require_one_kind(rare, shots, max_errors, precision, seconds)
    if not sources:
        raise InputError("Give a code or a circuit, for example: qtgraph simulate steane --p 0.1")
    values, factors = _numbers(ps, "--p"), _numbers(scales, "--scale")
    methods = list(dict.fromkeys(split_values(decoders or [DML])))
    require_confidence(confidence)
    if keep and PRUNED not in methods:
        raise InputError(f"--keep is only for the {PRUNED} decoder. Add --decoder {PRUNED}.")
    subjects = {name: with_kept_orders(inputs.db, inputs.subject(name)) for name in sources}
    points: dict[tuple[str, str, Fraction | None], Point] = {}
    for (source, prepared), method in product(subjects.items(), methods):
        own_keep, patience = keep if method == PRUNED else None, seconds_for_each_part(context)
        if is_model := isinstance(prepared.subject, Model):
            noise_options.require_absent(source, bool(values))
        elif factors:
            raise InputError(f"--scale is for circuits and models. For {source}, use --p.")
        for x in list[Fraction | None](values or factors) or [None]:
            noise, scale = (
                (None, 1 if x is None else x) if is_model else (noise_options.noise(x), 1)
            )
            points[source, method, x] = Point.of(
                prepared, noise, method, own_keep, float(scale), patience
            )
    if plot and not (values or factors):
        raise InputError("A plot needs values of --p or --scale for its horizontal axis.")
    simulation.check_files(csv_file, plot)
    goal, listed = Goal(precision, seconds, jobs, scheduler, exact_seconds), [*points.values()]
    results: Iterator[Simulation | RareSimulation] = (
        estimate_points(listed, seed, goal)
        if rare
        else simulate_points(listed, _count(shots or "10000"), seed, max_errors, jobs, scheduler)
    )
    stopped = False

    @cache
    def exact(source: str, method: str) -> ExactRates | None:
        code = subjects[source].subject
        if not isinstance(code, Code | ClassicalCode) or method not in EXACT_DECODERS:
            return None
        family = noise_options.noise("p" if noise_options.uses_p else None)
        return ExactRates(code, method, family, min(exact_seconds, (seconds or math.inf) / 8))

    def finished() -> Iterator[simulation.Row]:
        nonlocal stopped
        for (source, method, x), point in points.items():
            try:
                found = next(results)
            except InterruptedRun as stop:
                found, stopped = stop.found, True
            like = DML if method == PRUNED and not found.approximate else method
            rates = None if stopped else exact(source, like)
            name, p = getattr(point.code, "name", None) or source, x if values else None
            yield simulation.result_row(
                name, point, p, found, confidence, rates.at(p) if rates else None
            )
            if stopped:
                return

    rows = list(simulation.copied_to_csv(finished(), csv_file) if csv_file else finished())
    if as_json:
        printing.print_json(rows)
    else:
        simulation.print_table(rows)
    if stopped:
        raise KeyboardInterrupt
    if plot:
        from qtgraph.render.plot import Series, save_rates

        series, axis, count = [], "p" if values else "scale", len(values or factors)
        for index, (source, method) in enumerate(product(subjects, methods)):
            own = rows[index * count : (index + 1) * count]
            marks = [
                (r[axis], r["rate"], r["low"], r["high"]) for r in own if r["rate"] is not None
            ]
            curve = rates.curve(values) if (rates := exact(source, method)) else []
            terms = sorted((row[axis], row["first_term"]) for row in own if row.get("first_term"))
            approximate = any(row["approximate"] for row in own)
            series.append(Series(shorten(own[0]["code"]), method, marks, curve, approximate, terms))
        save_rates(series, confidence, plot, scaled=not values)
    if not as_json and (written := [str(file) for file in (csv_file, plot) if file]):
        printing.say(f"\nwrote {' and '.join(written)}")


def _numbers(texts: list[str] | None, option: str) -> list[Fraction]:
    read = probability if option == "--p" else parse_scalar
    values = [read(text, option) for text in split_values(texts or [])]
    if any(map(is_symbolic, values)):
        raise InputError(f"{option} takes numbers here. For a formula, use `qtgraph failure`.")
    return list(dict.fromkeys(values))


def _is_number(text: str) -> bool:
    with suppress(InputError):
        return text[0] in "0123456789.+" and not is_symbolic(parse_scalar(text, "--p"))
    return False


def _count(text: str) -> int:
    with suppress(InvalidOperation):
        if 1 <= (number := Decimal(text)) < 10**18 and number % 1 == 0:
            return int(number)
    raise InputError(f"--shots is {text!r}. Give a positive whole number, such as 40000 or 1e6.")
