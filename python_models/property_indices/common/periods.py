"""Calendar periods. A period is an integer: whole periods since the start of year 0.

The macros in `macros/periods.sql` are these functions in SQL.
"""

import re
from datetime import date, timedelta
from typing import Literal

Frequency = Literal["monthly", "quarterly", "half_yearly", "annual"]

MONTHS: dict[Frequency, int] = {"monthly": 1, "quarterly": 3, "half_yearly": 6, "annual": 12}

_FORMS: tuple[tuple[Frequency, str], ...] = (
    ("annual", r"(?P<year>\d{4})"),
    ("monthly", r"(?P<year>\d{4})[-/ ]?m?(?P<part>0[1-9]|1[0-2])"),
    ("monthly", r"(?P<year>\d{4})[-/m](?P<part>[1-9])"),
    ("quarterly", r"(?P<year>\d{4})[-/ ]?q(?P<part>[1-4])"),
    ("quarterly", r"q(?P<part>[1-4])[-/ ]?(?P<year>\d{4})"),
    ("half_yearly", r"(?P<year>\d{4})[-/ ]?[sh](?P<part>[12])"),
    ("half_yearly", r"[sh](?P<part>[12])[-/ ]?(?P<year>\d{4})"),
)


def parse_period(text: str) -> tuple[Frequency, int] | None:
    """The frequency and number of a period such as `2016-Q1`, or None if it is not one."""
    for frequency, form in _FORMS:
        if match := re.fullmatch(form, text.strip().lower()):
            part = int(match.groupdict().get("part", 1))
            return frequency, int(match["year"]) * 12 // MONTHS[frequency] + part - 1
    return None


def period_of(day: date, frequency: Frequency) -> int:
    return (day.year * 12 + day.month - 1) // MONTHS[frequency]


def period_start(period: int, frequency: Frequency) -> date:
    year, month = divmod(period * MONTHS[frequency], 12)
    return date(year, month + 1, 1)


def period_label(period: int, frequency: Frequency) -> str:
    year, part = divmod(period, 12 // MONTHS[frequency])
    return {
        "monthly": f"{year}-{part + 1:02}",
        "quarterly": f"{year}-Q{part + 1}",
        "half_yearly": f"{year}-S{part + 1}",
        "annual": f"{year}",
    }[frequency]


def days_of(text: str) -> tuple[date, date]:
    """The first and last day of a period, or of an ISO date. Raises ValueError if it is neither."""
    if not (parsed := parse_period(text)):
        return date.fromisoformat(text), date.fromisoformat(text)
    frequency, period = parsed
    return period_start(period, frequency), period_start(period + 1, frequency) - timedelta(days=1)
