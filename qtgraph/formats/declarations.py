"""What titles and comments say about a code: its parameters and its field."""

import re

from qtgraph.errors import InputError
from qtgraph.formats.entry import NOTHING, Declared
from qtgraph.formats.options import ReadOptions

_NUMBER = r" ?([0-9]{1,9})(?![0-9]) ?"
# With four numbers, authors differ on whether d or the number of gauge qubits comes last.
_BRACKETS = re.compile(rf"(?:\[\[|⟦){_NUMBER},{_NUMBER}(?:, ?(<=|≤)?{_NUMBER}(,{_NUMBER})?)?[\]⟧]")
_TRIPLE = re.compile(rf'"?{_NUMBER}"?[,;\s]"?{_NUMBER}"?[,;\s]"?{_NUMBER}"?[,;\s]*')
_EQUATION = re.compile(rf"\b([nkd]) ?[=:]{_NUMBER}")
_FIELD = re.compile(r"\bGF\( ?([0-9]{1,9})(?: ?[\^,] ?([0-9]{1,3}))? ?\)|\]\]_\{?([0-9]{1,9})")


def declared_in(text: str) -> Declared:
    """Find `[[n,k,d]]`, or `n=7, k=1`, in a title or a comment.

    >>> found = declared_in("Steane's [[7, 1, 3]] code")
    >>> found.n, found.k, found.d
    (7, 1, 3)
    """
    if match := _BRACKETS.search(text):
        d = int(match[4]) if match[4] and not match[5] else None
        return Declared(int(match[1]), int(match[2]), d, d_is_upper_bound=bool(match[3]))
    found = {key: int(value) for key, value in _EQUATION.findall(text)}
    return Declared(found.get("n"), found.get("k"), found.get("d")) if found else NOTHING


def parameter_line(text: str) -> Declared | None:
    """Read a line that holds only parameters: `7,1,3`, `[[7,1,3]]` or `n=7 k=1`.

    >>> parameter_line("7,1,3") == parameter_line("n = 7, k = 1, d = 3")
    True
    >>> parameter_line("1,1,0")
    """
    if len(text) > 60:
        return None
    if (match := _TRIPLE.fullmatch(text)) and not re.search(r"\b0[0-9]", text):
        found = Declared(int(match[1]), int(match[2]), int(match[3]))
    elif _EQUATION.sub("", _BRACKETS.sub("", text)).strip(' ,;\t]"'):
        return None
    else:
        found = declared_in(text)
    # Zeros and ones alone are a row of a matrix.
    bare = not _EQUATION.search(text)
    return None if bare and not ((found.n or 0) > 1 and found.d != 0) else found


def require_binary_field(text: str, options: ReadOptions, allow_gf4: bool = False) -> None:
    """Refuse a matrix whose header names another field.

    Magma calls every qubit code a code over GF(4), also above its binary matrix.
    """
    for base, power, subscript in _FIELD.findall(text):
        order = int(base or subscript) ** int(power or 1)
        if order != 2 and not (options.mod2 or (allow_gf4 and order == 4)):
            field = f"GF({base}^{power})" if power else f"GF({order})"
            advice = "To read its entries modulo 2 all the same, pass --mod2."
            raise InputError(
                f"The file declares {field}, so it holds no qubit code over GF(2). "
                + (advice if order % 2 else "Write it as Pauli words or as a binary [X|Z] matrix.")
            )
