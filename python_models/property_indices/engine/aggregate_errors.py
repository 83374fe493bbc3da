"""An aggregate's errors by the delta method, with fixed weights and independent strata.

Each stratum's covariance is split into independent errors of variance 1. Each of those is followed
through the imputation and the chain, and a variance is the sum of the squares of what arrives.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import coo_array, csc_array, csr_array

from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.covariance import to_steps
from property_indices.engine.precision import (
    ERRORS,
    Base,
    Valued,
    base_weights,
    quantiles,
    typical_where_unknown,
)
from property_indices.engine.strata import Grid

# Following every error alone takes (strata x periods)² steps. Beyond this many, errors of different
# strata travel together under random signs, which leaves each variance unbiased.
_MOST_STEPS = 200_000_000
_FEWEST_PATHS = 256
_NUMBERS_AT_ONCE = 8_000_000


@dataclass(frozen=True)
class _Period:
    """How the errors of one period follow from those before it. A matrix takes a weighted mean."""

    starts_year: bool
    is_own: Any
    # The gaps that follow donors, their groups, and the groups' means now and in the period before.
    imputations: list[tuple[Integers, Integers, csr_array, csr_array]]
    segments: csr_array
    # Those with no weight follow the headline.
    is_weighted: Any


def aggregate_errors(
    grid: Grid,
    filled: pa.Table,
    strata: Iterable[Valued],
    members: pa.Table,
    bases: Mapping[str, Base],
    per_record: float,
) -> Iterator[tuple[str, dict[str, Any]]]:
    """`per_record` is the variance of one record, for values with no error of their own."""
    names, periods = ["all", *sorted(bases.keys() - {"all"})], np.array(grid.periods)
    members = members.filter(pc.field("segment").isin(names))
    rows = pc.index_in(members["segment"], pa.array(names)).to_numpy()
    shape = (len(names), grid.strata.num_rows)
    membership = csr_array((np.ones(len(rows)), (rows, grid.places(members))), shape=shape)
    weights = np.nan_to_num(grid.spread(filled, "weight"))
    steps = list(_periods(grid, filled, weights, membership))
    sources, variances, freedoms = _sources(grid, strata, per_record)

    # The headline may be suspended throughout, and still lead the others.
    any_base = next(iter(bases.values()))
    in_base = np.array([base_weights(periods, bases.get(name, any_base)) for name in names])
    revalued = any_base["revalued_period_no"] - grid.periods.start
    sums = np.zeros((len(ERRORS), len(periods), len(names)))
    width = max(1, _NUMBERS_AT_ONCE // (len(periods) * max(shape)))
    for first in range(0, sources.shape[1], width):
        own = sources[:, first : first + width].toarray("C").reshape(len(periods), shape[1], -1)
        errors = _follow(steps, own)
        base = np.einsum("st,tsk->sk", in_base, errors)
        for time, now in enumerate(errors):
            before, year_before = errors[time - 1], errors[max(time - grid.per_year, 0)]
            for place, other in enumerate((base, before, year_before, errors[revalued])):
                change = now - other
                sums[place, time] += np.einsum("sk,sk->s", change, change)

    parts = (weights / weights.max()) ** 2 * variances
    spread = membership @ (parts**2 / freedoms).T
    pooled = (membership @ parts.T) ** 2 / np.where(spread > 0, spread, np.nan)
    for place, name in enumerate(names):
        found = dict(zip(ERRORS, np.sqrt(sums[:, :, place]), strict=True))
        quantile = quantiles(typical_where_unknown(pooled[place]))
        yield name, found | {"period_no": periods, "quantile": quantile}


def _periods(
    grid: Grid, filled: pa.Table, weights: Floats, membership: csr_array
) -> Iterator[_Period]:
    values, links = grid.spread(filled, "value"), grid.spread(filled, "link_value")
    for time, is_own in enumerate(grid.spread(filled, "is_own") == 1):
        before = values[max(time - 1, 0)]
        now, then = (
            np.nan_to_num(weights[time] * one / links[time]) for one in (values[time], before)
        )
        donors, imputations = is_own & (now > 0), []
        for groups, served in grid.donor_groups(donors, ~is_own & ~np.isnan(before)):
            listed = csr_array((donors * 1.0, (groups, np.arange(len(groups)))))
            means = (_means(listed, now), _means(listed, then))
            imputations.append((np.flatnonzero(served), groups[served], *means))
        segments = _means(membership, now)
        yield _Period(grid.starts_year(time), is_own, imputations, segments, membership @ now > 0)


def _means(members: csr_array, weights: Floats) -> csr_array:
    means, totals = members.copy(), members @ weights
    means.data *= weights[means.indices] / np.repeat(
        np.where(totals, totals, 1), np.diff(means.indptr)
    )
    return means


def _follow(periods: list[_Period], steps: Floats) -> Floats:
    """Each segment's error in each period, from the errors of the strata's steps."""
    own, last = np.zeros((2, *steps.shape[1:]))
    errors = np.zeros((len(periods), periods[0].segments.shape[0], steps.shape[2]))
    link, chain = last, errors[0].copy()
    for time, period in enumerate(periods):
        if time and period.starts_year:
            link, chain = last, errors[time - 1]
        own += steps[time]
        now = np.where(period.is_own[:, None], own, last)
        moved = now - link
        for gaps, groups, means, means_before in period.imputations:
            now[gaps] += (means @ moved - means_before @ (last - link))[groups]
        last = now
        moves = period.segments @ (now - link)
        moves[~period.is_weighted] = moves[0]
        np.add(chain, moves, out=errors[time])
    return errors


def _sources(
    grid: Grid, strata: Iterable[Valued], per_record: float
) -> tuple[csc_array, Floats, Floats]:
    """The effect of each independent error on each period's and stratum's step, and for each of
    those its value's variance and degrees of freedom."""
    size, count = len(grid.periods), grid.strata.num_rows
    paths = min(size * count, max(size, _FEWEST_PATHS, _MOST_STEPS // (size * count)))
    places = {name: place for place, name in enumerate(grid.strata["stratum"].to_pylist())}
    variances, freedoms = np.zeros((size, count)), np.full((size, count), np.inf)
    chance, entries = np.random.default_rng(0), []
    for one in strata:
        is_used = one.periods >= grid.periods.start
        if one.name not in places or not is_used.any():
            continue
        place, times = places[one.name], one.periods[is_used] - grid.periods.start
        # A base's own error shows only in the other periods' errors.
        is_unknown = np.isnan(one.errors) | (np.count_nonzero(~np.isnan(one.errors)) < 2)
        matrix = one.covariance + np.diag(is_unknown * per_record / np.maximum(one.observations, 1))
        matrix = matrix[np.ix_(is_used, is_used)]
        variances[times, place] = matrix.diagonal()
        freedoms[times, place] = typical_where_unknown(one.freedoms)[is_used]
        root = _root(to_steps(matrix))
        offset = place * size if paths == size * count else chance.integers(paths)
        signs = chance.choice((-1, 1), len(times))
        rows, columns = times[root.row] * count + place, (offset + root.col) % paths
        entries.append(
            (root.data * signs[root.col], rows.astype(np.int32), columns.astype(np.int32))
        )
    effects, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    return csc_array((effects, (rows, columns)), shape=(size * count, paths)), variances, freedoms


def _root(steps: Floats) -> coo_array:
    """A matrix that gives `steps` when multiplied by its transpose. Cholesky's is as sparse."""
    scale = steps.diagonal().max()
    try:
        root = np.linalg.cholesky(steps + np.eye(len(steps)) * (scale * 1e-13))
    except np.linalg.LinAlgError:
        values, vectors = np.linalg.eigh(steps)
        root = vectors * np.sqrt(np.maximum(values, 0))
    return coo_array(np.where(root**2 > scale * 1e-16, root, 0))
