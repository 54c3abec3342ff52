"""Stim's files: detector error models, and circuits, which are read as their models."""

import os
import re
import warnings
from importlib import import_module
from typing import Any
from urllib.parse import unquote

from qtgraph.codes.added_noise import add_noise
from qtgraph.codes.circuits import Model, as_model
from qtgraph.errors import InputError, InputWarning, TooLargeError
from qtgraph.formats.files import peek_text, place_of, read_text

MAX_NESTING = 100
MAX_UNROLLED_LINES = 10**9

_PASTED = re.compile(
    r"""\b(?:Circuit|DetectorErrorModel)\(\s*+r?('''|\"\"\")(.*?)(\1|\Z)""", re.DOTALL
)
_START = r"(?i)\n[ \t]*+"
_TAG = r"(?:\[[^\]\n]*+\])?"
_MODEL_LINE = re.compile(
    rf"{_START}(?:error(?:\[|\([0-9.])|(?:detector|logical_observable){_TAG}(?:\(.*?\))? +[DL][0-9]"
    r"|shift_detectors\b)"
)
_CIRCUIT_LINE = re.compile(
    rf"{_START}(?:(?:DETECTOR|OBSERVABLE_INCLUDE){_TAG}(?:\(.*?\))? +rec\[|REPEAT +[0-9]+ *\{{"
    rf"|(?:QUBIT_COORDS|DEPOLARIZE[12]|[XYZ]_ERROR|PAULI_CHANNEL_[12]){_TAG}\([0-9.])"
)
_CRUMBLE_LINK = re.compile(r"(?m)^[ \t\"']*+[^\s#]*?crumble[^\s#]*+#circuit=([^\s\"']*+)")
_CRUMBLE_NAMES = {"Q": "QUBIT_COORDS", "DT": "DETECTOR", "OI": "OBSERVABLE_INCLUDE"}
_ONLY_PRODUCTS = re.compile(r"(?:\s*+(?:#|MPP |TICK\b).*+)++\s*+")


def is_model_text(text: str, path: str = "") -> bool:
    """Whether a text is a circuit or a model. A list of MPP instructions alone is a code."""
    if "MPP " in text and _ONLY_PRODUCTS.fullmatch(text):
        return False
    if path.lower().removesuffix(".gz").endswith((".dem", ".stim")):
        return True
    if text.lstrip().startswith(("{", "[")):
        return False
    if "#circuit=" in text and _CRUMBLE_LINK.search(text):
        return True
    pasted = ("'''" in text or '"""' in text) and _PASTED.search(text)
    return bool(pasted or _MODEL_LINE.search(f"\n{text}") or _CIRCUIT_LINE.search(f"\n{text}"))


def is_model_file(path: str) -> bool:
    """Whether an argument names a Stim circuit or model. A pipe can still be read afterwards."""
    if re.match("[a-z-]{2,}:", path) and not os.path.exists(path):
        return False
    return is_model_text(peek_text(path), path)


def load_model(path: str, noise: float | None = None) -> Model:
    """Read a model or a circuit, whichever the file holds, and add noise to a circuit."""
    found, place = read_stim(path), place_of(path)
    is_circuit = isinstance(found, require_extra("stim").Circuit)
    if noise is not None:
        if not is_circuit:
            raise InputError(f"{place}: --add-noise needs a circuit, and this is an error model.")
        found = add_noise(found, noise)
    elif is_circuit and found.num_observables and found == found.without_noise():
        note = f"{place}: the circuit has no noise. To give it some, pass --add-noise 0.001."
        warnings.warn(note, InputWarning, stacklevel=2)
    return as_model(found, place)


