"""Time zones: their names, and telling local midnights that were stored as UTC."""

from zoneinfo import available_timezones

from duckdb import DuckDBPyConnection

from property_indices.common.errors import InputError, suggest

UTC_NAMES = frozenset({"utc", "etc/utc", "gmt", "etc/gmt", "z", "+00:00", "-00:00"})
_HOUR = 60
_DAY = 24 * _HOUR


def zone_named(given: str) -> str:
    """The zone's own spelling. Raises ValueError, as a validator of a key does."""
    zones = {zone.lower(): zone for zone in available_timezones()}
    if given.lower() not in zones:
        hint = suggest(given, zones, cutoff=0.6)
        raise ValueError(
            f"'{given}' is no time zone. Name a region and a city, such as Asia/Dubai"
            + (f". {hint}" if hint.startswith("Did you") else "")
        )
    return zones[given.lower()]


def refuse_local_midnights(cursor: DuckDBPyConnection, times: str, name: str, header: str) -> None:
    """Stops if the query's `utc_time` is nearly always midnight east of Greenwich.

    The UTC date of each is then the day before, and a month's first deals fall in the month before.
    """
    counts: dict[int | None, int] = dict(
        cursor.execute(
            "select case when epoch(utc_time) % 900 = 0 then (epoch(utc_time) / 60)::int end, "
            f"count(*) from ({times}) where utc_time is not null group by all"
        ).fetchall()
    )
    # Noon is the usual stand-in for an unknown time, as well as New Zealand's midnight in winter.
    for minute in range(11 * _HOUR, _DAY, 15):
        summer, winter = counts.get(minute, 0), counts.get((minute + _HOUR) % _DAY, 0)
        is_usual = summer + winter >= max(3, 0.8 * sum(counts.values()))
        if is_usual and summer > winter / 50 and minute != 12 * _HOUR:
            raise InputError(
                f"{name}: the times in column '{header}' look like local midnights stored in UTC "
                f"({minute // _HOUR}:{minute % _HOUR:02}), so each date would be a day early. Say "
                "where the deals were made, in the entry for it under `sources:` in indices.yml: "
                f'`{{files: "{name}", time_zone: Asia/Dubai}}`, for example. To keep the dates as '
                "they are, give `time_zone: UTC`."
            )
