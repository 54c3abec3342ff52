"""What a report shows of one code: its row in the table, and the values on its page."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from markupsafe import Markup, escape

from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.record import Record
from qtgraph.render.site_folder import page_name
from qtgraph.runtime.notebook import exact
from qtgraph.store.results import StoredFailure
from qtgraph.trellis.drawing.layout import is_drawable, lay_out
from qtgraph.trellis.drawing.svg import svg
from qtgraph.trellis.graph import expanded
from qtgraph.trellis.profile import profile
from qtgraph.verify.size_bounds import BOUNDS
from qtgraph.workflows.equivalents import shipped_equivalents

_DRAWN_EDGES, _DRAWN_GOALS = 600, 64
_CHART_WIDTH, _CHART_HEIGHT, _TICKS = 520, 180, 10


def size(count: int) -> Markup:
    """Write a size in full, or marked as rounded and with the exact value as its tooltip.

    >>> print(size(8868), size(10**12))
    8,868 <abbr title="1,000,000,000,000">~1.00e+12</abbr>
    """
    if count < 10**12:
        return Markup(exact(count))
    return Markup(f'<abbr title="{exact(count)}">~{Decimal(count):.2e}</abbr>')


def page_of(record: Record) -> str:
    return page_name(record.code.fingerprint, isinstance(record.code, SubsystemCode))


def table_row(record: Record) -> dict[str, Any]:
    """Return a code's row. Counts are text, since JavaScript's numbers would round them."""
    code, sizes, best = record.code, record.profiles["multigoal"], record.best
    subsystem = isinstance(code, SubsystemCode)
    verdicts = {claim.verdict for claim in record.claims}
    return {
        "name": record.name,
        "aliases": record.aliases,
        "page": page_of(record),
        "n": code.n,
        "k": code.k,
        "distance": record.distance,
        "lower": record.distance_lower,
        "upper": record.distance_upper,
        "certified": bool(record.certificate),
        "class": record.code_class,
        "type": ("CSS" if code.is_css else "non-CSS") + " subsystem" * subsystem,
        "width": sizes.width,
        "vertices": str(Decimal(sizes.total_vertices)),
        "edges": str(Decimal(sizes.total_edges)),
        "operations": str(Decimal(sizes.operations)),
        "best_width": best and best.width,
        "best_edges": best and str(Decimal(best.edges)),
        "check_weight": max(record.check_weights, default=0),
        "optimal": bool(best and best.optimal),
        "automorphisms": record.automorphisms and str(Decimal(record.automorphisms)),
        "checks": next((v for v in ("failed", "holds") if v in verdicts), "skipped"),
    }


def page_values(record: Record, failures: Sequence[StoredFailure]) -> dict[str, Any]:
    """Return what the page's template needs beyond the record and its row."""
    code = record.code
    bounded = not isinstance(code, SubsystemCode)
    state_bound = [2 * min(t, code.n + code.k - t) for t in range(code.n + 1)] if bounded else []
    best = record.best and profile(code.joint().permuted(record.best.order))
    lines = {
        "bound": state_bound,
        "profile": record.profiles["multigoal"].vertex_bits,
        "best": best.vertex_bits if best else (),
    }
    return {
        "best": best,
        "generators": "Generators" if bounded else "Gauge generators",
        "shipped": shipped_equivalents(record),
        "failures": [(failure, list(_failure_facts(failure.document))) for failure in failures],
        "check_weights": sorted(Counter(record.check_weights).items()),
        "bounds": _bounds(code.n, code.k) if bounded else None,
        "chart": _chart(code.n, lines),
        **_drawing(record),
    }


def _failure_facts(document: object) -> Iterator[tuple[str, object]]:
    """Yield the lines of a stored failure probability. Those that it lacks are left out."""
    with suppress(LookupError, TypeError, ValueError, AttributeError):
        found: Any = document
        for piece in found.get("pieces") or ():
            ends = (
                piece[end]
                if re.fullmatch(r"[\d/]+", piece[end])
                else f"~{piece[f'{end}_decimal']:.10g}"
                for end in ("from", "to")
            )
            yield "from {} to {}".format(*ends), _polynomial(piece["polynomial"])
        if found.get("pseudo_threshold") is not None:
            yield "pseudo-threshold", f"~{found['pseudo_threshold']:.10g}"
        if found.get("value") is not None:
            where = f" at {found['at']}" if found.get("at") else ""
            yield f"value{where}", f"{found['value']} ≈ {found['value_decimal']:.10g}"
        if found.get("undetected"):
            yield "undetected error", _polynomial(found["undetected"])


def _polynomial(text: str) -> Markup:
    """Set a polynomial that is written as in Python, with its last term first.

    >>> print(_polynomial("-56*p**3 + 49*p**2/3").replace("\\u2212", "-"))
    49 p<sup>2</sup>/3 - 56 p<sup>3</sup>
    """
    terms = text.replace(" - ", " + -").split(" + ")
    rising = escape(" + ".join(reversed(terms)).replace("+ -", "- ").replace("-", "\u2212"))
    return Markup(re.sub(r"\*\*(\d+)", r"<sup>\1</sup>", str(rising)).replace("*", " "))


def _bounds(n: int, k: int) -> dict[str, int]:
    names = {"vertices": "vertex", "edges": "edge", "operations": "operation"}
    sizes = {measure: BOUNDS[name].largest(n, k) for measure, name in names.items()}
    return sizes | {"width": BOUNDS["state"].largest(n, k).bit_length() - 1}


def _drawing(record: Record) -> dict[str, Any]:
    """Draw the most telling kind of trellis that is small."""
    for kind in ("multigoal", "normalizer", "stabilizer"):
        sizes = record.profiles[kind]
        small = sizes.total_edges <= _DRAWN_EDGES and sizes.vertices[-1] <= _DRAWN_GOALS
        if small and is_drawable(sizes.vertices, sizes.total_edges):
            drawing = lay_out(expanded(record.code.joint(kind)), quick=True)
            return {"drawn_kind": kind, "drawing": Markup(svg(drawing))}
    return {"drawn_kind": None}


def _chart(n: int, lines: Mapping[str, Sequence[int]]) -> dict[str, Any]:
    """Place lines of log2 |V_t| on the axes of a chart."""
    top = max(1, *(value for line in lines.values() for value in line))
    xs = [round(_CHART_WIDTH * depth / n, 1) for depth in range(n + 1)]
    ys = [round(_CHART_HEIGHT * (1 - value / top), 1) for value in range(top + 1)]
    return {
        "width": _CHART_WIDTH,
        "height": _CHART_HEIGHT,
        "lines": {
            name: " ".join([f"{xs[depth]},{ys[value]}" for depth, value in enumerate(line)])
            for name, line in lines.items()
        },
        "x_ticks": list(enumerate(xs))[:: -(-n // _TICKS)],
        "y_ticks": list(enumerate(ys))[:: -(-2 * top // _TICKS)],
    }
