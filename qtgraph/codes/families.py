"""The families of codes, and how `surface:7` or a shipped name becomes a code."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from qtgraph.algebra.pauli import shorten
from qtgraph.codes.code import Code
from qtgraph.codes.collection import collection
from qtgraph.codes.constructions import surfaces
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import InputError

Parser = Callable[[str], object]


@dataclass(frozen=True)
class Family:
    """A construction, and how its arguments are written. The last `optional` may be left out."""

    usage: str
    parameters: str
    summary: str
    example: str
    build: Callable[..., Code]
    parsers: tuple[Parser, ...]
    optional: int = 0


def _whole(least: int, step: int = 1) -> Parser:
    kind = "a whole" if step == 1 else "an odd" if least % 2 else "an even"

    def parse(text: str) -> int:
        if re.fullmatch("[0-9]{19,}", text):
            raise InputError(f"{shorten(text)} is far too large.")
        if not re.fullmatch("[0-9]+", text) or int(text) < least or (int(text) - least) % step:
            raise InputError(f"{shorten(text)!r} is not {kind} number of at least {least}.")
        return int(text)

    return parse


def _grid(name: str, parameters: str, summary: str, build: Callable[..., Code]) -> Family:
    return Family(f"{name}:D[,W]", parameters, summary, f"{name}:3", build, (_whole(2),) * 2, 1)


_ALL = (
    _grid("surface", "[[D^2,1,D]]", "rotated surface code", surfaces.rotated_surface),
    _grid("planar", "[[D^2+(D-1)^2,1,D]]", "planar surface code", surfaces.planar_surface),
    _grid("xzzx", "[[D^2,1,D]]", "XZZX surface code", surfaces.xzzx),
    _grid("toric", "[[2D^2,2,D]]", "toric code", surfaces.toric),
    _grid("bacon-shor", "[[D^2,1,D]]", "Bacon-Shor subsystem code", surfaces.bacon_shor),
)
FAMILIES = {family.usage.partition(":")[0]: family for family in _ALL}


def is_known(spec: str) -> bool:
    """Whether the text is a shipped name, or begins with a family's name and a colon."""
    name, colon, _ = spec.partition(":")
    return spec in collection() or (bool(colon) and name in FAMILIES)


def family_code(spec: str) -> Code:
    """Build a member of a family, or a shipped code.

    >>> family_code("surface:7"), family_code("steane")
    (<StabilizerCode 'surface:7' [[49,1]]>, <StabilizerCode 'steane' [[7,1]]>)
    """
    if not is_known(spec):
        raise InputError(f"{shorten(spec)!r} is no shipped code. `qtgraph families` lists them.")
    definition = collection()[spec].definition if spec in collection() else spec
    code = _member(definition) if ":" in definition else StabilizerCode(definition)
    return code.renamed(spec)


def _member(spec: str) -> Code:
    name, _, rest = spec.partition(":")
    family = FAMILIES[name]
    texts = "".join(rest.split()).split(",")
    try:
        if not rest or not 0 <= len(family.parsers) - len(texts) <= family.optional:
            raise InputError("The number of arguments is wrong.")
        arguments = [parse(text) for parse, text in zip(family.parsers, texts, strict=False)]
        return family.build(*arguments)
    except InputError as error:
        advice = f"Write {family.usage}, as in {family.example}."
        raise InputError(f"{shorten(spec)}: {error} {advice}") from None
