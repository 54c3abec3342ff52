"""Bit vectors as kernels read them: arrays [vector, limb] of 64-bit limbs, bit 0 lowest."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]


def limb_count(width: int) -> int:
    return max(1, -(-width // 64))


def as_words(vectors: Sequence[int], width: int) -> Words:
    """Lay out integer vectors of `width` bits.

    >>> as_words([5, 1 << 64], 65).tolist()
    [[5, 0], [0, 1]]
    """
    limbs = limb_count(width)
    raw = b"".join(vector.to_bytes(8 * limbs, "little") for vector in vectors)
    return np.frombuffer(raw, "<u8").astype(np.uint64).reshape(len(vectors), limbs)


def pack(bits: NDArray[np.uint8]) -> Words:
    """Pack [shot, bit] into [shot, limb], bit 0 lowest."""
    packed = np.zeros((len(bits), 8 * limb_count(bits.shape[1])), np.uint8)
    packed[:, : -(-bits.shape[1] // 8)] = np.packbits(bits, axis=1, bitorder="little")
    return packed.view("<u8").astype(np.uint64, copy=False)


def unpack(words: Words, width: int) -> NDArray[np.uint8]:
    raw = np.ascontiguousarray(words, "<u8").view(np.uint8)
    return np.unpackbits(raw, axis=1, count=width, bitorder="little")
