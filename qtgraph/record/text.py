"""Exact values in a column or in JSON. One that is not what it should be raises ValueError."""

import json
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeVar

from qtgraph.algebra import pauli

# Python may refuse to convert an integer of more digits than this; Decimal has no such limit.
_SAFE_DIGITS = 600
#: No database takes these. The second kind stands for the bytes of a file name that is not UTF-8.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")

_T = TypeVar("_T")
_TYPES = {int: "an integer", str: "text", list: "a list", dict: "an object", bool: "true or false"}


def quoted(value: object) -> str:
    return pauli.shorten(repr(value))


def briefly(operator: str) -> str:
    """Write a long Pauli operator by its factors, as in X3 Z70."""
    factors = (f"{letter}{qubit}" for qubit, letter in enumerate(operator) if letter != "I")
    return " ".join(factors) if len(operator) > 60 else operator


def write_integer(number: int) -> str:
    """Write an integer of any size.

    >>> read_integer(write_integer(4**10_000)) == 4**10_000
    True
    """
    return str(number if number.bit_length() < 3 * _SAFE_DIGITS else Decimal(number))


def read_integer(text: object) -> int:
    if not (isinstance(text, str) and text.removeprefix("-").isdecimal()):
        raise ValueError(f"{quoted(text)} is not an integer")
    return int(text) if len(text) < _SAFE_DIGITS else int(Decimal(text))


def write_integers(numbers: Sequence[int]) -> str:
    """Write a JSON array.

    >>> write_integers([1, 0, 3]), read_integers("[1, 0,3]")
    ('[1,0,3]', (1, 0, 3))
    """
    try:
        return f"[{','.join(map(str, numbers))}]"
    except ValueError:
        return f"[{','.join(map(write_integer, numbers))}]"


def read_integers(text: object) -> tuple[int, ...]:
    numbers = read_json(text)
    if not isinstance(numbers, list) or set(map(type, numbers)) - {int}:
        raise ValueError(f"{quoted(text)} is not a list of integers")
    return tuple(numbers)


def read_json(text: object) -> object:
    if not isinstance(text, str):
        raise ValueError(f"{quoted(text)} is not text")
    try:
        return json.loads(text, parse_int=None if len(text) < _SAFE_DIGITS else read_integer)
    except (json.JSONDecodeError, RecursionError):
        raise ValueError(f"{quoted(text)} is not JSON") from None


def get(item: object, key: str, kind: type[_T]) -> _T:
    """Return a value of a row or of a JSON object, if it has just this type."""
    value = item.get(key) if isinstance(item, dict) else None
    if type(value) is not kind or (isinstance(value, str) and UNSTORABLE.search(value)):
        raise ValueError(f"{key!r} must be {_TYPES[kind]}")
    return value


def optional(item: dict[str, Any], key: str, kind: type[_T]) -> _T | None:
    return None if item.get(key) is None else get(item, key, kind)


def listed(item: object, key: str, kind: type[_T]) -> tuple[_T, ...]:
    values = get(item, key, list)
    if set(map(type, values)) - {kind}:
        raise ValueError(f"each of {key!r} must be {_TYPES[kind]}")
    return tuple(values)
