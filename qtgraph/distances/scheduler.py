"""Runs the methods in turn on shared bounds, always taking the step that promises most."""

import math
from collections.abc import Sequence
from typing import Any

from qtgraph.codes.problem import Problem
from qtgraph.distances.method import Bounds, Method, MethodFactory, Settings
from qtgraph.distances.preparation import Preparation
from qtgraph.distances.registry import DISTANCE_METHODS
from qtgraph.search.forecast import Choice, choose
from qtgraph.search.prepared import Prepared

#: The work of one turn on one core. A turn is short enough for a deadline and a live display.
SLICE = 100e6
# The methods that only find words get this much work for each unit of the others: more if the
# interval will not close, and less once they have had `_AMPLE` without which it would.
_FINDING_SHARE, _HOPELESS_SHARE, _LATE_SHARE = 0.12, 0.4, 0.02
_AMPLE = 0.5e9
# If it is out of reach by this factor, more work would hardly move the lower bound.
_BEYOND_REACH, _BEYOND_REACH_SHARE = 1e6, 1.5
# A code's first search for symmetries seldom takes as long as its forecast, and often gains a lot.
_EAGER = 6
# A forecast is trusted to within this factor.
_FAR = 10
# No more than this is spent ahead of a long step, on the strength of its forecast alone.
_LONGEST_LOOKAHEAD = 10e9


