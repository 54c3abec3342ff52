"""Warnings about a text that may mean another code than the one that was read."""

import re
from collections.abc import Iterator
from functools import reduce
from operator import or_

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.matrices import BitMatrix
from qtgraph.formats.blocks import Block
from qtgraph.formats.entry import Declared, Generators, LocatedError

_ELLIPSIS = re.compile(r"[…⋮⋯⋱]|\\[lcvd]?dots")


def other_matrices(found: Generators, names: str, declared: Declared) -> Iterator[str]:
    """Report a matrix that is read as [X|Z], against its name, its shape or the result."""
    if not (matrix := found.unmarked) or not matrix.rows or declared.n == found.n:
        return
    # MATLAB calls a matrix of bits a logical array.
    names = re.sub("([hl])_([xz])|logical array", r"\1\2", names.lower())
    words = set(re.findall("[a-z]+", names))
    rows, mask = matrix.rows, pauli.x_mask(found.n)
    used = reduce(or_, found.rows)
    classical = "For the checks of a classical code, write classical:FILE"
    if words & {"lx", "lz", "logical", "logicals", "observables"}:
        cause = f"its name suggests logical operators on {matrix.width} qubits"
        other = "For those, write classical:H,L with their checks"
    elif len(words & {"hx", "hz"}) == 1:
        cause = f"its name suggests one half of a CSS code on {matrix.width} qubits"
        other = "For that, write css:HX,HZ"
    elif words & {"adjacency", "adj"} or _is_adjacency(matrix):
        cause, other = "it looks like an adjacency matrix", "For its graph state, write graph:FILE"
    elif "classical" in words or declared.n == matrix.width:
        cause, other = f"it is described as a code on {matrix.width} bits", classical
    elif re.search("stab|sympl|pauli|tableau|generators", names) or found.gauge:
        return
    elif found.n > 7 and 2 * pauli.weight(used, found.n) <= found.n:
        cause, other = "that leaves half of them idle, or more", classical
    elif (
        # This is how a self-orthogonal code, such as the [8,4,4] Hamming code, comes to commute.
        len(rows) > 3
        and any(row & mask not in (0, row) for row in found.rows)
        and not any((one & other).bit_count() & 1 for one in rows[:99] for other in rows)
        and gf2.rank(rows) > 3
    ):
        cause, other = "its rows are also orthogonal as plain bits", classical
    else:
        return
    yield (
        f"the matrix is read as [X|Z] generators on {found.n} qubits, but {cause}. "
        f"{other}; --layout xz confirms this reading."
    )


def _is_adjacency(matrix: BitMatrix) -> bool:
    loops = any(row >> index & 1 for index, row in enumerate(matrix.rows))
    return len(matrix.rows) == matrix.width > 2 and not loops and matrix.transposed() == matrix


def other_formats(block: Block) -> Iterator[str]:
    """Report the first title or label that is a generator in another format than the rows."""
    texts = [(s.line, "".join(s.atoms)) for s in block.others if s.line <= block.rows[0].line]
    for line, text in texts + [(row.line, row.label) for row in block.rows if not row.bare]:
        if len(text) > 3 and re.fullmatch(r"[IXYZ_+-]+|[01]+|(?:[XYZ]_?[0-9]+ ?){2,}", text):
            shown = pauli.shorten(text)
            yield f"{shown} on line {line} is left out, as the rows are in another format."
            return


def spoilt_first_row(block: Block, name: str, n: int) -> Iterator[str]:
    """Report a title just above the rows that holds a factor such as X0, or most of a word."""
    first = block.rows[0]
    for title in block.others:
        if not first.line - 1 <= title.line <= first.line:
            continue
        text = " ".join(title.atoms)
        letters = sum(map(text.count, "IXYZ_")) if len(title.atoms) == 1 else 0
        if (name == "sparse" and re.search(r"[IXYZ]_?[0-9]", text)) or (
            name == "words" and n >= letters >= max(n - 1, 2)
        ):
            yield (
                f"line {title.line} ({pauli.shorten(title.text)}) is read as a title. If it is a "
                "generator, correct it."
            )
            return


def three_dots(block: Block) -> Iterator[str]:
    """Refuse an ellipsis. A dot may also be I or 0, so plain dots that come in threes only warn."""
    dotted = [row for row in block.rows if "..." in " ".join(row.atoms)]
    for row in dotted:
        if _ELLIPSIS.search(row.text):
            cause = "An ellipsis leaves something out. Write every generator in full."
            raise LocatedError(row.line, cause)
    runs = (run for row in block.rows for run in re.findall(r"\.++", " ".join(row.atoms)))
    if dotted and all(run == "..." for run in runs):
        yield f"the dots on line {dotted[0].line} are read as three entries, not as an ellipsis."


def rows_under_a_rule(block: Block, found: Generators) -> Iterator[str]:
    """Papers put logical operators under a rule. A rule between X and Z checks is no such sign."""
    ruled = [index for index, row in enumerate(block.rows) if index and row.under_rule]
    if len(ruled) != 1 or len(found.rows) != len(block.rows) or len(found.rows) < 3:
        return
    first, mask = block.rows[ruled[0]], pauli.x_mask(found.n)
    sides = found.rows[: ruled[0]], found.rows[ruled[0] :]
    kinds = {tuple(any(row & m for row in side) for m in (mask, mask << 1)) for side in sides}
    if not first.label and len(set(block.roles)) == 1 and kinds != {(True, False), (False, True)}:
        yield (
            f"the rows under the rule, from line {first.line}, are read as generators too. If they "
            "are logical operators, delete them."
        )
