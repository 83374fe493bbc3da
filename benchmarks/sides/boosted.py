"""The boosted index with LightGBM on a data frame: our folds, rounds and trees, on every core."""

import json
import os
import sys

import lightgbm
import numpy as np
import pandas as pd

from property_indices.engine.trees import FOLDS, TREES, parameters

FEATURES = ["area_sqm", "floor_number", "age", "metro_km", "bedrooms", "community"]
ROUNDS = 2


def main(path: str, sample_size: str) -> None:
    sales = pd.read_csv(
        path,
        usecols=["date", "price", "property_id", *FEATURES],
        parse_dates=["date"],
        dtype={"community": "category"},
    )
    sales["quarter"], sales["ln_price"] = sales["date"].dt.to_period("Q"), np.log(sales["price"])
    sales["fold"] = pd.factorize(sales["property_id"])[0] % FOLDS
    is_sampled = int(sample_size) < len(sales)
    sample = sales.sample(int(sample_size), random_state=1) if is_sampled else sales
    settings = parameters(len(sample)) | {"num_threads": os.cpu_count()}

    def detrended(values: "pd.Series[float]") -> "pd.Series[float]":
        return values - values.groupby(sample["quarter"]).transform("mean")

    def scored(rows: pd.DataFrame) -> "pd.Series[float]":
        quality = pd.Series(0.0, rows.index)
        for fold, model in enumerate(models):
            own = rows["fold"] == fold
            quality[own] = np.asarray(
                model.predict(rows.loc[own, FEATURES], num_threads=os.cpu_count())
            )
        return quality

    targets = within = detrended(sample["ln_price"])
    for _ in range(ROUNDS):
        others = (sample["fold"] != fold for fold in range(FOLDS))
        sets = (lightgbm.Dataset(sample.loc[rows, FEATURES], targets[rows]) for rows in others)
        models = [lightgbm.train(settings, rows, TREES) for rows in sets]
        quality = scored(sample)
        spread = detrended(quality)
        stretch = (spread * within).sum() / (spread**2).sum()
        targets = within + stretch * (quality - spread)
    quality = scored(sales) if is_sampled else quality
    means = (sales["ln_price"] - stretch * quality).groupby(sales["quarter"]).mean()
    index = 100 * np.exp(means - means.iloc[0])
    print(json.dumps({f"homes {str(key).replace('Q', '-Q')}": one for key, one in index.items()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
