"""Splits a text into its codes, and tells the rows of each from its titles and headings."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from qtgraph.algebra.pauli import shorten
from qtgraph.codes.size import MAX_ROWS
from qtgraph.formats.declarations import declared_in, parameter_line
from qtgraph.formats.entry import NOTHING, Declared, LocatedError
from qtgraph.formats.lines import Line

# Rows may be wrapped and have comments between them. With blank lines, they may be many codes.
_MAX_RUN, _MAX_LINES = 3 * MAX_ROWS, 20 * MAX_ROWS

_CHECKS = r"(?:checks?|stabili[sz]ers?|generators?|matrix|operators?)"
_HEADINGS = {
    "x": rf"[hgqs]?x|(?:x(?:type)?)(?:parity)?{_CHECKS}+",
    "z": rf"[hgqs]?z|(?:z(?:type)?)(?:parity)?{_CHECKS}+",
    "logical": r"(?:[xz]?logicals?[xz]?(?:operators?|ops)?|l[xz]|[xz](?:l|bar)|bar[xz])[0-9]*"
    r"|destabili[sz]ers?",
    "any": rf"(?:gauge)?{_CHECKS}+|gauge",
}
_HEADING = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _HEADINGS.items()))


@dataclass
class Block:
    """The lines of one code."""

    titles: list[Line] = field(default_factory=list)
    #: The titles and the comments that come before the rows.
    remarks: list[str] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)
    #: For each row, "x" or "z" if it stands under such a heading, and else "any".
    sections: list[str] = field(default_factory=list)
    footer: list[Line] = field(default_factory=list)
    declared: Declared = NOTHING
    notes: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return " ".join(self.titles[0].text.split()).strip(':,;" ')[:60] if self.titles else ""

    def declare(self, found: Declared) -> None:
        """Take what is new from a declaration. The first word on each parameter stands."""
        old = self.declared
        with_d = found if old.d is None else old
        self.declared = replace(with_d, n=old.n or found.n, k=found.k if old.k is None else old.k)

    def require_no_lost_row(self, row_pattern: str) -> None:
        """Refuse a title that holds what may be a row, as passing over it would change the code."""
        for line in self.titles + self.footer:
            if re.search(row_pattern, line.body) and not parameter_line(line.text):
                raise LocatedError(
                    line.number,
                    f"{shorten(line.text)!r} is neither a generator nor clearly a title. Correct "
                    "it, or put # before the text that is a comment.",
                )

    def paragraphs(self) -> list["Block"]:
        """Split the rows at blank lines, or at every line if each has a label."""
        parts: list[Block] = []
        labelled = all(line.label for line in self.rows)
        for line, section in zip(self.rows, self.sections, strict=True):
            if labelled or line.after_gap or not parts:
                parts.append(Block(titles=[line._replace(body="")] * labelled))
            parts[-1].rows.append(line)
            parts[-1].sections.append(section)
        return parts


def section_of(heading: str) -> str | None:
    """Say what a heading announces: "x" or "z" checks, "any" checks, or "logical" operators.

    >>> [section_of(text) for text in ("H_X", "Z-type checks:", "Logical X", "Steane code")]
    ['x', 'z', 'logical', None]
    """
    match = len(heading) < 40 and _HEADING.fullmatch(re.sub(r"[\W_]", "", heading).lower())
    return match.lastgroup if match else None


def blocks_of(lines: Iterable[Line], is_row: Callable[[str], bool]) -> Iterator[Block]:
    """Yield each code's block. A title or a line of parameters starts one; a blank line does not.

    Text among the rows that cannot be a title stays a row, so that reading it names the fault.
    """
    previous, block, section, gap, count, run = None, Block(), "any", False, 0, 0
    for line in lines:
        count, run = count + 1, 1 if line.after_gap or not count else run + 1
        if count > _MAX_LINES or run > _MAX_RUN:
            raise LocatedError(line.number, f"A code may have at most {MAX_ROWS:,} generators.")
        gap = gap or line.after_gap
        parameters = parameter_line(line.text) if line.has_content else None
        row = line.has_content and not parameters and is_row(line.body)
        heading = section_of(line.label if row else line.text.strip() or line.comment)
        if not (row or heading):
            titled = line.has_content or bool(line.label)
            found = parameters or declared_in(f"{line.text} {line.comment}")
            if block.rows and _starts_code(block, line, found, bool(parameters), gap):
                if previous:
                    yield previous
                previous, block, section, count = block, Block(), "any", 0
            if not block.rows:
                block.titles += [line] * titled
                block.remarks += [line.text, line.comment]
                block.declare(found)
                continue
            if section == "logical" and line.comment and not block.notes:
                # The operators under that heading were themselves comments.
                section = "any"
            # Brackets on a line of their own still close or open a row.
            row = bool(line.body)
        if heading and (not row or heading != "logical" or "[" in line.body):
            section = heading
        if row and "logical" in (heading, section):
            if line.has_content and not block.notes:
                block.notes.append(f"the logical operators from line {line.number} are left out.")
        elif row:
            if previous:
                yield previous
                previous = None
            block.rows.append(line._replace(after_gap=gap))
            block.sections.append(section)
            gap = not line.has_content and not re.search(r"[\[\](){}]", line.body)
    if previous and not block.rows and block.declared.k is None:
        previous.footer = block.titles
        for line in block.titles[:1]:
            previous.notes.append(f"line {line.number} ({shorten(line.text)}) is left out.")
        yield previous
    else:
        yield from filter(None, (previous, block))


def _starts_code(block: Block, line: Line, found: Declared, parameters: bool, gap: bool) -> bool:
    if line.has_content:
        return parameters or gap or bool(block.titles and re.search("[a-z]{2}", line.text))
    if line.label:
        return True
    # A comment starts a code only in a file whose comments declare each code.
    return None not in (found.n, found.k, block.declared.n)
