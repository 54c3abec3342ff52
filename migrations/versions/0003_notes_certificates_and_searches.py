"""Notes on codes, certificates of distances, and what each search has covered."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    integer, big, text = sa.Integer, sa.BigInteger, sa.Text
    op.create_table(
        "notes",
        *_columns(code_id=integer, key=text, value=text),
        *_owned("notes", "code_id", "key"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "certificates",
        *_columns(code_id=integer, lower=integer, upper=integer, document=text),
        *_owned("certificates", "code_id"),
    )
    op.create_table(
        "searches",
        *_columns(key=text, started=text, updated=text, version=text, statement=text),
        *_columns(complete=sa.Boolean, candidates=big, undecided=big, found=big, state=text),
        sa.PrimaryKeyConstraint("key", name="pk_searches"),
    )
    census = ["subsystem", "class_method", "n", "k", "distance", "automorphisms", "class"]
    op.create_index("ix_codes_subsystem", "codes", census)
    if (connection := op.get_bind()).dialect.name == "postgresql":
        rights = """SELECT privilege_type,
            CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
            FROM pg_class, aclexplode(relacl) WHERE oid = 'codes'::regclass"""
        # Whoever may read or write a record needs the same right on its new parts.
        for right, role in connection.exec_driver_sql(rights).all():
            grant = f"GRANT {right} ON notes, certificates, searches TO {role}"
            connection.exec_driver_sql(grant.replace("%", "%%"))


def _columns(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(n, kind, nullable=False, autoincrement=False) for n, kind in types.items()]


def _owned(table: str, *key: str) -> tuple[sa.Constraint, sa.Constraint]:
    name = f"fk_{table}_code_id"
    owner = sa.ForeignKeyConstraint(["code_id"], ["codes.id"], name=name, ondelete="CASCADE")
    return sa.PrimaryKeyConstraint(*key, name=f"pk_{table}"), owner
