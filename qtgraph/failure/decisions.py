"""All that a decoder's choices depend on: the cosets of each independent part."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial, reduce

from flint import fmpq, fmpq_poly

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.equivalence.canonical import automorphisms
from qtgraph.equivalence.maps import Equivalence
from qtgraph.errors import TooLargeError
from qtgraph.failure.decoder_names import DML, NDML, SEPARATE
from qtgraph.failure.first_piece import dml_first_piece
from qtgraph.failure.float_tables import optimal_success
from qtgraph.failure.noise_family import START, NoiseFamily
from qtgraph.failure.parts import ANY_PAIR, X_AND_Z, Part, Split, all_words, split
from qtgraph.failure.piecewise import assemble, multiplied
from qtgraph.failure.roots import Root, to_fraction
from qtgraph.failure.success import Step, dml_steps, ndml_steps, separate_steps
from qtgraph.failure.syndrome_blocks import SyndromeBlock, SyndromeBlocks, require_cosets
from qtgraph.runtime.limits import limits
from qtgraph.search.prepared import CodeOrModel, Prepared, prepare

# With fewer syndrome bits, finding the symmetries takes longer than it saves.
_SYMMETRY_FROM_BITS = 18
_SYMMETRY_SECONDS = 2
# With fewer bits in a goal, any method is quick.
_FLOATS_FROM_BITS = 12
_ONE = Root.rational(1)


class Decisions:
    """A decoder's probability of success, as the product of those of the independent parts."""

    def __init__(
        self,
        code: CodeOrModel,
        decoder: str,
        noise: NoiseFamily,
        like: "Decisions | None" = None,
        *,
        factor: bool = False,
    ) -> None:
        """`like` has this code and noise. Its tables are used again if they serve this decoder.

        Without `factor` no channel is taken apart, so the result can be used to check that route.
        """
        self.decoder = decoder
        prepared, pairs = prepare(code), X_AND_Z if decoder == SEPARATE else ANY_PAIR
        self._split: Split = (
            like._split if like else split(prepared, noise.polynomials(), pairs if factor else ())
        )
        self._constant = fmpq(1, 1 << self._split.random_logicals)
        parts = [part for part in self._split.parts if part.logicals]
        require_cosets(max((len(part.logicals) + len(part.checks) for part in parts), default=0))
        self._known: dict[object, _PartDecisions] = {}
        self._copies: Counter[_PartDecisions] = Counter()
        groups, values = cache(partial(_automorphisms, prepared)), {}
        for part in parts:
            family = NoiseFamily.from_polynomials(part.channels, noise.symbol)
            # On a binary part, the separate decoder is the optimal one.
            method = DML if decoder == SEPARATE and part.bits == 1 else decoder
            key = part.rows, len(part.logicals), family
            if (
                factor
                and method == DML
                and not noise.symbol
                and len(part.rows) >= _FLOATS_FROM_BITS
            ):
                if key not in values:
                    numbers = [[sum(weight) for weight in one] for one in family.channels]
                    values[key] = optimal_success(part, numbers)
                if values[key] is not None:
                    self._constant *= values[key]
                    continue
            if key not in self._known:
                small = len(part.checks) < _SYMMETRY_FROM_BITS
                donor = like._known[key] if like and small and decoder != NDML else None
                own = self._known[key] = _PartDecisions(part, family, method, donor)
                if not small and method != SEPARATE and isinstance(prepared.subject, Code):
                    own.blocks.symmetries = _syndrome_maps(part, noise, groups)
            self._copies[self._known[key]] += 1

    def steps(self, end: Root) -> list[Step]:
        """Return the steps of the probability of success."""
        factors = [
            steps for part, count in self._copies.items() for steps in [part.steps(end)] * count
        ]
        product = reduce(multiplied, factors) if factors else [(START, fmpq_poly([1]))]
        return [(point, poly * self._constant) for point, poly in product]

    def first_piece(self, end: Root) -> tuple[fmpq_poly, Root]:
        """Return the probability of success for small p, and how far that polynomial holds."""
        success = fmpq_poly([self._constant])
        for part, count in self._copies.items():
            if part.decoder == DML:
                poly, end = dml_first_piece(part.blocks, end)
            else:
                first = assemble(part.steps(end), end, None)[0]
                poly, end = first.flint, first.high
            success *= poly**count
        return success, end

    def failure_at(self, point: Fraction) -> Fraction:
        """Decide afresh at one point, so that ties which hold only there are averaged too."""
        success = self._constant
        for part, count in self._copies.items():
            ((_, poly),) = part.steps(_ONE, point)
            success *= poly[0] ** count
        return 1 - to_fraction(success)


