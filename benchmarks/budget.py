"""Whole commands under a limit on time, beside the time that they are allowed."""

import resource
import subprocess
import sys
import tempfile

from benchmarks.harness import duration, timed

LARGE = "bicycle:72,66,x^3+y+y^2,y^3+x+x^2"
#: Each command, its allowance, and whether that is in seconds of CPU or on the clock.
COMMANDS = [
    (f"distance {LARGE} --seconds 2", 4, False),
    ("distance surface:31 --count --seconds 2", 4, False),
    ("distance xzzx:100 --seconds 2", 4, False),
    ("equivalent surface:100 xzzx:100 --max-seconds 5", 11, True),
    ("enumerate surface:100 --max-weight 4 --max-seconds 5", 11, True),
    (f"distance {LARGE} --max-seconds 5", 11, True),
    ("analyze gross --max-seconds 0.05", 1.1, True),
    ("failure surface:31 --leading", 3, False),
    ("enumerate surface:100", 3, False),
    ("enumerate gross", 3, False),
]


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command):
    before = cpu_seconds()
    with tempfile.TemporaryDirectory() as folder:
        arguments = [sys.executable, "-m", "qtgraph", *command.split()]
        status = subprocess.run(arguments, cwd=folder, capture_output=True).returncode
    assert status in (0, 3), command
    return status, cpu_seconds() - before


def rows():
    for command, allowed, is_cpu in COMMANDS:
        (status, cpu), clock = timed(lambda command=command: run(command), warm=True)
        seconds, unit = (cpu, " of CPU") if is_cpu else (clock, "")
        taken = duration(seconds) + unit + ", refused" * (status == 3)
        yield f"`{command}`", taken, f"allowed: {duration(allowed)}", f"{allowed / seconds:.2g}"
