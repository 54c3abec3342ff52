"""Writes a catalog as JSON, a few hundred codes in memory at a time."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from qtgraph.formats.readers.records import EXPORT_FORMAT, EXPORT_VERSION
from qtgraph.record.codec import decode_code, to_export
from qtgraph.record.part import Row, Rows
from qtgraph.store import models, reading, results
from qtgraph.store.database import Database
from qtgraph.store.searches import read_searches


def export_json(database: Database, ids: Sequence[int], *, with_runs: bool) -> Iterator[str]:
    """Yield the text of the export, one code a line.

    Graphs are named but not written out, as the generators give them again exactly.
    """
    yield f'{{"format": "{EXPORT_FORMAT}", "version": {EXPORT_VERSION}, "codes": ['
    for index, document in enumerate(_documents(database, ids)):
        yield "," * bool(index) + "\n" + json.dumps(document, allow_nan=False)
    with database.transaction() as connection, reading.decoding(database, "a search"):
        rows = results.run_rows(connection) if with_runs else []
        searches = list(map(asdict, read_searches(connection))) if with_runs else []
    with reading.decoding(database, "a verification run"):
        runs = [asdict(results.decode_run(row)) for row in rows]
    yield f'\n], "runs": {json.dumps(runs)}, "searches": {json.dumps(searches)}}}\n'


def _documents(database: Database, ids: Sequence[int]) -> Iterator[dict[str, Any]]:
    for chunk in reading.chunks(ids):
        failures = defaultdict(list)
        with database.transaction() as connection:
            found = reading.fetch(connection, chunk)
            for row in reading.rows_where(connection, models.FailureRow.code_id, found):
                failures[row["code_id"]].append(row)
        for id in filter(found.__contains__, chunk):
            yield _document(database, found[id], failures[id])


def _document(database: Database, rows: Rows, failures: Sequence[Row]) -> dict[str, Any]:
    record = reading.record_of(database, rows)
    with reading.decoding(database, rows.label):
        others = [decode_code(rows.code, name) for name in rows["names"][1:]]
        return to_export(record) | {
            "alias_generators": {other.name: other.generators for other in others},
            "failures": [results.decode_failure(row)._asdict() for row in failures],
        }
