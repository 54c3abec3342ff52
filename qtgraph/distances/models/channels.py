"""The faults of a circuit that can happen together. A channel has only one outcome at a time.

A model treats all outcomes as independent. That does no harm for a channel such as DEPOLARIZE2,
in which the product of two outcomes is a third. The other channels are called *exclusive* here.
"""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from qtgraph.codes.circuits import Model
from qtgraph.codes.fault_model import FaultModel, Targets, error_instructions
from qtgraph.formats.models import require_extra

Channel = TypeVar("Channel", bound=Hashable)

_MAY_BE_EXCLUSIVE = re.compile("PAULI_CHANNEL|ELSE_CORRELATED_ERROR|HERALDED")
_PAIRS = ["".join(pair) for pair in product("IXYZ", repeat=2)][1:]
_OUTCOMES: dict[str, Sequence[str]] = {
    "PAULI_CHANNEL_1": "XYZ",
    "PAULI_CHANNEL_2": _PAIRS,
    "HERALDED_ERASE": "IXYZ",
    "HERALDED_PAULI_CHANNEL_1": "IXYZ",
}


@dataclass(frozen=True)
class CircuitFaults:
    """The faults that count for a distance, and the channels that they come from."""

    #: No gauge is among them.
    model: FaultModel
    #: For each instruction that only exclusive channels can cause, the numbers of those channels.
    channels: Mapping[int, Sequence[int]]
    #: The effects of outcomes that Stim's model writes as products. They follow its instructions.
    unlisted: Sequence[tuple[Targets, Targets]] = ()

    def sources(self, fault: int) -> dict[int, int]:
        """Return a fault's channels, each with an instruction; {} if it needs no exclusive one."""
        indices = self.model.instructions[fault]
        if not all(index in self.channels for index in indices):
            return {}
        return {channel: index for index in indices for channel in self.channels[index]}

    def conflict(self, faults: Iterable[int]) -> list[int]:
        """Return some of these faults that cannot happen together, or [] if all of them can."""
        return assign({fault: found for fault in faults if (found := self.sources(fault))})[1]

    def witness(self, faults: Sequence[int]) -> tuple[int, ...]:
        """Return an instruction for each of these faults, from different channels if possible."""
        sources = {fault: found for fault in faults if (found := self.sources(fault))}
        chosen = {fault: sources[fault][at] for at, fault in assign(sources)[0].items()}
        for fault in set(faults) - chosen.keys():
            chosen[fault] = min(self.model.instructions[fault], key=self.channels.__contains__)
        return tuple(sorted(chosen.values()))

    def without(self, faults: Iterable[int]) -> "CircuitFaults":
        """Return the other faults. They get new numbers, and keep their instructions."""
        left_out, model = set(faults), self.model
        kept = (at for at in range(len(model.faults)) if at not in left_out)
        errors = ((*model.faults[at], model.instructions[at]) for at in kept)
        return replace(self, model=model.with_faults(errors))


def assign(options: Mapping[int, Iterable[Channel]]) -> tuple[dict[Channel, int], list[int]]:
    """Give each fault a channel of its own, by augmenting paths.

    Returns the fault of each channel that is used. If that fails, it also returns some faults that
    have too few channels between them.

    Examples:
        >>> assign({1: "ab", 2: "a"}), assign({1: "a", 2: "b", 3: "a"})[1]
        (({'a': 2, 'b': 1}, []), [3, 1])
    """
    owners: dict[Channel, int] = {}
    for first in options:
        # For each fault that is reached: the channel that it holds, and the fault that wants it.
        reached, wanted, free = [first], dict[int, tuple[Channel, int]](), None
        for fault in reached:
            if (free := next((at for at in options[fault] if at not in owners), None)) is not None:
                break
            for channel in options[fault]:
                if (owner := owners[channel]) not in wanted:
                    wanted[owner] = channel, fault
                    reached.append(owner)
        if free is None:
            return owners, reached
        owners[free] = fault
        while fault != first:
            channel, fault = wanted[fault]
            owners[channel] = fault
    return owners, []


_KNOWN: WeakKeyDictionary[Model, CircuitFaults] = WeakKeyDictionary()


def circuit_faults(model: Model, observable: int | None = None) -> CircuitFaults:
    """Return the faults for the distance of a model, or of one of its observables."""
    if model not in _KNOWN:
        _KNOWN[model] = _without_heralded(all_faults(model))
    found = _KNOWN[model]
    return found if observable is None else replace(found, model=found.model.restricted(observable))


