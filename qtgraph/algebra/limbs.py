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


def as_integers(words: Words) -> list[int]:
    """Read vectors back; the inverse of `as_words`."""
    return [int.from_bytes(row.tobytes(), "little") for row in words.astype("<u8", copy=False)]


def transposed(words: Words) -> Words:
    """Transpose a bit matrix, in blocks of 8 by 8 bits. There are 64 rows for each limb given.

    >>> transposed(as_words([1, 3], 2))[:3].tolist()
    [[3], [2], [0]]
    """
    height = 64 * limb_count(len(words))
    raw = np.zeros((height, 8 * words.shape[1]), np.uint8)
    raw[: len(words)] = words.astype("<u8", copy=False).view(np.uint8)
    blocks = raw.reshape(height // 8, 8, -1).transpose(0, 2, 1).copy().view("<u8")[:, :, 0].T.copy()
    for shift, mask in ((7, 0x00AA00AA00AA00AA), (14, 0x0000CCCC0000CCCC), (28, 0xF0F0F0F0)):
        moved = (blocks ^ blocks >> np.uint64(shift)) & np.uint64(mask)
        blocks ^= moved ^ moved << np.uint64(shift)
    columns = blocks.view(np.uint8).reshape(len(blocks), -1, 8).transpose(0, 2, 1)
    return columns.copy().reshape(-1, height // 8).view("<u8").astype(np.uint64, copy=False)


def pack(bits: NDArray[np.uint8]) -> Words:
    """Pack [shot, bit] into [shot, limb], bit 0 lowest."""
    packed = np.zeros((len(bits), 8 * limb_count(bits.shape[1])), np.uint8)
    packed[:, : -(-bits.shape[1] // 8)] = np.packbits(bits, axis=1, bitorder="little")
    return packed.view("<u8").astype(np.uint64, copy=False)


def unpack(words: Words, width: int) -> NDArray[np.uint8]:
    raw = np.ascontiguousarray(words, "<u8").view(np.uint8)
    return np.unpackbits(raw, axis=1, count=width, bitorder="little")
