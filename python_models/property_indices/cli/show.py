"""Print tables of `current/`, which neither locks nor waits for the warehouse."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import duckdb
import pyarrow.parquet as pq

from property_indices.cli.terminal import figure, say, say_table
from property_indices.common.choices import choose
from property_indices.common.errors import InputError
from property_indices.common.text import sql_text
from property_indices.publishing.exports import write_csv

Rows = list[dict[str, Any]]


def show_values(output: Path, index: str | None, segment: str, format_: str) -> None:
    with _opened(output, "index_values") as connection:
        query = _query(connection, output, index, segment)
        if (output / "current" / "SYNTHETIC.txt").exists():
            say("These figures come from synthetic data.", err=format_ != "table")
        _say(connection, query, format_, _say_values)


def show_warnings(output: Path, format_: str) -> None:
    def in_words(rows: Rows) -> None:
        for row in rows:
            key = row.get("warning_key", "") + " (acknowledged)" * row.get("is_acknowledged", False)
            say(f"{key}\n  {row['message']}")
        if not rows:
            say("The build has no warnings.")

    with _opened(output, "warnings") as connection:
        _say(connection, "from warnings", format_, in_words)


def show_announcements(output: Path, format_: str) -> None:
    def in_words(rows: Rows) -> None:
        say_table(
            ["as of", "kind", "text"], ([row["as_of"], row["kind"], row["text"]] for row in rows)
        )
        if not rows:
            say("Nothing has been announced.")

    query = "from announcements order by as_of desc, kind, index_id, segment != 'all', text"
    with _opened(output, "announcements") as connection:
        _say(connection, query, format_, in_words)


@contextmanager
def _opened(output: Path, table: str) -> Iterator[duckdb.DuckDBPyConnection]:
    path = output / "current" / f"{table}.parquet"
    if not path.is_file():
        raise InputError(
            f"{output} holds no results. Run `propindex build` first, or name its folder with "
            "--output."
        )
    with duckdb.connect() as connection, path.open("rb") as file:
        connection.register(table, pq.ParquetFile(file).read(use_threads=False))
        yield connection


def _say(
    connection: duckdb.DuckDBPyConnection,
    query: str,
    format_: str,
    in_words: Callable[[Rows], None],
) -> None:
    if format_ == "csv":
        say_csv(connection, query)
        return
    rows = connection.sql(query).to_arrow_table().to_pylist()
    if format_ == "json":
        click.echo(json.dumps(rows, default=str, ensure_ascii=False, indent=2).encode())
    else:
        in_words(rows)


def say_csv(connection: duckdb.DuckDBPyConnection, query: str) -> None:
    with TemporaryDirectory() as folder:
        write_csv(connection, query, Path(folder, "rows.csv"))
        click.echo(Path(folder, "rows.csv").read_bytes(), nl=False)


def _query(
    connection: duckdb.DuckDBPyConnection, output: Path, index: str | None, segment: str
) -> str:
    conditions = ["true"]

    def narrow(column: str, typed: str, missing: str) -> None:
        names = connection.sql(
            f"select distinct {column} from index_values where {' and '.join(conditions)} "
            "order by 1"
        ).fetchall()
        chosen = choose(typed, (name for (name,) in names), missing)
        conditions.append(f"{column} = {sql_text(chosen)}")

    if index is not None:
        narrow("index_id", index, f"The build in {output} has no values for")
    if segment != "*":
        narrow("segment", segment, f"{index or 'The build'} has no segment")
    return (
        f"select * from index_values where {' and '.join(conditions)} "
        "order by index_id, segment != 'all', segment, period_start"
    )


def _say_values(rows: Rows) -> None:
    header = ["index", "segment", "period", ">value", ">95% low", ">95% high", ">change %"]
    header += [">on year %", ">records", "status", "note"]
    say_table(
        header,
        (
            [
                *(row[name] for name in ("index_id", "segment", "period")),
                *(figure(row[name]) for name in ("index_value", "ci_low", "ci_high")),
                *(figure(row[name], "+.1f") for name in ("change_pct", "change_year_pct")),
                figure(row["observations"], ","),
                row["status"]
                + (", provisional" if row["is_provisional"] else "")
                + (", poor quality" if row.get("quality") == "poor" else ""),
                row["note"],
            ]
            for row in rows
        ),
    )
