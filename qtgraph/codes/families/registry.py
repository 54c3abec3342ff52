"""The families of codes, and how `surface:7` or a shipped name becomes a code."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from typing import Protocol

from qtgraph.algebra.pauli import shorten
from qtgraph.codes.code import Code
from qtgraph.codes.families import algebraic, colour, lifted, products, surfaces
from qtgraph.codes.families.collection import collection
from qtgraph.codes.families.groups import named_group
from qtgraph.codes.foreign import plain_word
from qtgraph.codes.matrices import BitMatrix
from qtgraph.codes.size import require_size
from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import InputError

Parser = Callable[[str], object]


class Files(Protocol):
    """Reads the arguments that name files. The readers are in a layer above this one."""

    def holds(self, path: str) -> bool: ...

    def code(self, path: str) -> Code: ...

    def matrix(self, path: str) -> BitMatrix: ...

    def line(self, path: str) -> str:
        """Return a base matrix or a list of permutations, as it would be written inline."""


@dataclass(frozen=True)
class Family:
    """A construction of codes, which `qtgraph.load` builds from its name and arguments.

    Args:
        usage: How a member is written.
        parameters: Its [[n,k,d]], where a formula gives them.
        summary: What the code is called.
        example: One member.

    Examples:
        >>> families()["toric"].usage
        'toric:D[,W]'
    """

    usage: str
    parameters: str
    summary: str
    example: str
    _build: Callable[..., Code] = field(repr=False)
    _parsers: tuple[Parser, ...] = field(repr=False)
    #: How many of the last arguments may be left out.
    _optional: int = field(default=0, repr=False)


def _whole(least: int, step: int = 1) -> Parser:
    kind = "a whole" if step == 1 else "an odd" if least % 2 else "an even"

    def parse(text: str) -> int:
        if re.fullmatch("[0-9]{19,}", text):
            raise InputError(f"{shorten(text)} is far too large.")
        if not re.fullmatch("[0-9]+", text) or int(text) < least or (int(text) - least) % step:
            raise InputError(f"{shorten(text)!r} is not {kind} number of at least {least}.")
        return int(text)

    return parse


def _base_matrix(text: str) -> str:
    """Marks an argument that may be a file. It is parsed once its group is known."""
    return text


# The number of qubits of a member with one argument, known without building it.
_LENGTHS: dict[str, Callable[[int], int]] = {
    **dict.fromkeys(("repetition", "iceberg"), lambda n: n),
    **dict.fromkeys(("shor", "surface", "xzzx", "bacon-shor"), lambda d: d * d),
    **dict.fromkeys(("hamming", "reed-muller"), lambda m: algebraic.power_of_two(m) - 1),
    "gottesman": algebraic.power_of_two,
    "planar": lambda d: d * d + (d - 1) ** 2,
    "toric": lambda d: 2 * d * d,
    "colour-666": lambda d: (3 * d * d + 1) // 4,
    "colour-488": lambda d: (d * d + 2 * d - 1) // 2,
}


def member_length(spec: str, files: Files | None = None) -> int:
    """Return the number of qubits of a shipped code or a family member."""
    name, _, size = spec.replace("color", "colour").partition(":")
    if name in _LENGTHS and re.fullmatch("[0-9]{1,18}", size):
        return _LENGTHS[name](int(size))
    return family_code(spec, files).n


def _concatenated(texts: list[str], files: Files | None) -> Code:
    """Encode the qubits in each level in turn. A level may itself have several arguments."""
    levels: list[str] = []
    codes: dict[str, Code] = {}
    for text in (text.removeprefix("concatenated:") for text in texts):
        if files and files.holds(text):
            codes[text] = files.code(text)
        elif not is_known(text) and levels and ":" in levels[-1] and levels[-1] not in codes:
            text = f"{levels.pop()},{text}"
        levels.append(text)
    if len(levels) < 2:
        raise InputError("The number of arguments is wrong.")
    require_size(math.prod(codes[s].n if s in codes else member_length(s, files) for s in levels))
    return reduce(products.concatenated, (codes.get(s) or family_code(s, files) for s in levels))


_GRID = (_whole(2), _whole(2))
# fmt: off
_ALL = (
    Family("repetition:N", "[[N,1,1]]", "bit-flip code",
           "repetition:5", algebraic.repetition, (_whole(2),)),
    Family("shor:D[,W]", "[[D^2,1,D]]", "Shor's code, D blocks of W",
           "shor:4", algebraic.shor, _GRID, 1),
    Family("iceberg:N", "[[N,N-2,2]]", "XX...X and ZZ...Z, N even",
           "iceberg:6", algebraic.iceberg, (_whole(2, step=2),)),
    Family("hamming:M", "[[2^M-1,2^M-1-2M,3]]", "quantum Hamming code",
           "hamming:4", algebraic.hamming, (_whole(3),)),
    Family("gottesman:J", "[[2^J,2^J-J-2,3]]", "Gottesman's code",
           "gottesman:3", algebraic.gottesman, (_whole(3),)),
    Family("reed-muller:M[,R]", "[[2^M-1,1]]", "punctured Reed-Muller code",
           "reed-muller:5", algebraic.reed_muller, (_whole(3), _whole(1)), 1),
    Family("hypercube:M,R,S", "n = 2^M", "Reed-Muller code, degrees R and S",
           "hypercube:4,1,1", algebraic.hypercube, (_whole(2), _whole(0), _whole(0))),
    Family("surface:D[,W]", "[[D^2,1,D]]", "rotated surface code",
           "surface:5", surfaces.rotated_surface, _GRID, 1),
    Family("planar:D[,W]", "[[D^2+(D-1)^2,1,D]]", "planar surface code",
           "planar:3", surfaces.planar_surface, _GRID, 1),
    Family("xzzx:D[,W]", "[[D^2,1,D]]", "XZZX surface code",
           "xzzx:5", surfaces.xzzx, _GRID, 1),
    Family("toric:D[,W]", "[[2D^2,2,D]]", "toric code",
           "toric:4", surfaces.toric, _GRID, 1),
    Family("colour-666:D", "[[(3D^2+1)/4,1,D]]", "6.6.6 colour code, D odd",
           "colour-666:5", colour.colour_666, (_whole(3, step=2),)),
    Family("colour-488:D", "[[(D^2+2D-1)/2,1,D]]", "4.8.8 colour code, D odd",
           "colour-488:5", colour.colour_488, (_whole(3, step=2),)),
    Family("bacon-shor:D[,W]", "[[D^2,1,D]]", "Bacon-Shor subsystem code",
           "bacon-shor:3", surfaces.bacon_shor, _GRID, 1),
    Family("concatenated:OUTER,INNER,...", "", "each qubit encoded again",
           "concatenated:five-qubit,steane", _concatenated, ()),
    Family("hypergraph:A[,B]", "", "hypergraph product",
           "hypergraph:hamming3,line3", lifted.hypergraph_product,
           (products.classical_checks,) * 2, 1),
    Family("bicycle:L,M,A,B", "n = 2LM", "bivariate bicycle code",
           "bicycle:3,3,1+x+y,1+x^2+y^2", lifted.bivariate_bicycle,
           (_whole(1), _whole(1), str, str)),
    Family("two-block:GROUP,A,B", "", "two-block code of any finite group",
           "two-block:D6,1+x+y,1+x^2+xy", lifted.two_block, (named_group, str, str)),
    Family("lifted:L,A[,B]", "", "lifted product",
           "lifted:3,0.0.0/0.1.2", lifted.lifted, (str, _base_matrix, _base_matrix), 1),
    Family("cyclic:N,WORD[,WORD]", "n = N", "all cyclic shifts of the words",
           "cyclic:13,ZXIIIXZ", algebraic.cyclic, (_whole(1), plain_word, plain_word), 1),
)
# fmt: on
FAMILIES = {family.usage.partition(":")[0]: family for family in _ALL}


def families() -> dict[str, Family]:
    """List the families of codes.

    Returns:
        Each family by its name.

    Examples:
        >>> families()["surface"].example
        'surface:5'
    """
    return dict(FAMILIES)


def is_known(spec: str) -> bool:
    """Whether the text is a shipped name, or begins with a family's name and a colon."""
    return spec in collection() or (":" in spec and _family(spec) is not None)


