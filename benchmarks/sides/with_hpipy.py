"""hpiPy's time dummy or repeat sales index. It runs in an environment of its own."""

import json
import sys

import numpy as np
import pandas as pd
from hpipy.price_index import HedonicIndex, RepeatTransactionIndex  # type: ignore[import-not-found]

KEYS = ["record_id", "property_id", "date", "price"]
NUMERIC = ["floor_number", "age", "metro_km", "bedrooms"]
SETTINGS = {
    "trans_id": "record_id",
    "prop_id": "property_id",
    "date": "date",
    "price": "price",
    "periodicity": "Q",
    "estimator": "base",
    "log_dep": True,
}


def main(path: str, formula: str) -> None:
    if formula == "bmn":
        sales = pd.read_csv(path, usecols=KEYS, parse_dates=["date"])
        index = RepeatTransactionIndex.create_index(sales, **SETTINGS)
    else:
        columns = [*KEYS, *NUMERIC, "area_sqm", "community"]
        sales = pd.read_csv(path, usecols=columns, parse_dates=["date"])
        sales["ln_area"] = np.log(sales["area_sqm"])
        # hpiPy would take a text column's codes for a number, so it is given the dummies.
        dummies = pd.get_dummies(sales.pop("community"), drop_first=True, dtype="int8")
        variables = [*NUMERIC, "ln_area", *dummies.columns]
        index = HedonicIndex.create_index(
            sales.join(dummies), dep_var="price", ind_var=variables, **SETTINGS
        )
    quarters = pd.period_range(sales["date"].min(), sales["date"].max(), freq="Q")
    print(json.dumps(dict(zip(quarters.strftime("homes %Y-Q%q"), index.value, strict=True))))


if __name__ == "__main__":
    main(*sys.argv[1:])
