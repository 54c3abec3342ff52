"""A trellis with a probability for each label, swept forward for a block of shots at a time.

Values lie as [state, shot]. A shot is a word that relabels the trellis, so it changes only which
of a section's weights each label takes. Shots are arrays [shot, limb] of 64-bit limbs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, TypeVar

import numpy as np

from qtgraph.algebra.limbs import Words
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.jit import inlined, kernel, trailing_zeros
from qtgraph.runtime.limits import Cost, current_limits, limits
from qtgraph.runtime.progress import task
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.lanes import LANES, aligned_zeros, lanes_of, load, store
from qtgraph.sweep.rings import Linear, Ring, times, times_plus
from qtgraph.sweep.tables import Bytes, Floats, Integers, Tables, build_tables, goal_states
from qtgraph.trellis.profile import Profile
from qtgraph.trellis.span import span_form

_Scratch = TypeVar("_Scratch")
_Edge = tuple[int, int]

_NANOSECONDS_PER_SECTION = 40
_BYTES_PER_SECTION = 3000
# Up to this size a lone shot takes all lanes too, which saves compiling a second kernel.
_SMALL_BYTES = 8 << 20


class Block(NamedTuple):
    """What a kernel reads, the same for every shot."""

    tables: Tables
    bits: int
    #: (n, 4): probabilities for the linear ring, and else their logarithms.
    weights: Floats
    shots: Words
    #: Set to make the kernel return at its next section.
    cancelled: Bytes


def sweep_cost(profile: Profile, values: int, shots: int) -> Cost:
    """Predict the least memory and the time of a sweep that keeps `values` floats for a shot."""
    n = len(profile.edge_bits)
    block = profile.total_edges + n * _NANOSECONDS_PER_SECTION
    lanes = LANES if _room(values) >= LANES else 1
    return Cost(8 * values + n * _BYTES_PER_SECTION, block * -(-shots // lanes))


def _room(values: int) -> int:
    """Return how many shots can be under way at once, in half of the memory limit."""
    return current_limits().max_memory // (2 * 8 * values)


def layer(states: int, lanes: int) -> Floats:
    """Allocate values for so many states, in the shape that tells a kernel its lanes."""
    return aligned_zeros((states, LANES) if lanes > 1 else (states,))


@dataclass(frozen=True)
class WeightedTrellis:
    """The minimal trellis of a joint code, with `log_weights[position, letter]`."""

    tables: Tables
    profile: Profile
    bits: int
    goal_states: Integers
    log_weights: Floats

    @classmethod
    def of(cls, joint: JointCode, log_weights: Floats) -> "WeightedTrellis":
        form = span_form(joint)
        weights = np.full((joint.n, 4), -math.inf)
        weights[:, : len(joint.alphabet)] = log_weights
        return cls(build_tables(form), Profile.of(form), joint.bits, goal_states(form), weights)

    def layer_starts(self) -> Integers:
        """Return where each layer begins, and the last ends, when all are kept."""
        return np.concatenate([[0, 1], 1 + np.cumsum(self.tables.states)])

    def run(
        self,
        ring: Ring,
        shots: Words,
        values: int,
        allocate: Callable[[int], _Scratch],
        sweep: Callable[[Block, _Scratch, int, int], Any],
    ) -> None:
        """Call `sweep(block, scratch, first shot, end)` on all threads, until all shots are done.

        `allocate(lanes)` makes a thread's scratch, of at most `values` floats for each lane.
        There are as many lanes and threads as half of the memory limit has room for.
        """
        room = _room(values)
        wanted = len(shots) > 2 or 8 * values * LANES <= _SMALL_BYTES
        lanes = LANES if wanted and room >= LANES else 1
        weights = np.exp(self.log_weights) if isinstance(ring, Linear) else self.log_weights
        block = Block(self.tables, self.bits, weights, shots, np.zeros(1, np.uint8))
        idle: SimpleQueue[_Scratch] = SimpleQueue()

        def sweep_slice(start: int, stop: int) -> None:
            try:
                scratch = idle.get_nowait()
            except Empty:
                scratch = allocate(lanes)
            sweep(block, scratch, start * lanes, min(stop * lanes, len(shots)))
            idle.put(scratch)

        blocks = -(-len(shots) // lanes)
        threads = max(1, min(current_limits().threads, room // lanes))
        with task("Decoding", blocks) as advance, limits(threads=threads):
            each = sweep_cost(self.profile, values, 1).nanoseconds
            run_sliced(
                sweep_slice, blocks, each, advance=advance, cancel=lambda: block.cancelled.fill(1)
            )


@inlined
def shot_letter(block: Block, shot: int, t: int) -> int:
    """Return the letter at position t of a shot's word."""
    limb = np.int64(block.shots[np.uint64(shot), np.uint64(t * block.bits >> 6)])
    return int(limb >> (t * block.bits & 63)) & (1 << block.bits) - 1


