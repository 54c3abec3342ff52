import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from qtgraph.cli.main import main

_DATA = os.environ.get("QTGRAPH_TEST_DATA") and Path(os.environ["QTGRAPH_TEST_DATA"]).resolve()


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the program in this process: cli("profile", "steane", "--json").json"""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def data():
    """The folder of public code files."""
    if not _DATA:
        pytest.skip("needs the public data: set QTGRAPH_TEST_DATA to its folder")
    return _DATA
