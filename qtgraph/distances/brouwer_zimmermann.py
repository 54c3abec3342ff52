"""Lower bounds from the Brouwer-Zimmermann search, on threads or on a Dask cluster."""

import math
import pickle
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from qtgraph.distances.method import Bounds, Method
from qtgraph.runtime.limits import current_limits
from qtgraph.runtime.threads import run_sliced
from qtgraph.search.brouwer_zimmermann.circle import Circle
from qtgraph.search.brouwer_zimmermann.collisions import Collisions, Findings, digest
from qtgraph.search.brouwer_zimmermann.plan import BYTES_PER_SUM, Pass, Shape, plan, total_work
from qtgraph.search.information_sets import elimination_work
from qtgraph.search.symmetry import Symmetry

# The search holds dense matrices, so it leaves larger problems to the other methods.
_MOST_COLUMNS = 4096
_MOST_SUMS = 1 << 21
_SAMPLED_STARTS, _MOST_GUESSED = 3, 32
# A higher weight is taken at once if it costs at most this many times more; the last weight, if
# it costs at most the second factor.
_SKIPPING, _FINISHING = 2, 6
_SHARE_NANOSECONDS, _SHORTEST_REMOTE_NANOSECONDS = 5e6, 0.5e9


class _Level(NamedTuple):
    """The search for the words up to one weight, as far as it has come."""

    weight: int
    blocks: int
    start: int = 0
    #: The passes that are left for this start, and the next piece of the first of them.
    passes: tuple[Pass, ...] = ()
    piece: int = 0


