"""The codes of a run, from every sort of source, read only as they are needed."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, groupby, islice
from typing import Any, Protocol, runtime_checkable

from qtgraph.codes.circuits import is_model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.families.registry import family_code, is_known
from qtgraph.errors import InputError, InputWarning
from qtgraph.formats.options import DETECT, ReadOptions
from qtgraph.formats.sources import entries
from qtgraph.runtime.limits import Cost
from qtgraph.trellis.layered import describe_size
from qtgraph.verify.generate import RandomCodes, all_codes, count_groups
from qtgraph.verify.subject import Subject, Unreadable

#: Up to this many codes, a run is short: it can afford large graphs, and to be started again.
FEW_CODES = 100
_NANOSECONDS_PER_CLAIM = 300_000


@runtime_checkable
class Records(Protocol):
    """What a run needs of a catalog."""

    def subjects(self, names: Sequence[str] | None = None) -> Iterator[Subject | Unreadable]: ...

    def count(self) -> int: ...

    def names(self) -> list[str]: ...

    def __contains__(self, name: object) -> bool: ...

    def save_run(self, document: object, version: str, seed: int | None) -> int: ...


@dataclass(frozen=True)
class Named:
    """SOURCE arguments, with the options for reading their files."""

    specs: Sequence[str]
    options: ReadOptions = DETECT


@dataclass(frozen=True)
class _Suggestions:
    """Lends a catalog's names to the message about a name that is unknown."""

    catalog: Records

    def code(self, name: str) -> None:
        return None

    def names(self) -> list[str]:
        return self.catalog.names()


