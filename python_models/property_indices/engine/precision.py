"""How far each published value can be trusted: the errors of its level and of its changes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.covariance import against, to_levels, unpack

# Against the base, the period before, a year before, and the period that holdings are revalued to.
ERRORS = (
    "standard_error",
    "change_standard_error",
    "change_year_standard_error",
    "revaluation_error",
)
ERRORS_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("segment", pa.string()),
        ("period_no", pa.int32()),
        *((name, pa.float64()) for name in (*ERRORS, "quantile")),
    ]
)
# A row of `int_series_bases`.
Base = Mapping[str, Any]


@dataclass(frozen=True)
class Valued:
    """The periods of a series that have a value. What is unknown of them is NaN."""

    name: str
    periods: Integers
    observations: Floats
    errors: Floats
    freedoms: Floats
    is_modelled: Flags
    # Of ln(index) against the base. Zero for a period with no standard error.
    covariance: Floats


def each_valued(estimates: pa.Table) -> Iterator[Valued]:
    """The series in some rows of `int_estimates_modelled`, one matrix at a time."""
    order = pc.sort_indices(estimates, [("segment", "ascending"), ("period_no", "ascending")])
    names = pc.run_end_encode(estimates["segment"].take(order).combine_chunks())
    lists = estimates["covariances"].combine_chunks()
    packed, offsets = lists.values.to_numpy(), lists.offsets.to_numpy()
    lengths = lists.value_lengths().fill_null(0).to_numpy()
    periods, bases, counts, errors, freedoms = (
        estimates[name].to_numpy()
        for name in (
            "period_no",
            "base_period_no",
            "observations",
            "standard_error",
            "degrees_of_freedom",
        )
    )
    is_modelled = pc.equal(estimates["status"], "modelled").to_numpy()
    by_series = np.split(order.to_numpy(), names.run_ends.to_numpy())[:-1]
    for name, rows in zip(names.values.to_pylist(), by_series, strict=True):
        matrix = np.diag(np.nan_to_num(errors[rows]) ** 2)
        is_listed = lengths[rows] > 0
        # A modelled value's covariances aren't known, and zero errs on the wide side.
        stands = ~is_modelled[rows[is_listed]]
        if stands.any():
            listed = rows[is_listed]
            sizes = lengths[listed]
            places = np.repeat(offsets[listed] - (sizes.cumsum() - sizes), sizes)
            levels = to_levels(unpack(packed[places + np.arange(len(places))], sizes))
            kept = listed[stands]
            first = np.arange(len(kept)) == np.argmax(periods[kept] == bases[kept])
            block = against(levels[np.ix_(stands, stands)], first.astype(np.float64))
            at = np.flatnonzero(is_listed)[stands]
            matrix[np.ix_(at, at)] = block + errors[kept[first]] ** 2
        yield Valued(
            name,
            periods[rows],
            counts[rows],
            errors[rows],
            freedoms[rows],
            is_modelled[rows],
            matrix,
        )


def series_errors(series: Valued, base: Base, per_year: int) -> dict[str, Any]:
    """The columns of one series that its method estimated."""
    periods, matrix, errors = series.periods, series.covariance, series.errors
    if base["base_year"] is not None and per_year > 1:
        weights = base_weights(periods, base)
        variances = against(matrix, weights).diagonal() + 0 * errors
        errors = np.sqrt(np.maximum(variances, 0)) + 0 * errors[weights > 0].sum()

    def since(others: Integers) -> Floats:
        places = np.minimum(np.searchsorted(periods, others), len(periods) - 1)
        own, other = (
            series.errors,
            np.where(periods[places] == others, series.errors[places], np.nan),
        )
        variances = matrix.diagonal() + matrix[places, places]
        variances += 0 * own * other - 2 * matrix[np.arange(len(periods)), places]
        # A trend that is pinned at the base may err in opposite ways on its two sides.
        is_across = (periods - base["base_period_no"]) * (others - base["base_period_no"]) < 0
        is_trend = series.is_modelled | series.is_modelled[places]
        return np.where(is_across & is_trend, own + other, np.sqrt(np.maximum(variances, 0)))

    others = (periods - 1, periods - per_year, np.full(len(periods), base["revalued_period_no"]))
    freedoms = np.where(series.is_modelled, np.inf, typical_where_unknown(series.freedoms))
    found = dict(zip(ERRORS, (errors, *map(since, others)), strict=True))
    return found | {"period_no": periods, "quantile": quantiles(freedoms)}


def base_weights(periods: Integers, base: Base) -> Floats:
    """Each period's weight in the log of the base's mean."""
    values = dict(zip(base["base_period_nos"], base["base_values"], strict=True))
    weights = np.array([values.get(period, 0.0) for period in periods.tolist()])
    shares: Floats = weights / (weights.sum() or 1)
    return shares


def typical_where_unknown(freedoms: Floats) -> Floats:
    """A base period has no degrees of freedom, but it has an error once a year is the base."""
    is_known = ~np.isnan(freedoms)
    return np.where(is_known, freedoms, np.median(freedoms[is_known]) if is_known.any() else np.inf)


def quantiles(freedoms: Floats) -> Floats:
    """Student's t for a 95% interval."""
    from scipy.special import stdtrit

    found: Floats = stdtrit(np.clip(freedoms, 1, 1e12), 0.975)
    return found


def errors_table(index_key: int, series: list[tuple[str, dict[str, Any]]]) -> pa.Table:
    if not series:
        return ERRORS_SCHEMA.empty_table()
    places = np.repeat(range(len(series)), [len(columns["period_no"]) for _, columns in series])
    names = pa.array([name for name, _ in series]).take(places)
    found = {
        name: pa.array(np.concatenate([columns[name] for _, columns in series]), from_pandas=True)
        for name in ERRORS_SCHEMA.names[2:]
    }
    keys = {"index_key": np.full(len(places), index_key), "segment": names}
    return pa.table(keys | found, ERRORS_SCHEMA)
