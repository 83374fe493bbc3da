"""Assemble repeat-sales series from the sums over their pairs."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from math import exp, sqrt

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.engine.clustered_errors import with_clusters
from property_indices.engine.covariance import welch
from property_indices.engine.local.readings import READINGS_COLUMN
from property_indices.engine.series import Estimate, Plan, Series, estimates_table
from property_indices.engine.tables import ByIndex, Rows, tuples
from property_indices.methods.repeat_sales import quick_resales
from property_indices.methods.repeat_sales.definition import RepeatSales
from property_indices.methods.repeat_sales.formulas import Estimator
from property_indices.methods.repeat_sales.huber import Tamed, tame
from property_indices.methods.repeat_sales.pairs import Pairs
from property_indices.methods.repeat_sales.zones import zone_readings

_ORDER = ("first_period_no", "second_period_no", "cluster_key")


@dataclass
class _Segment:
    name: str
    # The pairs that start or end in each period that has a sale.
    counts: dict[int, int]
    thick: set[int]
    base: int | None
    # Those that are linked to the base.
    pairs: Pairs
    note: str | None = None


def estimate_all(
    plans: list[Plan[RepeatSales]],
    sums: ByIndex,
    periods: ByIndex,
    rows: Rows,
    keepers: Container[int] = (),
) -> pa.Table:
    """`rows` has the table `pairs`. `keepers` keep their quick resales."""
    readings: list[pa.Table] = []

    def every_series() -> Iterator[Series]:
        for plan in plans:
            key, is_zone = plan.index_key, pc.field("is_zone")
            groups, sold = sums(key), periods(key)
            is_in_zone = pc.field("segment").isin(sold.filter(is_zone)["segment"].unique())
            zoned = groups.filter(is_in_zone)
            for own in _segments(plan, groups.filter(~is_in_zone), sold.filter(~is_zone), rows):
                yield _series(plan, own, quick_resales.NOTE if key in keepers else None)
                if own.name == "all" and own.base and zoned:
                    readings.append(_readings(plan, own.pairs, own.base, zoned))

    estimates = estimates_table(every_series(), [READINGS_COLUMN])
    return pa.concat_tables([estimates, *readings], promote_options="default")


def _readings(plan: Plan[RepeatSales], linked: Pairs, base: int, groups: pa.Table) -> pa.Table:
    groups = groups.sort_by([(name, "ascending") for name in ("segment", *_ORDER)])
    names = groups["segment"].combine_chunks().dictionary_encode()
    return zone_readings(
        plan.index_key,
        Estimator(linked, base, is_robust=False),
        plan.definition.formula,
        Pairs.of(groups),
        names.indices.to_numpy(),
        names.dictionary.to_pylist(),
    )


def _segments(
    plan: Plan[RepeatSales], groups: pa.Table, periods: pa.Table, rows: Rows
) -> list[_Segment]:
    groups = groups.sort_by([(name, "ascending") for name in _ORDER])
    pairs = Pairs.of(groups)
    names = groups["segment"].combine_chunks().dictionary_encode()
    codes = {name: code for code, name in enumerate(names.dictionary.to_pylist())}
    segments = []
    with_sales = periods.group_by("segment").aggregate([("period_no", "list")])
    for name, sold in sorted(tuples(with_sales, "segment", "period_no_list")):
        own = pairs.subset(names.indices.to_numpy() == codes.get(name, -1))
        counts = dict.fromkeys(sold, 0) | own.counts_by_period()
        thick = {key for key, count in counts.items() if count >= plan.definition.min_observations}
        base = plan.choose_base(name, {period: counts[period] for period in thick})
        segments.append(_Segment(name, counts, thick, base, own.linked_to(base or 0)))
    if plan.definition.estimator == "huber":
        tamed = {one.name: Tamed(one.name, one.pairs, one.base) for one in segments if one.base}
        tame(rows, plan.index_key, list(tamed.values()))
        for one in (one for one in segments if one.base):
            one.pairs = tamed[one.name].pairs
            one.note = tamed[one.name].note
    return segments


def _series(plan: Plan[RepeatSales], own: _Segment, index_note: str | None) -> Series:
    """A thin period's pairs stay in, and link the others."""
    definition, segment, counts, thick, base = (
        plan.definition,
        own.name,
        own.counts,
        own.thick,
        own.base,
    )
    estimates = {period: plan.thin(period, counts[period], "pair") for period in sorted(counts)}
    if base is None:
        return Series(plan.index_key, segment, None, list(estimates.values()))

    estimator = Estimator(own.pairs, base, is_robust=definition.is_robust)
    fit = {
        "bmn": estimator.bmn,
        "case_shiller": estimator.case_shiller,
        "arithmetic": estimator.arithmetic,
    }[definition.formula]()
    positions = {period: position for position, period in enumerate(estimator.periods.tolist())}
    for period in thick - positions.keys():
        note = f"No chain of pairs links it to the base, {plan.label(base)}."
        estimates[period] = Estimate(period, counts[period], note=note)
    valued = {period: positions[period] for period in sorted(thick & positions.keys())}
    for period, position in valued.items():
        freedom, error = estimator.degrees_of_freedom, 0.0 if period == base else None
        if fit.covariance is not None:
            error = sqrt(max(fit.covariance[position, position], 0))
        if definition.is_robust:
            # A robust error rests mostly on the pairs that touch the two periods.
            ends = [(1 / counts[end], max(counts[end] - 1, 1)) for end in (period, base)]
            freedom = min(freedom, welch(ends) or freedom)
        value = 100 * exp(fit.log_index[position])
        estimates[period] = Estimate(
            period, counts[period], value, standard_error=error, degrees_of_freedom=freedom
        )
    notes, covariance = [index_note, fit.note, own.note], None
    if fit.covariance is None:
        notes.append("The pairs are too few for a standard error.")
    else:
        covariance = fit.covariance[np.ix_(list(valued.values()), list(valued.values()))]
    series_note = " ".join(filter(None, notes)) or None
    series = Series(
        plan.index_key, segment, base, list(estimates.values()), series_note, covariance
    )
    if not (definition.cluster_by and fit.clusters):
        return series
    (effects, rest), places = fit.clusters, list(valued.values())
    return with_clusters(
        series, definition.cluster_by, effects[places], rest[np.ix_(places, places)]
    )
