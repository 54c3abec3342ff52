"""The catalog's tables. A change here needs a new revision in migrations/.

Counts outgrow 64 bits, so they are decimal text, and a list is JSON text. The tables with many
small rows are clustered by their key, which halves their size in SQLite.
"""

from typing import Annotated, Any

from sqlalchemy import BigInteger, Double, ForeignKey, MetaData, Text, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

_CLUSTERED = {"sqlite_with_rowid": False}
# An id is never used again, so rows left by a careless DELETE cannot join another code.
_FRESH_IDS = {"sqlite_autoincrement": True}

Id = Annotated[int, mapped_column(primary_key=True)]
Key = Annotated[int, mapped_column(primary_key=True, autoincrement=False)]
TextKey = Annotated[str, mapped_column(primary_key=True)]


def _owner(table: str, **options: bool) -> Any:
    return mapped_column(ForeignKey(f"{table}.id", ondelete="CASCADE"), **options)  # type: ignore[arg-type]


class Base(DeclarativeBase):
    # A later revision can only alter a constraint that has a name.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map = {str: Text}  # noqa: RUF012


class CodeRow(Base):
    """A group, whatever its generators and names."""

    __tablename__ = "codes"
    __table_args__ = (UniqueConstraint("fingerprint", "subsystem"), _FRESH_IDS)

    id: Mapped[Id]
    fingerprint: Mapped[str]
    subsystem: Mapped[bool]
    n: Mapped[int]
    k: Mapped[int]
    css: Mapped[bool]
    distance: Mapped[int | None]
    witness: Mapped[str | None]
    version: Mapped[str]


class NameRow(Base):
    """A name, with the generators given under it. A code's oldest name is the one listed."""

    __tablename__ = "names"
    __table_args__ = _FRESH_IDS

    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    code_id: Mapped[int] = _owner("codes", index=True)
    generators: Mapped[str]


class EnumeratorRow(Base):
    __tablename__ = "enumerators"
    __table_args__ = _CLUSTERED

    code_id: Mapped[int] = _owner("codes", primary_key=True)
    kind: Mapped[TextKey]
    counts: Mapped[str]


class TrellisRow(Base):
    """A minimal trellis in the qubit order given. With `has_graph` it has vertex and edge rows."""

    __tablename__ = "trellises"
    __table_args__ = (UniqueConstraint("code_id", "kind"), _FRESH_IDS)

    id: Mapped[Id]
    code_id: Mapped[int] = _owner("codes")
    kind: Mapped[str]
    has_graph: Mapped[bool]
    width: Mapped[int]
    vertex_count: Mapped[str]
    edge_count: Mapped[str]
    operation_count: Mapped[str]
    vertex_bits: Mapped[str]
    edge_bits: Mapped[str]
    alphabet: Mapped[str]
    spans: Mapped[str]


class VertexRow(Base):
    __tablename__ = "vertices"
    __table_args__ = _CLUSTERED

    trellis_id: Mapped[int] = _owner("trellises", primary_key=True)
    vertex: Mapped[Key]
    depth: Mapped[int]
    coset: Mapped[str | None]


class EdgeRow(Base):
    """An edge. `parallel` numbers the edges between the same two vertices, from 0."""

    __tablename__ = "edges"
    __table_args__ = _CLUSTERED

    trellis_id: Mapped[int] = _owner("trellises", primary_key=True)
    source: Mapped[Key]
    target: Mapped[Key]
    parallel: Mapped[Key]
    label: Mapped[str]


class VerdictRow(Base):
    """The outcome of one of the checks that an analysis runs."""

    __tablename__ = "verdicts"
    __table_args__ = _CLUSTERED

    code_id: Mapped[int] = _owner("codes", primary_key=True)
    position: Mapped[Key]
    claim: Mapped[str]
    verdict: Mapped[str]
    detail: Mapped[str]


class OmissionRow(Base):
    """A part of the record that was too large, and the limits that it was too large for."""

    __tablename__ = "omissions"
    __table_args__ = _CLUSTERED

    code_id: Mapped[int] = _owner("codes", primary_key=True)
    part: Mapped[TextKey]
    reason: Mapped[str]
    max_memory: Mapped[int] = mapped_column(BigInteger)
    max_seconds: Mapped[float] = mapped_column(Double)


class OrderRow(Base):
    """The best qubit order found for one kind of trellis."""

    __tablename__ = "orders"
    __table_args__ = _CLUSTERED

    code_id: Mapped[int] = _owner("codes", primary_key=True)
    kind: Mapped[TextKey]
    qubits: Mapped[str]
    edges_before: Mapped[str]
    edges_after: Mapped[str]
    optimal: Mapped[bool]


class FailureRow(Base):
    """The exact failure probability of one decoder under one noise model."""

    __tablename__ = "failures"
    __table_args__ = _FRESH_IDS

    id: Mapped[Id]
    code_id: Mapped[int] = _owner("codes", index=True)
    decoder: Mapped[str]
    noise: Mapped[str]
    document: Mapped[str]
    version: Mapped[str]


class RunRow(Base):
    """A verification run. `created` is in UTC, as ISO 8601."""

    __tablename__ = "runs"
    __table_args__ = _FRESH_IDS

    id: Mapped[Id]
    created: Mapped[str]
    version: Mapped[str]
    seed: Mapped[str | None]
    document: Mapped[str]
