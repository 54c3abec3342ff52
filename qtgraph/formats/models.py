"""Stim's files: detector error models, and circuits, which are read as their models."""

import warnings
from importlib import import_module
from typing import Any

from qtgraph.errors import InputError, InputWarning
from qtgraph.formats.files import place_of, read_text


def is_model_file(path: str) -> bool:
    return path.lower().removesuffix(".gz").endswith((".dem", ".stim"))


def read_model(path: str) -> Any:
    """Return the stim.DetectorErrorModel of a .dem file, or of the circuit in a .stim file."""
    stim, text = require_extra("stim"), read_text(path)
    if not text.strip():
        raise InputError(f"{place_of(path)}: The file is empty.")
    try:
        if path.lower().removesuffix(".gz").endswith(".dem"):
            return stim.DetectorErrorModel(text)
        circuit = stim.Circuit(text)
        try:
            return circuit.detector_error_model()
        except ValueError:
            dem = circuit.detector_error_model(approximate_disjoint_errors=True)
    except (ValueError, IndexError) as error:
        raise InputError(f"{place_of(path)}: Stim cannot read it. {error}") from None
    warnings.warn(
        f"{place_of(path)}: the circuit has faults that exclude each other, which Stim "
        "approximates as independent. Results are exact for that model, not for the circuit.",
        InputWarning,
        stacklevel=2,
    )
    return dem


def require_extra(package: str) -> Any:
    """Import stim or sinter, or say how to get them."""
    try:
        return import_module(package)
    except ModuleNotFoundError:
        raise InputError(f"This needs {package}. Install it: pip install stim sinter") from None
