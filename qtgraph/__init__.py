"""Minimal trellises of quantum stabilizer codes.

The names here are the public API; the modules below are not. Each is imported on first use, so
`import qtgraph` loads neither numba nor sympy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from qtgraph.version import __version__ as __version__

if TYPE_CHECKING:
    from qtgraph.algebra.symbol import p as p
    from qtgraph.codes.added_noise import add_noise as add_noise
    from qtgraph.codes.classical import ClassicalCode as ClassicalCode
    from qtgraph.codes.families.registry import Family as Family
    from qtgraph.codes.families.registry import families as families
    from qtgraph.codes.joint import JointCode as JointCode
    from qtgraph.codes.stabilizer import StabilizerCode as StabilizerCode
    from qtgraph.codes.subsystem import SubsystemCode as SubsystemCode
    from qtgraph.decoding.cosets import Cosets as Cosets
    from qtgraph.decoding.decoder import Decoder as Decoder
    from qtgraph.decoding.dem import DemDecoder as DemDecoder
    from qtgraph.decoding.dem import sinter_decoders as sinter_decoders
    from qtgraph.decoding.pipeline import Decisions as Decisions
    from qtgraph.decoding.rare.estimate import RareSimulation as RareSimulation
    from qtgraph.decoding.simulate import Simulation as Simulation
    from qtgraph.decoding.simulate import simulate as simulate
    from qtgraph.distances.certificates.check import check_certificate as check_certificate
    from qtgraph.distances.certificates.check import checker_source as checker_source
    from qtgraph.distances.count import DistanceCount as DistanceCount
    from qtgraph.distances.count import distance_count as distance_count
    from qtgraph.distances.count import distance_witnesses as distance_witnesses
    from qtgraph.distances.distance import distance as distance
    from qtgraph.distances.distance import distance_bounds as distance_bounds
    from qtgraph.distances.distance import distance_witness as distance_witness
    from qtgraph.distances.models.explain import explain_faults as explain_faults
    from qtgraph.distances.parts import distance_parts as distance_parts
    from qtgraph.enumerators.weights import Enumerator as Enumerator
    from qtgraph.enumerators.weights import complete_enumerator as complete_enumerator
    from qtgraph.enumerators.weights import coset_enumerators as coset_enumerators
    from qtgraph.enumerators.weights import shadow_enumerator as shadow_enumerator
    from qtgraph.enumerators.weights import unitary_enumerator as unitary_enumerator
    from qtgraph.enumerators.weights import weight_enumerator as weight_enumerator
    from qtgraph.equivalence.canonical import AutomorphismGroup as AutomorphismGroup
    from qtgraph.equivalence.canonical import automorphisms as automorphisms
    from qtgraph.equivalence.canonical import canonical_form as canonical_form
    from qtgraph.equivalence.decide import find_equivalence as find_equivalence
    from qtgraph.equivalence.logical import LogicalAction as LogicalAction
    from qtgraph.equivalence.logical import logical_action as logical_action
    from qtgraph.equivalence.maps import Equivalence as Equivalence
    from qtgraph.errors import CatalogError as CatalogError
    from qtgraph.errors import InputError as InputError
    from qtgraph.errors import InputWarning as InputWarning
    from qtgraph.errors import QtgraphError as QtgraphError
    from qtgraph.errors import TooLargeError as TooLargeError
    from qtgraph.failure.coherent_information import CoherentInformation as CoherentInformation
    from qtgraph.failure.coherent_information import coherent_information as coherent_information
    from qtgraph.failure.coset_probabilities import coset_probabilities as coset_probabilities
    from qtgraph.failure.coset_probabilities import undetected_probability as undetected_probability
    from qtgraph.failure.erasure import ErasureChannel as ErasureChannel
    from qtgraph.failure.failure_probability import FailureProbability as FailureProbability
    from qtgraph.failure.failure_probability import failure_probability as failure_probability
    from qtgraph.failure.first_terms import FirstTerms as FirstTerms
    from qtgraph.failure.leading import leading_failure as leading_failure
    from qtgraph.failure.leading import undetected_first_terms as undetected_first_terms
    from qtgraph.failure.models import PostSelection as PostSelection
    from qtgraph.failure.models import post_selection as post_selection
    from qtgraph.noise import Biased as Biased
    from qtgraph.noise import Depolarizing as Depolarizing
    from qtgraph.noise import Erased as Erased
    from qtgraph.noise import IndependentXZ as IndependentXZ
    from qtgraph.noise import Noise as Noise
    from qtgraph.noise import PauliChannel as PauliChannel
    from qtgraph.noise import PerQubit as PerQubit
    from qtgraph.record import Record as Record
    from qtgraph.render.export import save_trellis as save_trellis
    from qtgraph.render.report import write_report as write_report
    from qtgraph.runtime.limits import limits as limits
    from qtgraph.search.interval import DistanceBounds as DistanceBounds
    from qtgraph.sweep.semiring import Semiring as Semiring
    from qtgraph.sweep.semiring import sweep_trellis as sweep_trellis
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
    from qtgraph.verify.checks import find_missing_word as find_missing_word
    from qtgraph.verify.checks import find_repeated_word as find_repeated_word
    from qtgraph.verify.checks import find_stranded_vertex as find_stranded_vertex
    from qtgraph.verify.checks import find_twins as find_twins
    from qtgraph.verify.checks import find_wrong_layer as find_wrong_layer
    from qtgraph.verify.comparison import find_difference as find_difference
    from qtgraph.verify.outcome import Skip as Skip
    from qtgraph.verify.outcome import at_most as at_most
    from qtgraph.verify.presentation import find_wrong_coset as find_wrong_coset
    from qtgraph.verify.proofs import prove_bounds as prove_bounds
    from qtgraph.verify.registry import claim as claim
    from qtgraph.verify.registry import claims as claims
    from qtgraph.verify.subject import Subject as Subject
    from qtgraph.workflows.analyze import analyze as analyze
    from qtgraph.workflows.catalog import Catalog as Catalog
    from qtgraph.workflows.classify import classify as classify
    from qtgraph.workflows.export import export_catalog as export_catalog
    from qtgraph.workflows.import_ import import_catalog as import_catalog
    from qtgraph.workflows.load import load as load
    from qtgraph.workflows.screening.found import Found as Found
    from qtgraph.workflows.screening.screen import screen as screen
    from qtgraph.workflows.screening.search import Search as Search
    from qtgraph.workflows.screening.search import search_codes as search_codes
    from qtgraph.workflows.survey import Survey as Survey
    from qtgraph.workflows.survey import run_survey as run_survey
    from qtgraph.workflows.table import TableEntry as TableEntry
    from qtgraph.workflows.table import table as table
    from qtgraph.workflows.verification import run_claims as run_claims

_MODULES = {
    "record": ("Record",),
    "workflows.analyze": ("analyze",),
    "codes.added_noise": ("add_noise",),
    "codes.families.registry": ("Family", "families"),
    "codes.classical": ("ClassicalCode",),
    "codes.joint": ("JointCode",),
    "codes.stabilizer": ("StabilizerCode",),
    "codes.subsystem": ("SubsystemCode",),
    "decoding.decoder": ("Decoder",),
    "decoding.dem": ("DemDecoder", "sinter_decoders"),
    "decoding.pipeline": ("Decisions",),
    "decoding.simulate": ("Simulation", "simulate"),
    "equivalence.canonical": ("AutomorphismGroup", "automorphisms", "canonical_form"),
    "equivalence.decide": ("find_equivalence",),
    "equivalence.maps": ("Equivalence",),
    "errors": ("CatalogError", "InputError", "InputWarning", "QtgraphError", "TooLargeError"),
    "distances.distance": ("distance", "distance_bounds", "distance_witness"),
    "distances.count": ("DistanceCount", "distance_count", "distance_witnesses"),
    "distances.certificates.check": ("check_certificate", "checker_source"),
    "distances.parts": ("distance_parts",),
    "distances.models.explain": ("explain_faults",),
    "enumerators.weights": (
        "Enumerator",
        "complete_enumerator",
        "coset_enumerators",
        "shadow_enumerator",
        "unitary_enumerator",
        "weight_enumerator",
    ),
    "failure.failure_probability": ("FailureProbability", "failure_probability"),
    "failure.coset_probabilities": ("coset_probabilities", "undetected_probability"),
    "failure.leading": ("leading_failure", "undetected_first_terms"),
    "workflows.classify": ("classify",),
    "workflows.table": ("TableEntry", "table"),
    "workflows.load": ("load",),
    "noise": (
        "Biased",
        "Depolarizing",
        "Erased",
        "IndependentXZ",
        "Noise",
        "PauliChannel",
        "PerQubit",
    ),
    "render.export": ("save_trellis",),
    "workflows.verification": ("run_claims",),
    "runtime.limits": ("limits",),
    "workflows.catalog": ("Catalog",),
    "workflows.survey": ("Survey", "run_survey"),
    "sweep.semiring": ("Semiring", "sweep_trellis"),
    "algebra.symbol": ("p",),
    "trellis.build": ("build_trellis",),
    "trellis.constructions.merging": ("merge_twins",),
    "trellis.constructions.product": ("atomic_trellis", "shannon_product"),
    "trellis.constructions.trivial": ("trivial_trellis",),
    "trellis.operations": ("goal_subtrellis", "relabel"),
    "trellis.order": ("QubitOrder", "find_order"),
    "trellis.profile": ("Profile", "profile"),
    "verify.checks": (
        "find_missing_word",
        "find_repeated_word",
        "find_stranded_vertex",
        "find_twins",
        "find_wrong_layer",
    ),
    "verify.comparison": ("find_difference",),
    "verify.outcome": ("Skip", "at_most"),
    "verify.presentation": ("find_wrong_coset",),
    "verify.proofs": ("prove_bounds",),
    "verify.registry": ("claim", "claims"),
    "verify.subject": ("Subject",),
    "workflows.screening.screen": ("screen",),
    "workflows.screening.search": ("Search", "search_codes"),
    "workflows.screening.found": ("Found",),
    "workflows.export": ("export_catalog",),
    "workflows.import_": ("import_catalog",),
    "render.report": ("write_report",),
    "failure.erasure": ("ErasureChannel",),
    "failure.coherent_information": ("CoherentInformation", "coherent_information"),
    "failure.models": ("PostSelection", "post_selection"),
    "equivalence.logical": ("LogicalAction", "logical_action"),
    "failure.first_terms": ("FirstTerms",),
    "decoding.cosets": ("Cosets",),
    "decoding.rare.estimate": ("RareSimulation",),
    "search.interval": ("DistanceBounds",),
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
