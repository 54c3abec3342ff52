"""A long sum of independent pieces: here or on a Dask cluster, and kept in a checkpoint."""

import logging
import time
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from qtgraph.errors import InputWarning
from qtgraph.runtime.checkpoint_file import CheckpointFormat, digest, refusal
from qtgraph.runtime.limits import Cost, format_seconds
from qtgraph.runtime.output import File, require_writable
from qtgraph.runtime.progress import reporting, task

# The number goes up whenever a method changes what one of its pieces means.
_FORMAT = CheckpointFormat("enumerate", "content", version=1)
_STEP_NANOSECONDS = 1_000_000_000
_SECONDS_BETWEEN_SAVES = 5
_ANNOUNCED_SECONDS = 60


class Pieces(NamedTuple):
    """`run(start, stop)` sums some of the `total` pieces, as integers by their place."""

    run: Callable[[int, int], Mapping[int, int]]
    total: int
    #: All that the value of a piece depends on, as JSON data with small integers.
    identity: object


@dataclass(frozen=True)
class Sharing:
    """Where a count runs, and the file that keeps it. `subject` names the code or the model."""

    scheduler: str | None = None
    checkpoint: File | None = None
    subject: str = ""

    def __post_init__(self) -> None:
        """Refuse a wrong file now, before the count is planned."""
        if self.checkpoint is not None:
            require_writable(self.checkpoint)
            self._read()

    def __bool__(self) -> bool:
        return self.scheduler is not None or self.checkpoint is not None

    def sum(self, name: str, pieces: Pieces, cost: Cost) -> Counter[int]:
        """Add up all pieces of the count `name`, or those that the checkpoint lacks."""
        from qtgraph.runtime.pool import parallel_map

        counts, key = self._read(), f"{name} {digest(pieces.identity)}"
        if key not in counts and any(other.startswith(f"{name} ") for other in counts):
            message = (
                f"{self.checkpoint} holds this count for another --max-memory or other generators. "
                "That work is kept, but this run starts from the beginning."
            )
            warnings.warn(message, InputWarning, stacklevel=2)
        done, saved = counts.get(key, (0, []))
        # One assignment replaces both, so Ctrl-C cannot part the sums from their number.
        state = done, Counter({place: int(value, 16) for place, value in saved})

        def save() -> float:
            if self.checkpoint is not None:
                counts[key] = state[0], [(at, f"{value:x}") for at, value in state[1].items()]
                _FORMAT.write(self.checkpoint, {"subject": self.subject, "counts": counts})
            return time.monotonic() + _SECONDS_BETWEEN_SAVES

        due, tell = save(), logging.getLogger("qtgraph").info
        if done:
            tell(f"{self.checkpoint} holds {100 * done // pieces.total}% of this count.")
        if (left := cost.nanoseconds / 1e9 * (1 - done / pieces.total)) > _ANNOUNCED_SECONDS:
            tell(f"This count takes about {format_seconds(left)}, divided by the number of cores.")
        size = max(_STEP_NANOSECONDS * pieces.total // max(cost.nanoseconds, 1), 1)
        starts = range(done, pieces.total, size)
        step = partial(_step, pieces, size, cost.memory)
        results = parallel_map(step, starts, jobs=1, scheduler=self.scheduler)
        try:
            with task("Counting", pieces.total - done) as advance, closing(results):
                for start, result in zip(starts, results, strict=False):
                    sums = state[1].copy()
                    sums.update(result)
                    state = min(start + size, pieces.total), sums
                    advance(state[0] - start)
                    due = save() if time.monotonic() > due else due
        finally:
            save()
        return state[1]

    def _read(self) -> dict[str, Any]:
        if self.checkpoint is None or not (found := _FORMAT.read(self.checkpoint)):
            return {}
        version, content = found
        if (version, content["subject"]) != (_FORMAT.version, self.subject):
            raise refusal(self.checkpoint, "is the checkpoint of another code or model")
        return dict(content["counts"])


def _step(pieces: Pieces, size: int, memory: int, start: int) -> Mapping[int, int]:
    Cost(memory, 0).require("A piece of the count is too large")
    with reporting(None) if size < pieces.total else nullcontext():
        return pieces.run(start, min(start + size, pieces.total))
