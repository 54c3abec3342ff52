"""The three formats that people write by hand: which one a text is in, and its codes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from qtgraph.algebra import pauli
from qtgraph.errors import InputError
from qtgraph.formats.blocks import Block, blocks_of, is_row
from qtgraph.formats.declarations import role_of
from qtgraph.formats.doubts import other_formats, rows_under_a_rule, spoilt_first_row, three_dots
from qtgraph.formats.entry import Entry, Generators, LocatedError, no_generators
from qtgraph.formats.matrix import Matrix
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers import binary, sparse, words
from qtgraph.formats.statements import later_changes
from qtgraph.formats.tokens import Segment, looks_like, segments_of

READERS = {"sparse": sparse.read_block, "words": words.read_block, "binary": binary.read_block}

_VOTES, _HEAD = 40, 5000


def text_blocks(text: str, name: str | None) -> tuple[str, Iterator[Block]]:
    r"""Return the format that most of the first rows are in, unless it is given, and the blocks.

    >>> text_blocks("My code\nX0 X1\nI", None)[0]
    'sparse'
    """
    segments, head = segments_of(text), []
    votes = dict.fromkeys(READERS, 0.0)
    for segment in islice(segments, 0 if name else _HEAD):
        head.append(segment)
        # In a tie the later lines win, as the earlier ones may be a header.
        if found := _format_of(segment):
            sure = not segment.label or role_of(segment.label) or found != "binary"
            # In a program, x, y, z and i are usually variables.
            variables = re.fullmatch("[ixyz]{1,3}", "".join(segment.atoms[:4]))
            votes[found] += (1 + len(head) / _HEAD**2) / (10 if variables else 1 if sure else 2)
        if sum(votes.values()) > _VOTES:
            break
    prose = [segment for segment in head if segment.atoms and not segment.label]
    if not any(votes.values()) and prose and (len(prose) > 1 or len(prose[0].atoms) > 1):
        raise LocatedError(
            prose[0].line,
            "Found no generators: no line holds Pauli words or a row of a binary matrix.",
        )
    if votes["sparse"] and all(s.atoms == ["I"] for s in head if _format_of(s) == "words"):
        votes["sparse"] += votes["words"]
    name = name or max(("words", "sparse", "binary"), key=votes.__getitem__)
    return name, blocks_of(chain(head, segments), name)


def _format_of(segment: Segment) -> str | None:
    sparse_like = any(map(sparse.is_sparse, segment.atoms[:16]))
    names = ("sparse",) * sparse_like + ("binary", "words")
    if re.search("[IXYZixyz_]", "".join(segment.atoms[:16])):
        names = (*names[:-2], "words", "binary")
    return next((n for n in names if is_row(segment, n) and looks_like(n, segment.atoms)), None)


def text_matrix(text: str, options: ReadOptions) -> Matrix | None:
    """Return the one binary matrix that a text holds, or None if it holds something else."""
    name, blocks = text_blocks(text, options.format)
    if name != "binary":
        return None
    first, *others = islice(blocks, 2)
    if others or not first.rows or {"x", "z"} <= set(first.roles):
        return None
    dots = list(three_dots(first))
    matrix = binary.read_matrix(first, options)
    return replace(matrix, notes=(*first.doubts(), *dots, *later_changes(first)))


def text_codes(text: str, options: ReadOptions) -> Iterator[Entry]:
    """Yield each code of a text."""
    name, blocks = text_blocks(text, options.format)

    def attempt(block: Block) -> Entry:
        return Entry.attempt(block.label, partial(_read, name, block, options), block.declared)

    for block in blocks:
        whole = attempt(block)
        found = whole.content
        doubtful = isinstance(found, InputError) or (
            not (options.gauge or found.gauge)
            and not {"x", "z"} & set(block.roles)
            and (len(found.rows) > found.n or found.notes)
        )
        parts = block.paragraphs() if doubtful and not options.reading else []
        apart = list(map(attempt, parts)) if len(parts) > 1 else []
        yield from apart if _are_codes(apart) else [whole]


def _are_codes(paragraphs: Sequence[Entry]) -> bool:
    """Whether paragraphs are clearly codes of their own, and not one code with a mistake in it."""
    read = [entry.content for entry in paragraphs if isinstance(entry.content, Generators)]
    sound = [part for part in read if len(part.rows) > 1 and part.commute()]
    if 2 * len(sound) <= len(paragraphs):
        return False
    if len({part.n for part in sound}) > 1:
        return True
    # On equal numbers of qubits, a paragraph of only X or only Z is likelier a part of a code.
    n, mask = sound[0].n, pauli.x_mask(sound[0].n)
    mixed = [
        p.rows for p in sound if all(any(row & m for row in p.rows) for m in (mask, mask << 1))
    ]
    rows = tuple(row for part in mixed for row in part)
    together = Generators(n, rows[: 2 * n + 99])
    return 2 * len(mixed) > len(paragraphs) and len(rows) > n and not together.commute()


def _read(name: str, block: Block, options: ReadOptions) -> Generators:
    if not block.rows:
        if "logical" in block.notes:
            raise InputError("There are no generators, only logical operators.")
        titles = [segment for segment in block.others if segment.atoms and not segment.label]
        if titles and not block.declared.n and name == "words":
            # A lone word with too many stray letters was taken for a title. This names the first.
            words.read_words([(titles[0].line, titles[0].text)])
        block.require_no_lost_row(
            lambda atoms: re.search("[IXYZ01]{2}|[XYZ]_?[0-9]", "".join(atoms))
        )
        return no_generators(block.declared)
    dots = list(three_dots(block))
    found = READERS[name](block, options)
    notes = [*found.notes, *block.doubts(), *other_formats(block), *dots, *later_changes(block)]
    notes += spoilt_first_row(block, name, found.n)
    if block.declared.k is None and not options.gauge:
        notes += rows_under_a_rule(block, found)
    flat = len(found.rows) == 1 and len(block.rows[0].atoms) > 16 and name != "sparse"
    if flat and not (options.qubits or block.declared.n):
        notes.append(
            f"all its entries are read as one generator on {found.n} qubits. If they are several, "
            "pass --qubits."
        )
    label = f"{block.label} {block.rows[0].label}"
    return replace(found, notes=tuple(notes), gauge="gauge" in block.roles, label=label)
