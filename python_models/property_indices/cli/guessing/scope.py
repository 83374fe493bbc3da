"""The rows that an index will rest on, and the `where` that keeps out the others."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from property_indices.cli.guessing.deals import TEXT
from property_indices.cli.guessing.fitting import logs
from property_indices.cli.guessing.volume import finest, in_span, lean_count, periods
from property_indices.common.periods import MONTHS, Frequency
from property_indices.common.text import sql_name

_PLOT = "built_after_sale"


class Scope:
    """`rows` gains `y`, the log price, and `period`. Each stands for `scale` records."""

    def __init__(self, rows: pd.DataFrame, where: dict[str, Any], scale: int) -> None:
        self.rows, self.where, self.scale = rows.assign(y=logs(rows.price)), where, scale
        self.notes: list[str] = []
        self.derive: dict[str, str] = {}
        if others := list(rows.currency.value_counts().index[1:]):
            why = "Check: an index has one currency, and these are not the commonest."
            self._keep(~rows.currency.isin(others), "currency", {"not": sorted(others)}, why)
        floor = 10 ** int(np.floor(np.log10(self.rows.price.quantile(0.75) / 30)))
        # So many would pass for a part of the market, and the screen would let some through.
        if (self.rows.price < floor).mean() > 0.1:
            self._keep(
                self.rows.price >= floor, "price", {"min": floor}, "Many prices are nominal."
            )
        self.first_day, rows = self.rows.date.min(), self.rows[in_span(self.rows.date)]
        # The build's screen will take absurd prices and blocks, so they decide nothing here.
        is_sane = (rows.y - rows.y.groupby(rows.date.dt.year).transform("median")).abs() < 3.4
        same = ["date", "price", *rows.columns.intersection([TEXT + "region"])]
        is_block = rows.groupby(same, dropna=False).y.transform("size") >= 10
        self.rows = rows[(is_sane | (not is_sane.any())) & ~(is_block & (is_block.mean() < 0.1))]
        self.frequency = self._frequency(self.rows)
        self.rows = self.rows.assign(period=periods(self.rows.date, self.frequency))

    def _keep(self, is_kept: pd.Series, column: str, condition: Any, why: str) -> None:
        self.rows, self.where[column] = self.rows[is_kept[self.rows.index]], condition
        self.notes.append(why)

    def _frequency(self, rows: pd.DataFrame) -> Frequency:
        """Months are noisy and seasonal, so they need many records in each region."""
        cells = [periods(rows.date, "monthly"), rows.get(TEXT + "region", rows.deal).fillna("")]
        is_thick = rows.y.groupby(cells).transform("size").quantile(0.1) * self.scale >= 100
        frequency = finest(rows.date, self.scale, monthly=1000 if is_thick else np.inf)
        # A short history gets shorter periods, so that there is a movement to see.
        for finer in reversed([one for one in MONTHS if MONTHS[one] < MONTHS[frequency]]):
            count = periods(rows.date, frequency).nunique()
            if count < 2 or (count < 4 and lean_count(rows.date, finer) >= 15):
                frequency = finer
        return frequency

    def leave_out_cheap(
        self, residuals: pd.Series, age: pd.Series, codes: Iterable[pd.Series]
    ) -> bool:
        """Plots that carry today's house, and codes for sales that are no market sales."""
        # These sales drag their period's mean down, and hardly its median.
        gaps = residuals - residuals.groupby(self.rows.period).transform("median")
        # A home that is sold off plan is built later too, but has a home's price.
        for years, own in ((0, gaps[age == 0]), (-1, gaps[age < 0])):
            if len(own) >= 5 and own.quantile(0.3) < gaps[age > 0].quantile(0.3) - 0.5:
                self.derive[_PLOT] = f"{sql_name(str(age.name))} <= {years}"
                why = "Check: sales from before the home was built have the prices of plots."
                self._keep(~(age <= years), _PLOT, {"not": True}, why)
                break
        for code in (one for one in codes if 1 < one.nunique(dropna=False) <= 10):
            groups = gaps[self.rows.index].groupby(code.fillna("")).agg(["size", "median", "std"])
            usual = groups.iloc[groups["size"].argmax()]
            is_cheap = groups["size"].between(10, 0.3 * len(gaps)) & (groups.index != "")
            is_cheap &= (groups["median"] < usual["median"] - 0.4) & (
                groups["std"] > 1.5 * usual["std"]
            )
            if cheap := list(groups.index[is_cheap]):
                why = f"Check: these values of {code.name} have low, erratic prices."
                self._keep(~code.isin(cheap), str(code.name), {"not": cheap}, why)
        return len(self.rows) < len(residuals)
