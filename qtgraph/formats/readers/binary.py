"""Matrices as text: bare digits, CSV, LaTeX, and what NumPy, Magma, Sage, GAP and MATLAB print."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from statistics import mode

from qtgraph.algebra import pauli
from qtgraph.codes.matrices import BitMatrix, not_a_bit, require_shape
from qtgraph.errors import InputError
from qtgraph.formats import rows as grouping
from qtgraph.formats.blocks import PANEL, Block
from qtgraph.formats.declarations import field_order, role_of
from qtgraph.formats.entry import Generators, LocatedError
from qtgraph.formats.matrix import Matrix, Reading, choose, two_matrices, whole_code
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers import sparse, words
from qtgraph.formats.rows import COMMA, LINES, NEWLINE, SEMICOLON, SPACE, Row
from qtgraph.formats.spelling import ROW_BREAK
from qtgraph.formats.statements import sides_served
from qtgraph.formats.table import without_indices
from qtgraph.formats.tokens import GF4, Segment

_NUMBER = re.compile(r"[+-]?[0-9]{1,30}+(?:\.[0-9]{0,30}+)?(?:[eE][+-]?[0-9]{1,2})?")
_TRUTH = {"true": "1", "false": "0", ".": "0"}
_BETWEEN_MATRICES = re.compile(r"(?s)[\]}][\s,]*+[\]}].*[\[{]\s*+[\[{]")
_BETWEEN_BRACKETS = re.compile(r"(?s)[\]}].*[\[{]")


def read_block(block: Block, options: ReadOptions) -> Generators:
    """Read one matrix, as [X|Z] or over GF(4), or two matrices such as `Hx` and `Hz`."""
    x_rows, z_rows = (
        [row for row, role in zip(block.rows, block.roles, strict=True) if role == side]
        for side in "xz"
    )
    named = len(x_rows) + len(z_rows) == len(block.rows)
    if sides := sides_served(block):
        named, (x_rows, z_rows) = True, (block.rows * (side in sides) for side in "xz")
    if named and x_rows and z_rows:
        lists = [
            [cells for _, cells in grouping.cut(side, _row_ends(side, False)[0])]
            for side in (x_rows, z_rows)
        ]
        if sparse.is_supports(lists[0] + lists[1]):
            block.require_no_lost_row(lambda atoms: sum(map(str.isdigit, atoms)) > 1)
            return sparse.from_supports(lists[0], lists[1], options, block.declared)
        parts = [x_rows, z_rows]
    else:
        parts = _matrices(block.rows, block)
        if len(parts) == 1 and len(paragraphs := block.paragraphs()) == 2:
            titled = any(PANEL.fullmatch(other.text) for other in block.others)
            parts = parts if titled or block.rows[0].label else [p.rows for p in paragraphs]
    quaternary = _field(block, options) == 4 or any(
        GF4.fullmatch(atom) for row in block.rows[:200] for atom in set(row.atoms)
    )
    if quaternary and not any("|" in gap for gap in grouping.inner_gaps(block.rows)):
        return _over_gf4(block, options)
    if len(parts) == 2 and (pair := _pair(parts, block, options, named and bool(x_rows))):
        return pair
    matrix = read_matrix(block, options)
    if named and not (x_rows and z_rows) and not (matrix.layout or options.layout):
        side = "X" if x_rows else "Z"
        raise LocatedError(
            block.rows[0].line,
            f"These are only the {side} checks. Add the others to the file, write css:HX,HZ, or "
            "pass --layout xz if this is the whole code.",
        )
    return whole_code(matrix, options)


def _pair(
    parts: list[list[Segment]], block: Block, options: ReadOptions, named: bool
) -> Generators | None:
    """Read two matrices, unless they are plainly the upper and the lower rows of one."""
    try:
        first, second = (read_matrix(block, options, part) for part in parts)
    except InputError:
        if named:
            raise
        return None
    if first.layout or second.layout or not (named or first.bits.width == second.bits.width):
        return None
    return two_matrices(first, second, named, block.declared, options)


def _field(block: Block, options: ReadOptions) -> int:
    said = [f"{other.facts} {other.comment}" for other in block.others]
    return field_order(" ".join(said + [row.facts for row in block.rows]), options, allow_gf4=True)


def _matrices(
    segments: Sequence[Segment], block: Block, panels: bool = False
) -> list[list[Segment]]:
    """Split rows into matrices, or one matrix into the panels that stand side by side."""
    gaps = grouping.inner_gaps(segments) | {segment.lead for segment in segments[1:]}
    # Brackets hold a whole matrix if its rows end within them.
    flat = any(re.search(f"[;{ROW_BREAK}]", g) and not re.search(r"[\[\]{}]", g) for g in gaps)
    border = _BETWEEN_BRACKETS if flat and grouping.is_bracketed(segments) else _BETWEEN_MATRICES
    borders = {
        gap for gap in gaps if border.search(gap[:500]) and panels == bool(re.search("[|&]", gap))
    }
    headed = [other.line for other in block.others if panels and PANEL.fullmatch(other.text)]
    parts: list[list[Segment]] = [[]]
    for segment in segments:
        if parts[-1] and (
            segment.lead in borders or any(parts[-1][-1].line < n < segment.line for n in headed)
        ):
            parts.append([])
        if not borders or borders.isdisjoint(segment.gaps[1:-1]):
            parts[-1].append(segment)
            continue
        places = [i for i in range(1, len(segment.atoms)) if segment.gaps[i] in borders]
        for start, stop in pairwise([0, *places, len(segment.atoms)]):
            parts += [[]] * bool(start)
            atoms, own = segment.atoms[start:stop], segment.gaps[start : stop + 1]
            lead = own[0] if start else segment.lead
            parts[-1].append(replace(segment, atoms=atoms, gaps=own, lead=lead))
    return parts


def _row_ends(segments: Sequence[Segment], strings: bool) -> list[int]:
    """Return the separators that may end a row. A line or a bracket is a row wherever it can be."""
    candidates = [ends & ~SPACE for ends in grouping.row_ends(segments, strings)]
    bracketed, marked = grouping.is_bracketed(segments), grouping.marks_rows(segments)
    if marked or (len(segments) > 1 and not bracketed):
        coarse = LINES | SEMICOLON * bracketed
        candidates.insert(0, candidates[0] & (coarse & ~NEWLINE if marked else coarse))
    return candidates


def _rows(segments: Sequence[Segment], block: Block, options: ReadOptions) -> list[Row]:
    """Return the cells of each row, without the matrix's shape and without indices."""
    sample = segments[-1].atoms[:50]
    strings = 2 * sum(atom[:2].isdigit() and len(atom) > 1 for atom in sample) >= len(sample)
    grid = None if strings else grouping.with_blanks(segments, "(empty)")
    if grid and (grid[0][1][0] != "(empty)" or len(grid) == 1):
        return grid
    candidates = _row_ends(segments, strings)
    if strings and len(segments) == 1 and _are_rows(segments[0], block, options):
        candidates = [LINES | SEMICOLON | COMMA | SPACE]
    elif strings and len(segments) == 1 and not grouping.marks_rows(segments):
        candidates = [LINES] if len(sample) < 3 or len(sample[0]) < 4 else candidates

    def width(cells: list[str]) -> int:
        return (sum(map(len, cells)) if strings else len(cells)) - cells.count("|")

    rows = next(grouping.even_cuts(segments, candidates, width, bars=True))
    if len(rows) > 1 and rows[0][1] == [str(len(rows) - 1), str(size := width(rows[1][1]))]:
        rows = rows[size > 2 :]
    header = next((o.text for o in reversed(block.others) if o.line < segments[0].line), "")
    rows = without_indices(rows, bool(re.match(r'(?:"")?[,;] ?"?\w', header)))
    return _reshaped(rows, segments, block, options)


