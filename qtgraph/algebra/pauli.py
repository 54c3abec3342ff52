"""Pauli words without phase, as integers.

Qubit i takes bit 2i (its X part) and bit 2i + 1 (its Z part), so a product is an XOR and a
letter's value is its place in `PAULI`. A word over a two-letter alphabet takes one bit a position.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from qtgraph.algebra import gf2
from qtgraph.errors import InputError

PAULI = "IXZY"

_table = cache(str.maketrans)
# From this length on, words are converted a byte at a time.
_LONG = 500
_EVEN_BITS = bytes(int(f"{byte:08b}"[1::2], 2) for byte in range(256))
_SPREAD = [bytes(int(f"{byte >> shift & 15:b}", 4) for byte in range(256)) for shift in (0, 4)]


def letter_bits(alphabet: str) -> int:
    return len(alphabet).bit_length() - 1


def parse(text: str, alphabet: str = PAULI) -> int:
    """Read a word whose leftmost letter is position 0.

    >>> bin(parse("XIZ"))
    '0b100001'
    """
    if not set(text) <= set(alphabet):
        position, letter = next(item for item in enumerate(text) if item[1] not in alphabet)
        raise InputError(
            f"{letter!r} (letter {position + 1} of {shorten(text)}) is not one of "
            f"{', '.join(sorted(alphabet))}."
        )
    digits = text[::-1].translate(_table(alphabet, "0123"[: len(alphabet)]))
    return int(digits or "0", len(alphabet))


def spell(word: int, length: int, alphabet: str = PAULI) -> str:
    """Write a word; the inverse of `parse`.

    >>> spell(0b100001, 4), spell(0b101, 3, "IZ")
    ('XIZI', 'ZIZ')
    """
    if len(alphabet) == 2:
        return format(word, f"0{length}b")[::-1].translate(_table("01", alphabet))[:length]
    return format(word, f"0{(length + 1) // 2}x")[::-1].translate(_HEX_TO_LETTERS)[:length]


_HEX_TO_LETTERS = {ord(f"{digit:x}"): PAULI[digit & 3] + PAULI[digit >> 2] for digit in range(16)}


def shorten(text: str) -> str:
    """Cut a long word down for a message."""
    return text if len(text) <= 48 else f"{text[:32]}…{text[-8:]}"


@cache
def x_mask(length: int) -> int:
    """Return the word XX...X."""
    return ((1 << 2 * length) - 1) // 3


def swap_xz(word: int, length: int) -> int:
    """Exchange X and Z, which turns the symplectic product into the ordinary one."""
    mask = x_mask(length)
    return (word & mask) << 1 | (word >> 1) & mask


def weight(word: int, length: int) -> int:
    """Count the letters other than I."""
    return ((word | word >> 1) & x_mask(length)).bit_count()


def letters_of(word: int) -> list[int]:
    """Return a word's letters as numbers: X, Z and Y on qubit q are 3q, 3q + 1 and 3q + 2.

    >>> letters_of(parse("ZIY"))
    [1, 8]
    """
    letters: list[int] = []
    for bit in gf2.set_bits(word):
        if bit & 1 and letters and letters[-1] == bit // 2 * 3:
            letters[-1] += 2
        else:
            letters.append(bit // 2 * 3 + bit % 2)
    return letters


def word_of(letters: Iterable[int]) -> int:
    """Return the product of some letters; the inverse of `letters_of`."""
    word = 0
    for letter in letters:
        word ^= letter % 3 + 1 << letter // 3 * 2
    return word


def split(word: int, length: int) -> tuple[int, int]:
    """Return the X part and the Z part, each with one bit a qubit.

    >>> split(parse("XYZ"), 3)
    (3, 6)
    """
    mask = x_mask(length)
    return _even_bits(word & mask), _even_bits(word >> 1 & mask)


def halves(words: Iterable[int], length: int, z: bool) -> list[int]:
    """Return the X parts, or the Z parts, of the words that have one."""
    mask = x_mask(length) << z
    return [_even_bits(part >> z) for word in words if (part := word & mask)]


def _even_bits(word: int) -> int:
    if word.bit_length() < _LONG:
        return int(format(word, "b")[::2], 2)
    # Each byte becomes its four even bits, and each pair of those becomes a byte.
    raw = word.to_bytes((word.bit_length() + 7) // 8, "little").translate(_EVEN_BITS)
    return int.from_bytes(raw[::2], "little") | int.from_bytes(raw[1::2], "little") << 4


def join(x_part: int, z_part: int) -> int:
    """Return the word with these X and Z parts; the inverse of `split`."""
    return _spread(x_part) | _spread(z_part) << 1


def _spread(part: int) -> int:
    if part.bit_length() < _LONG:
        return int(format(part, "b"), 4)
    raw = part.to_bytes((part.bit_length() + 7) // 8, "little")
    spread = bytearray(2 * len(raw))
    spread[::2], spread[1::2] = (raw.translate(table) for table in _SPREAD)
    return int.from_bytes(spread, "little")


def by_halves(
    function: Callable[[list[int]], list[int]], words: Sequence[int], length: int
) -> list[int] | None:
    """Apply a function to the X words and to the Z words, each as bit vectors, and join the lists.

    A large elimination is then four times as quick. The result is None if the words are short, or
    if one of them has both X and Z.
    """
    mask = x_mask(length)
    if length < _LONG or not all(word & mask in (0, word) for word in words):
        return None
    xs, zs = (function(halves(words, length, z)) for z in (False, True))
    return [*map(_spread, xs), *(_spread(z) << 1 for z in zs)]


def permute(words: Sequence[int], order: Sequence[int], bits: int = 2) -> list[int]:
    """Move the letter at position `order[i]` of each word to position i."""
    if sorted(order) != list(range(len(order))):
        raise InputError(f"An order must hold each of 0 to {len(order) - 1} once.")
    columns = gf2.transpose(words, bits * len(order))
    moved = [columns[bits * old + bit] for old in order for bit in range(bits)]
    return gf2.transpose(moved, len(words))


def commutation_rows(words: Sequence[int], length: int) -> list[int]:
    """Return the matrix whose entry (i, j) is 1 where words i and j anticommute."""
    columns = gf2.transpose([swap_xz(word, length) for word in words], 2 * length)
    return [gf2.combine(columns, word) for word in words]


def symplectic_pairs(words: Sequence[int], length: int) -> list[tuple[int, int]]:
    """Pair up a basis of a group with trivial centre, so that only partners anticommute.

    Words of only X or only Z stay so, and the X word of such a pair comes first.
    """
    z_mask = x_mask(length) << 1
    rest = sorted(words, key=lambda word: bool(word & z_mask), reverse=True)
    # Column j marks the words with bit j, so a word meets only those that overlap it.
    columns, unpaired = gf2.transpose(rest, 2 * length), (1 << len(rest)) - 1
    pairs = []
    while unpaired:
        first = rest[index := unpaired.bit_length() - 1]
        against_first = gf2.combine(columns, swap_xz(first, length)) & unpaired
        second = rest[partner := against_first.bit_length() - 1]
        unpaired ^= 1 << index | 1 << partner
        against_second = gf2.combine(columns, swap_xz(second, length))
        for word, clashing in ((first, against_second), (second, against_first)):
            if clashing := clashing & unpaired:
                for other in gf2.set_bits(clashing):
                    rest[other] ^= word
                for column in gf2.set_bits(word):
                    columns[column] ^= clashing
        pairs.append((first, second))
    return pairs
