import os
import subprocess
import sys
from pathlib import Path

import pytest

FILES = {
    "__init__.py": "",
    "constants.py": "STEP = 1\n",
    "part.py": "from qtgraph.runtime.jit import inlined\n@inlined\ndef scaled(x): return 10 * x\n",
    "main.py": """
from mine.constants import STEP
from mine.part import scaled
from qtgraph.runtime.jit import kernel
@kernel
def run(x): return scaled(x) + STEP
""",
}
PROGRAM = "from mine.main import run; print(run(2), sum(run.stats.cache_hits.values()))"


def write_package():
    Path("mine").mkdir()
    for name, text in FILES.items():
        Path("mine", name).write_text(text)


def run(change=""):
    """Return the kernel's result in a new process, and whether it came from the cache."""
    environment = {**os.environ, "NUMBA_CACHE_DIR": "cache"}
    program = f"import numba\n{change}\n{PROGRAM}"
    printed = subprocess.check_output([sys.executable, "-B", "-c", program], env=environment)
    return tuple(map(int, printed.split()))


@pytest.mark.slow
def test_a_kernel_is_compiled_again_after_an_edit_or_damage():
    write_package()
    assert (run(), run()) == ((21, 0), (21, 1))
    Path("mine/part.py").write_text(FILES["part.py"].replace("10", "20"))
    assert run() == (41, 0)
    Path("mine/constants.py").write_text("STEP = 2\n")
    assert run() == (42, 0)

    (file,) = Path("cache").rglob("*.nbc")
    content = file.read_bytes()
    start = content.index(b"\x7fELF") if b"\x7fELF" in content else 100
    file.write_bytes(content[:start] + bytes(200) + content[start + 200 :])
    assert (run(), run()) == ((42, 0), (42, 1))
    file.unlink()
    file.mkdir()
    assert run() == (42, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        "import numba.core.ccallback, numba.core.caching as c; del c.FunctionCache",
        "import numba.core.runtime as r; r.rtsys = 0",
    ],
)
def test_kernels_are_still_cached_if_numba_changes_its_private_parts(change):
    write_package()
    assert (run(change), run(change)) == ((21, 0), (21, 1))
