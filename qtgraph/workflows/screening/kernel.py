"""The dimension and the distance of many lifted products, none of which becomes a Python object.

A candidate is a row of group elements. The two halves of its code are 0 (the X checks) and 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.runtime.jit import inlined, kernel, next_uniform, popcount, trailing_zeros

Numbers = NDArray[np.int64]
#: Rows of bits, 64 to an entry.
Bits = NDArray[np.int64]

# An information set takes about as long as this many nodes of the search, for each qubit.
_NODES_FOR_A_QUBIT = 50


class Pattern(NamedTuple):
    """What the candidates of one group and one shape have in common."""

    n: int
    #: For each half, row of blocks and term: the block of qubits, the candidate's element that
    #: stands there, and the way in which that element acts.
    terms: Numbers
    #: For each way, element and g: the image of g.
    actions: NDArray[np.int16]
    #: For each element, the least one that a symmetry of every candidate takes it to.
    orbits: Numbers
    #: 1 if a map of the qubits exchanges the two halves, and else 2.
    distinct_halves: int


@inlined
def _flip(row: Bits, place: int) -> None:
    row[place >> 6] ^= 1 << (place & 63)


@inlined
def _reduce(basis: Bits, row: Bits, words: int) -> int:
    """Add rows of the basis until the first `words` entries are 0 (then -1), or give the pivot."""
    for word in range(words):
        while row[word]:
            pivot = 64 * word + int(trailing_zeros(row[word]))
            if not basis[pivot, word]:
                return pivot
            for other in range(word, len(row)):
                row[other] ^= basis[pivot, other]
    return -1


@inlined
def _insert(basis: Bits, row: Bits, words: int) -> bool:
    """Extend a basis, whose row i begins in column i or is 0. Return whether the row was new."""
    pivot = _reduce(basis, row, words)
    if pivot >= 0:
        for word in range(len(row)):
            basis[pivot, word] = row[word]
    return pivot >= 0


@kernel
def _checks(pattern: Pattern, elements: Numbers, half: int) -> Numbers:
    """Return the qubits of each check."""
    size, (_, rows, weight, _) = len(pattern.orbits), pattern.terms.shape
    checks = np.empty((rows * size, weight), np.int64)
    for row in range(rows):
        for term in range(weight):
            block, slot, way = pattern.terms[half, row, term]
            images = pattern.actions[way, elements[slot]]
            for g in range(size):
                checks[row * size + g, term] = block * size + images[g]
    return checks


@kernel
def _echelon(checks: Numbers, n: int) -> tuple[Bits, int]:
    """Return a basis of the checks, and their rank."""
    words = (n + 63) // 64
    basis, row, rank = np.zeros((n, words), np.int64), np.empty(words, np.int64), 0
    for check in range(len(checks)):
        row[:] = 0
        for term in range(checks.shape[1]):
            _flip(row, checks[check, term])
        rank += _insert(basis, row, words)
    return basis, rank


@kernel
def dimensions(pattern: Pattern, candidates: Numbers) -> Numbers:
    """Return the k of each candidate."""
    found = np.full(len(candidates), pattern.n)
    for index in range(len(candidates)):
        for half in range(pattern.distinct_halves):
            _, rank = _echelon(_checks(pattern, candidates[index], half), pattern.n)
            found[index] -= rank * 2 // pattern.distinct_halves
    return found


class Half(NamedTuple):
    """The checks of one kind, by rows and by columns, and the stabilizers of the other kind."""

    checks: Numbers
    columns: Bits
    stabilizers: Bits
    heaviest_column: int
    #: If every column is odd, the checks add up to all ones, so no word of odd weight passes.
    is_even: bool


@kernel
def _half(pattern: Pattern, elements: Numbers, half: int) -> Half:
    checks = _checks(pattern, elements, half)
    columns = np.zeros((pattern.n, (len(checks) + 63) // 64), np.int64)
    weights = np.zeros(pattern.n, np.int64)
    for check in range(len(checks)):
        for qubit in checks[check]:
            _flip(columns[qubit], check)
            weights[qubit] += 1
    stabilizers, _ = _echelon(_checks(pattern, elements, 1 - half), pattern.n)
    return Half(checks, columns, stabilizers, weights.max(), (weights & 1).min() == 1)


@kernel
def _information_set(half: Half, upper: int, random: NDArray[np.uint64]) -> int:
    """Eliminate the columns in a random order. Return `upper`, or a lighter logical's weight."""
    n, words = half.columns.shape
    order = np.arange(n)
    # A row holds a syndrome, and then the qubits that give it.
    row = np.empty(words + half.stabilizers.shape[1], np.int64)
    basis, word = np.zeros((len(half.checks), len(row)), np.int64), row[words:]
    for step in range(n):
        drawn = step + int(next_uniform(random) * (n - step))
        qubit, order[drawn] = order[drawn], order[step]
        for index in range(len(row)):
            row[index] = half.columns[qubit, index] if index < words else 0
        _flip(word, qubit)
        if not _insert(basis, row, words):
            weight = 0
            for bits in word:
                weight += popcount(bits)
            if weight < upper and _reduce(half.stabilizers, word, len(word)) >= 0:
                upper = weight
    return upper


