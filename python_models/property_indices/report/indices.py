"""Read each index with its series."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from property_indices.common.periods import MONTHS, parse_period, period_start
from property_indices.common.segments import segment_parts
from property_indices.definitions.common import Definition
from property_indices.definitions.registry import methods
from property_indices.report import wording
from property_indices.report.build import Build
from property_indices.report.columns import plain
from property_indices.report.values import NO_COLUMNS, Columns, read_columns

Row = dict[str, Any]

_NORMAL_95 = 1.959963984540054
# How the methods that have cells of their own name them.
_CELLS = (("city", "category"), ("region", "city", "category"))


@dataclass(frozen=True)
class Series:
    # Its row of `index_series`, and its place among the series of its index.
    about: Row
    position: int
    label: str
    # Its value in each column that it is split by.
    parts: dict[str, str]
    # Its columns of `index_values`, in order of period.
    columns: Columns

    def row(self, place: int) -> Row:
        """A period's row, with the margins of error of its changes, in percentage points."""
        row = self.columns.row(place)
        for name in ("change", "change_year"):
            percent, margin = row[f"{name}_pct"], _margin(row, f"{name}_standard_error")
            is_known = percent is not None and percent > -100 and margin is not None
            row[f"{name}_is_noise"] = is_known and abs(math.log1p(percent / 100)) < (margin or 0)
            row[f"{name}_margin"] = (100 + percent) * (margin or 0) if is_known else None
        return row

    def row_of(self, period: str) -> Row | None:
        periods = self.columns["period"]
        return self.row(periods.index(period)) if period in periods else None

    def as_of_period(self, period: str | None) -> Row | None:
        """Its value in a period; else its last before that; else, the latest."""
        earlier = (row for row in self._valued() if period and row["period"] <= period)
        return next(earlier, self.latest)

    def last_rows(self, count: int) -> list[Row]:
        """The latest periods, newest first."""
        places = range(len(self.columns["period"]))
        return [self.row(place) for place in places[::-1][:count]]

    def _valued(self) -> Iterator[Row]:
        """The periods that have a value, newest first."""
        values = self.columns["index_value"]
        places = reversed(range(len(values)))
        return (self.row(place) for place in places if values[place] is not None)

    @cached_property
    def latest(self) -> Row | None:
        return next(self._valued(), None)

    @cached_property
    def latest_complete(self) -> Row | None:
        return next((row for row in self._valued() if not row["is_provisional"]), None)

    @property
    def lead(self) -> Row | None:
        """The value to quote: that of the latest complete period, if there is one."""
        return self.latest_complete or self.latest

    @property
    def running(self) -> Row | None:
        """A later, provisional value."""
        latest, lead = self.latest, self.lead
        return latest if latest and lead and latest["period"] > lead["period"] else None

    def across_gap(self, row: Row) -> Row | None:
        """The last value before a row's, and the change since, if the period before has none."""
        before = next((one for one in self._valued() if one["period"] < row["period"]), None)
        if before and before["index_value"] and row["change_pct"] is None:
            change = 100 * (row["index_value"] / before["index_value"] - 1)
            return before | {"change_since": change}
        return None

    def poor_comparisons(self, row: Row) -> list[Row]:
        """The periods of poor quality that a row's changes are measured against."""
        place = self.columns["period"].index(row["period"])
        steps = {
            1: row["change_pct"],
            12 // MONTHS[self.about["frequency"]]: row["change_year_pct"],
        }
        places = [place - step for step, change in steps.items() if change is not None]
        rows = [self.row(at) for at in places if at >= 0]
        if gap := self.across_gap(row):
            rows.insert(0, gap)
        return [one for one in rows if one["quality"] == "poor"]

    @property
    def seasonal_note(self) -> str | None:
        """Why its seasonally adjusted values are absent, or the same as the others."""
        pairs = zip(self.columns["index_value_sa"], self.columns["index_value"], strict=True)
        moved = [not math.isclose(one, other) for one, other in pairs if one and other]
        if not moved:
            return "too short to adjust for seasons"
        return None if any(moved) else "no seasonal pattern was found, so it is unchanged"

    @property
    def note(self) -> str:
        """The page has its own label for synthetic data."""
        return str(self.about["note"] or "").removeprefix("Synthetic data.").strip()

    @property
    def is_community(self) -> bool:
        """Split by community, and by nothing narrower than where that lies."""
        return "community" in self.parts and self.parts.keys() <= {"region", "city", "community"}


