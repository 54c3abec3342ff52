"""The disk cache of compiled kernels.

numba's own cache watches only the kernel's file, hands damaged machine code to LLVM, which aborts,
and stops the job when it cannot write. Here each file begins with a checksum of the machine code
and of all the source that it was compiled from. If anything differs, the kernel is compiled again.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from qtgraph.errors import InputError
from qtgraph.runtime.output import write_output

# What a call raises if numba has changed one of the private parts that are used here.
_CHANGED = (ImportError, AttributeError, TypeError, LookupError)


def use_checked_cache(compiled: Any) -> None:
    """Replace the cache of a kernel. Raise AttributeError if numba keeps it elsewhere by now."""
    if not hasattr(compiled, "_cache"):
        raise AttributeError("numba has moved the cache of a compiled function.")
    compiled._cache = KernelCache(compiled.py_func)


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Keeps numba's choice of folder and its keys, and replaces its files."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path), function)

    def load_overload(self, *arguments: Any) -> Any:
        # numba would first import its whole compiler and scipy.linalg, which takes 0.4 s. Machine
        # code needs only the allocator, and the symbols that `hashing` defines on import.
        with suppress(*_CHANGED):
            import numba.cpython.hashing  # noqa: F401
            from numba.core.runtime import rtsys

            rtsys.initialize(arguments[1])
            return self._load_overload(*arguments)
        with suppress(*_CHANGED):
            return super().load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError, InputError, *_CHANGED):
            super().save_overload(*arguments)


class _Files:
    """One file for each signature of one kernel."""

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        # The source is read now, as it may be edited before the kernel's first call.
        self.folder, self.source = folder, _source_digest(function.__module__)
        self.stem = f"{function.__module__}.{function.__name__}"

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        if content[:32] != self._checksum(content[32:]):
            return None
        stored_key, compiled = pickle.loads(content[32:])
        return compiled if stored_key == key else None

    def save(self, key: Any, compiled: Any) -> None:
        payload = dumps((key, compiled))
        write_output(self._path(key), self._checksum(payload) + payload, durable=False)

    def _path(self, key: Any) -> Path:
        # The key's last part is a hash of the function, so leaving it out replaces outdated files.
        name = repr((key[:2], self.stem, sys.implementation.cache_tag))
        return self.folder / f"{self.stem}-{hashlib.sha256(name.encode()).hexdigest()[:16]}.nbc"

    def _checksum(self, payload: bytes) -> bytes:
        return hashlib.sha256(self.source + payload).digest()


@cache
def _source_digest(name: str) -> bytes:
    """Hash what a module's kernels can depend on.

    That is the source of every module with compiled code that it imports, directly or not, and the
    constants that those modules can see, since numba compiles a constant's value in.
    """
    package = name.partition(".")[0]
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    found = [sys.modules[name]]
    for module in found:
        source = Path(inspect.getfile(module)).read_bytes()
        compiles = module is found[0] or b"runtime.jit" in source or b"numba" in source
        digest.update(source if compiles else b"")
        for label, value in vars(module).items():
            if label.startswith("__"):
                continue
            digest.update(_constant(value))
            home = value.__name__ if isinstance(value, ModuleType) else _home(value)
            if compiles and home.partition(".")[0] == package and sys.modules[home] not in found:
                found.append(sys.modules[home])
    return digest.digest()


def _home(value: object) -> str:
    return str(getattr(value, "__module__", ""))


def _constant(value: object) -> bytes:
    if isinstance(value, tuple):
        return b"(%b)" % b",".join(map(_constant, value))
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.tobytes()
    if isinstance(value, type) and issubclass(value, tuple):
        return _constant(getattr(value, "_fields", ()))
    return repr(value).encode() if isinstance(value, int | float | str | np.generic) else b""
