"""Build every method on every simulated market, and rewrite the tables in the guide."""

import json
import re
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import duckdb
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from study.markets import (
    DIRTY_MARKETS,
    KINDS,
    MARKETS,
    QUARTERS,
    RUNS,
    Market,
    draw_paths,
    draw_sales,
)
from study.scores import Score, score, table

ROOT = Path(__file__).resolve().parents[1]
GUIDE = ROOT / "docs/guides/choosing-a-method.md"
SEED = 1
DEFAULT_RUNS = 60

_HEDONIC = {"method": "hedonic", "numeric": ["ln(area_sqm)", "age"], "categorical": ["category"]}
_ROBUST = {"standard_errors": "robust"}
_HUBER = {"estimator": "huber"}
_POOLED = _HEDONIC | {"formula": "time_dummy"}
_BMN = {"method": "repeat_sales", "formula": "bmn"}
_ON_THE_MAP = {"numeric": ["ln(area_sqm)", "age", "latitude", "longitude"]}
METHODS: dict[str, dict[str, Any]] = {
    "`fisher`": _HEDONIC,
    "`fisher`, robust": _HEDONIC | _ROBUST,
    "`time_dummy`": _POOLED,
    "`time_dummy`, robust": _POOLED | _ROBUST,
    "`rolling_time_dummy`": _HEDONIC | {"formula": "rolling_time_dummy"},
    "`geks`": _HEDONIC | {"formula": "geks"},
    "`time_dummy`, `huber`": _POOLED | _HUBER,
    "`characteristics`": _HEDONIC | {"formula": "characteristics"},
    "`repricing`": _HEDONIC | {"formula": "repricing"},
    "`bmn`": _BMN,
    "`bmn`, robust": _BMN | _ROBUST,
    "`case_shiller`": {"method": "repeat_sales"},
    "`arithmetic`": {"method": "repeat_sales", "formula": "arithmetic"},
    "`spar`": {"method": "spar"},
    "`median`": {"method": "median"},
    "`stock_weighted`": {"method": "stock_weighted"},
    "`time_dummy`, modelled": _HEDONIC
    | {"formula": "time_dummy", "min_observations": 30, "when_thin": "model"},
}
# Each with the markets in which it is run.
DIRTY_METHODS: dict[str, tuple[dict[str, Any], list[str]]] = {
    "`time_dummy`": (_POOLED, ["mistyped", "flips"]),
    "`time_dummy`, `residual: 3`": (_POOLED | {"outliers": {"residual": 3}}, ["mistyped"]),
    "`time_dummy`, `cooks: 4`": (_POOLED | {"outliers": {"cooks": 4}}, ["mistyped"]),
    "`time_dummy`, `huber`": (_POOLED | _HUBER, ["mistyped", "flips"]),
    "`bmn`": (_BMN, ["mistyped", "flips", "hot spots"]),
    "`bmn`, `huber`": (_BMN | _HUBER, ["mistyped", "flips"]),
    "`bmn`, `max_annual_change: 0.3`": (
        _BMN | {"pairs": {"max_annual_change": 0.3}},
        ["mistyped", "flips"],
    ),
    "`bmn`, `min_days: 366`": (_BMN | {"pairs": {"min_days": 366}}, ["flips"]),
    "`time_dummy` with coordinates": (_POOLED | _ON_THE_MAP, ["hot spots"]),
    "`boosted`": (_HEDONIC | _ON_THE_MAP | {"method": "boosted"}, ["hot spots"]),
}


# The shortest definitions, each beside its textbook estimator on the same runs.
DEFAULTS: dict[str, dict[str, Any]] = {
    "hedonic": _HEDONIC,
    "repeat_sales": {"method": "repeat_sales"},
    "spar": {"method": "spar"},
    "median": {"method": "median"},
    "stock_weighted": {"method": "stock_weighted"},
}
DEFAULT_MARKETS = tuple(
    replace(market, runs=DEFAULT_RUNS) for market in (*MARKETS[:2], *DIRTY_MARKETS[:2])
)