class Search:
    """Narrows the least distance of some problems. It steps like a method, so it can run in one.

    Examples:
        >>> search = Search([Problem.from_columns([(0,), (0, 1), (1,)], [1, 0, 0])])
        >>> search.run(1e9)
        >>> search.lower, search.upper
        (3, 3)
    """

    def __init__(
        self,
        problems: Sequence[Prepared | Problem],
        settings: Settings | None = None,
        extra_methods: Sequence[MethodFactory] = (),
    ) -> None:
        settings = settings or Settings()
        #: One for each problem. Known bounds go in through their `offer` and `prove`.
        self.bounds = [Bounds(problem, settings) for problem in problems]
        factories: Sequence[MethodFactory] = (*DISTANCE_METHODS.values(), *extra_methods)
        offered = [factory(bounds) for bounds in self.bounds for factory in factories]
        self.method_names = list(dict.fromkeys(method.name for method in offered))
        self.methods = [
            method
            for method in offered
            if method.name not in settings.exclude
            and (settings.only in (None, method.name) or not method.proves)
        ]
        self.preparation = Preparation(self.bounds)
        #: The search is over once it proves this lower bound. The caller may lower it at any time.
        self.ceiling = max(bounds.problem.n for bounds in self.bounds) + 1
        #: It is also over once it has a witness lighter than this.
        self.floor = 0
        #: The work done so far.
        self.spent = 0.0
        self._finding = {method: 0.0 for method in self.methods if not method.proves}
        self._states: dict[str, Any] = {}

    @property
    def lower(self) -> int:
        return min(bounds.lower for bounds in self.preparation.needed)

    @property
    def upper(self) -> int:
        return self.best.upper

    @property
    def best(self) -> Bounds:
        """The bounds that hold the lightest witness."""
        return min(self.bounds, key=lambda bounds: bounds.upper)

    @property
    def proved_by(self) -> str:
        """The method behind the lower bound. Several are joined by "+"."""
        names = (name for b in self.preparation.needed for name in b.proved_by.split("+"))
        return "+".join(sorted(set(names)))

    @property
    def target(self) -> int:
        return min(self.upper, self.ceiling)

    @property
    def finished(self) -> bool:
        return self.lower >= self.target or self.upper < self.floor

    def forecast(self, lower: int) -> float:
        """Predict the work still needed to prove a lower bound, or to find a lighter word."""
        lower = min(lower, self._share_target())
        return sum(
            min((method.forecast(lower) for method in self._provers(bounds)), default=math.inf)
            for bounds in self.preparation.needed
            if bounds.lower < lower
        )

    def run(self, work: float) -> None:
        """Advance until the search is finished, or no step fits into this much more work."""
        end = self.spent + work
        while self.advance(min(SLICE, end - self.spent), end - self.spent):
            pass

    def advance(self, work: float, most: float = math.inf, *, persist: bool = False) -> float:
        """Give one method a turn of about `work`, and return the work done.

        `most` is all the work that is left. The result is 0 if the search is finished, or if no
        method would get anywhere within `most`. With `persist`, the best of those tries anyway.
        """
        if self.finished or most <= 0:
            return 0
        method, step, closing, _ = self._choose(most)
        found = sum(self._finding.values())
        proving = self.spent - found
        horizon = proving + min(closing, 8 * step, most, _LONGEST_LOOKAHEAD)
        stuck = method is None or (step > most and not persist)
        if stuck or closing > _FAR * most:
            share = _BEYOND_REACH_SHARE if closing > _BEYOND_REACH * most else _HOPELESS_SHARE
            allowance = share * (proving + (most if stuck else min(step, horizon)))
        else:
            allowance = min(_FINDING_SHARE * horizon, _AMPLE + _LATE_SHARE * horizon)
        allowance = min(allowance - found, most)
        finders = [
            finder
            for finder in self._finding
            if finder.bounds in self.preparation.needed
            and finder.bounds.lower < self.target
            and (cost := finder.forecast(0)) < math.inf
            and (cost <= allowance or (persist and method is None))
        ]
        stage = self.preparation.stage
        worthwhile = min(horizon / 2**stage, max(closing, proving) / 3)
        worthwhile *= 1 if stage or self.preparation.is_of_model else _EAGER
        if method and self.preparation.forecast() <= min(worthwhile, most):
            done = self.preparation.advance()
        elif finders:
            finder = min(finders, key=self._finding.__getitem__)
            done = max(finder.advance(min(work, allowance) if method else work), 1.0)
            self._finding[finder] += done
        elif method and not stuck:
            done = max(method.advance(work), 1.0)
        else:
            return 0
        self.spent += done
        return done

    def state(self) -> Any:
        """Return the bounds and the methods' unfinished work, as JSON data."""
        for key, method in self._keyed_methods().items():
            if (state := method.state()) is not None:
                self._states[key] = state
        return {
            "problems": [bounds.problem.digest for bounds in self.bounds],
            "bounds": [(b.lower, b.proved_by, f"{b.witness:x}") for b in self.bounds],
            "stages": self.preparation.stage,
            "methods": dict(self._states),
        }

    def restore(self, state: Any, *, same_code: bool = False) -> None:
        """Go on from a state. One of other problems is ignored.

        If the problems are the `same_code` by other generators, the bounds still hold. Unfinished
        work does not, as the methods would divide it in another way.
        """
        same_problems = state["problems"] == [bounds.problem.digest for bounds in self.bounds]
        if not (same_code or same_problems):
            return
        for bounds, (lower, proved_by, word) in zip(self.bounds, state["bounds"], strict=True):
            if int(word, 16):
                bounds.offer(int(word, 16))
            bounds.prove(lower, proved_by)
        self._states = dict(state["methods"]) if same_problems else {}
        while self.preparation.stage < state["stages"] and not self.finished:
            self.preparation.advance()
        for key, method in self._keyed_methods().items():
            if key in self._states and not self.finished:
                method.restore(self._states[key])

    def _keyed_methods(self) -> dict[str, Method]:
        return {f"{m.name} {self.bounds.index(m.bounds)}": m for m in self.methods}

    def _choose(self, most: float) -> Choice[Method | None]:
        """Choose among the methods that prove, for the problem whose lower bound is the least."""
        target = self._share_target()
        bounds = min(self.preparation.needed, key=lambda bounds: bounds.lower)
        steps = {method: method.forecast(bounds.lower + 1) for method in self._provers(bounds)}
        closings = {method: method.forecast(target) for method in steps if steps[method] < math.inf}
        if not closings:
            return Choice(None, math.inf, math.inf, False)
        return Choice(*choose(steps, closings, self.spent - sum(self._finding.values()), most))

    def _share_target(self) -> int:
        target = self.target
        for bounds in self.bounds:
            bounds.ceiling = target
        return target

    def _provers(self, bounds: Bounds) -> list[Method]:
        return [method for method in self.methods if method.bounds is bounds and method.proves]
