"""The writer of every output file. It never leaves half a file, and never replaces an input."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

from qtgraph.errors import InputError
from qtgraph.runtime.partial_files import partial_file

File = str | os.PathLike[str]

_SQLITE_HEADER = b"SQLite format 3\0"
_STANDARD_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")

#: The device and inode of each file that the running command has read.
_inputs: ContextVar[set[tuple[int, int]] | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Protect the files that are read inside a `with` block from being replaced inside it."""
    token = _inputs.set(set())
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(file: File | int) -> None:
    """Record that the running command reads a file, given by its path or its descriptor."""
    if (inputs := _inputs.get()) is not None:
        with suppress(OSError):
            status = os.stat(file)
            inputs.add((status.st_dev, status.st_ino))


def require_writable(file: File) -> None:
    """Raise now if `output_file` would refuse, so that a long job does not run in vain."""
    path = Path(file)
    with _naming(file):
        if path.is_dir():
            raise InputError(f"{file} is a folder. Name a file to write.")
        if not path.parent.is_dir():
            raise InputError(f"{file}: there is no folder {path.parent}. Create it first.")
        if not path.is_file() or _is_stream(path):
            return
        status = path.stat()
        with path.open("rb") as existing:
            if existing.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                raise InputError(f"{file} is a catalog, and is not replaced. Name another file.")
        if (status.st_dev, status.st_ino) in (_inputs.get() or ()):
            raise InputError(
                f"{file} is an input of this command, and is not replaced. Name another file."
            )
        if not os.access(path, os.W_OK):
            raise InputError(f"{file} is read-only, and is not replaced. Name another file.")


@contextmanager
def output_file(file: File, *, binary: bool = False, durable: bool = True) -> Iterator[IO[Any]]:
    """Open a file to write, as UTF-8 text with no translation of newlines, or as bytes.

    The content goes to a temporary file, which takes the place of the old one only if the `with`
    block ends without an error. A pipe or a device is written directly. With `durable`, the content
    is on the disk by then, so that a power cut cannot lose both versions.
    """
    require_writable(file)
    text: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
    with _naming(file):
        if _is_stream(Path(file)):
            with open(file, "a" + "b" * binary, **text) as stream:
                yield stream
            return
        target = Path(os.path.realpath(file))
        with partial_file(target.parent) as temporary:
            with temporary.open("w" + "b" * binary, **text) as stream:
                with suppress(OSError):
                    temporary.chmod(stat.S_IMODE(target.stat().st_mode))
                yield stream
                stream.flush()
                if durable:
                    os.fsync(stream.fileno())
            # A job that streams its output may have read this very file meanwhile.
            require_writable(file)
            temporary.replace(target)


def write_output(file: File, content: str | bytes, *, durable: bool = True) -> None:
    """Write a whole file through `output_file`."""
    with output_file(file, binary=isinstance(content, bytes), durable=durable) as stream:
        stream.write(content)


def _is_stream(path: Path) -> bool:
    return str(path).startswith(_STANDARD_STREAMS) or (path.exists() and not path.is_file())


@contextmanager
def _naming(file: File) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror or error}.") from None
