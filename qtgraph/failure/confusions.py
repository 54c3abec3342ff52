"""The first term of each decoder's failure probability, from the errors that it can confuse.

A letter's rate is its probability over p, for small p. An error's mass is the product of the rates
of its letters. If a syndrome has an error of weight m - 1, every decoder takes that error's coset.
Otherwise the optimal decoder takes a coset whose errors of weight m have the most mass. Heavier
errors may decide between two such cosets, but either choice leaves the same first term.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import comb, lcm, prod

import numpy as np

from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.distances.distance import distance
from qtgraph.distances.method import NoLogicalError
from qtgraph.enumerators.logicals import list_logicals, logical_trials
from qtgraph.failure.grouping import Integers
from qtgraph.failure.halves import Errors, read_halves, require_halves
from qtgraph.failure.noise_family import Letters, NoiseFamily
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task
from qtgraph.search.prepared import Prepared
from qtgraph.sweep.objects import objects_cost, sweep_objects
from qtgraph.trellis.profile import Profile

Term = tuple[Fraction, int]
#: A letter's probability over that of no error, as two polynomials.
Odds = tuple[tuple[int, ...], tuple[int, ...]]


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
    masses, scale = _whole([*map(_rate, odds)])
    scores = _preferences(odds, order) if likeliest_error else None

    words = _logical_words(prepared, least)
    found = read_halves(prepared.problem, words, lambda errors: _decide(errors, masses, scores)[0])
    return Fraction(sum(found), scale**order)


def separate_first_term(prepared: Prepared, noise: NoiseFamily) -> Term | None:
    """Return the first term for separate decoding: that of each half, less where both fail.

    At the first order both fail only on words of Y alone. Whether they do depends on how each half
    breaks its ties, so the cosets that tie on such a word are summed in full.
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
        total -= sum(map(prod, zip(masses, *chances, strict=True)))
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
        masses, scale = _whole([_rate((flip, clean)) for clean, flip in self._channels])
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
        cosets, firsts = np.unique(self._cosets[tied], return_index=True)
        sums = self._sums(self._letters[tied][firsts])
        rivals: dict[int, Counter[int]] = {}
        for syndrome, value in zip(self._syndromes[tied][firsts].tolist(), sums, strict=True):
            rivals.setdefault(syndrome, Counter())[value] += 1
        chances = {}
        for coset, syndrome, value in zip(cosets, self._syndromes[tied][firsts], sums, strict=True):
            chances[coset] = 1 - Fraction(value == max(rivals[syndrome]), rivals[syndrome][value])
        return [chances.get(coset, Fraction(1)) for coset in self._cosets[rows]]

    def _sums(self, errors: Integers) -> list[int]:
        """Return numbers that compare as the probabilities of these errors' cosets, for small p."""
        if not len(errors):
            return []
        joint, channels = self._prepared.problem.joint.subgroup_code(), self._channels
        if len(set(channels)) == 1:
            weights = [[1 << len(joint.rows) + 1, 1]] * joint.n
        else:
            small = _small_point([(flip, clean) for clean, flip in channels], joint.n)
            weights = [_whole([_value(w, small) for w in pair])[0] for pair in channels]
        size = sum(max(pair).bit_length() for pair in weights) // 7

        def cost(sizes: Profile) -> Cost:
            one = objects_cost(sizes, 64 + size, 200 + 3 * size)
            return Cost(one.memory, (one.nanoseconds + 30_000 * joint.n) * len(errors))

        order, sizes = self._prepared.order(joint, cost)
        cost(sizes).require(f"The decoder's ties need the whole sums of {len(errors):,} cosets", "")
        joint, sums = joint.permuted(order), []
        with task("Breaking ties", len(errors)) as advance:
            for error in errors.tolist():
                moved = [weights[t][:: -1 if t in error else 1] for t in order]
                sums.append(sweep_objects(joint, moved)[0])
                advance(1)
        return sums


def _logical_words(prepared: Prepared, least: int) -> Integers:
    """List the logical words of weight `least`, and of one more if that is odd."""
    order = (least + 1) // 2
    require_halves(1, order)
    return list_logicals(logical_trials(prepared, least), 2 * order, "logical operators")


def _rate(odds: Odds) -> Fraction:
    return Fraction(odds[0][1] if odds[0][1:] else 0, odds[1][0])


def _whole(values: Sequence[Fraction]) -> tuple[list[int], int]:
    """Return the numerators of some fractions over one denominator, and that denominator."""
    scale = lcm(*(value.denominator for value in set(values)))
    return [value.numerator * (scale // value.denominator) for value in values], scale


def _preferences(odds: Sequence[Odds], order: int) -> list[int]:
    """Give each letter a number, so that products of `order` compare as the odds do for small p."""
    small = _small_point(odds, 2 * order)
    values = {one: _value(one[0], small) / _value(one[1], small) for one in set(odds)}
    first = values[odds[0]]
    return _whole([values[one] / first for one in odds])[0]


def _small_point(odds: Sequence[Odds], factors: int) -> Fraction:
    """Return a p below the positive roots of any difference of sums of products of these parts.

    By Cauchy's bound, an integer polynomial has none below 1 / (1 + its largest coefficient).
    """
    largest = max(sum(map(abs, (*above, *below))) for above, below in set(odds))
    return Fraction(1, 2 * largest**factors + 2)


def _value(coefficients: Sequence[int], point: Fraction) -> Fraction:
    return Fraction(sum(c * point**power for power, c in enumerate(coefficients)))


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
