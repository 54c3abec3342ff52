"""The memory and cores that this process may use, as SLURM or Docker may have limited them."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def available_memory(process: Path = _PROCESS) -> int:
    """Return the least of the machine's memory, the limits of our cgroups, and SLURM's grant."""
    try:
        sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    except (AttributeError, ValueError, OSError):
        import psutil

        sizes = [psutil.virtual_memory().total]
    for folder in _cgroup_folders("memory", process):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            sizes += _numbers(folder / name)
    # SLURM gives these in MiB. By default it sets no cgroup limit, but may kill a larger job.
    sizes += [size << 20 for size in _slurm("MEM_PER_NODE")]
    sizes += [size * (_slurm_cores() or 1) << 20 for size in _slurm("MEM_PER_CPU")]
    return min(sizes)


def available_cores(process: Path = _PROCESS) -> int:
    """Return the least of the cores that we may run on, our cgroups' quotas, and SLURM's grant."""
    cores = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    for folder in _cgroup_folders("cpu", process):
        match _numbers(folder / "cpu.max") or [
            *_numbers(folder / "cpu.cfs_quota_us"),
            *_numbers(folder / "cpu.cfs_period_us"),
        ]:
            case [quota, period]:
                cores.append(math.ceil(quota / period))
    return min(filter(None, [*cores, _slurm_cores()]), default=1)


def _slurm_cores() -> int | None:
    """The cores of our task. If the job named no such number, those that it has on this node."""
    return next(iter(_slurm("CPUS_PER_TASK") + _slurm("CPUS_ON_NODE")), None)


def _slurm(name: str) -> list[int]:
    """Read a variable of SLURM. One that is unset, or 0 for no limit, gives nothing."""
    value = os.environ.get(f"SLURM_{name}", "")
    return [int(value)] if value.isdecimal() and int(value) else []


def _numbers(file: Path) -> list[int]:
    """Read a file's positive integers. `max` and -1, which mean no limit, are left out."""
    with suppress(OSError):
        return [int(word) for word in file.read_text().split() if word.isdecimal() and int(word)]
    return []


def _cgroup_folders(controller: str, process: Path) -> Iterator[Path]:
    """Yield the folders of the process's cgroup and of those above it, whose limits hold too."""
    try:
        groups, mounts = (
            os.fsdecode((process / name).read_bytes()).splitlines()
            for name in ("cgroup", "mountinfo")
        )
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in groups):
        # Version 2 has one hierarchy, which names no controller.
        if controllers and controller not in controllers.split(","):
            continue
        for mount in mounts:
            place, _, system = (part.split(" ") for part in mount.partition(" - "))
            version_1 = system[0] == "cgroup" and controller in system[-1].split(",")
            if not (version_1 if controllers else system[0] == "cgroup2"):
                continue
            # A container mounts only its own part of the hierarchy.
            root, top = map(_unescaped, place[3:5])
            path = PurePosixPath(group)
            inside = path.relative_to(root) if path.is_relative_to(root) else PurePosixPath()
            yield from (Path(top, part) for part in (inside, *inside.parents))


def _unescaped(path: str) -> str:
    """The kernel writes a space in a mount's path as an octal escape."""
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), path)
