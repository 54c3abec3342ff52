"""Analyses many codes into a catalog, in worker processes or on a Dask cluster.

Only this process touches the catalog. It reads a batch of codes, sends those that are not stored
to a worker, and writes what comes back in one transaction, in the order of the sources.
"""

import gc
import logging
import os
import warnings
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby

from qtgraph.codes.circuits import is_model
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.families.collection import collection
from qtgraph.errors import InputError, InputWarning
from qtgraph.formats.entry import Entry
from qtgraph.formats.options import ReadOptions
from qtgraph.record import Record
from qtgraph.record.attachments import checked_notes
from qtgraph.record.codec import from_rows, identity
from qtgraph.record.numbers import Equivalence
from qtgraph.runtime.collector import collector_paused
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import task
from qtgraph.store import reading
from qtgraph.store.database import DamagedError, Database
from qtgraph.store.existing import existing_catalog
from qtgraph.store.location import Db, default_db, locate
from qtgraph.store.models import NameRow, OmissionRow
from qtgraph.store.names import is_shadowed
from qtgraph.store.upgrade import make_current, open_database
from qtgraph.store.writing import Addition, Placement, write
from qtgraph.workflows.analyze import (
    GRAPH_LIMIT,
    MAX_SECONDS,
    Effort,
    mismatches,
    too_large,
)
from qtgraph.workflows.load import Source, load_entries
from qtgraph.workflows.survey_worker import Left, Request, Result, Work, analyze_batch

# A batch holds about this many of the smallest codes, and fewer of larger ones. The first batches
# are small, so that a short survey uses all workers, and later ones need fewer transactions.
_FIRST_BATCH_WEIGHT, _LAST_BATCH_WEIGHT, _BATCH_GROWTH = 200, 1500, 1.05


@dataclass(frozen=True)
class Survey:
    """What became of a survey's codes.

    Each code counts in just one of `added`, `already_stored`, `failed`, `rejected` and `undecided`.

    Args:
        added: Codes that were new to the catalog.
        already_stored: Codes whose group was already there.
        failed: Codes that could not be read, or that failed a check.
        completed: Stored codes whose records gained a part or a better bound.
        incomplete: Codes whose records lack a part that was too large.
        mismatched: Codes whose distance or enumerator is not what their source declares.
        errors: The place and cause of each failure.
        rejected: Codes that were proved not to meet the condition.
        undecided: Codes for which the limits were too small to decide it. A warning names each.

    Examples:
        >>> import qtgraph as qt
        >>> qt.run_survey(["steane", "XX,ZI"], "codes.db").failed
        1
    """

    added: int = 0
    already_stored: int = 0
    failed: int = 0
    completed: int = 0
    incomplete: int = 0
    mismatched: int = 0
    errors: tuple[str, ...] = ()
    rejected: int = 0
    undecided: int = 0


def run_survey(
    sources: Source | Iterable[Source] | None = None,
    db: Db | None = None,
    *,
    graph_limit: int = GRAPH_LIMIT,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    format: str | None = None,
    stored: bool = False,
    where: str | None = None,
    parts: str | Sequence[str] | None = None,
    notes: Mapping[str, str] | None = None,
) -> Survey:
    """Analyze many codes and store their records.

    A code that cannot be read is logged and counted, and the rest go on. A stored code is skipped,
    unless its record lacks a part that was never tried with limits as large as these.

    Args:
        sources: Codes, names, files and folders. The default is the shipped collection, together
            with any stored records that an older version of qtgraph computed.
        db: The catalog: a SQLite file or a PostgreSQL URL. The default is QTGRAPH_DB.
        graph_limit: Build, check and store each graph that has at most this many edges.
        max_seconds: The predicted time that each part of a record may take on one core.
        jobs: The number of worker processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        format: The format of the files, if it should not be detected.
        stored: Survey the catalog's own codes, in place of `sources`, to complete their records.
        where: Store only the codes that are proved to meet this condition, such as "d >= 10".
        parts: Compute only these parts, as for `analyze`. A later run can add the rest.
        notes: Notes to keep with each code, by key.

    Returns:
        How many codes were added, were already stored, or failed.

    Raises:
        InputError: If none of the sources exists, or a limit is out of range.
        CatalogError: If the catalog cannot be opened or written.

    Examples:
        >>> import qtgraph as qt
        >>> found = qt.run_survey(["steane", "four-qubit", "XXXX,ZZZZ"], "codes.db")
        >>> found.added, found.already_stored, found.failed
        (2, 1, 0)
    """
    db = default_db() if db is None else db
    entries = with_stored(
        _entries(sources, ReadOptions(format), db), db, sources is not None, stored
    )
    request = Request(Effort.of(graph_limit, max_seconds, parts), where, checked_notes(notes))
    return survey_entries(entries, db, request, jobs, scheduler)