@inlined
def relabelled_weights(block: Block, t: int, first: int, stop: int, weights: Floats) -> None:
    """Fill `weights[label, lane]` for section t. Lanes past the last shot repeat it."""
    lanes = lanes_of(weights)
    for lane in range(lanes):
        letter = shot_letter(block, min(first + lane, stop - 1), t)
        for label in range(4):
            weights.flat[np.uint64(label * lanes + lane)] = block.weights[
                t, np.uint64(label ^ letter)
            ]


@inlined
def forward_section(
    ring: Ring, tables: Tables, t: int, weights: Floats, values: Floats, source: int, target: int
) -> None:
    """Sum section t's edges from the layer that begins at state `source` into that at `target`."""
    lanes = lanes_of(values)
    steps, states, fan = tables.steps[t], tables.states[t], tables.fans[t]
    second, third, fourth = tables.choices[t, 1], tables.choices[t, 2], tables.choices[t, 3]
    earlier, later = values[source:], values[target:]

    # Index arithmetic limits these loops. So an entry is carried as its two offsets, into the
    # layer and into the weights, and the usual fans take two states a turn.
    def moved(edge: _Edge, change: int) -> _Edge:
        return edge[0] ^ (change >> 2) * lanes, edge[1] ^ (change & 3) * lanes

    def one(edge: _Edge) -> Any:
        return times(ring, load(earlier, edge[0]), load(weights, edge[1]))

    def plus(edge: _Edge, total: Any) -> Any:
        return times_plus(ring, load(earlier, edge[0]), load(weights, edge[1]), total)

    edge, odd = (0, 0), steps[0]
    if fan == 2 and states > 1:
        for state in range(0, states, 2):
            store(later, state * lanes, plus(moved(edge, second), one(edge)))
            edge = moved(edge, odd)
            store(later, (state + 1) * lanes, plus(moved(edge, second), one(edge)))
            edge = moved(edge, steps[trailing_zeros(state + 2)])
    elif fan == 1 and states > 1:
        for state in range(0, states, 2):
            store(later, state * lanes, one(edge))
            edge = moved(edge, odd)
            store(later, (state + 1) * lanes, one(edge))
            edge = moved(edge, steps[trailing_zeros(state + 2)])
    else:
        for state in range(states):
            total = plus(moved(edge, second), one(edge)) if fan > 1 else one(edge)
            if fan == 4:
                total = plus(moved(edge, fourth), plus(moved(edge, third), total))
            store(later, state * lanes, total)
            edge = moved(edge, steps[trailing_zeros(state + 1)])


@kernel
def forward_all(
    ring: Ring,
    root: float,
    block: Block,
    starts: Integers,
    first: int,
    stop: int,
    weights: Floats,
    values: Floats,
) -> None:
    """Sweep one block of shots and keep every layer, from the value `root` at the root."""
    flat = values.reshape(-1)
    for lane in range(lanes_of(values)):
        flat[lane] = root
    for t in range(len(starts) - 2):
        if block.cancelled[0]:
            return
        relabelled_weights(block, t, first, stop, weights)
        forward_section(ring, block.tables, t, weights, values, starts[t], starts[t + 1])
