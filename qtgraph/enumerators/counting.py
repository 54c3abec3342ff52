"""Chooses how to count all of a joint code's words: the method, and the qubit order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.gray_code import list_words, listing_cost
from qtgraph.enumerators.points import Grid, PointCount
from qtgraph.enumerators.punctured import PuncturedCount, punctured_count
from qtgraph.enumerators.slices import SlicedCount, narrowed
from qtgraph.runtime.limits import Cost, cheapest, current_limits
from qtgraph.runtime.pieces import Sharing
from qtgraph.search.prepared import Prepared
from qtgraph.sweep.count import WEIGHT, count_cost, count_paths
from qtgraph.sweep.lanes import LANES
from qtgraph.trellis.order import good_order
from qtgraph.trellis.profile import Profile, profile
from qtgraph.trellis.span import Span, span_form

#: A count on this machine's cores, with no checkpoint.
ALONE = Sharing()

# If enumerating the group takes under 1 ms, skip the trellis.
_BRIEF_NANOSECONDS = 1_000_000
# A sweep that takes longer than this may be faster in pieces, which can also be shared and saved.
_LONGEST_PIECE_NANOSECONDS = 2_000_000_000
_LISTED_ROWS_IN_A_PIECE = 30
_NOTHING = Cost(0, 0)
_ADVICE = "The first terms cost far less: ask for them with --max-weight (max_weight in Python)."

Method = SlicedCount | PointCount | PuncturedCount


class WrongCountError(AssertionError):
    """A finished count has failed a test."""

    def __init__(self, kind: str, rule: str) -> None:
        super().__init__(
            f"The {kind} count contradicts {rule}, so it is not shown. This is a fault of qtgraph "
            "or of the machine. Please report it, with the code."
        )


@dataclass(frozen=True)
class Count:
    """A way to count, with its cost and the clause that a refusal begins with."""

    cost: Cost
    size: str
    method: Method
    #: The best order of the qubits that was found, whether or not this method uses it.
    order: Sequence[int]
    kind: str
    job: "_Job"
    sharing: Sharing

    @property
    def is_direct(self) -> bool:
        """Whether one listing or one sweep gives the counts, with nothing to put together."""
        return isinstance(self.method, SlicedCount) and not (self.method.fixed or self.sharing)

    def run(self) -> list[list[int]]:
        """Return the counts as [goal][exponent], or refuse."""
        self.cost.require(self.size, _ADVICE)
        method = self.method
        if isinstance(method, SlicedCount) and self.is_direct:
            return list(method.slice(0).tolist())
        joint, length = self.job.joint, self.job.length
        name = f"{self.kind} {self.job.shifts} {self.job.offset:x}"
        rows = method.finish(self.sharing.sum(name, method.pieces(), self.cost))
        is_whole = len(rows[0]) > joint.n * max(self.job.shifts)
        if is_whole and any(sum(row) != 1 << len(joint.subgroup_rows) for row in rows):
            raise WrongCountError(self.kind, "the size of the group")
        return [(row + [0] * length)[:length] for row in rows]


def plan_count(
    joint: JointCode,
    kind: str,
    *,
    shifts: Sequence[int] = WEIGHT,
    length: int | None = None,
    offset: int = 0,
    rival: Cost | None = None,
    reorder: bool = True,
    prepared: Prepared | None = None,
    sharing: Sharing = ALONE,
) -> Count:
    """Return the cheapest way to find what `count_paths` does.

    `rival` is the cost of another method. It shortens the search for an order of the qubits.
    Without `reorder` there is no such search, and the count is one listing or one sweep.
    """
    rival = rival if reorder else _NOTHING
    length = joint.n * max(shifts) + 1 if length is None else length
    job = _Job(joint, tuple(shifts), length, offset, rival, bool(sharing))
    methods = [(job.listing(), f"The {kind} trellis has 2^{len(joint.rows)} paths")]
    order: Sequence[int] = range(joint.n)
    if methods[0][0].cost.nanoseconds >= _BRIEF_NANOSECONDS:
        if prepared and (punctured := job.punctured(prepared, methods[0][0].cost)):
            size = f"The smaller half of the {kind} group has 2^{len(punctured.xs)} words"
            methods.append((punctured, size))
        others = [method.cost for method, _ in methods] + ([rival] if rival else [])
        find = prepared.order if prepared else good_order
        order, sizes = find(joint, lambda sizes: cheapest([job.estimate(sizes), *others]))
        swept, trellises = list(job.sweeps(order, sizes)), [sizes]
        # The search wants few edges, but with little memory a narrow trellis may matter more.
        if not job.sweep_cost(sizes).fits and tuple(order) != tuple(range(joint.n)):
            trellises.append(profile(joint))
            swept += job.sweeps(range(joint.n), trellises[-1])
        width = min(sizes.width for sizes in trellises)
        size = f"The {kind} trellis has 2^{width} states in the best order found"
        methods = [(method, size) for method in swept] + methods
    best, size = cheapest(methods, key=lambda method: job.with_result(method[0].cost))
    return Count(job.with_result(best.cost), size, best, order, kind, job, sharing)


@dataclass(frozen=True)
class _Job:
    joint: JointCode
    shifts: tuple[int, ...]
    length: int
    offset: int
    rival: Cost | None
    is_shared: bool

    def with_result(self, cost: Cost) -> Cost:
        """Add the result, as Python integers in lists and then in tuples."""
        joint = self.joint
        result = joint.goals * (self.length * (48 + len(joint.rows) // 8) + 400 + joint.n)
        return Cost(cost.memory + result, cost.nanoseconds + result // 2)

    def sweep_cost(self, sizes: Profile) -> Cost:
        return self.with_result(count_cost(sizes, self.joint, self.length, self.shifts))

    def estimate(self, sizes: Profile) -> Cost:
        """Predict the cheapest sweep from a profile alone."""
        cost = self.sweep_cost(sizes)
        wants_points = self.shifts == WEIGHT and self._wants_pieces(cost)
        return cheapest([cost, self._grid.estimate(sizes)]) if wants_points else cost

    def listing(self) -> Method:
        joint, cost = self.joint, listing_cost(self.joint, self.shifts)
        if fixed := joint.subgroup_rows[_LISTED_ROWS_IN_A_PIECE:] * self.is_shared:
            kept = joint.subgroup_rows[:_LISTED_ROWS_IN_A_PIECE]
            joint = JointCode.from_rows(joint.n, joint.alphabet, kept, joint.coset_rows)
        return SlicedCount(list_words, joint, fixed, self.offset, self.shifts, self.length, cost)

    def punctured(self, prepared: Prepared, listing: Cost) -> PuncturedCount | None:
        joint = self.joint
        if self.shifts != WEIGHT or self.offset or joint.goals > 1:
            return None
        return punctured_count(joint, prepared, self._rivals(listing))

    def sweeps(self, order: Sequence[int], sizes: Profile) -> Iterator[Method]:
        """Yield the sweep of whole polynomials, and if need be the sweeps that are in pieces."""
        joint, offset = self.joint, self.offset
        if tuple(order) != tuple(range(joint.n)):
            joint, (offset,) = joint.permuted(order), pauli.permute([offset], order, joint.bits)
        cost = count_cost(sizes, joint, self.length, self.shifts)
        count = partial(count_paths, length=self.length)
        whole = SlicedCount(count, joint, (), offset, self.shifts, self.length, cost)
        if not self._wants_pieces(self.with_result(cost)):
            yield whole
            return
        memory = current_limits().max_memory - self.with_result(_NOTHING).memory
        points = [
            PointCount(joint, offset, self._grid, lanes, memory)
            for lanes in (LANES, 1) * (self.shifts == WEIGHT)
        ]
        yield from points
        if not (self.is_shared and any(method.cost.fits for method in points)):
            yield self._sliced(whole)

    def _sliced(self, whole: SlicedCount) -> SlicedCount:
        joint = whole.joint

        def sizes(spans: Sequence[Span]) -> Profile:
            return Profile.from_ends(joint.n, (s.first for s in spans), (s.last for s in spans))

        def too_wide(spans: Sequence[Span]) -> dict[int, int]:
            fits = replace(self.sweep_cost(sizes(spans)), nanoseconds=0).fits
            return {} if fits else dict(enumerate(sizes(spans).vertices))

        spans, fixed = narrowed(span_form(joint).spans, too_wide)
        kept = [span.word for span in spans if not span.goal]
        # Without the fixed words, the width depends on which word stands for each coset.
        tagged = (span.goal | span.word << len(joint.coset_rows) for span in spans if span.goal)
        cosets = [row >> len(joint.coset_rows) for row in gf2.rref(tagged)]
        joint = JointCode.from_rows(joint.n, joint.alphabet, kept, cosets)
        each = self.sweep_cost(sizes(spans))
        cost = Cost(
            count_cost(sizes(spans), joint, self.length, self.shifts).memory,
            each.nanoseconds << len(fixed),
        )
        return replace(whole, joint=joint, fixed=fixed, cost=cost) if fixed else whole

    @cached_property
    def _grid(self) -> Grid:
        return Grid(self.joint, self.offset)

    def _wants_pieces(self, sweep: Cost) -> bool:
        """Whether a sweep is too large or too long to be one piece, and yet has a chance."""
        is_long = sweep.nanoseconds > _LONGEST_PIECE_NANOSECONDS
        at_best = Cost(self.with_result(_NOTHING).memory, sweep.nanoseconds // 4)
        wins = not self.rival or cheapest([self.rival, at_best]) is at_best
        return at_best.fits and wins and (is_long or not Cost(sweep.memory, 0).fits)

    def _rivals(self, listing: Cost) -> Iterator[Cost]:
        yield from (listing, self.rival or listing)
        yield self.sweep_cost(profile(self.joint))
