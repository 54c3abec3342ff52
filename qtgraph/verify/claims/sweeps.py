"""Claims about sweeps: what they cost, and the polynomials that they give."""

from qtgraph.sweep.semiring import MIN_PLUS, SUM_PRODUCT, sweep_trellis
from qtgraph.verify.counted import are_dual, count_operations, digit_bits, swept_enumerator
from qtgraph.verify.outcome import Answer, Finding
from qtgraph.verify.registry import claim
from qtgraph.verify.subject import Subject


def swept(subject: Subject, kind: str) -> tuple[int, ...]:
    """Return the enumerator that a sweep of one graph gives."""
    return subject.once(("swept", kind), lambda: swept_enumerator(subject.trellis(kind), subject.n))


@claim("operation-count", expected="holds")
def operation_count(subject: Subject) -> Answer:
    """A sum-product sweep of the multi-goal trellis is counted to make |E| multiplications and
    |E| - |V| + 1 additions. Together they are fewer than n·2^m by a factor above 3n/11."""
    sizes = subject.rank_profile("multigoal")
    subject.require_edges(sizes.total_edges)
    counted = count_operations(subject.trellis(), SUM_PRODUCT)
    due = sizes.total_edges, sizes.total_edges - sizes.total_vertices + 1
    if counted != due:
        return "it made {} multiplications and {} additions, not {} and {}".format(*counted, *due)
    m = subject.n + subject.k
    return 3 * sum(counted) < 11 << m or f"{sum(counted)} operations are not below (11/3)·2^{m}"


@claim("viterbi-additions", expected="refuted")
def viterbi_additions(subject: Subject) -> Answer:
    """The Viterbi algorithm makes |V| additions on the trellis of N."""
    trellis = subject.trellis("normalizer")
    # Along a path, the min-plus semiring's product is an addition.
    additions, _ = count_operations(trellis, MIN_PLUS)
    return additions == len(trellis) or (
        f"it made {additions}; |V| is {len(trellis)} and |E| is {trellis.number_of_edges()}"
    )


@claim("macwilliams", expected="holds", about="all codes")
def macwilliams(subject: Subject) -> Answer:
    """The enumerators A and B satisfy MacWilliams' identity: those swept each on its own graph,
    and those on record."""
    stored = subject.stored.enumerators
    if stored and not are_dual(*stored):
        return f"on record, A = {list(stored[0])} and B = {list(stored[1])}"
    if stored and not (subject.has_graph("stabilizer") and subject.has_graph("normalizer")):
        return Finding(omitted="the graphs")
    a, b = swept(subject, "stabilizer"), swept(subject, "normalizer")
    return are_dual(a, b) or f"the graphs give A = {list(a)} and B = {list(b)}"


@claim("total-probability", expected="holds", about="all codes")
def total_probability(subject: Subject) -> Answer:
    """As polynomials in p, the probabilities of all cosets of N sum to 1. For a random syndrome,
    those of the logical cosets sum to that of their coset of N."""
    n, joint = subject.n, subject.joint("complete")
    third = 1 << digit_bits(n)
    complete = subject.trellis("complete")
    totals = sweep_trellis(complete, lambda _, letter: 1 - 3 * third if letter == "I" else third)
    if sum(totals.values()) != 1:
        return "complete: the probabilities of the goals do not sum to 1"
    if subject.rank_profile("multigoal").total_edges > subject.graph_limit:
        return Finding(omitted="multigoal")
    word = joint.spell(joint.representative(subject.random().randrange(joint.goals)))
    due = [total for goal, total in totals.items() if complete.nodes[goal].get("coset") == word]
    # A label times the letter of the word is I just where the two are equal.
    parts = sweep_trellis(
        subject.trellis(), lambda at, a: 1 - 3 * third if a == word[at] else third
    )
    return [sum(parts.values())] == due or (
        f"multigoal: the logical cosets of {word} do not sum to the probability of its syndrome"
    )
