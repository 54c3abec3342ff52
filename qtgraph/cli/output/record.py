"""Prints a code's record, for `analyze` and `show`."""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from qtgraph.cli.output import printing
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.record import Record, Verdict
from qtgraph.record.text import briefly
from qtgraph.verify.size_bounds import BOUNDS

if TYPE_CHECKING:
    from qtgraph.workflows.catalog import Catalog

_WIDTH = 100
_POLYNOMIAL_LINES = 4
_LONGEST_SHOWN = 200
_MOST_NAMES = 8


def print_record(
    catalog: "Catalog", record: Record, as_json: bool, order: Sequence[int] | None = None
) -> None:
    """Print a stored record. With `order`, its profiles and claims are those of that order."""
    failures = catalog.failures(record.code)
    from qtgraph.workflows.equivalents import equivalents

    alike = equivalents(catalog, record)
    if as_json:
        printing.print_json(
            record.to_json()
            | ({"order": order} if order else {})
            | {"equivalent_to": alike._asdict()}
            | {"failures": [failure._asdict() for failure in failures]}
        )
        return
    printing.header(record.code, record.distance)
    if record.aliases:
        _wrapped("Also named " + ", ".join(record.aliases))
    for key, note in record.notes.items():
        _wrapped(f"note.{key}: {note}")
    for where, names in alike._asdict().items():
        if names:
            more = f" and {len(names) - _MOST_NAMES:,} more" * (len(names) > _MOST_NAMES)
            codes = f"{where} code" + "s" * (len(names) > 1)
            _wrapped(f"Equivalent to the {codes} {', '.join(names[:_MOST_NAMES])}{more}")
    if order:
        _wrapped("Qubits in the order " + " ".join(map(str, order)))
    _trellises(record, "checked" if order else "stored")
    _counts(record)
    _symmetry(record)
    printing.table(
        ("claim", "verdict", ""),
        [(claim.id, claim.verdict, _remark(record, claim)) for claim in record.claims],
        "<<<",
    )
    if failures:
        printing.say()
        kept = "; ".join(f"{failure.decoder} under {failure.noise}" for failure in failures)
        _wrapped(f"Failure probabilities kept (see --json): {kept}")
    _omissions(record)


def _wrapped(text: str, indent: int = 4) -> None:
    for line in _lines(text, indent):
        printing.say(line)


def _lines(text: str, indent: int) -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )


def _trellises(record: Record, built: str) -> None:
    def row(title: str, width: int, vertices: int, edges: int, remark: str) -> tuple[str, ...]:
        sizes = (1 << width, vertices, edges, 2 * edges - vertices)
        return title, *map(printing.count, sizes), remark

    rows = []
    for kind, sizes in record.profiles.items():
        graph = built if kind in record.graph_kinds else "not built"
        rows.append(row(kind, sizes.width, sizes.total_vertices, sizes.total_edges, graph))
        if best := record.orders.get(kind):
            proof = "optimal" if best.optimal else "not proved optimal"
            rows.append(row("  best order", best.width, best.vertices, best.edges, f"({proof})"))
    printing.table(("trellis", "widest", "vertices", "edges", "2|E|-|V|", "graph"), rows, "<>>>><")
    lines = {"multigoal layers": map(printing.count, record.profiles["multigoal"].vertices)}
    if record.best and record.best.edges < record.best.edges_before:
        lines["best order"] = map(str, record.best.order)
    shown = {
        title: text
        for title, line in lines.items()
        if len(text := " ".join(line)) <= _LONGEST_SHOWN
    }
    if shown:
        printing.say()
    for title, text in shown.items():
        _wrapped(f"{title:18}{text}", 18)


def _counts(record: Record) -> None:
    printing.say()
    known = record.enumerators or record.first_terms
    for letter, (of, counts) in zip("AB", known.items(), strict=False):
        # A line may break only before a sign.
        terms = re.sub(r" (?![+-])", "\0", printing.polynomial(counts))
        terms += f" +\0O(z^{len(counts)})\0\0(first\0terms\0only)" * (not record.enumerators)
        lines = _lines(f"{of}  {letter}(z) = {terms}", 19)
        if len(lines) > _POLYNOMIAL_LINES:
            rest = "every count" if record.enumerators else "the other first terms"
            lines[_POLYNOMIAL_LINES - 1 :] = [" " * 19 + f"+ ...  (--json has {rest})"]
        for line in lines:
            printing.say(line.replace("\0", " "))
    if witness := record.witness or record.upper_witness:
        bounds = f"at least {record.distance_lower}, and at most {record.distance_upper}"
        _wrapped(f"distance    {record.distance or bounds}, the weight of {briefly(witness)}", 12)
    if proof := record.certificate:
        _wrapped(f"certificate proves {proof.lower} <= d <= {proof.upper}; `export` writes it", 12)


def _symmetry(record: Record) -> None:
    if record.check_weights:
        counted = sorted(Counter(record.check_weights).items())
        weights = ", ".join(f"{count} of weight {weight}" for weight, count in counted)
        title = "gauge generators:" if isinstance(record.code, SubsystemCode) else "checks"
        _wrapped(f"{title:11} {weights}", 12)
    if record.code_class and record.automorphisms:
        size = printing.count(record.automorphisms)
        _wrapped(f"class       {record.code_class}, automorphisms: {size}", 12)


def _remark(record: Record, claim: Verdict) -> str:
    """Return a claim's detail, with both sides of a bound on a size."""
    sizes = record.profiles["multigoal"]
    sides = {
        "vertex-bound": ("|V|", sizes.total_vertices),
        "edge-bound": ("|E|", sizes.total_edges),
        "operation-bound": ("2|E|-|V|", sizes.operations),
    }
    if claim.verdict != "holds" or claim.id not in sides or isinstance(record.code, SubsystemCode):
        return claim.detail
    name, value = sides[claim.id]
    bound = BOUNDS[claim.id.removesuffix("-bound")].largest(record.code.n, record.code.k)
    return f"{name} = {printing.count(value)} <= {printing.count(bound)}  {claim.detail}"


def _omissions(record: Record) -> None:
    unbuilt = [
        kind
        for kind in record.profiles
        if kind not in record.graph_kinds and f"{kind} graph" not in record.omitted
    ]
    if record.omitted or unbuilt:
        printing.say()
        printing.say("Left out", style="bold")
    for part, omission in record.omitted.items():
        _wrapped(f"  {part}: {omission.reason}")
    if unbuilt:
        _wrapped(
            f"  graphs not asked for, or with more edges than --graph-limit: {', '.join(unbuilt)}"
        )
    if record.omitted:
        tried = any(omission.was_tried for omission in record.omitted.values())
        more = "with a larger --max-seconds or --max-memory" if tried else "without --parts"
        _wrapped(f"To add more, analyze it again {more}.")
