"""Each quarter of the properties in turn is held out, and its resales are predicted."""

import numpy as np
import pandas as pd
import pytest

from builds import build_only, shared, write_config

FOLDS = range(4)
METHODS = {
    "hedonic": {
        "formula": "time_dummy",
        "numeric": ["ln(tot_sf)", "ln(lot_sf)", "bldg_grade", "baths", "age"],
        "categorical": ["use_type"],
    },
    "repeat_sales": {},
}


def merged(sales):
    """Squares join their nearest, the smallest first, until each has 40 half-pairs in each year."""
    halves = sales[sales.duplicated("property_id", keep=False)]
    counts = pd.crosstab(halves.square, halves.date.dt.year)
    centres = sales.groupby("square")[["north", "east"]].mean()
    counts = counts.reindex(centres.index, fill_value=0)
    tracts = pd.Series(centres.index, centres.index)
    while (fewest := counts.groupby(tracts).sum().min(axis=1)).min() < 40:
        middles, small = centres.groupby(tracts).mean(), fewest.idxmin()
        nearest = (middles.drop(small) - middles.loc[small]).pow(2).sum(axis=1).idxmin()
        tracts[tracts == small] = nearest
    return sales.square.map(tracts)


@pytest.mark.slow
def test_local_beats_the_headline_direct_indices_and_merged_tracts(tmp_path):
    names = {"sale_date": "date", "sale_price": "price", "pinx": "property_id"}
    sales = pd.read_csv(shared("seattle/seattle_sales.csv.gz"), parse_dates=["sale_date"])
    sales = sales.rename(columns=names).sort_values(["date", "sale_id"])
    side = 1 / 111.195
    north = np.floor(sales.latitude / side)
    width = side / np.cos(np.radians((north + 0.5) * side))
    east = np.floor(sales.longitude / width)
    sales["north"], sales["east"] = north, sales.longitude / width.mean()
    sales["square"] = (
        (north * side).round(4).astype(str) + "," + (east * width).round(4).astype(str)
    )
    sales["tract"] = merged(sales)
    sales["fold"] = sales.groupby("property_id").ngroup() % len(FOLDS)
    keys = {"by": ["square", "tract"], "local": {"grid_km": 1}, "min_observations": 5}
    indices = [
        {"id": f"{method} {fold}", "method": method, "where": {"fold": {"not": fold}}} | own | keys
        for method, own in METHODS.items()
        for fold in FOLDS
    ]
    write_config(tmp_path / "input", indices=indices)
    sales.to_csv(tmp_path / "input" / "sales.csv", index=False)

    values = build_only(tmp_path, "int_estimates").frame(
        "select index_id, segment, period_no, ln(index_value) as value "
        "from main_work.int_estimates inner join main_input.indices using (index_key)"
    )

    values = values.set_index(["index_id", "segment", "period_no"]).value
    sales["period"] = 4 * sales.date.dt.year + sales.date.dt.quarter - 1
    before = sales.groupby("property_id")[["date", "period", "price"]].shift()
    is_slow = (sales.date - before.date).dt.days > 365
    resales, before = sales[is_slow], before[is_slow]
    segments = {
        "headline": ["all"] * len(resales),
        "direct": "square=" + resales.square,
        "merged": "tract=" + resales.tract,
        "local": "grid=" + resales.square,
    }
    for method in METHODS:
        errors, ids = pd.DataFrame(), f"{method} " + resales.fold.astype(str)
        for name, segment in segments.items():
            old, new = (
                values.reindex(pd.MultiIndex.from_arrays([ids, segment, one.period.astype(int)]))
                for one in (before, resales)
            )
            errors[name] = abs(np.log(resales.price / before.price) - new.values + old.values)
        assert errors.local.notna().mean() > 0.995
        # Where a series has no value, the headline stands in.
        scores = errors.apply(pd.Series.fillna, args=[errors.headline]).agg(["median", "mean"])
        print(method, len(errors), "resales,", sales.tract.nunique(), "tracts\n", scores.round(4))

        assert scores.idxmin(axis=1).tolist() == ["local", "local"]
