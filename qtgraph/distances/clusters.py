"""Lower bounds from the cluster search, one weight at a time, on threads or on a Dask cluster."""

import pickle
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from qtgraph.distances.method import Bounds, Method
from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.cluster_state import Pieces
from qtgraph.search.clusters import ClusterSearch, Progress, Rules, deal, table_size
from qtgraph.search.forecast import predicted_work

# A turn is cut into at least this many shares, so that most machines take the same route.
_SHARES = 8
# The time of a weight says something of the growth only if it is longer than this.
_TELLING_NANOSECONDS = 1e6
# A forecast over many weights can be far too high, and would then never be put to the test. So
# when another method is ahead, the weights between are searched until one takes this long.
_CATCHING_UP_NANOSECONDS = 10e6
_NANOSECONDS_PER_TURN = 40_000
_NANOSECONDS_PER_SUM, _BYTES_PER_SUM, _MOST_SUMS = 30, 48, 1 << 23
# Each share begins with a narrow tree, which leaves most lanes of the signed bound empty.
_SHORTEST_SHARED_NANOSECONDS, _SHORTEST_REMOTE_NANOSECONDS = 10e6, 0.5e9
_LONGEST_TURN = 200e6
_SWEEPS = 9
# The signed bound is tried on a finished weight that took at most this part of the next one.
_TRIAL_SHARE = 1 / 20


class _Level(NamedTuple):
    """The search for a word of at most one weight, as far as it has come."""

    weight: int
    search: ClusterSearch
    pieces: Pieces
    spent: float


