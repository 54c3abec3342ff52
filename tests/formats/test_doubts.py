"""Files that can be read, but may mean something else; and some that were once refused."""

import math
import struct
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

from qtgraph import InputError, InputWarning, StabilizerCode, load
from tests.strategies import codes

pytestmark = pytest.mark.filterwarnings("error::qtgraph.errors.InputWarning")


def read(text, name="a", **options):
    Path(name).write_text(text)
    return load(name, **options)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("L_Z.txt", "111100", "logical operators on 6 qubits"),
        ("a", '{"lx": [[1,1,1,1,0,0]]}', "logical operators on 6 qubits"),
        ("code_hx.txt", "111100", "css:HX,HZ"),
        ("a", "0101\n1010\n0101\n1010", "graph:FILE"),
        ("classical.txt", "111100", "classical:FILE"),
        ("a", "1111000000000000", "half of them idle"),
        ("a", "11111111\n00001111\n00110011\n01010101", "classical:FILE"),
        ("a", "10000111\n01001011\n00101101\n00011110", "classical:FILE"),
    ],
)
def test_a_matrix_that_may_not_be_x_and_z(name, text, message):
    with pytest.warns(InputWarning, match=message):
        code = read(text, name)
    assert read(text, name, layout="xz") == code


@pytest.mark.parametrize("name", ["steane", "five-qubit", "shor", "repetition:9", "gross", "golay"])
def test_a_usual_matrix_raises_no_doubt(name):
    np.savetxt("a", load(name).to_matrix(), "%d")
    assert load("a") == load(name)


@given(codes(max_n=5), st.randoms())
def test_signs_against_stim(code, random):
    stim = pytest.importorskip("stim")
    given = code.to_stim()
    factors = random.sample(given, random.randint(0, len(given)))
    words = [*given, math.prod(factors, start=stim.PauliString(code.n))]
    for sign in (1, -1):
        texts = [str(word) for word in (*words[:-1], sign * words[-1])]
        with warnings.catch_warnings(record=True, action="always") as caught:
            StabilizerCode(texts)
        assert len(caught) == (sign < 0)


@pytest.mark.parametrize(
    "text",
    [
        "+XX\n+ZZ\n+YY",
        "g1 = Z Z I\ng2 = I Z Z\ng3 = - Z I Z",
        "Z0 Z1\nZ1 Z2\n-Z0 Z2",
        '{"generators": ["XX", "-XX"]}',
        r"X \otimes X \\ -X \otimes X",
    ],
)
def test_contradictory_signs(text):
    with pytest.warns(InputWarning, match="is -I"):
        read(text)


def test_signs_that_agree_or_are_not_written():
    assert read("+XX\n+ZZ\n-YY") == read("XX\nZZ\nYY")


@pytest.mark.parametrize(
    "text",
    [
        "X_{1,1} X_{1,2} X_{2,1} X_{2,10}\nZ_{1,1} Z_{2,10}",
        "X_{(0,0)}X_{(0,1)}X_{(1,0)}X_{(1,1)}, Z_{(0,0)}Z_{(1,1)}",
        r"\sigma^x_{1,1}\sigma^x_{1,2}\sigma^x_{2,1}\sigma^x_{2,2} \\ \sigma_{1,1}^z\sigma_{2,2}^z",
        '{"generators": ["X_{1,1}X_{1,2}X_{2,1}X_{2,2}", "Z_{1,1}Z_{2,2}"]}',
    ],
)
def test_two_indices_go_row_by_row(text):
    assert read(text).generators == ("XXXX", "ZIIZ")
    with pytest.raises(InputError, match="more indices than others"):
        read("X_{1,1}X_{1,2}\nZ_1 Z_2")


def test_a_quaternary_alist_file():
    text = "2 2\n2 2\n2 2\n2 2\n1 2\n1 2\n1 2\n1 2\n1 3\n2 1\n1 2\n3 1\n"
    assert read(text).generators == ("XY", "ZX")
    for wrong in (text[:-2] + "2", text[:-2], text.replace("3", "4"), text + "1"):
        with pytest.raises(InputError, match=r"different matrices|values 1 to 3"):
            read(wrong)


def test_repeated_entries_add_up_modulo_two():
    text = '{"shape": [1, 4], "row": [0, 0, 0, 0], "col": [0, 1, 2, 2]}'
    assert read(text, mod2=True).generators == ("XX",)
    with pytest.raises(InputError, match=r"twice.*--mod2"):
        read(text)


def test_matlabs_unnamed_block():
    scipy.io.savemat(
        "a", {"H": [[1, 1, 0, 0]], "note": "größer 😀", "zzzz": np.ones((1, 64), "u1")}
    )
    data = Path("a").read_bytes().replace(b"\x01\0\x04\0zzzz", struct.pack("<II", 1, 0))
    Path("a").write_bytes(data)
    assert load("classical:a").checks == ("1100",)


@pytest.mark.parametrize(
    "text",
    ["x0,x1,z0,z1", "X1;X2;Z1;Z2\n;;;", "# A\nx0 x1 z0 z1", "q0,q1,q2", "name,generators", "x,z"],
)
def test_a_header_without_rows(text):
    with pytest.raises(InputError, match="no rows"):
        read(text)
