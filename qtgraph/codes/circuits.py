"""The one way from a Stim circuit or detector error model to the faults that every job uses."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from qtgraph.codes.fault_model import FaultModel, error_instructions
from qtgraph.errors import InputError, InputWarning

_EXCLUSIVE, _GAUGE = "approximate_disjoint_errors", "allow_gauge_detectors"
_NOTES = {
    _EXCLUSIVE: "the circuit has faults that exclude each other, which Stim approximates as "
    "independent. Probabilities are exact for that model, not for the circuit.",
    _GAUGE: "some detectors are random even without noise (gauge detectors). Their random "
    "outcomes have probability 1/2, and do not count as faults.",
}


@dataclass(frozen=True, eq=False)
class Model:
    """A stim.DetectorErrorModel, and the stim.Circuit that it came from, if any."""

    dem: Any
    circuit: Any = None
    #: Whether the model treats faults of the circuit that exclude each other as independent.
    approximate: bool = False
    #: Whether some detectors of the circuit are random even without noise.
    has_gauges: bool = False

    @cached_property
    def faults(self) -> FaultModel:
        """The model's independent faults, with what is known from the circuit."""
        faults = replace(FaultModel.of(self.dem), approximate=self.approximate)
        if not self.has_gauges:
            return faults
        noiseless = self.circuit.without_noise().detector_error_model(**{_GAUGE: True})
        return replace(faults, gauges=tuple(error[1] for error in error_instructions(noiseless)))


def is_model(subject: object) -> bool:
    """Whether something is a stim.Circuit, a stim.DetectorErrorModel or a loaded model file."""
    kind = type(subject)
    from_stim = kind.__module__.partition(".")[0] == "stim"
    return kind is Model or (from_stim and kind.__name__ in ("Circuit", "DetectorErrorModel"))


def as_model(subject: Any, place: str = "circuit") -> Model:
    """Wrap a model, or make a circuit's undecomposed one and warn of each allowance it needs."""
    if isinstance(subject, Model):
        return subject
    if type(subject).__name__ != "Circuit":
        return Model(subject)
    for allowances in ((), (_EXCLUSIVE,), (_GAUGE,), (_EXCLUSIVE, _GAUGE)):
        try:
            dem = subject.detector_error_model(**dict.fromkeys(allowances, True))
        except (ValueError, IndexError) as error:
            cause = error
            continue
        for allowance in allowances:
            warnings.warn(f"{place}: {_NOTES[allowance]}", InputWarning, stacklevel=2)
        return Model(dem, subject, _EXCLUSIVE in allowances, _GAUGE in allowances)
    raise InputError(f"{place}: Stim cannot make a detector error model of it. {cause}")


def fault_model(subject: Any) -> FaultModel:
    """Return the faults of a stim.Circuit, a stim.DetectorErrorModel or a loaded model file."""
    return as_model(subject).faults
