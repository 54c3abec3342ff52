"""Answers by brute force on strings, sharing no code with the package."""

from itertools import product
from math import prod

_TIMES = {(a, b): "IXZY"["IXZY".index(a) ^ "IXZY".index(b)] for a in "IXYZ" for b in "IXYZ"}


def times(first, second):
    return "".join(_TIMES[pair] for pair in zip(first, second, strict=True))


def anticommute(first, second):
    return sum(a != b and "I" not in (a, b) for a, b in zip(first, second, strict=True)) % 2


def weight(word):
    return len(word) - word.count("I")


def group(generators, n):
    words = {"I" * n}
    for generator in generators:
        words |= {times(word, generator) for word in words}
    return words


def all_words(n):
    return ["".join(letters) for letters in product("IXYZ", repeat=n)]


def syndrome(generators, word):
    return tuple(anticommute(generator, word) for generator in generators)


def normalizer(generators, n):
    return {word for word in all_words(n) if not any(syndrome(generators, word))}


def coset(word, subgroup):
    return frozenset(times(word, member) for member in subgroup)


def weights(words, n):
    counts = [0] * (n + 1)
    for word in words:
        counts[weight(word)] += 1
    return tuple(counts)


def probability(word, channels):
    """`channels[i]` maps each letter to its probability on qubit i."""
    return prod(channel[letter] for channel, letter in zip(channels, word, strict=True))


def path_words(trellis):
    """Map each goal to the list of the words of its paths."""
    reached = {}
    for vertex in sorted(trellis, key=lambda v: trellis.nodes[v]["depth"]):
        entering = list(trellis.in_edges(vertex, data="label"))
        reached[vertex] = [w + a for u, _, a in entering for w in reached[u]] if entering else [""]
    return {vertex: words for vertex, words in reached.items() if not trellis.out_degree(vertex)}
