"""Time zones: their names, the local date of an instant, and local midnights stored as UTC."""

import re
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo, available_timezones

from duckdb import DuckDBPyConnection

from property_indices.common.errors import did_you_mean
from property_indices.reading.model import Ambiguity

UTC_NAMES = frozenset({"utc", "etc/utc", "gmt", "etc/gmt", "z", "+00:00", "-00:00"})
_CLOCK = r"([0-9]{1,2}):([0-9]{2})(?::[0-9]{2}(?:[.,][0-9]+)?)? *([ap]m)? *"
# A time with its distance from UTC. Valid in Python and in DuckDB.
ZONED = rf"(?i){_CLOCK}(?:(?:utc|gmt)? *([-+])([0-9]{{1,2}}):?([0-9]{{2}})?\b|z\b|utc|gmt)"
# For DuckDB: its first group is a time in UTC.
IN_UTC = (
    r"(?i)([0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?) *"
    r"(?:z|utc|gmt|(?:utc|gmt)?[-+]00(?::?00)?)(?: [0-9]{4}| \(.*)? *$"
)
_HOUR = 60
_DAY = 24 * _HOUR

Minutes = Counter[int | None]


def zone_named(given: str) -> str:
    """The zone's own spelling. Raises ValueError, as a validator of a key does."""
    zones = {zone.lower(): zone for zone in available_timezones()}
    if given.lower() not in zones:
        hint = did_you_mean(given, zones, cutoff=0.6)
        raise ValueError(
            f"'{given}' is no time zone. Name a region and a city, such as Asia/Dubai"
            + (f". {hint}" if hint else "")
        )
    return zones[given.lower()]


def local_date(day: date, simple: str, zone: str) -> date:
    """The date in a zone of the time in a text, where `day` is the date that the text shows."""
    found = re.search(ZONED, simple)
    if not found:
        return day
    hour, minute, half, sign, hours, minutes = found.groups()
    hour = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    ahead = timedelta(hours=int(hours or 0), minutes=int(minutes or 0)) * (-1 if sign == "-" else 1)
    utc = datetime(day.year, day.month, day.day, tzinfo=UTC) - ahead
    return (utc + timedelta(hours=hour, minutes=int(minute))).astimezone(ZoneInfo(zone)).date()


def count_minutes(cursor: DuckDBPyConnection, times: str) -> Minutes:
    """How many of the query's `utc_time` fall on each quarter of an hour, and how many don't."""
    counts = cursor.execute(
        "select case when epoch(utc_time) % 900 = 0 then (epoch(utc_time) / 60)::int end, "
        f"count(*) from ({times}) where utc_time is not null group by all"
    )
    return Counter(dict(counts.fetchall()))


def refuse_local_midnights(counts: Minutes, name: str, header: str) -> None:
    """Stops if the times are nearly always midnight east of Greenwich.

    The UTC date of each is then the day before, and a month's first deals fall in the month before.
    """
    # Noon is the usual stand-in for an unknown time, as well as New Zealand's midnight in winter.
    for minute in range(11 * _HOUR, _DAY, 15):
        summer, winter = counts.get(minute, 0), counts.get((minute + _HOUR) % _DAY, 0)
        is_usual = summer + winter >= max(3, 0.8 * sum(counts.values()))
        if is_usual and summer > winter / 50 and minute != 12 * _HOUR:
            raise Ambiguity(
                f"{name}: the times in column '{header}' look like local midnights stored in UTC "
                f"({minute // _HOUR}:{minute % _HOUR:02}), so each date would be a day early. Say "
                "where the deals were made, in the entry for it under `sources:` in indices.yml: "
                f'`{{files: "{name}", time_zone: Asia/Dubai}}`, for example. To keep the dates as '
                "they are, give `time_zone: UTC`.",
                "time_zone",
                ("UTC", "REGION/CITY"),
            )
