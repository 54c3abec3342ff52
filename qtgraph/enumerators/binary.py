"""A classical code's words and a model's fault sets, as counting jobs."""

from functools import cached_property

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.counting import plan_count
from qtgraph.enumerators.groups import Groups
from qtgraph.enumerators.transforms import macwilliams
from qtgraph.enumerators.trials import Trial, race, require_affordable
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Cost, cheapest
from qtgraph.runtime.output import File
from qtgraph.search.letters import LetterRows, letter_table, linear_image, weights_of
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare

# The generators of a longer model take seconds to find and to arrange.
_MOST_ELIMINATED = 2000


def groups_of(
    subject: CodeOrModel,
    max_weight: int | None = None,
    scheduler: str | None = None,
    checkpoint: File | None = None,
) -> Groups:
    """Return the counting jobs of any code or model."""
    prepared = prepare(subject)
    kind = Groups if isinstance(prepared.subject, Code) else BinaryGroups
    return kind(prepared, max_weight, scheduler, checkpoint)


class BinaryGroups(Groups):
    """Counts the words that violate no check, and those among them that flip no logical.

    Whole counts come from the dual where that is smaller, as it always is for a circuit.
    """

    @cached_property
    def names(self) -> tuple[str, ...]:
        subject = self.prepared.subject
        if not isinstance(subject, ClassicalCode):
            return "undetected", "harmless", "logical"
        return "code", *("harmless", "logical") * subject.has_logicals, "dual"

    def by_weight(self, of: str) -> tuple[int, ...]:
        if of not in self.names:
            raise InputError(f"Unknown group {of!r}. Choose from {', '.join(self.names)}.")
        if of == "logical":
            pairs = zip(self.by_weight(self.names[0]), self.by_weight("harmless"), strict=True)
            return tuple(words - harmless for words, harmless in pairs)
        if of not in self._counts:
            # Each of the n steps of the MacWilliams transform adds numbers of up to n bits.
            entries = self.n * self.weight
            Cost(entries // 2, entries * (200 + self.weight // 10)).require(
                f"The counts run up to weight {self.weight:,}", "Ask for fewer with --max-weight."
            )
            is_long = self.n > _MOST_ELIMINATED and not self.prepared.problem.has_joint
            is_sparse = is_long and self.weight < self.n and of in self._duals
            self._counts[of] = self._without_generators(of) if is_sparse else super().by_weight(of)
        return self._counts[of]

    def _without_generators(self, of: str) -> tuple[int, ...]:
        """List a long model's light fault sets, or else count the whole dual."""
        with self.prepared.budget.remainder():
            whole = plan_count(self.joint(self._duals[of]), "dual", reorder=False).cost
            leader = race([self._listing], self.weight, whole)
            best = cheapest([leader.cost(self.weight), whole])
            advice = "Ask for a lower weight, or raise the limits."
            require_affordable(best, f"No method reaches weight {self.weight}", advice)
        if best is whole:
            return macwilliams(self._all_weights(self._duals[of]), 2, self.weight + 1)
        words = leader.finish(self.weight)
        if of == "harmless":
            flips = linear_image(letter_table(self.prepared.problem.classes, 1), words)
            words = words[~flips.any(axis=1)]
        return tuple(np.bincount(weights_of(words), minlength=self.weight + 1).tolist())

    @cached_property
    def _listing(self) -> Trial[LetterRows]:
        from qtgraph.enumerators.word_lists import WordLists

        return WordLists(self.prepared).trials()[0]

    def size(self, of: str) -> int:
        if of == "logical":
            return self.size(self.names[0]) - self.size("harmless")
        rank = len(self._checks(of))
        return 1 << (rank if of.startswith("dual") else self.n - rank)

    def joint(self, of: str) -> JointCode:
        if of.startswith("dual"):
            return JointCode.from_rows(self.n, "01", self._checks(of))
        joint = self.prepared.problem.joint
        return joint.subgroup_code() if of == "harmless" else joint.single_goal()

    def _checks(self, of: str) -> list[int]:
        problem = self.prepared.problem
        logicals = problem.logical_rows if of.endswith("harmless") else ()
        return gf2.extend_basis((), [*problem.check_rows, *logicals])

    @cached_property
    def _counts(self) -> dict[str, tuple[int, ...]]:
        return {}

    @cached_property
    def _duals(self) -> dict[str, str]:
        if 2 * len(self._checks("dual")) < self.n:
            return {self.names[0]: "dual", "harmless": "dual of the harmless"}
        return {"dual": self.names[0]}

    def _source(self, joint: JointCode, of: str) -> Prepared:
        if of.startswith("dual"):
            return prepare(ClassicalCode.from_rows(self.n, gf2.nullspace(joint.rows, self.n)))
        return self.prepared
