"""The exact distance, with a word of that weight."""

from collections.abc import Sequence

from qtgraph.algebra import pauli
from qtgraph.algebra.light import words_of_weight
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.joint import JointCode
from qtgraph.exact.counting import preference
from qtgraph.exact.enumerators import Enumerator, weight_enumerators
from qtgraph.runtime.limits import Cost
from qtgraph.sweep.lightest import lightest_cost, lightest_word
from qtgraph.sweep.listing import listing_cost
from qtgraph.trellis.order import good_order
from qtgraph.trellis.profile import Profile

# Up to this length, a word of a weight known to occur turns up within these rounds.
_LONGEST_SAMPLED = 64
_SAMPLING_ROUNDS = 3000


def distance(code: Code) -> int:
    """Return the least weight of a word of N outside S, or outside the gauge group.

    For k = 0 it is the least weight of a stabilizer other than the identity. The result is
    exact; a code too wide for that raises TooLargeError.

    >>> from qtgraph.codes.stabilizer import StabilizerCode
    >>> distance(StabilizerCode(["XXXX", "ZZZZ"]))
    2
    """
    witness = distance_witness(code)
    return len(witness) - witness.count("I")


def distance_witness(code: Code, *, enumerators: Sequence[Enumerator] | None = None) -> str:
    """Return a logical operator whose weight is the distance.

    It comes from a min-plus sweep in a good order, on the two binary trellises of a CSS code.
    Where listing the stabilizers is cheaper, or A and B are passed as `enumerators`, they give
    the distance, and only a word of that weight is sought.
    """
    sampled = require_code(code).n <= _LONGEST_SAMPLED and code.gauge_rows == code.stabilizer_rows
    if sampled and enumerators and (witness := _sample(code, *enumerators)):
        return witness
    listing = listing_cost(code.joint("stabilizer")) if sampled and not enumerators else None
    sweeps = []
    for kind in ("css-x", "css-z") if code.is_css else ("multigoal",):
        joint = _targets(code, kind)
        if not joint.coset_rows:
            continue

        def cost(sizes: Profile, joint: JointCode = joint) -> Cost:
            sweep = lightest_cost(sizes, joint)
            return min(sweep, listing or sweep, key=preference)

        order, sizes = good_order(joint.single_goal(), cost)
        if cost(sizes) is listing and listing.fits:
            return distance_witness(code, enumerators=weight_enumerators(code))
        name = kind if code.is_css else "normalizer"
        lightest_cost(sizes, joint).require(
            f"The {name} trellis has 2^{sizes.width} states in the best order found"
        )
        sweeps.append((joint, order))
    witnesses = []
    for joint, order in sweeps:
        moved = joint.spell(lightest_word(joint.permuted(order)))
        witnesses.append("".join(letter for _, letter in sorted(zip(order, moved, strict=True))))
    return max(witnesses, key=lambda word: word.count("I"))


def _targets(code: Code, kind: str) -> JointCode:
    """Return the joint code whose words outside the subgroup count for the distance."""
    joint = code.joint(kind)
    return joint if code.k else JointCode.from_rows(code.n, joint.alphabet, (), joint.rows)


def _sample(code: Code, stabilizer: Enumerator, normalizer: Enumerator) -> str | None:
    harmless = stabilizer.counts if code.k else (1,) + (0,) * code.n
    weight = next(w for w, count in enumerate(normalizer.counts) if count > harmless[w])
    joint = _targets(code, "multigoal")
    words = words_of_weight(joint.rows, code.n, 2, weight, _SAMPLING_ROUNDS)
    return next((pauli.spell(word, code.n) for word in words if joint.goal_of(word)), None)
