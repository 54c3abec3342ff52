"""What the methods for the distance have in common: the bounds they share, and their protocol.

Work is counted in predicted nanoseconds on one core: steps done, times a constant. No method reads
a clock, so a search with a budget of work gives the same result on every machine.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from qtgraph.codes.problem import Problem
from qtgraph.errors import InputError
from qtgraph.runtime.workers import Workers
from qtgraph.search.interval import Witness
from qtgraph.search.prepared import Prepared, prepare
from qtgraph.search.symmetry import Symmetry

#: The name under which a bound stands that needs no proof, such as "at least 1".
TRIVIAL = "trivial"


@dataclass(frozen=True)
class Settings:
    """What the caller chose for a whole search, including its sub-searches."""

    #: If set, only this method may prove lower bounds.
    only: str | None = None
    #: Methods that may not be used.
    exclude: frozenset[str] = frozenset()
    #: A Dask cluster, for the methods that can split their work.
    workers: Workers | None = None
    #: Whether the result must be the same on any number of threads.
    repeatable: bool = False


class Bounds:
    """What is known of one problem's distance. Every method reads it and adds to it."""

    def __init__(self, subject: Prepared | Problem, settings: Settings) -> None:
        self.prepared, self.settings = prepare(subject), settings
        self.problem = problem = self.prepared.problem
        #: No logical word is lighter than this, as the method `proved_by` showed.
        self.lower, self.proved_by = 1, TRIVIAL
        #: The lightest logical word found, and its weight. They are 0 and n + 1 until there is one.
        self.witness, self.upper = 0, problem.n + 1
        #: Words of this weight or more are of no interest: the other half of a CSS code has one.
        self.ceiling = problem.n + 1
        #: The best order of the positions found so far, and the width of the trellis in it.
        self.order: Sequence[int] = range(problem.n)
        self.width: int | None = None

    @property
    def sparse(self) -> Problem:
        """The same (C, C') with the lightest checks found so far."""
        return self.prepared.sparse

    @property
    def symmetries(self) -> Sequence[Symmetry]:
        return self.prepared.symmetries

    @property
    def target(self) -> int:
        """The lower bound that settles the problem."""
        return min(self.upper, self.ceiling)

    def offer(self, word: int) -> None:
        """Take a logical word as the witness, if it is the lightest so far. The word is checked."""
        if (weight := self.problem.weight(word)) < self.upper:
            if not self.problem.is_logical(word):
                raise AssertionError("A search returned a word that is not a logical operator.")
            self.witness, self.upper = word, weight
            self._check()

    def prove(self, lower: int, method: str) -> None:
        """Record that no logical word is lighter than `lower`."""
        if lower > self.lower:
            self.lower, self.proved_by = lower, method
            self._check()

    def _check(self) -> None:
        if self.witness and self.lower > self.upper:
            raise ContradictionError(
                f"A logical operator of weight {self.upper} contradicts the lower bound "
                f"{self.lower}, which came from the method '{self.proved_by}'."
            )


class ContradictionError(AssertionError):
    """A checked witness is lighter than a lower bound, so that bound is wrong."""


class NoLogicalError(InputError):
    """No word is logical, so there is no distance."""


class Method(ABC):
    """One way to narrow the bounds of one problem, a step at a time.

    The constructor must cost nearly nothing, as it runs for every tiny code. Preparation is a step
    like any other: until it is done, `forecast` returns its cost.
    """

    name: ClassVar[str]
    #: False for a method that only finds words. It gets a share of the work, whatever it forecasts.
    proves: ClassVar[bool] = True

    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.problem = bounds, bounds.problem

    @abstractmethod
    def forecast(self, lower: int) -> float:
        """Predict the work still needed to prove this lower bound, or to find a lighter word.

        It is infinite if the method cannot do that, or would pass the memory limit. A method that
        only finds words returns the cost of its shortest useful step. This must be quick.
        """

    @abstractmethod
    def advance(self, work: float) -> float:
        """Do about this much work, tell `self.bounds` what was learnt, and return the work done.

        A step that cannot be divided may be longer. It must then report to `runtime.progress.task`
        several times a second, since that is where a deadline interrupts it.
        """

    def state(self) -> Any:
        """Return the unfinished work that a checkpoint should keep, as JSON data."""
        return None

    def restore(self, state: Any) -> None:
        """Continue from what `state` returned for the same problem."""
        return


#: A method's class, or any function that sets a method up for one problem.
MethodFactory = Callable[[Bounds], Method]


@dataclass(frozen=True)
class Job:
    """A code or a model, as the scheduler takes it. Its distance is the least of its problems'."""

    problems: Sequence[Prepared | Problem]
    #: For each problem, a logical word to start from.
    words: Sequence[int]
    #: Turns a word of a problem into the witness that users see.
    spell: Callable[[Problem, int], Witness]
    #: Methods for this kind of input, besides those in the registry.
    methods: Sequence[MethodFactory] = ()
