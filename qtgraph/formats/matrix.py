"""A matrix as a file holds it, and how one or two of them become generators."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.matrices import BitMatrix, css_words
from qtgraph.errors import InputError
from qtgraph.formats.entry import NOTHING, Declared, Generators
from qtgraph.formats.options import ReadOptions

_ADVICE = (
    "If the columns are in another order, pass --layout; if these are only the X or the Z checks, "
    "write css:HX,HZ. "
)
_LAYOUTS = {"xz": "[X|Z]", "zx": "[Z|X]", "interleaved": "interleaved (x1 z1 x2 z2 ...)"}
_PAIRS = {
    "css": "the X checks and the Z checks",
    "parts": "the X part and the Z part of the same generators",
    "stacked": "rows of one [X|Z] matrix",
}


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


class Reading(NamedTuple):
    """One way to understand a file, and the flag that asks for it."""

    description: str
    flag: str
    generators: Generators

    def __str__(self) -> str:
        n, k = self.generators.n, self.generators.k
        return f"{self.description}, a [[{n},{k}]] code ({self.flag})"


def plausible(readings: list[Reading], declared: Declared, options: ReadOptions) -> list[Reading]:
    """Keep the readings that fit a flag, a declared n, commutation and a declared k, in turn."""
    for fits in (
        lambda reading: reading.flag == f"--reading {options.reading}",
        lambda reading: reading.generators.n == (options.qubits or declared.n),
        lambda reading: options.gauge or reading.generators.commute(),
        lambda reading: declared.k is not None and reading.generators.k == declared.k,
    ):
        if len(readings) > 1:
            readings = list(filter(fits, readings)) or readings
    return readings


def choose(readings: list[Reading], declared: Declared, options: ReadOptions) -> Generators:
    """Return the one plausible reading, or name all that give different codes."""
    first, *others = plausible(readings, declared, options)
    if others and (options.gauge or first.generators.commute()):
        distinct = {
            (reading.generators.n, *gf2.rref(reading.generators.rows)): reading
            for reading in reversed([first, *others])
        }
        if len(distinct) > 1:
            raise InputError(
                "The file can be read in ways that give different codes: as "
                f"{'; or as '.join(map(str, reversed(distinct.values())))}. "
                "Pass one of these flags."
            )
    return first.generators


def whole_code(matrix: Matrix, options: ReadOptions) -> Generators:
    """Read each row as one generator, with its X part and its Z part."""
    known = options.layout or matrix.layout
    readings = []
    for layout in (known,) if known else matrix.usual_layouts:
        n, rows = matrix.bits.words(layout)
        found = Generators(n, rows, matrix.lines, notes=matrix.notes, advice=_ADVICE * (not known))
        found = replace(found, unmarked=None if known else matrix.bits)
        readings.append(Reading(_LAYOUTS[layout], f"--layout {layout}", found))
    return choose(readings, matrix.declared, options)


def css_pair(x_checks: Matrix, z_checks: Matrix) -> Generators:
    """Read one matrix as the X checks and the other as the Z checks."""
    halves = [x_checks.bits, z_checks.bits]
    tall = all(
        m.may_be_transposed and len(m.bits.rows) > m.bits.width for m in (x_checks, z_checks)
    )
    if tall and not (
        halves[0].width == halves[1].width and Generators(*css_words(*halves)).commute()
    ):
        halves = [half.transposed() for half in halves]
    generators = Generators(*css_words(*halves), x_checks=len(halves[0].rows))
    return replace(generators, notes=x_checks.notes + z_checks.notes)


def two_matrices(
    first: Matrix, second: Matrix, named: bool, declared: Declared, options: ReadOptions
) -> Generators:
    """Read two matrices of one file, which are `named` if it calls them X and Z.

    Named matrices are usually a CSS pair, and others one matrix. Any other reading that is taken
    or that is as plausible is reported.
    """
    found = _pair_readings(first, second, options)
    diagonal = (
        "stacked" in found
        and bool(first.lines)
        and (
            _is_block_diagonal(first.bits, second.bits)
            or _is_block_diagonal(second.bits, first.bits)
        )
    )
    usual = "css" if named and not diagonal else "stacked"
    if usual == "css" and options.reading != "stacked" and not (options.qubits or declared.n):
        found.pop("stacked", None)
    readings = [
        Reading(_PAIRS[name], f"--reading {name}", found[name])
        for name in sorted(found, key=lambda name: name != usual)
    ]
    best, *others = plausible(readings, declared, options)
    expected = best.generators is found.get("css" if named else "stacked")
    rivals = [other for other in others if other.generators is found["css"] and not diagonal]
    decided = options.reading or options.layout or declared.k == best.generators.k
    if decided or (expected and not rivals) or not best.generators.commute():
        return best.generators
    rival = next(iter(rivals + [other for other in readings if other is not best]), None)
    note = f"its two matrices are read as {best}."
    if rival:
        note += f" They may also be {rival.description} ({rival.flag})."
    return replace(best.generators, notes=(*best.generators.notes, note))


def _pair_readings(first: Matrix, second: Matrix, options: ReadOptions) -> dict[str, Generators]:
    one, other, notes = first.bits, second.bits, first.notes + second.notes
    found = {"css": css_pair(first, second)}
    if one.rows and len(one.rows) == len(other.rows):
        rows = tuple(map(pauli.join, one.rows, other.rows))
        found["parts"] = Generators(one.width, rows, notes=notes)
    if one.rows and other.rows and one.width % 2 == 0:
        bits = BitMatrix(one.width, one.rows + other.rows)
        found["stacked"] = whole_code(
            Matrix(bits, first.lines + second.lines, notes=notes), options
        )
    return found


def _is_block_diagonal(first: BitMatrix, second: BitMatrix) -> bool:
    """Whether these look like the X rows and the Z rows of one [X|Z] matrix."""
    half = first.width // 2
    left, right = (reduce(or_, matrix.rows, 0) for matrix in (first, second))
    return not (left >> half or right % (1 << half)) and bool(left & right >> half)
