"""A code that a search has found, and how it is marked."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from qtgraph.codes.code import Code
from qtgraph.codes.families.collection import collection
from qtgraph.codes.families.registry import family_code
from qtgraph.equivalence.decompositions import direct_summands
from qtgraph.store.existing import existing_catalog
from qtgraph.store.location import Db
from qtgraph.store.query.listing import class_key


@dataclass(frozen=True, repr=False)
class Found:
    """A code from `screen` or `search_codes`.

    Args:
        code: The code. In a family's search, its name is a CODE that builds it again.
        lower: A proved lower bound on its distance.
        upper: A proved upper bound.
        code_class: The key that equivalent codes share, or None if it took too long to find.
        direct_sum: Whether the code falls apart into smaller codes.
        shipped: The names of the shipped codes that are equivalent to it.
        stored: The names of the equivalent codes that were already in the catalog.

    Examples:
        >>> import qtgraph as qt
        >>> Found(qt.load("gross"), 10, 12)
        <Found 'gross' [[144,12]], 10 <= d <= 12>
    """

    code: Code
    lower: int
    upper: int
    code_class: str | None = None
    direct_sum: bool = False
    shipped: tuple[str, ...] = ()
    stored: tuple[str, ...] = ()

    @property
    def distance(self) -> int | None:
        """The exact distance, or None if only the interval is known."""
        return self.lower if self.lower == self.upper else None

    def __repr__(self) -> str:
        name = f" {self.code.name!r}" if self.code.name else ""
        if self.distance:
            return f"<Found{name} [[{self.code.n},{self.code.k},{self.distance}]]>"
        return f"<Found{name} [[{self.code.n},{self.code.k}]], {self.lower} <= d <= {self.upper}>"


def marked(finds: Iterable[Found], db: Db | None) -> Iterator[Found]:
    """Say of each find whether it is a direct sum, shipped or stored."""
    with existing_catalog(db) as catalog:
        for found in finds:
            code, key = found.code, found.code_class
            shipped = (
                name
                for name, entry in collection().items()
                if (entry.n, entry.k) == (code.n, code.k)
                and found.lower <= entry.distance <= found.upper
                and key
                and _shipped_class(name) == key
            )
            yield replace(
                found,
                direct_sum=len(direct_summands(code.n, code.rows)) > 1,
                shipped=tuple(shipped),
                stored=tuple(catalog.names_of_class(key)) if catalog is not None and key else (),
            )


@cache
def _shipped_class(name: str) -> str | None:
    return class_key(family_code(name))
