"""What is kept beside the records: failure probabilities and verification runs."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select

from qtgraph.record import text
from qtgraph.record.part import Row
from qtgraph.store.models import FailureRow, RunRow
from qtgraph.store.reading import rows_where


class StoredFailure(NamedTuple):
    """What `qtgraph failure --json` printed for one decoder and noise model."""

    decoder: str
    noise: str
    document: Any
    version: str


@dataclass(frozen=True)
class StoredRun:
    """What `qtgraph verify --json` printed, with when (UTC, ISO 8601) and how it ran."""

    id: int
    created: str
    version: str
    seed: int | None
    document: Any


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def write_document(document: object) -> str:
    return json.dumps(document, allow_nan=False, separators=(",", ":"))


def write_failure(connection: Connection, code_id: int, failure: StoredFailure) -> None:
    """Keep a failure probability, in place of any for the same decoder and noise."""
    key = {"code_id": code_id, "decoder": failure.decoder, "noise": failure.noise}
    connection.execute(delete(FailureRow).filter_by(**key))
    document = write_document(failure.document)
    connection.execute(insert(FailureRow).values(**key, document=document, version=failure.version))


def decode_failure(row: Row) -> StoredFailure:
    document = text.read_json(row["document"])
    return StoredFailure(str(row["decoder"]), str(row["noise"]), document, str(row["version"]))


def write_run(
    connection: Connection,
    document: object,
    version: str,
    seed: int | None,
    created: str | None = None,
) -> int:
    """Keep a run and return its id."""
    values = {
        "created": created or now(),
        "version": version,
        "seed": None if seed is None else text.write_integer(seed),
        "document": write_document(document),
    }
    key: Any = connection.execute(insert(RunRow).values(values)).inserted_primary_key
    return int(key[0])


def run_rows(connection: Connection) -> list[Row]:
    ids = connection.scalars(select(RunRow.id).order_by(RunRow.id)).all()
    return list(rows_where(connection, RunRow.id, ids))


def decode_run(row: Row) -> StoredRun:
    seed = None if row["seed"] is None else text.read_integer(row["seed"])
    document = text.read_json(row["document"])
    return StoredRun(row["id"], str(row["created"]), str(row["version"]), seed, document)
