"""Finds the stored and shipped codes that are equivalent to a code."""

from functools import cache
from typing import NamedTuple

from qtgraph.codes.families.collection import collection
from qtgraph.codes.families.registry import family_code
from qtgraph.record import Record
from qtgraph.record.codec import identity
from qtgraph.store.catalog import CatalogStore
from qtgraph.store.query.listing import class_key


class Equivalents(NamedTuple):
    """The names of equivalent codes. A stored code appears under its oldest name."""

    stored: list[str]
    shipped: list[str]


def equivalents(catalog: CatalogStore, record: Record) -> Equivalents:
    """List the other codes of a record's class. Only those with its parameters are examined."""
    return Equivalents(catalog.equivalent_names(record), shipped_equivalents(record))


def shipped_equivalents(record: Record) -> list[str]:
    code, own = record.code, (record.name, *record.aliases)
    lower, upper = record.distance_lower or 1, record.distance_upper or code.n
    shipped = []
    for name, entry in collection().items():
        if (entry.n, entry.k) == (code.n, code.k) and lower <= entry.distance <= upper:
            if identity(_shipped(name)) == identity(code):
                shipped += [name] * (name not in own)
            elif record.code_class and _shipped_class(name) == record.code_class:
                shipped.append(name)
    return shipped


_shipped = cache(family_code)


@cache
def _shipped_class(name: str) -> str | None:
    return class_key(_shipped(name))
