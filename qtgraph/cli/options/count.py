"""The options of `qtgraph distance` that count and list the lightest logical operators."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qtgraph.cli.output import printing
from qtgraph.codes.circuits import Model
from qtgraph.codes.code import Code
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import current_limits, limits
from qtgraph.runtime.output import output_file, require_writable

if TYPE_CHECKING:
    from qtgraph.distances.count import DistanceCount
    from qtgraph.search.interval import DistanceBounds
    from qtgraph.search.prepared import Prepared

# A count this short is made even when --seconds has run out.
_SHORTEST_SECONDS = 0.1
# A count that was predicted to fit may overrun --seconds by this much.
_GRACE = 0.7


@dataclass
class Counting:
    """What was asked for, and after `run` the JSON keys and the lines of text that answer it."""

    wanted: bool
    file: Path | None
    document: dict[str, Any] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    began: float = field(default_factory=time.monotonic)

    def check_file(self) -> None:
        """Refuse a file that cannot be written, before the search and after the input is read."""
        if self.file:
            require_writable(self.file)

    def run(self, prepared: "Prepared", bounds: "DistanceBounds", seconds: float | None) -> None:
        """Count, and write the file. With `seconds`, a count that takes too long is left out."""
        if not self.wanted:
            return
        from qtgraph.distances.budget import DeadlineError, deadline

        code = prepared.subject
        is_css = isinstance(code, Code) and code.is_css and not prepared.name
        keys = ("count", "count_x", "count_z") if is_css else ("count",)
        found, reason = None, "the distance is not known exactly"
        allowed = current_limits().max_seconds
        if seconds is not None:
            left = (self.began + seconds - time.monotonic()) * current_limits().threads
            allowed = min(allowed, max(left, _SHORTEST_SECONDS))
        try:
            clock = nullcontext() if seconds is None else deadline(self.began + seconds + _GRACE)
            with limits(max_seconds=allowed), clock:
                found = self._count(prepared, bounds.upper) if bounds.exact else None
        except (TooLargeError, DeadlineError) as error:
            if seconds is None:
                raise TooLargeError(f"The distance is {bounds.upper}. {error}") from None
            reason = "it does not fit in the time or memory that is left"
        self.document = {key: found and asdict(found)[key] for key in keys}
        if found is None:
            self.lines = [f"Count     not made, because {reason}"]
            if self.file:
                printing.warn(f"{self.file} was not written, because there is no count.")
            return
        noun = "logical operator" if isinstance(code, Code) and code.k else "word"
        noun = "fault set" if isinstance(code, Model) else noun
        line = f"Count     {found.count:,} {noun}{'s' * (found.count > 1)} of weight {bounds.upper}"
        if found.count_x is not None:
            line += f", of which {found.count_x:,} with only X and {found.count_z:,} with only Z"
        self.lines = [line] + [f"Wrote     {self.file}"] * bool(self.file)

    def show(self) -> None:
        for line in self.lines:
            printing.say(line)

    def _count(self, prepared: "Prepared", distance: int) -> "DistanceCount":
        from qtgraph.distances.count import count_at, list_at

        if not self.file:
            return count_at(prepared, distance)
        found, witnesses = list_at(prepared, distance)
        with output_file(self.file) as stream:
            for word in witnesses:
                stream.write((word if isinstance(word, str) else " ".join(map(str, word))) + "\n")
        return found


@contextmanager
def count_options(
    count: Annotated[
        bool,
        typer.Option(
            "--count", help="Also count the lightest logical operators, or a model's fault sets."
        ),
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Count them, and list them in this file."
        ),
    ] = None,
) -> Iterator[Counting]:
    if count or output:
        from qtgraph.search.rehearsals import expect_count

        expect_count()
    yield Counting(count or output is not None, output)
