"""Read each index with its series."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from property_indices.definitions.common import Definition
from property_indices.definitions.registry import methods
from property_indices.report import wording
from property_indices.report.build import Build

Row = dict[str, Any]

_COLUMNS = (
    *("period", "index_value", "level", "ci_low", "ci_high", "observations", "status"),
    *("is_provisional", "note", "change_pct", "change_year_pct"),
    *("index_value_sa", "index_value_real"),
)


@dataclass(frozen=True)
class Series:
    # Its row of `index_series`, and its place among the series of its index.
    about: Row
    position: int
    label: str
    # Its columns of `index_values`, in order of period.
    columns: dict[str, list[Any]]

    def row(self, place: int) -> Row:
        return {name: values[place] for name, values in self.columns.items()}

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

    @property
    def previous(self) -> Row | None:
        """The value before the latest, which may lie across a gap."""
        return next(islice(self._valued(), 1, None), None)

    @property
    def change_across_gap(self) -> float | None:
        """The percentage change since `previous`, where the period before has no value."""
        latest, previous = self.latest, self.previous
        if latest and previous and previous["index_value"] and latest["change_pct"] is None:
            return float(100 * (latest["index_value"] / previous["index_value"] - 1))
        return None

    @property
    def latest_complete(self) -> Row | None:
        return next((row for row in self._valued() if not row["is_provisional"]), None)

    @property
    def is_community(self) -> bool:
        """Split by community, and by nothing narrower than where that lies."""
        splits = self.about["segment"].count("|") + 1
        places = sum(self.about[name] is not None for name in ("region", "city", "community"))
        return self.about["community"] is not None and splits == places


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
        """The page has its own label for synthetic data."""
        return str(self.about["note"] or "").removeprefix("Synthetic data.").strip()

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
    lists = ", ".join(f"list({name} order by period_start) as {name}" for name in _COLUMNS)
    query = f"select index_id, segment, {lists} from {{index_values}} group by index_id, segment"
    columns = {(row.pop("index_id"), row.pop("segment")): row for row in build.rows(query)}
    described = build.rows("""
        select * from {index_series}
        order by index_id, segment != 'all', contains(segment, '|'), lower(segment), segment
    """)
    indices = []
    for index_id, rows in by_index(described).items():
        series = [
            Series(
                row,
                position,
                row["name"].removeprefix(f"{rows[0]['name']}: ") if position else "All",
                columns.get((index_id, row["segment"]), {name: [] for name in _COLUMNS}),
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
