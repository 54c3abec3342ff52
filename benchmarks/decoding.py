"""Exact DML beside qecsim's approximate decoder, and the kernel beside a bare loop."""

from functools import partial

import numba
import numpy as np
from qecsim.models.generic import DepolarizingErrorModel
from qecsim.models.rotatedplanar import RotatedPlanarCode, RotatedPlanarRMPSDecoder

import qtgraph as qt
from benchmarks.harness import row, timed
from qtgraph.algebra.limbs import pack
from qtgraph.decoding.cosets import spell_errors
from qtgraph.sweep.lanes import LANES, aligned_zeros
from qtgraph.sweep.sums import log_sums
from qtgraph.sweep.weighted import WeightedTrellis

P = 0.1
PEER_SHOTS = 100


def beside_qecsim(d, shots):
    theirs = RotatedPlanarCode(d, d)
    n, generators = d * d, spell_errors(theirs.stabilizers.astype(np.uint8))
    letters = np.random.default_rng(0).choice(4, (shots, n), p=[1 - P, P / 3, P / 3, P / 3])
    errors = np.hstack([letters & 1, letters >> 1])
    syndromes = (np.roll(errors, n, axis=1) @ theirs.stabilizers.T % 2).astype(np.uint8)
    syndromes = syndromes[np.sort(np.unique(syndromes, axis=0, return_index=True)[1])]

    def ours():
        decoder = qt.Decoder(qt.StabilizerCode(generators), qt.Depolarizing(P))
        return decoder.decode_batch(syndromes)

    peer = partial(
        RotatedPlanarRMPSDecoder(chi=8).decode,
        theirs,
        error_model=DepolarizingErrorModel(),
        error_probability=P,
    )
    peer(syndromes[0])
    approximate, slow = timed(lambda: [peer(syndrome) for syndrome in syndromes[:PEER_SHOTS]])
    exact, fast = timed(ours, 3, warm=True)
    # qecsim truncates, so it may choose another coset now and then.
    differences = np.roll(exact[:PEER_SHOTS] ^ approximate, n, axis=1)
    assert not (differences @ theirs.stabilizers.T % 2).any()
    agreed = int((~(differences @ theirs.logicals.T % 2).any(axis=1)).sum())
    assert agreed >= 0.95 * PEER_SHOTS
    work = f"DML of surface:{d}, a shot of {len(syndromes):,} distinct"
    name = f"qecsim, chi = 8 (same coset in {agreed} of {PEER_SHOTS})"
    return row(work, fast / len(syndromes), name, slow / PEER_SHOTS)


@numba.njit(fastmath=True)
def multiply_add(source, target, repeats):
    for repeat in range(repeats):
        weight = 1 / (repeat + 2)
        for index in range(len(source)):
            target[index] += weight * source[index]


def beside_bare_loop(d):
    joint = qt.load(f"surface:{d}").joint()
    trellis = WeightedTrellis.of(joint, np.log(np.tile([1 - P, P / 3, P / 3, P / 3], (d * d, 1))))
    edges = trellis.profile.total_edges
    count = 4 * LANES * max(2, 200_000_000 // edges)
    shots = pack((np.random.default_rng(0).random((count, 2 * d * d)) < P / 2).astype(np.uint8))
    seconds = []
    for threads in (1, 2):
        with qt.limits(threads=threads):
            seconds.append(timed(partial(log_sums, trellis, shots), 5, warm=True)[1])
    # Arrays of the commonest layer's size, and one multiply-add for each edge of each shot.
    size = LANES * sorted(trellis.profile.vertices)[d * d // 2]
    source, target = aligned_zeros((size,)), aligned_zeros((size,))
    source += 1
    bare = timed(partial(multiply_add, source, target, edges * count // size), 5, warm=True)[1]
    work = f"DML kernel, d = {d}, one core, {edges * count / seconds[0] / 1e9:.1f} edges/ns"
    yield row(work, seconds[0], "bare loop", bare)
    yield row(f"DML kernel, d = {d}, two cores", seconds[1], "one core", seconds[0])


def rows():
    yield beside_qecsim(7, 100_000)
    yield beside_qecsim(11, 4000)
    for d in (7, 13):
        yield from beside_bare_loop(d)
