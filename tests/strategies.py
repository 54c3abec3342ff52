"""Random codes, made by applying random Clifford gates to single-qubit generators."""

import random

from hypothesis import strategies as st

from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.codes.subsystem import SubsystemCode
from tests import brute


def random_code(rng, n, k, css=False):
    x = [[0] * n for _ in range(n - k)]
    z = [[0] * n for _ in range(n - k)]
    for row in range(n - k):
        rng.choice((x, z))[row][row] = 1
    for _ in range(rng.choice((n, 4 * n * n))):
        a, b = rng.randrange(n), rng.randrange(n)
        gate = "CX" if css else rng.choice(("CX", "H", "S"))
        for xs, zs in zip(x, z, strict=True):
            if gate == "CX" and a != b:
                xs[b] ^= xs[a]
                zs[a] ^= zs[b]
            elif gate == "H":
                xs[a], zs[a] = zs[a], xs[a]
            elif gate == "S":
                zs[a] ^= xs[a]
    order = rng.sample(range(n), n)
    words = ["".join("IXZY"[xs[q] + 2 * zs[q]] for q in order) for xs, zs in zip(x, z, strict=True)]
    return StabilizerCode(words, n=n)


def disguised(code, rng):
    """Shuffle the qubits, permute the letters on each, and multiply the generators together."""
    order = rng.sample(range(code.n), code.n)
    letters = [dict(zip("IXYZ", ["I", *rng.sample("XYZ", 3)], strict=True)) for _ in order]
    words = ["".join(letters[q][word[q]] for q in order) for word in code.generators]
    for _ in range(20 * len(words)):
        a, b = rng.sample(range(len(words)), 2)
        words[a] = brute.times(words[a], words[b])
    return StabilizerCode(words)


@st.composite
def codes(draw, max_n=5, css=None, min_k=0):
    """Stabilizer codes of every k, some with a redundant generator."""
    n = draw(st.integers(max(1, min_k), max_n))
    k = draw(st.integers(min_k, n))
    rng = random.Random(draw(st.integers(0, 2**32)))
    code = random_code(rng, n, k, draw(st.booleans()) if css is None else css)
    if n - k >= 2 and draw(st.booleans()):
        return StabilizerCode([*code.generators, brute.times(*code.generators[:2])])
    return code


@st.composite
def subsystem_codes(draw, max_n=5):
    n = draw(st.integers(1, max_n))
    return SubsystemCode(draw(st.lists(st.text("IXYZ", min_size=n, max_size=n), max_size=6)), n=n)
