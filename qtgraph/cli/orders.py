"""Lets a command start from the qubit orders that the catalog keeps."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from qtgraph.codes.code import Code
from qtgraph.errors import CatalogError

# A shorter code's best order is found sooner than the catalog is opened.
_LONGEST_SEARCHED_ANEW = 20


@contextmanager
def stored_orders(db: str, code: Code) -> Iterator[None]:
    """Offer a code's stored orders to the jobs inside a `with` block. They only save time."""
    from qtgraph.store.existing import existing_catalog
    from qtgraph.trellis.order import known_orders

    orders = []
    if code.n > _LONGEST_SEARCHED_ANEW:
        with suppress(CatalogError), existing_catalog(db) as catalog:
            orders = [found.order for found in catalog.orders(code).values()] if catalog else []
    with known_orders(orders):
        yield