def all_faults(model: Model) -> CircuitFaults:
    """Return the faults with their channels, also those that a herald gives away."""
    faults, circuit = model.faults, model.circuit
    if circuit is None or not _MAY_BE_EXCLUSIVE.search(str(circuit)):
        return CircuitFaults(faults.without_gauges(), {})
    marked = require_extra("stim").Circuit("\n".join(_marked(circuit.flattened())))
    dem = marked.detector_error_model(approximate_disjoint_errors=True, allow_gauge_detectors=True)
    by_effect: dict[tuple[Targets, Targets], list[int]] = {}
    free = set()
    for _, detectors, observables in error_instructions(dem):
        if detectors and detectors[-1] >= faults.detectors:
            by_effect.setdefault((detectors[:-1], observables), []).append(detectors[-1])
        else:
            free.add((detectors, observables))
    by_effect.pop(((), ()), None)
    indices = dict(zip((fault[1:] for fault in faults.faults), faults.instructions, strict=True))
    unlisted = [effect for effect in by_effect if effect not in indices]
    indices |= {effect: [at] for at, effect in enumerate(unlisted, model.dem.num_errors)}
    channels = {
        at: by_effect[effect] for effect in by_effect.keys() - free for at in indices[effect]
    }
    # A distance does not depend on the probabilities.
    faults = faults.with_faults((0.5, *effect, at) for effect, at in indices.items())
    return CircuitFaults(faults.without_gauges(), channels, unlisted)


def _marked(circuit: Any) -> Iterator[str]:
    """Rewrite a flat circuit so that each exclusive channel also flips a detector of its own.

    Its outcomes become independent, and flip a new qubit. Measuring that qubit gives a herald.
    """
    items = list(circuit)
    marker = first = circuit.num_qubits
    remaining = 1.0
    for item, following in zip(items, [*(item.name for item in items[1:]), ""], strict=True):
        name, chances = item.name, item.gate_args_copy()
        goes_on = following == "ELSE_CORRELATED_ERROR"
        if name == "ELSE_CORRELATED_ERROR" or (name == "E" and goes_on):
            if chances[0] and remaining:
                yield f"E(0.1) X{marker} {str(item).rpartition(')')[2]}"
            remaining = remaining * (1 - chances[0]) if goes_on else 1.0
            marker += not goes_on
        elif name in _OUTCOMES and _is_exclusive(name, chances):
            chances = chances * 4 if name == "HERALDED_ERASE" else chances
            outcomes = [word for word, p in zip(_OUTCOMES[name], chances, strict=True) if p]
            for targets in item.target_groups():
                for word in outcomes:
                    pairs = zip(word, targets, strict=True)
                    paulis = " ".join(f"{a}{target.value}" for a, target in pairs if a != "I")
                    yield f"E(0.1) X{marker} {paulis}"
                if name.startswith("HERALDED"):
                    yield f"M {marker}"
                marker += 1
        else:
            yield _with_plain_chances(item)
    yield from (f"M {qubit}\nDETECTOR rec[-1]" for qubit in range(first, marker))


def _with_plain_chances(item: Any) -> str:
    """Print an instruction. Rounding could make probabilities add up to more than 1."""
    if item.name in _OUTCOMES:
        qubits = " ".join(str(target.value) for target in item.targets_copy())
        return f"DEPOLARIZE{item.name[-1]}(0.1) {qubits}"
    return str(item)


def _is_exclusive(name: str, chances: Sequence[float]) -> bool:
    if name.startswith("HERALDED") or not all(chances):
        return True
    # Stim leaves out an outcome whose probability is that of the other two happening together.
    none = 1 - sum(chances)
    return name == "PAULI_CHANNEL_1" and any(
        abs(chances[at] * none - chances[at - 1] * chances[at - 2]) < 1e-12 for at in range(3)
    )


def _without_heralded(faults: CircuitFaults) -> CircuitFaults:
    """Leave out the faults on a detector that only one channel can flip: nothing can undo that."""
    if not faults.channels:
        return faults
    seen_by: dict[int, set[int]] = {}
    for at, fault in enumerate(faults.model.faults):
        for detector in fault.detectors:
            seen_by.setdefault(detector, set()).update(faults.sources(at) or (-1, -2))
    return faults.without(
        at
        for at, fault in enumerate(faults.model.faults)
        if any(len(seen_by[detector]) == 1 for detector in fault.detectors)
    )
