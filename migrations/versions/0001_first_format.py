"""The first format of the catalog."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _columns(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in types.items()]


def _table(
    name: str, *parts: Any, key: tuple[str, ...] = ("id",), owner: tuple[str, str] | None = None
) -> None:
    """Create a table that has ids of its own, or else is clustered by its key."""
    constraints: list[sa.Constraint] = [sa.PrimaryKeyConstraint(*key, name=f"pk_{name}")]
    if owner:
        column, table = owner
        constraints.append(
            sa.ForeignKeyConstraint(
                [column], [f"{table}.id"], name=f"fk_{name}_{column}", ondelete="CASCADE"
            )
        )
    layout: dict[str, Any] = (
        {"sqlite_autoincrement": True} if key == ("id",) else {"sqlite_with_rowid": False}
    )
    op.create_table(name, *parts, *constraints, **layout)


def upgrade() -> None:
    integer, text, flag = sa.Integer, sa.Text, sa.Boolean
    code, trellis = ("code_id", "codes"), ("trellis_id", "trellises")
    _table(
        "codes",
        *_columns(id=integer, fingerprint=text, subsystem=flag, n=integer, k=integer, css=flag),
        sa.Column("distance", integer),
        sa.Column("witness", text),
        *_columns(version=text),
        sa.UniqueConstraint("fingerprint", "subsystem", name="uq_codes_fingerprint"),
    )
    _table(
        "names",
        *_columns(id=integer, name=text, code_id=integer, generators=text),
        sa.UniqueConstraint("name", name="uq_names_name"),
        owner=code,
    )
    op.create_index("ix_names_code_id", "names", ["code_id"])
    _table(
        "enumerators",
        *_columns(code_id=integer, kind=text, counts=text),
        key=("code_id", "kind"),
        owner=code,
    )
    _table(
        "trellises",
        *_columns(id=integer, code_id=integer, kind=text, has_graph=flag, width=integer),
        *_columns(vertex_count=text, edge_count=text, operation_count=text),
        *_columns(vertex_bits=text, edge_bits=text, alphabet=text, spans=text),
        sa.UniqueConstraint("code_id", "kind", name="uq_trellises_code_id"),
        owner=code,
    )
    _table(
        "vertices",
        *_columns(trellis_id=integer, vertex=integer, depth=integer),
        sa.Column("coset", text),
        key=("trellis_id", "vertex"),
        owner=trellis,
    )
    _table(
        "edges",
        *_columns(trellis_id=integer, source=integer, target=integer, parallel=integer, label=text),
        key=("trellis_id", "source", "target", "parallel"),
        owner=trellis,
    )
    _table(
        "verdicts",
        *_columns(code_id=integer, position=integer, claim=text, verdict=text, detail=text),
        key=("code_id", "position"),
        owner=code,
    )
    _table(
        "omissions",
        *_columns(code_id=integer, part=text, reason=text),
        *_columns(max_memory=sa.BigInteger, max_seconds=sa.Double),
        key=("code_id", "part"),
        owner=code,
    )
    _table(
        "orders",
        *_columns(code_id=integer, kind=text, qubits=text),
        *_columns(edges_before=text, edges_after=text, optimal=flag),
        key=("code_id", "kind"),
        owner=code,
    )
    _table(
        "failures",
        *_columns(id=integer, code_id=integer, decoder=text, noise=text),
        *_columns(document=text, version=text),
        owner=code,
    )
    op.create_index("ix_failures_code_id", "failures", ["code_id"])
    _table(
        "runs",
        *_columns(id=integer, created=text, version=text),
        sa.Column("seed", text),
        *_columns(document=text),
    )
