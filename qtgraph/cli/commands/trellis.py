"""`qtgraph trellis`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qtgraph.algebra import pauli
from qtgraph.cli.options.common import Json, Kind, Reorder, limited
from qtgraph.cli.options.inputs import CodeOrModelArgument, Inputs, reads_codes
from qtgraph.cli.options.orders import found_order
from qtgraph.cli.output import printing
from qtgraph.codes.circuits import Model
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
from qtgraph.codes.kinds import as_joint
from qtgraph.errors import InputError
from qtgraph.trellis.build import ALL_METHODS, build_trellis
from qtgraph.trellis.profile import profile

if TYPE_CHECKING:
    from qtgraph.trellis.graph import Trellis

_GOALS_SHOWN = 16


@limited
@reads_codes
def command(
    source: CodeOrModelArgument,
    inputs: Inputs,
    kind: Kind = "multigoal",
    method: Annotated[
        str,
        typer.Option(
            "--method",
            metavar="METHOD",
            help=f"The construction: {', '.join(ALL_METHODS)}. All give the same graph.",
            autocompletion=lambda: ALL_METHODS,
        ),
    ] = "shannon",
    file: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Draw to .svg, .png, .pdf, .tikz or .tex, or export to .dot, .graphml or .json.",
        ),
    ] = None,
    reorder: Reorder = False,
    syndrome: Annotated[
        str | None,
        typer.Option(metavar="BITS", help="Build the trellis of the errors with this syndrome."),
    ] = None,
    goal: Annotated[
        str | None,
        typer.Option(
            "--goal",
            metavar="NUMBER|WORD",
            help="Keep the paths to one goal, given by its number or any word of its coset.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Build a minimal trellis as a graph, and draw or export it."""
    from qtgraph.render.export import is_drawing, save_trellis
    from qtgraph.render.graph_formats import node_link
    from qtgraph.trellis.drawing.layout import require_drawable
    from qtgraph.trellis.graph import layers
    from qtgraph.trellis.operations import goal_subtrellis, relabel

    drawn = file is not None and is_drawing(file)
    code = inputs.subject(source)
    joint, error = as_joint(code, kind), 0
    if syndrome is not None:
        if isinstance(code, Model):
            raise InputError("--syndrome needs a code. For a model's syndrome, use decode.")
        error = code.error_with(syndrome)
        error = _part(error, joint) if isinstance(code, Code) else error
    chosen = None if goal is None else _goal_number(goal, joint, error)
    order = list(found_order(inputs.db, code, kind).order if reorder else range(joint.n))
    ordered = joint.permuted(order)
    if drawn:
        sizes = profile(ordered if chosen is None else ordered.subgroup_code())
        require_drawable(sizes.vertices, sizes.total_edges)

    trellis = build_trellis(ordered, method=method)
    if chosen is not None:
        trellis = goal_subtrellis(trellis, layers(trellis)[-1][chosen])
    if error:
        trellis = relabel(trellis, joint.spell(pauli.permute([error], order, joint.bits)[0]))
    trellis.graph.update(
        name=source if isinstance(code, Model) else code.name or "", kind=kind, order=order
    )
    if file is not None:
        save_trellis(trellis, file)
    if as_json:
        printing.print_json(node_link(trellis))
        return

    printing.say(printing.subject_title(code, source), style="bold")
    printing.say(
        f"{kind} trellis by {method}: {printing.count(len(trellis))} vertices, "
        f"{printing.count(trellis.number_of_edges())} edges"
    )
    if syndrome is not None:
        printing.say(f"relabelled by {joint.spell(error)}")
    if reorder:
        printing.say(f"qubit order: {' '.join(map(str, order))}")
    if file is not None:
        printing.say(f"wrote {file}")
        return
    _print_sections(trellis, order)
    _print_goals(joint, error, chosen)
    printing.say("\nDraw it with -o FILE.svg, or export it with -o FILE.json.")


def _part(error: int, joint: JointCode) -> int:
    """Return the part of a Pauli error that a joint code's alphabet holds."""
    return error if joint.bits == 2 else pauli.split(error, joint.n)[joint.alphabet == "IZ"]


def _goal_number(text: str, joint: JointCode, error: int) -> int:
    """Read --goal. A word is in the given qubit order, and in a coset of the relabelled code."""
    goal = None
    if text.isascii() and text.isdecimal():
        goal = int(text)
    elif len(text) == joint.n:
        goal = joint.goal_of(pauli.parse(text.upper().replace("_", "I"), joint.alphabet) ^ error)
    if goal is None or goal >= joint.goals:
        raise InputError(
            f"--goal {pauli.shorten(text)}: there is no such goal. Give a number from 0 to "
            f"{printing.count(joint.goals - 1)}, or a word that the trellis spells, such as "
            f"{pauli.shorten(joint.spell(joint.representative(joint.goals - 1) ^ error))}."
        )
    return goal


def _print_sections(trellis: "Trellis", order: list[int]) -> None:
    from qtgraph.trellis.graph import layers

    rows = []
    for depth, (qubit, layer) in enumerate(zip(["", *order], layers(trellis), strict=True)):
        edges = printing.count(len(trellis.in_edges(layer))) if depth else ""
        rows.append((depth, qubit, printing.count(len(layer)), edges))
    printing.table(["depth", "qubit", "vertices", "edges"], rows)


def _print_goals(joint: JointCode, error: int, chosen: int | None) -> None:
    goals = range(min(joint.goals, _GOALS_SHOWN)) if chosen is None else [chosen]
    rows = [(goal, joint.spell(joint.representative(goal) ^ error)) for goal in goals]
    printing.table(["goal", "coset"], rows, "><")
    if chosen is None and joint.goals > _GOALS_SHOWN:
        printing.say(f"and {printing.count(joint.goals - _GOALS_SHOWN)} more")
