"""Assemble boosted series: the mean of ln(price) less quality, period by period."""

from collections.abc import Iterator
from dataclasses import replace
from math import exp, sqrt

import numpy as np
import pyarrow as pa

from property_indices.engine.covariance import welch
from property_indices.engine.series import Estimate, Plan, Series, estimates_table
from property_indices.engine.tables import ByIndex, Rows
from property_indices.engine.trees import FEWEST_RECORDS, can_learn
from property_indices.methods.boosted.definition import Boosted
from property_indices.methods.boosted.quality import learn
from property_indices.methods.boosted.row_passes import Observations, Residuals


def estimate_all(
    plans: list[Plan[Boosted]], levels: ByIndex, segments: ByIndex, rows: Rows
) -> pa.Table:
    """`rows` has the table `observations`. An index's segments share its trees."""

    def every_series() -> Iterator[Series]:
        for plan in plans:
            if (own := segments(plan.index_key)).num_rows:
                yield from _segments(plan, Observations(rows, plan, levels(plan.index_key), own))

    return estimates_table(every_series())


def _segments(plan: Plan[Boosted], observations: Observations) -> Iterator[Series]:
    sample = observations.sample()
    if not len(sample.folds):
        return
    definition, is_enough = plan.definition, can_learn(sample.folds)
    quality = learn(sample, len(definition.levels), definition.rounds) if is_enough else None
    for residuals in observations.residuals(quality, float(sample.log_prices.mean())):
        yield _series(plan, residuals) if quality else _unlearnt(plan, residuals)


def _unlearnt(plan: Plan[Boosted], residuals: Residuals) -> Series:
    note = f"Too little to learn from: trees need {FEWEST_RECORDS} records, of many properties."
    counts = zip(residuals.periods.tolist(), residuals.counts.tolist(), strict=True)
    estimates = [Estimate(period, count, note=note) for period, count in counts]
    return Series(plan.index_key, residuals.segment, None, estimates, note)


def _series(plan: Plan[Boosted], residuals: Residuals) -> Series:
    periods, counts = residuals.periods.tolist(), residuals.counts.tolist()
    estimates = [plan.thin(period, count) for period, count in zip(periods, counts, strict=True)]
    thick = [at for at, count in enumerate(counts) if count >= plan.definition.min_observations]
    base = plan.choose_base(residuals.segment, {periods[at]: counts[at] for at in thick})
    if base is None:
        return Series(plan.index_key, residuals.segment, None, estimates)

    first, parts = periods.index(base), _variances(residuals)
    for at in thick:
        value = 100 * exp(residuals.means[at] - residuals.means[first])
        estimates[at] = Estimate(periods[at], counts[at], value)
        if at == first:
            estimates[at] = replace(estimates[at], standard_error=0.0)
        elif parts:
            error, freedom = sqrt(parts[at][0] + parts[first][0]), welch([parts[at], parts[first]])
            estimates[at] = replace(estimates[at], standard_error=error, degrees_of_freedom=freedom)
    covariance = np.diag([parts[at][0] for at in thick]) if parts else None
    return Series(plan.index_key, residuals.segment, base, estimates, covariance=covariance)


def _variances(residuals: Residuals) -> list[tuple[float, float]]:
    """Of each period's mean, with degrees of freedom. A lone record takes the others' scatter."""
    freedoms = residuals.counts - 1
    if not freedoms.any():
        return []
    pooled = residuals.squares.sum() / freedoms.sum(), float(freedoms.sum())
    return [
        (squares / freedom / (freedom + 1), freedom) if freedom else pooled
        for squares, freedom in zip(residuals.squares.tolist(), freedoms.tolist(), strict=True)
    ]
