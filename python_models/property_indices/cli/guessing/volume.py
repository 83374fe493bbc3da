"""The span of dates that holds the market, and how many records a period of it has."""

import numpy as np
import pandas as pd

from property_indices.common.periods import MONTHS, Frequency

ENOUGH = 30


def periods(dates: pd.Series, frequency: Frequency) -> pd.Series:
    months: pd.Series = dates.dt.year * 12 + dates.dt.month - 1
    return months // MONTHS[frequency]


def in_span(dates: pd.Series) -> pd.Series:
    """From the middle records, the span reaches out for as long as the quarters pay their way."""
    quarters = periods(dates, "quarterly")
    usual = quarters.map(quarters.value_counts()).median()
    surplus = np.bincount(quarters) - min(usual / 10, max(30, usual / 100))
    first, last = np.quantile(quarters, [0.15, 0.85], method="nearest")
    first -= surplus[first::-1].cumsum().argmax()
    return quarters.between(first, last + surplus[last:].cumsum().argmax())


def lean_count(dates: pd.Series, frequency: Frequency) -> int:
    """The records in a lean period: four in five have more. The ends may be part periods."""
    numbers = periods(dates[in_span(dates)], frequency)
    counts = np.bincount(numbers - numbers.min())
    return int(np.quantile(counts[1:-1] if len(counts) > 3 else counts, 0.2, method="lower"))


def finest(dates: pd.Series, scale: float = 1, monthly: float = 1000) -> Frequency:
    """The shortest period with enough records, where each date stands for `scale` of them."""
    needed: dict[Frequency, float] = {
        "monthly": monthly,
        "quarterly": ENOUGH,
        "half_yearly": ENOUGH,
    }
    return next((one for one in needed if lean_count(dates, one) * scale >= needed[one]), "annual")
