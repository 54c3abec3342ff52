"""Exact values as the text of a column. Text that is not what it should be raises ValueError."""

import json
from collections.abc import Iterable
from decimal import Decimal

from qtgraph.algebra import pauli
from qtgraph.trellis.span import Span, SpanForm

# Python may refuse to convert an integer of more digits than this; Decimal has no such limit.
_SAFE_DIGITS = 600
_SAFE = 10**_SAFE_DIGITS


def write_integer(number: int) -> str:
    """Write an integer of any size.

    >>> read_integer(write_integer(4**10_000)) == 4**10_000
    True
    """
    return str(number if abs(number) < _SAFE else Decimal(number))


def read_integer(text: object) -> int:
    if not (isinstance(text, str) and text.removeprefix("-").isdecimal()):
        raise ValueError(f"{pauli.shorten(repr(text))} is no integer")
    return int(text) if len(text) < _SAFE_DIGITS else int(Decimal(text))


def write_integers(numbers: Iterable[int]) -> str:
    """Write a JSON array.

    >>> write_integers([1, 0, 3]), read_integers("[1, 0,3]")
    ('[1,0,3]', (1, 0, 3))
    """
    return f"[{','.join(map(write_integer, numbers))}]"


def read_integers(text: object) -> tuple[int, ...]:
    numbers = read_json(text)
    if not isinstance(numbers, list) or set(map(type, numbers)) - {int}:
        raise ValueError(f"{pauli.shorten(repr(text))} is no list of integers")
    return tuple(numbers)


def read_json(text: object) -> object:
    if not isinstance(text, str):
        raise ValueError(f"{pauli.shorten(repr(text))} is no text")
    try:
        return json.loads(text, parse_int=None if len(text) < _SAFE_DIGITS else read_integer)
    except (json.JSONDecodeError, RecursionError):
        raise ValueError(f"{pauli.shorten(repr(text))} is no JSON") from None


def write_spans(form: SpanForm) -> str:
    """Write each generator as [first, last, its letters from `first` on, goal].

    >>> write_spans(SpanForm(4, "IX", (Span(1, 2, 0b0110, 0),)))
    '[[1,2,"XX",0]]'
    """
    bits, spans = pauli.letter_bits(form.alphabet), []
    for first, last, word, goal in form.spans:
        word >>= first * bits
        letters = pauli.spell(word, -(-word.bit_length() // bits), form.alphabet)
        spans.append(f'[{first},{last},"{letters}",{write_integer(goal)}]')
    return f"[{','.join(spans)}]"


def read_spans(text: object, n: int, alphabet: object) -> SpanForm:
    if alphabet not in (pauli.PAULI, "IX", "IZ"):
        raise ValueError(f"{pauli.shorten(repr(alphabet))} is no alphabet")
    alphabet = str(alphabet)
    items, bits, spans = read_json(text), pauli.letter_bits(alphabet), []
    for item in items if isinstance(items, list) else [None]:
        match item:
            case [int(first), int(last), str(letters), int(goal)] if 0 <= first <= last <= n:
                spans.append(
                    Span(first, last, pauli.parse(letters, alphabet) << first * bits, goal)
                )
            case _:
                raise ValueError(f"{pauli.shorten(repr(item))} is no span")
    return SpanForm(n, alphabet, tuple(spans))
