import random
from dataclasses import replace

import pytest

from qtgraph.codes.fault_model import FaultModel
from qtgraph.codes.problem import Problem
from qtgraph.distances.models.reductions import Reduction, find_reductions, require_valid
from qtgraph.distances.models.witnesses import first_word, lift
from qtgraph.search.shortest_cycle import is_graphlike
from tests.random_problems import least_weight


def random_model(rng):
    """Up to six bases with faults of their own, and some products of those faults."""
    size, faults = rng.randint(2, 5), []
    bases = rng.choice([1, 2, 2, 6])
    for base in range(bases):
        for _ in range(rng.randint(2, 2 + 10 // bases)):
            column = rng.sample(range(size), min(size, rng.choice([1, 2, 2, 3])))
            flipped = rng.choice([0, 0, 0, 1 << base, 1 << base, rng.getrandbits(1)])
            faults.append(({size * base + at for at in column}, flipped))
    for _ in range(rng.randint(0, 4)):
        (first, one), (second, other) = rng.sample(faults, 2)
        faults.append((first ^ second, one ^ other))
    faults = rng.sample(faults, len(faults) - rng.randint(0, 1))
    columns = [tuple(sorted(column)) for column, _ in faults]
    return Problem.from_columns(columns, [flipped for _, flipped in faults], size * bases)


@pytest.mark.parametrize("count", [400, pytest.param(5000, marks=pytest.mark.slow)])
def test_no_reduction_exceeds_the_distance(count):
    rng, tight = random.Random(count), 0
    for _ in range(count):
        problem = random_model(rng)
        truth, word = least_weight(problem), first_word(problem, range(problem.n))
        assert problem.is_logical(word) == bool(word) == (truth <= problem.n)
        if not word:
            continue
        points = {at: [rng.randrange(3), at // 2] for at in range(problem.check_count)}
        found = find_reductions(problem, points)
        groups = [rng.randint(-1, 3) for _ in range(problem.check_count)]
        for parts in [*found, [Reduction.of(problem, groups, 63)]]:
            require_valid(parts)
            weights = [(least_weight(part.problem), part.problem.n) for part in parts]
            assert min(weight for weight, n in weights if weight <= n) <= truth
        tight += min(least_weight(part.problem) for part in found[0]) == truth
    assert tight > count / 3


def test_a_wrong_reduction_is_caught():
    problem = Problem.from_columns([(0,), (0, 1), (1, 2), (2,)], [1, 0, 0, 2])
    right = Reduction.of(problem, [0, 0, 1], 3)
    require_valid([right])
    for wrong in (
        Reduction.of(problem, [0, 0, 1], 1),
        replace(right, groups=[0, 1, 1]),
        replace(right, images=[0, 0, 1, 2]),
        replace(right, problem=Problem.from_columns(right.problem.columns, [1, 1, 2])),
    ):
        with pytest.raises(AssertionError):
            require_valid([wrong])


def test_the_basis_is_found_without_coordinates_in_any_numbering():
    stim = pytest.importorskip("stim")
    circuit = stim.Circuit.generated(
        "surface_code:rotated_memory_x", distance=5, rounds=4, after_clifford_depolarization=0.01
    )
    problem = Problem.from_model(FaultModel.of(circuit.detector_error_model()))
    names = random.Random(0).sample(range(problem.check_count), problem.check_count)
    columns = [tuple(sorted(names[at] for at in column)) for column in problem.columns]
    [[part]] = find_reductions(Problem.from_columns(columns, problem.classes), {})
    assert is_graphlike(part.problem) and part.problem.check_count == 12 * 5


def test_checks_are_summed_over_time_and_a_word_is_lifted():
    # The Hamming code, measured for 30 rounds. Each bit can flip in only one round.
    hamming = [[check for check in range(3) if bit >> check & 1] for bit in range(1, 8)]
    flips = [tuple(12 * bit + check for check in checks) for bit, checks in enumerate(hamming)]
    problem = Problem.from_columns(flips + [(at, at + 3) for at in range(87)], [1] * 7 + [0] * 87)
    summed = [part for [part] in find_reductions(problem, {}) if part.problem.check_count == 3]
    assert len(summed) == 1 and least_weight(summed[0].problem) == 3
    word, _ = lift(summed[0], 0b111, 0)
    assert problem.is_logical(word) and word & 127 == 0b111
