"""The walk through the tree of `clusters`, with one function for each of its `Rules`.

A rule either bars letters, or ends a branch by returning False. `t` is always the tables, and `c`
the cluster; `cluster_state` describes both.
"""

import numpy as np

from qtgraph.runtime.jit import inlined, kernel
from qtgraph.search.cluster_state import DEPTH, LETTER, PATH, STOP, Cluster, Pieces, Tables
from qtgraph.search.lists import Lists, Unsigned
from qtgraph.search.short_lanes import LANES
from qtgraph.search.signed_bound import UNIT, Batch, find_bounds

# Taken off `clears` of a barred letter, so that it never wins a maximum.
_BARRED = 1 << 24
# Track at most 8 symmetries for each image of the first letter.
_MOST_PER_IMAGE = 8
_ONE = np.uint64(1)


@kernel
def explore(
    t: Tables, batch: Batch, weight: int, pieces: Pieces, count: int, budget: int
) -> tuple[Unsigned, int, int, int]:
    """Look for a logical word of at most this weight in a stack of `count` pieces, last first.

    Returns the last letters chosen, the word's weight or 0, the pieces left and the steps taken.
    """
    c = _empty_cluster(t, weight)
    length, count, steps = _walk(t, c, batch, weight, pieces, count, budget)
    return c.letters, length, count, steps + len(c.clears)


@inlined
def _walk(
    t: Tables, c: Cluster, batch: Batch, weight: int, pieces: Pieces, count: int, budget: int
) -> tuple[int, int, int]:
    # The cluster and the next piece have at least `shared` letters in common.
    depth = shared = steps = waiting = 0
    while True:
        must_stop = not count or count + LANES > len(pieces) or steps > budget
        if waiting == LANES or (waiting and must_stop):
            count, done = _keep_promising(t, batch, c.waiting[:waiting], weight, pieces, count)
            shared, steps, waiting = 0, steps + done, 0
            continue
        if must_stop:
            return 0, count, steps
        piece = pieces[count - 1]
        while shared < min(depth, piece[DEPTH]) and c.branch_index[shared] == piece[PATH + shared]:
            shared += 1
        while depth > shared:
            depth -= 1
            _remove_letter(t, c, depth)
        while depth <= piece[DEPTH]:
            _bar_earlier_branches(t, c, depth, piece[PATH + depth])
            ways, done = _enter_branch(t, c, depth, weight)
            depth, steps = depth + 1, steps + done
        if c.violated_count[depth] == 0 and _is_logical(t, c, depth):
            return depth, count, steps
        piece[PATH + depth - 1] += 1
        shared = depth - 1
        if piece[PATH + depth - 1] == piece[STOP]:
            count, shared = count - 1, 0
        if ways and batch.sweeps:
            _put_in_batch(c, depth, batch, waiting)
            _write_piece(c, depth, ways, c.waiting[waiting])
            waiting += 1
        elif ways:
            _write_piece(c, depth, ways, pieces[count])
            count, shared = count + 1, depth


@inlined
def _put_in_batch(c: Cluster, depth: int, batch: Batch, lane: int) -> None:
    bit = np.uint32(1 << lane)
    for letter in range(len(c.clears)):
        batch.free[letter] |= bit if c.clears[letter] >= 0 else np.uint32(0)
    for index in range(c.violated_count[depth]):
        batch.violated[c.violated[depth, index]] |= bit


@inlined
def _keep_promising(
    t: Tables, batch: Batch, waiting: Pieces, weight: int, pieces: Pieces, count: int
) -> tuple[int, int]:
    """The signed bound. Stack the pieces that pass it, and return the new count and the steps."""
    steps = find_bounds(t.checks, batch)
    batch.free[:], batch.violated[:] = 0, 0
    for lane in range(len(waiting) - 1, -1, -1):
        if batch.bounds[0, lane] <= UNIT * (weight - waiting[lane, DEPTH]):
            for column in range(pieces.shape[1]):
                pieces[count, column] = waiting[lane, column]
            count += 1
    return count, steps


