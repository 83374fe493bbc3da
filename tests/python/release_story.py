"""Three monthly releases of made-up records, small enough to work out by hand.

Each market is a case of its own. A price is its period's median unless the period has several.
"""

import hashlib
import shutil

from builds import build, write_config, write_csv

APRIL, MAY, JUNE = DAYS = ("2024-04-05", "2024-05-06", "2024-06-05")
LATE = "2024-04-20"
IRISH = """\
Date of Sale (dd/mm/yyyy),Address,County,Eircode,Price (€),Not Full Market Price,VAT Exclusive,\
Description of Property,Property Size Description
15/01/2024,1 Synthetic Road,Cork,,"€100,000.00",No,No,Second-Hand Dwelling house /Apartment,
15/02/2024,2 Synthetic Road,Cork,,"€100,000.00",No,Yes,New Dwelling house /Apartment,
"""
RESTATE = {"restated": "The base moves to February"}


def _sales(market, *sales, **columns):
    """Each sale is a month and day, a price and, if it was late, the day it was reported."""
    return [
        {
            "record_id": f"{market}{columns.get('city', '').lower()}{number}",
            "market": market,
            "date": f"2024-{day}",
            "price": price,
            "reported_date": reported[0] if reported else "",
            **columns,
        }
        for number, (day, price, *reported) in enumerate(sales)
    ]


def records(day):
    rows = [
        # April sees 100, 110, 120 and 130. May sees 100, 120, 90 and 140. June adds 154.
        *_sales(
            "main",
            *[("01-10", 100), ("02-10", 110), ("03-10", 120), ("04-02", 130)],
            *[("02-11", 130, LATE), ("03-11", 80, LATE), ("03-12", 90, LATE), ("04-25", 150)],
            ("05-20", 154),
        ),
        *_sales(
            "thin",
            *[("01-10", 100), ("01-11", 100), ("02-10", 110), ("02-11", 110), ("03-10", 200)],
            *[("02-12", 130, LATE), ("02-13", 130, LATE), ("03-11", 220, LATE)],
            *[("04-25", 150), ("04-26", 150)],
        ),
        # January is released as thin, and then gets its second sale.
        *_sales(
            "sparse",
            *[("01-10", 100), ("01-11", 100, LATE), ("02-10", 100), ("03-10", 100)],
            *[("04-25", 190), ("04-26", 210), ("05-20", 210), ("05-21", 230)],
        ),
        *_sales("early", ("02-10", 100), ("03-10", 110), ("01-10", 50, LATE), ("04-25", 121)),
    ]
    for month, late in (("01", ()), ("02", ()), ("03", ()), ("03", (LATE,)), ("04", (LATE,))):
        for area in (40, 55, 70, 90):
            price = area * (100 + 3 * int(month) + 20 * len(late)) + area * 37 % 101
            rows.append(_sales("flats", (f"{month}-10", price, *late), area_sqm=area)[0])
            rows[-1]["record_id"] = ""
    # A deal of January turns up in May, with no day of reporting.
    offices = [("01-10", 100), ("01-11", 100), ("03-20", 110), ("04-25", 120), ("01-12", 100)]
    place = {"city": "Kano", "category": "office", "area_sqm": 10}
    rows += _sales("offices", *offices[: 4 if day == APRIL else 5], **place)
    rows += _sales("capped", ("01-10", 100), ("02-10", 100), ("02-11", 110), ("02-12", 150))
    rows += _sales("euros", ("01-10", 100), ("02-10", 110), currency="EUR")
    # February goes from a rise of 0.02% to a fall of 0.02%.
    rows += _sales("level", ("01-10", 10_000), ("02-10", 10_002), ("02-11", 9_994, LATE))
    # The first release weights Abuja by 330 x 100/110, and Lagos by 930 x 100/103.3.
    late = [("04-25", 150)] * 3
    rows += _sales("weighted", ("01-10", 100), ("02-10", 110), ("03-10", 120), *late, city="Abuja")
    steady = [("01-10", 300), ("02-10", 300), ("03-10", 330), ("04-25", 330)]
    rows += _sales("weighted", *steady, city="Lagos")
    if day < JUNE:
        rows += _sales("towns", ("01-10", 100), ("02-10", 105), city="Abuja")
        rows += _sales("towns", ("01-10", 200), ("02-10", 220), city="Lagos")
        rows += _sales("edited", ("01-10", 100), *[("02-10", price) for price in (90, 110, 120)])
        return rows
    rows += _sales("towns", ("01-10", 200), ("02-10", 250), ("05-10", 300), city="LAGOS")
    edited = _sales("edited", ("01-10", 100), *[("02-10", p) for p in (90, 110, 125, 130, 140)])
    # One record goes, one changes and two come. The rest merely move in the file.
    return (rows + edited[:1] + edited[2:])[::-1]


