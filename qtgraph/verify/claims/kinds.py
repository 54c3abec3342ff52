"""Runs one check on several kinds of trellis, and keeps account of those that were too large."""

from collections.abc import Callable, Iterable

from qtgraph.errors import InputError
from qtgraph.verify.outcome import Finding, Skip


def on_each(kinds: Iterable[str], check: Callable[[str], object]) -> Finding:
    """Return the first witness that `check` gives. Skip only if every kind was skipped."""
    examined, omitted, reason = False, [], Skip()
    for kind in kinds:
        try:
            witness = check(kind)
        except Skip as skip:
            omitted.append(kind)
            reason = skip
            continue
        except InputError as error:
            witness = error
        if witness is not None:
            return Finding(f"{kind}: {witness}")
        examined = True
    if not examined:
        raise reason
    return Finding(omitted=", ".join(omitted))
