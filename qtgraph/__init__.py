"""Minimal trellises of quantum stabilizer codes.

The names here are the public API; the modules below are not. Each is imported on first use, so
`import qtgraph` loads neither numba nor sympy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from qtgraph.version import __version__ as __version__

if TYPE_CHECKING:
    from qtgraph.codes.joint import JointCode as JointCode

_MODULES = {
    "codes.joint": ("JointCode",),
    "codes.stabilizer": ("StabilizerCode",),
    "codes.subsystem": ("SubsystemCode",),
    "decoding.dem": ("DemDecoder", "sinter_decoders"),
    "errors": ("CatalogError", "InputError", "InputWarning", "QtgraphError", "TooLargeError"),
    "runtime.limits": ("limits",),
    "trellis.profile": ("Profile", "profile"),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'qtgraph' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"qtgraph.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
