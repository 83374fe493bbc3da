"""Assemble one hedonic series from its formula's changes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import exp
from typing import Any

import pyarrow as pa

from property_indices.engine.series import Estimate, Plan, Series
from property_indices.methods.hedonic.clustered_errors import Clusters
from property_indices.methods.hedonic.coefficients import COEFFICIENT_COLUMNS, coefficients
from property_indices.methods.hedonic.definition import Hedonic
from property_indices.methods.hedonic.design import Design
from property_indices.methods.hedonic.formulas import (
    Change,
    Formula,
    Imputation,
    Repricing,
    TimeDummy,
)
from property_indices.methods.hedonic.mix import Mix, contributions
from property_indices.methods.hedonic.multilateral import Geks, spliced
from property_indices.methods.hedonic.precision import Errors
from property_indices.methods.hedonic.scatter import Scatter, ScatterFinder, row_fits
from property_indices.methods.hedonic.support import RowFinder

HEDONIC_COLUMNS = [
    *((name, pa.float64()) for name in ("laspeyres", "paasche", "r_squared", "common_support")),
    *COEFFICIENT_COLUMNS,
    ("factors", pa.list_(pa.string())),
    ("log_changes", pa.list_(pa.float64())),
    ("is_far_fetched", pa.bool_()),
    # The first period of a widened one's records.
    ("pooled_from_no", pa.int32()),
]
_WILD = "Its records lie too far from those of {other} to be compared. Look for a wild value."
_FAR_FETCHED = "It compares properties so unlike that its interval can't be trusted."


def formula_of(plan: Plan[Hedonic], design: Design, find_rows: RowFinder) -> Formula:
    if plan.definition.is_pooled:
        return TimeDummy(plan, design)
    kinds = {"repricing": Repricing, "geks": Geks}
    return kinds.get(plan.definition.formula, Imputation)(plan, design, find_rows)


def hedonic_series(
    plan: Plan[Hedonic], segment: str, formula: Formula, find_scatter: ScatterFinder
) -> Series:
    """`find_scatter` is called only for robust standard errors."""
    design = formula.design
    # `repricing` takes periods whose regression is thin, but not as its base.
    counts = {
        period: design.count(period, period)
        for period, fit in formula.fits.items()
        if plan.definition.base or plan.definition.strata_columns or not fit.is_thin
    }
    while (base := plan.choose_base(segment, counts)) and formula.fits[base].is_thin:
        del formula.fits[base], counts[base]
    estimates = {
        period: _without_value(plan, formula, period)
        for period in sorted({*design.distinct_periods.tolist(), *formula.fits})
    }
    if base is None:
        return Series(plan.index_key, segment, None, list(estimates.values()))

    errors = Errors(formula, base, _scatter(plan, formula, base, find_scatter))
    clusters = Clusters(formula, base) if plan.definition.cluster_by else None
    moves: dict[int, tuple[float, Mix]] = {}
    for period, change, other in changes(formula, base):
        estimate = estimates[period]
        if change is None or change.is_wild:
            reason = _WILD if change else formula.no_comparison
            estimates[period] = replace(estimate, note=reason.format(other=plan.label(other)))
            continue
        parts = {name: 100 * exp(part) for name, part in change.parts.items()}
        notes = filter(None, [estimate.note, _FAR_FETCHED * change.is_far_fetched])
        error, freedom = errors.add(period, change)
        if clusters:
            clusters.add(period, change)
        estimates[period] = replace(
            estimate,
            index_value=100 * exp(change.estimate.value),
            standard_error=error,
            degrees_of_freedom=freedom,
            note=" ".join(notes) or None,
            extras={
                **estimate.extras,
                **parts,
                "common_support": change.common_support,
                "is_far_fetched": change.is_far_fetched,
            },
        )
        start = plan.definition.start_period
        if (start is None or period >= start) and not plan.is_suspended(segment, period):
            moves[period] = change.estimate.value, change.mix
    for period, columns in _contributions(formula, moves):
        estimates[period] = replace(
            estimates[period], extras={**estimates[period].extras, **columns}
        )
    note = " ".join(sorted({fit.huber_note or "" for fit in formula.regressions()})).strip() or None
    listed = list(estimates.values())
    series = Series(plan.index_key, segment, base, listed, note, errors.covariance())
    return clusters.applied_to(series, str(plan.definition.cluster_by)) if clusters else series


def _scatter(
    plan: Plan[Hedonic], formula: Formula, base: int, find_scatter: ScatterFinder
) -> Scatter:
    design, noise = formula.design, formula.noise(base)
    if not plan.definition.is_robust:
        return Scatter.classical(design, noise)
    return find_scatter(row_fits(design, formula.widest_first(), formula.response, noise))


def _contributions(
    formula: Formula, moves: dict[int, tuple[float, Mix]]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """The parts of each change since the last published value. `moves` are from the base."""
    means = {period: formula.rows(period).mean_log_price for period in moves}
    for earlier, later in pairwise(sorted(moves)):
        (old_price, old_mix), (price, mix) = moves[earlier], moves[later]
        step = mix.since(old_mix, is_chained=formula.is_chained)
        parts = contributions(
            formula.design, means[later] - means[earlier], price - old_price, step
        )
        yield later, {"factors": list(parts), "log_changes": list(parts.values())}


def _without_value(plan: Plan[Hedonic], formula: Formula, period: int) -> Estimate:
    """What is known of a period before it is compared with another."""
    count = formula.design.count(period, period)
    fit = formula.fits.get(period)
    if fit is None and count < plan.definition.min_observations:
        return plan.thin(period, count)
    if fit is None:
        note = f"Thin: its {count} records leave the regression no degree of freedom."
        return Estimate(period, count, is_thin=True, note=note)
    extras: dict[str, Any] = {}
    if not fit.is_thin:
        extras = {"r_squared": fit.r_squared, **coefficients(fit, period)}
    if plan.definition.is_pooled or fit.first == period:
        return Estimate(period, count, extras=extras)
    extras["pooled_from_no"] = fit.first
    note = f"Thin by itself: pooled from {plan.label(fit.first)}."
    return Estimate(period, int(fit.size), status="widened", is_thin=True, note=note, extras=extras)


def changes(formula: Formula, base: int) -> Iterator[tuple[int, Change | None, int]]:
    """Each period's change from the base, and the period that it was compared with."""
    periods = sorted(formula.fits)
    yield base, formula.no_change(), base
    if not formula.is_chained:
        others = [period for period in periods if period != base]
        formula.prepare((base, period) for period in others)
        joined = spliced(formula, base) if formula.splice else {}
        for period in others:
            yield (
                period,
                joined.pop(period, None) if formula.splice else formula.change(base, period),
                base,
            )
        return
    # Outwards from the base, so that a period which can't be linked costs only itself.
    formula.prepare(pairwise(periods))
    for sign in (1, -1):
        last, total = base, formula.no_change()
        for period in (period for period in periods[::sign] if (period - base) * sign > 0):
            link = formula.change(min(last, period), max(last, period))
            change = link and total.then(link, sign)
            yield period, change, last
            if change and not change.is_wild:
                last, total = period, change