class Clusters(Method):
    """Rules out one weight after another. Each finished weight is a proved bound."""

    name = "clusters"

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._search: ClusterSearch | None = None
        self._level: _Level | None = None
        #: The work of each finished weight, with the present checks and symmetries.
        self._measured: dict[int, float] = {}
        #: The sweeps of the signed bound once it has won, and the last weight it was tried on.
        self._sweeps = self._tried = 0

    def forecast(self, lower: int) -> float:
        if not self._is_current():
            return 600_000 + 1500 * self.problem.letters * sum(map(len, self.problem.columns))
        weights = self._weights(self._next_weight(), lower)
        if self._is_calibrating():
            return max(self._measured.values(), default=0) + _NANOSECONDS_PER_TURN
        spent = self._level.spent if self._level else 0
        whole = predicted_work(self._measured, weights)
        # A weight that has outrun its forecast may well take as long again.
        return max(whole - spent, spent / 8 if spent < whole else spent, _NANOSECONDS_PER_TURN)

    def advance(self, work: float) -> float:
        if not self._is_current():
            cost = self.forecast(0)
            self._level, self._measured, self._sweeps, self._tried = None, {}, 0, 0
            self._search = ClusterSearch(self.bounds.sparse, self.bounds.symmetries)
            return cost
        level, weight = self._level, self._next_weight()
        if weight >= self.bounds.target:  # Parity alone rules out the one weight that was left.
            self.bounds.prove(weight, self.name)
            return 0
        expected = predicted_work(self._measured, [weight]) if self._measured else 0
        if level is None or level.weight != weight:
            if trial := self._try_signed_bound(_TRIAL_SHARE * expected):
                return trial
            search = self._search_with(self._tabled(expected))
            level = _Level(weight, search, search.whole(weight), 0)
        outcomes = self._run(level, work, max(expected - level.spent, level.spent / 8))
        done = sum(outcome.nanoseconds for outcome in outcomes)
        pieces = np.concatenate([outcome.unfinished for outcome in outcomes])
        # Ctrl-C may come between any two lines, so a piece is dropped only once its word is kept.
        if words := [outcome.word for outcome in outcomes if outcome.word]:
            self.bounds.offer(min(words, key=self.problem.weight))
            self._level = None
        elif len(pieces):
            self._level = _Level(weight, level.search, pieces, level.spent + done)
        else:
            self.bounds.prove(self._weights(weight + 1, weight + 3)[0], self.name)
            self._level, self._measured[weight] = None, level.spent + done + 1
        return done + _NANOSECONDS_PER_TURN

    def state(self) -> Any:
        if self._search is None or not self._is_current():
            return None
        search = self._level.search if self._level else self._search
        state: dict[str, Any] = {"tree": search.digest, "tabled": search.rules.tabled}
        state |= {"measured": list(self._measured.items()), "sweeps": (self._sweeps, self._tried)}
        if level := self._level:
            state["level"] = level.weight, level.pieces.tolist(), level.spent
        return state

    def restore(self, state: Any) -> None:
        self._search = None
        search = self._search_with(state.get("tabled", 1))
        # Pieces of another tree would prove nothing, and its times would forecast nothing.
        if state.get("tree") != search.digest:
            return
        self._measured, (self._sweeps, self._tried) = dict(state["measured"]), state["sweeps"]
        if "level" in state:
            weight, pieces, spent = state["level"]
            self._level = _Level(weight, search, np.array(pieces, np.int32), spent)

    def _is_current(self) -> bool:
        search, bounds = self._search, self.bounds
        if search is None:
            return False
        return search.problem is bounds.sparse and search.symmetries is bounds.symmetries

    def _is_calibrating(self) -> bool:
        """Whether the growth is still unknown. Until then, even proved weights are searched."""
        behind = self.bounds.lower > max(self._measured, default=0) + 2
        enough = _CATCHING_UP_NANOSECONDS if behind else _TELLING_NANOSECONDS
        return max(self._measured.values(), default=0) < enough

    def _weights(self, least: int, stop: int) -> range:
        """The weights in a range that a logical word can have."""
        parity = self.bounds.sparse.parity
        return (
            range(least, stop) if parity is None else range(least + (least + parity) % 2, stop, 2)
        )

    def _next_weight(self) -> int:
        least = self.bounds.lower
        if self._is_calibrating():
            least = min(least, max(self._measured, default=0) + 1)
        return self._weights(least, least + 2)[0]

    def _try_signed_bound(self, most: float) -> float:
        """Search a finished weight again with the signed bound, and return the work done.

        The bound makes a node about ten times dearer. It saves more nodes the higher the weight, so
        it is kept as soon as it wins.
        """
        weight = max((weight for weight, work in self._measured.items() if work <= most), default=0)
        if self._search is None or self._sweeps or weight <= self._tried:
            return 0
        self._tried, before = weight, min(self._measured[weight], _LONGEST_TURN)
        _, left, work = self._search.run(weight, self._search.whole(weight), before, _SWEEPS)
        if not len(left) and work < before:
            scale, self._sweeps = work / self._measured[weight], _SWEEPS
            self._measured = {at: scale * old for at, old in self._measured.items() if at <= weight}
        return work + _NANOSECONDS_PER_TURN

    def _tabled(self, expected: float) -> int:
        """Return the most last letters whose table costs little beside a level."""
        memory = current_limits().max_memory
        most = min(_MOST_SUMS, memory / _BYTES_PER_SUM, expected / 20 / _NANOSECONDS_PER_SUM)
        return max([1, *(last for last in range(2, 6) if table_size(self.problem, last) <= most)])

    def _search_with(self, tabled: int) -> ClusterSearch:
        if self._search is None or self._search.rules.tabled != tabled:
            rules = Rules(tabled=tabled)
            self._search = ClusterSearch(self.bounds.sparse, self.bounds.symmetries, rules)
        return self._search

    def _run(self, level: _Level, work: float, expected: float) -> list[Progress]:
        """Deal the pieces out, and search each share for its part of the work."""
        search, settings, sweeps = level.search, self.bounds.settings, self._sweeps
        if (expected < _SHORTEST_SHARED_NANOSECONDS and not level.spent) or not len(level.pieces):
            work = min(work, 2 * _SHORTEST_SHARED_NANOSECONDS)
            return [search.run(level.weight, level.pieces, work, sweeps)]
        workers = settings.workers if expected > _SHORTEST_REMOTE_NANOSECONDS else None
        cores = workers.count() if workers else current_limits().threads
        count = _SHARES if settings.repeatable else max(_SHARES, 2 * cores)
        shares = deal(level.pieces, count)
        if workers:
            sent, memory = pickle.dumps(search), current_limits().max_memory
            tasks = [(sent, level.weight, share, work / count, sweeps) for share in shares]
            futures = [workers.submit(_run_remotely, task, memory) for task in tasks]
            return [workers.result(future) for future in futures]
        each = (work if settings.repeatable else min(work, cores * _LONGEST_TURN)) / count
        outcomes: dict[int, Progress] = {}

        def run(start: int, stop: int) -> None:
            for index in range(start, stop):
                outcomes[index] = search.run(level.weight, shares[index], each, sweeps)

        run_sliced(run, len(shares), each)
        return [outcomes[index] for index in range(len(shares))]


def _run_remotely(task: tuple[bytes, int, Pieces, float, int]) -> Progress:
    return _received(task[0]).run(*task[1:])


@lru_cache(2)
def _received(sent: bytes) -> ClusterSearch:
    """Keep a search between tasks, so that a worker builds its tables once."""
    search: ClusterSearch = pickle.loads(sent)
    return search
