"""Read each index with its series."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from heapq import nlargest
from typing import Any

from property_indices.common.periods import MONTHS, parse_period, period_label
from property_indices.common.segments import segment_parts
from property_indices.definitions.common import Definition
from property_indices.definitions.registry import methods
from property_indices.report import formats, wording
from property_indices.report.build import Build
from property_indices.report.columns import plain, split_by
from property_indices.report.values import NO_COLUMNS, Columns, read_columns

Row = dict[str, Any]

_NORMAL_95 = 1.959963984540054
# How the methods that have cells of their own name them.
_CELLS = (("city", "category"), ("region", "city", "category"))
_SPANS = {"change": "period", "change_year": "year"}
# Of more zones than this, those with most records are in the table and the charts.
_MOST_LISTED = 500
_PLACES = {"region", "city", "community"}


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
    # Its figures are those of `public/`.
    is_rounded: bool

    def row(self, place: int) -> Row:
        """A period's row, with the 95% intervals of its changes, and whether they hold zero."""
        row = self.columns.row(place)
        for name in ("change", "change_year"):
            percent, error = row[f"{name}_pct"], row[f"{name}_standard_error"]
            row[f"{name}_interval"], row[f"{name}_is_noise"] = None, False
            if percent is not None and percent > -100 and error is not None:
                margin = _margin(row, error)
                ends = [(100 + percent) * math.exp(side * margin) - 100 for side in (-1, 1)]
                row[f"{name}_interval"] = ends
                # Rounding must not turn a change within its margin into one beyond it.
                widest = _margin(row, error, 0.00005) if self.is_rounded else margin
                row[f"{name}_is_noise"] = abs(math.log1p(percent / 100)) < widest
        return row

    def period_before(self, period: str, span: str = "period") -> str:
        frequency, number = parse_period(period) or ("annual", 0)
        return period_label(number - (12 // MONTHS[frequency] if span == "year" else 1), frequency)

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

    def poor_comparisons(self, row: Row, names: Iterable[str] = _SPANS) -> list[Row]:
        """The periods of poor quality that a row's changes are measured against."""
        spans = [_SPANS[name] for name in names if row[f"{name}_pct"] is not None]
        periods = dict.fromkeys(self.period_before(row["period"], span) for span in spans)
        return [one for one in map(self.row_of, periods) if one and one["quality"] == "poor"]

    @property
    def seasonal_note(self) -> str | None:
        """Why its seasonally adjusted values are absent, or the same as the others."""
        pairs = zip(self.columns["index_value_sa"], self.columns["index_value"], strict=True)
        moved = [not math.isclose(one, other) for one, other in pairs if one and other]
        if not moved:
            return "too short to adjust for seasons"
        return None if any(moved) else "no seasonal pattern was found, so it is unchanged"

    @property
    def is_zone(self) -> bool:
        return bool(self.about["is_zone"])

    @property
    def note(self) -> str:
        """The page has its own label for synthetic data."""
        return str(self.about["note"] or "").removeprefix("Synthetic data.").strip()


def _margin(row: Row, error: float, rounding: float = 0) -> float:
    """Half of a 95% interval, in logs, with the quantile of the value's own interval.

    With the most that `rounding` can have moved an error or a change, it is the widest possible.
    """
    quantile = _NORMAL_95
    if row["standard_error"] and row["ci_high"] and row["index_value"]:
        high, value = row["ci_high"] + 100 * rounding, row["index_value"] - 100 * rounding
        quantile = math.log(high / value) / (row["standard_error"] - rounding)
    return float(max(quantile, _NORMAL_95) * (error + rounding) + rounding)


@dataclass(frozen=True)
class Grouping:
    """The segments that split an index by the same columns."""

    columns: tuple[str, ...]
    series: list[Series]
    # In which they are compared.
    period: str

    @property
    def title(self) -> str:
        return split_by(self.columns) or "segment"

    @property
    def is_of_places(self) -> bool:
        return self.is_of_zones or (bool(self.columns) and _PLACES.issuperset(self.columns))

    @property
    def is_of_zones(self) -> bool:
        return self.series[0].is_zone

    @property
    def listed(self) -> "Grouping":
        """Not cached: a grouping that held itself would keep every value in memory."""
        return self._largest if self.is_of_zones and len(self.series) > _MOST_LISTED else self

    @cached_property
    def _largest(self) -> "Grouping":
        largest = nlargest(_MOST_LISTED, self.series, lambda one: sum(one.columns["observations"]))
        return replace(self, series=sorted(largest, key=lambda one: one.position))

    def has(self, column: str) -> bool:
        return any(row[column] is not None for row in self.rows)

    @cached_property
    def rows(self) -> list[Row]:
        """A row of each series that has a value: first those of the period, then the newest."""
        found = ((one, one.as_of_period(self.period)) for one in self.series)
        rows = [row | {"series": series} for series, row in found if row]
        return sorted(
            rows, key=lambda row: (row["period"] == self.period, row["period"]), reverse=True
        )


@dataclass(frozen=True)
class Index:
    id: str
    # The headline comes first.
    series: list[Series]
    labels: dict[tuple[str, str], str]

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
        columns = split_by(self.strata)
        return (
            f"It is a weighted mean of strata by {columns}, with new weights each year. Each "
            f"stratum has an index of its own. {self._parsed.description}"
        )

    @property
    def explains_mix(self) -> bool:
        return self.method.explains_mix and not self.strata

    def total_of(self, contributions: list[Row]) -> float:
        """In logs. Many small parts, each rounded, can fall well short of the index's change."""
        row = self.headline.row_of(contributions[0]["period"])
        is_index = self.headline.is_rounded and not self.explains_mix
        before = row and self.headline.row_of(self.headline.period_before(row["period"]))
        if (
            is_index
            and row
            and row["change_pct"] is not None
            and before
            and before["status"] == "ok"
        ):
            return math.log1p(row["change_pct"] / 100)
        return float(sum(part["log_change"] for part in contributions))

    def name_of(self, segment: str) -> str:
        """`city=Lagos|category=office` as `Lagos, office`. It may be a stratum, or a cell."""
        if segment in self._labels_of_segments:
            return self._labels_of_segments[segment]
        parts = segment_parts(segment, [*self.definition["by"], self.strata, *_CELLS]) or {}
        names = (self.labels.get(part, part[1]) or f"no {plain(part[0])}" for part in parts.items())
        return ", ".join(names) or segment

    @cached_property
    def _labels_of_segments(self) -> dict[str, str]:
        return {series.about["segment"]: series.label for series in self.series}

    def in_words(self, text: str | None) -> str | None:
        """A note or an announcement with its periods and days in words. Names stay as they are."""
        return text and formats.in_words(text, self._dated_names)

    @cached_property
    def _dated_names(self) -> list[str]:
        names = (series.about["name"] for series in self.series)
        return sorted((name for name in names if formats.DATED.search(name)), key=len, reverse=True)

    @property
    def period_noun(self) -> str:
        return wording.PERIODS[self.about["frequency"]]

    @property
    def counted(self) -> str:
        """What `observations` counts. Listings and valuations are not deals."""
        evidence = self.definition.get("where", {}).get("evidence", {"in": ["closed"]})["in"]
        has_opinions = not evidence or bool({"listing", "valuation", "off_market"} & set(evidence))
        return self.method.counted or ("records" if has_opinions else "deals")

    @cached_property
    def is_of_rents(self) -> bool:
        deals = self.definition.get("where", {}).get("deal", {}).get("in", [])
        return deals == ["rent"] or self.definition.get("measure") == "rent"

    @property
    def subject(self) -> str:
        """What rises and falls."""
        if self.method.input == "appraisals":
            return "The index"
        return (
            "Rents" if self.is_of_rents else "Values" if self.method.input == "panel" else "Prices"
        )

    @property
    def dealings(self) -> str:
        """What `sales_volumes` counts."""
        return "records" if self.counted == "records" else "leases" if self.is_of_rents else "sales"

    @cached_property
    def groupings(self) -> list[Grouping]:
        """In the order of `by`, but that single columns come before combinations."""
        found: dict[tuple[str, ...], list[Series]] = {
            tuple(one): [] for one in self.definition["by"]
        }
        for series in self.series[1:]:
            found.setdefault(tuple(series.parts), []).append(series)
        groupings = [Grouping(*item, self.lead_period) for item in found.items() if item[1]]
        return sorted(groupings, key=lambda one: len(one.columns))

    @property
    def listed(self) -> list[Series]:
        """Those that the page has in full, the headline first."""
        kept = {one.position for grouping in self.groupings for one in grouping.listed.series}
        return [one for one in self.series if not one.is_zone or one.position in kept]

    def has(self, column: str) -> bool:
        """Whether any series has a figure in a column of `index_values`."""
        return any(series.columns.has(column) for series in self.series)


def read_indices(build: Build) -> list[Index]:
    """Those that have a value come first."""
    columns = read_columns(build)
    described = build.rows(
        "select * from {index_series} order by index_id, lower(segment), segment"
    )
    indices = []
    for index_id, rows in by_index(described).items():
        groupings = json.loads(rows[0]["definition"])["by"]
        parts = {row["segment"]: _parts(row, groupings) for row in rows}
        rows.sort(key=lambda row: (row["segment"] != "all", len(parts[row["segment"]])))
        uses = Counter(row["label"] for row in rows)
        series = []
        for position, row in enumerate(rows):
            own, label = parts[row["segment"]], row["label"]
            # A city may be named like its region.
            if uses[label] > 1 and own:
                label += f" ({split_by(own)})"
            values = columns.get((index_id, row["segment"]), NO_COLUMNS)
            series.append(Series(row, position, label, own, values, build.is_rounded))
        indices.append(Index(index_id, series, build.labels))
    return sorted(indices, key=lambda index: index.headline.latest is None)


def _parts(row: Row, groupings: list[list[str]]) -> dict[str, str]:
    own = [[row["segment"].partition("=")[0]]] if row["is_zone"] else groupings
    return segment_parts(row["segment"], own) or {}


def by_index(rows: list[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row["index_id"], []).append(row)
    return groups
