"""The number of different ways in which a group of maps acts on the logical operators.

This is Schreier and Sims's method. The first levels of the chain fix one logical operator each, so
the product of their orbits is the answer. Random maps fill the orbits quickly, and the result is
then proved: by Schreier's lemma if the orbits are small, or else by going on to fix the points as
well, until the chain has the known size of the whole group.

References:
    A. Seress, "Permutation Group Algorithms" (2003), chapter 4.
"""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from qtgraph.equivalence.essential_words import spend
from qtgraph.equivalence.refinement import Integers
from qtgraph.runtime.limits import Budget, Cost

_SUBJECT = "The group of logical gates is too large to measure"
_BYTES_PER_IMAGE = 300


@dataclass
class _Level:
    """The orbit of a word, under some maps that fix the words of all earlier levels."""

    points: list[int]
    #: What each point adds to the key of a word. Words with one key count as the same.
    keys: Sequence[int]
    generators: list[Integers] = field(default_factory=list)
    #: For each other word of the orbit: a word nearer to the first, and the map that leads there.
    steps: dict[int, tuple[int, Integers]] = field(default_factory=dict)

    def key(self, points: Sequence[int]) -> int:
        total = 0
        for point in points:
            total ^= self.keys[point]
        return total

    def add(self, generator: Integers, budget: Budget) -> None:
        """Take one more map, and find the orbit again, so that the ways back stay short."""
        self.generators.append(generator)
        maps = [(image.tolist(), np.argsort(image)) for image in self.generators]
        first, each = self.key(self.points), len(maps) * (1000 + 150 * len(self.points))
        self.steps, queue = {}, [(first, self.points)]
        for count, (key, points) in enumerate(queue):
            if count % 1000 == 999:
                memory = len(queue) * (_BYTES_PER_IMAGE + 8 * len(points))
                spend(budget, Cost(memory, 1000 * each), _SUBJECT)
            for image, inverse in maps:
                moved = [image[point] for point in points]
                if (other := self.key(moved)) != first and other not in self.steps:
                    self.steps[other] = key, inverse
                    queue.append((other, moved))

    def back(self, key: int, image: Integers) -> tuple[int, Integers]:
        """Follow a map by the way from a word of the orbit to the first. Return where that ends."""
        while key in self.steps:
            key, inverse = self.steps[key]
            image = inverse[image]
        return key, image


def action_size(
    generators: Sequence[Integers],
    size: int,
    words: Sequence[list[int]],
    classes: Sequence[int],
    budget: Budget,
) -> int:
    """Count the actions of the group of `size` maps with these generators.

    `words` are the points of a basis of the logical operators, and `classes` is what each point
    adds to a logical class. Light words should come first, since their orbits are small.
    """
    if not generators:
        return 1
    levels, identity = [_Level(word, classes) for word in words], np.arange(len(classes))

    def absorb(image: Integers) -> bool:
        """Extend the first orbit that a map leaves. Return whether there is one."""
        spend(budget, Cost(0, len(levels) * (4000 + 2 * len(image))), _SUBJECT)
        for level in levels:
            key, image = level.back(level.key(image[level.points].tolist()), image)
            if key != level.key(level.points):
                level.add(image, budget)
                return True
        return False

    def count() -> int:
        return math.prod(len(level.steps) + 1 for level in levels)

    def schreier_generators() -> Iterator[Integers]:
        yield from generators
        for depth, level in enumerate(levels):
            for key in [*level.steps, level.key(level.points)] if level.steps else ():
                way = np.argsort(level.back(key, identity)[1])
                yield from (g[way] for later in levels[depth:] for g in later.generators)

    maps = _random_maps(generators)
    while count() < size and any(absorb(next(maps)) for _ in range(20)):
        pass
    tests = sum(len(lv.steps) for lv in levels) * sum(len(lv.generators) for lv in levels)
    if tests < (size // count()).bit_length() ** 2:
        while any(map(absorb, schreier_generators())):
            pass
        return count()
    levels += [_Level([point], range(len(classes))) for point in range(len(classes)) if point % 3]
    while count() < size:
        absorb(next(maps))
    del levels[len(words) :]
    return count()


def _random_maps(generators: Sequence[Integers]) -> Iterator[Integers]:
    """Yield nearly uniform members of the group, by product replacement."""
    rng, pool = random.Random(0), [*generators] * (1 + 10 // len(generators))
    total = pool[0]
    for step in itertools.count(-20 * len(pool)):
        one, other = rng.sample(range(len(pool)), 2)
        pool[one] = pool[one][pool[other]]
        total = total[pool[one]]
        if step >= 0 and step % 4 == 0:
            yield total
