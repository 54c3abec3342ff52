"""What stabilizer and subsystem codes share: groups, logical operators, syndromes and kinds."""

import copy
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from qtgraph.algebra import gf2, pauli
from qtgraph.codes import foreign
from qtgraph.codes.circuits import is_model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.joint import JointCode
from qtgraph.codes.matrices import bit_matrix, css_words
from qtgraph.codes.syndromes import HasSyndromes
from qtgraph.codes.syndromes import Syndrome as Syndrome
from qtgraph.errors import InputError
from qtgraph.runtime.notebook import html_table

KINDS = ("stabilizer", "normalizer", "multigoal", "complete", "css-x", "css-z")


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Code(HasSyndromes):
    """A code on n qubits, given by Pauli words. Phases play no part and are dropped.

    Two codes are equal when they are of one class and have the same generators in the same order.
    """

    n: int
    name: str | None
    #: The generators as given, as integer words.
    rows: tuple[int, ...]

    def __init__(
        self, generators: object, *, name: str | None = None, n: int | None = None
    ) -> None:
        self._fill(*foreign.read_generators(generators, n), name)

    @classmethod
    def from_css(cls, hx: object, hz: object, *, name: str | None = None) -> Self:
        """Build a CSS code from its two check matrices.

        Args:
            hx: The X checks, as lists, NumPy or SciPy sparse. They become the first generators.
            hz: The Z checks.
            name: What to call the code.

        Returns:
            The code.

        Raises:
            InputError: An entry is not a bit, the widths differ, or two checks anticommute.

        Examples:
            >>> Code.from_css([[1, 1, 1, 1]], [[1, 1, 0, 0], [0, 0, 1, 1]]).generators
            ('XXXX', 'ZZII', 'IIZZ')
        """
        return cls.from_rows(*css_words(bit_matrix(hx), bit_matrix(hz)), name)

    @classmethod
    def from_rows(cls, n: int, rows: Iterable[int], name: str | None = None) -> Self:
        """Build from integer words."""
        code = cls.__new__(cls)
        code._fill(n, rows, name)
        return code

    def renamed(self, name: str | None) -> Self:
        """Return the same code under another name."""
        code = copy.copy(self)
        vars(code)["name"] = name
        return code

    def relabelled(self, rows: Iterable[int]) -> Self:
        """Return the code of these generators, which are its own with qubits or letters renamed."""
        code = type(self).__new__(type(self))
        Code._fill(code, self.n, rows, self.name)
        return code

    def _fill(self, n: int, rows: Iterable[int], name: str | None) -> None:
        if n < 1:
            raise InputError("A code needs at least one qubit.")
        vars(self).update(n=n, name=name, rows=tuple(rows))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and (self.n, self.rows) == (other.n, other.rows)

    def __hash__(self) -> int:
        return hash((self.n, self.rows))

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<{type(self).__name__}{name} [[{self.n},{self.k}]]>"

    def _repr_html_(self) -> str:
        # Pairing the logical operators of a long code would hold the notebook up.
        words = self.rows + (self.logical_rows if self.n <= 500 else ())

        def row(index: int) -> tuple[str, str]:
            qubit, letter = divmod(index - len(self.rows), 2)
            role = f"generator {index}" if qubit < 0 else f"logical {'XZ'[letter]}{qubit}"
            return role, pauli.shorten(pauli.spell(words[index], self.n))

        caption = repr(self)[1:-1] + (" CSS" if self.is_css else " non-CSS")
        return html_table(caption, ("", "word"), len(words), row)

    @cached_property
    def gauge_rows(self) -> tuple[int, ...]:
        """The reduced echelon form of the group of errors that do no harm."""
        halves = pauli.by_halves(gf2.rref, self.rows, self.n)
        return tuple(sorted(halves, key=gf2.lowest_bit) if halves else gf2.rref(self.rows))

    @property
    def stabilizer_rows(self) -> tuple[int, ...]:
        """The reduced echelon form of S."""
        raise NotImplementedError

    @cached_property
    def logical_rows(self) -> tuple[int, ...]:
        """X_1, Z_1, X_2, Z_2, ...: they depend on the group alone, not on its generators."""
        # Each class modulo S has one member that vanishes on the pivots of S.
        n, pivots = self.n, sum(row & -row for row in self.stabilizer_rows)
        duals = [pauli.swap_xz(row, n) & ~pivots for row in self.rows]
        halves = pauli.by_halves(lambda rows: gf2.nullspace(rows, n), duals, n)
        words = sorted(halves, key=int.bit_length) if halves else gf2.nullspace(duals, 2 * n)
        pairs = pauli.symplectic_pairs([word for word in words if not word & pivots], n)
        return tuple(word for pair in pairs for word in pair)

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        return self.n - (len(self.gauge_rows) + len(self.stabilizer_rows)) // 2

    @cached_property
    def is_css(self) -> bool:
        """Whether the group has generators of only X and only Z, whichever were given."""
        mask = pauli.x_mask(self.n)
        return all(row & mask in (0, row) for row in self.gauge_rows)

    @cached_property
    def fingerprint(self) -> str:
        """The SHA-256 of the group's reduced echelon form, as words joined by commas after n."""
        text = ",".join([str(self.n), *self._spell(self.gauge_rows)])
        return hashlib.sha256(text.encode()).hexdigest()

    @property
    def generators(self) -> tuple[str, ...]:
        """The generators as given."""
        return self._spell(self.rows)

    @property
    def stabilizers(self) -> tuple[str, ...]:
        """The word that each syndrome bit measures."""
        return self._spell(self.check_rows)

    @property
    def normalizer(self) -> tuple[str, ...]:
        """Independent generators of N, the words that commute with every stabilizer."""
        return self._spell(self.gauge_rows + self.logical_rows)

    @property
    def logical_operators(self) -> tuple[tuple[str, str], ...]:
        """The k pairs (X_i, Z_i). Only partners anticommute."""
        words = self._spell(self.logical_rows)
        return tuple(zip(words[::2], words[1::2], strict=True))

    @property
    def kinds(self) -> tuple[str, ...]:
        """The kinds of trellis that this code has."""
        return KINDS if self.is_css else KINDS[:4]

    def _spell(self, rows: Iterable[int]) -> tuple[str, ...]:
        return tuple(pauli.spell(row, self.n) for row in rows)

    def to_matrix(self, *, sparse: bool = False) -> Any:
        """Return the generators as a uint8 [X|Z] array of NumPy, or a CSR array of SciPy."""
        return foreign.symplectic_matrix(self.n, self.rows, sparse)

    def to_css(self, *, sparse: bool = False) -> tuple[Any, Any]:
        """Return (hx, hz). A generator that mixes X and Z gives a row to each."""
        if not self.is_css:
            raise InputError("This code is not CSS, so it has no such pair. Use to_matrix.")
        return foreign.css_matrices(self.n, self.rows, sparse)

    def to_stim(self) -> list[Any]:
        """Return the generators as stim.PauliStrings."""
        return foreign.stim_strings(self.n, self.rows, self.gauge_rows == self.stabilizer_rows)

    def to_qldpc(self) -> Any:
        """Return a qldpc.codes.CSSCode, or a QuditCode if the code is not CSS."""
        return foreign.qldpc_code(self.n, self.rows, self.is_css)

    def to_qecsim(self) -> Any:
        """Return a BasicCode of qecsim, with these stabilizers and logical operators."""
        if self.gauge_rows != self.stabilizer_rows or not 0 < self.k < self.n:
            raise InputError("qecsim takes only stabilizer codes with 0 < k < n.")
        return foreign.qecsim_code(self.n, self.stabilizers, self.logical_operators, self.name)

    def permuted(self, order: Sequence[int]) -> Self:
        """Put the qubits in another order.

        Args:
            order: The old qubit at each new position.

        Returns:
            The code in that order, with the same name.

        Raises:
            InputError: `order` is not a permutation of the qubits.

        Examples:
            >>> import qtgraph as qt
            >>> qt.StabilizerCode(["XZI"]).permuted([2, 0, 1]).generators
            ('IXZ',)
        """
        if len(order) != self.n:
            raise InputError(f"The order has {len(order)} qubits, but the code has {self.n}.")
        return self.relabelled(pauli.permute(self.rows, order))

    def syndrome(self, error: object) -> tuple[int, ...]:
        """Find the syndrome of an error.

        Args:
            error: A Pauli word or a stim.PauliString.

        Returns:
            For each of `stabilizers`, 1 if it anticommutes with the error and else 0.

        Raises:
            InputError: The error is not a Pauli word of length n.

        Examples:
            >>> import qtgraph as qt
            >>> qt.StabilizerCode(["ZZI", "IZZ"]).syndrome("XII")
            (1, 0)
        """
        word = foreign.read_word(error, "error")
        if len(word) != self.n:
            raise InputError(f"The error has {len(word)} letters; the code has {self.n} qubits.")
        dual = pauli.swap_xz(pauli.parse(word), self.n)
        return tuple((row & dual).bit_count() & 1 for row in self.check_rows)

    def coset_representative(self, syndrome: Syndrome) -> str:
        """Find an error that has a given syndrome.

        Args:
            syndrome: A bit for each of `stabilizers`, as text or as a sequence.

        Returns:
            A Pauli word. It need not be a light one.

        Raises:
            InputError: The syndrome has the wrong length, or contradicts redundant generators.

        Examples:
            >>> import qtgraph as qt
            >>> code = qt.StabilizerCode(["ZZI", "IZZ"])
            >>> code.syndrome(code.coset_representative("01"))
            (0, 1)
        """
        return pauli.spell(self.error_with(syndrome), self.n)

    @cached_property
    def syndrome_solver(self) -> tuple[list[int], list[int]]:
        return gf2.solve_all([pauli.swap_xz(row, self.n) for row in self.check_rows], 2 * self.n)

    def joint(self, kind: str = "multigoal") -> JointCode:
        """Return the joint code whose minimal trellis is this code's trellis of that kind."""
        n, gauge = self.n, self.gauge_rows
        if kind == "stabilizer":
            return JointCode.from_rows(n, pauli.PAULI, self.stabilizer_rows)
        if kind == "normalizer":
            return JointCode.from_rows(n, pauli.PAULI, gauge + self.logical_rows)
        if kind == "multigoal":
            return JointCode.from_rows(n, pauli.PAULI, gauge, self.logical_rows)
        if kind == "complete":
            # Row i of the echelon form is the only one that these single letters anticommute with.
            errors = [pauli.swap_xz(row & -row, n) for row in self.stabilizer_rows]
            return JointCode.from_rows(n, pauli.PAULI, gauge + self.logical_rows, errors)
        if kind not in KINDS:
            raise InputError(f"{kind!r} is no kind of trellis. Choose from {', '.join(KINDS)}.")
        if not self.is_css:
            raise InputError(f"Only a CSS code has a {kind} trellis, and this code is not CSS.")
        part, alphabet = (1, "IZ") if kind == "css-x" else (0, "IX")
        subgroup, cosets = (
            [half for row in rows if (half := pauli.split(row, n)[part])]
            for rows in (gauge, self.logical_rows)
        )
        return JointCode.from_rows(n, alphabet, subgroup, cosets)


def require_code(code: object) -> Code:
    """Return the argument if it is a code, and else say how to make one."""
    if isinstance(code, ClassicalCode):
        raise InputError(f"This needs a quantum code, and {code.name or 'the code'} is classical.")
    if is_model(code):
        raise InputError("This needs a quantum code, not a circuit or detector error model.")
    if not isinstance(code, Code):
        raise InputError(
            f"Expected a code, not {type(code).__name__}. Make one with qtgraph.load or "
            "qtgraph.StabilizerCode."
        )
    return code
