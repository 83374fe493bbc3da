"""A median index for the review: its period's prices are taken again from the records."""

from collections import defaultdict
from math import fsum, log

import numpy as np

from property_indices.engine.arrays import Floats, Integers, combined
from property_indices.engine.review.groupwise import quantiles, totals
from property_indices.engine.review.records import Records, Tables, looked_up
from property_indices.engine.review.refit import Estimate, Logs, Method
from property_indices.engine.tables import tuples
from property_indices.methods.median.definition import Median


class Refit(Method[Median]):
    is_linear = False

    def __init__(
        self, definition: Median, tables: Tables, records: Records, names: list[str]
    ) -> None:
        super().__init__(definition, tables, records, names)
        own = f"index_key = {{key}} and segment {'!=' if definition.aggregate else '='} 'all'"
        strata = tables.query(f"select * from {{int_median_strata}} where {own}")
        keys = looked_up(records["cell_key"], strata, "cell_key", "stratum_key")
        records["stratum"] = keys.to_numpy().astype(np.int64)
        # By series, period and stratum: the price, and whether it is of that period alone.
        self._prices: dict[str, dict[int, dict[int, tuple[float, bool]]]] = defaultdict(dict)
        levels = tables.query(f"""
            select segment, period_no, stratum_key, price, first_period_no = period_no as is_own
            from {{int_median_levels}} where {own} and price is not null
        """)
        for name, period, stratum, price, is_own in tuples(levels, *levels.column_names):
            self._prices[name].setdefault(period, {})[stratum] = price, is_own

    def residuals(self, period: int, records: Records) -> tuple[Floats, Floats]:
        """In a Dutot ratio, a stratum weighs as its level does. A thin one has none."""
        groups = combined(records["period_no"], records["stratum"])
        firsts = np.unique(groups, return_index=True)[1]
        keys = zip(
            *(records[name][firsts] for name in ("series", "period_no", "stratum")), strict=True
        )
        levels = [
            self._prices[self.names[at]].get(no, {}).get(key, [0.0])[0] for at, no, key in keys
        ]
        counts = np.maximum(totals(records["is_used"] * 1.0, groups), 1)
        return np.log(records["x1"]), np.array(levels)[groups] / counts

    def units(self, records: Records) -> Integers:
        strata: Integers = records["stratum"]
        return strata

    def pulls(self, residuals: Floats, groups: Integers) -> Floats:
        """A price moves a median by its side of it, and by how far apart the middle prices are."""
        if self.definition.statistic == "mean":
            ratios = np.exp(residuals)
            counts = np.maximum(totals(~np.isnan(ratios) * 1.0, groups), 1)
            means = np.maximum(totals(np.nan_to_num(ratios), groups) / counts, 1e-300)
            pulls: Floats = np.log(means) + ratios / means - 1
        else:
            low, middle, high = quantiles(residuals, groups, [0.3, 0.5, 0.7])[:, groups]
            # Of those on one side, the farthest comes first.
            sides = np.sign(residuals - middle) + 1e-6 * (residuals - middle)
            pulls = middle + sides * (high - low) / 0.8
        return pulls / self.definition.window

    def estimate(self, series: int, period: int, base: int, others: list[int]) -> Estimate:
        prices, window = dict(self._prices[self.names[series]]), self.definition.window
        published = prices.get(period, {})
        moved = {no for no in prices if period <= no < period + window}

        def levels(no: int) -> dict[int, float]:
            found = {}
            for key, (price, _) in prices[no].items():
                earlier = (prices.get(one, {}).get(key) for one in range(no - window + 1, no))
                averaged = [price, *(one[0] for one in earlier if one and one[1])]
                found[key] = fsum(averaged) / len(averaged)
            return found

        def logs(records: Records) -> Logs:
            found = {key: self._price(records, key, period) for key in published}
            prices[period] = {key: one for key, one in found.items() if one}
            then, logs = levels(base), {}
            for no in prices if base in moved else moved:
                if now := {key: level for key, level in levels(no).items() if key in then}:
                    logs[no] = log(fsum(now.values()) / fsum(then[key] for key in now))
            return logs

        return logs

    def _price(self, records: Records, stratum: int, period: int) -> tuple[float, bool] | None:
        """As `int_median_pools` and `int_median_prices` have it."""
        definition, every = self.definition, self.records
        is_own = records["stratum"] == stratum
        values, count = records["x1"][is_own], records["weight"][is_own].sum()
        for back in range(definition.max_window if "widen" in definition.when_thin else 1):
            if back:
                is_own = (every["stratum"] == stratum) & (every["period_no"] == period - back)
                is_own &= every["is_used"]
                values = np.append(values, every["x1"][is_own])
                count += every["weight"][is_own].sum()
            if count >= definition.min_observations:
                is_mean = definition.statistic == "mean"
                return float(values.mean() if is_mean else np.median(values)), not back
        return None
