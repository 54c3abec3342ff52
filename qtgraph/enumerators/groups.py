"""A code's groups and cosets as counting jobs, which share what they can."""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import index
from typing import TYPE_CHECKING

from qtgraph.algebra import pauli
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.counting import ALONE, Count, WrongCountError, plan_count
from qtgraph.enumerators.gray_code import listing_cost
from qtgraph.enumerators.transforms import contradiction, macwilliams, shadow
from qtgraph.enumerators.trials import UNKNOWN, Trial
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Cost, cheapest
from qtgraph.runtime.output import File
from qtgraph.runtime.pieces import Sharing
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.sweep.count import WEIGHT

if TYPE_CHECKING:
    from qtgraph.enumerators.low_weight import LowWeightCount
    from qtgraph.enumerators.word_lists import LightWords

GROUPS = ("stabilizer", "normalizer", "gauge", "x", "z", "normalizer-x", "normalizer-z")
_GAUGE_HALVES = ("gauge-x", "gauge-z")

#: Up to a weight, a code with more cosets than this lists only those that have a word so light.
MOST_EMPTY_COSETS = 4**7

_DUALS = {"normalizer": "stabilizer", "normalizer-x": "z", "normalizer-z": "x"}
# A count that takes less than this is not worth setting up a search for.
_QUICK_NANOSECONDS = 100_000_000
# The first terms that test a whole count take a twentieth of its time, and at most this.
_LONGEST_TEST_NANOSECONDS = 1_000_000_000


