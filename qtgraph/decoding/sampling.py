"""Draws shots of a code or of a circuit, decodes them, and tells which ones went wrong."""

import hashlib
import math
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from numbers import Real
from typing import Any, NamedTuple, Self

import numpy as np

from qtgraph.algebra.limbs import Words, pack, unpack
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.fault_model import FaultModel
from qtgraph.decoding.code_problem import CodeProblem
from qtgraph.decoding.model_problem import SECONDS_PER_SHOT, ModelProblem
from qtgraph.decoding.outside import BatchDecoder, DecoderObject, OutsideDecoder
from qtgraph.decoding.pipeline import Choices, Method, NoisyProblem, combine
from qtgraph.decoding.registry import (
    DECODERS,
    decoder_options,
    require_binary_decoder,
    require_code_decoder,
    whole_number,
)
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import NDML
from qtgraph.formats.models import require_extra
from qtgraph.noise import Noise, bit_flips, require_noise
from qtgraph.runtime.limits import Limits
from qtgraph.search.prepared import CodeOrModel, prepare
from qtgraph.sweep.tables import Bytes, Integers
from qtgraph.trellis.order import Order

# The batches depend on these numbers and the code alone, never on the machine or the number of
# jobs. Changing one changes the counts that a seed gives.
_SMALLEST_BATCH = 512
_LARGEST_BATCH_LETTERS = 1 << 21
_GROWTH = 8

_DECOMPOSED = dict.fromkeys(
    ("decompose_errors", "approximate_disjoint_errors", "allow_gauge_detectors"), True
)
_ERROR = re.compile(r"(?m)^( *error(?:\[[^\]]*\])?\()([^)]*)")


class Experiment(NamedTuple):
    """A Stim model, and the circuit that it came from, as text that any worker can read."""

    dem: str
    #: Empty if there is only the model.
    circuit: str
    detectors: int
    seconds_per_shot: float
    #: The factor on each fault's probability. The texts do not have it yet.
    scale: float

    @classmethod
    def of(cls, model: Model, scale: float = 1, seconds_per_shot: float = SECONDS_PER_SHOT) -> Self:
        if not isinstance(scale, Real) or not 0 < scale < math.inf:
            raise InputError(f"The factor on the noise must be a number above 0, not {scale!r}.")
        text = "" if model.circuit is None else _unrounded(model.circuit)
        return cls(str(model.dem), text, model.dem.num_detectors, seconds_per_shot, float(scale))

    def model(self, decomposed: bool = False) -> Any:
        """Return the scaled stim.DetectorErrorModel. Matching needs its faults decomposed."""
        stim, text = require_extra("stim"), self.dem
        if decomposed and self.circuit:
            with suppress(ValueError):
                text = str(stim.Circuit(self.circuit).detector_error_model(**_DECOMPOSED))

        def scaled(match: re.Match[str]) -> str:
            # This is how Stim writes the random outcome of a gauge detector, which is no fault.
            if (p := float(match[2])) != 0.5 and (p := p * self.scale) > 1:
                raise InputError(f"Times {self.scale:g}, a fault would have the probability {p:g}.")
            return f"{match[1]}{p!r}"

        return stim.DetectorErrorModel(text if self.scale == 1 else _ERROR.sub(scaled, text))


