"""A code or a model as every job takes it, with all that the job has learnt of it so far."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.circuits import Model, as_model, is_model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.css_split import css_form
from qtgraph.codes.fault_model import FaultModel
from qtgraph.codes.joint import JointCode
from qtgraph.codes.problem import Problem, as_word
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Budget, Cost
from qtgraph.search.interval import DistanceBounds

if TYPE_CHECKING:
    import stim

    from qtgraph.search.symmetry import Symmetry
    from qtgraph.trellis.order import Order
    from qtgraph.trellis.profile import Profile

CodeOrModel: TypeAlias = (
    "Code | ClassicalCode | stim.Circuit | stim.DetectorErrorModel | Model | Prepared"
)

_LETTERS = "XZY"
# Unasked, light checks are sought for this long, and in at least so many rounds if they are heavy.
_USUAL_NANOSECONDS, _FEWEST_ROUNDS, _MOST_ROUNDS = 20_000_000, 8, 40
_HEAVIEST_LIGHT_CHECK = 12


def prepare(subject: "CodeOrModel | Problem") -> "Prepared":
    """Return the prepared problem of a code or a model. One that is prepared stays as it is.

    >>> import qtgraph as qt
    >>> [(part.name, part.problem.n) for part in prepare(qt.load("xzzx:3")).parts]
    [('Z', 9), ('X', 9)]
    """
    if isinstance(subject, Prepared):
        return subject
    if isinstance(subject, Code | ClassicalCode | Problem):
        return Prepared(subject)
    if is_model(subject):
        return Prepared(as_model(subject))
    raise InputError(
        f"Expected a code, a stim.Circuit or a stim.DetectorErrorModel, not "
        f"{type(subject).__name__}. To read a code from a file or by name, use qtgraph.load."
    )


class Prepared:
    """Finds on demand, and keeps, what makes a problem cheaper. A restriction is one too.

    One job has one of these, so that its result never depends on the jobs before it.
    """

    def __init__(self, subject: Code | ClassicalCode | Model | Problem) -> None:
        self.subject = subject
        #: For a restriction: its name, such as "X" or "L3", and what it restricts.
        self.name = ""
        self.whole = self
        #: For a restriction to some letters: the letter of the whole at each position.
        self.letters: Sequence[int] | None = None
        #: For a restriction to one observable of a model: its number.
        self.observable: int | None = None
        self.budget = Budget()
        #: Good orders of the positions, the latest last.
        self.orders: list[Order] = []
        #: Checked symmetries of (C, C'), and checked maps onto other problems.
        self.symmetries: Sequence[Symmetry] = ()
        self.maps: dict[Prepared, Symmetry] = {}
        #: The interval that is proved for the distance, once a search has run.
        self.distance: DistanceBounds | None = None
        self._searches = self._rounds = 0
        self._searched: Problem | None = None
        self._compared: tuple[Problem, ...] = ()
        self._restrictions: dict[object, Prepared] = {}
        self._is_bare = False

    @property
    def code(self) -> Code:
        """The quantum code, for a job that takes nothing else."""
        return require_code(self.subject)

    @cached_property
    def faults(self) -> FaultModel:
        """A model's faults, which are the positions. A gauge detector's outcome is not one."""
        faults = as_model(self.subject).faults.without_gauges()
        return faults if self.observable is None else faults.restricted(self.observable)

    @cached_property
    def problem(self) -> Problem:
        """The checks and logical classes, as they were given."""
        subject = self.subject
        if self.letters is not None:
            problem = self.whole.problem.restricted(self.letters)
            return problem if isinstance(subject, Model) else problem.with_joint(problem.joint)
        if isinstance(subject, Code):
            return Problem.from_code(subject, bare=self._is_bare)
        if isinstance(subject, ClassicalCode):
            return Problem.from_classical(subject)
        return Problem.from_model(self.faults) if isinstance(subject, Model) else subject

    @cached_property
    def sparse(self) -> Problem:
        """The same (C, C'), with the lightest checks and stabilizers found so far."""
        return self.problem

    @cached_property
    def parts(self) -> Sequence["Prepared"]:
        """The Z half and the X half of a CSS code, also if its letters are renamed; else itself."""
        if self.letters is not None or not isinstance(self.subject, Code):
            return [self]
        if not (form := css_form(self.subject)):
            return [self]
        halves = [self._restriction(form.zs, "Z"), self._restriction(form.xs, "X")]
        for half in halves:
            half.problem = Problem.from_code(form.code, f"I{half.name}", self._is_bare)
        return halves

    @cached_property
    def bare(self) -> "Prepared":
        """The operators that commute with the whole gauge group, which hold the stabilizers."""
        if self.code.gauge_rows == self.code.stabilizer_rows:
            return self
        bare = Prepared(self.subject)
        bare._is_bare, bare.budget = True, self.budget
        return bare

    @property
    def names(self) -> list[str]:
        """What `only` takes, apart from the Y of a CSS code."""
        subject = self.subject
        if isinstance(subject, Code):
            return ["X", "Z"] if subject.is_css else ["X", "Y", "Z"]
        if isinstance(subject, ClassicalCode):
            return [f"L{index}" for index in range(len(subject.given_logicals or ()))]
        return [f"L{index}" for index in range(as_model(subject).faults.observables)]

    def only(self, name: str | None) -> "Prepared":
        """Restrict a code to the letter X, Y or Z, or a model to one observable, such as L3."""
        if name is None:
            return self
        subject, name = self.subject, str(name).upper()
        if isinstance(subject, Code) and name in tuple(_LETTERS):
            return self.restricted(range(_LETTERS.index(name), 3 * subject.n, 3), name)
        if name not in (names := self.names):
            if not names:
                raise InputError(f"There is no {name} to choose, as no logical is declared.")
            ends = dict.fromkeys((names[0], names[-1]))
            known = "X, Y or Z" if isinstance(subject, Code) else " to ".join(ends)
            raise InputError(f"There is no {name} here. Choose {known}.")
        if name not in self._restrictions:
            index = int(name[1:])
            if isinstance(subject, ClassicalCode):
                logicals = subject.logical_rows[index : index + 1]
                subject = subject.from_rows(subject.n, subject.rows, logicals, subject.name)
            part = self._restrictions[name] = Prepared(subject)
            part.name, part.whole, part.observable, part.budget = name, self, index, self.budget
        return self._restrictions[name]

    def restricted(self, letters: Sequence[int], name: str = "") -> "Prepared":
        """Return the binary problem whose positions are these letters, numbered as in `Problem`."""
        halves = (half for half in self.parts if half.letters is not None)
        same = next((half for half in halves if [*(half.letters or ())] == [*letters]), None)
        return same or self._restriction(letters, name)

    def _restriction(self, letters: Sequence[int], name: str) -> "Prepared":
        if (key := tuple(letters)) not in self._restrictions:
            part = self._restrictions[key] = Prepared(self.subject)
            part.name, part.whole, part.letters, part.budget = name, self, letters, self.budget
            part.orders = self.orders
        return self._restrictions[key]

    def lift(self, word: int) -> int:
        """Return a word of a restriction as a word of the whole."""
        if self.letters is None:
            return word
        letters = [self.letters[place] for place in gf2.set_bits(word)]
        if isinstance(self.subject, Code) and self.whole.letters is None:
            return pauli.word_of(letters)
        return self.whole.lift(self.whole.problem.word_of(letters))

    def part_of(self, word: int) -> int:
        """Return a word of the whole as one of this restriction, without the other half's part."""
        if self.letters is None:
            return word
        others = (half.letters or () for half in self.whole.parts if half is not self)
        dropped = set().union(*others) if self in self.whole.parts else set()
        qubits = (letter // 3 for letter in pauli.letters_of(word) if letter not in dropped)
        return as_word([*qubits])

    def order(self, joint: JointCode, cost: "Callable[[Profile], Cost]") -> "tuple[Order, Profile]":
        """Return a good order for a job on one of the code's trellises, and keep it for others."""
        from qtgraph.trellis.order import good_order

        order, sizes = good_order(joint, cost, self.orders)
        if order not in self.orders and order != tuple(range(joint.n)):
            self.orders.append(order)
        return order, sizes

    def lightening_nanoseconds(self, rounds: int) -> int:
        """Predict the time of `lighten`."""
        from qtgraph.search.light_checks import light_checks_nanoseconds

        return light_checks_nanoseconds(self.sparse, rounds) if rounds > self._rounds else 0

    def lighten(self, rounds: int | None = None) -> Problem:
        """Look for lighter checks, unless a search of so many rounds is done. Return `sparse`.

        By default the search is brief. A model keeps its own checks.
        """
        from qtgraph.search.light_checks import round_nanoseconds, with_light_checks

        if rounds is None:
            each = round_nanoseconds(self.sparse)
            rounds = min(_USUAL_NANOSECONDS // each, _MOST_ROUNDS)
            if max(map(len, self.sparse.check_bits), default=0) > _HEAVIEST_LIGHT_CHECK:
                rounds = max(rounds, int(min(_FEWEST_ROUNDS, self.budget.left / 4 / each)))
        if rounds > self._rounds and not isinstance(self.subject, Model):
            self._searches, self._rounds = self._searches + 1, rounds
            self.sparse = with_light_checks(self.sparse, rounds, self._searches)
        return self.sparse

    def symmetry_nanoseconds(self) -> int:
        """Predict the time of `find_symmetries`."""
        from qtgraph.search.symmetry import symmetry_nanoseconds

        return 0 if self._searched is self.sparse else symmetry_nanoseconds(self.sparse)

    def find_symmetries(self) -> "Sequence[Symmetry]":
        """Add the symmetries that the present checks show, and return all that are known."""
        from qtgraph.search.symmetry import find_symmetries

        if self._searched is not self.sparse:
            # The symmetries found before still hold, as only the generators have changed.
            if new := [s for s in find_symmetries(self.sparse) if s not in self.symmetries]:
                self.symmetries = [*self.symmetries, *new]
            self._searched = self.sparse
        return self.symmetries

    def find_map(self, other: "Prepared") -> "Symmetry | None":
        """Look for a map of this problem onto another, such as an exchange of X and Z."""
        from qtgraph.search.symmetry import find_isomorphism

        if other not in self.maps and self._compared != (self.sparse, other.sparse):
            if image := find_isomorphism(self.sparse, other.sparse):
                self.maps[other] = image
            self._compared = self.sparse, other.sparse
        return self.maps.get(other)
