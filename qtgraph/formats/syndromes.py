"""Files of syndromes or detection events, one a line."""

import re

from qtgraph.errors import InputError
from qtgraph.formats.files import place_of, read_text

_PADDING = re.compile(r"""[\s,;|"'\[\]()]""")


def bit_string(text: str, width: int, each: str) -> str:
    """Return the bits of one syndrome, without its separators. `each` is what has a bit.

    >>> bit_string("[0, 1, 1]", 3, "detector")
    '011'
    """
    bits = _PADDING.sub("", text)
    if stray := bits.strip("01"):
        raise InputError(f"{stray[0]!r} is no bit: a syndrome has only 0 and 1.")
    if len(bits) != width:
        raise InputError(
            f"The syndrome has {len(bits)} bits, but it needs {width}: one for each {each}."
        )
    return bits


def read_syndromes(path: str, width: int, each: str) -> dict[int, str]:
    """Map line numbers to bits. Blank lines, comments and titles above them are passed over."""
    found: dict[int, str] = {}
    for number, line in enumerate(read_text(path).splitlines(), 1):
        text = line.partition("#")[0]
        bare = _PADDING.sub("", text)
        if not bare or (not found and _is_title(bare)):
            continue
        try:
            found[number] = bit_string(text, width, each)
        except InputError as error:
            raise InputError(f"{place_of(path)}, line {number}: {error}") from None
    if not found:
        raise InputError(f"{place_of(path)}: there is no syndrome. Give one a line, as in 0101.")
    return found


def _is_title(text: str) -> bool:
    """A syndrome with one slip of the finger has a single letter, and is no title."""
    return text[0].isalpha() and sum(letter.isalpha() for letter in text) > 1
