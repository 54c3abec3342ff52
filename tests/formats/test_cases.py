"""Ordinary files that an earlier version misread or refused. inputs/cases.tsv lists them."""

import csv
import re
import shlex
import shutil
from pathlib import Path

import pytest

INPUTS = Path(__file__).parent / "inputs"
CASES = list(csv.reader((INPUTS / "cases.tsv").read_text().splitlines(), delimiter="\t"))[1:]

SIX = "ZYZXXI,XIIIYZ,IXIXYI,YIYXIX,YZIZYY"
GROUPS = {"[[6,1,2]]": SIX, "[[6,0]]": f"{SIX},IYIXXX", "[[5,1,3]]": "five-qubit"}
PLAIN = {
    "--syndromes": "0001\n1000\n0110\n1111\n0000",
    "--noise-file": "0.01 0.02 0.03\n0.015 0.001 0.1\n0.2 0.01 0.05\n"
    "0.002 0.03 0.125\n0.04 0.05 0.06",
}
CSS = {
    "[[8,4,2]]": "XXXXIIII,IIIIXXXX,ZZIIZZII,IIZZIIZZ",
    "[[6,2,2]]": "IIXXXX,XXIXXX,ZZIIZZ,ZIZZII",
}


@pytest.mark.filterwarnings("ignore::qtgraph.errors.InputWarning")
@pytest.mark.parametrize(
    ("command", "right", "may_refuse"), CASES, ids=[c[0].split()[-1] for c in CASES]
)
def test_case(cli, command, right, may_refuse):
    from qtgraph import load

    arguments = shlex.split(command)[1:]
    for name in arguments:
        if (INPUTS / name).is_file():
            shutil.copy(INPUTS / name, name)
    if arguments[1].endswith((".dem", ".stim")) or "dem" in arguments[1]:
        pytest.importorskip("stim")
        run = cli(*arguments, "--json").json
        flips = [shot["observables"] for shot in (run if isinstance(run, list) else [run])]
        assert flips == re.findall(r"\b[01]\b", right)
    elif right == "an error at line 1":
        run = cli(*arguments)
        assert (run.status, run.out) == (2, "")
        assert f"{arguments[-1]}, line 1:" in run.err
    elif right.startswith("as for"):
        Path("plain").write_text(PLAIN[arguments[-2]])
        expected = cli(*arguments[:-1], "plain")
        assert expected.status == 0
        assert cli(*arguments).out.replace(arguments[-1], "plain") == expected.out
    elif arguments[1] == "edge.mtx":
        assert load("edge.mtx").rows[:2] == (1, 0)
    elif arguments[1] == "field-line.mtx":
        assert re.search("--layout interleaved.*--layout xz", cli(*arguments).err)
        assert load("field-line.mtx", layout="xz").generators == ("XXXX", "ZZZZ")
    else:
        expected = (GROUPS | CSS)[right.split()[0]]
        assert load(arguments[1]).fingerprint == load(expected).fingerprint


DISTANCES = list(csv.reader((INPUTS / "distances.tsv").read_text().splitlines(), delimiter="\t"))
SAID = {
    "lx_patch.npz": "warning: .* logical operators on 18 qubits",
    "adjacency.txt": "warning: .* graph:FILE",
    "opposite-signs.txt": "warning: .* 1, 2 and 3 is -I, so no state is stabilized",
    "header-only.csv": "error: .* no rows",
}


@pytest.mark.parametrize(("command", "right", "may_refuse"), DISTANCES[1:])
def test_distance_case(cli, command, right, may_refuse):
    if re.search(r"\.stim|crumble", command):
        pytest.importorskip("stim")
    shutil.copytree(INPUTS, ".", dirs_exist_ok=True)
    run = cli(*(arguments := command.split()[1:]), "--json")
    if right.startswith("a "):
        assert re.match(SAID[arguments[1]], " ".join(run.err.split()))
        assert run.status == 2 * right.startswith("a refusal")
    else:
        numbers = [int(number) for number in re.findall("[0-9]+", right.split()[0])]
        assert [run.json[key] for key in ("n", "k", "distance")[-len(numbers) :]] == numbers
        assert "warning" not in run.err
