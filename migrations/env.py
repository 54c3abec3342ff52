"""Runs the revisions inside the transaction that `qtgraph.store.upgrade` has opened.

A revision is a file versions/NNNN_what.py whose `revision` is NNNN, one more than the last.
A released revision is never edited.
"""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
