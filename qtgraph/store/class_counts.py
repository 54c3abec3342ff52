"""How many classes of [[n,k,d]] codes exist, as `classify` has proved."""

from collections.abc import Mapping

from sqlalchemy import delete, func, insert, select

from qtgraph.record.numbers import Equivalence
from qtgraph.record.text import read_integer
from qtgraph.store.database import FIRST_FORMAT, Database, format_of
from qtgraph.store.models import ClassCountRow, CodeRow
from qtgraph.store.reading import decoding

#: n, k and the distance.
Parameters = tuple[int, int, int]


def write_class_counts(database: Database, counts: Mapping[Parameters, int]) -> None:
    with database.transaction(write=True) as connection:
        for (n, k, distance), classes in counts.items():
            key = {"n": n, "k": k, "distance": distance}
            connection.execute(delete(ClassCountRow).filter_by(**key))
            connection.execute(insert(ClassCountRow).values(classes=classes, **key))


def read_class_counts(database: Database) -> dict[Parameters, int]:
    row = ClassCountRow
    with database.transaction() as connection:
        if format_of(connection) == FIRST_FORMAT:
            return {}
        found = connection.execute(select(row.n, row.k, row.distance, row.classes))
        return {(n, k, distance): classes for n, k, distance, classes in found}


def stored_classes(database: Database, most_qubits: int) -> list[tuple[Parameters, int, int]]:
    """Count the stored classes of stabilizer codes, by their parameters and automorphisms."""
    keys = CodeRow.n, CodeRow.k, CodeRow.distance, CodeRow.automorphisms
    query = select(*keys, func.count(CodeRow.code_class.distinct())).group_by(*keys)
    query = query.filter_by(subsystem=False, class_method=Equivalence.METHOD)
    query = query.where(CodeRow.n <= most_qubits, CodeRow.distance > 0)
    with database.transaction() as connection, decoding(database, "a code"):
        found = () if format_of(connection) == FIRST_FORMAT else connection.execute(query)
        return [
            ((n, k, d or 0), max(read_integer(size), 1), count) for n, k, d, size, count in found
        ]
