import random

from qtgraph.algebra import gf2, pauli
from qtgraph.search.graph_labelling import ColouredGraph


def disguised(code, seed=0, permutations_only=False):
    """Shuffle the qubits, permute the letters and multiply the generators, letter by letter."""
    rng = random.Random(seed)
    order = rng.sample(range(code.n), code.n)
    images = ["XYZ" if permutations_only else rng.sample("XYZ", 3) for _ in order]
    letters = [dict(zip("IXYZ", ["I", *image], strict=True)) for image in images]
    rows = [pauli.parse("".join(letters[q][word[q]] for q in order)) for word in code.generators]
    for index in range(len(rows)):
        rows[index] ^= gf2.combine(rows, rng.getrandbits(len(rows)) & ~(1 << index))
    return code.from_rows(code.n, rows)


def automorphism_count(code, permutations_only=False):
    """Count with BLISS, on the graph of all the group's words."""
    n, words = code.n, gf2.span(code.gauge_rows)
    edges = [(3 * q + a, 3 * q + (a + 1) % 3) for q in range(n) for a in range(3)]
    for vertex, word in enumerate(words, 3 * n):
        spelled = enumerate(pauli.spell(word, n))
        edges += [(vertex, 3 * q + "XYZ".index(letter)) for q, letter in spelled if letter != "I"]
    colours = [1, 2, 3] if permutations_only else [1, 1, 1]
    graph = ColouredGraph(colours * n + [0] * len(words), edges)
    with graph._in_igraph() as bliss:
        return int(bliss.count_automorphisms(color=graph.colours))
