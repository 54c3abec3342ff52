"""The compiled loop of `ClusterListing`."""

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.limbs import Words
from qtgraph.runtime.jit import inlined, kernel

Indices = NDArray[np.uint32]
Scores = NDArray[np.int32]

# Subtracted from a letter's score for each reason to bar it.
_BARRED = 1 << 20
# One letter, in the fixed-point units in which violated checks are charged.
_WHOLE = 1 << 24
_NANOSECONDS_PER_NODE = 30
#: The value of `cancelled` when the search has given up.
TOO_LONG = 2


@inlined
def _flip(
    check: int,
    row_starts: Indices,
    rows: Indices,
    scores: Scores,
    violated: Indices,
    places: Indices,
    count: int,
) -> int:
    """Toggle a check in `violated[1 : count + 1]`, and return the change in their number."""
    place, change = places[check], 1
    if place:
        last = violated[np.uint64(count)]
        violated[place], places[last] = last, place
        places[check], change = 0, -1
    else:
        violated[np.uint64(count + 1)], places[check] = check, count + 1
    for at in range(row_starts[check], row_starts[check + np.uint32(1)]):
        scores[rows[np.uint64(at)]] += change
    return change


@kernel
def grow_words(
    column_starts: Indices,
    columns: Indices,
    row_starts: Indices,
    rows: Indices,
    classes: Words,
    orbit_of: Scores,
    roots: Scores,
    syndrome: Indices,
    weight: int,
    stride: int,
    lightest: int,
    distance: int,
    parts: int,
    room: int,
    longest: int,
    cancelled: NDArray[np.uint8],
    start: int,
    stop: int,
) -> tuple[NDArray[np.int32], int]:
    """Search from some roots. The nodes at one depth are dealt out among a root's `parts`.

    A letter's score is the number of violated checks that it clears; a barred letter's is negative.
    The search stops at `room` words, or when one item has taken `longest` nanoseconds.
    """
    letters, checks, one = len(orbit_of), len(row_starts) - 1, np.uint32(1)
    reach = 1
    for letter in range(letters):
        size = np.int64(column_starts[letter + 1]) - np.int64(column_starts[letter])
        reach = max(reach, int(size))
    shares = np.empty(reach + 1, np.int64)
    for most in range(1, reach + 1):
        shares[most] = _WHOLE // most
    scores = np.empty(letters, np.int32)
    violated, places = np.zeros(checks + 1, np.uint32), np.zeros(checks, np.uint32)
    options, path = np.empty(letters * (weight + 1), np.uint32), np.empty(weight, np.uint32)
    firsts, cursors = np.zeros(weight + 2, np.int64), np.zeros(weight + 2, np.int64)
    found = np.empty(64 * weight, np.int32)
    total = work = 0
    split = max(2, weight // 3)
    for item in range(start, stop):
        if cancelled[0]:
            break
        orbit, part = item // parts, item % parts
        for letter in range(letters):
            scores[letter] = -_BARRED if orbit_of[letter] < orbit else 0
        count = depth = subtree_index = 0
        for check in range(checks):
            places[check] = 0
        for check in syndrome:
            count += _flip(check, row_starts, rows, scores, violated, places, count)
        arrived, limit = True, work + longest
        while not cancelled[0]:
            if work > limit:
                cancelled[0] = TOO_LONG
            if arrived:
                work += _NANOSECONDS_PER_NODE
                top = cursors[depth] = firsts[depth]
                left = weight - depth
                subtree_index += depth == split
                if depth == split and subtree_index % parts != part:
                    pass
                elif depth == 0 and roots[orbit] >= 0:
                    options[top] = roots[orbit]
                    top += 1
                elif count == 0:
                    wanted = distance == 0
                    for limb in range(classes.shape[1]):
                        tag = np.uint64(0)
                        for step in range(depth):
                            tag ^= classes[path[step], limb]
                        wanted |= tag != 0
                    if wanted and (depth >= split or part == 0):
                        if (total + 1) * weight > len(found):
                            found = np.concatenate((found, found))
                        for step in range(weight):
                            found[total * weight + step] = path[step] if step < depth else -1
                        total += 1
                        if total > room:
                            cancelled[0] = 1
                    # The rest is a word of C too, and is logical if this part is not wanted.
                    if left >= (lightest if wanted else distance):
                        work += 3 * letters
                        for letter in range(letters):
                            options[top] = letter
                            top += scores[letter] >= 0
                else:
                    # A check whose best free letter clears h checks costs at least 1/h letters.
                    budget, chosen, least = left * _WHOLE, np.uint32(0), 1 << 62
                    for index in range(count, 0, -1):
                        check = violated[np.uint64(index)]
                        most = free = 0
                        for at in range(row_starts[check], row_starts[check + one]):
                            score = scores[rows[np.uint64(at)]]
                            most = max(most, score)
                            free += score > 0
                        work += 3 + free
                        budget = budget - shares[np.uint64(most)] if most else -1
                        if budget < 0:
                            break
                        # All parts must see the same tree above `split`. The order of `violated`
                        # depends on what a part has searched, so there it may not break a tie.
                        rank = ((most << 20) + free << 24) + (int(check) if depth < split else 0)
                        if rank < least:
                            least, chosen = rank, check
                    if budget >= 0:
                        for at in range(row_starts[chosen], row_starts[chosen + one]):
                            options[np.uint64(top)] = rows[np.uint64(at)]
                            top += scores[rows[np.uint64(at)]] > 0
                firsts[depth + 1] = top
            if cursors[depth] < firsts[depth + 1]:
                moved = options[np.uint64(cursors[depth])]
                cursors[depth] += 1
                degree = np.int64(column_starts[moved + one]) - np.int64(column_starts[moved])
                arrived = count + degree - 2 * scores[moved] <= (weight - depth - 1) * reach
                scores[moved] -= _BARRED
                if not arrived:
                    continue
                path[depth], change = moved, 1
            else:
                for index in range(firsts[depth], firsts[depth + 1]):
                    scores[options[np.uint64(index)]] += _BARRED
                if depth == 0:
                    break
                moved, change, arrived = path[depth - 1], -1, False
            # Adding a letter and taking it back differ only in the sign.
            depth += change
            for at in range(column_starts[moved], column_starts[moved + one]):
                check = columns[np.uint64(at)]
                count += _flip(check, row_starts, rows, scores, violated, places, count)
                work += int(np.int64(row_starts[check + one]) - np.int64(row_starts[check]))
            if stride == 3:
                for other in range(3):
                    scores[np.int64(moved) // 3 * 3 + other] -= change * _BARRED
    return found[: total * weight].reshape(total, weight), work
