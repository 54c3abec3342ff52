"""Labels a direct sum or a concatenated code through its parts.

Such codes have huge symmetry groups and very many light words, so a direct search would be slow.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from qtgraph.algebra import gf2, pauli
from qtgraph.equivalence.maps import Labelling, PointMap, dual_rows, move_words
from qtgraph.runtime.pool import batched

#: Labels the group on n qubits with these rows, under maps that keep these colours of the points.
Labeller = Callable[[int, Sequence[int], Sequence[int]], Labelling]


def direct_summands(n: int, rows: Sequence[int]) -> list[tuple[list[int], list[int]]]:
    """Split a group into indecomposable parts: the qubits of each, and its rows on those alone."""
    # For each qubit: the qubits that are joined to it so far, as a list and as a mask.
    members, masks = [[qubit] for qubit in range(n)], [3 << 2 * qubit for qubit in range(n)]

    def parts_of(row: int) -> Iterator[int]:
        while row:
            yield (first := members[(row.bit_length() - 1) // 2][0])
            row ^= row & masks[first]

    # Each row of a reduced echelon form lies within one part.
    for row in gf2.rref(rows):
        largest, *others = sorted(parts_of(row), key=lambda first: -len(members[first]))
        for first in others:
            masks[largest] |= masks[first]
            members[largest] += members[first]
            for qubit in members[first]:
                members[qubit] = members[largest]
    if len(members[0]) == n:
        return [(list(range(n)), list(rows))]
    pieces: dict[int, set[int]] = {qubits[0]: set() for qubits in members}
    for row in rows:
        for first in parts_of(row):
            pieces[first].add(row & masks[first])
    summands = []
    for first, own in pieces.items():
        qubits = sorted(members[first])
        place = {2 * qubit + bit: 2 * i + bit for i, qubit in enumerate(qubits) for bit in (0, 1)}
        summands.append(
            (qubits, [sum(1 << place[b] for b in gf2.set_bits(w)) for w in sorted(own)])
        )
    return summands


def label_sum(
    summands: list[tuple[list[int], list[int]]], colours: Sequence[int], label: Labeller
) -> Labelling:
    """Label each summand, and sort them by canonical form. Equal summands can be exchanged."""
    copies = defaultdict(list)
    for qubits, rows in summands:
        n, points = len(qubits), [3 * qubit + letter for qubit in qubits for letter in range(3)]
        part = label(n, rows, [colours[point] for point in points])
        order = [points[point] for point in part.order]
        form = gf2.rref(move_words(rows, n, part.image))
        copies[n, tuple(form), tuple(colours[point] for point in order)].append(
            (order, part, points)
        )
    whole, size, generators = [], 1, list[PointMap]()
    for _, equal in sorted(copies.items()):
        _, part, points = equal[0]
        orders = [order for order, _, _ in equal]
        whole += [point for order in orders for point in order]
        size *= part.size ** len(equal) * math.factorial(len(equal))
        generators += _exchanges(orders)
        generators += [{points[a]: points[b] for a, b in g.items()} for g in part.generators]
    return Labelling(whole, size, generators)


def _exchanges(copies: Sequence[Sequence[int]]) -> Iterator[PointMap]:
    """Yield a swap and a cycle, which generate all permutations of these lists of points."""
    for length in sorted({2, len(copies)}) if len(copies) > 1 else ():
        yield {
            point: image
            for index in range(length)
            for point, image in zip(copies[index], copies[(index + 1) % length], strict=True)
        }


def repetition_blocks(n: int, rows: Sequence[int]) -> list[list[int]]:
    """Group the qubits that stabilizers of weight two join, each given by its letter in those.

    The group is abelian and indecomposable, so a qubit has the same letter in all of them.
    """
    columns = gf2.transpose(dual_rows(n, rows), 2 * n)
    alike = defaultdict(list)
    for qubit, (x, z) in enumerate(zip(columns[::2], columns[1::2], strict=True)):
        for letter, syndrome in enumerate((z, x, x ^ z)):
            alike[syndrome].append(3 * qubit + letter)
    blocks = [points for points in alike.values() if len(points) > 1]
    joined = {point // 3 for points in blocks for point in points}
    return blocks + [[3 * qubit + 1] for qubit in range(n) if qubit not in joined]


def label_outer_code(
    n: int, rows: Sequence[int], colours: Sequence[int], blocks: list[list[int]], label: Labeller
) -> Labelling:
    """Replace each repetition code by its logical qubit, and label the shorter code that is left.

    In a block, call each qubit's letter in the weight-two stabilizers Z. The logical Z is any one
    Z, and the logical X is X on every qubit. Exchanging X and Y on one qubit exchanges the logical
    X and Y, and doing so on two qubits is an automorphism. Colours record what a block was.
    """

    def shade(frame: Sequence[int]) -> tuple[int, ...]:
        return tuple(colours[point] for point in frame)

    def frame_of(z: int) -> tuple[int, int, int]:
        x, y = sorted({z - z % 3 + letter for letter in range(3)} - {z}, key=colours.__getitem__)
        return x, z, y

    frames = [sorted(map(frame_of, block), key=shade) for block in blocks]
    # The members whose X and Y may be exchanged.
    free = [
        [frame for frame in block if colours[frame[0]] == colours[frame[2]]] for block in frames
    ]
    outer_colours: list[tuple[Any, ...]] = []
    size, generators = 1, list[PointMap]()
    for block, loose in zip(frames, free, strict=True):
        if len(block) == 1:
            outer_colours += [((), colour) for colour in shade(block[0])]
            continue
        outer_colours += [(tuple(map(shade, block)), tag) for tag in (1, 0, 1 if loose else 2)]
        for _, run in groupby(block, shade):
            equal = list(run)
            size *= math.factorial(len(equal))
            generators += _exchanges(equal)
        for index, (x, _, y) in enumerate(loose[1:], 1):
            size *= 2
            if index == 1 or shade(loose[index]) != shade(loose[index - 1]):
                generators.append({x: y, y: x, loose[0][0]: loose[0][2], loose[0][2]: loose[0][0]})

    def inner_points(outer_points: Sequence[int]) -> list[int]:
        """Turn the three points of an outer qubit, in any order, into those of its block."""
        number, letters = outer_points[0] // 3, [point % 3 for point in outer_points]
        block = frames[number]
        if len(block) == 1:
            return [block[0][letter] for letter in letters]
        flipped = free[number][:1] if letters.index(2) < letters.index(0) else []
        return [p for frame in block for p in (frame[::-1] if frame in flipped else frame)]

    # Lay the blocks out one after the other, with the letters named as above.
    laid_out = [point for block in frames for frame in block for point in frame]
    moved = move_words(rows, n, {point: place for place, point in enumerate(laid_out)})
    columns, outer_columns, start = gf2.transpose(moved, 2 * n), [], 0
    for block in frames:
        z_parts = columns[start + 1 : start + 2 * len(block) : 2]
        outer_columns += [columns[start], gf2.combine(z_parts, (1 << len(block)) - 1)]
        start += 2 * len(block)
    outer_rows = [row for row in gf2.transpose(outer_columns, len(rows)) if row]
    ranks = {colour: rank for rank, colour in enumerate(sorted(set(outer_colours)))}
    outer = label(len(blocks), outer_rows, [ranks[c] for c in outer_colours])

    for generator in outer.generators:
        lifted: dict[int, int] = {}
        for first in {point - point % 3 for point in generator}:
            points = range(first, first + 3)
            images = inner_points([generator.get(point, point) for point in points])
            lifted.update(zip(inner_points(points), images, strict=True))
        generators.append(lifted)
    order = [point for triple in batched(outer.order, 3) for point in inner_points(triple)]
    # Letters go in the order of their colours, so that a map which must keep the letters does.
    order = [p for triple in batched(order, 3) for p in sorted(triple, key=colours.__getitem__)]
    return Labelling(order, size * outer.size, generators)


def label_with_logical_qubits(
    n: int, rows: Sequence[int], colours: Sequence[int], light: Sequence[int], label: Labeller
) -> Labelling | None:
    """Give each inner code of a concatenated code one more qubit, which is its logical qubit.

    The outer checks are light on the new qubits. The group is abelian. An inner code is a summand
    of the `light` words on which the group acts as on one qubit. Returns None if there is none.
    """
    basis, longer, added, outer_qubits = gf2.rref(rows), [], 0, n
    outer = basis.copy()
    for qubits, _ in direct_summands(n, gf2.rref(light)):
        if len(qubits) < 3:
            continue
        mask = sum(3 << 2 * qubit for qubit in qubits)
        # Reducing the other qubits first leaves the words that lie within the block.
        split = gf2.Basis(row & ~mask | (row & mask) << 2 * n for row in basis).pivots
        within = [row >> 2 * n for column, row in split.items() if column >= 2 * n]
        logicals = gf2.extend_basis(within, (row & mask for row in basis))
        if len(logicals) == 2 and any(pauli.commutation_rows(logicals, n)):
            inner = within + [row | 1 << 2 * (n + added) + bit for bit, row in enumerate(logicals)]
            encoder = gf2.Basis(inner)
            outer = [
                row & ~mask ^ encoder.reduce(row & mask) if row & mask else row for row in outer
            ]
            longer += inner
            added, outer_qubits = added + 1, outer_qubits - len(qubits) + 1
    if not added or outer_qubits < 3:
        return None
    found = label(n + added, longer + outer, [*colours, *[max(colours) + 1] * 3 * added])
    generators: list[PointMap] = [
        {point: image for point, image in generator.items() if point < 3 * n}
        for generator in found.generators
    ]
    return Labelling([point for point in found.order if point < 3 * n], found.size, generators)
