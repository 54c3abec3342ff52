"""Shortens the first run on a machine, in which the kernels are compiled.

Each function becomes machine code only once. A second core compiles what the job will need next.
A tiny job runs its kernel as plain Python.
"""

import atexit
import os
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import numpy as np

from qtgraph.runtime.collector import collector_paused
from qtgraph.runtime.limits import current_limits

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_MOST_INTERPRETED_CALLS = 8
_INTRINSICS = {
    "popcount": lambda value: int(np.int64(value).view(np.uint64)).bit_count(),
    "trailing_zeros": lambda value: (int(value) & -int(value)).bit_length() - 1,
}

#: By a kernel's name: the rehearsal that would compile it, and the process that is running it.
_wanted: dict[str, Callable[[], object]] = {}
_helpers: dict[str, "subprocess.Popen[str]"] = {}
_reading = threading.Lock()
_interpreted_calls = Counter[object]()


@cache
def kernel_class() -> type:
    """Return a type of compiled function whose callers take its code before it is optimised.

    numba would optimise a function and make machine code of it, and then do both again inside each
    caller. This builds on private parts of numba, and raises if they have changed.
    """
    import llvmlite.binding as llvm
    import numba
    from numba.core import event
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler
    from numba.core.registry import CPUDispatcher

    for name in ("_optimize_final_module", "_finalize_final_module", "_get_module_for_linking"):
        getattr(JITCodeLibrary, name)

    class PartLibrary(JITCodeLibrary):  # type: ignore[misc]
        def _optimize_final_module(self) -> None:
            """The caller is optimised with this code inside it."""

        def _finalize_final_module(self) -> None:
            self._finalized = True
            self._get_module_for_linking()
            # numba stores a pointer in each of these variables, so they alone must exist.
            kept = [str(v) for v in self._final_module.global_variables if "NumbaEnv" in v.name]
            self._final_module: Any = llvm.parse_assembly("\n".join(kept))
            super()._finalize_final_module()

    class PartCompiler(Compiler):  # type: ignore[misc]
        def __init__(self, *arguments: Any) -> None:
            super().__init__(*arguments)
            self.state.library = PartLibrary(self.state.targetctx.codegen(), "part")

    class Kernel(CPUDispatcher):  # type: ignore[misc]
        @cached_property
        def part(self) -> Any:
            """What other kernels call. Python cannot call it."""
            options = {**self.targetoptions, "no_cpython_wrapper": True}
            return numba.jit(self.py_func, pipeline_class=PartCompiler, **options)

        @property
        def _numba_type_(self) -> Any:
            return numba.types.Dispatcher(self.part)

        def _reduce_class(self) -> Any:
            return CPUDispatcher

        def compile(self, signature: Any) -> Any:
            _wait_for_helper(self.__name__)
            with collector_paused():
                return super().compile(signature)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if isinstance(started.data["dispatcher"], Kernel):
                _start_helper()

        def on_end(self, ended: Any) -> None:
            """numba requires the method."""

    event.register("numba:compile", Listener())
    return Kernel


def compile_ahead(name: str, rehearsal: Callable[[], object]) -> None:
    """Say that the job may soon call the kernel of this name, which `rehearsal` calls too.

    Nothing happens unless some kernel has to be compiled. A second process then runs the
    rehearsals, the latest first, and so fills the cache.
    """
    _wanted[name] = rehearsal


def _start_helper() -> None:
    """Hand the wanted kernels to a second process, if the job may use a second core."""
    if not _wanted or current_limits().threads < 2:
        return
    jobs = [f"{name}:{run.__module__}:{run.__name__}" for name, run in reversed(_wanted.items())]
    with suppress(OSError):
        helper = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *jobs],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            text=True,
        )
        atexit.register(helper.terminate)
        _helpers.update(dict.fromkeys(_wanted, helper))
    _wanted.clear()


def _wait_for_helper(name: str) -> None:
    """Wait until the second process has compiled this kernel, or has ended."""
    _wanted.pop(name, None)
    with _reading:
        while (helper := _helpers.get(name)) and helper.stdout:
            _helpers.pop(helper.stdout.readline().strip() or name, None)
            if helper not in _helpers.values():
                helper.communicate()


def run_tiny(
    compiled: Callable[Arguments, Result], *arguments: Arguments.args, **named: Arguments.kwargs
) -> Result:
    """Call a kernel on a tiny input. The first few calls are not worth compiling it for."""
    if _interpreted_calls[compiled] >= _MOST_INTERPRETED_CALLS or _is_ready(compiled, arguments):
        _interpreted_calls[compiled] = _MOST_INTERPRETED_CALLS
        return compiled(*arguments, **named)
    _interpreted_calls[compiled] += 1
    with np.errstate(over="ignore"):
        return interpreted(compiled)(*arguments, **named)  # type: ignore[no-any-return]


def _is_ready(compiled: Any, arguments: tuple[object, ...]) -> bool:
    with suppress(AttributeError, TypeError):
        signature = tuple(map(compiled.typeof_pyval, arguments))
        return bool(
            compiled.overloads or compiled._cache.load_overload(signature, compiled.targetctx)
        )
    return True


@cache
def interpreted(compiled: Any) -> Any:
    """Return a kernel as plain Python, with all that it calls."""
    function, scope = compiled.py_func, {**compiled.py_func.__globals__, **_INTRINSICS}
    for name in function.__code__.co_names:
        if hasattr(scope.get(name), "py_func"):
            scope[name] = interpreted(scope[name])
    return FunctionType(function.__code__, scope)


if __name__ == "__main__":
    for job in sys.argv[1:]:
        kernel_name, module, rehearsal_name = job.split(":")
        getattr(import_module(module), rehearsal_name)()
        print(kernel_name, flush=True)
