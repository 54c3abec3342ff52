"""What is kept beside the records: qubit orders, failure probabilities and verification runs."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select

from qtgraph.codes.code import KINDS, Code
from qtgraph.store import text
from qtgraph.store.models import FailureRow, OrderRow, RunRow
from qtgraph.store.reading import rows_where
from qtgraph.store.rows import Row
from qtgraph.trellis.profile import profile

if TYPE_CHECKING:
    from qtgraph.trellis.order import QubitOrder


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


def write_document(document: object) -> str:
    return json.dumps(document, allow_nan=False, separators=(",", ":"))


def write_order(connection: Connection, code_id: int, kind: str, order: "QubitOrder") -> bool:
    """Keep an order if it has fewer edges than the stored one, or as many and a proof."""
    this = (OrderRow.code_id == code_id) & (OrderRow.kind == kind)
    for edges, optimal in connection.execute(
        select(OrderRow.edges_after, OrderRow.optimal).where(this)
    ).all():
        if (text.read_integer(edges), not optimal) <= (order.edges_after, not order.optimal):
            return False
        connection.execute(delete(OrderRow).where(this))
    values = {
        "qubits": text.write_integers(order.order),
        "edges_before": text.write_integer(order.edges_before),
        "edges_after": text.write_integer(order.edges_after),
        "optimal": bool(order.optimal),
    }
    connection.execute(insert(OrderRow).values(code_id=code_id, kind=kind, **values))
    return True


def decode_order(row: Row, n: int) -> "QubitOrder":
    from qtgraph.trellis.order import QubitOrder

    if row["kind"] not in KINDS:
        raise ValueError(f"it has an order for {row['kind']!r}, which is no kind of trellis")
    qubits = text.read_integers(row["qubits"])
    if len(qubits) != n or sorted(qubits) != list(range(n)):
        raise ValueError(f"its {row['kind']} order is no order of {n} qubits")
    before, after = (text.read_integer(row[key]) for key in ("edges_before", "edges_after"))
    return QubitOrder(qubits, before, after, row["optimal"])


def require_stated_edges(code: Code, kind: str, found: "QubitOrder") -> None:
    """Raise ValueError unless an order has the edges that it states, before and after."""
    edges = [profile(one, kind).total_edges for one in (code, code.permuted(found.order))]
    if edges != [found.edges_before, found.edges_after]:
        raise ValueError(f"the {kind} order of {code.name!r} does not give the edges it states")


def read_orders(connection: Connection, code_id: int, n: int) -> "dict[str, QubitOrder]":
    found = rows_where(connection, OrderRow.code_id, [code_id])
    return {row["kind"]: decode_order(row, n) for row in found}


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
        "created": created or datetime.now(UTC).isoformat(timespec="seconds"),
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
