"""Assemble SPAR series from each period's ratio of prices to appraised values."""

from dataclasses import dataclass
from math import sqrt

import pyarrow as pa

from property_indices.engine.series import Estimate, Plan, Series, each_series, estimates_table
from property_indices.engine.tables import ByIndex
from property_indices.methods.spar.definition import Spar


@dataclass(frozen=True)
class Ratio:
    """The sales of one period."""

    period_no: int
    record_count: int
    ratio: float
    # Of ln(ratio). A single sale has none.
    log_variance: float | None


def spar_series(plan: Plan[Spar], segment: str, sums: list[Ratio]) -> Series:
    ratios = {one.period_no: one for one in sorted(sums, key=lambda one: one.period_no)}
    needed = plan.definition.min_observations
    base = plan.choose_base(
        segment, (key for key, one in ratios.items() if one.record_count >= needed)
    )

    def estimate(period: int, own: Ratio) -> Estimate:
        if base is None or own.record_count < needed:
            return plan.thin(period, own.record_count)
        error, note, first = None, None, ratios[base]
        if period == base:
            error = 0.0
        elif own.log_variance is None or first.log_variance is None:
            single = period if own.log_variance is None else base
            note = f"No standard error: {plan.label(single)} has one sale."
        else:
            error = sqrt(own.log_variance + first.log_variance)
        index_value = 100 * (own.ratio / first.ratio)
        return Estimate(period, own.record_count, index_value, own.ratio, error, note=note)

    return Series(plan.index_key, segment, base, [estimate(*item) for item in ratios.items()])


def estimate_all(plans: list[Plan[Spar]], ratios: ByIndex) -> pa.Table:
    return estimates_table(each_series(plans, ratios, Ratio, spar_series))
