"""The distance of each letter of a code, or of each observable of a model."""

import time
from collections.abc import Callable
from dataclasses import replace

from qtgraph.algebra import pauli
from qtgraph.distances.distance import narrow
from qtgraph.distances.method import NoLogicalError
from qtgraph.errors import InputError
from qtgraph.search.interval import DistanceBounds
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.search.symmetry import apply

Parts = dict[str, DistanceBounds | None]


def distance_parts(code: CodeOrModel, *, seconds: float | None = None) -> Parts:
    """Narrow the distance of each letter of a code, or of each observable of a model.

    A CSS code has the parts X and Z, and any other code X, Y and Z. Those of a model, or of a
    classical code with logicals, are L0, L1 and so on.

    Args:
        code: A quantum or classical code, a stim.Circuit or a stim.DetectorErrorModel.
        seconds: Stop after this long on the clock, for all the parts together.

    Returns:
        For each part its interval, as from `distance_bounds`, or None if no such operator exists.

    Raises:
        InputError: No observable or logical is declared.

    Examples:
        >>> import qtgraph as qt
        >>> {name: part.upper for name, part in distance_parts(qt.load("surface:3,5")).items()}
        {'X': 3, 'Z': 5}
    """
    return narrow_parts(prepare(code), seconds, lambda part, share: narrow(part, seconds=share))


def narrow_parts(
    prepared: Prepared,
    seconds: float | None,
    search: Callable[[Prepared, float | None], DistanceBounds],
) -> Parts:
    """Search each part, for an equal share of the time that is left."""
    if not (names := prepared.names):
        raise InputError("No observable or logical is declared, so there are no parts.")
    end, found = time.monotonic() + (seconds or 0), Parts()
    for index, name in enumerate(names):
        part = prepared.only(name)
        if index and part in prepared.parts:
            _copy_interval(prepared.only(names[0]), part)
        share = max(end - time.monotonic(), 0) / (len(names) - index)
        try:
            found[name] = search(part, None if seconds is None else share)
        except NoLogicalError:
            found[name] = None
    return found


def _copy_interval(done: Prepared, half: Prepared) -> None:
    """Start one half of a CSS code from the other's result, if a symmetry exchanges them."""
    # A search that looked for no symmetries was too short to gain from this.
    if done.distance and done.symmetries:
        half.lighten()
        if image := done.find_map(half):
            word = done.part_of(pauli.parse(str(done.distance.witness)))
            witness = pauli.spell(half.lift(apply(image, done.problem, word)), half.problem.n)
            half.distance = replace(done.distance, witness=witness)
