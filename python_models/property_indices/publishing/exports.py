"""Write tables as Parquet and CSV."""

from pathlib import Path

import duckdb

from property_indices.common.text import sql_name, sql_text
from property_indices.reading.scratch import parquet_scan


def write_table(connection: duckdb.DuckDBPyConnection, query: str, folder: Path, name: str) -> None:
    """The CSV is a copy of the Parquet file, so that the rows are sorted once."""
    path = (folder / f"{name}.parquet").resolve()
    write_parquet(connection, query, path)
    write_csv(connection, f"from {parquet_scan(path)}", folder / f"{name}.csv")


def write_parquet(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    connection.execute(f"copy ({query}) to {sql_text(str(path.resolve()))} (format parquet)")


def _as_text(text: str) -> str:
    """Most texts begin with a letter or a digit, and are spared the pattern."""
    return (
        f"case when {text} >= 'A' or ({text} >= '0' and {text} < ':') then {text} "
        rf"else regexp_replace({text}, '^(\s*[=+\-@]|[\t\r])', '''\1') end"
    )


def write_csv(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    """A text that a spreadsheet would run as a formula gets an apostrophe in front."""
    relation = connection.sql(query)
    columns = [
        f"{_as_text(sql_name(name))} as {sql_name(name)}"
        if str(kind) == "VARCHAR"
        else sql_name(name)
        for name, kind in zip(relation.columns, relation.types, strict=True)
    ]
    connection.execute(
        f"copy (select {', '.join(columns)} from ({query})) "
        f"to {sql_text(str(path.resolve()))} (format csv, header)"
    )
