"""The distance of a code or of a model: a proved interval, narrowed until it closes."""

import math
import time
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import overload

from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.distances import budget, code_job
from qtgraph.distances.checkpoint import Checkpoint
from qtgraph.distances.method import Job, Settings
from qtgraph.distances.scheduler import Search
from qtgraph.enumerators.weights import Enumerator, weight_enumerators
from qtgraph.errors import InputError, InputWarning, TooLargeError
from qtgraph.runtime.cluster import cluster_workers
from qtgraph.runtime.limits import Budget, current_limits, format_seconds
from qtgraph.runtime.output import File, require_writable, write_output
from qtgraph.runtime.progress import task
from qtgraph.search.interval import DistanceBounds, Witness
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.search.rehearsals import expect_clusters

_SECONDS_BETWEEN_CHECKPOINTS = 5


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C during a search. It carries the interval that was proved by then."""

    def __init__(self, bounds: DistanceBounds) -> None:
        super().__init__(f"The distance is between {bounds.lower} and {bounds.upper}.")
        self.bounds = bounds


def distance_bounds(
    code: CodeOrModel,
    *,
    only: str | None = None,
    at_least: int | None = None,
    seconds: float | None = None,
    method: str | None = None,
    scheduler: str | None = None,
    checkpoint: File | None = None,
    certificate: File | None = None,
) -> DistanceBounds:
    """Narrow a proved interval for the distance of a code, a Stim circuit or a Stim model.

    The search ends when the interval closes, or after `seconds`. Without `seconds`, it also ends
    once closing is predicted to take longer than `limits` allows. So check `exact`.

    Args:
        code: A quantum or classical code, a stim.Circuit or a stim.DetectorErrorModel.
        only: As for `distance`.
        at_least: Stop as soon as `lower` reaches this number, or `upper` falls below it.
        seconds: Stop after this long on the clock.
        method: Let only this method prove lower bounds, such as "clusters" or "trellis". By
            default the methods are chosen by their measured cost.
        scheduler: The address of a Dask scheduler, whose workers share a long search.
        checkpoint: A file that keeps the search. If it exists, the search goes on from there.
        certificate: Write a proof of the result to this file, for `check_certificate`.

    Returns:
        The interval, with a witness of weight `upper` that has been checked.

    Raises:
        InputError: The method is unknown, the checkpoint belongs to another code, or there is
            no logical operator or undetected logical error of the kind asked for.

    Examples:
        >>> import qtgraph as qt
        >>> bounds = distance_bounds(qt.load("golay"), seconds=60)
        >>> bounds.lower, bounds.upper, bounds.exact
        (7, 7, True)

    References:
        M. Webster, A. Jacob and O. Higgott, arXiv:2603.22532, compare the known methods.
    """
    prepared = prepare(code).only(only)
    if certificate is not None:
        require_writable(certificate)
    bounds = narrow(
        prepared,
        at_least=at_least,
        seconds=seconds,
        method=method,
        scheduler=scheduler,
        checkpoint=checkpoint,
    )
    if certificate is None:
        return bounds
    from qtgraph.distances.certificates.write import certify

    proof = certify(prepared, bounds, seconds=seconds)
    write_output(certificate, proof.text)
    if proof.note:
        warnings.warn(f"The certificate proves d >= {proof.lower}. {proof.note}", stacklevel=2)
    return replace(bounds, certified=proof.lower)


def distance(code: CodeOrModel, *, only: str | None = None) -> int:
    """Return the exact distance: the least weight of a logical operator.

    For a subsystem code this is the dressed distance. For k = 0 it is the least weight of a
    stabilizer or gauge operator other than the identity. For a circuit or model it is the least
    number of faults that flip an observable and no detector.

    Args:
        code: A quantum or classical code, a stim.Circuit or a stim.DetectorErrorModel.
        only: Count only the operators made of "X", "Y" or "Z" alone, or only the errors that flip
            one observable or classical logical, such as "L3".

    Returns:
        The distance.

    Raises:
        InputError: There is no such operator or error.
        TooLargeError: A proof would pass the limits. The message gives the proved interval.

    Examples:
        >>> import qtgraph as qt
        >>> distance(qt.StabilizerCode(["XXXX", "ZZZZ"]))
        2
        >>> distance(qt.load("surface:3,5"), only="X"), distance(qt.load("surface:3,5"), only="Z")
        (3, 5)
    """
    return _exact(narrow(prepare(code).only(only))).upper


@overload
def distance_witness(
    code: Code | ClassicalCode,
    *,
    only: str | None = None,
    enumerators: Sequence[Enumerator] | None = None,
) -> str: ...
@overload
def distance_witness(code: CodeOrModel, *, only: str | None = None) -> Witness: ...
def distance_witness(
    code: CodeOrModel, *, only: str | None = None, enumerators: Sequence[Enumerator] | None = None
) -> Witness:
    """Return a logical operator whose weight is the distance.

    Args:
        code: A quantum or classical code, a stim.Circuit or a stim.DetectorErrorModel.
        only: As for `distance`.
        enumerators: The code's A and B from `weight_enumerators`, if you have them. They save time.

    Returns:
        A Pauli operator or a string of bits, with position 0 on the left. For a circuit or model,
        indices of faults, as in `DistanceBounds`.

    Raises:
        TooLargeError: A proof would pass the limits. The message gives the proved interval.

    Examples:
        >>> import qtgraph as qt
        >>> distance_witness(qt.StabilizerCode(["ZZI", "IZZ", "XXX"])).count("Z")
        2
    """
    counts = [found.counts for found in enumerators] if enumerators else None
    return _exact(narrow(prepare(code).only(only), enumerators=counts)).witness


def _exact(bounds: DistanceBounds) -> DistanceBounds:
    require_exact(bounds, "`distance_bounds` returns this interval, with a witness.")
    return bounds


def require_exact(bounds: DistanceBounds, advice: str = "") -> None:
    """Raise TooLargeError, with the interval, unless it is closed."""
    if not bounds.exact:
        limit = current_limits().max_seconds
        cause = f"would take too long (the limit is {format_seconds(limit)})"
        raise TooLargeError(
            f"The distance is between {bounds.lower} and {bounds.upper}. Closing this interval "
            f"{cause if limit < math.inf else 'is beyond these methods'}.",
            advice=advice,
        )


def narrow(
    subject: CodeOrModel,
    *,
    at_least: int | None = None,
    seconds: float | None = None,
    work_seconds: float | None = None,
    known: DistanceBounds | None = None,
    witnesses: Iterable[str] = (),
    enumerators: Sequence[Sequence[int]] | None = None,
    method: str | None = None,
    exclude: Collection[str] = (),
    scheduler: str | None = None,
    checkpoint: File | None = None,
    watch: Callable[[Search], None] | None = None,
) -> DistanceBounds:
    """Do what `distance_bounds` does, with the further arguments that the package needs.

    Args:
        subject: A code or a model. If it is prepared, it keeps the result for later steps.
        at_least: As for `distance_bounds`.
        seconds: As for `distance_bounds`.
        work_seconds: Stop after this much predicted work on one core. No clock is read, so the
            result is the same on any machine and any number of threads.
        known: An interval of this code to start from. Its witness is checked; its lower bound is
            trusted.
        witnesses: Logical operators that a file claims. One that is not gets a warning.
        enumerators: The counts of A and B, if they are known. They are trusted.
        method: As for `distance_bounds`.
        exclude: Methods not to use, each as `DistanceBounds.method` names it.
        scheduler: As for `distance_bounds`.
        checkpoint: As for `distance_bounds`.
        watch: It is called several times a second with the running search.
    """
    if seconds is not None and not 0 <= seconds < math.inf:
        raise InputError(f"The time for the search must be 0 seconds or more, not {seconds}.")
    if at_least is not None and at_least < 1:
        raise InputError(f"The distance to decide on must be 1 or more, not {at_least}.")
    end = time.monotonic() + (seconds or 0)
    prepared = prepare(subject)
    excluded = frozenset(name for names in exclude for name in names.split("+"))
    chosen = bool(method or excluded or scheduler or checkpoint or known)
    if prepared.distance and not chosen:
        if prepared.distance.exact:
            return prepared.distance
        known = prepared.distance
    least, code = 1, prepared.subject
    if prepared.whole is prepared and isinstance(code, Code) and prepared.bare is prepared:
        tiny = code.n <= code_job.LONGEST_TINY and not chosen
        if tiny and not enumerators and min(current_limits().max_seconds, work_seconds or 1) >= 1:
            enumerators = [found.counts for found in weight_enumerators(code)]
        if enumerators:
            least = code_job.enumerated_distance(code, enumerators)
            if tiny and (witness := code_job.tiny_witness(code, least)):
                prepared.distance = DistanceBounds(least, least, witness, "enumerators")
                return prepared.distance

    expect_clusters()
    if isinstance(code, Model):
        from qtgraph.distances.models.job import model_job

        job, known = model_job(code, prepared.observable), None
    else:
        job = code_job.code_job(prepared)
    with nullcontext() if scheduler is None else cluster_workers(scheduler) as workers:
        settings = Settings(method, excluded, workers, repeatable=work_seconds is not None)
        search = _started(job, settings)
        if at_least:
            search.ceiling, search.floor = min(search.ceiling, at_least), at_least
        for witness in witnesses:
            try:
                code_job.offer_witness(prepared, witness, search.bounds)
            except InputError as error:
                warnings.warn(f"{error} It is not used.", InputWarning, stacklevel=2)
        if known:
            code_job.offer_witness(prepared, str(known.witness), search.bounds)
        for bounds in search.bounds:
            if known:
                bounds.prove(known.lower, known.method)
            bounds.prove(least, "enumerators")
        file = None if checkpoint is None else Checkpoint(checkpoint, prepared, search)
        try:
            with _watching(search, file, watch) as tick:
                if seconds is not None:
                    budget.run_until(search, end, tick)
                elif work_seconds is not None:
                    budget.run_for_work(search, 1e9 * work_seconds, tick)
                else:
                    with Budget(prepared.budget.spent).remainder():
                        budget.run_to_the_end(search, tick)
        except KeyboardInterrupt:
            raise SearchInterrupted(_result(prepared, job, search, 0)) from None
    if seconds is None:
        prepared.budget.spent += search.spent
    left = None if seconds is None else max(end - time.monotonic(), 0)
    prepared.distance = _result(prepared, job, search, left)
    return prepared.distance


def _started(job: Job, settings: Settings) -> Search:
    search = Search(job.problems, settings, job.methods)
    if settings.only not in (None, *search.method_names):
        *most, last = search.method_names
        raise InputError(f"Unknown method {settings.only!r}. Choose {', '.join(most)} or {last}.")
    for bounds, word in zip(search.bounds, job.words, strict=True):
        bounds.offer(word)
    return search


@contextmanager
def _watching(
    search: Search, file: Checkpoint | None, watch: Callable[[Search], None] | None
) -> Iterator[Callable[[], None]]:
    """Give a function that reports progress and saves the search. It is also saved on leaving."""
    due = 0.0

    def tick() -> None:
        nonlocal due
        if watch:
            watch(search)
        else:
            advance(0)
        if file and time.monotonic() > due:
            file.save()
            due = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS

    if file:
        file.load()
    try:
        with task("Narrowing the distance", None) as advance:
            yield tick
    finally:
        if file:
            file.save()


def _result(prepared: Prepared, job: Job, search: Search, seconds: float | None) -> DistanceBounds:
    lower, upper = search.lower, search.upper
    witness = job.spell(search.best.problem, search.best.witness)
    if isinstance(model := prepared.subject, Model):
        from qtgraph.distances.models.exclusive import for_circuit

        faults = [int(index) for index in witness]
        lower, witness = for_circuit(model, prepared.observable, lower, faults, seconds)
        upper = len(witness)
    return DistanceBounds(lower, upper, witness, search.proved_by)
