"""The binary linear code, with or without logicals."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Self

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.joint import JointCode
from qtgraph.codes.matrices import bit_matrix
from qtgraph.codes.size import require_size
from qtgraph.codes.syndromes import HasSyndromes, Syndrome, read_bits
from qtgraph.errors import InputError


class ClassicalCode(HasSyndromes):
    """A binary linear code, from its check matrix H: the words e with He = 0.

    With logicals L, as for one half of a CSS code or for a circuit's faults, a word counts only if
    Le is not 0. Then k is the number of independent logicals, and the multi-goal trellis has a goal
    for each value of Le. Without them every word but 0 counts, and the trellis has one goal.

    Args:
        checks: H, as lists, NumPy or SciPy sparse. Its rows may be redundant.
        logicals: L, likewise.
        name: What to call the code in output.

    Raises:
        InputError: An entry is not a bit, or the two matrices differ in width.

    Examples:
        >>> code = ClassicalCode([[1, 1, 0], [0, 1, 1]])
        >>> code.n, code.k, code.syndrome("100")
        (3, 1, (1, 0))
    """

    n: int
    name: str | None
    #: H as given, as integer words.
    rows: tuple[int, ...]
    #: L as given, or None.
    given_logicals: tuple[int, ...] | None

    #: The kinds of trellis. "normalizer" is the code itself, and "stabilizer" is its dual.
    kinds = ("stabilizer", "normalizer", "multigoal", "complete")
    _checks, _cancel = "checks", "add up to zero"

    def __init__(self, checks: object, logicals: object = None, *, name: str | None = None) -> None:
        h = bit_matrix(checks)
        given = None if logicals is None else bit_matrix(logicals)
        if given and given.rows and h.rows and given.width != h.width:
            raise InputError(
                f"The checks have {h.width} columns and the logicals {given.width}, but both need "
                "one for each bit."
            )
        n = given.width if given and given.rows else h.width
        self._fill(n, h.rows, given.rows if given else None, name)

    @classmethod
    def from_rows(
        cls,
        n: int,
        checks: Iterable[int],
        logicals: Iterable[int] | None = None,
        name: str | None = None,
    ) -> Self:
        """Build from integer words."""
        code = cls.__new__(cls)
        code._fill(n, checks, logicals, name)
        return code

    def _fill(
        self, n: int, checks: Iterable[int], logicals: Iterable[int] | None, name: str | None
    ) -> None:
        if n < 1:
            raise InputError("A code needs at least one bit.")
        require_size((n + 1) // 2)
        self.n, self.name, self.rows = n, name, tuple(checks)
        self.given_logicals = None if logicals is None else tuple(logicals)

    def renamed(self, name: str | None) -> Self:
        """Return the same code under another name."""
        return self.from_rows(self.n, self.rows, self.given_logicals, name)

    def permuted(self, order: Sequence[int]) -> Self:
        """Return the code with old bit `order[i]` at position i."""
        if len(order) != self.n:
            raise InputError(f"The order has {len(order)} bits, but the code has {self.n}.")
        logicals = self.given_logicals and pauli.permute(self.given_logicals, order, 1)
        return self.from_rows(self.n, pauli.permute(self.rows, order, 1), logicals, self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClassicalCode) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> object:
        return self.n, self.rows, self.given_logicals

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<ClassicalCode{name} [{self.n},{self.k}]{' with logicals' * self.has_logicals}>"

    @property
    def has_logicals(self) -> bool:
        return self.given_logicals is not None

    @property
    def k(self) -> int:
        """The dimension of the code, or the number of independent logicals on its words."""
        return len(self.classes.coset_rows)

    @property
    def checks(self) -> tuple[str, ...]:
        """The rows of H, as text."""
        return tuple(pauli.spell(row, self.n, "01") for row in self.rows)

    @property
    def check_rows(self) -> tuple[int, ...]:
        return self.rows

    @cached_property
    def logical_rows(self) -> tuple[int, ...]:
        """L as given. Without it, single bits that together tell all the words apart."""
        if self.given_logicals is not None:
            return self.given_logicals
        # Each word of this basis is the only one with its last bit.
        return tuple(1 << word.bit_length() - 1 for word in self.classes.coset_rows)

    @cached_property
    def classes(self) -> JointCode:
        """The code, over the subgroup of the words that do not count."""
        words = gf2.nullspace(self.rows, self.n)
        if self.given_logicals is None:
            return JointCode.from_rows(self.n, "01", (), words)
        harmless = gf2.nullspace([*self.rows, *self.given_logicals], self.n)
        return JointCode.from_rows(self.n, "01", harmless, gf2.extend_basis(harmless, words))

    def joint(self, kind: str = "multigoal") -> JointCode:
        """Return the joint code whose minimal trellis is this code's trellis of that kind."""
        if kind not in self.kinds:
            raise InputError(
                f"A classical code has no {kind} trellis. Choose normalizer (the code), stabilizer "
                "(its dual), multigoal or complete."
            )
        if kind == "multigoal" and self.has_logicals:
            return self.classes
        if kind in ("multigoal", "normalizer"):
            return self.classes.single_goal()
        dual = gf2.rref(self.rows)
        if kind == "stabilizer":
            return JointCode.from_rows(self.n, "01", dual)
        return JointCode.from_rows(self.n, "01", self.classes.rows, [row & -row for row in dual])

    def syndrome(self, error: Syndrome) -> tuple[int, ...]:
        """Return He for an error e, given as text or as a sequence of bits."""
        bits = read_bits(error, "error")
        if len(bits) != self.n:
            raise InputError(f"The error has {len(bits)} bits; the code has {self.n}.")
        word = sum(bit << index for index, bit in enumerate(bits))
        return tuple((row & word).bit_count() & 1 for row in self.rows)

    def coset_representative(self, syndrome: Syndrome) -> str:
        """Return an error that has this syndrome. It need not be a light one."""
        return pauli.spell(self.error_with(syndrome), self.n, "01")

    @cached_property
    def syndrome_solver(self) -> tuple[list[int], list[int]]:
        return gf2.solve_all(self.rows, self.n)
