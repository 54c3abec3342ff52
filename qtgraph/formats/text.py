"""The three formats that people write by hand: which one a text is in, and its codes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from qtgraph.algebra import pauli
from qtgraph.formats import binary, sparse, words
from qtgraph.formats.blocks import Block, blocks_of
from qtgraph.formats.declarations import parameter_line
from qtgraph.formats.entry import Entry, Generators, LocatedError
from qtgraph.formats.lines import Line, lines_of
from qtgraph.formats.matrix import commute
from qtgraph.formats.options import FORMATS, ReadOptions
from qtgraph.formats.records import no_generators

IS_ROW = {"binary": binary.is_row, "sparse": sparse.is_row, "words": words.is_row}


def text_format(head: Sequence[Line]) -> str:
    r"""Return the format that most of the first lines are in; in a tie, that of the later ones.

    >>> text_format(list(lines_of("x0,z0\n1,0")))
    'binary'
    """
    lines = [line for line in head if line.has_content and not parameter_line(line.text)]
    votes: Counter[str] = Counter()
    for line in reversed(lines):
        letters = re.search("[XYZ]|(?<!atri)[xyz]|I[0-9]", line.body)
        names = ("sparse", "words") if letters else ("binary", "words")
        if name := next((name for name in names if IS_ROW[name](line.body)), None):
            votes[name] += 1
    if lines and not votes and (len(lines) > 1 or " " in lines[0].text):
        raise LocatedError(
            lines[0].number,
            "Found no generators: no line holds Pauli words or a row of a binary matrix. "
            f"The formats are {', '.join(FORMATS)}.",
        )
    # `I` alone is the identity of sparse words too.
    if votes["sparse"] and all(sparse.is_row(line.body) for line in lines):
        return "sparse"
    return votes.most_common(1)[0][0] if votes else "words"


def text_codes(name: str, text: str, options: ReadOptions) -> Iterator[Entry]:
    """Yield each code of a text in the named format."""

    def attempt(block: Block) -> Entry:
        return Entry.attempt(block.label, partial(_read, name, block, options), block.declared)

    for block in blocks_of(lines_of(text), IS_ROW[name]):
        whole = attempt(block)
        doubtful = not isinstance(whole.content, Generators) or (
            len(whole.content.rows) > whole.content.n and not options.gauge
        )
        parts = block.paragraphs() if doubtful else []
        apart = list(map(attempt, parts)) if len(parts) > 1 else []
        yield from apart if _are_codes(apart) else [whole]


def _are_codes(paragraphs: Sequence[Entry]) -> bool:
    """Whether paragraphs are clearly codes of their own, and not one code with a mistake in it."""
    read = [entry.content for entry in paragraphs if isinstance(entry.content, Generators)]
    sound = [part for part in read if len(part.rows) > 1 and commute(part.n, part.rows)]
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
    return 2 * len(mixed) > len(paragraphs) and len(rows) > n and not commute(n, rows[: 2 * n + 99])


def _read(name: str, block: Block, options: ReadOptions) -> Generators:
    if not block.rows:
        if block.titles and not block.declared.n and name == "words":
            # A lone word with too many stray letters was taken for a title. This names the first.
            words.read_words([(block.titles[0].number, block.titles[0].text)])
        return no_generators(block.declared)
    if name == "words":
        generators = words.read_block(block, options.qubits)
    else:
        generators = (sparse if name == "sparse" else binary).read_block(block, options)
    return replace(generators, notes=(*generators.notes, *block.notes))