@inlined
def _is_stabilizer(half: Half, qubits: Numbers, word: Bits) -> bool:
    for index in range(len(word)):
        word[index] = 0
    for index in range(len(qubits)):
        _flip(word, qubits[index])
    return _reduce(half.stabilizers, word, len(word)) < 0


@kernel
def _grow(half: Half, barred: Numbers, root: int, weight: int, nodes: int) -> tuple[bool, int]:
    """Look for a logical operator of at most this weight, on `root` and qubits that are not barred.

    A violated check needs one more of its qubits, so each is tried in turn and then barred. A
    lightest logical operator has no part that passes all checks, so a stabilizer ends its branch.
    Returns whether there is one, and the nodes that are left. If none are, the answer is open.
    """
    checks, columns, words = half.checks, half.columns, half.columns.shape[1]
    # At each depth: the syndrome, the check to mend, and how many of its qubits were tried.
    syndromes = np.zeros((weight + 1, words), np.int64)
    mended, tried = np.zeros(weight + 1, np.int64), np.zeros(weight + 1, np.int64)
    path, word = np.empty(weight, np.int64), np.empty(half.stabilizers.shape[1], np.int64)
    depth, qubit = 0, root
    while nodes > 0:
        nodes -= 1
        path[depth], barred[qubit], violated = qubit, depth + 1, 0
        for index in range(words):
            syndromes[depth + 1, index] = bits = syndromes[depth, index] ^ columns[qubit, index]
            violated += popcount(bits)
        if not violated:
            if not _is_stabilizer(half, path[: depth + 1], word):
                return True, nodes
        elif violated <= half.heaviest_column * (weight - depth - 1):
            depth, index = depth + 1, 0
            while not syndromes[depth, index]:
                index += 1
            mended[depth] = 64 * index + int(trailing_zeros(syndromes[depth, index]))
            tried[depth] = 0
        # Go on to the next free qubit, at this depth or above it.
        while barred[qubit]:
            if not depth:
                return False, nodes
            if tried[depth] < checks.shape[1]:
                qubit = checks[mended[depth], tried[depth]]
                tried[depth] += 1
                continue
            for term in range(checks.shape[1]):
                if barred[checks[mended[depth], term]] == depth + 1:
                    barred[checks[mended[depth], term]] = 0
            depth, qubit = depth - 1, root
    return False, 0


@kernel
def _has_logical(half: Half, orbits: Numbers, weight: int, nodes: int) -> tuple[bool, int]:
    """Grow from one qubit of each orbit, and then bar the whole orbit."""
    size, barred = len(orbits), np.zeros(len(half.columns), np.int64)
    for root in range(len(barred)):
        if not barred[root]:
            found, nodes = _grow(half, barred, root, weight, nodes)
            if found or not nodes:
                return found, nodes
            for g in range(size):
                if orbits[g] == orbits[root % size]:
                    barred[root - root % size + g] = 1
    return False, nodes


@kernel
def narrow_distances(
    pattern: Pattern, candidates: Numbers, wanted: Numbers, budget: int, most_sets: int
) -> Numbers:
    """Return (lower, upper) for the first candidates, as many as fit into about `budget` nodes.

    An interval is narrowed until it is closed or lies outside that candidate's `wanted` one, or
    until the candidate alone has used the budget. All must have k > 0.
    """
    bounds, spent = np.empty((len(candidates), 2), np.int64), 0
    set_nodes = _NODES_FOR_A_QUBIT * pattern.n
    for index in range(len(candidates)):
        halves = [_half(pattern, candidates[index], h) for h in range(pattern.distinct_halves)]
        least, most = wanted[index]
        lower, upper, nodes, sets = 1, pattern.n, budget, 0
        random = np.ones(1, np.uint64)
        while lower < upper and lower <= most and upper >= least and nodes:
            # Information sets get as much time as the proof has had.
            if sets < min((budget - nodes) // set_nodes, most_sets):
                upper = _information_set(halves[sets % len(halves)], upper, random)
                sets += 1
                continue
            for half in halves:
                if lower < upper and not (half.is_even and lower % 2):
                    found, nodes = _has_logical(half, pattern.orbits, lower, nodes)
                    upper = lower if found else upper
            lower += lower < upper and nodes > 0
        bounds[index, 0], bounds[index, 1] = lower, upper
        spent += budget - nodes + (sets + 1) * set_nodes
        if spent >= budget:
            return bounds[: index + 1]
    return bounds
