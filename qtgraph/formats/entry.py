"""One code as a source gives it: its generators or its error, and what the source declares."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Self

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.codes.matrices import BitMatrix
from qtgraph.codes.size import require_size
from qtgraph.codes.stabilizer import AnticommutingError, StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError, InputWarning


class LocatedError(InputError):
    """An error at a place within a file, such as `line 3`. The file's name is added later."""

    def __init__(self, where: int | str, cause: object) -> None:
        super().__init__(where, str(cause))

    def __str__(self) -> str:
        where, cause = self.args
        return f"line {where}: {cause}" if isinstance(where, int) else f"{where}: {cause}"


def placed(place: str, error: InputError) -> InputError:
    """Return the error with the name of its file in front."""
    if not place:
        return InputError(str(error))
    return InputError(f"{place}{',' if isinstance(error, LocatedError) else ':'} {error}")


@dataclass(frozen=True)
class Declared:
    """What a source says of its code; None where it says nothing."""

    n: int | None = None
    k: int | None = None
    d: int | None = None
    #: The stabilizer group's counts by weight.
    enumerator: tuple[int, ...] | None = None
    d_is_upper_bound: bool = False
    #: Logical operators that show an upper bound on d, as integer words. They are not checked.
    witnesses: tuple[int, ...] = ()


NOTHING = Declared()


@dataclass(frozen=True)
class Generators:
    """Integer words, not yet known to commute."""

    n: int
    rows: tuple[int, ...]
    #: The line of each row, if the source has lines.
    lines: tuple[int, ...] = ()
    #: For a CSS pair, the number of X checks, which come first.
    x_checks: int | None = None
    gauge: bool = False
    #: Doubts about the reading, which become warnings.
    notes: tuple[str, ...] = ()
    #: What else to try if two rows anticommute.
    advice: str = ""
    #: The matrix, if nothing showed that its columns are X and Z parts, and its name in the file.
    unmarked: BitMatrix | None = None
    label: str = ""

    @property
    def k(self) -> int:
        """The number of logical qubits, if the rows commute."""
        return self.n - gf2.rank(self.rows)

    def commute(self) -> bool:
        return not any(pauli.commutation_rows(self.rows, self.n))

    def where(self, first: int, second: int) -> str:
        """Name two rows as their author would."""
        if self.x_checks is not None:
            return f"X check {first + 1} and Z check {second - self.x_checks + 1}"
        if self.lines and self.lines[first] != self.lines[second]:
            return f"lines {self.lines[first]} and {self.lines[second]}"
        line = f"line {self.lines[first]}, " if self.lines else ""
        return f"{line}generators {first + 1} and {second + 1}"


def no_generators(declared: Declared) -> Generators:
    """Return the code with k = n, if that is what a source without generators declares."""
    if not declared.n or declared.k not in (None, declared.n):
        raise InputError("There are no generators.")
    require_size(declared.n)
    return Generators(declared.n, ())


@dataclass(frozen=True)
class Entry:
    """One code of a source. It is small and can be pickled, and only `code` can raise.

    A format's reader knows no file names. It gives as `place` the code's label within the file.
    """

    name: str
    #: Where it is, for messages. For a file, this is also the CODE that names it.
    place: str
    content: Generators | InputError
    declared: Declared = NOTHING
    #: The code, if it need not be built from the generators.
    built: Code | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, code: Code, declared: Declared = NOTHING) -> Self:
        generators = Generators(code.n, code.rows, gauge=isinstance(code, SubsystemCode))
        return cls(code.name or "", code.name or "", generators, declared, code)

    @classmethod
    def attempt(
        cls, label: str, read: Callable[[], Generators], declared: Declared = NOTHING
    ) -> Self:
        """Read one code of a file, and keep its error from the file's other codes."""
        try:
            return cls("", label, read(), declared)
        except InputError as error:
            return cls("", label, error.with_traceback(None), declared)

    def code(self) -> Code:
        """Return the code, with a warning for each doubt and for a declared n or k that differs."""
        content = self.content
        if isinstance(content, InputError):
            raise placed(self.place, content)
        kind = SubsystemCode if content.gauge else StabilizerCode
        try:
            code = self.built or kind.from_rows(content.n, content.rows)
        except AnticommutingError as error:
            cause = f"{error.cause} {content.advice}For gauge generators, pass --gauge."
            where = content.where(error.first, error.second)
            raise placed(self.place, LocatedError(where, cause)) from None
        except InputError as error:
            raise placed(self.place, error) from None
        notes = [self._about(note) for note in content.notes]
        k = None if self.declared.k is None else code.k
        for note in notes + self._differences(n=code.n, k=k):
            warnings.warn(note, InputWarning, stacklevel=3)
        return code.renamed(self.name or None)

    def witnesses(self, code: Code) -> list[str]:
        """Return the words that the source claims to be light logical operators."""
        words = self.declared.witnesses
        return [pauli.spell(word, max(code.n, (word.bit_length() + 1) // 2)) for word in words]

    def mismatches(
        self, code: Code, distance: int | None = None, enumerator: Sequence[int] | None = None
    ) -> list[str]:
        """Say where a computed distance or stabilizer enumerator contradicts the declared one.

        n and k are not among them: `code` has already warned of those.
        """
        declared, found = self.declared, []
        if not declared.d_is_upper_bound:
            found += self._differences(d=distance)
        elif distance is not None and declared.d is not None and distance > declared.d:
            found.append(self._about(f"declares d <= {declared.d}, but d = {distance}."))
        if enumerator is not None and declared.enumerator is not None:
            # Files differ in whether they write the zeros at the end.
            padded = declared.enumerator + (0,) * (code.n + 1 - len(declared.enumerator))
            for weight, (said, counted) in enumerate(zip(padded, enumerator, strict=False)):
                if said != counted:
                    text = f"declares {said} stabilizers of weight {weight}, but has {counted}."
                    return [*found, self._about(text)]
        return found

    def interval_mismatches(self, lower: int, upper: int) -> list[str]:
        """Say if the declared distance, or declared upper bound, is outside a proved interval."""
        said, is_bound = self.declared.d, self.declared.d_is_upper_bound
        if said is None or lower <= said <= upper:
            return []
        truth = f"d = {lower}" if lower == upper else f"{lower} <= d <= {upper}"
        sign = "<=" if is_bound else "="
        link = "and in fact" if is_bound and said > upper else "but its generators give"
        return [self._about(f"declares d {sign} {said}, {link} {truth}.")]

    def _differences(self, **computed: int | None) -> list[str]:
        wrong = [
            (f"{key} = {said}", f"{key} = {value}")
            for key, value in computed.items()
            if (said := getattr(self.declared, key)) is not None and value not in (None, said)
        ]
        if not wrong:
            return []
        claim, truth = (" and ".join(side) for side in zip(*wrong, strict=True))
        return [self._about(f"declares {claim}, but its generators give {truth}.")]

    def _about(self, text: str) -> str:
        return f"{self.place}: {text}" if self.place else text
