"""The decoder of a detector error model."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from qtgraph.algebra import gf2
from qtgraph.codes.circuits import Model, as_model
from qtgraph.decoding.model_problem import SECONDS_PER_SHOT, ModelProblem
from qtgraph.decoding.pipeline import Decisions, combine
from qtgraph.decoding.pruned import PrunedSweeps
from qtgraph.decoding.registry import PRUNED, require_binary_decoder
from qtgraph.errors import InputError
from qtgraph.failure.decoder_names import DML, NDML
from qtgraph.formats.models import require_extra
from qtgraph.runtime.limits import Cost
from qtgraph.search.prepared import prepare
from qtgraph.sweep.tables import Bytes, Floats
from qtgraph.trellis.profile import Profile

if TYPE_CHECKING:
    import sinter
    import stim

_MOST_PRUNED_PATTERNS = 256


class DemDecoder:
    """Predicts the observables of a circuit from its detection events.

    It sums the probabilities of the sets of faults, and chooses the likeliest pattern of
    observables. Repeated shots are swept once.

    Args:
        dem: A stim.DetectorErrorModel, which need not be decomposed, or a stim.Circuit.
        method: "dml" sums over all sets of faults, and is exact. Its cost doubles with each
            detector that is open at one time. "pruned" sums over the likeliest only, and takes
            models with hundreds of open detectors and any number of observables. "ndml" takes
            the observables of the likeliest single set of faults.
        keep: For "pruned", the most states that it holds; 4096 by default. More states are slower
            and more accurate. If the whole trellis fits, nothing is pruned and the result is DML's.
        seconds_per_shot: Refuse an exact method if a shot is predicted to take longer.

    Raises:
        InputError: `dem` is not a model, or the method is not one of these three.
        TooLargeError: The trellis, or `keep` states, would not fit the limits.

    Examples:
        >>> import stim, qtgraph as qt
        >>> dem = stim.DetectorErrorModel("error(0.1) D0 L0 \\n error(0.2) D0 D1")
        >>> qt.DemDecoder(dem).decode_batch([[1, 0], [1, 1]]).tolist()
        [[1], [0]]

    References:
        For "pruned": Leverrier and Urbanke, arXiv:2606.20513.
    """

    def __init__(
        self,
        dem: stim.DetectorErrorModel | stim.Circuit | Model,
        method: str = DML,
        *,
        keep: int | None = None,
        seconds_per_shot: float = SECONDS_PER_SHOT,
    ) -> None:
        require_binary_decoder(method)
        self._model, self.method = as_model(dem), method
        model = self._model.faults
        self.num_detectors, self.num_observables = model.detectors, model.observables
        self._problem = ModelProblem(model, seconds_per_shot)
        self._method = self._problem.method(method, keep)

    def __repr__(self) -> str:
        return (
            f"<DemDecoder {self.method}{' (approximate)' * self.approximate}: "
            f"{self.num_detectors:,} detectors, {self.num_observables:,} observables>"
        )

    @property
    def approximate(self) -> bool:
        """Whether this decoder may prune states. If not, all its results are exact."""
        return self._method.approximate

    @property
    def profile(self) -> Profile:
        """The sizes of the whole trellis, in the order that the exact decoder uses."""
        return self._problem.multigoal.trellis.profile

    def decode_batch(self, detection_events: ArrayLike) -> Bytes:
        """Decode many shots, on all cores.

        Args:
            detection_events: Bits of shape (shots, detectors).

        Returns:
            The likeliest flips of the observables, as uint8 of shape (shots, observables).

        Raises:
            InputError: The batch has the wrong shape, or no set of faults gives some shot.
            TooLargeError: The batch would not fit the limits.

        Examples:
            >>> import stim, qtgraph as qt
            >>> dem = stim.DetectorErrorModel("error(0.1) D0 L1")
            >>> qt.DemDecoder(dem).decode_batch([[0], [1]]).tolist()
            [[0, 0], [0, 1]]
        """
        return self._problem.predictions(self.decide_batch(detection_events))

    def decide_batch(self, detection_events: ArrayLike) -> Decisions:
        """Decode as `decode_batch` does, and also say how far each result can be trusted.

        Args:
            detection_events: Bits of shape (shots, detectors).

        Returns:
            Each shot's flips of the observables, its confidence, and whether it is approximate.

        Raises:
            InputError: The batch has the wrong shape, or no set of faults gives some shot.
            TooLargeError: The batch would not fit the limits.

        Examples:
            >>> import stim, qtgraph as qt
            >>> dem = stim.DetectorErrorModel("error(0.25) L0")
            >>> qt.DemDecoder(dem).decide_batch([[]]).confidence.round(3).tolist()
            [0.75]
        """
        return self._problem.decisions(*self._problem.decode(self._method, detection_events))

    def likeliest_faults(self, detection_events: ArrayLike) -> list[tuple[int, ...]]:
        """Find each shot's likeliest set of faults. This is exact, whichever method was chosen.

        Args:
            detection_events: Bits of shape (shots, detectors).

        Returns:
            For each shot, indices into the `error` instructions of the flattened model. Those with
            the same effect count as one fault, and the first stands for it.

        Raises:
            InputError: The batch has the wrong shape, or no set of faults gives some shot.
            TooLargeError: The trellis would not fit the limits.

        Examples:
            >>> import stim, qtgraph as qt
            >>> dem = stim.DetectorErrorModel("error(0.1) D0 L0 \\n error(0.2) D0 D1")
            >>> qt.DemDecoder(dem, "ndml").likeliest_faults([[0, 1], [1, 1]])
            [(0, 1), (1,)]
        """
        order, instructions = self._problem.fault_order, self._model.faults.instructions
        events, places = self._problem.distinct(detection_events)
        words, scores = self._problem.likeliest_faults(events, None)
        self._problem.refuse(np.isinf(scores)[places])
        sets = (gf2.set_bits(int.from_bytes(word.tobytes(), "little")) for word in words)
        found = [tuple(sorted(instructions[order[t]][0] for t in bits)) for bits in sets]
        return [found[place] for place in places]

    def probabilities_batch(self, detection_events: ArrayLike) -> Floats:
        """Find the probability of each pattern of observables, given the detection events.

        A decoder that prunes shares the probability among the 256 likeliest patterns it finds.

        Args:
            detection_events: Bits of shape (shots, detectors).

        Returns:
            An array of shape (shots, 2^observables). Observable i is bit i of the column's index.

        Raises:
            InputError: The batch has the wrong shape, or no set of faults gives some shot.
            TooLargeError: There are too many patterns for the limits.

        Examples:
            >>> import stim, qtgraph as qt
            >>> dem = stim.DetectorErrorModel("error(0.25) L0")
            >>> qt.DemDecoder(dem).probabilities_batch([[]]).round(3).tolist()
            [[0.75, 0.25]]
        """
        events, places = self._problem.distinct(detection_events)
        Cost(48 * (len(places) + 1) << self.num_observables, 0).require(
            f"There are 2^{self.num_observables} patterns of observables for each shot",
            "decide_batch gives the likeliest pattern and its probability.",
        )
        if isinstance(self._method, PrunedSweeps):
            most = min(1 << self.num_observables, _MOST_PRUNED_PATTERNS)
            classes = self._method.classes(events, most)
            self._problem.refuse(classes.impossible[places])
            sums, columns = classes.masses, classes.answers[:, :, 0]
        else:
            sums = self._problem.coset_sums(events, places)
            goals = np.array(gf2.span(self._problem.multigoal.logicals[:, 0].tolist()), np.uint64)
            columns = combine(events, self._problem.answers) ^ goals
        odds = np.exp(sums - sums.max(axis=1, keepdims=True))
        found = np.zeros((len(events), 1 << self.num_observables))
        shots, ranks = np.nonzero(odds)
        found[shots, columns[shots, ranks]] = (odds / odds.sum(axis=1, keepdims=True))[shots, ranks]
        return found[places]

    def failure_probability(self) -> float:
        """Find how often the exact decoder is wrong, by a sum over all detection events.

        Nothing is sampled. The cost grows as 2^(detectors + observables).

        Returns:
            The probability, rounded to a float.

        Raises:
            InputError: This decoder prunes or is "ndml", so that its rate can only be sampled.
            TooLargeError: The sum would not fit the limits.

        Examples:
            >>> import stim, qtgraph as qt
            >>> dem = stim.DetectorErrorModel("error(0.25) L0")
            >>> round(qt.DemDecoder(dem).failure_probability(), 3)
            0.25
        """
        from qtgraph.failure.models import model_failure

        if self.approximate or self.method == NDML:
            raise InputError(
                f"The {self.method} decoder has no exact failure rate. Use qtgraph.simulate."
            )
        return model_failure(prepare(self._model)) if self.num_observables else 0.0


def sinter_decoders() -> dict[str, sinter.Decoder]:
    """Give qtgraph's decoders to sinter.

    Returns:
        The value for sinter's `custom_decoders`. "qtgraph" is the exact decoder, and
        "qtgraph-pruned" is the approximate one.

    Raises:
        InputError: sinter is not installed.

    Examples:
        >>> import sinter, qtgraph as qt
        >>> list(qt.sinter_decoders())
        ['qtgraph', 'qtgraph-pruned']
    """
    require_extra("sinter")
    from qtgraph.decoding.sinter_decoder import SinterDecoder

    return {"qtgraph": SinterDecoder(DML), f"qtgraph-{PRUNED}": SinterDecoder(PRUNED)}