@kernel
def _empty_cluster(t: Tables, weight: int) -> Cluster:
    (size, symmetries), depths = t.images.shape, weight + 1
    checks, stabilizers = len(t.members.starts), len(t.supports.starts)
    most_tracked = min(symmetries, _MOST_PER_IMAGE * weight)
    return Cluster(
        clears=np.zeros(size, np.int32),
        is_chosen=np.zeros(size, np.int8),
        is_violated=np.zeros(checks, np.int8),
        barred=np.empty(size + 1, np.uint32),
        barred_count=np.zeros(1, np.int64),
        covered=np.zeros(stabilizers, np.int32),
        allowed=np.zeros(stabilizers, np.int32),
        violated=np.empty((depths, min(checks, weight * t.most_checks) + 1), np.uint32),
        violated_count=np.zeros(depths, np.int64),
        syndrome_hash=np.zeros(depths, np.int64),
        branches=np.empty((depths, t.most_members + 1), np.uint32),
        branch_index=np.zeros(depths, np.int64),
        letters=np.empty(depths, np.uint32),
        barred_at_node=np.zeros(depths, np.int64),
        barred_at_branch=np.zeros(depths, np.int64),
        by_image=np.empty((size, _MOST_PER_IMAGE), np.uint32),
        by_image_count=np.zeros(size, np.uint8),
        tracked=np.empty(most_tracked, np.uint32),
        tracked_count=np.zeros(depths, np.int64),
        next_depth=np.empty((depths, most_tracked), np.uint32),
        waiting=np.zeros((LANES, PATH + depths), np.int32),
    )


@inlined
def _enter_branch(t: Tables, c: Cluster, parent: int, weight: int) -> tuple[int, int]:
    """Add the present branch's letter and apply the rules. Return the new branches and steps."""
    index, depth = c.branch_index[parent], parent + 1
    letter = c.branches[parent, index] if parent else t.orbits.values[t.orbits.starts[index]]
    alive = _cover_half_at_most(t, c, letter)
    _add_letter(t, c, parent, letter)
    ways, steps = 0, t.steps[letter]
    if alive and t.images.shape[1]:
        alive = _bar_images(t, c, depth)
        steps += 4 * c.tracked_count[depth] + (0 if parent else 2 * t.images.shape[1])
    if alive and c.violated_count[depth]:
        check, scanned = _check_to_clear(t, c, depth, weight - depth)
        steps += scanned
        if check >= 0:
            ways = _list_branches(t, c, depth, check, weight - depth)
            steps += 8 * len(_entries(t.members, check))
    c.branch_index[depth], c.barred_at_node[depth] = 0, c.barred_count[0]
    return ways, steps


@inlined
def _bar_earlier_branches(t: Tables, c: Cluster, depth: int, index: int) -> None:
    """Move to a branch. The words with the letter of an earlier one are found there."""
    if index < c.branch_index[depth]:
        _unbar(c, c.barred_at_node[depth])
        c.branch_index[depth] = 0
    for earlier in range(c.branch_index[depth], index):
        if depth:
            _bar(c, c.branches[depth, earlier])
        else:
            _bar_list(c, t.orbits, earlier)
    c.branch_index[depth], c.barred_at_branch[depth] = index, c.barred_count[0]


