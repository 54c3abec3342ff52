"""The probability that each decoder succeeds, as a polynomial and its changes.

Each function returns steps (point, polynomial): from that point on, the polynomial is added.
Under constant noise there is one step.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly

from qtgraph.algebra import gf2
from qtgraph.algebra.distinct_rows import distinct_rows
from qtgraph.failure.coset_table import CosetTable, exact_product
from qtgraph.failure.grouping import Batch, Groups, Integers
from qtgraph.failure.noise_family import START
from qtgraph.failure.roots import Envelopes, Root, bernstein, roots_between
from qtgraph.failure.syndrome_blocks import SyndromeBlock
from qtgraph.runtime.limits import Cost
from qtgraph.runtime.progress import task

Step = tuple[Root, fmpq_poly]
Basis = tuple[tuple[int, ...], ...]

_SAMPLE = 4096
_NANOSECONDS_PER_TERM = 10_000
_ADVICE = "The value at one p costs less: give a number, as in `qtgraph failure --p 0.1`."


def dml_steps(blocks: Iterable[SyndromeBlock], end: Root) -> list[Step]:
    """DML succeeds with the probability of the likeliest coset of each syndrome.

    That is the probability of one favourite coset, plus the most by which a rival exceeds it. Many
    syndromes have the same differences to their rivals, so each such set is examined once.
    """
    first = fmpq_poly()
    differences: dict[Any, int] = {}
    rows: list[Integers] = []
    contests: Counter[tuple[int, ...]] = Counter()
    for table, groups, _ in blocks:
        for batch in batches(groups, table):
            favourite, rival = _favourites(table, batch, end)
            chosen = favourite[batch.starts]
            first += table.total(batch.members[chosen], batch.sizes[chosen], np.ones_like(chosen))
            if not rival.any():
                continue
            kind = object if table.rows.dtype == object else np.int64
            rivals, favourites = (table.rows[batch.members[i]] for i in (rival, favourite[rival]))
            gaps, numbers = distinct_rows(rivals.astype(kind) - favourites.astype(kind))
            keys = map(tuple if kind is object else np.ndarray.tobytes, gaps)
            known = np.array([differences.setdefault(key, len(differences)) for key in keys])
            rows += list(gaps[known >= len(rows)])
            starts = np.flatnonzero(np.diff(batch.owners[rival], prepend=-1))
            members, ends = known[numbers].tolist(), [*starts.tolist(), len(numbers)]
            for size, span in zip(batch.sizes[rival][starts].tolist(), pairwise(ends), strict=True):
                contests[tuple(sorted(members[slice(*span)]))] += size
            each = 300 + len(table.basis) * (100 if table.rows.dtype == object else 16)
            work = _NANOSECONDS_PER_TERM * len(contests) * (table.degree + 1)
            Cost(max(len(rows), len(contests)) * each, work).require(
                f"The likeliest coset may change with p in over {len(contests):,} ways", _ADVICE
            )
    del differences
    steps = {START: first}
    sets = ([fmpz_poly(), *(table.polynomial(rows[i]) for i in contest)] for contest in contests)
    envelopes = _envelopes(sets, len(contests), sum(map(len, contests)), table, end)
    for done, (size, (_, leaders)) in enumerate(zip(contests.values(), envelopes, strict=True), 1):
        scale, before = fmpq(size, table.denominator), fmpz_poly()
        for point, leader in leaders:
            if leader != before:
                steps[point] = steps.get(point, 0) + fmpq_poly(leader - before) * scale
            before = leader
        # Most contests add no new breakpoint, so their number is predicted from those so far.
        if done % _SAMPLE == 0:
            _require_pieces(len(steps) * len(contests) // done, table)
    return list(steps.items())


def _favourites(table: CosetTable, batch: Batch, end: Root) -> tuple[Integers, Integers]:
    """For each entry, return its group's favourite entry, and whether it may beat that one."""
    rows, index = table.rows[batch.members], np.arange(len(batch.members))
    matrix = bernstein_matrix(basis_key(table), end.high, table.degree)
    if table.degree or rows.dtype == object:
        # A coset cannot beat the favourite unless one of its Bernstein coefficients does.
        values = exact_product(rows, matrix)
    else:
        # No term is negative, so rounding errors are relative. Only close calls need exact values.
        scale = max(int(matrix.max()), 1)
        rounded = rows @ np.array([entry / scale for entry in matrix[:, 0]])
        close = rounded >= batch.over_group(np.maximum, rounded) * (1 - 1e-9) - 1e-250
        values = close.astype(int)[:, None]
        if (close := close & (batch.over_group(np.add, values[:, 0]) > 1)).any():
            values = values.astype(object)
            values[close] += exact_product(rows[close], matrix)
    # Any favourite gives the right result, so a sum that wraps round costs only time.
    scores = values.sum(axis=1)
    favourite = batch.over_group(
        np.maximum, (scores == batch.over_group(np.maximum, scores)) * index
    )
    return favourite, np.any(values > values[favourite], axis=1).ravel()


