"""Value a loan book with LightGBM on a data frame: our sample, folds and trees, on every core.

It blends each value with the earlier price, gives it one range for all, and writes a CSV.
"""

import json
import os
import sys
from pathlib import Path

import lightgbm
import numpy as np
import pandas as pd

from benchmarks.sides.boosted import FEATURES
from property_indices.engine.trees import FOLDS, TREES, parameters

SAMPLED = 100_000


def main(sales_path: str, loans_path: str, folder: str) -> None:
    sales, loans = (
        pd.read_csv(path, parse_dates=["date"], dtype={"community": "category"})
        for path in (sales_path, loans_path)
    )
    for rows in (sales, loans):
        rows["quarter"] = rows["date"].dt.year * 4 + rows["date"].dt.quarter
    sales = sales.sort_values("date")
    log_prices = pd.Series(np.log(sales["price"]))
    # The synthetic mix is steady, but for age.
    trend = (log_prices + 0.006 * sales["age"]).groupby(sales["quarter"]).mean()
    sales["real"] = log_prices - sales["quarter"].map(trend)
    sales["earlier"] = sales.groupby("property_id")["real"].shift()

    sample = sales.tail(SAMPLED).copy()
    folds = pd.factorize(sample["property_id"])[0] % FOLDS
    settings = parameters(len(sample)) | {"num_threads": os.cpu_count()}

    def fitted(rows: pd.DataFrame) -> lightgbm.Booster:
        return lightgbm.train(settings, lightgbm.Dataset(rows[FEATURES], rows["real"]), TREES)

    def scored(model: lightgbm.Booster, rows: pd.DataFrame) -> np.ndarray:
        return np.asarray(model.predict(rows[FEATURES], num_threads=os.cpu_count()))

    for fold in range(FOLDS):
        own = folds == fold
        sample.loc[own, "modelled"] = scored(fitted(sample[~own]), sample[own])
    resales = sample.dropna(subset="earlier")
    gaps, misses = (resales[name] - resales["modelled"] for name in ("earlier", "real"))
    weight = (gaps * misses).sum() / (gaps**2).sum()
    low, high = np.exp(np.quantile(misses - weight * gaps, [0.025, 0.975]))

    modelled = scored(fitted(sample), loans)
    earlier = np.log(loans["value"]) - loans["quarter"].map(trend)
    value = np.exp(trend.iloc[-1] + modelled + weight * (earlier - modelled))
    valued = loans.assign(estimate=value, low=value * low, high=value * high)
    valued.assign(ltv=loans["balance"] / value).to_csv(Path(folder, "values.csv"), index=False)
    print(json.dumps({"the book": value.sum()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