def _are_rows(segment: Segment, block: Block, options: ReadOptions) -> bool:
    """Whether the strings of bits on a single line are rows, rather than pieces of one row."""
    atoms, gaps, n = segment.atoms, "".join(segment.gaps[1:-1]), options.qubits or block.declared.n
    size = len(atoms[0])
    if not gaps or "|" in gaps or grouping.marks_rows([segment]):
        return False
    if re.search("""["';]""", gaps) or options.reading:
        return options.reading != "joined"
    if n or len(atoms) > 2:
        return len("".join(atoms)) != 2 * n if n else max(map(len, atoms)) >= 4
    if size < 4 or size % 2 or size != len(atoms[1]) or not all("1" in atom for atom in atoms):
        return False
    if role_of(segment.label) in ("x", "z"):
        return True
    raise LocatedError(
        segment.line,
        f"The line may be two rows on {size // 2} qubits, or the X part and the Z part of one row "
        f"on {size}. Pass --qubits {size // 2} or --qubits {size}.",
    )


def _reshaped(
    rows: list[Row], segments: Sequence[Segment], block: Block, options: ReadOptions
) -> list[Row]:
    """Give a flat list the shape that its constructor states, or that n implies."""
    first, last = segments[0].line, segments[-1].line
    near = [o for o in block.others if first - 2 <= o.line <= last + 1 and not o.atoms]
    facts = " ".join(segment.facts for segment in [*segments, *reversed(near)])
    if not (shape := re.search(r"shape=(-?[0-9]+),(-?[0-9]+)", facts)):
        n, size = options.qubits or block.declared.n, len(rows[0][1])
        flat = n and len(rows) == 1 and "|" not in rows[0][1] and size > 2 * n
        return grouping.folded(rows, 2 * n) if n and flat and size % (2 * n) == 0 else rows
    height, width = int(shape[1]), int(shape[2])
    total = sum(len(cells) - cells.count("|") for _, cells in rows)
    if min(height, width) < 0 and grouping.marks_rows(segments):
        return rows
    width = width if width >= 0 else total // max(height, 1)
    if width < 1 or total % width or (height >= 0 and height * width != total):
        cause = f"The matrix has {total:,} entries, which does not fit the shape that it states."
        raise LocatedError(first, cause)
    return grouping.folded(rows, width)


