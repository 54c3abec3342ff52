"""The failure rates that take minutes."""

from benchmarks.failure import memory_row
from benchmarks.harness import command_row


def rows():
    found, line = command_row("failure", "surface:7", "--px", "p")
    assert found["leading_order"]["degree"] == 4
    yield line
    yield memory_row(7)