def _margin(row: Row, error: str) -> float | None:
    """Half of a 95% interval, in logs, with the quantile of the value's own interval."""
    if row[error] is None:
        return None
    quantile = _NORMAL_95
    if row["standard_error"] and row["ci_high"] and row["index_value"]:
        quantile = math.log(row["ci_high"] / row["index_value"]) / row["standard_error"]
    return float(max(quantile, _NORMAL_95) * row[error])


@dataclass(frozen=True)
class Index:
    id: str
    # The headline comes first.
    series: list[Series]

    @property
    def headline(self) -> Series:
        return self.series[0]

    @property
    def about(self) -> Row:
        return self.headline.about

    @property
    def method(self) -> type[Definition]:
        return methods()[self.about["method"]]

    @cached_property
    def definition(self) -> Row:
        return dict(json.loads(self.about["definition"]))

    @cached_property
    def periods(self) -> list[str]:
        """Every period of any of its series. The labels of one frequency sort by date."""
        return sorted({period for series in self.series for period in series.columns["period"]})

    @property
    def note(self) -> str:
        return self.headline.note

    @cached_property
    def lead_period(self) -> str:
        """The period in which the segments are compared."""
        leads = [series.lead for series in self.series if series.lead]
        return str(
            max(row["period"] for row in leads[: 1 if self.headline.lead else None])
            if leads
            else ""
        )

    def days_of(self, period: str) -> tuple[date, date]:
        """A period's first and last day."""
        frequency, number = parse_period(period) or ("annual", 0)
        return period_start(number, frequency), period_start(number + 1, frequency) - timedelta(1)

    @cached_property
    def _parsed(self) -> Definition:
        return self.method.model_validate(self.definition)

    @property
    def in_force(self) -> Row:
        """The definition, with the rules that apply where it is silent."""
        conditions = self._parsed.conditions.items()
        where = {name: one.model_dump(mode="json", by_alias=True) for name, one in conditions}
        return self.definition | {"where": where}

    @property
    def strata(self) -> list[str]:
        return self._parsed.strata_columns

    @property
    def summary(self) -> str:
        """What a lay reader is told of how it is computed."""
        if not self.strata:
            return self._parsed.description
        columns = " and ".join(map(plain, self.strata))
        return (
            f"It is a weighted mean of strata by {columns}, with new weights each year. Each "
            f"stratum has an index of its own. {self._parsed.description}"
        )

    @property
    def explains_mix(self) -> bool:
        return self.method.explains_mix and not self.strata

    def name_of(self, segment: str) -> str:
        """`city=Lagos|category=office` as `Lagos, office`. It may be a stratum, or a cell."""
        parts = segment_parts(segment, [*self.definition["by"], self.strata, *_CELLS]) or {}
        names = (value or f"no {plain(name)}" for name, value in parts.items())
        return ", ".join(names) or ("All" if segment == "all" else segment)

    @property
    def period_noun(self) -> str:
        return wording.PERIODS[self.about["frequency"]]

    @property
    def counted(self) -> str:
        """What `observations` counts. Listings and valuations are not deals."""
        evidence = self.definition.get("where", {}).get("evidence", {"in": ["closed"]})["in"]
        has_opinions = not evidence or bool({"listing", "valuation", "off_market"} & set(evidence))
        return self.method.counted or ("records" if has_opinions else "deals")

    @property
    def communities(self) -> list[Series]:
        return [series for series in self.series if series.is_community]

    @property
    def other_segments(self) -> list[Series]:
        return [series for series in self.series[1:] if not series.is_community]

    def has(self, column: str) -> bool:
        """Whether any series has a figure in a column of `index_values`."""
        return any(value is not None for series in self.series for value in series.columns[column])


def read_indices(build: Build) -> list[Index]:
    """Those that have a value come first."""
    columns = read_columns(build)
    described = build.rows(
        "select * from {index_series} order by index_id, lower(segment), segment"
    )
    indices = []
    for index_id, rows in by_index(described).items():
        groupings = json.loads(rows[0]["definition"])["by"]
        parts = {row["segment"]: segment_parts(row["segment"], groupings) or {} for row in rows}
        rows.sort(key=lambda row: (row["segment"] != "all", len(parts[row["segment"]])))
        series = [
            Series(
                row,
                position,
                row["name"].removeprefix(f"{rows[0]['name']}: ") if position else "All",
                parts[row["segment"]],
                columns.get((index_id, row["segment"]), NO_COLUMNS),
            )
            for position, row in enumerate(rows)
        ]
        indices.append(Index(index_id, series))
    return sorted(indices, key=lambda index: index.headline.latest is None)


def by_index(rows: list[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row["index_id"], []).append(row)
    return groups
