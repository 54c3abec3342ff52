"""Chooses how to count all of a joint code's words: the method, and the qubit order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from qtgraph.algebra import pauli
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.gray_code import list_words, listing_cost
from qtgraph.runtime.limits import Cost, cheapest
from qtgraph.search.prepared import Prepared
from qtgraph.sweep.count import WEIGHT, count_cost, count_paths
from qtgraph.trellis.order import good_order
from qtgraph.trellis.profile import Profile

#: A rival that costs nothing, so that the qubits stay in the order given.
FREE = Cost(0, 0)

# If enumerating the group takes under 1 ms, skip the trellis.
_BRIEF_NANOSECONDS = 1_000_000
_ADVICE = "The first terms cost far less: ask for them with --max-weight (max_weight in Python)."


@dataclass(frozen=True)
class Count:
    """A way to count, with its cost and the clause that a refusal begins with."""

    cost: Cost
    size: str
    start: Callable[[], NDArray[Any]]
    #: The best order of the qubits that was found, whether or not this method uses it.
    order: Sequence[int]

    def run(self) -> list[list[int]]:
        """Return the counts as [goal][exponent], or refuse."""
        self.cost.require(self.size, _ADVICE)
        counts: list[list[int]] = self.start().tolist()
        return counts


def plan_count(
    joint: JointCode,
    kind: str,
    *,
    shifts: Sequence[int] = WEIGHT,
    length: int | None = None,
    offset: int = 0,
    rival: Cost | None = None,
    prepared: Prepared | None = None,
) -> Count:
    """Return the cheaper of listing the words and sweeping the trellis; see `count_paths`.

    `rival` is the cost of another method. It shortens the search for an order of the qubits.
    """
    cells = joint.n * max(shifts) + 1 if length is None else length
    # The result, as Python integers in lists and then in tuples.
    result = joint.goals * (cells * (48 + len(joint.rows) // 8) + 400 + joint.n)

    def with_result(cost: Cost) -> Cost:
        return Cost(cost.memory + result, cost.nanoseconds + result // 2)

    def sweep_cost(sizes: Profile) -> Cost:
        return with_result(count_cost(sizes, joint, length, shifts))

    def swept() -> NDArray[Any]:
        moved = pauli.permute([offset], order, joint.bits)[0]
        return count_paths(joint.permuted(order), shifts=shifts, length=length, offset=moved)

    listing = with_result(listing_cost(joint, shifts))
    order: Sequence[int] = range(joint.n)
    if listing.nanoseconds >= _BRIEF_NANOSECONDS:
        others = [listing, rival] if rival else [listing]
        find = prepared.order if prepared else good_order
        order, sizes = find(joint, lambda sizes: cheapest([sweep_cost(sizes), *others]))
        if cheapest([cost := sweep_cost(sizes), listing]) is cost:
            size = f"The {kind} trellis has 2^{sizes.width} states in the best order found"
            return Count(cost, size, swept, order)
    return Count(
        listing,
        f"The {kind} trellis has 2^{len(joint.rows)} paths",
        lambda: list_words(joint, shifts=shifts, offset=offset)[:, :length],
        order,
    )
