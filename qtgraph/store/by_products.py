"""What other commands keep in a catalog. Only a certificate needs the current format."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Self

from sqlalchemy import Connection

from qtgraph.codes.code import Code, require_code
from qtgraph.errors import InputError, InputWarning
from qtgraph.record import BestOrder, Record, StoredCertificate
from qtgraph.record.codec import blank, from_rows, merged
from qtgraph.record.numbers import Distance
from qtgraph.store import models, reading, results
from qtgraph.store.database import ReadOnlyError
from qtgraph.store.location import Db, default_db
from qtgraph.store.results import StoredFailure, StoredRun
from qtgraph.store.searches import StoredSearch, read_searches
from qtgraph.store.upgrade import make_current, open_database
from qtgraph.store.writing import rewrite
from qtgraph.version import __version__

if TYPE_CHECKING:
    from qtgraph.search.interval import DistanceBounds
    from qtgraph.trellis.order import QubitOrder


class ByProducts:
    """An open catalog, with its qubit orders, failure probabilities and verification runs."""

    def __init__(self, db: Db | None = None, *, create: bool = True) -> None:
        self._database = open_database(default_db() if db is None else db, create=create)
        self._shown = self._database.location.shown

    def __repr__(self) -> str:
        return f"<Catalog {self._shown}>"

    def __str__(self) -> str:
        return self._shown

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connections. A `with` block does this at its end.

        Examples:
            >>> import qtgraph as qt
            >>> qt.Catalog("codes.db").close()
        """
        self._database.close()

    def orders(self, code: Code) -> dict[str, BestOrder]:
        """Return the best qubit order kept for each kind of trellis."""
        with self._database.transaction() as connection:
            rows = reading.fetch_code(connection, code)
        with reading.decoding(self._database, code.name or "this code"):
            return dict(from_rows(rows, code, span_forms=False).orders) if rows else {}

    def save_order(self, code: Code, kind: str, order: "QubitOrder") -> bool:
        """Keep an order if the code is stored and has no better one. Return whether it was kept."""
        if kind not in require_code(code).kinds or sorted(order.order) != list(range(code.n)):
            raise InputError(f"That is not a qubit order for a {kind} trellis of this code.")
        best = BestOrder.of(code, kind, order.order, order.optimal, order.edges_before)
        return self._keep(code, partial(_improve, replace(blank(code), orders={kind: best})))

    def save_certificate(
        self, code: Code, certificate: StoredCertificate, bounds: "DistanceBounds | None"
    ) -> bool:
        """Keep a checked certificate, if the code is stored and has none as good.

        The record's interval is narrowed to `bounds`. Return whether anything was kept.
        """
        distance = Distance.of(bounds.lower, str(bounds.witness), bounds.method) if bounds else {}
        found = replace(blank(code), certificate=certificate, **distance)
        return self._keep(code, partial(_improve, found), upgrade=True)

    def failures(self, code: Code) -> list[StoredFailure]:
        """List the failure probabilities that `qtgraph failure` has kept for a code.

        Args:
            code: Any code. If it is not stored, the list is empty.

        Returns:
            Each result with its `decoder`, its `noise`, and its JSON as `document`.

        Raises:
            CatalogError: If one of them is damaged.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     catalog.failures(qt.load("steane"))
            []
        """
        with self._database.transaction() as connection:
            ids = filter(None, [reading.code_id(connection, code)])
            found = list(reading.rows_where(connection, models.FailureRow.code_id, ids))
        with reading.decoding(self._database, code.name or "this code"):
            return [results.decode_failure(row) for row in found]

    def save_failure(self, code: Code, decoder: str, noise: str, document: object) -> bool:
        """Keep a failure probability's JSON if the code is stored. Return whether it was kept."""

        def save(connection: Connection, code_id: int) -> bool:
            failure = StoredFailure(decoder, noise, document, __version__)
            results.write_failure(connection, code_id, failure)
            return True

        return self._keep(code, save)

    def _keep(
        self, code: Code, save: Callable[[Connection, int], bool], upgrade: bool = False
    ) -> bool:
        """Store a by-product. A read-only catalog must not cost the user the result itself."""
        with self._database.transaction() as connection:
            if reading.code_id(connection, code) is None:
                return False
        try:
            if upgrade:
                make_current(self._database)
            with self._database.transaction(write=True) as connection:
                code_id = reading.code_id(connection, code)
                with reading.decoding(self._database, code.name or "this code"):
                    return code_id is not None and save(connection, code_id)
        except ReadOnlyError:
            message = f"{self._shown} is read-only, so the result was not kept."
            warnings.warn(message, InputWarning, stacklevel=3)
            return False

    def save_run(self, document: object, version: str, seed: int | None) -> int:
        """Keep a verification run's JSON, and return the run's id."""
        with self._database.transaction(write=True) as connection:
            return results.write_run(connection, document, version, seed)

    def runs(self) -> list[StoredRun]:
        """List the verification runs.

        Returns:
            The runs, oldest first. Each has an `id`, `created`, `version`, `seed` and `document`.

        Raises:
            CatalogError: If a run is damaged.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     catalog.runs()
            []
        """
        with self._database.transaction() as connection:
            found = results.run_rows(connection)
        with reading.decoding(self._database, "a verification run"):
            return [results.decode_run(row) for row in found]

    def run(self, id: int) -> StoredRun:
        """Return one verification run.

        Args:
            id: The run's number, as `qtgraph runs` lists it.

        Returns:
            The run. Its `document` is what `qtgraph verify --json` printed.

        Raises:
            InputError: If there is no such run.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     run = qt.run_claims("steane", "edge-bound", catalog=catalog)
            ...     catalog.run(run.id).document["claims"][0]["verdict"]
            'holds'
        """
        with self._database.transaction() as connection:
            for row in reading.rows_where(connection, models.RunRow.id, [id] * (0 < id < 2**31)):
                with reading.decoding(self._database, f"run {id}"):
                    return results.decode_run(row)
        raise InputError(f"{self._shown} has no verification run {id}.")

    def searches(self) -> list[StoredSearch]:
        """List the searches for codes that were run with this catalog.

        Returns:
            The searches, oldest first. Each has a `statement` of what it covered, whether it is
            `complete`, and the numbers of its `candidates`, of those `undecided`, and `found`.

        Raises:
            CatalogError: If one of them is damaged.

        Examples:
            >>> import qtgraph as qt
            >>> with qt.Catalog("codes.db") as catalog:
            ...     catalog.searches()
            []
        """
        with (
            self._database.transaction() as connection,
            reading.decoding(self._database, "a search"),
        ):
            return read_searches(connection)


def _improve(found: Record, connection: Connection, code_id: int) -> bool:
    stored = reading.fetch(connection, [code_id])[code_id]
    old = from_rows(stored, found.code, span_forms=False)
    new = replace(merged(old, found), version=old.version)
    rewrite(connection, stored, new)
    return new != old
