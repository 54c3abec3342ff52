"""The temporary file behind each output, and the removal of those that a killed run left.

A writer keeps its file locked, and the system frees the lock when the writer dies. A lock may be
invisible from another machine, so a file from there is left alone until it is old.
"""

import os
import platform
import secrets
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_OURS = f".qtgraph-{zlib.crc32(os.fsencode(platform.node())):08x}-"
_OLD_SECONDS = 7 * 86_400


@contextmanager
def partial_file(folder: Path) -> Iterator[Path]:
    """Create an empty file in a folder. On leaving it is removed, unless it has been renamed."""
    _remove_leftovers(folder)
    while True:
        path = folder / f"{_OURS}{secrets.token_hex(8)}.part"
        try:
            with path.open("xb") as held:
                if sys.platform == "win32":
                    held.close()  # Windows neither renames nor removes a file that is open.
                else:
                    with suppress(OSError):
                        fcntl.flock(held, fcntl.LOCK_EX)
                # Until it was locked, another process could take it for a leftover.
                if path.exists():
                    yield path
                    return
        finally:
            with suppress(OSError):
                path.unlink()


@cache
def _remove_leftovers(folder: Path) -> None:
    for path in folder.glob(".qtgraph-*.part"):
        with suppress(OSError):
            is_old = time.time() - path.stat().st_mtime > _OLD_SECONDS
            if not (path.is_file() and (is_old or path.name.startswith(_OURS))):
                continue
            if sys.platform == "win32":
                path.unlink()
            else:
                with path.open("rb") as held:
                    fcntl.flock(held, fcntl.LOCK_SH | fcntl.LOCK_NB)
                    path.unlink()
