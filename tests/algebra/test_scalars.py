from contextlib import suppress
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from qtgraph.algebra.scalars import parse_scalar, probability, write_scalar
from qtgraph.errors import InputError


@pytest.mark.parametrize(
    "text", ["0.1", ".1", "1e-1", "1E-1", "1/10", " 1 / 10 ", "0.5/5", "+0.10"]
)
def test_numbers_are_read_exactly(text):
    assert parse_scalar(text, "--p") == Fraction(1, 10)


@pytest.mark.parametrize("text", ["p", "px", "q_1", "2*p/3", "p/10"])
def test_symbols_are_those_that_sympy_reads(text):
    assert parse_scalar(text, "--p") == sympy.sympify(text)


@pytest.mark.parametrize(
    "text",
    ["", "nan", "inf", "1/0", "0,1", "10%", "p+1", "abs(1)", "1e-999999999", "9e999", "٣", "N"],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="--p is"):
        probability(text, "--p")


@settings(max_examples=300)
@given(st.text("0123456789.e-+/*p _", max_size=8))
def test_only_input_errors_come_out(text):
    with suppress(InputError):
        value = probability(text, "--p")
        assert parse_scalar(write_scalar(value), "--p") == value
