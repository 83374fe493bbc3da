"""Assemble one hedonic series from its formula's changes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import exp, sqrt

import pyarrow as pa

from property_indices.definitions.methods.hedonic import Hedonic
from property_indices.hedonic.coefficients import COEFFICIENT_COLUMNS, coefficients
from property_indices.hedonic.design import Design
from property_indices.hedonic.formulas import Change, Formula, Imputation, TimeDummy
from property_indices.hedonic.support import RowFinder
from property_indices.series import Estimate, Plan, Series

HEDONIC_COLUMNS = [
    *((name, pa.float64()) for name in ("laspeyres", "paasche", "r_squared", "common_support")),
    *COEFFICIENT_COLUMNS,
]
# A change in ln(index) beyond this is an extrapolation gone wild, and soon overflows.
_LARGEST_CHANGE = 50


def hedonic_series(
    plan: Plan[Hedonic], segment: str, design: Design, find_rows: RowFinder
) -> Series:
    is_pooled = plan.definition.is_pooled
    formula = TimeDummy(plan, design) if is_pooled else Imputation(plan, design, find_rows)
    estimates = {
        period: _without_value(plan, formula, period)
        for period in sorted({*design.distinct_periods.tolist(), *formula.fits})
    }
    base = plan.choose_base(segment, formula.fits)
    noise = formula.noise()
    for period, change, other in _changes(formula, base) if base is not None else ():
        estimate = estimates[period]
        if change is None:
            note = formula.no_comparison.format(other=plan.label(other))
            estimates[period] = replace(estimate, note=note)
            continue
        parts = {name: 100 * exp(part) for name, part in change.parts.items()}
        estimates[period] = replace(
            estimate,
            index_value=100 * exp(change.estimate.value),
            standard_error=sqrt(change.estimate.variance(design, noise)),
            extras={**estimate.extras, **parts, "common_support": change.common_support},
        )
    return Series(plan.index_key, segment, base, list(estimates.values()))


def _without_value(plan: Plan[Hedonic], formula: Formula, period: int) -> Estimate:
    """What is known of a period before it is compared with another."""
    count = formula.design.count(period, period)
    fit = formula.fits.get(period)
    if fit is None and count < plan.definition.min_observations:
        return plan.thin(period, count)
    if fit is None:
        note = f"Thin: its {count} records leave the regression no degree of freedom."
        return Estimate(period, count, is_thin=True, note=note)
    extras = {"r_squared": fit.r_squared, **coefficients(fit, period)}
    if plan.definition.is_pooled or fit.first == period:
        return Estimate(period, count, extras=extras)
    note = f"Thin by itself: pooled from {plan.label(fit.first)}."
    return Estimate(period, int(fit.size), status="widened", is_thin=True, note=note, extras=extras)


def _changes(formula: Formula, base: int) -> Iterator[tuple[int, Change | None, int]]:
    """Each period's change from the base, and the period that it was compared with."""
    periods = sorted(formula.fits)
    yield base, formula.no_change(), base
    if not formula.is_chained:
        others = [period for period in periods if period != base]
        formula.prepare((base, period) for period in others)
        for period in others:
            yield period, _bounded(formula.change(base, period)), base
        return
    # Outwards from the base, so that a period which can't be linked costs only itself.
    formula.prepare(pairwise(periods))
    for sign in (1, -1):
        last, total = base, formula.no_change()
        for period in (period for period in periods[::sign] if (period - base) * sign > 0):
            link = formula.change(min(last, period), max(last, period))
            change = _bounded(link and total.then(link, sign))
            yield period, change, last
            if change:
                last, total = period, change


def _bounded(change: Change | None) -> Change | None:
    sizes = [change.estimate.value, *change.parts.values()] if change else []
    return change if all(abs(size) < _LARGEST_CHANGE for size in sizes) else None
