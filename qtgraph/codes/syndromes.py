"""What quantum and classical codes share: reading a syndrome, and finding an error that has it."""

from collections.abc import Iterable
from typing import ClassVar, SupportsInt

from qtgraph.algebra import gf2
from qtgraph.errors import InputError

Syndrome = str | Iterable[SupportsInt]


class HasSyndromes:
    """A code whose syndrome has one bit for each of its `check_rows`."""

    #: For messages: what the checks are called, and what redundant ones do together.
    _checks: ClassVar[str] = "stabilizer generators"
    _cancel: ClassVar[str] = "multiply to the identity"

    @property
    def check_rows(self) -> tuple[int, ...]:
        """The word that each syndrome bit measures."""
        raise NotImplementedError

    @property
    def syndrome_solver(self) -> tuple[list[int], list[int]]:
        """An error for each syndrome bit, and the sets of checks whose product is the identity."""
        raise NotImplementedError

    def error_with(self, syndrome: Syndrome) -> int:
        """Return an error with this syndrome, as an integer word. It is linear in the syndrome."""
        bits = self.parse_syndrome(syndrome)
        packed = sum(bit << index for index, bit in enumerate(bits))
        errors, relations = self.syndrome_solver
        for relation in relations:
            if (relation & packed).bit_count() & 1:
                involved = ", ".join(str(index) for index in gf2.set_bits(relation))
                if relation.bit_count() == 1:
                    raise InputError(
                        f"No error has this syndrome: the generator of bit {involved} (counted "
                        "from 0) is the identity, so that bit must be 0."
                    )
                raise InputError(
                    f"No error has this syndrome: the generators of bits {involved} (counted "
                    f"from 0) {self._cancel}, so an even number of those bits must be 1."
                )
        return gf2.combine(errors, packed)

    def parse_syndrome(self, syndrome: Syndrome) -> tuple[int, ...]:
        """Read a syndrome given as text or as a sequence of bits, and check its length."""
        bits = read_bits(syndrome, "syndrome")
        if len(bits) != len(self.check_rows):
            raise InputError(
                f"The syndrome has {len(bits)} bits, but the code has "
                f"{len(self.check_rows)} {self._checks}, and each takes one."
            )
        return bits


def read_bits(bits: Syndrome, noun: str) -> tuple[int, ...]:
    """Read bits that are given as text or as a sequence.

    >>> read_bits("0, 1 1", "syndrome")
    (0, 1, 1)
    """
    items: list[object] = list(
        "".join(bits.replace(",", " ").split()) if isinstance(bits, str) else bits
    )
    for index, item in enumerate(items):
        if item not in (0, 1, "0", "1"):
            raise InputError(f"Bit {index} of the {noun} is '{item}'; it must be 0 or 1.")
    return tuple(int(item in (1, "1")) for item in items)
