"""The strata of an aggregate: their yearly weights, and their series with the gaps filled.

A filled value depends on the weights, which depend on the filled values of the year before, so
this goes period by period. SQL then takes the weighted means.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.common.periods import MONTHS
from property_indices.definitions.common import AggregableDefinition
from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.series import Plan
from property_indices.engine.tables import ByIndex, tuples

_FILLED = pa.schema(
    [
        ("index_key", pa.int32()),
        ("stratum", pa.string()),
        ("period_no", pa.int32()),
        ("is_own", pa.bool_()),
        *((name, pa.float64()) for name in ("value", "link_value", "weight", "next_weight")),
    ]
)


@dataclass(frozen=True)
class Grid:
    """The periods and strata of one index. Its arrays have a row for each period."""

    periods: range
    per_year: int
    # With the columns `stratum` and `value_keys`, in order of the former.
    strata: pa.Table

    @classmethod
    def of(cls, plan: Plan[Any], strata: pa.Table, valued: pa.Table) -> "Grid":
        first, last = pc.min_max(valued["period_no"]).as_py().values()
        per_year = 12 // MONTHS[plan.definition.frequency]
        return cls(range(first, last + 1), per_year, strata.sort_by("stratum"))

    def places(self, rows: pa.Table) -> Integers:
        found: Integers = pc.index_in(rows["stratum"], self.strata["stratum"]).to_numpy()
        return found

    def spread(self, rows: pa.Table, column: str) -> Floats:
        """NaN where there is no row, or a null."""
        values = np.full((len(self.periods), self.strata.num_rows), np.nan)
        times = rows["period_no"].to_numpy() - self.periods.start
        values[times, self.places(rows)] = rows[column].cast(pa.float64()).to_numpy()
        return values

    def starts_year(self, time: int) -> bool:
        return time == 0 or self.periods[time] % self.per_year == 0

    def donor_groups(self, donors: Flags, gaps: Flags) -> Iterator[tuple[Integers, Flags]]:
        """From the narrowest groups to the widest: each stratum's, and the gaps that follow it."""
        for groups in self._groupings:
            served = gaps & (np.bincount(groups, donors) > 0)[groups]
            if served.any():
                yield groups, served
                gaps = gaps & ~served

    @cached_property
    def _groupings(self) -> list[Integers]:
        keys = self.strata["value_keys"].to_pylist()
        groupings = []
        for size in reversed(range(len(keys[0]))):
            codes: dict[tuple[str, ...], int] = {}
            groupings.append(
                np.array([codes.setdefault(tuple(k[:size]), len(codes)) for k in keys])
            )
        return groupings


def fill_all(
    plans: list[Plan[AggregableDefinition]], strata: ByIndex, valued: ByIndex, weights: ByIndex
) -> pa.Table:
    """One row per stratum and period, from its first value to the index's last."""
    tables = [_FILLED.empty_table()]
    for plan in plans:
        if plan.definition.aggregate and (own := valued(plan.index_key)).num_rows:
            grid = Grid.of(plan, strata(plan.index_key), own)
            columns = fill(grid, grid.spread(own, "index_value"), weights(plan.index_key))
            times, places = np.nonzero(~np.isnan(columns["value"]))
            keys = {
                "index_key": np.full(len(times), plan.index_key),
                "stratum": grid.strata["stratum"].take(places),
                "period_no": times + grid.periods.start,
            }
            found = {name: values[times, places] for name, values in columns.items()}
            tables.append(pa.table(keys | found, _FILLED))
    return pa.concat_tables(tables)


def fill(grid: Grid, own: Floats, given: pa.Table) -> dict[str, Any]:
    filled = own.copy()
    links, weights, next_weights = np.zeros((3, *own.shape))
    link, weight = filled[0], np.zeros(own.shape[1])
    for time in range(len(own)):
        before = filled[max(time - 1, 0)]
        if grid.starts_year(time):
            fresh = _weights(grid, own, time, before, given)
            # After a year with no values at all, the last weights stay, moved by prices.
            weight = fresh if fresh.any() else np.nan_to_num(weight * before / link)
            link = before
            if time:
                next_weights[time - 1] = weight
        links[time], weights[time] = link, weight
        gaps = np.isnan(own[time]) & ~np.isnan(before)
        donors = ~np.isnan(own[time]) & (weight > 0)
        now, then = (np.where(donors, weight * one / link, 0) for one in (own[time], before))
        filled[time, gaps] = before[gaps]
        for groups, served in grid.donor_groups(donors, gaps):
            taken = groups[served]
            filled[time, served] *= (
                np.bincount(groups, now)[taken] / np.bincount(groups, then)[taken]
            )
    return {
        "is_own": ~np.isnan(own),
        "value": filled,
        "link_value": links,
        "weight": weights,
        "next_weight": next_weights,
    }


def _weights(grid: Grid, own: Floats, time: int, link: Floats, given: pa.Table) -> Floats:
    """Those of the year that starts at `time`. A stratum with no weight has 0."""
    year = grid.periods[time] // grid.per_year
    # The year whose sales and prices give the weights.
    earlier = year - 1 if time else year
    in_earlier = own[np.array(grid.periods) // grid.per_year == earlier]
    counts = (~np.isnan(in_earlier)).sum(axis=0)
    update = link * counts / np.where(counts, np.nansum(in_earlier, axis=0), np.nan)

    offered = set(tuples(given.group_by(["source", "year"]).aggregate([]), "source", "year"))
    listed = sorted(one for source, one in offered if source == "table")
    if ("released", year) in offered:
        source, chosen = "released", year
    elif listed:
        source, chosen = "table", max((one for one in listed if one <= year), default=listed[0])
    else:
        source, chosen = "sales", earlier
    rows = given.filter((pc.field("source") == source) & (pc.field("year") == chosen))
    rows = rows.filter(pc.field("stratum").is_valid())
    places, weights = grid.places(rows), np.zeros(len(link))
    factors = np.where(rows["is_price_updated"].to_numpy(), update[places], 1)
    weights[places] = np.nan_to_num(rows["weight"].to_numpy() * factors)
    return np.where(np.isnan(link), 0, weights)
