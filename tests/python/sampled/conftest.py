"""One build of small synthetic markets, for the methods that have a sampling error."""

import numpy as np
import pandas as pd
import pytest

from builds import build, build_only, textbook, write_config, write_csv
from conftest import _once

FORMULAS = {
    **{name: {"formula": name} for name in ("fisher", "laspeyres", "paasche", "characteristics")},
    **{name: {"formula": name} for name in ("time_dummy", "repricing")},
    "rolling": {"formula": "rolling_time_dummy", "window": 3},
    "chained": {"chained": True},
    "chained_repricing": {"formula": "repricing", "chained": True},
}


def _day(quarter, day=15):
    return f"{2020 + quarter // 4}-{quarter % 4 * 3 + 1:02}-{day:02}"


def _homes(market, counts, noise, rng):
    """Prices rise 3% a quarter, while sales drift to larger homes and to the dear north."""
    for quarter, count in enumerate(counts):
        for _ in range(count):
            area = round(rng.lognormal(4.4 + 0.05 * quarter, 0.3), 1)
            is_north = rng.random() < 0.25 + 0.1 * quarter
            home = {
                "market": market,
                "date": _day(quarter),
                "area_sqm": area,
                "age": int(rng.integers(0, 40)),
                "community": "north" if is_north else rng.choice(["east", "south"]),
                "view": rng.choice(["park", "street"]),
            }
            log_price = 8 + 0.03 * quarter + 0.8 * np.log(area) + 0.5 * is_north
            log_price += noise * (area / 100) ** 2 * rng.normal()
            yield home | {"price": float(np.exp(log_price))}


def _awkward_homes(rng):
    """A new community in the third quarter, confounding in the fourth, and a thin fifth."""
    for number, home in enumerate(_homes("awkward", [60, 60, 60, 60, 4, 60], 0.1, rng)):
        if home["date"] == _day(2) and number % 5 == 0:
            home |= {"community": "island", "price": home["price"] * 3}
        if home["date"] == _day(3):
            home["view"] = "park" if home["community"] == "north" else "street"
        yield home


def _resales(rng):
    for number in range(400):
        value, last = rng.lognormal(12, 0.4), 0
        for quarter in sorted(rng.choice(8, 2, replace=False).tolist()):
            value *= np.exp(0.02 * (quarter - last) + rng.normal(0, 0.09 * (quarter - last) ** 0.5))
            last = quarter
            yield {
                "market": "resales",
                "property_id": f"P{number}",
                "date": _day(quarter),
                "price": round(value * rng.lognormal(0, 0.05)),
                "appraised_value": round(value * rng.lognormal(-0.02 * quarter, 0.1)),
            }


def _worked_sales():
    sales = [
        ("lone", "Z", 0, 500, "flat", 400),
        ("a1", "A", 1, 100, "flat", 100),
        ("a2", "A", 2, 110, "flat", 100),
        ("a3", "A", 2, 200, "flat", 0),
        ("a4", "A", 3, 240, "flat", None),
        ("b1", "B", 1, 300, "flat", 300),
        ("b2", "B", 2, 330, "shop", 250),
        ("c1", "C", 5, 100, "flat", 100),
        ("c2", "C", 6, 150, "flat", 100),
        ("nameless1", None, 1, 100, "flat", 100),
        ("nameless2", None, 3, 900, "flat", 600),
    ]
    names = ("record_id", "property_id", "quarter", "price", "category", "appraised_value")
    for sale in sales:
        row = dict(zip(names, sale, strict=True))
        yield {"market": "worked", "date": _day(row.pop("quarter"))} | row
    yield {
        "market": "elsewhere",
        "record_id": "z2",
        "property_id": "Z",
        "date": _day(1),
        "price": 9,
    }


def _indices():
    model = {"numeric": ["ln(area_sqm)", "age"], "categorical": ["community", "view"]}
    for name, keys in FORMULAS.items():
        hedonic = {"method": "hedonic", **model, **keys}
        for market in ("exact", "noisy", "awkward"):
            yield {"id": f"{market}_{name}", "where": {"market": market}, **hedonic}
        robust = {"where": {"market": "noisy"}, "standard_errors": "robust"}
        yield {"id": f"robust_{name}", **robust, **hedonic}
    awkward = {"method": "hedonic", **model, "where": {"market": "awkward"}}
    yield {"id": "widened", **awkward, "when_thin": "widen", "by": "view", "base": "2020-Q2"}
    yield {"id": "suspended", **awkward, "standard_errors": "robust"}
    yield {"id": "few", **awkward, "formula": "repricing", "min_observations": 3}
    for errors in ("classical", "robust"):
        resales = {"where": {"market": "resales"}, "standard_errors": errors, "base": "2020-Q3"}
        yield {"id": f"{errors}_spar", "method": "spar", **resales}
        for name in ("bmn", "case_shiller", "arithmetic"):
            yield {"id": f"{errors}_{name}", "method": "repeat_sales", "formula": name, **resales}
    worked = {"where": {"market": ["worked", "elsewhere"]}, "by": "category"}
    yield {"id": "worked_pairs", "method": "repeat_sales", "base": "first", **worked}
    yield {"id": "worked_spar", "method": "spar", "base": "2020-Q2", **worked}


@pytest.fixture(scope="package")
def sales():
    rng = np.random.default_rng(7)
    return [
        *_homes("exact", [80] * 5, 0, rng),
        *_homes("noisy", [80] * 5, 0.1, rng),
        *_awkward_homes(rng),
        *_resales(rng),
        *_worked_sales(),
    ]


@pytest.fixture(scope="package")
def market(sales):
    """The sales of a market, with their `period`."""
    frame = pd.DataFrame(sales)
    frame["period"] = pd.to_datetime(frame.date).dt.to_period("Q").dt.strftime("%Y-Q%q")
    return lambda name: frame[frame.market == name].reset_index(drop=True)


def _write_input(work, rows):
    write_csv(work / "input" / "sales.csv", rows)
    suspension = {"index_id": "suspended", "segment": "all", "from": "2020-Q2", "to": "2020-Q2"}
    write_csv(work / "input/reference/suspensions.csv", [suspension | {"reason": "A test"}])
    write_config(work / "input", indices=textbook(_indices()))
    return work


@pytest.fixture(scope="package")
def built(tmp_path_factory, sales):
    return _once("sampled", tmp_path_factory, lambda work: build(_write_input(work, sales)))


@pytest.fixture(scope="package")
def reversed_build(tmp_path_factory, sales):
    work = _write_input(tmp_path_factory.mktemp("reversed"), sales[::-1])
    return build_only(work, "index_values", "index_contributions")


@pytest.fixture(params=FORMULAS)
def formula(request):
    return request.param


@pytest.fixture(params=[name for name in FORMULAS if name != "characteristics"])
def log_formula(request):
    return request.param
