"""The sparse form of a joint code (C, C'), which every search and pruned sweep takes.

C is the words that violate no check. A word of C is *logical* if it is outside C', that is, if its
class is not zero. The distance is the least weight of a logical word.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.fault_model import FaultModel
from qtgraph.codes.joint import JointCode

_MOST_ELIMINATED = 2000


@dataclass(frozen=True, eq=False)
class Problem:
    """The checks and logical classes of a joint code, column by column.

    A word is an integer, as in `JointCode`. Position t has one letter (bit t), or the three letters
    X, Z and Y (bits 2t and 2t + 1). There is one column for each bit.

    Examples:
        >>> problem = Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0])
        >>> problem.is_logical(0b111), problem.is_logical(0b011)
        (True, False)
    """

    #: "IXZY", or "IX", "IZ" or "01" for a binary problem.
    alphabet: str
    #: For each bit, the checks that it violates, in increasing order. Checks may be redundant.
    columns: Sequence[tuple[int, ...]] = field(repr=False)
    #: For each bit, what it adds to the class of a word, as a bit vector.
    classes: Sequence[int] = field(repr=False)
    check_count: int
    #: Some words of C', as they were given. They need not generate C'.
    stabilizers: Sequence[int] = field(default=(), repr=False)

    @classmethod
    def from_columns(
        cls,
        columns: Sequence[tuple[int, ...]],
        classes: Sequence[int],
        check_count: int | None = None,
    ) -> Self:
        """Build a binary problem, such as a fault model, in linear time."""
        if check_count is None:
            check_count = 1 + max((column[-1] for column in columns if column), default=-1)
        return cls("01", columns, classes, check_count)

    @classmethod
    def from_rows(
        cls,
        n: int,
        alphabet: str,
        checks: Sequence[int],
        logicals: Sequence[int],
        stabilizers: Sequence[int] = (),
    ) -> Self:
        """Build from rows. A word violates a row if the two share an odd number of bits."""
        width = n * pauli.letter_bits(alphabet)
        checks = _distinct(checks)
        columns: list[list[int]] = [[] for _ in range(width)]
        for index, row in enumerate(checks):
            for bit in gf2.set_bits(row):
                columns[bit].append(index)
        classes = gf2.transpose(logicals, width)
        problem = cls(
            alphabet, [*map(tuple, columns)], classes, len(checks), _distinct(stabilizers)
        )
        vars(problem).update(check_rows=checks, logical_rows=list(logicals))
        return problem

    @classmethod
    def from_code(cls, code: Code, alphabet: str = pauli.PAULI, bare: bool = False) -> Self:
        """Build from a code: all its Pauli operators, or those of a CSS code over "IX" or "IZ".

        For k = 0, C' is trivial, so that every word of C but the identity is logical. With `bare`,
        C is only the operators that commute with the whole gauge group.
        """
        n = code.n

        def parts(rows: Iterable[int], z: bool = alphabet == "IZ") -> list[int]:
            return list(rows) if alphabet == pauli.PAULI else pauli.halves(rows, n, z)

        def duals(rows: Iterable[int]) -> list[int]:
            if alphabet == pauli.PAULI:
                return [pauli.swap_xz(row, n) for row in rows]
            return parts(rows, alphabet == "IX")

        checks, gauge = duals(code.check_rows), parts(code.gauge_rows)
        if bare:
            return cls.from_rows(n, alphabet, duals(code.rows), duals(code.logical_rows))
        if code.k:
            problem = cls.from_rows(n, alphabet, checks, duals(code.logical_rows), parts(code.rows))
            joint = JointCode.from_rows(n, alphabet, gauge, parts(code.logical_rows))
        else:
            # Only the identity vanishes on all the pivots of an echelon form.
            problem = cls.from_rows(n, alphabet, checks, [row & -row for row in gauge])
            joint = JointCode.from_rows(n, alphabet, (), gauge)
        return problem.with_joint(joint)

    @classmethod
    def from_classical(cls, code: ClassicalCode) -> Self:
        return cls.from_rows(code.n, "01", code.rows, code.logical_rows).with_joint(code.classes)

    @classmethod
    def from_model(cls, model: FaultModel) -> Self:
        """Build the problem whose column j is fault j. Observables that never flip are left out."""
        used = sorted({at for fault in model.faults for at in fault.observables})
        bit = {at: 1 << index for index, at in enumerate(used)}
        classes = [sum([bit[at] for at in fault.observables]) for fault in model.faults]
        columns = [fault.detectors for fault in model.faults]
        return cls.from_columns(columns, classes, model.detectors)

    def with_joint(self, joint: JointCode) -> Self:
        """Keep generators of this same code, so that `joint` takes no elimination."""
        vars(self)["joint"] = joint
        return self

    def restricted(self, letters: Sequence[int]) -> "Problem":
        """Return the binary problem whose positions are these letters."""
        columns = [self.letter_columns[letter] for letter in letters]
        used = {check: index for index, check in enumerate(sorted(set().union(*columns)))}
        places = {letter: place for place, letter in enumerate(letters)}
        spelt = map(self.letters_of, self.stabilizers)
        return Problem(
            "01",
            [tuple(used[check] for check in column) for column in columns],
            [self.letter_classes[letter] for letter in letters],
            len(used),
            [as_word([places[a] for a in word]) for word in spelt if places.keys() >= {*word}],
        )

    @cached_property
    def bits(self) -> int:
        """Bits in a letter."""
        return pauli.letter_bits(self.alphabet)

    @cached_property
    def n(self) -> int:
        """The number of positions."""
        return len(self.columns) // self.bits

    @property
    def letters(self) -> int:
        """Letters in a position, I aside. Letter a of position t is number t * letters + a - 1."""
        return len(self.alphabet) - 1

    @cached_property
    def letter_columns(self) -> Sequence[tuple[int, ...]]:
        """For each letter, the checks that it violates."""
        if self.bits == 1:
            return self.columns
        pairs = zip(self.columns[::2], self.columns[1::2], strict=True)
        return [column for x, z in pairs for column in (x, z, tuple(sorted({*x} ^ {*z})))]

    @cached_property
    def letter_classes(self) -> Sequence[int]:
        """For each letter, what it adds to the class of a word."""
        if self.bits == 1:
            return self.classes
        pairs = zip(self.classes[::2], self.classes[1::2], strict=True)
        return [value for x, z in pairs for value in (x, z, x ^ z)]

    def letters_of(self, word: int) -> list[int]:
        """Return the numbers of a word's letters."""
        return list(gf2.set_bits(word)) if self.bits == 1 else pauli.letters_of(word)

    def word_of(self, letters: Iterable[int]) -> int:
        """Return the word with these distinct letters."""
        return as_word([*letters]) if self.bits == 1 else pauli.word_of(letters)

    @cached_property
    def check_bits(self) -> list[list[int]]:
        """For each check, the bits that violate it, in increasing order."""
        members: list[list[int]] = [[] for _ in range(self.check_count)]
        for bit, column in enumerate(self.columns):
            for check in column:
                members[check].append(bit)
        return members

    @cached_property
    def check_rows(self) -> list[int]:
        """The checks as bit vectors."""
        return [as_word(bits) for bits in self.check_bits]

    @cached_property
    def logical_rows(self) -> list[int]:
        """For each bit of the class, the bits of a word that flip it."""
        return gf2.transpose(self.classes, max(self.classes, default=0).bit_length())

    @cached_property
    def joint(self) -> JointCode:
        """The same code by its generators. This takes dense elimination, unless it was given."""
        width = len(self.columns)
        subgroup = gf2.nullspace([*self.check_rows, *self.logical_rows], width)
        cosets = gf2.extend_basis(subgroup, gf2.nullspace(self.check_rows, width))
        return JointCode.from_rows(self.n, self.alphabet, subgroup, cosets)

    @property
    def has_joint(self) -> bool:
        """Whether `joint` is at hand, and so costs nothing."""
        return "joint" in vars(self)

    @cached_property
    def parity(self) -> int | None:
        """0 if the checks show that every logical word has even weight, 1 if odd, and else None."""
        if self.bits == 1 and all(len(column) % 2 for column in self.columns):
            return 0
        if self.bits == 1 and self.check_count <= _MOST_ELIMINATED:
            checks, ones = gf2.Basis(self.check_rows), (1 << self.n) - 1
            if ones in checks:
                return 0
            if len(self.logical_rows) == 1 and ones ^ self.logical_rows[0] in checks:
                return 1
        return None

    @cached_property
    def digest(self) -> str:
        """A text that only a problem with the same columns and classes has."""
        return hashlib.sha256(repr([*self.columns, *map(hex, self.classes)]).encode()).hexdigest()

    def weight(self, word: int) -> int:
        return pauli.weight(word, self.n) if self.bits == 2 else word.bit_count()

    def class_of(self, word: int) -> int | None:
        """Return the class of a word of C, which is 0 in C', or None for a word outside C."""
        if word < 0 or word >> len(self.columns):
            return None
        violated: set[int] = set()
        found = 0
        for bit in gf2.set_bits(word):
            violated.symmetric_difference_update(self.columns[bit])
            found ^= self.classes[bit]
        return None if violated else found

    def is_logical(self, word: int) -> bool:
        """Whether a word is in C and outside C'."""
        return bool(self.class_of(word))


def as_word(bits: Sequence[int]) -> int:
    """Return the word with these distinct bits set."""
    first = min(bits, default=0)
    return sum(1 << bit - first for bit in bits) << first


def _distinct(rows: Iterable[int]) -> list[int]:
    return [row for row in dict.fromkeys(rows) if row]
