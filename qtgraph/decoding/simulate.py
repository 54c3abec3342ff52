"""Monte Carlo estimates of a decoder's logical error rate."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from qtgraph.codes.circuits import as_model, is_model
from qtgraph.codes.code import Code, require_code
from qtgraph.decoding.registry import DECODERS, decoder_options, require_model_decoder, whole_number
from qtgraph.decoding.sampling import CodeSampler, Experiment, ExperimentSampler, Failures
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import DML, NDML, require_decoder
from qtgraph.noise import Noise, require_noise
from qtgraph.runtime.limits import Cost, Limits, current_limits
from qtgraph.runtime.pool import parallel_map
from qtgraph.runtime.progress import reporting, task
from qtgraph.search.prepared import prepare
from qtgraph.trellis.order import Order

# The batches depend on these numbers and the code alone, never on the machine or the number of
# jobs. Changing one changes the counts that a seed gives.
_SMALLEST_BATCH = 512
_LARGEST_BATCH_LETTERS = 1 << 21
_GROWTH = 8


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
        from scipy.special import betaincinv

        tail, good = (1 - require_confidence(confidence)) / 2, self.shots - self.errors
        low = betaincinv(self.errors, good + 1, tail) if self.errors else 0
        high = betaincinv(self.errors + 1, good, 1 - tail) if good else 1
        return float(low), float(high)


class Point(NamedTuple):
    """What one simulation runs."""

    code: Code | Experiment
    #: None for an experiment, which has its own.
    noise: Noise | None
    decoder: str
    #: Good qubit orders that are known already.
    orders: tuple[Order, ...] = ()
    keep: int | None = None

    @property
    def size(self) -> int:
        """The number of values in one shot."""
        return self.code.n if isinstance(self.code, Code) else self.code.detectors + 1

    def check(self) -> None:
        """Raise InputError unless its parts go together."""
        if isinstance(self.code, Experiment):
            require_model_decoder(self.decoder)
            if self.noise is not None:
                raise InputError(
                    "A circuit or a model has its own noise. Leave out the noise, and name the "
                    'decoder by keyword, as in decoder="pruned".'
                )
        else:
            require_decoder(self.code, self.decoder, DECODERS)
            noise = require_noise(self.noise)
            noise.channels(self.code.n)
            if noise.is_symbolic:
                raise InputError(f"A simulation needs numbers for its noise, not {noise}.")
        decoder_options(self.decoder, self.keep)


#: A point's place in the run, the point, the seed, and the first shot and the end.
_Batch = tuple[int, Point, int, int, int]


def require_confidence(confidence: float) -> float:
    if not 0 < confidence < 1:
        raise InputError(f"The confidence must be between 0 and 1, such as 0.95, not {confidence}.")
    return confidence


def simulate(
    code: Code | Any,
    noise: Noise | None = None,
    decoder: str = DML,
    *,
    shots: int,
    seed: int | None = None,
    max_errors: int | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    keep: int | None = None,
) -> Simulation:
    """Estimate a decoder's logical error rate: draw shots, decode them, and count the failures.

    The exact decoders break ties uniformly at random, as `failure_probability` assumes.

    Args:
        code: A code, a stim.Circuit or a stim.DetectorErrorModel.
        noise: The noise on a code. A circuit or a model has its own.
        decoder: "dml", "ndml", "separate" or "pruned"; for a circuit or a model, "dml" or "pruned".
        shots: The number of shots.
        seed: One seed gives every decoder the same shots, and gives the same counts for any
            `jobs` or `scheduler`. By default a seed is drawn.
        max_errors: Stop early, at the shot that brings the errors to this number.
        jobs: The number of processes; None for one on each core.
        scheduler: The address of a Dask scheduler to run on.
        keep: For "pruned", the most states that it holds.

    Returns:
        The counts, and whether the decoder pruned any state.

    Raises:
        InputError: An argument is out of range, or does not suit the code.
        TooLargeError: The decoder or the number of shots would not fit the limits.

    Examples:
        >>> import qtgraph as qt
        >>> noise = qt.Depolarizing(0.1)
        >>> qt.simulate(qt.load("steane"), noise, shots=10**6, seed=1, max_errors=50).errors
        50
    """
    if is_model(code):
        model = as_model(code)
        point = Point(Experiment.of(model.dem, model.circuit), noise, decoder, keep=keep)
    else:
        point = Point(require_code(code), noise, decoder, keep=keep)
    (found,) = simulate_points([point], shots, seed, max_errors, jobs, scheduler)
    return found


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
    seed = secrets.randbits(32) if seed is None else whole_number(seed, "The seed", 0)
    for point in points:
        point.check()
    if max_errors is None:
        Cost(0, sum(shots * (50 + 5 * point.size) for point in points)).require(
            f"There are {shots * len(points):,} shots to draw", "Stop early with --max-errors."
        )
    # A trellis that is too wide is refused before any shot, whichever point has it.
    for point in {(point.code, point.decoder): point for point in reversed(points)}.values():
        _prepared(point, current_limits())
    return _run(points, shots, seed, most, jobs, scheduler)


def _run(
    points: Sequence[Point],
    shots: int,
    seed: int,
    most: int,
    jobs: int | None,
    scheduler: str | None,
) -> Iterator[Simulation]:
    current = errors = lost = 0
    approximate = False

    def batches() -> Iterator[_Batch]:
        for place, point in enumerate(points):
            start = 0
            while start < shots and place >= current:
                # Batches grow slowly, so that little is wasted on those begun before a stop.
                size = min(start // _GROWTH, _LARGEST_BATCH_LETTERS // point.size)
                stop = min(start + max(size, _SMALLEST_BATCH), shots)
                yield place, point, seed, start, stop
                start = stop

    results: Any = parallel_map(_run_batch, batches(), jobs=jobs, scheduler=scheduler)
    with task("Simulating", shots * len(points)) as advance, closing(results):
        for place, start, stop, failures in results:
            if place < current:
                continue
            stopped = errors + len(failures.failed) >= most
            advance((shots if stopped else stop) - start)
            counted = int(failures.failed[most - errors - 1]) + 1 if stopped else stop - start
            failed, gone, pruned = (int((marked < counted).sum()) for marked in failures)
            errors, lost, approximate = errors + failed, lost + gone, approximate or pruned > 0
            if not stopped and stop < shots:
                continue
            yield Simulation(start + counted, errors, seed, approximate, lost)
            current, errors, lost, approximate = current + 1, 0, 0, False
            if current == len(points):
                return


@lru_cache(maxsize=2)
def _prepared(point: Point, allowed: Limits) -> CodeSampler | ExperimentSampler:
    """Keep a decoder from batch to batch, for as long as the limits that admitted it hold."""
    if isinstance(point.code, Experiment):
        return ExperimentSampler(point.code, point.decoder, point.keep)
    # Viterbi's random tie-breaks depend on the order, and a seed must give one count, whatever
    # orders happen to be known.
    prepared = prepare(point.code)
    prepared.orders += () if point.decoder == NDML else point.orders
    return CodeSampler(prepared, require_noise(point.noise), point.decoder, point.keep)


def _run_batch(batch: _Batch) -> tuple[int, int, int, Failures]:
    place, point, seed, start, stop = batch
    with reporting(None):
        sampler = _prepared(point, current_limits())
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(sampler.stream, start)))
        return place, start, stop, sampler.run(rng, stop - start)
