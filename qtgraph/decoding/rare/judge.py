"""Decodes errors that are given as rows of letters, and keeps the counts of a run."""

import time
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qtgraph.decoding.rare.moves import Channel, Neighbours, add_effects, draw_errors
from qtgraph.decoding.sampling import Counts, Sampler
from qtgraph.search.letters import LetterRows
from qtgraph.sweep.check_graph import Links

# The clock is read after shots of this many letters in all.
_CHUNK_LETTERS = 1 << 22


class OutOfTimeError(Exception):
    """The deadline has passed, and the repeat under way is given up."""


class Letters:
    """The odds of a problem's letters, and what each does to the syndrome and to the answer."""

    def __init__(self, sampler: Sampler) -> None:
        noisy = sampler.problem
        logs, problem, usual = noisy.log_channels, noisy.problem, noisy.usual_bits()
        values = logs.argmax(axis=1)[:, None] ^ np.arange(1, logs.shape[1])
        self.odds = np.exp(np.take_along_axis(logs, values, 1) - logs.max(axis=1, keepdims=True))
        answers = replace(problem, columns=noisy.answer_columns, check_count=noisy.answer_bits)
        #: For the syndrome and for the answer: the letters' effects, and the likeliest error's.
        self.effects = [
            (
                Links.of_lists(one.letter_columns),
                Links.of_lists(one.columns).total(usual, one.check_count),
            )
            for one in (problem, answers)
        ]
        self.neighbours = Neighbours.of(self.effects[0][0], problem.check_count, self.odds)


letters_of = lru_cache(maxsize=1)(Letters)


@dataclass
class Judge:
    """A decoder, with the random numbers and the deadline of one task."""

    sampler: Sampler
    rng: np.random.Generator
    #: By `time.time`, which all the machines of a cluster share.
    deadline: float
    counts: Counts = field(default_factory=Counts)

    def __post_init__(self) -> None:
        self.letters = letters_of(self.sampler)
        #: The state of the kernels' generator.
        self.random = self.rng.integers(0, 2**64, 1, np.uint64)

    def check_clock(self) -> None:
        if time.time() > self.deadline:
            raise OutOfTimeError

    def draw(self, channel: Channel, shots: int) -> LetterRows:
        rows = np.full((shots, channel.room()), -1, np.int32)
        draw_errors(channel, rows, self.random)
        return rows

    def fails(self, rows: LetterRows) -> NDArray[np.bool_]:
        """Tell on which errors the decoder fails. It breaks its ties at random, if it can."""
        failed, step = np.zeros(len(rows), bool), 64 + _CHUNK_LETTERS // self.letters.odds.size
        for start in range(0, len(rows), step):
            self.check_clock()
            chunk = rows[start : start + step]
            syndromes, truths = (
                add_effects(chunk, links, usual.repeat(len(chunk), axis=0))
                for links, usual in self.letters.effects
            )
            choices = self.sampler.method.choose(syndromes, self.rng)
            found = self.sampler.judge(choices, np.arange(len(chunk)), truths)
            failed[start + found.failed] = True
            self.counts.add_batch(found, len(chunk))
        return failed
