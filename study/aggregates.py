"""How well an aggregate's intervals hold over five annual links. It rewrites its page's table."""

import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd

from study.__main__ import METHODS, ROOT, SEED, _build
from study.scores import Score, score, table

PAGE = ROOT / "docs/methods/aggregation.md"
RUNS, STRATA, QUARTERS = 100, 4, 24
# Sales a quarter in each stratum. With 15 needed, the two small ones of the second are often thin.
MARKETS = {"no gaps": (60, 40, 30, 30), "two thin strata": (60, 40, 16, 14)}
CHOSEN = ("`fisher`", "`rolling_time_dummy`", "`bmn`", "`spar`", "`median`")


def main() -> None:
    rng = np.random.default_rng(SEED)
    # A run's strata share a random walk, and each strays from it by 1% a quarter.
    steps = rng.normal(0.01, 0.015, (RUNS, 1, QUARTERS))
    paths = (steps + rng.normal(0, 0.01, (RUNS, STRATA, QUARTERS))).cumsum(axis=2)
    shared = {"screen": False, "by": ["region"], "aggregate": {"strata": ["region", "category"]}}
    indices = [
        METHODS[method]
        | {"id": f"{method} in {market}", "where": {"market": market}, "min_observations": 15}
        | shared
        for method in CHOSEN
        for market in MARKETS
    ]
    scores: dict[str, dict[str, Score]] = {method: {} for method in CHOSEN}
    with TemporaryDirectory() as name:
        folder = Path(name, "input")
        folder.mkdir()
        pd.concat(_sales(rng, market, paths) for market in MARKETS).to_parquet(
            folder / "sales.parquet"
        )
        (folder / "indices.yml").write_text(json.dumps({"synthetic": True, "indices": indices}))
        values = _build(Path(name))
        with duckdb.connect(f"{name}/output/indices.duckdb", read_only=True) as connection:
            weights = connection.sql("select * from index_weights").df()
    for method in CHOSEN:
        for market in MARKETS:
            own, used = (one[one.index_id == f"{method} in {market}"] for one in (values, weights))
            scores[method][market] = score(_with_truth(own, used, paths))
    text = table(scores, list(MARKETS))
    print(text)
    old = PAGE.read_text("utf-8")
    PAGE.write_text(re.sub(r"(?m)^\| Method \| no gaps.*\n(\|.*\n)*", text, old), "utf-8")


def _sales(rng: np.random.Generator, market: str, paths: np.ndarray) -> pd.DataFrame:
    """Every home sells twice."""
    strata = np.repeat(np.arange(STRATA), np.array(MARKETS[market]) * QUARTERS // 2)
    run, stratum = np.repeat(np.arange(RUNS), len(strata)), np.tile(strata, RUNS)
    area, age = np.exp(rng.normal(4.6, 0.3, len(run))).round(1), rng.integers(0, 60, len(run))
    worth = 9 + 0.2 * stratum + 0.9 * np.log(area) - 0.003 * age
    homes = pd.DataFrame({"area_sqm": area, "age": age, "appraised_value": np.exp(worth).round()})
    homes = homes.assign(
        market=market,
        region=np.char.add("run ", run.astype(str)),
        category=np.char.add("kind ", stratum.astype(str)),
        property_id=homes.index.astype(str),
    )
    first = rng.integers(0, QUARTERS, len(run))
    return pd.concat(
        homes.assign(
            date=pd.period_range("2015Q1", periods=QUARTERS, freq="Q")[quarter].start_time.date,
            price=np.exp(
                worth + paths[run, stratum, quarter] + rng.normal(0, 0.15, len(run))
            ).round(),
        )
        for quarter in (first, (first + rng.integers(1, QUARTERS, len(run))) % QUARTERS)
    )


def _with_truth(values: pd.DataFrame, weights: pd.DataFrame, paths: np.ndarray) -> pd.DataFrame:
    """The truth is the chained mean of the strata's true paths, at the published weights."""
    keys = weights.stratum.str.extract(r"run (\d+).*kind (\d+)").astype(int)
    by_year = np.zeros((RUNS, STRATA, QUARTERS // 4))
    by_year[keys[0], keys[1], weights.year - 2015] = weights.weight
    truth = np.ones((RUNS, QUARTERS))
    for quarter in range(1, QUARTERS):
        link, weight = max(quarter // 4 * 4 - 1, 0), by_year[:, :, quarter // 4]
        changes = np.exp(paths[:, :, quarter] - paths[:, :, link])
        truth[:, quarter] = truth[:, link] * np.average(changes, axis=1, weights=weight)
    run = values.region.str.removeprefix("run ").astype(int)
    period, base = (
        (labels.str[:4].astype(int) - 2015) * 4 + labels.str[-1].astype(int) - 1
        for labels in (values.period, values.base_period)
    )
    return values.assign(true_value=100 * truth[run, period] / truth[run, base])


if __name__ == "__main__":
    main()
