"""The faults of a model's witness, as places in its circuit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qtgraph.codes.circuits import Model, as_model
from qtgraph.codes.fault_model import Targets, error_instructions, odd_ones
from qtgraph.distances.models.channels import assign, circuit_faults
from qtgraph.errors import InputError
from qtgraph.formats.models import require_extra

if TYPE_CHECKING:
    import stim

_CHAIN = ("E", "ELSE_CORRELATED_ERROR")


@dataclass(frozen=True)
class Place:
    """One place in a circuit at which a fault can happen."""

    #: The number of TICK instructions that run before it.
    tick: int
    #: The noisy instruction with the targets that matter, such as "DEPOLARIZE2(0.001) 4 9".
    instruction: str
    #: The Pauli error, such as "X4*Z9", or "" if there is none.
    pauli: str
    #: The index in the measurement record of the result that is flipped, or None.
    measurement: int | None
    #: The instruction's index in the circuit, and then in each REPEAT block around it, from 0.
    path: tuple[int, ...]
    #: The pass through each of those blocks, from 0.
    passes: tuple[int, ...]

    def __str__(self) -> str:
        effects = [f"{self.pauli} error"] if self.pauli else []
        if self.measurement is not None:
            effects.append(f"flip of measurement {self.measurement}")
        return f"{' and '.join(effects)} in {self.instruction}, after {self.tick} ticks"


@dataclass(frozen=True)
class ExplainedFault:
    """An `error` instruction of a flattened model, and one place in the circuit that causes it."""

    index: int
    detectors: Targets
    observables: Targets
    #: None if there is no circuit, or if this is the random outcome of a gauge detector.
    place: Place | None

    @property
    def effect(self) -> str:
        """The targets as Stim writes them."""
        return " ".join([f"D{at}" for at in self.detectors] + [f"L{at}" for at in self.observables])

    def __str__(self) -> str:
        return f"error {self.index} ({self.effect})" + (f": {self.place}" if self.place else "")


def explain_faults(
    model: "stim.Circuit | stim.DetectorErrorModel | Model", witness: Sequence[int]
) -> list[ExplainedFault]:
    """Say what each fault of a witness flips and, for a circuit, where it can happen.

    Several places often have the same effect. Stim chooses a simple one.

    Args:
        model: A stim.Circuit or a stim.DetectorErrorModel.
        witness: Indices into the `error` instructions of the flattened, undecomposed model, as
            `distance_bounds` returns them.

    Returns:
        One record for each index, with `index`, `detectors`, `observables` and `place`. Printing
        a record gives a line of text.

    Raises:
        InputError: An index is out of range, or the faults are not an undetectable logical error
            that can happen.

    Examples:
        >>> import stim
        >>> circuit = stim.Circuit("X_ERROR(0.1) 0\\nM 0\\nOBSERVABLE_INCLUDE(0) rec[-1]")
        >>> print(*explain_faults(circuit, [0]))
        error 0 (L0): X0 error in X_ERROR(0.1) 0, after 0 ticks
    """
    source = as_model(model)
    usable = circuit_faults(source)
    errors = [*(error[1:] for error in error_instructions(source.dem)), *usable.unlisted]
    if not all(0 <= index < len(errors) for index in witness):
        raise InputError(f"The model's errors are numbered from 0 to {len(errors) - 1}.")
    faults = [ExplainedFault(index, *errors[index], None) for index in witness]
    detected = odd_ones([at for fault in faults for at in fault.detectors])
    together = source.faults.with_faults([(1, detected, (), [])]).without_gauges()
    if together.faults or not odd_ones([at for fault in faults for at in fault.observables]):
        raise InputError(
            "These faults are not an undetectable logical error. Together they must flip an "
            "observable and no detector."
        )
    effects = [fault.effect for fault in faults]
    places = (
        {} if source.circuit is None else _places(source.circuit, effects, bool(usable.channels))
    )
    return [
        ExplainedFault(fault.index, fault.detectors, fault.observables, places.get(fault.effect))
        for fault in faults
    ]


def _places(circuit: Any, effects: Sequence[str], exclusive: bool) -> dict[str, Place]:
    """Return a place for each effect. If channels are exclusive, each place is in another one."""
    wanted = require_extra("stim").DetectorErrorModel("\n".join(f"error(1) {e}" for e in effects))
    explained = circuit.explain_detector_error_model_errors(
        dem_filter=wanted, reduce_to_one_representative_error=not exclusive
    )
    names = [" ".join(str(term.dem_target) for term in e.dem_error_terms) for e in explained]
    options = {
        at: {
            _channel(circuit, location) if exclusive else (at,): location
            for location in error.circuit_error_locations
        }
        for at, error in enumerate(explained)
        if error.circuit_error_locations
    }
    owners, conflict = assign(options)
    if conflict:
        raise InputError("These faults cannot happen together: two are outcomes of one channel.")
    return {names[at]: _place(options[at][channel]) for channel, at in owners.items()}


def _channel(circuit: Any, location: Any) -> tuple[int, ...]:
    """Name the channel of a location. A chain of ELSE_CORRELATED_ERROR is one, named by its E."""
    *outer, index = [frame.instruction_offset for frame in location.stack_frames]
    for offset in outer:
        circuit = circuit[offset].body_copy()
    first = 0 if circuit[index].name in _CHAIN else location.instruction_targets.target_range_start
    while circuit[index].name == _CHAIN[1]:
        index -= 1
    return *outer, index, first, *(frame.iteration_index for frame in location.stack_frames)


def _place(location: Any) -> Place:
    noisy, frames = location.instruction_targets, location.stack_frames
    targets = [_target(item.gate_target) for item in noisy.targets_in_range]
    arguments = f"({', '.join(f'{value:g}' for value in noisy.args)})" if noisy.args else ""
    return Place(
        tick=location.tick_offset,
        instruction=" ".join([noisy.gate + arguments, *targets]).replace(" * ", "*"),
        pauli="*".join(_target(item.gate_target) for item in location.flipped_pauli_product),
        measurement=flip.record_index if (flip := location.flipped_measurement) else None,
        path=tuple(frame.instruction_offset for frame in frames),
        passes=tuple(frame.iteration_index for frame in frames[1:]),
    )


def _target(target: Any) -> str:
    return "*" if target.is_combiner else f"{target.pauli_type.strip('I')}{target.value}"
