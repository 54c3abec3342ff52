import warnings
from pathlib import Path

import pytest

from qtgraph.errors import InputError, InputWarning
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


def test_symbols_are_no_header():
    assert noise("px 0 pz\n0.1 0 0") == [("px", "0", "pz"), ("0.1", "0", "0")]
    assert noise("px\npx/2") == [("px",), ("px/2",)]


def test_lines_of_one_probability():
    assert noise("p\t\t# first\n\t0.1,\n0,2;\n0,0,1") == [("p",), ("0.1",), ("0.2",), tuple("001")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",0.1,", "line 1: A cell is empty"),
        ("\t\t0.1", "line 1: A cell is empty"),
        ("0,01;;0", "line 1: A cell is empty"),
        ("px,py,pz\n0.1", "line 2: The header has 3 cells, but this row has 1"),
        ("px,py,pz\n0.1,NaN,0", "line 2: 'NaN' is not a number"),
        ("qubit,px,py\n0,0.01,0.02\n1,0.01,0.02", "line 1: The column pz is missing"),
        ("px,pz\n0.01,0.02", "line 1: The column py is missing"),
        ("p_Z\n0.01\n0.02", "line 1: The column px is missing"),
        ("qubit,x,z\n0,0.01,0.02", "line 1: The column py is missing"),
        ("px,py,T1\n0.01,0.02,0.5", "line 1: The column pz is missing"),
        ("# qubit px pz\n0 0.01 0.02", "line 1: The column py is missing"),
        ("px,py,py\n0.01,0.02,0", "line 1: The column pz is missing"),
        ("0,05", "Write 0,1 as 0.1"),
        ("qubit,px,py,pz\n1,0,0,0\n3,0,0,0", "line 1: The column of qubits must hold each"),
        ("0.5 % 0.1 %", "line 1: Write probabilities as numbers"),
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
def test_a_mistyped_first_syndrome_is_not_passed_over(first):
    with pytest.raises(InputError, match="line 2: "):
        syndromes(f"s0,s1,s2,s3\n{first}\n0,0,0,0")


@pytest.mark.parametrize(
    "text",
    [
        "qubit,name,p_X,p_Y,p_Z,T1\n2,b,0.4,0.5,0.6,80\n1,a,0.1,0.2,0.3,90",
        "    px   py   pz\n0  0.1  0.2  0.3\n1  0.4  0.5  0.6",
        "| qubit | Z | Y | X |\n|---|---|---|---|\n| q0 | 0.3 | 0.2 | 0.1 |\n"
        "| q1 | 0.6 | 0.5 | 0.4 |",
        '"","px","py","pz"\n"1",0.1,0.2,0.3\n"2",0.4,0.5,0.6',
        "# qubit px py pz\n0.0e+00 0.1 0.2 0.3\n1.0e+00 0.4 0.5 0.6",
    ],
)
def test_tables_of_noise(text):
    assert noise(text) == [("0.1", "0.2", "0.3"), ("0.4", "0.5", "0.6")]


@pytest.mark.parametrize(
    "text",
    [
        "0001\n1000\n0110",
        "shot,syndrome,weight\n7,0001,1\n8,1000,1\n9,0110,2",
        "obs,D3,D2,D1,D0,L0\n1,1,0,0,0,1\n0,0,0,0,1,0\n0,0,1,1,0,1",
        "0,0,0,0,1\n1,1,0,0,0\n2,0,1,1,0",
        "   0  1  2  3\n0  0  0  0  1\n1  1  0  0  0\n2  0  1  1  0",
        "array([[False, False,\n  False,  True],\n [ True, False, False, False],\n"
        " [False, True, True, False]])",
        "[[0, 0, 0, 1], [1, 0, 0, 0], [0, 1, 1, 0]]",
        '["0001", "1000", "0110"]',
        "shot D3 L0\nshot D0\n\nshot D1 D2",
        "3\n0\n1,2\n",
    ],
)
def test_tables_of_syndromes(text):
    assert syndromes(text) == ["0001", "1000", "0110"]