class Point(NamedTuple):
    """What one simulation runs."""

    code: Code | ClassicalCode | Experiment
    #: None for an experiment, which has its own.
    noise: Noise | None
    decoder: str | DecoderObject
    #: Good qubit orders that are known already.
    orders: tuple[Order, ...] = ()
    keep: int | None = None

    @classmethod
    def of(
        cls,
        subject: CodeOrModel,
        noise: Noise | None,
        decoder: str | BatchDecoder,
        keep: int | None = None,
        scale: float = 1,
        seconds_per_shot: float = SECONDS_PER_SHOT,
    ) -> Self:
        prepared = prepare(subject)
        chosen = decoder if isinstance(decoder, str) else DecoderObject(decoder)
        if isinstance(code := prepared.subject, Model):
            return cls(Experiment.of(code, scale, seconds_per_shot), noise, chosen, keep=keep)
        if scale != 1:
            raise InputError("Only a circuit or a model takes a factor on its noise.")
        if isinstance(code, ClassicalCode):
            noise = bit_flips(require_noise(noise), code.n)
        else:
            code = prepared.code
        return cls(code, noise, chosen, tuple(prepared.orders), keep)

    @property
    def size(self) -> int:
        """The number of values in one shot."""
        return self.code.detectors + 1 if isinstance(self.code, Experiment) else self.code.n

    def check(self) -> None:
        """Raise InputError unless its parts go together."""
        if isinstance(self.code, Experiment):
            if isinstance(self.decoder, str) and self.decoder in DECODERS:
                require_binary_decoder(self.decoder)
            if self.noise is not None:
                raise InputError(
                    "A circuit or a model has its own noise. Leave out the noise, and name the "
                    'decoder by keyword, as in decoder="pruned".'
                )
        else:
            require_code_decoder(self.code, str(self.decoder))
            noise = require_noise(self.noise)
            noise.channels(self.code.n)
            if noise.is_symbolic:
                raise InputError(f"A simulation needs numbers for its noise, not {noise}.")
        decoder_options(str(self.decoder), self.keep)


class Failures(NamedTuple):
    """Shots of a batch, by their place in it."""

    #: Those decoded wrongly, the lost ones included.
    failed: Integers
    lost: Integers
    #: The first shot in which a state was pruned, if there is one.
    approximate: Integers


@dataclass
class Counts:
    """What a decoder has done."""

    shots: int = 0
    errors: int = 0
    lost: int = 0
    approximate: bool = False

    def add(self, other: "Counts") -> None:
        self.shots, self.errors = self.shots + other.shots, self.errors + other.errors
        self.lost, self.approximate = self.lost + other.lost, self.approximate or other.approximate

    def add_batch(self, failures: Failures, shots: int, most_errors: float = math.inf) -> None:
        """Count a batch, up to the shot that brings the errors to `most_errors`."""
        if self.errors + len(failures.failed) >= most_errors:
            shots = int(failures.failed[int(most_errors) - self.errors - 1]) + 1
        errors, lost, pruned = (int((marked < shots).sum()) for marked in failures)
        self.add(Counts(shots, errors, lost, pruned > 0))


class Sampler:
    """A decoder, and a source of shots for it."""

    problem: NoisyProblem
    method: Method
    #: Names the random numbers. Other noise gets other errors, so that points are independent.
    stream: str

    def generator(self, seed: int, *place: int) -> np.random.Generator:
        """Return the random numbers for one place in a run."""
        key = int.from_bytes(hashlib.sha256(self.stream.encode()).digest()[:16])
        return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(key, *place)))

    def draw(self, rng: np.random.Generator, shots: int) -> tuple[Bytes, Words]:
        """Return the syndromes of some shots, and their true answers."""
        raise NotImplementedError

    def run(self, rng: np.random.Generator, shots: int) -> Failures:
        syndromes, truths = self.draw(rng, shots)
        return self.judge(*self.problem.decode(self.method, syndromes, rng), truths)

    def judge(self, choices: Choices, places: Integers, truths: Words) -> Failures:
        wrong, lost = (
            self.problem.is_harmful(choices.answers[places] ^ truths),
            choices.lost[places],
        )
        approximate = np.flatnonzero(choices.approximate[places])
        return Failures(np.flatnonzero(wrong | lost), np.flatnonzero(lost), approximate[:1])


