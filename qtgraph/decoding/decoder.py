"""The decoder of a code under Pauli noise."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qtgraph.algebra import gf2, pauli
from qtgraph.algebra.limbs import unpack
from qtgraph.codes.code import Code, Syndrome
from qtgraph.decoding.code_problem import CodeProblem, CodeTrellis
from qtgraph.decoding.pipeline import Decisions, ShotError, combine
from qtgraph.decoding.pruned import PrunedSweeps
from qtgraph.decoding.registry import DECODERS, PRUNED
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure.decoder_names import DML, SEPARATE, require_decoder
from qtgraph.noise import Noise
from qtgraph.runtime.limits import Cost
from qtgraph.search.prepared import Prepared
from qtgraph.sweep import bcjr
from qtgraph.sweep.tables import Bytes, Floats
from qtgraph.sweep.viterbi import viterbi_cost

_ANY_MEMBER = (
    "The correction is in the chosen coset, but may not be its likeliest error. The search for "
    "that error does not fit the limits."
)
# For each decoder that chooses a coset, the trellises whose subgroups it may multiply by.
_KINDS = {DML: ("multigoal",), PRUNED: ("multigoal",), SEPARATE: ("css-x", "css-z")}
_MOST_PRUNED_COSETS = 16


@dataclass(frozen=True)
class Cosets:
    """The logical cosets of one syndrome, with their probabilities in floating point.

    Args:
        log_probabilities: For a representative of each coset, the natural logarithm of the sum of
            Pr(e) over the coset.
        approximate: Whether states were pruned. Then only the likeliest cosets found are listed,
            each sum is a lower bound, and the posteriors are shares among those listed.

    Examples:
        >>> import qtgraph as qt
        >>> cosets = qt.Decoder(qt.load("steane"), qt.Depolarizing(0.1)).cosets("000010")
        >>> len(cosets.probabilities), round(cosets.confidence, 4)
        (4, 0.8922)
    """

    log_probabilities: dict[str, float]
    approximate: bool = False

    @property
    def probabilities(self) -> dict[str, float]:
        """The sums themselves, not normalised. One below 1e-308 reads as 0."""
        return {word: math.exp(value) for word, value in self.log_probabilities.items()}

    @property
    def posteriors(self) -> dict[str, float]:
        """Each coset's probability given the syndrome."""
        total = np.logaddexp.reduce(list(self.log_probabilities.values()))
        return {word: math.exp(value - total) for word, value in self.log_probabilities.items()}

    @property
    def confidence(self) -> float:
        """The probability that the likeliest coset is the right one."""
        return max(self.posteriors.values(), default=0.0)


