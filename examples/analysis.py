# %% [markdown]
# # An index and a loan book, from Python
#
# Run it with `python examples/analysis.py`, or cell by cell in an editor or Jupyter (through
# Jupytext). The sales and the loans are synthetic.

# %%
from pathlib import Path

import pandas as pd

import property_indices as pi

folder = Path(__file__).parent if "__file__" in globals() else Path()
sales = pd.read_csv(folder / "synthetic_sales.csv").rename(
    columns={
        "Sold on": "date",
        "Sale price": "price",
        "Floor area (m²)": "area_sqm",
        "Type": "category",
        "District": "community",
    }
)
loans = pd.DataFrame(
    {
        "loan_no": ["L-001", "L-002"],
        "property_id": ["12 Mill Lane", "3 Quay Street"],
        "index_id": "homes",
        "category": ["House", "Flat"],
        "date": ["2021-02-15", "2022-08-01"],
        "value": [320_000, 210_000],
        "balance": [250_000, 195_000],
    }
)

# %% [markdown]
# The definitions are what `indices.yml` holds. A mistake in them, or in the data, raises
# `pi.InputError`.

# %%
homes = {
    "id": "homes",
    "name": "Home prices",
    "method": "hedonic",
    "numeric": ["ln(area_sqm)", "bedrooms"],
    "categorical": ["category", "community"],
    "by": ["category"],
}
results = pi.build(sales, {"synthetic": True, "indices": [homes]}, reference={"holdings": loans})
print(results)

# %% Every table is a data frame.
print(results.values.pivot(index="period", columns="segment", values="index_value").round(1))
print(results.table("audit_summary"))
print(results.table("revaluations").T)

# %% A plotly figure. `figure.show()` opens it.
figure = results.plot("homes", ["category=Flat", "category=House"])
