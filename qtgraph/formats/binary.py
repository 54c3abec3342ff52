"""Binary matrices as text: bare digits, CSV, and what NumPy, Magma, Sage and MATLAB print."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import mode

from qtgraph.codes.matrices import BitMatrix, not_a_bit, require_shape
from qtgraph.errors import InputError
from qtgraph.formats.blocks import Block
from qtgraph.formats.declarations import require_binary_field
from qtgraph.formats.entry import Generators, LocatedError
from qtgraph.formats.lines import Line
from qtgraph.formats.matrix import Matrix, css_pair, whole_code
from qtgraph.formats.options import ReadOptions

Row = tuple[int, list[str]]

_TOKEN = re.compile(r"""\||[^\s,;"'()\[\]{}&|]++""")
_NUMBER = re.compile(r"[+-]?[0-9]{1,30}+(?:\.[0-9]{0,30}+)?(?:[eE][+-]?[0-9]{1,2})?")
_GROUP = re.compile(r"[\[{(]([^\[\]{}()]*+)[\]})]")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_TRUTH = {"true": "1", "false": "0", ".": "0"}
# Magma's and Sage's constructor, with the entries in one flat list.
_FLAT = re.compile(r"[Mm]atrix\( ?GF\([0-9]{1,9}\) ?, ?[0-9]{1,9} ?, ?([0-9]{1,9}) ?,")
_CONSTRUCTOR = re.compile(r"[Mm]atrix\( ?GF\([0-9]{1,9}\) ?,(?: ?[0-9]{1,9} ?,){0,2}")


def is_row(text: str) -> bool:
    """Whether a line is mostly numbers.

    >>> [is_row(text) for text in ("[1 0|0 1]", "1 w 0 w^2", "10O1", "x0,x1,z0,z1", "Table 1")]
    [True, True, True, False, False]
    """
    if _CONSTRUCTOR.match(text):
        return True
    if _DATE.match(text):
        return False
    tokens = [token for token in _TOKEN.findall(text[:2000]) if token != "|"]
    if any(re.search(r"[^\W\d]{3}", token) and token.lower() not in _TRUTH for token in tokens):
        return False
    numbers = sum(bool(re.match(r"[+-]?[0-9.]|w\b|(?i:true|false)", token)) for token in tokens)
    return 2 * numbers >= len(tokens) > 0


def read_block(block: Block, options: ReadOptions) -> Generators:
    """Read [X|Z], or a CSS pair under headings such as `Hx` and `Hz`."""
    halves = {
        side: [line for line, own in zip(block.rows, block.sections, strict=True) if own == side]
        for side in "xz"
    }
    if all(halves.values()) and "any" not in block.sections:
        x_checks, z_checks = (read_matrix(replace(block, rows=halves[s]), options) for s in "xz")
        # Such headings may also just sort the rows of one [X|Z] matrix.
        if not (x_checks.layout or z_checks.layout):
            return css_pair(x_checks, z_checks)
    return whole_code(read_matrix(block, options), options)


def read_matrix(block: Block, options: ReadOptions) -> Matrix:
    """Read the rows of a block as one matrix."""
    block.require_no_lost_row(r"(?:\b[01][\s,;|]++){3}[01]\b|\b[01]{4,}\b|#[A-Z]")
    heads = " ".join([*block.remarks, *(line.body[:40] for line in block.rows[:1])])
    require_binary_field(heads, options, allow_gf4=True)
    require_binary_field(" ".join(line.field for line in block.rows), options)
    rows = _without_indices([row for row in _rows(block.rows) if set(row[1]) - {"|"}], block)
    if not rows:
        raise InputError("There are no generators.")
    require_shape(len(rows), 0)
    halves = [_digits(row, options) for row in rows]
    texts = ["".join(parts) for parts in halves]
    widths = [len(text) for text in texts]
    width = mode(widths)
    for (line, _), parts, own in zip(rows, halves, widths, strict=True):
        if own != width:
            other = rows[widths.index(width)][0]
            raise LocatedError(
                line, f"The row has {own} entries, but that of line {other} has {width}."
            )
        if len(parts) == 2 and len(parts[0]) != len(parts[1]):
            raise LocatedError(
                line, f"The X part has {len(parts[0])} entries and the Z part {len(parts[1])}."
            )
    return Matrix(
        BitMatrix(width, tuple(int(text[::-1], 2) for text in texts)),
        tuple(line for line, _ in rows),
        "xz" if len(halves[0]) == 2 else None,
        declared=block.declared,
    )


