"""The parts of a record that an analysis does not compute: notes, and a certificate."""

import re
from collections.abc import Mapping

from qtgraph.errors import InputError
from qtgraph.record import Record, StoredCertificate, text
from qtgraph.record.part import Json, Part, Rows, Values


def checked_notes(notes: Mapping[str, object] | None) -> dict[str, str]:
    """Return notes as they are stored: as text, under keys in lower case that a query can name."""
    if not isinstance(notes, Mapping | None):
        raise InputError('Notes must be a dictionary, as in {"source": "my thesis"}.')
    for key, value in (notes or {}).items():
        if not re.fullmatch("[A-Za-z0-9_]{1,100}", str(key)):
            raise InputError(f"The key {text.quoted(key)} of a note must be letters, digits or _.")
        if text.UNSTORABLE.search(str(value)):
            raise InputError(f"The note {key} has a character that cannot be stored.")
    return {str(key).lower(): str(value) for key, value in (notes or {}).items()}


class Notes(Part):
    """The user's own remarks, by key."""

    def to_rows(self, record: Record, rows: Rows) -> None:
        rows["notes"].extend({"key": key, "value": value} for key, value in record.notes.items())

    def from_rows(self, rows: Rows, code: object) -> Values:
        return {"notes": dict(sorted((str(r["key"]), str(r["value"])) for r in rows["notes"]))}

    def to_json(self, record: Record) -> Json:
        return {"notes": dict(record.notes)}

    def from_json(self, item: Json, code: object) -> Values:
        given = text.optional(item, "notes", dict) or {}
        return {"notes": checked_notes({key: text.get(given, key, str) for key in given})}

    def gain(self, old: Record, new: Record) -> Values:
        added = new.notes.keys() - old.notes.keys()
        return {"notes": {**new.notes, **old.notes}} if added else {}


class Certificate(Part):
    """A proof of bounds on the distance. Whether it does prove them is the verifier's question."""

    def to_rows(self, record: Record, rows: Rows) -> None:
        rows["certificates"].extend([record.certificate._asdict()] if record.certificate else [])

    def from_rows(self, rows: Rows, code: object) -> Values:
        return self.from_json({"certificate": next(iter(rows["certificates"]), None)}, code)

    def to_json(self, record: Record) -> Json:
        return {"certified": record.certificate and record.certificate.lower}

    def to_export(self, record: Record) -> Json:
        whole = record.certificate and record.certificate._asdict()
        return self.to_json(record) | {"certificate": whole}

    def from_json(self, item: Json, code: object) -> Values:
        if (given := text.optional(item, "certificate", dict)) is None:
            return {}
        lower, upper = text.get(given, "lower", int), text.get(given, "upper", int)
        return {"certificate": StoredCertificate(lower, upper, text.get(given, "document", str))}

    def check(self, record: Record) -> None:
        if (proof := record.certificate) and not (
            0 < proof.lower <= (record.distance_upper or proof.upper)
            and max(proof.lower, record.distance_lower or 1) <= proof.upper <= record.n
        ):
            raise ValueError(f"its certificate has the false bounds {proof.lower} to {proof.upper}")

    def gain(self, old: Record, new: Record) -> Values:
        kept, given = old.certificate, new.certificate
        better = given and (not kept or (given.lower, -given.upper) > (kept.lower, -kept.upper))
        return {"certificate": given} if better else {}
