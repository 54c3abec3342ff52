"""The result of a run for a rare event, and the statistics of its repeats."""

import math
from dataclasses import dataclass

from qtgraph.decoding.intervals import clopper_pearson, require_confidence
from qtgraph.sweep.tables import Floats

PLAIN = "plain"


@dataclass(frozen=True, repr=False)
class RareSimulation:
    """An estimate of a logical error rate, from `simulate` with `rare=True`.

    Args:
        rate: The estimate. It is NaN if the run ended before it had any.
        standard_error: Its standard error; inf with fewer than two repeats.
        method: "plain", "importance" or "splitting". Only "plain" has a rigorous interval. It is
            "none" if the run ended before it had a method.
        shots: The number of errors that were decoded.
        errors: The number decoded wrongly. Unless the method is "plain", they were drawn so as to
            fail often, and the ratio of the two counts means nothing.
        seed: The seed that repeats the run, unless the clock ended it.
        approximate: Whether the decoder pruned a state in any shot.
        lost: The number of shots in which the pruned decoder lost every state.
        repeats: The number of independent estimates; 0 for "plain".
        degrees_of_freedom: Those of the interval. They are few if one repeat stands out.
        first_term: The exact first term of the optimal decoder's rate, at this noise, or None.
        doubt: Why the interval should not be trusted, or None.

    Examples:
        >>> import qtgraph as qt
        >>> run = qt.simulate(qt.load("five-qubit"), qt.Depolarizing(1e-6), rare=True, seed=1)
        >>> run.method, f"{run.rate:.0e}", f"{run.first_term:.0e}", run.doubt
        ('importance', '1e-11', '1e-11', None)
    """

    rate: float
    standard_error: float
    method: str
    shots: int
    errors: int
    seed: int
    approximate: bool = False
    lost: int = 0
    repeats: int = 0
    degrees_of_freedom: float = 0
    first_term: float | None = None
    doubt: str | None = None

    def __repr__(self) -> str:
        low, high = self.interval()
        kind = "rigorous" if self.rigorous else f"from {self.repeats} repeats"
        return (
            f"<RareSimulation by {self.method}: about {self.rate:.3g}, 95% interval {low:.3g} to "
            f"{high:.3g} ({kind}){f'. {self.doubt}' if self.doubt else ''}>"
        )

    @property
    def rigorous(self) -> bool:
        """Whether the interval is proved to hold the rate as often as it says."""
        return self.method == PLAIN

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Find an interval for the rate: Clopper and Pearson's, or Student's for its logarithm.

        Args:
            confidence: How often the interval should hold the true rate.

        Returns:
            Its lower and upper end.

        Raises:
            InputError: The confidence is not between 0 and 1.

        Examples:
            >>> run = RareSimulation(1e-9, 1e-10, "splitting", 9000, 700, 1, degrees_of_freedom=30)
            >>> [f"{end:.2e}" for end in run.interval()]
            ['8.15e-10', '1.23e-09']
        """
        from scipy.special import stdtrit

        if self.rigorous:
            return clopper_pearson(self.errors, self.shots, confidence)
        reach = stdtrit(self.degrees_of_freedom, (1 + require_confidence(confidence)) / 2)
        if not (self.rate > 0 and reach * self.standard_error < 100 * self.rate):
            return 0.0, 1.0
        factor = math.exp(reach * self.standard_error / self.rate)
        return self.rate / factor, min(self.rate * factor, 1.0)


def combined(rates: Floats, sizes: Floats) -> tuple[float, float, float]:
    """Return the mean of repeats, weighted by size; its standard error; and the degrees of freedom.

    These follow Satterthwaite, from the fourth moment. So a skewed sample gets a wider interval.

    >>> import numpy as np
    >>> [round(value, 2) for value in combined(np.array([1.0] * 19 + [21.0]), np.ones(20))]
    [2.0, 1.0, 2.35]
    """
    shares = sizes / sizes.sum()
    mean, count = float(shares @ rates), 1 / float(shares @ shares)
    if len(rates) < 2 or not mean:
        return mean, math.inf, 0
    # The small constant stands for rounding, where every repeat gives the same value.
    squares = shares**2 * ((rates / mean - 1) ** 2 + 1e-24)
    variance = float(squares.sum())
    excess = float(squares @ squares) / variance**2 - 1 / len(rates)
    freedom = min(count - 1, 2 / max(excess, 1e-12))
    return mean, mean * math.sqrt(variance * count / (count - 1)), freedom
