"""Assemble SPAR series from each period's ratio of prices to appraised values."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from math import sqrt

import duckdb
import pyarrow as pa

from property_indices.engine.series import Estimate, Plan, Series, estimates_table
from property_indices.methods.spar.definition import Spar


@dataclass(frozen=True)
class Ratio:
    """The sales of one period."""

    count: int
    value: float
    # Of ln(value). A single sale has none.
    variance: float | None


def spar_series(plan: Plan[Spar], segment: str, ratios: dict[int, Ratio]) -> Series:
    needed = plan.definition.min_observations
    base = plan.choose_base(segment, (key for key, one in ratios.items() if one.count >= needed))

    def estimate(period: int, ratio: Ratio) -> Estimate:
        if base is None or ratio.count < needed:
            return plan.thin(period, ratio.count)
        error, note, first = None, None, ratios[base]
        if period == base:
            error = 0.0
        elif ratio.variance is None or first.variance is None:
            single = period if ratio.variance is None else base
            note = f"No standard error: {plan.label(single)} has one sale."
        else:
            error = sqrt(ratio.variance + first.variance)
        index_value = 100 * (ratio.value / first.value)
        return Estimate(period, ratio.count, index_value, ratio.value, error, note=note)

    return Series(plan.index_key, segment, base, [estimate(*item) for item in ratios.items()])


def estimate_all(plans: list[Plan[Spar]], ratios: duckdb.DuckDBPyRelation) -> pa.Table:
    def every_series() -> Iterator[Series]:
        for plan in plans:
            own = ratios.filter(f"index_key = {plan.index_key}").order("segment, period_no")
            rows = own.select("segment, period_no, record_count, ratio, log_variance").fetchall()
            for segment, periods in groupby(rows, lambda row: row[0]):
                yield spar_series(plan, segment, {row[1]: Ratio(*row[2:]) for row in periods})

    return estimates_table(every_series())
