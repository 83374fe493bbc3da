"""A synthetic town whose homes have known values, and a lender's book of some of them."""

import numpy as np
import pandas as pd

# Of ln(price): what is the home's own and lasts, and what is one sale's luck.
OWN, LUCK = 0.12, 0.05
GROWTH = 0.02
VALUED_ON = "2023-11-15"
SOURCE = {
    "columns": {"date": "Sold On", "area_sqm": "Floor Space", "category": "Kind"},
    "values": {"category": {"H": "house", "F": "flat"}},
    "constants": {"currency": "EUR"},
}
DERIVE = {"age": "year(date) - built"}
INDEX = {
    "method": "hedonic",
    "numeric": ["ln(area_sqm)", "age"],
    "categorical": ["category"],
    "valuation": {"numeric": ["garden"]},
}


def homes(count, random):
    """`worth` is ln(price) at the start of 2020, when new. One hill is dear."""
    east, north = random.random((2, count))
    listed = pd.DataFrame(
        {
            "property_id": [f"P{number}" for number in range(count)],
            "Floor Space": np.round(90 * np.exp(random.normal(0, 0.3, count))),
            "Kind": random.choice(["H", "F"], count),
            "built": random.integers(1950, 2020, count),
            "garden": random.integers(0, 2, count),
            "community": np.where(east < 0.5, "West", "East"),
            "latitude": 50 + north / 10,
            "longitude": 8 + east / 10,
        }
    )
    hill = 0.6 * np.exp(-((east - 0.3) ** 2 + (north - 0.6) ** 2) / 0.05)
    structure = 0.8 * np.log(listed["Floor Space"]) + 0.2 * (listed.Kind == "H")
    worth = 9 + hill + structure + 0.15 * listed.garden + random.normal(0, OWN, count)
    return listed.assign(worth=worth)


def prices(listed, days, random):
    quarters = (days.dt.year - 2020) * 4 + days.dt.quarter - 1
    value = listed.worth + GROWTH * quarters - 0.003 * (days.dt.year - listed.built)
    return np.round(np.exp(value + random.normal(0, LUCK, len(listed))))


def sales_and_book(sale_count=4000, home_count=3000, seed=1):
    """The sales run to the end of 2023. `sold` is what a holding fetches on the day of valuing."""
    random = np.random.default_rng(seed)
    listed = homes(home_count, random)
    sales = listed.sample(sale_count, replace=True, random_state=random, ignore_index=True)
    days = pd.Series(np.datetime64("2020-01-01") + random.integers(0, 1461, sale_count))
    sales = sales.assign(**{"Sold On": days.astype(str)}, price=prices(sales, days, random))
    sales = sales.drop_duplicates(["property_id", "Sold On"]).sort_values("Sold On")
    last = sales[sales["Sold On"] < "2023-10"].groupby("property_id").last()
    book = listed.assign(
        date=listed.property_id.map(last["Sold On"]),
        value=listed.property_id.map(last.price),
        sold=prices(listed, pd.Series(pd.Timestamp(VALUED_ON), listed.index), random),
    )
    return sales.drop(columns="worth"), book.drop(columns="worth").assign(balance=0.7 * book.sold)
