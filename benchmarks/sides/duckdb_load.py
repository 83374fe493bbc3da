"""DuckDB's own load of a CSV file into a table in memory, as `text` or `typed` by its sniffer."""

import json
import sys

import duckdb

TOTALS = """
    select count(*), sum(cast(price as double)), avg(year(cast(date as date))) from {rows}
"""


def print_totals(connection: duckdb.DuckDBPyConnection, rows: str) -> None:
    (totals,) = connection.sql(TOTALS.format(rows=rows)).fetchall()
    print(json.dumps(dict(zip(["rows", "total price", "mean year"], totals, strict=True))))


def main(path: str, mode: str) -> None:
    connection = duckdb.connect()
    connection.execute("set enable_progress_bar = false")
    connection.read_csv(path, all_varchar=mode == "text").create("loaded")
    if mode == "text":
        print_totals(connection, "loaded")
    else:
        print(json.dumps({"rows": len(connection.table("loaded"))}))


if __name__ == "__main__":
    main(*sys.argv[1:])
