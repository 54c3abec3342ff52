"""Minimal trellises of quantum stabilizer codes.

The names here are the public API; the modules below are not. Each is imported on first use, so
`import qtgraph` loads neither numba nor sympy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from qtgraph.version import __version__ as __version__

if TYPE_CHECKING:
    from qtgraph.codes.joint import JointCode as JointCode
    from qtgraph.codes.stabilizer import StabilizerCode as StabilizerCode
    from qtgraph.codes.subsystem import SubsystemCode as SubsystemCode
    from qtgraph.decoding.decoder import Cosets as Cosets
    from qtgraph.decoding.decoder import Decoder as Decoder
    from qtgraph.decoding.dem import DemDecoder as DemDecoder
    from qtgraph.decoding.dem import sinter_decoders as sinter_decoders
    from qtgraph.errors import CatalogError as CatalogError
    from qtgraph.errors import InputError as InputError
    from qtgraph.errors import InputWarning as InputWarning
    from qtgraph.errors import QtgraphError as QtgraphError
    from qtgraph.errors import TooLargeError as TooLargeError
    from qtgraph.exact.distance import distance as distance
    from qtgraph.exact.distance import distance_witness as distance_witness
    from qtgraph.exact.enumerators import Enumerator as Enumerator
    from qtgraph.exact.enumerators import complete_enumerator as complete_enumerator
    from qtgraph.exact.enumerators import coset_enumerators as coset_enumerators
    from qtgraph.exact.enumerators import weight_enumerator as weight_enumerator
    from qtgraph.exact.failure import failure_probability as failure_probability
    from qtgraph.exact.probability import coset_probabilities as coset_probabilities
    from qtgraph.exact.probability import undetected_probability as undetected_probability
    from qtgraph.loading import load as load
    from qtgraph.noise import Biased as Biased
    from qtgraph.noise import Depolarizing as Depolarizing
    from qtgraph.noise import Erased as Erased
    from qtgraph.noise import IndependentXZ as IndependentXZ
    from qtgraph.noise import PauliChannel as PauliChannel
    from qtgraph.noise import PerQubit as PerQubit
    from qtgraph.render.export import save_trellis as save_trellis
    from qtgraph.runtime.limits import limits as limits
    from qtgraph.store.catalog import Catalog as Catalog
    from qtgraph.symbol import p as p
    from qtgraph.trellis.build import build_trellis as build_trellis
    from qtgraph.trellis.constructions.merging import merge_twins as merge_twins
    from qtgraph.trellis.constructions.product import atomic_trellis as atomic_trellis
    from qtgraph.trellis.constructions.product import shannon_product as shannon_product
    from qtgraph.trellis.constructions.trivial import trivial_trellis as trivial_trellis
    from qtgraph.trellis.operations import goal_subtrellis as goal_subtrellis
    from qtgraph.trellis.operations import relabel as relabel
    from qtgraph.trellis.order import QubitOrder as QubitOrder
    from qtgraph.trellis.order import find_order as find_order
    from qtgraph.trellis.profile import Profile as Profile
    from qtgraph.trellis.profile import profile as profile

_MODULES = {
    "codes.joint": ("JointCode",),
    "codes.stabilizer": ("StabilizerCode",),
    "codes.subsystem": ("SubsystemCode",),
    "decoding.decoder": ("Cosets", "Decoder"),
    "decoding.dem": ("DemDecoder", "sinter_decoders"),
    "errors": ("CatalogError", "InputError", "InputWarning", "QtgraphError", "TooLargeError"),
    "exact.distance": ("distance", "distance_witness"),
    "exact.enumerators": (
        "Enumerator",
        "complete_enumerator",
        "coset_enumerators",
        "weight_enumerator",
    ),
    "exact.failure": ("failure_probability",),
    "exact.probability": ("coset_probabilities", "undetected_probability"),
    "loading": ("load",),
    "noise": ("Biased", "Depolarizing", "Erased", "IndependentXZ", "PauliChannel", "PerQubit"),
    "render.export": ("save_trellis",),
    "runtime.limits": ("limits",),
    "store.catalog": ("Catalog",),
    "symbol": ("p",),
    "trellis.build": ("build_trellis",),
    "trellis.constructions.merging": ("merge_twins",),
    "trellis.constructions.product": ("atomic_trellis", "shannon_product"),
    "trellis.constructions.trivial": ("trivial_trellis",),
    "trellis.operations": ("goal_subtrellis", "relabel"),
    "trellis.order": ("QubitOrder", "find_order"),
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
