"""Writes a certificate: the problem, a witness, and the hints with which the checker searches.

The checker searches again, so it does not matter which method proved the bound first.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.fault_model import error_instructions
from qtgraph.codes.problem import Problem, as_word
from qtgraph.distances.certificates import checker
from qtgraph.distances.certificates.check import code_lines, compiled_engine
from qtgraph.distances.certificates.parts import Hints, Part
from qtgraph.runtime.limits import Cost, current_limits, format_seconds
from qtgraph.runtime.progress import pulse, task
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.search.shortest_cycle import is_graphlike
from qtgraph.search.symmetry import symmetry_nanoseconds

if TYPE_CHECKING:
    from qtgraph.search.interval import DistanceBounds

# Checking may take this long when compiled, or this many times as long as the search was given.
_CHECKING_SECONDS, _TIMES_THE_SEARCH = 600, 10
# If it takes less than this, it is done here as well.
_QUICK_SECONDS = 1
_LONGEST_SYMMETRY_NANOSECONDS = 10e9


@dataclass(frozen=True)
class Certificate:
    """A proof that lower <= d <= upper, as the text of a file."""

    text: str = field(repr=False)
    lower: int
    upper: int
    #: A forecast of the checker's search, compiled, on one core.
    seconds: float
    #: Why `lower` is less than the bound that was given, if it is.
    note: str = ""


class _Split(NamedTuple):
    """Parts whose least distance bounds the whole's, and a map of the second onto the first."""

    parts: Sequence[Part]
    second_onto_first: list[int] | None = None
    doubled: bool = False

    def plan(self, lower: int) -> tuple[float, list[Hints]]:
        searched = self.parts[:1] if self.second_onto_first else self.parts
        bound = 2 * lower - 1 if self.doubled else lower
        plans = [part.plan(bound, clusters=not self.doubled) for part in searched]
        if self.second_onto_first:
            plans.append((0, {"search": "as before", "map": self.second_onto_first}))
        hints = [part.rows | plan[1] for part, plan in zip(self.parts, plans, strict=True)]
        return sum(plan[0] for plan in plans), hints


def certify(
    subject: CodeOrModel,
    bounds: "DistanceBounds",
    only: str | None = None,
    seconds: float | None = None,
) -> Certificate:
    """Return a certificate of these bounds, or of a weaker lower bound that can be checked in time.

    Args:
        subject: What the bounds are of. If it is prepared, what the search has learnt is used.
        bounds: A proved interval.
        only: The letter or observable that they are restricted to, unless `subject` is already.
        seconds: The time that the search was given. More than a minute allows a longer check.
    """
    prepared = prepare(subject).only(only)
    limit = max(_CHECKING_SECONDS, _TIMES_THE_SEARCH * (seconds or 0))
    limit = min(limit, current_limits().max_seconds)
    source, lower, note = prepared.subject, bounds.lower, ""
    with task("Writing the certificate", None):
        if isinstance(source, Model):
            witness, only = [int(index) for index in bounds.witness], prepared.name or None
            # The search does not say which reduction gave its bound, so that is found again.
            again = limit if seconds is None else max(2 * seconds, _QUICK_SECONDS)
            lines, lower, split = _of_model(source, prepared.observable, witness, lower, again)
            splits = [split]
            if lower < bounds.lower:
                note = (
                    "The checker treats all faults as independent, and for that model no higher "
                    "bound was proved."
                )
        else:
            assert isinstance(source, Code | ClassicalCode)
            spelt = enumerate(str(bounds.witness))
            witness = ["XZY1".index(a) % 3 * source.n + q for q, a in spelt if a not in "I0"]
            only = None if prepared.letters is None else "XZY"[prepared.letters[0] % 3]
            lines, splits = code_lines(source), list(_of_code(prepared))
        while True:
            plans = [(*split.plan(lower), split.doubled) for split in splits]
            forecast, parts, doubled = min(plans, key=lambda plan: plan[0])
            if forecast <= limit or lower == 1:
                break
            lower -= 1
            note = f"The checker would need more than {format_seconds(limit)} for a higher bound."
        head = {"format": checker.FORMAT, "lower": lower, "upper": bounds.upper, "only": only}
        forecast = float(f"{forecast:.2g}")
        head |= {"seconds": forecast, "doubled": doubled}
        document = head | {"input": lines, "witness": sorted(witness), "parts": parts}
        # A long search is left out of this check; all else is tested.
        quick = compiled_engine(lambda _: pulse())
        dry = quick._replace(compiled=lambda _: lambda *_: ())
        checker.check(document, None, quick if forecast < _QUICK_SECONDS else dry)
    return Certificate(_text(document), lower, bounds.upper, forecast, note)


def _text(document: Hints) -> str:
    """Write JSON with a line for each key, for each line of the input, and for each part."""

    def spell(key: str, value: Hints) -> str:
        if key in ("input", "parts"):
            items = (json.dumps(item, separators=(",", ":")) for item in value)
            return "[\n" + ",\n".join(items) + "\n]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f'"{k}": {spell(k, v)}' for k, v in document.items()) + "\n}\n"


