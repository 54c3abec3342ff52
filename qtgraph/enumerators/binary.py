"""A classical code's words and a model's fault sets, as counting jobs."""

from functools import cached_property

from qtgraph.algebra import gf2
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.groups import Groups
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.output import File
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare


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
            self._counts[of] = super().by_weight(of)
        return self._counts[of]

    def size(self, of: str) -> int:
        if of == "logical":
            return self.size(self.names[0]) - self.size("harmless")
        rank = len(self._checks(of))
        return 1 << (rank if of.startswith("dual") else self.n - rank)

    def joint(self, of: str) -> JointCode:
        if of.startswith("dual"):
            return JointCode.from_rows(self.n, "01", self._checks(of))
        if not self.prepared.problem.has_joint:
            Cost(self.n**2 // 2, 20 * self.n**2).require(f"The model has {self.n:,} faults", "")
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
