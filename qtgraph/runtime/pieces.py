"""A long sum of independent pieces: here or on a Dask cluster, and kept in a checkpoint."""

import hashlib
import json
import logging
import time
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from qtgraph.errors import InputError, InputWarning
from qtgraph.runtime.limits import Cost, format_seconds
from qtgraph.runtime.output import File, require_writable, write_output
from qtgraph.runtime.progress import reporting, task

# The number goes up whenever a method changes what one of its pieces means.
_FORMAT = "qtgraph count checkpoint 1"
_START = json.dumps({"format": _FORMAT})[:-3].encode()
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

        counts, key = self._read(), f"{name} {_digest(pieces.identity)}"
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
                content = {"subject": self.subject, "counts": counts}
                document = {"format": _FORMAT, "checksum": _digest(content), "content": content}
                write_output(self.checkpoint, json.dumps(document) + "\n")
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
        file, path = self.checkpoint, Path(self.checkpoint or "")
        if file is None or not path.exists() or (path.is_file() and not path.stat().st_size):
            return {}
        with path.open("rb") if path.is_file() else nullcontext() as stream:
            if stream is None or stream.read(len(_START)) != _START:
                raise InputError(
                    f"{file} is not a checkpoint of `qtgraph enumerate`, and is not replaced. "
                    "Name another file."
                )
        try:
            document = json.loads(path.read_bytes())
            content = document["content"]
            sound = (document["format"], document["checksum"]) == (_FORMAT, _digest(content))
        except (ValueError, KeyError, RecursionError):
            sound = False
        if not sound:
            cause = "is damaged, or was written by another version of qtgraph"
        elif content["subject"] != self.subject:
            cause = "is the checkpoint of another code or model"
        else:
            return dict(content["counts"])
        raise InputError(f"{file} {cause}. Name another file, or delete it to start again.")


def _step(pieces: Pieces, size: int, memory: int, start: int) -> Mapping[int, int]:
    Cost(memory, 0).require("A piece of the count is too large")
    with reporting(None) if size < pieces.total else nullcontext():
        return pieces.run(start, min(start + size, pieces.total))


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