def _entries(
    sources: Source | Iterable[Source] | None, options: ReadOptions, db: Db
) -> Iterator[Entry]:
    """Read the sources so that a generator of codes stays lazy, and an empty one means none."""
    if sources is None:
        yield from load_entries((), options, db)
        return
    if is_model(sources) or not isinstance(sources, Iterable | os.PathLike):
        sources = require_code(sources)
    many = [sources] if isinstance(sources, str | os.PathLike | Code) else sources
    for are_codes, group in groupby(many, lambda source: isinstance(source, Code)):
        # Files stay together, as two of them may be one CSS code.
        for part in reading.chunks(group) if are_codes else [group]:
            yield from load_entries(part, options, db)


def with_stored(entries: Iterable[Entry], db: Db, named: bool, stored: bool) -> Iterator[Entry]:
    """Return the codes to survey, given whether sources were named and `stored` was asked for."""
    if stored and named:
        raise InputError("--stored surveys the catalog's own codes. Leave the sources out.")
    if stored:
        return _stored_entries(db, only_older=False)
    if named:
        return iter(entries)
    with existing_catalog(db) as catalog:
        return chain(_stored_entries(db, only_older=True) if catalog else (), entries)


def _stored_entries(db: Db, only_older: bool) -> Iterator[Entry]:
    """Yield the stored codes, or those without a class that the shipped codes do not cover."""
    with open_database(db, create=False) as database:
        for rows in reading.stream(database, reading.all_ids(database), (NameRow, OmissionRow)):
            tried = [row["part"] for row in rows["omissions"]]
            if only_older and (
                rows.code.get("class_method") == Equivalence.METHOD or Equivalence.name in tried
            ):
                continue
            try:
                code = reading.code_of(database, rows)
            except DamagedError as error:
                yield Entry("", rows.label, InputError(str(error)))
                continue
            if not (only_older and code.name in collection() and not is_shadowed(code.name, code)):
                yield Entry.of(code)


def survey_entries(
    entries: Iterable[Entry],
    db: Db,
    request: Request,
    jobs: int | None = None,
    scheduler: str | None = None,
    total: int | None = None,
) -> Survey:
    """Survey codes as they are read. Their `total`, if it is known, serves the progress bar."""
    locate(db)
    with task("Surveying", total) as advance, closing(_Run(db, request)) as run:
        batches = run.batches(_unless_all_mistyped(iter(entries)))
        done = parallel_map(
            partial(analyze_batch, request), batches, jobs=jobs, scheduler=scheduler
        )
        with closing(done), collector_paused():
            told = 0
            for outcomes in done:
                run.store(outcomes)
                advance(run.finished - told)
                told = run.finished
                # The older objects are mostly caches, which a full collection would scan in vain.
                gc.collect(1)
        return run.finish()


def _unless_all_mistyped(entries: Iterator[Entry]) -> Iterator[Entry]:
    """Raise InputError if no source so much as exists: that is bad usage, not a failed code."""
    seen = []
    for entry in entries:
        seen.append(entry)
        if entry.place or not isinstance(entry.content, InputError):
            return chain(seen, entries)
    for entry in seen:
        entry.code()
    return entries