class _PartDecisions:
    """The cosets of one part. A goal is a logical class, with the syndrome in higher bits."""

    def __init__(
        self, part: Part, noise: NoiseFamily, decoder: str, like: "_PartDecisions | None"
    ) -> None:
        self.decoder = decoder
        rows, n, bits, k = part.rows, len(part.channels), part.bits, len(part.logicals)
        self._halves: list[SyndromeBlock] = []
        letters = [1 << bit for bit in range(n * bits)]
        if decoder == SEPARATE and not any(x or z for _, x, z, _ in noise.channels):
            # The errors are words of Y alone.
            rows = tuple(gf2.rref(x ^ z for x, z in (pauli.split(row, n) for row in rows)))
            letters, bits, k = [3 << 2 * qubit for qubit in range(n)], 1, 0
        joint, self._is_whole = all_words(rows, n, bits), bits == part.bits
        if like and self._is_whole and like._is_whole:
            self.blocks: SyndromeBlocks = like.blocks
        else:
            produced = noise if self._is_whole else noise.marginal(0)
            self.blocks = SyndromeBlocks(joint, produced, k, errors=decoder == NDML)
        #: For each half, its goal for each bit of the part's goal.
        self._goals: list[list[int]] = []
        for side in (0, 1) if decoder == SEPARATE else ():
            own = [pauli.split(row, n)[side] for row in part.rows]
            classes, own = sum(map(bool, own[: len(part.logicals)])), [row for row in own if row]
            half = all_words(own, n, 1)
            self._halves += SyndromeBlocks(half, noise.marginal(side), classes, whole=True)
            words = (pauli.split(gf2.combine(letters, row), n)[side] for row in joint.coset_rows)
            self._goals.append([_parities(own, word) for word in words])

    def steps(self, end: Root, point: Fraction | None = None) -> list[Step]:
        """Return the steps of the probability of success; with `point`, the one step there."""

        def evaluated(block: SyndromeBlock) -> SyndromeBlock:
            return block if point is None else block._replace(table=block.table.at(point))

        blocks = map(evaluated, self.blocks)
        if self.decoder == SEPARATE:
            return separate_steps(blocks, list(map(evaluated, self._halves)), self._goals, end)
        return (ndml_steps if self.decoder == NDML else dml_steps)(blocks, end)


def _parities(rows: Sequence[int], word: int) -> int:
    return sum(((row & word).bit_count() & 1) << index for index, row in enumerate(rows))


def _automorphisms(prepared: Prepared, permutations_only: bool) -> Sequence[Equivalence]:
    with suppress(TooLargeError), limits(max_seconds=_SYMMETRY_SECONDS):
        return automorphisms(prepared.code, permutations_only=permutations_only).generators
    return ()


def _syndrome_maps(
    part: Part, noise: NoiseFamily, groups: Callable[[bool], Sequence[Equivalence]]
) -> list[list[int]]:
    """Return what the automorphisms that keep the noise and the part do to its syndromes."""
    n, k = len(noise.channels), len(part.logicals)
    words = [pauli.word_of([letter]) if letter >= 0 else 0 for letter in part.letters]
    syndromes = gf2.transpose(part.rows[k:], len(words))
    tagged = gf2.Basis(word | s << 2 * n for word, s in zip(words, syndromes, strict=True))
    errors = gf2.solve_all(part.rows, len(words))[0][k:]

    def maps(symmetries: Sequence[Equivalence]) -> Iterator[list[int]]:
        for symmetry in symmetries:
            images = [0] * len(words)
            for column, letter in enumerate(part.letters):
                if letter >= 0:
                    qubit, value = divmod(letter, 3)
                    # Letters are numbered as X, Z, Y, and their images are listed as X, Y, Z.
                    image = pauli.PAULI.index(symmetry.letters[qubit][-value])
                    images[column] = tagged.reduce(image << 2 * symmetry.permutation[qubit])
            if _keeps(symmetry, noise) and not any(image % (1 << 2 * n) for image in images):
                yield [gf2.combine(images, error) >> 2 * n for error in errors]

    found = list(maps(groups(False)))
    if len(found) < len(groups(False)):
        found += maps(groups(True))
    return [images for images in found if images != [1 << bit for bit in range(len(images))]]


def _keeps(symmetry: Equivalence, noise: NoiseFamily) -> bool:
    """Whether a symmetry leaves every error's probability as it is."""
    return all(
        channel[pauli.PAULI.index(letter)] == noise.channels[target][pauli.PAULI.index(image)]
        for channel, target, images in zip(
            noise.channels, symmetry.permutation, symmetry.letters, strict=True
        )
        for letter, image in zip("IXYZ", "I" + images, strict=True)
    )
