"""A code as a job for the scheduler, and the short cut for a code whose enumerators are known."""

from collections.abc import Sequence
from itertools import chain, combinations, product

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.codes.problem import Problem, code_problems
from qtgraph.distances.enumerators import least_excess
from qtgraph.distances.method import Bounds, Job
from qtgraph.errors import InputError
from qtgraph.search.css_split import css_letters

#: Up to this length, enumerators and trying letters are quicker than setting up a search.
LONGEST_TINY = 16
_HEAVIEST_TRIED = 4


class CodeJob:
    """A code's job. A CSS code has two binary problems, also if its letters are renamed.

    The XZZX code is such a code. Renaming the letters of each qubit changes no weight.
    """

    def __init__(self, code: Code) -> None:
        self._given = self._code = code
        # The letters of the given code that act as X and as Z, as two words.
        self._xs, self._zs = pauli.x_mask(code.n), pauli.x_mask(code.n) << 1
        problems = code_problems(code)
        if not code.is_css and (letters := css_letters(problems[0])):
            xs, zs = map(problems[0].word_of, letters)
            renamed = code.from_rows(code.n, (_renamed(row, xs, zs, code.n) for row in code.rows))
            if renamed.is_css:
                self._code, self._xs, self._zs, problems = renamed, xs, zs, code_problems(renamed)
        words = [min(problem.joint.coset_rows, key=problem.weight) for problem in problems]
        self.job = Job(problems, words, self._spell)

    @property
    def name(self) -> str:
        """A text that another job has only if its problems are the same joint codes."""
        return f"{self._given.fingerprint} {self._xs:x} {self._zs:x}"

    def offer(self, witness: str, halves: Sequence[Bounds]) -> None:
        """Give a Pauli operator to the code's problem, or its two parts to the two problems."""
        n = self._code.n
        word = _renamed(pauli.parse(witness), self._xs, self._zs, n)
        parts = dict(zip(("IX", "IZ"), pauli.split(word, n), strict=True))
        words = [parts.get(bounds.problem.alphabet, word) for bounds in halves]
        classes = [half.problem.class_of(part) for half, part in zip(halves, words, strict=True)]
        if len(witness) != n or None in classes or not any(classes):
            raise InputError(f"The witness {pauli.shorten(witness)} is not a logical operator.")
        for bounds, part, found in zip(halves, words, classes, strict=True):
            if found:
                bounds.offer(part)

    def _spell(self, problem: Problem, word: int) -> str:
        """Write a word in the given letters, and check it against the given generators."""
        code, mask = self._given, pauli.x_mask(problem.n)
        word = problem.as_pauli(word)
        word = 3 * (word & mask) & self._xs ^ 3 * (word >> 1 & mask) & self._zs
        dual = pauli.swap_xz(word, code.n)
        harmless = gf2.Basis(code.gauge_rows if code.k else ())
        if word in harmless or any((row & dual).bit_count() & 1 for row in code.check_rows):
            raise AssertionError("A search returned a word that is not a logical operator.")
        return pauli.spell(word, code.n)


def _renamed(word: int, xs: int, zs: int, n: int) -> int:
    """A letter has an X part if it anticommutes with the new Z, and a Z part if with the new X."""
    x, z = (word & pauli.swap_xz(letters, n) for letters in (zs, xs))
    mask = pauli.x_mask(n)
    return (x ^ x >> 1) & mask | ((z ^ z >> 1) & mask) << 1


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