@dataclass
class Supply:
    """Iterates once over all the codes that were added."""

    catalog: Records | None
    described: list[str] = field(default_factory=list)
    #: How many codes there are, or None if that shows only at the end.
    total: int | None = 0
    unread: int = 0
    #: For "classes" and "css_codes", each list's `n`, `k`, `classes` and whether it is `complete`.
    lists: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    _streams: list[Iterable[Subject | Unreadable]] = field(default_factory=list)

    def __iter__(self) -> Iterator[Subject | Unreadable]:
        return chain.from_iterable(self._streams)

    def _add(self, text: str, stream: Iterable[Subject | Unreadable], count: int | None) -> None:
        self._streams.append(stream)
        self.described.append(text)
        self.total = None if count is None or self.total is None else self.total + count

    def add_sources(self, sources: object) -> None:
        items = sources if isinstance(sources, list | tuple) else [sources]
        paths = [os.fspath(item) for item in items if isinstance(item, str | os.PathLike)]
        if len(paths) == len(items):
            sources = Named(paths)
        if isinstance(sources, Records):
            self._add("the stored codes", sources.subjects(), sources.count())
        elif not isinstance(sources, Named):
            self._add("codes given in Python", self._subjects(sources), None)
        elif specs := sources.specs:
            text = "; ".join(specs[:FEW_CODES]) + "; ..." * (len(specs) > FEW_CODES)
            self._add(text, self._named(sources), None)

    def _subjects(self, source: object) -> Iterator[Subject | Unreadable]:
        if isinstance(source, Records):
            yield from source.subjects()
        elif isinstance(source, str | os.PathLike):
            yield from self._named(Named([os.fspath(source)]))
        elif isinstance(source, Code | ClassicalCode) or is_model(source):
            yield Subject(require_code(source))
        elif isinstance(source, Subject | Unreadable):
            yield source
        elif isinstance(source, Iterable) and not isinstance(source, bytes):
            for item in source:
                yield from self._subjects(item)
        else:
            raise InputError(f"Expected a catalog, a code or the name of a code, not {source!r}.")

    def _named(self, named: Named) -> Iterator[Subject | Unreadable]:
        found = ((spec, self._record(spec)) for spec in named.specs)
        for fresh, group in groupby(found, lambda pair: pair[1] is None):
            if fresh:
                yield from self._read([spec for spec, _ in group], named.options)
            else:
                yield from (record for _, record in group if record)

    def _record(self, spec: str) -> Subject | Unreadable | None:
        """Return the stored record that a SOURCE stands for, if it stands for one."""
        name = spec.removeprefix("stored:")
        if self.catalog is None or os.path.lexists(spec) or name not in self.catalog:
            return None
        record = next(self.catalog.subjects([name]), Unreadable(name, "only its name is left"))
        # A shipped name means the shipped code, even if a user gave it to another.
        if is_known(spec) and isinstance(record, Subject) and not record.stored.defects:
            return record if record.code.fingerprint == family_code(spec).fingerprint else None
        return record

    def _read(self, specs: list[str], options: ReadOptions) -> Iterator[Subject]:
        stored = None if self.catalog is None else _Suggestions(self.catalog)
        waiting = entries(specs, options, stored)
        first = list(islice(waiting, FEW_CODES + 1))
        for entry in chain(first, waiting):
            try:
                code = entry.code()
            except InputError as error:
                if len(first) <= FEW_CODES:
                    raise
                self.unread += 1
                warnings.warn(str(error), InputWarning, stacklevel=2)
            else:
                yield Subject(code)

    def add_exhaustive(self, most: int, claims: int) -> None:
        if most < 0:
            raise InputError(f"An exhaustive run needs 1 or more qubits, not {most}.")
        total = 0
        for n in range(1, most + 1):
            total += count_groups(n)
            Cost(0, total * claims * _NANOSECONDS_PER_CLAIM).require(
                f"There are {total:,} stabilizer groups on up to {n} qubits",
                "Use --classes or --random instead.",
            )
        if most:
            codes = chain.from_iterable(map(all_codes, range(1, most + 1)))
            self._add(f"every stabilizer group with n ≤ {most}", map(Subject, codes), total)

    def add_random(self, codes: RandomCodes, claims: int) -> None:
        Cost(0, codes.count * (codes.nanoseconds + claims * _NANOSECONDS_PER_CLAIM)).require(
            f"There are too many random codes to examine: {describe_size(codes.count)}",
            "Ask for fewer codes, or raise --max-seconds.",
        )
        ranges = {"n": codes.n, "k": codes.k}
        limits = " and ".join(f"{key} from {r[0]} to {r[1]}" for key, r in ranges.items() if r)
        if codes.count:
            text = f"{codes.count:,} random codes with {limits} (seed {codes.seed})"
            self._add(text, map(Subject, codes), codes.count)

    def add_classes(
        self, most: int, claims: Mapping[str, int], jobs: int | None, scheduler: str | None
    ) -> None:
        """Add each of the lists "classes" and "css_codes" for which there are any claims."""
        if most < 0:
            raise InputError(f"A run over classes needs 1 or more qubits, not {most}.")
        if not most:
            return
        from qtgraph.equivalence.classes import class_lists
        from qtgraph.equivalence.mass import labelled_codes, map_count

        wanted = {name: name == "css_codes" for name in claims if claims[name]}
        work = 0
        for n in range(1, most + 1) if wanted else ():
            for name, css in wanted.items():
                # The mass formula gives a lower bound on the classes; symmetric codes add more.
                fewest = sum(labelled_codes(n, k, css) for k in range(n + 1)) // map_count(n, css)
                work += 3 * fewest * claims[name] * _NANOSECONDS_PER_CLAIM
            Cost(0, work).require(
                f"There are too many classes of codes on {n} qubits",
                "Ask for fewer qubits or fewer claims, or use --random.",
            )
        for name, css in wanted.items():
            found = [
                one
                for n in range(1, most + 1)
                for one in reversed(list(class_lists(n, css=css, jobs=jobs, scheduler=scheduler)))
            ]
            self.lists[name] = [
                {"n": one.n, "k": one.k, "classes": len(one), "complete": one.complete}
                for one in found
            ]
            what = "every CSS code up to permutation" if css else "one code of each class"
            codes = chain.from_iterable(one.codes() for one in found)
            subjects = map(partial(Subject, listed_in=name), codes)
            self._add(f"{what} with n ≤ {most}", subjects, sum(map(len, found)))
