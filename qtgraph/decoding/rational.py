"""Decoding with rational or symbolic noise, where the cosets' probabilities are exact."""

from fractions import Fraction
from typing import Any

from qtgraph.algebra import pauli
from qtgraph.algebra.scalars import Scalar, is_symbolic
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.decoding.code_problem import CodeProblem
from qtgraph.decoding.cosets import coset_namer, spell_errors
from qtgraph.decoding.decoder import Decoder
from qtgraph.decoding.pipeline import ShotError
from qtgraph.failure.coset_probabilities import coset_probabilities
from qtgraph.failure.decoder_names import DML
from qtgraph.noise import Noise, PerQubit, bit_flips
from qtgraph.sweep.tables import Bytes

_NEAR_ZERO = Fraction(1, 10**30)


def decode_exactly(
    code: Code | ClassicalCode, noise: Noise, method: str, syndromes: Bytes
) -> tuple[list[str], list[dict[str, Scalar]]]:
    """Return each syndrome's correction, and its `coset_probabilities`.

    For the choice of the correction, every symbol is taken to be just above 0.
    """
    alphabet = pauli.PAULI if isinstance(code, Code) else "01"
    noise = noise if isinstance(code, Code) else bit_flips(noise, code.n)
    channels = [list(map(_near_zero, channel)) for channel in noise.channels(code.n)]
    numeric = Decoder(code, PerQubit([(x, y, z) for _, x, z, y in channels]), method)
    corrections = spell_errors(numeric.decode_batch(syndromes, likeliest=True), alphabet)
    name, sums = coset_namer(code), []
    for shot, syndrome in enumerate(syndromes.tolist()):
        sums.append(coset_probabilities(code, syndrome, noise))
        values = {word: _near_zero(value) for word, value in sums[-1].items()}
        best = max(values, key=values.__getitem__)
        if not values[best]:
            raise ShotError(shot, CodeProblem.impossible)
        # Floats cannot tell cosets apart that agree to twelve digits; the exact values can.
        if method == DML and values[name(corrections[shot])] < values[best]:
            corrections[shot] = best
    return corrections, sums


def _near_zero(value: Scalar) -> Any:
    if not is_symbolic(value):
        return value
    number = value.subs(dict.fromkeys(value.free_symbols, _NEAR_ZERO)).as_expr()
    return Fraction(int(number.p), int(number.q))
