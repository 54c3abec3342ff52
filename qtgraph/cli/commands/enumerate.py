"""`qtgraph enumerate`."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

from qtgraph.cli.options.common import Json, Scheduler, limited
from qtgraph.cli.options.inputs import CodeOrModelArgument, Inputs, reads_codes
from qtgraph.cli.options.orders import with_kept_orders
from qtgraph.cli.output import printing
from qtgraph.codes.code import Code
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError

_CSS_TITLES = {
    "x": "X stabilizers",
    "z": "Z stabilizers",
    "normalizer-x": "X normalizer",
    "normalizer-z": "Z normalizer",
}
_TITLES = {"stabilizer": "A (stabilizer)", "normalizer": "B (normalizer)", "gauge": "gauge group"}
_TITLES |= {"code": "W (code)", "undetected": "W (undetected)", "logical": "L (logical)"}
# The name of each polynomial that is printed.
_LETTERS = {"stabilizer": "A", "normalizer": "B", "code": "W", "undetected": "W", "logical": "L"}
_LONGEST_POLYNOMIAL = 160


def _flag(name: str, description: str) -> Any:
    return typer.Option(name, help=description)


@limited
@reads_codes
def command(
    source: CodeOrModelArgument,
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
    checkpoint: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Save the count in this file. If it exists, go on from there."
        ),
    ] = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Count a code's words, or a circuit's undetected sets of faults, by weight and exactly."""
    from qtgraph.enumerators import transforms
    from qtgraph.enumerators.binary import groups_of

    subject = inputs.subject(source)
    groups = groups_of(with_kept_orders(inputs.db, subject), max_weight, scheduler, checkpoint)
    is_cut = groups.weight < groups.n
    if isinstance(subject, Code):
        names = ["stabilizer", "normalizer"] + ["gauge"] * isinstance(subject, SubsystemCode)
        names += [*_CSS_TITLES] * css
    else:
        names = [of for of in groups.names if not (of == "dual" and is_cut)]
        asked = {"complete": complete, "css": css, "shadow": shadow, "unitary": unitary}
        if wrong := [name for name, on in (asked | {"normalized": normalized}).items() if on]:
            raise InputError(f"--{wrong[0]} is for quantum codes, and {source} is not one.")
    for of in [*_CSS_TITLES] * css:
        groups.joint(of)  # A code that is not CSS is refused before any long count.
    by_coset, by_letters, omitted = None, None, 0
    if cosets or syndrome is not None:
        code = groups.with_cosets
        by_coset = groups.by_coset(0 if syndrome is None else code.error_with(syndrome))
        omitted = code.joint("multigoal").goals - len(by_coset)
    if complete:
        by_letters = groups.by_letters("stabilizer")
    counted = {of: groups.by_weight(of) for of in names}
    columns: dict[str, Any] = dict(counted)
    if shadow:
        columns["shadow"] = groups.shadow()
    if unitary:
        columns["unitary"] = transforms.unitary(counted["stabilizer"], groups.n)
    ratios = {
        of: [Fraction(count, groups.size(of)) for count in counted[of]]
        for of in ("stabilizer", "normalizer") * normalized
    }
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

    printing.say(printing.subject_title(subject, source), style="bold")
    rest = f" + O(z^{groups.weight + 1})" * is_cut
    shown = {(_TITLES | _CSS_TITLES).get(of, of): counts for of, counts in columns.items()}
    shown |= zip(("A/|S|", "B/|N|"), ratios.values(), strict=False)
    rows = enumerate(zip(*shown.values(), strict=True))
    printing.table(("weight", *shown), [(w, *row) for w, row in rows if any(row)])
    polynomials = {_LETTERS[of]: printing.polynomial(counted[of]) for of in names if of in _LETTERS}
    if max(map(len, polynomials.values())) <= _LONGEST_POLYNOMIAL:
        printing.say()
        for letter, text in polynomials.items():
            printing.say(f"{letter}(z) = {text}{rest}")
    elif rest:
        printing.say(f"Weights above {max_weight} were not counted.")
    if by_coset is not None:
        lines = [(word, printing.polynomial(counts) + rest) for word, counts in by_coset.items()]
        printing.table(("coset", "enumerator"), lines, "<<")
    if omitted:
        total = f"{4 if isinstance(code, Code) else 2}^{code.k}"
        printing.say(f"The other cosets, of {total} in all, have no word up to this weight.")
    if by_letters is not None:
        printing.table(("X", "Y", "Z", "stabilizers"), [(*k, n) for k, n in by_letters.items()])
