"""Reads and removes records. `workflows.catalog` adds the analysis."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from sqlalchemy import Connection, delete, func, select

from qtgraph.codes.code import Code
from qtgraph.record import Record, text
from qtgraph.record.codec import decode_code
from qtgraph.record.part import Row, Rows
from qtgraph.store import models, reading
from qtgraph.store.by_products import ByProducts
from qtgraph.store.database import FIRST_FORMAT, format_of
from qtgraph.store.exchange.tables import Plain, plain_row
from qtgraph.store.graphs.reading import read_graphs
from qtgraph.store.graphs.writing import drop_unused_sections
from qtgraph.store.integrity import read_subjects
from qtgraph.store.query.fields import FIELDS
from qtgraph.store.query.listing import Expressions, Query, unrecorded_classes
from qtgraph.verify.subject import Subject, Unreadable

if TYPE_CHECKING:
    from qtgraph.trellis.graph import Trellis


class CatalogStore(ByProducts):
    """All of a `Catalog` but `add`."""

    def remove(self, *names: str) -> dict[str, list[str]]:
        """Remove names, all or none. A code's record goes with its last name.

        Args:
            names: Stored names.

        Returns:
            For each name, the names that its code still has.

        Raises:
            InputError: If a name is not stored.
            CatalogError: If the catalog cannot be written.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("steane"))
            ...     catalog.remove("steane")
            {'steane': []}
        """
        with self._database.transaction(write=True) as connection:
            ids = {
                name: reading.name_row(connection, name, self._shown)["code_id"] for name in names
            }
            for name in ids:
                connection.execute(delete(models.NameRow).filter_by(name=name))
            remaining = {name: _names(connection, code_id) for name, code_id in ids.items()}
            for name, code_id in ids.items():
                if not remaining[name]:
                    connection.execute(delete(models.CodeRow).filter_by(id=code_id))
            if not all(remaining.values()) and format_of(connection) != FIRST_FORMAT:
                drop_unused_sections(connection)
        return remaining

    def names(self) -> list[str]:
        """List every name. A code may have several.

        Returns:
            The names, oldest first.

        Raises:
            CatalogError: If the catalog cannot be read.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("steane"))
            ...     catalog.names()
            ['steane']
        """
        with self._database.transaction() as connection:
            query = select(models.NameRow.name).order_by(models.NameRow.id)
            return list(map(str, connection.scalars(query)))

    def __contains__(self, name: object) -> bool:
        with self._database.transaction() as connection:
            return reading.find_name(connection, name) is not None

    def count(self) -> int:
        """Count the stored codes.

        Returns:
            The number of codes. A code with several names counts once.

        Raises:
            CatalogError: If the catalog cannot be read.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     catalog.count()
            0
        """
        with self._database.transaction() as connection:
            return connection.execute(select(func.count(models.CodeRow.id))).scalar_one()

    def find(self, code: Code) -> str | None:
        """Look a code up by its group, whatever its generators.

        Args:
            code: Any code.

        Returns:
            The group's oldest name, or None if it is not stored.

        Raises:
            InputError: If `code` is not a code.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.StabilizerCode("XX,ZZ"), "bell")
            ...     catalog.find(qt.StabilizerCode("YY,XX"))
            'bell'
        """
        with self._database.transaction() as connection:
            code_id = reading.code_id(connection, code)
            return next(iter(_names(connection, code_id)), None) if code_id else None

    def equivalent_names(self, record: Record) -> list[str]:
        """List the other stored codes of a record's class, each under its oldest name.

        Args:
            record: Any record. If its class is unknown, the list is empty.

        Returns:
            The names, oldest first.

        Raises:
            CatalogError: If the catalog cannot be read.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.StabilizerCode("XX,ZZ"), name="bell")
            ...     catalog.equivalent_names(qt.analyze(qt.StabilizerCode("XZ,ZX")))
            ['bell']
        """
        code, row, counts = record.code, models.CodeRow, models.EnumeratorRow
        if record.code_class is None:
            return []
        alike = select(row.id).filter_by(n=code.n, k=code.k)
        with self._database.transaction() as connection:
            ids: list[int] = []
            if format_of(connection) != FIRST_FORMAT:
                ids += connection.scalars(select(row.id).filter_by(code_class=record.code_class))
                alike = alike.where(row.class_method.is_distinct_from(record.class_method))
            # Of the codes that have no class yet, most differ in their enumerator.
            if own := record.enumerators.get("stabilizer"):
                other = counts.kind == "stabilizer", counts.counts != text.write_integers(own)
                alike = alike.where(
                    ~select(counts).filter_by(code_id=row.id).where(*other).exists()
                )
            unknown = connection.scalars(alike).all()
        keys = unrecorded_classes(self._database, unknown)
        ids += [id for id, key in keys.items() if key == record.code_class]
        with self._database.transaction() as connection:
            return _oldest_names(connection, set(ids) - {reading.code_id(connection, code) or 0})

    def names_of_class(self, key: str) -> list[str]:
        """List the oldest name of each code that is stored with this key of a class."""
        with self._database.transaction() as connection:
            if format_of(connection) == FIRST_FORMAT:
                return []
            members = select(models.CodeRow.id).filter_by(code_class=key)
            return _oldest_names(connection, connection.scalars(members))

    def _named(self, connection: Connection, name: str) -> tuple[Rows, Row]:
        row = reading.name_row(connection, name, self._shown)
        found = reading.fetch(connection, [row["code_id"]])
        with reading.decoding(self._database, name):
            if not found:
                raise ValueError("only its name is left")
        return found[row["code_id"]], row

    def code(self, name: str) -> Code:
        """Return a stored code.

        Args:
            name: A stored name.

        Returns:
            The code, with the generators that were given under this name.

        Raises:
            InputError: If the name is not stored.
            CatalogError: If the record is damaged.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("steane"))
            ...     catalog.code("steane")
            <StabilizerCode 'steane' [[7,1]]>
        """
        with self._database.transaction() as connection:
            rows, row = self._named(connection, name)
        with reading.decoding(self._database, name):
            return decode_code(rows.code, row)

    def record(self, name: str) -> Record:
        """Return a stored code's record.

        Args:
            name: A stored name.

        Returns:
            The record, with the generators that were given under this name.

        Raises:
            InputError: If the name is not stored.
            CatalogError: If the record is damaged.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("steane"))
            ...     catalog.record("steane").automorphisms
            1008
        """
        with self._database.transaction() as connection:
            rows, row = self._named(connection, name)
        return reading.record_of(self._database, rows, row)

    def records(
        self, where: str | None = None, sort: str | None = None, *, distinct: bool = False
    ) -> Iterator[Record]:
        """Read the records that meet a condition, a few hundred in memory at a time.

        Args:
            where: A condition as for `qtgraph list`, such as "n<=9 and d>=3".
            sort: Expressions to sort by, such as "-d,edges". By default the oldest comes first.
            distinct: Keep only the first code of each equivalence class.

        Returns:
            An iterator of the records, each under its code's oldest name.

        Raises:
            InputError: If the condition or a field cannot be read.
            CatalogError: If a record is damaged.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("steane"))
            ...     list(catalog.records("d >= 3"))
            [<Record 'steane' [[7,1,3]]>]
        """
        ids = [summary.id for summary in Query(where, sort, distinct).run(self._database)]
        return (
            reading.record_of(self._database, rows) for rows in reading.stream(self._database, ids)
        )

    def listing(
        self,
        where: str | None = None,
        sort: Expressions | None = None,
        *,
        columns: Expressions | None = None,
        distinct: bool = False,
    ) -> list[dict[str, Plain]]:
        """List the codes as the rows of a table, which `pandas.DataFrame` takes as they are.

        Args:
            where: A condition as for `qtgraph list`, such as "n<=9 and d>=3".
            sort: Expressions to sort by, such as "-k*d^2/n". By default the oldest comes first.
            columns: Expressions, in a list or joined by commas. By default, all the fields.
            distinct: Keep only the first code of each equivalence class.

        Returns:
            For each code its name and the columns. A fraction is a float, and a value that needs
            an open distance is None. The key `COLUMN_exact` then has "20/3" or "24..34".

        Raises:
            InputError: If the condition or an expression cannot be read.
            CatalogError: If a record is damaged.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("four-qubit"))
            ...     catalog.listing(columns="n,k*d^2/n")
            [{'name': 'four-qubit', 'n': 4, 'k*d^2/n': 2}]
        """
        query = Query(where, sort, distinct, columns)
        codes = query.run(self._database)
        notes = sorted({f"note.{key}" for code in codes for key in code.notes})
        terms = query.terms("name") | (query.columns or query.terms([*FIELDS, *notes]))
        return [plain_row(terms, code) for code in codes]

    def trellis(self, name: str, kind: str = "multigoal") -> "Trellis":
        """Return a stored graph. One that was above the graph limit is built now.

        Args:
            name: A stored name.
            kind: The kind of trellis, as for `build_trellis`.

        Returns:
            A `networkx.MultiDiGraph`.

        Raises:
            InputError: If the name is not stored, or the code has no such trellis.
            CatalogError: If the stored graph is damaged.
            TooLargeError: If the graph must be built and does not fit the limits.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("steane"))
            ...     catalog.trellis("steane").number_of_edges()
            292
        """
        with self._database.transaction() as connection:
            stored = self._named(connection, name)[0]["trellises"]
            graphs = read_graphs(connection, [row for row in stored if row["kind"] == kind])
        for graph in graphs.values():
            with reading.decoding(self._database, name):
                if graph.defect:
                    raise ValueError(f"its {kind} graph {graph.defect}")
            return graph.content.to_graph()
        from qtgraph.trellis.graph import expand

        return expand(self.code(name).joint(kind))

    def subjects(self, names: Sequence[str] | None = None) -> Iterator[Subject | Unreadable]:
        """Yield the stored graphs and numbers of all codes, or of some, as they stand.

        Damage raises nothing: it is there for the verifier to find.
        """
        if names is None:
            ids = reading.all_ids(self._database)
        else:
            with self._database.transaction() as connection:
                ids = [reading.name_row(connection, n, self._shown)["code_id"] for n in names]
        return read_subjects(self._database, ids)


def _names(connection: Connection, code_id: int) -> list[str]:
    rows = reading.rows_where(connection, models.NameRow.code_id, [code_id])
    return [str(row["name"]) for row in rows]


def _oldest_names(connection: Connection, ids: Iterable[int]) -> list[str]:
    oldest: dict[int, str] = {}
    for name in reading.rows_where(connection, models.NameRow.code_id, sorted(ids)):
        oldest.setdefault(name["code_id"], str(name["name"]))
    return list(oldest.values())
