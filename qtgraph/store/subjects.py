"""A stored record as it stands, damaged or not, for the verifier to examine."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from qtgraph.codes.code import Code
from qtgraph.store import text
from qtgraph.store.reading import fetch_graph
from qtgraph.store.results import decode_order, require_stated_edges
from qtgraph.store.rows import (
    GraphRows,
    Rows,
    code_columns,
    decode_code,
    decode_enumerators,
    decode_graph,
    decode_profile,
    size_columns,
)
from qtgraph.verify.outcome import Outcome
from qtgraph.verify.subject import Subject, Unreadable

if TYPE_CHECKING:
    from qtgraph.trellis.graph import Trellis
    from qtgraph.trellis.order import QubitOrder


class _Graphs(Mapping[str, "Trellis"]):
    """Stored graphs by kind. They travel to a worker as rows, and are built when asked for."""

    def __init__(self, rows: Mapping[str, GraphRows]) -> None:
        self._rows = rows

    def __getitem__(self, kind: str) -> "Trellis":
        return decode_graph(self._rows[kind])

    def __contains__(self, kind: object) -> bool:
        return kind in self._rows

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)


def load_graphs(connection: Connection, rows: Rows) -> None:
    """Add its graphs to a code's rows."""
    for trellis in rows.trellises:
        if trellis["has_graph"]:
            rows.graphs[trellis["kind"]] = fetch_graph(connection, trellis["id"])


@contextmanager
def noting(faults: list[str], what: str = "") -> Iterator[None]:
    """Turn the ValueError of a damaged value into a fault, and go on."""
    try:
        yield
    except ValueError as error:
        faults.append(f"{what}: " * bool(what) + str(error).rstrip("."))


def subject_of(rows: Rows) -> Subject | Unreadable:
    """Hand over what can be read, and as faults what cannot or what contradicts another column."""
    faults: list[str] = []
    codes = []
    for name in rows.names:
        with noting(faults, f"the generators of {name['name']!r}"):
            codes.append(decode_code(rows.code, name))
    if not codes:
        return Unreadable(rows.label, faults[0] if faults else "it has no name")
    for code in codes:
        for column, value in code_columns(code).items():
            if rows.code[column] != value:
                faults.append(
                    f"{column} is stored as {rows.code[column]!r}, but the generators of "
                    f"{code.name!r} give {value!r}"
                )
    code = codes[0]
    graphs = {kind: graph for kind, graph in rows.graphs.items() if kind in code.kinds}
    parts = _trellises(rows, code, faults) | _numbers(rows, faults)
    parts |= {"verdicts": _verdicts(rows, faults), "orders": _orders(rows, code, faults)}
    return Subject(code, graphs=_Graphs(graphs), faults=faults, **parts)


def _trellises(rows: Rows, code: Code, faults: list[str]) -> dict[str, Any]:
    stored = {row["kind"]: row for row in rows.trellises}
    faults += [f"the {kind} trellis is missing" for kind in code.kinds if kind not in stored]
    profiles, forms = {}, {}
    for kind, row in stored.items():
        if kind not in code.kinds:
            faults.append(f"the code can have no trellis of the kind {kind!r}")
            continue
        with noting(faults, f"the {kind} span form"):
            forms[kind] = text.read_spans(row["spans"], code.n, row["alphabet"])
        with noting(faults, f"the {kind} profile"):
            profiles[kind] = decode_profile(row, code.n)
            faults += [
                f"the {kind} trellis has the {column} {row[column]}, but its profile gives {value}"
                for column, value in size_columns(profiles[kind]).items()
                if row[column] != value
            ]
    return {"profiles": profiles, "span_forms": forms}


def _numbers(rows: Rows, faults: list[str]) -> dict[str, Any]:
    numbers: dict[str, Any] = {}
    with noting(faults, "the enumerators"):
        numbers["enumerators"] = tuple(decode_enumerators(rows.enumerators).values()) or None
    for column, kind in (("distance", int), ("witness", str)):
        if isinstance(value := rows.code[column], kind | None):
            numbers[column] = value
        else:
            faults.append(f"the {column} is {value!r}")
    omitted = {row["part"] for row in rows.omissions}
    found = {
        "enumerators": [bool(rows.enumerators)],
        "distance": [rows.code[column] is not None for column in ("distance", "witness")],
    }
    faults += [
        f"its {part}: neither stored whole nor noted as left out"
        for part, there in found.items()
        if set(there) != {part not in omitted}
    ]
    return numbers


def _verdicts(rows: Rows, faults: list[str]) -> list[Outcome]:
    found = [Outcome(str(r["claim"]), str(r["verdict"]), str(r["detail"])) for r in rows.verdicts]
    if not found or [row["position"] for row in rows.verdicts] != list(range(len(found))):
        faults.append("verdicts are missing")
    return found


def _orders(rows: Rows, code: Code, faults: list[str]) -> "dict[str, QubitOrder]":
    orders = {}
    for row in rows.orders:
        with noting(faults):
            found = decode_order(row, code.n)
            require_stated_edges(code, row["kind"], found)
            orders[row["kind"]] = found
    return orders
