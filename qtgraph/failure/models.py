"""Failure and post-selection for a circuit or a detector error model.

A model's probabilities are floats, so these results are too. No sum has a negative term, so their
relative error is about 1e-16 times the number of faults.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.circuits import Model, as_model
from qtgraph.codes.fault_model import FaultModel
from qtgraph.codes.problem import as_word
from qtgraph.distances.fault_sets import FaultSets
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure.confusions import least_weight
from qtgraph.failure.first_terms import FirstTerms
from qtgraph.failure.float_tables import Floats, coset_floats, require_table
from qtgraph.failure.grouping import Integers
from qtgraph.failure.halves import Errors, read_halves, require_halves
from qtgraph.failure.parts import split
from qtgraph.runtime.jit import kernel
from qtgraph.runtime.limits import Cost, current_limits, limits
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.sweep.objects import objects_cost, sweep_objects
from qtgraph.trellis.profile import Profile, model_profile

# Unasked, the term after the first is given if it takes no longer than this.
_FURTHER_SECONDS = 8
_NANOSECONDS_PER_SET = 1500
# A model this many times over the limits in time order is not worth a search for an order.
_HOPELESS = 16
_ADVICE = "`qtgraph failure --leading` gives the first term, and `qtgraph simulate` an estimate."


@dataclass(frozen=True)
class PostSelection:
    """What is left if every shot in which a detector fires is thrown away.

    Each number is a float. Where the model is too wide for that, each is a `FirstTerms` in s, the
    factor by which every fault's probability is multiplied.

    Args:
        accepted: The probability that no detector fires.
        undetected: The probability that no detector fires, and an observable flips.

    Examples:
        >>> PostSelection(0.5, 0.125).error_rate
        0.25
    """

    accepted: float | FirstTerms
    undetected: float | FirstTerms

    @property
    def error_rate(self) -> float | None:
        """The share of the accepted shots that are wrong; None if there are only first terms."""
        if isinstance(self.undetected, FirstTerms) or isinstance(self.accepted, FirstTerms):
            return None
        return self.undetected / self.accepted if self.accepted else None


def post_selection(
    model: CodeOrModel, *, max_degree: int | None = None, leading: bool = False
) -> PostSelection:
    """Find the probability that no detector fires, and that an observable flips all the same.

    Args:
        model: A stim.Circuit or a stim.DetectorErrorModel.
        max_degree: Give only the terms in s up to this degree, which is at most the distance plus
            one. By default, terms are given only if the model's trellis is too wide.
        leading: Give only the first term of the undetected errors.

    Returns:
        Both probabilities.

    Raises:
        InputError: This is a code; see `undetected_probability`.
        TooLargeError: Not even the first term fits the `limits`.

    Examples:
        >>> import stim
        >>> post_selection(stim.DetectorErrorModel("error(0.25) D0 L0\\nerror(0.5) D0"))
        PostSelection(accepted=0.5, undetected=0.125)
    """
    prepared = prepare(model)
    if not isinstance(prepared.subject, Model):
        raise InputError("This needs a circuit or a model. For a code, see undetected_probability.")
    if max_degree is not None and max_degree < 0:
        raise InputError(f"The maximum degree must be 0 or more, not {max_degree}.")
    if max_degree is None and not leading:
        with suppress(TooLargeError):
            return whole_post_selection(prepared)
    return post_selection_terms(prepared, max_degree, leading)


def model_failure(prepared: Prepared) -> float:
    """Return the probability that the likeliest pattern of observables is not the true one."""
    faults = _faults(prepared).faults
    Cost(prepared.problem.check_count * len(faults) // 2, 0).require(
        f"The model has {len(faults):,} faults", _ADVICE
    )
    found = split(prepared, [(1 - f.probability, f.probability, 0.0, 0.0) for f in faults])
    parts = [part for part in found.parts if part.logicals]
    for part in parts:
        require_table(part, _ADVICE)
    failure = 1 - 0.5**found.random_logicals
    for part in parts:
        tables = coset_floats(part, part.channels)
        own = math.fsum(np.sort(cosets, axis=1)[:, :-1].sum() for cosets in tables)
        failure += (1 - failure) * own
    return failure


def model_first_term(prepared: Prepared) -> tuple[float, int] | None:
    """Return (c, m) such that optimal decoding fails with probability c s^m + O(s^(m+1))."""
    own = _independent(prepared)
    if not (least := _distance(own)):
        return None
    order = (least + 1) // 2
    sets = FaultSets(own, least, one_more=least % 2 == 1)
    count, runs = sets.forecast()
    kind = np.int16 if sets.problem.n < 1 << 15 else np.int32
    Cost(count * 2 * order * kind().itemsize, count * _NANOSECONDS_PER_SET).require(
        f"There are about {count:.0e} fault sets of weight up to {2 * order}", ""
    )
    own.budget.spent += count * _NANOSECONDS_PER_SET
    with own.budget.remainder():
        require_halves(count, order, runs)
    # A bytearray grows in place, where joining arrays would need the memory twice.
    held = bytearray()
    for block in sets.blocks():
        padded = np.full((len(block), 2 * order), -1, kind)
        padded[:, : block.shape[1]] = block
        held += padded.tobytes()
    words, rates = np.frombuffer(held, kind).reshape(-1, 2 * order), _rates(own, sets)

    def read(errors: Errors) -> float:
        return _failing(errors.letters, errors.syndromes, errors.cosets, rates)

    return math.fsum(read_halves(sets.problem, words, read, sets.groups)), order


def whole_post_selection(prepared: Prepared) -> PostSelection:
    """Sweep the model's trellis, in a good order."""
    model = _faults(prepared)
    count, share = len(model.faults), _gauge_share(prepared)
    if not count:
        return PostSelection(share, 0.0)

    def cost(sizes: Profile) -> Cost:
        sweep = objects_cost(sizes, 8, 20)
        return Cost(sweep.memory + count**2 // 4, sweep.nanoseconds + count * (50_000 + count))

    # Detectors are numbered in time, so these go by each fault's first and last moment.
    times = [fault.detectors for fault in model.faults]
    keys = times, [detectors[::-1] for detectors in times]
    orders = [tuple(sorted(range(count), key=key.__getitem__)) for key in keys]
    sizes = min((model_profile(model.permuted(order)) for order in orders), key=lambda p: p.width)
    if cost(sizes).excess <= _HOPELESS:
        prepared.orders += orders
        model = model.permuted(prepared.order(model.dual(), cost)[0])
        sizes = model_profile(model)
    cost(sizes).require(
        f"The model's trellis has 2^{sizes.width} states in the best order found", ""
    )
    weights = [(1 - fault.probability, fault.probability) for fault in model.faults]
    sums = sweep_objects(model.joint(), weights, 1.0) * share
    return PostSelection(float(sums.sum()), float(sums[1:].sum()))


def post_selection_terms(
    prepared: Prepared, max_degree: int | None, leading: bool = False
) -> PostSelection:
    """Give the acceptance up to s^2, and the undetected errors up to the distance or one more."""
    own, share = _independent(prepared), _gauge_share(prepared)
    by_detectors: dict[tuple[int, ...], list[float]] = {}
    for fault in own.faults.faults:
        by_detectors.setdefault(fault.detectors, []).append(fault.probability)
    by_detectors.pop((), None)
    # Two faults go unseen together only if they flip the same detectors.
    seen = [p for same in by_detectors.values() for p in same]
    second = _pairs(seen) + math.fsum(map(_pairs, by_detectors.values()))
    accepted = FirstTerms((share, -share * math.fsum(seen), share * second), "s")

    least = _distance(own)
    if not least or (max_degree is not None and max_degree < least):
        degree = len(own.faults.faults) if max_degree is None else max_degree
        return PostSelection(accepted, FirstTerms((0.0,) * (degree + 1), "s"))
    if max_degree is not None and max_degree > least + 1:
        raise InputError(
            f"For a model the terms reach one degree above its distance, which is {least}. Ask for "
            f"a degree of at most {least + 1}."
        )
    terms = None
    if max_degree is None and not leading:
        seconds = min(_FURTHER_SECONDS, current_limits().max_seconds)
        with suppress(TooLargeError), limits(max_seconds=seconds):
            terms = _undetected_terms(own, least, one_more=True)
    terms = terms or _undetected_terms(own, least, one_more=max_degree == least + 1)
    return PostSelection(accepted, FirstTerms((*[0.0] * least, *(share * c for c in terms)), "s"))


def _undetected_terms(own: Prepared, least: int, one_more: bool) -> list[float]:
    sets = FaultSets(own, least, one_more)
    count, rates, sums = sets.forecast()[0], _rates(own, sets), [0.0, 0.0]
    Cost(0, count * _NANOSECONDS_PER_SET).require(f"There are about {count:.0e} fault sets", "")
    for block in sets.blocks():
        mass = rates[block].prod(axis=1)
        sums[block.shape[1] - least] += float(mass.sum())
        if block.shape[1] == least:
            # Each of the other faults must fail to happen.
            sums[1] -= float(mass @ (rates.sum() - rates[block].sum(axis=1)))
    return sums[: 1 + one_more]


def _faults(prepared: Prepared) -> FaultModel:
    if not prepared.faults.observables:
        raise InputError(
            "The model has no logical observable, so nothing can fail. Declare one, with "
            "OBSERVABLE_INCLUDE in a circuit or with a target such as L0 in a model."
        )
    return prepared.faults


def _independent(prepared: Prepared) -> Prepared:
    """Forget the circuit: a term in s belongs to the model, in which any faults go together."""
    model = Model(as_model(prepared.subject).dem)
    vars(model)["faults"] = _faults(prepared)
    own = Prepared(model)
    own.budget = prepared.budget
    return own


def _distance(own: Prepared) -> int | None:
    return least_weight(own) if own.faults.faults else None


def _gauge_share(prepared: Prepared) -> float:
    """Return the chance that the detectors which are random without noise all stay silent."""
    return 0.5 ** gf2.rank(map(as_word, as_model(prepared.subject).faults.gauges))


def _rates(own: Prepared, sets: FaultSets) -> Floats:
    """Return the probability of each letter's fault, and then 0 for the letter -1."""
    return np.array([*(own.faults.faults[fault].probability for fault in sets.faults), 0.0])


def _pairs(values: list[float]) -> float:
    """Sum the products of all pairs."""
    return float(np.dot(values[1:], np.cumsum(values[:-1])))


@kernel
def _failing(letters: Integers, syndromes: Integers, cosets: Integers, rates: Floats) -> float:
    """Sum the mass of the errors outside the coset that is taken, as `confusions` does exactly."""
    masses, taken = np.zeros(len(letters)), np.full(len(letters), -1)
    for error in range(len(letters)):
        mass = 1.0
        for place in range(letters.shape[1]):
            mass *= rates[letters[error, place]]
        masses[cosets[error]] += np.inf if letters[error, -1] < 0 else mass
    failing, met = 0.0, 0
    for error in range(len(letters)):
        # Cosets are numbered as they first appear. Each new one meets the best so far.
        coset, best = cosets[error], taken[syndromes[error]]
        if coset == met:
            met += 1
            if best >= 0:
                failing += min(masses[coset], masses[best])
            if best < 0 or masses[coset] > masses[best]:
                taken[syndromes[error]] = coset
    return failing
