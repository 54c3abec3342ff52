"""The public catalog: the stored records, together with the analysis that adds to them."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from qtgraph.codes.code import Code, require_code
from qtgraph.errors import InputError, InputWarning
from qtgraph.record import Record, StoredCertificate
from qtgraph.record.attachments import checked_notes
from qtgraph.record.codec import from_rows
from qtgraph.runtime.output import File
from qtgraph.store import reading
from qtgraph.store.catalog import CatalogStore
from qtgraph.store.database import ReadOnlyError
from qtgraph.store.location import Db
from qtgraph.store.names import require_name
from qtgraph.store.upgrade import make_current
from qtgraph.store.writing import Addition, Placement, encode, name_taken, write
from qtgraph.workflows.analyze import GRAPH_LIMIT, MAX_SECONDS, Effort, examine


class Catalog(CatalogStore):
    """The records of many codes, in a SQLite file or a PostgreSQL database.

    Several processes may use one catalog at once, each through a Catalog of its own. A catalog in
    an older format is read as it is. It is backed up and upgraded when `add` first writes to it.

    Args:
        db: A file or a postgresql:// URL. The default is QTGRAPH_DB, or else "qtgraph.db".
        create: Whether to create the catalog if it does not exist.

    Raises:
        CatalogError: If it cannot be opened, is not a catalog, or is from a newer version.

    Examples:
        >>> import qtgraph as qt
        >>> with qt.Catalog("codes.db") as catalog:
        ...     catalog.add(qt.StabilizerCode("XXXX,ZZZZ"), name="mine")
        ...     catalog.trellis("mine").number_of_edges()
        <Record 'mine' [[4,2,2]]>
        148
    """

    def add(
        self,
        code: Code,
        name: str | None = None,
        *,
        graph_limit: int = GRAPH_LIMIT,
        max_seconds: float = MAX_SECONDS,
        parts: str | Sequence[str] | None = None,
        notes: Mapping[str, str] | None = None,
    ) -> Record:
        """Analyze a code and store its record. If it is stored, add what the record lacks.

        Args:
            code: A stabilizer code or a subsystem code.
            name: The name to store it under. By default it is the code's own name, with a warning
                and a suffix if another code has that name.
            graph_limit: Build, check and store each graph that has at most this many edges.
            max_seconds: The predicted time that each part of the record may take on one core.
            parts: Compute only these parts, as for `analyze`.
            notes: Notes to keep, by key. Each replaces any note that the code has under its key.

        Returns:
            The record as it is now stored.

        Raises:
            InputError: If `name` belongs to another code, or a limit is out of range.
            CatalogError: If the catalog cannot be written.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     catalog.add(qt.load("steane")).best.edges
            292
        """
        effort, database = Effort.of(graph_limit, max_seconds, parts), self._database
        notes = checked_notes(notes)
        require_code(code)
        if name is not None:
            require_name(name)
        with database.transaction() as connection:
            stored = reading.fetch_code(connection, code)
            taken = reading.find_name(connection, name)
        if taken and not (stored and taken["code_id"] == stored.code["id"]):
            raise name_taken(taken["name"])
        known = encoded = None
        if stored:
            # The name that is already there for just these generators, if any.
            wanted, generators = name or code.name, ",".join(code.generators)
            rows = [row for row in stored["names"] if row["generators"] == generators]
            own = next((row for row in rows if wanted in (None, row["name"])), None)
            with reading.decoding(database, stored.label):
                known = from_rows(stored, code.renamed(own["name"]) if own else code)
        record, is_named = known, bool(stored and own)
        if known is None or effort.to_try(known):
            record, graphs = examine(known.code if known else code, effort, known)
            encoded = encode(record, graphs) if record != known else None
        if record and is_named and not encoded and notes.items() <= record.notes.items():
            return record
        try:
            make_current(database)
            placement = self._write(Addition(code, encoded, name, notes))
        except ReadOnlyError:
            if not (record and is_named):
                raise
            message = f"{self} is read-only, so the new parts of the record were not kept."
            warnings.warn(message, InputWarning, stacklevel=2)
            return record
        if placement.note:
            warnings.warn(placement.note, InputWarning, stacklevel=2)
        return self.record(placement.name)

    def add_certificate(self, name: str, file: File) -> Record:
        """Check a certificate of a stored code's distance, and keep it unless one is as good.

        Args:
            name: A stored name.
            file: What `distance_bounds(code, certificate=file)` wrote.

        Returns:
            The record as it is now stored.

        Raises:
            InputError: If the name is not stored, or the file proves nothing about this code.

        Examples:
            >>> import qtgraph as qt
            >>> _ = qt.distance_bounds(qt.load("steane"), certificate="proof.json")
            >>> with qt.Catalog("codes.db") as catalog:
            ...     _ = catalog.add(qt.load("steane"))
            ...     catalog.add_certificate("steane", "proof.json").certificate
            <certificate of 3 <= d <= 3>
        """
        from qtgraph.distances.certificates.check import check_certificate
        from qtgraph.search.interval import DistanceBounds

        record = self.record(name)
        try:
            text = Path(file).read_text(encoding="utf-8", errors="replace")
            lower, upper = check_certificate(text, record.code)
        except (OSError, InputError) as error:
            raise InputError(f"{file}: {getattr(error, 'strerror', error)}") from None
        bounds = None
        if record.upper_witness and record.distance_upper:
            bounds = DistanceBounds(
                lower, record.distance_upper, record.upper_witness, "certificate"
            )
        self.save_certificate(record.code, StoredCertificate(lower, upper, text), bounds)
        return self.record(name)

    def _write(self, addition: Addition) -> Placement:
        with (
            self._database.transaction(write=True) as connection,
            reading.decoding(self._database, "this code"),
        ):
            return write(connection, [addition])[0]


def opened(db: Catalog | Db | None, *, create: bool = False) -> AbstractContextManager[Catalog]:
    """Open a catalog for a `with` block. One that is open already stays open."""
    return nullcontext(db) if isinstance(db, Catalog) else Catalog(db, create=create)