class _Run:
    """The batches that are out with the workers, and the counts so far."""

    def __init__(self, db: Db, request: Request) -> None:
        self._db, self._request, self._effort = db, request, request.effort
        self._opened: Database | None = None
        self._pending: deque[list[tuple[Entry, Code, Result | None]]] = deque()
        self._counts: Counter[str] = Counter()
        self._errors: list[str] = []

    @property
    def _database(self) -> Database:
        """The catalog, which is not created until there is a code for it."""
        self._opened = self._opened or open_database(self._db, create=True)
        return self._opened

    def close(self) -> None:
        if self._opened:
            self._opened.close()

    @property
    def finished(self) -> int:
        ends = ("added", "already_stored", "rejected", "undecided")
        return sum(self._counts[end] for end in ends) + len(self._errors)

    def finish(self) -> Survey:
        if self._opened:
            self._opened.update_statistics(self._counts["added"])
        return Survey(**self._counts, failed=len(self._errors), errors=tuple(self._errors))

    def _fail(self, message: str) -> None:
        self._errors.append(message)
        logging.getLogger("qtgraph").error("failed: %s", message)

    def batches(self, entries: Iterable[Entry]) -> Iterator[list[Work]]:
        """Yield the work of each batch, and keep the batch until its results come."""
        items: list[tuple[Entry, Code]] = []
        weight, limit = 0.0, float(_FIRST_BATCH_WEIGHT)
        for entry in entries:
            try:
                code = entry.code()
            except InputError as error:
                self._fail(str(error))
                continue
            items.append((entry, code))
            # A rough guess in units of the smallest code: the counting, and then the graphs.
            edges = min(self._effort.graph_limit, 8 << min(code.n + code.k, 40))
            weight += 1 + min(code.n, 99) ** 4 / 20_000 + edges / 1000
            if weight >= limit:
                yield self._plan(items)
                items, weight, limit = [], 0.0, min(limit * _BATCH_GROWTH, _LAST_BATCH_WEIGHT)
        if items:
            yield self._plan(items)

    def _plan(self, items: Sequence[tuple[Entry, Code]]) -> list[Work]:
        with self._database.transaction() as connection:
            ids = reading.code_ids(connection, [identity(code) for _, code in items])
            stored = reading.fetch(connection, ids.values())
        self._pending.append([])
        works = []
        for entry, code in items:
            known, result = None, None
            if rows := stored.get(ids.get(identity(code), 0)):
                try:
                    with reading.decoding(self._database, rows.label):
                        known = from_rows(rows, code, span_forms=False)
                except DamagedError as error:
                    self._fail(str(error))
                    continue
                if self._request.where is None and not self._effort.to_try(known):
                    result = known, None
            self._pending[-1].append((entry, code, result))
            works += [] if result else [(code, known, entry.witnesses(code))]
        return works

    def store(self, outcomes: Iterable[Result]) -> None:
        """Write the oldest batch, given its worker's results."""
        batch, computed, good, additions = self._pending.popleft(), iter(outcomes), [], []
        for entry, code, known in batch:
            if isinstance(result := known or next(computed), str):
                self._fail(f"{entry.place or repr(code)}: {result}")
            elif isinstance(result, Left):
                self._counts[result.value] += 1
                if result is Left.UNDECIDED:
                    doubt = (
                        "not stored, as it is unknown within the limits whether it meets --where."
                    )
                    warnings.warn(
                        f"{entry.place or repr(code)}: {doubt}", InputWarning, stacklevel=2
                    )
            else:
                good.append((entry, result[0]))
                additions.append(Addition(code, result[1], notes=self._request.notes))
        if any(addition.encoded or addition.notes for addition in additions):
            make_current(self._database)
        database = self._database
        with database.transaction(write=True) as connection, reading.decoding(database, "a code"):
            placements = write(connection, additions)
        for (entry, record), placement in zip(good, placements, strict=True):
            self._report(entry, record, placement)

    def _report(self, entry: Entry, record: Record, placement: Placement) -> None:
        place = entry.place or placement.name
        wrong = mismatches(entry, record)
        notes = [placement.note] if placement.note else []
        notes = [f"{place}: {note}" if place != placement.name else note for note in notes]
        notes += [f"{place}: {part} left out. {o.reason}" for part, o in too_large(record).items()]
        for note in wrong + notes:
            warnings.warn(note, InputWarning, stacklevel=2)
        self._counts["mismatched"] += bool(wrong)
        self._counts["incomplete"] += bool(too_large(record))
        self._counts["completed"] += placement.completed
        if failed := [f"{c.id} ({c.detail})" for c in record.claims if c.verdict == "failed"]:
            self._fail(f"{place}: stored as {placement.name!r}, but fails {'; '.join(failed)}.")
        else:
            self._counts["added" if placement.is_new else "already_stored"] += 1
