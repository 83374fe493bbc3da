"""Assemble one repeat-sales series."""

from collections.abc import Iterable
from math import exp

from property_indices.engine.series import Estimate, Plan, Series
from property_indices.methods.repeat_sales.definition import RepeatSales
from property_indices.methods.repeat_sales.formulas import Estimator
from property_indices.methods.repeat_sales.pairs import Pairs


def repeat_sales_series(
    plan: Plan[RepeatSales], segment: str, pairs: Pairs, periods: Iterable[int]
) -> Series:
    """`periods` are those with any sale. A thin period's pairs stay in, and link the others."""
    definition = plan.definition
    counts = dict.fromkeys(periods, 0) | pairs.counts_by_period()
    estimates = {period: plan.thin(period, counts[period], "pair") for period in sorted(counts)}
    thick = {period for period, count in counts.items() if count >= definition.min_observations}
    base = plan.choose_base(segment, thick)
    if base is None:
        return Series(plan.index_key, segment, None, list(estimates.values()))

    estimator = Estimator(pairs.linked_to(base), base, is_robust=definition.is_robust)
    fit = {
        "bmn": estimator.bmn,
        "case_shiller": estimator.case_shiller,
        "arithmetic": estimator.arithmetic,
    }[definition.formula]()
    positions = {period: position for position, period in enumerate(estimator.periods.tolist())}
    for period in thick - positions.keys():
        note = f"No chain of pairs links it to the base, {plan.label(base)}."
        estimates[period] = Estimate(period, counts[period], note=note)
    errors = fit.standard_errors
    for period in thick & positions.keys():
        error = None if errors is None else float(errors[positions[period]])
        estimates[period] = Estimate(
            period,
            counts[period],
            index_value=100 * exp(fit.log_index[positions[period]]),
            standard_error=0.0 if period == base else error,
        )
    notes = [fit.note, "The pairs are too few for a standard error." if errors is None else None]
    series_note = " ".join(filter(None, notes)) or None
    return Series(plan.index_key, segment, base, list(estimates.values()), series_note)
