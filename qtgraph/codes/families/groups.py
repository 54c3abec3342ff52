"""Finite groups, given by generators, and sums of their elements.

The elements are numbered from 0, the identity. The generators are called x, y, z, u, v, w, a, ...
"""

import math
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from itertools import groupby
from typing import TypeVar

from qtgraph.algebra.pauli import shorten
from qtgraph.codes.size import require_size
from qtgraph.errors import InputError

LETTERS = "xyzuvwabcdefgh"
_FACTOR = re.compile(rf"([{LETTERS}])(?:\^?[({{]?(-?[0-9]{{1,9}})[)}}]?)?\*?")
_CYCLE = re.compile(r"\(([0-9]{1,9}(?:,[0-9]{1,9})*)\)")
_MOST_POINTS = 1000

Element = TypeVar("Element", bound=Hashable)


@dataclass(frozen=True)
class Group:
    """A group by its Cayley graph: `steps[i][g]` is g times generator i."""

    steps: tuple[tuple[int, ...], ...]

    @property
    def order(self) -> int:
        return len(self.steps[0])

    @cached_property
    def tree(self) -> dict[int, tuple[int, int]]:
        """For each element but the identity, an earlier one and the generator that leads on."""
        reached, queue = {}, [0]
        for element in queue:
            for generator, step in enumerate(self.steps):
                if step[element] and step[element] not in reached:
                    reached[step[element]] = element, generator
                    queue.append(step[element])
        return reached

    def multiples(self, element: int) -> list[int]:
        """Return `element` times g, for each g."""
        products = [element] * self.order
        for g, (earlier, generator) in self.tree.items():
            products[g] = self.steps[generator][products[earlier]]
        return products

    @cached_property
    def inverses(self) -> list[int]:
        backwards = [self.multiples(step.index(0)) for step in self.steps]
        inverses = [0] * self.order
        for g, (earlier, generator) in self.tree.items():
            inverses[g] = backwards[generator][inverses[earlier]]
        return inverses

    def polynomial(self, text: str) -> list[int]:
        """Read a sum of products of generators. The signs `^` and `*` may be left out.

        >>> named_group("C4xC3").polynomial("1+x^-1+xy2")
        [0, 9, 5]
        """
        return [self._monomial(term) for term in text.split("+") if term != "0"]

    def _monomial(self, text: str) -> int:
        factors, letters = _FACTOR.findall(text), LETTERS[: len(self.steps)]
        wrong = not text or _FACTOR.sub("", text) or any(f not in letters for f, _ in factors)
        if wrong and text != "1":
            raise InputError(
                f"{shorten(text)!r} is no monomial in {', '.join(letters)}, such as 1, x^3 or x^-1."
            )
        element = 0
        for letter, exponent in factors:
            step = self.steps[letters.index(letter)]
            for _ in range(int(exponent or 1) % self.order):
                element = step[element]
        return element

    def spell(self, elements: Sequence[int]) -> str:
        """Write a sum of elements, as `polynomial` reads it."""
        terms = []
        for element in elements:
            word = ""
            while element:
                element, generator = self.tree[element]
                word = LETTERS[generator] + word
            powers = [(letter, len(list(run))) for letter, run in groupby(word)]
            terms.append("".join(x + f"^{power}" * (power > 1) for x, power in powers) or "1")
        return "+".join(terms)


@lru_cache(256)
def named_group(name: str) -> Group:
    """Read a product, with `x` between its factors, of Cn, Dn, Sn, An, Cm:Ck@r or permutations.

    >>> [named_group(name).order for name in ("C12xC6", "D5", "C7:C3@2", "(1,2,3)/(1,2)xA4")]
    [72, 10, 21, 72]
    """
    group = reduce(direct_product, map(_factor, re.split("[x×]", name)))
    if len(group.steps) > len(LETTERS):
        raise InputError(f"A group may have at most {len(LETTERS)} generators.")
    return group


def _factor(name: str) -> Group:
    if match := re.fullmatch("[CZ]([1-9][0-9]{0,17}):[CZ]([1-9][0-9]{0,17})@(-?[0-9]{1,9})", name):
        return _semidirect(*map(int, match.groups()))
    if all(part and not _CYCLE.sub("", part) for part in name.split("/")):
        return _permutation_group(
            [[cycle.split(",") for cycle in _CYCLE.findall(part)] for part in name.split("/")]
        )
    if not (match := re.fullmatch("([CZDSA])([1-9][0-9]{0,17})", name)):
        raise InputError(
            f"{shorten(name)!r} is no group such as C6xC6, D5, S4, A5, C7:C3@2 or (1,2,3)/(1,2)."
        )
    kind, size = match[1], int(match[2])
    if kind in "CZD":
        return _semidirect(size, 2, -1) if kind == "D" else cyclic_group(size)
    require_size(math.factorial(min(size, 30)))
    points = list(range(size))
    if kind == "S":
        return _permutation_group([[points], [points[:2]]])
    return _permutation_group([[points[1 - size % 2 :]], [points[:3] if size > 2 else []]])


def cyclic_group(order: int) -> Group:
    require_size(2 * order)
    return Group(((*range(1, order), 0),))


def direct_product(first: Group, second: Group) -> Group:
    """Return the group in which the pair (g, h) has the number g * second.order + h."""
    size = second.order
    require_size(2 * first.order * size)
    left = (tuple(g * size + h for g in step for h in range(size)) for step in first.steps)
    right = (tuple(g * size + h for g in range(first.order) for h in step) for step in second.steps)
    return Group((*left, *right))


def _semidirect(m: int, k: int, r: int) -> Group:
    """Return the group with x^m = y^k = 1 and y x y^-1 = x^r."""
    require_size(2 * m * k)
    if pow(r, k, m) != 1 % m:
        raise InputError(f"C{m}:C{k}@{r} is no group, as {r}^{k} is not 1 modulo {m}.")
    pairs = [(a, b) for a in range(m) for b in range(k)]
    times_x = tuple((a + pow(r, b, m)) % m * k + b for a, b in pairs)
    return Group((times_x, tuple(a * k + (b + 1) % k for a, b in pairs)))


def _permutation_group(generators: Sequence[Sequence[Sequence[Element]]]) -> Group:
    """Return the group that products of cycles generate. As in GAP, the left factor acts first."""
    points = list(dict.fromkeys(p for cycles in generators for cycle in cycles for p in cycle))
    if len(points) > _MOST_POINTS:
        raise InputError(f"The permutations may move at most {_MOST_POINTS:,} points.")
    maps: list[Callable[[Element], Element]] = []
    for cycles in generators:
        moved = {p: q for c in cycles for p, q in zip(c, [*c[1:], *c[:1]], strict=True)}
        if len(moved) < sum(map(len, cycles)):
            raise InputError("The cycles of one permutation must not share a point.")
        maps.append(({point: point for point in points} | moved).__getitem__)
    elements = [tuple(points)]
    numbers = {elements[0]: 0}
    steps: list[list[int]] = [[] for _ in maps]
    for element in elements:
        for step, image in zip(steps, maps, strict=True):
            if (product := tuple(map(image, element))) not in numbers:
                numbers[product] = len(elements)
                elements.append(product)
            step.append(numbers[product])
        require_size(2 * len(elements))
    return Group(tuple(map(tuple, steps)))
