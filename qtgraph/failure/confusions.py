"""The first term of each decoder's failure probability, from the errors that it can confuse.

A letter's rate is its probability over p, for small p. An error's mass is the product of the rates
of its letters. If a syndrome has an error of weight m - 1, every decoder takes that error's coset.
Otherwise the optimal decoder takes a coset whose errors of weight m have the most mass. Heavier
errors may decide between two such cosets, but either choice leaves the same first term.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import comb, prod

import numpy as np

from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.distances.distance import distance
from qtgraph.distances.method import NoLogicalError
from qtgraph.enumerators.counting import plan_count
from qtgraph.enumerators.logicals import list_logicals, logical_trials
from qtgraph.errors import TooLargeError
from qtgraph.failure.grouping import Integers
from qtgraph.failure.halves import Errors, read_halves, require_halves
from qtgraph.failure.noise_family import Letters, NoiseFamily
from qtgraph.failure.ties import Odds, Ties, preferences, whole_numbers
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.search.prepared import Prepared

Term = tuple[Fraction, int]

_COUNTED_FROM_ORDER = 7


def least_weight(prepared: Prepared) -> int | None:
    """Return the distance, or None if no word is logical."""
    try:
        return distance(prepared)
    except NoLogicalError:
        return None


def first_term(prepared: Prepared, odds: Sequence[Odds], likeliest_error: bool) -> Fraction:
    """Return the first coefficient for dml, or for ndml. The problem's letters have these odds."""
    least = distance(prepared)
    order = (least + 1) // 2
    masses, scale = whole_numbers([*map(_rate, odds)])
    scores = preferences(odds, order) if likeliest_error else None

    with prepared.budget.remainder():
        words = _logical_words(prepared, least)
        found = read_halves(prepared.problem, words, lambda some: _decide(some, masses, scores)[0])
    return Fraction(sum(found), scale**order)


def separate_first_term(prepared: Prepared, noise: NoiseFamily) -> Term | None:
    """Return the first term for separate decoding: that of each half, less where both fail.

    At the first order both fail only on words of Y alone. Whether they do depends on how each half
    breaks its ties, so those are decided exactly.
    """
    halves = []
    for side in (0, 1):
        channels = noise.marginal(side).channels
        qubits = [qubit for qubit, (_, flip) in enumerate(channels) if flip]
        half = prepared.restricted([3 * qubit + side for qubit in qubits])
        if qubits and (least := least_weight(half)):
            halves.append(_Half(half, least, qubits, [channels[qubit] for qubit in qubits]))
    if not halves:
        return None
    order = min(half.order for half in halves)
    halves = [half for half in halves if half.order == order]
    total = Fraction(sum(half.compare() for half in halves))
    if len(halves) == 2:
        both = distinct_rows(np.concatenate([half.supports for half in halves]))[1]
        first, second = np.split(both, [len(halves[0].supports)])
        _, xs, zs = np.intersect1d(first, second, assume_unique=True, return_indices=True)
        rates = [_rate((y, clean)) for clean, _, _, y in noise.channels]
        masses = [prod(rates[q] for q in row) for row in halves[0].supports[xs].tolist()]
        chances = (half.chances(rows) for half, rows in zip(halves, (xs, zs), strict=True))
        try:
            total -= sum(map(prod, zip(masses, *chances, strict=True)))
        except TooLargeError as error:
            bounds = f"between {total - sum(masses)} and {total}"
            raise TooLargeError(
                error.reason, advice=f"The coefficient of degree {order} is {bounds}."
            ) from None
    return total, order


