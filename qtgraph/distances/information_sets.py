"""Upper bounds from random information sets."""

import math
import random
from collections import deque
from functools import cached_property

from qtgraph.algebra import gf2
from qtgraph.distances.method import Method
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.fixed_words import fixed_word
from qtgraph.search.information_sets import InformationSetSearch, Walk, elimination_work

# A problem whose elimination takes more nanoseconds than this is searched one region at a time.
_LONGEST_ELIMINATION = 400e6
_REGION_BITS = 3000
# The first walks make one round. Later ones grow to this many nanoseconds, or to a few rounds.
_USUAL_WALK = 4e6


class InformationSets(Method):
    """Runs a fixed sequence of walks over information sets, of several kinds in turn."""

    name = "information-sets"
    proves = False
    _walks = 0
    _whole: InformationSetSearch | None = None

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
        results = [(0, 0.0)] * count

        def run(start: int, stop: int) -> None:
            for index in range(start, stop):
                results[index] = self._run(search, first + index, length)

        run_sliced(run, count, length + least)
        self._walks += count
        for word, _ in results:
            if word:
                self.bounds.offer(word)
        return sum(done for _, done in results)

    def _run(self, search: InformationSetSearch, number: int, length: float) -> tuple[int, float]:
        sums, symmetries = min(6 * search.width, 20_000) if number else 0, self.bounds.symmetries
        kind = number % 8
        if kind == 1 or self._is_huge or (kind == 5 and not search.is_sparse):
            return search.run(Walk(number, length, 0.85, sums // 4, self.bounds.witness, moves=0.3))
        if kind in (2, 6) and symmetries and search.bits == 1:
            walk = Walk(number, length, sums=sums, moves=0.2, grown=kind == 6)
            return fixed_word(search.problem, symmetries, walk)
        if kind == 3 or not search.is_sparse:
            return search.run(Walk(number, length, sums=4 * sums, moves=0.1))
        keep, sums = 0.8 * (kind == 5), 0 if kind == 0 else sums if kind == 5 else 8 * sums
        return search.run(Walk(number, length, keep, sums, grown=True))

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
