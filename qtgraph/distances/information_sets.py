"""Upper bounds from random information sets."""

import math
import random
from collections import Counter, deque
from functools import cached_property

from qtgraph.algebra import gf2
from qtgraph.distances.method import Bounds, Method
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.fixed_words import fixed_word
from qtgraph.search.information_sets import InformationSetSearch, Walk, elimination_work

# A problem whose elimination takes more nanoseconds than this is searched one region at a time.
_LONGEST_ELIMINATION = 400e6
_REGION_BITS = 3000
# The first walks make one round. Later ones grow to this many nanoseconds, or to a few rounds.
_USUAL_WALK = 4e6
_KINDS = (
    "grown", "descending", "fixed", "random", "stern", "grown descending", "grown fixed", "stern"
)  # fmt: skip
# After this many walks, three in four are of the one of these kinds that is lightest on average.
_TRIAL_WALKS, _COMPETING = 96, ("grown", "stern", "random")


class InformationSets(Method):
    """Runs walks over information sets, of several kinds. They are the same in every run."""

    name = "information-sets"
    proves = False

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._walks = 0
        self._whole: InformationSetSearch | None = None
        #: For each kind, the number of walks and the sum of the weights that they found.
        self._runs, self._weights = Counter[str](), Counter[str]()

    @cached_property
    def _is_huge(self) -> bool:
        problem = self.problem
        return elimination_work(problem.check_count, len(problem.columns)) > _LONGEST_ELIMINATION

    def forecast(self, lower: int) -> float:
        if not self._is_huge:
            return elimination_work(self.problem.check_count, len(self.problem.columns))
        return (
            elimination_work(_REGION_BITS // 2, _REGION_BITS) if self.bounds.witness else math.inf
        )

    def advance(self, work: float) -> float:
        if self._is_huge:
            search = InformationSetSearch(self.problem, self._region())
        elif self._whole and self._whole.problem is self.bounds.sparse:
            search = self._whole
        else:
            search = self._whole = InformationSetSearch(self.bounds.sparse)
        least, first = self.forecast(0), self._walks
        length = min(least * first / 4, max(_USUAL_WALK, 3 * least), work)
        count = max(1, min(int(work / (length + least)), 2 * first))
        best = min(_COMPETING, key=lambda kind: self._weights[kind] / max(self._runs[kind], 1))
        kinds = [
            best if number >= _TRIAL_WALKS and number // 8 % 4 else _KINDS[number % 8]
            for number in range(first, first + count)
        ]
        results = [(0, 0.0)] * count

        def run(start: int, stop: int) -> None:
            for index in range(start, stop):
                results[index] = self._run(search, kinds[index], first + index, length)

        run_sliced(run, count, length + least)
        self._walks += count
        for kind, (word, _) in zip(kinds, results, strict=True):
            self._runs[kind] += 1
            self._weights[kind] += self.problem.weight(word) or self.problem.n
            if word:
                self.bounds.offer(word)
        return sum(done for _, done in results)

    def _run(
        self, search: InformationSetSearch, kind: str, seed: int, length: float
    ) -> tuple[int, float]:
        sums, symmetries = min(6 * search.width, 20_000) if seed else 0, self.bounds.symmetries
        if self._is_huge or kind == "descending" or ("descending" in kind and not search.is_sparse):
            return search.run(Walk(seed, length, 0.85, sums // 4, self.bounds.witness, moves=0.3))
        if "fixed" in kind and symmetries and search.bits == 1:
            walk = Walk(seed, length, sums=sums, moves=0.2, grown="grown" in kind)
            return fixed_word(search.problem, symmetries, walk)
        if kind == "random" or not search.is_sparse:
            return search.run(Walk(seed, length, sums=4 * sums, moves=0.1))
        if kind == "grown descending":
            return search.run(Walk(seed, length, 0.8, sums, grown=True))
        return search.run(Walk(seed, length, sums=12 * sums if kind == "stern" else 0, grown=True))

    def _region(self) -> list[int]:
        """Return the witness's positions, and those nearest to one of them in the Tanner graph."""
        problem, bits = self.problem, self.problem.bits
        support = [bit // bits for bit in gf2.set_bits(self.bounds.witness)]
        waiting = deque([random.Random(self._walks).choice(support)])
        reached, seen = set(waiting), set[int]()
        while waiting and len(reached) * bits < _REGION_BITS:
            first = bits * waiting.popleft()
            for check in set().union(*problem.columns[first : first + bits]) - seen:
                seen.add(check)
                new = {bit // bits for bit in problem.check_bits[check][:_REGION_BITS]} - reached
                reached |= new
                waiting += new
        return sorted(reached.union(support))

    def state(self) -> int:
        """The number of walks only seeds the next one, so it is sound for any problem."""
        return self._walks

    def restore(self, state: int) -> None:
        self._walks = state
