"""Qubit orders that make a trellis narrow."""

import math
import random
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count

from qtgraph.codes.circuits import fault_model, is_model
from qtgraph.codes.joint import JointCode
from qtgraph.codes.kinds import HasTrellis, as_joint, require_multigoal
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Cost, current_limits, spend
from qtgraph.runtime.progress import task
from qtgraph.trellis.ordering.anneal import anneal, swap_nanoseconds
from qtgraph.trellis.ordering.starts import LONG, starting_orders, starts_cost
from qtgraph.trellis.ordering.subsets import best_order, subsets_cost
from qtgraph.trellis.profile import Profile, profile, profile_in_order

Order = tuple[int, ...]
Orders = Iterable[Sequence[int]]

_SECOND = 10**9
_DEFAULT_SECONDS = 5.0
_QUICKLY_EXACT, _ALWAYS_EXACT, _LARGEST_EXACT = 12, 20, 26
_LONGEST_UNASKED = 12 * _SECOND
_KEPT_STARTS = 6


@dataclass(frozen=True)
class QubitOrder:
    """An order of the qubits, and the size of the trellis in it. `find_order` returns one.

    Args:
        order: The old qubit at each new position. Pass it to `code.permuted`.
        edges_before: The number of edges in the order that the code had.
        edges_after: The number of edges in the new order.
        optimal: Whether it is proved that no order has fewer edges.

    Examples:
        >>> code = JointCode(["XIXI", "IXIX"])
        >>> found = find_order(code)
        >>> profile(code.permuted(found.order)).total_edges == found.edges_after
        True
    """

    order: Order
    edges_before: int
    edges_after: int
    optimal: bool


def find_order(
    code: HasTrellis, kind: str = "multigoal", *, seconds: float | None = None, seed: int = 0
) -> QubitOrder:
    """Find an order of the qubits in which the trellis has few edges.

    The order is optimal for up to 20 qubits, and for up to 26 if there is enough time. Longer codes
    get simulated annealing. The same seed gives the same order, unless the machine is so slow that
    the time runs out before the planned steps are done.

    Args:
        code: A quantum or classical code, a JointCode, or a Stim circuit or model.
        kind: The kind of trellis. It is ignored for a joint code.
        seconds: The longest time to search. The default is 5 seconds.
        seed: The seed of the random search.

    Returns:
        The order, with the numbers of edges before and after. Apply it with `code.permuted`.

    Raises:
        InputError: If the code has no trellis of this kind, or `seconds` is negative or infinite.

    Examples:
        >>> found = find_order(JointCode(["XIXI", "IXIX"]))
        >>> found.edges_before, found.edges_after, found.optimal
        (12, 8, True)

    References:
        M. Held and R. Karp, "A dynamic programming approach to sequencing problems" (1962).
        S. Kirkpatrick, C. Gelatt and M. Vecchi, "Optimization by simulated annealing" (1983).
    """
    return improve_order(code, kind, (), seconds, seed)


def improve_order(
    code: HasTrellis, kind: str, known: Orders, seconds: float | None = None, seed: int = 0
) -> QubitOrder:
    """Do `find_order`, starting from some orders."""
    seconds = _DEFAULT_SECONDS if seconds is None else seconds
    if not 0 <= seconds < math.inf:
        raise InputError(f"The search time must be finite and at least 0 seconds, not {seconds}.")
    budget = int(seconds * _SECOND)
    deadline = time.monotonic() + seconds
    if is_model(code):
        # The dual code has the same layers and far fewer generators, but other edges.
        require_multigoal(kind)
        model = fault_model(code)
        given = tuple(range(len(model.faults)))
        found = improve_order(model.dual(), kind, known, seconds, seed).order if given else given
        edges = {order: profile_in_order(code, kind, order).total_edges for order in (given, found)}
        best = min(edges, key=edges.__getitem__)
        return QubitOrder(best, edges[given], edges[best], optimal=False)
    joint = as_joint(code, kind)
    search = _Search(joint, known, seed, lambda: time.monotonic() < deadline)
    if joint.n <= _ALWAYS_EXACT or search.can_prove(budget):
        search.prove()
    else:
        search.run(lambda: budget, budget)
    return QubitOrder(
        search.order, search.given.total_edges, search.best.total_edges, search.proved
    )