def _rows(lines: Sequence[Line]) -> Iterator[Row]:
    """Cut the text into rows: at the innermost brackets if there are any, and else at line ends."""
    text = "\n".join(line.body for line in lines)
    flat = _FLAT.match(text)
    text = re.sub(r"[\])] ?\| ?[\[(]", "|", _CONSTRUCTOR.sub("", text))
    groups = list(_GROUP.finditer(text))
    if flat and len(groups) == 1 and (width := int(flat[1])):
        tokens = _TOKEN.findall(text)
        yield from ((lines[0].number, tokens[i : i + width]) for i in range(0, len(tokens), width))
    elif groups and not re.search("[0-9]", _GROUP.sub("", text)) and _rows_are_groups(groups):
        index = position = 0
        for group in groups:
            index += text.count("\n", position, group.start())
            position = group.start()
            yield lines[index].number, _TOKEN.findall(group[1])
    else:
        for line, body in zip(lines, text.split("\n"), strict=False):
            # Within brackets a semicolon ends a row; outside, it parts a spreadsheet's cells.
            for part in body.split(";") if groups else [body]:
                if re.search(r"[^\s|:+-]", part):
                    yield line.number, _TOKEN.findall(part)


def _rows_are_groups(groups: Sequence[re.Match[str]]) -> bool:
    """One pair of brackets alone holds a whole matrix, unless it stands within another."""
    first = groups[0]
    return len(groups) > 1 or first.string[: first.start()].rstrip().endswith(("[", "{"))


def _without_indices(rows: list[Row], block: Block) -> list[Row]:
    """Drop a first row that gives the shape or numbers the columns, and a column of row numbers."""
    rows = [row for row in rows if re.search(r"[\w.]", "".join(row[1]))]
    header = block.titles[-1].body if block.titles else ""
    if len(rows) > 1:
        first, second = rows[0][1], [token for token in rows[1][1] if token != "|"]
        width = len(second) if len(second) > 2 else len("".join(second))
        if _counts(first) or (first == [str(len(rows) - 1), str(width)] and width > 2):
            header = next(line.body for line in block.rows if line.number == rows[0][0])
            rows = rows[1:]
    column = [tokens[0] for _, tokens in rows]
    unnamed = re.match(r'(?:"")?[,;] ?"?\w', header) and all(len(tokens) > 1 for _, tokens in rows)
    if unnamed or _counts(column) or all(re.fullmatch(r"[A-Za-z_]+[0-9]+", c) for c in column):
        return [(line, tokens[1:]) for line, tokens in rows if set(tokens[1:]) - {"|"}]
    return rows


def _counts(tokens: Sequence[str]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(tokens) > 2 and any(
        all(token == str(index) for index, token in enumerate(tokens, start)) for start in (0, 1)
    )


def _digits(row: Row, options: ReadOptions) -> list[str]:
    """Return a row's bits as text, in two parts if one bar divides it."""
    line, tokens = row
    try:
        text = "".join(tokens)
        require_shape(0, len(tokens) // 2)
        # Among single digits, 10 is the number ten. Otherwise digits may run together.
        spaced = 2 * sum(len(t) == 1 for t in tokens if t != "|") > len(tokens) - tokens.count("|")
        if text.strip("01|") or (len(text) > len(tokens) > 2 and spaced):
            read = {token: _token_bits(token, options, spaced) for token in dict.fromkeys(tokens)}
            text = "".join(read[token] for token in tokens)
        parts = text.strip("|").split("|")
        require_shape(0, sum(map(len, parts)))
        return parts
    except InputError as error:
        raise LocatedError(line, error) from None


def _token_bits(token: str, options: ReadOptions, spaced: bool) -> str:
    if token == "|":
        return token
    if not spaced and token.isascii() and token.isdigit():
        bits = {digit: cell_as_bit(digit, options) for digit in sorted(set(token))}
        return token.translate(str.maketrans(bits))
    return cell_as_bit(token, options)


def cell_as_bit(cell: str, options: ReadOptions) -> str:
    """Return "0" or "1" for a number or a truth value."""
    if cell == "...":
        raise InputError("The matrix was printed with entries left out. Save it with numpy.save.")
    return _TRUTH.get(cell.lower()) or str(number_as_bit(cell, options.mod2))


def number_as_bit(token: str, mod2: bool) -> int:
    """Read an integer, also one written like `1.0e+00`, as an element of GF(2).

    >>> number_as_bit("1.", False), number_as_bit("-3", True)
    (1, 1)
    """
    if _NUMBER.fullmatch(token):
        value = float(token) if re.search("[.eE]", token) else int(token)
        if value in (0, 1) or (mod2 and value % 2 in (0, 1)):
            return int(value % 2)
    raise InputError(not_a_bit(token))
