"""Other programs' decoders of models, as methods for a simulation."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.algebra.limbs import Words, pack, unpack
from qtgraph.decoding.pipeline import Choices, NoisyProblem
from qtgraph.errors import InputError
from qtgraph.formats.models import require_extra
from qtgraph.sweep.tables import Bytes


class BatchDecoder(Protocol):
    """Any decoder of a model, such as a pymatching.Matching."""

    def decode_batch(self, shots: Bytes, /) -> ArrayLike:
        """Map bits (shots, detectors) to bits (shots, observables)."""


@dataclass(frozen=True)
class DecoderObject:
    """Such a decoder, with a key by which a worker knows that it has met it before."""

    decoder: BatchDecoder = field(compare=False)
    key: int = field(default_factory=lambda: secrets.randbits(64))

    def __post_init__(self) -> None:
        if not hasattr(self.decoder, "decode_batch"):
            raise InputError(f"A decoder is a name, or an object with decode_batch, not {self}.")

    def __str__(self) -> str:
        return type(self.decoder).__name__


@dataclass
class OutsideDecoder:
    """Calls a function from packed detection events to the observables' bits."""

    problem: NoisyProblem
    name: str
    decode: Callable[[Words], ArrayLike]
    approximate: bool = False

    @classmethod
    def of_object(cls, problem: NoisyProblem, given: DecoderObject) -> Self:
        decode, width = given.decoder.decode_batch, problem.syndrome_bits
        return cls(problem, str(given), lambda events: decode(unpack(events, width)))

    @classmethod
    def named(cls, problem: NoisyProblem, name: str, dem: Any) -> Self:
        """Take one of sinter's decoders."""
        known = require_extra("sinter").BUILT_IN_DECODERS
        if name not in known:
            raise InputError(
                f"Unknown decoder {name!r}. For a circuit or a model, choose dml, ndml, pruned, or "
                f"one of sinter's: {', '.join(known)}."
            )
        try:
            compiled = known[name].compile_decoder_for_dem(dem=dem)
        except (ImportError, NotImplementedError, ValueError) as error:
            raise InputError(f"The {name} decoder cannot be used here. {error}".strip()) from None

        def decode(events: Words) -> Bytes:
            packed = np.ascontiguousarray(events.view(np.uint8)[:, : -(-dem.num_detectors // 8)])
            flips = compiled.decode_shots_bit_packed(bit_packed_detection_event_data=packed)
            return np.unpackbits(flips, 1, dem.num_observables, "little")

        return cls(problem, name, decode)

    def choose(self, syndromes: Words, rng: np.random.Generator | None) -> Choices:
        distinct, places = distinct_rows(syndromes)
        try:
            flips = np.asarray(self.decode(distinct))
        except ValueError as error:
            raise InputError(f"The {self.name} decoder could not decode a shot. {error}") from error
        if flips.shape != (shape := (len(distinct), self.problem.answer_bits)):
            raise InputError(
                f"The {self.name} decoder returned the shape {flips.shape}, not {shape}. It must "
                "give a bit for each shot and observable."
            )
        return Choices.exact(pack(flips != 0)[places], np.zeros(len(places), bool))