def _of_code(prepared: Prepared) -> Iterator[_Split]:
    """The checker's letters X, Z and Y of qubit q are q, n + q and 2n + q."""
    halves = [half for half in prepared.parts if half.problem.joint.coset_rows]
    n = halves[0].problem.n
    if halves[0].problem.bits == 2:
        yield from _of_pauli_problem(prepared)
        return
    size, preimages = n, [[[q] for q in range(n)]]
    if prepared.letters is not None:
        size, preimages = 3 * n, [[[a % 3 * n + a // 3] for a in prepared.letters]]
    elif isinstance(prepared.subject, Code):
        # A half sees every letter but that of the other half.
        others = dict(zip(prepared.parts, reversed(prepared.parts), strict=True))
        unseen = (others[half].letters or () for half in halves)
        size = 3 * n
        preimages = [[[b * n + a // 3 for b in range(3) if b != a % 3] for a in u] for u in unseen]
    yield _split(halves, preimages, size)


def _split(
    problems: Sequence[Prepared], preimages: Sequence[Sequence[Sequence[int]]], size: int
) -> _Split:
    parts = []
    for prepared, letters in zip(problems, preimages, strict=True):
        problem = prepared.problem if is_graphlike(prepared.problem) else _improved(prepared)
        parts.append(Part(problem, letters, size, prepared.symmetries))
    compared = len(parts) == 2 and all(map(_is_short, problems)) and not is_graphlike(problem)
    if compared and (image := problems[0].find_map(problems[1])):
        backwards = sorted(range(len(image)), key=image.__getitem__)
        return _Split(parts, parts[1].map_onto(parts[0], backwards))
    return _Split(parts)


def _is_short(prepared: Prepared) -> bool:
    return symmetry_nanoseconds(prepared.sparse) < _LONGEST_SYMMETRY_NANOSECONDS


def _improved(prepared: Prepared) -> Problem:
    """Look for light checks and symmetries, in case the first search had no need of them."""
    prepared.lighten()
    if _is_short(prepared):
        prepared.find_symmetries()
    return prepared.sparse


def _of_pauli_problem(prepared: Prepared) -> Iterator[_Split]:
    """Yield the problem with a column for each letter, and its form for information sets."""
    problem = _improved(prepared)
    n, columns, classes = problem.n, problem.letter_columns, problem.letter_classes
    preimages = [[a % 3 * n + a // 3] for a in range(3 * n)]
    supports = [*map(problem.letters_of, problem.stabilizers)]
    supports += [[a, a + 1, a + 2] for a in range(0, 3 * n, 3)]
    letters = Problem("01", columns, classes, problem.check_count, [*map(as_word, supports)])
    yield _Split([Part(letters, preimages, 3 * n, prepared.symmetries)])

    def swapped(a: int) -> int:
        """The X part of an operator says where it anticommutes with Z, and the other way round."""
        return a + (1, -1, 0)[a % 3]

    doubled = Problem.from_columns(
        [(*columns[a] * (a % 3 < 2), problem.check_count + a // 3) for a in range(3 * n)],
        [classes[a] * (a % 3 < 2) for a in range(3 * n)],
    )
    moves = [[swapped(image[swapped(a)]) for a in range(3 * n)] for image in prepared.symmetries]
    yield _Split([Part(doubled, preimages, 3 * n, moves)], doubled=True)


def _of_model(
    model: Model, observable: int | None, witness: list[int], lower: int, seconds: float
) -> tuple[list[str], int, _Split]:
    """Return the model's lines, and the reduction that proves as much of `lower` as one can."""
    from qtgraph.distances.models.channels import all_faults
    from qtgraph.distances.models.methods import best_reduction

    found = all_faults(model)
    chances = [error[0] for error in error_instructions(model.dem)] + [1] * len(found.unlisted)
    faults, lines = found.model, ["error(0)"] * len(chances)
    Cost(len(lines) * faults.detectors // 2, 0).require(
        f"A certificate for {len(lines):,} faults and {faults.detectors:,} detectors", ""
    )
    for (_, detectors, observables), indices in zip(
        faults.faults, faults.instructions, strict=True
    ):
        targets = [f"D{at}" for at in detectors] + [f"L{at}" for at in observables]
        for index in indices:
            lines[index] = f"error({chances[index]:.3g}) {' '.join(targets)}"
    faults = faults if observable is None else faults.restricted(observable)
    word = as_word([at for at, some in enumerate(faults.instructions) if {*some} & {*witness}])
    coordinates = model.dem.get_detector_coordinates()
    search, parts = best_reduction(Problem.from_model(faults), coordinates, word, lower, seconds)
    preimages = [
        [[at for fault in some for at in faults.instructions[fault]] for some in part.preimages]
        for part in parts
    ]
    split = _split([bounds.prepared for bounds in search.bounds], preimages, len(lines))
    return lines, min(lower, search.lower), split
