"""Sales from PostgreSQL, beside the same from a CSV."""

import json
import os
from collections.abc import Iterator
from unittest.mock import patch

from benchmarks import data, postgres
from benchmarks.bench import FEWEST_ROWS, Bench, SideFailed
from benchmarks.data import MILLION, WHOLE_TRIM
from benchmarks.results import Result, peak, same, time_ratio

_TABLE = """
    create table sales (
        record_id text, date date, price numeric(14, 2), area_sqm double precision, community text,
        floor_number integer, age integer, metro_km double precision, bedrooms integer
    )
"""


def database(bench: Bench) -> Iterator[Result]:
    """Ten million sales from a PostgreSQL on the same cores, beside the same from a CSV."""
    if not postgres.INITDB:
        raise SideFailed("PostgreSQL's server is not installed.")
    rows = bench.rows(10 * MILLION)
    sales = data.lean_sales(bench, 0, rows)
    bench.warm_up(data.lean_sales(bench, 0, FEWEST_ROWS), [WHOLE_TRIM])
    from_csv = bench.build(sales, [WHOLE_TRIM], "CSV")
    with postgres.running() as server, bench.scratch() as folder:
        copy = f"\\copy sales from '{data.only_file(sales).resolve()}' csv header freeze"
        load = [server.program("psql"), server.address(), "-1", "-c", _TABLE, "-c", copy]
        bench.measure("PostgreSQL's load, which is not timed", load)
        source = {"connection": "SALES_DB", "table": "sales"}
        document = {"synthetic": True, "sources": [source], "indices": [WHOLE_TRIM]}
        (folder / "indices.yml").write_text(json.dumps(document))
        with patch.dict(os.environ, SALES_DB=server.address()):
            ours = bench.build(folder, name="PostgreSQL")
    targets = [time_ratio(ours, from_csv, 1.5), peak(ours, 1)]
    work = f"{rows:,} sales from PostgreSQL"
    yield Result(work, [ours, from_csv], targets, [same(ours, from_csv)])
