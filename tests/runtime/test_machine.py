from pathlib import Path

import pytest

from qtgraph.runtime.machine import available_cores, available_memory

V2 = "30 25 0:26 {root} {top}/unified rw,nosuid shared:4 - cgroup2 cgroup2 rw\n"
V1 = (
    "31 25 0:27 {root} {top}/memory rw - cgroup cgroup rw,memory\n"
    "32 25 0:28 {root} {top}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
)
SLURM_V2 = {
    "unified/slurm/job_7/memory.max": "1048576",
    "unified/slurm/job_7/cpu.max": "50000 100000",
    "unified/slurm/job_7/step_0/memory.max": "max",
    "unified/slurm/job_7/step_0/cpu.max": "max 100000",
    "unified/slurm/job_8/memory.max": "4096",
}
SLURM_V1 = {
    "memory/memory.limit_in_bytes": "9223372036854771712",
    "memory/slurm/job_7/memory.limit_in_bytes": "1048576",
    "cpu,cpuacct/cpu.cfs_quota_us": "-1",
    "cpu,cpuacct/cpu.cfs_period_us": "100000",
    "cpu,cpuacct/slurm/cpu.cfs_quota_us": "100000",
    "cpu,cpuacct/slurm/cpu.cfs_period_us": "100000",
}
DOCKER_V1 = {
    "memory/memory.limit_in_bytes": "1048576",
    "cpu,cpuacct/cpu.cfs_quota_us": "20000",
    "cpu,cpuacct/cpu.cfs_period_us": "100000",
}


def process(groups, mounts, root, files):
    top = Path("the cgroups").resolve()
    for name, text in files.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(text + "\n")
    Path("cgroup").write_text(groups)
    Path("mountinfo").write_text(mounts.format(root=root, top=str(top).replace(" ", r"\040")))
    return Path()


@pytest.fixture(autouse=True)
def _many_cores(monkeypatch):
    for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE", "CPUS_PER_TASK"):
        monkeypatch.delenv(f"SLURM_{name}", raising=False)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)


@pytest.mark.parametrize(
    "system",
    [
        ("0::/slurm/job_7/step_0\n", V2, "/", SLURM_V2),
        ("4:memory:/slurm/job_7\n3:cpu,cpuacct:/slurm/job_7\n0::/\n", V1 + V2, "/", SLURM_V1),
        ("4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n", V1, "/docker/a", DOCKER_V1),
    ],
)
def test_the_limits_of_the_own_cgroup_and_those_above_it(system):
    folder = process(*system)
    assert (available_memory(folder), available_cores(folder)) == (1 << 20, 1)


def test_other_cgroups_do_not_count():
    folder = process("0::/user\n", V2, "/", SLURM_V2)
    assert available_memory(folder) == available_memory(Path("nowhere")) > 1 << 28
    assert available_cores(folder) == 64


@pytest.mark.parametrize(
    ("variables", "mebibytes", "cores"),
    [
        ({"MEM_PER_NODE": "100", "CPUS_ON_NODE": "8"}, 100, 8),
        ({"MEM_PER_CPU": "30", "CPUS_ON_NODE": "8", "CPUS_PER_TASK": "2"}, 60, 2),
        ({"MEM_PER_CPU": "30", "CPUS_PER_TASK": "many"}, 30, 64),
        ({"MEM_PER_NODE": "0", "CPUS_PER_TASK": "100"}, None, 64),
    ],
)
def test_what_slurm_granted_holds_without_a_cgroup(monkeypatch, variables, mebibytes, cores):
    whole = available_memory(Path("nowhere"))
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert available_memory(Path("nowhere")) == (mebibytes << 20 if mebibytes else whole)
    assert available_cores(Path("nowhere")) == cores
