"""A file that keeps a search for the distance, so that it can go on in a later run."""

import warnings
from typing import Any

from qtgraph.algebra import pauli
from qtgraph.codes.code import Code
from qtgraph.distances.method import TRIVIAL
from qtgraph.distances.scheduler import Search
from qtgraph.errors import InputWarning
from qtgraph.runtime.checkpoint_file import CheckpointFormat, refusal
from qtgraph.runtime.output import File, require_writable
from qtgraph.search.prepared import Prepared

_FORMAT = CheckpointFormat("distance", "search", version=2)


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
        if not (found := _FORMAT.read(self._file)):
            return
        is_old, saved = found[0] == 1, found[1]
        # The first format named a model by its first sector alone.
        subject = " ".join(saved["problems"]) if is_old and not self._is_code else saved["subject"]
        if subject != self._subject:
            cause = "is the checkpoint of another code or model, or of another --only"
            raise refusal(self._file, cause)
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
        _FORMAT.write(self._file, {"subject": self._subject, **self._search.state()})
