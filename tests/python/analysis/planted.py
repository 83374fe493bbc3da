"""Synthetic markets with planted paths, and the indices that are built on them."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from builds import Built, build, write_config, write_csv

QUARTERS = pd.period_range("2012Q1", periods=40, freq="Q")
PATTERN = np.array([-0.04, 0.01, 0.05, -0.02])
HEDONIC = {"method": "hedonic", "numeric": ["ln(area_sqm)", "age"], "base": "2012-Q1"}
TOWNS = {**HEDONIC, "where": {"market": "towns"}, "by": ["community"]}
PATCHY = {**HEDONIC, "where": {"market": "patchy"}}
RESOLD = {"where": {"market": "resold"}, "backtest": True}
ANNUAL = {"method": "median", "frequency": "annual", "window": 1}
TRIM = {"columns": ["price"], "percentiles": [5, 95], "within": ["period"]}
SPLITS = ["city", "category", ["city", "category"]]
INDICES = {
    "towns": {**TOWNS, "when_thin": ["model", "carry"]},
    "towns_direct": {**TOWNS, "min_observations": 1},
    "towns_median": {
        "method": "median",
        "where": {"market": "towns"},
        "by": ["community"],
        "min_observations": 30,
        "when_thin": "model",
    },
    "towns_spar": {
        "method": "spar",
        "where": {"market": "towns"},
        "by": ["community"],
        "min_observations": 30,
        "when_thin": "model",
    },
    "patchy": {**PATCHY, "when_thin": "model"},
    "patchy_plain": PATCHY,
    "patchy_thin_base": {**PATCHY, "when_thin": "model", "base": "2013-Q2"},
    "patchy_moved_base": {**PATCHY, "base": "2013-Q2"},
    "patchy_carry_first": {**PATCHY, "when_thin": ["carry", "model"]},
    "patchy_widen_first": {**PATCHY, "when_thin": ["widen", "model"], "max_window": 2},
    "patchy_model_first": {**PATCHY, "when_thin": ["model", "widen"]},
    "seasons": {
        **HEDONIC,
        "where": {"market": "seasons"},
        "by": ["city"],
        "seasonal_adjustment": True,
        "deflator": "cpi",
    },
    "early_base": {**PATCHY, "deflator": "late_cpi"},
    "resold": {**HEDONIC, **RESOLD, "by": SPLITS, "trim": TRIM},
    "resold_plain": {**HEDONIC, "where": {"market": "resold"}, "by": SPLITS, "trim": TRIM},
    "resold_pairs": {**RESOLD, "method": "repeat_sales", "formula": "bmn", "screen": False},
    "resold_unadjusted": {**RESOLD, "method": "hedonic"},
    "resold_median": {**RESOLD, **ANNUAL, "start": 2013},
    "resold_late": {**RESOLD, **ANNUAL, "start": 2019},
    "resold_stock": {**RESOLD, "method": "stock_weighted", "extreme_ratio": 1.3},
    **{
        f"{method}_modelled": {
            "method": method,
            "where": {"market": "resold"},
            "by": ["city"],
            "min_observations": 1000,
            "when_thin": "model",
        }
        for method in ("repeat_sales", "stock_weighted")
    },
    "towns_tested": {**TOWNS, "by": [], "backtest": True},
}
HOLDINGS = [
    ("narrow", "resold", "2014-05-01", 1000, "NORTH ", "house"),
    ("narrow", "resold", "2014-05-01", 1000, "NORTH ", "house"),
    ("no_kind", "Resold", "2012-02-01", 1000, "south", ""),
    ("elsewhere", "resold", "2014-05-01", 1000, "west", "castle"),
    ("ended", "seasons", "2012-05-01", 1000, "short", ""),
    ("last_year", "resold", "2020-11-01", 1000, "", ""),
    ("today", "resold", "2021-12-01", 1000, "", ""),
    ("too_early", "resold", "2001-05-01", 1000, "", ""),
    ("too_late", "resold", "2023-05-01", 1000, "", ""),
    ("no_index", "resolt", "2014-05-01", 1000, "", ""),
    ("bad_date", "resold", "soon", 1000, "", ""),
    ("no_value", "resold", "2014-05-01", "", "", ""),
]


@dataclass
class Markets:
    built: Built
    # ln(index) by market and place, 0 in the first quarter.
    paths: dict
    sales: pd.DataFrame


def _sales(rng, path, counts, noise, **columns):
    quarter = np.repeat(np.arange(len(counts)), counts)
    size = len(quarter)
    area, age = np.exp(rng.normal(4.6, 0.3, size)).round(1), rng.integers(0, 60, size)
    log_price = 9 + path[quarter] + 0.8 * np.log(area) - 0.003 * age + rng.normal(0, noise, size)
    day = QUARTERS[quarter].start_time + pd.to_timedelta(rng.integers(0, 89, size), "D")
    frame = {"date": day, "price": np.exp(log_price).round(), "area_sqm": area, "age": age}
    return pd.DataFrame(frame | {"appraised_value": (8000 * area**0.8).round()} | columns)


def _resales(rng, path):
    """Each of 3,000 homes sells three times. Larger ones sell later, which fools a plain mean."""
    homes = 3000
    home = np.repeat(np.arange(homes), 3)
    size = rng.normal(0, 1, homes)[home]
    quarter = np.clip(rng.uniform(-2, 42, len(home)) + 3 * size, 0, 39.9).astype(int)
    area = np.exp(4.6 + 0.4 * size).round(1)
    log_price = 9 + path[quarter] + 0.8 * np.log(area) + rng.normal(0, 0.05, len(home))
    frame = {
        "date": QUARTERS[quarter].start_time + pd.to_timedelta(rng.integers(0, 89, len(home)), "D"),
        "price": np.exp(log_price).round(),
        "area_sqm": area,
        "age": home % 50,
        "property_id": [f"home {number}" for number in home],
        "city": np.where(home % 2, "north", "south"),
        "category": np.where(home % 4 < 2, "house", "flat"),
    }
    return pd.DataFrame(frame | {"market": "resold"})


def write_markets(work, sales, names=INDICES):
    folder = work / "input"
    write_config(folder, indices=[{"id": name, **INDICES[name]} for name in names])
    sales.to_csv(folder / "sales.csv", index=False)
    # Prices rise by 1 a month. The last quarter lacks a month.
    months = [date(2012 + month // 12, month % 12 + 1, 1) for month in range(119)]
    cpi = [{"date": month, "value": 200 + number} for number, month in enumerate(months)]
    write_csv(folder / "reference" / "cpi.csv", cpi)
    write_csv(folder / "reference" / "late_cpi.csv", cpi[1:])
    names = ("property_id", "index_id", "date", "value", "City", "category")
    holdings = [dict(zip(names, row, strict=True)) for row in HOLDINGS]
    write_csv(folder / "reference" / "holdings.csv", holdings)
    cells = [(city, kind) for city in ("north", "south") for kind in ("house", "flat")]
    stock = {"region": "land", "area_sqft": 1e6, "valid_from": "2012-01-01"}
    stock = [{**stock, "city": city, "category": kind} for city, kind in cells]
    write_csv(folder / "reference" / "stock.csv", stock)
    suspension = {"index_id": "towns", "segment": "community=hamlet", "from": "2015", "to": "2015"}
    write_csv(folder / "reference" / "suspensions.csv", [suspension])


def make_markets(work):
    rng = np.random.default_rng(7)
    time = np.arange(40)
    cycle = 0.01 * time + 0.12 * np.sin(time / 4)
    paths, frames = {}, []
    for name in [*(f"town {number}" for number in range(20)), "hamlet"]:
        paths[name] = cycle + np.r_[0, np.cumsum(rng.normal(0, 0.008, 39))]
        counts = np.maximum(rng.poisson(8, 40), 1) if name != "hamlet" else 1 + time % 2
        frames.append(_sales(rng, paths[name], counts, 0.2, market="towns", community=name))
    counts = np.full(40, 200)
    counts[[5, 20, 21, 39]] = 4, 0, 2, 3
    frames.append(_sales(rng, cycle, counts, 0.1, market="patchy"))
    seasonal = cycle + PATTERN[time % 4]
    for city, path, counts in (
        ("seasonal", seasonal, np.full(40, 100)),
        ("gappy", seasonal, np.where(np.isin(time, (7, 8, 22)), 0, 100)),
        ("steady", cycle, np.full(40, 100)),
        ("short", seasonal, np.full(11, 100)),
    ):
        frames.append(_sales(rng, path, counts, 0.05, market="seasons", city=city))
    sales = pd.concat([*frames, _resales(rng, cycle)], ignore_index=True)
    sales["record_id"] = [f"sale {number}" for number in sales.index]
    write_markets(work, sales)
    return Markets(build(work), paths | {"cycle": cycle}, sales)
