"""The decoders by name. This module is light, so that --help can list them."""

import operator
from typing import NamedTuple, SupportsIndex

from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import DML, NDML, SEPARATE, require_decoder

PRUNED = "pruned"
#: The most states that the pruned decoder holds, unless it is told otherwise.
DEFAULT_KEEP = 4096
#: What an exact decoder says when it refuses.
TRY_PRUNED = (
    f'For an approximate decoder that has no such limit, use --decoder {PRUNED}, or "{PRUNED}" in '
    "Python."
)


class Entry(NamedTuple):
    """One decoder."""

    #: What it chooses, for --help.
    summary: str
    #: What builds its `pipeline.Method` from a problem, as module:name within this package.
    place: str
    #: Whether it takes models and classical codes too.
    takes_bits: bool = True


DECODERS = {
    DML: Entry("the likeliest logical class", "exact:LikeliestCoset"),
    NDML: Entry("the likeliest error", "exact:LikeliestError"),
    SEPARATE: Entry(
        "the X and Z parts of a CSS code, each alone", "separate:SeparateCosets", takes_bits=False
    ),
    PRUNED: Entry("an approximation of dml for wide codes and circuits", "pruned:pruned_method"),
}

#: Those that sinter has built in, so that a list of decoders can be read without importing it.
SINTER_NAMES = (
    "pymatching",
    "pymatching-correlated",
    "fusion_blossom",
    "hypergraph_union_find",
    "mw_parity_factor",
    "vacuous",
)

DECODER_HELP = "; ".join(f"{name}: {entry.summary}" for name, entry in DECODERS.items()) + "."


def require_code_decoder(code: Code | ClassicalCode, name: str) -> None:
    """Raise InputError unless this decoder exists, and takes this code."""
    if isinstance(code, Code):
        require_decoder(code, name, DECODERS)
    else:
        require_binary_decoder(name, "a classical code")


def require_binary_decoder(name: str, subject: str = "a circuit or a model") -> None:
    """Raise InputError unless this decoder exists, and takes models and classical codes."""
    *others, last = choices = [choice for choice, entry in DECODERS.items() if entry.takes_bits]
    if name not in choices:
        known = name in list(DECODERS)
        cause = f"The {name} decoder takes only CSS codes" if known else f"Unknown decoder {name!r}"
        raise InputError(f"{cause}. For {subject}, choose {', '.join(others)} or {last}.")


def decoder_options(name: str, keep: int | None) -> dict[str, int]:
    """Return the arguments that a decoder takes beside its problem, or say what is wrong."""
    if keep is None:
        return {}
    if name != PRUNED:
        raise InputError(
            f"The {name} decoder keeps every state. Leave out keep, or choose the {PRUNED} decoder."
        )
    return {"keep": whole_number(keep, "The number of states to keep", 1)}


def whole_number(value: SupportsIndex, what: str, least: int) -> int:
    """Return an argument as an int, if it is one of at least `least`."""
    if not isinstance(value, SupportsIndex) or operator.index(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}.")
    return operator.index(value)
