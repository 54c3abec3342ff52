"""Finds a file's format from its content, and hands it to that format's reader."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from qtgraph.codes.matrices import bit_matrix
from qtgraph.errors import InputError
from qtgraph.formats import alist, binary, matrix_market, sparse, words
from qtgraph.formats.blocks import Block, UnequalLengthsError, blocks_of
from qtgraph.formats.declarations import parameter_line
from qtgraph.formats.documents import parse_json, parse_table
from qtgraph.formats.entry import Entry, Generators, LocatedError
from qtgraph.formats.files import decode
from qtgraph.formats.lines import Line, lines_of
from qtgraph.formats.matrix import Matrix, whole_code
from qtgraph.formats.options import FORMATS, ReadOptions
from qtgraph.formats.records import no_generators, read_document

CATALOG_MARK = b"SQLite format 3\0"

_IS_ROW = {"binary": binary.is_row, "sparse": sparse.is_row, "words": words.is_row}
_HEAD_LINES = 200


def read_codes(data: bytes, options: ReadOptions) -> Iterator[Entry]:
    r"""Yield each code of a file. A fault of the whole file is raised.

    >>> [entry.code() for entry in read_codes(b"4,2,2\n11110000\n00001111", ReadOptions())]
    [<StabilizerCode [[4,2]]>]
    """
    name, content = _parsed(data, options)
    if name in _IS_ROW:
        found = _text_codes(name, content, options)
    elif isinstance(content, Matrix):
        found = iter([Entry.attempt("", partial(whole_code, content, options), content.declared)])
    else:
        found = read_document(content, options)
    for entry in found:
        yield with_options(entry, options)


def read_matrix(data: bytes, options: ReadOptions) -> Matrix | None:
    """Return the one matrix that a file holds, or None if it holds something else."""
    name, content = _parsed(data, options)
    if name == "binary":
        first, *others = islice(blocks_of(lines_of(content), binary.is_row), 2)
        return None if others else binary.read_matrix(first, options)
    if name == "numpy" and isinstance(content, dict) and len(content) == 1:
        (content,) = content.values()
    if isinstance(content, Matrix):
        return content
    if getattr(content, "ndim", 0) == 2 or (isinstance(content, list) and _is_numbers(content)):
        return Matrix(bit_matrix(content, options.mod2))
    return None


def _is_numbers(rows: list[Any]) -> bool:
    return all(
        isinstance(row, list) and all(isinstance(x, int | float) for x in row) for row in rows
    )


def with_options(entry: Entry, options: ReadOptions) -> Entry:
    """Apply the options that hold for every format."""
    content = entry.content
    if isinstance(content, InputError):
        return entry
    if options.qubits not in (None, content.n):
        cause = f"The code has {content.n} qubits, but --qubits is {options.qubits}."
        return replace(entry, content=InputError(cause))
    return replace(entry, content=replace(content, gauge=True)) if options.gauge else entry


def _parsed(data: bytes, options: ReadOptions) -> tuple[str, Any]:
    """Return the format, and a Matrix, a document, or text that is still to be cut into codes."""
    name = options.format
    if data.startswith(CATALOG_MARK):
        raise InputError("This is a catalog, not a file of codes. Name it with --db.")
    if name == "numpy" or (name is None and data.startswith((b"\x93NUMPY", b"PK\x03\x04"))):
        from qtgraph.formats.numpy_files import read_arrays

        return "numpy", read_arrays(data)
    text = decode(data)
    start = text[:4096].lstrip() or text.lstrip()[:4096]
    if not start:
        raise InputError("The file is empty.")
    if name == "json" or (name is None and re.match(r'\{\s*["}]|\[\s*\{', start)):
        return "json", parse_json(text)
    if name == "mtx" or (name is None and matrix_market.BANNER.search(start)):
        return "mtx", matrix_market.read_matrix(text, options)
    if name is None and re.match(r'\[\s*\[\s*["\[]', start):
        # A list of codes. Flatter lists go to the text readers, which know the lines.
        with suppress(InputError):
            return "json", parse_json(text)
    head = list(islice((line for line in lines_of(text) if line.body), _HEAD_LINES))
    if name == "alist" or (name is None and alist.is_alist(head)):
        return "alist", alist.read_matrix(text)
    if name != "binary" and (table := parse_table(text, head)) is not None:
        return "table", table
    return name or _text_format(head), text


def _text_format(head: Sequence[Line]) -> str:
    """Return the format that most of the first lines are in; in a tie, that of the later ones."""
    lines = [line for line in head if line.has_content]
    votes: Counter[str] = Counter()
    for line in reversed(lines):
        if not parameter_line(line.text):
            text = line.body
            letters = re.search("[XYZxyz]", text)
            names = ("sparse", "words") if letters else ("binary", "words", "sparse")
            if name := next((name for name in names if _IS_ROW[name](text)), None):
                votes[name] += 1 if name != "sparse" or sparse.is_sparse(text) else 0
    if lines and not votes and not all(parameter_line(line.text) for line in lines):
        first = lines[0]
        if len(lines) > 1 or " " in first.text or first.label:
            raise LocatedError(
                first.number,
                "Found no generators: no line holds Pauli words or a row of a binary matrix. "
                f"The formats are {', '.join(FORMATS)}.",
            )
    # `I` alone is the identity of sparse words too.
    if votes["sparse"] and all(_IS_ROW["sparse"](line.body) for line in lines[1:]):
        return "sparse"
    return votes.most_common(1)[0][0] if votes else "words"


def _text_codes(name: str, text: str, options: ReadOptions) -> Iterator[Entry]:
    def attempt(block: Block) -> Entry:
        return Entry.attempt(
            block.label, partial(_read_block, name, block, options), block.declared
        )

    for block in blocks_of(lines_of(text), _IS_ROW[name]):
        entry = attempt(block)
        if isinstance(entry.content, UnequalLengthsError):
            # Paragraphs of several rows, each sound and of its own length, are several codes.
            parts = block.paragraphs()
            if len(parts) > 1 and 2 * sum(len(part.rows) > 1 for part in parts) > len(parts):
                apart = [attempt(part) for part in parts]
                if not any(isinstance(each.content, UnequalLengthsError) for each in apart):
                    yield from apart
                    continue
        yield entry


def _read_block(name: str, block: Block, options: ReadOptions) -> Generators:
    if not block.rows:
        if block.titles and not block.declared.n and name == "words":
            words.read_words([(line.number, line.text) for line in block.titles[:1]])
        return no_generators(block.declared)
    if name == "words":
        generators = words.read_block(block, options.qubits)
    else:
        generators = (sparse if name == "sparse" else binary).read_block(block, options)
    return replace(generators, notes=(*generators.notes, *block.notes))
