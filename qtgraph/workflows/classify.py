"""Classifies the stabilizer codes on n qubits, and stores one of each class in a catalog."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.equivalence.classes import ClassList, class_lists, css_members
from qtgraph.equivalence.small_groups import all_words
from qtgraph.errors import CatalogError, InputError
from qtgraph.store.location import Db
from qtgraph.trellis.ordering.subsets import best_order
from qtgraph.workflows.analyze import GRAPH_LIMIT, Effort

if TYPE_CHECKING:
    from qtgraph.workflows.survey import Survey


def classify(
    n: int,
    k: int | None = None,
    *,
    min_distance: int = 1,
    db: Db | None = None,
    graph_limit: int = GRAPH_LIMIT,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> list[StabilizerCode]:
    """Generate every stabilizer code on n qubits, one of each equivalence class.

    The list is proved complete by the mass formula. Each code is CSS if its class has a CSS member,
    and its qubits are in an order with the fewest edges in the multi-goal trellis.

    Args:
        n: The number of qubits.
        k: Keep only the codes with this many logical qubits.
        min_distance: Keep only the codes with at least this distance.
        db: A catalog in which to store the codes. Those already there are skipped.
        graph_limit: Store each graph that has at most this many edges.
        jobs: The number of processes. By default a long job uses one for each core.
        scheduler: The address of a Dask scheduler to run on.

    Returns:
        The codes, in order of k. Their names, such as `n5-k1-d3-1`, end in a serial number.

    Raises:
        InputError: If n, k or `min_distance` is out of range.
        TooLargeError: If there are too many classes for the limits.
        CatalogError: If the codes cannot all be stored.

    Examples:
        >>> len(classify(5, 1))
        36
        >>> classify(5, 1, min_distance=3)
        [<StabilizerCode 'n5-k1-d3-1' [[5,1]]>]
    """
    found = Classification(n, k, min_distance, jobs, scheduler)
    if not all(level.complete for level in found.levels):
        raise AssertionError("The mass formula is not met. Please report this as a bug.")
    if db is not None and (errors := found.store(db, graph_limit).errors):
        raise CatalogError(f"{len(errors):,} codes failed. The first: {errors[0]}")
    return list(found.codes())


class Classification:
    """The classes on n qubits, and which of them to keep."""

    def __init__(
        self, n: int, k: int | None, min_distance: int, jobs: int | None, scheduler: str | None
    ) -> None:
        for name, value in (("n", n), ("k", k or 0), ("min_distance", min_distance)):
            if not hasattr(value, "__index__"):
                raise InputError(f"{name} must be a whole number, not {value!r}.")
        if min_distance < 1:
            raise InputError(f"The least distance must be at least 1, not {min_distance}.")
        self.n, self.min_distance, self.jobs, self.scheduler = int(n), min_distance, jobs, scheduler
        lists = class_lists(self.n, least_k=int(k or 0), jobs=jobs, scheduler=scheduler)
        #: All the classes of each k that was asked for, in order of k.
        self.levels: Sequence[ClassList] = [one for one in lists if k in (None, one.k)][::-1]

    def __len__(self) -> int:
        return sum(int((level.distances >= self.min_distance).sum()) for level in self.levels)

    def to_json(self) -> list[dict[str, Any]]:
        """Return what `qtgraph classify --json` prints."""
        documents = []
        for level in self.levels:
            counts = sorted(Counter(level.distances.tolist()).items())
            kept = {str(d): count for d, count in counts if d >= self.min_distance}
            documents.append(
                {"n": self.n, "k": level.k, "classes": sum(kept.values())}
                | {"complete": level.complete, "all_classes": len(level), "by_distance": kept}
            )
        return documents

    def codes(self) -> Iterator[StabilizerCode]:
        """Yield the kept codes: CSS where possible, in a best order, with light checks."""
        css = css_members(self.n, self.levels[0].k)
        for level in self.levels:
            for code in level.codes(self.min_distance):
                member = code.from_rows(self.n, css[code.rows]) if code.rows in css else code
                ordered = member.permuted(best_order(member.joint()))
                yield code.from_rows(self.n, _lightest_basis(ordered), code.name)

    def store(self, db: Db, graph_limit: int) -> "Survey":
        """Analyze and store the kept codes. Record how many classes exist, for `table`."""
        from qtgraph.formats.entry import Entry
        from qtgraph.store.class_counts import write_class_counts
        from qtgraph.store.upgrade import make_current, open_database
        from qtgraph.workflows.survey import survey_entries
        from qtgraph.workflows.survey_worker import Request

        effort = Effort(graph_limit)
        counts = Counter(
            (self.n, level.k, distance)
            for level in self.levels
            if level.complete
            for distance in level.distances.tolist()
        )
        with open_database(db, create=True) as database:
            make_current(database)
            write_class_counts(database, counts)
        entries = map(Entry.of, self.codes())
        return survey_entries(entries, db, Request(effort), self.jobs, self.scheduler, len(self))


def _lightest_basis(code: StabilizerCode) -> list[int]:
    """Return generators of least weight. Those of a CSS code are each all X or all Z."""
    words, mask = all_words(np.array(code.rows, np.int64)), pauli.x_mask(code.n)
    if code.is_css:
        words = words[(words & mask == 0) | (words & mask == words)]
    weights = np.bitwise_count((words | words >> 1) & mask)
    basis, chosen = gf2.Basis(), list[int]()
    for word in words[np.lexsort((words, weights))].tolist():
        if len(chosen) == len(code.rows):
            break
        if basis.add(word):
            chosen.append(word)
    return chosen
