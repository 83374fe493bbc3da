"""Shade the places of each index on a map."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from property_indices.common.periods import MONTHS
from property_indices.common.text import sql_caseless
from property_indices.report import formats, wording
from property_indices.report.build import Build
from property_indices.report.indices import Grouping, Index, Row, Series, by_index
from property_indices.report.outlines import Outline, dots, draw_outlines, frame

_BLUES = ("#cfe0ee", "#9dc0dc", "#689bc4", "#3a72a3", "#17466f")
_RED_TO_BLUE = ("#b5483a", "#e5a99c", "#e3dcc6", "#8fb6d6", "#24598a")
_CHANGE_BREAKS = (-10.0, -2.0, 2.0, 10.0)
_NO_FIGURE, _WITHHELD = "no recent figure", "withheld"
_GREYS = {_NO_FIGURE: "#eef0f2", _WITHHELD: "#a4abb4"}

_PLACES = """
    select index_id, segment, other_names, outline, is_zone, latitude, longitude
    from {index_places} inner join {index_series} using (index_id, segment) order by all
"""
# Where two cities have a community of one name, its outline could be either's.
_USED = f"""
    with used as (
        select
            index_id, counts.record_count, market_key, community,
            if(min(city) over namesakes < max(city) over namesakes, city, null) as city
        from {{int_observation_counts}} as counts
        inner join {{int_indices_published}} using (index_key)
        inner join {{int_profiles_cleansed}} using (profile_key)
        where counts.exclusion is null and community is not null
        window namesakes as (partition by index_id, market_key, community)
    )
    select index_id, concat_ws(', ', city, community) as name, record_count, outline
    from (
        select * exclude (record_count), cast(sum(record_count) as bigint) as record_count
        from used group by all
    ) as counts
    left join {{int_communities}} as communities
        on counts.market_key = communities.market_key and city is null
        and {sql_caseless("community")} = community_key
    order by record_count desc, name, counts.market_key
