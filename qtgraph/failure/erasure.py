"""Failure under erasure, where the decoder knows which qubits are lost.

If the erased set holds r independent logical operators, the decoder guesses among 2^r cosets that
are equally likely. So it fails with probability 1 - 2^-r.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq, fmpq_poly

from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.algebra.scalars import is_symbolic, probability, write_scalar
from qtgraph.enumerators.logicals import list_logicals, logical_trials
from qtgraph.failure.confusions import least_weight
from qtgraph.failure.noise_family import START, NoiseFamily
from qtgraph.failure.parts import Part, split
from qtgraph.failure.roots import Root, to_fraction
from qtgraph.failure.success import Step
from qtgraph.noise import PauliChannel
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.search.letters import letter_table, linear_image
from qtgraph.search.prepared import Prepared
from qtgraph.trellis.ordering.subsets import subset_ranks

if TYPE_CHECKING:
    import sympy

_LOW_BITS = 20


@dataclass(frozen=True)
class ErasureChannel:
    """Each qubit is erased with probability p, and the decoder knows which.

    `failure_probability` and `leading_failure` take this in place of Pauli noise. All three
    decoders then fail equally often. For losses on given qubits, see `Erased`.

    Args:
        p: A number, or a polynomial in one symbol.

    Raises:
        InputError: p is not a probability.

    Examples:
        >>> import qtgraph as qt
        >>> qt.leading_failure(qt.load("steane"), noise=ErasureChannel(qt.p))
        (Fraction(21, 4), 3)
    """

    p: "float | Fraction | str | sympy.Expr"

    def __post_init__(self) -> None:
        vars(self).update(p=probability(self.p, "p"))

    @property
    def is_symbolic(self) -> bool:
        return is_symbolic(self.p)

    def __str__(self) -> str:
        return f"ErasureChannel({write_scalar(self.p)})"


def loss_family(noise: ErasureChannel) -> tuple[NoiseFamily, fmpq_poly]:
    """Return the channel of one loss, as if it were a flip, and its probability."""
    family = NoiseFamily.of(PauliChannel(noise.p, 0, 0), 1)
    return family, fmpq_poly(list(family.channels[0][1]), family.denominator)


class ErasureDecisions:
    """The probability of success under erasure, in the form of `Decisions`."""

    def __init__(self, prepared: Prepared, decoder: str, loss: fmpq_poly) -> None:
        self.decoder, self._success = decoder, fmpq_poly([1])
        # Any channel that produces every error, and is no loss, gives the parts.
        channel = (4, 1, 1, 1) if prepared.problem.bits == 2 else (2, 1, 0, 0)
        parts = [p for p in split(prepared, [channel] * prepared.problem.n).parts if p.logicals]
        n = max((len(part.channels) for part in parts), default=0)
        Cost(2 << n, 40 << n).require(
            f"The failure probability sums over 2^{n} erased sets",
            "`qtgraph failure --erasure --leading` gives the first term in p.",
        )
        for part in parts:
            self._success *= _success(part)(loss)

    def steps(self, end: Root) -> list[Step]:
        return [(START, self._success)]

    def first_piece(self, end: Root) -> tuple[fmpq_poly, Root]:
        return self._success, end

    def failure_at(self, point: Fraction) -> Fraction:
        return 1 - to_fraction(self._success(fmpq(point.numerator, point.denominator)))


def erasure_first_term(prepared: Prepared) -> tuple[Fraction, int] | None:
    """Sum over the supports of the lightest logical operators, by the classes that each holds."""
    if not (least := least_weight(prepared)):
        return None
    problem = prepared.problem
    words = list_logicals(logical_trials(prepared, least), least, "logical operators")[:, :least]
    supports = distinct_rows(words // problem.letters)[1]
    classes = linear_image(letter_table(problem.classes, problem.bits), words)
    pairs = distinct_rows(np.column_stack([supports.view(np.uint64), classes]))[0]
    held, sets = np.unique(np.bincount(pairs[:, 0].view(np.int64)), return_counts=True)
    terms = (Fraction(s * h, h + 1) for h, s in zip(held.tolist(), sets.tolist(), strict=True))
    return Fraction(sum(terms)), least


def _success(part: Part) -> fmpq_poly:
    """Return the mean of 2^-r over the erased sets, as a polynomial in the chance of a loss."""
    n, k = len(part.channels), len(part.logicals)
    low = np.bitwise_count(np.arange(1 << min(n, _LOW_BITS))).astype(np.int64)
    counts = np.zeros((n + 1) * (k + 1), np.int64)
    with task("Summing over erased sets", 2) as advance:
        held = subset_ranks(part.rows, n, part.bits)
        advance(1)
        held -= subset_ranks(part.rows[k:], n, part.bits)
    for high, some in enumerate(held.reshape(-1, len(low))):
        counts += np.bincount((low + high.bit_count()) * (k + 1) + some, minlength=len(counts))
    lost, kept = fmpq_poly([0, 1]), fmpq_poly([1, -1])
    terms = (
        lost**size * kept ** (n - size) * fmpq(int(count), 1 << r)
        for (size, r), count in np.ndenumerate(counts.reshape(n + 1, k + 1))
    )
    return sum(terms, fmpq_poly())
