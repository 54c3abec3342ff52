"""One worker's share of a search: the rank first, then the distance, and last the class."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qtgraph.codes.families.registry import family_code
from qtgraph.search.prepared import prepare
from qtgraph.store.query.listing import class_key
from qtgraph.workflows.screening.condition import (
    CLOSING_SHARE,
    Condition,
    Facts,
    Value,
    Verdict,
    decide,
)
from qtgraph.workflows.screening.kernel import Numbers, dimensions, narrow_distances
from qtgraph.workflows.screening.spaces import Space

# About what it costs to hand a code to the general search for the distance, which prunes better.
NODES = 8_000_000
# The most information sets that are drawn for one candidate.
_SETS = 100
_NODES_A_SECOND = 100_000_000


class Candidate(NamedTuple):
    """A code that is proved to pass, or is left undecided."""

    name: str
    n: int
    k: int
    lower: int
    upper: int
    passes: bool
    code_class: str | None = None


@dataclass
class Tally:
    """What some candidates came to."""

    candidates: int = 0
    kept: dict[str, Candidate] = field(default_factory=dict)
    #: The greatest value of --best that is proved, for each n and k.
    records: dict[tuple[int, int], Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """What is asked of each candidate."""

    condition: Condition
    weight: int
    max_seconds: float

    def verdicts(self, tally: Tally, n: int, k: int) -> tuple[bool | None, ...]:
        """For each d, whether a code passes and is as good as the best so far."""
        if not k:
            return (False,) * (n + 1)
        return self.condition.verdicts(Facts(n, k, self.weight), tally.records.get((n, k)))

    def keep(self, tally: Tally, found: Candidate) -> None:
        """Take a candidate in, and raise the record of its n and k."""
        tally.kept.setdefault(found.name, found)
        if found.passes and self.condition.best is not None:
            place = found.n, found.k
            value = min(self._values(found))
            tally.records[place] = max(value, tally.records.get(place, value))

    def is_settled(self, found: Candidate) -> bool:
        """Whether a code passes, and its value is known."""
        return found.passes and len(self._values(found)) == 1

    def _values(self, found: Candidate) -> set[Value]:
        facts = Facts(found.n, found.k, self.weight)
        distances = range(found.lower, found.upper + 1)
        return {self.condition.value(facts._replace(d=d)) or 0 for d in distances}

    def drop_beaten(self, tally: Tally) -> None:
        tally.kept = {
            name: one
            for name, one in tally.kept.items()
            if any(self.verdicts(tally, one.n, one.k)[one.lower : one.upper + 1])
        }


class Batch(NamedTuple):
    """Part `number` of one space's list, or else `size` random candidates of several spaces."""

    spaces: Sequence[Space]
    number: int
    size: int | None
    seed: int
    records: dict[tuple[int, int], Value]
    #: The time of day at which to stop, as the workers may be other machines.
    deadline: float = math.inf

    def candidates(self) -> Iterator[tuple[Space, Numbers]]:
        if self.size is None:
            yield self.spaces[0], self.spaces[0].batch(self.number)
            return
        random = np.random.default_rng([self.seed, self.number])
        shares = np.bincount(random.integers(len(self.spaces), size=self.size))
        for index in np.flatnonzero(shares).tolist():
            yield self.spaces[index], self.spaces[index].draw(random, shares[index])


def examine(question: Question, batch: Batch) -> Tally:
    """Judge a batch, or as much of it as there is time for."""
    tally = Tally(records=dict(batch.records))
    for space, candidates in batch.candidates():
        if time.time() < batch.deadline:
            _examine_space(question, space, candidates, tally, batch.deadline)
    question.drop_beaten(tally)
    # A search for a given time cannot leave its classes to the end.
    for name, found in tally.kept.items():
        if found.passes and time.time() < batch.deadline < math.inf:
            tally.kept[name] = found._replace(code_class=class_of(name))
    return tally


def _examine_space(
    question: Question, space: Space, candidates: Numbers, tally: Tally, deadline: float
) -> None:
    n, ks = space.n, dimensions(space.pattern, candidates)
    nodes = int(min(NODES, 1 + _NODES_A_SECOND * question.max_seconds))
    while len(ks):
        # The least distance that passes, for each k, or 0 if none does. Records raise it.
        least = np.zeros(n + 1, np.int64)
        for k in set(ks.tolist()):
            if True in (verdicts := question.verdicts(tally, n, k)):
                least[k] = verdicts.index(True)
        possible = np.flatnonzero(least[ks])
        wanted = np.column_stack([least[ks[possible]], least[ks[possible]] - 1])
        bounds = narrow_distances(space.pattern, candidates[possible], wanted, nodes, _SETS)
        done = len(ks) if len(bounds) == len(possible) else possible[len(bounds)]
        for index, (lower, upper) in zip(possible, bounds.tolist(), strict=False):
            k = int(ks[index])
            if not any((verdicts := question.verdicts(tally, n, k))[lower : upper + 1]):
                continue
            if (left := deadline - time.time()) <= 0:
                done = index
                break
            candidate, limit = space.representative(candidates[index]), question.max_seconds
            closing = limit * (1 if question.condition.best else CLOSING_SHARE)
            seconds = min(limit, left), min(closing, left)
            passes, lower, upper = _settled(space, candidate, verdicts, nodes, *seconds)
            if passes is not False:
                name = space.name(candidate)
                # With --best, a better code may yet come, so the class waits.
                key = class_of(name) if passes and not question.condition.best else None
                question.keep(tally, Candidate(name, n, k, lower, upper, bool(passes), key))
        tally.candidates += int(done)
        candidates, ks = candidates[done:], ks[done:]
        if time.time() >= deadline:
            return


@lru_cache(1 << 16)
def _settled(
    space: Space,
    candidate: tuple[int, ...],
    verdicts: tuple[bool | None, ...],
    nodes: int,
    seconds: float,
    closing_seconds: float,
) -> Verdict:
    """Find the distance of a candidate that may pass. Random draws meet the same one many times."""
    wanted = np.array([[verdicts.index(True), space.n - verdicts[::-1].index(True)]])
    bounds = narrow_distances(space.pattern, np.array([candidate]), wanted, nodes, _SETS)
    lower, upper = bounds[0].tolist()
    if lower == upper or not any(verdicts[lower : upper + 1]):
        return Verdict(verdicts[lower], lower, upper)
    prepared = prepare(family_code(space.name(candidate)))
    return decide(prepared, verdicts, Verdict(None, lower, upper), seconds, closing_seconds)


@lru_cache(1 << 16)
def class_of(name: str) -> str | None:
    return class_key(family_code(name))
