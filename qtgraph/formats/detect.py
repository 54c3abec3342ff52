"""Chooses the reader for a file's content."""

from collections.abc import Iterator

from qtgraph.codes.code import Code
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.formats.entry import Entry, Generators
from qtgraph.formats.files import decode
from qtgraph.formats.options import ReadOptions


def read_content(data: bytes, options: ReadOptions) -> Iterator[Entry]:
    code: Code = SubsystemCode(decode(data))
    yield Entry("", "", Generators(code.n, code.rows, gauge=options.gauge))
