"""A synthetic market with three planted faults, each with its own `fault`."""

from datetime import date, timedelta

import numpy as np

QUARTERS, HOMES, SALES = 12, 900, 240
LAST, BULK_PERIOD = "2020-Q4", "2019-Q4"
BULK_DAY, BULK_PRICE, BULK_SIZE, DEAR_SIZE = date(2019, 12, 20), 9080, 30, 36


def sales():
    """Prices rise by 1% a quarter. `Elm Agency` reports 40% too much, in the last quarter only."""
    random = np.random.default_rng(7)
    communities, areas = random.integers(0, 9, HOMES), 90 * np.exp(random.normal(0, 0.3, HOMES))
    streets, ages = random.integers(0, 4, HOMES), random.integers(0, 60, HOMES)
    worth = 8 + 0.9 * np.log(areas) + 0.08 * communities + 0.03 * streets - 0.003 * ages
    rows = []
    for quarter in range(QUARTERS):
        start = date(2018 + quarter // 4, quarter % 4 * 3 + 1, 1)
        for number, home in enumerate(random.choice(HOMES, SALES, replace=False)):
            row = {
                "record_id": f"{quarter}-{number}",
                "property_id": f"home {home}",
                "date": start + timedelta(int(random.integers(0, 89))),
                "price": round(np.exp(worth[home] + 0.01 * quarter + random.normal(0, 0.1))),
                "area_sqm": round(areas[home], 1),
                "age": ages[home],
                "region": f"Region {communities[home] // 4}",
                "community": f"Community {communities[home]}",
                "street": f"Street {streets[home]}",
                "source": ("Registry", "Notary")[number % 2],
                "fault": "none",
            }
            if quarter == QUARTERS - 1 and number < DEAR_SIZE:
                row |= {"price": round(1.4 * row["price"]), "source": "Elm Agency", "fault": "dear"}
            elif quarter == 7 and number < BULK_SIZE:
                row |= {"date": BULK_DAY, "price": BULK_PRICE, "fault": "bulk"}
            elif quarter == 4 and number == 0:
                row |= {"age": 9999, "fault": "age"}
            rows.append(row)
    return rows