def _family(spec: str) -> Family | None:
    return FAMILIES.get(spec.partition(":")[0].replace("color", "colour"))


def family_code(spec: str, files: Files | None = None) -> Code:
    """Build a member of a family, or a shipped code.

    >>> family_code("surface:7"), family_code("steane")
    (<StabilizerCode 'surface:7' [[49,1]]>, <StabilizerCode 'steane' [[7,1]]>)
    """
    if not is_known(spec):
        raise InputError(f"{shorten(spec)!r} is not a shipped code. `qtgraph families` lists them.")
    definition = collection()[spec].definition if spec in collection() else spec
    family = _family(definition)
    code = _member(family, definition, files) if family else StabilizerCode(definition)
    return code.renamed(spec)


def arguments_of(spec: str) -> list[str]:
    """Split what follows the colon, at the commas that stand outside all brackets.

    >>> arguments_of("lifted:3, [[0,1],[0,2]]")
    ['3', '[[0,1],[0,2]]']
    """
    texts: list[str] = []
    depth = 0
    for piece in spec.partition(":")[2].split(","):
        texts.append(f"{texts.pop()},{piece}" if depth > 0 else piece)
        depth += sum(map(piece.count, "[(")) - sum(map(piece.count, "])"))
    return [text.strip() for text in texts]


def _member(family: Family, spec: str, files: Files | None) -> Code:
    texts = arguments_of(spec)
    try:
        if family._build is _concatenated:
            return _concatenated(texts, files)
        if texts == [""] or not 0 <= len(family._parsers) - len(texts) <= family._optional:
            raise InputError("The number of arguments is wrong.")
        pairs = zip(family._parsers, texts, strict=False)
        return family._build(*(_argument(parse, text, files) for parse, text in pairs))
    except InputError as error:
        advice = f"Write {family.usage}, as in {family.example}."
        raise InputError(f"{shorten(spec)}: {error} {advice}") from None


def _argument(parse: Parser, text: str, files: Files | None) -> object:
    if files and files.holds(text):
        if parse is products.classical_checks:
            return files.matrix(text)
        if parse in (_base_matrix, named_group):
            text = files.line(text)
    return parse("".join(text.split()))
