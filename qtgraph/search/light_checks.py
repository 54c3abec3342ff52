"""The same problem with light checks and stabilizers, whatever generators it was given by."""

from qtgraph.algebra import light_words
from qtgraph.codes.problem import Problem


def round_nanoseconds(problem: Problem) -> int:
    """Predict the time of one round of `with_light_checks`."""
    counts = problem.check_count, len(problem.stabilizers)
    return sum(light_words.round_nanoseconds(count, len(problem.columns)) for count in counts)


def light_checks_nanoseconds(problem: Problem, rounds: int) -> int:
    """Predict the time of `with_light_checks`."""
    sorting = 150_000 * (problem.check_count + len(problem.stabilizers))
    return rounds and sorting + rounds * round_nanoseconds(problem)


def with_light_checks(problem: Problem, rounds: int, seed: int = 0) -> Problem:
    """Return the same (C, C') with the lightest checks and stabilizers that the rounds find.

    If they find nothing new, the result is the problem itself.

    Examples:
        >>> dense = Problem.from_rows(4, "01", [0b1111, 0b0011, 0b1001], [0b0001])
        >>> sorted(with_light_checks(dense, 20).check_bits)
        [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]
    """
    checks, stabilizers = (
        light_words.light_generators(rows, problem.n, problem.bits, rounds, seed)
        for rows in (problem.check_rows, problem.stabilizers)
    )
    if {*checks} == {*problem.check_rows} and {*stabilizers} == {*problem.stabilizers}:
        return problem
    lighter = Problem.from_rows(
        problem.n, problem.alphabet, checks, problem.logical_rows, stabilizers
    )
    return lighter.with_joint(problem.joint) if problem.has_joint else lighter
