"""Read a file as its guessed `sources:` entry says, and find what only the user can settle."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import duckdb

from property_indices.common.errors import InputError
from property_indices.common.text import sql_name
from property_indices.loading.folder import InputFile
from property_indices.loading.layouts.layout import Layout
from property_indices.loading.selection import Selection
from property_indices.reading import Table, read_table

_CHOICES = {
    "date_format": ("%d/%m/%Y", "%m/%d/%Y"),
    "decimal": (".", ","),
    "time_zone": ("UTC", "REGION/CITY"),
}


@dataclass(frozen=True)
class Doubt:
    """A file that reads in two ways. `message` is the reader's, and names the key."""

    key: str
    choices: tuple[str, ...]
    message: str


def copy_rows(
    connection: duckdb.DuckDBPyConnection,
    target: str,
    file: InputFile,
    table: Table,
    layout: Layout,
    select: Callable[[Selection], Mapping[str, str]],
) -> list[Doubt]:
    """Create the table `target` from the SQL that `select` gives for each of its columns.

    After a doubt the file is read one way regardless: the rows only serve to size the index.
    """
    selection = Selection(file, table.header, layout.renames)
    listed = ", ".join(f"{sql} as {sql_name(name)}" for name, sql in select(selection).items())
    options = replace(
        file.options, usual_day_first=layout.usual_day_first, usual_decimal=layout.usual_decimal
    )
    doubts: list[Doubt] = []
    while True:
        try:
            with read_table(connection, table, selection.columns, options) as reading:
                connection.execute(f"create table {target} as select {listed} from ({reading.sql})")
            return doubts
        except InputError as error:
            key = next((key for key in _CHOICES if f"`{key}" in str(error)), None)
            if key is None or getattr(options, key):
                raise
            offered = re.findall(r'"([-/%a-zA-Z.,]+)"', str(error).partition(f"`{key}")[2])
            doubts.append(Doubt(key, tuple(offered) or _CHOICES[key], str(error)))
            if key == "decimal":
                options = replace(options, decimal=doubts[-1].choices[0])
            elif key == "time_zone":
                options = replace(options, time_zone="UTC")
            else:
                options = replace(options, date_format=doubts[-1].choices[0])
