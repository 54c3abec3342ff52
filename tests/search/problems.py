"""Random small problems, with and without symmetry, and their distances by other means."""

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.problem import Problem
from qtgraph.search.prepared import prepare
from qtgraph.sweep.lightest import lightest_word


def code_problems(code):
    return [part.problem for part in prepare(code).parts if part.problem.joint.coset_rows]


def random_problem(rng, longest=24):
    """Return a problem with a logical word. Its checks repeat with a random period."""
    while True:
        bits = rng.choice([1, 1, 2])
        period = rng.choice([1, 1, 2, 3, 4, 5, 6, 7])
        n = period * rng.randint(1, max(1, longest // bits // period))
        checks = shifts(_sparse_rows(rng, n, bits, period), n, bits, period)
        words = gf2.nullspace(checks, n * bits)
        if not words:
            continue
        alphabet = "01" if bits == 1 else pauli.PAULI
        weight = int.bit_count if bits == 1 else lambda word: pauli.weight(word, n)  # noqa: B023
        # The lightest words become stabilizers, so that the rules about them have work to do.
        sample = {gf2.combine(words, rng.getrandbits(len(words))) for _ in range(60)}
        light = sorted((sample | set(words)) - {0}, key=lambda word: (weight(word), word))
        chosen = light[: rng.randint(0, len(words) // period + 1)]
        stabilizers = shifts(chosen, n, bits, period)
        logicals = gf2.extend_basis(checks, gf2.nullspace(stabilizers, n * bits))
        if logicals:
            return Problem.from_rows(n, alphabet, checks, logicals, stabilizers)


def random_bicycle(rng, longest=15):
    """Return one half of a two-block code over a cyclic group: light stabilizers, many ties."""
    while True:
        size = rng.randint(3, longest)
        a, b = (rng.sample(range(size), rng.randint(2, min(size, 4))) for _ in range(2))

        def rows(left, right, size=size):
            first = sum(1 << i % size for i in left) | sum(1 << size + i % size for i in right)
            return shifts([first], 2 * size, 1, size)

        checks, stabilizers = rows(a, b), rows([-i for i in b], [-i for i in a])
        if rng.random() < 0.3:
            del stabilizers[: rng.randint(1, 3)]
        if logicals := gf2.extend_basis(checks, gf2.nullspace(stabilizers, 2 * size)):
            return Problem.from_rows(2 * size, "01", checks, logicals, stabilizers)


def random_quasi_cyclic(rng):
    """Return a code whose lightest words are often one orbit, so that none may be overlooked."""
    bits, blocks = rng.choice([(1, 2), (1, 3), (1, 3), (1, 4), (2, 2)])
    period = rng.randint(5, 13 if bits == 1 else 6)
    n = blocks * period
    supports = [rng.sample(range(n), rng.randint(4, 9)) for _ in range(bits * (blocks - 1))]
    rows = [sum(rng.randrange(1, 1 << bits) << bits * t for t in places) for places in supports]
    alphabet = "01" if bits == 1 else pauli.PAULI
    logicals = [1 << bit for bit in range(n * bits)]
    return Problem.from_rows(n, alphabet, shifts(rows, n, bits, period), logicals)


def logical_words(problem):
    """List them all, by testing each word of C against the rows."""
    words = gf2.span(gf2.nullspace(problem.check_rows, len(problem.columns)))
    return [w for w in words if any((w & row).bit_count() % 2 for row in problem.logical_rows)]


def true_distance(problem):
    """By brute force where C is small, and else on the trellis."""
    if len(problem.joint.rows) <= 7:
        return min(map(problem.weight, logical_words(problem)))
    return problem.weight(lightest_word(problem.joint))


def _sparse_rows(rng, n, bits, period):
    count = max(1, round(n * bits / period * rng.uniform(0.4, 0.8)))
    supports = (rng.sample(range(n), rng.randint(min(n, 2), min(n, 6))) for _ in range(count))
    return [sum(rng.randrange(1, 1 << bits) << bits * t for t in places) for places in supports]


def shifts(rows, n, bits, period):
    """Rotate each row within blocks of `period` positions, in every way."""
    orders = ([t - t % period + (t + s) % period for t in range(n)] for s in range(period))
    return [moved for order in orders for moved in pauli.permute(rows, order, bits)]