@pytest.mark.parametrize("observables", [False, True])
@pytest.mark.parametrize("name", ["01", "dets", "hits", "b8", "r8"])
@pytest.mark.parametrize("rounds", [3, 4])
def test_events_as_stim_writes_them(name, observables, rounds):
    stim = pytest.importorskip("stim")
    circuit = stim.Circuit.generated(
        "repetition_code:memory", distance=3, rounds=rounds, before_round_data_depolarization=0.2
    )
    shots = circuit.compile_detector_sampler(seed=1).sample(41, append_observables=observables)
    width = circuit.num_detectors
    stim.write_shot_data_file(
        data=shots, path="a", format=name, num_detectors=width, num_observables=int(observables)
    )
    expected = ["".join(str(int(bit)) for bit in shot[:width]) for shot in shots]
    if name == "b8" and observables and width == 8:
        # These bytes may as well be twice as many shots without an observable.
        with pytest.warns(InputWarning, match="41 shots with the observables appended.*82"):
            assert list(read_syndromes("a", width, "", None, 1).values()) == expected
        return
    for given in (name, None):
        assert list(read_syndromes("a", width, "detector", given, 1).values()) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"shot D0\nshot D4", "line 2: 'D4' is not one of the 4 detectors"),
        (b"shot D0 D0", "line 1: D0 is listed twice"),
        (b"shot D0\nD1", "line 2: In Stim's dets format"),
        (b"\x01\x00\xff", "not in Stim's b8, r8 or ptb64 format with 4 bits"),
        (b"0001\n0,1,2,3\n1,0,0,0", "line 1: This looks like a syndrome"),
        (b"0001\n0120\n0000", "line 2: '2' is not a bit"),
        (b"0,0,0,1\n0,1,,1\n", "line 2: "),
        (b"first: 0001\nlast: none", "line 2: "),
    ],
)
def test_bad_events(content, message):
    Path("a").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_syndromes("a", 4, "detector")


def test_a_file_that_may_be_hits_or_bits_needs_the_flag():
    Path("a").write_text("0,1\n\n0,1\n")
    with pytest.raises(InputError, match="--syndrome-format hits or --syndrome-format 01"):
        read_syndromes("a", 2, "detector")
    assert list(read_syndromes("a", 2, "detector", "hits").values()) == ["11", "00", "11"]
    assert list(read_syndromes("a", 2, "detector", "01").values()) == ["01", "01"]


def memory(task, distance, rounds, p):
    stim = pytest.importorskip("stim")
    noise = {"before_round_data_depolarization": p, "before_measure_flip_probability": p}
    return stim.Circuit.generated(task, distance=distance, rounds=rounds, **noise)


def written(shots, path, name, **columns):
    import stim

    stim.write_shot_data_file(data=shots, path=path, format=name, **columns)
    return ["".join(str(int(bit)) for bit in shot) for shot in shots]


@pytest.mark.parametrize("name", ["b8", "r8", "ptb64"])
@pytest.mark.parametrize("p", [0, 0.001, 0.1])
@pytest.mark.parametrize("rounds", [5, 8, 12, 29, 70])
def test_binary_events_are_read_rightly_or_with_a_warning(name, p, rounds):
    circuit = memory("repetition_code:memory", 5, rounds, p)
    width, shots = circuit.num_detectors, circuit.compile_detector_sampler(seed=1).sample(128)
    expected = written(shots, f"a.{name}", name, num_detectors=width)
    Path("a").write_bytes(Path(f"a.{name}").read_bytes())
    assert list(read_syndromes(f"a.{name}", width, "detector").values()) == expected
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = list(read_syndromes("a", width, "detector").values())
    assert found == expected or "ptb64. Pass --syndrome-format" in str(caught[0].message)
    if name == "r8" or (width % 8 and p == 0.1):
        assert (found, caught) == (expected, [])


@pytest.mark.parametrize("name", ["01", "dets", "hits", "b8", "r8", "ptb64"])
@pytest.mark.parametrize("task", ["repetition_code:memory", "surface_code:rotated_memory_z"])
def test_measurements_are_not_taken_for_detection_events(name, task):
    circuit = memory(task, 5, 5, 0.05)
    width, path = circuit.num_detectors, f"a.{name}"
    shots = circuit.compile_sampler(seed=1).sample(64)
    written(shots, path, name, num_measurements=circuit.num_measurements)
    with (
        pytest.raises((InputError, InputWarning), match="measurements, not detection events"),
        warnings.catch_warnings(action="error"),
    ):
        read_syndromes(path, width, "detector", None, 1, circuit)
    shots = circuit.compile_detector_sampler(seed=1).sample(64, append_observables=True)
    expected = [
        shot[:-1] for shot in written(shots, path, name, num_detectors=width, num_observables=1)
    ]
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert list(read_syndromes(path, width, "detector", None, 1, circuit).values()) == expected
    assert not any("measurements" in str(one.message) for one in caught)


def test_the_measurements_of_generators_are_a_syndrome():
    assert syndromes("shot M0 M2\nshot") == ["1010", "0000"]
