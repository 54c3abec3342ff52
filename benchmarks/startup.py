"""Whole commands in new processes, with the kernels cached."""

import tempfile

from benchmarks.harness import duration, run_program, timed


def in_empty_folder(command):
    with tempfile.TemporaryDirectory() as folder:
        run_program(*command.split(), folder=folder)


def rows():
    for command, aim in (("--help", ""), ("profile surface:31", "1 s"), ("analyze steane", "2 s")):
        _, seconds = timed(lambda command=command: in_empty_folder(command), 5, warm=True)
        yield f"`qtgraph {command}`", duration(seconds), "", "", aim and f"about {aim}"
