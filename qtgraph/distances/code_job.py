"""A code as a job for the scheduler, and the short cut for a code whose enumerators are known."""

from collections.abc import Sequence
from functools import reduce
from itertools import chain, combinations, product
from operator import xor

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.problem import Problem
from qtgraph.distances.enumerators import least_excess
from qtgraph.distances.method import Bounds, Job, NoLogicalError
from qtgraph.errors import InputError
from qtgraph.search.prepared import Prepared

#: Up to this length, enumerators and trying letters are quicker than setting up a search.
LONGEST_TINY = 16
_HEAVIEST_TRIED = 4


def code_job(prepared: Prepared) -> Job:
    """Set up the search of a quantum or classical code. Its distance is the least of its parts'."""
    code = prepared.subject
    assert isinstance(code, Code | ClassicalCode)
    parts = {part.problem: part for part in prepared.parts if part.problem.joint.coset_rows}
    if not parts:
        if isinstance(code, Code):
            noun = "logical operator" if code.k else "stabilizer"
            raise NoLogicalError(f"No {noun} is made of {prepared.name} alone.")
        cause = f"flips {prepared.name or 'a logical'}" if code.has_logicals else "is other than 0"
        raise NoLogicalError(f"No word that satisfies the checks {cause}.")

    def spell(problem: Problem, word: int) -> str:
        """Write a word in the given letters, and check it against the given generators."""
        word = parts[problem].lift(word)
        if not _is_logical(code, word):
            raise AssertionError("A search returned a word that is not a logical operator.")
        return pauli.spell(word, code.n, pauli.PAULI if isinstance(code, Code) else "01")

    words = [min(problem.joint.coset_rows, key=problem.weight) for problem in parts]
    return Job(list(parts.values()), words, spell)


def _is_logical(code: Code | ClassicalCode, word: int) -> bool:
    def flips(rows: Sequence[int], word: int) -> bool:
        return any((row & word).bit_count() & 1 for row in rows)

    if isinstance(code, ClassicalCode):
        return not flips(code.rows, word) and flips(code.logical_rows, word)
    # In a reduced echelon form, the rows whose pivots a word has are those that could sum to it.
    rest = reduce(xor, (row for row in code.gauge_rows if code.k and row & -row & word), word)
    return bool(rest) and not flips(code.check_rows, pauli.swap_xz(word, code.n))


def offer_witness(prepared: Prepared, witness: str, searched: Sequence[Bounds]) -> None:
    """Check a witness, and give it to the search. Each half of a CSS code gets its part of it."""
    code = prepared.subject
    assert isinstance(code, Code | ClassicalCode)
    word = pauli.parse(witness, pauli.PAULI if isinstance(code, Code) else "01")
    if len(witness) != code.n or not _is_logical(code, word):
        raise InputError(f"The witness {pauli.shorten(witness)} is not a logical operator.")
    for bounds in searched:
        if bounds.problem.is_logical(part := bounds.prepared.part_of(word)):
            bounds.offer(part)


def enumerated_distance(code: Code, enumerators: Sequence[Sequence[int]]) -> int:
    """Return the distance of a stabilizer code from A and B, or a lower bound if they are cut."""
    stabilizer, normalizer = enumerators
    return least_excess(normalizer, stabilizer if code.k else (1,) + (0,) * code.n)


def tiny_witness(code: Code, weight: int) -> str | None:
    """Return a logical operator of the least weight, which is known, if it is small.

    All but one letter are tried, and the last one is looked up by its syndrome.
    """
    if weight > _HEAVIEST_TRIED:
        return None
    n, harmless = code.n, gf2.Basis(code.gauge_rows if code.k else ())
    columns = gf2.transpose(code.stabilizer_rows, 2 * n)
    qubits = [
        ((z, 1 << bit), (x, 2 << bit), (x ^ z, 3 << bit))
        for bit, x, z in zip(range(0, 2 * n, 2), columns[::2], columns[1::2], strict=True)
    ]
    by_syndrome: dict[int, list[int]] = {}
    for syndrome, letter in chain.from_iterable(qubits):
        by_syndrome.setdefault(syndrome, []).append(letter)
    for chosen in combinations(qubits, weight - 1):
        for letters in product(*chosen):
            total = word = 0
            for syndrome, letter in letters:
                total, word = total ^ syndrome, word | letter
            for last in by_syndrome.get(total, ()):
                if word ^ last not in harmless and pauli.weight(word ^ last, n) == weight:
                    return pauli.spell(word ^ last, n)
    return None
