"""Splits a text into its codes, and tells the rows of each from its titles and headings."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from qtgraph.algebra.pauli import shorten
from qtgraph.codes.size import MAX_ROWS
from qtgraph.formats.declarations import declared_in, role_of
from qtgraph.formats.entry import NOTHING, Declared, LocatedError
from qtgraph.formats.tokens import Segment, formats_of, looks_like

# Rows may be wrapped and have comments between them. With blank lines, they may be many codes.
_MAX_RUN, _MAX_SEGMENTS = 3 * MAX_ROWS, 20 * MAX_ROWS
_ROW_LABEL = re.compile(r"([A-Za-z_^]{0,4}?)[ _]?[0-9]+\.?")
#: MATLAB prints a wide matrix in panels, each under such a line.
PANEL = re.compile(r"Columns? [0-9]+(?: (?:through|and) [0-9]+)?:?")


@dataclass
class Block:
    """The segments of one code."""

    rows: list[Segment] = field(default_factory=list)
    #: The role of each row: "x", "z", "gauge" or "any".
    roles: list[str] = field(default_factory=list)
    #: The rows that are marked as logical operators.
    logicals: list[Segment] = field(default_factory=list)
    #: Everything that is not a row: titles, headings, fields and comments.
    others: list[Segment] = field(default_factory=list)
    label: str = ""
    declared: Declared = NOTHING
    notes: dict[str, str] = field(default_factory=dict)
    #: The role of the rows to come, and what gave it: a "heading", a "comment" or a row's "label".
    section: tuple[str, str] = ("any", "")

    def add_text(self, segment: Segment) -> None:
        """Take a segment that is not a row."""
        self.others.append(segment)
        waiting = self.section[0] not in ("any", *self.roles[-1:], *self.notes)
        # In `Hx =` above `2×6 Matrix:`, the first heading says more.
        if (role := _heading(segment)) and not (
            role == "any" and waiting and self.section[0] in "xz"
        ):
            self.section = (role, "heading" if segment.text else "comment")
        elif self.section == ("logical", "comment") and "logical" not in self.notes:
            # The operators under that heading were themselves comments.
            self.section = ("any", "")
        elif segment.text and not (self.rows or self.label):
            title = segment.text if segment.atoms or not segment.label else segment.label
            self.label = " ".join(title.split()).strip(':,;" ')[:60]
        self.declare(segment.parameters or declared_in(f"{segment.text} {segment.comment}"))

    def add_row(self, row: Segment) -> None:
        role = self.section[0]
        if row.comment and (found := declared_in(row.comment)).n:
            self.declare(found)
        if row.label:
            own, numbered = role_of(row.label), _ROW_LABEL.fullmatch(row.label)
            if (
                numbered
                and numbered[1] in ("L", "l")
                and all(r.label[:1] == numbered[1] for r in self.rows[:1])
            ):
                own = None
            if self.section[1] == "label" or (self.rows and not numbered):
                role, self.section = "any", ("any", "")
            if own and not (numbered and role != "any" and own != "logical"):
                role = own
                # One logical operator, such as `LX1 = XXII`, says nothing of the lines below.
                if own != "logical" or "[" in row.lead or not re.search("[XZxz0-9]", row.label):
                    self.section = (own, "label")
            if not self.rows and row.text.count(",") < 9:
                self.declare(declared_in(re.split("[=:]", row.text)[0]))
        if role == "logical":
            self.notes.setdefault(role, f"the logical operators from line {row.line} are left out.")
            self.logicals.append(row)
        else:
            self.rows.append(row)
            self.roles.append(role)

    def declare(self, found: Declared) -> None:
        """Take what is new from a declaration. The first value of each parameter stands."""
        old = self.declared
        with_d = found if old.d is None else old
        self.declared = replace(with_d, n=old.n or found.n, k=found.k if old.k is None else old.k)

    def leave_out(self, segments: Iterable[Segment], last: bool = False) -> None:
        """Take text that follows some rows, and report it unless it is a heading or a field."""
        for segment in segments:
            self.add_text(segment)
            plain = segment.after_blank or not segment.label
            if (
                segment.atoms
                and plain
                and (last or not _heading(segment))
                and not _declares(segment)
            ):
                note = f"line {segment.line} ({shorten(segment.text)}) is left out."
                self.notes.setdefault("text", note)

    def require_no_lost_row(self, may_be_row: Callable[[list[str]], object]) -> None:
        """Refuse text that holds what may be a row, as passing over it would change the code."""
        texts = [(s, s.atoms) for s in self.others if not (_declares(s) or _heading(s))] + [
            (segment, segment.label.split())
            for segment in self.others + self.rows
            if segment.label and not (role_of(segment.label) or _ROW_LABEL.fullmatch(segment.label))
        ]
        for segment, atoms in texts:
            beside = atoms and atoms is segment.atoms and self._resembles_its_neighbour(segment)
            if beside or (atoms and may_be_row(atoms)):
                raise LocatedError(
                    segment.line,
                    f"{shorten(segment.text)!r} is neither a generator nor clearly a title. "
                    "Correct it, or put # before text that is a comment.",
                )
        # Q1 in `Q1 Z2` is a mistyped entry, unless every row begins with such a name.
        bare = [row for row in self.rows if row.bare and " " not in row.label]
        for row in bare:
            alone = len(self.rows) == 1 and (row.gaps[0].strip() or row.atoms[0][-1].isdigit())
            named = role_of(row.label) and not row.label[-1].isdigit()
            if not named and (len(bare) < len(self.rows) or (alone and row.label[0] != "g")):
                cause = f"{shorten(row.label)!r} is neither an entry nor a name that all rows have."
                raise LocatedError(row.line, cause)

    def _resembles_its_neighbour(self, text: Segment) -> bool:
        """Whether text beside the rows is labelled like them, or differs in only one atom."""
        if not self.rows or not self.rows[0].line - 2 <= text.line <= self.rows[-1].line + 2:
            return False
        row = self.rows[0 if text.line <= self.rows[0].line else -1]
        own, usual = (
            _ROW_LABEL.fullmatch(name) for name in (text.label or text.atoms[0], row.label)
        )
        if own and usual and own[1] == usual[1] != "":
            return True
        opens_the_rows = text.enclosed and role_of(text.label) not in (None, "logical")
        if (text.label and not opens_the_rows) or len(text.atoms) > len(row.atoms) + 1:
            return False
        size, factor = len(row.atoms[0]), re.compile("[IXYZ]_?[0-9]").match
        if text.enclosed and factor(row.atoms[0]) and any(map(factor, text.atoms)):
            return True
        if len(text.atoms) == 1:
            listed = text.enclosed or text.line == row.line
            return listed and size > 1 and bool(re.search("[IXYZ0-9]|^.$", text.atoms[0]))
        entries = sum(len(atom) == size and not atom.strip("IXYZ_01.") for atom in text.atoms)
        return entries == len(text.atoms) - 1 == len(row.atoms) - 1

    def paragraphs(self) -> list["Block"]:
        """Split the rows at blank lines, or at every line if each has a label."""
        parts: list[Block] = []
        labelled = all(row.label for row in self.rows)
        for row, role in zip(self.rows, self.roles, strict=True):
            if labelled or row.after_blank or not parts:
                parts.append(Block(label=row.label * labelled))
            parts[-1].rows.append(row)
            parts[-1].roles.append(role)
        return parts

    def doubts(self) -> list[str]:
        """Return the warnings about what was left out, and about what may not be a generator."""
        notes = list(self.notes.values())
        labels = [row.label for row in self.rows if row.label]
        usual = [text for text in labels if role_of(text) == "any" or _is_row_name(text)]
        for row in self.rows:
            odd = usual and row.label and row.label not in usual[:1] and not _is_row_name(row.label)
            if (odd and (not role_of(row.label) or re.match(r"[XZ]_?\d*$", row.label))) or (
                row.comment and role_of(row.comment) == "logical"
            ):
                name = shorten(row.label if odd else row.comment)
                notes.append(
                    f"{name!r} on line {row.line} is read as a generator too. If it is not one, "
                    "put # before it."
                )
                break
        first, last = self.rows[0].line, self.rows[-1].line
        for segment in self.others + self.rows:
            if first - 3 <= segment.line <= last and (
                call := re.search(r"call=(\S+)", segment.facts)
            ):
                notes.append(f"{call[1]} on line {segment.line} is not applied to the entries.")
                break
        if opened := re.search(r"open=([0-9]+)", self.others[-1].facts if self.others else ""):
            notes.append(f"the bracket on line {opened[1]} is never closed. Is the file cut short?")
        return notes


def _is_row_name(label: str) -> bool:
    return bool(re.search("[0-9]", label)) and not re.match(r"[XZ]_?\d*$", label)


def _heading(segment: Segment) -> str | None:
    """Return the role that a segment without rows gives to the rows below it."""
    if segment.label:
        return None if segment.atoms else role_of(segment.label)
    text = " ".join(segment.atoms[:20])
    return None if re.search("[0-9?]|^_", text) else role_of(text or segment.comment)


def _declares(segment: Segment) -> bool:
    value = " ".join(segment.atoms[:3])
    return segment.label in ("n", "k", "d") and not re.match("[+-]?[IXYZ_]|[01] [01]|0[01]", value)


def is_row(segment: Segment, name: str) -> bool:
    """Whether a segment is meant as rows of this format, rather than as a title or a field."""
    atoms, label = segment.atoms, segment.label
    if not atoms or _declares(segment):
        return False
    if not label:
        return looks_like(name, atoms) and not (
            atoms[0] in "XZ" and name == "sparse" and not atoms[1:]
        )
    numbered = _ROW_LABEL.fullmatch(label)
    if (
        numbered
        and len(numbered[1]) < 3
        and not (atoms[1:] and re.search("[a-z]{3}", atoms[0] + atoms[1]))
    ):
        return True
    if role_of(label) not in (None, "logical") and _is_mostly_entries(atoms, name):
        return True
    # A field such as `index: 12` or `note: none` has one short value.
    if len(atoms) == 1 and (name == "binary" or not looks_like(name, [atoms[0].strip("#?nNeE")])):
        return bool(re.fullmatch("[01]{2,}" if role_of(label) else "[01]{4,}", atoms[0]))
    return looks_like(name, atoms)


def _is_mostly_entries(atoms: list[str], name: str) -> bool:
    """Whether what follows a label such as `H =` is rows, even if with words among them."""
    sample = atoms[:16] if atoms[1:] or len(atoms[0]) < 4 else list(atoms[0])
    entries = [
        atom for atom in sample if name in formats_of(atom[:200]) and atom[0] not in "23456789"
    ]
    return len(sample) > 1 and 2 * len(entries) >= len(sample) + (not atoms[1:])


def blocks_of(segments: Iterable[Segment], name: str) -> Iterator[Block]:
    """Yield each code's block. A title or a line of parameters starts one; a blank line does not.

    Text among the rows that cannot be a title counts as a row, so that the reader reports it.
    """
    block, count, run = Block(), 0, 0
    pending: list[Segment] = []
    for segment in segments:
        count, run = count + 1, 1 if segment.after_blank or not count else run + 1
        if count > _MAX_SEGMENTS or run > _MAX_RUN:
            raise LocatedError(segment.line, f"A code may have at most {MAX_ROWS:,} generators.")
        if not is_row(segment, name):
            pending.append(segment)
            continue
        if pending and block.rows and _continues(block, [*pending, segment]):
            block.leave_out(text for text in pending if not PANEL.fullmatch(text.text))
            block.others += [text for text in pending if PANEL.fullmatch(text.text)]
        elif pending:
            start = _next_code(block, pending, segment) if block.rows else 0
            if start is not None and block.rows:
                block.leave_out(pending[:start])
                yield block
                block, count = Block(), 0
            for text in pending[start:]:
                stray = start is None and text.atoms and not (text.label or _heading(text))
                (block.add_row if stray else block.add_text)(text)
        segment.after_blank |= any(text.after_blank for text in pending)
        pending.clear()
        block.add_row(segment)
    yield from _last_blocks(block, pending)


def _last_blocks(block: Block, pending: Sequence[Segment]) -> Iterator[Block]:
    """Text after the last row is left out, unless it announces a code or may be a mistyped row."""
    last = Block()
    for segment in pending:
        last.add_text(segment)
    if not block.rows:
        yield replace(last, notes=block.notes, logicals=block.logicals)
        return
    start = _next_code(block, pending)
    declared = last.declared
    announced = declared.k is not None and (
        declared.k == declared.n or (block.declared.k is not None and start is not None)
    )
    for segment in pending[:start]:
        closed = re.search(r"[\])}]", segment.lead)
        if segment.atoms and not (segment.label or _heading(segment) or closed):
            block.add_row(segment)
            pending = [other for other in pending if other is not segment]
    if announced and any(text.parameters for text in pending):
        yield from (block, last)
    else:
        block.leave_out(pending, last=True)
        yield block


def _continues(block: Block, segments: Sequence[Segment]) -> bool:
    """Whether a heading or a label shows that the next rows complete this code."""
    if any(PANEL.fullmatch(segment.text) for segment in segments[:-1]):
        return True
    roles = {role_of(segments[-1].label), *map(_heading, segments[:-1])}
    missing = {"x", "z"} - set(block.roles)
    return not any(segment.parameters for segment in segments) and bool(
        roles & ({"logical", "gauge"} | (missing if len(missing) == 1 else set()))
        and not roles & ({"x", "z", "any"} - missing)
    )


def _next_code(block: Block, pending: Sequence[Segment], row: Segment | None = None) -> int | None:
    """Return the index of the segment that begins another code, if any does."""
    fields = {other.label for other in block.others if other.atoms}
    for index, segment in enumerate(pending):
        if _heading(segment) or (segment.atoms and segment.line == block.rows[-1].line):
            continue
        if segment.label:
            starts = not segment.atoms or segment.after_blank or segment.label in fields
        elif segment.text:
            titled = block.label and re.search("[a-z]{2}", segment.text)
            starts = bool(segment.parameters or segment.after_blank or titled or not segment.atoms)
        else:
            # A comment starts a code only in a file whose comments declare each code.
            found = declared_in(segment.comment)
            starts = None not in (found.n, found.k, block.declared.n)
        if starts:
            return index
    if row and not row.label:
        return next((i for i, text in enumerate(pending) if _declares(text)), None)
    return None
