"""A file that keeps a search for the distance, so that it can go on in a later run."""

import hashlib
import json
import warnings
from pathlib import Path
from typing import Any

from qtgraph.algebra import pauli
from qtgraph.codes.code import Code
from qtgraph.distances.method import TRIVIAL
from qtgraph.distances.scheduler import Search
from qtgraph.errors import InputError, InputWarning
from qtgraph.runtime.output import File, require_writable, write_output
from qtgraph.search.prepared import Prepared

_FIRST_FORMAT, _FORMAT = "qtgraph distance checkpoint 1", "qtgraph distance checkpoint 2"
_START = b'{"format": "qtgraph distance checkpoint '


class Checkpoint:
    """The file of one search. A quantum code may come back to it with other generators."""

    def __init__(self, file: File, prepared: Prepared, search: Search) -> None:
        require_writable(file)
        self._file, self._search = file, search
        code = prepared.subject
        self._is_code = isinstance(code, Code)
        if isinstance(code, Code):
            # The bounds of the two halves hold only if the same letters act as X and as Z.
            halves = [pauli.word_of(half.letters or ()) for half in reversed(prepared.parts)]
            plain = [pauli.x_mask(code.n), pauli.x_mask(code.n) << 1]
            letters = [f"{word:x}" for word in (halves if any(halves) else plain)]
            self._subject = " ".join([code.fingerprint, *letters])
        else:
            self._subject = " ".join(bounds.problem.digest for bounds in search.bounds)

    def load(self) -> None:
        """Give the search what the file holds, if there is one."""
        if not (document := self._read()):
            return
        saved, is_old = document["search"], document["format"] == _FIRST_FORMAT
        # The first format named a model by its first sector alone.
        subject = " ".join(saved["problems"]) if is_old and not self._is_code else saved["subject"]
        if subject != self._subject:
            raise InputError(
                f"{self._file} is the checkpoint of another code or model, or of another --only. "
                "Name another file, or delete it to start again."
            )
        self._search.restore(self._sound_part(saved) if is_old else saved, same_code=True)

    def _sound_part(self, saved: Any) -> Any:
        """Return what can be trusted in a file of the first format, and say what that is.

        Its lower bounds may be those of another model with the same first sector, or come from a
        Brouwer-Zimmermann search that was resumed with other generators and so skipped words.
        """
        kept, bounds = "Its bounds are kept, and its unfinished work is done again", saved["bounds"]
        if self._is_code:
            doubtful = any(key.startswith("brouwer-zimmermann") for key in saved["methods"])
        else:
            doubtful = len(saved["problems"]) > 1
        if doubtful:
            kept = "Its lower bound could be wrong, so only its witness is kept"
            bounds = [(1, TRIVIAL, word) for _, _, word in bounds]
        message = f"{self._file} was written by an earlier version of qtgraph. {kept}."
        warnings.warn(message, InputWarning, stacklevel=2)
        return {**saved, "bounds": bounds, "methods": {}}

    def save(self) -> None:
        """Replace the file in one step, so that a crash leaves the old one or the new one."""
        content = {"subject": self._subject, **self._search.state()}
        document = {"format": _FORMAT, "checksum": _checksum(content), "search": content}
        write_output(self._file, json.dumps(document) + "\n")

    def _read(self) -> Any:
        file, path = self._file, Path(self._file)
        if not path.exists() or (path.is_file() and not path.stat().st_size):
            return None
        if not path.is_file():
            raise InputError(f"{file} is not an ordinary file, so it cannot be a checkpoint.")
        with path.open("rb") as stream:
            if stream.read(len(_START)) != _START:
                raise InputError(
                    f"{file} is not a checkpoint of `qtgraph distance`, and is not replaced. "
                    "Name another file."
                )
        try:
            document = json.loads(path.read_bytes())
            sound = document["format"] in (_FIRST_FORMAT, _FORMAT)
            sound &= document["checksum"] == _checksum(document["search"])
        except (ValueError, KeyError, RecursionError):
            sound = False
        if not sound:
            raise InputError(
                f"{file} is damaged, or was written by another version of qtgraph. Delete it to "
                "start again."
            )
        return document


def _checksum(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
