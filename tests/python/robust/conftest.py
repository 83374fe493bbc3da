"""Dirty synthetic markets, and one build of every index that the tests here look at."""

import numpy as np
import pandas as pd
import pytest

from builds import build, textbook, write_config
from conftest import _once

HEDONIC = {"method": "hedonic", "numeric": ["ln(area_sqm)", "age"], "categorical": ["category"]}
POOLED = HEDONIC | {"formula": "time_dummy"}
BMN = {"method": "repeat_sales", "formula": "bmn"}
HUBER, CLUSTERS = {"estimator": "huber"}, {"cluster_by": "block"}
ROLLING = HEDONIC | {"formula": "rolling_time_dummy", "window": 4}
BOOSTED = {"method": "boosted", "numeric": ["latitude", "longitude", "area_sqm"]}
SPLICES = ["movement", "window", "half", "mean"]
INDICES = {
    "dirty": {
        "outliers": HEDONIC | {"outliers": {"residual": 2.5, "cooks": 8}, "by": ["city"]},
        "huber_fisher": HEDONIC | HUBER | {"by": ["city"]},
        "huber_pooled": POOLED | HUBER,
        "huber_robust": POOLED | HUBER | {"standard_errors": "robust"},
        "huber_rolling": ROLLING | HUBER,
        "huber_bmn": BMN | HUBER | {"by": ["city"]},
        "indicator": POOLED | {"numeric": ["ln(area_sqm)", "baths"], "missing": "indicator"},
        "indicator_fisher": HEDONIC
        | {"numeric": ["ln(area_sqm)", "baths"], "missing": "indicator"},
        "geks": HEDONIC | {"formula": "geks", "base": 2013},
        "steep": BMN | {"pairs": {"max_annual_change": 0.08}},
        "same": BMN | {"pairs": {"same": ["area_sqm", "baths"], "min_days": 400}},
        **{f"dummy_{name}": ROLLING | {"splice": name, "base": 2015} for name in SPLICES},
        **{
            f"geks_{name}": HEDONIC | {"formula": "geks", "window": 4, "splice": name}
            for name in SPLICES
        },
    },
    "blocks": {
        "clustered_pooled": POOLED | CLUSTERS,
        "clustered_fisher": HEDONIC | CLUSTERS,
        "clustered_bmn": BMN | CLUSTERS,
        "absorbed": HEDONIC | CLUSTERS | {"categorical": ["block"]},
    },
    "exact": {"huber_exact": POOLED | HUBER, "outliers_exact": POOLED | {"outliers": {"cooks": 4}}},
    "broken": {
        "geks_broken": HEDONIC | {"formula": "geks"},
        "mean_broken": ROLLING | {"splice": "mean"},
    },
    "map": {
        "boosted": BOOSTED | {"by": ["city"], "categorical": ["category"]},
        "boosted_sample": BOOSTED | {"categorical": ["category"], "sample_size": 1500},
        "boosted_strata": BOOSTED | {"aggregate": {"strata": ["city"]}, "rounds": 3},
        "linear": POOLED | {"numeric": ["latitude", "longitude", "ln(area_sqm)"]},
        "boosted_few": BOOSTED | {"where": {"market": "map", "area_sqm": {"max": 55}}},
    },
    "shuffled": {"boosted_shuffled": BOOSTED | {"categorical": ["category"], "sample_size": 1500}},
}


def homes(random, count, years=8):
    """Each sells twice. ln(price) rises by 0.05 a year, and `noise` is still to be added."""
    home = np.repeat(np.arange(count), 2)
    year = np.sort(random.random((count, years)).argsort(axis=1)[:, :2]).ravel()
    sales = pd.DataFrame({"property_id": home, "year": 2010 + year, "t": year})
    sales["date"] = pd.to_datetime(sales.year.astype(str)) + pd.to_timedelta(
        random.integers(0, 360, len(home)), "D"
    )
    sales["area_sqm"] = np.exp(random.normal(4.6, 0.3, count)).round(1)[home]
    sales["age"] = random.integers(0, 60, count)[home]
    sales["category"] = random.choice(["flat", "house"], count)[home]
    sales["city"] = np.where(home % 2, "north", "south")
    sales["block"] = [f"block {number % 25}" for number in home]
    sales["worth"] = 9 + 0.05 * year + 0.9 * np.log(sales.area_sqm) - 0.003 * sales.age
    sales["worth"] += 0.3 * (sales.category == "house")
    return sales.assign(noise=random.normal(0, 0.1, len(home)))


@pytest.fixture(scope="package")
def markets():
    random = np.random.default_rng(5)
    dirty, blocks, exact, broken = (homes(random, 400) for _ in range(4))
    dirty["noise"] += np.log(10) * (random.random(800) < 0.05) + 0.001 * dirty.age * dirty.t
    dirty["baths"] = np.where(random.random(800) < 0.1 * (dirty.t > 0), np.nan, dirty.age % 3)
    dirty.loc[random.random(800) < 0.1, "area_sqm"] += 20
    shocks = random.normal(0, 0.15, (25, 8))
    blocks["noise"] += shocks[blocks.property_id % 25, blocks.t]
    exact["noise"] = np.log(10) * ((exact.t == 3) & (random.random(800) < 0.2))
    broken["noise"] = 0.3 * ((broken.t == 2) & (broken.category == "flat"))
    broken.loc[broken.t == 2, "category"] = "castle"
    spots = homes(random, 2000)
    near = random.random(4000) < 0.1 + 0.06 * spots.t.to_numpy()
    centres = np.array([[0.2, 0.2], [0.8, 0.8]])
    places = centres[random.integers(0, 2, 4000)] + random.normal(0, 0.06, (4000, 2))
    places = np.where(near[:, None], places, random.random((4000, 2)))
    spots[["latitude", "longitude"]] = places.round(5)
    spots["noise"] += 0.6 * np.exp(-((places[:, None] - centres) ** 2).sum(axis=2) / 0.03).sum(
        axis=1
    )
    found = {"dirty": dirty, "blocks": blocks, "exact": exact, "broken": broken, "map": spots}
    found["shuffled"] = spots.sample(frac=1, random_state=1)
    return {
        name: sales.assign(price=np.exp(sales.worth + sales.noise).round(4), market=name)
        for name, sales in found.items()
    }


@pytest.fixture(scope="package")
def built(markets, tmp_path_factory):
    indices = [
        {"id": name, "frequency": "annual", "where": {"market": market}} | keys
        for market, own in INDICES.items()
        for name, keys in own.items()
    ]

    def make(work):
        write_config(work / "input", indices=textbook(indices))
        for name, sales in markets.items():
            sales.to_csv(work / "input" / f"{name}.csv", index=False)
        return build(work)

    return _once("robust", tmp_path_factory, make)
