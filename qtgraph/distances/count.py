"""The number of logical operators whose weight is the distance, and the list of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from qtgraph.algebra import pauli
from qtgraph.codes.circuits import Model
from qtgraph.codes.code import Code
from qtgraph.distances.distance import distance_bounds, require_exact
from qtgraph.distances.fault_sets import FaultSets
from qtgraph.enumerators.counting import plan_count
from qtgraph.enumerators.gray_code import listing_cost
from qtgraph.enumerators.groups import Groups, is_quick
from qtgraph.enumerators.logicals import list_logicals, logical_trials
from qtgraph.enumerators.trials import Trial, race
from qtgraph.runtime.limits import Cost, cheapest
from qtgraph.search.interval import Witness
from qtgraph.search.letters import LetterRows
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.search.rehearsals import expect_count


@dataclass(frozen=True)
class DistanceCount:
    """The exact number of lightest logical operators, or of a model's lightest fault sets.

    Args:
        distance: Their weight.
        count: Their number. Operators that differ by a stabilizer are counted separately.
        count_x: For a CSS code, the number with only X and I. Otherwise None.
        count_z: For a CSS code, the number with only Z and I. Otherwise None.

    Examples:
        >>> steane = DistanceCount(distance=3, count=21, count_x=7, count_z=7)
        >>> steane.count - steane.count_x - steane.count_z
        7
    """

    distance: int
    count: int
    count_x: int | None = None
    count_z: int | None = None


def distance_count(code: CodeOrModel, *, only: str | None = None) -> DistanceCount:
    """Count the logical operators whose weight is the distance.

    For k = 0 these are the lightest stabilizers. For a circuit or model they are the smallest sets
    of faults that flip an observable and no detector. Faults with the same effect count as one.

    Args:
        code: A quantum or classical code, a stim.Circuit or a stim.DetectorErrorModel.
        only: As for `distance`.

    Returns:
        The distance and the exact counts.

    Raises:
        InputError: A model has no undetectable logical error.
        TooLargeError: The distance or the count does not fit the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> distance_count(StabilizerCode(["XXXX", "ZZZZ"]))
        DistanceCount(distance=2, count=18, count_x=6, count_z=6)
    """
    prepared = prepare(code).only(only)
    return count_at(prepared, _exact_distance(prepared))


def distance_witnesses(code: CodeOrModel, *, only: str | None = None) -> list[Witness]:
    """List everything that `distance_count` counts, in sorted order.

    Args:
        code: A quantum or classical code, a stim.Circuit or a stim.DetectorErrorModel.
        only: As for `distance`.

    Returns:
        Pauli operators as text. For a circuit or model, tuples of indices into the `error`
        instructions of the flattened model; of several with the same effect, the first is named.

    Raises:
        InputError: A model has no undetectable logical error.
        TooLargeError: The distance or the list does not fit the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> distance_witnesses(StabilizerCode(["ZZI", "IZZ"]))
        ['IIZ', 'IZI', 'ZII']
    """
    prepared = prepare(code).only(only)
    return list_at(prepared, _exact_distance(prepared))[1]


def count_at(subject: CodeOrModel, distance: int) -> DistanceCount:
    """Count the lightest logical words, given the exact distance. A count need not list them."""
    prepared = prepare(subject)
    with prepared.budget.remainder():
        if isinstance(prepared.subject, Model):
            return DistanceCount(distance, FaultSets(prepared, distance).count())
        if isinstance(prepared.subject, Code) and prepared.whole is prepared:
            return _count_operators(prepared, distance)
        return _count_binary(prepared, distance)


def _count_operators(prepared: Prepared, distance: int) -> DistanceCount:
    code, groups = prepared.code, Groups(prepared, distance)
    normalizer, by_dual = groups.joint("normalizer"), listing_cost(groups.joint("stabilizer"))
    sweep = plan_count(normalizer, "normalizer", length=distance + 1, reorder=False)
    if not is_quick(cheapest([sweep.cost, by_dual])):
        listings = logical_trials(prepared, distance)
        plan = groups.job(normalizer, "normalizer").plan(distance, distance + 1, by_dual, listings)
        if isinstance(plan, Trial) and any(plan is listing for listing in listings):
            return _tally(prepared, distance, plan.finish(distance))

    def excess(of: str, harmless: str) -> int:
        return groups.by_weight(of)[distance] - bool(code.k) * groups.by_weight(harmless)[distance]

    pure = [excess(f"normalizer-{letter}", f"gauge-{letter}") for letter in "xz" if code.is_css]
    return DistanceCount(distance, excess("normalizer", "gauge"), *pure)


def _count_binary(prepared: Prepared, distance: int) -> DistanceCount:
    """List the words, or count those of C and of C' if their trellises are narrow."""
    joint, listings = prepared.problem.joint, logical_trials(prepared, distance)
    whole, harmless = (
        plan_count(group, "normalizer", length=distance + 1, reorder=False)
        for group in (joint.single_goal(), joint.subgroup_code())
    )
    rival = max(whole.cost, harmless.cost, key=lambda cost: cost.nanoseconds)
    if (
        is_quick(rival)
        or cheapest([rival, race(listings, distance, rival).cost(distance)]) is rival
    ):
        return DistanceCount(distance, whole.run()[0][distance] - harmless.run()[0][distance])
    return DistanceCount(distance, len(list_logicals(listings, distance, "words")))


def list_at(subject: CodeOrModel, distance: int) -> tuple[DistanceCount, list[Witness]]:
    """Count and list the lightest logical words, given the exact distance."""
    prepared = prepare(subject)
    code = prepared.subject
    found: Sequence[Witness]
    with prepared.budget.remainder():
        if isinstance(code, Model):
            found = FaultSets(prepared, distance).instructions()
            return DistanceCount(distance, len(found)), list(found)
        words = list_logicals(logical_trials(prepared, distance), distance, "logical operators")
    Cost(len(words) * (code.n + 40 * distance + 200), 0).require(
        f"There are {len(words):,} logical operators to list", ""
    )
    alphabet = pauli.PAULI if isinstance(code, Code) else "01"
    lifted = (prepared.lift(prepared.problem.word_of(row)) for row in words.tolist())
    found = sorted(pauli.spell(word, code.n, alphabet) for word in lifted)
    return _tally(prepared, distance, words), list(found)


def _tally(prepared: Prepared, distance: int, words: LetterRows) -> DistanceCount:
    code = prepared.subject
    is_css = isinstance(code, Code) and code.is_css and prepared.whole is prepared
    pure = [int((words % 3 == letter).all(axis=1).sum()) for letter in (0, 1) if is_css]
    return DistanceCount(distance, len(words), *pure)


def _exact_distance(prepared: Prepared) -> int:
    expect_count()
    bounds = distance_bounds(prepared)
    require_exact(bounds, "Counting needs the exact distance.")
    return bounds.upper
