"""The joint code: a group code with a subgroup, whose cosets are a trellis's goals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from qtgraph.algebra import gf2, pauli
from qtgraph.errors import InputError
from qtgraph.runtime.notebook import html_table

_ALPHABETS = (pauli.PAULI, "IX", "IZ", "01")


def _words(given: Iterable[str]) -> list[str]:
    if isinstance(given, str):
        return given.replace(",", " ").split()
    words = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(word, str) for word in words):
        raise InputError(
            'JointCode takes words as text, such as ["XZI", "IZZ"] or ["110", "011"]. For a '
            "matrix, use StabilizerCode or ClassicalCode, and then the method joint."
        )
    return words


@dataclass(frozen=True, init=False, repr=False)
class JointCode:
    """The joint code (C, C'), from generators of the group C and of its subgroup C'.

    Args:
        group: Generators of C.
        subgroup: Generators of C'. By default C' is C, so there is one goal.
        alphabet: "IXZY", or "IX", "IZ" or "01" for a binary code.

    Raises:
        InputError: The words differ in length or are not over the alphabet, or C' is not in C.

    Examples:
        >>> JointCode(["XXII", "IXXI", "IIXX"], ["XXXX"], alphabet="IX")
        <JointCode of length 4 over IX: 2^3 words in 2^2 cosets>
    """

    n: int
    alphabet: str
    #: A basis of C', as integer words.
    subgroup_rows: tuple[int, ...]
    #: The words that complete it to a basis of C. Bit j of a goal's number selects row j.
    coset_rows: tuple[int, ...]

    def __init__(
        self,
        group: Iterable[str],
        subgroup: Iterable[str] | None = None,
        *,
        alphabet: str = pauli.PAULI,
    ) -> None:
        if alphabet not in _ALPHABETS:
            raise InputError(f"The alphabet must be one of {', '.join(_ALPHABETS)}.")
        outer = _words(group)
        inner = outer if subgroup is None else _words(subgroup)
        lengths = {len(word) for word in outer + inner}
        if len(lengths) != 1 or 0 in lengths:
            raise InputError(
                f"A joint code needs words of one positive length, not of {sorted(lengths)}."
            )
        outer_rows = [pauli.parse(word, alphabet) for word in outer]
        inner_rows = [pauli.parse(word, alphabet) for word in inner]
        whole = gf2.Basis(outer_rows)
        for word, row in zip(inner, inner_rows, strict=True):
            if row not in whole:
                raise InputError(f"The subgroup's word {pauli.shorten(word)} is not in the group.")
        basis = gf2.extend_basis((), inner_rows)
        self._fill(lengths.pop(), alphabet, basis, gf2.extend_basis(basis, outer_rows))

    @classmethod
    def from_rows(
        cls, n: int, alphabet: str, subgroup_rows: Iterable[int], coset_rows: Iterable[int] = ()
    ) -> Self:
        """Build from integer words, which the caller knows to be independent."""
        joint = cls.__new__(cls)
        joint._fill(n, alphabet, subgroup_rows, coset_rows)
        return joint

    def _fill(self, n: int, alphabet: str, subgroup: Iterable[int], cosets: Iterable[int]) -> None:
        vars(self).update(
            n=n, alphabet=alphabet, subgroup_rows=tuple(subgroup), coset_rows=tuple(cosets)
        )

    def __repr__(self) -> str:
        return (
            f"<JointCode of length {self.n} over {self.alphabet}: "
            f"2^{len(self.rows)} words in 2^{len(self.coset_rows)} cosets>"
        )

    def _repr_html_(self) -> str:
        def row(index: int) -> tuple[str, str]:
            role = "subgroup" if index < len(self.subgroup_rows) else "cosets"
            return role, pauli.shorten(self.spell(self.rows[index]))

        return html_table(repr(self)[1:-1], ("generates", "word"), len(self.rows), row)

    @cached_property
    def bits(self) -> int:
        """Bits in a letter."""
        return pauli.letter_bits(self.alphabet)

    @property
    def rows(self) -> tuple[int, ...]:
        """A basis of C."""
        return self.subgroup_rows + self.coset_rows

    @property
    def goals(self) -> int:
        """The number of cosets."""
        return 1 << len(self.coset_rows)

    def spell(self, word: int) -> str:
        return pauli.spell(word, self.n, self.alphabet)

    def weight(self, word: int) -> int:
        return pauli.weight(word, self.n) if self.bits == 2 else word.bit_count()

    def representative(self, goal: int) -> int:
        """Return the word that names coset number `goal`."""
        return gf2.combine(self.coset_rows, goal)

    def goal_of(self, word: int) -> int | None:
        """Return the number of the coset that holds a word, or None if it is outside C."""
        goal, rest = divmod(self._tagged_basis.reduce(word), 1 << self.n * self.bits)
        return None if rest else goal

    @cached_property
    def _tagged_basis(self) -> gf2.Basis:
        return gf2.Basis(self.extended_rows())

    def extended_rows(self) -> list[int]:
        """Return a basis of the extended code: each word has its goal's number as a tail."""
        tail = self.n * self.bits
        tagged = (row | 1 << (tail + index) for index, row in enumerate(self.coset_rows))
        return [*self.subgroup_rows, *tagged]

    def single_goal(self) -> Self:
        """Return (C, C)."""
        return self.from_rows(self.n, self.alphabet, self.rows)

    def subgroup_code(self) -> Self:
        """Return (C', C')."""
        return self.from_rows(self.n, self.alphabet, self.subgroup_rows)

    def permuted(self, order: Sequence[int]) -> Self:
        """Return the code with old position `order[i]` at position i. Goals keep their numbers."""
        if list(order) == list(range(self.n)):
            return self
        if len(order) != self.n:
            raise InputError(f"The order has {len(order)} positions, but the code has {self.n}.")
        rows = pauli.permute(self.rows, order, self.bits)
        split = len(self.subgroup_rows)
        return self.from_rows(self.n, self.alphabet, rows[:split], rows[split:])