def appraisals(day):
    """June corrects one of February's valuations."""
    values = {"a": (100, 110), "b": (100, 130 if day == JUNE else 120)}
    return [
        {"property_id": name, "date": date, "value": value}
        for name, pair in values.items()
        for date, value in zip(("2024-01-31", "2024-02-29"), pair, strict=True)
    ]


def index(index_id, market="main", **keys):
    plain = {"method": "median", "per": "property", "window": 1, "min_observations": 1}
    if keys.get("method") == "hedonic":
        plain = {"numeric": ["ln(area_sqm)"], "min_observations": 3}
    return {"id": index_id, "frequency": "monthly", "where": {"market": market}} | plain | keys


def indices(day):
    is_june = day == JUNE
    return [
        index("full", release={"working_day": 3, "country": "AE"}),
        index("frozen", revisions="frozen"),
        index("window", revisions=2),
        index("open_base", revisions="frozen", base="2024-04"),
        index("restated", revisions="frozen", base="2024-02" if is_june else "2024-01"),
        index("moved", revisions="frozen", base="2024" if is_june else "2024-01", deflator="cpi"),
        index("early_year", revisions="frozen", base="2024"),
        index("weighted", "weighted", revisions="frozen", aggregate={"strata": "city"}, by="city"),
        index("suspended"),
        index("reworked", statistic="mean" if is_june else "median"),
        index("carried", "thin", revisions="frozen", min_observations=2, when_thin="carry"),
        index("early", "early", revisions="frozen"),
        index("sparse", "sparse", revisions="frozen", min_observations=2, deflator="cpi"),
        index("towns", "towns", name="Town prices", revisions="frozen", by=["city"]),
        index("edited", "edited", backtest=True),
        index("both", "edited", statistic="mean" if is_june else "median"),
        {"id": "portfolio", "method": "appraisal", "frequency": "monthly"},
        index("flats", "flats", revisions="frozen", method="hedonic", deflator="cpi"),
        index("capped", "capped", limits="caps"),
        index("level", "level"),
        index("registry", "ireland"),
        index("euros", "euros", revisions="frozen"),
        {"id": "offices", "method": "stock_weighted", "frequency": "monthly"}
        | {"where": {"market": "offices"}, "min_observations": 1, "validation_seed": int(day[6])},
        *([] if day == MAY else [index("resting", revisions="frozen")]),
    ]


def write_input(work, day):
    folder = work / "input"
    shutil.rmtree(folder, ignore_errors=True)
    write_csv(folder / "sales.csv", records(day))
    write_csv(folder / "appraisals" / "portfolio.csv", appraisals(day))
    (folder / "ppr.csv").write_text(IRISH, "utf-8")
    # These change no figure, so no release may announce them.
    words = {"publisher": {"name": "Office"}, "labels": {"city": {"Lagos": "Lagos State"}}}
    write_config(folder, synthetic=True, indices=indices(day), **words if day == JUNE else {})
    cpi = [{"date": f"2024-0{month}", "value": 99 + month} for month in range(1, 7)]
    write_csv(folder / "reference" / "cpi.csv", cpi)
    stock = {"city": "Kano", "category": "office", "area_sqm": 1000}
    write_csv(folder / "reference" / "stock.csv", [stock])
    caps = [
        {"market": "capped", "max_price": 120 if day == JUNE else 200},
        {"market": "other", "max_price": 1},
    ]
    write_csv(folder / "reference" / "caps.csv", caps[:: -1 if day == MAY else 1])
    if day == JUNE:
        withdrawal = {"record_id": "level2", "column": "", "value": "", "reason": "Never completed"}
        write_csv(folder / "reference" / "corrections.csv", [withdrawal])
        suspensions = [
            {"index_id": "suspended", "from": "2024-05", "reason": "The registry closed"},
            {"index_id": "early", "from": "2024-03", "to": "2024-03"},
        ]
        write_csv(folder / "reference" / "suspensions.csv", suspensions)


def publish_all(work):
    """Publish each day from an empty warehouse. `work/DAY` keeps the folders as they then were."""
    built = {}
    for day in DAYS:
        write_input(work / "live", day)
        (work / "live" / "output" / "indices.duckdb").unlink(missing_ok=True)
        restate = {"restate": RESTATE} if day == JUNE else {}
        built[day] = build(work / "live", as_of=day, publish=True, **restate)
        shutil.copytree(work / "live", work / day, ignore=shutil.ignore_patterns("logs"))
        built[day].output_dir = work / day / "output"
    return built


def copy_of(built, work):
    """A copy of a day's input and output, to do harm to. Returns its `output_dir`."""
    shutil.copytree(built.output_dir.parent, work, dirs_exist_ok=True)
    return work / "output"


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
        if path.is_file()
    }


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)
