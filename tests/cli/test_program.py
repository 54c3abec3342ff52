"""The program among other programs: pipes, closed streams and misplaced arguments."""

import os
import subprocess
import sys

import pytest


def run(*arguments, buffered=True, **options):
    environment = os.environ | {"PYTHONUNBUFFERED": "" if buffered else "1"}
    command = [sys.executable, "-m", "qtgraph", *arguments]
    return subprocess.run(
        command, stderr=subprocess.PIPE, text=True, env=environment, check=False, **options
    )


@pytest.mark.parametrize("buffered", [True, False])
def test_a_reader_that_leaves_is_no_failed_check(buffered):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as closed:
        done = run("profile", "steane", buffered=buffered, stdout=closed)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_that_cannot_be_written_is_an_error():
    with open("/dev/full", "w") as full:
        done = run("profile", "steane", stdout=full)
    assert (done.returncode, done.stderr) == (2, "error: [Errno 28] No space left on device\n")


def test_closed_streams_are_empty():
    done = run("profile", "-", preexec_fn=lambda: os.closerange(0, 2))
    assert (done.returncode, done.stderr) == (2, "error: standard input: The file is empty.\n")


def test_an_option_before_the_command(cli):
    done = cli("--db", "mine.db", "list")
    assert (done.status, done.err) == (
        2,
        "error: Options follow the command: qtgraph list ... --db\n",
    )
    assert cli("--help", "list").status == 0


def test_a_shipped_name_that_is_also_stored_is_suggested_once(cli):
    cli("analyze", "steane", "--graph-limit", "0")
    assert cli("profile", "Steane").err.endswith("Did you mean 'steane'?\n")
