"""The candidates of a family: for each group, a way to draw them and a way to list them all."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain, combinations, product

import numpy as np

from qtgraph.codes.families.groups import Group, named_group
from qtgraph.codes.families.lifted import BaseMatrix, check_terms
from qtgraph.errors import InputError
from qtgraph.runtime.limits import Cost
from qtgraph.workflows.screening.kernel import Numbers, Pattern

FAMILIES = ("bicycle", "two-block", "lifted")
LONGEST = 4000
# Beyond this many entries in the trial maps, a group's automorphisms are not used.
_MOST_IMAGES = 1 << 22
_LIFTED_BATCH = 256


@dataclass(frozen=True)
class Space:
    """The candidates over one group, with one shape. A candidate is a row of elements."""

    family: str
    group_name: str
    #: The numbers of terms of the two polynomials, or the rows and columns of the base matrix.
    shape: tuple[int, int]

    def __reduce__(self) -> tuple[object, ...]:
        # A worker builds the tables once, and keeps them.
        return _space, (self.family, self.group_name, self.shape)

    @cached_property
    def group(self) -> Group:
        return named_group(self.group_name)

    @cached_property
    def times(self) -> Numbers:
        return np.array([self.group.multiples(g) for g in range(self.group.order)])

    @cached_property
    def inverses(self) -> Numbers:
        return np.array(self.group.inverses)

    @property
    def n(self) -> int:
        a, b = self._matrices()
        return self.group.order * (a.width * b.height + a.height * b.width)

    @cached_property
    def pattern(self) -> Pattern:
        times, inverses = self.times, self.inverses
        terms = [
            [(term.block, term.element, 2 * half + term.from_right) for term in sorted(found)]
            for half, found in enumerate(check_terms(*self._matrices()))
        ]
        # A central element moves the qubits within each block, and keeps the code.
        centre = np.flatnonzero((times == times.T).all(axis=1))
        return Pattern(
            self.n,
            np.array(terms).reshape(2, -1, sum(self.shape), 3),
            np.array([times, times.T, times[inverses], times.T[inverses]], np.int16, order="C"),
            times[centre].min(axis=0),
            1 if len(centre) == len(times) else 2,
        )

    def _matrices(self) -> tuple[BaseMatrix, BaseMatrix]:
        """Return A and B, with the places in a candidate for their elements."""
        raise NotImplementedError

    @property
    def batches(self) -> int:
        """In how many parts `batch` lists a member of each class."""
        raise NotImplementedError

    def batch(self, index: int) -> Numbers:
        raise NotImplementedError

    def draw(self, random: np.random.Generator, count: int) -> Numbers:
        raise NotImplementedError

    def representative(self, candidate: Numbers) -> tuple[int, ...]:
        """Return one candidate for all that the known symmetries make equivalent to this one."""
        return tuple(candidate.tolist())

    def name(self, candidate: Sequence[int]) -> str:
        """Return a CODE that builds the candidate."""
        raise NotImplementedError


class TwoBlockSpace(Space):
    """Pairs of polynomials. A shift of either, or an automorphism of both, keeps the class.

    A polynomial's key is its sorted elements as the digits of a number, least over all its shifts.
    """

    def _matrices(self) -> tuple[BaseMatrix, BaseMatrix]:
        slots = [(0, 0, slot) for slot in range(sum(self.shape))]
        return BaseMatrix(1, 1, slots[: self.shape[0]]), BaseMatrix(1, 1, slots[self.shape[0] :])

    @property
    def _may_swap(self) -> bool:
        """Over any group, (B, A) gives the code of (A, B) with X and Z exchanged."""
        return self.shape[0] == self.shape[1]

    @cached_property
    def automorphisms(self) -> Numbers:
        """Try all images of the generators that have the right orders."""
        times, steps, size = self.times, np.array(self.group.steps), self.group.order
        elements = np.arange(size)
        orders, powers = np.ones(size, np.int64), elements
        while powers.any():
            orders, powers = orders + (powers > 0), times[powers, elements] * (powers > 0)
        choices = [np.flatnonzero(orders == orders[step[0]]) for step in steps]
        if size * math.prod(map(len, choices)) > _MOST_IMAGES:
            return elements[None]
        generators = np.array(list(product(*choices)))
        maps = np.zeros((len(generators), size), np.int64)
        for g, (earlier, generator) in self.group.tree.items():
            maps[:, g] = times[maps[:, earlier], generators[:, generator]]
        good = (maps == 0).sum(axis=1) == 1
        for step, images in zip(steps, generators.T, strict=True):
            good &= (maps[:, step] == times[maps, images[:, None]]).all(axis=1)
        found: Numbers = maps[good]
        return found

    def _keys(self, polynomials: Numbers) -> Numbers:
        shifted = self.times[self.inverses[polynomials][..., None], polynomials[..., None, :]]
        keys: Numbers = (np.sort(shifted) @ self._places(polynomials.shape[-1])).min(axis=-1)
        return keys

    def _places(self, terms: int) -> Numbers:
        return self.group.order ** np.arange(terms - 1, -1, -1, dtype=np.int64)

    def _polynomials(self, keys: Numbers, terms: int) -> Numbers:
        return keys[..., None] // self._places(terms) % self.group.order

    def _all_keys(self, terms: int) -> Numbers:
        count = math.comb(self.group.order - 1, terms - 1)
        Cost(24 * count * terms**2, 0).require(
            f"There are too many polynomials to list over {self.group_name}",
            "Pass --candidates or --seconds in place of --all.",
        )
        sets = ((0, *rest) for rest in combinations(range(1, self.group.order), terms - 1))
        return np.unique(self._keys(np.fromiter(chain(*sets), np.int64).reshape(-1, terms)))

    @cached_property
    def _orbits(self) -> tuple[Numbers, Numbers]:
        """The keys of the first polynomial, and for each the least key of its orbit."""
        keys = self._all_keys(self.shape[0])
        leaders = np.full(len(keys), -1)
        for index, polynomial in enumerate(self._polynomials(keys, self.shape[0])):
            if leaders[index] < 0:
                orbit = self._keys(self.automorphisms[:, polynomial])
                leaders[np.searchsorted(keys, orbit)] = keys[index]
        return keys, leaders

    @cached_property
    def _firsts(self) -> Numbers:
        return np.unique(self._orbits[1])

    @cached_property
    def _seconds(self) -> Numbers:
        return self._all_keys(self.shape[1])

    @property
    def batches(self) -> int:
        return len(self._firsts)

    def batch(self, index: int) -> Numbers:
        """Pair one A of an orbit with one B of each orbit of the maps that keep A."""
        leader = self._firsts[index]
        first = self._polynomials(leader, self.shape[0])
        keys = self._seconds[self._orbits[1] >= leader] if self._may_swap else self._seconds
        for images in self.automorphisms[self._keys(self.automorphisms[:, first]) == leader]:
            keys = keys[keys <= self._keys(images[self._polynomials(keys, self.shape[1])])]
        return np.hstack([np.tile(first, (len(keys), 1)), self._polynomials(keys, self.shape[1])])

    def draw(self, random: np.random.Generator, count: int) -> Numbers:
        parts = [
            random.integers(self.group.order - np.arange(t), size=(count, t)) for t in self.shape
        ]
        for part in parts:
            # Each number counts only the elements that the terms before it have left.
            for term in reversed(range(part.shape[1])):
                part[:, term + 1 :] += part[:, term + 1 :] >= part[:, term, None]
        return np.hstack(parts)

    def representative(self, candidate: Numbers) -> tuple[int, ...]:
        parts = candidate[: self.shape[0]], candidate[self.shape[0] :]
        a, b = (self._keys(self.automorphisms[:, part]) for part in parts)
        if self._may_swap:
            a, b = np.minimum(a, b), np.maximum(a, b)
        keys = a.min(), b[a == a.min()].min()
        return tuple(np.hstack([*map(self._polynomials, keys, self.shape)]).tolist())

    def name(self, candidate: Sequence[int]) -> str:
        texts = map(self.group.spell, (candidate[: self.shape[0]], candidate[self.shape[0] :]))
        head = self.group_name
        if self.family == "bicycle":
            head = head.replace("C", "").replace("x", ",")
        return f"{self.family}:{head},{','.join(texts)}"


class LiftedSpace(Space):
    """LP(A, A*) for a matrix of monomials. Shifts make its first row and its first column 1."""

    def _matrices(self) -> tuple[BaseMatrix, BaseMatrix]:
        rows, columns = self.shape
        slots = [(*divmod(slot, columns), slot) for slot in range(rows * columns)]
        conjugate = [(column, row, slot + len(slots)) for row, column, slot in slots]
        return BaseMatrix(rows, columns, slots), BaseMatrix(columns, rows, conjugate)

    @property
    def _free(self) -> int:
        return (self.shape[0] - 1) * (self.shape[1] - 1)

    @property
    def batches(self) -> int:
        return -(-int(self.group.order**self._free) // _LIFTED_BATCH)

    def batch(self, index: int) -> Numbers:
        size, start = self.group.order, index * _LIFTED_BATCH
        numbers = range(start, min(start + _LIFTED_BATCH, size**self._free))
        digits = [[x // size**place % size for place in range(self._free)] for x in numbers]
        return self._framed(np.array(digits))

    def draw(self, random: np.random.Generator, count: int) -> Numbers:
        return self._framed(random.integers(self.group.order, size=(count, self._free)))

    def _framed(self, free: Numbers) -> Numbers:
        inner = free.reshape(len(free), self.shape[0] - 1, self.shape[1] - 1)
        a = np.pad(inner, ((0, 0), (1, 0), (1, 0))).reshape(len(free), -1)
        return np.hstack([a, self.inverses[a]])

    def name(self, candidate: Sequence[int]) -> str:
        rows = np.reshape(candidate[: len(candidate) // 2], self.shape).tolist()
        return f"lifted:{self.group.order}," + "/".join(".".join(map(str, row)) for row in rows)


@lru_cache(1 << 10)
def _space(family: str, group_name: str, shape: tuple[int, int]) -> Space:
    return (LiftedSpace if family == "lifted" else TwoBlockSpace)(family, group_name, shape)


def spaces(family: str, lengths: Sequence[int], weight: int, groups: Sequence[str]) -> list[Space]:
    """Return the spaces of a family's codes with these lengths and this weight of checks.

    >>> [space.group_name for space in spaces("bicycle", [144], 6, ())]
    ['C72xC1', 'C36xC2', 'C24xC3', 'C12xC6']
    """
    if family not in FAMILIES:
        raise InputError(f"Cannot search {family!r}. Choose bicycle, two-block or lifted.")
    if groups and family != "two-block":
        raise InputError("--group is for the family two-block.")
    if not (lengths or groups):
        raise InputError("Give the number of qubits, as in --n 144.")
    halves = {name: named_group(name).order for name in groups}
    if not all(1 < n <= LONGEST for n in (*lengths, *(2 * size for size in halves.values()))):
        raise InputError(f"A search takes codes of 2 to {LONGEST:,} qubits.")
    if not 2 <= weight <= 20:
        raise InputError(f"The weight of the checks must be 2 to 20, not {weight}.")
    if family == "lifted":
        shapes = [(rows, weight - rows) for rows in range(2, weight // 2 + 1)]
        blocks = {shape: shape[0] ** 2 + shape[1] ** 2 for shape in shapes}
        found = [
            _space(family, f"C{n // count}", shape)
            for n in lengths
            for shape, count in blocks.items()
            if n % count == 0
        ]
        rule = f"a multiple of r^2 + c^2, where 2 <= r <= c and r + c = {weight}"
    else:
        shape = (weight + 1) // 2, weight // 2
        if not groups:
            named = _abelian if family == "bicycle" else _semidirect_products
            halves = {name: n // 2 for n in lengths if n % 2 == 0 for name in named(n // 2)}
        if any(size ** (shape[0] - 1) >> 62 for size in halves.values()):
            raise InputError(f"Weight {weight} is too much for a search at this length.")
        found = [
            _space(family, name, shape)
            for name, size in halves.items()
            if size >= shape[0] and (not lengths or 2 * size in lengths)
        ]
        rule = f"twice the order of a group, which needs at least {shape[0]} elements"
        rule += ". By default the groups are the Cm:Ck that are not abelian" * (family != "bicycle")
    if not found:
        raise InputError(f"There is no such {family} code. n must be {rule}.")
    return found


def _abelian(order: int) -> Iterator[str]:
    """Yield each group Z_l x Z_m once: in the form in which m divides l."""
    return (f"C{order // m}xC{m}" for m in range(1, math.isqrt(order) + 1) if order % m**2 == 0)


def _semidirect_products(order: int) -> Iterator[str]:
    """Yield those of two cyclic groups. Twists with the same powers give the same group."""
    for m in (m for m in range(3, order) if order % m == 0):
        k = order // m
        twists = [r for r in range(m - 1, 1, -1) if pow(r, k, m) == 1]
        distinct = {frozenset(pow(r, power, m) for power in range(k)): r for r in twists}
        yield from (f"C{m}:C{k}@{r}" for r in sorted(distinct.values()))
