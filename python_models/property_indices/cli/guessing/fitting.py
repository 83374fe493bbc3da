"""A rough regression on a sample of the deals, to see what a column says about their prices."""

from collections.abc import Iterable
from dataclasses import dataclass

import duckdb
import numpy as np
from numpy.typing import NDArray

from property_indices.common.text import sql_name

Numbers = NDArray[np.float64]
Codes = NDArray[np.intp]

_SAMPLE_ROWS = 20_000
_SWEEPS = 8


@dataclass(frozen=True)
class Effect:
    # The share of the variation left by the controls that the column explains, beyond chance.
    gain: float
    is_clear: bool


class Fit:
    """The log price on the quarters, and on the controls that have been added."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, deals: str) -> None:
        self._connection = connection
        connection.execute(
            f"create or replace table fitted as from {deals} order by hash(file, line) "
            f"limit {_SAMPLE_ROWS}"
        )
        self.price = self.numbers("ln(price)")
        self._quarters = self._codes("date_trunc('quarter', date)")
        self._factors: list[Codes] = []
        self._numbers: list[Numbers] = []

    def numbers(self, sql: str) -> Numbers:
        """A blank takes the mean."""
        filled = f"coalesce({sql}, avg({sql}) over (), 0)"
        rows = self._connection.sql(f"select {filled} from fitted order by rowid").fetchall()
        return np.array([value for (value,) in rows], dtype=float)

    def _codes(self, sql: str) -> Codes:
        query = f"select dense_rank() over (order by {sql}) - 1 from fitted order by rowid"
        return np.array([code for (code,) in self._connection.sql(query).fetchall()], dtype=np.intp)

    def add_number(self, sql: str) -> None:
        self._numbers.append(self.numbers(sql))

    def add_label(self, name: str) -> None:
        self._factors.append(self._codes(sql_name(name)))

    def residual(
        self, values: Numbers, more: Iterable[Codes] = (), by_quarter: bool = True
    ) -> Numbers:
        factors = [*[self._quarters] * by_quarter, *self._factors, *more]
        columns = np.column_stack([values, *self._numbers])
        columns -= columns.mean(axis=0)
        for codes in factors * (_SWEEPS if factors[1:] else 1):
            columns -= np.column_stack([_means(column, codes) for column in columns.T])
        slopes = np.linalg.lstsq(columns[:, 1:], columns[:, 0])[0]
        return np.asarray(columns[:, 0] - columns[:, 1:] @ slopes)

    def effect_of_number(self, sql: str) -> Effect:
        share = _correlation(self.residual(self.price), self.residual(self.numbers(sql))) ** 2
        return self._effect(share, 1)

    def effect_of_label(self, name: str) -> Effect:
        codes = self._codes(sql_name(name))
        before, after = self.residual(self.price), self.residual(self.price, [codes])
        share = 1 - after.var() / before.var() if before.std() > 1e-6 else 0.0
        return self._effect(float(share), int(codes.max()))

    def _effect(self, share: float, terms: int) -> Effect:
        rows = len(self.price)
        gain = share - (1 - share) * terms / max(1, rows - terms)
        return Effect(gain, gain * rows > 5 * (2 * terms) ** 0.5)

    def follows_trend(self, sql: str) -> bool:
        """Whether it rises with the market as it does with one home's price. No feature does."""
        values = self.numbers(sql)
        price, own = self.residual(self.price), self.residual(values)
        trend, own_trend = (
            _means(self.residual(each, by_quarter=False), self._quarters)
            for each in (self.price, values)
        )
        by_chance = price.var() * (self._quarters.max() + 1) / len(price)
        if trend.var() <= max(3 * by_chance, 1e-9):
            return False
        if price.std() < 1e-6:
            # The controls leave nothing to explain but the trend itself.
            return _correlation(trend, own_trend) > 0.95 and _correlation(self.price, values) > 0.7
        within = float(price @ own / (price @ price))
        between = float(trend @ own_trend / (trend @ trend))
        chance = 3 / len(price) ** 0.5
        margin = chance * own.std() / trend.std()
        if abs(between) <= margin or abs(_correlation(price, own)) <= chance:
            return False
        # The two slopes of a share of the price are equal, but for chance.
        return bool(between / within > min(0.75, 1 - margin / abs(within)) and between * within > 0)

    def cheap_values(self, name: str) -> list[str]:
        """The rarer values of a label whose prices are far below the rest's, and erratic."""
        query = f"select coalesce({sql_name(name)}, '') from fitted order by rowid"
        labels = np.array([label for (label,) in self._connection.sql(query).fetchall()])
        residual = self.residual(self.price)
        values, counts = np.unique(labels, return_counts=True)
        usual = residual[labels == values[counts.argmax()]]
        found = []
        for value in values[(counts >= 10) & (counts < 0.3 * len(labels)) & (values != "")]:
            own = residual[labels == value]
            gap = np.median(own) - np.median(usual)
            if gap < -1 or (gap < -0.4 and own.std() > 1.5 * usual.std()):
                found.append(str(value))
        return found


def _means(values: Numbers, codes: Codes) -> Numbers:
    return np.asarray((np.bincount(codes, values) / np.maximum(np.bincount(codes), 1))[codes])


def _correlation(one: Numbers, other: Numbers) -> float:
    if min(one.std(), other.std()) < 1e-6:
        return 0.0
    return float(np.corrcoef(one, other)[0, 1])
