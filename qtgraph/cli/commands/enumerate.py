"""`qtgraph enumerate`."""

from typing import Annotated, Any

import typer

from qtgraph.cli import output
from qtgraph.cli.inputs import CodeArgument, Inputs, reads_codes
from qtgraph.cli.options import Json, limited
from qtgraph.cli.orders import stored_orders
from qtgraph.codes.subsystem import SubsystemCode

_TITLES = {
    "stabilizer": "A (stabilizer)",
    "normalizer": "B (normalizer)",
    "gauge": "gauge group",
    "x": "X stabilizers",
    "z": "Z stabilizers",
    "normalizer-x": "X normalizer",
    "normalizer-z": "Z normalizer",
}
_LONGEST_POLYNOMIAL = 160


@limited
@reads_codes
def command(
    source: CodeArgument,
    inputs: Inputs,
    cosets: Annotated[bool, typer.Option("--cosets", help="Also each logical coset.")] = False,
    syndrome: Annotated[
        str | None, typer.Option(metavar="BITS", help="The cosets of this syndrome.")
    ] = None,
    complete: Annotated[
        bool, typer.Option("--complete", help="Also count X, Y and Z apart.")
    ] = False,
    css: Annotated[bool, typer.Option("--css", help="Also the X and the Z enumerators.")] = False,
    normalized: Annotated[
        bool, typer.Option("--normalized", help="Also A/|S| and B/|N|, as rationals.")
    ] = False,
    max_weight: Annotated[
        int | None, typer.Option(metavar="W", help="Stop at this weight, which is far cheaper.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Print exact weight enumerators."""
    from qtgraph.exact import enumerators as exact

    code = inputs.code(source)
    groups = ["gauge"] * isinstance(code, SubsystemCode) + list(_TITLES)[3:] * css
    extras: dict[str, Any] = {}
    with stored_orders(inputs.db, code):
        if cosets or syndrome is not None:
            by_coset = exact.coset_enumerators(code, syndrome, max_weight=max_weight)
            extras["cosets"] = [
                {"representative": word, "weights": found.counts}
                for word, found in by_coset.items()
            ]
        if complete:
            terms = exact.complete_enumerator(code, max_weight=max_weight)
            extras["complete"] = [
                {"x": x, "y": y, "z": z, "count": count} for (x, y, z), count in terms.items()
            ]
        others = {of: exact.weight_enumerator(code, of, max_weight=max_weight) for of in groups}
        a, b = exact.weight_enumerators(code, max_weight=max_weight)
    columns = {"stabilizer": a, "normalizer": b, **others}
    if as_json:
        counts = {of.replace("-", "_"): found.counts for of, found in columns.items()}
        if normalized:
            extras["normalized"] = {
                "stabilizer": list(map(str, a.normalized)),
                "normalizer": list(map(str, b.normalized)),
            }
        output.print_json({**counts, "max_weight": len(a.counts) - 1, **extras})
        return
    output.header(code)
    rest = f" + O(z^{len(a.counts)})" * (len(a.counts) <= code.n)
    shown: dict[str, Any] = {_TITLES[of]: found.counts for of, found in columns.items()}
    if normalized:
        shown |= {"A/|S|": a.normalized, "B/|N|": b.normalized}
    rows = enumerate(zip(*shown.values(), strict=True))
    output.table(("weight", *shown), [(w, *row) for w, row in rows if any(row)])
    if len(output.polynomial(b.counts)) <= _LONGEST_POLYNOMIAL:
        output.say()
        output.say(f"A(z) = {output.polynomial(a.counts)}{rest}")
        output.say(f"B(z) = {output.polynomial(b.counts)}{rest}")
    elif rest:
        output.say(f"Weights above {max_weight} were not counted.")
    if "cosets" in extras:
        lines = [(word, output.polynomial(e.counts) + rest) for word, e in by_coset.items()]
        output.table(("coset", "enumerator"), lines, "<<")
    if complete:
        output.table(("X", "Y", "Z", "stabilizers"), [(*key, n) for key, n in terms.items()])