def read_matrix(
    block: Block, options: ReadOptions, segments: Sequence[Segment] = (), any_bars: bool = False
) -> Matrix:
    """Read a block's rows, or some of them. A bar parts X from Z, unless `any_bars` is set."""
    segments = segments or block.rows
    _field(block, options)
    rows, *panels = (_rows(part, block, options) for part in _matrices(segments, block, True))
    for panel in panels:
        if len(panel) != len(rows):
            cause = f"This part of the matrix has {len(panel)} rows, but the first has {len(rows)}."
            raise LocatedError(panel[0][0], cause)
        rows = [(line, cells + more) for (line, cells), (_, more) in zip(rows, panel, strict=True)]
    require_shape(len(rows), 0)
    halves = [_digits(row, options) for row in rows]
    texts = ["".join(parts) for parts in halves]
    widths = [len(text) for text in texts]
    width = mode(widths)
    block.require_no_lost_row(partial(_may_be_row, width))
    for (line, _), parts, own in zip(rows, halves, widths, strict=True):
        if own != width:
            other = rows[widths.index(width)][0]
            raise LocatedError(
                line, f"The row has {own} entries, but the row on line {other} has {width}."
            )
        if len(parts) == 2 and len(parts[0]) != len(parts[1]) and not any_bars:
            raise LocatedError(
                line, f"The X part has {len(parts[0])} entries and the Z part {len(parts[1])}."
            )
    return Matrix(
        BitMatrix(width, tuple(int(text[::-1] or "0", 2) for text in texts)),
        tuple(line for line, _ in rows),
        "xz" if len(halves[0]) == 2 else None,
        declared=block.declared,
    )


