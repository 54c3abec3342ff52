"""Uniform noise for a Stim circuit that was written without any."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from qtgraph.errors import InputError

if TYPE_CHECKING:
    import stim


def add_noise(circuit: "stim.Circuit", p: float) -> "stim.Circuit":
    """Put noise after every gate and reset, and on every measurement.

    A gate is followed by depolarizing noise on its one or two qubits. A reset prepares the wrong
    state, and a measurement reports the wrong result. Idle qubits and classically controlled
    Pauli gates get no noise. Noise that the circuit already has stays.

    Args:
        circuit: A stim.Circuit.
        p: The probability of each of these faults.

    Returns:
        A new circuit.

    Raises:
        InputError: If this is no circuit, or p is not above 0 and at most 1/2.

    Examples:
        >>> import stim
        >>> print(add_noise(stim.Circuit("R 0\\nH 0\\nM 0"), 0.01))
        R 0
        X_ERROR(0.01) 0
        H 0
        DEPOLARIZE1(0.01) 0
        M(0.01) 0
    """
    if not hasattr(circuit, "without_noise"):
        raise InputError(f"Noise can be added only to a circuit, not to {type(circuit).__name__}.")
    if not 0 < p <= 0.5:
        raise InputError(f"The noise to add must be above 0 and at most 0.5, not {p}.")
    import stim

    noisy = stim.Circuit()
    for step in circuit:
        if isinstance(step, stim.CircuitRepeatBlock):
            body = add_noise(step.body_copy(), p)
            noisy.append(stim.CircuitRepeatBlock(step.repeat_count, body, tag=step.tag))
            continue
        gate, arguments = stim.gate_data(step.name), step.gate_args_copy()
        if gate.produces_measurements and step.name.startswith("M") and step.name != "MPAD":
            arguments = [p + sum(arguments) * (1 - 2 * p)]
        if not (gate.is_unitary or gate.is_reset):
            noisy.append(
                stim.CircuitInstruction(step.name, step.targets_copy(), arguments, tag=step.tag)
            )
            continue
        for groups in _layers(step.target_groups()):
            targets = [target for group in groups for target in group]
            if gate.takes_pauli_targets:
                targets = [t for group in groups for t in stim.target_combined_paulis(group)]
            noisy.append(stim.CircuitInstruction(step.name, targets, arguments, tag=step.tag))
            noise: dict[str, list[int]] = {}
            for group in groups:
                if None not in (qubits := [target.qubit_value for target in group]):
                    flip = "Z_ERROR" if step.name.endswith("X") else "X_ERROR"
                    depolarize = (
                        "DEPOLARIZE2" if len({*qubits}) == len(qubits) == 2 else "DEPOLARIZE1"
                    )
                    noise.setdefault(flip if gate.is_reset else depolarize, []).extend(qubits)
            for name, qubits in noise.items():
                noisy.append(stim.CircuitInstruction(name, qubits, [float(p)]))
    return noisy


def _layers(groups: list[list[Any]]) -> Iterator[list[list[Any]]]:
    """Cut an instruction's gates where one acts on a qubit again, as noise must come between."""
    layer: list[list[Any]] = []
    busy: set[int] = set()
    for group in groups:
        qubits = {target.qubit_value for target in group} - {None}
        if busy & qubits:
            yield layer
            layer, busy = [], set()
        layer.append(group)
        busy |= qubits
    yield layer
