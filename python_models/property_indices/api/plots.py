"""Plotly figures of one index: of some series over time, or of its zones on a map."""

import json
from collections.abc import Sequence
from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from property_indices.common.choices import choose
from property_indices.common.errors import InputError

_COLOURS = ("27,79,124", "42,138,126", "181,72,58", "196,154,26", "138,95,168", "90,162,214")
_SCALE, _SHADES = "Viridis", 20


def series_figure(series: pd.DataFrame, values: pd.DataFrame, segments: Sequence[str]) -> go.Figure:
    """`series` is one index's rows of `index_series`, by segment. A gap stays a gap."""
    headline = series.loc["all"].to_dict()
    lines, bands = [], []
    for number, segment in enumerate(segments):
        rows = values[values["segment"] == segment].sort_values("period_start")
        colour = _COLOURS[number % len(_COLOURS)]
        name = str(series.loc[segment, "name"]).removeprefix(f"{headline['name']}: ")
        label = f"{name} ({series.loc[segment, 'base_period']!s} = 100)"
        lines.append(_line(rows, escape(label, quote=False), colour, segment))
        if rows["ci_low"].notna().any():
            bands.append(_band(rows, colour, segment))
    title = headline["name"] + (" (synthetic data)" if headline["is_synthetic"] else "")
    figure = go.Figure([*lines, *bands])
    figure.update_layout(
        template="simple_white",
        title={
            "text": escape(title, quote=False),
            "subtitle": {"text": "Band: 95% interval. Open mark: provisional, thin or poor."},
        },
        showlegend=True,
        legend={"orientation": "h"},
    )
    return figure


def zones_figure(
    series: pd.DataFrame, values: pd.DataFrame, places: pd.DataFrame, period: str | None
) -> go.Figure:
    """On plain axes of longitude and latitude, since a base map would need the internet."""
    headline, values = series.loc["all"], values.dropna(subset="index_value")
    latest = values.sort_values(["is_provisional", "period"], ascending=[True, False])["period"]
    period = choose(period or latest.iloc[0], sorted(set(latest)), "No zone has a value in")
    zones = values[(values["period"] == period) & values["segment"].map(series["is_zone"])]
    zones = zones.merge(places.dropna(subset="latitude"), on=["index_id", "segment"])
    if zones.empty:
        raise InputError(
            f"{headline['name']}: no zone has a centre. Give the records latitude and longitude, "
            "or add reference/communities.geojson."
        )
    low, high = zones["index_value"].min(), zones["index_value"].max()
    shades = ((zones["index_value"] - low) / (high - low or 1) * _SHADES).round() / _SHADES
    figure = go.Figure(
        [_areas(outlines, shade) for shade, outlines in zones["outline"].dropna().groupby(shades)]
    )
    figure.add_scatter(
        x=zones["longitude"],
        y=zones["latitude"],
        text=[escape(name, quote=False) for name in zones["name"]],
        customdata=zones[["index_value", "ci_low", "ci_high"]],
        mode="markers",
        marker={
            "color": zones["index_value"],
            "colorscale": _SCALE,
            "showscale": True,
            "size": 10,
            "opacity": zones["outline"].isna().astype(int),
        },
        hovertemplate="%{text}<br>%{customdata[0]:.1f} "
        "(%{customdata[1]:.1f} to %{customdata[2]:.1f})<extra></extra>",
    )
    title = f"{headline['name']}, {period} ({headline['base_period']} = 100)"
    return figure.update_layout(
        template="simple_white",
        title=escape(title, quote=False) + " (synthetic data)" * bool(headline["is_synthetic"]),
        showlegend=False,
        yaxis={"scaleanchor": "x", "scaleratio": 1 / np.cos(np.radians(zones["latitude"].mean()))},
    )


def _areas(outlines: pd.Series, shade: float) -> go.Scatter:
    """The outer rings of some GeoJSON MultiPolygons, in one colour."""
    rings = (polygon[0] for text in outlines for polygon in json.loads(text)["coordinates"])
    points = [point for ring in rings for point in (*ring, (None, None))]
    return go.Scatter(
        x=[point[0] for point in points],
        y=[point[1] for point in points],
        mode="none",
        fill="toself",
        fillcolor=sample_colorscale(_SCALE, [shade])[0],
        hoverinfo="skip",
    )


def _line(rows: pd.DataFrame, name: str, colour: str, group: str) -> go.Scatter:
    marks = [
        [
            text
            for text, applies in (
                (row["status"], row["status"] != "ok"),
                ("provisional", row["is_provisional"]),
                ("poor quality", row.get("quality") == "poor"),
            )
            if applies
        ]
        for row in rows.to_dict("records")
    ]
    return go.Scatter(
        x=rows["period_start"].dt.date.tolist(),
        y=rows["index_value"].tolist(),
        text=[", ".join([period, *own]) for period, own in zip(rows["period"], marks, strict=True)],
        name=name,
        legendgroup=group,
        mode="lines+markers",
        line={"color": f"rgb({colour})"},
        marker={
            "symbol": ["circle-open" if own else "circle" for own in marks],
            "size": [9 if own else 4 for own in marks],
        },
        hovertemplate="%{y:.1f}<br>%{text}<extra></extra>",
    )


def _band(rows: pd.DataFrame, colour: str, group: str) -> go.Scatter:
    """One polygon for each unbroken run, so that the band never bridges a gap."""
    x: list[object] = []
    y: list[float | None] = []
    is_known = rows["ci_low"].notna() & rows["ci_high"].notna()
    for _, run in rows[is_known].groupby((~is_known).cumsum()[is_known]):
        days = run["period_start"].dt.date.tolist()
        x += [*days, *days[::-1], None]
        y += [*run["ci_high"], *run["ci_low"].tolist()[::-1], None]
    return go.Scatter(
        x=x,
        y=y,
        name="95% interval",
        legendgroup=group,
        showlegend=False,
        mode="none",
        fill="toself",
        fillcolor=f"rgba({colour},0.15)",
        hoverinfo="skip",
    )
