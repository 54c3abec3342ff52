"""A stored code as an entry for the board of unitaryfoundation/qldpc-challenge."""

import json
import warnings

from qtgraph.algebra import pauli
from qtgraph.errors import InputError, InputWarning
from qtgraph.record import Record


def board_text(record: Record, seconds: float) -> str:
    """Write the entry. Each side of a CSS code gets its own search, for a witness and a proof.

    The notes `authors` (separated by semicolons) and `construction` give the provenance.
    """
    from qtgraph.distances.distance import narrow
    from qtgraph.search.interval import DistanceBounds
    from qtgraph.search.prepared import prepare

    code, notes = record.code, record.notes
    if not code.k or code.gauge_rows != code.stabilizer_rows:
        raise InputError(f"{record.name}: the board takes only stabilizer codes with k >= 1.")
    if "authors" not in notes:
        advice = "Add them with `analyze NAME --note 'authors=A; B'`."
        message = f"{record.name} has no authors, which the board needs. {advice}"
        warnings.warn(message, InputWarning, stacklevel=2)
    prepared, sides, distance = prepare(code), {}, code.n
    stored = record.witness or record.upper_witness
    for side in "XZ" if code.is_css else "P":
        known = None
        if stored and record.distance_lower and (side == "P" or {*stored} <= {"I", side}):
            upper = len(stored) - stored.count("I")
            known = DistanceBounds(
                record.distance_lower, upper, stored, record.distance_method or ""
            )
        found = narrow(prepared.only(side.strip("P") or None), work_seconds=seconds, known=known)
        exact = found.upper <= max(found.lower, record.distance_lower or 1)
        distance = min(distance, found.upper)
        support = _supports(str(found.witness))
        sides[side] = {
            "value": found.upper,
            "confidence": "exact" if exact else "upper_bound",
            "witness": support.get(side, support),
        }
    checks = [_supports(pauli.spell(row, code.n)) for row in code.rows if row]
    by_side = {side: [check[side] for check in checks if check[side]] for side in "XZ"}
    entry = {
        "schema_version": "0.1" if code.is_css else "0.4",
        "name": str(record.name)[:200],
        "code_type": "CSS" if code.is_css else "stabilizer",
        "n": code.n,
        "k": code.k,
        "checks": by_side if code.is_css else {"S": checks},
        "distance": {"d": distance, **sides},
        "provenance": {
            "authors": list(filter(None, map(str.strip, notes.get("authors", "").split(";")))),
            "construction": notes.get("construction", record.name),
        },
    }
    return json.dumps(entry) + "\n"


def _supports(word: str) -> dict[str, list[int]]:
    """Return the qubits with an X factor and those with a Z factor. Y has both."""
    return {side: [q for q, letter in enumerate(word) if letter in (side, "Y")] for side in "XZ"}
