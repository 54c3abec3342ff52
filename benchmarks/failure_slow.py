"""The failure rates that take minutes."""

from sympy import Rational, sympify

from benchmarks.failure import memory_row
from benchmarks.harness import command_row


def rows():
    found, line = command_row("failure", "surface:7", "--px", "p")
    value = command_row("failure", "surface:7", "--px", "1/500")[0]["value"]
    assert sympify(found["pieces"][0]["polynomial"]).subs("p", Rational(1, 500)) == Rational(value)
    yield line
    yield memory_row(7)
