"""A code under noise as a decoding problem, with its trellises in good qubit orders."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import Words, as_words
from qtgraph.algebra.scalars import Scalar
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
from qtgraph.codes.problem import Problem
from qtgraph.decoding.pipeline import CosetTrellis, Method, NoisyProblem, SweepCost, combine
from qtgraph.decoding.registry import TRY_PRUNED, decoder_options, require_code_decoder
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import DML, NDML
from qtgraph.noise import Noise, bit_flips, require_noise
from qtgraph.search.prepared import CodeOrModel, prepare
from qtgraph.sweep.check_graph import Layout
from qtgraph.sweep.sums import sums_cost
from qtgraph.sweep.tables import Bytes, Floats, Integers
from qtgraph.sweep.viterbi import likeliest_paths, viterbi_cost
from qtgraph.sweep.weighted import WeightedTrellis
from qtgraph.trellis.order import Order, good_order
from qtgraph.trellis.profile import profile

#: The order decides which of several tied paths Viterbi's algorithm meets first. So its order is
#: planned for this many shots, whatever the size of the batch.
VITERBI_SHOTS = 256
# A batch this many times larger than any before it is worth a longer search for an order.
_GROWTH = 8

# Checks heavier than this may hide lighter ones.
_LIGHT = 8


class CodeProblem(NoisyProblem):
    """The syndromes are those of the code's checks. The answers are errors: [X|Z], or bits."""

    impossible = "This syndrome has probability zero under this noise."

    def __init__(self, subject: CodeOrModel, noise: Noise) -> None:
        if require_noise(noise).is_symbolic:
            raise InputError(
                "A decoder needs numbers for its noise. For polynomials, use coset_probabilities."
            )
        self._prepared = prepare(subject)
        if isinstance(code := self._prepared.subject, ClassicalCode):
            self.alphabet, self.check_name, noise = "01", "check", bit_flips(noise, code.n)
        else:
            self.alphabet, self.check_name = pauli.PAULI, "stabilizer generator"
            code = self._prepared.code
        self.code: Code | ClassicalCode = code
        self.channels = [channel[: len(self.alphabet)] for channel in noise.channels(code.n)]
        self.syndrome_bits = len(code.check_rows)
        self.answer_bits = code.n * pauli.letter_bits(self.alphabet)
        self.orders = [*self._prepared.orders]
        planes = range(0, self.answer_bits, code.n)
        self.answer_columns = [(qubit + plane,) for qubit in range(code.n) for plane in planes]
        self.log_channels = np.array([[_log(p) for p in c] for c in self.channels])
        errors, relations = code.syndrome_solver
        self._answers = xz_vectors(errors, code.n, self.alphabet)
        self.relations = as_words(gf2.transpose(relations, len(errors)), len(relations))

    @property
    def answers(self) -> Words:
        return self._answers

    @cached_property
    def problem(self) -> Problem:
        checks, classes = self._flips(self.code.check_rows), self._flips(self.code.logical_rows)
        columns = [tuple(gf2.set_bits(column)) for column in checks]
        return Problem(self.alphabet, columns, classes, self.syndrome_bits)

    def _flips(self, words: Sequence[int]) -> list[int]:
        """Return, for each bit of an error, which of the words measure it."""
        if self.alphabet == pauli.PAULI:
            words = [pauli.swap_xz(word, self.code.n) for word in words]
        return gf2.transpose(words, self.answer_bits)

    def tests(self, words: Sequence[int]) -> Words:
        """Return the same for each bit of an answer."""
        return as_words(self._flips(words), len(words))[np.argsort(np.ravel(self.answer_columns))]

    @cached_property
    def multigoal(self) -> "CodeTrellis":
        return self.trellis("multigoal", sums_cost)

    @cached_property
    def _single_goal(self) -> "CodeTrellis":
        return self.trellis("normalizer", viterbi_cost)

    @cached_property
    def _harm(self) -> Words:
        return self.tests(self.code.check_rows + self.code.logical_rows)

    @property
    def is_degenerate(self) -> bool:
        """Whether a logical class may hold several errors. Without logicals, it does not."""
        return isinstance(self.code, Code) or self.code.has_logicals

    def method(self, name: str, keep: int | None = None) -> Method:
        require_code_decoder(self.code, name)
        decoder_options(name, keep)
        return super().method(NDML if name == DML and not self.is_degenerate else name, keep)

    def likeliest(self, syndromes: Words, seeds: Words | None) -> tuple[Words, Floats]:
        return self._single_goal.likeliest(combine(syndromes, self.answers), seeds)

    def is_harmful(self, differences: Words) -> NDArray[np.bool_]:
        return super().is_harmful(combine(differences, self._harm))

    def lightened(self) -> tuple[Problem, Words | None]:
        given = self.problem
        if max(map(given.weight, given.check_rows), default=0) <= _LIGHT:
            return given, None
        light = self._prepared.lighten()
        flips = as_words(gf2.transpose(light.check_rows, len(given.columns)), light.check_count)
        errors = as_words(self.code.syndrome_solver[0], len(given.columns))
        return replace(light, classes=given.classes), combine(errors, flips)

    def is_narrow(self, order: Integers, layout: Layout, width: int) -> bool:
        joint = self.code.joint("multigoal")
        if len(joint.coset_rows) > width:
            return False
        return any(profile(one).width <= width for one in (joint, joint.permuted(order.tolist())))

    def contradiction(self, syndrome: Bytes) -> str:
        try:
            self.code.error_with(syndrome.tolist())
        except InputError as error:
            return str(error)
        return self.impossible

    def trellis(self, kind: str, cost: SweepCost, subgroup: bool = False) -> "CodeTrellis":
        """Return the trellis of one kind, or that of its subgroup. A binary one has marginals."""
        joint, weights = self.code.joint(kind), self.log_channels
        if isinstance(self.code, ClassicalCode):
            joint = self.code.classes if kind == "multigoal" else joint
        elif joint.bits == 1:
            unseen, seen = ([0, 1], [2, 3]) if joint.alphabet == "IZ" else ([0, 2], [1, 3])
            weights = np.logaddexp.reduce(weights[:, [unseen, seen]], axis=2)
        joint = joint.subgroup_code() if subgroup else joint
        return CodeTrellis(self, kind, joint, weights, cost)


