"""Reads generators from the lists, dictionaries, arrays and strings of a structured file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeGuard

from qtgraph.algebra.pauli import PAULI, shorten
from qtgraph.codes.matrices import BitMatrix, bit_matrix, require_shape
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError
from qtgraph.formats.declarations import role_of
from qtgraph.formats.entry import Declared, Generators, LocatedError, no_generators
from qtgraph.formats.matrix import Matrix, two_matrices, whole_code
from qtgraph.formats.options import ReadOptions
from qtgraph.formats.readers import sparse, words
from qtgraph.formats.readers.binary import cell_as_bit
from qtgraph.formats.readers.text import text_codes
from qtgraph.formats.table import plain_key
from qtgraph.formats.tokens import looks_like, split_atoms

#: The keys and columns that hold a single generator.
WORD_KEYS = ("generator", "stabilizer", "stabiliser", "pauli", "word", "operator", "paulistring")

_BRACKETS = str.maketrans("*", " ", "()[]{}")
_LEFT_OUT = "the logical operators among the generators are left out."


def whole(value: Any) -> int | None:
    """Return a whole number that is not negative, however it is typed, or else None."""
    if type(value) is int and 0 <= value < 1 << 60:
        return value
    if isinstance(value, str) and re.fullmatch(r" *[0-9]{1,30} *", value):
        return int(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if type(value) is int and value >= 0 and value.bit_length() < 14_000 else None


def is_list(value: Any) -> TypeGuard[list[Any]]:
    return isinstance(value, list) and bool(value)


def is_word(value: Any) -> bool:
    if not isinstance(value, str) or len(value) < 2:
        return False
    atoms = split_atoms(value[:200])[0]
    return looks_like("words", atoms) or looks_like("sparse", atoms)


def is_sparse_matrix(value: Any) -> bool:
    return isinstance(value, dict) and any(
        all(isinstance(value.get(key), list) for key in keys)
        for keys in (("indices", "indptr"), ("row", "col"), ("rows", "cols"))
    )


def is_generator(value: Any) -> bool:
    """Whether an object is one generator: `{"X": [0], "Z": [1]}`, `{"0": "X"}` or a named word."""
    if not isinstance(value, dict) or not value:
        return False
    if all(key.isdigit() for key in value):
        return all(letter in ("I", "X", "Y", "Z") for letter in value.values())
    if set(value) <= set("XYZxyz"):
        return all(
            isinstance(part, list) and not any(map(is_list, part)) for part in value.values()
        )
    named = [item for key, item in value.items() if plain_key(key) in WORD_KEYS]
    flat = not any(isinstance(item, list | dict) for item in value.values())
    return flat and len(named) == 1 and is_word(named[0]) and not re.search("[,;]", named[0])


@dataclass(frozen=True)
class ValueReader:
    """Reads the values of one code, with what its file declares."""

    declared: Declared
    options: ReadOptions

    def read(self, value: Any) -> Generators:
        """Read generators, in whichever form one value holds them."""
        if isinstance(value, str):
            atoms, gaps = split_atoms(value)
            # In a value or an argument, commas separate words even if each is a single letter.
            if not all("," in gap for gap in gaps[1:-1]) or any(map(sparse.is_sparse, atoms)):
                return self._text(value)
            value = atoms
        if isinstance(value, dict) and not is_sparse_matrix(value):
            return self._object(value)
        if isinstance(value, list):
            if not value:
                return no_generators(self.declared)
            require_size(0, len(value))
            if all(map(is_generator, value)):
                return self._generator_objects(value)
            if all(is_list(row) and all(isinstance(x, str) for x in row) for row in value):
                value = ["".join(row) for row in value]
            if isinstance(value[0], str) and not _is_bits(value[0]):
                return self._words(value)
        return whole_code(
            replace(matrix_of(value, self.options), declared=self.declared), self.options
        )

    def joined(self, values: list[Any]) -> Generators:
        """Read several values as the generators of one code."""
        if len(values) > 1 and all(isinstance(value, list) for value in values):
            values = [[row for value in values for row in value]]
        first, *others = map(self.read, values)
        for other in others:
            if other.n != first.n:
                raise InputError(f"Some generators have {first.n} qubits, and others {other.n}.")
            first = Generators(first.n, first.rows + other.rows, notes=first.notes + other.notes)
        return first

    def _text(self, text: str) -> Generators:
        declaration = f" # n = {self.declared.n}" * bool(self.declared.n)
        first, *others = text_codes(text + declaration, replace(self.options, format=None))
        if others:
            raise InputError("The text of the generators holds several codes.")
        if isinstance(first.content, Generators):
            return replace(first.content, lines=())
        raise InputError(re.sub("^line 1[:,] ", "", str(first.content)))

    def _words(self, items: list[Any]) -> Generators:
        for index, item in enumerate(items):
            if not isinstance(item, str):
                cause = f"Expected a Pauli word, not {shorten(str(item))}."
                raise LocatedError(f"generator {index + 1}", cause)
        if any(sparse.is_sparse(item) and looks_like("sparse", _atoms(item)) for item in items):
            return sparse.read_words([(0, item) for item in items], self.options, self.declared)
        return words.read_words([(0, re.sub(r"[\s⊗*]", "", item)) for item in items])

    def _object(self, value: dict[str, Any]) -> Generators:
        """Read `{"X": ..., "Z": ...}`, `{"S": ...}`, or one generator under each key."""
        named = {key: item for key, item in value.items() if role_of(key) != "logical"}
        left_out = (_LEFT_OUT,) * (len(named) < len(value))
        if any(
            isinstance(item, list) and role_of(key) in ("x", "z") for key, item in named.items()
        ):
            named = {
                key: item for key, item in named.items() if isinstance(item, list) or is_word(item)
            }
        sides = {role_of(key): item for key, item in named.items()}
        if all(
            isinstance(item, str) or (is_list(item) and key[-1:].isdigit() and not is_list(item[0]))
            for key, item in named.items()
        ) and not any(isinstance(item, str) and "," in item for item in named.values()):
            found = self.read(list(named.values()))
        elif len(sides) < len(named) or not sides.keys() <= {"x", "z", "any"}:
            raise InputError('The checks must be under the keys "X" and "Z", or "S".')
        elif "any" in sides:
            rest = {
                key: item for key, item in named.items() if role_of(key) != "any" and item != []
            }
            found = self.joined([sides["any"], rest] if rest else [sides["any"]])
        else:
            found = self._pair(sides.get("x", []), sides.get("z", []), bool({"X", "x"} & {*value}))
        return replace(found, notes=found.notes + left_out)

    def _generator_objects(self, items: list[dict[str, Any]]) -> Generators:
        parts = [part for item in items for part in item.values()]
        dense = all(len(item) == 2 and set(item) <= set("XZxz") for item in items) and all(
            len(part) == len(parts[0]) > 2 and all(bit in (0, 1) for bit in part) for part in parts
        )
        if dense:
            ordered = ([item[key] for key in sorted(item, key=str.lower)] for item in items)
            return self.read([x_part + z_part for x_part, z_part in ordered])
        listed = []
        for item in items:
            if all(key.isdigit() for key in item):
                listed.append(" ".join(letter + qubit for qubit, letter in item.items()))
            elif set(item) <= set("XYZxyz"):
                values: dict[str, int] = {}
                for letter, part in item.items():
                    for qubit in _support(part):
                        values[qubit] = values.get(qubit, 0) ^ PAULI.index(letter.upper())
                listed.append(" ".join(PAULI[v] + qubit for qubit, v in values.items()) or "I")
            elif "logical" not in (
                role_of(text) for text in item.values() if isinstance(text, str)
            ):
                listed += [word for key, word in item.items() if plain_key(key) in WORD_KEYS]
        found = self._words(listed)
        return replace(found, notes=found.notes + (_LEFT_OUT,) * (len(listed) < len(items)))

    def _pair(self, x_value: Any, z_value: Any, usually_supports: bool) -> Generators:
        """Read X checks and Z checks: as words, as lists of qubits, or as matrices."""
        values = (x_value, z_value)
        if all(isinstance(value, str) for value in values):
            return self.joined(list(values))
        if all(isinstance(value, list) for value in values):
            rows = [*x_value, *z_value]
            if not rows or (isinstance(rows[0], str) and not _is_bits(rows[0])):
                return self.read(rows)
            if all(isinstance(row, list) for row in rows) and (
                sparse.is_supports(rows)
                or (usually_supports and max(map(len, rows)) < 3)
                or (usually_supports and any(x not in (0, 1) for row in rows for x in row))
            ):
                return sparse.from_supports(x_value, z_value, self.options, self.declared)
        first, second = (matrix_of(value, self.options) for value in values)
        return two_matrices(first, second, True, self.declared, self.options)


def _atoms(text: str) -> list[str]:
    return text[:200].translate(_BRACKETS).split()


def _is_bits(text: str) -> bool:
    return bool(re.fullmatch(r"[01][01|, ]*", text))


def _support(check: list[Any]) -> list[str]:
    qubits = [str(min(qubit, 10**30)) for qubit in map(whole, check) if qubit is not None]
    if len(set(qubits)) != len(check):
        raise InputError("The checks must be lists of distinct qubits, counted from 0.")
    return qubits


def matrix_of(value: Any, options: ReadOptions) -> Matrix:
    """Read a matrix from rows of numbers, strings of bits, or SciPy's CSR, CSC or COO arrays."""
    if is_sparse_matrix(value):
        return Matrix(_sparse_matrix(value, options))
    if is_list(value) and all(isinstance(row, str) for row in value):
        value = [[int(cell_as_bit(bit)) for bit in row if bit not in "|, "] for row in value]
    return Matrix(bit_matrix(value, options.mod2))


