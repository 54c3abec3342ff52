"""Files of syndromes or detection events: tables of bits, and all of Stim's formats."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from qtgraph.algebra.pauli import shorten
from qtgraph.errors import InputError, InputWarning
from qtgraph.formats.binary_shots import BINARY_FORMATS, binary_shots, is_r8
from qtgraph.formats.entry import LocatedError, placed
from qtgraph.formats.files import decode, place_of, read_bytes
from qtgraph.formats.options import SYNDROME_FORMATS, require_choice
from qtgraph.formats.readers.binary import cell_as_bit
from qtgraph.formats.rows import COMMA, LABEL, LINES, MARKED, NEWLINE, Row, cut, marks_rows
from qtgraph.formats.table import (
    Header,
    counts,
    find_header,
    numbered_columns,
    table_rows,
)
from qtgraph.formats.tokens import MISSING, segments_of, split_atoms, split_comment

if TYPE_CHECKING:
    import stim

_MEASUREMENTS = "measurements, not detection events. Convert them with `stim m2d`."
_COMPARED = 256
_HIT = re.compile("0|[1-9][0-9]{0,8}")
_KEYS = ("syndrome", "syndromes", "detectors", "detectionevents", "events", "dets", "bits")


def bit_string(text: str, width: int, each: str, observables: int = 0) -> str:
    """Return the bits of one syndrome, without its separators. `each` is what has a bit.

    >>> bit_string("[0, True, 1.0]", 3, "detector")
    '011'
    """
    return _bits(split_atoms(text)[0], width, each, observables)


def _bits(cells: list[str], width: int, each: str, observables: int) -> str:
    bits = "".join(cells)
    if bits.strip("01") or not all(cells):
        bits = "".join(map({cell: _cell_bits(cell) for cell in cells}.__getitem__, cells))
    if len(bits) not in (width, width + observables):
        raise InputError(
            f"The syndrome has {len(bits)} bits, but it needs {width}: one for each {each}."
        )
    return bits[:width]


def _cell_bits(cell: str) -> str:
    if cell and not cell.strip("01"):
        return cell
    with suppress(InputError):
        if cell != ".":
            return cell_as_bit(cell.replace(",", "."))
    stray = cell.strip("01") if cell[:1] in "01" and "." not in cell else cell
    shown = repr(shorten(stray)) if cell else "An empty cell"
    raise InputError(f"{shown} is not a bit. A syndrome has only 0 and 1.")


def read_syndromes(
    path: str,
    width: int,
    each: str,
    format: str | None = None,
    observables: int = 0,
    circuit: "stim.Circuit | None" = None,
) -> dict[int, str]:
    """Map each shot's line to its bits; or its number from 1, if shots have no lines of their own.

    A shot may end with the flips of a model's `observables`, which are dropped. With the `circuit`,
    a file of its measurements is recognised.
    """
    require_choice(format, "syndrome format", SYNDROME_FORMATS)
    try:
        data = read_bytes(path)
        # The format dets says itself what it lists.
        unlabelled = not re.search(rb"(?m)^shot\b(?!,)", data[:65536])
        converted = _converted(circuit, path, data, format) if circuit and unlabelled else []
        try:
            found = dict(_shots(path, data, format, width, each, observables))
        except InputError as error:
            if converted:
                raise InputError(f"{error} The file fits the circuit's {_MEASUREMENTS}") from None
            raise
        if not found:
            raise InputError("There are no syndromes. Give one on each line, as in 0101.")
    except InputError as error:
        raise placed(place_of(path), error) from None
    # Converting true detection events once more would make them more, not fewer.
    fired = [shot.count("1") for shot in islice(found.values(), len(converted))]
    if converted and sum(converted[: len(fired)]) + 2 * sum(fired) ** 0.5 < sum(fired):
        message = f"{place_of(path)}: these shots look like the circuit's {_MEASUREMENTS}"
        warnings.warn(message, InputWarning, stacklevel=2)
    return found


def _shots(
    path: str, data: bytes, format: str | None, width: int, each: str, observables: int
) -> Iterable[tuple[int, str]]:
    ending = path.lower().removesuffix(".gz").rpartition(".")[2]
    format = format or _format_of(ending, data, width, observables)
    if format == "01":
        return _table(decode(data), width, each, observables).items()
    if format in ("dets", "hits"):
        return _listed(decode(data), format, width, each, observables)
    return enumerate(binary_shots(data, format, width, observables, place_of(path)), 1)


def _converted(circuit: "stim.Circuit", path: str, data: bytes, format: str | None) -> list[int]:
    """If the file can be read as measurements, count the detection events of its first shots."""
    import numpy as np

    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        shots = islice(_shots(path, data, format, circuit.num_measurements, "", 0), _COMPARED)
        if rows := [[bit == "1" for bit in shot] for _, shot in shots]:
            convert = circuit.compile_m2d_converter().convert
            events = convert(measurements=np.array(rows, bool), append_observables=False)
            return [int(count) for count in events.sum(axis=1)]
    return []


def _format_of(ending: str, data: bytes, width: int, observables: int) -> str | None:
    """Tell the format from the content, or None for any binary one. The file's ending helps."""
    if ending in BINARY_FORMATS:
        return ending
    try:
        text = decode(data)
    except InputError:
        return None
    head = text[:65536]
    if re.search("[\x00-\x08\x0e-\x19\x1c-\x1f]", head):
        return None
    # A run of zeros in r8 can have any length, and so be any letter.
    if data.strip(b"01, \r\n") and is_r8(data, width, observables):
        return "r8"
    if re.search(r"(?m)\A(?:\s*+#.*+)*+\s*+shot(?: [DLM][0-9]++)*+ *+$(?!\s*+[0-9])", head):
        return "dets"
    if ending in ("hits", "01") or not re.fullmatch(r"[0-9,\n]*+", text):
        return "hits" if ending == "hits" else "01"
    shots = [line.split(",") for line in head.split("\n")[: -1 if "\n" in head else 1] if line]
    if not all(len({*shot}) == len(shot) and all(map(_HIT.fullmatch, shot)) for shot in shots):
        return "01"
    if any(int(hit) >= width + observables for shot in shots for hit in shot):
        return "01"
    sizes = {len("".join(shot)) for shot in shots}
    if sizes <= {width, width + observables} and not text.strip("01,\n"):
        if shots and "\n\n" in f"\n{text}":
            raise InputError(
                "The lines may list the detectors that fired, or the bits of each syndrome. Pass "
                "--syndrome-format hits or --syndrome-format 01."
            )
        return "01"
    # Short rows of bits are a mistake, but hits have other digits or shots without any hit.
    return "hits" if re.search("[2-9]|\n\n.", head) else "01"


