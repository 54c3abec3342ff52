"""A permutation of the qubits together with a local Clifford operation on each, signs ignored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar, overload

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.foreign import read_word
from qtgraph.errors import InputError

if TYPE_CHECKING:
    import stim

AnyCode = TypeVar("AnyCode", bound=Code)

#: The images of those points that a map moves. Points 3q, 3q + 1, 3q + 2 are X, Z, Y on qubit q.
PointMap = Mapping[int, int]


class Labelling(NamedTuple):
    """The map to a group's canonical form, and the group's automorphisms."""

    #: The points that become X, Z and Y of qubit 0 of the canonical form, then of qubit 1, ...
    order: list[int]
    size: int
    generators: list[PointMap]

    @property
    def image(self) -> PointMap:
        return {point: place for place, point in enumerate(self.order)}


def dual_rows(n: int, rows: Sequence[int]) -> list[int]:
    """Return a basis of the words that commute with all these."""
    return gf2.nullspace([pauli.swap_xz(row, n) for row in rows], 2 * n)


def move_words(words: Sequence[int], n: int, image: PointMap) -> list[int]:
    """Apply a map to words."""
    columns = gf2.transpose(words, 2 * n)
    moved = columns.copy()
    for point in image:
        moved[point // 3 * 2] = moved[point // 3 * 2 + 1] = 0
    for qubit in {point // 3 for point in image}:
        for part in (0, 1):
            point = 3 * qubit + part
            target, letter = divmod(image.get(point, point), 3)
            if letter != 1:
                moved[2 * target] ^= columns[2 * qubit + part]
            if letter != 0:
                moved[2 * target + 1] ^= columns[2 * qubit + part]
    return gf2.transpose(moved, len(words))


def preserves(image: PointMap, rows: Sequence[int], n: int, group: gf2.Basis) -> bool:
    """Whether a map takes the group with these rows to itself."""
    mask = sum(3 << 2 * qubit for qubit in {point // 3 for point in image})
    touched = [row for row in rows if row & mask]
    if len(image) > 24:
        return all(word in group for word in move_words(touched, n, image))
    # Only the change is reduced, which is short for a map that moves few qubits.
    parts = {row & mask for row in touched}
    changes = (
        part ^ pauli.word_of(image.get(point, point) for point in pauli.letters_of(part))
        for part in parts
    )
    return all(change in group for change in changes)


@dataclass(frozen=True)
class Equivalence:
    """A permutation of the qubits, with a permutation of X, Y and Z on each qubit.

    Args:
        permutation: Qubit i goes to qubit `permutation[i]`.
        letters: For qubit i, the images of X, Y and Z. "XYZ" changes nothing, and "ZYX" is the
            Hadamard gate.

    Raises:
        InputError: If these do not describe such a map.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> Equivalence((1, 0), ("ZYX", "XYZ")).apply(StabilizerCode(["XY"])).generators
        ('YZ',)
    """

    permutation: tuple[int, ...]
    letters: tuple[str, ...]

    def __post_init__(self) -> None:
        n = len(self.letters)
        if sorted(self.permutation) != list(range(n)):
            raise InputError(f"The permutation must hold each of 0 to {n - 1} once.")
        if any(sorted(letters) != ["X", "Y", "Z"] for letters in set(self.letters)):
            raise InputError("Each entry of `letters` must hold X, Y and Z once, as in 'ZYX'.")

    @classmethod
    def _from_points(cls, n: int, image: PointMap) -> Self:
        points = [image.get(point, point) for point in range(3 * n)]
        names = ["XZY"[point % 3] for point in points]
        letters = map("".join, zip(names[::3], names[2::3], names[1::3], strict=True))
        return cls(tuple(point // 3 for point in points[::3]), tuple(letters))

    @property
    def _points(self) -> list[int]:
        """The image of each point."""
        pairs = zip(self.permutation, self.letters, strict=True)
        return [
            3 * qubit + "XZY".index(letters[at]) for qubit, letters in pairs for at in (0, 2, 1)
        ]

    def _require_length(self, n: int, what: str) -> None:
        if n != len(self.letters):
            raise InputError(f"The map acts on {len(self.letters)} qubits, but {what} has {n}.")

    @overload
    def apply(self, code: AnyCode) -> AnyCode: ...
    @overload
    def apply(self, code: "str | stim.PauliString") -> str: ...
    def apply(self, code: "Code | str | stim.PauliString") -> Code | str:
        """Apply the map to a Pauli operator, or to each generator of a code.

        Args:
            code: A stabilizer or subsystem code, a Pauli word or a stim.PauliString.

        Returns:
            A code of the same type and name, or a Pauli word without a sign.

        Raises:
            InputError: If the argument has another number of qubits.

        Examples:
            >>> Equivalence((1, 0), ("YZX", "XYZ")).apply("ZY")
            'YX'
        """
        if not isinstance(code, Code | ClassicalCode):
            word = read_word(code, "operator")
            self._require_length(len(word), "the operator")
            return self.apply(Code.from_rows(len(word), [pauli.parse(word)])).generators[0]
        code = require_code(code)
        self._require_length(code.n, "the code")
        image = dict(enumerate(self._points))
        return code.from_rows(code.n, move_words(code.rows, code.n, image), code.name)

    def then(self, other: "Equivalence") -> Self:
        """Return the map that applies this one, and then the other.

        >>> Equivalence((0,), ("ZYX",)).then(Equivalence((0,), ("YXZ",))).letters
        ('ZXY',)
        """
        self._require_length(len(other.letters), "the other")
        later = other._points
        return self._from_points(len(self.letters), dict(enumerate(later[p] for p in self._points)))

    def inverse(self) -> Self:
        """Return the map that undoes this one."""
        image = {target: point for point, target in enumerate(self._points)}
        return self._from_points(len(self.letters), image)

    def circuit(self, code: Code) -> str:
        """Write an automorphism as a Stim circuit of one-qubit gates and swaps.

        Args:
            code: A code that the map takes to itself.

        Returns:
            The text of the circuit. It ends with the Pauli gates that keep the code space, in which
            each stabilizer has the value +1 unless it is a product of earlier ones.

        Raises:
            InputError: If the map does not take the code to itself.

        Examples:
            >>> from qtgraph.codes.stabilizer import StabilizerCode
            >>> print(Equivalence((1, 0), ("ZYX", "XYZ")).circuit(StabilizerCode(["YY"])), end="")
            H 0
            SWAP 0 1
            Z 1
        """
        from qtgraph.equivalence.gates import circuit_text

        return circuit_text(self, require_code(code))

    def to_json(self) -> dict[str, object]:
        """Return `permutation` and `letters` as lists, as the commands print them."""
        return {"permutation": list(self.permutation), "letters": list(self.letters)}
