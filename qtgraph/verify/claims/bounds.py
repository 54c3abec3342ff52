"""Bounds on the multi-goal trellis of an [[n,k]] code, with m = n + k."""

from fractions import Fraction

from qtgraph.trellis.profile import Profile
from qtgraph.verify.outcome import Answer, Finding, Skip, at_most
from qtgraph.verify.registry import claim
from qtgraph.verify.subject import Subject


def state_finding(sizes: Profile, m: int, letter_bits: int) -> Finding:
    """Compare each layer with min(t, m - t) letters. Equality means at every depth."""
    tight = True
    for depth, bits in enumerate(sizes.vertex_bits):
        bound = letter_bits * min(depth, m - depth)
        if bits > bound:
            return Finding(f"depth {depth} has 2^{bits} vertices, above the bound 2^{bound}", False)
        tight &= bits == bound
    return Finding(tight=tight)


def _at_most_third(value: int, thrice: int, name: str) -> Finding:
    if 3 * value <= thrice:
        return Finding(tight=3 * value == thrice)
    return at_most(value, Fraction(thrice, 3), name)


@claim("state-bound", expected="holds")
def state_bound(subject: Subject) -> Answer:
    """Depth t of the multi-goal trellis has at most 4^min(t, m - t) vertices."""
    return state_finding(subject.profile(), subject.n + subject.k, 2)


@claim("wolf-bound", expected="holds")
def wolf_bound(subject: Subject) -> Answer:
    """No depth of the multi-goal trellis has more than 2^m vertices."""
    return at_most(subject.profile().width, subject.n + subject.k, "log2 of the widest layer")


@claim("vertex-bound", expected="holds")
def vertex_bound(subject: Subject) -> Answer:
    """|V| ≤ (5·2^m - 4^k - 1)/3."""
    n, k = subject.n, subject.k
    return _at_most_third(subject.profile().total_vertices, 5 * 2 ** (n + k) - 4**k - 1, "|V|")


@claim("edge-bound", expected="holds")
def edge_bound(subject: Subject) -> Answer:
    """|E| ≤ 4(2^(m+1) - 4^k - 1)/3."""
    n, k = subject.n, subject.k
    return _at_most_third(subject.profile().total_edges, 4 * (2 ** (n + k + 1) - 4**k - 1), "|E|")


@claim("operation-bound", expected="holds")
def operation_bound(subject: Subject) -> Answer:
    """2|E| - |V| ≤ (11·2^m - 7·4^k - 7)/3."""
    n, k = subject.n, subject.k
    thrice = 11 * 2 ** (n + k) - 7 * 4**k - 7
    return _at_most_third(subject.profile().operations, thrice, "2|E| - |V|")


@claim("odd-length-not-maximal", expected="refuted")
def odd_length_not_maximal(subject: Subject) -> Answer:
    """If m is odd, some depth stays below the state bound."""
    m, sizes = subject.n + subject.k, subject.profile()
    if m % 2 == 0:
        raise Skip("m is even")
    if state_finding(sizes, m, 2).tight:
        return f"m is {m}, yet the layers {', '.join(map(str, sizes.vertices))} all meet the bound"
    return True


@claim("goal-count-printed", expected="refuted")
def goal_count_printed(subject: Subject) -> Answer:
    """The multi-goal trellis has 2^m goals."""
    bits, m = subject.profile().vertex_bits[-1], subject.n + subject.k
    return bits == m or f"|V_n| is 2^{bits}, not 2^{m}"
