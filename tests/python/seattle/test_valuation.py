"""Half of the homes that Seattle sold in 2016-Q4, valued without those sales."""

import numpy as np
import pandas as pd
import pytest

from builds import build_only, shared, write_config

pytestmark = pytest.mark.slow

COLUMNS = {"date": "sale_date", "price": "sale_price", "area_sqft": "tot_sf"}
COLUMNS |= {"property_id": "pinx", "record_id": "sale_id", "category": "use_type"}
INDEX = {"id": "homes", "method": "hedonic", "categorical": ["category"], "valuation": True}
INDEX["numeric"] = ["ln(area_sqft)", "ln(lot_sf)", "bldg_grade", "baths", "age"]


def test_held_out_homes_are_valued_well_and_within_their_ranges(tmp_path):
    sales = pd.read_csv(shared("seattle/seattle_sales.csv.gz")).sort_values(
        ["sale_date", "sale_id"]
    )
    is_last = sales.sale_date >= "2016-10"
    held = sales[is_last].drop_duplicates("pinx", keep="last").sample(frac=0.5, random_state=0)
    kept = sales[~(is_last & sales.pinx.isin(held.pinx))]
    earlier = kept.groupby("pinx").last().reindex(held.pinx).set_index(held.index)
    book = held.assign(
        property_id=held.pinx, index_id="homes", date=earlier.sale_date, value=earlier.sale_price
    )
    folder = tmp_path / "input"
    (folder / "reference").mkdir(parents=True)
    kept.to_csv(folder / "sales.csv", index=False)
    book.drop(columns=["sale_price", "sale_date"]).to_csv(
        folder / "reference/holdings.csv", index=False
    )
    write_config(folder, sources=[{"files": "sales.csv", "columns": COLUMNS}], indices=[INDEX])

    built = build_only(tmp_path, "revaluations", revalue_to="2016-12-31")

    rows = built.frame("from revaluations order by line").assign(sold=held.sale_price.to_numpy())
    resales = rows[rows.value.notna()]
    median = (rows.estimated_value / rows.sold - 1).abs().median()
    within = rows.sold.between(rows.property_low, rows.property_high).mean()
    best, indexed, modelled = (
        np.sqrt(np.mean(np.log(resales[f"{kind}_value"] / resales.sold) ** 2))
        for kind in ("estimated", "indexed", "modelled")
    )
    print(len(rows), median, within, len(resales), best, indexed, modelled)
    assert rows.estimated_value.notna().mean() > 0.99
    assert median <= 0.09
    assert best <= 0.85 * indexed
    assert 0.92 <= within <= 0.98