def _may_be_row(width: int, atoms: list[str]) -> bool:
    """Whether a title has so many bits that it may be a row with a mistake in it."""
    bits = 0
    for atom in atoms:
        if atom.lower() in _TRUTH or re.fullmatch(r"[01]\.[0e+]*", atom):
            bits += 1
        elif atom[0].isdigit() or len(atoms) == 1:
            bits += 0 if len(re.findall("[2-9]", atom)) > 1 else atom.count("0") + atom.count("1")
    return bits >= max(3, width // 2)


def _over_gf4(block: Block, options: ReadOptions) -> Generators:
    """Read a matrix over GF(4), in which 1 is X, w is Z and w^2 is Y, as in Magma."""
    rows, stated = _rows(block.rows, block, options), _field(block, options) == 4
    cells = set[str]().union(*(row for _, row in rows))
    readings = []
    if all(len(cell) > 1 and cell.isdigit() for cell in cells):
        return whole_code(read_matrix(block, options), options)
    if cells <= {"0", "1"} and len(rows[0][1]) % 2 == 0:
        binary = whole_code(read_matrix(block, options), options)
        # Magma says GF(4) of every quantum code, also above its binary matrix.
        if (options.qubits or block.declared.n) != 2 * binary.n and not options.reading:
            if not any("GF" in row.facts for row in block.rows):
                return binary
            readings.append(Reading("a binary [X|Z] matrix", f"--qubits {binary.n}", binary))
    letters = {"0": "I", ".": "I", "1": "X"} | ({"2": "Z", "3": "Y"} if stated else {})
    for line, row in rows:
        for cell in set(row) - letters.keys():
            if not (power := GF4.fullmatch(cell)):
                cause = f"The entry {pauli.shorten(cell)} is not 0, 1, w or w^2, as GF(4) needs."
                raise LocatedError(line, cause)
            letters[cell] = "Y" if power[1] else "Z"
    spelled = [(line, "".join(map(letters.__getitem__, row))) for line, row in rows]
    times_w = [(line, word.translate(str.maketrans("XZY", "ZYX"))) for line, word in spelled]
    readings += [
        Reading("generators over GF(2)", "--reading additive", words.read_words(spelled)),
        Reading("generators over GF(4)", "--reading linear", words.read_words(spelled + times_w)),
    ]
    found = choose(readings, block.declared, options)
    block.require_no_lost_row(partial(_may_be_row, found.n))
    note = "the entries are read as elements of GF(4), with 1 = X, w = Z and w^2 = Y."
    return found if stated or options.reading else replace(found, notes=(note,))


def _digits(row: Row, options: ReadOptions) -> list[str]:
    """Return a row's bits as text, in two parts if one bar divides it."""
    line, tokens = row
    try:
        text, bars = "".join(tokens), tokens.count("|")
        require_shape(0, len(tokens) // 2)
        if len(text) > len(tokens) or text.strip("01|"):
            # Among single digits, 10 is the number ten. Otherwise digits may run together.
            spaced = 2 * (list(map(len, tokens)).count(1) - bars) > len(tokens) - bars
            read = {token: _token_bits(token, options, spaced) for token in dict.fromkeys(tokens)}
            text = "".join(map(read.__getitem__, tokens))
        parts = text.strip("|").split("|")
        require_shape(0, sum(map(len, parts)))
        return parts
    except InputError as error:
        raise LocatedError(line, error) from None


def _token_bits(token: str, options: ReadOptions, spaced: bool) -> str:
    if token == "|":
        return token
    if not spaced and token.isascii() and token.isdigit():
        bits = {digit: cell_as_bit(digit, options.mod2) for digit in sorted(set(token))}
        return token.translate(str.maketrans(bits))
    return cell_as_bit(token, options.mod2)


def cell_as_bit(cell: str, mod2: bool = False) -> str:
    """Return "0" or "1" for a truth value, or for an integer, also one written like `1.0e+00`.

    >>> cell_as_bit("1."), cell_as_bit("-3", mod2=True), cell_as_bit("False")
    ('1', '1', '0')
    """
    if _NUMBER.fullmatch(cell):
        value = float(cell) if re.search("[.eE]", cell) else int(cell)
        if value in (0, 1) or (mod2 and value % 2 in (0, 1)):
            return str(int(value % 2))
    if cell == "...":
        raise InputError("The matrix was printed with entries left out. Save it with numpy.save.")
    if cell.lower() in _TRUTH:
        return _TRUTH[cell.lower()]
    raise InputError(not_a_bit(cell))
