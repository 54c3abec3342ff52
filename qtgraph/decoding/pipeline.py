"""The steps that every decoder takes, for a code and for a detector error model alike.

A `NoisyProblem` says what is decoded, and a `Method` decides. The problem checks a batch, gives
each distinct syndrome to the method once, and names the first shot that is impossible. An *answer*
is a correction for a code, and a pattern of observables for a model.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.algebra.limbs import Words, pack, unpack
from qtgraph.codes.joint import JointCode
from qtgraph.codes.problem import Problem
from qtgraph.decoding.registry import DECODERS, decoder_options
from qtgraph.errors import InputError
from qtgraph.runtime.jit import kernel, trailing_zeros
from qtgraph.runtime.limits import Cost, current_limits
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.check_graph import Layout
from qtgraph.sweep.sums import log_sums
from qtgraph.sweep.tables import Bytes, Floats, Integers
from qtgraph.sweep.weighted import WeightedTrellis
from qtgraph.trellis.order import Order
from qtgraph.trellis.profile import Profile

#: Predicts a sweep of so many shots.
SweepCost = Callable[[Profile, int], Cost]


class ShotError(InputError):
    """One shot of a batch cannot be decoded. A file's reader turns its index into a line."""

    def __init__(self, shot: int, cause: str) -> None:
        super().__init__(shot, cause)
        self.shot, self.cause = shot, cause

    def __str__(self) -> str:
        return f"shot {self.shot} (counted from 0): {self.cause}"


