"""The catalog for commands that only compute: used if it is there, and never created."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from qtgraph.store.location import Db, MissingCatalogError, default_db, locate

if TYPE_CHECKING:
    from qtgraph.codes.code import Code
    from qtgraph.distances.certificates.write import Certificate
    from qtgraph.search.interval import DistanceBounds
    from qtgraph.store.catalog import CatalogStore


@contextmanager
def existing_catalog(db: Db | None) -> "Iterator[CatalogStore | None]":
    """Open a catalog, or give None if there is none. A missing file costs no import of SQL.

    >>> with existing_catalog("absent.db") as catalog:
    ...     print(catalog)
    None
    """
    db = default_db() if db is None else db
    path = locate(db).path
    if path and not (os.path.exists(path) and os.path.getsize(path)):
        yield None
        return
    from qtgraph.store.catalog import CatalogStore

    try:
        catalog = CatalogStore(db, create=False)
    except MissingCatalogError:
        catalog = None
    try:
        yield catalog
    finally:
        if catalog is not None:
            catalog.close()


def keep_certificate(
    db: Db | None, code: "Code", certificate: "Certificate", bounds: "DistanceBounds"
) -> bool:
    """Keep a certificate of a code's whole distance, if it is stored. Say whether it was kept."""
    from qtgraph.record import StoredCertificate

    proof = StoredCertificate(certificate.lower, certificate.upper, certificate.text)
    with existing_catalog(db) as catalog:
        return catalog is not None and catalog.save_certificate(code, proof, bounds)
