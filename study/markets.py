"""Synthetic markets with a known path. Each is drawn many times, as the regions of one file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

QUARTERS = pd.period_range("2020Q1", periods=12, freq="Q")
KINDS = ("apartment", "house")
RUNS = 200
_NOISE = 0.15
# Each run follows one cycle, and wanders from it by this much a quarter.
_WANDER = 0.015
# What a renovation, and the heart of a hot spot, add to ln(price).
_RENOVATION, _HOT_SPOT = 0.35, 0.6
_SPOTS = np.array([[0.2, 0.2], [0.8, 0.8]])


@dataclass(frozen=True)
class Market:
    name: str
    sales_per_quarter: int = 40
    # Larger homes, and houses, sell later.
    has_shifting_mix: bool = False
    # Student's t with 3 degrees of freedom, at the same variance.
    has_heavy_tails: bool = False
    # Houses scatter five times as much as apartments, and most of them sell early.
    has_uneven_variance: bool = False
    # This share of the prices has a zero too many or too few.
    mistyped_share: float = 0
    # This share of the homes is renovated, and resold within three quarters.
    flipped_share: float = 0
    # Homes near two spots on the map are dearer, and sell later.
    has_hot_spots: bool = False
    runs: int = RUNS


MARKETS = (
    Market("thick"),
    Market("thin", sales_per_quarter=8),
    Market("shifting mix", has_shifting_mix=True),
    Market("heavy tails", has_heavy_tails=True),
    Market("uneven variance", has_uneven_variance=True),
)
DIRTY_MARKETS = (
    Market("mistyped", sales_per_quarter=100, mistyped_share=0.05, runs=60),
    Market("flips", sales_per_quarter=100, flipped_share=0.2, runs=60),
    Market("hot spots", sales_per_quarter=200, has_hot_spots=True, runs=30),
)


def draw_paths(rng: np.random.Generator, runs: int) -> NDArray[np.float64]:
    """ln(index) by run and quarter, 0 in the first quarter."""
    time = np.arange(len(QUARTERS))
    steps = rng.normal(0, _WANDER, (runs, len(time))) * (time > 0)
    paths: NDArray[np.float64] = 0.01 * time + 0.08 * np.sin(time / 2.5) + steps.cumsum(axis=1)
    return paths


def draw_sales(
    rng: np.random.Generator, market: Market, paths: NDArray[np.float64]
) -> pd.DataFrame:
    """Every home sells twice, so that all methods can use the same records."""
    runs, quarters = market.runs, paths.shape[1]
    homes = market.sales_per_quarter * quarters // 2
    shape = (runs, homes, 1)
    size, is_house, age = (
        rng.normal(0, 1, shape),
        rng.random(shape) < 0.4,
        rng.integers(0, 60, shape),
    )

    lateness = np.zeros(shape)
    if market.has_shifting_mix:
        lateness = 0.5 * size + 2.0 * (is_house - 0.4)
    if market.has_uneven_variance:
        lateness = -3.0 * (is_house - 0.4)
    place, heat = np.zeros((*shape, 2)), np.zeros(shape)
    if market.has_hot_spots:
        near = _SPOTS[rng.integers(0, 2, shape)] + rng.normal(0, 0.06, place.shape)
        place = np.where(rng.random((*shape, 1)) < 0.35, near, rng.random(place.shape))
        heat = np.exp(-((place[..., None, :] - _SPOTS) ** 2).sum(axis=-1) / 0.03).sum(axis=-1)
        lateness = 4.0 * (heat - heat.mean())
    # The two quarters with the best noisy scores are a weighted draw without replacement.
    scores = lateness * np.linspace(-0.5, 0.5, quarters) + rng.gumbel(size=(runs, homes, quarters))
    quarter = np.argsort(-scores, axis=2)[:, :, :2]

    noise = rng.normal(0, _NOISE, quarter.shape)
    if market.has_heavy_tails:
        noise = rng.standard_t(3, quarter.shape) * _NOISE / np.sqrt(3)
    if market.has_uneven_variance:
        noise *= np.where(is_house, 1.5, 0.3)
    if market.mistyped_share:
        is_mistyped = rng.random(quarter.shape) < market.mistyped_share
        noise += np.log(10) * is_mistyped * rng.choice([-1, 1], quarter.shape)
    if market.flipped_share:
        is_flipped, gap = rng.random(shape) < market.flipped_share, rng.integers(1, 4, shape)
        bought = rng.integers(0, quarters - gap)
        quarter = np.where(is_flipped, bought + gap * np.arange(2), quarter)
        noise += _RENOVATION * is_flipped * np.arange(2)
    area = np.exp(4.6 + 0.3 * size).round(1)
    worth = 9 + 0.9 * np.log(area) + 0.3 * is_house - 0.003 * age + _HOT_SPOT * heat
    run = np.arange(runs).reshape(-1, 1, 1)
    columns = {
        "run": run,
        "home": np.arange(runs * homes).reshape(shape),
        "quarter": quarter,
        "price": np.exp(worth + paths[run, quarter] + noise).round(),
        "appraised_value": np.exp(worth + rng.normal(0, 0.05, shape)).round(),
        "area_sqm": area,
        "age": age,
        "latitude": place[..., 0],
        "longitude": place[..., 1],
        "is_house": is_house,
    }
    sales = pd.DataFrame(
        {name: np.broadcast_to(values, quarter.shape).ravel() for name, values in columns.items()}
    )
    region = "run " + sales.pop("run").astype(str)
    return sales.assign(
        date=QUARTERS[sales.pop("quarter")].start_time.date,
        market=market.name,
        region=region,
        city=region,
        category=np.array(KINDS)[sales.pop("is_house").astype(int)],
        property_id=f"{market.name} " + sales.pop("home").astype(str),
    )