class Decoder:
    """Decodes the syndromes of a stabilizer or subsystem code.

    A shot costs one sweep of a trellis in a good qubit order, and a repeated syndrome is swept
    once. Bit i of a syndrome belongs to `code.stabilizers[i]`.

    Args:
        code: The code.
        noise: A noise model with numbers, not symbols.
        method: "dml" chooses the likeliest logical coset, and "ndml" the likeliest error.
            "separate" is DML on the X and Z parts of a CSS code, each with its marginal noise.
            These three are exact. "pruned" approximates DML, and takes codes of any width.
        keep: For "pruned", the most states that it holds; 4096 by default. More states are slower
            and more accurate. If the whole trellis fits, nothing is pruned and the result is DML's.

    Raises:
        InputError: The method is unknown or does not suit the code, or the noise is symbolic.
        TooLargeError: The trellis, or `keep` states, would not fit the limits.

    Examples:
        >>> import qtgraph as qt
        >>> decoder = qt.Decoder(qt.load("steane"), qt.Depolarizing(0.1))
        >>> decoder.decode("000010")
        'IIIIIIX'

    References:
        Stylianou, Sidorenko, Deppe and Boche, Minimal Trellises for non-Degenerate and Degenerate
        Decoding of Quantum Stabilizer Codes. For "pruned": Leverrier and Urbanke, arXiv:2606.20513.
    """

    def __init__(
        self, code: Code | Prepared, noise: Noise, method: str = DML, *, keep: int | None = None
    ) -> None:
        self._problem = CodeProblem(code, noise)
        self.code, self.noise, self.method = self._problem.code, noise, method
        require_decoder(self.code, method, DECODERS)
        self._method = self._problem.method(method, keep)

    @property
    def approximate(self) -> bool:
        """Whether this decoder may prune states. If not, all its results are exact."""
        return self._method.approximate

    def decode(self, syndrome: Syndrome) -> str:
        """Decode one syndrome.

        Args:
            syndrome: Its bits, as text or as a sequence.

        Returns:
            The likeliest error of the chosen coset, as a Pauli word. If states were pruned, it is
            a likely error of that coset.

        Raises:
            InputError: The syndrome has the wrong length, or has probability zero.

        Examples:
            >>> import qtgraph as qt
            >>> qt.Decoder(qt.load("steane"), qt.Depolarizing(0.1)).decode([1, 0, 0, 0, 0, 0])
            'ZIIIIII'
        """
        with _alone():
            bits = self.decode_batch([self.code.parse_syndrome(syndrome)], likeliest=True)
        return spell_errors(bits)[0]

    def decode_batch(
        self,
        syndromes: ArrayLike,
        *,
        likeliest: bool = False,
        rng: np.random.Generator | None = None,
    ) -> Bytes:
        """Decode many syndromes, on all cores.

        Args:
            syndromes: Bits of shape (shots, generators).
            likeliest: Return the likeliest error of each chosen coset, not just any. This takes a
                second sweep, which is left out with a warning if it does not fit the limits.
            rng: Break ties uniformly at random. Without it, and wherever states are pruned, a tie
                always breaks the same way.

        Returns:
            The corrections, as uint8 of shape (shots, 2n) in the layout [X|Z].

        Raises:
            InputError: The batch has the wrong shape, or a syndrome has probability zero.
            TooLargeError: The batch would not fit the limits.

        Examples:
            >>> import qtgraph as qt
            >>> decoder = qt.Decoder(qt.load("ZZI,IZZ"), qt.PauliChannel(0.1, 0, 0))
            >>> decoder.decode_batch([[1, 0], [1, 1]], likeliest=True).tolist()
            [[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0]]
        """
        return self._problem.predictions(self.decide_batch(syndromes, likeliest=likeliest, rng=rng))

    def decide_batch(
        self,
        syndromes: ArrayLike,
        *,
        likeliest: bool = False,
        rng: np.random.Generator | None = None,
    ) -> Decisions:
        """Decode as `decode_batch` does, and also say how far each result can be trusted.

        Args:
            syndromes: Bits of shape (shots, generators).
            likeliest: As for `decode_batch`.
            rng: As for `decode_batch`.

        Returns:
            Each shot's correction and confidence, and whether it is approximate or was lost.

        Raises:
            InputError: The batch has the wrong shape, or a syndrome has probability zero.
            TooLargeError: The batch would not fit the limits.

        Examples:
            >>> import qtgraph as qt
            >>> decoder = qt.Decoder(qt.load("ZZI,IZZ"), qt.PauliChannel(0.1, 0, 0))
            >>> decoder.decide_batch([[0, 0], [1, 1]]).confidence.round(3).tolist()
            [0.999, 0.9]
        """
        choices, places = self._problem.decode(self._method, syndromes, rng)
        errors = choices.answers
        if likeliest and self._subgroups:
            try:
                errors = np.bitwise_xor.reduce([t.likeliest(errors)[0] for t in self._subgroups])
            except TooLargeError:
                warnings.warn(_ANY_MEMBER, RuntimeWarning, stacklevel=3)
        return self._problem.decisions(choices._replace(answers=errors), places)

    def cosets(self, syndrome: Syndrome) -> Cosets:
        """Find the probability of each logical coset of one syndrome.

        Args:
            syndrome: Its bits, as text or as a sequence.

        Returns:
            The true probabilities under the noise, with any of the exact methods. A decoder that
            prunes gives up to 16 of the likeliest cosets that it finds.

        Raises:
            InputError: The syndrome has the wrong length, or has probability zero.
            TooLargeError: There are too many cosets or states for the limits.

        Examples:
            >>> import qtgraph as qt
            >>> decoder = qt.Decoder(qt.load("steane"), qt.Depolarizing(0.1))
            >>> round(decoder.cosets("000010").confidence, 4)
            0.8922
        """
        with _alone():
            return self.cosets_batch([self.code.parse_syndrome(syndrome)])[0]

    def cosets_batch(self, syndromes: ArrayLike) -> list[Cosets]:
        """Find the probabilities of the logical cosets of many syndromes.

        Args:
            syndromes: Bits of shape (shots, generators).

        Returns:
            What `cosets` returns, for each shot.

        Raises:
            InputError: The batch has the wrong shape, or a syndrome has probability zero.
            TooLargeError: There are too many cosets or states for the limits.

        Examples:
            >>> import qtgraph as qt
            >>> decoder = qt.Decoder(qt.load("ZZI,IZZ"), qt.PauliChannel(0.1, 0, 0))
            >>> [round(one.confidence, 3) for one in decoder.cosets_batch([[0, 0], [1, 1]])]
            [0.999, 0.9]
        """
        distinct, places = self._problem.distinct(syndromes)
        if isinstance(self._method, PrunedSweeps):
            found = self._method.classes(distinct, _MOST_PRUNED_COSETS)
            self._problem.refuse(found.impossible[places])
            name, cosets = coset_namer(self.code), []
            for masses, answers, _, approximate in zip(*found, strict=True):
                errors = spell_errors(unpack(answers[masses > -math.inf], 2 * self.code.n))
                logs = dict(zip(map(name, errors), masses.tolist(), strict=False))
                cosets.append(Cosets(logs, bool(approximate)))
            return [cosets[place] for place in places]
        joint = self._problem.multigoal.joint
        entries = joint.goals * len(distinct)
        Cost(entries * (400 + joint.n), entries * 2000).require(
            f"There are 2^{len(joint.coset_rows)} cosets for each syndrome", ""
        )
        sums = self._problem.coset_sums(distinct, places)
        bits = unpack(combine(distinct, self._problem.answers), 2 * joint.n)
        offsets = map(pauli.parse, spell_errors(bits))
        logicals = gf2.span(joint.coset_rows)
        cosets = [
            Cosets({joint.spell(offset ^ w): v for w, v in zip(logicals, row, strict=True)})
            for offset, row in zip(offsets, sums.tolist(), strict=True)
        ]
        return [cosets[place] for place in places]

    def posteriors(self, syndrome: Syndrome) -> Floats:
        """Find each qubit's probability of I, X, Y and Z given one syndrome.

        This is the BCJR algorithm on the whole normalizer trellis. It is exact with any method.

        Args:
            syndrome: Its bits, as text or as a sequence.

        Returns:
            An array of shape (n, 4).

        Raises:
            InputError: The syndrome has the wrong length, or has probability zero.
            TooLargeError: The trellis would not fit the limits.

        Examples:
            >>> import qtgraph as qt
            >>> decoder = qt.Decoder(qt.load("ZZI,IZZ"), qt.PauliChannel(0.1, 0, 0))
            >>> decoder.posteriors("10")[0].round(3).tolist()
            [0.1, 0.9, 0.0, 0.0]
        """
        with _alone():
            found: Floats = self.posteriors_batch([self.code.parse_syndrome(syndrome)])[0]
        return found

    def posteriors_batch(self, syndromes: ArrayLike) -> Floats:
        """Find each qubit's probability of I, X, Y and Z for many syndromes.

        Args:
            syndromes: Bits of shape (shots, generators).

        Returns:
            An array of shape (shots, n, 4).

        Raises:
            InputError: The batch has the wrong shape, or a syndrome has probability zero.
            TooLargeError: The trellis or the result would not fit the limits.

        Examples:
            >>> import qtgraph as qt
            >>> decoder = qt.Decoder(qt.load("ZZI,IZZ"), qt.Depolarizing(0.1))
            >>> decoder.posteriors_batch([[0, 0], [1, 1]]).shape
            (2, 3, 4)
        """
        distinct, places = self._problem.distinct(syndromes)
        Cost(100 * self.code.n * len(places), 0).require(
            f"The posteriors of {len(places):,} shots take too much memory", "Pass fewer at a time."
        )
        trellis, causes = self._bcjr.prepared(len(distinct))
        by_position = bcjr.posteriors(trellis, combine(distinct, causes))
        self._problem.refuse(np.isnan(by_position[places, 0, 0]))
        letters = np.array([pauli.PAULI.index(letter) for letter in "IXYZ"])
        by_qubit: Floats = by_position[np.ix_(places, np.argsort(self._bcjr.order), letters)]
        return by_qubit

    @cached_property
    def _bcjr(self) -> CodeTrellis:
        trellis = self._problem.trellis("normalizer", bcjr.bcjr_cost)
        trellis.advice = "Posteriors need the whole trellis. Decode without them."
        return trellis

    @cached_property
    def _subgroups(self) -> list[CodeTrellis]:
        kinds = () if self.approximate else _KINDS.get(self.method, ())
        return [self._problem.trellis(kind, viterbi_cost, subgroup=True) for kind in kinds]


def coset_namer(code: Code) -> Callable[[str], str]:
    """Return the function from an error to the representative by which decoders name its coset."""
    joint = code.joint("multigoal")

    def name(error: str) -> str:
        offset = code.error_with(code.syndrome(error))
        goal = joint.goal_of(pauli.parse(error) ^ offset) or 0
        return joint.spell(offset ^ joint.representative(goal))

    return name


def spell_errors(errors: Bytes) -> list[str]:
    """Write rows of [X|Z] as Pauli words."""
    x_part, z_part = np.hsplit(errors, 2)
    letters = np.frombuffer(pauli.PAULI.encode(), np.uint8)[x_part + 2 * z_part]
    return [row.tobytes().decode() for row in letters]


@contextmanager
def _alone() -> Iterator[None]:
    """Leave out the shot's number, for a batch of one."""
    try:
        yield
    except ShotError as error:
        raise InputError(error.cause) from None
