"""The review in words and shapes, for the private report and for `propindex explain`."""

from collections import defaultdict
from dataclasses import dataclass
from math import expm1, log1p
from statistics import median
from typing import Any

from property_indices.engine.review.usual import PERCENTILES
from property_indices.report.build import Build

Row = dict[str, Any]

_TYPICAL = {"price": "Median price", "area_sqm": "Median area, m²"}
_TITLES = {
    "period": "Prices against the fit, by period",
    "fitted price": "This period's prices against the fit, by fitted price",
    "place": "This period's prices against the fit, by place",
}
# Each end of an axis is the first of these changes that is beyond every line.
_RISES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 4, 9)
_FALLS = (-0.02, -0.05, -0.1, -0.2, -0.3, -0.5, -0.6, -0.75, -0.9, -0.95, -0.99)


@dataclass(frozen=True)
class Table:
    title: str
    # A name that starts with > is that of a figure.
    header: list[str]
    rows: list[list[str]]
    note: str = ""


@dataclass(frozen=True)
class Box:
    label: str
    # Each percentile's place on the axis, from 0 to 1.
    places: list[float]
    middle_half: str


@dataclass(frozen=True)
class Plot:
    title: str
    by: str
    ticks: list[tuple[float, str]]
    boxes: list[Box]


def read_reviews(build: Build) -> dict[str, list[Row]]:
    """Each index's, the latest first. The public report has none."""
    reviews = defaultdict(list)
    query = """
        select reviews.*, index_value
        from {int_reviews} as reviews inner join {index_values} using (index_id, period)
        where segment = 'all' order by index_id, period desc
    """
    for one in () if build.is_public else build.rows(query):
        reviews[one["index_id"]].append(one | {"tables": tables_of(one), "plots": plots_of(one)})
    return dict(reviews)


def tables_of(review: Row) -> list[Table]:
    tables = (_movers(review), _left_out(review), _volume_and_mix(review))
    return [table for table in tables if table.rows]


def _movers(review: Row) -> Table:
    rows = [
        [
            str(one["rank"]),
            one["kind"].replace("_", " "),
            one["label"],
            f"{one['records']:,}",
            "" if one["effect_pct"] is None else f"{one['effect_pct']:+.2f}%",
            "thin" if one["value_without"] is None else f"{one['value_without']:.2f}",
            "yes" if one["is_beyond_chance"] else "no",
        ]
        for one in review["movers"]
    ]
    header = [">rank", "kind", "group", ">records", ">effect", ">value without", "beyond chance"]
    note = "The period is so large that these figures come from a sample." * review["is_sampled"]
    return Table("The groups of records that moved it most", header, rows, note)


def _left_out(review: Row) -> Table:
    rows = [
        [one["reason"], one["detail"], f"{one['records']:,}", _count(one["usual"])]
        for one in review["left_out"]
    ]
    return Table("Left out, beside the usual", ["reason", "rule", ">records", ">usual"], rows)


def _volume_and_mix(review: Row) -> Table:
    *earlier, now = review["volumes"]
    if not earlier:
        return Table("", [], [])
    rows = [
        [name, f"{now[key]:,}", _count(median(one[key] for one in earlier))]
        for name, key in (("Records used", "used"), ("Records left out", "left_out"))
    ]
    rows += [
        [_TYPICAL[one["name"]], _count(one["median"]), _count(one["usual"])]
        for one in review["typical"]
    ]
    rows += [
        [f"Share with {one['field']} {one['value']}", f"{one['share']:.1%}", f"{one['usual']:.1%}"]
        for one in review["mix"]
    ]
    span = " to ".join(dict.fromkeys([earlier[0]["period"], earlier[-1]["period"]]))
    note = f"The usual is that of {span}."
    year_before = f"{int(now['period'][:4]) - 1}{now['period'][4:]}"
    for one in (one for one in earlier if one["period"] == year_before):
        note += f" {year_before} used {one['used']:,}."
    return Table("Volume and mix", ["measure", f">{now['period']}", ">usual"], rows, note)


def _count(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}"


def plots_of(review: Row) -> list[Plot]:
    """On one logarithmic scale, so that they can be compared."""
    rows = review["residuals"]
    if not rows:
        return []
    least, most = min(row["p2"] for row in rows), max(row["p98"] for row in rows)
    low = next((one for one in _FALLS if log1p(one) <= least), _FALLS[-1])
    high = next((one for one in _RISES if log1p(one) >= most), _RISES[-1])

    def place(log: float) -> float:
        return min(max((log - log1p(low)) / (log1p(high) - log1p(low)), 0), 1)

    def box(row: Row) -> Box:
        logs = [row[name] for name in PERCENTILES]
        texts = [f"{round(100 * expm1(min(row[name], 20))):+,}%" for name in ("p25", "p75")]
        return Box(row["label"], list(map(place, logs)), " to ".join(texts))

    ticks = [(0.0, f"{low:+.0%}"), (place(0), "0"), (1.0, f"{high:+.0%}")]
    plots = (
        Plot(title, by, ticks, [box(row) for row in rows if row["by"] == by])
        for by, title in _TITLES.items()
    )
    return [plot for plot in plots if plot.boxes]