class CodeSampler(Sampler):
    """Draws Pauli errors, or bit flips."""

    def __init__(self, code: Code | ClassicalCode, point: Point) -> None:
        prepared, noise = prepare(code), require_noise(point.noise)
        # Viterbi's random tie-breaks depend on the order, and a seed must give one count, whatever
        # orders happen to be known.
        prepared.orders += () if point.decoder == NDML else point.orders
        self.problem = problem = CodeProblem(prepared, noise)
        problem.sampled = True
        self.method = problem.method(str(point.decoder), point.keep)
        # A uniform number means X, Y, Z or I, as it falls between these bounds.
        sums = [accumulate(map(Fraction, (x, y, z))) for _, x, z, y in noise.channels(code.n)]
        self._bounds = np.array([[float(bound) for bound in qubit] for qubit in sums]).T.copy()
        # The bounds are rounded, so that 0.1 and 1/10 give the same errors.
        name = code.fingerprint if isinstance(code, Code) else problem.problem.digest
        self.stream = " ".join([name, *(f"{bound:.9e}" for bound in self._bounds.flat)])
        self._checks = problem.tests(code.check_rows)

    def draw(self, rng: np.random.Generator, shots: int) -> tuple[Bytes, Words]:
        only_x, with_x, any_error = self._bounds
        draws = rng.random((shots, len(only_x)))
        bits = np.hstack([draws < with_x, (draws >= only_x) & (draws < any_error)])
        errors = pack(bits[:, : self.problem.answer_bits])
        return unpack(combine(errors, self._checks), self.problem.syndrome_bits), errors


class ExperimentSampler(Sampler):
    """Samples the circuit itself where there is one, since its model may only approximate it."""

    def __init__(self, experiment: Experiment, point: Point) -> None:
        self.dem, self.stream = experiment.model(), experiment.dem
        self._circuit = None
        if experiment.scale != 1:
            self.stream += repr(experiment.scale)
        elif experiment.circuit:
            self._circuit = require_extra("stim").Circuit(experiment.circuit)
        self.problem = ModelProblem(FaultModel.of(self.dem), experiment.seconds_per_shot)
        if isinstance(point.decoder, DecoderObject):
            self.method = OutsideDecoder.of_object(self.problem, point.decoder)
        elif point.decoder in DECODERS:
            self.method = self.problem.method(point.decoder, point.keep)
        else:
            self.method = OutsideDecoder.named(self.problem, point.decoder, experiment.model(True))

    def draw(self, rng: np.random.Generator, shots: int) -> tuple[Bytes, Words]:
        seed = int(rng.integers(1 << 63))
        if self._circuit is None:
            events, flips, _ = self.dem.compile_sampler(seed=seed).sample(shots)
        else:
            sampler = self._circuit.compile_detector_sampler(seed=seed)
            events, flips = sampler.sample(shots, separate_observables=True)
        return events, pack(flips)


def drawn_seed(seed: int | None) -> int:
    return secrets.randbits(32) if seed is None else whole_number(seed, "The seed", 0)


def batch_size(start: int, point: Point) -> int:
    """Batches grow slowly, so that little is wasted on those begun before a stop."""
    return max(min(start // _GROWTH, _LARGEST_BATCH_LETTERS // point.size), _SMALLEST_BATCH)


@lru_cache(maxsize=2)
def sampler_of(point: Point, allowed: Limits) -> Sampler:
    """Keep a decoder from batch to batch, for as long as the limits that admitted it hold."""
    if isinstance(point.code, Experiment):
        return ExperimentSampler(point.code, point)
    return CodeSampler(point.code, point)


def _unrounded(circuit: Any) -> str:
    """Write a circuit with all digits of its probabilities. Stim writes and pickles only six."""
    lines = []
    for one in circuit:
        if hasattr(one, "repeat_count"):
            lines.append(f"REPEAT {one.repeat_count} {{\n{_unrounded(one.body_copy())}\n}}")
        elif values := one.gate_args_copy():
            targets = str(one).rpartition(")")[2]
            lines.append(f"{one.name}({','.join(map(repr, values))}){targets}")
        else:
            lines.append(str(one))
    return "\n".join(lines)
