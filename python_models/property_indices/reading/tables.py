"""The two steps of reading a table: find its header, then read the columns that are wanted."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from property_indices.reading import streams
from property_indices.reading.delimited import open_delimited, stage_delimited
from property_indices.reading.model import (
    Column,
    FileFacts,
    HeaderTest,
    Reading,
    ReadOptions,
    Table,
)
from property_indices.reading.parsed import Source
from property_indices.reading.typed import type_columns

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
TABLE_SUFFIXES = (
    *_TEXT_SUFFIXES,
    *(suffix + ".gz" for suffix in _TEXT_SUFFIXES),
    *(".xlsx", ".xlsm", ".xls", ".parquet"),
)


def is_table_file(path: Path) -> bool:
    return path.name.lower().endswith(TABLE_SUFFIXES)


def open_table(path: Path, name: str, options: ReadOptions, is_header: HeaderTest) -> Table:
    streams.file_format(path, name)
    return open_delimited(path, name, options, is_header)


@contextmanager
def read_table(
    connection: DuckDBPyConnection, table: Table, columns: Sequence[Column], options: ReadOptions
) -> Iterator[Reading]:
    with TemporaryDirectory(prefix="property_indices_") as temporary:
        folder = Path(temporary)
        with connection.cursor() as cursor:
            staged = stage_delimited(table, columns, options, folder)
            source = Source(cursor, staged.sql, folder, table.name)
            typed = type_columns(source, staged, columns, options)
        yield Reading(
            typed.sql,
            FileFacts(
                table.format,
                staged.encoding,
                table.separator,
                table.header_line,
                typed.date_format,
                typed.decimal_mark,
                staged.rows,
                staged.skipped_lines,
                streams.sha256(table.path),
            ),
        )
