"""`qtgraph enumerate`."""

from fractions import Fraction
from typing import Annotated, Any

import typer

from qtgraph.cli.options.common import Json, limited
from qtgraph.cli.options.inputs import CodeArgument, Inputs, reads_codes
from qtgraph.cli.options.orders import with_kept_orders
from qtgraph.cli.output import printing
from qtgraph.codes.subsystem import SubsystemCode

_CSS_TITLES = {
    "x": "X stabilizers",
    "z": "Z stabilizers",
    "normalizer-x": "X normalizer",
    "normalizer-z": "Z normalizer",
}
_TITLES = {"stabilizer": "A (stabilizer)", "normalizer": "B (normalizer)", "gauge": "gauge group"}
_LONGEST_POLYNOMIAL = 160


def _flag(name: str, description: str) -> Any:
    return typer.Option(name, help=description)


@limited
@reads_codes
def command(
    source: CodeArgument,
    inputs: Inputs,
    cosets: Annotated[
        bool, _flag("--cosets", "Also count the words of each logical coset.")
    ] = False,
    syndrome: Annotated[
        str | None,
        typer.Option(metavar="BITS", help="Count the cosets that have this syndrome."),
    ] = None,
    complete: Annotated[
        bool, _flag("--complete", "Also count the stabilizers by their numbers of X, Y and Z.")
    ] = False,
    css: Annotated[
        bool, _flag("--css", "Also count the words that have only X, and only Z.")
    ] = False,
    shadow: Annotated[bool, _flag("--shadow", "Also give Rains's shadow enumerator.")] = False,
    unitary: Annotated[bool, _flag("--unitary", "Also give Rains's unitary enumerator.")] = False,
    normalized: Annotated[
        bool, _flag("--normalized", "Also give A/|S| and B/|N|, as fractions.")
    ] = False,
    max_weight: Annotated[
        int | None,
        typer.Option(metavar="W", help="Count only up to this weight. This reaches large codes."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Count a code's stabilizers and normalizer by weight, exactly."""
    from qtgraph.enumerators import transforms
    from qtgraph.enumerators.groups import Groups

    code = inputs.code(source)
    groups = Groups(with_kept_orders(inputs.db, code), max_weight)
    names = [*_CSS_TITLES] * css + ["gauge"] * isinstance(code, SubsystemCode)
    offset = 0 if syndrome is None else code.error_with(syndrome)
    by_coset = by_letters = None
    if cosets or syndrome is not None:
        by_coset = groups.by_coset(offset)
    if complete:
        by_letters = groups.by_letters("stabilizer")
    counted = {of: groups.by_weight(of) for of in [*names, "stabilizer", "normalizer"]}
    columns: dict[str, Any] = {of: counted[of] for of in _TITLES | _CSS_TITLES if of in counted}
    if shadow:
        columns["shadow"] = groups.shadow()
    if unitary:
        columns["unitary"] = transforms.unitary(counted["stabilizer"], code.n)
    ratios = {
        of: [Fraction(count, 1 << len(groups.joint(of).rows)) for count in counted[of]]
        for of in ("stabilizer", "normalizer") * normalized
    }
    omitted = 0 if by_coset is None else 4**code.k - len(by_coset)
    if as_json:
        document = {of.replace("-", "_"): counts for of, counts in columns.items()}
        document["max_weight"] = groups.weight
        if by_coset is not None:
            document["cosets"] = [{"representative": r, "weights": w} for r, w in by_coset.items()]
            document["cosets_omitted"] = omitted
        if by_letters is not None:
            keys = ("x", "y", "z", "count")
            terms = (zip(keys, (*key, count), strict=True) for key, count in by_letters.items())
            document["complete"] = list(map(dict, terms))
        printing.print_json(document | ({"normalized": ratios} if ratios else {}), spell=str)
        return

    printing.header(code)
    rest = f" + O(z^{groups.weight + 1})" * (groups.weight < code.n)
    shown = {(_TITLES | _CSS_TITLES).get(of, of): counts for of, counts in columns.items()}
    shown |= zip(("A/|S|", "B/|N|"), ratios.values(), strict=False)
    rows = enumerate(zip(*shown.values(), strict=True))
    printing.table(("weight", *shown), [(w, *row) for w, row in rows if any(row)])
    if len(printing.polynomial(counted["normalizer"])) <= _LONGEST_POLYNOMIAL:
        printing.say()
        printing.say(f"A(z) = {printing.polynomial(counted['stabilizer'])}{rest}")
        printing.say(f"B(z) = {printing.polynomial(counted['normalizer'])}{rest}")
    elif rest:
        printing.say(f"Weights above {max_weight} were not counted.")
    if by_coset is not None:
        lines = [(word, printing.polynomial(counts) + rest) for word, counts in by_coset.items()]
        printing.table(("coset", "enumerator"), lines, "<<")
    if omitted:
        printing.say(f"The other cosets, of 4^{code.k} in all, have no word up to this weight.")
    if by_letters is not None:
        printing.table(("X", "Y", "Z", "stabilizers"), [(*k, n) for k, n in by_letters.items()])
