"""Plain binary matrices: a classical code's checks and logicals, a seed, or a graph's edges."""

import os
import re
import warnings
from itertools import islice

from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.families.products import classical_checks
from qtgraph.codes.matrices import BitMatrix
from qtgraph.errors import InputError, InputWarning
from qtgraph.formats.declarations import role_of
from qtgraph.formats.detect import parsed
from qtgraph.formats.doubts import three_dots
from qtgraph.formats.entry import placed
from qtgraph.formats.files import place_of, read_bytes
from qtgraph.formats.folders import stem
from qtgraph.formats.matrix import Matrix
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers import binary
from qtgraph.formats.readers.text import text_blocks
from qtgraph.formats.readers.values import is_list, is_sparse_matrix, matrix_of
from qtgraph.formats.statements import later_changes
from qtgraph.formats.table import plain_key

_NO_MATRIX = "Expected a binary matrix, with a column for each bit."
_CHECK_KEYS, _LOGICAL_KEYS = ("pcm", "paritycheckmatrix"), ("obs", "faultsmatrix")


def file_of(argument: str) -> tuple[str, str] | None:
    """Return the path and the key of `FILE` or `FILE#KEY`, if that file exists."""
    whole = os.path.expanduser(argument)
    for path, key in ((whole, ""), whole.rpartition("#")[::2]):
        if "," not in key and (path == "-" or (os.path.exists(path) and not os.path.isdir(path))):
            return path, key
    return None


def classical_code(spec: str, options: ReadOptions) -> ClassicalCode:
    """Read `classical:H` or `classical:H,L`, where each is a file, a name or rows.

    >>> classical_code("classical:golay24", ReadOptions())
    <ClassicalCode 'golay24' [24,12]>
    """
    rest = spec.removeprefix("classical:")
    # A path may itself hold a comma.
    splits = [[rest], *([rest[: m.start()], rest[m.end() :]] for m in re.finditer(",", rest))]
    parts = max(splits, key=lambda texts: (sum(bool(file_of(text)) for text in texts), len(texts)))
    if not all(parts):
        raise InputError(f"{spec}: Give the checks, or the checks and the logicals: classical:H,L.")
    if len(parts) == 1 and file_of(rest):
        checks, logicals = checks_and_logicals(rest, options)
    else:
        checks, *others = (_named_matrix(part, options) for part in parts)
        logicals = others[0] if others else None
    if logicals and logicals.width != checks.width:
        raise InputError(
            f"{spec}: The checks have {checks.width} columns and the logicals {logicals.width}, "
            "but both need one for each bit."
        )
    given = logicals.rows if logicals else None
    paths = (found[0] for found in map(file_of, parts) if found)
    name = "+".join(dict.fromkeys("stdin" if path == "-" else stem(path) for path in paths)) or rest
    return ClassicalCode.from_rows(checks.width, checks.rows, given, name)


def _named_matrix(text: str, options: ReadOptions) -> BitMatrix:
    return one_matrix(text, options) if file_of(text) or "." in text else classical_checks(text)


def one_matrix(argument: str, options: ReadOptions) -> BitMatrix:
    """Return the matrix that `FILE` or `FILE#KEY` names."""
    checks, logicals = checks_and_logicals(argument, options)
    if logicals:
        raise InputError(f"{argument} holds two matrices. Pick one with FILE#KEY.")
    return checks


def checks_and_logicals(argument: str, options: ReadOptions) -> tuple[BitMatrix, BitMatrix | None]:
    """Return a file's only matrix, the one under a key, or its checks with its logicals."""
    if not (found := file_of(argument)):
        raise InputError(f"{argument}: No such file.")
    path, key = found
    try:
        named = _matrices(read_bytes(path), options)
        keys = [key] if key else list(named) if len(named) == 1 else _pair(list(named), path)
        if not named.keys() >= {*keys}:
            raise InputError(f"It has no matrix {key!r}, only {', '.join(map(repr, named))}.")
        matrices = [_read(named[key], options) for key in keys]
    except InputError as error:
        raise placed(place_of(path), error) from None
    notes = dict.fromkeys(note for matrix in matrices for note in matrix.notes)
    if not key and (others := [name for name in named if name not in keys]):
        notes[f"only {' and '.join(keys)} is read, and {', '.join(others)} is left out."] = None
    if (first := matrices[0]).may_be_transposed and len(first.bits.rows) > first.bits.width:
        notes["the matrix has more rows than columns. Its first line must give the columns."] = None
    for note in notes:
        warnings.warn(f"{place_of(path)}: {note}", InputWarning, stacklevel=2)
    return first.bits, matrices[1].bits if matrices[1:] else None


def _pair(keys: list[str], path: str) -> list[str]:
    logicals = [key for key in keys if role_of(key) == "logical" or plain_key(key) in _LOGICAL_KEYS]
    # G is a generator matrix.
    checks = [
        key
        for key in keys
        if plain_key(key) in _CHECK_KEYS
        or (role_of(key) in ("x", "z", "any") and plain_key(key)[0] != "g")
    ]
    if len(checks) != 1 or len(logicals) > 1:
        raise InputError(
            f"It holds the matrices {', '.join(keys)}. Name those to take, as in "
            f"{path}#{(checks or keys)[0]}{f',{path}#{logicals[0]}' if logicals else ''}."
        )
    return checks + logicals


def _matrices(data: bytes, options: ReadOptions) -> dict[str, object]:
    """Return a file's matrices by their names."""
    content = parsed(data, options)
    if isinstance(content, str):
        return _text_matrices(content, options)
    if not isinstance(content, dict) or is_sparse_matrix(content):
        return {"H": content}
    if not (found := {key: value for key, value in content.items() if _is_matrix(key, value)}):
        raise InputError(_NO_MATRIX)
    return found


def _is_matrix(key: str, value: object) -> bool:
    """Whether a value is a matrix. Under a name such as `L`, one row is enough."""
    axes = getattr(value, "ndim", 0)
    if is_list(value):
        axes = 1 + isinstance(value[0], list)
    return axes == 2 or is_sparse_matrix(value) or (axes == 1 and bool(role_of(key)))


def _text_matrices(text: str, options: ReadOptions) -> dict[str, object]:
    name, blocks = text_blocks(text, options.format)
    block, *others = islice(blocks, 2)
    if name != "binary" or not (block.rows or block.logicals):
        raise InputError(_NO_MATRIX)
    if others or len(set(block.roles)) > 1:
        raise InputError("It holds several matrices of checks. Put each in a file of its own.")
    block.notes.pop("logical", None)
    notes = (*block.doubts(), *three_dots(block), *later_changes(block)) if block.rows else ()
    return {
        key: Matrix(binary.read_matrix(block, options, rows, any_bars=True).bits, notes=notes)
        for key, rows in (("H", block.rows), ("L", block.logicals))
        if rows
    }


def _read(value: object, options: ReadOptions) -> Matrix:
    if isinstance(value, Matrix):
        if value.layout == "interleaved":
            raise InputError(f"It holds Pauli operators. {_NO_MATRIX}")
        return value
    one_row = is_list(value) and isinstance(value[0], int | float)
    return matrix_of([value] if one_row or getattr(value, "ndim", 0) == 1 else value, options)
