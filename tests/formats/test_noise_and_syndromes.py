from pathlib import Path

import pytest

from qtgraph.errors import InputError
from qtgraph.formats.noise_file import read_noise_lines
from qtgraph.formats.syndromes import read_syndromes


def noise(text):
    Path("n.csv").write_text(text)
    return [fields for _, fields in read_noise_lines(Path("n.csv"))]


def syndromes(text):
    Path("s.csv").write_text(text)
    return list(read_syndromes("s.csv", 4, "generator").values())


@pytest.mark.parametrize(
    "text",
    [
        "0.1 0 0.25\t\t# first",
        "0.1, 0,\t0.25,",
        "0,1;0;0,25",
        "0,1\t0\t0,25",
        '"0,1","0","0,25"',
        "PZ;px;py\n;;\n0,25;0,1;0",
        "sep=;\nNoise of run 3;;\n\npx;py;pz\n0,1;0;0,25",
        "# py pz px\n0 0.25 0.1",
        "# px, py and pz\n0.1 0 0.25",
    ],
)
def test_one_channel_in_many_forms(text):
    assert noise(text) == [("0.1", "0", "0.25")]


def test_without_a_header_no_line_is_passed_over():
    assert noise("about 0.1\n0.1") == [("about", "0.1"), ("0.1",)]


def test_lines_of_one_probability():
    assert noise("p\t\t# first\n\t0.1,\n0,2;\n0,0,1") == [("p",), ("0.1",), ("0.2",), tuple("001")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",0.1,", "line 1: A cell is empty"),
        ("\t\t0.1", "line 1: A cell is empty"),
        ("0,01;;0", "line 1: A cell is empty"),
        ("px,py,pz\n0.1", "line 2: A cell is empty"),
        ("0,05", "Write 0,1 as 0.1"),
        ("qubit,px,py,pz\n1,0,0,0", "line 1: Keep only"),
    ],
)
def test_noise_that_would_be_misread(text, message):
    with pytest.raises(InputError, match=message):
        noise(text)


@pytest.mark.parametrize(
    "text",
    [
        "Run 1 of 2\n0010 # first",
        "s3,s0,s2,s1\n0,0,1,0",
        "g3;g1;g2;g4\n1;0;0;0",
        "X2,X1,Z2,Z1\n0,0,1,0",
        "[0. 0. 1. 0.]",
        "0.000e+00 0.000e+00 1.000e+00 0.000e+00",
    ],
)
def test_one_syndrome_in_many_forms(text):
    assert syndromes(text) == ["0010"]


@pytest.mark.parametrize(
    "first", ["NaN,0,1,0", "nan 0.0 1.0 0.0", "#N/A,0,1,0", "#DIV/0!,0,1,0", "OO10", "0.1 0 1"]
)
def test_a_faulty_first_syndrome_is_not_passed_over(first):
    with pytest.raises(InputError, match=r"line 2: .* is no bit"):
        syndromes(f"s0,s1,s2,s3\n{first}\n0,0,0,0")