class BrouwerZimmermann(Method):
    """Rules out all the words up to a weight, one start of the circle after another."""

    name = "brouwer-zimmermann"

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds)
        self._circle: Circle | None = None
        self._symmetries: Sequence[Symmetry] = ()
        self._level: _Level | None = None
        self._lists: tuple[object, Collisions] | None = None
        self._given_up = False
        #: For each weight, its predicted work and its best number of blocks.
        self._costs: dict[int, tuple[float, int]] = {}
        self._free: tuple[int, ...] = ()
        #: The work done and the work predicted for it. Their ratio corrects the forecasts.
        self._done = self._expected = 50e6

    def forecast(self, lower: int) -> float:
        if self._given_up or len(self.problem.columns) > _MOST_COLUMNS:
            return math.inf
        if self._circle is None or self._symmetries is not self.bounds.symmetries:
            return self._arranging_work() + self._least_work(lower - 1)
        weight, level = self._weight_for(lower), self._level
        if weight < self.bounds.lower:
            return 1000
        work = self._remaining(level) if level and level.weight >= weight else math.inf
        return min(work, self._cost(weight)[0]) * self._done / self._expected

    def advance(self, work: float) -> float:
        if self._circle is None or self._symmetries is not self.bounds.symmetries:
            self._arrange()
            return self._arranging_work()
        if self._weight_for(self.bounds.lower + 1) < self.bounds.lower:
            self.bounds.prove(self.bounds.lower + 1, self.name)  # Parity rules this weight out.
            return 0
        level, circle = self._chosen_level(), self._circle
        done = elimination_work(self.problem.check_count, len(self.problem.columns))
        if not level.passes:
            free = circle.form(level.start, level.blocks).free_after(self.problem.bits)
            level = level._replace(passes=plan(self._shape(level.weight, level.blocks, free)))
            done += 2e6
        if not level.passes:
            self._given_up = True
            return done
        current = level.passes[0]
        each = max(current.work / current.pieces, 1)
        stop = min(current.pieces, level.piece + max(self._cores(), int(work / each)))
        outcomes = self._run(circle, level, stop, each)
        ran = sum(outcome.nanoseconds for outcome in outcomes)
        self._done, self._expected = self._done + ran, self._expected + each * (stop - level.piece)
        # Ctrl-C may come between any two lines, so a piece is dropped only once its word is kept.
        for outcome in outcomes:
            if outcome.word:
                self.bounds.offer(outcome.word)
        if all(outcome.complete for outcome in outcomes):
            self._move_on(circle, level._replace(piece=stop))
        else:
            self._given_up, self._level, self._lists = True, None, None
        return done + ran + (0 if level.piece else current.preparation)

    def state(self) -> Any:
        if self._circle is None or self._level is None:
            return None
        return {"pieces": digest(self._circle), "upper": self.bounds.upper, "level": self._level}

    def restore(self, state: Any) -> None:
        # The finished pieces were searched only for words lighter than the witness of that time.
        if state.get("pieces") == digest(self._arrange()) and self.bounds.upper <= state["upper"]:
            weight, blocks, start, passes, piece = state["level"]
            self._level = _Level(weight, blocks, start, tuple(Pass(*p) for p in passes), piece)

    def _arranging_work(self) -> float:
        width = len(self.problem.columns)
        return 5e6 + 20_000 * width + 40 * width**2

    def _least_work(self, weight: int) -> float:
        """Guess low, from half the letters on an information set, before any plan is made."""
        problem = self.problem
        positions = max(0, problem.n - problem.check_count // problem.bits)
        letters = min(max(0, weight * positions // problem.n - 1), _MOST_GUESSED)
        return math.sqrt(math.comb(positions, letters)) / 20

    def _arrange(self) -> Circle:
        """Lay out the circle. New symmetries change it only if they give a longer period."""
        circle = Circle.of(self.problem, self.bounds.symmetries)
        if self._circle is None or circle.period > self._circle.period:
            forms = [circle.form(start, _SAMPLED_STARTS) for start in range(_SAMPLED_STARTS)]
            samples = [form.free_after(self.problem.bits) for form in forms]
            self._free = tuple(sorted(free)[len(free) // 2] for free in zip(*samples, strict=True))
            self._level, self._lists, self._costs, self._circle = None, None, {}, circle
        self._symmetries = self.bounds.symmetries
        return self._circle

    def _weight_for(self, lower: int) -> int:
        """Return the greatest weight below `lower` that a logical word can have."""
        parity = self.bounds.sparse.parity
        return lower - 1 if parity is None else lower - 1 - (lower - 1 + parity) % 2

    def _shape(self, weight: int, blocks: int, free: tuple[int, ...]) -> Shape:
        assert self._circle is not None
        most = min(_MOST_SUMS, current_limits().max_memory // (4 * BYTES_PER_SUM))
        earliest = self._circle.earliest(weight, blocks)
        return Shape(self.problem.bits, self._circle.is_linear, earliest, free, most)

    def _cost(self, weight: int) -> tuple[float, int]:
        assert self._circle is not None
        if weight not in self._costs:
            options = []
            for blocks in self._circle.block_counts(weight):
                each = total_work(plan(self._shape(weight, blocks, self._free))) + 2e6
                options.append((each * (blocks // self._circle.period), blocks))
            self._costs[weight] = min(options)
        return self._costs[weight]

    def _remaining(self, level: _Level) -> float:
        assert self._circle is not None
        left = 1 - level.start * self._circle.period / level.blocks
        if level.passes:
            left -= self._circle.period / level.blocks
        own = [one.work for one in level.passes]
        if level.passes:
            own[0] *= 1 - level.piece / level.passes[0].pieces
        return 1000 + sum(own) + (left * self._cost(level.weight)[0] if left > 1e-9 else 0)

    def _chosen_level(self) -> _Level:
        """Continue the present weight, unless other bounds have made it needless or too high."""
        last, level = self._weight_for(self.bounds.target), self._level
        is_open = level is not None and level.weight >= self.bounds.lower
        if (
            level
            and is_open
            and (level.weight <= last or self._remaining(level) <= self._cost(last)[0])
        ):
            return level
        weight, step = self.bounds.lower, 1 if self.bounds.sparse.parity is None else 2
        least = self._cost(weight)[0]
        if self._cost(last)[0] <= _FINISHING * least:
            weight = last
        while weight < last and self._cost(weight + step)[0] <= _SKIPPING * least:
            weight += step
        return _Level(weight, self._cost(weight)[1])

    def _move_on(self, circle: Circle, level: _Level) -> None:
        if level.piece == level.passes[0].pieces:
            start = level.start + (len(level.passes) == 1)
            level, self._lists = level._replace(start=start, passes=level.passes[1:], piece=0), None
        if finished := level.start * circle.period == level.blocks:
            self.bounds.prove(min(level.weight + 1, self.bounds.upper), self.name)
        self._level = None if finished else level

    def _cores(self) -> int:
        """The least number of pieces in a turn."""
        settings = self.bounds.settings
        if settings.repeatable:
            return 1
        return settings.workers.count() if settings.workers else current_limits().threads

    def _run(self, circle: Circle, level: _Level, stop: int, each: float) -> list[Findings]:
        """Search the pieces of the present pass up to `stop`, in shares."""
        arguments = level.weight, level.blocks, level.start, level.passes[0]
        workers, below, pieces = self.bounds.settings.workers, self.bounds.upper, stop - level.piece
        is_remote = workers is not None and pieces * each > _SHORTEST_REMOTE_NANOSECONDS
        wanted = 2 * self._cores() if is_remote else math.ceil(pieces * each / _SHARE_NANOSECONDS)
        count = min(pieces, wanted)
        shares = list(pairwise(level.piece + pieces * at // count for at in range(count + 1)))
        if workers and is_remote:
            sent, memory = pickle.dumps((circle, *arguments)), current_limits().max_memory
            tasks = [workers.submit(_run_remotely, (sent, *s, below), memory) for s in shares]
            return [workers.result(task) for task in tasks]
        if self._lists is None or self._lists[0] != arguments:
            self._lists = arguments, Collisions(circle, *arguments)
        lists, outcomes = self._lists[1], dict[int, Findings]()

        def run(first: int, end: int) -> None:
            for index in range(first, end):
                outcomes[index] = lists.run(*shares[index], below)

        run_sliced(run, count, pieces * each / count)
        return [outcomes[index] for index in range(count)]


def _run_remotely(task: tuple[bytes, int, int, int]) -> Findings:
    return _received(task[0]).run(*task[1:])


@lru_cache(1)
def _received(sent: bytes) -> Collisions:
    """Keep a pass between tasks, so that a worker makes its lists once."""
    return Collisions(*pickle.loads(sent))
