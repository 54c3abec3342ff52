"""One entry to every construction of a minimal trellis."""

from importlib import import_module
from typing import TYPE_CHECKING

from qtgraph.codes.kinds import HasTrellis, as_joint
from qtgraph.errors import InputError
from qtgraph.trellis.layered import Layered

if TYPE_CHECKING:
    from qtgraph.trellis.graph import Trellis

# By name, so that listing the methods does not import networkx.
_CONSTRUCTIONS = {
    "bcjr-wolf": ("bcjr_wolf", "bcjr_wolf"),
    "shannon": ("product", "from_extended_code"),
    "atomic": ("product", "from_multigoal_atoms"),
    "merge": ("merging_starts", "merge_stepwise"),
    "merge-trivial": ("merging_starts", "merge_from_trivial"),
    "merge-product": ("merging_starts", "merge_from_product"),
    "merge-cosets": ("merging_starts", "merge_from_cosets"),
}
ALL_METHODS = tuple(_CONSTRUCTIONS)
#: The methods that never hold much more than the minimal trellis.
LEAN_METHODS = ALL_METHODS[:4]


def build_trellis(code: HasTrellis, kind: str = "multigoal", method: str = "shannon") -> "Trellis":
    """Build a code's minimal trellis, in the order given, as a `networkx.MultiDiGraph`.

    Vertices have a `depth`, edges a `label` and goals a `coset`. Every method gives the same
    graph, and raises TooLargeError before it starts on what cannot fit:

    - "bcjr-wolf": partial syndromes of a check matrix;
    - "shannon": the product of the atomic trellises of the extended code in trellis-oriented form;
    - "atomic": the product of multi-goal atomic trellises with the subgroup's trellis;
    - "merge": the product of the generators as they are, with twins merged after each factor;
    - "merge-trivial", "merge-product", "merge-cosets": twins merged in the trivial trellis, in
      that whole product, or in one trellis for each coset.

    Args:
        code: A quantum or classical code, a JointCode, or a Stim circuit or model.
        kind: "stabilizer", "normalizer", "multigoal" or "complete"; for a CSS code also "css-x" or
            "css-z". It is ignored for a JointCode.
        method: One of the constructions above.

    Returns:
        A `networkx.MultiDiGraph`, whose vertices are the integers from 0, with 0 as the root.

    Raises:
        InputError: If the kind or the method is unknown.
        TooLargeError: If the graph would pass the `limits`.

    References:
        Stylianou, Sidorenko, Deppe and Boche, Minimal Trellises for non-Degenerate and Degenerate
        Decoding of Quantum Stabilizer Codes.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> build_trellis(StabilizerCode(["XXXX", "ZZZZ"]), method="bcjr-wolf")
        <trellis of 101 vertices and 148 edges>
    """
    from qtgraph.trellis.graph import to_graph

    return to_graph(construct(code, kind, method))


def construct(code: HasTrellis, kind: str = "multigoal", method: str = "shannon") -> Layered:
    """Do `build_trellis` on lists."""
    if method not in _CONSTRUCTIONS:
        raise InputError(f"Unknown construction {method!r}. Choose from {', '.join(ALL_METHODS)}.")
    module, name = _CONSTRUCTIONS[method]
    construction = getattr(import_module(f"qtgraph.trellis.constructions.{module}"), name)
    trellis: Layered = construction(as_joint(code, kind))
    return trellis
