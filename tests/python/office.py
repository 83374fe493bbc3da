"""One build of made-up sales, as an office would publish them, with thin cells to protect."""

import math

from builds import build, write_config, write_csv

AS_OF = "2022-02-15"
BROKER, STREET = "Quill & Sons", "Larch Row"
ODD = "=A|b=c <é>"
QUARTERS = [(year, quarter) for year in (2020, 2021) for quarter in (1, 2, 3, 4)] + [(2022, 1)]
COUNTS = {"North": 30, "South": 12, ODD: 8}
# The only thin cell, and the only deal that has no area.
THIN, NO_AREA = (2021, 2), (2020, 3)


def sales():
    rows = []
    for step, (year, quarter) in enumerate(QUARTERS):
        for place, (region, count) in enumerate(COUNTS.items()):
            for number in range(2 if (region, (year, quarter)) == (ODD, THIN) else count):
                noise = 0.03 * math.sin(7 * len(rows))
                is_blank = (place, number, (year, quarter)) == (0, 0, NO_AREA)
                rows.append(
                    {
                        "record_id": f"deed-{len(rows)}",
                        "address": f"{len(rows)} {STREET}",
                        "source": BROKER if number % 2 else "Registry Annex",
                        "date": f"{year}-{3 * quarter - 2:02}-10",
                        "price": round(1e5 * (1 + place) * math.exp(0.02 * step + noise)),
                        "area_sqm": "" if is_blank else 50,
                        "region": region,
                        "currency": "EUR",
                    }
                )
    return rows


def build_office(work):
    median = {"method": "median", "per": "property", "window": 1, "min_observations": 5}
    indices = [
        median
        | {"id": "hpi", "name": "Homes", "aggregate": {"strata": ["region"]}, "by": ["region"]},
        median | {"id": "measured", "where": {"area_sqm": {"min": 1}}},
        median
        | {"id": "brokers: 1/2", "by": ["source"], "where": {"source": {"not": ["Hidden Firm"]}}},
        median | {"id": "loose", "by": ["region"], "min_observations": 1},
    ]
    folder = work / "input"
    write_csv(folder / "sales.csv", sales())
    publisher = {"name": "Office <i> of Prices", "contact": "prices@example.org"}
    labels = {"region": {"south": "The South"}, "regoin": {"North": "The North"}}
    write_config(folder, synthetic=True, indices=indices, publisher=publisher, labels=labels)
    official = [
        {"index_id": "hpi", "segment": "all", "name": "Official <b>", "value": 50 * 1.02**step}
        | {"date": f"{year}-Q{quarter}"}
        for step, (year, quarter) in enumerate(QUARTERS)
    ]
    write_csv(folder / "reference" / "benchmarks.csv", official)
    return build(work, as_of=AS_OF, publish=True)