def ndml_steps(blocks: Iterable[SyndromeBlock], end: Root) -> list[Step]:
    """NDML picks uniformly among the likeliest errors, and succeeds with that error's coset."""
    totals: dict[Root, fmpq_poly] = {}
    for table, groups, _ in blocks:
        points = [START, *_crossings(basis_key(table), end), end] if table.degree else [START, end]
        _require_pieces(len(points), table)
        Cost(0, 25 * len(points) * len(groups.members) * len(table.basis)).require(
            f"The likeliest error may change at {len(points) - 2:,} values of p", _ADVICE
        )
        with task("Following the likeliest errors", len(points) - 1) as advance:
            for low, high in pairwise(points):
                inside = low.before(high)
                values = [poly(inside) for poly in table.basis]
                levels = {value: rank for rank, value in enumerate(sorted(set(values)))}
                ranks = np.array([levels[value] for value in values])
                totals[low] = totals.get(low, 0) + _ndml_success(table, groups, ranks)
                advance(1)
    changes = (after - before for before, after in pairwise([0, *totals.values()]))
    return list(zip(totals, changes, strict=True))


def _ndml_success(table: CosetTable, groups: Groups, ranks: Integers) -> fmpq_poly:
    success = fmpq_poly()
    for batch in batches(groups, table):
        rows = table.rows[batch.members]
        if table.peaks:
            best, ties = rows[:, 1], rows[:, 2]
        else:
            best = np.where(rows != 0, ranks, -1).max(axis=1)
            # Counts below 2^32 over fewer than 2^31 cosets sum within a machine word.
            ties = (rows * (ranks == best[:, None])).sum(axis=1)
            ties = ties.astype(np.int64 if rows.dtype == np.uint32 else object)
        won = best == batch.over_group(np.maximum, best)
        picks = won * batch.copies * ties
        tied = batch.over_group(np.add, picks)
        success += table.total(batch.members[won], (batch.sizes * picks)[won], tied[won])
    return success


def separate_steps(
    blocks: Iterable[SyndromeBlock],
    halves: Sequence[SyndromeBlock],
    goals: Sequence[Sequence[int]],
    end: Root,
) -> list[Step]:
    """Separate decoding succeeds when both binary decoders pick their parts of the error's coset.

    `goals` has, for each half, the goal there of each bit of a goal of the blocks.
    """
    # For each entry of a half's groups: 0 if it loses, and else how many cosets tie with it.
    at_start = [np.zeros(len(half.groups.members), np.int64) for half in halves]
    changes = []
    for part, (table, groups, _) in enumerate(halves):
        places = [slice(*bounds) for bounds in pairwise(groups.starts.tolist())]
        sets = ([*map(table.polynomial, table.rows[groups.members[where]])] for where in places)
        envelopes = _envelopes(sets, len(places), len(groups.members), table, end)
        for where, (polys, leaders) in zip(places, envelopes, strict=True):
            for point, leader in leaders:
                won = np.array([poly == leader for poly in polys])
                shares = won * (groups.copies[where] @ won)
                if point is START:
                    at_start[part][where] = shares
                else:
                    changes.append((point, part, where, shares))
    changes.sort(key=lambda change: change[0])
    all_entries = [_entries(half.table, half.groups) for half in halves]
    ever_win = [shares > 0 for shares in at_start]
    for _, part, where, shares in changes:
        ever_win[part][where] |= shares > 0
    totals = [fmpq_poly()] * (len(changes) + 1)
    for table, _, first_goal in blocks:
        _require_pieces(len(changes), table)
        bits = len(table.numbers).bit_length() - 1
        xs, zs = (
            whole[_span(images[:bits]) ^ gf2.combine(images, first_goal)]
            for whole, images in zip(all_entries, goals, strict=True)
        )
        useful = ever_win[0][xs] & ever_win[1][zs]
        numbers, entries = table.numbers[useful], np.stack([xs[useful], zs[useful]])
        ties = [shares.copy() for shares in at_start]
        totals[0] += _separate_success(table, numbers, entries, ties)
        orders = entries.argsort(axis=1)
        ordered = np.take_along_axis(entries, orders, axis=1)
        with task("Following the binary decoders", len(changes)) as advance:
            for index, (_, part, where, shares) in enumerate(changes, 1):
                moved = orders[part][slice(*ordered[part].searchsorted([where.start, where.stop]))]
                before = _separate_success(table, numbers[moved], entries[:, moved], ties)
                ties[part][where] = shares
                after = _separate_success(table, numbers[moved], entries[:, moved], ties)
                totals[index] += after - before
                advance(1)
    return list(zip([START, *(change[0] for change in changes)], totals, strict=True))


