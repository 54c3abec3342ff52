"""A detector error model as a decoding problem, with its trellis in a good order of the faults."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import Words, as_words
from qtgraph.codes.fault_model import Fault, FaultModel
from qtgraph.codes.problem import Problem, as_word
from qtgraph.decoding.pipeline import CosetTrellis, NoisyProblem, SweepCost, combine
from qtgraph.decoding.registry import TRY_PRUNED
from qtgraph.runtime.limits import Cost, current_limits, limits
from qtgraph.sweep.check_graph import Layout
from qtgraph.sweep.sums import sums_cost
from qtgraph.sweep.tables import Floats, Integers
from qtgraph.sweep.viterbi import likeliest_paths, viterbi_cost
from qtgraph.sweep.weighted import WeightedTrellis
from qtgraph.trellis.order import Order, good_order
from qtgraph.trellis.profile import Profile, model_profile

SECONDS_PER_SHOT = 20.0
# The order is planned for this many shots, or for as many as take this long.
_PLANNED_SHOTS = 10_000
_PLANNED_SECONDS = 100
# A model this many times over the limits in time order is not worth a search.
_HOPELESS = 1 << 4
# Setting up a whole trellis takes quadratic time, so the pruned decoder does it only up to here.
_MOST_FAULTS_UNASKED = 5000


class ModelProblem(NoisyProblem):
    """The syndromes are detection events, and the answers are patterns of observables."""

    check_name = "detector"
    impossible = "No set of the model's faults gives these detection events."

    def __init__(self, model: FaultModel, seconds_per_shot: float) -> None:
        self.syndrome_bits, self.answer_bits = model.detectors, model.observables
        # A trellis needs a section, and a fault that never happens changes nothing.
        self._model = model if model.faults else replace(model, faults=(Fault(0.0, (), ()),))
        self._seconds_per_shot, self.orders = seconds_per_shot, []
        self.answer_columns = [fault.observables for fault in self._model.faults]
        self.log_channels = _log_channels(self._model)
        # They come with the trellis. Without one, the pruned sweep tests them itself.
        self.relations = np.zeros((model.detectors, 0), np.uint64)

    @cached_property
    def problem(self) -> Problem:
        return Problem.from_model(self._model)

    @cached_property
    def multigoal(self) -> "ModelTrellis":
        trellis = ModelTrellis(self._model.permuted(self._order(self._model, sums_cost)))
        self.relations = trellis.relations
        return trellis

    @property
    def answers(self) -> Words:
        return self.multigoal.answers

    @cached_property
    def _single_goal(self) -> tuple["ModelTrellis", Order]:
        """The trellis of the detectors alone, and its order of the faults."""
        faults = tuple(fault._replace(observables=()) for fault in self._model.faults)
        model = replace(self._model, faults=faults, observables=0)
        order = self._order(model, viterbi_cost)
        trellis = ModelTrellis(model.permuted(order))
        self.relations = trellis.relations
        return trellis, order

    def _order(self, model: FaultModel, sweep_cost: SweepCost) -> Order:
        seconds = min(self._seconds_per_shot, current_limits().max_seconds)
        return _good_order(model, sweep_cost, seconds, self.orders)

    def likeliest_faults(self, syndromes: Words, seeds: Words | None) -> tuple[Words, Floats]:
        """Return each shot's likeliest set of faults, in `fault_order`, and its log probability."""
        trellis, causes = self._single_goal[0].prepared(len(syndromes))
        return likeliest_paths(trellis, combine(syndromes, causes), seeds)

    @property
    def fault_order(self) -> Order:
        return self._single_goal[1]

    @cached_property
    def _patterns(self) -> Words:
        flips = [as_word(self.answer_columns[fault]) for fault in self.fault_order]
        return as_words(flips, self.answer_bits)

    def likeliest(self, syndromes: Words, seeds: Words | None) -> tuple[Words, Floats]:
        words, scores = self.likeliest_faults(syndromes, seeds)
        return combine(words, self._patterns), scores

    def guesses(self, syndromes: Words) -> Words:
        return as_words([0] * len(syndromes), self.answer_bits)

    def is_narrow(self, order: Integers, layout: Layout, width: int) -> bool:
        count = len(self._model.faults)
        # The number of open detectors is seldom far above the width, and is known already.
        if count > _MOST_FAULTS_UNASKED or layout.slots.max(initial=0) > 2 * width + 8:
            return False
        models = self._model, self._model.permuted(order.tolist())
        return any(model_profile(model).width <= width for model in models)


