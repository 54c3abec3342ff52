"""A run that is stopped from outside ends quietly, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

import qtgraph as qt
from qtgraph.runtime import partial_files
from qtgraph.runtime.cluster import cluster_workers
from qtgraph.runtime.output import write_output
from qtgraph.runtime.progress import reporting
from tests.catalogs import wait_until
from tests.cluster import cluster

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# The real start of the program, with `body` as its only command.
PROGRAM = """
import os, signal, sys, time, types
from pathlib import Path
from qtgraph.errors import QtgraphError
from qtgraph.runtime.output import output_file
from qtgraph.runtime.pool import parallel_map
def work(_):
    Path("began").touch()
    time.sleep(600)
def main():
    try:
        {body}
    except QtgraphError as error:
        sys.exit(str(error))
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.modules["qtgraph.cli.main"] = types.SimpleNamespace(main=main)
from qtgraph.__main__ import run
run()
"""


@contextmanager
def running(body):
    command = [sys.executable, "-c", PROGRAM.format(body=body)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, process_group=0) as process:
        try:
            wait_until(Path("began").exists)
            yield process
        finally:
            process.kill()


def parts():
    return list(Path().glob(".*.part"))


@pytest.mark.parametrize("error", ["KeyboardInterrupt", "ImportError"])
def test_ctrl_c_during_the_imports_is_quiet(error):
    program = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(self, name, *_):
        if name == "typer":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise {error}
sys.meta_path.insert(0, Finder())
import runpy
runpy.run_module("qtgraph", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")


def test_ctrl_c_inside_a_finalizer_still_stops_the_run():
    with running(
        "type('A', (), {'__del__': work})(); [time.sleep(.01) for _ in range(999)]"
    ) as run:
        run.send_signal(signal.SIGINT)
        assert (run.communicate()[1], run.returncode) == ("", 130)


def test_sigterm_to_all_processes_is_quiet_and_removes_the_partial_file():
    body = "with output_file('out'): list(parallel_map(work, range(4), jobs=2))"
    with running(body) as process:
        assert parts()
        os.killpg(process.pid, signal.SIGTERM)
        assert (process.communicate()[1], process.returncode) == ("", 143)
    assert not parts()


def test_the_next_write_removes_what_a_killed_run_left_and_nothing_else():
    elsewhere, old = Path(".qtgraph-other-1.part"), Path(".qtgraph-other-2.part")
    with running("with output_file('out'): work(0)") as process:
        (own,) = parts()
        elsewhere.touch()
        old.touch()
        os.utime(old, (0, 0))
        write_output("first", "")
        assert set(parts()) == {own, elsewhere}
        process.kill()
        process.wait()
    partial_files._remove_leftovers.cache_clear()
    write_output("second", "")
    assert parts() == [elsewhere]


@pytest.mark.slow
def test_a_lost_scheduler_is_one_line():
    with cluster(workers=1) as dask:
        body = f"list(parallel_map(work, range(4), scheduler={dask.address!r}))"
        with running(body) as process:
            dask.scheduler.kill()
            (line,) = process.communicate()[1].splitlines()
    assert "was lost" in line


@pytest.mark.slow
def test_a_deadline_holds_and_is_explained_when_the_last_worker_dies(caplog):
    @contextmanager
    def deadline(*_):
        def advance(_):
            if "Waiting for a worker" in caplog.text:
                raise EOFError

        yield advance

    caplog.set_level("INFO", "qtgraph")
    with cluster(workers=1) as dask:
        with cluster_workers(dask.address) as workers, reporting(deadline):
            future = workers.submit(lambda _: threading.Event().wait(), None, 1 << 20)
            dask.workers[0].kill()
            with pytest.raises(EOFError):
                workers.result(future)
        code = qt.load("bicycle:21,18,x^3+y^10+y^17,y^5+x^3+x^19")
        assert not qt.distance_bounds(code, seconds=3, scheduler=dask.address).exact
