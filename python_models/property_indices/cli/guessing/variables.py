"""The columns that could describe a home, and the signs in the rows that one would mislead."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from property_indices.cli.guessing import names
from property_indices.cli.guessing.deals import NUMBER, TEXT
from property_indices.cli.guessing.fitting import Terms, fit, logs

_ROLES = ("category", "community", "city", "region")
# More values than this make a measure, and not a count or a grade.
_FEW = 30
_MOST_LEVELS = 200


class Candidate:
    """Its name sets the proof that it needs: less for a feature, and more for an id or money."""

    def __init__(self, name: str, rows: pd.DataFrame, ages: Collection[str]) -> None:
        self.name, values = name, rows.get(NUMBER + name, rows.get(TEXT + name, rows.price))
        self.levels = values.nunique()
        is_named_place = name in names.PLACE and name not in names.NOT_THE_PROPERTY
        self.is_number = NUMBER + name in rows and (self.levels > 2 or name in ages)
        if self.is_number and is_named_place and name not in names.SIZE:
            self.is_number = bool((values % 1 > 0).any())
        is_feature = name in names.FEATURE or name in ages
        is_priced = name in names.MONEY | names.PER or name in names.NOT_THE_PRICE
        self.is_money = self.is_number and is_priced and (name in names.PER or not is_feature)
        is_other = name in names.NO_FEATURE and not (is_feature or is_named_place)
        self.is_doubted = self.is_money or is_other or name in names.NOT_THE_PROPERTY
        self.is_trusted = not self.is_doubted and (is_feature or name in _ROLES)
        is_place = is_named_place or (self.levels > _MOST_LEVELS and name != "category")
        self.is_place = is_place and not (self.is_number or self.is_doubted)
        # A number that needs no test against the market.
        self.is_plain = self.is_trusted and (self.levels <= _FEW or name in ages)
        self.values: pd.Series = (
            _tamed(values) if self.is_number else values.astype("str")
        ).rename(name)
        # The terms that it could be, the likeliest first. A number may be a code.
        self.forms, filled = [self.values], values.dropna()
        if self.is_number and (filled > 0).mean() > 0.98:
            is_log = name in names.SIZE or self.is_money
            self.forms = [*self.forms[is_log:], logs(self.values)]
        is_few = self.levels <= min(_MOST_LEVELS, len(filled) / 10)
        if self.is_number and is_few and not self.is_trusted and (filled % 1 == 0).all():
            self.forms.append(self.values.astype("str"))

    def fault(self, rows: pd.DataFrame) -> str | None:
        """What rules it out before any regression."""
        counts, blank = self.values.value_counts(dropna=self.is_number), self.values.isna().mean()
        if counts.iloc[1:].sum() < 5:
            return "it has one value in nearly every record"
        if self.is_number and blank > 0.7:
            return "most records lack it"
        is_shared = self.is_place and counts[counts >= 3].sum() > len(rows) / 4
        if not (self.is_number or is_shared) and len(counts) > min(_MOST_LEVELS, len(rows) / 5):
            return "it has too many values for these records"
        levels = self.values if self.is_number else self.values.fillna("")
        if self.is_number and len(counts) > _FEW:
            levels = self.values.rank(pct=True) * 12 // 1
        is_common = levels.map(levels.value_counts()) >= max(10, len(rows) / 2000)
        table = rows.period.groupby(levels[is_common]).value_counts().unstack(fill_value=0)
        # The second singular value is the most that any function of it tells of the period.
        ties = np.linalg.svdvals(table / np.sqrt(np.outer(table.sum(axis=1), table.sum())))
        if len(ties) > 1 and ties[1] > 0.93 and is_common.sum() > levels.count() / 2:
            return "it changes with the date"
        if len(counts) <= _FEW and self.name not in _ROLES:
            low, high = (np.sort(rows.price.groupby(levels).quantile(at)) for at in (0.02, 0.98))
            if pd.Series(low[1:] / high[:-1]).between(0.999, 1.15).all():
                return "its values are bands of the price"
        return None

    def follows_market(self, rows: pd.DataFrame, like: Terms, lacks_size: bool) -> str | None:
        """Whether a number comes from the price. `like` has the terms that make homes alike.

        Such a number rises with the price between periods as much as it does within one. A
        feature does less, since the market moves the price and leaves the home as it is.
        """
        own = logs(self.values) if self.values.median() > 0 else self.values
        rows = rows[own[rows.index].notna()]
        price, number = fit(rows, like), fit(rows.assign(y=own), like)
        spread, noise = price.counts @ price.path**2 + 1e-9, (price.residuals**2).sum() + 1e-9
        between = price.counts @ (price.path * number.path) / spread
        within = (price.residuals * number.residuals).sum() / noise
        error = (number.residuals - within * price.residuals).std() / spread**0.5
        # A yield, or a ratio to the price, falls as the market rises.
        between, within, own = (-between, -within, -own) if between < 0 else (between, within, own)
        is_tied = within**2 * noise > 0.4 * (number.residuals**2).sum()
        # A value that a home keeps when it sells again is no fee or yearly assessment.
        steps = rows[["y"]].assign(own=own).groupby(rows.property_id.fillna("")).diff()
        steps = steps[rows.property_id.notna() & (steps.y.abs() > 0.02)]
        is_fixed = len(steps) >= 30 and abs((steps.own / steps.y).median()) < 0.15
        # A size that grows over time looks like a fee, but a fee is also higher in dear places.
        worth = fit(rows.assign(y=like["Like"]), {}).residuals
        excess = own[rows.index] - 0.7 * within * rows.y
        is_size = lacks_size and excess @ worth < -3 * excess.std() * (worth @ worth + 1e-6) ** 0.5
        is_moving = spread > 3 * len(price.path) * noise / len(rows)
        can_tell = not is_size and (is_moving or (is_tied and not lacks_size))
        is_rising = can_tell and (within > 0 if is_tied else between > 0.5 and not is_fixed)
        if is_rising and between > max(3 * error, 0.95 * within - 3 * error):
            return "it rises and falls with the market among like homes"
        if self.is_money and not is_fixed and between + 2 * error > 0.25 * within:
            return "it is money, and may move with the market"
        return None


def _tamed(values: pd.Series) -> pd.Series:
    """A slip such as an age of 9999 is the screen's to leave out, and must not decide anything."""
    values = values.astype(float)
    scale, reach = (logs(values), 2) if values.min() > 0 else (values, 20)
    low, high = scale.quantile([0.05, 0.95])
    is_near = scale.between(low - reach * (high - low), high + reach * (high - low))
    return values.where(is_near) if high > low else values
