"""The names of the exact decoders, for which a failure probability can be computed.

`qtgraph.decoding.registry` lists every decoder, with the code that runs it.
"""

from collections.abc import Collection

from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import require_code
from qtgraph.errors import InputError

DML, NDML, SEPARATE = EXACT_DECODERS = ("dml", "ndml", "separate")


def require_decoder(code: object, name: str, choices: Collection[str] = EXACT_DECODERS) -> None:
    """Raise InputError unless the decoder is one of the choices, and can decode this code."""
    if not isinstance(name, str) or name not in choices:
        *others, last = choices
        raise InputError(f"Unknown decoder {name!r}. Choose {', '.join(others)} or {last}.")
    if (isinstance(code, ClassicalCode) or not require_code(code).is_css) and name == SEPARATE:
        raise InputError(
            f"The {SEPARATE} decoder needs a CSS code, and this code is not CSS. Use {DML}."
        )


def require_optimal(decoder: str, noise: object) -> None:
    """Raise InputError unless these arguments suit a circuit or a model."""
    if noise is not None:
        raise InputError("A circuit or a model has its own noise, so it takes no other.")
    if decoder != DML:
        raise InputError(
            f"For a circuit or a model the exact rate is that of optimal decoding, {DML}, and not "
            f"of {decoder!r}. `qtgraph simulate` estimates the rates of other decoders."
        )
