"""What a trellis presents, read from its paths alone."""

from itertools import product

from tests import brute


def presented(trellis):
    """Map each goal's name to the set of words of its paths."""
    return {trellis.nodes[g]["coset"]: set(ws) for g, ws in brute.path_words(trellis).items()}


def is_biproper(trellis):
    edges = list(trellis.edges(data="label"))
    return len({(u, a) for u, _, a in edges}) == len({(v, a) for _, v, a in edges}) == len(edges)


def widths(trellis):
    depths = [depth for _, depth in trellis.nodes(data="depth")]
    return [depths.count(depth) for depth in range(max(depths) + 1)]


def fewest_vertices(subcodes):
    """Count the distinct futures at each depth: the minimal widths of a rectangular code."""
    tagged = [(word, name) for name, words in subcodes.items() for word in words]
    counts = []
    for depth in range(len(tagged[0][0]) + 1):
        futures = {}
        for word, name in tagged:
            futures.setdefault(word[:depth], set()).add((word[depth:], name))
        counts.append(len(set(map(frozenset, futures.values()))))
    return counts


def is_rectangular(subcodes):
    words = {(*word, name) for name, found in subcodes.items() for word in found}
    return all(
        second[:cut] + first[cut:] in words
        for first, second, corner in product(words, repeat=3)
        for cut in range(1, len(first))
        if corner[:cut] == first[:cut] and corner[cut:] == second[cut:]
    )
