"""Finds a file's format from its content, and hands it to that format's reader."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from qtgraph.errors import InputError
from qtgraph.formats.entry import Entry
from qtgraph.formats.files import CATALOG_MARK, decode
from qtgraph.formats.matrix import Matrix, whole_code
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers import alist, matrix_market
from qtgraph.formats.readers.csv_table import parse_table
from qtgraph.formats.readers.json_text import opening, parse_json
from qtgraph.formats.readers.records import read_document
from qtgraph.formats.readers.text import text_codes, text_matrix
from qtgraph.formats.readers.values import is_sparse_matrix, matrix_of
from qtgraph.formats.tokens import MAX_LINE


def read_codes(data: bytes, options: ReadOptions) -> Iterator[Entry]:
    r"""Yield each code of a file. An error of the whole file is raised.

    >>> [entry.code() for entry in read_codes(b"4,2,2\n11110000\n00001111", ReadOptions())]
    [<StabilizerCode [[4,2]]>]
    """
    content = parsed(data, options)
    if isinstance(content, str):
        found = text_codes(content, options)
    elif isinstance(content, Matrix):
        found = iter([Entry.attempt("", partial(whole_code, content, options), content.declared)])
    else:
        found = read_document(content, options)
    for entry in found:
        yield with_options(entry, options)


def read_matrix(data: bytes, options: ReadOptions) -> Matrix | None:
    """Return the one matrix that a file holds, or None if it holds something else."""
    content = parsed(data, options)
    if isinstance(content, str | Matrix):
        return text_matrix(content, options) if isinstance(content, str) else content
    if isinstance(content, dict) and len(content) == 1:
        (content,) = content.values()
    numbers = isinstance(content, list) and all(
        isinstance(row, list) and all(isinstance(x, int | float) for x in row) for row in content
    )
    plain = numbers or getattr(content, "ndim", 0) == 2 or is_sparse_matrix(content)
    return matrix_of(content, options) if plain else None


def with_options(entry: Entry, options: ReadOptions) -> Entry:
    """Apply the options that hold for every format."""
    content = entry.content
    if isinstance(content, InputError):
        return entry
    if options.qubits not in (None, content.n):
        cause = f"The code has {content.n} qubits, but --qubits is {options.qubits}."
        return replace(entry, content=InputError(cause))
    return replace(entry, content=replace(content, gauge=True)) if options.gauge else entry


def parsed(data: bytes, options: ReadOptions) -> Any:
    """Return a Matrix, a document of lists and dictionaries, or text for the tokenizer."""
    name = options.format
    if data.startswith(CATALOG_MARK):
        raise InputError("This is a catalog, not a file of codes. Name it with --db.")
    if name == "codes":
        raise InputError("--format codes is for a file that is named as a CODE or a SOURCE.")
    if name == "numpy" or (name is None and data.startswith((b"\x93NUMPY", b"PK\x03\x04"))):
        from qtgraph.formats.readers.numpy_files import read_arrays

        return read_arrays(data)
    if name == "mat" or (name is None and data.startswith(b"MATLAB ") and b"\0" in data[:128]):
        from qtgraph.formats.readers.matlab import read_variables

        return read_variables(data)
    text = decode(data)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    start = opening(text)
    if name == "json" or (name is None and re.match(r'\{["}]|\[\{', start)):
        try:
            document = parse_json(text)
        except InputError:
            # Mathematica's lists and Python's dictionaries begin as JSON does.
            if name or not re.match(r'\{"[^"]*+"[,}]|\[\{(?!")', opening(text, 30_000)):
                raise
        else:
            return [document] if isinstance(document, str) else document
    if name == "mtx" or (name is None and matrix_market.BANNER.search(text[:4096])):
        return matrix_market.read_matrix(text, options)
    if name is None and (start in ('[["', "[[[") or (start[:1] == "[" and len(text) > MAX_LINE)):
        # A short list of words or rows is left to the text readers, which can name its lines.
        with suppress(InputError):
            return parse_json(text)
    if name == "alist" or (name is None and alist.is_alist(text)):
        return alist.read_matrix(text)
    return parse_table(text) or text
