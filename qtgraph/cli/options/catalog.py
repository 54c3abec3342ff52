"""Options of the commands that fill or query the catalog."""

from typing import Annotated

import typer

from qtgraph.errors import InputError
from qtgraph.record.attachments import checked_notes
from qtgraph.workflows.analyze import MAX_SECONDS, PART_NAMES

GraphLimit = Annotated[
    int,
    typer.Option(
        "--graph-limit",
        metavar="EDGES",
        min=0,
        help="Build, check and store each graph of at most this many edges.",
    ),
]
Where = Annotated[
    str | None,
    typer.Option(
        metavar="CONDITION",
        help='Keep the codes that meet a condition, such as "n<=9 and distance>=3".',
    ),
]
Distinct = Annotated[
    bool,
    typer.Option("--distinct", help="Keep only the first code of each equivalence class."),
]
Sort = Annotated[
    str | None,
    typer.Option(
        metavar="EXPR,...",
        help='Sort by fields or expressions, such as "-k*d^2/n,n". A minus sign sorts downwards.',
    ),
]
Columns = Annotated[
    str | None,
    typer.Option(metavar="EXPR,...", help='The columns, such as "name,n,k,d,k*d^2/n,note.source".'),
]
Parts = Annotated[
    str | None,
    typer.Option(
        metavar="PART,...",
        help=f"Compute only these of: {', '.join(PART_NAMES)}. A later run can add the rest.",
    ),
]
Notes = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="Keep a note, as the field note.KEY. May be repeated."),
]


def read_notes(notes: list[str] | None) -> dict[str, str]:
    if bare := [note for note in notes or () if "=" not in note]:
        raise InputError(f"--note {bare[0]!r} has no key. Write KEY=VALUE, as in source=thesis.")
    return checked_notes(
        {key.strip(): value for key, _, value in (n.partition("=") for n in notes or ())}
    )


def seconds_for_each_part(context: typer.Context) -> float:
    """Return --max-seconds, or the modest default that keeps an analysis short."""
    return float(context.params["max_seconds"] or MAX_SECONDS)
