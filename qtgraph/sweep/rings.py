"""The semirings of the decoding kernels, on the vectors of `lanes`.

A kernel takes one of these as an argument and is compiled for its type, so that one source gives
the sum-product sweep, its logarithmic twin and Viterbi's algorithm.
"""

import math
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import cgutils

from qtgraph.runtime.jit import intrinsic


class Linear(NamedTuple):
    """Sums and products of probabilities: fast, but of limited range."""

    zero: float = 0.0


class Logarithmic(NamedTuple):
    """The same on logarithms: slow, but nothing underflows."""

    zero: float = -math.inf


class MaxPlus(NamedTuple):
    """The best path, on logarithms."""

    zero: float = -math.inf


Ring = Linear | Logarithmic | MaxPlus


def _call(builder: Any, name: str, *values: Any) -> Any:
    vector = values[0].type
    signature = ir.FunctionType(vector, [vector] * len(values))
    symbol = f"llvm.{name}.v{vector.count}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, symbol), values)


def _constant(like: Any, value: float) -> Any:
    return ir.Constant(like.type, [value] * like.type.count)


@intrinsic
def times(_: Any, ring: Any, first: Any, second: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return (builder.fmul if ring.instance_class is Linear else builder.fadd)(*args[1:])

    return first(ring, first, first), emit


@intrinsic
def times_plus(_: Any, ring: Any, first: Any, second: Any, addend: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        if ring.instance_class is Linear:
            return _call(builder, "fmuladd", *args[1:])
        a, b = builder.fadd(args[1], args[2]), args[3]
        above = builder.fcmp_ordered(">", a, b)
        high, low = builder.select(above, a, b), builder.select(above, b, a)
        if ring.instance_class is MaxPlus:
            return high
        ratio = _call(builder, "exp", builder.fsub(low, high))
        total = builder.fadd(high, _call(builder, "log", builder.fadd(_constant(a, 1.0), ratio)))
        return builder.select(builder.fcmp_ordered(">", low, _constant(a, -math.inf)), total, high)

    return first(ring, first, first, first), emit


@intrinsic
def larger(_: Any, first: Any, second: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *args), *args)

    return first(first, first), emit


@intrinsic
def smaller_positive(_: Any, first: Any, second: Any) -> Any:
    """The first value where it is positive and the smaller, and else the second."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        positive = builder.fcmp_ordered(">", args[0], _constant(args[0], 0.0))
        return builder.select(builder.and_(positive, builder.fcmp_ordered("<", *args)), *args)

    return first(first, first), emit
