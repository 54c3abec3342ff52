"""Lets a command start from the qubit orders that the catalog keeps."""

from contextlib import suppress
from typing import TYPE_CHECKING

from qtgraph.codes.code import Code
from qtgraph.errors import CatalogError
from qtgraph.store.existing import existing_catalog

if TYPE_CHECKING:
    from qtgraph.codes.kinds import HasTrellis
    from qtgraph.search.prepared import CodeOrModel, Prepared
    from qtgraph.trellis.order import QubitOrder

# A shorter code's best order is found sooner than the catalog is opened.
_LONGEST_SEARCHED_ANEW = 20


def kept_orders(db: str, code: object) -> tuple[tuple[int, ...], ...]:
    """List a code's stored orders. They only save time, so an unreadable catalog has none."""
    if isinstance(code, Code) and code.n > _LONGEST_SEARCHED_ANEW:
        with suppress(CatalogError), existing_catalog(db) as catalog:
            if catalog:
                return tuple(found.order for found in catalog.orders(code).values())
    return ()


def with_kept_orders(db: str, subject: "CodeOrModel") -> "Prepared":
    """Prepare a code or a model, with the orders that the catalog keeps for it."""
    from qtgraph.search.prepared import prepare

    prepared = prepare(subject)
    prepared.orders += kept_orders(db, prepared.subject)
    return prepared


def found_order(
    db: str, code: "HasTrellis", kind: str, seconds: float | None = None, seed: int = 0
) -> "QubitOrder":
    """Search for a good order, starting from those that the catalog keeps."""
    from qtgraph.trellis.order import improve_order

    return improve_order(code, kind, kept_orders(db, code), seconds, seed)
