"""Monte Carlo estimates of a decoder's logical error rate."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass
from typing import Any, Literal, overload

from qtgraph.decoding.intervals import clopper_pearson
from qtgraph.decoding.outside import BatchDecoder
from qtgraph.decoding.rare.estimate import RareSimulation
from qtgraph.decoding.registry import (
    whole_number,
)
from qtgraph.decoding.sampling import Counts, Failures, Point, batch_size, drawn_seed, sampler_of
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import DML
from qtgraph.noise import Noise
from qtgraph.runtime.limits import Cost, current_limits
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import reporting, task
from qtgraph.search.prepared import CodeOrModel


@dataclass(frozen=True)
class Simulation:
    """The counts of one simulation.

    Args:
        shots: The number of shots.
        errors: The number decoded wrongly, with the lost ones.
        seed: The seed that repeats the run.
        approximate: Whether the decoder pruned a state in any shot. The counts are then still
            true for that decoder, but the optimal one may do better.
        lost: The number of shots in which the pruned decoder lost every state.

    Examples:
        >>> Simulation(shots=1000, errors=25, seed=1).rate
        0.025
    """

    shots: int
    errors: int
    seed: int
    approximate: bool = False
    lost: int = 0

    @property
    def rate(self) -> float:
        """The estimate of the logical error rate."""
        return self.errors / self.shots

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Find the Clopper-Pearson interval of the rate.

        Args:
            confidence: The interval holds the true rate at least this often. That is also so for
                a run that stopped at `max_errors`.

        Returns:
            Its lower and upper end.

        Raises:
            InputError: The confidence is not between 0 and 1.

        Examples:
            >>> [round(end, 4) for end in Simulation(shots=100, errors=0, seed=1).interval()]
            [0.0, 0.0362]
        """
        return clopper_pearson(self.errors, self.shots, confidence)


#: A point's place in the run, the point, the seed, and the first shot and the end.
_Batch = tuple[int, Point, int, int, int]


@overload
def simulate(
    code: CodeOrModel, noise: Noise | None = ..., decoder: str | BatchDecoder = ..., *, shots: int,
    seed: int | None = ..., max_errors: int | None = ..., jobs: int | None = ...,
    scheduler: str | None = ..., keep: int | None = ..., scale: float = ...,
) -> Simulation: ...  # fmt: skip
@overload
def simulate(
    code: CodeOrModel, noise: Noise | None = ..., decoder: str | BatchDecoder = ..., *,
    rare: Literal[True], precision: float | None = ..., seconds: float | None = ...,
    seed: int | None = ..., jobs: int | None = ..., scheduler: str | None = ...,
    keep: int | None = ..., scale: float = ...,
) -> RareSimulation: ...  # fmt: skip
def simulate(
    code: CodeOrModel,
    noise: Noise | None = None,
    decoder: str | BatchDecoder = DML,
    *,
    shots: int | None = None,
    seed: int | None = None,
    max_errors: int | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    keep: int | None = None,
    scale: float = 1,
    rare: bool = False,
    precision: float | None = None,
    seconds: float | None = None,
) -> Simulation | RareSimulation:
    """Estimate a decoder's logical error rate: draw shots, decode them, and count the failures.

    The exact decoders break ties uniformly at random, as `failure_probability` assumes.

    Args:
        code: A quantum or classical code, a stim.Circuit or a stim.DetectorErrorModel.
        noise: The noise on a code. A circuit or a model has its own.
        decoder: "dml", "ndml", "separate" or "pruned". A circuit or a model also takes one of
            sinter's names, such as "pymatching", or any object with a method `decode_batch`.
        shots: The number of shots.
        seed: One seed gives every decoder the same shots, and gives the same counts for any
            `jobs` or `scheduler`. For a circuit, that holds for one version of Stim on one kind of
            processor. By default a seed is drawn.
        max_errors: Stop early, at the shot that brings the errors to this number.
        jobs: The number of processes; None for one on each core.
        scheduler: The address of a Dask scheduler to run on.
        keep: For "pruned", the most states that it holds.
        scale: For a circuit or a model, a factor on the probability of each of its faults.
        rare: Estimate a rate of any size, by a method that is chosen for it. It takes no `shots`.
        precision: With `rare`, stop when the standard error is this share of the rate. The default
            is 0.1, unless `seconds` is given.
        seconds: With `rare`, stop after this time.

    Returns:
        The counts, and whether the decoder pruned any state. With `rare`, the estimate and its
        standard error. Ctrl-C then shows the estimate so far.

    Raises:
        InputError: An argument is out of range, or does not suit the code.
        TooLargeError: The decoder or the number of shots would not fit the limits.

    Examples:
        >>> import qtgraph as qt
        >>> noise = qt.Depolarizing(0.1)
        >>> qt.simulate(qt.load("steane"), noise, shots=10**6, seed=1, max_errors=50).errors
        50
    """
    point = Point.of(code, noise, decoder, keep, scale)
    require_one_kind(rare, shots, max_errors, precision, seconds)
    if rare:
        from qtgraph.decoding.rare.run import Goal, estimate_points

        return next(estimate_points([point], seed, Goal(precision, seconds, jobs, scheduler)))
    if shots is None:
        raise InputError("Give the number of shots, or rare=True.")
    (found,) = simulate_points([point], shots, seed, max_errors, jobs, scheduler)
    return found