def _separate_success(
    table: CosetTable, numbers: Integers, entries: Integers, ties: Sequence[Integers]
) -> fmpq_poly:
    """Sum these rows of the table, each times the chance that both halves pick their entries."""
    divisors = ties[0][entries[0]] * ties[1][entries[1]]
    won = np.flatnonzero(divisors)
    return table.total(numbers[won], np.ones_like(won), divisors[won])


def _span(rows: Sequence[int]) -> Integers:
    return np.bitwise_xor.outer(gf2.span(rows[10:]), gf2.span(rows[:10])).ravel()


def _entries(table: CosetTable, groups: Groups) -> Integers:
    """Return the entry of `groups` that stands for each goal."""
    owners = np.arange(len(groups.sizes)).repeat(np.diff(groups.starts))
    wanted = groups.group_of.repeat(len(table.numbers) // len(groups.group_of))
    span = len(table.rows)
    keys: Integers = wanted * span + table.numbers
    return np.searchsorted(owners * span + groups.members, keys)


def batches(groups: Groups, table: CosetTable) -> Iterator[Batch]:
    Cost(0, 100 * len(groups.members) * len(table.basis)).require(
        f"There are {len(groups.members):,} different cosets to compare", ""
    )
    with task("Comparing cosets", len(groups.members)) as advance:
        for batch in groups.batches():
            yield batch
            advance(len(batch.members))


def _envelopes(
    sets: Iterable[list[fmpz_poly]], count: int, members: int, table: CosetTable, end: Root
) -> Iterator[tuple[list[fmpz_poly], list[tuple[Root, fmpz_poly]]]]:
    """Yield each of `count` sets of polynomials, `members` in all, with its upper envelope."""
    Cost(0, _NANOSECONDS_PER_TERM * members * (table.degree + 1)).require(
        f"The likeliest coset may change with p in {count:,} ways", _ADVICE
    )
    envelopes = Envelopes(START, end)
    with task("Isolating breakpoints", count) as advance:
        for polys in sets:
            yield polys, envelopes.of(polys)
            advance(1)


def _require_pieces(pieces: int, table: CosetTable) -> None:
    """Leave room for each piece's root, its change, its polynomial and their text."""
    each = 1500 + (table.degree + 1) * (100 + 2 * table.denominator.bit_length())
    Cost(pieces * each, 0).require(f"The result would have about {pieces:,} pieces", _ADVICE)


def basis_key(table: CosetTable) -> Basis:
    return tuple(tuple(map(int, poly.coeffs())) for poly in table.basis)


@lru_cache(maxsize=64)
def bernstein_matrix(basis: Basis, high: fmpq, degree: int) -> Integers:
    """Return the matrix that takes a row to positive multiples of its Bernstein coefficients."""
    polys = [bernstein(fmpz_poly(list(b)), fmpq(0), high, degree) * high.q**degree for b in basis]
    columns = [[int(poly[power].p) for poly in polys] for power in range(degree + 1)]
    # Common factors say nothing of signs, and without them machine words mostly do.
    reduced = [[value // (math.gcd(*column) or 1) for value in column] for column in columns]
    return np.array(reduced, object).T


@lru_cache(maxsize=64)
def _crossings(basis: Basis, end: Root) -> list[Root]:
    """List the points at which two types of error are equally likely, or one is impossible."""
    polys = [fmpz_poly(list(coefficients)) for coefficients in set(basis) if coefficients]
    Cost(0, 15_000 * len(polys) ** 2).require(f"There are {len(polys):,} types of error", _ADVICE)
    gaps = {tuple(poly.coeffs()) for poly in polys}
    with task("Comparing types of error", math.comb(len(polys), 2)) as advance:
        for first, second in combinations(polys, 2):
            gaps.add(tuple(((first - second) // first.gcd(second)).coeffs()))
            advance(1)
    return sorted(
        {root for gap in gaps for root in roots_between(fmpz_poly(list(gap)), START, end)}
    )
