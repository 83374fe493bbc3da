"""The errors of every published series, be it a method's own or an aggregate."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.common.periods import MONTHS
from property_indices.definitions.common import Definition
from property_indices.engine.local.series import Zones
from property_indices.engine.precision import (
    ERRORS_SCHEMA,
    Base,
    Valued,
    each_valued,
    errors_table,
    series_errors,
)
from property_indices.engine.series import Plan
from property_indices.engine.strata import Grid
from property_indices.engine.tables import ByIndex


def measure_errors(
    plans: list[Plan[Definition]],
    bases: ByIndex,
    estimates: ByIndex,
    zones: ByIndex,
    strata: ByIndex,
    filled: ByIndex,
    members: ByIndex,
) -> pa.Table:
    """One row per published series and period that has a value of its own."""
    tables = [ERRORS_SCHEMA.empty_table()]
    for plan in plans:
        key, per_year = plan.index_key, 12 // MONTHS[plan.definition.frequency]
        based = {row["segment"]: row for row in bases(key).to_pylist()}
        if not (based and plan.definition.has_sampling_error):
            continue
        rows, found = estimates(key), []
        with threadpool_limits(1):
            if not plan.definition.strata_columns:
                found = [
                    (one.name, series_errors(one, based[one.name], per_year))
                    for one in _with_zones(plan, each_valued(rows), zones, based)
                    if one.name in based
                ]
            elif (per_record := _record_variance(rows)) is not None:
                from property_indices.engine.aggregate_errors import aggregate_errors

                values = filled(key)
                grid, own = Grid.of(plan, strata(key), values), each_valued(rows)
                found = list(aggregate_errors(grid, values, own, members(key), based, per_record))
        tables.append(errors_table(key, found))
    return pa.concat_tables(tables)


def _with_zones(
    plan: Plan[Definition], series: Iterable[Valued], zones: ByIndex, bases: Mapping[str, Base]
) -> Iterator[Valued]:
    """The zones are modelled again, since all their covariances would not fit in memory."""
    for one in series:
        yield one
        is_headline = plan.definition.zones and one.name == "all"
        if is_headline and (found := Zones.of(plan, zones(plan.index_key), one.periods)):
            yield from found.errors(one, bases)


def _record_variance(rows: pa.Table) -> float | None:
    """Typical of the values that have an error, half of which is taken to be their base's."""
    errors, counts = rows["standard_error"].to_numpy(), rows["observations"].to_numpy()
    is_known = ~np.isnan(errors) & (
        rows["period_no"].to_numpy() != rows["base_period_no"].to_numpy()
    )
    return float(np.median((errors**2 * counts)[is_known])) / 2 if is_known.any() else None
