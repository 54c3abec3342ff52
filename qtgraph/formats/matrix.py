"""A matrix as a file holds it, and how one or two of them become generators."""

from dataclasses import dataclass, replace

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.matrices import BitMatrix, css_words
from qtgraph.errors import InputError
from qtgraph.formats.entry import NOTHING, Declared, Generators
from qtgraph.formats.options import ReadOptions

_ADVICE = (
    "If the columns are in another order, pass --layout; if these are the X or the Z checks "
    "alone, write css:HX,HZ. "
)


@dataclass(frozen=True)
class Matrix:
    bits: BitMatrix
    lines: tuple[int, ...] = ()
    #: The order of the columns, if the file shows that they are X and Z parts.
    layout: str | None = None
    #: The orders that are usual in this format, for a file that does not show it.
    usual_layouts: tuple[str, ...] = ("xz",)
    #: Whether the format's writers differ on which side is the qubits.
    may_be_transposed: bool = False
    declared: Declared = NOTHING
    notes: tuple[str, ...] = ()


def commute(n: int, rows: tuple[int, ...]) -> bool:
    return not any(pauli.commutation_rows(rows, n))


def whole_code(matrix: Matrix, options: ReadOptions) -> Generators:
    """Read each row as one generator, with its X part and its Z part."""
    known = options.layout or matrix.layout
    layouts = (known,) if known else matrix.usual_layouts
    readings = [matrix.bits.words(layout) for layout in layouts]
    if len(readings) > 1:
        readings = [r for r in readings if options.gauge or commute(*r)] or readings[:1]
        if len({tuple(gf2.rref(rows)) for _, rows in readings}) > 1:
            raise InputError(
                "The columns may be x1 z1 x2 z2 ... or [X|Z], and the two give different codes. "
                "Pass --layout interleaved or --layout xz; for the X or the Z checks alone, "
                "write css:HX,HZ."
            )
    return Generators(*readings[0], matrix.lines, notes=matrix.notes, advice=_ADVICE * (not known))


def css_pair(x_checks: Matrix, z_checks: Matrix) -> Generators:
    """Read one matrix as the X checks and the other as the Z checks."""
    halves = [x_checks.bits, z_checks.bits]
    tall = all(
        m.may_be_transposed and len(m.bits.rows) > m.bits.width for m in (x_checks, z_checks)
    )
    if tall and not (halves[0].width == halves[1].width and commute(*css_words(*halves))):
        halves = [half.transposed() for half in halves]
    generators = Generators(*css_words(*halves), x_checks=len(halves[0].rows))
    return replace(generators, notes=x_checks.notes + z_checks.notes)
