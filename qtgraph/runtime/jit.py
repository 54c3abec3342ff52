"""Compilation of kernels with numba: cached on disk, and free of the interpreter's lock."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event, types
from numba.extending import intrinsic as _intrinsic

_Function = TypeVar("_Function", bound=Callable[..., Any])

#: Declares an operation that kernels call and that emits LLVM code in place.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic


def kernel(function: _Function) -> _Function:
    """Compile a function when it is first called.

    numba caches beside the source, or in the user's cache folder if that is read-only. It
    watches only the kernel's own file: after editing what a kernel imports, run `make clean`.
    """
    try:
        compiled = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # No folder can be written, so each process compiles for itself.
        compiled = numba.njit(nogil=True, error_model="numpy")(function)
    return cast(_Function, compiled)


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
