"""Pauli words written in full, such as `XZZXI`."""

import re
from collections.abc import Sequence
from statistics import mode

from qtgraph.algebra import pauli
from qtgraph.codes.foreign import plain_word
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError
from qtgraph.formats.blocks import Block
from qtgraph.formats.entry import Generators, LocatedError
from qtgraph.formats.lines import Line

#: A generator's number or name before it, as in `3. XXXX` or `g3,XXXX`.
ROW_NAME = re.compile(
    r"""^(?:["(]|\| *+)?(?![IXYZixyz]+_?[0-9])[A-Za-z_]{0,12}[0-9]{1,9}(?:[.):]\s|"?[,;|\s])"""
)
_PRODUCT = re.compile(r"(?:[⊗*·]|\\otimes)\s*+")
# The Greek and Cyrillic letters that print as I, X, Y and Z.
_LOOKALIKES = "\u0399\u03a7\u03a5\u0396\u0406\u0425\u0423"
_SIGN = re.compile(r"([+-])(?:1(?![0-9]))?[\s,;]*+")
_TOKEN = re.compile(r"""[^\s,;"'()\[\]{}<>⟨⟩|&]++""")


def is_row(text: str) -> bool:
    """Whether a line is meant as words, perhaps with a stray letter, rather than as a title.

    >>> [is_row(text) for text in ("+XZ_I", "XXQZ", "XZZX code", "q0,q1,q2")]
    [True, True, False, False]
    """
    text = ROW_NAME.sub("", text[:2000].replace("\\otimes", ""))
    runs = [re.sub(r"[\W]", "", text.replace(".", "_")), *re.findall(r"[^\W\d_]{3,}", text)]
    return bool(runs[0]) and all(2 * len(re.sub("[IXYZixyz_]", "", r)) <= len(r) for r in runs)


def read_block(block: Block, qubits: int | None) -> Generators:
    """Read the rows of one code. `qubits` settles whether spaces part words or group letters."""
    split = [(line, _tokens(line)) for line in block.rows if line.has_content]
    grouped = _spaces_group_letters(split, qubits or block.declared.n)
    words = []
    for line, tokens in split:
        letters = all(len(token.lstrip("+-")) == 1 for token in tokens)
        joined = ["".join(tokens)] if grouped or letters else tokens
        words += [(line.number, word) for word in joined]
        require_size(0, len(words))
    generators = read_words(words)
    n = generators.n
    block.require_no_lost_row(rf"^[A-Z0-9?_{_LOOKALIKES}]{{{n}}}$|\b[IXYZ_]{{{n}}}\b")
    return generators


def _tokens(line: Line) -> list[str]:
    text = _SIGN.sub(r"\1", ROW_NAME.sub("", line.body))
    return _TOKEN.findall("".join(part.rstrip() for part in _PRODUCT.split(text)))


def _spaces_group_letters(split: Sequence[tuple[Line, list[str]]], n: int | None) -> bool:
    """Whether each line is one word, written like `XXX XXX III`."""
    shapes = {tuple(len(token.lstrip("+-")) for token in tokens) for _, tokens in split}
    if len(shapes) != 1 or any(re.search("""[,;"']""", line.body) for line, _ in split):
        return False
    sizes = shapes.pop()
    if len(sizes) < 2 or max(sizes) == 1 or n == sum(sizes):
        return True
    if len(split) == 1 or n == sizes[0]:
        return False
    if len(set(sizes)) > 1:
        return True
    raise LocatedError(
        split[0][0].number,
        f"Each line may be one word of {sum(sizes)} letters or {len(sizes)} words of {sizes[0]}. "
        f"Pass --qubits {sum(sizes)} or --qubits {sizes[0]}.",
    )


def read_words(words: Sequence[tuple[int, str]]) -> Generators:
    """Read words, each given with its line, or with 0 where the source has no lines.

    >>> read_words([(1, "XXXX"), (3, "ZZZ")])
    Traceback (most recent call last):
    qtgraph.formats.entry.LocatedError: line 3: ZZZ has 3 letters, but the word of line 1 has 4.
    """
    if not words:
        raise InputError("There are no generators.")
    plain = [plain_word(word) for _, word in words]
    require_size(max(map(len, plain)), len(plain))
    lines = tuple(line for line, _ in words)
    rows = []
    for index, word in enumerate(plain):
        try:
            rows.append(pauli.parse(word))
        except InputError as error:
            raise LocatedError(where(lines, index), error) from None
    # The odd one out is the likelier mistake, even if it comes first.
    lengths = [len(word) for word in plain]
    n = mode(lengths)
    for index, word in enumerate(plain):
        if len(word) != n:
            usual = lengths.index(n)
            other = where(lines, usual)
            raise LocatedError(
                where(lines, index),
                f"{pauli.shorten(word)} has {len(word)} letters, but "
                f"{'the word of ' * other.startswith('line')}{other} has {n}.",
            )
    return Generators(n, tuple(rows), lines if all(lines) else ())


def where(lines: Sequence[int], index: int) -> str:
    """Name a word by its line, by its number, or by both if its line has several."""
    line, number = lines[index], f"generator {index + 1}"
    return number if not line else f"line {line}" + f", {number}" * (lines.count(line) > 1)
