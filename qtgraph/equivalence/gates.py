"""Maps as gates, under Stim's names: on the qubits with signs, on the logical qubits without."""

import heapq
from functools import cache
from typing import TYPE_CHECKING

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.errors import InputError

if TYPE_CHECKING:
    from qtgraph.equivalence.maps import Equivalence

#: For the images of X, Y and Z: the gate, and the letter whose image has a minus sign.
_GATES = {
    "ZYX": ("H", "Y"),
    "YXZ": ("S", "Y"),
    "XZY": ("SQRT_X", "Z"),
    "YZX": ("C_XYZ", ""),
    "ZXY": ("C_ZYX", ""),
}
#: The images of X0, Z0, X1 and Z1.
_TWO_QUBIT_GATES = {
    "SWAP 0 1": "IX IZ XI ZI",
    "CX 0 1": "XX ZI IX ZZ",
    "CX 1 0": "XI ZZ XX IZ",
    "CZ 0 1": "XZ ZI ZX IZ",
    "XCX 0 1": "XI ZX IX XZ",
}


def circuit_text(found: "Equivalence", code: Code) -> str:
    """Write an automorphism as one-qubit gates, swaps, and the Paulis that repair the signs."""
    n, moved = code.n, found.apply(code)
    if moved.gauge_rows != code.gauge_rows:
        raise InputError("The map does not take this code to itself.")
    lines = [
        [gate, *(q for q in range(n) if found.letters[q] == key)]
        for key, (gate, _) in _GATES.items()
    ]
    swaps, image = list[object](["SWAP"]), list(found.permutation)
    for qubit in range(n):
        while (target := image[qubit]) != qubit:
            swaps += qubit, target
            image[qubit], image[target] = image[target], target
    negated = [_GATES.get(letters, ("", ""))[1] for letters in found.letters]
    signs = _Signs(n, code.check_rows)
    wrong = [
        signs.of(row) ^ signs.of(after) ^ sum(map(str.__eq__, pauli.spell(row, n), negated)) & 1
        for row, after in zip(
            code.check_rows, found.apply(Code.from_rows(n, code.check_rows)).rows, strict=True
        )
    ]
    # The Pauli that flips these signs before the map, moved to its end.
    repair = found.apply(code.coset_representative(wrong))
    lines += [swaps, *([letter, *(q for q in range(n) if repair[q] == letter)] for letter in "XYZ")]
    # Stim takes the number of qubits from the last one that a circuit names.
    lines += [["I", n - 1]] * all(n - 1 not in line for line in lines)
    return "".join(" ".join(map(str, line)) + "\n" for line in lines if len(line) > 1)


class _Signs:
    """The sign of each stabilizer, if every generator that is independent of earlier ones has +."""

    def __init__(self, n: int, rows: tuple[int, ...]) -> None:
        self._mask = pauli.x_mask(n)
        #: By its first bit: a stabilizer, as a word and the power of i before its X's and Z's.
        self._pivots: dict[int, tuple[int, int]] = {}
        for row in rows:
            word, power = self._reduce(row)
            if word:
                self._pivots[gf2.lowest_bit(word)] = word, power

    def _reduce(self, word: int) -> tuple[int, int]:
        power = (word & word >> 1 & self._mask).bit_count()
        while pivot := self._pivots.get(gf2.lowest_bit(word)):
            power += pivot[1] + 2 * (word >> 1 & pivot[0] & self._mask).bit_count()
            word ^= pivot[0]
        return word, power % 4

    def of(self, word: int) -> int:
        """Return 0 for + and 1 for -."""
        return self._reduce(word)[1] // 2


@cache
def gate_names(k: int) -> dict[tuple[int, ...], str]:
    """Name each Clifford gate on k = 1 or 2 qubits, by the images of X0, Z0, X1 and Z1.

    A name is a circuit with the fewest two-qubit gates, and then the fewest gates, up to Paulis.

    >>> gate_names(1)[2, 1], len(gate_names(2))
    ('H', 720)
    """
    identity = tuple(1 << bit for bit in range(2 * k))
    steps = [
        (10, name, [*map(pauli.parse, images.split())])
        for name, images in _TWO_QUBIT_GATES.items()
        if k == 2
    ]
    for qubit in range(k):
        for letters, (gate, _) in _GATES.items():
            images = list(identity)
            images[2 * qubit : 2 * qubit + 2] = (pauli.parse("I" * qubit + a) for a in letters[::2])
            steps.append((1, gate + f" {qubit}" * (k > 1), images))
    names: dict[tuple[int, ...], str] = {}
    queue: list[tuple[int, list[str], tuple[int, ...]]] = [(0, [], identity)]
    while queue:
        price, gates, rows = heapq.heappop(queue)
        if rows not in names:
            names[rows] = ", ".join(gates) or "identity"
            for more, name, images in steps:
                after = tuple(gf2.combine(images, row) for row in rows)
                heapq.heappush(queue, (price + more, [*gates, name], after))
    return names
