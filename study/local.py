"""How close `local` comes to a planted field, and how well its intervals hold."""

import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd

from study.__main__ import METHODS, ROOT, SEED, _build
from study.scores import Score, score, table

PAGE = ROOT / "docs/methods/local.md"
SIDE, SALES, NOISE = 20, 2, 0.2
QUARTERS = pd.period_range("2012Q1", periods=40, freq="Q")
# The spread of a zone's step in a quarter, and the number of draws.
MARKETS = {"zones differ": (0.008, 16), "no zone differs": (0, 4)}
SHARE, RANGE_KM, PERSISTENCE = 0.85, 4, 0.6
CHOSEN = ("`fisher`", "`case_shiller`")


def main() -> None:
    rng = np.random.default_rng(SEED)
    scores: dict[str, dict[str, Score]] = {}
    for market, (spread, draws) in MARKETS.items():
        paths = np.array([_paths(rng, spread) for _ in range(draws)])
        values = _built(pd.concat(_sales(rng, draw, paths[draw]) for draw in range(draws)), draws)
        for method in CHOSEN:
            own = _with_truth(values[values.index_id.str.startswith(method)], paths)
            alone = own.assign(index_value=own.headline, ci_low=np.nan)
            scores.setdefault(f"{method}, the headline", {})[market] = score(alone)
            scores.setdefault(f"{method}, `local`", {})[market] = score(own)
            print(market, method, "error / the headline's:", score(own).error / score(alone).error)
    text = table(scores, list(MARKETS))
    print(text)
    old = PAGE.read_text("utf-8")
    PAGE.write_text(re.sub(r"(?m)^\| Method \| zones differ.*\n(\|.*\n)*", text, old), "utf-8")


def _paths(rng: np.random.Generator, spread: float) -> np.ndarray:
    """ln(index) of each zone and quarter."""
    points = np.indices((SIDE, SIDE)).reshape(2, -1).T
    together = SHARE * np.exp(-np.linalg.norm(points - points[:, None], axis=2) / RANGE_KM)
    np.fill_diagonal(together, 1)
    time = np.arange(len(QUARTERS))
    in_space, in_time = map(
        np.linalg.cholesky, (together, PERSISTENCE ** abs(time - time[:, None]))
    )
    steps = spread * in_space @ rng.normal(size=(len(points), len(time))) @ in_time.T
    paths: np.ndarray = (steps + rng.normal(0.01, 0.015, len(time))).cumsum(axis=1)
    return paths


def _sales(rng: np.random.Generator, draw: int, paths: np.ndarray) -> pd.DataFrame:
    """Every home sells twice. A zone is a square of a kilometre, and has a level of its own."""
    count = paths.size * SALES // 2
    zone, first = rng.integers(0, len(paths), count), rng.integers(0, len(QUARTERS), count)
    area, age = np.exp(rng.normal(4.6, 0.3, count)).round(1), rng.integers(0, 60, count)
    worth = 9 + rng.normal(0, 0.1, len(paths))[zone] + 0.9 * np.log(area) - 0.003 * age
    homes = pd.DataFrame({"area_sqm": area, "age": age, "community": zone}).assign(
        market=f"draw {draw}",
        category="house",
        latitude=(1 + zone // SIDE) / 111.195,
        longitude=(1 + zone % SIDE) / 111.195,
        property_id=np.arange(count),
    )
    return pd.concat(
        homes.assign(
            date=QUARTERS[quarter].start_time.date,
            price=np.exp(worth + paths[zone, quarter] + rng.normal(0, NOISE, count)).round(),
        )
        for quarter in (first, (first + rng.integers(1, len(QUARTERS), count)) % len(QUARTERS))
    )


def _built(sales: pd.DataFrame, draws: int) -> pd.DataFrame:
    shared = {"screen": False, "base": "first", "local": {"column": "community"}}
    indices = [
        METHODS[method] | shared | {"id": f"{method} {draw}", "where": {"market": f"draw {draw}"}}
        for method in CHOSEN
        for draw in range(draws)
    ]
    with TemporaryDirectory() as name:
        folder = Path(name, "input")
        folder.mkdir()
        sales.to_parquet(folder / "sales.parquet")
        (folder / "indices.yml").write_text(json.dumps({"synthetic": True, "indices": indices}))
        _build(Path(name))
        with duckdb.connect(f"{name}/output/indices.duckdb", read_only=True) as connection:
            values: pd.DataFrame = connection.sql(
                "select *, max(if(segment = 'all', index_value, null)) "
                "over (partition by index_id, period) as headline from index_values "
                "qualify segment != 'all' and period != '2012-Q1'"
            ).df()
    return values


def _with_truth(values: pd.DataFrame, paths: np.ndarray) -> pd.DataFrame:
    draw = values.index_id.str.split().str[-1].astype(int)
    zone = values.segment.str.removeprefix("community=").astype(int)
    quarter = QUARTERS.get_indexer(pd.PeriodIndex(values.period_start, freq="Q"))
    return values.assign(true_value=100 * np.exp(paths[draw, zone, quarter] - paths[draw, zone, 0]))


if __name__ == "__main__":
    main()