def require_one_kind(
    rare: bool, shots: object, max_errors: object, precision: object, seconds: object
) -> None:
    """Raise InputError if the options of a plain run and of a rare one are mixed."""
    if rare and (shots, max_errors) != (None, None):
        raise InputError("A --rare run ends by --precision or --seconds, not by shots or errors.")
    if not rare and (precision, seconds) != (None, None):
        raise InputError("--precision and --seconds need --rare, or rare=True in Python.")


def simulate_points(
    points: Sequence[Point],
    shots: int,
    seed: int | None,
    max_errors: int | None,
    jobs: int | None,
    scheduler: str | None,
) -> Iterator[Simulation]:
    """Check every point now, and then yield their results in order, from one set of workers."""
    shots = whole_number(shots, "The number of shots", 1)
    most = (
        shots
        if max_errors is None
        else whole_number(max_errors, "The number of errors to stop at", 1)
    )
    seed = drawn_seed(seed)
    for point in points:
        point.check()
    if max_errors is None:
        Cost(0, sum(shots * (50 + 5 * point.size) for point in points)).require(
            f"There are {shots * len(points):,} shots to draw", "Stop early with --max-errors."
        )
    # A trellis that is too wide is refused before any shot, whichever point has it.
    for point in {(point.code, point.decoder): point for point in reversed(points)}.values():
        sampler_of(point, current_limits())
    return _run(points, shots, seed, most, jobs, scheduler)


def _run(
    points: Sequence[Point],
    shots: int,
    seed: int,
    most: int,
    jobs: int | None,
    scheduler: str | None,
) -> Iterator[Simulation]:
    current, counts = 0, Counts()

    def batches() -> Iterator[_Batch]:
        for place, point in enumerate(points):
            start = 0
            while start < shots and place >= current:
                stop = min(start + batch_size(start, point), shots)
                yield place, point, seed, start, stop
                start = stop

    results: Any = parallel_map(_run_batch, batches(), jobs=jobs, scheduler=scheduler)
    with task("Simulating", shots * len(points)) as advance, closing(results):
        for place, start, stop, failures in results:
            if place < current:
                continue
            counts.add_batch(failures, stop - start, most)
            stopped = counts.errors == most
            advance((shots if stopped else stop) - start)
            if not stopped and stop < shots:
                continue
            yield Simulation(seed=seed, **asdict(counts))
            current, counts = current + 1, Counts()
            if current == len(points):
                return


def _run_batch(batch: _Batch) -> tuple[int, int, int, Failures]:
    place, point, seed, start, stop = batch
    with reporting(None):
        sampler = sampler_of(point, current_limits())
        return place, start, stop, sampler.run(sampler.generator(seed, start), stop - start)