class ModelTrellis(CosetTrellis):
    """The trellis of a model, with the faults in the order given."""

    def __init__(self, model: FaultModel) -> None:
        self.joint, self.log_weights = model.joint(), _log_channels(model)
        self.trellis = WeightedTrellis.of(self.joint, self.log_weights)
        self.causes, relations = gf2.solve_all(model.check_rows()[0], self.joint.n)
        self._cause_words = as_words(self.causes, self.joint.n)
        flips = [as_word(fault.observables) for fault in model.faults]
        patterns = as_words(flips, model.observables)
        self.answers = combine(self._cause_words, patterns)
        self.logicals = combine(as_words(self.joint.coset_rows, self.joint.n), patterns)
        self.relations = as_words(gf2.transpose(relations, model.detectors), len(relations))

    def prepared(self, count: int) -> tuple[WeightedTrellis, Words]:
        sums_cost(self.trellis.profile, count).require(
            f"There are {count:,} distinct shots on 2^{self.trellis.profile.width} states",
            "Decode fewer at a time.",
        )
        return self.trellis, self._cause_words


def _log_channels(model: FaultModel) -> Floats:
    probabilities = np.array([fault.probability for fault in model.faults])
    with np.errstate(divide="ignore"):
        return np.stack([np.log1p(-probabilities), np.log(probabilities)], axis=1)


def _good_order(
    model: FaultModel, sweep_cost: SweepCost, seconds_per_shot: float, known: list[Order]
) -> Order:
    """Find a good order of the faults, or refuse the model."""
    count = len(model.faults)

    def cost(sizes: Profile) -> Cost:
        sweep = sweep_cost(sizes, 1)
        # The generators, and the solution for each detector, are vectors over all the faults.
        return Cost(sweep.memory + count * (count // 4 + 3 * model.detectors), sweep.nanoseconds)

    def planned(sizes: Profile) -> Cost:
        one, batch = cost(sizes), sweep_cost(sizes, _PLANNED_SHOTS).nanoseconds
        longest = min(max(_PLANNED_SECONDS, seconds_per_shot), current_limits().max_seconds)
        return Cost(one.memory, max(one.nanoseconds, int(min(batch, longest * 10**9))))

    def is_hopeless(sizes: Profile) -> bool:
        with limits(max_seconds=seconds_per_shot):
            return cost(sizes).excess > _HOPELESS

    # Detectors are numbered in time, so these go by each fault's first, last and middle moment.
    times = [fault.detectors or (-1,) for fault in model.faults]
    keys: list[Sequence[Any]] = [times, [t[::-1] for t in times], [t[0] + t[-1] for t in times]]
    orders = [sorted(range(count), key=key.__getitem__) for key in keys]
    sizes, dual = model_profile(model), model.dual()
    if is_hopeless(sizes):
        sizes = min(
            (sizes, *(model_profile(model.permuted(order)) for order in orders)),
            key=lambda p: p.width,
        )
    chosen = tuple(range(count))
    if not is_hopeless(sizes):
        chosen = good_order(dual, planned, [*known, *orders])[0]
        sizes = model_profile(model.permuted(chosen))
    subject = (
        f"The trellis of the model's {count:,} faults has 2^{sizes.width} states in the best "
        "order found"
    )
    Cost(cost(sizes).memory, 0).require(subject, TRY_PRUNED)
    with limits(max_seconds=seconds_per_shot):
        cost(sizes).require(
            f"{subject}, which is slow for each shot",
            f"To wait for that, raise --max-seconds, or seconds_per_shot in Python. {TRY_PRUNED}",
        )
    return chosen