def good_order(
    joint: JointCode, cost: Callable[[Profile], Cost], known: Orders = ()
) -> tuple[Order, Profile]:
    """Return an order for a job, and the profile in that order. It starts from `known` orders.

    The search takes at most an eighth of the job's predicted time in the best order so far.
    It reads no clock, so the same job always gets the same order. An order in which the job fits
    the limits is preferred to one in which it does not, even if that one has fewer edges.
    """
    search = _Search(joint, known, 0, lambda: True, lambda sizes: cost(sizes).fits)

    most = int(min(current_limits().nanoseconds_left / 4, _LONGEST_UNASKED))

    def budget() -> int:
        job = cost(search.best)
        # A short code has few orders, so the search stays short even if the job is long.
        longest = min(_LONGEST_UNASKED, 30_000 * joint.n**3)
        if job.fits:
            return min(job.nanoseconds // 8, longest + job.nanoseconds // 20)
        # The first steps gain the most. Stop early if they did not narrow the trellis, or if the
        # job is still far over the limits.
        if search.best.width < search.given.width and job.excess < 1 << 6:
            return min(longest, most)
        return min(longest // (4 if 2 * search.best.width < search.given.width else 10), most)

    search.run(budget, None)
    spend(search.spent)
    return search.order, search.best


def best_known_order(joint: JointCode, known: Orders = ()) -> tuple[Order, Profile, bool]:
    """Return the order that a record keeps, its profile, and whether it is proved optimal.

    The search reads no clock. Its length grows with the code's, up to a fifth of the time limit.
    """
    if joint.n <= _QUICKLY_EXACT:
        order = best_order(joint)
        return order, profile(joint.permuted(order)), True
    search = _Search(joint, known, 0, lambda: True)
    allowed = int(min(current_limits().max_seconds / 5, _DEFAULT_SECONDS) * _SECOND)
    if search.can_prove(min(allowed, _SECOND // 4)):
        search.prove()
    else:
        search.run_once(min(allowed, 450 * joint.n**2 * min(max(joint.n, 70), 150)))
    return search.order, search.best, search.proved


class _Search:
    """The best order so far, and the predicted nanoseconds spent on finding it."""

    def __init__(
        self,
        joint: JointCode,
        known: Orders,
        seed: int,
        keep_going: Callable[[], bool],
        fits: Callable[[Profile], bool] = lambda _: True,
    ) -> None:
        self.joint, self.seed, self.keep_going, self.fits = joint, seed, keep_going, fits
        self.order = tuple(range(joint.n))
        self.given = self.best = profile(joint)
        self.edges = {self.order: self.given.total_edges}
        self.proved = False
        self.spent = 0
        for order in known:
            if len(order) == joint.n:
                self.offer(tuple(order))

    def offer(self, order: Order) -> None:
        if order not in self.edges:
            sizes = profile(self.joint.permuted(order))
            self.edges[order] = sizes.total_edges
            if self._rank(sizes) < self._rank(self.best):
                self.order, self.best = order, sizes

    def _rank(self, sizes: Profile) -> tuple[bool, int]:
        return not self.fits(sizes), sizes.total_edges

    def can_prove(self, budget: int) -> bool:
        if self.joint.n > _LARGEST_EXACT:
            return False
        cost = subsets_cost(self.joint.n)
        return cost.fits and cost.nanoseconds + 1_000_000 <= budget

    def prove(self) -> None:
        self.offer(best_order(self.joint))
        self.proved = True

    def run(self, budget: Callable[[], int], total: int | None) -> None:
        """Take longer and longer steps. Skip each step that would pass the budget."""
        if budget() < 2_000_000:
            return
        if self.can_prove(min(budget(), _SECOND // 20)):
            self.prove()
            return
        with task("Ordering the qubits", total) as advance:
            for level in count():
                taken = False
                for nanoseconds, step in self._steps(level):
                    if self.spent + nanoseconds <= budget() and self.keep_going():
                        step()
                        self.spent += nanoseconds
                        advance(nanoseconds if total else 1)
                        taken = True
                if not taken:
                    return

    def run_once(self, budget: int) -> None:
        """Spend a budget that is known in advance. A few long runs do better than many short."""
        rng = random.Random(self.seed)
        for rounds in (24, 12, 6, 3):
            cost = starts_cost(self.joint, rounds)
            if cost.fits and cost.nanoseconds * (3 if rounds > 3 else 2) <= budget:
                self._offer_starts(rounds, rng)
                budget -= cost.nanoseconds
                break
        # Each run has its temperature, and its start: the place of that order among those known.
        runs = ((1, 0), (4, 0), (4, 2), (4, 4), (4, 6), (4, 0), (4, 8), (3, 0))
        swaps = (budget // len(runs) - self._overhead.nanoseconds) // swap_nanoseconds(self.joint)
        if swaps < self.joint.n or not self._overhead.fits:
            return
        with task("Ordering the qubits", len(runs)) as advance:
            for heat, place in runs:
                start = sorted(self.edges, key=self.edges.__getitem__)[: place + 1][-1]
                self._anneal(start, swaps, heat, rng.getrandbits(32))
                advance(1)

    @property
    def _overhead(self) -> Cost:
        """The cost of one run of the annealer, apart from its swaps."""
        # Permuting a code needs one byte for each entry of its matrix.
        entries = self.joint.n * self.joint.bits * len(self.joint.rows)
        return Cost(3 * entries, 1_000_000 + 20_000 * self.joint.n + 20 * entries)

    def _steps(self, level: int) -> Iterator[tuple[int, Callable[[], None]]]:
        joint = self.joint
        rng = random.Random(f"{self.seed} {level}")
        rounds = 3 << level
        # A long code gets the few orders that are quick to find, before there is time for all.
        for few in (True, False) if not level and joint.n >= LONG else (False,):
            if level < 5 and (cost := starts_cost(joint, rounds, few)).fits:
                yield cost.nanoseconds, partial(self._offer_starts, rounds, rng, few)
        swaps = max(joint.n * 300, 20_000) << min(level, 7)
        nanoseconds = swaps * swap_nanoseconds(joint) + self._overhead.nanoseconds
        if not Cost(self._overhead.memory, 0).fits:
            return
        leaders = sorted(self.edges, key=self.edges.__getitem__)[:_KEPT_STARTS]
        # Refine the best order at a low temperature. Heat others more, to find another layout.
        for start, heat in (
            (leaders[0], 0.5),
            (rng.choice(leaders), 1.5),
            (rng.choice(leaders), 4),
        ):
            # Reversing the order changes the size of a multi-goal trellis.
            if heat > 1 and rng.random() < 0.5:
                start = start[::-1]
            yield nanoseconds, partial(self._anneal, start, swaps, heat, rng.getrandbits(32))

    def _offer_starts(self, rounds: int, rng: random.Random, few: bool = False) -> None:
        for order in starting_orders(self.joint, rounds, rng, few):
            if not self.keep_going():
                break
            self.offer(order)

    def _anneal(self, start: Order, swaps: int, heat: float, seed: int) -> None:
        self.offer(anneal(self.joint, start, swaps, heat, seed, self.keep_going))