class Case(NamedTuple):
    method: str
    keys: dict[str, Any]
    market: Market

    def indices(self) -> list[dict[str, Any]]:
        """A run is a segment, but has its own index where an index's segments would help it."""
        name, where = f"{self.method} in {self.market.name}", {"market": self.market.name}
        common = {"by": ["region"], "min_observations": 1, "screen": False} | self.keys
        if self.keys["method"] != "boosted" and "outliers" not in common and not common["screen"]:
            return [common | {"id": name, "where": where}]
        return [
            common | {"id": f"{name}, {run}", "where": where | {"region": f"run {run}"}}
            for run in range(self.market.runs)
        ]


def main(parts: list[str]) -> None:
    """`defaults`, `clean`, `dirty`, or all of them if there is no argument."""
    if "defaults" in parts or not parts:
        cases = [
            Case(f"`{method}`{label}", keys | {"screen": screen}, market)
            for method, keys in DEFAULTS.items()
            for label, screen in (("", True), (", textbook", False))
            for market in DEFAULT_MARKETS
        ]
        _study(DEFAULT_MARKETS, cases)
    if "clean" in parts or not parts:
        cases = [Case(*item, market) for item in METHODS.items() for market in MARKETS]
        _study(MARKETS, [case for case in cases if _is_run(case)])
    if "dirty" in parts or not parts:
        cases = [
            Case(method, keys, market)
            for method, (keys, names) in DIRTY_METHODS.items()
            for market in DIRTY_MARKETS
            if market.name in names
        ]
        _study(DIRTY_MARKETS, cases)


def _study(markets: Sequence[Market], cases: list[Case]) -> None:
    rng = np.random.default_rng(SEED)
    paths = draw_paths(rng, RUNS)
    sales = pd.concat([draw_sales(rng, market, paths) for market in markets])
    scores: dict[str, dict[str, Score]] = {case.method: {} for case in cases}
    # Robust errors pass over a build's records once per series, so they get a small build.
    for is_robust in sorted({"standard_errors" in case.keys for case in cases}):
        built = [case for case in cases if ("standard_errors" in case.keys) == is_robust]
        print(f"Building {len(built)} cases.", flush=True)
        with TemporaryDirectory() as folder:
            _write_input(Path(folder, "input"), built, sales)
            values = _with_truth(_build(Path(folder)), paths)
        for case in built:
            own = values.index_id.isin([index["id"] for index in case.indices()])
            scores[case.method][case.market.name] = score(values[own])

    text = table(scores, [market.name for market in markets])
    print(text)
    header = re.escape(text.splitlines()[0])
    GUIDE.write_text(re.sub(rf"(?m)^{header}\n(\|.*\n)*", text, GUIDE.read_text("utf-8")), "utf-8")


def _is_run(case: Case) -> bool:
    market = case.market
    if "standard_errors" in case.keys:
        return market == MARKETS[0] or market.has_uneven_variance
    # These two are slow, and are run where they could differ from their neighbours.
    if case.keys.get("formula") == "geks":
        return market.name == "thin"
    if "estimator" in case.keys:
        return market.name in ("thick", "thin", "heavy tails")
    return "when_thin" not in case.keys or market.name == "thin"


def _write_input(folder: Path, cases: list[Case], sales: pd.DataFrame) -> None:
    (folder / "reference").mkdir(parents=True)
    sales.to_parquet(folder / "sales.parquet")
    stock = (
        sales[["region", "city"]]
        .drop_duplicates()
        .merge(pd.Series(KINDS, name="category"), "cross")
    )
    stock = stock.assign(area_sqft=1_000_000, valid_from="2020-01-01")
    stock.to_csv(folder / "reference" / "stock.csv", index=False)
    indices = [index for case in cases for index in case.indices()]
    # JSON is YAML too.
    (folder / "indices.yml").write_text(json.dumps({"synthetic": True, "indices": indices}))


def _build(work: Path) -> pd.DataFrame:
    """The published values of every run, with the period that is their base."""
    command = [str(Path(sys.executable).with_name("dbt")), "build", "--quiet"]
    command += ["--select", "+index_values", "+index_series", "+index_weights"]
    command += ["--exclude-resource-type", "test"]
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
    main(sys.argv[1:])
