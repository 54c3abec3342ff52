"""The lines of a text file, freed of comments, labels and the wrappers of pasted output."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from qtgraph.algebra.pauli import shorten
from qtgraph.formats.entry import LocatedError
from qtgraph.runtime.limits import format_bytes

MAX_LINE = 1 << 20

_TYPOGRAPHY = str.maketrans(
    {**dict.fromkeys("−–—", "-"), **dict.fromkeys("‘’“”„", '"'), "\u200b": None, "…": "..."}
)
_BLOCK_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
# A spreadsheet's error value stands in a row, and is no comment.
_COMMENT = re.compile(r"(?:#(?!DIV/0!|N/A|NAME\?|NUM!|NULL!|REF!|VALUE!)|%|//)+")
_WRAPPER = re.compile(
    r"\b(?:(?:np|numpy|stim|qt)\.)?(?:array|[Mm]atrix|GF|PauliString|StabilizerCode)(?=\([\[\"'])"
    r"|\b(?:dtype|order)=[\w.\"'<^]{1,20}|\bshape=\([0-9, ]{1,30}\)"
    r"|\\(?:begin\{(?:array|tabular)\}\{[lcr| ]*+\}|(?:begin|end)\{\w{1,12}\}|hline|left|right|\\)"
    r"|[$`]"
)
_FIELD_ORDER = re.compile(r"\border=([0-9^]{1,20})")
_LABEL = re.compile(r"([A-Za-z_\\][\w .{}^\\'-]{0,40}?) {0,40}(?::=|=|:)")
# A row that a spreadsheet saved empty, a rule under a heading, or a bracket on a line of its own.
_NO_CONTENT = re.compile(r"""[\s,;"'()\[\]{}<>|&=+*:-]*+""")


class Line(NamedTuple):
    number: int
    #: What stands before `=` or `:`, as in `g1 = XXXX`.
    label: str
    body: str
    comment: str
    #: Whether a blank line comes before it.
    after_gap: bool
    #: The field of an array as galois prints it: `GF(3)` for `order=3`.
    field: str = ""

    @property
    def has_content(self) -> bool:
        return not _NO_CONTENT.fullmatch(self.body)

    @property
    def text(self) -> str:
        """The line without its comment."""
        return f"{self.label}: {self.body}" if self.label else self.body


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    r"""Yield the lines that are not blank, trimmed, with their numbers.

    >>> list(numbered_lines("a\n\n b "))
    [(1, 'a'), (3, 'b')]
    """
    number, position = 1, 0
    for match in re.finditer(r"\S[^\n]*", text):
        number += text.count("\n", position, match.start())
        position = match.end()
        if position - match.start() > MAX_LINE:
            raise LocatedError(number, f"A line may be at most {format_bytes(MAX_LINE)} long.")
        yield number, match[0].rstrip()


def lines_of(text: str) -> Iterator[Line]:
    """Yield the lines that hold anything.

    >>> next(lines_of('g1 = stim.PauliString("XZ")  # first'))
    Line(number=1, label='g1', body='("XZ")', comment='first', after_gap=False, field='')
    """
    if "/*" in text:
        text = _BLOCK_COMMENT.sub(lambda match: "\n" * match[0].count("\n"), text)
    last = 0
    for number, raw in numbered_lines(text):
        plain = raw if raw.isascii() else unicodedata.normalize("NFKC", raw).translate(_TYPOGRAPHY)
        body, *comment = _COMMENT.split(plain, maxsplit=1)
        field = f"GF({order[1]})" if (order := _FIELD_ORDER.search(body)) else ""
        body = _WRAPPER.sub("", body).strip()
        label = ""
        if match := _LABEL.match(body):
            label, body = match[1], body[match.end() :].strip()
        yield Line(number, label, body, "".join(comment).strip(), number > last + 1, field)
        last = number


def whole_numbers(number: int, text: str, count: int | None = None) -> list[int]:
    """Read a line of whole numbers, and check how many there are."""
    tokens = text.replace(",", " ").split()
    for token in tokens:
        if not (token.isascii() and token.isdigit() and len(token) <= 30):
            raise LocatedError(number, f"Expected a whole number, not {shorten(token)!r}.")
    if count not in (None, len(tokens)):
        raise LocatedError(number, f"Expected {count:,} numbers, not {len(tokens):,}.")
    return [int(token) for token in tokens]
