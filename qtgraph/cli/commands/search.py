"""`qtgraph search`."""

import re
import textwrap
from typing import TYPE_CHECKING, Annotated

import typer

from qtgraph.cli.options.catalog import seconds_for_each_part
from qtgraph.cli.options.common import Jobs, Json, Scheduler, limited
from qtgraph.cli.output import printing
from qtgraph.errors import InputError

if TYPE_CHECKING:
    from qtgraph.workflows.screening.found import Found
    from qtgraph.workflows.screening.search import Search

_HOW_MANY = "How many candidates"


def _text(metavar: str, help: str) -> object:
    return typer.Option(metavar=metavar, help=help, show_default=False)


@limited
def command(
    context: typer.Context,
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="bicycle, two-block or lifted.")],
    weight: Annotated[int, _text("W", "The weight of the checks.")],
    n: Annotated[
        str | None, typer.Option("--n", metavar="N", help="Qubits: 144, or 72,90, or 100-200.")
    ] = None,
    group: Annotated[
        list[str] | None, _text("NAME", "For two-block: a group, such as S4xC3. May be repeated.")
    ] = None,
    where: Annotated[str | None, _text("EXPR", 'A condition, as in "k >= 8 and d >= 10".')] = None,
    best: Annotated[
        str | None, _text("EXPR", "For each n and k, keep the codes with its greatest value.")
    ] = None,
    every: Annotated[
        bool, typer.Option("--all", help="Cover every code.", rich_help_panel=_HOW_MANY)
    ] = False,
    candidates: Annotated[
        int | None, typer.Option(metavar="M", help="Draw M at random.", rich_help_panel=_HOW_MANY)
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(metavar="S", help="Draw for S seconds.", rich_help_panel=_HOW_MANY),
    ] = None,
    seed: Annotated[int, _text("S", "Fixes the random candidates.")] = 0,
    db: Annotated[
        str | None,
        typer.Option(
            envvar="QTGRAPH_DB",
            metavar="PATH_OR_URL",
            help="Keep the search and its finds in this catalog. The same search goes on there.",
        ),
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Search a family for codes that meet a condition, at random or completely.

    Every yes and no is proved. A candidate that needs more than about 20 seconds, or
    --max-seconds, is listed as undecided.
    """
    from qtgraph.workflows.screening.search import SearchStopped, search_codes

    if every + (candidates is not None) + (seconds is not None) != 1:
        raise InputError("Give one of --all, --candidates M and --seconds S.")
    try:
        result = search_codes(
            family,
            n=() if n is None else _lengths(n),
            weight=weight,
            where=where,
            best=best,
            candidates=candidates,
            seconds=seconds,
            seed=seed,
            groups=group or (),
            max_seconds=seconds_for_each_part(context),
            jobs=jobs,
            scheduler=scheduler,
            db=db,
        )
    except SearchStopped as stop:
        _show(stop.result, as_json)
        advice = "Run the same command to go on." if db else "With --db, a search can go on later."
        printing.warn(f"Stopped. {advice}", "")
        raise
    _show(result, as_json)


def _lengths(text: str) -> list[int]:
    lengths: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r" *([0-9]{1,6})(?: *(?:-|\.\.) *([0-9]{1,6}))? *", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise InputError(f"Cannot read --n {text!r}. Write 144, or 72,90, or 100-200.")
        lengths += range(int(found[1]), int(found[2] or found[1]) + 1)
    return lengths


def _show(result: "Search", as_json: bool) -> None:
    if as_json:
        counts = {"candidates": result.candidates, "undecided": len(result.undecided)}
        lists = {"codes": result.codes, "undecided_codes": result.undecided}
        covered = {"complete": result.complete, "statement": result.statement}
        printing.print_json(counts | covered | {k: [*map(_document, v)] for k, v in lists.items()})
        return
    printing.say(textwrap.fill(result.statement, 96, break_on_hyphens=False))
    summary = f"{result.candidates:,} candidates, {len(result.codes):,} found"
    ending = "The search is complete: no other class passes." * result.complete
    printing.say(f"{summary}, {len(result.undecided):,} undecided. {ending}".strip(), style="bold")
    for title, finds in (("found", result.codes), ("undecided", result.undecided)):
        if finds:
            printing.table(("[[n,k,d]]", "k d^2/n", title, ""), map(_row, finds), "<><<")


def _document(found: "Found") -> dict[str, object]:
    code = found.code
    sizes = {"name": code.name, "n": code.n, "k": code.k, "distance": found.distance}
    others = ("lower", "upper", "direct_sum", "shipped", "stored")
    return sizes | {"class": found.code_class} | {key: getattr(found, key) for key in others}


def _row(found: "Found") -> tuple[object, ...]:
    code, d = found.code, found.distance
    marks = ["direct sum"] * found.direct_sum
    marks += [
        f"{kind}: {names[0]}" for kind in ("shipped", "stored") if (names := getattr(found, kind))
    ]
    marks += ["class unknown"] * (not found.code_class)
    merit = f"{'' if d else '>= '}{code.k * found.lower**2 / code.n:.2f}"
    shown = d or f"{found.lower} to {found.upper}"
    return f"[[{code.n},{code.k},{shown}]]", merit, code.name, "; ".join(marks)
