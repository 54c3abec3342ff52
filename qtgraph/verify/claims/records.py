"""Claims that what a record says about a code's trellises, orders and class is right."""

from collections.abc import Iterator

from qtgraph.algebra import gf2
from qtgraph.trellis.order import find_order
from qtgraph.trellis.profile import Profile
from qtgraph.trellis.span import span_form
from qtgraph.verify.default_checks import FIRST_CHECKS, STANDARD_CHECKS
from qtgraph.verify.definitions import rank_profile
from qtgraph.verify.every_order import heaviest_order, step_sizes
from qtgraph.verify.generate import disguised
from qtgraph.verify.outcome import WITH_EQUALITY, Answer, Outcome, Skip, on_each
from qtgraph.verify.registry import claim, claims
from qtgraph.verify.subject import Subject

# Up to this length, the verifier's own pass over the sets of qubits finds the best order.
_MOST_QUBITS_HERE = 14


@claim("record", expected="holds", about="all codes")
def record(subject: Subject) -> Answer:
    """All of a stored record can be read. Its parameters, totals, verdicts and qubit orders are
    those of its code."""
    if subject.stored.defects is None:
        raise Skip("not stored")
    defects = subject.stored.defects or [*_false_verdicts(subject), *_false_orders(subject)]
    return "; ".join(defects) or True


def _false_verdicts(subject: Subject) -> Iterator[str]:
    if subject.stored.verdicts is None:
        return
    # The verdicts are about the stored graphs. Where there are any, the run has read them already.
    given = subject if subject.stored.graphs else subject.with_graph_limit(0)
    stored = {held.id for held in subject.stored.verdicts}
    yield from (f"the verdict of {id} is missing" for id in FIRST_CHECKS if id not in stored)
    due = {check.id: check for check in claims(STANDARD_CHECKS)}
    for held in subject.stored.verdicts:
        if held.id in due and (found := _gist(due[held.id].examine(given))) != _gist(held):
            yield f"{held.id} is stored as {_gist(held)!r}, but checking gives {found!r}"


def _gist(outcome: Outcome) -> str:
    """Leave out the wording of a defect or a reason, which a later version may change."""
    return outcome.verdict + f" {WITH_EQUALITY}" * (outcome.detail == WITH_EQUALITY)


def _false_orders(subject: Subject) -> Iterator[str]:
    for kind, held in getattr(subject.stored.record, "orders", {}).items():
        joint = subject.defined_joint(kind)
        sizes = rank_profile(joint.permuted(held.order))
        if (held.edges, held.vertices, held.width) != (
            sizes.total_edges,
            sizes.total_vertices,
            sizes.width,
        ):
            yield f"the {kind} order does not give the sizes that are stored with it"
        elif held.optimal:
            if subject.n <= _MOST_QUBITS_HERE:
                order = heaviest_order(subject.n, -step_sizes(joint).edges)
            else:
                order = find_order(subject.code, kind).order
            if (least := rank_profile(joint.permuted(order)).total_edges) < held.edges:
                yield f"the {kind} order is stored as optimal, but another has {least} edges"


@claim("span-form", expected="holds", about="all codes")
def span_form_claim(subject: Subject) -> Answer:
    """A span form generates the code and its subgroup, gives each row's true span and coset, and
    has the least spans, which the rank formula fixes."""

    def check(kind: str) -> str | None:
        joint = subject.defined_joint(kind)
        form = subject.stored.span_forms.get(kind) or span_form(subject.joint(kind))
        if (form.n, form.alphabet) != (joint.n, joint.alphabet):
            return f"it has {form.n} letters of {form.alphabet}, not {joint.n} of {joint.alphabet}"
        for first, last, word, goal in form.spans:
            if not 0 < word < 1 << joint.n * joint.bits or joint.goal_of(word) is None:
                return f"the row {joint.spell(word)} is not a word of the code"
            # Goals are numbered by the code's own logical operators.
            coset = subject.joint(kind).goal_of(word)
            ends = gf2.lowest_bit(word) // joint.bits, (word.bit_length() - 1) // joint.bits
            due = (ends[0], joint.n if coset else ends[1], coset)
            if (first, last, goal) != due:
                return f"{joint.spell(word)} has the ends and goal {first, last, goal}, not {due}"
        if not len(form.spans) == gf2.rank(span.word for span in form.spans) == len(joint.rows):
            return "its rows are not a basis of the code"
        if [span.first for span in form.spans] != sorted(span.first for span in form.spans):
            return "its rows are not in the order in which they begin"
        return None if Profile.of(form) == subject.rank_profile(kind) else "its spans are too long"

    return on_each(subject.code.kinds, check)


@claim("class", expected="holds", about="all codes")
def class_claim(subject: Subject) -> Answer:
    """The stored class and number of automorphisms are also those of a copy of the code with its
    qubits shuffled, its letters permuted and other generators."""
    from qtgraph.equivalence.canonical import code_class

    held = subject.stored.record
    if held is None or held.code_class is None:
        raise Skip("not stored")
    found = code_class(disguised(subject.code, subject.random()))
    if found.automorphisms != held.automorphisms:
        return f"{held.automorphisms} automorphisms are stored, but there are {found.automorphisms}"
    return found.key == held.code_class or f"the class is {found.key}, not {held.code_class}"


@claim("certificate", expected="holds", about="all codes")
def certificate_claim(subject: Subject) -> Answer:
    """The checker accepts the stored certificate as one of this code, with the stored bounds."""
    from qtgraph.distances.certificates.check import check_certificate

    if (held := getattr(subject.stored.record, "certificate", None)) is None:
        raise Skip("not stored")
    lower, upper = check_certificate(held.document, subject.code)
    stated = f"it proves {lower} <= d <= {upper}, not {held.lower} <= d <= {held.upper}"
    return (lower, upper) == (held.lower, held.upper) or stated
