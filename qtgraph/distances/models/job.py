"""From a Stim circuit or detector error model to a job for the distance."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from qtgraph.algebra import gf2
from qtgraph.codes.circuits import as_model
from qtgraph.codes.problem import Problem, as_word
from qtgraph.distances.method import Job, NoLogicalError
from qtgraph.distances.models.channels import CircuitFaults, circuit_faults
from qtgraph.distances.models.methods import Reductions, Windows
from qtgraph.distances.models.reductions import Coordinates, Reduction, own_bases, summed_over_time
from qtgraph.distances.models.witnesses import first_word
from qtgraph.errors import InputError
from qtgraph.runtime.collector import collector_paused


@collector_paused()
def model_job(subject: Any, observable: int | None = None) -> Job:
    """Set up the search for the fewest faults that flip an observable, or this one, undetected.

    Its witness may use two outcomes of one channel, so pass the result through `for_circuit`.

    Raises:
        InputError: There is no such set of faults, so the model has no distance.
    """
    source = as_model(subject)
    model = source.faults
    if not model.observables:
        raise InputError(
            "The model has no logical observable, so it has no distance. Declare one, with "
            "OBSERVABLE_INCLUDE in a circuit or with a target such as L0 in a model."
        )
    if not model.without_gauges().faults:
        raise InputError(
            "The model has no fault that flips a detector or an observable, so it has no "
            "distance. Add noise to the circuit, such as DEPOLARIZE1(0.001)."
        )
    return faults_job(circuit_faults(source, observable), source.dem.get_detector_coordinates())


def faults_job(usable: CircuitFaults, coordinates: Coordinates) -> Job:
    """Set up the search among these faults, or raise NoLogicalError."""
    whole = Problem.from_model(usable.model)
    bases = own_bases(whole) if any(whole.classes) else []
    # For each problem of the job: its reductions, and the fault behind each of its columns.
    reductions: dict[Problem, list[list[Reduction]]] = {}
    faults: dict[Problem, Sequence[int]] = {}
    sections = [{part.images[fault]: fault for fault in part.pure} for part in bases]
    if all(len(s.keys() - {-1}) == p.problem.n for p, s in zip(bases, sections, strict=True)):
        # Each column is a fault that flips no other detector, so the bases lose nothing.
        for part, section in zip(bases, sections, strict=True):
            small = part.problem
            itself = [
                Reduction(small, small, range(small.check_count), part.observables, range(small.n))
            ]
            reductions[small] = [itself, *summed_over_time(itself, part.moved(coordinates))]
            faults[small] = [section[column] for column in range(small.n)]
    else:
        reductions[whole] = [bases, *summed_over_time(bases, coordinates)]
        faults[whole] = range(whole.n)
    words = {
        problem: word
        for problem, lists in reductions.items()
        if (word := first_word(problem, lists[0][0].pure) or first_word(problem, range(problem.n)))
    }
    if not words:
        raise NoLogicalError(
            "The model has no undetectable logical error, so it has no finite distance. Every set "
            "of faults that flips an observable also flips a detector."
        )

    def spell(problem: Problem, word: int) -> tuple[int, ...]:
        chosen = [faults[problem][column] for column in gf2.set_bits(word)]
        if not whole.is_logical(as_word(chosen)):
            raise AssertionError("A search returned faults that are not a logical error.")
        return usable.witness(chosen)

    methods = partial(Reductions, reductions=reductions), partial(Windows, reductions=reductions)
    return Job(list(words), list(words.values()), spell, methods)
