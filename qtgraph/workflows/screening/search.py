"""The search of a family: its batches, its record in the catalog, and its result."""

import hashlib
import json
import logging
import math
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice

from qtgraph.codes.families.registry import family_code
from qtgraph.errors import InputError
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import task
from qtgraph.store.location import Db
from qtgraph.store.searches import save_search, search_state
from qtgraph.version import __version__
from qtgraph.workflows.screening.batches import Batch, Candidate, Question, Tally, class_of, examine
from qtgraph.workflows.screening.condition import Condition
from qtgraph.workflows.screening.found import Found, marked
from qtgraph.workflows.screening.screen import MAX_SECONDS, require_seconds
from qtgraph.workflows.screening.spaces import Space, spaces
from qtgraph.workflows.survey import run_survey

_SECONDS_BETWEEN_SAVES = 2.0
_MOST_GROUPS_NAMED = 12


@dataclass(frozen=True, repr=False)
class Search:
    """The result of `search_codes`.

    Args:
        codes: One code of each class that is proved to pass, by n, k and falling distance.
        undecided: The candidates whose time ran out before they were proved to pass or to fail.
        candidates: How many were judged. Of a complete list, those that the group's symmetries
            show to be equivalent count once.
        complete: Whether every code of the family was decided, so that no other one passes.
        statement: A sentence that says what was covered.

    Examples:
        >>> search_codes("bicycle", n=18, weight=6, where="d > 4")
        <Search: 0 found among 22 candidates, complete>
    """

    codes: tuple[Found, ...]
    undecided: tuple[Found, ...]
    candidates: int
    complete: bool
    statement: str

    def __repr__(self) -> str:
        rest = ", complete" * self.complete + f", {len(self.undecided):,} undecided" * bool(
            self.undecided
        )
        return f"<Search: {len(self.codes):,} found among {self.candidates:,} candidates{rest}>"


class SearchStopped(KeyboardInterrupt):
    """Ctrl-C during a search. It carries what was found by then."""

    def __init__(self, result: Search) -> None:
        super().__init__(repr(result))
        self.result = result


def search_codes(
    family: str,
    *,
    n: int | Iterable[int] = (),
    weight: int,
    where: str | None = None,
    best: str | None = None,
    candidates: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    groups: Sequence[str] = (),
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: Db | None = None,
) -> Search:
    """Screen the codes of a family that have k > 0: all of them, or random ones.

    Args:
        family: "bicycle", "two-block" or "lifted".
        n: The number of qubits, or several.
        weight: The weight of the checks.
        where: A condition on n, k and d.
        best: An expression. For each n and k, only the codes with its greatest value are kept.
        candidates: Draw this many at random. Without this or `seconds`, all are covered.
        seconds: Draw at random for this long on the clock.
        seed: Fixes the random candidates.
        groups: For "two-block", the groups, such as "S4xC3". By default, semidirect products.
        max_seconds: The predicted time that one question about one code may take, on one core.
        jobs: The number of worker processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        db: A catalog that keeps the search and its finds. The same search goes on from there.

    Returns:
        The finds, and what was covered.

    Raises:
        InputError: An argument is wrong, or the family has no code of this length.

    Examples:
        >>> found = search_codes("bicycle", n=30, weight=6, where="k = 4", best="d")
        >>> {one.distance for one in found.codes}, found.complete
        ({6}, True)
    """
    for limit in (max_seconds, seconds):
        require_seconds(1 if limit is None else limit)
    if candidates is not None and (seconds is not None or candidates < 1):
        raise InputError("Give either a number of candidates, of 1 or more, or a time.")
    if seed < 0:
        raise InputError(f"The seed must be 0 or more, not {seed}.")
    lengths = sorted(set(n)) if isinstance(n, Iterable) else [n]
    chosen = spaces(family, lengths, weight, [groups] if isinstance(groups, str) else groups)
    question = Question(Condition(where, best), weight, max_seconds)
    run = _Run(chosen, question, candidates, seconds, seed, db)
    run.resume()
    try:
        run.examine(jobs, scheduler)
    except KeyboardInterrupt:
        run.save()
        raise SearchStopped(run.result()) from None
    result = run.result()
    run.save()
    if db is not None and result.codes:
        codes, notes = [found.code for found in result.codes], {"search": run.key}
        store = partial(run_survey, parts=["distance", "class"], max_seconds=max_seconds)
        store(codes, db, notes=notes, jobs=jobs, scheduler=scheduler)
    return result


