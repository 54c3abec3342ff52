"""The public names, and the package as a wheel."""

import ast
import inspect
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import qtgraph as qt

ROOT = Path(__file__).parent.parent


def test_every_public_name_loads_is_typed_and_is_in_the_manual():
    tree = ast.parse((ROOT / "qtgraph" / "__init__.py").read_text())
    (block,) = (node for node in tree.body if isinstance(node, ast.If))
    typed = {alias.name: line.module for line in block.body for alias in line.names}
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert sorted(typed) == qt.__all__
    for name, module in typed.items():
        assert getattr(qt, name) is getattr(sys.modules[module], name)
        assert f"`{name}`" in manual or f"`{name}(" in manual


def test_the_manual_names_only_what_is_public():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert set(re.findall(r"\bqt\.(\w+)", text)) <= set(qt.__all__)


@pytest.mark.parametrize("name", [name for name in qt.__all__ if name != "p"])
def test_a_public_name_documents_its_arguments_result_and_an_example(name):
    value = getattr(qt, name)
    text, needed = inspect.getdoc(value), ["Examples:"]
    if inspect.isfunction(value):
        parameters = inspect.signature(value).parameters
        needed += ["Returns:", "Raises:"] if parameters else ["Returns:"]
        documented = re.findall(r"\w+", " ".join(re.findall(r"(?m)^    ([\w*, ]+):", text)))
        assert set(parameters) <= set(documented)
    assert [section for section in needed if section not in text] == []


def test_no_public_signature_says_any():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    loose = []
    for name in qt.__all__:
        value = getattr(qt, name)
        members = {name: value} if inspect.isfunction(value) else {}
        for member in dir(value) if inspect.isclass(value) else ():
            if member == "__init__" or re.search(rf"`{member}[`(]", manual):
                found = inspect.getattr_static(value, member)
                inner = (getattr(found, key, None) for key in ("fget", "func", "__func__"))
                members[f"{name}.{member}"] = next(filter(None, inner), found)
        for label, function in members.items():
            hints = getattr(function, "__annotations__", {}).values()
            loose += [label] * any(re.search(r"\bAny\b", str(hint)) for hint in hints)
    assert loose == []


def test_every_public_class_has_a_repr_of_its_own():
    classes = [value for name in qt.__all__ if inspect.isclass(value := getattr(qt, name))]
    assert [kind for kind in classes if kind.__repr__ is object.__repr__] == [qt.Noise]


def test_shell_completion():
    words = {"COMP_WORDS": "qtgraph profile steane --kind css", "COMP_CWORD": "4"}
    environment = {**os.environ, **words, "_QTGRAPH_COMPLETE": "complete_bash"}
    command = [sys.executable, "-m", "qtgraph"]
    offered = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
    assert offered.split() == ["css-x", "css-z"]


@pytest.mark.slow
def test_a_wheel_runs_from_any_folder_with_nowhere_to_write_beside_it(tmp_path):
    builder = pytest.importorskip("hatchling.builders.wheel").WheelBuilder(str(ROOT))
    (wheel,) = builder.build(directory=str(tmp_path / "dist"), versions=["standard"])
    site = tmp_path / "site"
    zipfile.ZipFile(wheel).extractall(site)
    assert (site / "qtgraph" / "py.typed").exists()
    # A file in the cache folder's place stops even the superuser from writing there.
    for folder in {path.parent for path in site.rglob("*.py")}:
        (folder / "__pycache__").touch()
    environment = {**os.environ, "PYTHONPATH": str(site), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    environment.pop("NUMBA_CACHE_DIR", None)

    def run(*arguments):
        command = [sys.executable, "-m", "qtgraph", *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    first = run("analyze", "steane", "--json")
    assert json.loads(first.stdout)["distance"] == 3
    assert "Compiling" in first.stderr
    assert "Compiling" not in run("analyze", "five-qubit").stderr
    run("report", "-o", "report")
    assert "steane" in "".join(page.read_text() for page in Path("report").rglob("*.html"))
