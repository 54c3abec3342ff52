"""The exact decoders, which sweep a whole trellis."""

from collections.abc import Sequence

import numpy as np

from qtgraph.algebra.limbs import Words, pack
from qtgraph.decoding.pipeline import Choices, CosetTrellis, NoisyProblem, combine
from qtgraph.sweep.viterbi import TIE


class LikeliestCoset:
    """Degenerate maximum likelihood: the sum-product algorithm on the multi-goal trellis."""

    approximate = False

    def __init__(self, problem: NoisyProblem, parts: Sequence[CosetTrellis] = ()) -> None:
        self.problem, self.parts = problem, parts or [problem.multigoal]
        for part in self.parts:
            part.prepared(1)

    def choose(self, syndromes: Words, rng: np.random.Generator | None) -> Choices:
        count = len(syndromes)
        answers, impossible = combine(syndromes, self.problem.answers), np.zeros(count, bool)
        confidence = np.ones(count)
        for part in self.parts:
            draws = rng.random(count) if rng else np.zeros(count)
            for chunk, sums in part.log_sums(syndromes):
                best = sums.max(axis=1, keepdims=True)
                ranks = (sums >= best - TIE * (1 - best)).cumsum(axis=1)
                goals = (ranks > (draws[chunk] * ranks[:, -1]).astype(int)[:, None]).argmax(axis=1)
                answers[chunk] ^= combine(goals.astype(np.uint64)[:, None], part.logicals)
                impossible[chunk] |= np.isinf(best[:, 0])
                with np.errstate(invalid="ignore"):
                    confidence[chunk] /= np.exp(sums - best).sum(axis=1)
        return Choices.exact(answers, impossible, confidence)


class LikeliestError:
    """Non-degenerate maximum likelihood: Viterbi's algorithm on the trellis with one goal."""

    approximate = False

    def __init__(self, problem: NoisyProblem) -> None:
        self.problem = problem
        # A trellis that is too large is refused now.
        problem.likeliest(pack(np.zeros((0, problem.syndrome_bits), np.uint8)), None)

    def choose(self, syndromes: Words, rng: np.random.Generator | None) -> Choices:
        seeds = rng.integers(0, 2**64, len(syndromes), np.uint64) if rng else None
        errors, scores = self.problem.likeliest(syndromes, seeds)
        return Choices.exact(errors, np.isinf(scores))