"""
# Every outline is drawn in grey, behind those that have a figure.
_LAND = "select distinct outline from {int_communities} order by all"
_PUBLIC_LAND = "select distinct outline from {community_outlines} order by all"


@dataclass(frozen=True)
class Area:
    outline: Outline | None
    name: str
    # Its figure, or why it has none.
    value: float | str
    caption: str
    other_names: str | None = None
    is_doubtful: bool = False


@dataclass(frozen=True)
class Map:
    title: str
    view_box: str
    beyond_frame: int
    # The places that have a figure, but no outline to show it in.
    unmapped: list[Area]
    # Each area with its colour, and each colour with its meaning.
    areas: list[tuple[Area, str]]
    legend: list[tuple[str, str]]


@dataclass(frozen=True)
class Atlas:
    land: list[Outline]
    outlines: list[Outline]
    # By index and the columns of a grouping. With no columns, it is the map of the records used.
    maps: dict[tuple[str, tuple[str, ...]], list[Map]]
    # By index: the records that it uses in each community.
    used: dict[str, list[Row]]


def read_atlas(build: Build, indices: list[Index]) -> Atlas:
    land = build.rows(_PUBLIC_LAND if build.is_public else _LAND)
    places = build.rows(_PLACES)
    for zones in by_index([row for row in places if row["is_zone"]]).values():
        _add_dots([row for row in zones if row["latitude"] is not None])
    used = [] if build.is_public else build.rows(_USED)
    rows = [*land, *places, *used]
    for row, outline in zip(rows, draw_outlines([row["outline"] for row in rows]), strict=True):
        row["outline"] = outline
    placed = {(row["index_id"], row["segment"]): row for row in places}
    counted = by_index(used)
    maps: dict[tuple[str, tuple[str, ...]], list[Map]] = {}
    for index in indices:
        groupings = [one for one in index.groupings if one.is_of_places]
        maps |= {(index.id, one.columns): _maps(index, one, placed) for one in groupings}
        if any("community" in one.columns or one.is_of_zones for one in groupings):
            counted.pop(index.id, None)
        counts = [
            Area(row["outline"], row["name"], row["record_count"], f"{row['record_count']:,}")
            for row in counted.get(index.id, [])
        ]
        maps[index.id, ()] = _map("Records used, all periods", counts, formats.number)
    backdrop = [row["outline"] for row in land] if any(maps.values()) else []
    shaded = (area.outline for some in maps.values() for one in some for area, _ in one.areas)
    outlines = [one for one in dict.fromkeys(shaded) if one]
    return Atlas(backdrop, outlines, maps, counted)


def _add_dots(zones: list[Row]) -> None:
    """A zone that has a centre but no outline is drawn as a dot."""
    if all(row["outline"] for row in zones):
        return
    for row, dot in zip(
        zones, dots([(row["longitude"], row["latitude"]) for row in zones]), strict=True
    ):
        row["outline"] = row["outline"] or dot


def _maps(index: Index, grouping: Grouping, places: dict[tuple[str, str], Row]) -> list[Map]:
    """Bases differ, so index values are not mapped, but for zones that share the headline's."""
    found = [places.get((index.id, one.about["segment"]), {}) for one in grouping.series]
    if not any(place.get("outline") for place in found):
        return []
    # A figure from before the last twelve months would mislead.
    earlier = [period for period in index.periods if period <= index.lead_period]
    recent = earlier[-12 // MONTHS[index.about["frequency"]] :]
    rows = {row["series"].position: row for row in grouping.rows if row["period"] in recent}
    is_all_modelled = all(row["status"] == "modelled" for row in rows.values())

    def areas(column: str, write: Callable[[float], str]) -> list[Area]:
        made = []
        for series, place in zip(grouping.series, found, strict=True):
            row, is_doubtful = rows.get(series.position), False
            if row is None or row[column] is None:
                value = caption = _blank(series, row, column, recent)
            else:
                value, caption = row[column], f"{write(row[column])} ({_marks(row, column)})"
                is_thin = row["status"] != "ok" and not is_all_modelled
                is_doubtful = is_thin or row["quality"] == "poor" or row["period"] != recent[-1]
            outline, names = place.get("outline"), place.get("other_names")
            made.append(Area(outline, series.label, value, caption, names, is_doubtful))
        return made

    when = formats.period(index.lead_period)
    levels = areas("level", formats.significant)
    changes = areas("change_year_pct", formats.change)
    if grouping.is_of_zones:
        # Zones differ by too little for the fixed classes of a change.
        base, whole = index.about["base_period"], areas("index_value", _since_base)
        is_shared = all(one.about["base_period"] == base for one in grouping.series)
        whole = [
            one if isinstance(one.value, str) else replace(one, value=one.value - 100)
            for one in whole * is_shared
        ]
        return [
            *_map(f"Change in the year to {when}", changes, formats.change),
            *_map(f"Change from {formats.period(base)} to {when}", whole, formats.change),
        ]
    return [
        *_map(f"Level in {when}, {index.about['unit']}", levels, formats.significant),
        *_map(f"Change in the year to {when}", changes, formats.change, is_change=True),
    ]


def _since_base(index_value: float) -> str:
    return formats.change(index_value - 100)


def _marks(row: Row, column: str) -> str:
    marks = (
        formats.period(row["period"]),
        wording.STATUSES[row["status"]],
        row["is_provisional"] and "provisional",
        row["quality"] == "poor" and "poor quality",
        column == "change_year_pct"
        and row["change_year_is_noise"]
        and "within its margin of error",
    )
    return ", ".join(mark for mark in marks if mark)


def _blank(series: Series, row: Row | None, column: str, recent: list[str]) -> str:
    """A figure is withheld with the value that it needs, and a level may be so by itself."""
    if row and column == "level":
        return _WITHHELD if series.is_rounded else _NO_FIGURE
    needed = [series.period_before(row["period"], "year")] if row else recent
    is_withheld = any((series.row_of(period) or {}).get("is_withheld") for period in needed)
    return _WITHHELD if is_withheld else _NO_FIGURE


def _map(
    title: str, every: list[Area], write: Callable[[float], str], *, is_change: bool = False
) -> list[Map]:
    """None, if there is nothing to show."""
    drawn = [area for area in every if area.outline]
    values = sorted(area.value for area in drawn if not isinstance(area.value, str))
    if not values:
        return []
    breaks = list(_CHANGE_BREAKS) if is_change else _fifths(values)
    colours = _RED_TO_BLUE if is_change else _BLUES[-len(breaks) - 1 :]
    edges = [write(edge).replace(".0%", "%") for edge in breaks]
    if edges:
        between = (f"{low} to under {high}" for low, high in pairwise(edges))
        labels = [f"under {edges[0]}", *between, f"{edges[-1]} or more"]
    else:
        labels = [" to ".join(dict.fromkeys(map(write, (values[0], values[-1]))))]
    legend = list(zip(colours, labels, strict=True))
    legend += [(_GREYS[_WITHHELD], _WITHHELD)] * any(area.value == _WITHHELD for area in drawn)

    def colour(value: float | str) -> str:
        return _GREYS[value] if isinstance(value, str) else colours[bisect_right(breaks, value)]

    framed = [area.outline for area in drawn if area.outline and area.value != _NO_FIGURE]
    made = Map(
        title,
        *frame(framed),
        unmapped=[area for area in every if not area.outline and area.value != _NO_FIGURE],
        areas=[(area, colour(area.value)) for area in drawn],
        legend=[*legend, (_GREYS[_NO_FIGURE], _NO_FIGURE)],
    )
    return [made]


def _fifths(ordered: list[float]) -> list[float]:
    """Round numbers that cut the values into up to five groups of about equal size."""
    cuts = {float(f"{ordered[len(ordered) * fifth // 5]:.2g}") for fifth in range(1, 5)}
    return sorted(cut for cut in cuts if ordered[0] < cut <= ordered[-1])
