"""Stim's binary formats for shots. None has a header, so one file may fit several of them."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

from qtgraph.errors import InputError, InputWarning

BINARY_FORMATS = ("b8", "r8", "ptb64")

# A test that a file of another format passes with odds below e^-20 settles the format.
_SURE = 20


class _Reading(NamedTuple):
    format: str
    #: The bits of a shot, with the observables if they are appended.
    bits: int
    shots: int


def binary_shots(
    data: bytes, format: str | None, width: int, observables: int, place: str
) -> Iterator[str]:
    """Yield the first `width` bits of each shot. Warn if the bytes can be read in another way."""
    readings = [
        _Reading(name, bits, shots)
        for name in ([format] if format else BINARY_FORMATS)
        for bits in dict.fromkeys((width + observables, width))
        if (shots := _count(data, name, bits))
    ]
    if data and not readings:
        raise InputError(
            f"The file is not text, and is not in Stim's {format or 'b8, r8 or ptb64'} format "
            f"with {width} bits a shot. Is it cut short, or from another circuit?"
        )
    if not readings:
        return
    first, *others = _likeliest(readings, data, width)
    for other in [r for r in others if (r.format, r.shots) != (first.format, first.shots)][:1]:
        one, two = (
            f"{r.shots:,} shots"
            + f" with{'out' * (r.bits == width)} the observables appended" * bool(observables)
            + f" in {r.format}"
            for r in (first, other)
        )
        advice = "The format dets has no such doubt." if format else "Pass --syndrome-format."
        message = f"{place}: read as {one}, but it may hold {two}. {advice}"
        warnings.warn(message, InputWarning, stacklevel=2)
    read = {"b8": _packed, "r8": _runs, "ptb64": _transposed}[first.format]
    yield from (shot[:width] for shot in read(data, first.bits))


def is_r8(data: bytes, width: int, observables: int) -> bool:
    """Whether a file that looks like text is surely in r8."""
    return any(_count(data, "r8", bits) >= _SURE for bits in {width, width + observables})


def _likeliest(readings: list[_Reading], data: bytes, width: int) -> list[_Reading]:
    """Drop the readings that the content speaks against, and put the likeliest first."""
    head = data[: 1 << 16]
    ones = int.from_bytes(head).bit_count()
    # Every shot of r8 must end at the right bit. A file of zeros does, but as shots of ones.
    runs = [r for r in readings if r.format == "r8" and 2 * len(data) <= r.shots * (r.bits + 2)]
    if runs and runs[0].shots >= _SURE:
        return runs
    readings = [r for r in readings if r.format != "r8"] or readings
    packed = [r for r in readings if r.format == "b8"]
    # In ptb64, the bits that b8 leaves unused would be like any others.
    if any(ones * (-r.bits % 8) > _SURE * r.bits for r in packed):
        readings = packed
    if len(packed) == 2:
        # So would the bytes that hold the observables, if there were none.
        step, observables = len(data) // packed[0].shots, packed[0].bits - width
        if not (any(byte >> observables for byte in head) and any(data[step - 1 :: step])):
            readings[:2] = packed[::-1]
    return runs + readings if runs and runs[0].shots > 2 else readings + runs


def _count(data: bytes, format: str, bits: int) -> int:
    """Return the number of shots, or 0 if the data do not fit."""
    if format == "ptb64":
        return 0 if not bits or len(data) % (8 * bits) else 8 * len(data) // bits
    if format == "b8":
        step = max((bits + 7) // 8, 1)
        unused = max(data[step - 1 :: step], default=0) >> (bits - 1) % 8 + 1
        return 0 if unused or len(data) % step else len(data) // step
    shots = filled = 0
    for byte in data:
        filled += byte + (byte < 255)
        if filled > bits + 1:
            return 0
        if filled > bits:
            shots, filled = shots + 1, 0
    return 0 if filled else shots


def _packed(data: bytes, bits: int) -> Iterator[str]:
    """In b8, each shot fills whole bytes, least significant bit first."""
    step = max((bits + 7) // 8, 1)
    for start in range(0, len(data), step):
        yield format(int.from_bytes(data[start : start + step], "little"), f"0{8 * step}b")[::-1]


def _runs(data: bytes, bits: int) -> Iterator[str]:
    """In r8, a byte counts the zeros before a one, and 255 has no one. An extra one ends a shot."""
    shot = ""
    for byte in data:
        shot += "0" * byte + "1" * (byte < 255)
        if len(shot) > bits:
            yield shot
            shot = ""


def _transposed(data: bytes, bits: int) -> Iterator[str]:
    """In ptb64, eight bytes hold one bit of 64 shots."""
    for start in range(0, len(data), 8 * bits):
        yield from map("".join, zip(*_packed(data[start : start + 8 * bits], 64), strict=True))
