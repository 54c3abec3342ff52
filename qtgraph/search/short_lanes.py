"""Vectors of 32 signed 16-bit integers for kernels. Each is a row of an array [row, lane].

An operand may also be a number, which stands for itself in every lane. Results wrap around.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from qtgraph.runtime.jit import intrinsic
from qtgraph.sweep.lanes import Vector

LANES = 32
_SHORTS, _TOTALS = Vector(types.int16, LANES), Vector(types.int32, LANES)
_BITS, _NARROW, _WIDE = (ir.VectorType(ir.IntType(width), LANES) for width in (1, 16, 32))


def _vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if isinstance(kind, Vector):
        return value
    number = context.cast(builder, value, kind, types.int16)
    first = builder.insert_element(_NARROW(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WIDE(None))


def _binary(operation: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = zip(args, signature.args, strict=True)
        return operation(builder, *(_vector(context, builder, *pair) for pair in pairs))

    return intrinsic(lambda _, first, second: (_SHORTS(first, second), emit))


def _call(name: str) -> Callable[..., Any]:
    kind, symbol = ir.FunctionType(_NARROW, [_NARROW] * 2), f"llvm.{name}.v{LANES}i16"
    declare = cgutils.get_or_insert_function
    return _binary(lambda builder, *pair: builder.call(declare(builder.module, kind, symbol), pair))


def _scaled(builder: Any, first: Any, second: Any) -> Any:
    product = builder.mul(builder.sext(first, _WIDE), builder.sext(second, _WIDE))
    rounded = builder.add(product, _WIDE([1 << 14] * LANES))
    return builder.trunc(builder.ashr(rounded, _WIDE([15] * LANES)), _NARROW)


add = _binary(lambda builder, first, second: builder.add(first, second))
subtract = _binary(lambda builder, first, second: builder.sub(first, second))
shift_right = _binary(lambda builder, first, second: builder.ashr(first, second))
#: first * second / 2**15, rounded to the nearest integer.
scaled = _binary(_scaled)
minimum, maximum = _call("smin"), _call("smax")


@intrinsic
def where(_: Any, bits: Any, first: Any, second: Any) -> Any:
    """`first` in the lanes whose bit is set, and `second` in the others."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        values = map(_vector, [context] * 2, [builder] * 2, args[1:], (first, second))
        return builder.select(builder.bitcast(args[0], _BITS), *values)

    return _SHORTS(types.uint32, first, second), emit


@intrinsic
def add_to_total(_: Any, total: Any, value: Any) -> Any:
    """Add to a vector of 32-bit totals. Any number in its place starts them at 0."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.add(
            args[0] if total == _TOTALS else _WIDE(None), builder.sext(args[1], _WIDE)
        )

    return _TOTALS(total, value), emit


def _row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    vector = ir.VectorType(context.get_value_type(signature.args[0].dtype), LANES)
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [args[1]])


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    return _SHORTS(array, types.int64), lambda *call: call[1].load(_row(*call), align=2)


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _row(context, builder, signature, args)
        builder.store(_vector(context, builder, args[2], value), address, align=2)

    return types.void(array, types.int64, value), emit
