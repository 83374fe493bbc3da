"""A synthetic register that takes every path through the models on rows."""

import math
import random
from datetime import date, timedelta

import pyarrow as pa
import pyarrow.parquet as pq

from builds import write_config, write_csv

_HEDONIC = {"method": "hedonic", "numeric": ["ln(area_sqm)", "age"], "categorical": ["energy"]}
_LISTINGS = {"where": {"evidence": ["closed", "listing"]}, "supersede_days": 200}
_NO_PRICES = [None, -1.5, math.nan, math.inf, -math.inf]
INDICES = [
    {"id": "fisher", "by": ["city"], "outliers": {"cooks": 4}, "revisions": 2, **_HEDONIC}
    | {"valuation": True},
    # With one more variable, it is summed apart from the first.
    {"id": "dummy", "formula": "time_dummy", "backtest": True, **_HEDONIC}
    | {"numeric": ["ln(area_sqm)", "age", "storeys"], "places": ["street", "city"]},
    {
        "id": "pairs",
        "method": "repeat_sales",
        "pairs": {"min_days": 60},
        "where": {"storeys": {"min": 1}},
    },
    # `storeys` is a label to one index, and a number to another.
    {"id": "ratio", "method": "spar", "by": ["storeys"]},
    {"id": "middle", "method": "median", "asking_discount": "estimate", **_LISTINGS},
    {"id": "plain", "method": "repeat_sales", "by": ["city"], "local": {"grid_km": 1}},
    {
        "id": "trimmed",
        "method": "median",
        "statistic": "mean",
        "bulk": {"same": ["date", "price", "address"], "min_rows": 3},
        "trim": {"columns": ["price"], "percentiles": [2, 98], "within": ["period"]},
    },
]


def _rows():
    draw, rows = random.Random(17), []
    for sale in range(2400):
        home, day = draw.randrange(1100), date(2020, 1, 1) + timedelta(draw.randrange(1095))
        area = 50 + home % 130 + 0.25
        rated = 90_000.0 * area * (1 + home % 7 / 10)
        price = round(rated * math.exp((day.year - 2020) / 12 + draw.gauss(0, 0.08)), -2)
        row = {"record_id": f"D{sale}", "source": "Registry", "property_id": f"H{home}"}
        row |= {"date": day, "reported_date": day + timedelta(draw.choice([3, 3, 3, 200]))}
        row |= {
            "price": price,
            "area_sqm": area,
            "appraised_value": rated,
            "built": 1950 + home % 60,
        }
        row |= {"city": ["Évora", " évora", "Porto"][home % 3], "evidence": "closed"}
        row |= {"address": f"{home} Rua São João", "category": "house"}
        row |= {"latitude": (home % 7 - 3) / 200, "longitude": (home % 5 - 2) / 200}
        rows.append(row)
        listing = {"evidence": "listing", "price": price * 1.1, "date": day - timedelta(40)}
        agent = {"source": "Agent", "property_id": None, "address": f"{home}, rua Sa\u0303o Joao"}
        rows += {
            1: [row],
            2: [row | {"record_id": f"A{sale}{one}"} | agent for one in "ab"],
            3: [row | {"record_id": None}] * 2,
            4: [row | {"record_id": f"L{sale}"} | listing],
            5: [row | {"record_id": f"B{sale}{n}", "property_id": " N/A"} for n in range(3)],
            6: [row | {"record_id": f"X{sale}", "price": draw.choice(_NO_PRICES)}],
        }.get(sale % 40, [])
    return rows + list(_for_the_screen(rows[0]))


def _for_the_screen(sale):
    faults = [
        {"price": 1.0},
        {"price": sale["price"] * 10},
        {"built": -8000},
        {"date": date(1999, 1, 1)},
        *({"price": 2e8, "area_sqm": 50.0 + 9 * number} for number in range(10)),
    ]
    for number, fault in enumerate(faults):
        home = {"property_id": f"F{number}", "address": f"{number} Rua Nova"}
        yield sale | home | {"record_id": f"F{number}"} | fault
    for month in range(1, 13):
        day = {"date": date(2021, month, 9), "reported_date": None, "address": None}
        yield sale | day | {"record_id": f"U{month}", "property_id": "0"}


def write_register(folder):
    """The input folder, and the records: in `here/` for DuckDB, and in `lake/` for the cluster."""
    rows = _rows()
    for name in ("here", "there"):
        reference = folder / name / "reference"
        energy = [
            {"property_id": f"h{home}", "energy": "ABC"[(home + year) % 3], "from": f"{year}-01-01"}
            for home in range(1080)
            for year in (2019, 2021)
        ]
        write_csv(reference / "energy.csv", energy)
        mended = {"source": "registry", "record_id": "D7", "column": "built", "value": "1999"}
        withdrawn = {"source": "Registry", "record_id": "D8", "reason": "Void"}
        write_csv(reference / "corrections.csv", [mended, withdrawn])
        holding = {"property_id": "1", "index_id": "fisher", "date": "2020-05-01", "value": 1e7}
        holding |= {"area_sqm": 80, "built": 1990, "city": "Porto", "balance": 8e6}
        write_csv(reference / "holdings.csv", [holding])
        write_csv(reference / "scenarios.csv", [{"scenario": "crash", "change_pct": -35}])
        write_config(
            folder / name,
            joins=[{"file": "reference/energy.csv", "keys": ["property_id"], "valid_from": "from"}],
            derive={"age": "year(date) - built", "storeys": "if(built < 1980, 1, 2)"}
            | {"street": "concat(street_of(address), town_of(address), built)"},
            publish_to={"connection": "BI_DB", "driver": "sqlite"},
            indices=INDICES,
        )
    table = pa.Table.from_pylist(rows)
    pq.write_table(table, folder / "here" / "sales.parquet")
    (folder / "lake").mkdir()
    for part, start in enumerate(range(0, len(rows), 1000)):
        pq.write_table(table.slice(start, 1000), folder / "lake" / f"part-{part}.parquet")
    return len(rows)