def read_stim(path: str) -> Any:
    """Return Stim's object for a file, a pasted `stim.Circuit('''...''')` or a link to Crumble."""
    stim, text, place = require_extra("stim"), read_text(path), place_of(path)
    links = _CRUMBLE_LINK.findall(text) if "#circuit=" in text else []
    if links and not _CIRCUIT_LINE.search(f"\n{text}"):
        if len(links) > 1:
            raise InputError(f"{place}: The file holds several links to circuits. Keep only one.")
        text = _from_crumble(links[0])
    text = _without_wrapper(text, place)
    if not text.strip():
        raise InputError(f"{place}: The file is empty.")
    _require_safe(text, place)
    named_dem = path.lower().removesuffix(".gz").endswith(".dem")
    try:
        if _MODEL_LINE.search(f"\n{text}") or (named_dem and not _CIRCUIT_LINE.search(f"\n{text}")):
            return stim.DetectorErrorModel(text + "\n")
        return stim.Circuit(text + "\n")
    except (ValueError, IndexError) as error:
        raise InputError(f"{place}: Stim cannot read it. {error}") from None


def _from_crumble(link: str) -> str:
    """Undo the abbreviations of a link, and leave out what Crumble only draws."""
    text = unquote(link).replace(";", "\n").replace(")", ") ")
    # An underscore stands for a space, except within a name such as S_DAG or PAULI_CHANNEL_1.
    text = re.sub(r"_(?![A-Z]++(?![0-9])|[12]\()", " ", text)
    text = re.sub(r"(?m)^(?:POLYGON|(?:REV)?MARK[XYZ]?)\b.*", "", text)
    return re.sub(r"(?m)^(?:Q|DT|OI)\b", lambda name: _CRUMBLE_NAMES[name[0]], text)


def _without_wrapper(text: str, place: str) -> str:
    """Return the text between the quotes of a pasted constructor, on the same line numbers."""
    pasted = list(_PASTED.finditer(text)) if "'''" in text or '"""' in text else []
    if not pasted:
        return text
    line = text.count("\n", 0, pasted[-1].start()) + 1
    if len(pasted) > 1:
        raise InputError(f"{place}, line {line}: A second circuit or model starts. Keep only one.")
    if not pasted[0][3]:
        raise InputError(f"{place}, line {line}: The quotes that open here are never closed.")
    if re.search(r"(?m)^\s*\w+(?:\.(?:append|insert)\w*\(| *[+*]=)|^\) *[+*]", text):
        raise InputError(
            f"{place}: The program changes the circuit after line {line}, and qtgraph runs no "
            "programs. Save the final circuit with its to_file method."
        )
    return "\n" * text.count("\n", 0, pasted[0].start(2)) + pasted[0][2]


def _require_safe(text: str, place: str) -> None:
    """Refuse what would crash Stim's parser or never end: open tags, and deep or long loops."""
    if opened := re.search(r"(?m)^(?:[^\[#\n]++|\[[^\]\n]*+\])*+\[", text):
        line = text.count("\n", 0, opened.start()) + 1
        raise InputError(f"{place}, line {line}: A [ is never closed. Is the file cut short?")
    bare = re.sub(r"\[[^\]\n]*+\]|#.*", "", text) if "{" in text else ""
    repeats, lines, position = [1], 0, 0
    for brace in re.finditer(r"[{}]", bare):
        lines += repeats[-1] * (bare.count("\n", position, brace.start()) or 1)
        if brace[0] == "{":
            count = re.search(
                r"([0-9]+)\s*$", bare[max(position, brace.start() - 99) : brace.start()]
            )
            repeats.append(repeats[-1] * int(count[1] if count else 1))
        elif len(repeats) > 1:
            repeats.pop()
        position = brace.end()
        if len(repeats) > MAX_NESTING + 1:
            line = bare.count("\n", 0, position) + 1
            raise InputError(
                f"{place}, line {line}: Repeat blocks may be nested at most {MAX_NESTING} deep."
            )
    if lines > MAX_UNROLLED_LINES:
        raise TooLargeError(
            f"{place}: With its repeat blocks written out, the file has more than "
            f"{MAX_UNROLLED_LINES:,} lines, which is the limit. Use fewer rounds."
        )


def require_extra(package: str) -> Any:
    """Import stim or sinter, or say how to get them."""
    try:
        return import_module(package)
    except ModuleNotFoundError:
        raise InputError(f"This needs {package}. Install it: pip install stim sinter") from None