class Groups:
    """Counts the words of a code's groups, of all weights or up to `max_weight`."""

    def __init__(
        self,
        subject: CodeOrModel,
        max_weight: int | None = None,
        scheduler: str | None = None,
        checkpoint: File | None = None,
    ) -> None:
        self.prepared = prepare(subject)
        code = self.prepared.subject
        self.n = code.n if isinstance(code, Code) else self.prepared.problem.n
        try:
            wanted = self.n if max_weight is None else index(max_weight)
        except TypeError:
            raise InputError(
                f"The maximum weight must be an integer, not {max_weight!r}."
            ) from None
        if wanted < 0:
            raise InputError(f"The maximum weight must be 0 or more, not {max_weight}.")
        self.weight = min(self.n, wanted)
        self._whole: dict[str, tuple[int, ...]] = {}
        self._sharing = ALONE
        if scheduler is not None or checkpoint is not None:
            if self.weight < self.n:
                raise InputError(
                    "--scheduler and --checkpoint are for whole enumerators. Leave them out, or "
                    "leave out --max-weight."
                )
            name = code.fingerprint if isinstance(code, Code) else self.prepared.problem.digest
            self._sharing = Sharing(scheduler, checkpoint, name)

    @property
    def code(self) -> Code:
        return self.prepared.code

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What `by_weight` takes. The first is the default."""
        return GROUPS

    def size(self, of: str) -> int:
        """Return the number of words of any weight."""
        return 1 << len(self.joint(of).rows)

    def joint(self, of: str) -> JointCode:
        """Return one of the `GROUPS`, or the X or the Z half of the gauge group."""
        code = self.code
        if of in ("stabilizer", "normalizer"):
            return code.joint(of)
        if of == "gauge":
            return code.joint("multigoal").subgroup_code()
        if of not in GROUPS + _GAUGE_HALVES:
            raise InputError(f"Unknown group {of!r}. Choose from {', '.join(GROUPS)}.")
        if not code.is_css:
            raise InputError("Only a CSS code has X and Z enumerators, and this code is not CSS.")
        # The trellis named for the X checks carries the words of Z.
        kind = "css-z" if of.endswith("x") else "css-x"
        if of in _DUALS:
            return code.joint(kind).single_goal()
        if of in _GAUGE_HALVES:
            return code.joint(kind).subgroup_code()
        return type(code).from_rows(code.n, code.stabilizer_rows).joint(kind).subgroup_code()

    def by_weight(self, of: str) -> tuple[int, ...]:
        """Return the counts of a group, from weight 0."""
        length = self.weight + 1
        if of in self._duals:
            letters = len(self.joint(self._duals[of]).alphabet)
            return self._from_dual(of, lambda counts: macwilliams(counts, letters, length))
        if self.weight == self.n:
            return self._all_weights(of)
        return tuple((self._count(self.joint(of), of, length) or {})[0])

    def shadow(self) -> tuple[int, ...]:
        """Return the counts of the shadow, a coset of N, from weight 0."""
        code = self.code
        offset = code.error_with([pauli.weight(row, code.n) & 1 for row in code.check_rows])
        return self._from_dual("normalizer", shadow, offset)

    def by_letters(self, of: str) -> dict[tuple[int, int, int], int]:
        """Return the counts of a group by its numbers of X, Y and Z."""
        joint = self.joint(of)
        if joint.bits == 1:
            x_only = joint.alphabet == "IX"
            weights = enumerate(self.by_weight(of))
            return {(w, 0, 0) if x_only else (0, 0, w): count for w, count in weights if count}
        counts = self._count(joint, of, (self.weight + 1) ** 3, self.letter_shifts)
        return self.read_letters((counts or {})[0])

    @property
    def letter_shifts(self) -> tuple[int, ...]:
        """Shifts whose sum has the digits (weight, X, Y). A cut at a weight is a cut at a sum."""
        radix = self.weight + 1
        return 0, radix**2 + radix, radix**2, radix**2 + 1

    def read_letters(self, counts: Sequence[int]) -> dict[tuple[int, int, int], int]:
        """Turn counts by the sum of `letter_shifts` into counts by the numbers of X, Y and Z."""
        radix, found = self.weight + 1, {}
        for exponent, count in enumerate(counts):
            if count:
                weight, x, y = exponent // radix**2, exponent // radix % radix, exponent % radix
                found[x, y, weight - x - y] = count
        return found

    @property
    def with_cosets(self) -> Code | ClassicalCode:
        """The code, for a job that a model cannot serve."""
        if not isinstance(self.prepared.subject, Code | ClassicalCode):
            raise InputError("Cosets are counted for codes, not for circuits or models.")
        return self.prepared.subject

    def by_coset(self, offset: int) -> dict[str, tuple[int, ...]]:
        """Return the counts of each logical coset with the syndrome of `offset`."""
        joint, length = self.with_cosets.joint("multigoal"), self.weight + 1
        counts = self._count(joint, "multigoal", length, offset=offset) or {}
        goals = range(joint.goals) if joint.goals <= MOST_EMPTY_COSETS else sorted(counts)
        return {
            joint.spell(offset ^ joint.representative(goal)): tuple(counts.get(goal, [0] * length))
            for goal in goals
        }

    def job(
        self, joint: JointCode, of: str, shifts: Sequence[int] = WEIGHT, offset: int = 0
    ) -> "LowWeightCount":
        """Return the request to count a group's light words, with the checks to search along."""
        from qtgraph.enumerators.low_weight import LowWeightCount

        return LowWeightCount(joint, of, self._source(joint, of), self._lists, shifts, offset)

    def _source(self, joint: JointCode, of: str) -> Prepared:
        # Stabilizers commute with the whole gauge group, whose generators are often lighter.
        source = self.prepared.bare if of in _DUALS.values() else self.prepared
        return source.only(joint.alphabet[1]) if joint.bits == 1 else source

    @cached_property
    def _duals(self) -> dict[str, str]:
        """For each group that is larger than its dual, that dual."""
        return _DUALS

    @cached_property
    def _lists(self) -> "LightWords":
        from qtgraph.enumerators.word_lists import LightWords

        return LightWords()

    def _from_dual(
        self, of: str, transform: Callable[[Sequence[int]], tuple[int, ...]], offset: int = 0
    ) -> tuple[int, ...]:
        """Count a coset of a normalizer, or transform all weights of its smaller dual group."""
        length = self.weight + 1
        if self.weight < self.n:
            rival = listing_cost(self.joint(self._duals[of]))
            counts = self._count(self.joint(of), of, length, offset=offset, rival=rival)
            if counts is not None:
                return tuple(counts.get(0, [0] * length))
        return transform(self._all_weights(self._duals[of]))[:length]

    def _all_weights(self, of: str) -> tuple[int, ...]:
        if of not in self._whole:
            joint = self.joint(of)
            plan = plan_count(joint, of, prepared=self.prepared, sharing=self._sharing)
            counts = tuple(plan.run()[0])
            if not plan.is_direct:
                self._test(joint, of, counts, plan.cost.nanoseconds // 20)
            self._whole[of] = counts
        return self._whole[of]

    def _test(self, joint: JointCode, of: str, counts: Sequence[int], nanoseconds: int) -> None:
        """Hold counts against the identities, and against first terms that a search finds."""
        from qtgraph.enumerators.low_weight import furthest

        broken = contradiction(counts, len(joint.rows), len(joint.alphabet), of == "stabilizer")
        allowed = min(nanoseconds, _LONGEST_TEST_NANOSECONDS)
        weight, (first,) = furthest([self.job(joint, of)], allowed, self.n)
        if broken or [*first[0], *[0] * weight][: weight + 1] != [*counts[: weight + 1]]:
            raise WrongCountError(of, broken or "its first terms")

    def _count(
        self,
        joint: JointCode,
        of: str,
        length: int,
        shifts: Sequence[int] = WEIGHT,
        offset: int = 0,
        rival: Cost = UNKNOWN,
    ) -> dict[int, list[int]] | None:
        """Return the counts of each coset that has a word so light, or None if `rival` is less."""
        whole = self.weight == joint.n
        given = plan_count(
            joint,
            of,
            shifts=shifts,
            length=length,
            offset=offset,
            reorder=whole,
            prepared=self.prepared,
            sharing=self._sharing,
        )
        best = cheapest([given.cost, rival])
        plan: Count | Trial[dict[int, list[int]]] | None = given
        if not whole and not is_quick(best):
            plan = self.job(joint, of, shifts, offset).plan(self.weight, length, rival)
        elif best is rival and rival.fits:
            plan = None
        if isinstance(plan, Count):
            return {goal: row for goal, row in enumerate(plan.run()) if any(row)}
        if plan is None:
            return None
        return {g: (row + [0] * length)[:length] for g, row in plan.finish(self.weight).items()}


def is_quick(cost: Cost) -> bool:
    return cost.fits and cost.nanoseconds < _QUICK_NANOSECONDS
