"""The min-plus sweep that finds a lightest word of C outside C'.

It runs on the single-goal trellis of C, so its cost does not grow with the number of cosets. Each
state keeps its lightest path, and its lightest of another class: whichever way a path goes on, at
least one of those two ends outside C'.
"""

from functools import partial

import numpy as np

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.jit import kernel, trailing_zeros
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import Advance, task
from qtgraph.runtime.threads import run_sliced
from qtgraph.sweep.tables import Bytes, Integers, Tables, build_tables, first_entry
from qtgraph.trellis.profile import Profile
from qtgraph.trellis.span import Section, span_form

# A path is the key `weight << 43 | class << 3 | which of its state's 8 candidates it was`.
_CLASS_BITS = 40
_CLASS = (1 << _CLASS_BITS) - 1 << 3
_ONE_LETTER = 1 << _CLASS_BITS + 3
_NO_PATH = 1 << 62

_NANOSECONDS_PER_EDGE = 3
_NANOSECONDS_PER_SECTION = 40_000
_BYTES_PER_SECTION = 3000


def lightest_cost(profile: Profile, joint: JointCode) -> Cost:
    """Predict the cost of `lightest_word`, from the profile of `joint.single_goal()`."""
    passes = -(-len(joint.coset_rows) // _CLASS_BITS)
    return Cost(
        32 * max(profile.vertices) + profile.total_vertices + joint.n * _BYTES_PER_SECTION,
        passes * (profile.total_edges * _NANOSECONDS_PER_EDGE + joint.n * _NANOSECONDS_PER_SECTION),
    )


def lightest_word(joint: JointCode) -> int:
    """Return a lightest word of C outside C', which must be a proper subgroup.

    >>> joint = JointCode(["XXXX", "ZZZZ", "XXXI"], ["XXXX", "ZZZZ"])
    >>> joint.spell(lightest_word(joint))
    'IIIX'
    """
    form = span_form(joint.single_goal())
    sections, tables = list(form.sections()), build_tables(form)
    # A generator adds its class to a path in the section where it ends.
    classes = [gf2.span(joint.goal_of(s.word) or 0 for s in part.ending) for part in sections]
    # A word is outside C' when some stretch of its class's bits is not zero.
    stretches = range(0, len(joint.coset_rows), _CLASS_BITS)
    words = []
    with task("Sweeping for the distance", int(tables.states.sum()) * len(stretches)) as advance:
        for low in stretches:
            tags = [([(goal >> low << 3) & _CLASS for goal in row] * 4)[:4] for row in classes]
            decisions = _sweep(tables, np.array(tags, np.int64), advance)
            words.append(_trace_back(sections, decisions, joint.bits))
            del decisions
    return min(words, key=joint.weight)


def _sweep(tables: Tables, tags: Integers, advance: Advance) -> list[Bytes]:
    layers = [np.empty((int(tables.states.max()), 2), np.int64) for _ in range(2)]
    layers[0][0] = 0, _NO_PATH
    decisions = []
    for t, states in enumerate(tables.states.tolist()):
        decisions.append(np.empty(states, np.uint8))
        fan = int(tables.fans[t])
        section = (tables.steps[t], tables.choices[t], fan, tags[t])
        run_sliced(
            partial(_lightest_section, *section, layers[0], layers[1], decisions[-1]),
            states,
            fan * _NANOSECONDS_PER_EDGE,
            advance=advance,
        )
        layers.reverse()
    return decisions


def _trace_back(sections: list[Section], decisions: list[Bytes], bits: int) -> int:
    # The lightest path to the goal is the identity, so the answer is the second.
    state, place, word = 0, 1, 0
    for section, decided in zip(reversed(sections), reversed(decisions), strict=True):
        choice, place = divmod(int(decided[state]) >> 3 * place & 7, 2)
        state, label = divmod(
            gf2.combine(section.kept, state) ^ gf2.combine(section.ended, choice), 4
        )
        word = word << bits | label
    return word


@kernel
def _lightest_section(
    steps: Integers,
    choices: Integers,
    fan: int,
    tags: Integers,
    source: Integers,
    target: Integers,
    decisions: Bytes,
    start: int,
    stop: int,
) -> None:
    entry = first_entry(steps, start)
    for state in range(start, stop):
        letter = _ONE_LETTER if entry & 3 else 0
        best = source[np.uint64(entry >> 2), 0] + letter
        second = source[np.uint64(entry >> 2), 1] + letter + 1
        for choice in range(1, fan):
            edge = entry ^ choices[choice]
            letter = (_ONE_LETTER if edge & 3 else 0) + 2 * choice
            for place in range(2):
                path = (source[np.uint64(edge >> 2), place] ^ tags[choice]) + letter + place
                beaten = max(path, best) if (path ^ best) & _CLASS else _NO_PATH
                best = min(path, best)
                second = min(second, beaten)
        target[np.uint64(state), 0] = best & ~7
        target[np.uint64(state), 1] = min(second, _NO_PATH) & ~7
        decisions[np.uint64(state)] = best & 7 | (second & 7) << 3
        entry ^= steps[trailing_zeros(state + 1)]
