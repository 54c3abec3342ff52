"""The sweep that keeps one number for each state: an enumerator's value at a point, modulo a prime.

The sections are taken in *runs*. While the generators that pass through a whole run are fixed, the
rest form a small trellis, which is swept inside the processor's cache. So the one large layer is
read and written once for a run, in place. Residues are doubles, whose sums and products are exact
below 2^53. The lanes of a vector hold different points or primes.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, count, islice
from operator import xor
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from qtgraph.runtime.jit import inlined, intrinsic, kernel, trailing_zeros
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.lanes import aligned_zeros, lanes_of, load, store
from qtgraph.sweep.rings import Linear, times, times_plus
from qtgraph.sweep.tables import Floats, Integers, Tables, build_tables, first_entry
from qtgraph.trellis.span import Span, SpanForm

NANOSECONDS_PER_EDGE = 1.1
_NANOSECONDS_PER_ACCESS, _NANOSECONDS_PER_RUN = 2, 20_000
# The letters of one generator in a run must fit in a machine word.
_LONGEST_RUN = 31


class Run(NamedTuple):
    """The sections from `start` up to `stop`, and the generators that are active in them."""

    start: int
    stop: int
    #: Those that pass through all of the sections, and the others.
    through: list[Span]
    inner: list[Span]
    edges: int
    #: log2 of the states before the run, and after it.
    bits: tuple[int, int]

    @property
    def nanoseconds(self) -> int:
        accesses = sum(1 << bits for bits in self.bits) * _NANOSECONDS_PER_ACCESS
        return int(self.edges * NANOSECONDS_PER_EDGE + accesses + _NANOSECONDS_PER_RUN)


def plan_runs(n: int, spans: Sequence[Span], cache_bits: int) -> list[Run]:
    """Cut a trellis into runs, whose small trellises have at most 2^`cache_bits` states."""

    def runs_from(start: int) -> Iterator[Run]:
        near = [span for span in spans if span.first < start + _LONGEST_RUN and span.last >= start]
        before = sum(span.first < start for span in near)
        widest = edges = 0
        for stop in range(start + 1, min(start + _LONGEST_RUN, n) + 1):
            begun = [span for span in near if span.first < stop]
            through = [span for span in begun if span.first < start and span.last >= stop]
            after = sum(span.last >= stop for span in begun)
            widest = max(widest, before, after)
            if widest - len(through) > cache_bits and stop > start + 1:
                return
            edges += 1 << sum(span.last >= stop - 1 for span in begun)
            inner = [span for span in begun if span.first >= start or span.last < stop]
            yield Run(start, stop, through, inner, edges, (before, after))

    runs: list[Run] = []
    while (start := runs[-1].stop if runs else 0) < n:
        # A run should be long, and end in a narrow layer.
        runs.append(min(runs_from(start), key=lambda run: (1 << run.bits[1]) / run.edges))
    return runs


class _Steps(NamedTuple):
    """What changes by XOR in counting, as in `tables`."""

    #: Over the values of the generators that pass through: their address, and their letters.
    address: Integers
    letters: Integers
    #: Over the first and over the last states of the small trellis: their address.
    entering: Integers
    leaving: Integers


class ResidueSweep:
    """Sums the paths of a single-goal trellis. A generator keeps one bit of the states' address."""

    def __init__(self, alphabet: str, runs: Sequence[Run]) -> None:
        self._bits = len(alphabet) // 2
        self._runs = []
        slots: dict[Span, int] = {}
        for run in runs:
            entering = [slots.pop(span) for span in run.inner if span.first < run.start]
            staying = [span for span in run.inner if span.last >= run.stop]
            free = (1 << bit for bit in count() if 1 << bit not in slots.values())
            leaving = list(islice(free, len(staying)))
            slots |= zip(staying, leaving, strict=True)
            through = sorted(run.through, key=slots.__getitem__)
            steps = _Steps(
                _steps([slots[span] for span in through]),
                _steps([self._letters(span.word, run) for span in through]),
                _steps(entering[::-1]),
                _steps(leaving[::-1]),
            )
            # An extra first section lets the generators begin that were active before.
            length, early = run.stop - run.start + 1, run.start - 1
            spans = tuple(
                Span(
                    max(span.first - early, 0),
                    min(span.last - early, length),
                    self._letters(span.word, run) << self._bits,
                    0,
                )
                for span in run.inner
            )
            self._runs.append((run, build_tables(SpanForm(length, alphabet, spans)), steps))
        self.states = 1 << max(run.bits[1] for run in runs)

    def _letters(self, word: int, run: Run) -> int:
        return word >> self._bits * run.start & (1 << self._bits * (run.stop - run.start)) - 1

    def total(self, offset: int, constants: Floats, layer: Floats) -> Floats:
        """Sum, over the words times `offset`, the product of their letters' factors.

        The rows of `constants` are the factors of the four letters, the prime, and its inverse.
        The prime times three times the largest factor must be below 2^53. `layer` has room for
        `states` such rows.
        """

        def sweep(tables: Tables, steps: _Steps, letters: int, start: int, stop: int) -> None:
            a, b = aligned_zeros((2, tables.states.max(), *layer.shape[1:]))
            _sweep_run(tables, steps, self._bits, letters, constants, layer, a, b, start, stop)

        layer[0] = 1
        for run, tables, steps in self._runs:
            values = 1 << len(run.through)
            part = partial(sweep, tables, steps, self._letters(offset, run))
            run_sliced(part, values, run.nanoseconds / values)
        return np.array(layer[0], ndmin=1)


