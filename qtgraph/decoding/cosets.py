"""The logical cosets of a code's syndromes: their names, and their probabilities."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import Words, unpack
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.decoding.code_problem import CodeProblem
from qtgraph.decoding.pipeline import Method, combine
from qtgraph.decoding.pruned import PrunedSweeps
from qtgraph.runtime.limits import Cost
from qtgraph.sweep.tables import Bytes

_MOST_PRUNED_COSETS = 16


@dataclass(frozen=True, repr=False)
class Cosets:
    """The logical cosets of one syndrome, with their probabilities in floating point.

    Args:
        log_probabilities: For a representative of each coset, the natural logarithm of the sum of
            Pr(e) over the coset.
        approximate: Whether states were pruned. Then only the likeliest cosets found are listed,
            each sum is a lower bound, and the posteriors are shares among those listed.

    Examples:
        >>> import qtgraph as qt
        >>> cosets = qt.Decoder(qt.load("steane"), qt.Depolarizing(0.1)).cosets("000010")
        >>> len(cosets.probabilities), round(cosets.confidence, 4)
        (4, 0.8922)
    """

    log_probabilities: dict[str, float]
    approximate: bool = False

    def __repr__(self) -> str:
        return (
            f"<Cosets: {len(self.log_probabilities):,}{' (approximate)' * self.approximate}, "
            f"the likeliest with confidence {self.confidence:.6g}>"
        )

    @property
    def probabilities(self) -> dict[str, float]:
        """The sums themselves, not normalised. One below 1e-308 reads as 0."""
        return {word: math.exp(value) for word, value in self.log_probabilities.items()}

    @property
    def posteriors(self) -> dict[str, float]:
        """Each coset's probability given the syndrome."""
        total = np.logaddexp.reduce(list(self.log_probabilities.values()))
        return {word: math.exp(value - total) for word, value in self.log_probabilities.items()}

    @property
    def confidence(self) -> float:
        """The probability that the likeliest coset is the right one."""
        return max(self.posteriors.values(), default=0.0)


def list_cosets(problem: CodeProblem, method: Method, syndromes: ArrayLike) -> list[Cosets]:
    """Return the cosets of each shot: all of them, or the likeliest that a pruned sweep finds."""
    distinct, places = problem.distinct(syndromes)

    def spelt(answers: Words) -> list[str]:
        return spell_errors(unpack(answers, problem.answer_bits), problem.alphabet)

    cosets = []
    if isinstance(method, PrunedSweeps):
        found, name = method.classes(distinct, _MOST_PRUNED_COSETS), coset_namer(problem.code)
        problem.refuse(found.impossible[places])
        for masses, answers, _, approximate in zip(*found, strict=True):
            names = map(name, spelt(answers[masses > -math.inf]))
            cosets.append(
                Cosets(dict(zip(names, masses.tolist(), strict=False)), bool(approximate))
            )
    else:
        joint = problem.multigoal.joint
        entries = joint.goals * len(distinct)
        Cost(entries * (400 + joint.n), entries * 2000).require(
            f"There are 2^{len(joint.coset_rows)} cosets for each syndrome", ""
        )
        sums, logicals = problem.coset_sums(distinct, places), gf2.span(joint.coset_rows)
        for text, row in zip(spelt(combine(distinct, problem.answers)), sums.tolist(), strict=True):
            offset = pauli.parse(text, joint.alphabet)
            names = map(joint.spell, (offset ^ word for word in logicals))
            cosets.append(Cosets(dict(zip(names, row, strict=True))))
    return [cosets[place] for place in places]


def coset_namer(code: Code | ClassicalCode) -> Callable[[str], str]:
    """Return the function from an error to the representative by which decoders name its coset."""
    joint = code.joint("multigoal") if isinstance(code, Code) else code.classes

    def name(error: str) -> str:
        offset = code.error_with(code.syndrome(error))
        goal = joint.goal_of(pauli.parse(error, joint.alphabet) ^ offset) or 0
        return joint.spell(offset ^ joint.representative(goal))

    return name


def spell_errors(errors: Bytes, alphabet: str = pauli.PAULI) -> list[str]:
    """Write rows of [X|Z] as Pauli words, or rows of bits over the alphabet "01"."""
    if alphabet == pauli.PAULI:
        x_part, z_part = np.hsplit(errors, 2)
        errors = x_part + 2 * z_part
    return [row.tobytes().decode() for row in np.frombuffer(alphabet.encode(), np.uint8)[errors]]
