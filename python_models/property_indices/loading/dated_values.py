"""A series that users give as dates and values, and its means over an index's periods."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise
from math import fsum, gcd
from typing import Any

from property_indices.common.errors import InputError
from property_indices.common.periods import MONTHS, days_of, period_of
from property_indices.definitions.common import Definition


def by_day(rows: list[dict[str, Any]]) -> dict[date, float]:
    """From rows of a look-up. A period stands for its first day."""
    values: dict[date, float] = {}
    for row in rows:
        place = f"{row['file']}, line {row['line']}"
        day, _ = days_of(row["date"])
        if row["value"] is None:
            continue
        if row["value"] <= 0:
            raise InputError(
                f"{place}: value is {row['value']:g}. Give the level of prices, not its change."
            )
        if values.setdefault(day, row["value"]) != row["value"]:
            raise InputError(f"{place}: an earlier row has another value for {day}. Keep one.")
    return values


def period_means(values: dict[date, float], definition: Definition, name: str) -> dict[int, float]:
    """For the periods that the values wholly cover. `name` is the series' in a message."""
    months = {period_of(day, "monthly") for day in values}
    spacing = gcd(*(month - min(months) for month in months))
    step = max(length for length in MONTHS.values() if spacing % length == 0)
    wanted = MONTHS[definition.frequency]
    if wanted % step:
        raise InputError(
            f"{name} has a value every {step} months, and index '{definition.id}' is "
            f"{definition.frequency}. Give it a value in each of the index's periods."
        )
    if len(months) < len(values):
        # Daily or weekly values: a month that they start or end within is not covered.
        gap = max(later - earlier for earlier, later in pairwise(sorted(values)))
        gap = min(gap, timedelta(days=31))
        before, after = (
            period_of(min(values) - gap, "monthly"),
            period_of(max(values) + gap, "monthly"),
        )
        months -= {before, after}
    groups: dict[int, list[float]] = defaultdict(list)
    for day, value in values.items():
        groups[period_of(day, definition.frequency)].append(value)
    return {
        period: fsum(group) / len(group)
        for period, group in groups.items()
        if len(months.intersection(range(period * wanted, (period + 1) * wanted))) == wanted // step
    }
