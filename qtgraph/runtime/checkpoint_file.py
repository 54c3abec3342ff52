"""The file in which a long job keeps its work: JSON with a format and a checksum."""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from qtgraph.errors import InputError
from qtgraph.runtime.output import File, write_output


class CheckpointFormat(NamedTuple):
    command: str
    #: The key of the saved work.
    key: str
    #: The number of the format that is written. Every earlier one is read too.
    version: int

    def write(self, file: File, content: object) -> None:
        """Replace the file in one step, so that a crash leaves the old one or the new one."""
        document = {"format": f"{self._name}{self.version}", "checksum": digest(content)}
        write_output(file, json.dumps(document | {self.key: content}) + "\n")

    def read(self, file: File) -> tuple[int, Any] | None:
        """Return the version and the saved work, or None if there is none. Refuse another file."""
        path, start = Path(file), json.dumps({"format": self._name})[:-2].encode()
        if not path.exists() or (path.is_file() and not path.stat().st_size):
            return None
        if not path.is_file():
            raise InputError(f"{file} is not an ordinary file, so it cannot be a checkpoint.")
        with path.open("rb") as stream:
            if stream.read(len(start)) != start:
                raise InputError(
                    f"{file} is not a checkpoint of `qtgraph {self.command}`, and is not replaced. "
                    "Name another file."
                )
        try:
            document = json.loads(path.read_bytes())
            version, content = int(document["format"].removeprefix(self._name)), document[self.key]
            if version <= self.version and document["checksum"] == digest(content):
                return version, content
        except (ValueError, KeyError, RecursionError):
            pass
        raise refusal(file, "is damaged, or was written by another version of qtgraph")

    @property
    def _name(self) -> str:
        return f"qtgraph {self.command} checkpoint "


def refusal(file: File, cause: str) -> InputError:
    return InputError(f"{file} {cause}. Name another file, or delete it to start again.")


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
