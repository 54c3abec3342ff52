"""The catalog's tables. A change here needs a new revision in migrations/.

Counts outgrow 64 bits, so they are decimal text, and a list is JSON text. The tables with many
small rows are clustered by their key, which halves their size in SQLite. The views `vertices` and
`edges` are in `graphs.views`.
"""

from typing import Annotated, Any

from sqlalchemy import (
    BigInteger,
    Double,
    ForeignKey,
    Index,
    LargeBinary,
    MetaData,
    Text,
    UniqueConstraint,
)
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
    __table_args__ = (
        UniqueConstraint("fingerprint", "subsystem"),
        # With this, the classes of a large catalog are counted without sorting them.
        Index(None, "subsystem", "class_method", "n", "k", "distance", "automorphisms", "class"),
        _FRESH_IDS,
    )

    id: Mapped[Id]
    fingerprint: Mapped[str]
    subsystem: Mapped[bool]
    n: Mapped[int]
    k: Mapped[int]
    css: Mapped[bool]
    distance: Mapped[int | None]
    witness: Mapped[str | None]
    version: Mapped[str]
    distance_lower: Mapped[int | None]
    distance_upper: Mapped[int | None]
    distance_method: Mapped[str | None]
    upper_witness: Mapped[str | None]
    code_class: Mapped[str | None] = mapped_column("class", index=True)
    class_method: Mapped[str | None]
    automorphisms: Mapped[str | None]
    stabilizer_first_terms: Mapped[str | None]
    normalizer_first_terms: Mapped[str | None]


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
    """A minimal trellis in the qubit order given. With `has_graph` it has rows in `layers`."""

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


class LayerRow(Base):
    """The vertices at one depth of a graph, and the section that leaves them.

    The goals have the degree 0, and their section holds the names of their cosets. A damaged
    graph of format 0001 has one row with no section, which spans its irregular rows.
    """

    __tablename__ = "layers"
    __table_args__ = _CLUSTERED

    trellis_id: Mapped[int] = _owner("trellises", primary_key=True)
    depth: Mapped[Key]
    first_vertex: Mapped[int]
    last_vertex: Mapped[int]
    degree: Mapped[int]
    # A foreign key would need an index half as large as this table.
    section_id: Mapped[int | None]


class SectionRow(Base):
    """A section, stored once for all graphs that have it. See `graphs.sections`."""

    __tablename__ = "sections"
    __table_args__ = _FRESH_IDS

    id: Mapped[Id]
    digest: Mapped[bytes] = mapped_column(LargeBinary, unique=True)
    parallels: Mapped[str]
    digits: Mapped[int]


class SectionBlockRow(Base):
    """The edges of 128 sources of a section. Such long rows are better not clustered."""

    __tablename__ = "section_blocks"

    section_id: Mapped[int] = _owner("sections", primary_key=True)
    block: Mapped[Key]
    packed: Mapped[str]


class VertexNumberRow(Base):
    """Every number that a vertex has. The views count with these."""

    __tablename__ = "vertex_numbers"
    __table_args__ = _CLUSTERED

    vertex: Mapped[Key]


class EdgeSlotRow(Base):
    """The numbers from 0 to 3, with which the view `edges` counts the edges of a source."""

    __tablename__ = "edge_slots"
    __table_args__ = _CLUSTERED

    slot: Mapped[Key]


class IrregularVertexRow(Base):
    """A vertex of a graph that was damaged before it was upgraded, and so cannot be packed."""

    __tablename__ = "irregular_vertices"
    __table_args__ = _CLUSTERED

    trellis_id: Mapped[int] = _owner("trellises", primary_key=True)
    vertex: Mapped[Key]
    depth: Mapped[int]
    coset: Mapped[str | None]


class IrregularEdgeRow(Base):
    """An edge of such a graph. `slot` numbers the edges of one source, from 0."""

    __tablename__ = "irregular_edges"
    __table_args__ = _CLUSTERED

    trellis_id: Mapped[int] = _owner("trellises", primary_key=True)
    source: Mapped[Key]
    slot: Mapped[Key]
    target: Mapped[int]
    parallel: Mapped[int]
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
    vertices_after: Mapped[str | None]
    width_after: Mapped[int | None]


class NoteRow(Base):
    __tablename__ = "notes"
    __table_args__ = _CLUSTERED

    code_id: Mapped[int] = _owner("codes", primary_key=True)
    key: Mapped[TextKey]
    value: Mapped[str]


class CertificateRow(Base):
    """The text of a certificate, and the bounds on the distance that it proves."""

    __tablename__ = "certificates"

    code_id: Mapped[int] = _owner("codes", primary_key=True, autoincrement=False)
    lower: Mapped[int]
    upper: Mapped[int]
    document: Mapped[str]


class ClassCountRow(Base):
    """How many classes of [[n,k,distance]] codes exist, by a complete classification."""

    __tablename__ = "class_counts"
    __table_args__ = _CLUSTERED

    n: Mapped[Key]
    k: Mapped[Key]
    distance: Mapped[Key]
    classes: Mapped[int]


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


class SearchRow(Base):
    """A search for codes. See `searches.StoredSearch`."""

    __tablename__ = "searches"

    key: Mapped[TextKey]
    started: Mapped[str]
    updated: Mapped[str]
    version: Mapped[str]
    statement: Mapped[str]
    complete: Mapped[bool]
    candidates: Mapped[int] = mapped_column(BigInteger)
    undecided: Mapped[int] = mapped_column(BigInteger)
    found: Mapped[int] = mapped_column(BigInteger)
    state: Mapped[str]
