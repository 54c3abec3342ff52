"""A detector error model as a binary joint code.

Its positions are the independent faults. C is the fault sets that flip no detector, and C' those
that flip no observable either.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode
from qtgraph.errors import InputError, TooLargeError
from qtgraph.runtime.limits import Cost

_MOST_FAULTS = _MOST_TARGETS = 2_000_000
_TAG = re.compile(r"\[[^\]]*\]")
_OBSERVABLE = re.compile(r"L(\d+)")

Targets = tuple[int, ...]


class Fault(NamedTuple):
    """An error mechanism, with the detectors and observables that it flips, in increasing order."""

    probability: float
    detectors: Targets
    observables: Targets


@dataclass(frozen=True)
class FaultModel:
    """Independent faults, each with an effect of its own, in the order of the model."""

    faults: tuple[Fault, ...]
    detectors: int
    observables: int
    #: For each fault, the `error` instructions of the flattened model that were merged into it.
    instructions: tuple[list[int], ...] = field(default=(), compare=False, repr=False)
    #: Whether the faults exclude each other in the circuit, so that the model only approximates it.
    approximate: bool = False
    #: Sets of detectors that flip at random even without noise. Each is also among `faults`, with
    #: probability 1/2, as a decoder needs it. Whatever counts faults starts from `without_gauges`.
    gauges: tuple[Targets, ...] = ()

    @classmethod
    def of(cls, dem: Any) -> Self:
        """Read a stim.DetectorErrorModel. Faults with the same effect merge, which is exact.

        The parts of an instruction between `^` separators are one fault. Instructions with
        probability zero, or with no effect, are left out.
        """
        if type(dem).__name__ != "DetectorErrorModel":
            raise InputError(
                f"Expected a stim.DetectorErrorModel, not {type(dem).__name__}. For a circuit, "
                "pass circuit.detector_error_model()."
            )
        if dem.num_errors > _MOST_FAULTS or dem.num_detectors + dem.num_observables > _MOST_TARGETS:
            raise TooLargeError(
                f"The model has {dem.num_errors:,} faults, {dem.num_detectors:,} detectors and "
                f"{dem.num_observables:,} observables; the limit is {_MOST_FAULTS:,} faults, and "
                f"{_MOST_TARGETS:,} detectors and observables."
            )
        errors = ((*error, [index]) for index, error in enumerate(error_instructions(dem)))
        return cls((), dem.num_detectors, dem.num_observables).with_faults(errors)

    def with_faults(self, errors: Iterable[tuple[float, Targets, Targets, list[int]]]) -> Self:
        """Return the model with these faults, each with its instructions, in place of its own."""
        chances: dict[tuple[Targets, Targets], float] = {}
        merged: dict[tuple[Targets, Targets], list[int]] = {}
        for p, detectors, observables, indices in errors:
            if p and (detectors or observables):
                q = chances.get(effect := (detectors, observables), 0.0)
                chances[effect] = p * (1 - q) + q * (1 - p)
                merged.setdefault(effect, []).extend(indices)
        faults = tuple(Fault(p, *effect) for effect, p in chances.items())
        return replace(self, faults=faults, instructions=tuple(merged.values()))

    def without_gauges(self) -> Self:
        """Return the model of those sums of detectors that are not random.

        One detector of each gauge is added to the others, and then never flips. The numbers of the
        detectors stay. A set of faults flips none of them if it flips only a sum of gauges.
        """
        if not self.gauges:
            return self
        by_last: dict[int, set[int]] = {}

        def reduced(detectors: Targets) -> Targets:
            left = set(detectors)
            while pivots := [at for at in left if at in by_last]:
                left ^= by_last[max(pivots)]
            return tuple(sorted(left))

        for gauge in self.gauges:
            if new := reduced(gauge):
                by_last[new[-1]] = set(new)
        pairs = zip(self.faults, self.instructions, strict=True)
        errors = ((p, reduced(detectors), flips, at) for (p, detectors, flips), at in pairs)
        return replace(self.with_faults(errors), gauges=())

    def restricted(self, observable: int) -> Self:
        """Return the model in which only this observable counts. It keeps its number."""
        if not 0 <= observable < self.observables:
            known = f"L0 to L{self.observables - 1}" if self.observables > 1 else "only L0"
            raise InputError(
                f"There is no observable L{observable}. The model has "
                f"{known if self.observables else 'none'}."
            )
        return self.with_faults(
            (p, detectors, (observable,) * (observable in flips), indices)
            for (p, detectors, flips), indices in zip(self.faults, self.instructions, strict=True)
        )

    def permuted(self, order: Iterable[int]) -> Self:
        """Return the model with its faults in this order. It keeps no `instructions`."""
        return replace(self, faults=tuple(self.faults[i] for i in order), instructions=())

    def check_rows(self) -> tuple[list[int], list[int]]:
        """Return the faults that flip each detector, and those that flip each observable."""
        Cost((self.detectors + self.observables) * len(self.faults) // 3, 0).require(
            f"The model has {len(self.faults):,} faults and {self.detectors:,} detectors", ""
        )
        return (
            _rows([fault.detectors for fault in self.faults], self.detectors),
            _rows([fault.observables for fault in self.faults], self.observables),
        )

    def dual(self) -> JointCode:
        """Return the dual joint code, which has the same layers and far fewer generators."""
        detectors, observables = self.check_rows()
        basis = gf2.extend_basis((), detectors)
        return JointCode.from_rows(
            len(self.faults), "01", basis, gf2.extend_basis(basis, observables)
        )

    def joint(self) -> JointCode:
        """Return the joint code, by elimination along the faults.

        Of two fault sets with the same leading target, the one that begins later is kept. So every
        sum is local, and the time is linear in the number of rounds.
        """
        kept: dict[int, tuple[int, int, int]] = {}
        harmless = []
        for first, fault in enumerate(self.faults):
            effect = sum(1 << target for target in fault.observables)
            effect += sum(1 << self.observables + target for target in fault.detectors)
            word = 1 << first
            while other := kept.get(effect.bit_length()):
                if other[0] < first:
                    kept[effect.bit_length()] = first, effect, word
                first, effect, word = min(first, other[0]), effect ^ other[1], word ^ other[2]
            if effect:
                kept[effect.bit_length()] = first, effect, word
            else:
                harmless.append(word)
        logical = [word for lead, (_, _, word) in sorted(kept.items()) if lead <= self.observables]
        return JointCode.from_rows(len(self.faults), "01", harmless, logical)


def error_instructions(dem: Any) -> list[tuple[float, Targets, Targets]]:
    """Return the probability, detectors and observables of each `error` of the flattened model."""
    return _unrolled(iter(str(dem).split("\n")))[0]


def _unrolled(lines: Iterator[str]) -> tuple[list[tuple[float, Targets, Targets]], int]:
    """Read a block as Stim prints it. Return its errors, and how far it shifts the detectors.

    Reading the text is ten times faster than asking Stim for each target.
    """
    errors: list[tuple[float, Targets, Targets]] = []
    shift = 0
    for line in lines:
        line = (_TAG.sub("", line) if "[" in line else line).lstrip()
        if line.startswith("error"):
            probability, _, targets = line[len("error(") :].partition(")")
            observables: Targets = ()
            if "L" in targets or "^" in targets:
                observables = odd_ones([int(name) for name in _OBSERVABLE.findall(targets)])
                targets = _OBSERVABLE.sub("", targets).replace("^", "")
            detectors = [int(name) + shift for name in targets.replace("D", "").split()]
            errors.append((float(probability), odd_ones(detectors), observables))
        elif line.startswith("shift_detectors"):
            shift += int(line.rpartition(" ")[2])
        elif line.startswith("repeat"):
            (body, step), count = _unrolled(lines), int(line.split()[1])
            for turn in range(count if body else 0):
                moved = shift + turn * step
                errors += [(p, tuple([d + moved for d in ds]), ls) for p, ds, ls in body]
            shift += count * step
        elif line == "}":
            break
    return errors, shift


def odd_ones(targets: list[int]) -> Targets:
    """Return the targets that occur an odd number of times, in order.

    Examples:
        >>> odd_ones([5, 2, 5, 1])
        (1, 2)
    """
    if len(set(targets)) < len(targets):
        targets = [target for target, count in Counter(targets).items() if count % 2]
    return tuple(sorted(targets))


def _rows(targets: Sequence[Sequence[int]], count: int) -> list[int]:
    members: list[list[int]] = [[] for _ in range(count)]
    for fault, flipped in enumerate(targets):
        for target in flipped:
            members[target].append(fault)
    return [sum(1 << fault - row[0] for fault in row) << row[0] if row else 0 for row in members]
