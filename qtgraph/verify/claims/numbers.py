"""Claims that a code's enumerators and distance are right, whether stored or computed now."""

from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

from qtgraph.algebra import pauli
from qtgraph.distances.distance import narrow
from qtgraph.enumerators.weights import weight_enumerator
from qtgraph.errors import TooLargeError
from qtgraph.runtime.limits import current_limits, limits
from qtgraph.search.interval import DistanceBounds
from qtgraph.sweep.semiring import MIN_PLUS, sweep_sections
from qtgraph.verify.claims.sweeps import are_dual, swept
from qtgraph.verify.outcome import Answer, Finding, Skip
from qtgraph.verify.registry import claim
from qtgraph.verify.subject import Subject

_SECONDS_IF_NOT_STORED = 5.0
# How much work the other methods get, before a distance is proved again by the same method.
_SECONDS_FOR_OTHER_METHODS = 30.0
# A graph of this size is swept sooner than a search is set up.
_FEW_EDGES = 3000


def _patience(stored: object) -> AbstractContextManager[None]:
    """Recheck stored values under the full limits. Allow other values 5 seconds."""
    if stored is not None:
        return nullcontext()
    return limits(max_seconds=min(current_limits().max_seconds, _SECONDS_IF_NOT_STORED))


@claim("enumerators", expected="holds", about="all codes")
def enumerators(subject: Subject) -> Answer:
    """A is what a sweep of the graph of S gives, and B is its dual. Without a graph, a stored A
    is counted again."""
    stored = subject.stored.enumerators
    if subject.has_graph("stabilizer") or stored is None:
        recounted = swept(subject, "stabilizer")
    else:
        recounted = weight_enumerator(subject.code).counts
    a, b = subject.enumerators
    if a != recounted:
        return f"A is {list(a)}, but counting again gives {list(recounted)}"
    return are_dual(a, b) or f"B is {list(b)}, which is not the dual of A"


@claim("first-terms", expected="holds", about="all codes")
def first_terms(subject: Subject) -> Answer:
    """The first terms that are stored in place of whole enumerators are right."""
    stored = getattr(subject.stored.record, "first_terms", None)
    if not stored:
        raise Skip("not stored")
    for of, held in stored.items():
        counts = weight_enumerator(subject.code, of, max_weight=len(held) - 1).counts
        if tuple(held) != counts[: len(held)]:
            return f"the {of} enumerator begins {list(counts)}, not {list(held)}"
    return True


@claim("distance", expected="holds", about="all codes")
def distance_claim(subject: Subject) -> Answer:
    """The witness is a logical operator (for k = 0, a stabilizer) whose weight is the distance or
    its upper bound. No such operator is lighter than the distance or its lower bound. A stored
    bound is proved again by another method than the one that found it, where one can."""
    record = subject.stored.record
    stored = subject.stored.distance is not None or getattr(record, "upper_witness", None)
    if stored and subject.stored.distance is None:
        held = DistanceBounds(
            record.distance_lower, record.distance_upper, record.upper_witness, ""
        )
    else:
        with _patience(stored or None):
            held = DistanceBounds(subject.distance, subject.distance, subject.witness, "")
    if defect := _false_witness(subject, str(held.witness), held.upper):
        return defect
    # Before the method was stored, it was the enumerators wherever a record has them.
    unnamed = "enumerators" if subject.stored.enumerators else ""
    methods = (getattr(record, "distance_method", None) or unnamed).split("+")
    proofs = _known_distances(subject, bool(stored))
    for method, least in proofs.items():
        if least is None or not held.lower <= least <= held.upper:
            return f"the distance is {_interval(held)}, but by the {method} it is {least}"
    if held.lower <= 1 or set(proofs) - set(methods if stored else ()):
        return True
    if not stored:
        return Finding(omitted="that no operator is lighter")
    return _prove_again(subject, held, methods, bool(proofs))


def _false_witness(subject: Subject, witness: str, due: int) -> str | None:
    if len(witness) != subject.n or set(witness) - set(pauli.PAULI):
        return f"the witness {pauli.shorten(witness)!r} is not an operator on {subject.n} qubits"
    word = pauli.parse(witness)
    goal = subject.defined_joint("multigoal").goal_of(word)
    if goal is None or not (goal if subject.k else word):
        return f"the witness {witness} is not a logical operator"
    if (weight := pauli.weight(word, subject.n)) != due:
        return f"the witness {witness} has the weight {weight}, not {due}"
    return None


def _interval(bounds: DistanceBounds) -> str:
    return f"given as {bounds.lower}" + f" to {bounds.upper}" * (not bounds.exact)


def _known_distances(subject: Subject, stored: bool) -> dict[str, int | None]:
    """Return the distance by each method that is cheap."""
    found: dict[str, int | None] = {}
    if subject.stored.enumerators or not stored or subject.stored.record is None:
        with suppress(TooLargeError), _patience(subject.stored.enumerators):
            found["enumerators"] = _by_enumerators(subject)
    small = subject.rank_profile("multigoal").total_edges <= _FEW_EDGES
    if stored and subject.k and small and subject.has_graph("multigoal"):
        graph = subject.layered()
        weights = sweep_sections(graph.sections, lambda _, letter: int(letter != "I"), MIN_PLUS)
        # The identity, and nothing else, has weight 0. Its goal is that of the harmless operators.
        found["trellis"] = min(filter(None, weights.values()), default=None)
    return found


def _by_enumerators(subject: Subject) -> int | None:
    harmless, normalizer = subject.enumerators
    if subject.k == 0:
        harmless = (1,) + (0,) * subject.n
    elif subject.is_subsystem:
        harmless = weight_enumerator(subject.code, "gauge").counts
    pairs = enumerate(zip(harmless, normalizer, strict=False))
    return next((weight for weight, (inside, total) in pairs if total > inside), None)


def _prove_again(
    subject: Subject, held: DistanceBounds, methods: list[str], by_same_method: bool
) -> Answer:
    """Try the other methods. If they fall short, try all, unless that is done already."""

    def stop_at_lower(search: Any) -> None:
        search.ceiling = held.lower

    def attempt(excluded: list[str], seconds: float | None) -> DistanceBounds:
        start = DistanceBounds(1, held.upper, held.witness, "trivial")
        seconds = seconds and min(seconds, current_limits().max_seconds)
        return narrow(
            subject.code, work_seconds=seconds, known=start, exclude=excluded, watch=stop_at_lower
        )

    found = attempt(methods, _SECONDS_FOR_OTHER_METHODS)
    independent = found.lower >= held.lower
    if not (independent or by_same_method or found.upper < held.lower):
        # An interval is what some budget gave, so a few times that budget gives it again.
        spent = getattr(subject.stored.record, "omitted", {}).get("distance")
        found = attempt([], spent and max(3 * spent.max_seconds, _SECONDS_FOR_OTHER_METHODS))
    if found.upper < held.lower:
        return (
            f"the distance is {_interval(held)}, but {found.witness} has the weight {found.upper}"
        )
    if independent:
        return True
    if by_same_method or found.lower >= held.lower:
        return Finding(omitted="a proof by another method")
    return Finding(omitted=f"that no operator has a weight from {found.lower} to {held.lower - 1}")
