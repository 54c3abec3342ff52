"""Screens the user's own candidates."""

import os
import warnings
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import partial

from qtgraph.codes.code import Code, require_code
from qtgraph.codes.families.registry import is_known
from qtgraph.errors import InputError, InputWarning
from qtgraph.runtime.pool import batched, parallel_map
from qtgraph.search.prepared import prepare
from qtgraph.store.location import Db
from qtgraph.store.query.listing import class_key
from qtgraph.workflows.load import load, load_entries
from qtgraph.workflows.screening.condition import CLOSING_SHARE, Condition, Facts, Verdict, decide
from qtgraph.workflows.screening.found import Found, marked

MAX_SECONDS = 20.0
_BATCH = 16


def screen(
    codes: Iterable[object],
    where: str | None = None,
    *,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: Db | None = None,
) -> "Screening":
    """Yield one code of each class among those that are proved to meet a condition.

    The codes are read lazily and judged on all cores, each with no more work than it needs.

    Args:
        codes: Any iterable of what `load` takes. A file may hold many codes, or a CODE a line.
        where: A condition on n, k, d, weight (of the heaviest generator), css and subsystem.
        max_seconds: The predicted time that one question about one code may take, on one core.
        jobs: The number of worker processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        db: The catalog in which to look for stored names and classes. Nothing is written.

    Returns:
        An iterator of `Found`, in the order given. Its `candidates` counts the codes judged so
        far, and its `undecided` lists those whose time ran out. At the end it warns of them.

    Raises:
        InputError: The condition or a code cannot be read.

    Examples:
        >>> list(screen(["steane", "colour-666:3", "shor", "toric:2"], "d >= 3"))
        [<Found 'steane' [[7,1,3]]>, <Found 'shor' [[9,1,3]]>]
    """
    require_seconds(max_seconds)
    given = [codes] if isinstance(codes, str | os.PathLike | Code) else codes
    judged = partial(_judge_batch, Condition(where), max_seconds)
    batches = batched(_candidates(given, db), _BATCH)
    return Screening(parallel_map(judged, batches, jobs=jobs, scheduler=scheduler), db)


def require_seconds(seconds: float) -> None:
    if not seconds > 0:
        raise InputError(f"The time limit must be above 0 seconds, not {seconds}.")


#: Whether a code passes, or None; and the code, unless it fails.
_Outcome = tuple[bool | None, Found | None]


class Screening(Iterator[Found]):
    """The finds of `screen`, with the count of its candidates and those left undecided."""

    def __init__(self, batches: Generator[list[_Outcome], None, None], db: Db | None) -> None:
        self.candidates = 0
        self.undecided: list[Found] = []
        self._finds = marked(self._distinct(batches), db)

    def __next__(self) -> Found:
        return next(self._finds)

    def __repr__(self) -> str:
        return f"<Screening: {self.candidates:,} judged so far, {len(self.undecided):,} undecided>"

    def _distinct(self, batches: Generator[list[_Outcome], None, None]) -> Iterator[Found]:
        seen = set()
        with closing(batches):
            for passes, found in (outcome for batch in batches for outcome in batch):
                self.candidates += 1
                if found and not passes:
                    self.undecided.append(found)
                elif found and (key := found.code_class or found.code.fingerprint) not in seen:
                    seen.add(key)
                    yield found
        if self.undecided:
            note = f"Undecided for lack of time: {len(self.undecided):,}. See `undecided`."
            warnings.warn(note, InputWarning, stacklevel=2)


def _candidates(given: Iterable[object], db: Db | None) -> Iterator[object]:
    """Read the files here. A family's member is built by the worker that judges it."""
    for item in given:
        if isinstance(item, str) and is_known(item):
            yield item
        elif isinstance(item, str | os.PathLike):
            yield from (entry.code() for entry in load_entries([item], db=db))
        else:
            yield load(item)


def _judge_batch(condition: Condition, seconds: float, batch: list[object]) -> list[_Outcome]:
    outcomes: list[_Outcome] = []
    for item in batch:
        code = require_code(load(item))
        verdicts, nothing = condition.verdicts(Facts.of(code)), Verdict(None, 1, code.n)
        closing_seconds = CLOSING_SHARE * seconds
        passes, lower, upper = decide(prepare(code), verdicts, nothing, seconds, closing_seconds)
        found = Found(code, lower, upper, class_key(code) if passes else None)
        outcomes.append((passes, None if passes is False else found))
    return outcomes
