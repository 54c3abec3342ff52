"""The decoder of a quantum or classical code."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qtgraph.algebra import pauli
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.codes.syndromes import Syndrome
from qtgraph.decoding.code_problem import CodeProblem, CodeTrellis
from qtgraph.decoding.cosets import Cosets, list_cosets, spell_errors
from qtgraph.decoding.pipeline import Decisions, ShotError, combine
from qtgraph.decoding.registry import PRUNED
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure.decoder_names import DML, SEPARATE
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


class Decoder:
    """Decodes the syndromes of a stabilizer, subsystem or classical code.

    A shot costs one sweep of a trellis in a good qubit order, and a repeated syndrome is swept
    once. Bit i of a syndrome belongs to `code.stabilizers[i]`, or to row i of a classical code's
    checks. A classical code's errors are n bits, in place of Pauli words or [X|Z].

    Args:
        code: The code.
        noise: A noise model with numbers, not symbols. On a classical code, `Depolarizing(p)` and
            `PauliChannel(p, 0, 0)` both flip each bit with probability p.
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
        self,
        code: Code | ClassicalCode | Prepared,
        noise: Noise,
        method: str = DML,
        *,
        keep: int | None = None,
    ) -> None:
        self._problem = CodeProblem(code, noise)
        self.code, self.noise, self.method = self._problem.code, noise, method
        self._method = self._problem.method(method, keep)

    def __repr__(self) -> str:
        return f"<Decoder {self.method}{' (approximate)' * self.approximate} of {self.code!r}>"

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
        return spell_errors(bits, self._problem.alphabet)[0]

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
        return list_cosets(self._problem, self._method, syndromes)

    def posteriors(self, syndrome: Syndrome) -> Floats:
        """Find each qubit's probability of I, X, Y and Z given one syndrome.

        This is the BCJR algorithm on the whole normalizer trellis. It is exact with any method.

        Args:
            syndrome: Its bits, as text or as a sequence.

        Returns:
            An array of shape (n, 4). For a classical code it is (n, 2), for the values 0 and 1.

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
        letters = np.array(
            [pauli.PAULI.index(letter) for letter in "IXYZ"[: len(self._problem.alphabet)]]
        )
        by_qubit: Floats = by_position[np.ix_(places, np.argsort(self._bcjr.order), letters)]
        return by_qubit

    @cached_property
    def _bcjr(self) -> CodeTrellis:
        trellis = self._problem.trellis("normalizer", bcjr.bcjr_cost)
        trellis.advice = "Posteriors need the whole trellis. Decode without them."
        return trellis

    @cached_property
    def _subgroups(self) -> list[CodeTrellis]:
        kinds = (
            ()
            if self.approximate or not self._problem.is_degenerate
            else _KINDS.get(self.method, ())
        )
        return [self._problem.trellis(kind, viterbi_cost, subgroup=True) for kind in kinds]


@contextmanager
def _alone() -> Iterator[None]:
    """Leave out the shot's number, for a batch of one."""
    try:
        yield
    except ShotError as error:
        raise InputError(error.cause) from None
