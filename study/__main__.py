"""Build every method on every simulated market, and rewrite the table in the guide."""

import json
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from study.markets import KINDS, MARKETS, QUARTERS, Market, draw_paths, draw_sales
from study.scores import Score, score, table

ROOT = Path(__file__).resolve().parents[1]
GUIDE = ROOT / "docs" / "choosing-a-method.md"
SEED = 1
RUNS = 200

_HEDONIC = {"method": "hedonic", "numeric": ["ln(area_sqm)", "age"], "categorical": ["category"]}
_ROBUST = {"standard_errors": "robust"}
METHODS: dict[str, dict[str, Any]] = {
    "`fisher`": _HEDONIC,
    "`fisher`, robust": _HEDONIC | _ROBUST,
    "`time_dummy`": _HEDONIC | {"formula": "time_dummy"},
    "`time_dummy`, robust": _HEDONIC | {"formula": "time_dummy"} | _ROBUST,
    "`rolling_time_dummy`": _HEDONIC | {"formula": "rolling_time_dummy"},
    "`characteristics`": _HEDONIC | {"formula": "characteristics"},
    "`repricing`": _HEDONIC | {"formula": "repricing"},
    "`bmn`": {"method": "repeat_sales", "formula": "bmn"},
    "`bmn`, robust": {"method": "repeat_sales", "formula": "bmn"} | _ROBUST,
    "`case_shiller`": {"method": "repeat_sales"},
    "`arithmetic`": {"method": "repeat_sales", "formula": "arithmetic"},
    "`spar`": {"method": "spar"},
    "`median`": {"method": "median", "window": 1},
    "`stock_weighted`": {"method": "stock_weighted", "window": 1},
    "`time_dummy`, modelled": _HEDONIC
    | {"formula": "time_dummy", "min_observations": 30, "when_thin": "model"},
}


def main() -> None:
    rng = np.random.default_rng(SEED)
    paths = draw_paths(rng, RUNS)
    sales = pd.concat([draw_sales(rng, market, paths) for market in MARKETS])
    cases = [
        (method, market.name) for method in METHODS for market in MARKETS if _is_run(method, market)
    ]
    scores: dict[str, dict[str, Score]] = {method: {} for method in METHODS}
    # Robust errors pass over a build's records once per series, so they get a small build.
    for is_robust in (False, True):
        built = [case for case in cases if ("standard_errors" in METHODS[case[0]]) == is_robust]
        print(f"Building {len(built)} indices of {RUNS} runs each.", flush=True)
        with TemporaryDirectory() as folder:
            _write_input(Path(folder, "input"), built, sales)
            values = _with_truth(_build(Path(folder)), paths)
        for method, market in built:
            scores[method][market] = score(values[values.index_id == f"{method} in {market}"])

    text = table(scores, [market.name for market in MARKETS])
    print(text)
    old = GUIDE.read_text("utf-8")
    GUIDE.write_text(re.sub(r"(?m)^\| Method \| thick.*\n(\|.*\n)*", text, old), "utf-8")


def _is_run(method: str, market: Market) -> bool:
    if "standard_errors" in METHODS[method]:
        return market == MARKETS[0] or market.has_uneven_variance
    return "when_thin" not in METHODS[method] or market.name == "thin"


def _write_input(folder: Path, cases: list[tuple[str, str]], sales: pd.DataFrame) -> None:
    (folder / "reference").mkdir(parents=True)
    sales.to_parquet(folder / "sales.parquet")
    stock = (
        sales[["region", "city"]]
        .drop_duplicates()
        .merge(pd.Series(KINDS, name="category"), "cross")
    )
    stock = stock.assign(area_sqft=1_000_000, valid_from="2020-01-01")
    stock.to_csv(folder / "reference" / "stock.csv", index=False)
    indices = [
        {"id": f"{method} in {market}", "where": {"market": market}, "by": ["region"]}
        | {"min_observations": 1}
        | METHODS[method]
        for method, market in cases
    ]
    # JSON is YAML too.
    (folder / "indices.yml").write_text(json.dumps({"synthetic": True, "indices": indices}))


def _build(work: Path) -> pd.DataFrame:
    """The published values of every run, with the period that is their base."""
    command = [str(Path(sys.executable).with_name("dbt")), "build", "--quiet"]
    command += ["--project-dir", str(ROOT), "--profiles-dir", str(ROOT)]
    command += ["--target-path", str(work / "target"), "--log-path", str(work / "logs")]
    command += ["--vars", json.dumps({"data_dir": "input", "memory_limit": "2GB"})]
    done = subprocess.run(command, cwd=work, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    with duckdb.connect(work / "output" / "indices.duckdb", read_only=True) as connection:
        values: pd.DataFrame = connection.sql(
            "select index_id, region, period, base_period, index_value, ci_low, ci_high "
            "from index_values inner join index_series using (index_id, segment) "
            "where segment != 'all' and period != base_period and index_value is not null "
            "order by all"
        ).df()
    return values


def _with_truth(values: pd.DataFrame, paths: NDArray[np.float64]) -> pd.DataFrame:
    positions = {f"{one.year}-Q{one.quarter}": number for number, one in enumerate(QUARTERS)}
    run = values.region.str.removeprefix("run ").astype(int)
    period, base = values.period.map(positions), values.base_period.map(positions)
    return values.assign(true_value=100 * np.exp(paths[run, period] - paths[run, base]))


if __name__ == "__main__":
    main()