@inlined
def _cover_half_at_most(t: Tables, c: Cluster, letter: int) -> bool:
    """The rules `halves` and `ties`. They must see the bars as they were before this letter."""
    for entry in _entries(t.overlaps, letter):
        stabilizer = np.uint32(t.overlaps.values[entry] >> 1)
        if c.covered[stabilizer] == 0:
            at, end = _ends(t.supports, stabilizer)
            length, signs = int(end - at), 0
            while t.break_ties and length & 1 == 0 and at != end:
                signs |= c.clears[t.supports.values[at]]
                at += _ONE
            c.allowed[stabilizer] = length - (signs < 0)
    alive = True
    for entry in _entries(t.overlaps, letter):
        stabilizer = np.uint32(t.overlaps.values[entry] >> 1)
        c.covered[stabilizer] += 1 + (t.overlaps.values[entry] & 1)
        alive &= c.covered[stabilizer] <= c.allowed[stabilizer]
        if c.covered[stabilizer] + 2 > c.allowed[stabilizer]:
            _bar_list(c, t.supports, stabilizer)
    return alive


@inlined
def _bar_images(t: Tables, c: Cluster, depth: int) -> bool:
    """The rule `images`: where the word holds a node's image, bar that of its past branches."""
    letter, old = c.letters[depth - 1], c.tracked_count[depth - 1]
    c.tracked_count[depth] = old + c.by_image_count[letter]
    for index in range(c.by_image_count[letter]):
        c.tracked[old + index], c.next_depth[depth - 1, old + index] = c.by_image[letter, index], 1
    alive = True
    for index in range(c.tracked_count[depth]):
        symmetry, level = c.tracked[index], np.uint64(c.next_depth[depth - 1, index])
        while level < np.uint64(depth) and c.is_chosen[t.images[c.letters[level - _ONE], symmetry]]:
            for earlier in range(c.branch_index[level]):
                image = t.images[c.branches[level, earlier], symmetry]
                alive &= c.is_chosen[image] == 0
                _bar(c, image)
            level += _ONE
        c.next_depth[depth, index] = level
    return alive


@inlined
def _check_to_clear(t: Tables, c: Cluster, depth: int, left: int) -> tuple[int, int]:
    """The rule `shares`. Return the check with the fewest free letters, or -1, and the steps."""
    spare, best, fewest, steps = left * LETTER if left else -1, 0, 1 << 62, 0
    for index in range(c.violated_count[depth]):
        if spare < 0:
            break
        check = c.violated[depth, index]
        at, end = _ends(t.members, check)
        steps += 4 + int(end - at)
        most = free = 0
        while at != end:
            clears = c.clears[t.members.values[at]]
            most, free, at = max(most, clears), free + (clears > 0), at + _ONE
        spare -= t.shares[np.uint64(most)]
        # Of equal checks, the newest gives the smallest tree.
        best, fewest = int(check) if free <= fewest else best, min(fewest, free)
    return best if spare >= 0 else -1, steps


@inlined
def _list_branches(t: Tables, c: Cluster, depth: int, check: int, left: int) -> int:
    """List a check's free letters, first those that leave the fewest checks violated."""
    ways, branches = 0, c.branches[depth]
    for entry in _entries(t.members, check):
        letter = t.members.values[entry]
        if c.clears[letter] < 0:
            continue
        change = _change(t, c, letter)
        in_reach = c.violated_count[depth] + change <= (left - 1) * t.most_checks
        if not (in_reach and _is_tabled(t, c.syndrome_hash[depth] ^ t.hashes[letter], left - 1)):
            _bar(c, letter)
            continue
        place, ways = ways, ways + 1
        while place and _change(t, c, branches[place - 1]) > change:
            branches[place] = branches[place - 1]
            place -= 1
        branches[place] = letter
    return ways


@inlined
def _change(t: Tables, c: Cluster, letter: int) -> int:
    """Return how many more checks a free letter would leave violated."""
    return int(len(_entries(t.checks, letter)) - 2 * c.clears[letter])


@inlined
def _is_tabled(t: Tables, syndrome_hash: int, letters: int) -> bool:
    """The rule `tabled`: whether so many letters may have this syndrome."""
    if not 0 < letters <= len(t.masks):
        return True
    slot = syndrome_hash & t.masks[letters - 1]
    return bool(t.sums[letters - 1, slot >> 3] >> (slot & 7) & 1)


