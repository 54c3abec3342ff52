"""Compilation of kernels with numba: cached on disk, and free of the interpreter's lock."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event, types
from numba.extending import intrinsic as _intrinsic
from numpy.typing import NDArray

_Function = TypeVar("_Function", bound=Callable[..., Any])

#: Declares an operation that kernels call and that emits LLVM code in place.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic


def kernel(function: _Function) -> _Function:
    """Compile a function when it is first called.

    The machine code is cached beside the source, or in the user's cache folder if that is
    read-only. If no folder can be written, each process compiles for itself.
    """
    compile_ = partial(_compiled, function, nogil=True)
    compiled = compile_()
    with suppress(RuntimeError, OSError):
        try:
            from qtgraph.runtime.kernel_cache import use_checked_cache

            use_checked_cache(compiled)
        except (ImportError, AttributeError, TypeError):
            # That cache builds on private parts of numba, which a new version may have changed.
            compiled = compile_(cache=True)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """Compile a part of a kernel into its caller. It counts no references and cannot allocate."""
    options: dict[str, object] = {"forceinline": True}
    # This option is private. Without it a kernel gives the same results, more slowly.
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        if hasattr(CPUTargetOptions, "_nrt"):
            options["_nrt"] = False
    return cast(_Function, _compiled(function, **options))


def _compiled(function: Callable[..., Any], **options: object) -> Any:
    from qtgraph.runtime.compiler import kernel_class

    compiled = numba.njit(function, error_model="numpy", no_cfunc_wrapper=True, **options)
    with suppress(ImportError, AttributeError, TypeError):
        compiled.__class__ = kernel_class()
    return compiled


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    told = False

    def on_start(self, started: Any) -> None:
        module = getattr(started.data["dispatcher"].py_func, "__module__", None) or ""
        if not self.told and module.startswith("qtgraph."):
            self.told = True
            logging.getLogger("qtgraph").info(
                "Compiling kernels for this machine; later runs take them from the cache."
            )

    def on_end(self, ended: Any) -> None:
        """numba requires the method; the end needs no notice."""


event.register("numba:compile", _FirstCompilation())


@intrinsic
def popcount(_: Any, value: Any) -> Any:
    """The number of bits set in an integer."""
    return value(value), lambda _context, builder, _signature, args: builder.ctpop(args[0])


@intrinsic
def trailing_zeros(_: Any, value: Any) -> Any:
    """The place of the lowest bit set in a non-zero integer. Unsigned, so it indexes directly."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, True))

    return types.uint64(types.int64), emit


@kernel
def next_uniform(state: NDArray[np.uint64]) -> float:
    """Step a linear congruential generator, kept in `state[0]`; the result is in (0, 1)."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (float(state[0] >> np.uint64(12)) + 0.5) / 2.0**52
