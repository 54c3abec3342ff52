"""The language of --where, --sort and --columns. A condition is parsed, and never run as code.

    condition   = conjunction {"or" conjunction}
    conjunction = factor {"and" factor}
    factor      = "not" factor | sum {comparison sum}
    sum         = product {("+" | "-") product}
    product     = signed {("*" | "/") signed}
    signed      = "-" signed | atom ["^" signed]
    atom        = field | integer | "true" | "false" | "null" | quoted text | "(" condition ")"
                | ("min" | "max") "(" sum {"," sum} ")"

Arithmetic is exact, so 1/2 is a fraction. As in SQL, a comparison with an unknown value is neither
true nor false, and a division by 0 is unknown.
"""

import fnmatch
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import Any, Literal, NoReturn

from qtgraph.algebra.pauli import shorten
from qtgraph.errors import InputError

Type = Literal["number", "truth", "text", "null"]
Number = int | Fraction


@dataclass(frozen=True)
class Term:
    """A typed function of an item. A text's value is a tuple, of which any member may match."""

    type: Type
    value: Callable[[Any], Any]
    #: The comparisons (left, sign, right) that must all hold for a condition to be true.
    comparisons: Sequence[tuple["Term", str, "Term"]] = ()
    #: Whether the value is the same for all items.
    is_constant: bool = False
    #: How it is written: a field's usual name, or operands with the signs between them.
    name: str = ""
    signs: Sequence[str] = ()
    operands: Sequence["Term"] = ()


#: Looks a field up by its name, or raises InputError.
Field = Callable[[str], Term]
#: Gives the items that an item may turn out to be, as for each distance of an interval.
Cases = Callable[[Any], Iterable[Any]]


_TOKEN = re.compile(
    r"""\s*(\d+|[a-z_]\w*(?:-[xz](?=\.))?(?:\.\w+)?|'[^']*'|"[^"]*"|[<>=!]=|<>|\*\*|\S)""", re.I
)
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "~": fnmatch.fnmatchcase,
}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "^": lambda base, exponent: Fraction(base) ** exponent,
    "min": min,
    "max": max,
}
_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "·": "*", "**": "^"}
_CONSTANTS: dict[str, tuple[Type, bool | None]] = {
    "true": ("truth", True),
    "false": ("truth", False),
    "null": ("null", None),
}
_MAX_TOKENS = 2000
_MAX_DEPTH = 40
_MAX_DIGITS = 600
# No count comes near a number of this size. It limits each value and, so that no condition takes
# long to evaluate, also the sum over all powers that are written out.
_MAX_BITS = 400_000
_TOO_LARGE = "its numbers are larger than any count"


def parse(text: str, field: Field, option: str = "--where", cases: Cases = lambda _: ()) -> Term:
    """Parse a condition, whose value is True, False or None. Errors name `option`.

    A comparison of unknown values is still decided if all the item's `cases` agree on it.

    >>> term = parse("3 <= n < 2^4 and not n = 7", lambda _: Term("number", int))
    >>> [n for n in (2, 3, 7, 15, 16) if term.value(n)]
    [3, 15]
    """
    parser = _Parser(text, field, option, cases)
    return parser.ended(parser.truth(parser.condition(0)), "`and`, `or` or the end")


def parse_expression(text: str, field: Field, option: str, cases: Cases = lambda _: ()) -> Term:
    """Parse a term of any type, such as k*d^2/n."""
    parser = _Parser(text, field, option, cases)
    return parser.ended(parser.condition(0), "the end")


def split_list(texts: str | Iterable[str]) -> list[str]:
    """Cut a list of expressions at the commas outside brackets and quotes.

    >>> split_list("n, min(k, 2)")
    ['n', 'min(k, 2)']
    """
    if not isinstance(texts, str):
        return [part for text in texts for part in split_list(str(text))]
    cuts, depth = [-1], 0
    for match in _TOKEN.finditer(texts.rstrip()):
        depth += (match[1] == "(") - (match[1] == ")")
        cuts += [match.start(1)] * (match[1] == "," and not depth)
    return [texts[start + 1 : end].strip() for start, end in pairwise([*cuts, len(texts)])]


