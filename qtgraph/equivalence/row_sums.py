"""Lists the lightest words of a dense group, as sums of a few rows on some information sets.

The distance search has a faster form of Brouwer and Zimmermann's method, but it keeps one word and
takes milliseconds to plan. The cluster listing is hopeless here; benchmarks/symmetry.py shows it.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.algebra.limbs import Words, as_words, limb_count
from qtgraph.equivalence.refinement import Integers
from qtgraph.runtime.jit import inlined, kernel, trailing_zeros
from qtgraph.search.systematic import letter_count

WEIGHT, COUNT, STOP = range(3)


class LightestWords(NamedTuple):
    """The lightest words so far that lie outside a subgroup."""

    #: For each bit, what it adds to the class of a word. The subgroup has class zero.
    classes: Words
    words: Words
    #: Their weight, their number (which may pass the room in `words`), and a flag to stop.
    state: Integers


class InformationSet:
    """A basis reduced on some positions, with the rows in teams of one or two for each position.

    A sum over t teams has t letters there, less one for each `spare` team that has no position.
    """

    def __init__(self, n: int, bits: int, basis: Sequence[int], unused: list[int]) -> None:
        pending, done, sizes = list(basis), list[int](), []
        # Positions with two pivots go first, so that more are left for the next set.
        for wanted in range(bits, 0, -1):
            for at in list(unused):
                letters = {row >> bits * at & 2 * bits - 1 for row in pending} - {0}
                if min(len(letters), 2) < wanted:
                    continue
                unused.remove(at)
                sizes.append(min(len(letters), 2))
                for mask in (1 << bits * at + bit for bit in range(bits)):
                    if pivot := next((row for row in pending if row & mask), 0):
                        pending.remove(pivot)
                        pending = [row ^ pivot if row & mask else row for row in pending]
                        done = [row ^ pivot if row & mask else row for row in done] + [pivot]
        self.spare = (len(pending) + 1) // 2
        sizes += [2] * (len(pending) // 2) + [1] * (len(pending) % 2)
        rows, self.teams = done + pending, len(sizes)
        ends = zip(sizes, accumulate(sizes), strict=True)
        teams = [gf2.span(rows[stop - size : stop])[1:] for size, stop in ends]
        self.terms = as_words([term for team in teams for term in team], bits * n)
        lengths = [len(team) for team in teams]
        self.following = np.repeat(np.cumsum(lengths), lengths)
        counts = [1]
        for length in lengths:
            counts = [a + length * b for a, b in zip([*counts, 0], [0, *counts], strict=True)]
        #: The predicted nanoseconds for all sums over at most t teams.
        self.costs = [total * (2 + limb_count(bits * n)) for total in accumulate(counts)]


def plan(sets: Sequence[InformationSet], done: list[int], weight: int) -> tuple[int, list[int]]:
    """Choose how many teams of each set meet every word up to a weight. Return the cost, too."""

    def extra(index: int, start: int, stop: int) -> int:
        return sets[index].costs[min(stop, teams[index])] - sets[index].costs[start]

    teams = [form.teams for form in sets]
    everything = extra(0, done[0], teams[0]), [teams[0], *done[1:]]
    goal, cost = done.copy(), 0
    # A word not yet met takes more than goal[i] teams of each set i.
    bound = sum(max(0, t + 1 - form.spare) for t, form in zip(goal, sets, strict=True))
    while bound <= weight and all(map(int.__lt__, goal, teams)):
        steps = [max(t + 1, form.spare) for t, form in zip(goal, sets, strict=True)]
        price, index = min((extra(i, goal[i], step), i) for i, step in enumerate(steps))
        goal[index], cost, bound = steps[index], cost + price, bound + 1
    return min((cost, goal), everything)


@kernel
def try_sums(terms: Words, following: Integers, size: int, bits: int, found: LightestWords) -> None:
    """Offer every sum of `size` terms in which term i is followed by `following[i]` or later."""
    limbs, state = terms.shape[1], found.state
    sums, chosen = np.zeros((size + 1, limbs), np.uint64), np.zeros(size, np.int64)
    depth = 0
    while depth >= 0 and not state[STOP]:
        term = chosen[depth]
        if depth == size - 1:
            bound = state[WEIGHT]
            for last in range(term, len(terms)):
                weight = 0
                for limb in range(limbs):
                    weight += letter_count(sums[depth, limb] ^ terms[last, limb], bits)
                if weight <= bound:
                    for limb in range(limbs):
                        sums[size, limb] = sums[depth, limb] ^ terms[last, limb]
                    _offer(sums[size], weight, found)
                    bound = state[WEIGHT]
            depth -= 1
        elif term + size - depth > len(terms):
            depth -= 1
        else:
            for limb in range(limbs):
                sums[depth + 1, limb] = sums[depth, limb] ^ terms[term, limb]
            chosen[depth], chosen[depth + 1] = term + 1, following[term]
            depth += 1


@inlined
def _offer(word: Words, weight: int, found: LightestWords) -> None:
    classes, words, state = found
    for part in range(classes.shape[1]):
        total = np.uint64(0)
        for limb in range(len(word)):
            rest = np.int64(word[limb])
            while rest:
                total ^= classes[64 * limb + np.int64(trailing_zeros(rest)), part]
                rest &= rest - 1
        if total:
            if weight < state[WEIGHT]:
                state[WEIGHT], state[COUNT] = weight, 0
            for limb in range(len(word) if state[COUNT] < len(words) else 0):
                words[state[COUNT], limb] = word[limb]
            state[COUNT] += 1
            return