class _Half:
    """The optimal decoder of the X parts or the Z parts, on the errors of weight m."""

    def __init__(
        self, prepared: Prepared, least: int, qubits: Sequence[int], channels: Sequence[Letters]
    ) -> None:
        self._prepared, self._least, self._channels = prepared, least, channels
        self._qubits, self.order = np.array(qubits, np.int32), (least + 1) // 2

    def compare(self) -> Fraction:
        """Return the mass of the failing errors. Keep those that may fail, as `supports`."""
        masses, scale = whole_numbers([_rate((flip, clean)) for clean, flip in self._channels])
        words = _logical_words(self._prepared, self._least)
        Cost(len(words) * comb(2 * self.order, self.order) * (60 + 12 * self.order), 0).require(
            "The lightest logical operators have too many halves to keep", ""
        )

        def read(errors: Errors) -> tuple[Fraction, int, Integers, Integers, Integers, Integers]:
            failing, votes, ballots = _decide(errors, masses)
            kept = votes < ballots
            return failing, errors.size, *errors.taken(kept)[:3], votes[kept] > 0

        failing, counts, *arrays = zip(
            *read_halves(self._prepared.problem, words, read), strict=True
        )
        self._letters, syndromes, cosets, self._tied = map(np.concatenate, arrays)
        offsets = np.cumsum([0, *counts[:-1]]).repeat([*map(len, arrays[0])])
        self._syndromes, self._cosets = syndromes + offsets, cosets + offsets
        self.supports = self._qubits[self._letters]
        return Fraction(sum(failing), scale**self.order)

    def chances(self, rows: Integers) -> list[Fraction]:
        """Return the chance that the decoder fails on each of these errors."""
        tied = self._tied & np.isin(self._syndromes, self._syndromes[rows[self._tied[rows]]])
        contests: dict[int, dict[int, list[int]]] = {}
        arrays = (array[tied].tolist() for array in (self._syndromes, self._cosets, self._letters))
        for syndrome, coset, error in zip(*arrays, strict=True):
            contests.setdefault(syndrome, {})[coset] = error
        ties, chances = Ties(self._prepared, self._channels), {}
        with task("Breaking ties", len(contests)) as advance:
            for errors in contests.values():
                won = ties.winners([*errors.values()])
                for coset, wins in zip(errors, won, strict=True):
                    chances[coset] = 1 - Fraction(wins, sum(won))
                advance(1)
        return [chances.get(coset, Fraction(1)) for coset in self._cosets[rows].tolist()]


def _logical_words(prepared: Prepared, least: int) -> Integers:
    """List the logical words of weight `least`, and of one more if that is odd."""
    order = (least + 1) // 2
    require_halves(1, order)
    # Where each word has very many halves, a quick count may show that a list is of no use.
    for part in prepared.parts if order >= _COUNTED_FROM_ORDER else ():
        joint = part.problem.joint
        groups = joint.single_goal(), joint.subgroup_code()
        counts = [plan_count(g, "normalizer", length=2 * order + 1, reorder=False) for g in groups]
        if all(count.cost.fits and count.cost.nanoseconds < 10**9 for count in counts):
            silent, harmless = (sum(count.run()[0]) for count in counts)
            require_halves(silent - harmless, order)
    return list_logicals(logical_trials(prepared, least), 2 * order, "logical operators")


def _rate(odds: Odds) -> Fraction:
    return Fraction(odds[0][1] if odds[0][1:] else 0, odds[1][0])


def _products(values: Sequence[int], errors: Errors, spare: int = 1) -> Integers:
    """Multiply the values of each error's letters, with room for a factor `spare`; or give 0."""
    fits = max(values) ** errors.letters.shape[1] * spare < 1 << 62
    table = np.array([*values, 0], np.int64 if fits else object)
    return np.asarray(table[errors.letters].prod(axis=1))


def _decide(
    errors: Errors, masses: Sequence[int], scores: Sequence[int] | None = None
) -> tuple[Fraction, Integers, Integers]:
    """Return the failing mass; and for each error, the winners in its coset and in its syndrome.

    A lighter error wins alone. Otherwise those with the highest product of `scores` win, or without
    `scores` those whose coset has the most mass.
    """
    mass = _products(masses, errors, spare=errors.size**2)
    if scores is None:
        sums = np.zeros(errors.size, mass.dtype)
        np.add.at(sums, errors.cosets, mass)
    score = sums[errors.cosets] if scores is None else _products(scores, errors)
    score[errors.letters[:, -1] < 0] = score.max(initial=0) + 1
    best = np.zeros(errors.size, score.dtype)
    np.maximum.at(best, errors.syndromes, score)
    won = score == best[errors.syndromes]
    votes, ballots = (
        np.bincount(numbers[won], minlength=errors.size)[numbers]
        for numbers in (errors.cosets, errors.syndromes)
    )
    lost = mass * (ballots - votes)
    shares = (Fraction(int(lost[ballots == b].sum()), b) for b in np.unique(ballots).tolist())
    return Fraction(sum(shares)), votes, ballots