def _listed(
    text: str, format: str, width: int, each: str, observables: int
) -> Iterator[tuple[int, str]]:
    """Read Stim's dets (`shot D0 D3`) or hits (`0,3`), in which an empty line is a shot."""
    for line, written in enumerate(text.splitlines(), 1):
        body, comment = split_comment(written)
        names = body.replace(",", " ").split()
        if not names and (comment or format == "dets"):
            continue
        if format == "dets" and names.pop(0) != "shot":
            raise LocatedError(line, "In Stim's dets format, each line begins with `shot`.")
        bits = ["0"] * width
        for name in names:
            match = re.fullmatch("([DLM])([0-9]{1,9})", name if format == "dets" else f"D{name}")
            # A code's syndrome is the measurements of its generators.
            if match and match[1] == "M" and (each == "detector" or " D" in body):
                raise LocatedError(line, f"With {name}, this shot lists {_MEASUREMENTS}")
            limit = width + observables * (format == "hits")
            if not match or (match[1] != "L" and int(match[2]) >= limit):
                cause = f"{shorten(name)!r} is not one of the {width} detectors, counted from 0."
                raise LocatedError(line, cause)
            if match[1] != "L" and (index := int(match[2])) < width:
                if bits[index] == "1":
                    raise LocatedError(line, f"{name} is listed twice.")
                bits[index] = "1"
        yield line, "".join(bits)


