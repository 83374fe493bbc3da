"""A plotly figure of some series of one index."""

from collections.abc import Sequence
from html import escape

import pandas as pd
import plotly.graph_objects as go

_COLOURS = ("27,79,124", "42,138,126", "181,72,58", "196,154,26", "138,95,168", "90,162,214")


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
