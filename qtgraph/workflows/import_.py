"""Adds a JSON export to a catalog. Counts are taken over; trellises are built and checked anew."""

import os
import pickle
import warnings
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from tempfile import TemporaryFile

from qtgraph.errors import InputWarning
from qtgraph.runtime.collector import collector_paused
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import task
from qtgraph.store import reading, results
from qtgraph.store.database import Database
from qtgraph.store.exchange.parse import ExportedCode, read_export
from qtgraph.store.location import Db
from qtgraph.store.results import StoredRun
from qtgraph.store.searches import StoredSearch, read_searches, write_search
from qtgraph.store.upgrade import make_current
from qtgraph.store.writing import Addition, Encoded, encode, write
from qtgraph.workflows.analyze import Effort, with_trellises
from qtgraph.workflows.catalog import Catalog, opened

_BATCH = 50


@dataclass(frozen=True)
class Imported:
    """How many codes were new or already stored, and how many runs and searches were added."""

    added: int
    already_stored: int
    runs: int


def import_catalog(
    db: Catalog | Db | None, file: str | os.PathLike[str], *, jobs: int | None = None
) -> Imported:
    """Store what a JSON export has and a catalog lacks. An export with a mistake changes nothing.

    Args:
        db: The catalog, which is created if need be, or its file or URL. None means QTGRAPH_DB.
        file: What `export_catalog` wrote. It may be gzipped.
        jobs: The number of worker processes. The default is one for each core.

    Returns:
        The numbers of codes `added` and `already_stored`, and of `runs` added, searches included.

    Raises:
        InputError: If the file is not a whole export, or contradicts itself.
        CatalogError: If the catalog cannot be written.

    Examples:
        >>> import qtgraph as qt
        >>> from qtgraph.workflows.export import export_catalog
        >>> _ = qt.run_survey("steane", "codes.db"), export_catalog("codes.db", "all.json")
        >>> import_catalog("copy.db", "all.json").added
        1
    """
    runs: list[StoredRun] = []
    searches: list[StoredSearch] = []
    total = added = 0
    # The whole file is checked first, and its codes wait in a temporary file, not in memory.
    with TemporaryFile() as waiting:
        with task("Reading", None) as advance:
            for item in read_export(file):
                if isinstance(item, StoredRun):
                    runs.append(item)
                elif isinstance(item, StoredSearch):
                    searches.append(item)
                else:
                    pickle.dump(item, waiting)
                    total += 1
                    advance(1)
        waiting.seek(0)
        batches = reading.chunks((pickle.load(waiting) for _ in range(total)), _BATCH)
        with (
            opened(db, create=True) as catalog,
            task("Importing", total) as advance,
            closing(parallel_map(_rebuild, batches, jobs=jobs)) as rebuilt,
        ):
            make_current(database := catalog._database)
            for batch in rebuilt:
                added += _write(database, batch)
                advance(len(batch))
            database.update_statistics(added)
            new_runs = _write_runs(database, runs) + _write_searches(database, searches)
            return Imported(added, total - added, new_runs)


@collector_paused()
def _rebuild(batch: Sequence[ExportedCode]) -> list[tuple[ExportedCode, Encoded]]:
    return [(one, encode(*with_trellises(one.record, Effort(0)))) for one in batch]


def _write(database: Database, batch: Sequence[tuple[ExportedCode, Encoded]]) -> int:
    """Store some codes with their aliases and failure probabilities. Return how many are new."""
    with database.transaction(write=True) as connection, reading.decoding(database, "a code"):
        placed = write(connection, [Addition(one.record.code, encoded) for one, encoded in batch])
        for (one, _), placement in zip(batch, placed, strict=True):
            for failure in one.failures:
                results.write_failure(connection, placement.code_id, failure)
        placed += write(connection, [Addition(a, None) for one, _ in batch for a in one.aliases])
    for note in filter(None, (placement.note for placement in placed)):
        warnings.warn(note, InputWarning, stacklevel=3)
    return sum(placement.is_new for placement in placed)


def _write_runs(database: Database, runs: Sequence[StoredRun]) -> int:
    with database.transaction(write=True) as connection, reading.decoding(database, "a run"):
        stored = [replace(results.decode_run(row), id=0) for row in results.run_rows(connection)]
        new = [run for run in runs if run not in stored]
        for run in new:
            results.write_run(connection, run.document, run.version, run.seed, run.created)
    return len(new)


def _write_searches(database: Database, searches: Sequence[StoredSearch]) -> int:
    """Keep each search that is new, or that has gone further than the stored one."""
    with database.transaction(write=True) as connection, reading.decoding(database, "a search"):
        done = {one.key: one.candidates - one.undecided for one in read_searches(connection)}
        new = [one for one in searches if one.candidates - one.undecided > done.get(one.key, -1)]
        for search in new:
            write_search(connection, search)
    return len(new)
