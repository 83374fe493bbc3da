"""Synthetic sales with a planted index, to be saved in the shapes that people use."""

import csv
import random
from datetime import date, timedelta

QUARTERLY_GROWTH = 1.02
DISTRICTS = {"Harbour": 1.4, "Old Town": 1.2, "Hills": 1.0, "Northside": 0.8, "Airport": 0.7}


def sales(count=1200, years=3, seed=1):
    """Prices rise by 2% a quarter, and larger homes sell later, so the average rises faster."""
    draw = random.Random(seed)
    rows = []
    for number in range(count):
        day = date(2021, 1, 1) + timedelta(number * 365 * years // count)
        quarter = (day.year - 2021) * 4 + (day.month - 1) // 3
        district, kind = draw.choice(list(DISTRICTS)), draw.choice(["Flat", "House"])
        sqm = round(draw.lognormvariate(4.3 + 0.3 * number / count + 0.3 * (kind == "House"), 0.3))
        beds, built = max(1, round(sqm / 35 + draw.gauss(0, 0.8))), draw.randint(1950, 2020)
        price = 4000 * sqm**0.9 * DISTRICTS[district] * 1.002 ** (built - 1950)
        price *= QUARTERLY_GROWTH**quarter * draw.lognormvariate(0, 0.06)
        rows.append(
            dict(no=number + 1, day=day, price=round(price / 100) * 100, sqm=sqm, beds=beds)
            | dict(built=built, district=district, kind=kind, luck=draw.random())
        )
    return rows


def table(rows, columns):
    """The header and the cells. A column is a key of `sales`, or a function of the row."""
    cells = [[get(row) if callable(get) else row[get] for get in columns.values()] for row in rows]
    return [list(columns), *cells]


def save(path, lines, delimiter=",", encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(lines)


# The shape of examples/synthetic_sales.csv.
TUTORIAL = {
    "Ref": lambda row: f"S-{row['no']:04}",
    "Sold on": lambda row: f"{row['day']:%d/%m/%Y}",
    "Sale price": lambda row: f"€{row['price']:,}",
    "Floor area (m²)": "sqm",
    "Price per m²": lambda row: round(row["price"] / row["sqm"]),
    "Type": "kind",
    "District": "district",
    "Bedrooms": "beds",
    "Year built": lambda row: row["built"] if row["luck"] > 0.03 else "",
}
