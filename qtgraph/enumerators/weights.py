"""Exact weight enumerators."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code, Syndrome
from qtgraph.enumerators.binary import groups_of
from qtgraph.enumerators.groups import Groups
from qtgraph.enumerators.transforms import macwilliams as macwilliams
from qtgraph.enumerators.transforms import unitary
from qtgraph.runtime.notebook import latex_counts
from qtgraph.runtime.output import File
from qtgraph.search.prepared import CodeOrModel

if TYPE_CHECKING:
    import sympy

_MOST_TERMS_SHOWN = 12


@dataclass(frozen=True)
class Enumerator:
    """How many words of a group or coset have each weight.

    Args:
        counts: The counts from weight 0, up to n or to the maximum weight that was asked for.
        size: The number of words of any weight.

    Examples:
        >>> found = Enumerator((1, 0, 3), 4)
        >>> found.poly.as_expr(), found.normalized[2]
        (3*z**2 + 1, Fraction(3, 4))
        >>> found, Enumerator((1, 0), 4)
        (<Enumerator 1 + 3 z^2>, <Enumerator 1 + O(z^2), cut at weight 1>)
    """

    counts: tuple[int, ...]
    size: int

    @property
    def whole(self) -> bool:
        """Whether every word is counted. If not, the counts were cut at a maximum weight."""
        return sum(self.counts) == self.size

    def __repr__(self) -> str:
        terms = [
            f"{Decimal(count)}" + f" z^{weight}" * bool(weight)
            for weight, count in enumerate(self.counts)
            if count
        ]
        if len(terms) > _MOST_TERMS_SHOWN:
            terms[_MOST_TERMS_SHOWN - 2 : -1] = ["..."]
        if not self.whole:
            terms.append(f"O(z^{len(self.counts)}), cut at weight {len(self.counts) - 1}")
        return f"<Enumerator {' + '.join(terms) or 0}>"

    @property
    def poly(self) -> "sympy.Poly":
        """The counts as a polynomial in z."""
        import sympy

        return sympy.Poly(self.counts[::-1], sympy.Symbol("z"), domain=sympy.ZZ)

    @property
    def normalized(self) -> tuple[Fraction, ...]:
        """The counts divided by the size: for S and N, the Shor-Laflamme distributions."""
        return tuple(Fraction(count, self.size or 1) for count in self.counts)

    def _repr_latex_(self) -> str:
        return latex_counts(self.counts, whole=self.whole)


def weight_enumerator(
    code: CodeOrModel,
    of: str | None = None,
    *,
    max_weight: int | None = None,
    scheduler: str | None = None,
    checkpoint: File | None = None,
) -> Enumerator:
    """Count by weight the words of one of a code's groups, or a model's sets of faults.

    Args:
        code: A stabilizer, subsystem or classical code, or a Stim circuit or model.
        of: For a quantum code, "stabilizer" (A, the default), "normalizer" (B) or "gauge". A CSS
            code also has "x" and "z", the stabilizers with only that letter, and "normalizer-x"
            and "normalizer-z". For a classical code, "code" (the default) or "dual". For a model,
            "undetected" (the default). "logical" and "harmless" split those defaults into the
            words that flip a logical or an observable, and the rest.
        max_weight: Count only up to this weight. That reaches codes whose trellis is too wide.
        scheduler: The address of a Dask scheduler, whose workers share a whole count.
        checkpoint: A file that keeps a whole count. If it exists, the count goes on from there.

    Returns:
        The exact counts, from weight 0.

    Raises:
        InputError: The code has no such group, `max_weight` is negative, or the checkpoint
            belongs to another code.
        TooLargeError: No method fits the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> weight_enumerator(StabilizerCode(["XXXX", "ZZZZ"]), of="normalizer").counts
        (1, 0, 18, 24, 21)

    References:
        P. Shor and R. Laflamme, "Quantum analog of the MacWilliams identities for classical coding
        theory", Physical Review Letters 78 (1997).
    """
    groups = groups_of(code, max_weight, scheduler, checkpoint)
    return group_enumerator(groups, groups.names[0] if of is None else of)


def group_enumerator(groups: Groups, of: str) -> Enumerator:
    return Enumerator(groups.by_weight(of), groups.size(of))


def weight_enumerators(
    code: CodeOrModel, *, max_weight: int | None = None
) -> tuple[Enumerator, Enumerator]:
    """Return A and B, for little more than the price of one."""
    groups = Groups(code, max_weight)
    stabilizer = group_enumerator(groups, "stabilizer")
    if groups.weight < (n := groups.code.n):
        return stabilizer, group_enumerator(groups, "normalizer")
    return stabilizer, Enumerator(macwilliams(stabilizer.counts), 4**n // stabilizer.size)


def first_terms(code: CodeOrModel, nanoseconds: int = 2 * 10**9) -> tuple[Enumerator, Enumerator]:
    """Return A and B up to the greatest weight that this much work on one core allows.

    The work is counted and not timed, so the result depends only on the code and the limits.
    Nothing is refused: with no room at all, the counts end at weight 0 or 1.
    """
    from qtgraph.enumerators.low_weight import furthest

    groups = Groups(code)
    jobs = [groups.job(groups.joint(of), of) for of in ("stabilizer", "normalizer")]
    weight, found = furthest(jobs, nanoseconds, groups.code.n)
    stabilizer, normalizer = (
        Enumerator((*counts[0], *[0] * weight)[: weight + 1], 1 << len(job.joint.rows))
        for job, counts in zip(jobs, found, strict=True)
    )
    return stabilizer, normalizer


def coset_enumerators(
    code: Code | ClassicalCode,
    syndrome: Syndrome | None = None,
    *,
    max_weight: int | None = None,
    scheduler: str | None = None,
    checkpoint: File | None = None,
) -> dict[str, Enumerator]:
    """Count by weight the words of each logical coset that has a given syndrome.

    Args:
        code: A stabilizer, subsystem or classical code.
        syndrome: A bit for each stabilizer generator or check, as text or a sequence. All 0 by
            default.
        max_weight: Count only up to this weight. If k is above 7, the cosets that have no word so
            light are left out.
        scheduler: As for `weight_enumerator`.
        checkpoint: As for `weight_enumerator`.

    Returns:
        A dictionary from a representative of each coset to the coset's enumerator.

    Raises:
        InputError: No error has this syndrome, or `max_weight` is negative.
        TooLargeError: No method fits the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> cosets = coset_enumerators(StabilizerCode(["ZZ"]))
        >>> {word: found.counts for word, found in cosets.items()}
        {'II': (1, 0, 1), 'XX': (0, 0, 2), 'IZ': (0, 2, 0), 'XY': (0, 0, 2)}
    """
    groups = groups_of(code, max_weight, scheduler, checkpoint)
    code = groups.with_cosets
    cosets = groups.by_coset(0 if syndrome is None else code.error_with(syndrome))
    size = 1 << len(code.joint("multigoal").subgroup_rows)
    return {word: Enumerator(counts, size) for word, counts in cosets.items()}


def complete_enumerator(
    code: Code,
    of: str = "stabilizer",
    *,
    max_weight: int | None = None,
    scheduler: str | None = None,
    checkpoint: File | None = None,
) -> dict[tuple[int, int, int], int]:
    """Count the words of one of a code's groups by their numbers of X, Y and Z.

    Args:
        code: A stabilizer or subsystem code.
        of: The group, as for `weight_enumerator`.
        max_weight: Count only up to this weight.
        scheduler: As for `weight_enumerator`.
        checkpoint: As for `weight_enumerator`.

    Returns:
        A dictionary from each (number of X, of Y, of Z) that occurs to its number of words.

    Raises:
        InputError: The code has no such group, or `max_weight` is negative.
        TooLargeError: No method fits the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> complete_enumerator(StabilizerCode(["XXI", "ZZZ"]))
        {(0, 0, 0): 1, (2, 0, 0): 1, (0, 0, 3): 1, (0, 2, 1): 1}
    """
    return Groups(code, max_weight, scheduler, checkpoint).by_letters(of)


def shadow_enumerator(code: Code, *, max_weight: int | None = None) -> Enumerator:
    """Count the words of a code's shadow by weight.

    The shadow is the Pauli operators that commute with each stabilizer of even weight and
    anticommute with each of odd weight. If all stabilizers have even weight, it is the normalizer.

    Args:
        code: A stabilizer or subsystem code.
        max_weight: Count only up to this weight.

    Returns:
        The exact counts, from weight 0.

    Raises:
        InputError: `max_weight` is negative.
        TooLargeError: No method fits the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> shadow_enumerator(StabilizerCode(["ZZZ"])).counts
        (0, 6, 12, 14)

    References:
        E. M. Rains, "Quantum shadow enumerators", IEEE Transactions on Information Theory 45
        (1999).
    """
    return Enumerator(Groups(code, max_weight).shadow(), 4**code.n >> len(code.stabilizer_rows))


def unitary_enumerator(code: Code, *, max_weight: int | None = None) -> tuple[Fraction, ...]:
    """Return Rains's unitary enumerator of the state P / tr P, where P projects on the code.

    Args:
        code: A stabilizer or subsystem code.
        max_weight: Give only the entries up to this one.

    Returns:
        For each j from 0, the purities of the state on all sets of j qubits, summed.

    Raises:
        InputError: `max_weight` is negative.
        TooLargeError: No method fits the limits on memory and time.

    Examples:
        >>> from qtgraph.codes.stabilizer import StabilizerCode
        >>> [str(value) for value in unitary_enumerator(StabilizerCode(["XXXX", "ZZZZ"]))]
        ['1', '2', '3/2', '1/2', '1/4']

    References:
        E. M. Rains, "Quantum weight enumerators", IEEE Transactions on Information Theory 44
        (1998).
    """
    return unitary(Groups(code, max_weight).by_weight("stabilizer"), code.n)
