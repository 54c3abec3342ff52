"""Codes in a table whose header names the columns, which may come in any order, among others."""

import re
from collections.abc import Sequence
from typing import Any

from qtgraph.formats.declarations import role_of
from qtgraph.formats.entry import LocatedError
from qtgraph.formats.readers.records import GENERATOR_KEYS
from qtgraph.formats.readers.values import WORD_KEYS
from qtgraph.formats.rows import Row
from qtgraph.formats.spelling import respelled
from qtgraph.formats.table import Header, find_header, numbered_columns, table_rows
from qtgraph.formats.tokens import formats_of, split_atoms


def parse_table(text: str) -> list[dict[str, Any]] | str | None:
    r"""Return a record for each row of a table of codes, or one code as plain text, or None.

    The plain text has one labelled generator on the line of each row.

    >>> parse_table("name;generators\nbell;XX ZZ")
    [{'name': 'bell', 'generators': 'XX ZZ'}]
    >>> parse_table("z0,x0,note\n0,1,first")
    '\ng_2 = 1|0'
    """
    header = find_header(
        text, lambda found: _columns(found) or _is_listing(found) or _is_alone(found)
    )
    if header is None:
        return None
    if _is_alone(header):
        raise LocatedError(header.line, "The table has a header, but no rows.")
    listed = [[place] for place, name in enumerate(header.names) if name in GENERATOR_KEYS][:1]
    if not (parts := _columns(header) or listed):
        raise LocatedError(header.line, 'The table has no column "generators".')
    rows = table_rows(text, header)
    if len(parts) == len(parts[0]) == 1 and header.names[column := parts[0][0]] in GENERATOR_KEYS:
        several = r"[A-Za-z_]{2}\W+[A-Za-z_]{2}|[0-9][,;]"
        if "k" in header.names or any(re.search(several, cells[column]) for _, cells in rows):
            return [_record(header.names, cells) for _, cells in rows]
    titles = text.split("\n", header.line)[: header.line - 1]
    others = set(range(len(header.names))).difference(*parts)
    lines = dict(enumerate(titles, 1)) | {row[0]: _plain(row, parts, others) for row in rows}
    return "\n".join(lines.get(number, "") for number in range(1, max(lines, default=0) + 1))


def _is_alone(header: Header) -> bool:
    """Whether the last line names a generator's columns. `x0,x1,z0,z1` would pass for factors."""
    if header.below or header.is_comment or re.search(r"[=:\[\]{}()*]", header.text):
        return False
    stems = numbered_columns(header.names)
    paired = len(stems.get("x", ())) == len(stems.get("z", ())) > 1
    tabular = header.delimiter != " " and len(header.names) > 1
    plain = not any(re.fullmatch("[ixyz]{2,}|[01]+|(?:[xyz][0-9]+)+", n) for n in header.names)
    named = (
        "q" in stems or header.names == ["x", "z"] or {*header.names} & {*WORD_KEYS, "generators"}
    )
    return (paired and (tabular or header.text.islower())) or bool(tabular and plain and named)


def _is_listing(header: Header) -> bool:
    return {"name", "n", "k"} <= set(header.names) and header.delimiter != " "


def _columns(header: Header) -> list[list[int]]:
    """Return the places of a generator's columns: in two parts for X and Z, and else in one."""
    names, stems = header.names, numbered_columns(header.names)
    if re.search(r"[=\[\]{}]", header.text) or not header.below or len(names) < 2:
        return []
    sides = [stems.get(side) or _places(names, side) for side in "xz"]
    first = dict(enumerate(header.first_row()))
    if len(first) < 2 or (
        (header.is_comment or header.delimiter == " ") and len(first) - len(names) not in (0, 1)
    ):
        return []
    if len(sides[0]) == len(sides[1]) > 0 and "[" not in header.below:
        cells = [first.get(place, "?") for place in sides[0] + sides[1]]
        if any(re.fullmatch("[01][01. ]*|(?i:true|false)", cell) for cell in cells):
            return sides
    # A row such as `stabilizer,XZZXI` or `H,0,1` is no header.
    rowlike = any(re.fullmatch("[ixyz]{2,}|[01]+|(?:[xyz][0-9]+)+", name) for name in names)
    if header.delimiter == " " or rowlike:
        return []
    if named := [place for place, name in enumerate(names) if name in GENERATOR_KEYS + WORD_KEYS]:
        # Of the columns `Generator` and `Operator`, the first may only name the rows.
        atoms = {place: split_atoms(respelled(first.get(place, ""))[0])[0] for place in named}
        letters = {"x", "y", "z", "i"} & set(names)
        return [] if letters else [[max(named, key=lambda i: any(map(formats_of, atoms[i][:9])))]]
    return [places for stem, places in stems.items() if stem in ("q", "qubit") and places[1:]][:1]


def _places(names: Sequence[str], side: str) -> list[int]:
    """Return the place of the one column of X parts or of Z parts, such as `x_part`."""
    places = [place for place, name in enumerate(names) if name.isalpha() and role_of(name) == side]
    return places if len(places) == 1 else []


def _record(names: Sequence[str], cells: Sequence[str]) -> dict[str, Any]:
    record: dict[str, Any] = dict(zip(names, cells, strict=False))
    if record.get("subsystem", "").lower() in ("1", "true", "yes"):
        record["subsystem"] = True
    return record


def _plain(row: Row, parts: list[list[int]], others: set[int]) -> str:
    """Write a row as a labelled generator. Another cell may say that it is a logical operator."""
    line, cells = row
    halves = [list(map(cells.__getitem__, part)) for part in parts]
    if not all(map(all, halves)) and (len(parts) == 2 or len(parts[0]) == 1):
        raise LocatedError(line, "A cell of the generator is empty. Fill it in.")
    single = all(len("".join(half)) == len(half) and all(half) for half in halves)
    body = "|".join(map("".join if single else ",".join, halves))
    roles = {role_of(cells[place]) for place in others}
    sides = "xz" if len(parts) == 1 and body[:1].isdigit() else ""
    role = next((role for role in ("logical", "gauge", *sides) if role in roles), "g")
    return f"{role}_{line} = {body}"
