"""Bounds on the two binary trellises of a CSS code, with m = n + k."""

from collections.abc import Callable
from decimal import Decimal

from qtgraph.trellis.profile import Profile
from qtgraph.verify.claims.bounds import state_finding
from qtgraph.verify.outcome import Answer, Finding, Skip, at_most
from qtgraph.verify.registry import claim
from qtgraph.verify.subject import Subject

CSS_KINDS = ("css-x", "css-z")


def _on_both(subject: Subject, check: Callable[[Profile], Finding]) -> Finding:
    """Check both trellises. The code meets the bound with equality if either does."""
    findings = [check(subject.profile(kind)) for kind in CSS_KINDS]
    for kind, finding in zip(CSS_KINDS, findings, strict=True):
        if finding.violation:
            return Finding(f"{kind}: {finding.violation}", finding.tight)
    return findings[0] if findings[0].tight else findings[1]


def _root_bound(
    subject: Subject, name: str, value: int, factor: int, less: int = 0, *, strict: bool = False
) -> Finding:
    """Compare a value with factor·2^(m/2) - less, in integers, by squaring both sides."""
    m = subject.n + subject.k
    left, right = (value + less) * abs(value + less), factor**2 << m
    tight = None if strict else left == right
    if left < right or tight:
        return Finding(tight=tight)
    relation = "not below" if strict else "above"
    return Finding(f"{name} is {value}, {relation} the bound {_shown(factor, m, less)}", tight)


def _shown(factor: int, m: int, less: int = 0, divisor: int = 1) -> str:
    if m % 2 == 0 and divisor == 1:
        return str((factor << m // 2) - less)
    return f"~{(factor * Decimal(1 << m).sqrt() - less) / divisor:.4g}"


def _separate_operations(subject: Subject) -> int:
    return sum(subject.profile(kind).operations for kind in CSS_KINDS)


@claim("css-state-bound", expected="holds")
def css_state_bound(subject: Subject) -> Answer:
    """Depth t of a binary trellis has at most 2^min(t, m - t) vertices."""
    return _on_both(subject, lambda sizes: state_finding(sizes, subject.n + subject.k, 1))


@claim("css-vertex-bound", expected="holds")
def css_vertex_bound(subject: Subject) -> Answer:
    """A binary trellis has |V| ≤ 3·2^(m/2) - 2^k - 1."""
    less = 2**subject.k + 1
    return _on_both(subject, lambda s: _root_bound(subject, "|V|", s.total_vertices, 3, less))


@claim("css-edge-bound-corrected", expected="holds")
def css_edge_bound_corrected(subject: Subject) -> Answer:
    """A binary trellis has |E| ≤ c - 2^(k+1) - 2, where c is 4·2^(m/2) if m is even and
    3·2^((m+1)/2) if m is odd."""
    m = subject.n + subject.k
    bound = (3 << (m + 1) // 2 if m % 2 else 4 << m // 2) - 2 ** (subject.k + 1) - 2
    return _on_both(subject, lambda sizes: at_most(sizes.total_edges, bound, "|E|"))


@claim("css-operation-bound-balanced", expected="holds")
def css_operation_bound_balanced(subject: Subject) -> Answer:
    """If a code has as many X checks as Z checks, each binary trellis has
    2|E| - |V| ≤ 5·2^(m/2) - 3·2^k - 3."""
    if len({len(subject.joint(kind).rows) for kind in CSS_KINDS}) > 1:
        raise Skip("unbalanced")
    return css_operation_bound.check(subject)


@claim("css-total-bound", expected="holds")
def css_total_bound(subject: Subject) -> Answer:
    """2|E| - |V|, summed over both binary trellises, is below 10·2^(m/2)."""
    return _root_bound(subject, "the sum", _separate_operations(subject), 10, strict=True)


@claim("css-edge-bound-strict", expected="refuted")
def css_edge_bound_strict(subject: Subject) -> Answer:
    """A binary trellis has |E| < 2·2^(m/2)."""
    return _on_both(subject, lambda s: _root_bound(subject, "|E|", s.total_edges, 2, strict=True))


@claim("css-edge-bound", expected="refuted")
def css_edge_bound(subject: Subject) -> Answer:
    """A binary trellis has |E| ≤ 2(2^(m/2+1) - 2^k - 1)."""
    less = 2 * (2**subject.k + 1)
    return _on_both(subject, lambda s: _root_bound(subject, "|E|", s.total_edges, 4, less))


@claim("css-operation-bound", expected="refuted")
def css_operation_bound(subject: Subject) -> Answer:
    """A binary trellis has 2|E| - |V| ≤ 5·2^(m/2) - 3·2^k - 3."""
    less = 3 * 2**subject.k + 3
    return _on_both(subject, lambda s: _root_bound(subject, "2|E| - |V|", s.operations, 5, less))


@claim("css-gain", expected="refuted")
def css_gain(subject: Subject) -> Answer:
    """Joint decoding takes more than (11/30)·2^(m/2) times the operations of separate decoding."""
    m = subject.n + subject.k
    separate, joint = _separate_operations(subject), subject.profile().operations
    if (30 * joint) ** 2 > (11 * separate) ** 2 << m:
        return True
    return f"the factor is {joint}/{separate}, not above {_shown(11, m, divisor=30)}"
