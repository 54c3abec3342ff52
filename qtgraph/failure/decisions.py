"""All that a decoder's choices depend on: the cosets of each independent part."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property, partial, reduce
from math import prod

from flint import fmpq, fmpq_poly

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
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
_FLOATS_FROM_BITS = 17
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
        self._guess = fmpq(1, 1 << self._split.random_logicals)
        parts = [part for part in self._split.parts if part.logicals]
        require_cosets(max((len(part.logicals) + len(part.checks) for part in parts), default=0))
        self._known: dict[object, _PartDecisions] = {}
        self._copies: Counter[_PartDecisions] = Counter()
        groups = cache(partial(_automorphisms, prepared))
        for part in parts:
            family = NoiseFamily.from_polynomials(part.channels, noise.symbol)
            if (key := (part.rows, len(part.logicals), family)) not in self._known:
                # On a binary part, the separate decoder is the optimal one.
                method = DML if decoder == SEPARATE and part.bits == 1 else decoder
                own = self._known[key] = _PartDecisions(part, family, method)
                own.uses_floats = factor and method == DML and len(part.rows) >= _FLOATS_FROM_BITS
                if len(part.checks) < _SYMMETRY_FROM_BITS:
                    if like and decoder != NDML and like._known[key].is_whole and own.is_whole:
                        own.blocks = like._known[key].blocks
                elif method != SEPARATE and isinstance(prepared.subject, Code):
                    own.find_symmetries = partial(_syndrome_maps, part, noise, groups)
                if noise.symbol:
                    _ = own.blocks  # Refuses a table that is too large, before any work.
            self._copies[self._known[key]] += 1

    def steps(self, end: Root) -> list[Step]:
        """Return the steps of the probability of success."""
        factors = [
            steps for part, count in self._copies.items() for steps in [part.steps(end)] * count
        ]
        product = reduce(multiplied, factors) if factors else [(START, fmpq_poly([1]))]
        return [(point, poly * self._guess) for point, poly in product]

    def first_piece(self, end: Root) -> tuple[fmpq_poly, Root]:
        """Return the probability of success for small p, and how far that polynomial holds."""
        success = fmpq_poly([self._guess])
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
        factors = (part.success_at(point) ** count for part, count in self._copies.items())
        return 1 - to_fraction(prod(factors, start=self._guess))


class _PartDecisions:
    """The cosets of one part. A goal is a logical class, with the syndrome in higher bits."""

    def __init__(self, part: Part, noise: NoiseFamily, decoder: str) -> None:
        self._part, self._noise, self.decoder = part, noise, decoder
        self.uses_floats = False
        self.find_symmetries: Callable[[], Sequence[Sequence[int]]] = list
        #: False if the separate decoder meets words of Y alone, whose cosets are fewer.
        self.is_whole = decoder != SEPARATE or any(x or z for _, x, z, _ in noise.channels)

    @cached_property
    def _joint(self) -> JointCode:
        rows, n = self._part.rows, len(self._part.channels)
        if self.is_whole:
            return all_words(rows, n, self._part.bits)
        return all_words(gf2.rref(x ^ z for x, z in (pauli.split(row, n) for row in rows)), n, 1)

    @cached_property
    def blocks(self) -> SyndromeBlocks:
        noise = self._noise if self.is_whole else self._noise.marginal(0)
        class_bits = len(self._part.logicals) * self.is_whole
        blocks = SyndromeBlocks(self._joint, noise, class_bits, errors=self.decoder == NDML)
        blocks.symmetries = self.find_symmetries()
        return blocks

    @cached_property
    def _halves(self) -> tuple[list[SyndromeBlock], list[list[int]]]:
        """The cosets of the X and Z halves, and each half's goal for each bit of a goal here."""
        part, n, words = self._part, len(self._part.channels), self._joint.coset_rows
        halves, goals = [], []
        for side in (0, 1):
            own = [pauli.split(row, n)[side] for row in part.rows]
            classes, own = sum(map(bool, own[: len(part.logicals)])), [row for row in own if row]
            noise = self._noise.marginal(side)
            halves += [*SyndromeBlocks(all_words(own, n, 1), noise, classes, whole=True)]
            flips = (pauli.split(word, n)[side] if self.is_whole else word for word in words)
            goals.append([_parities(own, word) for word in flips])
        return halves, goals

    def success_at(self, point: Fraction) -> fmpq:
        value = optimal_success(self._part, self._noise.at(point)) if self.uses_floats else None
        return self.steps(_ONE, point)[0][1][0] if value is None else value

    def steps(self, end: Root, point: Fraction | None = None) -> list[Step]:
        """Return the steps of the probability of success; with `point`, the one step there."""

        def evaluated(block: SyndromeBlock) -> SyndromeBlock:
            return block if point is None else block._replace(table=block.table.at(point))

        blocks = map(evaluated, self.blocks)
        if self.decoder == SEPARATE:
            halves, goals = self._halves
            return separate_steps(blocks, list(map(evaluated, halves)), goals, end)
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