class _Parser:
    def __init__(self, text: str, field: Field, option: str, cases: Cases) -> None:
        if not isinstance(text, str):
            raise InputError(f'{option} takes text such as "n<=9", not {type(text).__name__}.')
        self.text, self.field, self.option, self.cases, self.bits = text, field, option, cases, 0
        self.tokens = [
            _SPELLINGS.get(match[1], match[1]) for match in _TOKEN.finditer(text.strip())
        ][::-1]
        if len(self.tokens) > _MAX_TOKENS:
            self.refuse(f"it has more than {_MAX_TOKENS} parts")

    def ended(self, term: Term, expected: str) -> Term:
        if self.tokens:
            self.fail(expected)
        return term

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(
            f"{self.option} {shorten(self.text)!r}: {cause}. Examples are k*d^2/n, and the "
            'condition "n<=9 and distance>=3".'
        )

    def fail(self, expected: str) -> NoReturn:
        found = repr(shorten(self.tokens[-1])) if self.tokens else "the end"
        self.refuse(f"expected {expected}, but found {found}")

    def take(self, *choices: str) -> str | None:
        if self.tokens and self.tokens[-1].lower() in choices:
            return self.tokens.pop().lower()
        return None

    def truth(self, term: Term) -> Term:
        if term.type != "truth":
            self.fail("a comparison")
        return term

    def condition(self, depth: int) -> Term:
        return self.joined(
            "or", True, lambda: self.joined("and", False, lambda: self.factor(depth))
        )

    def joined(self, word: str, decisive: bool, part: Callable[[], Term]) -> Term:
        terms = [part()]
        while self.tokens and self.tokens[-1].lower() == word:
            self.truth(terms[-1])
            self.tokens.pop()
            terms.append(self.truth(part()))
        if len(terms) == 1:
            return terms[0]
        needed = [] if decisive else [one for term in terms for one in term.comparisons]

        def value(item: Any) -> bool | None:
            return _decide(decisive, (term.value(item) for term in terms))

        return Term("truth", value, needed, signs=[word] * (len(terms) - 1), operands=terms)

    def factor(self, depth: int) -> Term:
        if depth > _MAX_DEPTH:
            self.refuse("it is nested too deeply")
        if self.take("not"):
            inner = self.truth(self.factor(depth + 1))

            def opposite(item: Any) -> bool | None:
                return None if (value := inner.value(item)) is None else not value

            return Term("truth", opposite, signs=["not"], operands=[inner])
        terms, signs = [self.sum(depth)], []
        while sign := self.take(*COMPARISONS):
            signs.append(sign)
            terms.append(self.sum(depth))
        if not signs:
            return terms[0]
        chain = [(a, sign, b) for sign, (a, b) in zip(signs, pairwise(terms), strict=True)]
        tests = [self.compare(*link) for link in chain]

        def value(item: Any) -> bool | None:
            return _decide(False, (self.settled(test, item) for test in tests))

        return Term("truth", value, chain, signs=signs, operands=terms)

    def settled(self, test: Callable[[Any], bool | None], item: Any) -> bool | None:
        if (value := test(item)) is not None:
            return value
        values = set(map(test, self.cases(item)))
        return values.pop() if len(values) == 1 else None

    def compare(self, left: Term, sign: str, right: Term) -> Callable[[Any], bool | None]:
        holds, types = COMPARISONS[sign], {left.type, right.type}
        if "null" in types and holds in (operator.eq, operator.ne):
            other = right if left.type == "null" else left
            return lambda item: holds(other.value(item) in (None, ()), True)
        if types == {"text"}:
            every = all if holds is operator.ne else any

            def match(ones: Iterable[str], others: Iterable[str]) -> bool:
                return every(holds(one, other) for one in ones for other in others)

            return lambda item: _apply(match, left.value(item), right.value(item))
        if sign == "~" or not types <= {"number", "truth"}:
            self.refuse(f"`{sign}` cannot compare a {left.type} value with a {right.type} value")
        return lambda item: _apply(holds, left.value(item), right.value(item))

    def sum(self, depth: int) -> Term:
        return self.series("+-", lambda: self.series("*/", lambda: self.signed(depth)))

    def series(self, signs: str, part: Callable[[], Term]) -> Term:
        first, rest = part(), []
        while sign := self.take(*signs):
            rest.append((sign, part()))
        return self.arithmetic(first, rest) if rest else first

    def signed(self, depth: int) -> Term:
        if depth > _MAX_DEPTH:
            self.refuse("it is nested too deeply")
        if self.take("-"):
            return self.arithmetic(_constant("number", 0), [("-", self.signed(depth + 1))])
        base = self.atom(depth)
        if not self.take("^"):
            return base
        power = self.arithmetic(base, [("^", self.signed(depth + 1))])
        if power.is_constant:
            self.bits += _bits(power.value(None) or 0)
            if self.bits > _MAX_BITS:
                self.refuse(_TOO_LARGE)
        return power

    def arithmetic(self, first: Term, rest: Sequence[tuple[str, Term]]) -> Term:
        terms = [first, *(term for _, term in rest)]
        if any(term.type != "number" for term in terms):
            self.refuse("arithmetic takes only numbers")
        steps = [(partial(self.calculate, sign), term.value) for sign, term in rest]

        def value(item: Any) -> Any:
            return reduce(
                lambda x, step: _apply(step[0], x, step[1](item)), steps, first.value(item)
            )

        if all(term.is_constant for term in terms):
            return _constant("number", value(None))
        return Term("number", value, signs=[sign for sign, _ in rest], operands=terms)

    def calculate(self, sign: str, left: Number, right: Number) -> Number | None:
        if sign == "^" and right.denominator != 1:
            self.refuse(f"the exponent {right} is not an integer (square both sides instead)")
        if (sign == "/" and right == 0) or (sign == "^" and left == 0 and right < 0):
            return None
        size = (_bits(left) - 1) * abs(int(right)) if sign == "^" else _bits(left) + _bits(right)
        # Each step on a fraction finds a greatest common divisor, which takes far longer.
        whole = sign != "/" and left.denominator == right.denominator == 1
        if size > (_MAX_BITS if whole else _MAX_BITS // 10):
            self.refuse(_TOO_LARGE)
        result: Number = _ARITHMETIC[sign](left, right)
        return result.numerator if result.denominator == 1 else result

    def atom(self, depth: int) -> Term:
        if self.take("("):
            return self.closed(self.condition(depth + 1))
        token = self.tokens[-1] if self.tokens else ""
        if constant := self.take(*_CONSTANTS):
            return _constant(*_CONSTANTS[constant])
        if token.isdecimal():
            if len(token) > _MAX_DIGITS:
                self.refuse(f"a number has more than {_MAX_DIGITS} digits (write it as a power)")
            return _constant("number", int(self.tokens.pop()))
        if len(token) > 1 and token[0] in "'\"":
            return _constant("text", (self.tokens.pop()[1:-1],))
        if function := self.take("min", "max"):
            if not self.take("("):
                self.fail("`(`")
            first, rest = self.sum(depth + 1), []
            while self.take(","):
                rest.append((function, self.sum(depth + 1)))
            return self.closed(self.arithmetic(first, rest))
        if not token[:1].isalpha() or token.lower() in ("and", "or", "not"):
            self.fail("a field, a number or quoted text")
        return self.field(self.tokens.pop())

    def closed(self, inner: Term) -> Term:
        if not self.take(")"):
            self.fail("`)`")
        return inner


def _bits(number: Number) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _constant(type: Type, value: object) -> Term:
    return Term(type, lambda _: value, is_constant=True)


def _apply(function: Callable[[Any, Any], Any], left: object, right: object) -> Any:
    return None if left is None or right is None else function(left, right)


def _decide(decisive: bool, values: Iterable[bool | None]) -> bool | None:
    """Combine by `or` if True is decisive, and by `and` if False is."""
    result: bool | None = not decisive
    for value in values:
        if value is decisive:
            return decisive
        if value is None:
            result = None
    return result
