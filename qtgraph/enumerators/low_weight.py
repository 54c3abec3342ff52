"""Counts the words up to a weight, by the cheapest of a trellis, a pruned trellis and a search."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import Words
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.counting import Count, plan_count
from qtgraph.enumerators.trials import UNKNOWN, Trial, race, require_affordable
from qtgraph.enumerators.word_lists import Blocks, LightWords
from qtgraph.runtime.limits import Cost, cheapest
from qtgraph.search.letters import letter_table, linear_image
from qtgraph.search.prepared import Prepared
from qtgraph.sweep.count import WEIGHT
from qtgraph.sweep.pruned_count import NANOSECONDS_PER_POSITION, Counted, PrunedSweep, merged

#: For each coset that has a word so light, its counts by the sum of shifts.
Counts = dict[int, list[int]]

# Until a qubit order has been looked for, trial runs stay this short.
_SHORT_TRIAL_NANOSECONDS = 200_000_000
_NANOSECONDS_PER_LETTER = 10
_ROWS_AT_ONCE = 1 << 18
_BYTES_PER_COSET = 600


@dataclass(frozen=True)
class LowWeightCount:
    """A request to count the light words in each coset of a joint code, times the word `offset`."""

    joint: JointCode
    kind: str
    #: A problem whose C or C' is the group that is counted. A search follows its checks.
    source: Prepared
    lists: LightWords
    shifts: Sequence[int] = WEIGHT
    offset: int = 0

    def plan(
        self, weight: int, length: int, rival: Cost = UNKNOWN, others: Sequence[Trial[Any]] = ()
    ) -> Count | Trial[Any] | None:
        """Return the cheapest way to count up to a weight, or refuse.

        It may be one of the `others`. None says that `rival`, a known cost, is the least.
        """
        with self.source.budget.remainder():
            return self._plan(weight, length, rival, others)

    def _plan(
        self, weight: int, length: int, rival: Cost, others: Sequence[Trial[Any]]
    ) -> Count | Trial[Any] | None:
        def whole_trellis(rival: Cost | None) -> Count:
            return plan_count(
                self.joint,
                self.kind,
                shifts=self.shifts,
                length=length,
                offset=self.offset,
                rival=rival,
                reorder=rival is not None,
                prepared=self.source,
            )

        sweep = whole_trellis(None)
        trials = [*others, *self.search_trials(), self.sweep_trial(sweep.order)]
        leader = race(trials, weight, cheapest([sweep.cost, rival]), _SHORT_TRIAL_NANOSECONDS)
        given, sweep = sweep.order, whole_trellis(cheapest([leader.cost(weight), rival]))
        if tuple(sweep.order) != tuple(given):
            trials.append(self.sweep_trial(sweep.order))
        leader = race(trials, weight, cheapest([sweep.cost, rival]))
        best = cheapest([sweep.cost, leader.cost(weight), rival])
        subject = f"{sweep.size}, and no other method reaches weight {weight}"
        require_affordable(best, subject, "Ask for a lower weight, or raise the limits.")
        return sweep if best is sweep.cost else None if best is rival else leader

    def search_trials(self) -> list[Trial[Counts]]:
        """Return the methods that list the words."""
        return self.lists.trials(self.source, self.offset, self._tally)

    def sweep_trial(self, order: Sequence[int]) -> Trial[Counts]:
        """Return the pruned sweep in an order of the qubits."""
        joint = self.joint

        @cache
        def sweep() -> PrunedSweep:
            checks = gf2.extend_basis((), [*self.source.problem.check_rows, *self._other_checks])
            dual = JointCode.from_rows(joint.n, joint.alphabet, checks).permuted(order)
            offset, *goals = pauli.permute([self.offset, *self._goal_rows], order, joint.bits)
            tags = gf2.transpose(goals, joint.n * joint.bits)
            return PrunedSweep(dual, tags, self.shifts, offset)

        def run(weight: int) -> tuple[Counts, Cost]:
            return self._by_coset(*sweep().run(weight))

        return Trial(run, step=2, overhead=joint.n * NANOSECONDS_PER_POSITION)

    @cached_property
    def _other_checks(self) -> Sequence[int]:
        """For C', the rows that tell it from the rest of C. The last row of C is logical."""
        problem = self.source.problem
        whole = bool(self.joint.rows) and problem.is_logical(self.joint.rows[-1])
        return () if whole else problem.logical_rows

    @cached_property
    def _goal_rows(self) -> list[int]:
        """Row j gives bit j of the number of a word's coset."""
        joint = self.joint
        if not joint.coset_rows:
            return []
        return gf2.solve_all(joint.rows, joint.n * joint.bits)[0][len(joint.subgroup_rows) :]

    @cached_property
    def _tables(self) -> tuple[Words, Words, Words, Words]:
        """For each letter: its goal, its shift and its other checks; and those of the offset."""
        joint = self.joint
        width, letters = joint.n * joint.bits, len(joint.alphabet)
        goals = letter_table(gf2.transpose(self._goal_rows, width), joint.bits)
        shifts = np.array([*self.shifts[1:letters]] * joint.n + [0], np.uint64)
        others = gf2.transpose(self._other_checks, width)
        table = letter_table([*others, gf2.combine(others, self.offset), 0], joint.bits)
        end = joint.n * (letters - 1)
        return goals, shifts, table, table[end]

    def _tally(self, blocks: Blocks, weight: int) -> tuple[Counts, Cost]:
        goals, shifts, others, wanted = self._tables
        parts = [Counted(np.zeros((0, goals.shape[1] + 1), np.uint64), np.zeros(0, np.int64))]
        memory = work = 0
        for block, cost in blocks:
            memory = max(memory, cost.memory)
            work += cost.nanoseconds + block.size * _NANOSECONDS_PER_LETTER
            for start in range(0, len(block), _ROWS_AT_ONCE):
                words = block[start : start + _ROWS_AT_ONCE]
                words = words[(linear_image(others, words) == wanted).all(axis=1)]
                rows = np.column_stack([linear_image(goals, words), shifts.take(words).sum(axis=1)])
                parts.append(merged([Counted(rows, np.ones(len(rows), np.int64))]))
        return self._by_coset(merged(parts), Cost(memory, work))

    def _by_coset(self, found: Counted, cost: Cost) -> tuple[Counts, Cost]:
        """Turn rows [goal of the word, sum of shifts] into counts, and add the cost of that."""
        length = int(found.rows[:, -1].max(initial=0)) + 1
        cosets = min(len(found.rows), self.joint.goals)
        memory = cosets * (_BYTES_PER_COSET + 24 * length + self.joint.n)
        if not (result := Cost(memory, 0)).fits:
            result.require("Too many cosets have a word so light", "")
        moved = sum(
            ((row & self.offset).bit_count() & 1) << bit for bit, row in enumerate(self._goal_rows)
        )
        counts: Counts = {}
        for (*limbs, total), count in zip(found.rows.tolist(), found.counts.tolist(), strict=True):
            goal = moved ^ sum(limb << 64 * index for index, limb in enumerate(limbs))
            counts.setdefault(goal, [0] * length)[total] = count
        return counts, Cost(cost.memory + memory, cost.nanoseconds + 2000 * len(found.rows))


def furthest(
    jobs: Sequence[LowWeightCount], nanoseconds: int, top: int
) -> tuple[int, list[Counts]]:
    """Count groups up to the greatest common weight, at most `top`, that some work allows.

    Each step goes to the method that is predicted to pass the best weight so far most cheaply.
    """
    n = jobs[0].joint.n
    routes = list(
        zip(*([*job.search_trials(), job.sweep_trial(range(n))] for job in jobs), strict=True)
    )
    reached, found = 0, [{0: [1]} for _ in jobs]

    def target(route: Sequence[Trial[Counts]]) -> int:
        return min(top, reached + 1 + (top - reached - 1) % route[0].step)

    def price(route: Sequence[Trial[Counts]]) -> Cost:
        costs = [trial.estimate(target(route)) for trial in route]
        return Cost(max(cost.memory for cost in costs), sum(cost.nanoseconds for cost in costs))

    while reached < top:
        route = cheapest(routes, key=price)
        if not price(route).fits or price(route).nanoseconds > nanoseconds:
            break
        weight = route[0].next_weight(target(route))
        nanoseconds -= sum(trial.advance(weight) for trial in route)
        if all(trial.reached > reached for trial in route):
            reached, found = weight, [trial.result for trial in route]
    return reached, found