@dataclass
class _Run:
    spaces: list[Space]
    question: Question
    candidates: int | None
    seconds: float | None
    seed: int
    db: Db | None
    tally: Tally = field(default_factory=Tally)
    #: How many batches are in the tally.
    done: int = 0

    @property
    def _is_random(self) -> bool:
        return self.candidates is not None or self.seconds is not None

    @property
    def key(self) -> str:
        """A digest of all that the batches and their results depend on."""
        drawn = (self.candidates, self.seed) if self._is_random else ()
        text = repr((__version__, self.spaces, self.question, drawn))
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def _batches(self) -> Iterator[Batch]:
        """Yield the batches that are left, each with the records so far."""
        records, deadline = self.tally.records, time.time() + (self.seconds or math.inf)
        if not self._is_random:
            parts = ((space, index) for space in self.spaces for index in range(space.batches))
            for space, index in islice(parts, self.done, None):
                yield Batch([space], index, None, 0, dict(records))
            return
        # Heavier checks and longer codes take longer, so their batches are smaller.
        is_quick = self.question.weight <= 6 and self.spaces[-1].group.order <= 200
        size = 8192 if is_quick and self.spaces[0].family != "lifted" else 256
        for index in count(self.done):
            left = size if self.candidates is None else self.candidates - index * size
            if left <= 0 or time.time() >= deadline:
                return
            yield Batch(self.spaces, index, min(size, left), self.seed, dict(records), deadline)

    def examine(self, jobs: int | None, scheduler: str | None) -> None:
        tally, question = self.tally, self.question
        total = self.candidates if self._is_random else sum(s.batches for s in self.spaces)
        work = partial(examine, question)
        results = parallel_map(work, self._batches(), jobs=jobs, scheduler=scheduler)
        due, shown = time.monotonic() + _SECONDS_BETWEEN_SAVES, None
        with task("Searching", total and min(total, 1e300)) as advance, closing(results):
            advance(tally.candidates if self._is_random else self.done)
            for found in results:
                for candidate in found.kept.values():
                    question.keep(tally, candidate)
                self.done, tally.candidates = self.done + 1, tally.candidates + found.candidates
                advance(found.candidates if self._is_random else 1)
                if (began := time.monotonic()) > due:
                    self.save()
                    shown = self._show_best(shown)
                    # Saving takes at most a tenth of the time.
                    due = began + max(_SECONDS_BETWEEN_SAVES, 10 * (time.monotonic() - began))
        question.drop_beaten(tally)
        if question.condition.best is not None:
            names = [one.name for one in self._settled() if not one.code_class]
            keys = parallel_map(class_of, names, jobs=jobs, scheduler=scheduler)
            with task("Comparing the finds", len(names)) as advance, closing(keys):
                for name, key in zip(names, keys, strict=True):
                    tally.kept[name] = tally.kept[name]._replace(code_class=key)
                    advance(1)

    def _show_best(self, shown: Candidate | None) -> Candidate | None:
        top = max(self._settled(), key=lambda one: one.k * one.lower**2 / one.n, default=None)
        if top and top != shown:
            parameters = f"[[{top.n},{top.k},{'>=' * (top.lower < top.upper)}{top.lower}]]"
            logging.getLogger("qtgraph").info("Best k d^2/n so far: %s %s", parameters, top.name)
        return top

    def _settled(self) -> list[Candidate]:
        """The first find of each class."""
        firsts: dict[str, Candidate] = {}
        for one in filter(self.question.is_settled, self.tally.kept.values()):
            firsts.setdefault(one.code_class or one.name, one)
        return list(firsts.values())

    def _undecided(self) -> list[Candidate]:
        return [one for one in self.tally.kept.values() if not self.question.is_settled(one)]

    def _covered_all(self) -> bool:
        return not self._is_random and self.done == sum(space.batches for space in self.spaces)

    def result(self) -> Search:
        self.question.drop_beaten(self.tally)

        def finds(some: list[Candidate]) -> Iterator[Found]:
            for one in sorted(some, key=lambda one: (one.n, one.k, -one.lower)):
                yield Found(family_code(one.name), one.lower, one.upper, one.code_class)

        codes, undecided = (
            tuple(marked(finds(some), self.db)) for some in (self._settled(), self._undecided())
        )
        complete = self._covered_all() and not undecided
        return Search(codes, undecided, self.tally.candidates, complete, self._statement())

    def _statement(self) -> str:
        first, condition = self.spaces[0], self.question.condition
        lengths = sorted({space.n for space in self.spaces})
        listed = ", ".join(map(str, lengths))
        if len(lengths) > 3 and lengths == list(range(lengths[0], lengths[-1] + 1, 2)):
            listed = f"{lengths[0]}, {lengths[1]}, ..., {lengths[-1]}"
        names = ", ".join(space.group_name.removesuffix("xC1") for space in self.spaces)
        if first.family == "lifted":
            shapes = (f"{s.shape[0]} x {s.shape[1]} over {s.group_name}" for s in self.spaces)
            kind = f"LP(A, A*) for a matrix A of monomials, {' or '.join(shapes)}"
        else:
            if first.family == "bicycle":
                few = len(self.spaces) <= _MOST_GROUPS_NAMED
                names = "every group Z_l x Z_m of order n/2" + f" ({names})" * few
            kind = f"polynomials of {first.shape[0]} and {first.shape[1]} terms over {names}"
        scope = "All" if self._covered_all() else "Only some of the"
        if self._is_random:
            scope = f"Random (seed {self.seed})"
        asked = f"k > 0 and ({condition.where})" if condition.where else "k > 0"
        kept = f", with the greatest {condition.best} for each n and k" * bool(condition.best)
        return (
            f"{scope} {first.family} codes with n = {listed} and checks of weight "
            f"{self.question.weight}: {kind}. Kept: those with {asked}{kept}."
        )

    def save(self) -> None:
        self.question.drop_beaten(self.tally)
        if self.db is None:
            return
        undecided = len(self._undecided())
        save_search(
            self.db,
            self.key,
            statement=self._statement(),
            complete=self._covered_all() and not undecided,
            candidates=self.tally.candidates,
            undecided=undecided,
            found=len(self._settled()),
            state=json.dumps([self.done, self.tally.candidates, list(self.tally.kept.values())]),
        )

    def resume(self) -> None:
        if self.db is None:
            return
        if state := search_state(self.db, self.key):
            self.done, self.tally.candidates, kept = json.loads(state)
            for row in kept:
                self.question.keep(self.tally, Candidate(*row))
            note = "Going on from the %s candidates that the catalog holds."
            logging.getLogger("qtgraph").info(note, f"{self.tally.candidates:,}")
        # A catalog that cannot be written should say so before the work, not after it.
        self.save()