def _steps(columns: Sequence[int]) -> Integers:
    return np.array([*accumulate(columns, xor), 0], np.int64)


@intrinsic
def _nearest_integer(_: Any, value: Any) -> Any:
    """Round, by adding a number so large that no fraction is left."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        large = ir.Constant(args[0].type, [1.5 * 2.0**52] * args[0].type.count)
        return builder.fsub(builder.fadd(args[0], large), large)

    return value(value), emit


@inlined
def _section(
    steps: Integers,
    choices: Integers,
    fan: int,
    states: int,
    letter: int,
    constants: Floats,
    source: Floats,
    target: Floats,
) -> None:
    ring, lanes = Linear(0.0), lanes_of(source)
    prime, minus_inverse = load(constants, 4 * lanes), load(constants, 5 * lanes)
    second, third, fourth = choices[1], choices[2], choices[3]

    def plus(edge: int, total: Any) -> Any:
        factor = load(constants, (edge & 3) * lanes)
        return times_plus(ring, factor, load(source, (edge >> 2) * lanes), total)

    entry = letter
    for state in range(states):
        total = times(
            ring, load(constants, (entry & 3) * lanes), load(source, (entry >> 2) * lanes)
        )
        if fan >= 2:
            total = plus(entry ^ second, total)
        if fan == 4:
            total = plus(entry ^ third, plus(entry ^ fourth, total))
        multiples = _nearest_integer(times(ring, total, minus_inverse))
        store(target, state * lanes, times_plus(ring, multiples, prime, total))
        entry ^= steps[trailing_zeros(state + 1)]


@kernel
def _sweep_run(
    tables: Tables,
    steps: _Steps,
    bits: int,
    offset: int,
    constants: Floats,
    layer: Floats,
    source: Floats,
    target: Floats,
    start: int,
    stop: int,
) -> None:
    """Sweep the small trellis, for these values of the generators that pass through the run."""
    lanes = lanes_of(layer)
    for value in range(start, stop):
        letters = offset ^ first_entry(steps.letters, value)
        address = base = first_entry(steps.address, value)
        for state in range(tables.states[0]):
            store(source, state * lanes, load(layer, address * lanes))
            address ^= steps.entering[trailing_zeros(state + 1)]
        for t in range(1, len(tables.states)):
            letter = letters >> bits * (t - 1) & (1 << bits) - 1
            fan, states = tables.fans[t], tables.states[t]
            _section(
                tables.steps[t], tables.choices[t], fan, states, letter, constants, source, target
            )
            source, target = target, source
        address = base
        for state in range(tables.states[-1]):
            store(layer, address * lanes, load(source, state * lanes))
            address ^= steps.leaving[trailing_zeros(state + 1)]
