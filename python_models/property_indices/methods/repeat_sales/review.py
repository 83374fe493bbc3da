"""A repeat-sales index for the review: the pairs that touch its period are made again."""

import numpy as np
import pyarrow.compute as pc

from property_indices.engine.arrays import Flags, Floats, Integers, combined
from property_indices.engine.review.groupwise import moments
from property_indices.engine.review.records import Records, Tables, positions, subset
from property_indices.engine.review.refit import Estimate, Logs, Method, with_huber
from property_indices.methods.repeat_sales.definition import RepeatSales
from property_indices.methods.repeat_sales.formulas import Estimator
from property_indices.methods.repeat_sales.pairs import LOG_RATIO, Pairs, unpacked


class Refit(Method[RepeatSales]):
    source = f"""
        with sales as not materialized (
            select * from {{int_repeat_sales_pairs}} where index_key = {{key}}
        )
        select
            own.*, coalesce(sales.ends_pair, false) as ends_pair,
            coalesce(sales.previous_record_key, -1) as previous_record_key,
            coalesce(sales.previous_cell_key, own.cell_key) as previous_cell_key,
            coalesce(sales.previous_period_no, 0) as previous_period_no,
            coalesce(sales.previous_price, 1) as previous_price,
            resales.record_key is not null as starts_pair,
            coalesce(resales.cell_key, own.cell_key) as next_cell_key,
            coalesce(resales.period_no, 0) as next_period_no,
            coalesce(resales.price, 1) as next_price
        from ({Method.source}) as own
        left join sales on own.record_key = sales.record_key
        left join sales as resales
            on own.record_key = resales.previous_record_key and resales.ends_pair
    """

    def __init__(
        self, definition: RepeatSales, tables: Tables, records: Records, names: list[str]
    ) -> None:
        super().__init__(definition, tables, records, names)
        cells = tables.of("int_cell_series", "cell_key, segment")
        cells = cells.filter(pc.field("segment").isin(names))
        for side, flag in (("previous", "ends_pair"), ("next", "starts_pair")):
            # A pair counts in a stratum only if both of its sales are in it.
            own = cells["segment"].take(pc.index_in(records[f"{side}_cell_key"], cells["cell_key"]))
            records[flag] = records[flag] & (own.to_numpy() == np.array(names)[records["series"]])
        order = ("segment", "first_period_no", "second_period_no", "cluster_key")
        sums = tables.of("int_repeat_sales_sums").filter(pc.field("segment").isin(names))
        sums = sums.sort_by([(name, "ascending") for name in order])
        self._pairs, self._segments = Pairs.of(sums), sums["segment"].to_numpy()

    def _own(self, series: int) -> Pairs:
        ends = (self._segments.searchsorted(self.names[series], end) for end in ("left", "right"))
        return self._pairs.subset(slice(*ends))

    def residuals(self, period: int, records: Records) -> tuple[Floats, Floats]:
        """A sale's price, against its property's last and next prices moved along the index."""
        sums, counts = np.zeros((2, len(records["price"])))
        for series in np.unique(records["series"]).tolist():
            if not len((pairs := self._own(series)).counts):
                continue
            counted = pairs.counts_by_period()
            busiest = max(counted, key=lambda no: counted[no])
            estimator = Estimator(pairs.linked_to(busiest), busiest, is_robust=False)
            levels = np.full(pairs.second.max() + 1, np.nan)
            levels[estimator.periods] = estimator.bmn().log_index
            for side, flag in (("previous", "ends_pair"), ("next", "starts_pair")):
                at = np.flatnonzero(records[flag] & (records["series"] == series))
                sums[at] += np.log(records["price"][at] / records[f"{side}_price"][at])
                sums[at] += levels[records[f"{side}_period_no"][at]]
                counts[at] += 1
        sizes = records["price"] if self.definition.formula == "arithmetic" else 1
        return sums / np.where(counts > 0, counts, np.nan), counts * sizes

    def estimate(self, series: int, period: int, base: int, others: list[int]) -> Estimate:
        definition, pairs, every = self.definition, self._own(series), self.records
        rest = pairs.subset((pairs.first != period) & (pairs.second != period))
        sales = subset(every, (every["period_no"] == period) & (every["series"] == series))
        homes = _homes(sales)

        def logs(records: Records) -> Logs:
            is_kept = np.isin(sales["record_key"], records["record_key"])
            first, second, values = _paired(sales, homes, is_kept, period)
            codes = combined(first, second)
            firsts = np.unique(codes, return_index=True)[1]

            def fit(weights: Floats) -> tuple[Logs, Floats]:
                counts, means, packed = moments(values, codes, weights * sales["weight"][0])
                clusters = np.zeros(len(firsts), np.uint64)
                new = first[firsts], second[firsts], clusters, counts, means, unpacked(packed)
                whole = Pairs(*map(np.concatenate, zip(vars(rest).values(), new, strict=True)))
                if not len((linked := whole.linked_to(base)).counts):
                    return {}, weights
                estimator = Estimator(linked, base, is_robust=False)
                index = getattr(estimator, definition.formula)().log_index
                found = dict(zip(estimator.periods.tolist(), index.tolist(), strict=True))
                levels = np.full(whole.second.max() + 1, np.nan)
                levels[estimator.periods] = index
                touching = ((first == period) | (second == period)).sum() * sales["weight"][0]
                if touching < definition.min_observations:
                    found.pop(period, None)
                return found, values[:, LOG_RATIO] - levels[second] + levels[first]

            if definition.estimator == "huber":
                return with_huber(fit, len(codes), period)
            return fit(np.ones(len(codes)))[0]

        return logs


def _homes(sales: Records) -> tuple[Integers, Integers]:
    """For each of a period's sales: its property's first in the period, and its place after it."""
    before = positions(sales["previous_record_key"], sales["record_key"])
    firsts, places = np.arange(len(before)), np.zeros(len(before), np.int64)
    while (goes_on := before[firsts] >= 0).any():
        firsts, places = np.where(goes_on, before[firsts], firsts), places + goes_on
    return firsts, places


def _paired(
    sales: Records, homes: tuple[Integers, Integers], is_kept: Flags, period: int
) -> tuple[Integers, Integers, Floats]:
    """Each pair's periods and variables. Where a sale is gone, those on either side of it pair."""
    firsts, places = homes
    order = np.lexsort((places, firsts))
    # For each property, at its first sale: its first and last that are kept, and its last of all.
    early, late, last = np.full((3, len(order)), -1)
    kept = order[is_kept[order]]
    early[firsts[kept[::-1]]], late[firsts[kept]], last[firsts[order]] = kept[::-1], kept, order
    ends, starts = sales["ends_pair"] & (last >= 0), sales["starts_pair"][last] & (last >= 0)
    now = np.full(len(order), period)
    before = sales["previous_period_no"], sales["previous_price"]
    after = sales["next_period_no"][last], sales["next_price"][last]
    kinds = [
        (ends & (early >= 0), *before, now, sales["price"][early]),
        (starts & (late >= 0), now, sales["price"][late], *after),
        (ends & starts & (early < 0), *before, *after),
    ]
    first, old, second, new = (
        np.concatenate([one[at][one[0]] for one in kinds]) for at in range(1, 5)
    )
    return first, second, np.column_stack([np.log(new / old), old, new])
