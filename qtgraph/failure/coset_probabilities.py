"""The probabilities of cosets, and of an undetected logical error."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

from qtgraph.algebra.scalars import Scalar
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code, Syndrome, require_code
from qtgraph.codes.joint import JointCode
from qtgraph.enumerators.groups import Groups
from qtgraph.enumerators.weights import coset_enumerators
from qtgraph.failure.decoder_names import DML, require_optimal
from qtgraph.failure.integer_noise import IntegerNoise, has_floats, integer_noise
from qtgraph.failure.models import whole_post_selection
from qtgraph.failure.parts import all_words, split
from qtgraph.noise import Noise, bit_flips, require_noise
from qtgraph.runtime.limits import Cost
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare
from qtgraph.sweep.objects import objects_cost, sweep_objects
from qtgraph.trellis.order import good_order
from qtgraph.trellis.profile import Profile

if TYPE_CHECKING:
    import sympy

# A sympy polynomial keeps Python objects for each term.
_BYTES_PER_TERM = 250
_NANOSECONDS_PER_TERM = 10_000


def coset_probabilities(
    code: Code | ClassicalCode, syndrome: Syndrome, noise: Noise
) -> "dict[str, float | Fraction | sympy.Poly | sympy.Expr]":
    """Find the probability of each logical coset that has a given syndrome.

    Args:
        code: A stabilizer, subsystem or classical code.
        syndrome: A bit for each of the code's `stabilizers`, or checks.
        noise: Any noise, with numbers or symbols.

    Returns:
        For a word of each coset, the sum of Pr(e) over the coset. The values add up to the
        probability of the syndrome. They are floats, Fractions or sympy `Poly`s, as the noise is.
        Noise that is not a polynomial in its symbols, such as a symbolic bias, gives expressions.

    Raises:
        InputError: The syndrome or the noise does not fit the code.
        TooLargeError: The sweep would not fit the limits.

    Examples:
        >>> import qtgraph as qt
        >>> code, noise = qt.StabilizerCode(["ZZI", "IZZ"]), qt.PauliChannel(qt.p, 0, 0)
        >>> found = qt.coset_probabilities(code, "10", noise)
        >>> sorted(str(value.as_expr().factor()) for value in found.values())
        ['-p**2*(p - 1)', '0', '0', 'p*(p - 1)**2']
    """
    if isinstance(code, ClassicalCode):
        joint, noise = code.classes, bit_flips(noise, code.n)
    else:
        joint = require_code(code).joint("multigoal")
    offset, n = code.error_with(syndrome), code.n
    if has_floats(require_noise(noise), n):
        floats = [[float(entry) for entry in channel] for channel in noise.channels(n)]
        values = _swept(joint, floats, offset, 1.0, (8, 10), (0, 0))
    else:
        form = integer_noise(noise, n)
        if _is_depolarizing(form) and isinstance(code, Code):
            _listing_cost(joint.goals, n, _sizes(form)[1]).require(
                f"The code has 4^{code.k} cosets for each syndrome"
            )
            counts = [
                e.counts
                for e in coset_enumerators(code, code.syndrome(joint.spell(offset))).values()
            ]
            evaluate = cache(lambda weights: _finished(_by_weight(weights, form), form))
            values = [evaluate(weights) for weights in counts]
        else:
            sums = _swept(joint, form.weights, offset, 1, *_sizes(form))
            values = [_finished(total, form) for total in sums]
    return {joint.spell(offset ^ joint.representative(g)): value for g, value in enumerate(values)}


def undetected_probability(
    code: CodeOrModel, noise: Noise | None = None
) -> "float | Fraction | sympy.Poly | sympy.Expr":
    """Find the probability of a logical error that has no syndrome.

    Under depolarizing noise this is the sum over w of (B_w - A_w) (p/3)^w (1 - p)^(n - w), and it
    costs only what the enumerators do.

    Args:
        code: A code; or a circuit or model, as in `post_selection`.
        noise: Any noise; `Depolarizing(p)` by default. A model takes none.

    Returns:
        A float, a Fraction or a sympy `Poly`, as the noise is.

    Raises:
        InputError: The noise does not fit the code.
        TooLargeError: The job would not fit the limits. `undetected_first_terms` may still work.

    Examples:
        >>> import qtgraph as qt
        >>> qt.undetected_probability(qt.StabilizerCode(["XXXX", "ZZZZ"])).as_expr()
        4*p**4/3 - 28*p**3/9 + 2*p**2
    """
    prepared = prepare(code)
    if isinstance(prepared.subject, Model):
        require_optimal(DML, noise)
        return whole_post_selection(prepared).undetected
    if noise is None:
        from qtgraph.algebra.symbol import p
        from qtgraph.noise import Depolarizing

        noise = Depolarizing(p)
    n = prepared.subject.n
    if isinstance(prepared.subject, ClassicalCode):
        noise = bit_flips(noise, n)
    form = integer_noise(require_noise(noise), n)
    if _is_depolarizing(form) and form.weights[0][1]:
        groups = Groups(prepared)
        silent, harmless = (
            _by_weight(groups.by_weight(of), form) for of in ("normalizer", "gauge")
        )
    else:
        silent, harmless, form = _by_parts(prepared, form)
    # The difference is exact even for floats, whose own would cancel.
    value = _finished(silent - harmless, form)
    return float(value) if has_floats(noise, n) else value


def _by_parts(prepared: Prepared, form: IntegerNoise) -> tuple[Any, Any, IntegerNoise]:
    """Sum the errors with no syndrome, and those that do no harm. The form has the denominators."""
    found, one = split(prepared, form.weights), form.weights[0][0] * 0 + 1
    silent, harmless = one * 2**found.random_logicals, one
    denominators = [2 ** (found.random_checks + found.random_logicals)]
    for part in found.parts:
        n, k, step = len(part.channels), len(part.logicals), part.bits
        ends = (max(part.letters[step * t : step * (t + 1)]) for t in range(n))
        scales = tuple(form.denominators[letter // prepared.problem.letters] for letter in ends)
        own = replace(form, weights=tuple(map(tuple, part.channels)), denominators=scales)
        # The code's own orders serve only a part that has all its positions.
        whole = prepared if n == prepared.problem.n and len(found.parts) <= 2 else None
        sums = [
            _swept(group, own.weights, 0, one, *_sizes(own), whole)[0]
            for rows in dict.fromkeys((part.rows[k:], part.rows))
            for group in [all_words(rows, n, part.bits).subgroup_code()]
        ]
        silent, harmless = silent * sums[0], harmless * sums[-1]
        denominators += scales
    return silent, harmless, replace(form, denominators=tuple(denominators))


def _is_depolarizing(form: IntegerNoise) -> bool:
    first = form.weights[0]
    return first[1] == first[2] == first[3] and all(other == first for other in form.weights)


def _by_weight(counts: Iterable[int], form: IntegerNoise) -> Any:
    clean, hit = form.weights[0][:2]
    total, power = 0, 1
    for count in counts:
        total, power = total * clean + count * power, power * hit
    return total


def _sizes(form: IntegerNoise) -> tuple[tuple[int, int], tuple[int, int]]:
    """Bound the bytes and nanoseconds of one value in the sweep, and of one in the result."""
    if not form.generators:
        size = sum(map(int.bit_length, form.denominators)) // 7
        return (48 + size, 100 + size), (200 + 2 * size, 3000)
    qubits = [[weight for weight in channel if weight] for channel in form.weights]
    degree = sum(max(int(weight.total_degree()) for weight in channel) for channel in qubits)
    each = [
        sum(max(int(weight.degrees()[variable]) for weight in channel) for channel in qubits)
        for variable in range(len(form.generators))
    ]
    monomials = [{power for w in channel for power in w.monoms()} for channel in qubits]
    terms = min(
        math.comb(degree + len(each), degree),
        math.prod(most + 1 for most in each),
        math.prod(map(len, monomials)),
    )
    bits = sum(int(sum(abs(c) for w in ws for c in w.coeffs())).bit_length() for ws in qubits)
    size = 64 + bits // 7 + 8 * len(each)
    swept = 200 + terms * size, 1000 + terms * (30 + bits // 8)
    return swept, (terms * (_BYTES_PER_TERM + 2 * size), terms * _NANOSECONDS_PER_TERM)


def _listing_cost(goals: int, n: int, each: tuple[int, int]) -> Cost:
    return Cost(goals * (250 + n + each[0]), goals * (3000 + each[1]))


def _swept(
    joint: JointCode,
    weights: Sequence[Sequence[Any]],
    offset: int,
    one: Any,
    each_value: tuple[int, int],
    each_result: tuple[int, int],
    prepared: Prepared | None = None,
) -> list[Any]:
    """Sum over the cosets, each times the word `offset`, in a good order."""
    listing = _listing_cost(joint.goals, joint.n, each_result)

    def cost(sizes: Profile) -> Cost:
        sweep = objects_cost(sizes, *each_value)
        return Cost(sweep.memory + listing.memory, sweep.nanoseconds + listing.nanoseconds)

    order, sizes = prepared.order(joint, cost) if prepared else good_order(joint, cost)
    cost(sizes).require(
        f"The coset probabilities need a trellis of 2^{sizes.width} states in the best order found",
        "Numbers cost less than symbols, and floats less than fractions.",
    )
    bits, size = joint.bits, len(joint.alphabet)
    moved = [[weights[q][a ^ offset >> bits * q & size - 1] for a in range(size)] for q in order]
    return list(sweep_objects(joint.permuted(order), moved, one).tolist())


def _finished(total: Any, form: IntegerNoise) -> Scalar:
    """Divide by the denominator, and leave flint for a Fraction or for sympy."""
    denominator = math.prod(form.denominators)
    if not form.generators:
        return Fraction(total, denominator)
    from sympy import QQ, Poly

    terms = {tuple(map(int, power)): QQ(int(value), denominator) for power, value in total.terms()}
    poly = Poly.from_dict(terms, *form.generators, domain=QQ)
    return poly if all(generator.is_Symbol for generator in form.generators) else poly.as_expr()
