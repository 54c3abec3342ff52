"""What the automorphisms of a code do to its logical qubits."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import as_words, unpack
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.foreign import read_word
from qtgraph.equivalence.canonical import AutomorphismGroup, automorphisms_within, short_number
from qtgraph.equivalence.essential_words import spend
from qtgraph.equivalence.gates import gate_names
from qtgraph.equivalence.stabilizer_chain import action_size
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Budget, Cost

Matrix = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, repr=False)
class LogicalAction(AutomorphismGroup):
    """A code's automorphisms, and their gates on the logical qubits. Signs are ignored.

    Args:
        size: The number of automorphisms.
        generators: Maps that generate them.
        logical_size: The number of different logical gates that they give, up to Paulis.
        logical_operators: X of each logical qubit, and then Z of each.
        matrices: For each generator, a 2k x 2k matrix over GF(2). Row i is the image of operator i.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> logical_action(StabilizerCode(["XXXX", "ZZZZ"]))
        <LogicalAction: 144 automorphisms act as 36 logical gates, k = 2>
    """

    logical_size: int
    logical_operators: tuple[str, ...]
    matrices: tuple[Matrix, ...]

    def __repr__(self) -> str:
        size, gates = short_number(self.size), short_number(self.logical_size)
        k = len(self.logical_operators) // 2
        return f"<LogicalAction: {size} automorphisms act as {gates} logical gates, k = {k}>"

    @property
    def gates(self) -> tuple[str, ...] | None:
        """For k = 1 or 2, each generator's logical gate up to Paulis, as Stim's gates in turn."""
        if (k := len(self.logical_operators) // 2) not in (1, 2):
            return None
        order = [qubit + part * k for qubit in range(k) for part in (0, 1)]
        return tuple(
            gate_names(k)[tuple(sum(m[i][j] << bit for bit, j in enumerate(order)) for i in order)]
            for m in self.matrices
        )

    def to_json(self) -> dict[str, object]:
        """Return what `qtgraph symmetry --logical --json` prints."""
        gates = self.gates or [None] * len(self.generators)
        generators = [
            {**found.to_json(), "logical": [*map(list, matrix)], "gate": gate}
            for found, matrix, gate in zip(self.generators, self.matrices, gates, strict=True)
        ]
        logical = {
            "logical_size": self.logical_size,
            "logical_operators": [*self.logical_operators],
        }
        return {"size": self.size, **logical, "generators": generators}


def logical_action(
    code: Code,
    *,
    permutations_only: bool = False,
    logical_operators: Iterable[str | tuple[str, str]] | None = None,
) -> LogicalAction:
    """Find a code's automorphisms, and the logical gates that they give.

    Args:
        code: A stabilizer or subsystem code.
        permutations_only: Allow only permutations of the qubits, and no local Cliffords.
        logical_operators: The basis to use: X of each logical qubit and then Z of each, or the
            pairs (X, Z). The default is `code.logical_operators`.

    Returns:
        The automorphism group, each generator's matrix, and the exact number of logical gates.

    Raises:
        InputError: If `code` is not a quantum code, or the operators are no logical basis.
        TooLargeError: If the group cannot be found or measured within the limits.

    Examples:
        >>> import qtgraph as qt
        >>> logical_action(qt.load("steane")).logical_size
        6
    """
    n, k, budget = require_code(code).n, code.k, Budget()
    given = None if logical_operators is None else _read_basis(code, logical_operators)
    group = automorphisms_within(code, permutations_only, budget)
    count = len(group.generators)
    cost = Cost(100 * count * k**2, 1000 * count * k * (k + n // 10))
    spend(
        budget, cost, f"The matrices of {count:,} generators on {k:,} logical qubits are too large"
    )
    basis = [*code.logical_rows[::2], *code.logical_rows[1::2]] if given is None else given
    # An operator holds X of a logical qubit just if it anticommutes with Z of that qubit.
    by_bit = gf2.transpose([pauli.swap_xz(word, n) for word in basis[k:] + basis[:k]], 2 * n)
    classes = [c for x, z in zip(by_bit[::2], by_bit[1::2], strict=True) for c in (x, z, x ^ z)]
    operators, matrices = Code.from_rows(n, basis), []
    for found in group.generators:
        rows = [gf2.combine(by_bit, word) for word in found.apply(operators).rows]
        matrices.append(tuple(map(tuple, unpack(as_words(rows, 2 * k), 2 * k).tolist())))
    maps = [np.array(found._points) for found in group.generators]
    size = action_size(maps, group.size, _light_basis(code), classes, budget)
    return LogicalAction(group.size, group.generators, size, operators.generators, tuple(matrices))


def _light_basis(code: Code) -> list[list[int]]:
    """Return the letters of a basis of the logical operators that has few of them, fewest first."""
    pivots = [row & -row for row in code.stabilizer_rows]
    duals = [pauli.swap_xz(row, code.n) for row in code.gauge_rows]
    return sorted(map(pauli.letters_of, gf2.nullspace(pivots + duals, 2 * code.n)), key=len)


def _read_basis(code: Code, operators: Iterable[str | Sequence[str]]) -> list[int]:
    """Check that some operators are X of each logical qubit, and then Z of each."""
    n, k = code.n, code.k
    items = operators.replace(",", " ").split() if isinstance(operators, str) else [*operators]
    if all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        items = [*chain(*zip(*items, strict=True))]
    if len(items) != 2 * k:
        raise InputError(
            f"The code has k = {k}, so it needs {2 * k} logical operators, not {len(items)}. "
            "Give X of each logical qubit, and then Z of each."
        )
    names = [f"{letter}{qubit}" for letter in "XZ" for qubit in range(k)]
    words = [read_word(item, f"logical {name}") for item, name in zip(items, names, strict=True)]
    for name, word in zip(names, words, strict=True):
        if len(word) != n:
            raise InputError(f"Logical {name} has {len(word)} letters; the code has {n} qubits.")
    basis = [*map(pauli.parse, words)]
    columns = gf2.transpose([pauli.swap_xz(row, n) for row in (*basis, *code.rows)], 2 * n)
    for index, row in enumerate(basis):
        partner = (index + k) % (2 * k)
        if wrong := gf2.combine(columns, row) ^ 1 << partner:
            other = wrong.bit_length() - 1
            what = names[other] if other < 2 * k else f"generator {other - 2 * k + 1} of the code"
            rule = "anticommute" if other == partner else "commute"
            raise InputError(
                f"Logical {names[index]} ({pauli.shorten(words[index])}) must {rule} with {what}, "
                "but does not. The order is X of each logical qubit, and then Z of each."
            )
    return basis
