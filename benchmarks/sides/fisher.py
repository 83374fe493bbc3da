"""What the baseline and the expert's script share: everything but the regression."""

import json
import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

NUMERIC = ["ln_area", "floor_number", "age", "metro_km", "bedrooms"]
TRIMMED = ["price", "area_sqm"]

# A quarter's slopes, and its intercept for each location.
Fit = tuple["pd.Series[float]", "pd.Series[float]"]


def _trimmed(rows: pd.DataFrame, share: float) -> pd.DataFrame:
    bounds = rows[TRIMMED].quantile([share, 1 - share])
    price, area = (rows[name].between(*bounds[name]) for name in TRIMMED)
    return rows[price & area]


def print_index(regress: Callable[[pd.DataFrame], Fit]) -> None:
    """The command line has the file, the location's column, and `whole` for one trim of it all."""
    path, location, *is_whole = sys.argv[1:]
    sales = pd.read_csv(
        path,
        usecols=["date", location, *TRIMMED, *NUMERIC[1:]],
        parse_dates=["date"],
        dtype={location: "category"},
    ).rename(columns={location: "location"})
    if is_whole:
        sales = _trimmed(sales, 0.05)
    quarters = {}
    for quarter, rows in sales.groupby(sales["date"].dt.to_period("Q")):
        rows = rows if is_whole else _trimmed(rows, 0.01)
        rows = rows.assign(
            ln_price=np.log(rows["price"]),
            ln_area=np.log(rows["area_sqm"]),
        )
        places = rows.groupby("location")
        totals = places[NUMERIC].sum().assign(sales=places.size())
        if len(totals) < len(rows["location"].cat.categories):
            rows = rows.assign(location=rows["location"].cat.remove_unused_categories())
        quarters[str(quarter).replace("Q", "-Q")] = (regress(rows), totals)

    (base_slopes, base_intercepts), base_totals = quarters[min(quarters)]
    figures = {}
    for name, ((slopes, intercepts), totals) in quarters.items():
        # Only a location that sold in both quarters has a price in both.
        shifts = (intercepts - base_intercepts).dropna()
        laspeyres, paasche = (
            (basket[NUMERIC].sum() @ (slopes - base_slopes) + basket["sales"] @ shifts)
            / basket["sales"].sum()
            for basket in (base_totals.loc[shifts.index], totals.loc[shifts.index])
        )
        figures[f"homes {name}"] = 100 * np.exp((laspeyres + paasche) / 2)
    print(json.dumps(figures))
