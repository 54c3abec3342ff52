"""Arithmetic on the vectors of `lanes`, in single precision.

Importing this module gives such vectors the operators + - * and /. Either operand may be a number.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import overload

from qtgraph.runtime.jit import intrinsic
from qtgraph.sweep.lanes import LANES, Vector

_FLOATS = Vector(types.float32, LANES)
_FLOAT_LANES = ir.VectorType(ir.FloatType(), LANES)
_INTEGER_LANES = ir.VectorType(ir.IntType(32), LANES)


def _shuffled(builder: Any, vector: Any, sources: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(_INTEGER_LANES, sources))


def _spread(context: Any, builder: Any, value: Any, kind: Any, wanted: Any = types.float32) -> Any:
    """Return a vector as it is, and a number in every lane."""
    if isinstance(kind, Vector):
        return value
    number = context.cast(builder, value, kind, wanted)
    empty = ir.Constant(ir.VectorType(number.type, LANES), None)
    return _shuffled(builder, builder.insert_element(empty, number, ir.IntType(32)(0)), [0] * LANES)


def _binary(operation: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    @intrinsic
    def apply(_: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            pairs = zip(args, signature.args, strict=True)
            return operation(builder, *(_spread(context, builder, *pair) for pair in pairs))

        return _FLOATS(first, second), emit

    return apply


def _unary(operation: Callable[[Any, Any], Any], result: Any = _FLOATS) -> Callable[..., Any]:
    @intrinsic
    def apply(_: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return operation(builder, _spread(context, builder, args[0], value))

        return result(value), emit

    return apply


def _call(builder: Any, name: str, *values: Any) -> Any:
    signature = ir.FunctionType(_FLOAT_LANES, [_FLOAT_LANES] * len(values))
    symbol = f"llvm.{name}.v{LANES}f32"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, symbol), values)


def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


def _largest(builder: Any, vector: Any) -> Any:
    for step in (1 << power for power in range(LANES.bit_length() - 1)):
        vector = _larger(
            builder, vector, _shuffled(builder, vector, [i ^ step for i in range(LANES)])
        )
    return builder.extract_element(vector, ir.IntType(32)(0))


def _log_ratio(builder: Any, first: Any, second: Any) -> Any:
    steps = builder.sub(*(builder.bitcast(value, _INTEGER_LANES) for value in (first, second)))
    unit = ir.Constant(_FLOAT_LANES, [math.log(2) / 2**23] * LANES)
    return builder.fmul(builder.sitofp(steps, _FLOAT_LANES), unit)


#: A number in every lane.
spread = _unary(lambda _, value: value)
square_root = _unary(lambda builder, value: _call(builder, "sqrt", value))
#: The largest of the lanes, as a number.
largest = _unary(_largest, types.float32)
at_least = _binary(_larger)
at_most = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
#: The first value, with its sign, and with at least the size of the second.
away_from_zero = _binary(
    lambda builder, a, b: _call(
        builder, "copysign", _larger(builder, _call(builder, "fabs", a), b), a
    )
)
#: log(first / second) of positive values to within 0.06, read from their bit patterns.
rough_log_ratio = _binary(_log_ratio)


@intrinsic
def where_set(_: Any, words: Any, bit: Any, value: Any) -> Any:
    """The number `value` in each lane whose 32-bit word has the bit `bit`, and 0 in the others."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        mask = _spread(context, builder, args[1], bit, types.uint32)
        chosen = builder.icmp_unsigned("==", builder.and_(args[0], mask), mask)
        numbers = _spread(context, builder, args[2], value)
        return builder.select(chosen, numbers, ir.Constant(_FLOAT_LANES, None))

    return _FLOATS(words, bit, value), emit


def _define(symbol: Any, instruction: str) -> None:
    operation = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b))

    def choose(first, second):  # type: ignore[no-untyped-def]
        if _FLOATS in (first, second):
            return lambda first, second: operation(first, second)
        return None

    overload(symbol)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
