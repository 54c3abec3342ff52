"""MATLAB's .mat files, of versions 5 to 7.

SciPy's reader is not used: it trusts the file's sizes and types, and can crash on a damaged one.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from qtgraph.codes.matrices import require_shape
from qtgraph.errors import InputError
from qtgraph.formats.files import MAX_BYTES, require_unpacked_size

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8"}
_TYPES |= {13: "u8", 16: "u1", 17: "u2", 18: "u4"}
_COMPRESSED, _CELL, _STRUCT, _CHAR, _SPARSE, _COMPLEX = 15, 1, 2, 4, 5, 0x800
_UTF8 = 16


def read_variables(data: bytes) -> dict[str, Any]:
    """Return the file's variables by name: numbers, matrices, lists of text and structures."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("This .mat file is in the HDF5 format. Save it again with the flag -v7.")
    order, variables, unpacked = "<" if data[126:128] == b"IM" else ">", dict[str, Any](), 0
    try:
        for kind, content in _elements(memoryview(data)[128:], order):
            if kind == _COMPRESSED:
                plain = zlib.decompressobj().decompress(content, MAX_BYTES + 1)
                require_unpacked_size(unpacked := unpacked + len(plain))
                ((_, content),) = _elements(memoryview(plain), order)
            name, value = _array(content, order)
            # MATLAB keeps the inner data of its objects in a block without a name.
            variables |= {name: value} if name else {}
    except InputError:
        raise
    except (ValueError, LookupError, ArithmeticError, RecursionError, struct.error, zlib.error):
        raise InputError("The .mat file is damaged or cut short.") from None
    return variables


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type and the bytes of each element. One of up to 4 bytes has a shorter header."""
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        kind, size, start = (kind & 0xFFFF, kind >> 16, 4) if kind >> 16 else (kind, size, 8)
        if position + start + size > len(data):
            raise ValueError("cut short")
        yield kind, data[position + start : position + start + size]
        position += start + size + (kind != _COMPRESSED) * (-(start + size) % 8)


def _array(data: memoryview, order: str) -> tuple[str, Any]:
    parts = list(_elements(data, order))
    if not parts:
        return "", None

    def numbers(index: int) -> Any:
        return np.frombuffer(parts[index][1], order + _TYPES[parts[index][0]])

    flags, shape = int(numbers(0)[0]), numbers(1).tolist()
    name, kind = bytes(parts[2][1]).decode("latin-1"), flags & 0xFF
    if kind == _CELL:
        cells = [_array(content, order)[1] for _, content in parts[3:]]
        return name, cells
    if kind == _STRUCT and math.prod(shape) == 1:
        size, names = int(numbers(3)[0]), bytes(parts[4][1]).decode("latin-1")
        keys = [names[start : start + size].rstrip("\0") for start in range(0, len(names), size)]
        return name, {
            key: _array(part[1], order)[1] for key, part in zip(keys, parts[5:], strict=True)
        }
    if not _CHAR <= kind <= 15 or flags & _COMPLEX or len(shape) != 2:
        return name, None
    if kind == _SPARSE:
        from scipy.sparse import coo_array

        require_shape(*shape)
        starts = numbers(4).tolist()
        if len(starts) != shape[1] + 1 or starts != sorted(starts) or starts[0]:
            raise ValueError("bad columns")
        rows = numbers(3)[: starts[-1]]
        # MATLAB stores the entries of a sparse logical matrix as bytes, whatever the type says.
        values = np.ones(len(rows)) if flags & 0x200 else numbers(5)[: starts[-1]]
        if len(rows) != starts[-1]:
            raise ValueError("cut short")
        return name, coo_array((values, (rows, np.repeat(range(shape[1]), np.diff(starts)))), shape)
    entries = numbers(3)
    if kind == _CHAR and parts[3][0] == _UTF8 and entries.size != math.prod(shape):
        # MATLAB counts the units of UTF-16, and SciPy the characters.
        text = bytes(parts[3][1]).decode(errors="replace")
        bits = 32 if len(text) == math.prod(shape) else 16
        entries = np.frombuffer(text.encode(f"utf-{bits}-le"), f"<u{bits // 8}")
    array = entries.reshape(shape, order="F")
    if kind == _CHAR:
        lines = ["".join(map(chr, row)) for row in array.tolist()] if array.size else [""]
        return name, lines if len(lines) > 1 else lines[0]
    return name, array.item() if array.size == 1 else array
