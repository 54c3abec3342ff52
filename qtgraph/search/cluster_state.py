"""What the kernel of the cluster search reads, and what it keeps while it walks the tree.

A letter is *barred* at a node once it is known that no lightest logical word contains both it and
the letters chosen so far. The *depth* of a node is the number of those letters.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtgraph.algebra.limbs import Words
from qtgraph.search.lists import Lists, Unsigned
from qtgraph.sweep.tables import Integers

Counts = NDArray[np.int32]
#: Parts of the search tree, one in a row: the `DEPTH` of a node, the `STOP` of its branches, and
#: from `PATH` on the index of each branch that leads to the node, and then its own first branch.
Pieces = NDArray[np.int32]
DEPTH, STOP, PATH = range(3)
#: The cost of one letter, in the units of `Tables.shares`.
LETTER = 1 << 30


class Tables(NamedTuple):
    #: The checks of each letter, and the letters of each check.
    checks: Lists
    members: Lists
    #: For each letter, 2 * stabilizer + 1 if it agrees with that stabilizer, and 2 * stabilizer if
    #: it has another letter there. Then the letters of each stabilizer.
    overlaps: Lists
    supports: Lists
    #: The branches of the root. Each orbit is searched from its first letter.
    orbits: Lists
    images: Unsigned  # [letter, symmetry]
    classes: Words  # [letter, limb]
    #: The charge for a violated check, by the most violated checks that one of its letters clears.
    shares: Integers
    #: A linear hash of each letter's checks. Row r of `sums` has a bit set for the hash of each sum
    #: of at most r + 1 letters, modulo `masks[r]` + 1.
    hashes: Integers
    sums: NDArray[np.uint8]
    masks: Integers
    #: The work of adding each letter and removing it again.
    steps: Integers
    letters_per_position: int
    most_checks: int
    most_members: int
    break_ties: bool


class Cluster(NamedTuple):
    #: For each letter, how many violated checks it would clear. It is negative while barred.
    clears: Counts
    is_chosen: NDArray[np.int8]
    is_violated: NDArray[np.int8]
    #: The barred letters, oldest first. The count is an array of one number.
    barred: Unsigned
    barred_count: Integers
    #: The part of each stabilizer that the word covers, in half letters, and how much it may cover.
    covered: Counts
    allowed: Counts
    #: By depth: the violated checks, their number and their hash.
    violated: Unsigned
    violated_count: Integers
    syndrome_hash: Integers
    #: By depth: the letters of the branches, and the index and the letter of the present one.
    branches: Unsigned
    branch_index: Integers
    letters: Unsigned
    #: By depth: the count of barred letters before the first branch, and before the present one.
    barred_at_node: Integers
    barred_at_branch: Integers
    #: The symmetries, by their image of the first letter.
    by_image: Unsigned
    by_image_count: NDArray[np.uint8]
    #: The symmetries for which that image is chosen. By depth: their number, and for each the first
    #: depth whose finished branches it has not yet mapped.
    tracked: Unsigned
    tracked_count: Integers
    next_depth: Unsigned
    #: The new pieces that wait for the signed bound, one for each lane.
    waiting: Pieces