class CosetTrellis(Protocol):
    """The trellis of one joint code, in a good order."""

    joint: JointCode
    #: For each bit of a goal's number, what it adds to the answer.
    logicals: Words

    def prepared(self, count: int) -> tuple[WeightedTrellis, Words]:
        """Return the trellis for so many shots, and a word for each syndrome bit; or refuse."""

    def log_sums(self, syndromes: Words) -> Iterator[tuple[slice, Floats]]:
        """Yield the log probability [shot, goal] of each coset, for some shots at a time."""
        trellis, causes = self.prepared(len(syndromes))
        # The working arrays take only a small part of the memory limit.
        room = min(current_limits().max_memory // 8, 256 << 20)
        step = max(1, room // (48 * self.joint.goals + self.joint.n))
        for chunk in (slice(start, start + step) for start in range(0, len(syndromes), step)):
            words, places = distinct_rows(combine(syndromes[chunk], causes))
            yield chunk, log_sums(trellis, words)[places]


class Choices(NamedTuple):
    """What a method found, for each syndrome."""

    answers: Words
    impossible: NDArray[np.bool_]
    #: As in `Decisions`.
    confidence: Floats | None
    approximate: NDArray[np.bool_]
    lost: NDArray[np.bool_]

    @classmethod
    def exact(
        cls, answers: Words, impossible: NDArray[np.bool_], confidence: Floats | None = None
    ) -> Choices:
        never = np.zeros(len(answers), bool)
        return cls(answers, impossible, confidence, never, never)


@dataclass(frozen=True, eq=False, repr=False)
class Decisions:
    """What a decoder decided for each shot of a batch, and how far that can be trusted.

    Args:
        predictions: uint8 [shot, bit], as `decode_batch` returns them: corrections for a
            code, and flips of the observables for a model.
        confidence: For each shot, the probability that its logical class is the right one. It is
            an estimate where the shot is approximate, and None for "ndml" and "separate".
        approximate: For each shot, whether any state was pruned. If none was, the result is exact.
        lost: For each shot, whether even the widest sweep lost every state. Its prediction is then
            a mere guess, with confidence 0, and must be counted as an error.

    Examples:
        >>> import qtgraph as qt
        >>> decoder = qt.Decoder(qt.load("steane"), qt.Depolarizing(0.1), "pruned")
        >>> decisions = decoder.decide_batch([[0, 0, 0, 0, 1, 0]])
        >>> decisions.confidence.round(4).tolist(), decisions.approximate.tolist()
        ([0.8922], [False])
    """

    predictions: Bytes
    confidence: Floats | None
    approximate: NDArray[np.bool_]
    lost: NDArray[np.bool_]

    def __repr__(self) -> str:
        return (
            f"<Decisions for {len(self.lost):,} shots: {self.approximate.sum():,} approximate, "
            f"{self.lost.sum():,} lost>"
        )


class Method(Protocol):
    """One way to decode. Its constructor takes the problem, and refuses one that is too large."""

    #: Whether it may drop states.
    approximate: bool

    def choose(self, syndromes: Words, rng: np.random.Generator | None) -> Choices:
        """Decode packed syndromes. Ties always break the same way, or with `rng` at random."""


class NoisyProblem:
    """A `Problem` with a probability for each letter: a code under noise, or a model."""

    #: [position, value]. The values are I, X, Z and Y, or 0 and 1.
    log_channels: Floats
    #: For each bit of an error, the bits of the answer that it flips.
    answer_columns: Sequence[tuple[int, ...]]
    #: Good orders of the positions that are known already.
    orders: list[Order]
    syndrome_bits: int
    answer_bits: int
    #: For messages: what has a syndrome bit, and why a syndrome cannot be decoded.
    check_name: str
    impossible: str
    #: For each syndrome bit, the sets of checks that hold it and must have an even sum.
    relations: Words
    #: Set by a simulation. Its syndromes come from the noise itself, so each is possible.
    sampled = False

    @property
    def problem(self) -> Problem:
        """Its check i has bit i of a syndrome."""
        raise NotImplementedError

    @property
    def multigoal(self) -> CosetTrellis:
        raise NotImplementedError

    @property
    def answers(self) -> Words:
        """For each syndrome bit, an answer that gives it. Goal 0 is the coset of their sum."""
        raise NotImplementedError

    def method(self, name: str, keep: int | None = None) -> Method:
        build = resolve_name(f"qtgraph.decoding.{DECODERS[name].place}")
        found: Method = build(self, **decoder_options(name, keep))
        return found

    def likeliest(self, syndromes: Words, seeds: Words | None) -> tuple[Words, Floats]:
        """Return the answer of each syndrome's likeliest error, and its log probability."""
        raise NotImplementedError

    def is_harmful(self, differences: Words) -> NDArray[np.bool_]:
        """Tell whether the difference between an answer and the true one is a failure."""
        return np.asarray(differences.any(axis=1))

    def guesses(self, syndromes: Words) -> Words:
        """Return some answer that fits each syndrome, for a shot that was lost."""
        return combine(syndromes, self.answers)

    def lightened(self) -> tuple[Problem, Words | None]:
        """Return the problem with light checks, and if they are new, each syndrome bit in them."""
        return self.problem, None

    def usual_bits(self) -> Integers:
        """Return the bits that are set in the likeliest error of all."""
        values = self.log_channels.argmax(axis=1)
        return np.flatnonzero(values[:, None] >> np.arange(self.problem.bits) & 1)

    def is_narrow(self, order: Integers, layout: Layout, width: int) -> bool:
        """Whether a trellis of at most 2^width states is quick to find, given one good order."""
        raise NotImplementedError

    def contradiction(self, syndrome: Bytes) -> str:
        """Say what is wrong with a syndrome that breaks one of the relations."""
        return self.impossible

    def distinct(self, batch: ArrayLike, keep_repeats: bool = False) -> tuple[Words, Integers]:
        """Check bits [shot, check]. Return the distinct syndromes, and each shot's place there."""
        bits = _checked_bits(batch, self.syndrome_bits, self.check_name)
        packed = pack(bits)
        for shot in np.flatnonzero(combine(packed, self.relations).any(axis=1))[:1]:
            raise ShotError(int(shot), self.contradiction(bits[shot]))
        return (packed, np.arange(len(packed))) if keep_repeats else distinct_rows(packed)

    def refuse(self, impossible: NDArray[np.bool_]) -> None:
        """Raise for the first shot that is marked."""
        if impossible.any():
            raise ShotError(int(impossible.argmax()), self.impossible)

    def decode(
        self, method: Method, batch: ArrayLike, rng: np.random.Generator | None = None
    ) -> tuple[Choices, Integers]:
        """Return the choice for each distinct syndrome, and each shot's place among them."""
        syndromes, places = self.distinct(batch, keep_repeats=rng is not None)
        choices = method.choose(syndromes, rng)
        self.refuse(choices.impossible[places])
        return choices, places

    def decisions(self, choices: Choices, places: Integers) -> Decisions:
        """Spread the choices for the distinct syndromes over the shots."""
        return Decisions(
            unpack(choices.answers[places], self.answer_bits),
            None if choices.confidence is None else choices.confidence[places],
            choices.approximate[places],
            choices.lost[places],
        )

    def predictions(self, decisions: Decisions) -> Bytes:
        """Return the predictions alone, with a warning if that hides a lost shot."""
        if decisions.lost.any():
            warnings.warn(
                f"The pruned decoder lost every state in {decisions.lost.sum():,} of the shots, "
                "and only guessed there. decide_batch marks them, and a larger keep may find them.",
                RuntimeWarning,
                stacklevel=3,
            )
        return decisions.predictions

    def coset_sums(self, syndromes: Words, places: Integers) -> Floats:
        """Return the log probability [syndrome, goal] of every coset, whatever the method."""
        sums = np.empty((len(syndromes), self.multigoal.joint.goals))
        for chunk, found in self.multigoal.log_sums(syndromes):
            sums[chunk] = found
        self.refuse(np.isinf(sums.max(axis=1))[places])
        return sums


def _checked_bits(batch: ArrayLike, width: int, each: str) -> Bytes:
    """Return a batch as uint8 [shot, bit], or say what is wrong. `each` is what has a bit."""
    try:
        bits = np.asarray(batch)
    except ValueError:
        rows: Any = batch
        shot = next((i for i, row in enumerate(rows) if np.shape(row) != (width,)), 0)
        raise ShotError(shot, f"It must have {width} bits, one for each {each}.") from None
    if bits.shape == (0,):
        bits = bits.reshape(0, width)
    if bits.ndim != 2 or bits.shape[1] != width or bits.dtype.kind not in "biuf":
        raise InputError(
            f"A batch must be an array of bits of shape (shots, {width}), with a column for each "
            f"{each}. This one has type {bits.dtype} and shape {bits.shape}."
        )
    if bits.size and (bits.dtype.kind == "f" or bits.max() > 1 or bits.min() < 0):
        for shot, bit in np.argwhere((bits != 0) & (bits != 1))[:1].tolist():
            raise ShotError(shot, f"Bit {bit} is {bits[shot, bit]}; it must be 0 or 1.")
    return bits.astype(np.uint8, copy=False)


def combine(selections: Words, rows: Words) -> Words:
    """Return for each shot the sum of the rows that its bits select."""
    sums = np.zeros((len(selections), rows.shape[1]), np.uint64)
    run_sliced(
        lambda start, stop: _combine(selections, rows, sums, start, stop),
        len(selections),
        5 + rows.size / 4,
    )
    return sums


@kernel
def _combine(selections: Words, rows: Words, sums: Words, start: int, stop: int) -> None:
    for shot in range(start, stop):
        for index in range(selections.shape[1]):
            bits = np.int64(selections[shot, index])
            while bits:
                row = 64 * index + np.int64(trailing_zeros(bits))
                for limb in range(rows.shape[1]):
                    sums[shot, limb] ^= rows[row, limb]
                bits &= bits - 1
