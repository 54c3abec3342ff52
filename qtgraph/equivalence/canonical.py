"""The canonical form of a code, the key of its class, and its automorphism group."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code, require_code
from qtgraph.equivalence.essential_words import spend
from qtgraph.equivalence.labelling import label_group, label_small
from qtgraph.equivalence.maps import AnyCode, Equivalence, move_words, preserves
from qtgraph.equivalence.small_groups import MOST_QUBITS
from qtgraph.runtime.limits import Budget, Cost


class CodeClass(NamedTuple):
    """What a record keeps of a code's class."""

    #: Equal just for equivalent codes: the first half of the canonical form's fingerprint.
    key: str
    automorphisms: int


@dataclass(frozen=True)
class AutomorphismGroup:
    """The maps that take a code to itself, signs ignored. `automorphisms` returns one.

    Args:
        size: The number of such maps.
        generators: Maps that generate the group. The trivial group has none.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> automorphisms(StabilizerCode(["Z"]))
        <AutomorphismGroup: size 2, generators: 1>
    """

    size: int
    generators: tuple[Equivalence, ...]

    def __repr__(self) -> str:
        size, count = short_number(self.size), len(self.generators)
        return f"<AutomorphismGroup: size {size}, generators: {count}>"

    def to_json(self) -> dict[str, object]:
        """Return what `qtgraph symmetry --json` prints."""
        return {"size": self.size, "generators": [found.to_json() for found in self.generators]}


def short_number(size: int) -> str:
    """Python refuses to print an integer of thousands of digits."""
    return f"{size:,}" if size < 10**30 else f"about {Decimal(size):.2e}"


def point_colours(n: int, permutations_only: bool) -> list[int]:
    """Give X, Z and Y different colours if maps must not exchange them."""
    return ([0, 1, 2] if permutations_only else [0, 0, 0]) * n


def _canonical_rows(code: Code, permutations_only: bool) -> tuple[Sequence[int], int]:
    n, colours = code.n, point_colours(code.n, permutations_only)
    if n <= MOST_QUBITS:
        rows, _, _, size = label_small(n, code.gauge_rows, colours)
        return rows, size
    labelling = label_group(n, code.rows, colours, Budget())
    return gf2.rref(move_words(code.rows, n, labelling.image)), labelling.size


def code_class(code: Code) -> CodeClass:
    """Return the key of a code's class and its number of automorphisms, or raise TooLargeError."""
    rows, size = _canonical_rows(code, False)
    return CodeClass(class_key(code.n, rows), size)


def class_key(n: int, canonical_rows: Sequence[int]) -> str:
    text = ",".join([str(n), *(pauli.spell(row, n) for row in canonical_rows)])
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def canonical_form(code: AnyCode, *, permutations_only: bool = False) -> AnyCode:
    """Return the one member of a code's class that stands for all of them.

    Two codes are equivalent just when their canonical forms are equal.

    Args:
        code: A stabilizer or subsystem code.
        permutations_only: Allow only permutations of the qubits, and no local Cliffords.

    Returns:
        A code of the same type and name, with its generators in reduced echelon form.

    Raises:
        InputError: If `code` is not a code.
        TooLargeError: If the code's light checks cannot all be listed within the limits.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> first, second = StabilizerCode(["ZZI", "IZZ"]), StabilizerCode(["XIY", "XZI"])
        >>> canonical_form(first) == canonical_form(second)
        True
    """
    rows, _ = _canonical_rows(require_code(code), permutations_only)
    return code.from_rows(code.n, rows, code.name)


def automorphisms(code: Code, *, permutations_only: bool = False) -> AutomorphismGroup:
    """Find the qubit permutations with local Cliffords that take a code to itself.

    Signs are ignored. For a subsystem code, the maps keep the gauge group.

    Args:
        code: A stabilizer or subsystem code.
        permutations_only: Allow only permutations of the qubits, and no local Cliffords.

    Returns:
        The group's exact `size`, and `generators` that were each checked on the code.

    Raises:
        InputError: If `code` is not a code.
        TooLargeError: If the code's light checks cannot all be listed within the limits.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> code = StabilizerCode(["XXXX", "ZZZZ"])
        >>> automorphisms(code).size, automorphisms(code, permutations_only=True).size
        (144, 24)
    """
    return automorphisms_within(require_code(code), permutations_only, Budget())


def automorphisms_within(code: Code, permutations_only: bool, budget: Budget) -> AutomorphismGroup:
    n = code.n
    labelling = label_group(n, code.rows, point_colours(n, permutations_only), budget)
    size = n * len(labelling.generators)
    spend(budget, Cost(100 * size, 3000 * size), "The code's symmetries have too many generators")
    group = gf2.Basis(code.gauge_rows)
    if not all(preserves(found, code.rows, n, group) for found in labelling.generators):
        raise AssertionError("A symmetry failed its check. Please report this code as a bug.")
    generators = (Equivalence._from_points(n, found) for found in labelling.generators)
    return AutomorphismGroup(labelling.size, tuple(generators))
