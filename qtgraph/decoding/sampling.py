"""Draws shots of a code or of a circuit, decodes them, and tells which ones went wrong."""

import hashlib
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple, Self

import numpy as np

from qtgraph.algebra.limbs import pack, unpack
from qtgraph.codes.fault_model import FaultModel
from qtgraph.decoding.code_problem import CodeProblem
from qtgraph.decoding.model_problem import SECONDS_PER_SHOT, ModelProblem
from qtgraph.decoding.pipeline import Choices, combine
from qtgraph.formats.models import require_extra
from qtgraph.noise import Noise
from qtgraph.search.prepared import Prepared
from qtgraph.sweep.tables import Integers


class Experiment(NamedTuple):
    """A Stim model, and the circuit that it came from, as text that any worker can read."""

    dem: str
    #: Empty if there is only the model.
    circuit: str
    detectors: int
    seconds_per_shot: float

    @classmethod
    def of(cls, dem: Any, circuit: Any = None, seconds_per_shot: float = SECONDS_PER_SHOT) -> Self:
        text = "" if circuit is None else _unrounded(circuit)
        return cls(str(dem), text, dem.num_detectors, seconds_per_shot)


class Failures(NamedTuple):
    """Shots of a batch, by their place in it."""

    #: Those decoded wrongly, the lost ones included.
    failed: Integers
    lost: Integers
    #: The first shot in which a state was pruned, if there is one.
    approximate: Integers

    @classmethod
    def of(cls, wrong: Any, choices: Choices, places: Integers) -> Self:
        lost, approximate = choices.lost[places], np.flatnonzero(choices.approximate[places])
        return cls(np.flatnonzero(wrong | lost), np.flatnonzero(lost), approximate[:1])


class CodeSampler:
    """Draws Pauli errors."""

    def __init__(self, prepared: Prepared, noise: Noise, decoder: str, keep: int | None) -> None:
        self.problem, code = CodeProblem(prepared, noise), prepared.code
        self.problem.sampled = True
        self.method = self.problem.method(decoder, keep)
        # A uniform number means X, Y, Z or I, as it falls between these bounds.
        sums = [accumulate(map(Fraction, (x, y, z))) for _, x, z, y in noise.channels(code.n)]
        self.bounds = np.array([[float(bound) for bound in qubit] for qubit in sums]).T.copy()
        # The bounds are rounded, so that 0.1 and 1/10 give the same errors.
        name = " ".join([code.fingerprint, *(f"{bound:.9e}" for bound in self.bounds.flat)])
        self.stream = _stream(name)
        self.checks = self.problem.tests(code.check_rows)
        self.logicals = self.problem.tests(code.check_rows + code.logical_rows)

    def run(self, rng: np.random.Generator, shots: int) -> Failures:
        draws = rng.random((shots, self.problem.code.n))
        only_x, with_x, any_error = self.bounds
        errors = pack(np.hstack([draws < with_x, (draws >= only_x) & (draws < any_error)]))
        syndromes = unpack(combine(errors, self.checks), self.problem.syndrome_bits)
        choices, places = self.problem.decode(self.method, syndromes, rng)
        wrong = combine(errors ^ choices.answers[places], self.logicals).any(axis=1)
        return Failures.of(wrong, choices, places)


class ExperimentSampler:
    """Samples the circuit itself where there is one, since its model may only approximate it."""

    def __init__(self, experiment: Experiment, decoder: str, keep: int | None) -> None:
        stim = require_extra("stim")
        self.dem = stim.DetectorErrorModel(experiment.dem)
        self.circuit = stim.Circuit(experiment.circuit) if experiment.circuit else None
        self.problem = ModelProblem(FaultModel.of(self.dem), experiment.seconds_per_shot)
        self.method = self.problem.method(decoder, keep)
        self.stream = _stream(experiment.dem)

    def run(self, rng: np.random.Generator, shots: int) -> Failures:
        seed = int(rng.integers(1 << 63))
        if self.circuit is None:
            events, flips, _ = self.dem.compile_sampler(seed=seed).sample(shots)
        else:
            sampler = self.circuit.compile_detector_sampler(seed=seed)
            events, flips = sampler.sample(shots, separate_observables=True)
        choices, places = self.problem.decode(self.method, events, rng)
        return Failures.of((choices.answers[places] != pack(flips)).any(axis=1), choices, places)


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


def _stream(name: str) -> int:
    """Number a point's random stream. Other points get other errors, so they are independent."""
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:16])