@inlined
def _add_letter(t: Tables, c: Cluster, parent: int, letter: int) -> None:
    c.letters[parent], c.is_chosen[letter] = letter, 1
    _bar(c, letter)
    if t.letters_per_position > 1:
        for other in range(letter - letter % 3, letter - letter % 3 + 3):
            _bar(c, other)
    _flip_checks(t, c, letter)
    count = np.uint64(0)
    for index in range(c.violated_count[parent]):
        c.violated[parent + 1, count] = check = c.violated[parent, index]
        count += np.uint64(c.is_violated[check])
    for entry in _entries(t.checks, letter):
        c.violated[parent + 1, count] = check = t.checks.values[entry]
        count += np.uint64(c.is_violated[check])
    c.violated_count[parent + 1] = count
    c.syndrome_hash[parent + 1] = c.syndrome_hash[parent] ^ t.hashes[letter]
    for symmetry in range(0 if parent else t.images.shape[1]):
        image = t.images[letter, symmetry]
        if c.by_image_count[image] < _MOST_PER_IMAGE:
            c.by_image[image, c.by_image_count[image]] = symmetry
            c.by_image_count[image] += 1


@inlined
def _remove_letter(t: Tables, c: Cluster, parent: int) -> None:
    letter = c.letters[parent]
    c.is_chosen[letter] = 0
    _flip_checks(t, c, letter)
    for entry in _entries(t.overlaps, letter):
        c.covered[np.uint32(t.overlaps.values[entry] >> 1)] -= 1 + (t.overlaps.values[entry] & 1)
    _unbar(c, c.barred_at_branch[parent])
    for symmetry in range(0 if parent else t.images.shape[1]):
        c.by_image_count[t.images[letter, symmetry]] = 0


@inlined
def _flip_checks(t: Tables, c: Cluster, letter: int) -> None:
    for entry in _entries(t.checks, letter):
        check = t.checks.values[entry]
        c.is_violated[check] ^= 1
        change = 2 * c.is_violated[check] - 1
        at, end = _ends(t.members, check)
        while at != end:
            c.clears[t.members.values[at]] += change
            at += _ONE


@inlined
def _is_logical(t: Tables, c: Cluster, depth: int) -> bool:
    for limb in range(t.classes.shape[1]):
        total = np.uint64(0)
        for index in range(depth):
            total ^= t.classes[c.letters[index], limb]
        if total:
            return True
    return False


@inlined
def _write_piece(c: Cluster, depth: int, ways: int, piece: Pieces) -> None:
    piece[DEPTH], piece[STOP] = depth, ways
    for level in range(depth + 1):
        piece[PATH + level] = c.branch_index[level]


@inlined
def _bar(c: Cluster, letter: int) -> None:
    """A letter that is already barred stays as it is. There is no `if`, which would be slower."""
    is_free = c.clears[letter] >= 0
    c.barred[np.uint64(c.barred_count[0])] = letter
    c.barred_count[0] += is_free
    c.clears[letter] -= _BARRED * is_free


@inlined
def _bar_list(c: Cluster, lists: Lists, index: int | np.uint32) -> None:
    for entry in _entries(lists, index):
        _bar(c, lists.values[entry])


@inlined
def _unbar(c: Cluster, kept: int) -> None:
    at, end = np.uint64(kept), np.uint64(c.barred_count[0])
    while at != end:
        c.clears[c.barred[at]] += _BARRED
        at += _ONE
    c.barred_count[0] = kept


@inlined
def _entries(lists: Lists, index: int | np.uint32) -> range:
    return range(lists.starts[np.uint32(index)], lists.starts[np.uint32(index + 1)])


@inlined
def _ends(lists: Lists, index: int | np.uint32) -> tuple[np.uint64, np.uint64]:
    """For a `while` loop. LLVM unrolls a `for` loop, which slows these short ones."""
    return np.uint64(lists.starts[np.uint32(index)]), np.uint64(lists.starts[np.uint32(index + 1)])
