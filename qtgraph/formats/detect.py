"""Finds a file's format from its content, and hands it to that format's reader."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from qtgraph.codes.matrices import bit_matrix
from qtgraph.errors import InputError
from qtgraph.formats import alist, binary, matrix_market
from qtgraph.formats.blocks import blocks_of
from qtgraph.formats.entry import Entry
from qtgraph.formats.files import decode
from qtgraph.formats.json_text import opening, parse_json
from qtgraph.formats.lines import MAX_LINE, lines_of
from qtgraph.formats.matrix import Matrix, whole_code
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.records import read_document
from qtgraph.formats.tables import parse_table
from qtgraph.formats.text import IS_ROW, text_codes, text_format

CATALOG_MARK = b"SQLite format 3\0"

_HEAD_LINES = 200
# Markdown's fences and a terminal's colours.
_PASTE_MARKS = re.compile(r"```\w*|\x1b\[[0-9;]*m")


def read_codes(data: bytes, options: ReadOptions) -> Iterator[Entry]:
    r"""Yield each code of a file. A fault of the whole file is raised.

    >>> [entry.code() for entry in read_codes(b"4,2,2\n11110000\n00001111", ReadOptions())]
    [<StabilizerCode [[4,2]]>]
    """
    name, content = _parsed(data, options)
    if name in IS_ROW:
        found = text_codes(name, content, options)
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
    if "```" in text or "\x1b" in text:
        text = _PASTE_MARKS.sub("", text)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    start = opening(text)
    if name == "json" or (name is None and re.match(r'\{["}]|\[\{', start)):
        return "json", parse_json(text)
    if name == "mtx" or (name is None and matrix_market.BANNER.search(text[:4096])):
        return "mtx", matrix_market.read_matrix(text, options)
    if name is None and (start in ('[["', "[[[") or (start[:1] == "[" and len(text) > MAX_LINE)):
        # A short list of words or rows is left to the text readers, which can name its lines.
        with suppress(InputError):
            return "json", parse_json(text)
    head = list(islice((line for line in lines_of(text) if line.body), _HEAD_LINES))
    if name == "alist" or (name is None and alist.is_alist(head)):
        return "alist", alist.read_matrix(text)
    if (table := parse_table(text, head, options)) is not None:
        return "table", table
    return name or text_format(head), text
