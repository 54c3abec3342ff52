"""A verification run: claims over stored, named and generated codes, on all cores."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeGuard

from qtgraph.codes.code import Code
from qtgraph.errors import CatalogError, InputError, InputWarning
from qtgraph.formats.options import DETECT, ReadOptions
from qtgraph.loading import load_entries
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import task
from qtgraph.verify import registry
from qtgraph.verify.examine import Item, examine_batch
from qtgraph.verify.generate import RandomCodes, all_codes, block_codes, count_groups
from qtgraph.verify.layered import read
from qtgraph.verify.registry import Claim, is_built_in
from qtgraph.verify.subject import Subject
from qtgraph.verify.tally import Counting, Run
from qtgraph.version import __version__

if TYPE_CHECKING:
    from qtgraph.store.catalog import Catalog

# A run of few codes can afford larger graphs than a run of many.
_FEW_CODES = 100
_GRAPH_LIMITS = (10_000, 1_000)
_RANDOM_QUBITS = (1, 10)
_BATCHES = (1, 25)
_NANOSECONDS_PER_CLAIM = 400_000
_BLOCK_CODES_A_BATCH = 200


def run_claims(
    sources: object = (),
    claims: Iterable[str | Claim] | str | Claim | None = None,
    *,
    exhaustive: int = 0,
    random: int = 0,
    seed: int = 0,
    n: tuple[int, int] | None = None,
    k: tuple[int, int] | None = None,
    words: Iterable[Sequence[str]] = (),
    graph_limit: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    catalog: "Catalog | None" = None,
    options: ReadOptions = DETECT,
) -> Run:
    """Test claims, by default all that are registered, and tally what is found.

    `sources` is a Catalog, a code, a Subject or a SOURCE, or an iterable of those. To them are
    added every stabilizer group on up to `exhaustive` qubits, and `random` codes with n and k in
    those inclusive ranges (n is 1 to 10 by default). Claims about block codes get the codes in
    `words`, or generated ones.

    A name stored in `catalog` stands for its record. The run is stored in `catalog`, or in the
    Catalog that is `sources`. Graphs that are not stored are built up to `graph_limit` edges: by
    default 10,000, or 1,000 in a run of over 100 codes. No result depends on `jobs` or `scheduler`.

    >>> run = run_claims(claims=["edge-bound", "goal-count-printed"], exhaustive=2)
    >>> run["edge-bound"].checked, run["goal-count-printed"].counterexample
    (35, 'X')
    """
    chosen = registry.claims(claims)
    if not chosen:
        raise InputError("There is no claim to test. Leave `claims` out to test them all.")
    if graph_limit is not None and graph_limit < 0:
        raise InputError(f"The graph limit must be 0 or more edges, not {graph_limit}.")
    catalog = sources if catalog is None and _is_catalog(sources) else catalog
    supply = _Supply(catalog, options)
    supply.add_sources(sources)
    supply.add_exhaustive(exhaustive, len(chosen))
    supply.add_random(RandomCodes(random, seed, n or _RANDOM_QUBITS, k))
    blocks = [_block_code(code) for code in words]
    supply.described += [f"the words {','.join(code)}" for code in blocks]

    codes = chain.from_iterable(supply.streams)
    first = list(islice(codes, _FEW_CODES + 1))
    many = len(first) > _FEW_CODES
    domains = {claim.about == "block codes" for claim in chosen}
    if not (first or blocks or domains == {True}):
        raise InputError("There is no code to examine. Name some, or ask for generated ones.")
    if True in domains and not blocks:
        blocks = list(block_codes(seed))
    if False not in domains:
        first, codes, supply.total = [], iter(()), 0
    limit = _GRAPH_LIMITS[many] if graph_limit is None else graph_limit
    batches = chain(
        _batches(chain(first, codes), _BATCHES[many]), _batches(blocks, _BLOCK_CODES_A_BATCH)
    )
    wanted = [claim.id if is_built_in(claim) else claim for claim in chosen]
    if (jobs != 1 or scheduler) and not _can_travel(wanted):
        jobs, scheduler = 1, None
    work = partial(examine_batch, wanted, limit)

    counts = {claim.id: Counting(claim) for claim in chosen}
    examined = [0, 0]
    with (
        task("Verifying", supply.total if many else len(first)) as advance,
        closing(parallel_map(work, batches, jobs=jobs, scheduler=scheduler)) as results,  # type: ignore[type-var]
    ):
        for case, outcomes in chain.from_iterable(results):
            for outcome in outcomes:
                # A record that cannot be read is reported whichever claims were asked for.
                if outcome.id not in counts:
                    counts[outcome.id] = Counting(*registry.claims(outcome.id))
                counts[outcome.id].add(case, outcome)
            examined[case.option == "--words"] += 1
            advance(case.option != "--words")
    run = Run(
        claims=tuple(counting.tally() for counting in counts.values()),
        sources=tuple(supply.described),
        codes=examined[0],
        block_codes=examined[1],
        unread=supply.unread,
        graph_limit=limit,
        seed=seed,
        version=__version__,
    )
    return run if catalog is None else save_run(run, catalog)


def save_run(run: Run, catalog: "Catalog") -> Run:
    """Store a run, and give it its id if that succeeds."""
    with unless_unwritable():
        return replace(run, id=catalog.save_run(run.to_json(), run.version, run.seed))
    return run


@contextmanager
def unless_unwritable() -> Iterator[None]:
    """A catalog that cannot be written costs a warning, not the result of the run."""
    try:
        yield
    except CatalogError as error:
        warnings.warn(f"The run was not stored. {error}", InputWarning, stacklevel=2)


def _is_catalog(source: object) -> "TypeGuard[Catalog]":
    # Whoever has a Catalog has imported its module, and no one else should pay for SQLAlchemy.
    module = sys.modules.get("qtgraph.store.catalog")
    return module is not None and isinstance(source, module.Catalog)


@dataclass
class _Supply:
    """The codes of a run, read only as they are needed."""

    catalog: "Catalog | None"
    options: ReadOptions
    streams: list[Iterable[Item]] = field(default_factory=list)
    described: list[str] = field(default_factory=list)
    total: int | None = 0
    unread: int = 0

    def _add(self, description: str, stream: Iterable[Item], count: int | None) -> None:
        self.streams.append(stream)
        self.described.append(description)
        self.total = None if count is None or self.total is None else self.total + count

    def add_sources(self, sources: object) -> None:
        if _is_catalog(sources):
            self._add("the stored codes", sources.subjects(), sources.count())
        elif isinstance(sources, str | os.PathLike):
            self._add_named(os.fspath(sources))
        elif isinstance(sources, list | tuple) and not any(map(_is_given, sources)):
            for source in sources:
                self.add_sources(source)
        else:
            self._add("codes given in Python", self._subjects(sources), None)

    def _add_named(self, source: str) -> None:
        # The first two entries are read now, so that a mistyped name stops the run at its start.
        stream = self._named(source)
        ahead = list(islice(stream, 2))
        self._add(source, chain(ahead, stream), 1 if len(ahead) == 1 else None)

    def _subjects(self, source: Any) -> Iterator[Item]:
        if _is_catalog(source):
            yield from source.subjects()
        elif isinstance(source, str | os.PathLike):
            yield from self._named(os.fspath(source))
        elif _is_given(source):
            yield source if isinstance(source, Subject) else Subject(source)
        elif isinstance(source, Iterable) and not isinstance(source, bytes):
            for item in source:
                yield from self._subjects(item)
        else:
            raise InputError(f"Expected a catalog, a code or its name, not {source!r}.")

    def _named(self, source: str) -> Iterator[Item]:
        if self.catalog is not None and source in self.catalog and not os.path.exists(source):
            yield from self.catalog.subjects([source])
            return
        entries = load_entries([source], self.options)
        ahead = list(islice(entries, 2))
        for entry in chain(ahead, entries):
            try:
                yield Subject(entry.code())
            except InputError as error:
                if len(ahead) == 1:
                    raise
                self.unread += 1
                warnings.warn(str(error), InputWarning, stacklevel=2)

    def add_exhaustive(self, most: int, claims: int) -> None:
        if most < 0:
            raise InputError(f"An exhaustive run needs 1 or more qubits, not {most}.")
        total = 0
        for n in range(1, most + 1):
            total += count_groups(n)
            Cost(0, total * claims * _NANOSECONDS_PER_CLAIM).require(
                f"There are {total:,} stabilizer groups on up to {n} qubits", "Try random codes."
            )
        if most:
            codes = chain.from_iterable(map(all_codes, range(1, most + 1)))
            self._add(f"every stabilizer group with n ≤ {most}", map(Subject, codes), total)

    def add_random(self, codes: RandomCodes) -> None:
        ranges = [
            f"{name} from {r[0]} to {r[1]}" for name, r in (("n", codes.n), ("k", codes.k)) if r
        ]
        if codes.count:
            description = f"{codes.count:,} random codes with {' and '.join(ranges)}"
            self._add(description, map(Subject, codes), codes.count)


def _is_given(source: object) -> bool:
    return isinstance(source, Code | Subject)


def _block_code(words: Sequence[str]) -> tuple[str, ...]:
    listed = words.replace(",", " ").split() if isinstance(words, str) else list(words)
    if not all(isinstance(word, str) for word in listed):
        raise InputError("The words of a block code must be strings, with one letter a position.")
    read(listed)
    return tuple(dict.fromkeys(listed))


def _batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    waiting = iter(items)
    while batch := list(islice(waiting, size)):
        yield batch


def _can_travel(wanted: Sequence[str | Claim]) -> bool:
    """Whether the user's own claims can be sent to other processes. If not, say so."""
    for claim in wanted:
        if isinstance(claim, Claim):
            import cloudpickle

            try:
                cloudpickle.dumps(claim)
            except Exception as error:
                warnings.warn(
                    f"The claim {claim.id} cannot be sent to other processes ({error}), so the run "
                    "uses this one alone.",
                    InputWarning,
                    stacklevel=3,
                )
                return False
    return True
