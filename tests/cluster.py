"""A real Dask scheduler and workers, each a process of its own, on loopback."""

import json
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.catalogs import wait_until


@dataclass
class Cluster:
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]


@contextmanager
def cluster(workers=2, threads=1):
    distributed = pytest.importorskip("distributed")
    started = []

    def launch(role, *options):
        loopback = ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *loopback, *options]
        started.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))

    def address():
        with suppress(OSError, ValueError):
            return json.loads(Path("scheduler.json").read_text())["address"]

    try:
        Path("scheduler.json").unlink(missing_ok=True)
        launch("scheduler", "--port=0", "--scheduler-file=scheduler.json")
        wait_until(address)
        for _ in range(workers):
            launch(
                "worker", address(), f"--nthreads={threads}", "--no-nanny", "--local-directory=."
            )
        with distributed.Client(address(), set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        yield Cluster(address(), started[0], started[1:])
    finally:
        for process in started:
            process.kill()
            process.wait()