def _table(text: str, width: int, each: str, observables: int) -> dict[int, str]:
    """Read one syndrome from each row, in the order that a header gives the columns."""
    if re.fullmatch(r"(?:[01](?:[, ]?[01])*+\n?|\n)*+", text):
        lines = text.replace(",", "").replace(" ", "").split("\n")
        rows = [(line, [bits]) for line, bits in enumerate(lines, 1) if bits]
    elif header := find_header(text, lambda found: _columns(found, width)):
        _require_titles(
            _free_rows("\n".join(text.split("\n", header.line)[: header.line - 1])), width
        )
        columns = _columns(header, width)
        rows = [
            (
                line,
                [cells[i] for i in columns] if columns[1:] else split_atoms(cells[columns[0]])[0],
            )
            for line, cells in table_rows(text, header)
        ]
    else:
        rows = _free_rows(text)
        rows = rows[
            next((i for i, row in enumerate(rows) if not _is_title(row[1], width)), len(rows)) :
        ]
        indexed = len(rows) > 2 and all(len(cells) in (2, width + 1) for _, cells in rows)
        if indexed and counts([cells[0] for _, cells in rows]):
            rows = [(line, cells[1:]) for line, cells in rows]
    found, numbered = {}, len({line for line, _ in rows}) < len(rows)
    for number, (line, cells) in enumerate(rows, 1):
        try:
            found[number if numbered else line] = _bits(cells, width, each, observables)
        except InputError as error:
            raise LocatedError(line, error) from None
    sizes = [len("".join(cells)) for _, cells in rows] if observables else []
    if len({*sizes}) > 1 and not "".join("".join(cells) for _, cells in rows).strip("01"):
        line = next(line for (line, _), size in zip(rows, sizes, strict=True) if size != sizes[0])
        raise LocatedError(
            line, f"This shot differs in length from the first, which has {sizes[0]} bits."
        )
    return found


def _free_rows(text: str) -> list[Row]:
    """Return the atoms of each line, or of each inner bracket or quoted string of a list."""
    segments = []
    for segment in segments_of(text):
        if segment.bare or segment.parameters:
            segment.atoms, segment.gaps = split_atoms(segment.text)
        if segment.atoms and segment.label != "dtype":
            segments.append(segment)
    listed = [segment for segment in segments if segment.enclosed or "[" in segment.lead]
    ends = NEWLINE | LABEL
    if listed and marks_rows(segments):
        ends = MARKED if len(listed) == len(segments) else LINES
    elif listed and len(listed[0].atoms[0]) > 1 and re.search("[\"']", listed[0].lead):
        ends |= COMMA
    return cut(segments, ends)


def _columns(header: Header, width: int) -> list[int]:
    """Return the places of the syndrome's bits, or of the one column that holds them all."""
    names = header.names
    if width > 1 and all(not name.strip("01") for name in names) and names[0]:
        return []
    stems = {
        stem: places for stem, places in numbered_columns(names).items() if stem not in ("l", "obs")
    }
    for places in stems.values():
        if len(places) == width and (names[places[0]] not in "01" or len(names) > 1):
            return places
    if stems and sum(map(len, stems.values())) == width > 1 and len(names) > width:
        return sorted(place for places in stems.values() for place in places)
    named = [place for place, name in enumerate(names) if name in _KEYS]
    return named[:1] if len(names) > 1 and header.delimiter != " " else []


def _is_title(cells: list[str], width: int) -> bool:
    """Tell a title from a first syndrome with a mistake in it, which must not be passed over."""
    if any(MISSING.fullmatch(cell) or cell.lower() in ("true", "false") for cell in cells):
        return False
    text = "".join(cells)
    bits = sum(len(cell.partition(".")[0]) for cell in cells if not cell.strip("01."))
    if len(cells) == 1:
        bits = (
            sum(map(text.count, "01OolI")) if not text.strip("01OolI") or len(text) == width else 0
        )
        bits = max(bits, text.count("0") + text.count("1"))
    return text[0].isalpha() and sum(map(str.isalpha, text)) > 1 and 2 * bits < width + (width < 2)


def _require_titles(rows: list[Row], width: int) -> None:
    for line, cells in rows:
        if not _is_title(cells, width):
            raise LocatedError(line, "This looks like a syndrome, but it stands above the header.")