def _sparse_matrix(value: Mapping[str, Any], options: ReadOptions) -> BitMatrix:
    shape = value.get("shape")
    sizes = list(map(whole, shape)) if isinstance(shape, list) else []
    if len(sizes) != 2 or sizes[0] is None or sizes[1] is None:
        raise InputError('A sparse matrix needs the key "shape": [rows, columns].')
    require_shape(height := sizes[0], width := sizes[1])
    rows, columns = (value.get(key, value.get(f"{key}s")) for key in ("row", "col"))
    if is_list(starts := value.get("indptr")) and isinstance(columns := value.get("indices"), list):
        if any(type(s) is not int for s in starts) or [0, *starts[1:-1], len(columns)] != starts:
            raise InputError('"indptr" must go from 0 to the number of "indices".')
        by_column = value.get("format") == "csc" or len(starts) - 1 == width != height
        if len(starts) - 1 != sizes[by_column] or starts != sorted(starts):
            raise InputError(
                f'"indptr" must be {height + 1} rising numbers, one more than the rows.'
            )
        rows = [row for row, span in enumerate(pairwise(starts)) for _ in range(*span)]
        rows, columns = (columns, rows) if by_column else (rows, columns)
    data = value.get("data", [1] * len(rows) if isinstance(rows, list) else None)
    if not all(isinstance(part, list) and len(part) == len(data) for part in (data, rows, columns)):
        raise InputError("The indices and the data of a sparse matrix must be lists of one length.")
    bits, seen = [0] * height, set()
    for row, column, entry in zip(rows, columns, data, strict=True):
        if not (type(row) is type(column) is int and 0 <= row < height and 0 <= column < width):
            raise InputError(f"The entry ({shorten(f'{row}, {column}')}) is outside the matrix.")
        if (row, column) in seen and not options.mod2:
            raise InputError(
                f"The entry ({row}, {column}) is given twice. To add them, pass --mod2."
            )
        seen.add((row, column))
        bits[row] ^= int(cell_as_bit(str(entry), options.mod2)) << column
    return BitMatrix(width, tuple(bits))
