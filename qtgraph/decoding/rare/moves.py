"""Errors as short rows of letters, and the random moves that change them.

A row lists where an error differs from the likeliest error of all, by the letter numbers of
`Problem`, in any order and followed by -1. Its probability is the product of its letters' odds,
times that of the empty row. Noise that is *heated* by a factor has its odds multiplied by that.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from qtgraph.algebra.limbs import Words
from qtgraph.runtime.jit import inlined, kernel, next_uniform
from qtgraph.search.letters import LetterRows
from qtgraph.sweep.check_graph import Links
from qtgraph.sweep.tables import Floats, Integers

# This share of the moves shifts one letter. The others draw a stretch of the positions again, whose
# share of all positions lies between these bounds.
_SHIFTS, _SHORTEST, _LONGEST = 0.35, 0.08, 0.5


class Channel(NamedTuple):
    """The noise at one heat."""

    #: [position, letter]: its probability over that of the likeliest value.
    odds: Floats
    #: For each t, minus the log probability that the first t positions have no letter.
    hazards: Floats

    @classmethod
    def of(cls, odds: Floats, heat: float = 1) -> Self:
        heated = np.minimum(odds * heat, 1)
        return cls(heated, np.append(0, np.cumsum(np.log1p(heated.sum(axis=1)))))

    def log_probabilities(self, rows: LetterRows) -> Floats:
        found: Floats = np.log(np.append(self.odds, 1)[rows]).sum(axis=1) - self.hazards[-1]
        return found

    def room(self) -> int:
        """Return a length of row that errors pass with a probability below 1e-30."""
        mean = self.hazards[-1]
        return min(int(mean + 12 * math.sqrt(mean) + 30), len(self.odds))


class Neighbours(NamedTuple):
    """Which letters share a check."""

    to_checks: Links
    to_letters: Links
    #: Beside `to_letters`: the share of a check's odds that its letters up to this one have.
    shares: Floats
    #: For each letter, the weight with which a check chooses it.
    weights: Floats

    @classmethod
    def of(cls, to_checks: Links, checks: int, odds: Floats) -> Self:
        order = np.argsort(to_checks.targets, kind="stable")
        letters, owners = to_checks.rows()[order], to_checks.targets[order]
        starts = np.searchsorted(owners, np.arange(checks + 1)).astype(np.uint32)
        weights = odds.ravel() / np.maximum(np.diff(to_checks.starts), 1)
        totals = np.bincount(owners, weights[letters], checks)
        shares = np.cumsum(weights[letters] / np.maximum(totals, 1e-300)[owners])
        to_letters = Links(starts, letters.astype(np.uint32), to_checks.masks)
        return cls(to_checks, to_letters, np.append(0, shares), weights)


@kernel
def add_effects(rows: LetterRows, links: Links, effects: Words) -> Words:
    """Flip in each shot's packed `effects` the targets of its letters."""
    for shot in range(len(rows)):
        for letter in rows[shot]:
            if letter < 0:
                break
            for link in range(links.starts[letter], links.starts[letter + 1]):
                bit = links.targets[link]
                effects[shot, bit >> 6] ^= np.uint64(1) << np.uint64(bit & 63)
    return effects


@inlined
def _draw(
    channel: Channel, first: int, stop: int, row: LetterRows, count: int, random: Words
) -> int:
    """Append the letters that the noise puts at the positions from `first` up to `stop`."""
    odds, hazards = channel
    while True:
        reached = hazards[first] - math.log(next_uniform(random))
        if reached >= hazards[stop] or count == len(row):
            return count
        position = _last_below(hazards, first, stop, reached)
        total = 0.0
        for letter in range(odds.shape[1]):
            total += odds[position, letter]
        letter, left = 0, next_uniform(random) * total
        while letter + 1 < odds.shape[1] and left >= odds[position, letter]:
            left -= odds[position, letter]
            letter += 1
        row[count] = position * odds.shape[1] + letter
        first, count = position + 1, count + 1


@inlined
def _last_below(values: Floats, low: int, high: int, bound: float) -> int:
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if values[middle] <= bound else (low, middle)
    return low


@kernel
def draw_errors(channel: Channel, rows: LetterRows, random: Words) -> None:
    """Fill empty rows with errors from the noise."""
    # A plain 0 would be typed as a constant, and `_draw` would be compiled once more for it.
    zero = int(np.int64(0))
    for row in rows:
        _draw(channel, zero, len(channel.odds), row, zero, random)


@inlined
def _redraw(channel: Channel, old: LetterRows, count: int, new: LetterRows, random: Words) -> bool:
    """Draw a stretch of the positions again. It wraps around at the end."""
    n, each = channel.odds.shape
    length = 1 + int(n * _SHORTEST * (_LONGEST / _SHORTEST) ** next_uniform(random))
    first, kept = int(n * next_uniform(random)), 0
    for place in range(count):
        if (old[place] // each - first) % n >= length:
            new[kept] = old[place]
            kept += 1
    end = _draw(channel, first, min(first + length, n), new, kept, random)
    end = _draw(channel, int(np.int64(0)), max(first + length - n, 0), new, end, random)
    return not end == kept == count


@inlined
def _shift(
    channel: Channel, near: Neighbours, old: LetterRows, count: int, new: LetterRows, random: Words
) -> bool:
    """Replace one letter by another of one of its checks, by the rule of Metropolis."""
    each, starts = channel.odds.shape[1], near.to_checks.starts
    place = int(count * next_uniform(random))
    letter = old[place]
    degree = starts[letter + 1] - starts[letter]
    if not degree:
        return False
    check = near.to_checks.targets[starts[letter] + int(degree * next_uniform(random))]
    bounds = near.to_letters.starts
    first, stop = int(np.int64(bounds[check])), int(np.int64(bounds[check + 1]))
    share = near.shares[first] + next_uniform(random)
    other = near.to_letters.targets[_last_below(near.shares, first, stop, share)]
    forth = channel.odds[letter // each, letter % each] * near.weights[other] / degree
    back = channel.odds[other // each, other % each] * near.weights[letter]
    if (
        other == letter
        or next_uniform(random) * forth * (starts[other + 1] - starts[other]) >= back
    ):
        return False
    for index in range(count):
        if index != place and old[index] // each == other // each:
            return False
        new[index] = old[index]
    new[place] = other
    return True


@kernel
def propose(
    channel: Channel, near: Neighbours, rows: LetterRows, moved: LetterRows, random: Words
) -> Integers:
    """Make a move from each row. Write those that changed into `moved`, and return their numbers.

    Both moves are reversible under the noise. So a chain that takes just the moves after which the
    decoder still fails keeps the distribution of the failures.
    """
    changed, found = np.empty(len(rows), np.int64), 0
    for shot in range(len(rows)):
        old, new, count = rows[shot], moved[found], 0
        while count < len(old) and old[count] >= 0:
            count += 1
        new[:] = -1
        if next_uniform(random) < _SHIFTS:
            differs = count > 0 and _shift(channel, near, old, count, new, random)
        else:
            differs = _redraw(channel, old, count, new, random)
        changed[found] = shot
        found += differs
    return changed[:found]