class CodeTrellis(CosetTrellis):
    """A trellis whose qubit order is searched again when the batches grow."""

    #: What to say after a refusal.
    advice = TRY_PRUNED

    def __init__(
        self, problem: CodeProblem, kind: str, joint: JointCode, weights: Floats, cost: SweepCost
    ) -> None:
        self.kind, self.joint, self.order = kind, joint, Order()
        self.logicals = xz_vectors(joint.coset_rows, joint.n, joint.alphabet)
        self._problem, self._log_weights, self._cost, self._planned = problem, weights, cost, 0

    def prepared(self, count: int) -> tuple[WeightedTrellis, Words]:
        if not self.order or count > _GROWTH * self._planned:
            self._planned = max(count, _GROWTH)
            known = [*self._problem.orders, self.order]
            order, sizes = good_order(self.joint, lambda p: self._cost(p, self._planned), known)
            cost, goal_bits = self._cost(sizes, count), len(self.joint.coset_rows)
            subject = f"The {self.kind} trellis has 2^{sizes.width} states"
            if 2 * goal_bits > sizes.width:
                cost.require(
                    f"{subject} and 2^{goal_bits} goals",
                    f"The ndml decoder needs only one goal. {TRY_PRUNED}",
                )
            cost.require(f"{subject} in the best order found", self.advice)
            if order != self.order:
                self._arrange(order)
        return self._trellis, self._causes

    def likeliest(self, errors: Words, seeds: Words | None = None) -> tuple[Words, Floats]:
        """Return the likeliest multiple of each error by a word of the trellis, and its log."""
        trellis, _ = self.prepared(VITERBI_SHOTS)
        words, scores = likeliest_paths(trellis, combine(errors, self._inward), seeds)
        return combine(words, self._outward), scores

    def _arrange(self, order: Order) -> None:
        """Build the trellis, and the linear maps between its words and errors [X|Z]."""
        joint, n = self.joint, self.joint.n
        planes: Sequence[int] = {pauli.PAULI: [0, n], "IZ": [n]}.get(joint.alphabet, [0])
        width = self._problem.answer_bits
        columns = [plane + qubit for qubit in order for plane in planes]
        inward = {column: 1 << bit for bit, column in enumerate(columns)}
        self._trellis = WeightedTrellis.of(joint.permuted(order), self._log_weights[list(order)])
        self._inward = as_words([inward.get(column, 0) for column in range(width)], len(columns))
        self._outward = as_words([1 << column for column in columns], width)
        self._causes, self.order = combine(self._problem.answers, self._inward), order


def xz_vectors(words: Sequence[int], n: int, alphabet: str = pauli.PAULI) -> Words:
    """Turn words into packed vectors: [X|Z] of 2n bits, or the n bits of a classical code."""
    if alphabet == "01":
        return as_words(words, n)
    if alphabet != pauli.PAULI:
        return as_words([word << n * (alphabet == "IZ") for word in words], 2 * n)
    return as_words([x | z << n for x, z in (pauli.split(word, n) for word in words)], 2 * n)


def _log(probability: Scalar) -> float:
    """Take the logarithm of the exact value, so that a rational below 1e-308 is not lost."""
    exact = Fraction(probability)
    if exact > 1e-300:
        return math.log(exact)
    return math.log(exact.numerator) - math.log(exact.denominator) if exact > 0 else -math.inf
